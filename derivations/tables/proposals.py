"""The best other value for one cell: the one that satisfies the most checks."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from flint import fmpq

from derivations.tables.cells import Cells
from derivations.tables.checks import Check, CompiledRule, Reading
from derivations.tables.slips import one_slip_away
from numeric.balls import exact
from numeric.errors import NoValue

_ZERO = fmpq(0)
# The ends of a window that is open on one side.
_HIGHEST = fmpq(10) ** 1500
_LOWEST = -_HIGHEST
_JUST_INSIDE = fmpq(999_999, 1_000_000)  # the cells' intervals are open
_NEWTON_STEPS = 40
_LIKE_STEPS = 16
_FARTHEST_SLIP = 10**30


@dataclass(frozen=True)
class Window:
    """The values of a cell that satisfy one check. `spread` is the doubt due to the other cells, for an equation."""

    check: Check
    low: fmpq
    high: fmpq
    centre: fmpq
    spread: fmpq | None

    def admits(self, value: fmpq) -> bool:
        return bool(self.low <= value <= self.high)

    def step_from(self, value: fmpq) -> fmpq:
        return min(max(value, self.low), self.high) - value


@dataclass(frozen=True)
class Proposal:
    """Any value from `low` to `high` would do as well. `telling` means that a usual slip fits too well for chance."""

    cell: int
    value: fmpq
    unit: fmpq
    low: fmpq
    high: fmpq
    mended: tuple[Check, ...]
    broken: int
    telling: bool


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def propose(cells: Cells, cell: int, failing: Sequence[Check], holding: Sequence[Check]) -> Proposal | None:
    """A value that mends more of the `failing` checks, and of their rules, than it breaks of the `holding` ones."""
    value, unit = cells.values[cell], _usual_unit(cells, cell)
    assert value is not None
    kept = [window for check in holding if (window := _window(check, check.reading, cell, value, cells.units[cell]))]
    by_rule = _common_to_each_rule(kept)
    steps = {
        check: guess.step_from(value)
        for check in failing
        if (guess := _window(check, check.reading, cell, value, cells.units[cell]))
        and (len(failing) > 1 or check.subject == cell or check.tests(cell))
    }
    wanted = [window for check in _promising(steps, value, by_rule) if (window := _solve(check, cell, unit))]
    if not wanted:
        return None
    mends, breaks, windows = _Overlaps(wanted), _Overlaps(kept), [*wanted, *kept]
    points = [end for window in windows for end in (window.low, window.high) if mends.count(end)]
    best = max(points, key=lambda point: (mends.count(point) + breaks.count(point), breaks.count(point)))
    broken = len(kept) - breaks.count(best)
    mended_rules = len({window.check.rule for window in wanted if window.admits(best)})
    if mends.count(best) <= broken or mended_rules <= sum(not low <= best <= high for low, high in by_rule):
        return None
    return _settle(cells, cell, unit, [window for window in windows if window.admits(best)], broken)


def is_pinned(cells: Cells, cell: int, check: Check, others: Iterable[Check], *, spare: int) -> bool:
    """Whether a quarter of the step that `check` asks of the cell breaks more than `spare` of the holding `others`."""
    value, unit = cells.values[cell], cells.units[cell]
    assert value is not None
    guess = _window(check, check.reading, cell, value, unit)
    trial = value + guess.step_from(value) / 4 if guess else value
    kept = (_window(other, other.reading, cell, value, unit) for other in others if other.reading.holds)
    broken = (window for window in kept if window and not window.admits(trial))
    return len(list(islice(broken, spare + 1))) > spare


def _promising(steps: Mapping[Check, fmpq], value: fmpq, kept: Sequence[tuple[fmpq, fmpq]]) -> Iterator[Check]:
    """Solving is dear, so drop a check if a quarter of its step breaks as many rules as ask for a step like it."""
    asked: dict[CompiledRule, list[fmpq]] = defaultdict(list)
    for check, step in steps.items():
        asked[check.rule].append(step)
    ordered = [sorted(own) for own in asked.values()]
    for check, step in steps.items():
        trial = value + step / 4
        broken = sum(not low <= trial <= high for low, high in kept)
        if broken >= len(ordered):
            continue
        least, most = sorted((step / _LIKE_STEPS, step * _LIKE_STEPS))
        if broken < sum(bisect_left(own, least) < bisect_right(own, most) for own in ordered):
            yield check


def recompute(cells: Cells, cell: int, check: Check, others: Sequence[Check], *, slip: bool) -> Proposal | None:
    """The value that `check` demands, sharpened by those of the `others` that agree."""
    unit = _usual_unit(cells, cell)
    demanded = _solve(check, cell, unit)
    if demanded is None:
        return None
    windows = [demanded]
    for other in others:
        window = _solve(other, cell, unit)
        if window and all(window.low <= rest.high and rest.low <= window.high for rest in windows):
            windows.append(window)
    return _settle(cells, cell, unit, windows, 0, slip=slip)


class _Overlaps:
    def __init__(self, windows: Sequence[Window]) -> None:
        self.lows = sorted(window.low for window in windows)
        self.highs = sorted(window.high for window in windows)

    def count(self, value: fmpq) -> int:
        return bisect_right(self.lows, value) - bisect_left(self.highs, value)


def _common_to_each_rule(windows: Sequence[Window]) -> list[tuple[fmpq, fmpq]]:
    common: dict[CompiledRule, tuple[fmpq, fmpq]] = {}
    for window in windows:
        low, high = common.get(window.check.rule, (window.low, window.high))
        common[window.check.rule] = max(low, window.low), min(high, window.high)
    return list(common.values())


def _usual_unit(cells: Cells, cell: int) -> fmpq:
    """A cell that gained or lost a digit should have the unit that its neighbours share."""
    span = cells.span(cell)
    if span.column.unit:
        return exact(span.column.unit)
    near = sorted((other for other in range(cell - 2, cell + 3) if other in span.numbers), key=lambda n: abs(n - cell))
    own, *units = [number.unit for other in near if (number := cells.printed(other).number)]
    return exact(units[0] if len(units) > 1 and len(set(units)) == 1 else own)


def _window(check: Check, reading: Reading, cell: int, value: fmpq, unit: fmpq) -> Window | None:
    slope = reading.slopes.get(cell)
    if not slope:
        return None
    own = check.rule.cells.units[cell]
    centre = value - reading.residual / slope
    spread = half = _ZERO
    if check.rule.op != "=":
        spread = reading.tolerance / abs(slope) - own
        half = (spread + unit if own else spread) * _JUST_INSIDE
    signs = check.rule.signs
    if signs == {0}:
        return Window(check, centre - half, centre + half, centre, spread)
    is_lower_bound = (1 in signs) == (slope > 0)
    low, high = (centre - half, _HIGHEST) if is_lower_bound else (_LOWEST, centre + half)
    return Window(check, low, high, centre, None)


def _solve(check: Check, cell: int, unit: fmpq) -> Window | None:
    """Newton's method, with steps cut short where they overshoot or leave the rule's domain."""
    value, reading = check.rule.cells.values[cell], check.reading
    assert value is not None
    grain, bound = unit / 10**6, max(abs(value), unit) * _FARTHEST_SLIP
    for _ in range(_NEWTON_STEPS):
        window = _window(check, reading, cell, value, unit)
        if window is None or check.rule.is_linear or abs(window.centre - value) < unit / 100:
            return window
        if abs(value) > bound:  # towards an asymptote, each step doubles the number of digits
            return None
        for shortening in (1, 2, 8, 64, 4096):
            trial = ((value + (window.centre - value) / shortening) / grain).floor() * grain
            try:
                attempt = check.read({cell: trial}, judge=False)
            except NoValue:
                continue
            if abs(attempt.residual) < abs(reading.residual):
                value, reading = trial, attempt
                break
        else:
            return None
    return None


def _settle(cells: Cells, cell: int, unit: fmpq, windows: list[Window], broken: int, *, slip: bool = True) -> Proposal:
    """Choose among the values that all the windows admit: one that a usual slip explains, else the likeliest."""
    low, high = max(window.low for window in windows), min(window.high for window in windows)
    printed = cells.printed(cell).number
    assert printed is not None
    centre = _weighted_centre(windows, unit)
    estimate = min(max(exact(printed.value) if centre is None else centre, low), high)
    value = (estimate / unit + fmpq(1, 2)).floor() * unit
    value = next((near for near in (value, value + unit, value - unit) if low <= near <= high), value)
    telling = False
    # Among many admissible values, or near the printed one, some slip always fits by chance.
    if slip and abs(value - exact(printed.value)) >= max(9 * unit, 4 * (high - low)):
        fits = [
            near for _, near in one_slip_away(printed, fraction(unit)) if low <= near <= high and (near / unit).q == 1
        ]
        if fits:
            nearest = min(fits, key=lambda near: abs(near - estimate))
            telling = bool(high - low <= 8 * unit)
            # Rounding seldom goes further than half its bound.
            if centre is None or abs(nearest - estimate) <= max(unit, (high - low) / 4):
                value = nearest
    mended = tuple(window.check for window in windows if not window.check.reading.holds)
    return Proposal(cell, value, unit, low, high, mended, broken, telling)


def _weighted_centre(windows: Sequence[Window], unit: fmpq) -> fmpq | None:
    """The mean of what the equations demand, each weighted by how little doubt the other cells leave."""
    centres, weights = [], []
    for window in windows:
        if window.spread is not None:
            doubt = float(min(window.spread / unit, fmpq(10**100)))
            centres.append(window.centre)
            weights.append(1 / (doubt**2 + 1e-4))
    if not centres:
        return None
    # The weights are floats, so only the small differences between the centres are multiplied by them.
    base, total = centres[0], sum(weights)
    shifts = (
        exact(Fraction(weight / total)) * (centre - base) for weight, centre in zip(weights, centres, strict=True)
    )
    return base + sum(shifts, _ZERO)
