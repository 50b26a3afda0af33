"""The zeros of a function within one step, with those that no change of sign between its ends gives away.

Between two zeros the slope vanishes (Rolle), and at a double zero it vanishes too. So the zeros of each derivative
part the step for the one before it. For a polynomial that finds all. Otherwise two turns in one step may be missed.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import arb

from numeric.balls import Real, ball, exact, fraction, widen, working_digits
from numeric.errors import NoValue
from numeric.roots import Function, roots

# A turning point counts as a zero only if it stays one at so many times the digits.
_SHARPER = 8


def scanned_roots(
    derivatives: Sequence[Function], start: Real, end: Real, *, digits: int
) -> Iterator[tuple[Real, bool]]:
    """The zeros of the first of `derivatives` after `start`, up to `end`, each with whether it is certain.

    A zero that is only touched is certain if it is rational.
    """
    function, slopes = derivatives[0], derivatives[1:]
    last = start
    for turn in (*_turns(slopes, start, end, digits), None):
        if turn is not None and _touches(function, slopes[0], turn, digits):
            yield _snapped(function, turn, False)
            last = turn
            continue
        place = end if turn is None else ball(turn).mid()
        found = roots(function, [last, place], digits=digits)
        yield from (_snapped(function, *root) for root in found if root[0] is not last)
        last = place


def _turns(slopes: Sequence[Function], start: Real, end: Real, digits: int) -> list[Real]:
    if not slopes:
        return []
    places = [start, *(ball(turn).mid() for turn in _turns(slopes[1:], start, end, digits)), end]
    if len(slopes) > 1:  # at a zero of high order, the slope has no sign at the next one's zero
        places = [place for place in places if place is start or place is end or _has_sign(slopes[0], place)]
    return [turn for turn, _ in roots(slopes[0], places, digits=digits) if turn is not start and turn is not end]


def _has_sign(function: Function, place: Real) -> bool:
    with suppress(NoValue):
        return 0 not in ball(function(place))
    return False


def _touches(function: Function, slope: Function, turn: Real, digits: int) -> bool:
    with suppress(NoValue):
        if 0 not in ball(function(turn)):
            return False
        if _snapped(function, turn, False)[1]:
            return True
        with working_digits(_SHARPER * digits + 35):
            around = widen(turn, ball(turn).rad())
            sharp = roots(slope, [around.lower(), around.upper()], digits=_SHARPER * digits)
            return any(0 in ball(function(place)) for place, _ in sharp)
    return False


def _snapped(function: Function, root: Real, is_certain: bool) -> tuple[Real, bool]:
    with suppress(NoValue):
        simple = exact(fraction(root).limit_denominator(10**15))
        if arb(simple).overlaps(ball(root)) and function(simple) == 0:
            return simple, True
    return root, is_certain
