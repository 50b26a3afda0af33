"""Where a function of a whole number changes its sign or turns, however far out and however narrowly.

A peak of any width shows on a grid of any coarseness, as a rise followed by a fall, because a ball can hold a value
as small as exp(-10^20).
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from flint import arb

from numeric.balls import Real, ball
from numeric.errors import NoValue


def landmarks(function: Callable[[int], Real], grid: Sequence[int]) -> Iterator[int]:
    """The places, each to within a step, that an ascending grid gives away. Two in one interval may be missed."""
    last: tuple[int, arb] | None = None
    direction, since = 0, 0
    for place in grid:
        try:
            value = ball(function(place))
        except NoValue:
            last, direction = None, 0
            continue
        if last:
            if last[1] * value < 0:
                yield _bisected(partial(_has_sign, function, _sign(value)), last[0], place)
            elif value == 0 and last[1] != 0:
                yield place
            if step := _sign(value - last[1]):
                if step == -direction:
                    yield _bisected(partial(_heads, function, step, last[0]), since, place)
                direction, since = step, last[0]
        last = place, value


def _sign(value: Real) -> int:
    return int(value > 0) - int(value < 0)


def _has_sign(function: Callable[[int], Real], sign: int, place: int) -> bool:
    with suppress(NoValue):
        return _sign(function(place)) == sign
    return False


def _heads(function: Callable[[int], Real], direction: int, middle: int, place: int) -> bool:
    """Whether the function has turned to a direction. Where a step is too small to show, it is near neither end."""
    with suppress(NoValue):
        if step := _sign(function(place + 1) - function(place)):
            return step == direction
    return place > middle


def _bisected(is_past: Callable[[int], bool], low: int, high: int) -> int:
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return high
