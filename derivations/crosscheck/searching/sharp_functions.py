"""Searching among free functions sharper than the usual families: high powers, narrow bumps, steps and quick waves.

Bumps and steps are algebraic. Their poles off the real line keep an integration from stepping over them unseen.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from random import Random

from flint import fmpq

from derivations import work
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.crosscheck.drawing.point_strategies import draw_point
from derivations.crosscheck.drawing.region import Region
from derivations.evaluate.givens.free_functions import Shape, is_coefficient
from derivations.evaluate.givens.plan import Plan, Point, make_plan
from derivations.evaluate.values.compiler import evaluate
from derivations.notation.terms import ONE, TWO, ZERO, Term, call, infinity_sign, number, symbol
from numeric.balls import fraction
from numeric.errors import Unsettled

_POWERS, _STEEPNESSES = (20, 1000), (30, 10_000)
_MOST_PLACES, _DIGITS = 3, 15
_WORK_FOR_A_SHAPE = 200_000


def search_sharp_functions(evidence: Evidence, seed: int) -> Evidence | None:
    """The evidence of a shape that has a witness. An equation that holds in the usual families holds for these too."""
    plan = evidence.plan
    if not plan.families.may_be_sharp or not any(goal.op[0] in "<>" for goal in plan.problem.goals):
        return None
    # Near each sharp place a whole system takes short steps, which costs several times all the rest of a claim.
    if len(plan.functions.equations.keys() - plan.families.members.keys()) > 1:
        return None
    usual = next((point for point, _ in evidence.having(Status.HOLDS)), {})
    for shape in _shapes(plan):
        with suppress(Unsettled):
            sharp = Evidence(make_plan(plan.problem, shape=shape), _DIGITS, is_searching=True)
            suspect = None
            with work.allowed(_WORK_FOR_A_SHAPE):
                suspect = next(filter(sharp.seems_to_fail, _points(sharp.plan, usual, seed)), None)
            if suspect is not None and sharp.test(suspect).status is Status.FAILS:
                return sharp
    return None


def _shapes(plan: Plan) -> Iterator[Shape]:
    """None is ever negative. High powers and the steepest shapes are too stiff for a differential equation."""
    here, places = symbol(plan.functions.variable), _places(plan)
    first, last = places[0], places[-1]
    # Off the centre, so that a bump has different values at the two places.
    between = [_folded((number(3) * low + TWO * high) / number(5)) for low, high in pairwise(places)]
    for power in () if plan.initial else _POWERS:
        for start, end in ((first, last), (last, first)):
            yield Shape(((here - start) / _folded(end - start)) ** number(power))
    for steepness in map(number, _STEEPNESSES[: 1 if plan.initial else None]):
        bumps = [ONE / (ONE + (steepness * (here - place)) ** TWO) ** TWO for place in (*places, *between)]
        yield from map(Shape, bumps)
        yield Shape(sum(bumps[: len(places)], ZERO), is_factor=True)
        for offset in (steepness * (here - place) for place in between):
            step = offset / call("sqrt", ONE + offset**TWO)
            yield from map(Shape, (ONE + step, ONE - step) if plan.families.gaps else (ONE + step,))
        if steepness.rational == _STEEPNESSES[0]:
            yield Shape(call("sin", steepness * (here - first)) ** TWO)


def _folded(term: Term) -> Term:
    value = evaluate(term, {}) if not term.symbols else None
    return number(fraction(value)) if isinstance(value, fmpq) else term


def _places(plan: Plan) -> list[Term]:
    """At least two: the limits of the integrals of free functions, and where their values are asked for."""
    problem = plan.problem
    found: list[Term] = []
    for node in problem.walk():
        if node.functions and node.op in ("integral", "apply"):
            found += node.args[1:] if node.op == "integral" else node.args
    fixed = set(problem.symbols) - {plan.functions.variable}
    usable = (place for place in found if place.symbols <= fixed and not place.functions and not infinity_sign(place))
    places = list(dict.fromkeys(usable))[:_MOST_PLACES] or [ZERO]
    places.sort(key=lambda place: (place.rational is None, place.rational or 0))
    return places if len(places) > 1 else [places[0], places[0] + ONE]


def _points(plan: Plan, usual: Point, seed: int) -> Iterator[Point]:
    """The shape alone, then at several heights. Other symbols keep values at which the claim held."""
    choice = Random(seed)
    base = draw_point(Region(plan, seed), lambda _: 0, wild=False)
    base |= {name: term for name, term in usual.items() if name in base and not is_coefficient(name)}
    names = [name for name in base if name in plan.free and is_coefficient(name)]
    sizes = (1, 100, Fraction(1, 20)) if plan.families.gaps else (0, 1, -1, 20, -20)
    constants = {f"{name}#0" for name in plan.families.members} - {gap.size for gap in plan.families.gaps}
    yield from (base | {name: ZERO if name in constants else number(size) for name in names} for size in sizes)
    yield from (base | {name: number(choice.choice(sizes)) for name in names} for _ in range(2))
