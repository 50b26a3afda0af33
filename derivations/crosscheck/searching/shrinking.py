"""From a failing point to one that a person can check by hand."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

from derivations.crosscheck.comparing.compare import compare_once
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.crosscheck.drawing.point_strategies import Codes, decoded, rounded
from derivations.crosscheck.drawing.region import Region
from derivations.evaluate.givens.plan import BRANCH, Point
from derivations.notation.terms import Term, number

_QUICK_DIGITS = 15
_TIDY = (Fraction(1), Fraction(2), Fraction(1, 2), Fraction(-1))


def shrunk(evidence: Evidence, region: Region, failing: Codes) -> Point:
    """Each symbol at its simplest value, or else at a rounder one, as far as the claim still seems to fail."""
    plan, point = evidence.plan, decoded(region, failing)
    if not any(map(any, failing)):
        return point
    is_plain = compare_once(plan, point, _QUICK_DIGITS).status is Status.FAILS

    @cache
    def fails(values: tuple[tuple[str, Term], ...]) -> bool:
        outcome = evidence.outcomes.get(values)
        outcome = outcome or compare_once(plan, dict(values), _QUICK_DIGITS if is_plain else evidence.digits)
        return outcome.status is Status.FAILS

    for place in range(len(failing)):
        simpler = (*failing[:place], b"", *failing[place + 1 :])
        if fails(tuple(decoded(region, simpler).items())):
            failing = simpler
    return _tidied(decoded(region, failing), region, lambda trial: fails(tuple(trial.items())))


def _tidied(point: Point, region: Region, fails: Callable[[Point], bool]) -> Point:
    for name, term in point.items():
        value = term.rational
        if name == BRANCH or name in region.scenario_names or value is None or value in _TIDY or not value:
            continue
        trials = (point | {name: number(simpler)} for simpler in _simpler(value, name in region.plan.integers))
        point = next(filter(fails, trials), point)
    return point


def _simpler(value: Fraction, is_integer: bool) -> Iterator[Fraction]:
    if is_integer:
        sizes = [*range(min(8, int(abs(value)))), *(abs(value) // share for share in (100, 10, 2))]
        yield from (Fraction(size if value > 0 else -size) for size in sizes)
    else:
        yield from _TIDY
        yield from (rounded(value, abs(value) / share) for share in (2, 20))
