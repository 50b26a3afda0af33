"""The interval that the givens leave for each free symbol."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from derivations.evaluate.givens.free_functions import is_coefficient
from derivations.evaluate.givens.plan import Plan
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Values
from derivations.notation.calculus import isolate, linear_parts
from derivations.notation.domains import domain
from derivations.notation.formulas import MIRRORED, Relation
from derivations.notation.terms import Term, number, symbol
from numeric.balls import ball, fraction, possible_signs
from numeric.errors import NoValue

SIMPLE = [Fraction(text) for text in ("1", "2", "1/2", "3", "3/2", "1/4", "5", "1/10", "4", "3/4", "1/3", "10")]


@dataclass(frozen=True)
class Bound:
    """An end of a symbol's interval. `term` is exact, so a point can sit on pi/2 itself."""

    term: Term
    value: Fraction = field(compare=False)
    closed: bool


Interval = tuple[Bound | None, Bound | None]


class Region:
    """`names` are the symbols to draw, in order. The interval of each may depend on the earlier ones."""

    def __init__(self, plan: Plan, seed: int = 0, scenarios: int = 40) -> None:
        self.plan, self.seed, self.scenarios = plan, seed, scenarios
        # Free functions inside an equation take dozens of draws and a costly integration. So they are drawn as one
        # scenario, which the claims that share the equations also share.
        self.scenario_names = plan.system_symbols if any(map(is_coefficient, plan.system_symbols)) else frozenset()
        moving = {goal.remainder.variable for goal in plan.problem.goals if goal.remainder}
        self.names = [name for name in plan.free if name not in moving]
        conditions = [(item, item.symbols) for item in _conditions(plan) if not item.symbols & moving]
        self._conditions = {
            name: [(item, symbols - {name}) for item, symbols in conditions if name in symbols] for name in self.names
        }
        self._fixed: dict[str, Interval] = {}
        numbers = {node.rational for node in plan.problem.walk() if node.op == "number"}
        self.constants = tuple(sorted(value for value in numbers if value and value not in SIMPLE)[:12])

    def interval(self, name: str, values: Values) -> Interval:
        if name not in self._fixed:
            alone = [condition for condition, others in self._conditions[name] if not others]
            self._fixed[name] = _narrowed((None, None), alone, name, {})
        tied = [condition for condition, others in self._conditions[name] if others and others <= values.keys()]
        return _narrowed(self._fixed[name], tied, name, values)


def _narrowed(interval: Interval, conditions: list[Relation], name: str, values: Values) -> Interval:
    low, high = interval
    for condition in conditions:
        with suppress(NoValue):
            for is_low, bound in _bounds(condition, name, values):
                if is_low and (not low or (bound.value, not bound.closed) > (low.value, not low.closed)):
                    low = bound
                if not is_low and (not high or (bound.value, bound.closed) < (high.value, high.closed)):
                    high = bound
    return low, high


@lru_cache(maxsize=2_000)
def _solved_for(left: Term, right: Term, name: str) -> tuple[Term | None, tuple[Term, Term] | None]:
    return isolate(left, right, name), linear_parts(left - right, symbol(name))


def _conditions(plan: Plan) -> list[Relation]:
    problem = plan.problem
    found = list(plan.conditions)
    found += [
        law.map(lambda side: side.substitute({plan.functions.variable: plan.anchor}))
        for law in problem.laws
        if plan.initial and law not in plan.families.built_in
    ]
    for relation in (*problem.facts, *problem.goals):
        found += domain(relation.difference)
    explicit = []
    for condition in found:
        if condition.op[0] in "<>":
            with suppress(NoValue):
                explicit.append(condition.map(plan.explicit))
    explicit = [condition for condition in dict.fromkeys(explicit) if is_closed_form(condition.difference)]
    # a < b and b < 1 bound a before b is drawn.
    below = [(a, b) for condition in explicit for a, op, b in condition.readings() if op[0] == "<"]
    for _ in range(3):
        below += [(a, d) for a, b in below for c, d in below if b == c and b.op == "symbol" and (a, d) not in below]
    return explicit + [Relation("<", a, b) for a, b in dict.fromkeys(below[len(explicit) :])]


def _bounds(condition: Relation, name: str, values: Values) -> Iterator[tuple[bool, Bound]]:
    edge, parts = _solved_for(condition.left, condition.right, name)
    if edge is None:
        return
    value = evaluate(edge, values)
    if parts:
        slope = evaluate(parts[0], values)
    else:
        # One of possibly several edges: it counts only if the condition has one sign far out on each side.
        def signs(side: int) -> set[int]:
            found: set[int] = set()
            for step in (fmpq(1, 10**6), fmpq(1), fmpq(10)):
                with suppress(NoValue):
                    x = value + side * step * (abs(ball(value).mid()) * 3 + 1)
                    found |= possible_signs(evaluate(condition.difference, values | {name: x}))
            return found

        if len(above := signs(1)) != 1 or signs(-1) != {-sign for sign in above}:
            return
        slope = fmpq(min(above))
    op = condition.op if slope > 0 else MIRRORED[condition.op]
    yield op[0] == ">", Bound(number(fraction(value)) if isinstance(value, fmpq) else edge, fraction(value), "=" in op)
