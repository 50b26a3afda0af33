"""From a file to a table: split it into cells, find its header and data, then read its numbers."""

from dataclasses import replace
from pathlib import Path

from numeric.decoding import GARBLED, UnreadableFile, decode, first_garbled_line, read_bytes
from numeric.printed import DecimalMark
from numeric.tabular.decimals import Readings, read_cells
from numeric.tabular.grid import STORED_POINT, WORKBOOK, Grid
from numeric.tabular.separators import split_text
from numeric.tabular.structure import find_structure
from numeric.tabular.table import Cell, Column, Table

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_table(path: Path, *, decimal: DecimalMark | None = None, sheet: str | None = None) -> Table:
    """Read the table in a file, whose format is told by its content and not by its name.

    `decimal` settles numbers such as `1,234`; `sheet` chooses a workbook's sheet. A file that cannot be read without
    a risky guess raises `UnreadableFile`, and a safer guess is recorded in `Table.warnings`.
    """
    if decimal not in (None, ".", ","):
        raise UnreadableFile(path, f"the decimal mark must be '.' or ',', not {decimal!r}")
    grid, file_warnings = _split(path, sheet)
    structure = find_structure(grid, path)
    readings = [
        [Readings.of(row.cells[index], row.line) for row in structure.body]
        for index in range(len(structure.body[0].cells))
    ]
    cells_by_column, decimal_warnings = read_cells(readings, decimal=decimal, separator=grid.separator, path=path)

    columns: list[Column] = []
    for index, cells in enumerate(cells_by_column):
        name, *others = [row.cells[index] for row in structure.headings] or [""]
        if grid.separator == WORKBOOK:
            cells = tuple(map(_with_plain_point, cells))
        if name or any(cell.text for cell in cells):
            columns.append(Column(name, len(columns) + 1, cells, tuple(filter(None, others))))
    return Table(path, tuple(columns), (*file_warnings, *structure.warnings, *decimal_warnings))


def _split(path: Path, sheet: str | None) -> tuple[Grid, tuple[str, ...]]:
    content = read_bytes(path)
    if content.startswith(_ZIP_SIGNATURE):
        from numeric.tabular.workbook import split_workbook  # openpyxl is slow to import

        return split_workbook(content, path, sheet)
    if content.startswith(_OLD_OFFICE_SIGNATURE):
        raise UnreadableFile(path, "an xls file or a workbook with a password; save it as plain xlsx or CSV")
    if sheet is not None:
        raise UnreadableFile(path, f"not a workbook, so it has no sheet '{sheet}'")
    garbled = first_garbled_line(content)
    return split_text(decode(content, path), path), (f"line {garbled}: {GARBLED}",) if garbled else ()


def _with_plain_point(cell: Cell) -> Cell:
    if cell.number is None:
        return cell
    text = cell.text.replace(STORED_POINT, ".")
    return Cell(text, cell.line, replace(cell.number, text=text))
