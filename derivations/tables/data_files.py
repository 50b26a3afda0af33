"""Naming the columns of a data file, and finding the index value of each row."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from derivations.errors import InputError
from derivations.notation.plain.plain_reader import plain_name
from derivations.notation.reading import tidy
from numeric.tabular import Cell, Column, Table

_AGE_GROUP = re.compile(r"(\d+) ?(?:\+|(?:[-–—]|to) ?\d+)")


def name_columns(table: Table, renamed: Mapping[str, str]) -> dict[str, Column]:
    """Each column under its symbol: the one given in `renamed`, else its heading."""
    chosen: dict[int, str] = {}
    for name, heading in renamed.items():
        position = table.column(heading).position
        if position in chosen:
            raise InputError(f"columns: '{heading}' is given two names, {chosen[position]} and {name}")
        chosen[position] = plain_name(name)
    named: dict[str, Column] = {}
    for column in table.columns:
        name = chosen.get(column.position) or plain_name(tidy(column.name)) or str(column.position)
        if column.position not in chosen and (name in named or name in chosen.values()):
            if name not in chosen.values():
                raise InputError(f"{table.path}: two columns are headed '{column.name}'; name one with `columns`")
            name = str(column.position)
        named[name] = column
    return named


def respell(named: dict[str, Column], table: Table, wanted: Iterable[str]) -> dict[str, Column]:
    """Give a column the symbol that the entry uses for it, where that differs from its heading in case or spacing."""
    wanted = set(wanted)
    spelling = {}
    for name in sorted(wanted - set(named)):
        if column := table.find(name):
            spelling[column.position] = name
    return {(name if name in wanted else spelling.get(column.position, name)): column for name, column in named.items()}


def index_values(index: Column, table: Table) -> dict[int, Fraction]:
    """The index value of each row that has one. If most rows have names instead, all are counted from 1."""
    values = {row: value for row, cell in enumerate(index.cells) if (value := _index_value(cell)) is not None}
    if 2 * len(values) < sum(not cell.is_missing for cell in index.cells) or not values:
        return {row: Fraction(row + 1) for row in range(len(index.cells))}
    lines: dict[Fraction, int] = {}
    for row, value in values.items():
        cell = index.cells[row]
        if lines.setdefault(value, cell.line) != cell.line:
            raise InputError(
                f"{table.path}, line {cell.line}: {cell.text} is in {index.label} twice (also on line {lines[value]}); "
                "the index must tell the rows apart"
            )
    return values


def _index_value(cell: Cell) -> Fraction | None:
    if cell.number:
        return cell.number.value
    group = _AGE_GROUP.fullmatch(cell.text[:40])
    return Fraction(group[1]) if group else None
