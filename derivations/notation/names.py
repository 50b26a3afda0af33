"""The spelling of the known functions and of symbols."""

import re

from derivations.functions import circular, hyperbolic
from derivations.functions.catalogue import FUNCTIONS

_READABLE = [entry for entry in FUNCTIONS.values() if not entry.is_internal]
# By the name that is written. Where entries share it, the first one counts.
ARITY = {entry.written_name: len(entry.parameters) for entry in reversed(_READABLE)}
SYNONYMS = {synonym: entry.written_name for entry in _READABLE for synonym in entry.synonyms}
_ANGULAR = [entry.name for entry in (*circular.ENTRIES, *hyperbolic.ENTRIES)]
TRIGONOMETRIC = tuple(name for name in _ANGULAR if f"a{name}" in _ANGULAR)
INVERSES = tuple(f"a{name}" for name in TRIGONOMETRIC)

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = tuple(_GREEK_NAMES.split())
GREEK_LETTERS = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", GREEK, strict=True)) | {
    "µ": "mu",
    "ϵ": "epsilon",
    "ϕ": "phi",
    "ϑ": "theta",
    "∆": "Delta",
}
# Subscripts that plain notation spells as words: t_{1/2} is t_half, and k_{-1} is k_minus1.
SUBSCRIPT_WORDS = {"+": "plus", "-": "minus", "1/2": "half"}


def canonical_name(name: str) -> str:
    """One spelling for y_0 and y0, so that plain notation and LaTeX can be mixed."""
    return re.sub(r"(?<=[^\W\d_])_(\d+)$", r"\1", name)


def split_name(name: str) -> tuple[str, str]:
    """The stem and the subscript: y0 is (y, 0) and V_max is (V, max)."""
    stem, _, subscript = name.partition("_")
    if not subscript and (match := re.fullmatch(r"(\D+)(\d+)", name)):
        return match[1], match[2]
    return stem, subscript


def is_letter(name: str) -> bool:
    """Whether a name is one Latin or Greek letter, with or without a subscript."""
    stem = split_name(name)[0]
    return len(stem) == 1 or stem in GREEK
