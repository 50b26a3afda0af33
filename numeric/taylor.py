"""Initial value problems at high precision, by a Taylor method whose coefficients come from recurrences."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from operator import attrgetter
from typing import Any

import mpmath
from flint import arb, arb_mat, ctx
from mpmath.libmp import to_fixed

from numeric import balls
from numeric.balls import Real, from_mpf, to_mpf
from numeric.errors import Unsettled
from numeric.recurrences import Row, coefficients, products
from numeric.sign_changes import before_sign_change
from numeric.tape import Tape
from numeric.taylor_steps import Step, derivative, horner

_GUARD_DIGITS = 12
_SINGULARITY = "the solution ends at a singularity"
_UNIT_BALL = arb(0, 1)
_ROUGH_BITS = 120
_ROUGH_TERMS = 30
_STEPS_COMPARED = 14
_how_far = attrgetter("how_far")

# Takes a direction and a number of steps in it. It may raise, which leaves the solution fit for later use.
Charge = Callable[[int, int], None]


def free_of_charge(direction: int, count: int) -> None:
    """The `Charge` of a caller without a budget."""


class SingularStart(Unsettled):
    """The equation is not smooth at its initial point, so its solution may not be unique."""


class MayGoOn(Unsettled):
    """The solution reaches the zero of a root, as for y' = -sqrt(y). It cannot be followed, but need not end."""


class Solution:
    """The solution of y' = f(t, y) around its initial point, extended on demand in either direction.

    Values are mpmath numbers; within a step the coefficients are kept in mpmath's fixed-point form, where a
    convolution is a plain sum of integer products. A step is accepted once the polynomial satisfies the equation
    at its end. The ball returned carries those defects, each amplified as the linearised equation says. That is an
    estimate, not a bound, so confirm a surprise at a higher precision. `Unsettled` is raised at a singularity, and
    where more than `max_steps` steps are needed, as on a stiff equation. `bytes` is roughly the memory held.
    """

    def __init__(self, tape: Tape, start: Real, values: Sequence[Real], *, digits: int, max_steps: int = 400) -> None:
        self._tape, self._digits, self._max_steps = tape, digits + _GUARD_DIGITS, max_steps
        self._order = int(self._digits * 1.4) + 8
        with balls.working_digits(self._digits + 10):
            self._start = to_mpf(start)
            self._origin, self._origin_error = from_mpf(self._start), balls.ball(start).rad()
            self._initial_balls = list(map(balls.ball, values))
            self._initial, self._initial_errors = list(map(to_mpf, values)), list(map(_radius, values))
            self._constants = [None if item.value is None else to_mpf(item.value) for item in tape.operations]
            inexact = [item.value for item in tape.operations if isinstance(item.value, arb) and 0 not in item.value]
            self._blur = sum(_radius(value) / abs(to_mpf(value)) for value in inexact)
        self._steps: dict[int, list[Step]] = {1: [], -1: []}
        self._failures: dict[int, Unsettled] = {}
        self.bytes = 2_000

    @cached_property
    def step_size(self) -> float:
        """Roughly the products of coefficients in one step, each counted as one of 50 digits."""
        return products(self._tape, self._order) * (1 + (self._digits / 300) ** 2)

    def __call__(self, time: Real) -> list[arb]:
        with balls.working_digits(self._digits + 10):
            return [self.component(time, index) for index in range(self._tape.size)]

    def component(self, time: Real, index: int, charge: Charge = free_of_charge) -> arb:
        """One component of the state, at the precision in force."""
        target = balls.ball(time)
        _, steps = self.steps_to(time, charge)
        if not steps:
            return self._initial_balls[index]
        origin, rate, polynomial, radius, slope = steps[-1].in_balls(index)
        error = radius + slope * (target.rad() + self._origin_error)
        return polynomial((target.mid() - origin) * rate) + error * _UNIT_BALL

    def steps_to(self, time: Real, charge: Charge = free_of_charge) -> tuple[int, list[Step]]:
        """The direction of a time, and the steps up to the one that holds it.

        `charge` is told how many steps that takes, counting those already there, before each new one and at the end.
        """
        middle = balls.ball(time).mid()
        direction = 1 if middle > self._origin else -1
        if middle == self._origin:
            return direction, []
        steps = self._steps[direction]
        if not steps or steps[-1].how_far < middle * direction:
            with balls.working_digits(self._digits + 10):
                self._extend(to_mpf(time), direction, charge)
        count = bisect_left(steps, middle * direction, key=_how_far) + 1
        charge(direction, count)
        return direction, steps[:count]

    def _extend(self, target: Any, direction: int, charge: Charge) -> None:
        steps = self._steps[direction]
        while not steps or (target - steps[-1].end) * direction > 0:
            if failure := self._failures.get(direction) or self._out_of_reach(steps, target):
                # Earlier targets may have led further than this one would have.
                counts = (count for count in range(len(steps)) if self._out_of_reach(steps[:count], target))
                charge(direction, next(counts, len(steps)) + 1)
                raise failure
            charge(direction, len(steps) + 1)
            try:
                steps.append(self._advance(steps, target, direction))
                self.bytes += self._tape.size * self._order * (160 + steps[-1].bits // 4)
            except Unsettled as error:
                self._failures[direction] = error

    def _out_of_reach(self, steps: list[Step], target: Any) -> Unsettled | None:
        """Why to give up early on a hopeless target. A nearer one may still be reached."""
        shrinks = hopeless = False
        if len(steps) > _STEPS_COMPARED:
            length, earlier = (abs(step.end - step.start) for step in (steps[-1], steps[-_STEPS_COMPARED]))
            left = abs(target - steps[-1].end)
            shrinks = length < earlier / 2
            is_steady = length < 1.2 * earlier
            hopeless = (length < earlier / 8 and left > 400 * length) or (
                is_steady and left > 2 * (self._max_steps - len(steps)) * length
            )
        if not hopeless and len(steps) < self._max_steps:
            return None
        if shrinks and self._nears_the_zero_of_a_root(steps):
            return MayGoOn("the solution reaches a singular point, the zero of a root, and may go on")
        return Unsettled(_SINGULARITY if shrinks else "the equation needs too many steps; it may be stiff")

    def _nears_the_zero_of_a_root(self, steps: list[Step]) -> bool:
        earlier, last = steps[-_STEPS_COMPARED].values, steps[-1].values
        roots = (place for place, item in enumerate(self._tape.operations) if item.name == "pow")
        radicands = (self._tape.operations[place].first for place in roots if (self._constants[place] or 0) > 0)
        return any(last[place] < earlier[place] / 4 for place in radicands)

    def _advance(self, steps: list[Step], target: Any, direction: int) -> Step:
        last = steps[-1] if steps else None
        start = last.end if last else self._start
        state, errors = (
            (last.values[1 : self._tape.size + 1], last.errors) if last else (self._initial, self._initial_errors)
        )
        scale = 4 * (last.end - last.start) if last else target - start
        if not last and (not scale or abs(mpmath.mag(scale)) < 10):
            scale = mpmath.mpf(2 * direction)  # so that the steps do not depend on which time was asked for first
        try:
            values = last.values if last else self._values(start, state)
        except Unsettled:
            failure = Unsettled if last else SingularStart
            raise failure("the equation is singular at a point of its solution") from None
        sizes = [mpmath.mag(value) for value in values if value]
        smallest, shortness = min([0, *sizes]), min(0, mpmath.mag(scale))
        if min(smallest, shortness) < -4000 or max([0, *sizes]) > 4000:
            raise Unsettled("the solution leaves the range of the integrator")
        # A row that starts at zero may be as small as the product of two others.
        bits = int(self._digits * 3.33) + 40 - int(smallest * (1 if len(sizes) == len(values) else 2) + 2 * shortness)
        rows = self._coefficients(values, scale, bits)
        # Unlike lists, tuples of numbers are not searched by the collector of garbage.
        state_rows = [tuple(row) for row in rows[1 : self._tape.size + 1]]
        reach = min(self._reach(row) for row in state_rows)
        if not (reach := before_sign_change(self._tape, rows, reach, bits, self._digits)):
            raise Unsettled(_SINGULARITY)
        for _ in range(60):
            if start + reach * scale == start:  # shorter than the precision can tell
                break
            step = Step(start, start + reach * scale, scale, bits, state_rows, errors, [], [])
            if (total := self._errors_after(step, reach, state)) is not None:
                radii = [abs(before) + abs(after) for before, after in zip(errors, total, strict=True)]
                return replace(step, errors=total, radii=radii)
            reach /= 2
        raise Unsettled(_SINGULARITY)

    def _values(self, time: Any, state: list[Any]) -> list[Any]:
        values = [time, *state]
        for place in range(len(values), len(self._tape.operations)):
            name, first, second, _ = self._tape.operations[place]
            x, y = values[first], values[second]
            if name == "constant":
                value = self._constants[place]
            elif name in ("add", "mul"):
                value = x + y if name == "add" else x * y
            elif (name == "div" and not y) or (name in ("log", "pow") and x <= 0) or (name == "exp" and x > 2000):
                raise Unsettled("outside the equation's domain")
            elif name in ("div", "pow"):
                value = x / y if name == "div" else x ** self._constants[place]
            elif name == "call":
                value = to_mpf(self._tape.functions[place](from_mpf(x)))
            else:
                value = abs(x) if name == "abs" else getattr(mpmath, name)(x)
            values.append(value)
        return values

    def _coefficients(self, values: list[Any], scale: Any, bits: int) -> list[Row]:
        starts = [to_fixed(value._mpf_, bits) for value in values]
        exponents = [None if value is None else to_fixed(value._mpf_, bits) for value in self._constants]
        return coefficients(self._tape, starts, exponents, to_fixed(scale._mpf_, bits), self._order, bits)

    def _reach(self, row: Sequence[Any]) -> Any:
        """How far in s the last terms stay negligible beside the largest of the first ones."""
        wanted = self._digits * 3.33
        edge = self._order - 6
        head = list(islice(((k, value.bit_length()) for k, value in enumerate(row[:edge]) if value), 3))
        tail = [(k, size) for k, value in enumerate(row[edge:], edge) if (size := value.bit_length()) > 24]
        if not head or not tail:
            return mpmath.mpf(1)
        exponent = min(max((early - late - wanted) / (k - j) for j, early in head) for k, late in tail)
        # Terms that are tiny but still rising announce a peak ahead, as in exp(-(t - 30)^2).
        last = [size for k, size in tail if k > self._order - 3]
        before = [size for k, size in tail if k <= self._order - 3]
        if last and before:
            exponent = min(exponent, (max(before) - max(last)) / 3)
        return mpmath.mpf(2) ** min(0, exponent)

    def _carried(self, step: Step) -> list[Any]:
        """The errors from before the step at its end: times exp(length * df/dy), with df/dy taken at its middle.

        They keep their signs, or else the error of an oscillation would seem to grow exponentially.
        """
        if not any(step.errors):
            return step.errors
        time = (step.start + step.end) / 2
        middle = [from_mpf(value) for value in (time, *step.state(time, _ROUGH_TERMS))]
        with ctx.workprec(_ROUGH_BITS):
            here, columns = self._rough_slopes(middle), []
            for place, y in enumerate(middle[1:], 1):
                nudge = (y if y != 0 else arb(1)) * 1e-15
                beside = self._rough_slopes([*middle[:place], y + nudge, *middle[place + 1 :]])
                factor = from_mpf(step.end - step.start) / nudge
                columns.append([((new - old) * factor).mid() for new, old in zip(beside, here, strict=True)])
            carried = arb_mat(columns).transpose().exp() * arb_mat([[from_mpf(error)] for error in step.errors])
        return list(map(to_mpf, carried.entries()))

    def _rough_slopes(self, values: list[arb]) -> list[arb]:
        """An estimate of an error needs few digits, so this does without mpmath."""
        values = list(values)
        for name, first, second, constant in self._tape.operations[len(values) :]:
            x, y = values[first], values[second]
            if constant is not None:
                values.append(x**constant if name == "pow" else balls.ball(constant))
            elif name in ("add", "mul", "div"):
                values.append(x + y if name == "add" else x * y if name == "mul" else x / y)
            elif name == "call":
                values.append(self._tape.functions[len(values)](x))
            else:
                values.append(abs(x) if name == "abs" else getattr(x, name)())
        return [values[output] for output in self._tape.outputs]

    def _errors_after(self, step: Step, reach: Any, before: list[Any]) -> list[Any] | None:
        after = step.state(step.end)
        try:
            values = step.values[:] = self._values(step.end, after)
            carried = self._carried(step)
        except Unsettled:
            return None
        s, length = to_fixed(reach._mpf_, step.bits), step.end - step.start
        tolerance = mpmath.mpf(10) ** -self._digits
        errors: list[Any] = []
        for row, output, old, new, error in zip(step.rows, self._tape.outputs, before, after, carried, strict=True):
            slope = mpmath.mpf((horner(derivative(row), s, step.bits), -step.bits)) / step.scale
            size = max(abs(old), abs(new), abs(slope * length))
            defect = abs((slope - values[output]) * length) / self._order
            if defect > 1000 * tolerance * size and defect > mpmath.ldexp(1, 30 - step.bits):
                return None
            # Unequal weights keep the error off any one direction of the system, such as a stable one.
            fresh = (defect + (100 * tolerance + 10 * self._blur) * size) * (1 + len(errors) / mpmath.pi)
            errors.append(error - fresh if error < 0 else error + fresh)
        return errors


def _radius(x: Real) -> Any:
    return to_mpf(balls.ball(x).rad())
