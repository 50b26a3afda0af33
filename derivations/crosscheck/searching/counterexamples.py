"""Looking for the counterexample that plain sampling misses. This runs only when no proof was found."""

import random
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from derivations import work
from derivations.crosscheck.comparing.compare import compare_once
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.extremes import extrapolates
from derivations.crosscheck.comparing.outcomes import Status
from derivations.crosscheck.drawing.point_strategies import draw_point, rounded
from derivations.crosscheck.drawing.region import Region
from derivations.crosscheck.searching.other_roots import other_roots
from derivations.evaluate.givens.plan import BRANCH, Plan, Point
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care, Values
from derivations.notation.calculus import NoDerivative, differentiate, isolate
from derivations.notation.terms import ONE, PI, TWO, ZERO, Term, number
from numeric.balls import fraction
from numeric.errors import NoValue

# Of each kind of point. Every one costs an integration, and a family of functions has no narrow regions.
_MOST_WITH_FREE_FUNCTIONS = 6
_WORK_FOR_MORE_DIGITS = 200_000


def search(evidence: Evidence, hints: list[Point], seed: int) -> None:
    """Try each kind of suspicious point until one fails. `hints` are models from proofs that did not close."""
    evidence.is_searching = True
    region = Region(evidence.plan, seed)
    bases = [point for point, _ in evidence.having(Status.HOLDS)]
    generator = random.Random(seed)
    many = 1 if evidence.plan.is_costly else 12
    wild_count = 8 if region.scenario_names else 40 * many
    wild = (draw_point(region, generator.randrange, wild=True) for _ in range(wild_count) if region.names)
    fill = bases[0] if bases else draw_point(region, generator.randrange, wild=False)
    sources = (
        (fill | hint for hint in hints),
        other_roots(evidence, bases[:2] or [fill]),
        _extreme_functions(evidence.plan, fill),
        islice(_landmarks(region, bases[:3] or [fill]), 40 * many),
        _convergents(region, fill),
        wild,
        _descent(evidence, region, many),
    )
    _tiny_differences(evidence, [] if region.scenario_names else bases[:2])
    most = _MOST_WITH_FREE_FUNCTIONS if evidence.plan.families.members and evidence.plan.is_costly else None
    for source in sources:
        for point in islice(source, most):
            if evidence.failure:
                return
            evidence.test(point)


def _tiny_differences(evidence: Evidence, bases: list[Point]) -> None:
    """Sides that agree to 50 digits may part at the 500th."""
    plan = evidence.plan
    if not any(goal.op in ("=", "<=", ">=") for goal in plan.problem.goals):
        return
    has_integration = bool(plan.initial) or any(node.op == "integral" for node in plan.problem.walk())
    ladder = (120,) if has_integration else (300, 1000) if plan.is_costly else (1000, 20_000)
    for point in bases[: 1 if plan.is_costly else 2]:
        for digits in ladder:
            with work.allowed(_WORK_FOR_MORE_DIGITS):
                outcome = compare_once(plan, point, digits)
                if outcome.status is Status.FAILS:
                    again = outcome if outcome.rigorous else compare_once(plan, point, digits + 50, Care.THOROUGH)
                    if again.status is Status.FAILS and again.agrees_with(outcome):
                        evidence.accuse(point, again)
                        return
                if outcome.status is not Status.HOLDS or outcome.digits < digits // 2:
                    break


def _extreme_functions(plan: Plan, base: Point) -> Iterator[Point]:
    """An inequality is most likely to fail where the free functions all but reach their bounds, or are steep."""
    gaps = [gap for gap in plan.families.gaps if {gap.size, gap.rate, gap.bend} <= base.keys()]
    if not gaps or not any(goal.op[0] in "<>" for goal in plan.problem.goals):
        return
    flat = base | {name: ZERO for gap in gaps for name in (gap.rate, gap.bend)}
    for size in (Fraction(1, 20), Fraction(1, 1000)):
        near = flat | {gap.size: number(size) for gap in gaps}
        yield near
        yield near | {gap.size: number(1 / size) for gap in gaps if gap.is_two_sided}
    for rate in () if plan.initial else (8, -8):  # too steep for a differential equation
        yield flat | {gap.rate: number(rate) for gap in gaps}


def _values(point: Point) -> Values:
    return {name: evaluate(term, {}) for name, term in point.items()}


def _landmarks(region: Region, bases: list[Point]) -> Iterator[Point]:
    """Put one symbol where something happens: at an end, or at a zero of a part of the claim or of its slope."""
    plan = region.plan
    for name in (name for name in region.names if name not in region.scenario_names):
        places = [ZERO, ONE, -ONE, *_zeros(plan, name), PI / TWO, PI, -PI, TWO * PI]
        for base in bases:
            with suppress(NoValue):
                others = {other: value for other, value in _values(base).items() if other != name}
                ends = [end.term for end in region.interval(name, others) if end]
                for place in dict.fromkeys(term.substitute(base) for term in ends + places):
                    with suppress(NoValue):
                        if not place.symbols:
                            yield from (base | {name: term} for term in _around(place, name, plan))
    names = [name for name in region.names if name not in region.scenario_names]
    for base in bases:
        for name in names:
            yield from (base | {name: base[other]} for other in names if other != name)
        yield from (base | dict.fromkeys(names, base[name]) | {BRANCH: ZERO} for name in names)


def _around(place: Term, name: str, plan: Plan) -> list[Term]:
    value = fraction(evaluate(place, {}))
    if name in plan.integers:
        return [number(round(value) + step) for step in (0, 1, -1)]
    powers = (2,) if extrapolates(plan) else (4, 30)
    steps = [side * (abs(value) or 1) * Fraction(1, 10**power) for power in powers for side in (1, -1)]
    exact = number(place.rational) if place.rational is not None else place
    return [exact, *(number(rounded(value + step, abs(step) / 2)) for step in steps)]


def _zeros(plan: Plan, name: str) -> Iterator[Term]:
    for goal in plan.problem.goals:
        with suppress(NoValue, NoDerivative):
            difference = plan.explicit(goal.difference)
            parts = [node for node in difference.walk() if node.op == "add" and name in node.symbols]
            parts += [node.args[0] - ONE for node in difference.walk() if node.op == "call" and name in node.symbols]
            parts += [node for node in differentiate(difference, name).walk() if node.op == "add"][:12]
            for part in dict.fromkeys(parts):
                if is_closed_form(part) and name in part.symbols and (zero := isolate(part, ZERO, name)):
                    yield zero


def _convergents(region: Region, base: Point) -> Iterator[Point]:
    """Integers: every small one, then those at which a rounded multiple comes closest to a whole number."""
    plan = region.plan
    for name in sorted(plan.integers & set(region.names)):
        yield from (base | {name: number(n)} for n in range(60 if plan.is_costly else 400))
        for node in plan.problem.walk():
            if node.op != "call" or node.name not in ("floor", "sin", "cos", "tan") or name not in node.symbols:
                continue
            with suppress(NoValue, NoDerivative, KeyError):
                slope = differentiate(node.args[0], name) / (ONE if node.name == "floor" else PI / TWO)
                rest = fraction(evaluate(slope, _values(base | {name: number(10**60)}), 200))
                previous, denominator = 0, 1
                while (rest := rest % 1) and denominator < 10**40:
                    rest = 1 / rest
                    previous, denominator = denominator, int(rest) * denominator + previous
                    yield base | {name: number(denominator)}


def _descent(evidence: Evidence, region: Region, many: int) -> Iterator[Point]:
    """Walk an inequality's margin downhill by a pattern search, from the points where it is smallest."""
    names = [name for name in region.names if name not in region.plan.integers | region.scenario_names]
    starts = sorted(evidence.having(Status.HOLDS), key=lambda item: item[1].margin)
    if not names or not starts or starts[0][1].margin == 1:
        return
    # The smallest margins are often at a harmless asymptote, so ordinary points get their turn too.
    for point, outcome in [*starts[:2], *starts[len(starts) // 8 :: len(starts) // 4 + 1]][: 2 * many]:
        margin, size, budget = outcome.margin, Fraction(1, 2), 25 * many
        while budget > 0 and size > Fraction(1, 10**14):
            moves = [{name: side} for name in names for side in (1, -1)]
            moves += [dict.fromkeys(names, side) for side in (1, -1) if len(names) > 1]
            for move in moves:
                budget -= 1
                trial = point | {name: _moved(point[name], side * size) for name, side in move.items()}
                yield trial
                found = evidence.test(trial)
                if found.status is Status.HOLDS and found.margin < margin:
                    point, margin = trial, found.margin
                    break
            else:
                size /= 3


def _moved(term: Term, share: Fraction) -> Term:
    value = fraction(evaluate(term, {}))
    step = (abs(value) or 1) * share
    return number(rounded(value + step, abs(step) / 4))
