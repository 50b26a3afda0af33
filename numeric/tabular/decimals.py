"""Decide whether the point or the comma is a column's decimal mark.

Most numbers can be read one way only, and those settle the rest: first in their own column, then in the table. Only
where none does is `1,234` or `1.234` in real doubt.
"""

from dataclasses import dataclass
from pathlib import Path

from numeric.decoding import UnreadableFile
from numeric.printed import DecimalMark, PrintedNumber, read_number
from numeric.tabular.table import Cell

_HOW_TO_SETTLE = 'state the decimal mark (--decimal point or --decimal comma; in a claim file, decimal = "." or ",")'


@dataclass(frozen=True, slots=True)
class Readings:
    """One cell's text, read with each decimal mark."""

    text: str
    line: int
    with_point: PrintedNumber | None
    with_comma: PrintedNumber | None

    @classmethod
    def of(cls, text: str, line: int) -> "Readings":
        with_point = read_number(text)
        return cls(text, line, with_point, with_point if text.isdecimal() else read_number(text, decimal=","))

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def only_mark(self) -> DecimalMark | None:
        if (self.with_point is None) == (self.with_comma is None):
            return None
        return "." if self.with_point else ","

    def cell(self, mark: DecimalMark, *, strict: bool) -> Cell:
        chosen, other = (self.with_point, self.with_comma) if mark == "." else (self.with_comma, self.with_point)
        return Cell(self.text, self.line, chosen if strict else chosen or other)


def read_cells(
    columns: list[list[Readings]], *, decimal: DecimalMark | None, separator: str, path: Path
) -> tuple[list[tuple[Cell, ...]], list[str]]:
    """Each column's cells, and a warning if a custom had to stand in for evidence."""
    everything = [readings for column in columns for readings in column]
    marks_of_table = _evident_marks(everything)
    cells, warnings = [], []
    for column in columns:
        mark = decimal
        doubtful = next((readings for readings in column if readings.is_ambiguous), None)
        if mark is None and doubtful:
            marks = _evident_marks(column) or marks_of_table
            if len(marks) == 1:
                [mark] = marks
            else:
                doubt = _describe(doubtful)
                mark = None if marks else _customary_mark(doubtful, column, everything, separator)
                if mark is None:
                    raise UnreadableFile(path, f"{doubt}; {_HOW_TO_SETTLE}", doubtful.line)
                if (separator, mark) != (",", ".") or "," in doubtful.text:
                    taken = "decimals" if mark in doubtful.text else "thousands"
                    warnings.append(f"line {doubtful.line}: {doubt}, and was read as {taken}; if not, {_HOW_TO_SETTLE}")
        cells.append(tuple(readings.cell(mark or ".", strict=decimal is not None) for readings in column))
    return cells, warnings[:1]


def _evident_marks(cells: list[Readings]) -> set[DecimalMark]:
    return {mark for readings in cells if (mark := readings.only_mark)}


def _customary_mark(
    doubtful: Readings, column: list[Readings], everything: list[Readings], separator: str
) -> DecimalMark | None:
    """The mark that goes with the separator, where that is a safe enough guess to make with a warning."""
    if separator == ",":
        return "."
    if not _all_in_doubt(column):
        # Among 480 and 697, a wrong reading of 1.408 changes the shape of the series and not just its scale.
        return None
    if "," in doubtful.text:
        return "," if separator == ";" else None
    # Semicolons suggest a country that groups by points, unless the whole table is evidently set to three decimals.
    return "." if separator != ";" or _all_in_doubt(everything) else None


def _all_in_doubt(cells: list[Readings]) -> bool:
    return all(readings.is_ambiguous for readings in cells if readings.with_point and readings.with_point.value)


def _describe(doubtful: Readings) -> str:
    grouped = doubtful.text.replace(",", "").replace(".", "")
    return f"'{doubtful.text}' is ambiguous: it may have three decimals or stand for {grouped}"
