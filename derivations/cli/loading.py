"""From the targets of a command to its sources, and from those to a report."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from derivations.cli.console import ProgressBar, complain
from derivations.errors import InputError, unknown

if TYPE_CHECKING:
    from derivations.claims.options import Options
    from derivations.files.source import Source
    from derivations.running.report import Report
    from derivations.tables.table import PrintedTable


def readable_sources(targets: Sequence[str], preamble: Path | None = None) -> list[Source]:
    """Ends the command with status 2 if any part cannot be read."""
    from derivations.files.sources import load

    sources = load(targets, preamble)
    errors = [error for source in sources for error in source.errors]
    if errors:
        complain(*errors)
        raise typer.Exit(2)
    return sources


def checked(sources: Sequence[Source], options: Options, jobs: int | None) -> Report:
    from derivations.running.check_tasks import check_sources
    from derivations.running.watcher import Watcher

    with ProgressBar() as bar:
        return check_sources(sources, options, jobs=jobs, watcher=Watcher(bar.update))


def choose_table(sources: Sequence[Source], name: str) -> PrintedTable:
    """By its id, or else by its id or its place in any case, with or without the word "Table"."""
    tables = [table for source in sources for table in source.tables]
    spellings = name.casefold(), f"table {name.casefold()}"
    found = [table for table in tables if table.id == name] or [
        table for table in tables if table.id.casefold() in spellings or table.where.casefold() in spellings
    ]
    if not found:
        raise unknown("table", name, [table.id for table in tables])
    if len(found) > 1:
        raise InputError(f"{name} may be {' or '.join(f'{table.id} in {table.file.name}' for table in found)}")
    return found[0]
