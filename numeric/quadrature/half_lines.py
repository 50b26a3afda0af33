"""An integral from a point to infinity."""

from contextlib import suppress
from typing import Any

import mpmath
from flint import arb, ctx

from numeric.balls import from_mpf
from numeric.errors import NoValue, Unsettled
from numeric.quadrature.oscillations import oscillating
from numeric.quadrature.rules import Integrand, sample
from numeric.quadrature.stretches import finite

# At whole numbers sin(pi*x) vanishes, and would seem to have died away.
_OFF_BEAT = 0.9069


def half_line(function: Integrand, low: Any, digits: int, oscillates: bool, look_far: bool) -> arb:
    """Find the scale on which the integrand lives, take the body as it is, and the tail by x = edge/u."""
    scales = [mpmath.ldexp(1, exponent) for exponent in range(-48, 49, 2)]
    masses: list[Any] = []
    for scale in scales:
        try:
            masses.append(abs(scale * sample(function, low + scale * _OFF_BEAT)))
        except Unsettled:
            if len(masses) < 20:
                raise
            break
        if len(masses) > 26 and max(masses[-2:]) < max(masses) * mpmath.mpf(10) ** -(digits + 5):
            break
    peak = max(range(len(masses)), key=masses.__getitem__)
    negligible = masses[peak] * mpmath.mpf(10) ** -(digits + 5)
    if masses[-1] < negligible and len(masses) < len(scales):
        last = max(place for place, mass in enumerate(masses) if mass >= negligible) + 1
        # An oscillation that dies away only as a power has too many swings to follow.
        if not oscillates or (last - peak <= 7 and masses[-1] <= masses[-2] * 1e-6):
            if look_far and _revives(function, low, negligible):
                raise Unsettled("the integrand dies away and then grows again")
            edges = [low, *(low + scale for scale in scales[peak : last + 1])]
            parts = [finite(function, edges[0], edges[1], digits)]
            for place in range(1, len(edges) - 1):
                needed = digits + int(mpmath.log10(max(*masses[peak + place - 1 :], negligible) / masses[peak]))
                parts.append(finite(function, edges[place], edges[place + 1], max(needed, digits // 2), negligible))
            return from_mpf(sum(part[0] for part in parts), sum(part[1] for part in parts) + negligible)
    if oscillates:
        return oscillating(function, low)
    if len(masses) < len(scales):
        raise Unsettled("the integrand cannot be followed far enough")
    edge = scales[peak + 1 if peak + 1 < len(scales) else 34]
    tail = finite(_inverted(function, from_mpf(low), from_mpf(edge)), mpmath.mpf(0), mpmath.mpf(1), digits)
    return from_mpf(*finite(function, low, low + edge, digits)) + from_mpf(*tail)


def _inverted(function: Integrand, low: arb, edge: arb) -> Integrand:
    def inverted(u: arb) -> arb:
        with ctx.workprec(2 * ctx.prec):
            distance = edge / u
            x = (low + distance).mid()
        return function(x) * distance / u

    return inverted


def _revives(function: Integrand, low: Any, negligible: Any) -> bool:
    distances = (mpmath.ldexp(mpmath.euler, exponent) for exponent in (50, 120))
    with suppress(NoValue):
        return any(abs(distance * sample(function, low + distance)) > negligible for distance in distances)
    return False
