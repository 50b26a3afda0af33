"""Saving the picture of `--plot`, without replacing a file unasked."""

from pathlib import Path

import typer

from derivations.cli.console import refuse

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(plot: Path, *, overwrite: bool) -> None:
    if plot.suffix.lower() not in _SUFFIXES:
        refuse(f"{plot}: the plot's name must end in one of {', '.join(_SUFFIXES)}")
    if plot.exists() and not overwrite:
        refuse(f"{plot}: exists already; choose another name or add --overwrite")


def write_plot(plot: Path, image: bytes, *, overwrite: bool) -> None:
    try:
        with plot.open("wb" if overwrite else "xb") as destination:
            destination.write(image)
    except OSError as error:
        refuse(f"{plot}: cannot be written ({error.strerror})")
    typer.echo(f"wrote {plot}", err=True)
