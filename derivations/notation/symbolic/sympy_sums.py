"""sympy's sums and products, whose limits may run backwards.

A sum of ours from a to b is empty if b < a. sympy follows Karr: for b < a - 1 it is minus the sum from b + 1 to
a - 1. At most one of those two sums has terms, so their difference is sympy's sum for every a and b. One of them is
left out where the givens show that it is empty. A product is a quotient in the same way.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import sympy

from derivations.errors import InputError
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.symbolic.sympy_writer import Expression, to_sympy
from derivations.notation.terms import BINDERS, ONE, Term, infinity_sign, number, symbol

_NOT_ARITHMETIC = ("apply", "order", "constant", *BINDERS)


def bounds_in(givens: Iterable[Formula]) -> list[Relation]:
    """The givens that compare plain quantities, each as `>` or `>=`."""
    links = [
        Relation(op, *sides)
        for given in givens
        for op, sides in zip(given.ops, pairwise(given.sides), strict=False)
        if not any(side.has(*_NOT_ARITHMETIC) for side in sides)
    ]
    readings = (reading for link in links for reading in link.readings())
    return [Relation(">" if op == ">" else ">=", left, right) for left, op, right in readings if op[0] in ">="]


def with_reversed_limits(term: Term, bounds: Sequence[Relation]) -> Term:
    if not term.has("sum", "product"):
        return term
    if term.op not in BINDERS:
        return term.with_args(*(with_reversed_limits(arg, bounds) for arg in term.args))
    ends = [with_reversed_limits(end, bounds) for end in term.args[1:]]
    inside = [bound for bound in bounds if term.name not in bound.symbols]
    if term.op not in ("sum", "product"):
        return term.with_args(with_reversed_limits(term.args[0], inside), *ends)

    def running(first: Term, last: Term) -> Term:
        links = ((first, symbol(term.name)), (symbol(term.name), last))
        own = bounds_in(Formula(link, ("<=",)) for link in links if term.name not in first.symbols | last.symbols)
        return term.with_args(with_reversed_limits(term.args[0], inside + own), first, last)

    first, last = ends
    if infinity_sign(first) > 0 or infinity_sign(last) < 0 or any((end.rational or 0) % 1 for end in ends):
        raise InputError(f"{plain(term)[:80]}: the limits must be whole, and can only run from -oo or up to oo")
    if infinity_sign(first) or infinity_sign(last) or _is_positive(last - first + number(2), bounds):
        return running(first, last)
    forwards, backwards = running(first, last), running(_shifted(last, 1), _shifted(first, -1))
    if _is_positive(first - last, bounds):
        return -backwards if term.op == "sum" else ONE / backwards
    return forwards - backwards if term.op == "sum" else forwards / backwards


def _shifted(end: Term, step: int) -> Term:
    return end + number(step) if end.rational is None else number(end.rational + step)


def _is_positive(term: Term, bounds: Sequence[Relation]) -> bool:
    """From the bounds of single symbols and at most one other. False means only that this does not show it."""
    if term.has("order", *BINDERS):
        return False
    margins = [(to_sympy(bound.difference, ()), bound.op) for bound in bounds]
    shifts: list[tuple[Expression, Expression]] = []
    for margin, op in margins:
        if len(margin.free_symbols) == 1:
            (letter,) = margin.free_symbols
            if (offset := margin - letter).is_Rational:
                shifts.append((letter, sympy.Dummy(**{"positive" if op == ">" else "nonnegative": True}) - offset))
    # Of two lower bounds on a symbol the higher comes later, and so counts.
    shifted = dict(sorted(shifts, key=lambda shift: shift[1].as_coeff_Add()[0]))
    value = to_sympy(term, ())
    rests = [((value - margin).xreplace(shifted), op) for margin, op in [(0, ">="), *margins]]
    return any(rest.is_nonnegative if op == ">" else rest.is_positive for rest, op in rests)
