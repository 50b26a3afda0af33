"""A claim keeps a function of its own though a known function has the same name, today or in a later release."""

import re
from collections.abc import Callable, Iterable, Sequence

from derivations.notation.doubts import Doubts, Weight
from derivations.notation.formulas import Formula
from derivations.notation.names import is_letter
from derivations.notation.reading import is_known_function

# The names that were known from the first release on. A stored claim means the known function by them.
_ALWAYS_KNOWN = re.compile(
    r"(a|arc)?(sin|cos|tan|cot|sec|csc)h?|arg?(sin|cos|tan|cot|sec|csc)h|exp|log|log10|ln|sqrt|cbrt|[aA]bs|sign|sgn"
    r"|floor|ceil|ceiling|[gG]amma|erfc?|factorial|binomial|min|max"
)
# In either notation. These are found in the text, since it cannot be parsed before its names are settled.
_HEAD = r"(?:^|,)[\s$]*(?:\\\w+\{|\\)?(\w+)\}?"
_DEFINED = re.compile(_HEAD + r"\s*(?:\\left)?\([\w\s,\\]*\)\s*:?=")
_EQUATED = re.compile(_HEAD + r"\s*:?=")
_ABOUT_GAMMA = re.compile(r"\s*(gamma|γ)\s*\(")
_PRIMED = re.compile(r"(\w+)'+\(")


def later_names(texts: Iterable[str]) -> frozenset[str]:
    """The names in these texts that were once free for a claim's own functions, and are now known."""
    words = {word for text in texts for word in re.findall(r"[A-Za-z]\w+", text)}
    return frozenset(word for word in words if is_known_function(word) and not _ALWAYS_KNOWN.fullmatch(word))


def redefined(definitions: Iterable[str]) -> frozenset[str]:
    """The known names that these definitions give a meaning of their own."""
    return _known_in(_DEFINED, definitions)


def own_functions(
    definitions: Sequence[str],
    givens: Sequence[str],
    declared: set[str],
    parse_givens: Callable[[frozenset[str]], Iterable[Formula]],
    doubts: Doubts,
) -> frozenset[str]:
    """The known names that are the claim's own. `parse_givens` reads the givens with some names taken as such."""
    primed = _known_in(_PRIMED, (text for text in givens if "$" not in text))
    numbers = _known_in(_EQUATED, (*definitions, *givens))
    own = {*redefined(definitions), *later_names({*declared, *numbers}), *filter(is_letter, primed)}
    if later := later_names(givens) - own:
        parsed = list(parse_givens(later | own))
        own |= {name for name in sorted(later) if _is_introduced(name, parsed, doubts)}
    question, advice = (
        "is gamma(…) the known function, or one of your own?",
        "List gamma under `symbols` if it is yours",
    )
    is_spoken_of = "gamma" not in own | declared and any(map(_ABOUT_GAMMA.match, givens))
    if is_spoken_of and doubts.takes_other(question, advice, Weight.FAINT):
        own.add("gamma")
    return frozenset(own)


def _known_in(pattern: re.Pattern[str], texts: Iterable[str]) -> frozenset[str]:
    return frozenset(name for text in texts for name in pattern.findall(text) if is_known_function(name))


def _is_introduced(name: str, givens: list[Formula], doubts: Doubts) -> bool:
    """The left of a given introduces a name. But the given may also be a condition on the known function."""
    naming = [given for given in givens if name in given.sides[0].functions]
    has_law = any(given.ops == ("=",) and given.sides[0].name == name and given.sides[0].symbols for given in naming)
    return bool(naming) and not doubts.takes_other(
        f"is {name} a function of your own, or the known one?",
        f"List {name} under `symbols` if it is your own, or else keep it to the right of each given",
        Weight.FAINT if has_law else Weight.FAIR,
    )
