"""Guesses at antiderivatives and partial sums. Whoever uses one must check it."""

from collections.abc import Iterator
from contextlib import suppress

from derivations.notation.calculus import differentiate
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, symbol
from derivations.prove.algebra.binders import pieces
from derivations.prove.algebra.polynomials import degrees
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path

# Each further sine doubles the terms of a product, and sympy spends its whole budget.
_MOST_FUNCTIONS = 6


def positive_symbols(context: Context, term: Term) -> frozenset[str]:
    return frozenset(name for name in term.symbols if context.holds(Relation(">", symbol(name), ZERO)))


def antiderivatives(context: Context, path: Path[Context], body: Term) -> Iterator[Term]:
    if _most_functions_in_a_product(body, path.name) > _MOST_FUNCTIONS:
        return
    simpler = path.simplified(body)
    with suppress(Stuck):
        yield _by_parts(context, simpler, path.name, path.point)
    if simpler.functions:
        return
    from derivations.solve import primitives  # sympy is slow to load, and most claims never get here

    positive = positive_symbols(context, body) - {path.name}
    if all(inside.holds(Relation(">", path.point, ZERO)) for _, inside in path.insides):
        positive |= {path.name}
    for form in dict.fromkeys(
        (simpler, body) if body.has("call") and any(n.name == "abs" for n in body.walk()) else (body, simpler)
    ):
        if (guess := primitives.antiderivative(form, path.name, positive)) is not None:
            yield guess


def _most_functions_in_a_product(term: Term, name: str) -> int:
    if term.op in ("add", "neg"):
        return max(_most_functions_in_a_product(arg, name) for arg in term.args)
    return len({node for node in term.walk() if node.op == "call" and node.name != "exp" and name in node.symbols})


def _by_parts(context: Context, body: Term, name: str, x: Term) -> Term:
    """For sums of polynomials times exponentials, the commonest integrands here."""
    field, total = context.field, Ratio(0)
    (index,) = context.normal(x).generators
    for constant, piece in pieces(field, context.normal(body.substitute({name: x})), x.name):
        degree = degrees(piece.above).get(index, 0)
        polynomial = context.normal(x) ** degree
        weight = field.term(piece / polynomial)
        rate = context.normal(differentiate(weight, x.name) / weight)
        if field.depending_on(x.name, rate):
            raise Stuck("not a polynomial times an exponential")
        if not rate:
            total += constant * piece * context.normal(x) / Ratio(degree + 1)
        for lower in range(degree, -1, -1) if rate else ():
            total += constant * piece / rate
            constant, piece = -constant * Ratio(lower) / rate, piece / context.normal(x)
    found = field.term(total)
    if name in found.symbols:
        raise Stuck("the variable got mixed up with its outer value")
    return found.substitute({x.name: symbol(name)})


def partial_sum(context: Context, node: Term) -> Term | None:
    """A term in the bound variable whose differences may be the body."""
    from derivations.solve import primitives

    return primitives.partial_sum(node.args[0], node.name, positive_symbols(context, node))
