"""Replacing a symbol or a function value by what the equations of a context say it is."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import Protocol

from derivations import size_limits
from derivations.notation.calculus import NoDerivative, differentiate
from derivations.notation.domains import domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, apply, number
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.deduction.plain_forms import collected
from derivations.prove.hypotheses.hypothesis_sets import Hypotheses
from derivations.prove.hypotheses.laws import HERE, Rule, at
from derivations.prove.hypotheses.regularity import Condition, Level, regularity_at

_MOST_STEPS = 60


class Position(IntEnum):
    """Where a point lies in the range of the laws. EDGE means in it or at an open end."""

    UNKNOWN = 0
    EDGE = 1
    INSIDE = 2


@dataclass(frozen=True, eq=False)
class Substitution:
    """The equation `source`, solved for a symbol or a function value by dividing by `divisor`."""

    unknown: Term
    value: Term
    source: Relation
    divisor: Term


class Rewriting(Protocol):
    """What a rewriter needs of the reader that it works for."""

    hypotheses: Hypotheses
    field: Field

    def normal(self, term: Term) -> Ratio: ...

    def holds(self, relation: Relation) -> bool: ...

    def meets(self, conditions: Iterable[Condition]) -> bool: ...

    def position(self, point: Term) -> Position: ...


class Rewriter:
    """`made` lists the replacements so far, each with its source. `refusals` counts the rules held back."""

    def __init__(self, reader: Rewriting, substitutions: tuple[Substitution, ...]) -> None:
        self.reader, self.substitutions = reader, substitutions
        self.laws, self.points = reader.hypotheses.laws, reader.hypotheses.points
        self.made: dict[Term, tuple[Term, Rule | Substitution]] = {}
        self.refusals = 0
        # The replacements under way, so that none is made inside its own value.
        self._active: set[object] = set()

    def live_point(self, term: Term) -> Term | None:
        """The one of the live points that a term equals."""
        if term in self.points:
            return term
        return next((point for point in self.points if not self.reader.normal(term - point)), None)

    def is_continuous(self, value: Term) -> bool:
        """Whether a function of the laws is continuous at this argument. At an open end it might have a pole."""
        (point,) = value.args
        laws, position = self.laws, self.reader.position(point)
        if laws.ranges and not laws.rule(value.name) and any(map(_is_shifted, laws.bounds_reaching(value.name))):
            return False  # f(t + 1) > 1/t carries an open end into the range
        if position is not Position.EDGE:
            return position is Position.INSIDE
        # A written value vouches for the derivatives below it. y(0) = 0 does not keep y' from a pole.
        written = (other for other in laws.written if other.name == value.name and other.order >= value.order)
        if any(not self.reader.normal(other.args[0] - point) for other in written):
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
            rule, start = self.laws.rule(value.name), at(value, end)
            if not rule or value.order >= rule.order or op[0] not in "<>" or not self.is_continuous(start):
                return False
            return self.reader.holds(Relation(op[0], start, at(bound, end)))
        return False

    def differentiated_instances(self) -> list[Relation]:
        """The derivatives of each unsolved equation, at each live point where the equation is smooth."""
        laws, found = self.laws, []
        # An integral would need a path to examine it, whose context would come back here.
        equations = [law.difference for law in laws.others if law.op == "=" and not law.has("integral", "sum")]
        for equation, point in product(equations, self.points if laws.is_interval else ()):
            with suppress(NoDerivative, Stuck):
                if self.reader.position(point) is Position.INSIDE and self._is_regular(equation, point, Level.SMOOTH):
                    slopes = (_derivative(equation, times) for times in range(1, laws.derivatives + 1))
                    found += [Relation("=", at(slope, point), ZERO) for slope in slopes]
        return found

    def value_of(self, atom: Term, argument: Ratio | None) -> Ratio | None:
        rule = self.laws.rule(atom.name) if argument is not None else None
        if rule and argument is not None and atom.order >= rule.order:
            point = self.reader.field.term(argument)
            if (value := self._guarded((atom.name, atom.order, point), rule, point, atom.order)) is not None:
                return value
        for entry in self.substitutions:
            unknown = entry.unknown
            if (unknown.op, unknown.name, unknown.order) != (atom.op, atom.name, atom.order) or entry in self._active:
                continue
            self._active.add(entry)
            try:
                if argument is None or not self.reader.field.reduce(self.reader.normal(unknown.args[0]) - argument):
                    self.made[unknown] = entry.value, entry
                    return self.reader.normal(entry.value)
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
            if value is None:
                return None
            self.made[apply(rule.name, point, order)] = value, rule
            return self.reader.normal(value)
        except NoDerivative:
            return None
        finally:
            self._active.remove(key)

    def _by_equation(self, rule: Rule, point: Term, order: int) -> Term | None:
        live = self.live_point(point)
        if live is None or (position := self.reader.position(live)) is Position.UNKNOWN:
            return None
        if order > rule.order and not self.laws.is_interval:
            return None
        is_as_given = order == rule.order > 0 and position is Position.INSIDE
        level = Level.SMOOTH if order > rule.order else Level.CONTINUOUS if position is Position.EDGE else None
        if is_as_given or self._is_regular(rule.value, live, level):
            return at(_derivative(rule.value, order - rule.order), live)
        self.refusals += 1
        return None

    def _by_recurrence(self, rule: Rule, point: Term, order: int) -> Term | None:
        """Only towards a live point below, so that the rewriting ends."""
        gaps = (self.reader.normal(point - other).whole for other in self.points)
        if order or not any(gap is not None and rule.span <= gap <= _MOST_STEPS for gap in gaps):
            return None
        base = self.reader.field.term(self.reader.normal(point - number(rule.shift)))
        return at(rule.value, base) if self.reader.position(base) is Position.INSIDE else None

    def _is_regular(self, value: Term, point: Term, level: Level | None) -> bool:
        """With no level, whether it is defined."""
        if level is None:
            return all(map(self.reader.holds, domain(at(value, point))))
        return self.reader.meets(regularity_at(value, HERE.name, point, level, self.laws))


def _is_shifted(law: Relation) -> bool:
    return any(node.op == "apply" and HERE.name in node.symbols and node.args != (HERE,) for node in law.walk())


@lru_cache(maxsize=512)
def _derivative(value: Term, times: int) -> Term:
    """Collecting terms after each step keeps a high derivative from swelling."""
    if not times:
        return value
    slope = differentiate(_derivative(value, times - 1), HERE.name)
    return slope if times == 1 or slope.has("integral", "sum") else collected(slope)
