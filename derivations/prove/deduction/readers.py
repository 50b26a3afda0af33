"""Reading terms as rational functions of generators, and deciding relations between them.

A normal form asks for signs, as sqrt(a^2) does for that of a, and signs come from the normal forms of the facts.
An `Informed` reader unties that by taking the facts one by one, each with the signs that the earlier ones gave.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Protocol

from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import ZERO, Term
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.normal_form import normal
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.algebra.solver import Doubt
from derivations.prove.deduction.binder_bodies import Bodies
from derivations.prove.deduction.known_signs import KnownSigns
from derivations.prove.deduction.rewriting import Position, Rewriter, Substitution
from derivations.prove.hypotheses.hypothesis_sets import Hypotheses
from derivations.prove.hypotheses.regularity import Condition, Level, regularity


class Surroundings(Protocol):
    """What a reader starts from. None of it is worked out with the help of that reader."""

    hypotheses: Hypotheses
    doubts: list[Doubt]

    @property
    def bodies(self) -> Bodies: ...

    def position(self, point: Term) -> Position: ...


class Reader(ABC):
    """A field of its own, in which each solved unknown is replaced by its value. It is that field's `Knowledge`."""

    def __init__(self, surroundings: Surroundings, substitutions: tuple[Substitution, ...]) -> None:
        self.surroundings, self.substitutions = surroundings, substitutions
        self.hypotheses = surroundings.hypotheses
        self.names, self.integers = self.hypotheses.names, self.hypotheses.integers
        self.field = Field(self)
        self.rewriter = Rewriter(self, substitutions)
        self._answers: dict[tuple[Relation, bool], bool] = {}

    @abstractmethod
    def _has_sign(self, op: str, value: Ratio, *, thorough: bool) -> bool:
        """`shows` for a value that is not a rational number."""

    def shows(self, op: str, value: Ratio, *, thorough: bool = False) -> bool:
        if (constant := value.rational) is not None:
            return (constant > 0) - (constant < 0) in SIGNS[op]
        return self._has_sign(op, value, thorough=thorough)

    def normal(self, term: Term) -> Ratio:
        return normal(self.field, term)

    def holds(self, relation: Relation, *, thorough: bool = False) -> bool:
        if relation in self.hypotheses.stated:
            return True
        if (answer := self._answers.get((relation, thorough))) is None:
            try:
                answer = self._decide(relation, thorough)
            except Stuck:
                answer = False
            self._answers[relation, thorough] = answer
        return answer

    def _decide(self, relation: Relation, thorough: bool) -> bool:
        left, right = relation.left, relation.right

        def compares(term: Term, op: str) -> bool:
            return self.holds(Relation(op, term, ZERO), thorough=thorough)

        match relation.op:
            case "in":
                return self.field.is_integer_valued(self.normal(left))
            case "power":
                is_real = compares(left, ">=") or compares(right, "in")
                return compares(left, ">") or (is_real and (compares(right, ">=") or compares(left, "!=")))
            case "continuous":
                return self.rewriter.is_continuous(left)
            case "gamma":
                return compares(left, ">") or (self.normal(left).rational or 0) % 1 != 0
        return relation.op in SIGNS and self.shows(relation.op, self.normal(relation.difference), thorough=thorough)

    def meets(self, conditions: Iterable[Condition]) -> bool:
        return all(
            self.holds(item) if isinstance(item, Relation) else self.surroundings.bodies.meet(item)
            for item in conditions
        )

    def position(self, point: Term) -> Position:
        return self.surroundings.position(point)

    def is_defined(self, term: Term) -> bool:
        return self.meets(regularity(term, frozenset(), Level.CONTINUOUS, self.hypotheses.laws))

    def rewritten(self, atom: Term, argument: Ratio | None) -> Ratio | None:
        return self.rewriter.value_of(atom, argument)

    def is_differentiable(self, node: Term) -> bool:
        return self.surroundings.bodies.of(node) is not None

    def continuous_body(self, integral: Term) -> Term | None:
        return self.surroundings.bodies.of(integral)

    def summand(self, node: Term) -> Term:
        return self.surroundings.bodies.of(node) or node.args[0]


class Informed(Reader):
    """A reader that knows the signs which the `relations` give. It has read them all by the time it is made."""

    def __init__(
        self, surroundings: Surroundings, substitutions: tuple[Substitution, ...], relations: tuple[Relation, ...]
    ) -> None:
        super().__init__(surroundings, substitutions)
        self.relations = relations
        self.signs = KnownSigns(self.field, surroundings.doubts, 2 if self.hypotheses.laws.functions else 1)
        # A second reading lets each relation use the signs that the later ones give.
        for _ in range(2):
            before = self._open_questions()
            for relation in relations:
                with suppress(Stuck):
                    self.signs.learn((relation.op, self.normal(relation.difference)), relation)
                self._answers.clear()
            self.signs.table.learn(self.signs.facts)
            if before == self._open_questions():
                break
            self.field.normal_forms.clear()
            self.field.unknown_signs.clear()

    def _open_questions(self) -> int:
        return len(self.field.unknown_signs) + self.field.replacements + self.rewriter.refusals

    def _has_sign(self, op: str, value: Ratio, *, thorough: bool) -> bool:
        return self.signs.shows(op, value, thorough=thorough)


class Draft(Reader):
    """A reader that reads no fact itself, and puts each question of sign to its `informed` one.

    Most equations are solved without any such question, and then the facts are not read once for each of them.
    """

    def __init__(
        self, surroundings: Surroundings, substitutions: tuple[Substitution, ...], relations: tuple[Relation, ...]
    ) -> None:
        super().__init__(surroundings, substitutions)
        self.relations = relations

    @cached_property
    def informed(self) -> Informed:
        return Informed(self.surroundings, self.substitutions, self.relations)

    def _has_sign(self, op: str, value: Ratio, *, thorough: bool) -> bool:
        return self.informed.holds(Relation(op, self.field.term(value), ZERO), thorough=thorough)
