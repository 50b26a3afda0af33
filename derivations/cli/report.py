"""`rederive report`."""

from pathlib import Path
from typing import Annotated

import typer

from derivations.claims.options import Options
from derivations.cli.console import complain
from derivations.cli.loading import checked, readable_sources
from derivations.cli.options import Jobs, Preamble, Strict, Targets, checking_command
from derivations.render.plain_text import counted, safe


@checking_command
def report(
    targets: Targets = None,
    *,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder for the edition.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier edition there. Other files are kept.")
    ] = False,
    strict: Strict = False,
    preamble: Preamble = None,
    jobs: Jobs = None,
    options: Options,
) -> None:
    """Check works or files, and write a static HTML edition."""
    from derivations.render.edition.folder import check_folder, write_folder
    from derivations.render.edition.plans import plan_of
    from derivations.render.edition.site import site_files
    from derivations.render.summary import reservations

    # Checking may take minutes, so whatever can be refused is refused first.
    check_folder(out, overwrite=overwrite)
    sources = readable_sources(targets or [], preamble)
    plans = list(map(plan_of, sources))
    found = checked(sources, options, jobs)
    write_folder(out, site_files(found, plans, options), overwrite=overwrite)
    complain(*found.errors)
    status = found.exit_status(strict=strict)
    size = f"{counted(len(found.claims), 'claim')} and {counted(len(found.tables), 'table')}"
    outcome = "not all as expected" if status else reservations(found) or "all as expected"
    typer.echo(safe(f"{out / 'index.html'}: {size}, {outcome}"))
    raise typer.Exit(status)
