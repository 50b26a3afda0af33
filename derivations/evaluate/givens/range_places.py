"""Where a number lies with respect to the range of the laws."""

from collections.abc import Callable
from enum import IntEnum

from flint import arb

from derivations.claims.meaning.hypotheses import Range
from derivations.notation.formulas import SIGNS, Relation
from numeric import balls
from numeric.balls import Real, ball
from numeric.errors import NoValue, Undefined, Unsettled

# The difference of the sides of a bound, with the running variable at a number.
Gap = Callable[[Relation, Real], Real]
_MOST_PIECES = 200


class Place(IntEnum):
    """OPEN_END is exactly at an end or a point that the range leaves out. A ball is UNCLEAR if it covers an end."""

    OUTSIDE = 0
    UNCLEAR = 1
    OPEN_END = 2
    INSIDE = 3


class BeyondRange(Unsettled):
    """The claim needs a function where the givens say nothing of it, so agreement elsewhere is no support."""


def place_of(time: Real, extent: Range, gap: Gap) -> Place:
    place = Place.INSIDE
    try:
        if extent.is_whole:
            balls.as_integer(time)
        for bound in extent.bounds:
            signs = balls.possible_signs(gap(bound, time))
            if signs <= SIGNS[bound.op]:
                continue
            if 0 not in signs or (signs == {0} and extent.is_whole):
                return Place.OUTSIDE
            place = min(place, Place.OPEN_END if signs == {0} else Place.UNCLEAR)
    except Undefined:
        return Place.OUTSIDE
    except NoValue:
        return Place.UNCLEAR
    return place


def covers(start: Real, end: Real, extent: Range, gap: Gap) -> bool:
    """Whether the range holds all that lies between two numbers, as far as the digits show."""
    if extent.is_whole or Place.OUTSIDE in (place_of(start, extent, gap), place_of(end, extent, gap)):
        return False
    if extent.has_no_gaps:
        return True
    pending, shortest = [(ball(start), ball(end))], abs(ball(end - start)) * arb(2) ** -30
    for _ in range(_MOST_PIECES):
        low, high = pending.pop()
        if abs(high - low) > shortest and place_of(low.union(high), extent, gap) is not Place.INSIDE:
            middle = ((low + high) / 2).mid()
            if place_of(middle, extent, gap) is Place.OUTSIDE:
                return False
            pending += [(low, middle), (middle, high)]
        if not pending:
            return True
    return False
