"""Hypothesis strategies for the points of a plan. Values are exact, and shrink to small whole numbers."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from random import Random
from typing import Literal

from flint import fmpq
from hypothesis import strategies as st

from derivations.crosscheck.drawing.region import SIMPLE, Bound, Region
from derivations.evaluate.givens.free_functions import is_coefficient
from derivations.evaluate.givens.plan import BRANCH, Point
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.scope import Values
from derivations.notation.terms import ZERO, Term, number
from numeric.balls import exact, fraction
from numeric.errors import NoValue

# Given n, a number below n. 0 always leads to the simplest value.
Choose = Callable[[int], int]
# The choices for one point, with a string of bytes for each symbol. They do not depend on the claim.
Codes = tuple[bytes, ...]
_Kind = Literal["real", "integer", "coefficient", "leading coefficient"]
CODE_BYTES = 16
_SHARES = [Fraction(text) for text in ("1/2", "1/4", "3/4", "1/10", "9/10", "1/100", "99/100")]


def rounded(value: Fraction, tolerance: Fraction) -> Fraction:
    """The shortest decimal within the tolerance."""
    target, allowed, half = exact(value), exact(tolerance), fmpq(1, 2)
    # A coarser unit gives the same multiple, where it gives one at all.
    unit = fmpq(10) ** (int((tolerance.numerator.bit_length() - tolerance.denominator.bit_length()) * 0.30103) + 3)
    while abs((near := (target / unit + half).floor() * unit) - target) > allowed:
        unit /= 10
    return fraction(near)


def points(region: Region) -> st.SearchStrategy[Point]:
    """Points inside the bounds that can be read from the givens. The other givens are not yet checked."""

    @st.composite
    def point(draw: st.DrawFn) -> Point:
        return draw_point(region, lambda count: draw(st.integers(0, count - 1)), wild=False)

    return point()


def width_of(region: Region) -> int:
    """A point takes a code for each symbol outside the scenario, and one for the scenario and the branch."""
    return len(set(region.names) - region.scenario_names) + 1


def decoded(region: Region, row: Codes) -> Point:
    return _drawn(region, iter(row), wild=False)


def _chooser(source: Choose | bytes) -> Choose:
    if not isinstance(source, bytes):
        return source
    shares = (high * 256 + low for high, low in zip(source[::2], source[1::2], strict=True))
    return lambda count: next(shares, 0) * count >> 16


def draw_point(region: Region, choose: Choose, *, wild: bool) -> Point:
    """`wild` goes to extreme magnitudes and stays close to boundaries. It is for the search for counterexamples."""
    return _drawn(region, repeat(choose), wild=wild)


def _drawn(region: Region, sources: Iterator[Choose | bytes], *, wild: bool) -> Point:
    plan = region.plan
    point: Point = {}
    values: Values = {}
    overall = _chooser(next(sources))
    scenario = overall(region.scenarios) if region.scenario_names and not wild else None
    reach = 0 if scenario is not None else (3 if wild else 1) if plan.is_costly else (15 if wild else 4)
    constants = region.constants
    for name in region.names:
        low, high = region.interval(name, values)
        kind = _kind(name, plan.integers)
        if scenario is not None and name in region.scenario_names:
            term = _in_scenario(region.seed, scenario, name, kind, low, high)
        elif isinstance(source := next(sources), bytes):
            term = _of_code(kind, source, low, high, reach, constants)
        else:
            term = _value(kind, source, low, high, reach, constants, wild)
        point[name] = term.substitute(point)
        try:
            values[name] = evaluate(point[name], {})
        except NoValue:
            values[name] = fmpq(1)
    if plan.implicit:
        point[BRANCH] = number(overall(1 if plan.initial and not wild else 4))
    return point


def _kind(name: str, integers: frozenset[str]) -> _Kind:
    if is_coefficient(name):
        return "leading coefficient" if name.endswith("#0") else "coefficient"
    return "integer" if name in integers else "real"


@lru_cache(maxsize=10_000)
def _in_scenario(seed: int, scenario: int, name: str, kind: _Kind, low: Bound | None, high: Bound | None) -> Term:
    choose = Random(f"{seed} {scenario} {name}").randrange if scenario else lambda _: 0
    return _value(kind, choose, low, high, 0, (), False)


@lru_cache(maxsize=10_000)
def _of_code(
    kind: _Kind, code: bytes, low: Bound | None, high: Bound | None, reach: int, constants: tuple[Fraction, ...]
) -> Term:
    return _value(kind, _chooser(code), low, high, reach, constants, False)


def _value(
    kind: _Kind,
    choose: Choose,
    low: Bound | None,
    high: Bound | None,
    reach: int,
    constants: tuple[Fraction, ...],
    wild: bool,
) -> Term:
    if kind == "integer":
        return number(_integer(choose, low, high, reach))
    if kind == "real":
        return _real(choose, low, high, reach, constants, wild)
    return _coefficient(choose, low, is_first=kind == "leading coefficient", wild=wild)


def _coefficient(choose: Choose, low: Bound | None, *, is_first: bool, wild: bool) -> Term:
    if is_first and low:
        least = 0 if wild else 3
        return number(Fraction((choose(32) + 8 - least) % 32 + least or not low.closed, 8))
    size = Fraction(choose(17), 16)
    return number(-size if not low and choose(2) else size)


def _magnitude(choose: Choose, reach: int) -> Fraction:
    kind = choose(4 if reach else 3)
    if kind == 0:
        return min(SIMPLE[choose(len(SIMPLE))], SIMPLE[-1] if reach else Fraction(3))
    if kind < 3:
        return Fraction(choose(299) + 1, 100)
    power = choose(2 * reach + 1)
    return Fraction(choose(90) + 10, 20) * Fraction(10) ** (power // 2 if power % 2 == 0 else -(power + 1) // 2)


def _real(
    choose: Choose,
    low: Bound | None,
    high: Bound | None,
    reach: int,
    constants: tuple[Fraction, ...],
    wild: bool,
) -> Term:
    def fits(value: Fraction) -> bool:
        return (not low or value > low.value) and (not high or value < high.value)

    kind = choose(6 if wild else 12)
    ends = [end for end in (low, high) if end]
    if kind == 5 and (closed := [end.term for end in ends if end.closed] + ([ZERO] if fits(Fraction(0)) else [])):
        return closed[choose(len(closed))]
    if kind == 4 and constants and reach:
        near = constants[choose(len(constants))] * (1 + Fraction((0, 1, -1)[choose(3)], 10 ** (1 + choose(reach or 1))))
        if fits(near := near * (-1) ** choose(2)) or fits(near := -near):
            return number(near)
    if low and high:
        width = high.value - low.value
        if width <= 0:
            return low.term
        if kind == 3:
            share = Fraction(1, 10 ** (1 + choose(2 * reach or 1)))
            share = 1 - share if choose(2) else share
        else:
            share = _SHARES[choose(len(_SHARES))] if kind == 0 else Fraction(choose(199) + 1, 200)
        return number(rounded(low.value + width * share, width * min(share, 1 - share) / (3 if kind == 0 else 20)))
    size = _magnitude(choose, reach)
    free = -size if choose(2) else size
    if not ends or (kind % 2 == 0 and fits(free)):
        return number(free)
    end = ends[0].value
    size *= max(Fraction(1), abs(end) / 10) if choose(2) else 1
    return number(rounded(end + (size if low else -size), size / 20))


def _integer(choose: Choose, low: Bound | None, high: Bound | None, reach: int) -> int:
    first = low and (math.ceil(low.value) if low.closed else math.floor(low.value) + 1)
    last = high and (math.floor(high.value) if high.closed else math.ceil(high.value) - 1)
    size = choose(13) if choose(3) < 2 else choose(30) * 3 ** choose(reach or 1) + choose(3)
    if isinstance(first, int) and isinstance(last, int):
        offset = size % max(1, last - first + 1)
        return last - offset if choose(2) else first + offset
    if isinstance(first, int) or isinstance(last, int):
        return first + size if isinstance(first, int) else int(last or 0) - size
    return -size if choose(2) else size
