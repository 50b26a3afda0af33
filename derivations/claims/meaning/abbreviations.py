"""Givens such as u = x^2, whose symbol must be written out because what it stands for varies."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from derivations.claims.closure import closure
from derivations.claims.meaning.hypotheses import Hypothesis, Kind
from derivations.claims.running_variable import running_variable
from derivations.errors import InputError
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain, plain_relation
from derivations.notation.reading import within_limits
from derivations.notation.terms import BINDERS, Term


def inline_abbreviations(
    hypotheses: list[Hypothesis], stated: list[Relation], variable: str | None
) -> tuple[list[Hypothesis], list[Relation], list[str]]:
    """With u = x^2 given, diff(u, x) means 2*x. So a symbol that stands for something varying is written out."""
    notes: list[str] = []
    integers = frozenset(item.relation.left.name for item in hypotheses if item.kind is Kind.WHOLE)
    while True:
        facts = [item for item in hypotheses if item.kind is Kind.FACT]
        givens = [item.relation for item in facts]
        found = next(
            (item for item in facts if _is_abbreviation(item.relation, givens, stated, variable, integers)), None
        )
        if not found:
            return hypotheses, stated, notes
        name, value = found.relation.left.name, found.relation.right
        _refuse_fixed_letters(found.relation, givens, stated)
        notes.append(f"{name} stands for {plain(value)}")
        paste = partial(_paste, values={name: value})
        # What is left of the given says that its right side is defined. With a function in it, that would be a law.
        kind = Kind.ABBREVIATION if value.functions else Kind.FACT
        hypotheses = [(replace(item, kind=kind) if item is found else item).map(paste) for item in hypotheses]
        stated = [goal.map(paste) for goal in stated]


def _refuse_fixed_letters(abbreviation: Relation, givens: list[Relation], goals: list[Relation]) -> None:
    """With k = 3 and a = k^2, a is 9 as much as it is a formula in the index of sum(a, k, 1, 2)."""
    name = abbreviation.left.name
    equations = [given for given in givens if given.op == "=" and given.left != given.right and not given.functions]
    for node in (node for relation in (*givens, *goals) for node in relation.walk() if node.op in LIMITING):
        if name in node.args[0].symbols and node.name in abbreviation.right.symbols:
            for other in (other for other in equations if node.name in other.symbols):
                if other.left.op != "symbol" or other.left.name == node.name:
                    raise InputError(
                        f"{plain_relation(other)} fixes {node.name}, so {name} in the {node.op} over {node.name} has "
                        f"two readings; use another letter for {node.name}, or put {name} under `define`"
                    )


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
