"""Sums of terms that vary smoothly, from the differences of a few terms at each end.

The formulas are Gregory's and Euler's. Both are asymptotic, so each stops at its smallest correction, which also
estimates its error. They know nothing of a peak or a pole between the ends.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from flint import arb, fmpq

from numeric.balls import Real, ball, widen
from numeric.errors import Unsettled

_ORDER = 48


def excess_over_integral(term: Callable[[int], Real]) -> arb:
    """By how much term(0) + term(1) + ... exceeds the integral from 0, as far as this end is concerned."""
    return _by_differences([ball(term(k)) for k in range(_ORDER)], _gregory())


def alternating_tail(term: Callable[[int], Real]) -> arb:
    """Abel's value of term(0) + term(1) + ..., which alternate. It is their sum if they tend to zero."""
    sizes = [ball(term(k)) * (-1) ** k for k in range(_ORDER)]
    return _by_differences(sizes, [fmpq((-1) ** order, 2 ** (order + 1)) for order in range(_ORDER)])


@cache
def _gregory() -> list[fmpq]:
    """The coefficients of x/log(1 + x), after the first."""
    found = [fmpq(1)]
    for order in range(1, _ORDER + 1):
        found.append(-sum((found[k] * fmpq((-1) ** (order - k), order - k + 1) for k in range(order)), fmpq(0)))
    return found[1:]


def _by_differences(values: list[arb], weights: list[fmpq]) -> arb:
    corrections = []
    for weight in weights:
        corrections.append(weight * values[0])
        values = [b - a for a, b in pairwise(values)]
    sizes = [correction.abs_upper() for correction in corrections]
    stop = min(range(len(sizes) - 3), key=lambda order: max(sizes[order : order + 3]))
    total = widen(sum(corrections[:stop], arb(0)), 100 * max(sizes[stop : stop + 3]))
    if not total.is_finite():
        raise Unsettled("the terms of a sum are not smooth")
    return total
