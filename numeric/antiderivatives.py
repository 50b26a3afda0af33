"""The integral of a function of a solution, from the Taylor steps that the solution already has."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from flint import arb, arb_poly, arb_series, ctx

from numeric.balls import Real, ball
from numeric.errors import Unsettled
from numeric.tape import Tape
from numeric.taylor import Charge, Solution, free_of_charge
from numeric.taylor_steps import Step

_UNIT_BALL = arb(0, 1)
_MOST_PIECES_PER_STEP = 24
_SINGULAR = "the integrand is singular on a step"


class _Piece(NamedTuple):
    """From `first` to `last` in a step's own variable s, the integral is `start` + polynomial(s - first)."""

    first: arb
    last: arb
    polynomial: arb_poly
    start: arb
    end: arb


class Antiderivative:
    """The integral from the solution's start of the last output of a tape, whose states are the solution's.

    A step is cut into pieces where the integrand needs that. The error is estimated from the last terms of each
    series. `Unsettled` is raised where the integrand has a kink or a pole. `bytes` is roughly the memory held.
    """

    def __init__(self, solution: Solution, tape: Tape, *, digits: int) -> None:
        if any(operation.name == "abs" for operation in tape.operations):
            raise Unsettled("the integrand may have a kink")
        self._solution, self._tape, self._digits = solution, tape, digits
        # In each direction, the pieces of each step. Those of the last step may not yet reach its end.
        self._pieces: dict[int, list[list[_Piece]]] = {1: [], -1: []}
        self.bytes = 2_000

    def __call__(self, time: Real, charge: Charge = free_of_charge) -> arb:
        direction, steps = self._solution.steps_to(time, charge)
        if not steps:
            return arb(0)
        done = self._pieces[direction]
        for place in range(max(0, len(done) - 1), len(steps) - 1):
            self._cover(done, place, steps[place], steps[place].reach)
        origin, rate, *_ = steps[-1].in_balls(0)
        s = (ball(time) - origin) * rate
        within = min(s.mid(), steps[-1].reach)
        pieces = self._cover(done, len(steps) - 1, steps[-1], within)
        piece = pieces[bisect_left(pieces, within, key=attrgetter("last"))]
        return piece.start + piece.polynomial(s - piece.first)

    def _cover(self, done: list[list[_Piece]], place: int, step: Step, up_to: arb) -> list[_Piece]:
        if place == len(done):
            done.append([self._piece(step, arb(0), done[-1][-1].end if done else arb(0))])
        pieces = done[place]
        while pieces[-1].last < up_to:
            if len(pieces) == _MOST_PIECES_PER_STEP:
                raise Unsettled(_SINGULAR)
            pieces.append(self._piece(step, pieces[-1].last, pieces[-1].end))
        return pieces

    def _piece(self, step: Step, first: arb, before: arb) -> _Piece:
        with ctx.workprec(step.bits + 30):
            scale, terms = 1 / step.in_balls(0)[1], self._terms(step, first)
            sizes, last = list(map(abs, terms)), step.reach
            head, whole = arb_poly(sizes[:4]), arb_poly(sizes)
            tail = arb_poly(sizes[len(step.rows[0]) - 4 :]).left_shift(len(step.rows[0]) - 4)
            tolerance = arb(10) ** -(self._digits + 2)
            for _ in range(60):
                if tail(length := last - first) <= head(length) * tolerance:
                    break
                last = (first + length * 0.75).mid()
            else:
                raise Unsettled(_SINGULAR)
            blur = sum(map(step.relative_error, range(self._tape.size)), tolerance * 1e-6)
            start = before + (tail(length) + 10 * blur * whole(length)) * length * abs(scale) * _UNIT_BALL
            polynomial = arb_poly(terms).integral() * scale
            self.bytes += len(terms) * (80 + step.bits // 8)
            return _Piece(first, last, polynomial, start, start + polynomial(length))

    def _terms(self, step: Step, first: arb) -> list[arb]:
        cap, ctx.cap = ctx.cap, len(step.rows[0])
        try:
            terms = [term.mid() for term in self._series(step, first).coeffs()]
        except (ValueError, ZeroDivisionError):
            raise Unsettled(_SINGULAR) from None
        finally:
            ctx.cap = cap
        if not all(term.is_finite() for term in terms):
            raise Unsettled(_SINGULAR)
        return terms

    def _series(self, step: Step, first: arb) -> arb_series:
        tape, length = self._tape, ctx.cap
        origin, rate, *_ = step.in_balls(0)
        read = {tape.outputs[-1], *(place for operation in tape.operations for place in operation[1:3])}
        values = [arb_series([origin + first / rate, 1 / rate], prec=length)]
        for index in range(tape.size):
            state = step.in_balls(index)[2] if index + 1 in read else arb_poly()
            values.append(arb_series(state(arb_poly([first, 1])) if first != 0 else state, prec=length))
        for name, left, right, constant in tape.operations[len(values) :]:
            x, y = values[left], values[right]
            if constant is not None:
                values.append(
                    (x.log() * ball(constant)).exp() if name == "pow" else arb_series([ball(constant)], prec=length)
                )
            elif name in ("add", "mul", "div"):
                values.append(x + y if name == "add" else x * y if name == "mul" else x / y)
            else:
                values.append(getattr(x, name)())
        return values[tape.outputs[-1]]
