"""A printed or recomputed table as text, CSV and JSON."""

import csv
import io
import re
from collections.abc import Sequence

from derivations.render.plain_text import aligned, paragraphs, printable, wrapped
from derivations.render.tables import by_column, misprint_json
from derivations.tables.rebuilding import RebuiltTable
from derivations.tables.table import PrintedTable, decimal_text
from numeric.printed import read_number
from numeric.tabular import Cell

Rows = list[Sequence[str]]


def contents(tables: Sequence[PrintedTable]) -> list[dict[str, str]]:
    return [{"id": table.id, "where": table.where, "title": table.title} for table in tables]


def as_rows(table: PrintedTable, rebuilt: RebuiltTable | None, *, plain: bool) -> Rows:
    """The headings, then the rows. `plain` drops grouping and decimal commas, and keeps the printed digits."""

    def text(cell: Cell) -> str:
        return decimal_text(cell.number.value, cell.number.unit) if plain and cell.number else cell.text

    columns = [list(map(text, column.cells)) for column in (table.index, *table.columns)]
    for texts, values in zip(columns[1:], rebuilt.columns if rebuilt else (), strict=False):
        texts[:] = [value or printed for value, printed in zip(values, texts, strict=True)]
    return [[column.heading for column in (table.index, *table.columns)], *zip(*columns, strict=True)]


def as_json(table: PrintedTable, rebuilt: RebuiltTable | None) -> dict[str, object]:
    """Cells are strings, since a float would lose digits and trailing zeros."""
    headings, *rows = as_rows(table, rebuilt, plain=True)
    return {
        "source": table.source,
        **contents([table])[0],
        "note": table.note,
        "recomputed": rebuilt is not None,
        "columns": headings,
        "rows": [[text or None for text in row] for row in rows],
        "primary": [vars(place) for place in rebuilt.primary] if rebuilt else [],
        "corrected": [misprint_json(misprint) for misprint in rebuilt.corrected] if rebuilt else [],
    }


def as_text(table: PrintedTable, rebuilt: RebuiltTable | None) -> str:
    title = ": ".join(filter(None, (table.where or table.id, table.title)))
    notes = [*filter(None, [table.note]), *provenance(rebuilt)]
    return paragraphs(
        [
            [printable(f"{title} ({'recomputed' if rebuilt else 'as printed'})")],
            columns_of(as_rows(table, rebuilt, plain=False), figures_from=1),
            wrapped(map(printable, notes), prefix=""),
        ]
    )


def provenance(rebuilt: RebuiltTable | None) -> list[str]:
    """Which cells were taken as input, and which of those were not taken as printed."""
    if rebuilt is None or not rebuilt.primary:
        return []
    return [
        f"Taken as input: {by_column(rebuilt.primary, rebuilt.id)}.",
        *(
            f"Corrected first: {by_column([slip.place], rebuilt.id)}, from {slip.printed} to {slip.suggested}."
            for slip in rebuilt.corrected
        ),
    ]


def columns_of(rows: Rows, *, figures_from: int | None = None) -> list[str]:
    return aligned([list(map(printable, row)) for row in rows], figures_from=figures_from)


def as_csv(rows: Rows) -> str:
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([map(_inert, row) for row in rows])
    return output.getvalue()


def _inert(text: str) -> str:
    """A spreadsheet would run `=1+1` and make a date of `1-4`."""
    text = printable(text).strip()
    if re.fullmatch(r"\d+ ?- ?\d+", text):
        return text.replace("-", "–")
    is_formula = text.startswith(("=", "+", "-", "@")) and text.strip("-") and not read_number(text)
    return f"'{text}" if is_formula else text
