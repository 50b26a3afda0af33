"""Telling a table of figures from a matrix, a system or a layout."""

import re
from collections.abc import Sequence
from dataclasses import replace

from derivations.documents.outline import names
from derivations.documents.outline.events import Break, CellEnd, Close, Event, Open, Recorder, Words
from derivations.documents.outline.passages import Comment, Gap, Kind, Span, Table

_DRESS = re.compile(r"\\[,;:! %]|\\(?:cdot|[dt]?frac|sqrt|circ|q?quad|bar|overline|mathbf)(?![A-Za-z])|[{}~\s'°%^]")
_FIGURE = re.compile(r"[-+−–]?(?:[.,·/]?(?:\d|\\pi|\\infty))+\.?")
_LEAST_FIGURES = 4


def is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(_DRESS.sub("", text)))


def table_of(rows: Sequence[Sequence[Span]], joints: frozenset[int] = frozenset()) -> Table | None:
    """The table, if it has headings and its body is figures. After each column of `joints` stands a decimal point."""
    grid = [_joined(row, joints) for row in rows if any(cell.text for cell in row)]
    figures = [[is_figure(cell.text) for cell in row if cell.text] for row in grid]
    first = next((index for index, row in enumerate(figures) if any(row)), len(grid))
    body = [is_figure(cell.text) for row in grid[first:] for cell in row[1:] if cell.text]
    has_headings = first > 0 or all(row[0].text and not is_figure(row[0].text) for row in grid)
    has_headings = has_headings or (bool(figures) and not any(figures[0][:1]) and all(map(any, figures[1:])))
    if len(grid) < 2 or not has_headings or sum(map(sum, figures)) < _LEAST_FIGURES or sum(body) <= 0.7 * len(body):
        return None
    width = max(map(len, grid))
    if width * len(grid) > 10 * sum(map(len, grid)):
        return None
    return Table(tuple((*row, *[Span("", row[-1].file, row[-1].lines[-1:])] * (width - len(row))) for row in grid))


def _joined(row: Sequence[Span], joints: frozenset[int]) -> list[Span]:
    cells: list[Span] = []
    for column, cell in enumerate(row):
        if column - 1 not in joints:
            cells.append(cell)
        elif cell.text:
            whole = cells[-1]
            cells[-1] = replace(whole, text=f"{whole.text}.{' '.join(cell.text.split())}")
    return cells


def record_table(recorder: Recorder, start: int, file: str, line: int, joints: frozenset[int] = frozenset()) -> None:
    """Replace the events from `start` on by a table of figures, or else by one aside for each row."""
    events = recorder.cut(start)
    rows: list[list[list[Event]]] = [[[]]]
    for event in events:
        if not isinstance(event, CellEnd):
            rows[-1][-1].append(event)
        elif event.ends_row:
            rows.append([[]])
        else:
            rows[-1].append([])
    spans: list[list[Span]] = []
    for row in rows:
        spans.append([])
        for cell in row:
            spans[-1].append(_cell(cell, file, line))
            line = spans[-1][-1].lines[-1]
    if not any(isinstance(event, Table) for event in events) and (table := table_of(spans, joints)):
        recorder.events.extend(event for event in events if isinstance(event, Comment | Gap))
        recorder.formula(table, (file, line))
        return
    for row in rows:
        is_list = any(isinstance(cell[0], Words) and names.number_of(cell[0].text) for cell in row if cell)
        cells = [event for cell in row for event in (Break(), *cell)]
        recorder.events.extend(cells if is_list else [Open("row", names.Name(Kind.ASIDE)), *cells, Close("row")])


def _cell(events: Sequence[Event], file: str, line: int) -> Span:
    pieces: list[Span] = []
    for event in events:
        if isinstance(event, Span):
            pieces.append(event)
        elif isinstance(event, Words) and (words := names.plain(event.text)):
            text = words.replace("−", "-").replace("–", "-") if is_figure(words) else rf"\text{{{words}}}"
            pieces.append(Span(text, file, (event.line,)))
    text = " ".join(" ".join(piece.text.split()) for piece in pieces)
    commands = tuple(command for piece in pieces for command in piece.commands)
    return Span(text, file, pieces[0].lines[:1] if pieces else (line,), commands=commands)
