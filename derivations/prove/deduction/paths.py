"""The stretch between two values of a variable, and what holds all along it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Generic, Protocol, Self, TypeVar

from derivations.notation.calculus import linear_parts
from derivations.notation.domains import domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, infinity_sign, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.hypotheses.laws import Laws
from derivations.prove.hypotheses.regularity import Condition, Level, Throughout, regularity, substituted


class Scope(Protocol):
    """What a path needs of a context."""

    @property
    def laws(self) -> Laws: ...

    def holds(self, relation: Relation) -> bool: ...

    def is_live(self, point: Term) -> bool: ...

    def simplified(self, term: Term) -> Term: ...

    def fresh(self, *terms: Term, stem: str = "s") -> Term: ...

    def assuming(
        self, facts: Iterable[Relation] = (), *, points: Iterable[Term] = (), names: Iterable[str] = ()
    ) -> Self: ...


AnyScope = TypeVar("AnyScope", bound=Scope)
# A stronger way to show a condition, for where `holds` does not.
Decide = Callable[[AnyScope, Relation], object] | None


class Path(Generic[AnyScope]):
    """The variable `name` of `term` goes from `start` to `end`, either of which may be infinite.

    `point` is a new symbol strictly between them. `insides` has a context for it in each direction that the path
    may take, with 1 for upwards and -1 for downwards. What the outer context says of `name` is not used there.
    """

    def __init__(self, context: AnyScope, term: Term, name: str, start: Term, end: Term) -> None:
        self.context: AnyScope = context
        self.name, self.start, self.end = name, start, end
        self.point = context.fresh(term, start, end)
        self.ends = [place for place in (start, end) if not infinity_sign(place)]
        if not all(context.holds(condition) for place in self.ends for condition in domain(place)):
            raise Stuck("an end of the path may be undefined")
        moving = [point for point in context.laws.arguments(term) if name in point.symbols]
        for point in moving:
            is_straight = len(self.ends) == 2 and linear_parts(point, symbol(name))
            if not is_straight or not all(context.is_live(point.substitute({name: end})) for end in self.ends):
                raise Stuck("the laws may not hold all along the path")
        self._moving = moving

    @cached_property
    def insides(self) -> list[tuple[int, AnyScope]]:
        context, start, end, found = self.context, self.start, self.end, []
        for direction, (low, high) in ((1, (start, end)), (-1, (end, start))):
            if infinity_sign(low) > 0 or infinity_sign(high) < 0:
                continue
            if len(self.ends) < 2 or not context.holds(Relation(">=", low, high)):
                bounds = [Relation("<", a, b) for a, b in ((low, self.point), (self.point, high), (low, high))]
                bounds = [bound for bound in bounds if not infinity_sign(bound.left) and not infinity_sign(bound.right)]
                inside = context.assuming(bounds, points=map(self.inner, self._moving), names=[self.point.name])
                found.append((direction, inside))
        return found

    def either_way(self) -> AnyScope:
        """One context for all of `insides`. It knows that the point is live, but not where it lies."""
        return self.context.assuming(points=map(self.inner, self._moving), names=[self.point.name])

    def inner(self, term: Term) -> Term:
        return term.substitute({self.name: self.point})

    def outer(self, term: Term) -> Term:
        return term.substitute({self.point.name: symbol(self.name)})

    def inside_meets(self, conditions: Iterable[Condition], decide: Decide[AnyScope] = None) -> bool:
        conditions = list(conditions)
        return all(meets(inside, conditions, decide) for _, inside in self.insides)

    def ends_meet(self, conditions: Iterable[Condition], decide: Decide[AnyScope] = None) -> bool:
        at_ends = (substituted(condition, {self.point.name: end}) for condition in conditions for end in self.ends)
        return meets(self.context, at_ends, decide)

    def conditions(self, term: Term, level: Level) -> tuple[Condition, ...]:
        """They are stated at `point`, as `inside_meets` and `ends_meet` take them."""
        return regularity(self.inner(term), frozenset({self.point.name}), level, self.context.laws)

    def is_regular(self, term: Term, level: Level = Level.CONTINUOUS, decide: Decide[AnyScope] = None) -> bool:
        """Whether a term in `name` is continuous on the closed path, and has that level inside it."""
        if not term.args:
            return not infinity_sign(term)
        at_ends = self.conditions(term, Level.CONTINUOUS)
        return self.ends_meet(at_ends, decide) and self.inside_meets(self.conditions(term, level), decide)

    def simplified(self, term: Term) -> Term:
        """A term in `name` that equals this one inside the path."""
        forms = {inside.simplified(self.inner(term)) for _, inside in self.insides}
        # After an equation among the givens was solved, a form may mention the outer value of `name`.
        return self.outer(form) if len(forms) == 1 and self.name not in (form := forms.pop()).symbols else term


def meets(context: AnyScope, conditions: Iterable[Condition], decide: Decide[AnyScope] = None) -> bool:
    for condition in conditions:
        if isinstance(condition, Relation):
            if not context.holds(condition) and (not decide or not decide(context, condition)):
                return False
        elif not _throughout(context, condition, decide):
            return False
    return True


def _throughout(context: AnyScope, condition: Throughout, decide: Decide[AnyScope]) -> bool:
    node = condition.node
    body, low, high = node.args
    if node.op != "integral":
        index, inside = counting(context, node)
        return meets(inside, (substituted(inner, {node.name: index}) for inner in condition.conditions), decide)
    try:
        path = Path(context, body, node.name, low, high)
    except Stuck:
        return False
    conditions = [substituted(inner, {node.name: path.point}) for inner in condition.conditions]
    return path.ends_meet(conditions, decide) and path.inside_meets(conditions, decide)


def counting(context: AnyScope, node: Term) -> tuple[Term, AnyScope]:
    """A new symbol for any one index of a sum or a product, and its context."""
    body, low, high = node.args
    index = context.fresh(node, stem="k")
    facts = [Relation(op, index, end) for op, end in ((">=", low), ("<=", high)) if not infinity_sign(end)]
    points = [
        point.substitute({node.name: index})
        for point in context.laws.arguments(body)
        if linear_parts(point, symbol(node.name))
        and all(context.is_live(point.substitute({node.name: end})) for end in (low, high))
    ]
    for used in context.laws.doubtful_sums:
        if context.holds(Relation("<=", used.args[1], low)) and context.holds(Relation("<=", high, used.args[2])):
            points += context.laws.arguments(used.args[0].substitute({used.name: index}), has_terms=lambda _: False)
    return index, context.assuming([Relation("in", index, ZERO), *facts], points=points, names=[index.name])
