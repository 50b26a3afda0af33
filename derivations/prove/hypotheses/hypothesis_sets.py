"""Everything that is assumed at one place in a proof, as a value that never changes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from derivations.notation.formulas import Relation
from derivations.notation.terms import Term
from derivations.prove.hypotheses.laws import Laws


@dataclass(frozen=True)
class Hypotheses:
    """The `facts` hold and are defined. The `points` are live: they lie in the interval on which the `laws` hold.

    `names` are the symbols in use, which a new symbol must avoid.
    """

    facts: tuple[Relation, ...] = ()
    laws: Laws = field(default_factory=Laws)
    points: tuple[Term, ...] = ()
    names: frozenset[str] = frozenset()

    def extended(
        self, facts: Iterable[Relation], laws: Laws | None, points: Iterable[Term], names: Iterable[str]
    ) -> Hypotheses:
        """These hypotheses and some more, each of them once. New `laws` take the place of the present ones."""
        facts, points = tuple(facts), tuple(points)
        return Hypotheses(
            tuple(dict.fromkeys((*self.facts, *facts))) if facts else self.facts,
            laws or self.laws,
            tuple(dict.fromkeys((*self.points, *points))),
            self.names.union(names, *(fact.symbols for fact in facts), *(point.symbols for point in points)),
        )

    @cached_property
    def stated(self) -> frozenset[Relation]:
        """The facts as a set."""
        return frozenset(self.facts)

    @cached_property
    def integers(self) -> frozenset[str]:
        return frozenset(fact.left.name for fact in self.facts if fact.op == "in" and fact.left.op == "symbol")
