"""Solving an equation for one of its generators, where that divides by nothing that could be zero."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from derivations.prove.algebra.exponentials import logarithm
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import degrees, leading_part
from derivations.prove.algebra.ratios import Ratio

if TYPE_CHECKING:
    from derivations.prove.deduction.context import Context


def implied_equations(context: Context, equation: Ratio) -> Iterator[Ratio]:
    """The equation itself, then without its factors that are not zero, then solved for an exponential and logged."""
    yield equation
    field = context.field
    factors = [factor for factor, _ in Ratio(equation.above).irreducibles]
    factors = [factor for factor in factors if len(factors) == 1 or not context.shows("!=", factor)]
    if len(factors) != 1:
        return
    yield factors[0]
    for index in factors[0].generators:
        item = field.generators[index]
        degree, lead, rest = leading_part(factors[0].above, index)
        if (
            item.kind == "exp"
            and not rest.is_zero()
            and index not in degrees(rest)
            and context.shows("!=", Ratio(lead))
        ):
            yield field.reduce(item.args[0] * Ratio(item.unit * degree) - logarithm(field, Ratio(rest, lead)))


def linear_unknowns(field: Field, equation: Ratio) -> Iterator[tuple[Generator, Ratio, Ratio]]:
    """Each symbol or function value u with `equation` = 0 of the form a*u + b = 0, as (u, a, -b/a)."""
    present = degrees(equation.above)
    for index in present:
        item = field.generators[index]
        degree, lead, rest = leading_part(equation.above, index)
        if item.kind not in ("symbol", "apply") or degree != 1:
            continue
        others = set(present) - {index}
        is_hidden = item.kind == "symbol" and any(item.term.name in field.generators[k].term.symbols for k in others)
        if not is_hidden and index not in field.needs(others):
            yield item, Ratio(lead), Ratio(-rest, lead)
