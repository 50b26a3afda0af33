"""Take a series of times and values from a table."""

import datetime
import re
from dataclasses import dataclass

import numpy as np

from numeric.decoding import UnreadableFile
from numeric.tabular import Cell, Column, Table
from numeric.vectors import Floats

_TIME_NAME = re.compile(r"(t|time|date|year|month|week|day|hour|minute|temps|année|jour|zeit|jahr)s?( *[(\[].*)?", re.I)
_VALUE_NAME = re.compile(r"(y|n|value|count|pop|population|case|size|obs|total)s?( *[(\[].*)?", re.I)
_SUMMARY_NAME = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.I)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_DAY = datetime.timedelta(days=1)


@dataclass(frozen=True, eq=False)
class Series:
    """With `first_date`, the file gave dates, and the times are days from that one."""

    times: Floats
    values: Floats
    time_name: str
    value_name: str
    first_date: datetime.datetime | None
    warnings: tuple[str, ...]

    def days_until(self, text: str) -> float | None:
        """A date as a time of this series, or None unless both are dates."""
        date = _read_date(text)
        return (date - self.first_date) / _DAY if date and self.first_date else None


def series_from_table(table: Table, *, time: str | None = None, value: str | None = None) -> Series:
    """The named columns, or else the first two, unless their headings plainly say otherwise."""
    time_column, value_column, warnings = _choose_columns(table, time, value)
    pairs, blank_lines = [], []
    for time_cell, value_cell in zip(time_column.cells, value_column.cells, strict=True):
        if _SUMMARY_NAME.fullmatch(time_cell.text):
            warnings.append(f"line {time_cell.line} ({time_cell.text}) is a summary and was left out")
        elif time_cell.is_missing or value_cell.is_missing:
            blank_lines.append(str(time_cell.line))
        else:
            pairs.append((time_cell, value_cell))
    if not pairs:
        raise UnreadableFile(
            table.path, f"no row has both a time ({time_column.label}) and a value ({value_column.label})"
        )
    if blank_lines:
        listed = ", ".join(blank_lines[:5]) + (f" and {len(blank_lines) - 5} more" if blank_lines[5:] else "")
        warnings.append(f"left out for want of a time or a value: line{'s' if blank_lines[1:] else ''} {listed}")

    first_date = None
    if _DATE.match(pairs[0][0].text):
        dates = [_date(cell, table) for cell, _ in pairs]
        first_date = min(dates)
        times = [(date - first_date) / _DAY for date in dates]
        time_name = f"days from {first_date.isoformat().removesuffix('T00:00:00')}"
        warnings.append(f"times are counted in {time_name}")
    else:
        times = [table.number(cell, time_column) for cell, _ in pairs]
        time_name = time_column.name or "t"
    values = [table.number(cell, value_column) for _, cell in pairs]
    return Series(
        np.array(times), np.array(values), time_name, value_column.name or "y", first_date, (*table.warnings, *warnings)
    )


def _choose_columns(table: Table, time: str | None, value: str | None) -> tuple[Column, Column, list[str]]:
    time_column = None if time is None else table.column(time)
    value_column = None if value is None else table.column(value)
    if time_column is not None and time_column is value_column:
        raise UnreadableFile(table.path, f"{time_column.label} cannot be both the time and the value")
    if len(table.columns) < 2:
        raise UnreadableFile(table.path, "only one column was found; a fit needs times in one and values in another")
    if len(table.rows) < 3 < len(table.columns):
        raise UnreadableFile(table.path, "too few rows; if the series runs across the page, turn it to run down")

    columns = [column for column in table.columns if column is not time_column and column is not value_column]
    if len(table.columns) > 2 and len(columns) > 1:
        wanted = [time_column, value_column].count(None)
        useful = [column for column in columns if not _holds_labels(column, table)]
        columns = useful if len(useful) >= wanted else columns
    warnings = []
    if len(columns) > 2 and not any(table.names) and value_column is None:
        warnings.append(f"the file has {len(table.columns)} columns and no header; if in doubt, use --value")
    named_values = [column for column in columns if _VALUE_NAME.fullmatch(column.name)]
    if time_column is None:
        time_column = columns[0]
        named_times = [column for column in columns if _TIME_NAME.fullmatch(column.name)]
        if named_times and named_times[0] is not time_column:
            if named_values or value_column:
                time_column = named_times[0]
                value_column = value_column or named_values[0]
            else:
                warnings.append(f"the times were taken from {time_column.label}; for another, use --time")
    return time_column, value_column or next(column for column in columns if column is not time_column), warnings


def _holds_labels(column: Column, table: Table) -> bool:
    """Names such as a country's, or the unheaded row numbers that R and pandas write."""
    texts = [cell.text for cell in column.cells]
    if any(texts) and not any(re.search(r"\d", text) for text in texts):
        return not all(cell.is_missing for cell in column.cells)
    counts = ([str(number) for number in range(start, start + len(texts))] for start in (0, 1))
    return column.position == 1 and not column.name and any(table.names) and texts in counts


def _date(cell: Cell, table: Table) -> datetime.datetime:
    date = _read_date(cell.text)
    if date is None:
        raise UnreadableFile(table.path, f"'{cell.text[:40]}' is not a date like 2020-03-31", cell.line)
    return date


def _read_date(text: str) -> datetime.datetime | None:
    if not _DATE.match(text):
        return None
    try:
        date = datetime.datetime.fromisoformat(text)
    except ValueError:
        return None
    return date.replace(tzinfo=None) - (date.utcoffset() or datetime.timedelta())
