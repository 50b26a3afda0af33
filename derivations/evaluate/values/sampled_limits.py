"""The value of a limit term, from values ever nearer its point."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

from flint import arb, ctx, fmpq

from derivations.evaluate.values.precision import is_closed_form, sharpened
from derivations.evaluate.values.scope import Care, Compiler, Scope, Values
from derivations.notation.terms import Term, infinity_sign
from numeric.balls import Real, ball, widen
from numeric.errors import Diverges, Undefined, Unsettled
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

    def approach(side: int) -> Callable[[fmpq], Real]:
        def near(distance: Real) -> Real:
            return function(far * distance if far else compiled(point)(scope, values) + side / distance)

        def at(distance: fmpq) -> Real:
            if not is_closed_form(body):
                return near(distance)
            with ctx.workprec(ctx.prec + 2 * distance.height_bits()):
                return sharpened(near, distance, digits=scope.digits, most_bits=8 * ctx.prec)

        return at

    outcomes: list[Real | Diverges] = []
    for side in (term.order,) if term.order or far else (1, -1):
        try:
            outcomes.append(_one_side(term, approach(side), scope))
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


def _one_side(term: Term, at: Callable[[fmpq], Real], scope: Scope) -> Real:
    if not is_closed_form(term.args[0]):
        return _costly(at, scope, is_discrete=term.name in scope.integers or scope.has_recurrences)
    if term.name not in scope.integers:
        with suppress(Undefined):  # (-1)^n has values at whole numbers alone
            return _cheap(at, scope, _REAL_OFFSETS)
    return _cheap(at, scope, _WHOLE_OFFSETS)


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


def _settled(values: list[Real]) -> Real:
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
