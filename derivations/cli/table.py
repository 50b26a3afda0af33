"""`rederive table`: one table of a work or of a claim file, as printed or as recomputed."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from derivations.cli.console import refusing_bad_input
from derivations.cli.loading import choose_table, readable_sources
from derivations.cli.options import Json
from derivations.errors import InputError
from derivations.render.plain_text import printable

if TYPE_CHECKING:
    from derivations.files.source import Source
    from derivations.tables.rebuilding import RebuiltTable
    from derivations.tables.table import PrintedTable

_DIGITS = 12


@refusing_bad_input()
def table(
    source: Annotated[str, typer.Argument(metavar="WORK|FILE", help="A work, a claim file or a folder of them.")],
    name: Annotated[
        str | None, typer.Argument(metavar="[TABLE]", help="The table's id or place. Without it, list the tables.")
    ] = None,
    recomputed: Annotated[
        bool, typer.Option("--recomputed", help="Compute it by its rules from the primary inputs.")
    ] = False,
    digits: Annotated[
        int | None,
        typer.Option(min=1, max=1000, metavar="D", help=f"Significant digits when recomputed; {_DIGITS} by default."),
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    as_json: Json = False,
) -> None:
    """Export a table, as printed or recomputed."""
    if as_csv and as_json:
        raise InputError("choose one of --csv and --json")
    if digits is not None and not recomputed:
        raise InputError("--digits needs --recomputed; a printed table keeps its own digits")
    sources = readable_sources([source])
    tables = [table for loaded in sources for table in loaded.tables]
    if not tables:
        raise InputError(f"{source} has no [[table]]")
    if name is not None:
        chosen = choose_table(sources, name)
        rebuilt = _rebuild(chosen, sources, digits or _DIGITS) if recomputed else None
        _export(chosen, rebuilt, as_csv=as_csv, as_json=as_json)
    elif recomputed:
        raise InputError(f"name the table to recompute: {', '.join(table.id for table in tables)}")
    else:
        _list(tables, as_csv=as_csv, as_json=as_json)


def _list(tables: Sequence[PrintedTable], *, as_csv: bool, as_json: bool) -> None:
    from derivations.render import table_exports as exports

    entries = exports.contents(tables)
    rows: exports.Rows = [list(entries[0]), *(list(entry.values()) for entry in entries)]
    if as_json:
        typer.echo(json.dumps({"tables": entries}, indent=2))
    elif as_csv:
        typer.echo(exports.as_csv(rows), nl=False)
    else:
        typer.echo("\n".join(exports.columns_of(rows)))


def _export(chosen: PrintedTable, rebuilt: RebuiltTable | None, *, as_csv: bool, as_json: bool) -> None:
    from derivations.render import table_exports as exports

    for warning in chosen.warnings:
        typer.echo(printable(f"warning: {chosen.data_file}: {warning}"), err=True)
    if as_json:
        typer.echo(json.dumps(exports.as_json(chosen, rebuilt), indent=2))
    elif as_csv:
        for remark in exports.provenance(rebuilt):
            typer.echo(printable(remark), err=True)
        typer.echo(exports.as_csv(exports.as_rows(chosen, rebuilt, plain=True)), nl=False)
    else:
        typer.echo(exports.as_text(chosen, rebuilt))


def _rebuild(chosen: PrintedTable, sources: Sequence[Source], digits: int) -> RebuiltTable:
    from derivations.tables.rebuilding import rebuild_tables
    from derivations.tables.table_verdicts import check_tables

    [related] = [(*source.tables, *source.neighbours) for source in sources if chosen in source.tables]
    results = check_tables(related)
    place = related.index(chosen)
    for rule in results[place].wrong_rules:
        if rule.failed and not rule.recorded:
            typer.echo(f"warning: the rule {rule.rule!r} was not used: it {rule.reason}", err=True)
    return rebuild_tables(related, results, digits=digits)[place]
