"""Split text into cells, by whichever separator makes it most like a table of numbers.

`csv.Sniffer` goes by the regularity of characters alone, and so takes a decimal comma for a separator.
"""

import csv
import re
from pathlib import Path

from numeric.decoding import UnreadableFile
from numeric.printed import looks_like_number
from numeric.tabular.grid import SPACES, Grid, Row

_SAMPLE_LINES = 300
_HEADER_WEIGHT = 0.3
_WIDE_SPACES = "  "
_SEPARATORS = ("\t", ";", "|", ",", _WIDE_SPACES, SPACES)  # the earlier wins a tie

_DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_DECORATION = re.compile(r"\s*(```.*|~~~.*|[-=_+|:\s]*(--|==|__|-:|:-|\|-)[-=_+|:\s]*)")
_EMPHASIS = re.compile(r"(\*\*|__|\*|`|\$)(.+)\1")
_WORD = re.compile(r'"[^"]*"|[^ ]+(?: [(\[][^)\]\d]{0,40}[)\]])?')  # "Time (days)" is one heading
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")


def split_text(text: str, path: Path) -> Grid:
    lines = ["" if _DECORATION.fullmatch(line[:500]) else line for line in text.replace("\u200b", "").split("\n")]
    if declared := _DECLARATION.fullmatch(lines[0]):
        lines[0] = ""
        separator = declared[1]
    else:
        sample = [line for line in lines if line.strip()][:_SAMPLE_LINES]
        scores = {separator: _likeness(sample, separator, path) for separator in _SEPARATORS}
        separator = max(scores, key=scores.__getitem__)
    return _split(lines, separator, path)


def _likeness(lines: list[str], separator: str, path: Path) -> float:
    """The mean share of numbers in the rows of the usual length, with a bonus for a header of that length."""
    try:
        grid = _split(lines, separator, path)
    except UnreadableFile:
        return 0.01  # enough to be chosen, and the fault reported, if no other separator fits
    regular = [row for row in grid.rows if len(row.cells) == grid.usual_length > 1]
    share = sum(row.number_count / row.filled_count for row in regular) / max(len(lines), 1)
    has_header = share > 0 and any(not row.number_count and row.filled_count > 1 for row in regular)
    return share + _HEADER_WEIGHT if has_header else share


def _split(lines: list[str], separator: str, path: Path) -> Grid:
    if separator in (SPACES, _WIDE_SPACES):
        rows = [_split_spaces(number, line, wide=separator != SPACES) for number, line in enumerate(lines, 1)]
        separator = SPACES
    elif separator == "|":
        rows = [_split_markdown(number, line) for number, line in enumerate(lines, 1)]
    else:
        rows = _split_delimited(lines, separator, path)
    return Grid(tuple(row for row in rows if row.filled_count), separator)


def _split_delimited(lines: list[str], separator: str, path: Path) -> list[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    first_line = 1
    try:
        for cells in reader:
            # A heading may wrap, but a cell that swallows rows of data comes from a stray quotation mark.
            if any(separator in cell.partition("\n")[2] and re.search(r"\n\s*[-+]?\d", cell) for cell in cells):
                raise UnreadableFile(path, "a quotation mark is opened and not closed", first_line)
            rows.append(Row(first_line, tuple(cell.strip().replace("\n", " ") for cell in cells)))
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise UnreadableFile(path, f"cannot be split into cells ({error})", first_line) from None
    return rows


def _split_markdown(number: int, line: str) -> Row:
    cells = (cell.strip() for cell in re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|")))
    return Row(number, tuple(match[2] if (match := _EMPHASIS.fullmatch(cell)) else cell for cell in cells))


def _split_spaces(number: int, line: str, *, wide: bool) -> Row:
    """With `wide`, one space stays inside a heading or a grouped number, and only two or more end a cell."""
    line = re.sub(r"^\s*#", lambda mark: " " * len(mark[0]), line.expandtabs())  # numpy and gnuplot mark headers so
    wide = wide and _WIDE_SPACES in line.strip()
    spans: list[tuple[int, int]] = []
    for phrase in _PHRASE.finditer(line):
        words = list(_WORD.finditer(line, *phrase.span()))
        crowded = not looks_like_number(phrase[0]) and all(looks_like_number(word[0]) for word in words)
        spans += [phrase.span()] if wide and not crowded else [word.span() for word in words]
    return Row(number, tuple(line[start:end].strip('"').strip() for start, end in spans), tuple(spans))
