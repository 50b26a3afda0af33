"""Recomputing tables at full precision from their primary cells.

A cell is computed by the first sound equation that has it alone on one side and whose other side has a value. A cell
that no equation gives is primary: it is taken as printed, or as corrected where the check found a misprint in it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq

from derivations import clock
from derivations.errors import InputError
from derivations.evaluate.values.scope import Values
from derivations.tables.cells import Cells
from derivations.tables.checks import CompiledRule, rational
from derivations.tables.evaluation import Lookup, Node, slopes
from derivations.tables.results import Misprint, Place, TableResult
from derivations.tables.slips import decimal_mark
from derivations.tables.table import PrintedTable
from numeric import balls
from numeric.balls import exact
from numeric.errors import NoValue
from numeric.printed import read_number

_NEWTON_STEPS = 60


@dataclass(frozen=True)
class RebuiltTable:
    """`columns` hold decimal texts, and None where there is no value.

    `primary` are the cells, of any table, from which this one was computed. `corrected` are the misprints among them.
    """

    id: str
    columns: tuple[tuple[str | None, ...], ...]
    primary: tuple[Place, ...]
    corrected: tuple[Misprint, ...]


def rebuild_tables(
    tables: Sequence[PrintedTable], results: Sequence[TableResult], *, digits: int
) -> tuple[RebuiltTable, ...]:
    """Each table to `digits` significant digits. `results` are those of `check_tables` for the same tables."""
    cells = Cells(tables)
    misprints = {misprint.place: misprint for result in results for misprint in result.misprints if misprint.suggested}
    with balls.working_digits(cells.digits + digits):
        computation = _Computation(cells, _formulas(cells, results), misprints, cells.digits + digits - 20)
        return tuple(_rebuilt(table, computation, digits) for table in tables)


def _formulas(cells: Cells, results: Sequence[TableResult]) -> dict[int, list[tuple[Node, Values]]]:
    formulas = defaultdict(list)
    for table, result in zip(cells.tables, results, strict=True):
        if invalid := [rule for rule in result.wrong_rules if rule.invalid]:
            raise InputError(f"{table.file}: table {table.id}: rule {invalid[0].rule}: {invalid[0].reason}")
        # A rule that applies to no printed row may still fill a blank column.
        wrong = {rule.rule for rule in result.wrong_rules if rule.failed}
        for rule in (CompiledRule(rule, table, cells) for rule in table.rules if rule.text not in wrong):
            for _, at in rule.places():
                if rule.formula and (cell := rule.subject_at(at)) is not None:
                    formulas[cell].append((rule.formula, at))
    return formulas


class _NeededFirst(Exception):
    """Stands in for recursion, which a long recurrence would exhaust."""

    def __init__(self, cell: int) -> None:
        self.cell = cell


class _Circular(NoValue):
    """The formula needs a cell that is waiting for this one."""


class _Computation:
    def __init__(
        self,
        cells: Cells,
        formulas: dict[int, list[tuple[Node, Values]]],
        misprints: dict[Place, Misprint],
        digits: int,
    ) -> None:
        self.cells, self.formulas, self.misprints, self.digits = cells, formulas, misprints, digits
        self.values: dict[int, fmpq | None] = {}
        self.inputs: dict[int, list[int]] = {}
        self._pending: dict[int, None] = {}

    def value(self, cell: int) -> fmpq | None:
        self._pending = {cell: None}
        while cell not in self.values:
            clock.tick()
            current = next(reversed(self._pending))
            try:
                self.values[current] = self._compute(current)
                self._pending.popitem()
            except _NeededFirst as needed:
                self._pending[needed.cell] = None
        return self.values[cell]

    def _known(self, cell: int) -> fmpq | None:
        if cell in self.values:
            return self.values[cell]
        raise _Circular if cell in self._pending else _NeededFirst(cell)

    def _compute(self, cell: int) -> fmpq | None:
        printed, misprint = self.cells.printed(cell).number, self.misprints.get(self.cells.place(cell))
        if printed and misprint:
            printed = read_number(misprint.suggested, decimal=decimal_mark(printed))
        given = exact(printed.value) if printed else None
        for formula, at in self.formulas.get(cell, ()):
            try:
                value, self.inputs[cell] = self._solve(cell, formula, at, given)
                return value
            except NoValue:
                continue
        return given

    def _solve(self, cell: int, formula: Node, at: Values, guess: fmpq | None) -> tuple[fmpq, list[int]]:
        """The value and the cells read. If the cell is among them, Newton's method starts from `guess`."""
        lookup = Lookup(lambda other: guess if other == cell else self._known(other))
        for _ in range(_NEWTON_STEPS):
            result, trace = formula(lookup, at)
            value, read = rational(result), slopes(trace)
            if guess is None or cell not in read:
                return self._shortened(value), list(read)
            step = rational(balls.divide(value - guess, 1 - read.pop(cell)))
            guess = self._shortened(guess + step)
            if abs(step) * 10**self.digits <= abs(guess):
                return guess, list(read)
        raise NoValue("Newton's method did not converge")

    def _shortened(self, value: fmpq) -> fmpq:
        """Exact fractions would grow without end along a recurrence."""
        return value if value.height_bits() < 8 * self.digits else rational(balls.ball(value))

    def primary_cells(self, wanted: Iterable[int]) -> list[int]:
        """Those on which the wanted cells rest."""
        pending = [cell for cell in wanted if self.values[cell] is not None]
        seen = set(pending)
        while pending:
            fresh = set(self.inputs.get(pending.pop(), ())) - seen
            seen |= fresh
            pending += fresh
        return sorted(seen - self.inputs.keys())


def _rebuilt(table: PrintedTable, computation: _Computation, digits: int) -> RebuiltTable:
    cells = computation.cells
    spans = cells.columns(table)
    values = [[computation.value(cell) for cell in span.numbers] for span in spans]
    columns = tuple(tuple(None if v is None else balls.decimal_text(v, digits) for v in column) for column in values)
    primary = tuple(map(cells.place, computation.primary_cells(cell for span in spans for cell in span.numbers)))
    corrected = tuple(computation.misprints[place] for place in primary if place in computation.misprints)
    return RebuiltTable(table.id, columns, primary, corrected)
