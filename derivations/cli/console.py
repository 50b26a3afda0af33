"""Results go to standard output, and progress and errors to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn, Self

import typer

from derivations.errors import InputError, StartError
from derivations.render.plain_text import safe

if TYPE_CHECKING:
    from rich.progress import Progress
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


class ProgressBar:
    """It is drawn only on a terminal, and leaves nothing behind."""

    def __init__(self) -> None:
        self._bar = _bar() if sys.stderr.isatty() else None

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar:
            self._bar.stop()

    def update(self, done: int, total: int) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=done, total=total)

    def show_above(self, lines: Iterable[Text]) -> None:
        """The lines go to standard output, which may be the same terminal."""
        if lines := list(lines):
            self.__exit__()
            show(lines)
            self.__enter__()


def _bar() -> Progress | None:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console = Console(stderr=True)
    if not console.is_interactive:
        return None
    columns = ("checking", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False)
    bar.add_task("", total=None)
    return bar
