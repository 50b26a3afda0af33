"""Symbols that may be meant as constants, such as inf, Pi, the E of E^x and Euler's gamma."""

from derivations.claims.reading.doubtful.draft import Draft
from derivations.notation.doubts import Doubts, Weight
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.terms import INFINITY, PI, E, Term, symbol

_EULER = "Euler's constant", "-integral(exp(-u)*log(u), u, 0, oo)"
_GOLDEN = "the golden ratio", "(1 + sqrt(5))/2"
_CATALAN = "Catalan's constant", "integral(atan(u)/u, u, 0, 1)"
_NAPIER = "the base of the natural logarithm", "e"
# Names in lower case and without underscores, each with what it may mean and how that is written.
_WORDS = {
    **dict.fromkeys(("inf", "infty", "infinity", "infinite", "infin"), (("infinity", "oo"), Weight.FAIR)),
    **dict.fromkeys(("eulergamma", "eulermascheroni", "eulerconstant"), (_EULER, Weight.STRONG)),
    **dict.fromkeys(("catalan", "catalanconstant"), (_CATALAN, Weight.STRONG)),
    "goldenratio": (_GOLDEN, Weight.STRONG),
    "pi": (("the constant pi", "pi"), Weight.FAIR),
}
_LETTERS = {"E": _NAPIER, "gamma": _EULER, "phi": _GOLDEN, "G": _CATALAN}
_LIMITED = ("integral", "sum", "product", "limit")


def with_constants_weighed(draft: Draft, doubts: Doubts) -> Draft:
    for name in sorted(draft.loose_symbols):
        if not (found := _as_constant(draft, name)):
            continue
        (meaning, spelling), weight = found
        value = known_term(spelling)
        if value == INFINITY and _is_only_an_end(draft, symbol(name)):
            doubts.remarks.append(f"{name} is read as oo")
            draft = draft.substitute(name, value)
        elif doubts.takes_other(
            f"is {name} a symbol, or {meaning}?", f"Write {spelling} for that, or list {name} under `symbols`", weight
        ):
            draft = draft.substitute(name, value)
    return draft


def known_term(text: str) -> Term:
    """The term for a text of our own, in which e, pi and oo are the constants."""
    return read_plain(text)[0].sides[0].substitute({"e": E, "pi": PI, "oo": INFINITY})


def _as_constant(draft: Draft, name: str) -> tuple[tuple[str, str], Weight] | None:
    if name in _LETTERS:
        weight = _weight_of_letter(draft, name)
        return (_LETTERS[name], weight) if weight else None
    is_other_letter = name.lower() == "p_i" or (name == "Pi" and name in draft.in_latex)
    return None if is_other_letter else _WORDS.get(name.lower().replace("_", ""))


def _weight_of_letter(draft: Draft, name: str) -> Weight | None:
    """A single letter is in doubt only in the company that its constant keeps."""
    letter, sides = symbol(name), draft.statement.sides
    if name == "E" and any(_is_base(node, letter) for node in draft.nodes):
        return Weight.FAIR
    if any(name in side.symbols for given in draft.givens for side in given.sides):
        return None
    is_alone = draft.symbols == {name} and not any(side.functions for side in sides)
    has_decimal = any(node.op == "number" and "." in node.name for node in draft.statement.walk())
    if is_alone and has_decimal:
        return Weight.FAINT
    if not draft.is_equation:
        return None
    if name == "phi":
        return Weight.FAINT if is_alone or any(root.args[0].rational == 5 for root in draft.calls("sqrt")) else None
    has_company = draft.calls("gamma", "exp", "log") or draft.loose_functions & {"Gamma", "psi"}
    is_analysis = bool(has_company) or any(side.has(*_LIMITED, "order") for side in sides)
    is_one_sided = sum(name in side.symbols for side in sides) == 1
    if not is_analysis or not is_one_sided or (name == "G" and not is_alone):
        return None
    return Weight.FAIR if is_alone else Weight.FAINT


def _is_base(node: Term, letter: Term) -> bool:
    return node.op == "pow" and node.args[0] == letter and node.args[1].rational is None


def _is_only_an_end(draft: Draft, letter: Term) -> bool:
    """Whether a name stands only where oo can: at the far end of an integral, a sum or a limit, or as a whole side."""
    ends, is_far_end = (letter, -letter), False

    def without_ends(node: Term) -> Term:
        nonlocal is_far_end
        if node.op not in _LIMITED:
            return node
        is_far_end |= node.args[-1] in ends or node.args[1] == -letter
        return node.with_args(node.args[0], *(INFINITY if arg in ends else arg for arg in node.args[1:]))

    rest = draft.map(lambda side: INFINITY if side in ends else side.transform(without_ends))
    is_value = any(side in ends for side in draft.statement.sides) and any(
        side.has(*_LIMITED) for side in draft.statement.sides
    )
    return (is_far_end or is_value) and letter.name not in rest.symbols
