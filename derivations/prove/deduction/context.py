"""A set of hypotheses, and the quick questions that can be put to it.

The hypotheses never change. What follows from them is built when it is first needed, once, and in this order:

1. where a point lies in the range of the laws, and what holds inside an integral. Other contexts, which know less,
   answer these.
2. the equations, each solved for one unknown (`equations.py`).
3. the field, and the signs that the facts give in it (`readers.py`).
4. the answers.

No stage asks a later one. A context that grew from another may ask that one, whose findings hold for it too.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from derivations.notation.formulas import Relation
from derivations.notation.terms import Term, fresh_name, symbol
from derivations.prove import effort
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.ratios import Fact, Ratio
from derivations.prove.algebra.sign_table import SignTable
from derivations.prove.algebra.solver import Doubt, Model
from derivations.prove.deduction import trail
from derivations.prove.deduction.binder_bodies import Bodies
from derivations.prove.deduction.equations import solved
from derivations.prove.deduction.paths import meets
from derivations.prove.deduction.readers import Draft, Informed
from derivations.prove.deduction.rewriting import Position, Substitution
from derivations.prove.hypotheses.hypothesis_sets import Hypotheses
from derivations.prove.hypotheses.laws import Laws
from derivations.prove.hypotheses.regularity import Level, regularity

_MOST_HINTS = 12
_NOTHING = Hypotheses()


class Context:
    """The arguments are those of `Hypotheses`, and are added to the hypotheses of a `parent`.

    `depth` is how deeply nested an integral or a sum it looks into. `doubts` are the thorough questions that Z3 left
    open here.
    """

    def __init__(
        self,
        facts: Iterable[Relation],
        laws: Laws | None = None,
        points: Iterable[Term] = (),
        names: Iterable[str] = (),
        *,
        parent: Context | None = None,
        depth: float = math.inf,
    ) -> None:
        self.hypotheses: Hypotheses = (parent.hypotheses if parent else _NOTHING).extended(facts, laws, points, names)
        # What counts as regular depends on the rules, so nothing is taken over from a parent that has other ones.
        is_alike = parent and (not laws or replace(laws, others=parent.laws.others) == parent.laws)
        self._parent, self._depth = parent if is_alike else None, depth
        self.doubts: list[Doubt] = []
        self._children: dict[object, Context] = {}
        self._examiners: dict[float, Context] = {}
        self._positions: trail.Findings[Term, Position] = trail.Findings()

    @property
    def facts(self) -> tuple[Relation, ...]:
        return self.hypotheses.facts

    @property
    def laws(self) -> Laws:
        return self.hypotheses.laws

    @property
    def points(self) -> tuple[Term, ...]:
        return self.hypotheses.points

    @property
    def names(self) -> frozenset[str]:
        return self.hypotheses.names

    @property
    def integers(self) -> frozenset[str]:
        return self.hypotheses.integers

    @property
    def origin(self) -> Hypotheses:
        """The hypotheses that this context grew from."""
        return self._parent.origin if self._parent else self.hypotheses

    def fresh(self, *terms: Term, stem: str = "s") -> Term:
        taken = self.names | {node.name for term in terms for node in term.walk()}
        return symbol(fresh_name(stem, taken) if stem in taken else stem)

    def assuming(
        self,
        facts: Iterable[Relation] = (),
        *,
        points: Iterable[Term] = (),
        names: Iterable[str] = (),
        laws: Laws | None = None,
    ) -> Context:
        """A context with more hypotheses. New `laws` must imply the present ones."""
        key = tuple(facts), laws, tuple(points), frozenset(names)
        is_known = self.hypotheses.stated.issuperset(key[0]) and all(point in self.points for point in key[2])
        if is_known and key[3] <= self.names and not laws:
            return self
        if key not in self._children:
            effort.spend(2 if self.laws.functions else 1)
            self._children[key] = Context(*key, parent=self, depth=self._depth)
        return self._children[key]

    @cached_property
    def without_laws(self) -> Context:
        """A context of the facts that mention no unknown function."""
        facts = [fact for fact in self.facts if not fact.functions]
        if not self._parent:
            return Context(facts, names=self.names, depth=self._depth)
        wider = self._parent.without_laws
        return wider.assuming([fact for fact in facts if fact not in wider.hypotheses.stated])

    def position(self, point: Term) -> Position:
        if not (self.laws.ranges or self.laws.is_discrete):
            return Position.INSIDE
        return self._positions.of(point, self._located)

    def _located(self, point: Term) -> Position:
        if self._parent and point in self._parent.points and self._parent.position(point) is Position.INSIDE:
            return Position.INSIDE
        plain, bounds = self.without_laws, self.laws.range_at(point)
        if all(map(plain.holds, bounds)):
            return Position.INSIDE
        weak = (Relation(f"{bound.op[0]}=", bound.left, bound.right) for bound in bounds if bound.op != "!=")
        return Position.EDGE if self.laws.is_interval and all(map(plain.holds, weak)) else Position.UNKNOWN

    @cached_property
    def bodies(self) -> Bodies:
        return Bodies(self.hypotheses, self._depth, self._examiner, self._parent.bodies if self._parent else None)

    def _examiner(self, depth: float) -> Context:
        if depth not in self._examiners:
            parent = self._parent._examiner(depth) if self._parent else None
            self._examiners[depth] = Context(self.facts, self.laws, self.points, self.names, parent=parent, depth=depth)
        return self._examiners[depth]

    @cached_property
    def _solved(self) -> Draft:
        with trail.kept():  # reading the facts is no use of them
            return solved(self, self._parent.substitutions if self._parent else ())

    @property
    def substitutions(self) -> tuple[Substitution, ...]:
        return self._solved.substitutions

    @cached_property
    def reader(self) -> Informed:
        with trail.kept():
            return self._solved.informed

    @property
    def field(self) -> Field:
        return self.reader.field

    @property
    def known(self) -> list[Fact]:
        """The facts and the laws at the live points, in the field."""
        return self.reader.signs.facts

    @property
    def signs(self) -> SignTable:
        return self.reader.signs.table

    def normal(self, term: Term) -> Ratio:
        trail.note(trail.Question(self, term))
        return self.reader.normal(term)

    def simplified(self, term: Term) -> Term:
        return self.field.term(self.normal(term))

    def holds(self, relation: Relation, *, thorough: bool = False) -> bool:
        """Whether the relation certainly holds wherever its sides are defined."""
        if answer := relation in self.hypotheses.stated or self.reader.holds(relation, thorough=thorough):
            trail.note(trail.Question(self, relation, thorough))
        return answer

    def shows(self, op: str, value: Ratio, *, thorough: bool = False) -> bool:
        """Whether `value op 0` certainly holds."""
        if answer := self.reader.shows(op, value, thorough=thorough):
            trail.note(trail.Question(self, (op, value), thorough))
        return answer

    def cite(self, *hypotheses: Relation) -> None:
        """Note the facts or laws that a method has read for itself, so that its proof names them."""
        trail.note(*(trail.Question(self, relation) for relation in hypotheses))

    @property
    def is_contradictory(self) -> bool:
        if self._clashes:
            trail.note(trail.Question(self, None))
        return self._clashes

    @cached_property
    def _clashes(self) -> bool:
        return self.reader.signs.clash()

    def is_live(self, point: Term) -> bool:
        return self.laws.hold_everywhere or point in self.points or self.reader.rewriter.live_point(point) is not None

    def is_defined(self, term: Term) -> bool:
        return meets(self, regularity(term, frozenset(), Level.CONTINUOUS, self.laws))

    def is_differentiable(self, node: Term) -> bool:
        """Whether a written derivative may be taken under its integral signs."""
        return self.bodies.of(node) is not None

    @property
    def hints(self) -> list[Model]:
        """The first points at which Z3 could not rule out a failure, here or in a context grown from this one."""
        doubts = islice(self._all_doubts(), 2 * _MOST_HINTS)
        return list(islice(filter(None, map(Doubt.model, doubts)), _MOST_HINTS))

    def _all_doubts(self) -> Iterator[Doubt]:
        yield from self.doubts
        for child in self._children.values():
            yield from child._all_doubts()
