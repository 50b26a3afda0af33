"""Integrating factors. With c continuous, g' - c*g has the sign of the derivative of g*exp(-integral of c)."""

from collections.abc import Iterator

from derivations.notation.calculus import differentiate
from derivations.notation.terms import ZERO, Term
from derivations.prove.algebra.polynomials import degrees, leading_part
from derivations.prove.algebra.ratios import Ratio
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path


def growth_rates(path: Path[Context], inside: Context, term: Term) -> Iterator[Term]:
    """Terms c at the path's point, continuous on the closed path, for which term' - c*term may be simple."""
    yield ZERO
    field = inside.field
    value = inside.normal(path.inner(term))
    slope = inside.normal(path.inner(differentiate(term, path.name)))
    seen = {ZERO}
    for index in degrees(value.above):
        degree, lead, rest = leading_part(value.above, index)
        item = field.generators[index]
        if (
            degree == 1
            and item.kind == "apply"
            and path.point.name in item.term.symbols
            and index not in degrees(slope.below)
        ):
            at_zero = _composed(Ratio(slope.above), index, Ratio(-rest, lead)) / Ratio(slope.below)
            rate = field.term((slope - at_zero) / value)
            if rate not in seen and path.name not in rate.symbols and path.is_regular(path.outer(rate)):
                yield rate
            seen.add(rate)


def _composed(polynomial: Ratio, index: int, value: Ratio) -> Ratio:
    degree, lead, rest = leading_part(polynomial.above, index)
    return polynomial if not degree else Ratio(lead) * value**degree + _composed(Ratio(rest), index, value)
