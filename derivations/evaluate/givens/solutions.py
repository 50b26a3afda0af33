"""The unknown functions at one point: definitions evaluated, equations integrated, recurrences iterated."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from weakref import proxy

from flint import arb, fmpq

from derivations.evaluate.givens.kept_solutions import number_key
from derivations.evaluate.givens.plan import Plan
from derivations.evaluate.givens.range_places import BeyondRange, Place, covers, place_of
from derivations.evaluate.givens.systems import System
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care, Known, Scope, Values
from derivations.notation.formulas import Relation
from derivations.notation.terms import Term, apply, derivative_of, symbol
from numeric import balls
from numeric.balls import Real
from numeric.errors import Diverges, NoValue, Undefined, Unsettled
from numeric.taylor import SingularStart

_MOST_ITERATIONS = 5_000
_END = "end#"


class Solutions(Scope):
    """`values` holds the symbols. `reached` is every argument at which a function was needed.

    `doubt` says why a value is only one of several that the givens allow. It may then refute, but not support.
    """

    def __init__(self, plan: Plan, values: Values, digits: int, care: Care) -> None:
        super().__init__(digits, care, plan.integers)
        self.plan, self.values = plan, values
        self.variable = plan.functions.variable
        self.has_recurrences = bool(plan.functions.recurrences) or plan.problem.range.is_whole
        self.reached: list[Real] = []
        self.maybe_not_unique = False
        self.doubt = ""
        self.known: Known = {}
        self._last: tuple[Real | None, Values, Known] = None, {}, {}
        # The last time that was found inside the range, and the last whose way from the start was looked at.
        self._inside: Real | None = None
        self._joined: Real | None = None
        self._terms: dict[tuple[str, object], list[Real]] = {}

    def value(self, term: Term) -> Real:
        """At the point itself. Parts are remembered, so the precision must stay the same."""
        return compiled(term)(self, self.values, self.known)

    def at(self, term: Term, time: Real) -> Real:
        if time is self.values.get(self.variable):
            return self.value(term)
        # Several functions are mostly asked for at one time, so what is known there is kept until the next.
        if time is not self._last[0] or len(self._last[1]) != len(self.values) + (self.variable not in self.values):
            self._last = time, self.values | {self.variable: time}, {}
        return compiled(term)(self, *self._last[1:])

    def place(self, time: Real) -> Place:
        place = Place.INSIDE if time is self._inside else place_of(time, self.plan.problem.range, self._gap)
        if place is Place.INSIDE:
            self._inside = time
        return place

    def _gap(self, bound: Relation, time: Real) -> Real:
        if bound.left.op == "symbol" and bound.left.name == self.variable not in bound.right.symbols:
            return time - self.value(bound.right)  # the usual case, quickly
        return self.at(bound.difference, time)

    def beyond(self, name: str) -> str:
        return f"{name} is needed where the givens say nothing of it, as they hold for {self.plan.problem.range}"

    def function(self, name: str, order: int, argument: Real) -> Real:
        functions = self.plan.functions
        if len(self.reached) < 2000:
            self.reached.append(argument)
        if name in functions.recurrences and not order:
            return self._iterated(name, argument)
        if name in functions.definitions:
            return self._defined(name, order, argument)
        if name not in functions.equations:
            raise Unsettled(f"this derivative of {name} cannot be computed")
        if argument is not self._joined:
            self._note_gaps(name, self.start, argument)
            self._joined = argument
        if order >= functions.equations[name][0]:
            self._state((name, 0), argument)
            return self.at(functions.derivative(name, order), argument)
        return self._state((name, order), argument)

    def _note_gaps(self, name: str, start: Real, end: Real) -> None:
        """A solution that is continued beyond its range still satisfies the givens, and so do others."""
        if not self.doubt and not covers(start, end, self.plan.problem.range, self._gap):
            self.doubt = self.beyond(name)

    def _defined(self, name: str, order: int, argument: Real) -> Real:
        functions, extent = self.plan.functions, self.plan.problem.range
        place = self.place(argument - functions.shifts[name] if functions.shifts.get(name) else argument)
        if name in self.plan.families.members:
            if place is Place.OUTSIDE and any(name in law.functions for law in self.plan.problem.laws):
                self.doubt = self.beyond(name)
            place = Place.INSIDE
        elif place is Place.OUTSIDE or (order and (extent.is_whole or self._is_isolated(argument))):
            raise BeyondRange(self.beyond(name))
        self.rigorous &= place is not Place.UNCLEAR
        terms = [functions.definitions[name]]
        for _ in range(order):
            terms.append(derivative_of(terms[-1], self.variable))
        if place is not Place.INSIDE and not self._is_continuous(terms, argument):
            if place is Place.UNCLEAR:
                raise Unsettled("a point lies too near an end of the range")
            return self._limit_at_end(terms[-1], argument, functions.shifts.get(name, 0))
        return self._by_law(name, terms[-1], argument, 0)

    def _is_isolated(self, time: Real) -> bool:
        """Whether the range has no point just beside this one, so that a law gives no slope there."""
        if self.plan.problem.range.has_no_gaps:
            return False
        return all(self.place(time + fmpq(side, 10**30)) is Place.OUTSIDE for side in (1, -1))

    def _is_continuous(self, terms: list[Term], end: Real) -> bool:
        """Whether a formula barely changes on a small ball around a point."""
        with suppress(NoValue):
            near = balls.widen(end, (abs(balls.ball(end)) + 1) * arb(10) ** -30)
            return is_closed_form(terms[0]) and balls.ball(self.at(terms[-1], near)).rad() < 1e-12
        return False

    def _limit_at_end(self, formula: Term, end: Real, shift: int) -> Real:
        """A function is smooth, so at an open end of the range it has the limit of its formula."""
        sides = [side for side in (1, -1) if self.place(end - shift + fmpq(side, 10**30)) is Place.INSIDE]
        if not sides:
            raise Unsettled("the range does not reach its end")
        limit = Term("limit", (formula, symbol(_END)), self.variable, sum(sides))
        try:
            return compiled(limit)(self, self.values | {_END: end})
        except Diverges:
            raise Undefined("a function has no limit at the end of its range") from None

    @cached_property
    def start(self) -> Real:
        return compiled(self.plan.anchor)(self, self.values)

    @cached_property
    def _system(self) -> System:
        return System(self.plan, proxy(self), self.values, self.start)  # a cycle would hold on to its solutions

    def _state(self, component: tuple[str, int], time: Real) -> Real:
        system = self._system
        if time is self.start or time == self.start:
            return system.initial(component)
        self.integrated = True
        try:
            estimate = system.estimate(component, time)
        except SingularStart:
            self._require_rest()
            return system.initial(component)
        # With free functions in the equations, a guaranteed bound takes seconds.
        is_worthwhile = self.care is Care.THOROUGH and self.rigorous and not self.plan.families.members
        bound = system.bound(component, time) if is_worthwhile else None
        if bound is not None and bound.overlaps(estimate) and bound.rad() < abs(bound) * 1e-12:
            return bound
        self.rigorous = False
        return estimate

    def running_integral(self, term: Term, low: Real, high: Real, values: Values) -> Real:
        if any(values[name] is not self.values.get(name) for name in term.args[0].symbols - {term.name}):
            raise Unsettled("the integrand depends on the variable of another integral or sum")
        if not covers(low, high, self.plan.problem.range, self._gap):
            raise Unsettled("an integral leaves the range")
        if self.plan.initial:
            self._note_gaps(min(term.functions), self.start, low)
        self.reached += [low, high][: 2000 - len(self.reached)]
        return self._system.integral(term, low, high)

    def _require_rest(self) -> None:
        """Where the equation is singular at the start, staying put may still be one of its solutions."""
        functions, here = self.plan.functions, symbol(self.variable)
        values = {
            apply(name, here, k): self.plan.initial[apply(name, self.plan.anchor, k)] for name, k in self._system.slopes
        }
        for name, k in self._system.slopes:
            slope = functions.inline(apply(name, here, k + 1))
            slope = slope.transform(lambda node: symbol(values[node]) if node in values else node)
            with suppress(NoValue):
                if self.variable not in slope.symbols and compiled(slope)(self, self.values) == 0:
                    continue
            raise Unsettled("the equation is singular at its initial point")
        self.maybe_not_unique = True

    def _iterated(self, name: str, index: Real) -> Real:
        if isinstance(index, arb) or isinstance(self.start, arb):
            raise Unsettled("a recurrence is iterated at rational arguments only")
        steps = int((index - self.start).floor())
        if not 0 <= steps <= _MOST_ITERATIONS:
            raise Unsettled(f"{name} is needed before its first value, or after too many steps")
        first = index - steps
        terms = self._terms.setdefault((name, number_key(first)), [])
        for k in range(len(terms), steps + 1):
            terms.append(self._next_term(name, first + k, k))
        return terms[steps]

    def _next_term(self, name: str, index: fmpq, steps: int) -> Real:
        first_values = [label for value, label in self.plan.initial.items() if value.name == name]
        if steps < len(first_values):
            # Between whole steps the recurrence fixes nothing, so any values will do there.
            self.rigorous &= index - self.start == steps
            return self.values[first_values[steps]] + (index - self.start - steps)
        shift, value = self.plan.functions.recurrences[name]
        if self.place(index - shift) is not Place.INSIDE:
            raise BeyondRange(self.beyond(name))
        return self._by_law(name, value, index - shift, shift)

    def _by_law(self, name: str, value: Term, time: Real, shift: int) -> Real:
        """At a whole number where solving the law divided by zero, no smoothness fills the gap."""
        try:
            return self.at(value, time)
        except Undefined:
            if self.has_recurrences and any(self.at(factor, time) == 0 for factor in self.plan.functions.divisors):
                raise BeyondRange(f"the givens do not fix {name}({time + shift}), whose factor is 0") from None
            raise
