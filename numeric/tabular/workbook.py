"""Read a sheet of an xlsx workbook as rows of text.

openpyxl is used because it gives each cell's number format, the only place where a workbook keeps trailing zeros.
"""

import datetime
import io
import re
import warnings
import zipfile
from decimal import Decimal
from pathlib import Path
from typing import Any

import openpyxl

from numeric.decoding import MAX_FILE_BYTES, UnreadableFile
from numeric.tabular.grid import STORED_POINT, WORKBOOK, Grid, Row

MAX_UNPACKED_BYTES = 5 * MAX_FILE_BYTES


def split_workbook(content: bytes, path: Path, sheet: str | None) -> tuple[Grid, tuple[str, ...]]:
    """The named sheet or else the first with numbers, and a warning if that choice left others unread."""
    sheets = _load(content, path)
    if sheet is not None:
        for name, grid in sheets.items():
            if name.casefold() == sheet.casefold():
                return grid, ()
        raise UnreadableFile(path, f"no sheet '{sheet}'; the sheets are {', '.join(sheets)}")
    counts = {name: sum(row.number_count > 0 for row in grid.rows) for name, grid in sheets.items()}
    # A cover sheet may hold a number or two.
    names = [name for name in sheets if counts[name] > 2] or [name for name in sheets if counts[name]]
    if not names:
        raise UnreadableFile(path, "no sheet holds numbers")
    warning = f"read the sheet '{names[0]}' and not {', '.join(names[1:])}; choose another with --sheet"
    return sheets[names[0]], (warning,) if names[1:] else ()


def _load(content: bytes, path: Path) -> dict[str, Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise UnreadableFile(path, f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 1_000_000} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: _read_sheet(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except UnreadableFile:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise UnreadableFile(path, "not a readable xlsx workbook; save it again as xlsx or CSV") from error


def _read_sheet(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # some programs record them wrongly
    rows = [Row(line, tuple(map(_cell_text, cells))) for line, cells in enumerate(sheet.iter_rows(), 1)]
    rows = [row for row in rows if row.filled_count]
    left = min((next(index for index, text in enumerate(row.cells) if text) for row in rows), default=0)
    right = max((row.width for row in rows), default=0)
    return Grid(tuple(Row(row.line, (row.cells + ("",) * right)[left:right]) for row in rows), WORKBOOK)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else " ".join(str(value).split())
    stored = Decimal(f"{value:.15g}" if isinstance(value, float) else value)  # a spreadsheet shows 15 digits at most
    shown = re.match(r"[^.;]*\.(0+)(?!.*[Ee][+-])", cell.number_format or "")
    shown_decimals = len(shown[1]) if shown else 0
    if shown and "%" in cell.number_format:
        shown_decimals += 2
    stored_decimals = len(f"{stored:f}".partition(".")[2])
    return f"{stored:.{max(shown_decimals, stored_decimals)}f}".replace(".", STORED_POINT)
