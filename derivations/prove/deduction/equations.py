"""Solving each equation for one of its unknowns, where that divides by nothing that could be zero."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from derivations.notation.formulas import SIGNS, Relation
from derivations.prove.algebra.exponentials import logarithm
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import degrees, leading_part
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.algebra.sign_table import holds_as_long_constant
from derivations.prove.deduction.readers import Draft, Reader, Surroundings
from derivations.prove.deduction.rewriting import Position, Substitution
from derivations.prove.hypotheses.laws import at


def solved(surroundings: Surroundings, substitutions: tuple[Substitution, ...]) -> Draft:
    """A reader with these substitutions, and one more for each further equation that can be solved.

    A substitution changes every normal form, so each one leads to a new reader.
    """
    draft = Draft(surroundings, substitutions, _relations(surroundings))
    for relation in draft.relations:
        if relation.op == "=":
            draft = _with_solution(draft, relation, ("symbol", "apply"))
    for relation in draft.rewriter.differentiated_instances():
        # Where y^2 = x cannot be solved for y', y may have no derivative. Such an equation is left out.
        if not relation.functions:
            draft = Draft(surroundings, draft.substitutions, (*draft.relations, relation))
        draft = _with_solution(draft, relation, ("apply",) if relation.functions else ("symbol",))
    return draft


def _relations(surroundings: Surroundings) -> tuple[Relation, ...]:
    """The facts, and the laws that are not rules at each live point, shortest first."""
    hypotheses = surroundings.hypotheses
    found = dict.fromkeys(hypotheses.facts)
    for point in hypotheses.points if hypotheses.laws.others else ():
        if surroundings.position(point) is Position.INSIDE:
            for law in hypotheses.laws.others:
                found[Relation(law.op, at(law.left, point), at(law.right, point))] = None
    # A true relation between constants tells nothing.
    telling = (fact for fact in found if fact.op in SIGNS and not holds_as_long_constant(fact))
    return tuple(sorted(telling, key=lambda fact: fact.difference.size))


def _with_solution(draft: Draft, relation: Relation, kinds: tuple[str, ...]) -> Draft:
    """The same draft if the equation is solved already, or cannot be solved for a generator of these kinds."""

    def preference(option: tuple[Generator, Ratio, Ratio]) -> tuple[object, ...]:
        item, coefficient, _ = option
        is_a_point = any(item.term.name in point.symbols for point in draft.hypotheses.points)
        is_left = replace(item.term, args=()) == replace(relation.left, args=())
        return not is_left, is_a_point, item.is_integer, coefficient.rational is None, -item.term.order

    if any(known.source == relation for known in draft.substitutions):
        return draft
    with suppress(Stuck):
        equation = draft.normal(relation.difference)
        for option, dropped in _implied_equations(draft, equation) if equation else ():
            for item, coefficient, value in sorted(linear_unknowns(draft.field, option), key=preference):
                if item.kind in kinds and draft.shows("!=", coefficient):
                    divisor = draft.field.term(coefficient * dropped)
                    found = Substitution(item.term, draft.field.term(value), relation, divisor)
                    return Draft(draft.surroundings, (*draft.substitutions, found), draft.relations)
    return draft


def _implied_equations(reader: Reader, equation: Ratio) -> Iterator[tuple[Ratio, Ratio]]:
    """The equation itself, then without its factors that are not zero, then solved for an exponential and logged.

    Each comes with what was divided out.
    """
    yield equation, Ratio(1)
    field = reader.field
    every = [factor for factor, _ in Ratio(equation.above).irreducibles]
    factors = [factor for factor in every if len(every) == 1 or not reader.shows("!=", factor)]
    if len(factors) != 1:
        return
    dropped = math.prod((factor for factor in every if factor is not factors[0]), start=Ratio(1))
    yield factors[0], dropped
    for index in factors[0].generators:
        item = field.generators[index]
        degree, lead, rest = leading_part(factors[0].above, index)
        if item.kind == "exp" and not rest.is_zero() and index not in degrees(rest) and reader.shows("!=", Ratio(lead)):
            logged = item.args[0] * Ratio(item.unit * degree) - logarithm(field, Ratio(rest, lead))
            yield field.reduce(logged), dropped * Ratio(lead)


def linear_unknowns(field: Field, equation: Ratio) -> Iterator[tuple[Generator, Ratio, Ratio]]:
    """Each symbol or function value u with `equation` = 0 of the form a*u + b = 0, as (u, a, -b/a)."""
    present = degrees(equation.above)
    for index in present:
        item = field.generators[index]
        degree, lead, rest = leading_part(equation.above, index)
        if item.kind not in ("symbol", "apply") or degree != 1:
            continue
        others = set(present) - {index}
        is_hidden = item.kind == "symbol" and any(item.term.name in field.generators[k].term.symbols for k in others)
        if not is_hidden and index not in field.needs(others):
            yield item, Ratio(lead), Ratio(-rest, lead)
