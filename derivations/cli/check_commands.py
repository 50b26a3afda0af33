"""`rederive verify` and `rederive check`."""

from typing import Annotated

import typer

from derivations.claims.options import Options
from derivations.cli.console import complain, show
from derivations.cli.loading import checked
from derivations.cli.options import (
    Explain,
    Given,
    Jobs,
    Json,
    Strict,
    Targets,
    Variable,
    checking_command,
    formula_argument,
)


@checking_command
def verify(
    targets: Targets = None,
    *,
    as_json: Json = False,
    explain: Explain = False,
    strict: Strict = False,
    jobs: Jobs = None,
    options: Options,
) -> None:
    """Check works, claim files with their tables, papers or folders."""
    from derivations.files.sources import load
    from derivations.render.json_report import report_json
    from derivations.render.summary import report_lines

    report = checked(load(targets or []), options, jobs)
    if as_json:
        typer.echo(report_json(report))
    else:
        show(report_lines(report, explain=explain, strict=strict))
    complain(*report.errors)
    raise typer.Exit(report.exit_status(strict=strict))


@checking_command
def check(
    states: Annotated[
        str,
        typer.Argument(metavar="CLAIM", help="In quotes: plain notation, or '$LaTeX$'.", callback=formula_argument),
    ],
    *,
    given: Given = None,
    define: Annotated[
        list[str] | None, typer.Option(metavar="FORMULA", help="An abbreviation, such as H(u) = u*(1 - u).")
    ] = None,
    symbols: Annotated[
        list[str] | None, typer.Option("--symbol", metavar="NAME", help="Take e, pi or a long name as your own.")
    ] = None,
    variable: Variable = None,
    unit: Annotated[str | None, typer.Option(metavar="U", help="For ~=, a unit coarser than the last digit.")] = None,
    as_json: Json = False,
    explain: Explain = False,
    strict: Strict = False,
    jobs: Jobs = None,
    options: Options,
) -> None:
    """Check one claim."""
    from derivations.claims.claim import Claim
    from derivations.render.json_report import report_json
    from derivations.render.terminal import result_lines
    from derivations.running.check_tasks import check_claims
    from derivations.running.report import Report

    claim = Claim(
        states,
        given=tuple(given or ()),
        define=tuple(define or ()),
        symbols=tuple(symbols or ()),
        variable=variable,
        unit=unit,
    )
    (result,) = check_claims([claim], options, jobs=jobs)
    report = Report((result,))
    if as_json:
        typer.echo(report_json(report))
    else:
        show(result_lines(result, explain=explain))
    raise typer.Exit(report.exit_status(strict=strict))
