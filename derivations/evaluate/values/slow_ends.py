"""The ends of an integral or a sum at which convergence or divergence is too slow for ordinary samples to show.

Convergence is decided on the tower, against 1/(x*log(x)*log(log(x))), which all but converges. The value of a slow
end is an integral over the logarithm of the distance, in which a power falls exponentially and a logarithm as a power.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

import mpmath
from flint import arb, ctx

from derivations.evaluate.values.approaches import (
    DISTANCE,
    Approach,
    has_logarithm,
    in_distance,
    is_quick_anywhere,
    may_turn_late,
)
from derivations.evaluate.values.scope import Compiler, Scope, Values
from derivations.evaluate.values.waves import at_any_phase, endless_waves
from derivations.notation.terms import INFINITY, TWO, Term, call, infinity_sign, number, symbol
from numeric import quadrature
from numeric.balls import ball, fraction, from_mpf, to_mpf
from numeric.errors import Diverges, NoValue, Unsettled
from numeric.sequences import Unbounded, keeps_its_pace

_RUNGS = (256, 512, 1024)


def tail_sign(density: Approach) -> int | None:
    """1 or -1 if the integral over all great distances is infinite, 0 if it converges absolutely, else None."""
    distance = symbol(DISTANCE)
    logarithm = call("log", distance)
    enclosure = at_any_phase(density, endless_waves(density))
    try:
        masses = enclosure.of(enclosure.term * distance * logarithm * call("log", logarithm)).tower(_RUNGS)
    except NoValue:
        return None
    if all(b.abs_upper() <= a.abs_upper() * 0.75 for a, b in pairwise(masses)) and abs(masses[-1]) < 1:
        return 0
    for sign in (1, -1):
        if all(sign * mass > 0 for mass in masses) and keeps_its_pace([mass.abs_lower() for mass in masses]):
            return sign
    return None


def with_slow_ends(
    term: Term,
    points: list[Any],
    ordinary: Callable[[Sequence[Any]], arb],
    compiled: Compiler,
    scope: Scope,
    values: Values,
) -> arb:
    """The integral over ascending `points`. `ordinary` integrates over any such list, and is enough for most."""
    body = term.args[0]
    if may_turn_late(body, term.name):
        ordinary = partial(_without_divergence, ordinary)
    if not is_quick_anywhere(body, term.name):
        return ordinary(points)

    def density(end: Any, side: int) -> Approach | None:
        """The integrand for each unit of distance, from one side of a point. The tower needs that point exactly."""
        if mpmath.isinf(end):
            return Approach(in_distance(body, term.name, number(-side) * INFINITY, 0), compiled, scope, values)
        bounds = (bound for bound in term.args[1:] if not infinity_sign(bound))
        place = next((bound for bound in bounds if to_mpf(compiled(bound)(scope, values)) == end), None)
        if (place := place or _as_rational(end, scope.digits)) is None:
            return None
        moved = in_distance(body, term.name, place, side)
        return Approach(moved / symbol(DISTANCE) ** TWO, compiled, scope, values)

    failure = None
    try:
        total = ordinary(points)
        outer = (density(points[0], 1), density(points[-1], -1)) if has_logarithm(body, term.name) else ()
        if not any(map(tail_sign, filter(None, outer))):
            return total
    except (Unbounded, Unsettled) as error:
        failure = error
    if len(points) == 2 and not any(map(mpmath.isfinite, points)):
        points = [points[0], mpmath.mpf(0), points[1]]
    parts: list[Callable[[], arb]] = []
    is_slow = False
    for low, high in pairwise(points):
        inner = []
        for end, other, side in ((low, high, 1), (high, low, -1)):
            edge = _edge(end, other, side)
            approach = density(end, side)
            sign = tail_sign(approach) if approach else None
            if approach is None or sign is None or (not sign and not _is_slow(approach)):
                inner.append(end)
                continue
            is_slow = True
            inner.append(edge)
            parts.append(partial(_tail, approach, abs(edge) if mpmath.isinf(end) else 1 / abs(edge - end), sign))
        parts.append(partial(ordinary, inner))
    if failure and not is_slow:
        raise failure
    return _added(parts)


def _without_divergence(ordinary: Callable[[Sequence[Any]], arb], points: Sequence[Any]) -> arb:
    try:
        return ordinary(points)
    except Diverges:
        raise Unsettled("cannot tell whether an integral converges") from None


def _as_rational(place: Any, digits: int) -> Term | None:
    value = fraction(from_mpf(place))
    simple = value.limit_denominator(10 ** (digits // 4))
    return number(simple) if abs(simple - value) * 10**digits <= abs(value) else None


def _edge(end: Any, other: Any, side: int) -> Any:
    """Where the part that belongs to an end begins."""
    if mpmath.isinf(end):
        return -side * (2 * abs(other) + 8)
    return end + side * mpmath.ldexp(1, mpmath.mag(min(abs(other - end), 1)) - 3)


def _is_slow(density: Approach) -> bool:
    """Whether the mass falls more slowly than as the square root of the distance, at any distance."""
    with suppress(NoValue):
        sizes = (abs(ball(density(arb(2) ** exponent))) * arb(2) ** (exponent * 3 // 2) for exponent in (100, 200))
        near, far = sizes
        return bool(far > near)
    return False


def _tail(density: Approach, start: Any, sign: int) -> arb:
    if sign:
        raise Unbounded(sign)
    scope, function = density.scope, density.compiled(density.term).of(DISTANCE, density.scope, density.values)

    def integrand(logarithm: arb) -> arb:
        scope.spend_node()
        with ctx.workprec(ctx.prec + 256 * (1 + max(0, mpmath.mag(to_mpf(logarithm) + 1)) // 256)):
            distance = logarithm.exp().mid()
            height = ball(function(distance)) * distance
        if height.rel_accuracy_bits() < 3.33 * scope.digits and not abs(height) < arb(10) ** (-4 * scope.digits):
            raise Unsettled("too few digits survive far out in an integral")
        return height.mid()

    return quadrature.integrate(integrand, [mpmath.log(start), mpmath.inf], digits=scope.digits)


def _added(parts: list[Callable[[], arb]]) -> arb:
    total, signs = arb(0), set()
    for part in parts:
        try:
            total += part()
        except Unbounded as growth:
            signs.add(growth.sign)
    if signs:
        raise Unbounded(*signs) if len(signs) == 1 else Diverges("is infinite with both signs")
    return total
