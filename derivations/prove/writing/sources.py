"""From the relations that the prover works with, back to the givens and definitions as the user wrote them."""

from collections.abc import Collection, Iterator

from derivations.claims.closure import closure
from derivations.claims.meaning.hypotheses import Hypothesis, Kind
from derivations.claims.meaning.problem import Problem
from derivations.notation.domains import relation_domain
from derivations.notation.formulas import Formula, Relation
from derivations.notation.terms import symbol
from derivations.prove.hypotheses.definitions import unfolded
from derivations.prove.hypotheses.laws import HERE, Laws, at


class Sources:
    """`free` are the conditions under which the statement is defined. They need no given."""

    def __init__(self, problem: Problem, laws: Laws, free: Collection[Relation]) -> None:
        self._problem, self._laws = problem, laws
        self._givens: dict[Relation, Formula] = {}
        # What is written out wherever its name stands, before any method starts.
        self._meanings = {formula.sides[0].name: formula for formula in problem.definitions}
        forms = [(relation, item.given) for item in problem.hypotheses for relation in self._forms(item)]
        for relation, given in forms:
            self._givens.setdefault(relation, given)
        for relation, given in forms:
            for condition in (condition for condition in relation_domain(relation) if condition not in free):
                self._givens.setdefault(condition, given)

    def _forms(self, item: Hypothesis) -> Iterator[Relation]:
        relation, variable = item.relation, self._problem.variable
        if relation.op == "=" and relation.left == relation.right and item.given.sides[0].op == "symbol":
            self._meanings[item.given.sides[0].name] = item.given
        if variable and item.kind in (Kind.LAW, Kind.RANGE):
            relation = relation.map(lambda side: side.substitute({variable: HERE}))
        for definition in self._laws.definitions:
            if relation == definition:
                self._meanings[definition.left.name] = item.given
                break
            relation = unfolded(relation, definition)
        yield relation
        if variable and HERE.name in relation.symbols:
            yield relation.map(lambda side: at(side, symbol(variable)))

    def given(self, relation: Relation) -> Formula | None:
        return self._givens.get(relation)

    def used(self, relations: Collection[Relation]) -> tuple[list[Formula], list[Formula]]:
        """The givens behind these relations, and what is written out in those or in the statement. Both in order."""
        problem = self._problem
        found = {self._givens[relation] for relation in relations if relation in self._givens}
        start = _names(problem.statement) if problem.statement else set()
        links = (({name}, _names(formula)) for name, formula in self._meanings.items())
        names = closure(start.union(*map(_names, found)), links)
        meanings = [formula for name, formula in self._meanings.items() if name in names]
        found.update(meanings)
        givens = [given for given in dict.fromkeys(item.given for item in problem.hypotheses) if given in found]
        return givens, meanings


def _names(formula: Formula) -> set[str]:
    return {node.name for node in formula.walk() if node.op in ("symbol", "apply")}
