"""Whether the form of an integral or a sum shows that a derivative may pass under its sign.

Write the body as a sum of products, each of a factor without the bound variable, a factor without the variable of the
derivative, and perhaps some *coupled* parts that hold both, such as abs(x - a). With no coupled part the first factors
come out of the sign, and nothing needs interchanging. Otherwise Leibniz's rule asks for a finite range, on which those
parts are smooth. Where a limit moves, the body must also be continuous there.
"""

from collections.abc import Iterator

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.terms import BINDERS, Term, infinity_sign


def is_plainly_allowed(binder: Term, variable: str) -> bool:
    """Whether the rule holds wherever its result is defined, whatever the values of the symbols."""
    if is_finite_sum(binder):
        return True
    if moving_limits(binder, variable) and _may_jump(binder.args[0], binder.name):
        return False
    parts = coupled_parts(binder, variable)
    return not parts or (has_finite_range(binder) and all(_is_entire(part, binder.name) for part in parts))


def has_finite_range(binder: Term) -> bool:
    return not any(map(infinity_sign, binder.args[1:]))


def is_finite_sum(binder: Term) -> bool:
    return binder.op == "sum" and has_finite_range(binder)


def moving_limits(binder: Term, variable: str) -> list[Term]:
    return [limit for limit in binder.args[1:] if variable in limit.symbols]


def coupled_parts(binder: Term, variable: str) -> list[Term]:
    both = frozenset({binder.name, variable})
    return list(dict.fromkeys(_coupled(binder.args[0], both))) if len(both) == 2 else []


def _coupled(term: Term, both: frozenset[str]) -> Iterator[Term]:
    if not both <= term.symbols:
        return
    if term.op in ("add", "neg", "mul") or _is_natural_power(term):
        yield from (part for arg in term.args for part in _coupled(arg, both))
    elif term.op == "div" and not both <= term.args[1].symbols:
        yield from _coupled(term.args[0], both)
    else:
        yield term


def _is_natural_power(term: Term) -> bool:
    return term.op == "pow" and term.args[1].rational in range(1000)


def _has_positive_base(power: Term) -> bool:
    return power.args[0].op == "constant" or (power.args[0].rational or 0) > 0


def _is_entire(term: Term, name: str) -> bool:
    """Whether it is smooth at every value of a symbol."""
    if name not in term.symbols:
        return True
    match term.op:
        case "symbol" | "add" | "neg" | "mul":
            is_smooth = True
        case "div":
            is_smooth = name not in term.args[1].symbols
        case "pow":
            is_smooth = _is_natural_power(term) or _has_positive_base(term)
        case "call":
            entry = FUNCTIONS[term.name]
            is_smooth = not (entry.domain or entry.continuous or entry.smooth)
        case _:
            is_smooth = False
    return is_smooth and all(_is_entire(arg, name) for arg in term.args)


def _may_jump(term: Term, name: str) -> bool:
    """Whether it may be defined at a value of a symbol without being continuous there, as 0^(x^2) and sign(x) are."""
    if name not in term.symbols:
        return False
    if term.op == "call" and FUNCTIONS[term.name].continuous:
        return True
    if term.op == "pow" and name in term.args[1].symbols and not _has_positive_base(term):
        return True
    if term.op in BINDERS and term.op != "diff":
        if term.op == "integral" and is_plainly_allowed(term, name):
            return any(_may_jump(arg, name) for arg in term.args)
        if not is_finite_sum(term) or moving_limits(term, name):
            return True
    return any(_may_jump(arg, name) for arg in term.args)
