"""A constant of integration takes in factors, signs and numbers from line to line, and keeps its letter."""

from math import prod

from derivations.documents.support.shapes import factors, is_closed, is_name, names, names_in
from derivations.notation.formulas import Formula
from derivations.notation.terms import ONE, ZERO, Term


def differ_in_a_constant(printed: Formula, edited: Formula) -> bool:
    """Whether they are one formula once such a constant is named anew."""
    constants = _constants(printed)
    first, second = (item.map(lambda side: _absorbed(side, constants)) for item in (printed, edited))
    return first == second


def _constants(formula: Formula) -> frozenset[str]:
    """C is one, and so is a c or a capital that ends a formula in x or t. None is beside the letter before it."""
    letters, right = names_in(formula.sides), formula.sides[1]
    found = {"C", "C_"}
    if right.op == "add" and is_name(last := right.args[-1]) and not letters.isdisjoint(("x", "t", "theta")):
        found |= {last.name} if last.name in ("A", "K", "c", "c_") else set()
    return frozenset(name for name in found if chr(ord(name[0]) - 1) not in letters)


def _absorbed(side: Term, constants: frozenset[str]) -> Term:
    def is_constant(term: Term) -> bool:
        return names(term) <= constants and not is_closed(term)

    def absorbing(node: Term) -> Term:
        if node.op == "add" and any(map(is_constant, node.args)):
            return Term("add", (ZERO, *(arg for arg in node.args if not names(arg) <= constants)))
        _, above, below = factors(node)
        if any(map(is_constant, above)):
            return prod((part for part in above if not is_closed(part)), start=ONE) / prod(
                (part for part in below if not is_closed(part)), start=ONE
            )
        return node

    return side.transform(absorbing)
