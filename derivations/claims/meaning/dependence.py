"""Refusing a claim that varies a symbol on which the givens make something else depend.

With y' = a*y given, diff(y(t), a) may mean 0, or how the solution changes with a. The proof and the numeric check
would both take the first reading, so neither could catch the other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from derivations.claims.closure import Link, closure
from derivations.claims.reading.written import Written
from derivations.claims.running_variable import applications
from derivations.errors import InputError
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain, plain_relation
from derivations.notation.terms import BINDERS, ZERO, Term, symbol

_KINDS = {"diff": "derivative", "at": "evaluation"}


@dataclass(frozen=True)
class Variation:
    """The symbol `name` takes other values in `body`. `kind` names the operation that does so."""

    kind: str
    name: str
    body: Term

    @property
    def is_bound(self) -> bool:
        """Whether the letter is a new variable, which a given on the same letter says nothing about."""
        return self.kind not in ("derivative", "evaluation", "extremum")


def refuse_hidden_dependence(
    written: Written, as_given: Sequence[Relation], givens: Sequence[Relation], goals: Sequence[Relation], t: str | None
) -> None:
    """`as_given` are the givens with their abbreviations still in, and `t` is the running variable."""
    for variation in _substitutions(written):
        _refuse_tied_symbols(variation, _outside_derivatives(variation), as_given, t)
        _refuse_varied_parameter(variation, givens, t)
    for relation in (*goals, *givens):
        others = [given for given in givens if given is not relation]
        for node in (node for node in relation.walk() if node.op in BINDERS):
            variation = Variation(_KINDS.get(node.op, node.op), node.name, node.args[0])
            symbols = variation.body.symbols if variation.is_bound else _with_definitions(variation.body, others)
            _refuse_tied_symbols(variation, symbols, others, t)
            _refuse_varied_parameter(variation, others, t)


def _substitutions(written: Written) -> Iterator[Variation]:
    """Each `at` and the extremum. They are done by substitution, which leaves no trace in the goals."""
    statement = written.statement
    if statement.is_extremum:
        yield Variation("extremum", statement.sides[1].name, written.expand(statement.sides[0]))
    pending = [side for formula in (statement, *written.givens) for side in formula.sides]
    unused = dict(written.macros)
    while pending:
        for node in pending.pop().walk():
            if node.op == "at":
                yield Variation("evaluation", node.name, written.expand(node.args[0]))
            elif node.op in ("symbol", "apply") and node.name in unused:
                pending.append(unused.pop(node.name)[1])


def _outside_derivatives(variation: Variation) -> frozenset[str]:
    """The symbols of the body. Inside a derivative by the variable, an abbreviation is written out in time."""

    def hidden(node: Term) -> Term:
        return node.args[1] if node.op == "diff" and node.name == variation.name else node

    return variation.body.transform(hidden).symbols


def _with_definitions(body: Term, givens: Sequence[Relation]) -> frozenset[str]:
    """The symbols of a body, and of the formulas that the givens state for its functions."""
    heads = (given for given in givens if given.op == "=" and given.left.op == "apply" and not given.left.order)
    formulas = (given.right for given in heads if given.left.name in body.functions and given.left.symbols)
    return body.symbols.union(*(formula.symbols for formula in formulas))


def _refuse_tied_symbols(
    variation: Variation, symbols: frozenset[str], givens: Sequence[Relation], t: str | None
) -> None:
    name = variation.name
    equations = [given for given in givens if given.op == "=" and given.left != given.right and not given.has("diff")]
    as_given = {given: given for given in equations}
    # An equation solved for the variable only sets its value, unless the body can vary only through that equation.
    if name not in symbols:
        solved = [(item.left.symbols, item.right.symbols) for item in equations if item.left.op == "symbol"]
        sources = closure({name}, solved)
        as_given = {_unsolved(given, name, sources): given for given in equations}
        equations = list(as_given)
    # A law binds functions, and not symbols.
    ties = [
        equation
        for equation in equations
        if (symbol(name) not in (equation.left, equation.right) or _is_copy(equation, name))
        and not (equation.functions and t in equation.symbols and equation.left.op != "symbol")
    ]
    for first in (tie for tie in ties if name in tie.symbols):
        if tied := (_dependents(first, name, ties) & symbols) - {name}:
            otherwise = f", and if it does not, use another letter for {name}" if variation.is_bound else ""
            raise InputError(
                f"{plain_relation(as_given[first])} ties {min(tied)} to {name}, so the {variation.kind} in {name} has "
                f"two readings; write {min(tied)}({name}) if it varies, or put its formula under `define`{otherwise}"
            )


def _unsolved(equation: Relation, name: str, sources: frozenset[str]) -> Relation:
    """With v = u^2 and u = x + 1, a change of v reaches x through both equations."""
    is_solved = equation.right == symbol(name) or (equation.left.op == "symbol" and equation.left.name in sources)
    if not is_solved or equation.functions:
        return equation
    return Relation("=", Term("add", (equation.left, -equation.right)), ZERO)


def _is_copy(equation: Relation, name: str) -> bool:
    return equation.left.op == "symbol" and equation.left.name != name


def _dependents(first: Relation, name: str, ties: Sequence[Relation]) -> frozenset[str]:
    """The symbols that may change with `name`. An equation solved for a symbol changes only that one."""

    def link(tie: Relation) -> Link:
        return (tie.right.symbols, tie.left.symbols) if tie.left.op == "symbol" else (tie.symbols, tie.symbols)

    causes, moved = link(first)
    return closure(moved if name in causes else (), ((causes - {name}, moved) for causes, moved in map(link, ties)))


def _fixed_by_a_solution(equations: Sequence[Relation], name: str, t: str | None) -> set[str]:
    """With y(0) = 1 given, a first-order equation leaves no room to choose c in y(1) = c."""
    orders: dict[str, int] = {}
    for node in (node for law in equations if t in law.symbols for node in applications(law.difference)):
        orders[node.name] = max(node.order, orders.get(node.name, 0))
    values = [equation for equation in equations if t not in equation.symbols]
    found: set[str] = set()
    for function in (function for function, order in orders.items() if order):
        own = [equation.symbols for equation in values if function in equation.functions]
        surplus = own[orders[function] :]
        found.update(*(own if any(name in symbols for symbols in surplus) else surplus))
    return found


def _refuse_varied_parameter(variation: Variation, givens: Sequence[Relation], t: str | None) -> None:
    name = variation.name
    equations = [given for given in givens if given.op == "="]
    functions = frozenset().union(*(equation.functions for equation in equations))
    parameters = frozenset().union(*(equation.symbols for equation in equations if equation.functions)) - {t}
    if name == t or not any(name in equation.symbols for equation in equations):
        return
    parameters = closure(parameters, ((equation.symbols, equation.symbols - {t}) for equation in equations))
    in_laws = any({name, t} <= equation.symbols and equation.functions for equation in equations)
    computed = {item.left.name for item in equations if item.left.op == "symbol" and item.right.functions}
    computed |= _fixed_by_a_solution(equations, name, t) - {name}
    for value in variation.body.walk() if name in parameters else ():
        is_tied = value.name in (functions if value.op == "apply" else computed if value.op == "symbol" else ())
        is_argument = name in value.symbols and (variation.is_bound or not in_laws)
        if is_tied and not is_argument:
            raise InputError(
                f"{plain(value)} depends on {name} through the givens, so the {variation.kind} in {name} "
                f"has two readings; use another letter for it, or put a formula for {value.name} under `define`"
            )
