"""Where sampling cannot tell slow convergence from none.

No sample separates the integral of x^(s - 1) at s = 10^-30 from the one at s = 0, though only the first converges.
Such thresholds lie at round values of an exponent, a base or a rate.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from derivations.evaluate.values.scope import Compiler, Scope, Values
from derivations.notation.terms import BINDERS, Term
from numeric.balls import Real, ball, exact, fraction
from numeric.errors import NoValue, Unsettled

_WIDE_MARGIN, _NARROW_MARGIN = 2e-3, 1e-9


def require_clear_of_thresholds(
    binder: Term, compiled: Compiler, scope: Scope, values: Values, *, seems_to_diverge: bool
) -> None:
    """A slow drift looks like divergence long before it is too faint to see, so that needs the wider margin."""
    for part, is_exponent in _constants(binder.args[0], binder.name, is_inside=False):
        margin = _WIDE_MARGIN if seems_to_diverge and (is_exponent or binder.op == "limit") else _NARROW_MARGIN
        value: Real = fmpq(0)
        with suppress(NoValue):
            value = compiled(part)(scope, values)
        if _is_nearly_round(value, margin):
            raise Unsettled("a constant lies too near a value at which convergence may end")


def _constants(term: Term, name: str, *, is_inside: bool) -> Iterator[tuple[Term, bool]]:
    """The constants inside a power or a function of the bound variable, each with whether it is an exponent."""
    is_inside = is_inside or term.op in ("pow", "call")
    for place, arg in enumerate(() if term.op in BINDERS or name not in term.symbols else term.args):
        if name in arg.symbols:
            yield from _constants(arg, name, is_inside=is_inside)
        elif is_inside:
            yield arg, term.op == "pow" and place == 1


def _is_nearly_round(value: Real, margin: float) -> bool:
    """Whether it is huge, or close to a multiple of 1/4 or 1/3 without being one."""
    size = abs(ball(value))
    if not size < 1e9:
        return True
    nearest = fraction(value).limit_denominator(4) if size > 1e-9 else Fraction(0)
    return bool(0 < abs(ball(value - exact(nearest))) < margin)
