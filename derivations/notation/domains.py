"""Where a term is defined, as conditions on its parts."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import NoDerivative, derivative_value, elementary, never
from derivations.notation.entry_formulas import conditions_at
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain, plain_relation
from derivations.notation.terms import BINDERS, ZERO, Term, infinity_sign

# The operations that may diverge.
LIMITING = ("integral", "sum", "product", "limit")


def domain(term: Term) -> list[Relation]:
    """Conditions that hold wherever an elementary term is defined, inner ones first.

    Beside the comparisons there are three ops: "in" (an integer), "power" (left^right is real) and "gamma" (left is
    not a pole). Conditions on a bound variable are left out: convergence is part of the claim.
    """
    return list(_conditions(term))


@lru_cache(maxsize=16384)
def _conditions(term: Term) -> tuple[Relation, ...]:
    return tuple(dict.fromkeys(_with_repeats(term))) if term.args else ()


def _with_repeats(term: Term) -> Iterator[Relation]:
    if term.op == "diff":
        yield from _conditions(term.args[0].substitute({term.name: term.args[1]}))
        with suppress(NoDerivative):
            # At a fixed point, the derivative of an integral may exist though its body has a gap there.
            value = derivative_value(term) if term.args[1].symbols else derivative_value(term, never)
            yield from () if value == term else _conditions(value)
        return
    for arg in term.args[1:] if term.op in BINDERS else term.args:
        yield from _conditions(arg)
    if term.op in ("integral", "limit"):
        yield from (inner for inner in _conditions(term.args[0]) if term.name not in inner.symbols)
    yield from own_domain(term)


def own_domain(term: Term) -> Iterator[Relation]:
    """What the outermost operation needs of its arguments."""
    x = term.args[0] if term.args else term
    match term.op, term.name:
        case "div", _:
            yield Relation("!=", term.args[1], ZERO)
        case "pow", _:
            exponent = term.args[1].rational
            if exponent is None:
                yield Relation("power", x, term.args[1])
            elif exponent.denominator > 1:
                yield Relation(">=" if exponent > 0 else ">", x, ZERO)
            elif exponent < 0:
                yield Relation("!=", x, ZERO)
        case "sum" | "product", _:
            yield from (Relation("in", limit, ZERO) for limit in term.args[1:] if not infinity_sign(limit))
        case "call", name:
            yield from conditions_at(FUNCTIONS[name].domain, term)


def may_lack_a_value(term: Term) -> bool:
    """Whether a term could diverge or be undefined, so that it must not be dropped."""
    return term.has(*LIMITING) or (term.rational is None and bool(domain(elementary(term))))


def describe(condition: Relation) -> str:
    if condition.op == "power":
        return f"{plain(condition.left**condition.right)} is real"
    if condition.op == "gamma":
        return f"{plain(condition.left)} is not 0 or a negative integer"
    return plain_relation(condition)


def relation_domain(relation: Relation) -> list[Relation]:
    return list(dict.fromkeys([*domain(relation.left), *domain(relation.right)]))
