"""Conditions under which a term is continuous or smooth at a point."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from itertools import count

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import NoDerivative, always, derivative_value
from derivations.notation.domains import own_domain
from derivations.notation.entry_formulas import conditions_at
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, infinity_sign, symbol
from derivations.prove.hypotheses.laws import Laws, at

NEVER = Relation("!=", ZERO, ZERO)
_dummies = count()


class Level(IntEnum):
    CONTINUOUS = 0
    DIFFERENTIABLE = 1
    SMOOTH = 2


@dataclass(frozen=True)
class Throughout:
    """Conditions for every value of the variable that `node`, an integral or a sum, binds."""

    node: Term
    conditions: tuple[Condition, ...]


Condition = Relation | Throughout


def substituted(condition: Condition, values: Mapping[str, Term]) -> Condition:
    if isinstance(condition, Relation):
        return condition.map(lambda side: side.substitute(values))
    node = condition.node.substitute(values)
    inside = {**values, condition.node.name: symbol(node.name)}
    return Throughout(node, tuple(substituted(inner, inside) for inner in condition.conditions))


@lru_cache(maxsize=2048)
def regularity(term: Term, varying: frozenset[str], level: Level, laws: Laws) -> tuple[Condition, ...]:
    """Inner conditions come first. With nothing varying, they say that the term is defined and converges."""
    return tuple(dict.fromkeys(_conditions(term, varying, level, laws, frozenset())))


@lru_cache(maxsize=1024)
def regularity_at(term: Term, name: str, point: Term, level: Level, laws: Laws) -> tuple[Condition, ...]:
    """The conditions on a term in `name` at one point."""
    term, dummy = _with_dummy(term, name)
    conditions = regularity(term, frozenset({dummy}), level, laws)
    return tuple(substituted(condition, {dummy: point}) for condition in conditions)


def _with_dummy(term: Term, name: str) -> tuple[Term, str]:
    """A variable must not be confused with a parameter of the same name in the laws."""
    dummy = f"_b{next(_dummies)}"
    return term.substitute({name: symbol(dummy)}), dummy


def _conditions(
    term: Term, varying: frozenset[str], level: Level, laws: Laws, seen: frozenset[Term]
) -> Iterator[Condition]:
    def inner(part: Term, level: Level = level, varying: frozenset[str] = varying) -> Iterator[Condition]:
        return _conditions(part, varying, level, laws, seen | {term} if term.op == "apply" else seen)

    if term.op == "limit" or infinity_sign(term) or len(seen) > 30:
        yield NEVER
    elif term.op == "diff":
        try:
            # The place must exist even if the body does not use it.
            yield from inner(term.args[1], Level.CONTINUOUS, frozenset())
            yield from inner(term.args[0].substitute({term.name: term.args[1]}))
            yield from inner(derivative_value(term, always))
        except NoDerivative:
            yield NEVER
    elif term.op in ("integral", "sum", "product"):
        body, *limits = term.args
        body, name = _with_dummy(body, term.name)
        term = replace(term, name=name, args=(body, *limits))
        yield from (condition for limit in limits for condition in inner(limit))
        moving = [limit for limit in limits if limit.symbols & varying]
        if term.op != "integral":
            yield from (NEVER,) if moving else own_domain(term)
            yield Throughout(term, tuple(dict.fromkeys(inner(body, level, varying - {term.name}))))
            return
        under_the_sign = level if (body.symbols - {term.name}) & varying else Level.CONTINUOUS
        yield Throughout(term, tuple(dict.fromkeys(inner(body, under_the_sign, varying | {term.name}))))
        for limit in moving if level is Level.SMOOTH else ():
            yield from inner(body.substitute({term.name: limit}))
    else:
        for arg in term.args:
            if arg.args or infinity_sign(arg):
                yield from inner(arg)
        yield from own_domain(term)
        rule = laws.rule(term.name) if term.op == "apply" and term not in seen else None
        if rule and not rule.span and (term.order >= rule.order or (level is Level.SMOOTH and term.symbols & varying)):
            # A function is only as regular as the right side of its equation.
            yield from inner(at(rule.value, term.args[0]), Level.SMOOTH if term.order > rule.order else level)
        if term.op == "apply" and term.name in laws.functions and term.symbols & varying and term not in seen:
            yield Relation("continuous", term, ZERO)
            if level is Level.DIFFERENTIABLE:
                yield Relation("continuous", replace(term, order=term.order + 1), ZERO)
            if rule and rule.span:
                yield NEVER
            for part in () if rule else laws.implicit_parts(term.name):
                yield from (NEVER,) if part is None else inner(at(part, term.args[0]), max(level, Level.DIFFERENTIABLE))
        if term.symbols & varying:
            yield from _away_from_kinks(term, varying, level)


def _away_from_kinks(term: Term, varying: frozenset[str], level: Level) -> Iterator[Relation]:
    if term.op == "pow":
        base, exponent = term.args
        if exponent.rational is not None:
            if level and exponent.rational.denominator > 1:
                yield Relation(">", base, ZERO)
        elif exponent.symbols & varying:
            yield Relation(">", base, ZERO)
        elif level:
            yield Relation("!=", base, ZERO)
    elif term.op == "call":
        entry = FUNCTIONS[term.name]
        yield from conditions_at((*entry.continuous, *(entry.smooth if level else ())), term)
        if any(condition.op == "in" and condition.symbols & varying for condition in own_domain(term)):
            yield NEVER
