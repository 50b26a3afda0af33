"""An integral to infinity whose integrand swings and dies away only slowly."""

from functools import cache
from itertools import pairwise
from operator import mul
from typing import Any

import mpmath
from flint import arb

from numeric.balls import from_mpf, to_mpf
from numeric.errors import Diverges, NoValue, Unsettled
from numeric.quadrature.rules import Integrand, nodes, refine, sample
from numeric.quadrature.stretches import finite
from numeric.sequences import beyond_the_power_law, stays_large

_PANELS = 128


def oscillating(function: Integrand, low: Any) -> arb:
    """A smooth cut-off removes the oscillating part of the tail, and Richardson's rule the steady part."""
    with mpmath.workdps(30):
        crossings, width = 0, mpmath.ldexp(1, -8)
        while crossings < 6 and width < 1e6:
            width *= 2
            samples = [sample(function, low + width * (1 + mpmath.mpf(k) / 41)) for k in range(42)]
            slopes = [b - a for a, b in pairwise(samples)]
            crossings = sum(a * b < 0 for a, b in pairwise(slopes))
        panel = width / 2
        _require_decay(function, low, panel)
        head, error = finite(function, low, low + panel, 22)
        grid, start, length = _grid(mpmath.mp.prec), from_mpf(low), from_mpf(panel)
        terms = [weight * length * function((start + length * place).mid()) for place, weight in grid]
        rough, _, _ = refine("Gauss", function, low + panel * (_PANELS - 1), low + panel * _PANELS, 22, range(4, 6))
        error += _PANELS * abs(rough - to_mpf(sum(terms[-len(terms) // (_PANELS - 1) :], arb(0))))
        tapers = (_taper(mpmath.mp.prec, _PANELS // share) for share in (16, 8, 4, 2, 1))
        value, change = _richardson([head + to_mpf(sum(map(mul, taper, terms), arb(0))) for taper in tapers])
        if crossings < 6:  # the swings may be too slow to have shown yet
            error += to_mpf(beyond_the_power_law(lambda distance: function(start + distance), int(panel) * _PANELS))
        size = abs(value) + to_mpf(sum(map(abs, terms[: len(terms) // 16]), arb(0)))  # the swings may cancel
        if change > size * 1e-7:  # a slow beat between two frequencies can look like a rough limit
            raise Unsettled("an oscillating integral settles too slowly")
        return from_mpf(value, 4 * change + error + size * 1e-15)


@cache
def _grid(bits: int) -> list[tuple[arb, arb]]:
    """Gauss's nodes and weights on every panel but the first, in units of a panel."""
    rule = list(zip(*nodes("Gauss", 4, bits), strict=True))
    return [(panel + (1 + place) / 2, weight / 2) for panel in range(1, _PANELS) for place, weight in rule]


@cache
def _taper(bits: int, reach: int) -> list[arb]:
    return [arb(float(14 * place / reach - 7)).erfc() / 2 for place, _ in _grid(bits) if place < reach]


def _richardson(sums: list[Any]) -> tuple[Any, Any]:
    """The best limit of sums over doubling ranges, and its last change. Changes that do not shrink bound nothing."""
    candidates, shrinks = [], False
    for order in range(1, len(sums)):
        changes = [abs(b - a) for a, b in pairwise(sums)]
        if len(changes) > 1:
            shrinks = changes[-1] < max(changes[-2] * 0.75, max(map(abs, sums)) * 1e-14)
        if shrinks:
            candidates.append((changes[-1], sums[-1]))
        sums = [(2**order * b - a) / (2**order - 1) for a, b in pairwise(sums)]
    if not candidates:
        raise Unsettled("cannot tell whether an integral converges")
    change, value = min(candidates)
    return value, change


def _require_decay(function: Integrand, low: Any, panel: Any) -> None:
    with mpmath.workdps(80):
        places = [low + panel * 10**decades for decades in (6, 24, 42)]
        try:
            heights = [_crest(function, place, panel / 29) for place in places]
            step = sample(function, places[1]) - sample(function, places[1] + panel * 1e-6)
        except NoValue:
            raise Unsettled("the integrand cannot be followed far enough") from None
    if heights[2] <= heights[1] / 4:
        return
    # sin(x^2) converges without decaying, but then its zeros crowd together.
    if not abs(step) < heights[1] * 1e-4:
        raise Unsettled("the integrand oscillates ever faster")
    if stays_large(list(map(from_mpf, heights))):
        raise Diverges("oscillates")
    raise Unsettled("cannot tell whether an integral converges")


def _crest(function: Integrand, start: Any, spacing: Any) -> Any:
    """The height of a swing, closely enough to show the faintest decay."""
    height, place = max((abs(sample(function, start + k * spacing)), start + k * spacing) for k in range(24))
    for _ in range(26):
        height, place = max(
            (height, place), *((abs(sample(function, x)), x) for x in (place - spacing, place + spacing))
        )
        spacing /= 2
    return height
