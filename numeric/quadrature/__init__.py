"""Definite integrals by mpmath's quadrature rules, split where the integrand may misbehave."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import mpmath
from flint import arb

from numeric.balls import from_mpf
from numeric.errors import Diverges
from numeric.quadrature.half_lines import half_line
from numeric.quadrature.rules import Integrand
from numeric.quadrature.stretches import finite
from numeric.sequences import Unbounded


def integrate(
    function: Integrand, points: Sequence[Any], *, digits: int, oscillates: bool = False, look_far: bool = True
) -> arb:
    """The integral over ascending `points`, of which the ends may be infinite, as a ball with the estimated error.

    The points between should be the places where the integrand has a kink, a pole or a peak. Each is probed first,
    and `Diverges` is raised where the integrand is too large to be integrable. The error is the change between the
    last two refinements, so a peak that no node comes near can be missed. A pole between the points is `Unsettled`.

    An integrand that dies away on an infinite range may grow again, as exp(x^2/10^6 - x) does, so it is sampled far
    out unless `look_far` is false. One that `oscillates` and decays only as a power gives about 15 digits.
    """
    with mpmath.workdps(digits + 10):
        points = list(points)
        if len(points) == 2 and not any(map(mpmath.isfinite, points)):
            points.insert(1, mpmath.mpf(0))
        total, unbounded = arb(0), set()
        for low, high in pairwise(points):
            try:
                if mpmath.isinf(low):
                    total += half_line(lambda x: function(x.neg(exact=True)), -high, digits, oscillates, look_far)
                elif mpmath.isinf(high):
                    total += half_line(function, low, digits, oscillates, look_far)
                else:
                    total += from_mpf(*finite(function, low, high, digits))
            except Unbounded as growth:
                unbounded.add(growth.sign)
        if unbounded:
            raise Unbounded(*unbounded) if len(unbounded) == 1 else Diverges("is infinite with both signs")
        return total
