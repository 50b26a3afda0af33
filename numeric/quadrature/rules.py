"""One stretch of an integral, by mpmath's rules at rising degree. The sums run on Arb, which is ten times quicker."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from operator import mul
from typing import Any, Literal, NamedTuple

import mpmath
from flint import arb, ctx
from mpmath.calculus.quadrature import TanhSinh

from numeric.balls import from_mpf, to_mpf
from numeric.errors import NoValue

# From an exact point to the value there. The radius of the value is ignored.
Integrand = Callable[[arb], arb]
Rule = Literal["Gauss", "tanh-sinh"]
_ZERO = arb(0)


class Nodes(NamedTuple):
    """On the stretch from -1 to 1."""

    places: list[arb]
    weights: list[arb]


def sample(function: Integrand, x: Any) -> Any:
    """The integrand, from and to mpmath's numbers."""
    return to_mpf(function(from_mpf(x)))


@lru_cache(maxsize=200)
def nodes(rule: Rule, degree: int, bits: int) -> Nodes:
    with ctx.workprec(bits + 40), mpmath.workprec(bits + 20):
        pairs: list[Any]
        if rule == "Gauss":  # Arb finds these a hundred times faster than mpmath
            count = 3 * 2 ** (degree - 1)
            pairs = [arb.legendre_p_root(count, k, weight=True) for k in range(count)]
        else:
            pairs = [tuple(map(from_mpf, pair)) for pair in TanhSinh(mpmath.mp).calc_nodes(degree, bits)]
    return Nodes([place.mid() for place, _ in pairs], [weight.mid() for _, weight in pairs])


def refine(rule: Rule, function: Integrand, low: Any, high: Any, digits: int, degrees: range) -> tuple[Any, Any, bool]:
    """(value, error, whether the error met the goal). mpmath's own estimate is absolute, so ours replaces it."""
    bits = mpmath.mp.prec
    # Nodes crowd against the ends, and need extra bits to stay off them.
    fine = 2 * bits + max(0, mpmath.mag(low + high) - mpmath.mag(high - low))
    with ctx.workprec(fine):
        middle, half = (from_mpf(low) + from_mpf(high)) / 2, (from_mpf(high) - from_mpf(low)) / 2

    def heights_at(places: list[arb]) -> list[arb]:
        with ctx.workprec(fine):
            points = [(middle + half * place).mid() for place in places]
        return list(map(function, points))

    value = size = error = mpmath.mpf(0)
    for degree in degrees:
        places, weights = nodes(rule, degree, bits)
        heights = heights_at(places)
        value_before, size_before = value, size
        with ctx.workprec(bits + 20):
            terms = list(map(mul, weights, heights))
            value, size = to_mpf(sum(terms, _ZERO) * half), to_mpf(sum(map(abs, terms), _ZERO) * abs(half))
        if rule == "tanh-sinh":
            value, size = mpmath.ldexp(value, -degree) + value_before / 2, mpmath.ldexp(size, -degree) + size_before / 2
        # The two sides of a pole in the middle cancel exactly, but their sizes go on growing.
        drift = abs(size - size_before)
        change = max(abs(value - value_before), drift if drift > size / 20 else 0)
        floor = size * mpmath.mpf(10) ** -(digits + 3)
        error = change + floor
        if degree > degrees[0] and change <= floor * 1000:
            if rule == "Gauss":
                error += _unseen(heights_at, heights, degree, bits, digits) * (high - low)
            if error <= floor * 10_000:
                return value, error, True
    return value, 10 * error, False


def _unseen(
    heights_at: Callable[[list[arb]], list[arb]], heights: list[arb], degree: int, bits: int, digits: int
) -> Any:
    """What may hide between Gauss's outer nodes and the ends, as in 1 - exp(-1e6*x), for each unit of length.

    Just inside each end, the integrand is compared with the polynomial through the nodes.
    """
    mismatch = _ZERO
    for place, shares in _interpolation(degree, bits, digits):
        with suppress(NoValue):
            (actual,) = heights_at([place])
            with ctx.workprec(bits + 20):
                mismatch += abs((actual - sum(map(mul, shares, heights), _ZERO)).mid())
    return to_mpf(mismatch * (1 - abs(nodes("Gauss", degree, bits).places[0])))


@lru_cache(maxsize=200)
def _interpolation(degree: int, bits: int, digits: int) -> list[tuple[arb, list[arb]]]:
    """A place near each end, with the share of each node in the value there, by the barycentric formula."""
    places, weights = nodes("Gauss", degree, bits)
    found = []
    with ctx.workprec(2 * bits):
        inset = arb(10) ** -(digits // 2)
        for near in ((inset - 1).mid(), (1 - inset).mid()):
            pairs = enumerate(zip(places, weights, strict=True))
            shares = [(-1) ** k * ((1 - x * x) * weight).sqrt() / (near - x) for k, (x, weight) in pairs]
            total = sum(shares, _ZERO)
            found.append((near, [(share / total).mid() for share in shares]))
    return found
