"""Points at the solutions of a given equation that the examples never take: double, distant and numerous ones."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from derivations.crosscheck.comparing.evidence import Evidence
from derivations.evaluate.givens.implicit_roots import ORIGIN, WAY
from derivations.evaluate.givens.instances import instantiate
from derivations.evaluate.givens.plan import Plan, Point
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.root_grids import edges_of
from derivations.evaluate.values.scope import Care
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, number
from numeric.balls import fraction, working_digits
from numeric.errors import NoValue

_LONG_WALK, _SHORT_WALK, _GUESSES = 12, 3, 40
_FAR = (10**3, -(10**3), 10**6, -(10**6), 10**12, -(10**12))


def other_roots(evidence: Evidence, bases: list[Point]) -> Iterator[Point]:
    """Walk from root to root, from zero and from each bound. If they do not end, start again at each telling place."""
    plan = evidence.plan
    if not plan.implicit or not all(is_closed_form(term.substitute(plan.solved)) for term in plan.residuals):
        return
    drawn = ({name: term for name, term in base.items() if name in plan.free} for base in bases)
    for base in map(dict, dict.fromkeys(tuple(point.items()) for point in drawn)):
        if len(plan.implicit) > 1:
            yield from (base | {ORIGIN: number(seed)} for seed in range(_GUESSES))
            continue
        is_endless = False
        for place in (Fraction(0), *_edges(plan, plan.conditions, base)):
            for way in (1, -1):
                walk = list(islice(_walk(evidence, base, place, way), _LONG_WALK))
                is_endless |= len(walk) == _LONG_WALK
                yield from walk
        for place in (*_edges(plan, _comparisons(plan), base), *map(Fraction, _FAR)) if is_endless else ():
            for way in (1, -1):
                yield from islice(_walk(evidence, base, place, way), _SHORT_WALK)


def _walk(evidence: Evidence, base: Point, place: Fraction, way: int) -> Iterator[Point]:
    plan = evidence.plan
    place -= way * _step_beside(place)  # so that a root at the very place is among them
    while not evidence.failure:
        point = base | {ORIGIN: number(place), WAY: number(way)}
        try:
            with working_digits(evidence.digits + 35):
                root = fraction(instantiate(plan, point, evidence.digits, Care.QUICK).values[plan.implicit[0]])
        except NoValue:
            return
        yield point
        place = root + way * _step_beside(root)


def _step_beside(place: Fraction) -> Fraction:
    return (abs(place) + Fraction(1, 10**20)) / 10**25


def _comparisons(plan: Plan) -> list[Relation]:
    """Each sum in the statement against zero, since its truth may change where one of them vanishes."""
    nodes = (node for goal in plan.problem.goals for node in plan.explicit(goal.difference).walk())
    return [Relation("<", node, ZERO) for node in nodes if node.op == "add" and is_closed_form(node)]


def _edges(plan: Plan, bounds: list[Relation], base: Point) -> list[Fraction]:
    with suppress(NoValue):
        values = {name: evaluate(term, {}) for name, term in base.items()}
        return [fraction(edge) for edge in sorted(edges_of(plan.implicit[0], bounds, values)) if edge]
    return []
