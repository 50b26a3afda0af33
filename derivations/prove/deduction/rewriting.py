"""Replacing a symbol or a function value by what the equations of a context say it is."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import TYPE_CHECKING

from derivations import size_limits
from derivations.notation.calculus import NoDerivative, differentiate
from derivations.notation.domains import domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, number
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.deduction.paths import meets
from derivations.prove.hypotheses.laws import HERE, Rule, at
from derivations.prove.hypotheses.regularity import Level, regularity_at

if TYPE_CHECKING:
    from derivations.prove.deduction.context import Context

_MOST_STEPS = 60


class Position(IntEnum):
    """Where a point lies in the range of the laws. EDGE means in it or at an open end."""

    UNKNOWN = 0
    EDGE = 1
    INSIDE = 2


class Rewriter:
    """`values` pairs a symbol or a function value with its replacement. `refusals` counts the rules held back."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.values: list[tuple[Term, Term]] = []
        self.refusals = 0
        self._inside: set[Term] = set()
        self._active: set[object] = set()

    def inherit(self, parent: Rewriter) -> None:
        self.values = list(parent.values)
        if parent.context.laws.ranges == self.context.laws.ranges:
            self._inside = set(parent._inside)

    def position(self, point: Term) -> Position:
        laws = self.context.laws
        if point in self._inside or not (laws.ranges or laws.is_discrete):
            return Position.INSIDE
        plain = self.context.without_laws
        bounds = laws.range_at(point)
        if all(map(plain.holds, bounds)):
            self._inside.add(point)
            return Position.INSIDE
        weak = (Relation(f"{bound.op[0]}=", bound.left, bound.right) for bound in bounds if bound.op != "!=")
        return Position.EDGE if laws.is_interval and all(map(plain.holds, weak)) else Position.UNKNOWN

    def is_continuous(self, value: Term) -> bool:
        """Whether a function of the laws is continuous at this argument. At an open end it might have a pole."""
        context, (point,) = self.context, value.args
        laws, position = context.laws, self.position(point)
        if laws.ranges and not laws.rule(value.name) and any(map(_is_shifted, laws.bounds_reaching(value.name))):
            return False  # f(t + 1) > 1/t carries an open end into the range
        if position is not Position.EDGE:
            return position is Position.INSIDE
        # A written value vouches for the derivatives below it. y(0) = 0 does not keep y' from a pole.
        written = (other for other in laws.written if other.name == value.name and other.order >= value.order)
        if any(not context.normal(other.args[0] - point) for other in written):
            return True
        if rule := laws.rule(value.name):
            return value.order >= rule.order and self._is_regular(rule.value, point, Level.CONTINUOUS)
        unsolved = [law for law in laws.unsolved if value.name in law.functions]
        return all(self._forces_no_pole(law, value.name, point) for law in unsolved + laws.bounds_reaching(value.name))

    def _forces_no_pole(self, law: Relation, name: str, end: Term) -> bool:
        """A plain bound such as m(t) > 0 forces none, nor does one on a solution that starts strictly within it."""
        for value, op, bound in law.readings():
            if value.op != "apply" or value.args != (HERE,) or bound.functions:
                continue
            if not self._is_regular(bound, end, Level.CONTINUOUS):
                return False
            if value.name == name:
                return True
            rule, start = self.context.laws.rule(value.name), at(value, end)
            if not rule or value.order >= rule.order or op[0] not in "<>" or not self.is_continuous(start):
                return False
            return self.context.holds(Relation(op[0], start, at(bound, end)))
        return False

    def instances(self) -> Iterator[Relation]:
        """The laws that are not rules, at each live point."""
        laws = self.context.laws
        for point in self.context.points if laws.others else ():
            if self.position(point) is Position.INSIDE:
                yield from (Relation(law.op, at(law.left, point), at(law.right, point)) for law in laws.others)

    def differentiated_instances(self) -> list[Relation]:
        """The derivatives of each unsolved equation, at each live point where the equation is smooth."""
        laws, found = self.context.laws, []
        # An integral would need a path to examine it, whose context would come back here.
        equations = [law.difference for law in laws.others if law.op == "=" and not law.has("integral", "sum")]
        for equation, point in product(equations, self.context.points if laws.is_interval else ()):
            with suppress(NoDerivative, Stuck):
                if self.position(point) is Position.INSIDE and self._is_regular(equation, point, Level.SMOOTH):
                    slopes = (_derivative(equation, times) for times in range(1, laws.derivatives + 1))
                    found += [Relation("=", at(slope, point), ZERO) for slope in slopes]
        return found

    def value_of(self, atom: Term, argument: Ratio | None) -> Ratio | None:
        context = self.context
        rule = context.laws.rule(atom.name) if argument is not None else None
        if rule and argument is not None and atom.order >= rule.order:
            point = context.field.term(argument)
            if (value := self._guarded((atom.name, atom.order, point), rule, point, atom.order)) is not None:
                return value
        for entry in self.values:
            unknown, replacement = entry
            if (unknown.op, unknown.name, unknown.order) != (atom.op, atom.name, atom.order) or entry in self._active:
                continue
            self._active.add(entry)
            try:
                if argument is None or not context.field.reduce(context.normal(unknown.args[0]) - argument):
                    return context.normal(replacement)
            finally:
                self._active.remove(entry)
        return None

    def _guarded(self, key: object, rule: Rule, point: Term, order: int) -> Ratio | None:
        if order > 2 * size_limits.DERIVATIVE_ORDER or len(self._active) > 2 * _MOST_STEPS:
            raise Stuck("the laws define functions through each other")
        if key in self._active:
            return None
        self._active.add(key)
        try:
            value = self._by_recurrence(rule, point, order) if rule.span else self._by_equation(rule, point, order)
            return None if value is None else self.context.normal(value)
        except NoDerivative:
            return None
        finally:
            self._active.remove(key)

    def _by_equation(self, rule: Rule, point: Term, order: int) -> Term | None:
        context = self.context
        live = context.live_point(point)
        if live is None or (position := self.position(live)) is Position.UNKNOWN:
            return None
        if order > rule.order and not context.laws.is_interval:
            return None
        is_as_given = order == rule.order > 0 and position is Position.INSIDE
        level = Level.SMOOTH if order > rule.order else Level.CONTINUOUS if position is Position.EDGE else None
        if is_as_given or self._is_regular(rule.value, live, level):
            return at(_derivative(rule.value, order - rule.order), live)
        self.refusals += 1
        return None

    def _by_recurrence(self, rule: Rule, point: Term, order: int) -> Term | None:
        """Only towards a live point below, so that the rewriting ends."""
        context = self.context
        gaps = (context.normal(point - other).whole for other in context.points)
        if order or not any(gap is not None and rule.span <= gap <= _MOST_STEPS for gap in gaps):
            return None
        base = context.simplified(point - number(rule.shift))
        return at(rule.value, base) if self.position(base) is Position.INSIDE else None

    def _is_regular(self, value: Term, point: Term, level: Level | None) -> bool:
        """With no level, whether it is defined."""
        if level is None:
            return all(map(self.context.holds, domain(at(value, point))))
        return meets(self.context, regularity_at(value, HERE.name, point, level, self.context.laws))


def _is_shifted(law: Relation) -> bool:
    return any(node.op == "apply" and HERE.name in node.symbols and node.args != (HERE,) for node in law.walk())


@lru_cache(maxsize=512)
def _derivative(value: Term, times: int) -> Term:
    """Collecting terms after each step keeps a high derivative from swelling."""
    from derivations.prove.deduction.context import Context  # which imports this module

    if not times:
        return value
    slope = differentiate(_derivative(value, times - 1), HERE.name)
    return slope if times == 1 or slope.has("integral", "sum") else Context([]).simplified(slope)
