"""Givens such as u = x^2, whose symbol must be written out because what it stands for varies."""

from collections.abc import Mapping
from functools import partial

from derivations.claims.closure import closure
from derivations.claims.running_variable import running_variable
from derivations.errors import InputError
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.reading import within_limits
from derivations.notation.terms import BINDERS, Term


def inline_abbreviations(
    givens: list[Relation], goals: list[Relation], variable: str | None, integers: frozenset[str]
) -> tuple[list[Relation], list[Relation], list[str]]:
    """With u = x^2 given, diff(u, x) means 2*x. So a symbol that stands for something varying is written out."""
    notes: list[str] = []
    while True:
        found = next((given for given in givens if _is_abbreviation(given, givens, goals, variable, integers)), None)
        if not found:
            return givens, goals, notes
        values = {found.left.name: found.right}
        notes.append(f"{found.left.name} stands for {plain(found.right)}")
        # The right side must still be defined, even if nothing else mentions the symbol.
        givens = [Relation("=", found.right, found.right) if given is found else given for given in givens]
        givens = [given for given in givens if given.left != given.right or not given.functions]
        paste = partial(_paste, values=values)
        givens, goals = [given.map(paste) for given in givens], [goal.map(paste) for goal in goals]


def _is_abbreviation(
    given: Relation, givens: list[Relation], goals: list[Relation], variable: str | None, integers: frozenset[str]
) -> bool:
    name, value = given.left.name, given.right
    if given.op != "=" or given.left.op != "symbol" or name in value.symbols | integers or name == variable:
        return False
    others = [other for other in givens if other is not given]
    nodes = [node for relation in others + goals for node in relation.walk()]
    if any(node.op == "diff" and node.name == name for node in nodes):
        return False
    solved = (other for other in others if other.op == "=" and other.left.op == "symbol")
    reached = closure(value.symbols, ((other.left.symbols, other.right.symbols) for other in solved))
    if any(node.op in BINDERS and node.name in reached and name in node.args[0].symbols for node in nodes):
        return True
    limiting = {goal.remainder.variable for goal in goals if goal.remainder}
    if name in limiting or reached & limiting:
        return name not in limiting
    equations = [other for other in others if other.op == "=" and other.functions and other.left.op != "symbol"]
    try:
        running = variable or running_variable(equations, [])
    except InputError:
        return False
    governed = frozenset().union(*(equation.left.functions for equation in equations if running in equation.symbols))
    return (
        running in reached
        and value.functions <= governed
        and not any(name in eq.symbols for eq in equations if value.functions)
    )


def _paste(term: Term, values: Mapping[str, Term]) -> Term:
    """Substitute as text would be, letting bound variables capture."""
    if not values.keys() & term.symbols:
        return term
    if term.op == "symbol":
        return values[term.name]
    shadowed = term.op in BINDERS and term.name in values
    args = (arg if shadowed and not place else _paste(arg, values) for place, arg in enumerate(term.args))
    return within_limits(term.with_args(*args))
