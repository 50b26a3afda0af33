"""Functions that are written without their argument, as in y' = a*y, and the variable that they are given."""

from collections.abc import Iterable
from dataclasses import replace

from derivations.claims.closure import closure
from derivations.claims.reading.definitions import Macros, outside_bindings
from derivations.claims.running_variable import running_variable
from derivations.errors import InputError
from derivations.notation.formulas import Formula, Relation
from derivations.notation.terms import Term, symbol


def with_arguments(formulas: list[Formula], macros: Macros, variable: str | None) -> tuple[list[Formula], str | None]:
    """Turn y' and dy/dt into y'(t), and every bare y into y(t). The last formula is the statement."""
    by_leibniz = _derivatives_of_unknowns(formulas, macros)
    bare = {node.name for node in _nodes(formulas) if node.op == "apply" and not node.args}
    bare |= {node.args[0].name for node in by_leibniz}
    if not bare:
        return formulas, variable
    named = {node.name for node in by_leibniz} | ({variable} if variable else set())
    if named and not variable:
        named |= _variable_of_equations(formulas[:-1])
    variable = _sole(named or _implied_variables(formulas, bare))
    if variable in bare:
        raise InputError(f"{variable} is both a function and the running variable; name another with `variable`")
    argument = (symbol(variable),)

    def completed(node: Term) -> Term:
        if node.op == "symbol" and node.name in bare:
            return Term("apply", argument, node.name)
        return replace(node, args=argument) if node.op == "apply" and not node.args else node

    # Textual replacement: under d/dt or an integral over t, a bare y means y at that t.
    return [formula.map(lambda side: outside_bindings(side, completed)) for formula in formulas], variable


def _nodes(formulas: Iterable[Formula]) -> list[Term]:
    return [node for formula in formulas for node in formula.walk()]


def _derivatives_of_unknowns(formulas: list[Formula], macros: Macros) -> list[Term]:
    """Each dy/dt, unless y is defined, or a given such as y = t^2 says how it depends on t."""
    derivatives = [node for node in _nodes(formulas) if node.op == "diff" and node.args[0].op == "symbol"]
    dependences = {
        (given.sides[0].name, name)
        for given in formulas[:-1]
        if given.ops == ("=",) and given.sides[0].op == "symbol" and given.sides[0].name not in given.sides[1].symbols
        for name in given.sides[1].symbols
    }
    explicit = {node.args[0].name for node in derivatives if (node.args[0].name, node.name) in dependences}
    # With v = u^2 and u = x + 1, a function x(v) would leave u fixed, and so be constant.
    links = [(frozenset({stated}), frozenset({source})) for stated, source in dependences]
    explicit |= {
        node.args[0].name
        for node in derivatives
        if (node.name, node.args[0].name) not in dependences and node.args[0].name in closure({node.name}, links)
    }
    return [node for node in derivatives if node.args[0].name not in {node.name, *explicit, *macros}]


def _variable_of_equations(givens: list[Formula]) -> set[str]:
    """What the differential equations with written arguments run along. diff(c, a) must not silently displace it."""
    equations = [Relation("=", given.sides[0], given.sides[1]) for given in givens if given.ops == ("=",)]
    complete = [item for item in equations if all(node.args for node in item.walk() if node.op == "apply")]
    differential = [item for item in complete if any(node.order or node.op == "diff" for node in item.walk())]
    found = running_variable(differential, [])
    return {found} if found else set()


def _implied_variables(formulas: list[Formula], bare: set[str]) -> set[str]:
    equations = [formula for formula in formulas if any(n.op == "apply" and not n.args for n in formula.walk())]
    mentioned = {name for formula in equations for side in formula.sides for name in side.symbols} - bare
    applied = [node for node in _nodes(formulas[-1:]) if node.op == "apply" and node.name in bare and node.args]
    arguments = {node.args[0].name for node in applied if node.args[0].op == "symbol"}
    in_statement = {name for side in formulas[-1].sides for name in side.symbols} - bare
    usual = {"t", "x"}
    return (
        (mentioned | arguments) & usual
        or {name for name in arguments if name.isalpha()}
        or in_statement & usual
        or {"t"}
    )


def _sole(candidates: set[str]) -> str:
    if len(candidates) > 1:
        names = " or ".join(sorted(candidates))
        raise InputError(f"the running variable could be {names}; name it with `variable` (--variable)")
    return next(iter(candidates))
