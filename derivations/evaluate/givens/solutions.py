"""The unknown functions at one point: definitions evaluated, equations integrated, recurrences iterated."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from weakref import proxy

from flint import arb, fmpq

from derivations.evaluate.givens.kept_solutions import number_key
from derivations.evaluate.givens.plan import Plan
from derivations.evaluate.givens.systems import System
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.scope import Care, Known, Scope, Values
from derivations.notation.calculus import NoDerivative, differentiate
from derivations.notation.formulas import SIGNS
from derivations.notation.terms import Term, apply, symbol
from numeric import balls
from numeric.balls import Real
from numeric.errors import NoValue, Unsettled
from numeric.taylor import SingularStart

_MOST_ITERATIONS = 5_000


class Solutions(Scope):
    """`values` holds the symbols. `reached` is every argument at which a function was needed."""

    def __init__(self, plan: Plan, values: Values, digits: int, care: Care) -> None:
        super().__init__(digits, care, plan.integers)
        self.plan, self.values = plan, values
        self.variable = plan.functions.variable
        self.has_recurrences = bool(plan.functions.recurrences)
        self.reached: list[Real] = []
        self.maybe_not_unique = False
        self.known: Known = {}
        self._last: tuple[Real | None, Values, Known] = None, {}, {}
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

    def in_range(self, time: Real, *, closure: bool) -> bool:
        for bound in self.plan.problem.ranges:
            if bound.left.op == "symbol" and bound.left.name == self.variable not in bound.right.symbols:
                difference = time - self.value(bound.right)  # the usual case, quickly
            else:
                difference = self.at(bound.difference, time)
            signs = balls.possible_signs(difference)
            if not (0 in signs or signs & SIGNS[bound.op] if closure else signs <= SIGNS[bound.op]):
                return False
        return True

    def function(self, name: str, order: int, argument: Real) -> Real:
        functions = self.plan.functions
        if len(self.reached) < 2000:
            self.reached.append(argument)
        if name in functions.recurrences and not order:
            return self._iterated(name, argument)
        if name not in self.plan.families.members and not self.in_range(
            argument - functions.shifts.get(name, 0), closure=True
        ):
            # Between its initial point and its range an equation is taken to hold, but no proof may rest on that.
            self.rigorous = False
            if name in functions.definitions or not self._leads_to_range(argument):
                raise Unsettled(f"{name} is needed outside the range of {self.variable}, where the givens say nothing")
        if name in functions.definitions:
            term = functions.definitions[name]
            value = self.at(term, argument)
            if not order:
                return value
            with suppress(NoDerivative):
                for _ in range(order):
                    term = differentiate(term, self.variable)
                    value = self.at(term, argument)
                return value
        elif name in functions.equations:
            if order >= functions.equations[name][0]:
                self._state((name, 0), argument)
                return self.at(functions.derivative(name, order), argument)
            return self._state((name, order), argument)
        raise Unsettled(f"this derivative of {name} cannot be computed")

    def _leads_to_range(self, time: Real) -> bool:
        here = self.values.get(self.variable, time)
        return not (time - self.start) * (time - here) > 0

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
        if not self.in_range(low, closure=True) or not self.in_range(high, closure=True):
            raise Unsettled("an integral leaves the range")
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
        if not self.in_range(index - shift, closure=False):
            raise Unsettled(f"the recurrence is needed at {self.variable} = {index - shift}, outside its range")
        return self.at(value, index - shift)
