"""Initial value problems with a guaranteed error bound, in Arb's power series."""

from collections.abc import Callable, Sequence

from flint import arb, arb_poly, arb_series, ctx, fmpq

from numeric import balls
from numeric.balls import Real, ball
from numeric.errors import NoValue, Unsettled
from numeric.tape import Tape

_ORDER = 32
_MAX_STEPS = 600


def enclose(
    tape: Tape,
    start: Real,
    values: Sequence[Real],
    end: Real,
    *,
    digits: int,
    on_step: Callable[[], None] = lambda: None,
) -> list[arb]:
    """Balls that contain the state at `end`. The solution then exists up to there, and is unique.

    Each step finds a box that Picard's operator maps into itself, and bounds the remainder of the Taylor polynomial
    over that box. Balls widen from step to step, even where the solution is stable, so a long run may give few digits
    or none. `Unsettled` is raised at a singularity or a kink, and on a stiff equation. `on_step` is called before
    each attempt at a step.
    """
    time, state = ball(start), [ball(value) for value in values]
    length = (ball(end) - time).mid()
    tolerance = arb(10) ** -digits
    cap, ctx.cap = ctx.cap, _ORDER + 2
    try:
        for _ in range(_MAX_STEPS):
            on_step()
            remaining = ball(end) - time
            is_last = not abs(length) < abs(remaining) * 0.99
            step = remaining if is_last else length
            moved = _step(tape, time, state, step, tolerance)
            if moved is None:
                length = (step / 2).mid()
                if abs(length) < abs(time - start) * 1e-6:
                    raise Unsettled("the validated integration stalls, as it does at a singularity")
            elif is_last:
                return moved
            else:
                time, state, length = time + step, moved, (step * 1.25).mid()
    finally:
        ctx.cap = cap
    raise Unsettled("the validated integration needs too many steps")


def _step(tape: Tape, time: arb, state: list[arb], step: arb, tolerance: arb) -> list[arb] | None:
    sweep = arb(0).union(step)
    try:
        box = state
        for _ in range(8):
            wider = [balls.widen(y, y.rad() * 0.2 + tolerance * abs(y)) for y in box]
            slopes = [row[1] for row in _series(tape, time + sweep, wider, 1)]
            box = [y + sweep * slope for y, slope in zip(state, slopes, strict=True)]
            if all(outer.contains(inner) for outer, inner in zip(wider, box, strict=True)):
                break
        else:
            return None
        power = ball(balls.power(step, fmpq(_ORDER)))
        remainders = [row[_ORDER] * power for row in _series(tape, time + sweep, box, _ORDER)]
        allowed = [tolerance * y.abs_upper() + before.rad() for y, before in zip(box, state, strict=True)]
        if not all(abs(rest) <= most for rest, most in zip(remainders, allowed, strict=True)):
            return None
        polynomials = _series(tape, time, state, _ORDER - 1)
    except (NoValue, ZeroDivisionError, ValueError):
        return None
    result = [arb_poly(row.coeffs())(step) + rest for row, rest in zip(polynomials, remainders, strict=True)]
    return result if all(y.is_finite() for y in result) else None


def _series(tape: Tape, time: arb, state: list[arb], order: int) -> list[arb_series]:
    """Picard's iteration gains one coefficient a round."""
    solution = [arb_series([y], prec=1) for y in state]
    rows: list[arb_series] = []
    for known in range(1, order + 1):
        earlier, rows = rows, [arb_series([time, 1], prec=known), *solution]
        for name, first, second, value in tape.operations[len(rows) :]:
            if name == "call":
                slope = earlier[tape.derivatives[len(rows)]] if earlier else arb_series([])
                rows.append(_called(tape.functions[len(rows)], rows[first], slope, known))
            else:
                rows.append(_operate(name, rows[first], rows[second], value, known))
        solution = [rows[output].integral() + y for y, output in zip(state, tape.outputs, strict=True)]
    if not all(c.is_finite() for row in solution for c in row.coeffs()):
        raise Unsettled("the equation is not smooth on the box")
    return solution


def _operate(name: str, x: arb_series, y: arb_series, value: Real | None, known: int) -> arb_series:
    if name in ("add", "mul"):
        return x + y if name == "add" else x * y
    if value is not None and name == "constant":
        return arb_series([ball(value)], prec=known)
    if name in ("exp", "sin", "cos"):
        return getattr(x, name)()  # type: ignore[no-any-return]
    edge = (y if name == "div" else x)[0]
    if name in ("div", "abs", "log", "pow") and not (edge > 0 or (edge < 0 and name in ("div", "abs"))):
        raise Unsettled("the equation is not smooth on the box")
    if name in ("div", "abs"):
        return x / y if name == "div" else x if edge > 0 else -x
    return x.log() if value is None else (x.log() * ball(value)).exp()


def _called(function: Callable[[arb], arb], x: arb_series, slope: arb_series, known: int) -> arb_series:
    """The derivative is needed to one coefficient less, so that of the round before serves."""
    if not (start := function(x[0])).is_finite():
        raise Unsettled("the equation is not smooth on the box")
    rate = slope * arb_series([k * x[k] for k in range(1, known)], prec=known)
    return arb_series([start, *(rate[k] / (k + 1) for k in range(known - 1))], prec=known)
