"""The cells of all the tables of one source, numbered, with the values now believed."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from derivations.errors import InputError, unknown
from derivations.notation.plain.plain_reader import plain_name
from derivations.tables.results import Place
from derivations.tables.table import PrintedColumn, PrintedTable
from numeric.balls import exact
from numeric.tabular import Cell


class Rows:
    """The index values of one table."""

    def __init__(self, positions: Sequence[Fraction]) -> None:
        self.values = [exact(position) for position in positions]
        self.ascending = sorted(self.values)
        # Hashing an fmpq is slow.
        self._rows = {(value.p, value.q): row for row, value in enumerate(self.values)}

    def find(self, value: object) -> int | None:
        return self._rows.get((value.p, value.q)) if isinstance(value, fmpq) else None


@dataclass(frozen=True, eq=False)
class Span:
    """One column. The cell in its row r has the number `start + r`."""

    table: PrintedTable
    column: PrintedColumn
    rows: Rows
    start: int

    @property
    def numbers(self) -> range:
        return range(self.start, self.start + len(self.column.cells))


class Cells:
    """`values` start as printed, with None for a blank, and change as cells are corrected. So do `units`."""

    def __init__(self, tables: Sequence[PrintedTable]) -> None:
        self.tables = tables
        self.spans: list[Span] = []
        self.values: list[fmpq | None] = []
        self.units: list[fmpq] = []
        self._rows = {id(table): Rows(table.positions) for table in tables}
        for table in tables:
            for column in table.columns:
                self.spans.append(Span(table, column, self.rows(table), len(self.values)))
                for cell in column.cells:
                    self.values.append(exact(cell.number.value) if cell.number else None)
                    unit = column.unit if column.unit is not None or not cell.number else cell.number.unit
                    self.units.append(exact(unit or Fraction(0)))
        self._starts = [span.start for span in self.spans]
        self.digits = 50 + max(
            (len(cell.text) for span in self.spans for cell in span.column.cells if cell.number), default=0
        )

    def rows(self, table: PrintedTable) -> Rows:
        return self._rows[id(table)]

    def columns(self, table: PrintedTable) -> list[Span]:
        return [span for span in self.spans if span.table is table]

    def span(self, number: int) -> Span:
        return self.spans[bisect_right(self._starts, number) - 1]

    def printed(self, number: int) -> Cell:
        span = self.span(number)
        return span.column.cells[number - span.start]

    def place(self, number: int) -> Place:
        span = self.span(number)
        return Place(span.table.id, span.table.index.cells[number - span.start].text, span.column.heading)

    def resolve(self, table: PrintedTable, name: str) -> Span:
        """The column that a rule of `table` means by `name`."""
        for span in self.columns(table):
            if span.column.name == name:
                return span
        for alias, other, column in table.borrowed:
            if alias == name:
                spans = self.columns(self._table(other))
                for span in spans:
                    if column == span.column.heading or plain_name(column) == span.column.name:
                        return span
                raise InputError(f"uses: in {other}, {unknown('column', column, [span.column.name for span in spans])}")
        visible = [span for other in table.opened for span in self.columns(self._table(other))]
        found = [span for span in visible if span.column.name == name]
        found = found or [span for span in self.columns(table) if span.column.name.casefold() == name.casefold()][:1]
        if len(found) > 1:
            first, second = (span.table.id for span in found[:2])
            raise InputError(f'{first} and {second} both have {name}; choose by uses = {{ {name} = "{first}.{name}" }}')
        if not found:
            raise unknown("column", name, [span.column.name for span in (*self.columns(table), *visible)])
        return found[0]

    def _table(self, name: str) -> PrintedTable:
        found = [table for table in self.tables if table.id == name]
        if len(found) > 1:
            raise InputError(f"uses: {len(found)} tables have the id {name}")
        if not found:
            raise InputError(f"uses: {unknown('table', name, [table.id for table in self.tables])}")
        return found[0]
