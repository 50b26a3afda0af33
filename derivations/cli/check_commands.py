"""`rederive verify` and `rederive check`."""

from typing import Annotated

import typer

from derivations.claims.options import Options
from derivations.cli.console import ProgressBar, complain, show
from derivations.cli.options import (
    Explain,
    Given,
    Jobs,
    Json,
    Preamble,
    Strict,
    Targets,
    Variable,
    checking_command,
    formula_argument,
)

_INTERRUPTED = 130  # as a shell has it


@checking_command
def verify(
    targets: Targets = None,
    *,
    as_json: Json = False,
    explain: Explain = False,
    strict: Strict = False,
    preamble: Preamble = None,
    jobs: Jobs = None,
    options: Options,
) -> None:
    """Check works, claim files and tables, documents or folders."""
    from derivations.files.sources import load
    from derivations.render.document_findings import finding_lines, malformed_lines
    from derivations.render.json_report import report_json
    from derivations.render.summary import report_lines
    from derivations.running.check_tasks import check_sources
    from derivations.running.report import Interrupted
    from derivations.running.watcher import Watcher

    with ProgressBar() as bar:
        watcher = Watcher(bar.update)
        if not as_json:
            watcher.on_result = lambda result: bar.show_above(finding_lines(result, explain=explain, strict=strict))
            watcher.on_malformed = lambda item: bar.show_above(malformed_lines(item, explain=explain))
        try:
            report = check_sources(load(targets or [], preamble), options, jobs=jobs, watcher=watcher)
            status = report.exit_status(strict=strict)
        except Interrupted as interruption:
            report, status = interruption.report, _INTERRUPTED
    if as_json:
        typer.echo(report_json(report))
    else:
        show(report_lines(report, explain=explain, strict=strict, is_interrupted=status == _INTERRUPTED))
    complain(*report.errors)
    raise typer.Exit(status)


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
