"""Decide which columns of a file make up the life table, and read their numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from numeric.decoding import UnreadableFile
from numeric.life.headings import Role, is_in_percent, recognise, scale_of
from numeric.printed import read_number
from numeric.tabular import Cell, Column, Table
from numeric.vectors import Floats

SOURCES: tuple[Role, ...] = ("survivors", "probabilities", "population", "rates")  # the earlier is preferred
_COMPANIONS: tuple[Role, ...] = (*SOURCES, "nax", "dx", "Lx", "Tx", "ex")


@dataclass
class Columns:
    """The columns by role: those that the user `named`, and else those recognised that are not otherwise `taken`.

    Where the named survivors displace a recognised column, say, the file holds two tables side by side. The nax and
    ex that were recognised may then belong to the other, so they are `passed_over`.
    """

    table: Table
    named: Mapping[Role, str]
    taken: tuple[str, ...]
    per: float | None
    passed_over: list[Column] = field(init=False)
    _found: dict[Role, list[Column]] = field(init=False)

    def __post_init__(self) -> None:
        claimed = [self.table.column(name) for name in (*self.named.values(), *self.taken)]
        positions = [column.position for column in claimed]
        for column in claimed:
            if positions.count(column.position) > 1:
                raise UnreadableFile(self.table.path, f"{column.label} is named twice; a column can play one part only")
        recognised = recognise(self.table)
        self._found = {
            role: [column for column in columns if column.position not in positions]
            for role, columns in recognised.items()
        }
        self.passed_over = []
        if any(self._found.get(role) for role in SOURCES if role in self.named):
            for role in _COMPANIONS:
                companions = self._found.pop(role, [])
                if role not in self.named and len(companions) == 1:
                    self.passed_over += companions
        self._found |= {role: [self.table.column(name)] for role, name in self.named.items()}
        first = self.table.columns[0]
        used = {*positions, *(column.position for columns in recognised.values() for column in columns)}
        spare = [column for column in self.table.columns if column.position not in used and column.name]
        if not self._found.get("age") and first.position not in used and all(column is first for column in spare):
            self._found["age"] = [first]

    def get(self, role: Role) -> Column | None:
        """The one column with that role. Where two have it, neither is used."""
        columns = self._found.get(role, [])
        return columns[0] if len(columns) == 1 else None

    def require(self, role: Role) -> Column:
        if column := self.get(role) or (self.deaths() if role == "deaths" else None):
            return column
        cause = f"no column was recognised as the {role} (the columns are {self._listed()})"
        if rivals := self._found.get(role):
            cause = f"columns {' and '.join(str(column.position) for column in rivals)} both look like the {role}"
        raise UnreadableFile(self.table.path, f"{cause}; choose by name or number with --{role}")

    def deaths(self) -> Column | None:
        """Deaths as counted, or else the table's own."""
        return self.get("deaths") if self._found.get("deaths") else self.get("dx")

    def source(self) -> Role:
        """What defines the table. `population` stands for deaths and population, and `deaths` for deaths alone."""
        asked = [role for role in SOURCES if role in self.named]
        if len(asked) > 1:
            raise ValueError(f"--{asked[0]} and --{asked[1]} each define a table; give only one")
        present = [role for role in SOURCES if self._found.get(role)]
        if "rates" in present and "population" in present and not self.deaths():
            present.remove("population")
        if role := next(iter(asked or present), None):
            return role
        # Deaths alone are a last resort: beside an unknown column, they more likely lack their population.
        has_spare = len(self.table.columns) > 2 + len(self.taken)
        if self.deaths() and ("deaths" in self.named or not has_spare):
            return "deaths"
        cause = f"no survivors, probabilities, rates or population were recognised among the columns ({self._listed()})"
        advice = "choose by name or number with --survivors, --probabilities, --rates, or --deaths and --population"
        raise UnreadableFile(self.table.path, f"{cause}; {advice}")

    def numbers(self, column: Column) -> Floats:
        """NaN where a cell is blank."""
        cells = map(_without_percent_sign, column.cells) if is_in_percent(column) else column.cells
        return np.array([np.nan if cell.is_missing else self.table.number(cell, column) for cell in cells])

    def scale(self, column: Column) -> float:
        """What a column of rates or probabilities is to be divided by."""
        return self.per or scale_of(column) or 1

    def _listed(self) -> str:
        causes = {self.table.column(name).position for name in self.taken}
        return ", ".join(
            f"{column.name or column.position}{' as the cause' if column.position in causes else ''}"
            for column in self.table.columns
        )


def _without_percent_sign(cell: Cell) -> Cell:
    """A comma is a decimal mark here, since no percentage of deaths runs to thousands."""
    return Cell(cell.text, cell.line, read_number(cell.text.removesuffix("%").replace(",", ".")))
