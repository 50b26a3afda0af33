"""Results go to standard output, and progress and errors to standard error."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

import typer

from derivations.errors import InputError, StartError
from derivations.render.plain_text import safe

if TYPE_CHECKING:
    from rich.text import Text


def show(lines: Iterable[Text]) -> None:
    from rich.console import Console

    console = Console(soft_wrap=True, highlight=False)
    for line in lines:
        line.plain = safe(line.plain)
        console.print(line)


def complain(*messages: str) -> None:
    for message in messages:
        typer.echo(f"error: {safe(message)}", err=True)


def refuse(message: str) -> NoReturn:
    """End the command with status 2, and the message on one line."""
    complain(" ".join(message.splitlines()))
    raise typer.Exit(2)


@contextmanager
def refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except (InputError, StartError) as error:
        complain(str(error))
        raise typer.Exit(2) from None


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Yields a function to call with the tasks done and the tasks in all, or None where no one is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("checking", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
