"""A rule at one row, and whether the cells can satisfy it.

A check fails only when that is certain: no values inside the cells' intervals satisfy it. Where the rule is monotonic
in a cell, the cell is put at its most favourable end, which is exact however often the cell occurs. Where it is not,
the cell's interval is halved.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq

from derivations import clock
from derivations.evaluate.values.scope import Values
from derivations.notation.formulas import SIGNS, Formula
from derivations.notation.terms import Term
from derivations.tables.cells import Cells
from derivations.tables.evaluation import Compiler, Lookup, Node, Traced, is_linear, slopes
from derivations.tables.results import FailedCheck
from derivations.tables.running_sums import RunningSum, running_sum
from derivations.tables.table import PrintedTable, Rule
from numeric import balls
from numeric.balls import Real
from numeric.errors import NoValue, Unsettled

Box = dict[int, tuple[fmpq, fmpq]]
_ZERO, _ONE = fmpq(0), fmpq(1)
_MOST_BOXES = 40
_SHORT_RULE = 12
_LONG_SUM = 128
_LARGEST_EXPONENT = 20_000


class CompiledRule:
    """`subject` reads the cell that the rule computes, if one side is a lone cell. Raises `InputError`."""

    def __init__(self, rule: Rule, table: PrintedTable, cells: Cells) -> None:
        self.rule, self.table, self.cells = rule, table, cells
        self.compiler = Compiler(lambda name: cells.resolve(table, name), cells.rows(table))
        left, right = rule.relation.sides
        self.op = rule.relation.ops[0]
        self.sides = self.compiler.compile(left), self.compiler.compile(right)
        self.residual = self.compiler.compile(Term("add", (left, Term("neg", (right,)))))
        self.is_linear = is_linear(left) and is_linear(right)
        self.signs = SIGNS.get(self.op, {0})
        lone = [place for place, side in enumerate((left, right)) if side.op == "apply" and self.signs == {0}]
        self.subject: Node | None = self.sides[lone[0]] if lone else None
        self.formula: Node | None = self.sides[1 - lone[0]] if lone else None

    def places(self) -> Iterator[tuple[str, Values]]:
        """The rows in the rule's range, each with its description."""
        index = self.table.index
        if not any(index.name in side.symbols for side in self.rule.relation.sides):
            yield "", {}
            return
        conditions = [(formula, [*map(self.compiler.compile, formula.sides)]) for formula in self.rule.conditions]
        for cell, value in zip(index.cells, self.cells.rows(self.table).values, strict=True):
            clock.tick()
            if all(_is_met(formula, sides, {index.name: value}) for formula, sides in conditions):
                yield f"{index.name} = {cell.text}", {index.name: value}

    def subject_at(self, at: Values) -> int | None:
        try:
            return self.subject(Lookup(lambda _: _ZERO), at)[1] if self.subject else None
        except NoValue:
            return None


def _is_met(condition: Formula, sides: list[Node], at: Values) -> bool:
    try:
        values = [side(Lookup(lambda _: None), at)[0] for side in sides]
    except NoValue:
        return False
    if condition.ops == ("in",):
        return isinstance(values[0], fmpq) and values[0].q == 1
    links = zip(condition.ops, pairwise(values), strict=True)
    return all(balls.possible_signs(left - right) <= SIGNS[op] for op, (left, right) in links)


@dataclass(frozen=True, slots=True)
class Reading:
    """Left minus right, its slope in each cell, and to first order how far rounding can move it."""

    residual: fmpq
    slopes: dict[int, fmpq]
    tolerance: fmpq
    holds: bool


class Check:
    """`reading` follows the corrections, and `as_printed` does not. Raises `NoValue` where the rule does not apply."""

    def __init__(self, rule: CompiledRule, label: str, at: Values, residual: Node) -> None:
        self.rule, self.label, self.at, self.residual = rule, label, at, residual
        self.subject = rule.subject_at(at)
        self.reading = self.as_printed = self.read({})
        self.is_long = len(self.reading.slopes) > _SHORT_RULE

    def describe(self) -> FailedCheck:
        return FailedCheck(self.rule.table.id, self.rule.rule.text, self.label)

    def read(self, changed: Mapping[int, fmpq], *, judge: bool = True) -> Reading:
        """With some cells changed. Without `judge`, `holds` is only the first-order answer."""
        cells = self.rule.cells
        values = cells.values
        lookup = Lookup((lambda cell: changed.get(cell, values[cell])) if changed else values.__getitem__)
        residual, trace = self.residual(lookup, self.at)
        found = {cell: rational(slope) for cell, slope in slopes(trace).items()}
        signs = balls.possible_signs(residual)
        middle = rational(residual) if len(signs) == 1 else _ZERO
        if self.rule.op == "=":
            return Reading(middle, found, _ZERO, 0 in signs)
        tolerance = sum((abs(slope) * cells.units[cell] for cell, slope in found.items()), _ZERO)
        if self.rule.is_linear or not judge or not any(cells.units[cell] for cell in found):
            return Reading(middle, found, tolerance, bool(signs & self.rule.signs) or abs(middle) < tolerance)
        try:
            current = {cell: changed[cell] if cell in changed else values[cell] for cell in found}
            if any(abs(value or _ZERO) <= cells.units[cell] for cell, value in current.items()):
                self._enclose(lookup, {})  # it may be a divisor
            is_near = bool(signs & self.rule.signs) or 2 * abs(middle) < tolerance
            return Reading(middle, found, tolerance, is_near or not self._certainly_keeps_sign(signs.pop(), lookup))
        except NoValue:
            return Reading(middle, {}, tolerance, True)  # the intervals reach a pole, so nothing is tested

    def after(self, cell: int, value: fmpq, former_unit: fmpq) -> Reading:
        """With one cell changed. A long linear rule, such as a sum, need not be added up again."""
        rule, reading = self.rule, self.reading
        if not rule.is_linear or not self.is_long:
            return self.read({cell: value})
        slope, residual, tolerance = reading.slopes[cell], reading.residual, reading.tolerance
        residual += slope * (value - (rule.cells.values[cell] or _ZERO))
        if rule.op != "=":
            tolerance += abs(slope) * (rule.cells.units[cell] - former_unit)
        holds = bool(balls.possible_signs(residual) & rule.signs) or abs(residual) < tolerance
        return Reading(residual, reading.slopes, tolerance, holds)

    def _enclose(self, point: Lookup, parts: Box) -> Traced:
        """Over each cell's whole interval, or over the part given as a middle and a radius."""
        units = self.rule.cells.units

        def interval(cell: int) -> Real | None:
            if (value := point.value(cell)) is None:
                return None
            middle, radius = parts.get(cell, (_ZERO, _ONE))
            value += middle * units[cell]
            return balls.widen(value, radius * units[cell]) if radius and units[cell] else value

        return self.residual(Lookup(interval, wide=True), self.at)

    def _certainly_keeps_sign(self, sign: int, point: Lookup) -> bool:
        """A box gives, for some cells, the middle and the radius of a part of their interval, in their units."""
        units = self.rule.cells.units
        boxes: list[Box] = [{}]
        for _ in range(_MOST_BOXES):
            box = boxes.pop()
            enclosure, trace = self._enclose(point, box)
            if not enclosure * sign > 0:
                doubtful = {}
                for cell, slope in slopes(trace).items():
                    middle, radius = box.get(cell, (_ZERO, _ONE))
                    if slope > 0 or slope < 0:
                        box[cell] = middle + radius * (-sign if slope > 0 else sign), _ZERO
                    elif radius and units[cell] and not slope == 0:  # noqa: SIM201  (for a ball, != is not its opposite)
                        doubtful[cell] = middle, radius
                nearest = self._enclose(point, box)[0] * sign
                if not (nearest > 0 or (nearest == 0 and not doubtful and box)):  # the intervals are open
                    if not doubtful or nearest < 0:
                        return False
                    cell, (middle, radius) = max(doubtful.items(), key=lambda item: item[1][1])
                    boxes += [box | {cell: (middle + side * radius / 2, radius / 2)} for side in (-1, 1)]
            if not boxes:
                return True
        return False

    def tests(self, cell: int) -> bool:
        """Whether this check would notice an error of a tenth of the cell's value, or else of five units."""
        reading, cells = self.reading, self.rule.cells
        slack = abs(reading.residual) if reading.holds and self.rule.signs != {0} else _ZERO
        error = max(abs(cells.values[cell] or _ZERO) / 10, 5 * cells.units[cell] or fmpq(1))
        slope = abs(reading.slopes.get(cell, _ZERO))
        return slope > 0 and slope * error >= reading.tolerance + slack


def checks_of(rule: CompiledRule) -> list[Check]:
    places = list(rule.places())
    running = running_sum(rule.rule.relation, rule.table.index.name)
    if running and len(places) > _LONG_SUM and rule.compiler.rows_of(running.total) is rule.compiler.rows:
        return list(_stepped_checks(rule, running, places))
    return [check for label, at in places if (check := _check(rule, label, at, rule.residual))]


def _check(rule: CompiledRule, label: str, at: Values, residual: Node) -> Check | None:
    try:
        return Check(rule, label, at, residual)
    except NoValue:
        return None


def _stepped_checks(rule: CompiledRule, running: RunningSum, places: list[tuple[str, Values]]) -> Iterator[Check]:
    """A long sum is added up afresh only each time that it doubles in length, and stepped in between."""
    rows, step = rule.compiler.rows, rule.compiler.compile(running.residual)
    by_row = {rows.find(at[rule.table.index.name]): (label, at) for label, at in places}
    steps_left = 0
    for value in rows.ascending if running.runs_down else reversed(rows.ascending):
        label, at = by_row.get(rows.find(value), ("", {}))
        if at and steps_left and (check := _check(rule, f"{label} and the row beside it", at, step)):
            steps_left -= 1
            yield check
        elif at and (check := _check(rule, label, at, rule.residual)):
            length = len(check.reading.slopes)
            steps_left = length if length > _LONG_SUM else 0
            yield check
        else:
            steps_left = 0


def rational(value: Real) -> fmpq:
    """The midpoint, and 0 for a ball that may be 0."""
    if not isinstance(value, arb):
        return value
    if not value.is_finite():
        raise Unsettled("a value overflowed")
    mantissa, exponent = value.mid().man_exp()
    if 0 in value or exponent < -_LARGEST_EXPONENT:
        return _ZERO
    if exponent > _LARGEST_EXPONENT:
        raise Unsettled("a value overflowed")
    return fmpq(mantissa) * fmpq(2) ** int(exponent)
