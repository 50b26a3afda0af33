"""The periodic parts of a term along an approach, whose zeros, poles and crests lie between any fixed samples."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from flint import arb, ctx, fmpq

from derivations.evaluate.values.approaches import DISTANCE, Approach, is_alternation
from derivations.notation.calculus import NoDerivative, differentiate
from derivations.notation.terms import PI, Term, call, symbol
from numeric.balls import Real, ball, working_digits
from numeric.errors import Diverges, NoValue, Undefined, Unsettled
from numeric.roots import roots

# Exponents of two, evenly spaced. Each is that of a square and of a cube.
PERIOD_RUNGS = (42, 84, 126)
_PHASES, _WHOLE_STEPS, _MOST_PARTS = 29, 64, 8


def is_wave(node: Term) -> bool:
    return (node.op == "call" and node.name in ("sin", "cos", "tan", "floor")) or is_alternation(node)


def endless_waves(approach: Approach) -> list[Term]:
    """The periodic parts whose phase does not come to rest. One in the variable of an inner sum or integral is none."""
    outer = (wave for wave in _waves_in(approach.term) if wave.symbols <= {DISTANCE, *approach.values})
    return [wave for wave in outer if not _rests(approach.of(wave.args[-1]))]


@lru_cache(maxsize=2_000)
def _waves_in(term: Term) -> tuple[Term, ...]:
    return tuple(dict.fromkeys(node for node in term.walk() if is_wave(node) and DISTANCE in node.symbols))


def _rests(phase: Approach) -> bool:
    with suppress(NoValue):
        near, far = phase.tower((512, 1024))
        if near.rad() + far.rad() < 1e-6:
            return bool(abs(far - near) < 1e-6)
    with suppress(NoValue):
        return bool(abs(ball(phase.at(fmpq(2**160)) - phase.at(fmpq(3**50)))) < 1e-6)
    return False


def at_any_phase(approach: Approach, waves: list[Term]) -> Approach:
    """An enclosure of the term, whatever the phases of the waves. A tangent has none, and is `Unsettled`."""
    if not waves:
        return approach
    whole = symbol("wave#")

    def widened(node: Term) -> Term:
        if node not in waves:
            return node.with_args(*map(widened, node.args))
        if node.name == "floor":
            return widened(node.args[0]) - symbol("fraction#")
        return whole / whole if node.name == "tan" else whole

    values = approach.values | {"wave#": arb(0, 1), "fraction#": arb(0.5, 0.5)}
    return replace(approach, term=widened(approach.term), values=values)


def swings(approach: Approach, waves: list[Term], *, is_whole: bool) -> list[list[arb]]:
    """For each of three far places, the values over one period there, with those at every zero and crest of a part.

    Raises `Diverges` if the periods hold poles. A whole variable takes consecutive values instead.
    """
    if not is_whole:
        return [_period(approach, waves, rung) for rung in PERIOD_RUNGS]
    if any(_fills_its_range(approach.of(_carrier(wave))) for wave in waves if not is_alternation(wave)):
        # The whole numbers come close to every phase, but how close is a matter for number theory.
        try:
            return swings(approach, waves, is_whole=False)
        except Diverges:
            raise Unsettled("whole numbers come close to the poles of a term") from None
    return [[ball(approach.at(fmpq(2**rung + step))) for step in range(_WHOLE_STEPS)] for rung in PERIOD_RUNGS]


def _carrier(wave: Term) -> Term:
    """A smooth wave with the same phase, which vanishes where this one has a jump or a pole."""
    phase = wave.args[-1]
    return call("sin", PI * phase) if wave.name == "floor" else call("cos", phase) if wave.name == "tan" else wave


def _fills_its_range(wave: Approach) -> bool:
    heights = {round(float(ball(wave.at(fmpq(2 ** PERIOD_RUNGS[0] + step))).mid()), 5) for step in range(_WHOLE_STEPS)}
    return len(heights) > _WHOLE_STEPS - 4


def _period(approach: Approach, waves: list[Term], rung: int) -> list[arb]:
    with working_digits(3 * rung + 60):
        grid = _phases(approach, waves, arb(2) ** rung)
        found = []
        for x in grid:
            with suppress(Undefined):
                found.append(ball(approach(x)))
        for part, is_divisor in _parts(approach.term, waves):
            for place, is_certain in roots(approach.of(part), grid, digits=2 * rung):
                found += _around(approach, ball(place), arb(2) ** (-2 * rung), may_be_pole=is_divisor and is_certain)
    if not found:
        raise Unsettled("a term has no value over a whole period")
    return found


def _phases(approach: Approach, waves: list[Term], start: arb) -> list[Real]:
    """A little more than one period of the slowest wave, evenly spaced in the logarithm of the distance."""
    inner = [wave for wave in waves if not any(node in waves for node in wave.args[-1].walk())]
    phases = [approach.of(_carrier(wave).args[-1]) for wave in inner]
    nudge = arb(2) ** (-ctx.prec // 2)
    span = max(
        (7 * nudge / abs(ball(phase((start * (1 + nudge)).mid()) - phase(start))).mid()).mid() for phase in phases
    )
    if not span < 100:
        raise Unsettled("a swing is too slow to follow")
    grid: list[Real] = [(start * (span * (k + 0.3) / _PHASES).exp()).mid() for k in range(_PHASES + 1)]
    if not all(abs(ball(phase(grid[-1]) - phase(grid[0]))) > 6.3 for phase in phases):
        raise Unsettled("a swing is too slow to follow")
    return grid


def _parts(term: Term, waves: list[Term]) -> Iterator[tuple[Term, bool]]:
    """The waves and the sums that hold them, and their slopes. Each comes with whether its zeros may be poles."""
    sums = [node for node in term.walk() if node.op == "add" and any(inner in waves for inner in node.walk())]
    for part in list(dict.fromkeys([*map(_carrier, waves), *sums]))[:_MOST_PARTS]:
        yield part, True
        with suppress(NoDerivative):
            yield differentiate(part, DISTANCE), False


def _around(function: Callable[[Real], Real], place: arb, inset: arb, *, may_be_pole: bool) -> list[arb]:
    """The values on a small ball and on either side of it. Where the ball has none, the sides tell a pole."""
    found = []
    for side in (1, -1):
        with suppress(Undefined):
            found.append(ball(function((place + side * inset).mid())))
    try:
        return [*found, ball(function(place))]
    except NoValue:
        for side in (1, -1):
            with suppress(Undefined):
                near, nearer = (
                    abs(ball(function((place + side * step).mid()))) for step in (inset, inset * inset.sqrt())
                )
                if nearer > near * 1.2:
                    is_pole = may_be_pole and nearer > 1
                    raise Diverges("oscillates") if is_pole else Unsettled("a term may have poles") from None
    return found
