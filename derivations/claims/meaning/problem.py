"""What a claim means: its givens sorted by where they hold, and its statement as relations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from derivations.claims.meaning.abbreviations import inline_abbreviations
from derivations.claims.meaning.dependence import refuse_hidden_dependence
from derivations.claims.meaning.relations import relations_of
from derivations.claims.reading.written import Written
from derivations.claims.running_variable import applications, running_variable
from derivations.errors import InputError
from derivations.notation.calculus import elementary
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import BINDERS, ZERO, Term, infinity_sign, number, symbol


@dataclass(frozen=True)
class Problem:
    """`laws` hold for every value of `variable` that satisfies `ranges`. `facts` hold as they stand.

    All terms are elementary (see `notation.calculus`). `reading` tells the user how the givens were sorted.
    """

    goals: tuple[Relation, ...]
    facts: tuple[Relation, ...] = ()
    laws: tuple[Relation, ...] = ()
    ranges: tuple[Relation, ...] = ()
    variable: str | None = None
    integers: frozenset[str] = frozenset()
    reading: tuple[str, ...] = ()

    @property
    def givens(self) -> tuple[Relation, ...]:
        return self.facts + self.ranges + self.laws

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


def pose(written: Written) -> Problem:
    givens = [link for given in written.givens for link in _given_relations(written, given)]
    statement = written.statement.map(written.expand)
    goals = [goal.map(elementary) for goal in relations_of(statement, written.unit)]
    integers = frozenset(given.left.name for given in givens if given.op == "in" and given.left.op == "symbol")
    as_given = [given for given in givens if not (given.op == "in" and given.left.op == "symbol")]
    givens, goals, notes = inline_abbreviations(as_given, goals, written.variable, integers)
    variable = written.variable or running_variable(givens, goals)
    laws = [given for given in givens if _is_law(given, variable)]
    others = [given for given in givens if given not in laws]
    ranges = [given for given in others if laws and _is_range(given, variable)]
    facts = [given for given in others if given not in ranges]
    if statement.is_extremum:
        name, place = statement.sides[1].name, elementary(statement.sides[2])
        if name in place.symbols:
            raise InputError(f"the place of the extremum holds {name} itself; use another letter for it")
        conditions = _conditions_on(name, others, laws, variable)
        if name in integers:
            conditions.append(Relation("in", symbol(name), ZERO))
        # The place of an extremum must itself satisfy the givens on its variable.
        goals[:0] = (given.map(lambda side: side.substitute({name: place})) for given in conditions)
    goals = [goal.map(lambda side: side.transform(lambda node: _sided(node, givens, goals))) for goal in goals]
    refuse_hidden_dependence(written, as_given, givens, goals, variable)
    if laws:
        where = " and ".join(map(plain_relation, ranges))
        scope = f"every integer {variable}" if variable in integers else f"every {variable}"
        scope += f" with {where}" if where else ""
        notes.append(f"for {scope}: {'; '.join(map(plain_relation, laws))}")
    if pointwise := [plain_relation(fact) for fact in facts if fact.functions]:
        notes.append(f"at that point only: {'; '.join(pointwise)}")
    variable = variable if laws else None
    return Problem(tuple(goals), tuple(facts), tuple(laws), tuple(ranges), variable, integers, tuple(notes))


def _given_relations(written: Written, given: Formula) -> Iterator[Relation]:
    if given.is_extremum or any(side.has("order") for side in given.sides):
        raise InputError("a given cannot hold O(…) or state an extremum")
    for relation in relations_of(given.map(written.expand), None):
        relation = relation.map(elementary)
        if relation.op == "~=":
            yield Relation(">", relation.left, relation.right - number(relation.unit))
            yield Relation("<", relation.left, relation.right + number(relation.unit))
        elif bounds := _without_absolute_value(relation):
            yield from bounds
        elif not any(op == "<" and infinity_sign(b) - infinity_sign(a) == 1 for a, op, b in relation.readings()):
            yield relation


def _without_absolute_value(given: Relation) -> list[Relation]:
    """abs(x) < b as two bounds on x."""
    for size, op, limit in given.readings():
        if size.op == "call" and size.name == "abs" and op[0] == "<" and not infinity_sign(limit):
            return [Relation(op, size.args[0], limit), Relation(op, -limit, size.args[0])]
    return []


def _is_law(given: Relation, variable: str | None) -> bool:
    if variable not in given.symbols or not given.functions:
        return False
    in_limits = (node for node in given.walk() if node.op in ("integral", "sum") and node.functions)
    at_variable = any(variable in node.args[0].symbols for node in applications(given.difference))
    return at_variable or any(variable in node.symbols for node in in_limits)


def _is_range(given: Relation, variable: str | None) -> bool:
    """Of a given that is no law. One that narrows the variable and cannot be a range is refused, not passed over."""
    if variable not in given.symbols or given.op == "=" or (given.functions and given.has(*BINDERS)):
        return False
    if given.functions or given.op == "in":
        raise InputError(
            f"{plain_relation(given)} cannot be the range of {variable}; bound {variable} by symbols and numbers, "
            "or state it at another letter if it holds at one point only"
        )
    return True


def _conditions_on(name: str, facts: list[Relation], laws: list[Relation], variable: str | None) -> list[Relation]:
    """The givens that an extremum's variable must satisfy. In y(0) = c it is y that follows c, so that is none."""
    own = [given for given in facts if name in given.symbols]
    ties = [law for law in laws if name != variable and name in law.symbols and law.op != "="]
    for equation in (given for given in own if given.op == "="):
        if not equation.functions or any(name in node.symbols for node in applications(equation.difference)):
            ties.append(equation)
    if ties:
        raise InputError(f"the given {plain_relation(ties[0])} ties {name}, so it cannot vary for the extremum")
    return [given for given in own if given.op != "="]


def _sided(node: Term, givens: list[Relation], goals: list[Relation]) -> Term:
    """A limit is taken within the givens: with x > 0, x tends to 0 from above."""
    if node.op != "limit" or node.order or any(node.name in goal.symbols for goal in goals):
        return node
    for left, op, right in (reading for given in givens for reading in given.readings()):
        if left == symbol(node.name) and right == node.args[1] and op[0] in "<>":
            return replace(node, order=1 if op[0] == ">" else -1)
    return node
