"""What a claim means: its givens as hypotheses, and its statement as goals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from derivations.claims.meaning.abbreviations import inline_abbreviations
from derivations.claims.meaning.dependence import refuse_hidden_dependence
from derivations.claims.meaning.hypotheses import (
    Hypothesis,
    Kind,
    Range,
    as_formula,
    hypotheses_of,
    is_law,
    placed,
    says_nothing,
    whole,
)
from derivations.claims.meaning.relations import relations_of
from derivations.claims.reading.written import Written
from derivations.claims.running_variable import applications, running_variable
from derivations.errors import InputError
from derivations.notation.calculus import elementary
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import ZERO, Term, apply, fresh_name, symbol


@dataclass(frozen=True)
class Problem:
    """The `stated` relations are claimed wherever all `hypotheses` hold. The laws among those run along `variable`.

    Everything else is a view of these. `reading` tells the user how the givens were sorted.
    """

    stated: tuple[Relation, ...]
    hypotheses: tuple[Hypothesis, ...] = ()
    variable: str | None = None
    reading: tuple[str, ...] = ()
    # As they were written, so that a proof can say which names it has written out.
    statement: Formula | None = field(default=None, compare=False)
    definitions: tuple[Formula, ...] = field(default=(), compare=False)

    def of_kind(self, kind: Kind) -> tuple[Relation, ...]:
        return tuple(item.relation for item in self.hypotheses if item.kind is kind)

    @cached_property
    def goals(self) -> tuple[Relation, ...]:
        """The stated relations in elementary terms (see `notation.calculus`)."""
        return tuple(goal.map(elementary) for goal in self.stated)

    @cached_property
    def facts(self) -> tuple[Relation, ...]:
        return self.of_kind(Kind.FACT)

    @cached_property
    def laws(self) -> tuple[Relation, ...]:
        return self.of_kind(Kind.LAW)

    @cached_property
    def ranges(self) -> tuple[Relation, ...]:
        return self.of_kind(Kind.RANGE)

    @cached_property
    def convergence(self) -> tuple[Relation, ...]:
        return self.of_kind(Kind.CONVERGENCE)

    @cached_property
    def integers(self) -> frozenset[str]:
        return frozenset(relation.left.name for relation in self.of_kind(Kind.WHOLE))

    @cached_property
    def range(self) -> Range:
        """Without laws its variable is a name that no formula can contain."""
        return Range(self.variable or "?", self.ranges, self.variable in self.integers)

    @property
    def givens(self) -> tuple[Relation, ...]:
        return self.facts + self.ranges + self.laws + self.convergence

    def walk(self) -> Iterator[Term]:
        return (node for relation in self.givens + self.goals for node in relation.walk())

    @property
    def symbols(self) -> list[str]:
        """The free symbols, in the order of their first appearance."""
        relations = self.givens + self.goals
        names = [
            node.name for item in relations for node in item.walk() if node.op == "symbol" and node.name in item.symbols
        ]
        names += [goal.remainder.variable for goal in self.goals if goal.remainder]
        names += [name for goal in self.goals if goal.remainder for name in sorted(goal.remainder.centre.symbols)]
        return list(dict.fromkeys(names))

    def assuming(self, *relations: Relation) -> Problem:
        """A special case of the problem. The new hypotheses come first, and leave the range as it is."""
        added = (
            Hypothesis(Kind.LAW if is_law(item, self.variable) else Kind.FACT, item, item, as_formula(item))
            for item in relations
        )
        return replace(self, hypotheses=(*added, *self.hypotheses))

    def without(self, relation: Relation) -> Problem:
        return replace(self, hypotheses=tuple(item for item in self.hypotheses if item.relation != relation))

    def map(self, change: Callable[[Term], Term]) -> Problem:
        stated = tuple(goal.map(change) for goal in self.stated)
        return replace(self, stated=stated, hypotheses=tuple(item.map(change) for item in self.hypotheses))


def pose(written: Written) -> Problem:
    """Raises `InputError` where the claim has no single meaning."""
    statement = written.statement.map(written.expand)
    hypotheses = [item for given in written.givens for item in _hypotheses(written, given) if not says_nothing(item)]
    as_given = Problem(tuple(relations_of(statement, written.unit)), tuple(hypotheses))
    hypotheses, stated, notes = inline_abbreviations(hypotheses, list(as_given.stated), written.variable)
    unplaced = Problem(tuple(stated), tuple(hypotheses))
    variable = written.variable or running_variable(unplaced.facts, unplaced.goals)
    problem = Problem(tuple(stated), tuple(placed(hypotheses, variable)), variable)
    problem = _with_signs(problem, written.signs)
    if statement.is_extremum:
        stated[:0] = _place_of_extremum(statement, problem)
    sided = (goal.map(lambda side: side.transform(lambda node: _sided(node, problem))) for goal in stated)
    problem = replace(problem, stated=tuple(sided), variable=problem.variable if problem.laws else None)
    refuse_hidden_dependence(written, as_given.facts, unplaced.facts, problem.goals, variable)
    if problem.laws:
        notes.append(f"for {problem.range}: {'; '.join(map(plain_relation, problem.laws))}")
    if pointwise := [plain_relation(fact) for fact in problem.facts if fact.functions]:
        notes.append(f"at that point only: {'; '.join(pointwise)}")
    return replace(problem, reading=tuple(notes), statement=written.statement, definitions=written.definitions)


def _with_signs(problem: Problem, signs: tuple[tuple[str, str], ...]) -> Problem:
    """A sign at every argument is a law. Where the laws have a range, it is also stated at each place of use."""
    if not signs:
        return problem
    variable = problem.variable if problem.laws else None
    variable = variable or fresh_name("t", {node.name for node in problem.walk()} | problem.integers)
    problem = replace(problem, variable=variable)
    limited = problem.givens + problem.goals if problem.ranges or problem.range.is_whole else ()
    used = [node for item in limited for node in applications(item.difference)]
    places = [(name, op, symbol(variable)) for name, op in signs]
    places += [(name, op, node.args[0]) for name, op in signs for node in used if node.name == name]
    return problem.assuming(*dict.fromkeys(Relation(op, apply(name, place), ZERO) for name, op, place in places))


def _hypotheses(written: Written, given: Formula) -> Iterator[Hypothesis]:
    if given.is_extremum or any(side.has("order") for side in given.sides):
        raise InputError("a given cannot hold O(…) or state an extremum")
    for link in relations_of(given.map(written.expand), None):
        yield from hypotheses_of(link, given)


def _place_of_extremum(statement: Formula, problem: Problem) -> list[Relation]:
    """The place must itself satisfy the givens on its variable. In y(0) = c it is y that follows c, so that is none."""
    name, place = statement.sides[1].name, statement.sides[2]
    if name in place.symbols:
        raise InputError(f"the place of the extremum holds {name} itself; use another letter for it")
    own = [given for given in (*problem.facts, *problem.ranges, *problem.convergence) if name in given.symbols]
    ties = [law for law in problem.laws if name != problem.variable and name in law.symbols and law.op != "="]
    for equation in (given for given in own if given.op == "="):
        if not equation.functions or any(name in node.symbols for node in applications(equation.difference)):
            ties.append(equation)
    if ties:
        raise InputError(f"the given {plain_relation(ties[0])} ties {name}, so it cannot vary for the extremum")
    conditions = [given for given in own if given.op != "="] + [whole(name)] * (name in problem.integers)
    return [given.map(lambda side: side.substitute({name: place})) for given in conditions]


def _sided(node: Term, problem: Problem) -> Term:
    """A limit is taken within the givens: with x > 0, x tends to 0 from above."""
    if node.op != "limit" or node.order or any(node.name in goal.symbols for goal in problem.goals):
        return node
    for left, op, right in (reading for given in problem.givens for reading in given.readings()):
        if left == symbol(node.name) and right == elementary(node.args[1]) and op[0] in "<>":
            return replace(node, order=1 if op[0] == ">" else -1)
    return node
