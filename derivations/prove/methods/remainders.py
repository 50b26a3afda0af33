"""Series with a remainder: every coefficient of the difference below the remainder's order must vanish.

The other symbols stay fixed. A symbol that an equation ties to the variable cannot, so it is written out first.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from derivations.claims.closure import closure
from derivations.notation.calculus import differentiate, solve_linear
from derivations.notation.formulas import Relation
from derivations.notation.terms import INFINITY, ONE, ZERO, Term, call, infinity_sign, number, symbol
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path
from derivations.prove.hypotheses.regularity import Level
from derivations.prove.values.expansion import LOGARITHM, SMALL, Expansion, NotReal, near
from derivations.prove.values.series import Series, TooShort
from derivations.prove.writing.grounds import Grounds
from derivations.prove.writing.proofs import Proof, Prove, Step, Under
from derivations.prove.writing.term_text import listed, shown, stated


@dataclass(frozen=True)
class Approach:
    """The two sides as terms in SMALL, which is the distance from the limit, on one `side` of it."""

    left: Term
    right: Term
    side: int
    power: Fraction
    # The value of each symbol that moves.
    places: tuple[tuple[str, Term], ...]


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if not goal.remainder:
        return None
    steps: list[Step] = []
    for approach in approaches(context, goal, prove):
        try:
            expansion, series = expanded(context, approach.left - approach.right, approach.power)
        except NotReal:
            continue
        steps.append(partial(_series_steps, context, approach))
        for power, value in series.terms.items():
            for degree, part in expansion.in_logarithms(value).items():
                if power < approach.power or (power == approach.power and degree):
                    vanishes = Relation("=", context.field.term(part), ZERO)
                    if not (proof := prove(context, vanishes)):
                        return None
                    steps.append(Under(f"the coefficients of order {power} agree, since {stated(vanishes)}", proof))
    return Proof("series", tuple(steps)) if steps else None


def _series_steps(context: Context, approach: Approach, _: Grounds) -> Iterator[str]:
    name, place = approach.places[0]
    small = symbol(name) if place == SMALL else context.fresh(approach.left, approach.right, stem="h")
    letters = {SMALL.name: small, LOGARITHM.name: call("log", small)}
    places = listed(f"{name} = {shown(value.substitute(letters))}" for name, value in approach.places)
    yield f"put {places}, and " * (place != SMALL) + f"expand as {small.name} falls to 0"
    if names := sorted((approach.left - approach.right).functions):
        governed = [name for name in names if name in context.laws.functions]
        yield f"use Taylor's formula for {listed(names)}" + ", with the derivatives that the givens imply" * bool(
            governed
        )
    remainder = f"O({shown(small ** number(approach.power))})"
    for name, side in (("left", approach.left), ("right", approach.right)):
        total = ZERO
        for power, value in expanded(context, side, approach.power)[1].terms.items():
            if power < approach.power or (
                power == approach.power and LOGARITHM.name in context.field.term(value).symbols
            ):
                total += context.field.factored_term(value).substitute(letters) * small ** number(power)
        yield f"the {name} side is {f'{shown(total)} + ' * (total != ZERO)}{remainder}"


def expanded(context: Context, term: Term, power: Fraction) -> tuple[Expansion, Series]:
    """A series that reaches beyond the power."""
    depth = int(power) + 1
    for last in (False, False, False, True):
        expansion = Expansion(context, depth)
        try:
            series = expansion.of(term)
        except TooShort:
            if last:
                raise
            depth += 3
            continue
        if series.order > power:
            return expansion, series
        depth += int(power - series.order) + 1
    raise Stuck("the series does not reach far enough")


def approaches(context: Context, goal: Relation, prove: Prove | None = None) -> Iterator[Approach]:
    assert goal.remainder
    name, centre, power = goal.remainder.variable, goal.remainder.centre, goal.remainder.power
    if name in context.laws.symbols and _depends_on_laws(context, goal, name):
        raise Stuck("the functions themselves change with the variable")
    if _equations_on(context, name):
        yield from _by_parameter(context, goal, prove)
        return
    for side in (1,) if infinity_sign(centre) else (1, -1):
        if infinity_sign(centre) or not context.holds(Relation("<=" if side > 0 else ">=", symbol(name), centre)):
            left, right, place = (near(term, name, centre, side) for term in (goal.left, goal.right, symbol(name)))
            yield Approach(left, right, side, power, ((name, place),))


def _depends_on_laws(context: Context, goal: Relation, name: str) -> bool:
    """Whether the goal uses a solution, or a symbol that equations tie to one, as in c = y(1)."""
    laws = context.laws
    equations = [fact for fact in (*context.facts, *laws.unsolved) if fact.op == "="]
    direct = (item for item in equations if item.functions & laws.functions or item in laws.unsolved)
    start = frozenset().union(*(equation.symbols for equation in direct)) - {name}
    tied = closure(start, ((equation.symbols, equation.symbols - {name}) for equation in equations))
    return bool(goal.functions & laws.functions or goal.symbols & tied)


def _equations_on(context: Context, name: str) -> list[Relation]:
    return [fact for fact in context.facts if fact.op == "=" and name in fact.symbols and fact.left != fact.right]


def _by_parameter(context: Context, goal: Relation, prove: Prove | None) -> Iterator[Approach]:
    """With x = f(w) and x tending to its limit, expand in w instead. That needs f to get there in one way only."""
    assert goal.remainder
    name, centre = goal.remainder.variable, goal.remainder.centre
    tie, *more = _equations_on(context, name)
    value = solve_linear(tie.left, tie.right, symbol(name))
    movers = value.symbols & goal.left.symbols if value and len(value.symbols) > 1 else value.symbols if value else ()
    if more or value is None or value.functions or goal.functions or len(movers) != 1 or not prove:
        raise Stuck("an equation ties the variable to other symbols")
    (parameter,) = movers
    if len(_equations_on(context, parameter)) > 1 or {name, parameter} & context.laws.symbols:
        raise Stuck("an equation ties the parameter to other symbols")
    if {name, parameter} & centre.symbols:
        raise Stuck("the limit moves with the parameter")
    context.cite(tie)
    rest = Context(fact for fact in context.facts if name not in fact.symbols and not fact.functions)
    target = (
        _escape(rest, value, parameter) if infinity_sign(centre) else _preimage(rest, value, parameter, centre, prove)
    )
    distance = value if infinity_sign(centre) else value - centre
    for side in (1,) if infinity_sign(target) else (1, -1):
        series = Expansion(rest, 6).of(near(distance, parameter, target, side))
        scale = -series.valuation if infinity_sign(centre) else series.valuation
        if (
            not series.terms
            or scale <= 0
            or not rest.shows("!=", series.terms[min(series.terms)])
            or LOGARITHM.name in rest.field.term(series.terms[min(series.terms)]).symbols
        ):
            raise Stuck("the parameter's scale is not known")
        left, right = (
            near(term.substitute({name: value}), parameter, target, side) for term in (goal.left, goal.right)
        )
        places = (name, value), (parameter, near(symbol(parameter), parameter, target, side))
        yield Approach(left, right, side, goal.remainder.power * Fraction(scale), places)


def _escape(context: Context, value: Term, parameter: str) -> Term:
    """A function that is continuous from a fixed bound onwards can grow without end only as its argument does.

    A bound that holds the parameter, as in w > w^2, moves with it and so keeps it from nothing.
    """
    readings = (reading for fact in context.facts for reading in fact.readings())
    lows = (right for left, op, right in readings if left == symbol(parameter) and op[0] == ">")
    fixed = (low for low in lows if parameter not in low.symbols)
    if not any(
        Path(context, value, parameter, low, INFINITY).is_regular(value)
        and context.holds(Relation(">=", symbol(parameter), low))
        for low in fixed
    ):
        raise Stuck("the parameter may have several ways to the limit")
    return INFINITY


def _preimage(context: Context, value: Term, parameter: str, centre: Term, prove: Prove) -> Term:
    """A point where the function takes the limit's value, and from which it is strictly monotonic to any other."""
    for start in (ZERO, ONE, centre):
        there = value.substitute({parameter: start})
        if not context.is_defined(there) or not context.holds(Relation("=", there, centre)):
            continue
        path = Path(context, value, parameter, start, symbol(parameter))
        slope = Relation("!=", path.inner(differentiate(value, parameter)), ZERO)
        if path.is_regular(value, Level.SMOOTH) and all(prove(inside, slope) for _, inside in path.insides):
            return start
    raise Stuck("the parameter may have several ways to the limit")


def first_difference(context: Context, goal: Relation) -> Iterator[tuple[Fraction, Term, Term]]:
    """The orders at which the two sides' coefficients may differ, lowest first, with both coefficients."""
    for approach in approaches(context, goal):
        with suppress(NotReal):
            left, right = (expanded(context, side, approach.power)[1].terms for side in (approach.left, approach.right))
            for power in sorted(power for power in {*left, *right} if power < approach.power):
                sign = Ratio(approach.side ** abs(int(power)) if power.denominator == 1 else 1)
                terms = [context.field.factored_term(side.get(power, Ratio(0)) * sign) for side in (left, right)]
                if any(LOGARITHM.name in term.symbols for term in terms):
                    return
                if terms[0] != terms[1]:
                    yield power, terms[0], terms[1]
