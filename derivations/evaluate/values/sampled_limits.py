"""The value of a limit term, from values ever nearer its point."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from flint import arb, fmpq

from derivations.evaluate.values.approaches import (
    DISTANCE,
    HIGH_TOWER,
    Approach,
    has_logarithm,
    in_distance,
    is_alternation,
)
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care, Compiler, Scope, Values
from derivations.evaluate.values.waves import at_any_phase, endless_waves, swings
from derivations.notation.terms import Term, call, infinity_sign
from numeric.balls import Real, ball, widen
from numeric.errors import Diverges, NoValue, Undefined, Unsettled
from numeric.sequences import Unbounded, settle, stays_large

# Exponents of two. Each ladder is a fallback for the one before, which may overflow.
_LADDERS = ((160, 640, 2560, 10240, 40960), (40, 80, 160, 320, 640), (6, 9, 12, 15, 18), (2, 3, 4, 5, 6))
# Added to the rungs, with both parities and no pattern, so that (-1)^n, sin(n) and sin(pi*x) show their swings.
_WHOLE_OFFSETS = tuple(map(fmpq, (0, 4, 3, 1, 0)))
_REAL_OFFSETS = tuple(fmpq(count, 17) for count in (2, 80, 56, 31, 8))


class SeemsUnbounded(Unsettled):
    """Growth seen on a short stretch: enough to agree with `= oo`, never enough to refute."""

    def __init__(self, sign: int) -> None:
        super().__init__("a limit seems to be infinite")
        self.sign = sign


def limit(term: Term, compiled: Compiler, scope: Scope, values: Values) -> Real:
    """A two-sided limit is taken on the sides where the body is defined."""
    body, point = term.args
    scope.rigorous = False
    far, function = infinity_sign(point), compiled(body).of(term.name, scope, values)
    is_whole = term.name in scope.integers
    if not far:
        compiled(point)(scope, values)  # it must exist even if the body does not use it

    def one_side(side: int) -> Real:
        def at(distance: fmpq) -> Real:
            return function(far * distance if far else compiled(point)(scope, values) + side / distance)

        if not is_closed_form(body):
            return _costly(at, scope, is_discrete=is_whole or scope.has_recurrences)
        approach = Approach(in_distance(body, term.name, point, side), compiled, scope, values)
        try:
            return _closed(approach, is_whole=is_whole)
        except Unsettled:
            _rule_out_overflow(approach, is_whole=is_whole)
            raise

    outcomes: list[Real | Diverges] = []
    for side in (term.order,) if term.order or far else (1, -1):
        try:
            outcomes.append(one_side(side))
        except Undefined:
            continue
        except Diverges as failure:
            outcomes.append(failure)
    if not outcomes:
        raise Undefined("the body of a limit is not defined near its point")
    first, last = outcomes[0], outcomes[-1]
    if not isinstance(first, Diverges) and not isinstance(last, Diverges) and ball(first).overlaps(ball(last)):
        return ball(first).union(ball(last))
    if isinstance(first, Diverges) and str(first) == str(last):
        raise first
    raise Diverges("differs on the two sides")


def _closed(approach: Approach, *, is_whole: bool) -> Real:
    """The tower has the last word where it can be computed. Short of it, samples must agree with whole periods."""
    waves = endless_waves(approach)
    if (value := _on_the_tower(at_any_phase(approach, waves))) is not None:
        return value
    is_whole = is_whole or any(map(is_alternation, waves))  # (-1)^n has values at whole numbers alone
    try:
        value = _sampled(approach, waves, is_whole=is_whole)
    except (Unbounded, SeemsUnbounded) as growth:
        if isinstance(growth, Unbounded):
            approach.require_lasting_growth()
        if waves and not _is_unbounded(at_any_phase(approach, waves), growth.sign):
            _require_growing_troughs(swings(approach, waves, is_whole=is_whole), growth.sign)
        raise
    if waves:
        with suppress(NoValue):
            enclosure = ball(_cheap(at_any_phase(approach, waves).at, approach.scope, _WHOLE_OFFSETS))
            if _is_tight(enclosure):
                return enclosure
        _require_fading_swings(swings(approach, waves, is_whole=is_whole), ball(value))
    return value


def _rule_out_overflow(approach: Approach, *, is_whole: bool) -> None:
    """A positive body that is too large to compute, such as exp(exp(x)), shows its growth in its logarithm."""
    if (logarithm := _logarithm(approach.term)).op == "call" and logarithm.args == (approach.term,):
        return
    try:
        _closed(approach.of(logarithm), is_whole=is_whole)
    except NoValue as growth:
        if isinstance(growth, Unbounded) and growth.sign > 0:
            raise


def _logarithm(term: Term) -> Term:
    """It has a value only where the term is positive."""
    match term.op:
        case "mul":
            return _logarithm(term.args[0]) + _logarithm(term.args[1])
        case "div":
            return _logarithm(term.args[0]) - _logarithm(term.args[1])
        case "pow":
            return term.args[1] * _logarithm(term.args[0])
    return term.args[0] if (term.op, term.name) == ("call", "exp") else call("log", term)


def _on_the_tower(approach: Approach) -> Real | None:
    """None if overflow or cancellation hides the values there."""
    try:
        values = approach.tower()
    except Unsettled:
        return None
    if not all(value.rad() < abs(value.mid()) * 0.9 + 1e-15 for value in values[-3:]):
        return None
    with suppress(Diverges, Unsettled):
        if _is_tight(value := settle(values)):
            return value
    if has_logarithm(approach.term, DISTANCE):
        with suppress(Unsettled):
            values = approach.tower(HIGH_TOWER)
    if all(value.rel_accuracy_bits() > 30 for value in values):
        if not all((b - a) * (values[-1] - values[-2]) > 0 for a, b in pairwise(values)) and not _has_arrived(values):
            raise Unsettled("a limit turns too far out")
        return _settled(values)
    with suppress(NoValue):
        if _is_tight(value := settle(values)):
            return value
    return None


def _has_arrived(values: list[arb]) -> bool:
    return bool(abs(values[-1] - values[-2]) < abs(values[-1]) * 1e-12 + 1e-12)


def _is_tight(value: arb) -> bool:
    return bool(value.rad() < abs(value.mid()) * 1e-20 or abs(value) < 1e-40)


def _sampled(approach: Approach, waves: list[Term], *, is_whole: bool) -> Real:
    try:
        if not is_whole:
            with suppress(Undefined):  # a negative number has whole powers alone
                return _cheap(approach.at, approach.scope, _REAL_OFFSETS)
        return _cheap(approach.at, approach.scope, _WHOLE_OFFSETS)
    except Undefined:
        # One part may overflow far out while another is defined only there, so each part is asked on its own.
        enclosure = at_any_phase(approach, waves)
        parts = (node for node in enclosure.term.walk() if node.op in ("call", "pow", "div", "diff", "constant"))
        if any(enclosure.of(part).is_undefined_far_out() for part in dict.fromkeys(parts)):
            raise
        raise Unsettled("the body of a limit has no value at the points that can be computed") from None


def _is_unbounded(enclosure: Approach, sign: int) -> bool:
    try:
        _cheap(enclosure.at, enclosure.scope, _WHOLE_OFFSETS)
    except NoValue as failure:
        return isinstance(failure, Unbounded | SeemsUnbounded) and failure.sign == sign
    return False


def _require_growing_troughs(periods: list[list[arb]], sign: int) -> None:
    lows = [min((sign * value).lower() for value in period) for period in periods]
    if lows[2] - lows[1] > (lows[1] - lows[0]) * 0.999 > 1e-6:
        return
    highs = [min((sign * value).upper() for value in period) for period in periods]
    if highs[2] < highs[1] + 1e-12 and highs[1] < highs[0] + 1e-6:
        raise Diverges("oscillates")
    raise Unsettled("a limit swings, and its troughs may not grow")


def _require_fading_swings(periods: list[list[arb]], value: arb) -> None:
    most = [max((height - value.mid()).abs_upper() for height in period) for period in periods]
    if most[2] <= most[1] / 4 or most[2] < (abs(value.mid()) + 1) * 1e-30:
        return
    if stays_large([max((height - value).abs_lower() for height in period) for period in periods]):
        raise Diverges("oscillates")
    raise Unsettled("a limit swings, and settles too slowly")


def _cheap(at: Callable[[fmpq], Real], scope: Scope, offsets: tuple[fmpq, ...]) -> Real:
    failure = Unsettled("a limit cannot be computed")
    for ladder in _LADDERS[scope.care is Care.QUICK :]:
        values = []
        try:
            values = [at(2**exponent + offset) for exponent, offset in zip(ladder, offsets, strict=True)]
            return _settled(values)
        except Diverges as growth:
            if ladder[0] >= 40:
                raise
            raise (SeemsUnbounded(growth.sign) if isinstance(growth, Unbounded) else failure) from None
        except Unsettled as error:
            if values and scope.care is Care.THOROUGH:  # a shorter ladder would miss what this one has seen
                raise
            failure = error
    raise failure


def _settled(values: Sequence[Real]) -> Real:
    """Gaps that shrink only slowly, as for 1/log(log(x)), say little about what is left."""
    value = settle(values)
    earlier, last = (abs(ball(b - a)) for a, b in pairwise(values[-3:]))
    if last > earlier * 0.4 and last > abs(ball(value)) * 1e-12:
        raise Unsettled("a limit is approached too slowly")
    return value


def _costly(at: Callable[[fmpq], Real], scope: Scope, *, is_discrete: bool) -> Real:
    """Double the distance while that is affordable, and extrapolate where the error goes as its powers."""
    values: list[arb] = []
    with suppress(Unsettled):
        for exponent in range(1, 24):
            values.append(ball(at(fmpq(2**exponent))))
            if len(values) > 4 and abs(values[-1] - values[-2]) < abs(values[-1]) * arb(10) ** -(scope.digits // 2):
                break
    if len(values) < 5:
        raise Unsettled("a limit cannot be followed far enough")
    for offset in (fmpq(1),) if is_discrete else (fmpq(1), fmpq(7, 17)):
        with suppress(Undefined):  # a sum has values at whole numbers alone
            _rule_out_swings(at, values, offset)
    try:
        best = settle(values[-4:])
    except Unbounded as growth:
        raise SeemsUnbounded(growth.sign) from None
    if scope.care is Care.THOROUGH:
        # Extrapolation is enough to agree. To refute, the values must be closing in, and all that is left must count.
        steps = [abs(b - a) for a, b in pairwise(values[-4:])]
        if any(later > earlier * 0.6 for earlier, later in pairwise(steps)):
            raise Unsettled("a limit cannot be followed far enough")
        return widen(values[-1], 20 * steps[-1])
    values = values[-13:]
    for order in range(1, len(values) - 3):
        values = [(2**order * b - a) / (2**order - 1) for a, b in pairwise(values)]
        candidate = widen(values[-1], 10 * (abs(values[-1] - values[-2]) + abs(values[-2] - values[-3]) / 100))
        if candidate.rad() < best.rad():
            best = candidate
    return best


def _rule_out_swings(at: Callable[[fmpq], Real], values: list[arb], offset: fmpq) -> None:
    """The values are those at 2, 4, 8 and so on, where a swing of period 2 would not show."""

    def swing(count: int) -> arb:
        return abs(at(2**count - offset) - values[count - 1])

    last = len(values)
    if swing(last) > 4 * abs(values[-1] - values[-2]) + (abs(values[-1]) + abs(values[0])) * 1e-20:
        if stays_large([swing(count) for count in (last - 2, last - 1, last)]):
            raise Diverges("oscillates")
        if not swing(last) < swing(last - 2) / 4:
            raise Unsettled("a limit swings, and settles too slowly")
