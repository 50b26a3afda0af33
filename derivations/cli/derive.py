"""`rederive derive`."""

from typing import Annotated

import typer

from derivations.claims.options import Options
from derivations.cli.console import show
from derivations.cli.options import Given, Json, Variable, checking_command, formula_argument


@checking_command
def derive(
    target: Annotated[
        str | None,
        typer.Argument(metavar="[NAME|EQUATION]", help="Without it, list the names.", callback=formula_argument),
    ] = None,
    *,
    given: Given = None,
    variable: Variable = None,
    as_json: Json = False,
    explain: Annotated[bool, typer.Option("--explain", help="Show how each step was proved.")] = False,
    options: Options,
) -> None:
    """Derive a closed form, step by step."""
    if target is None:
        from derivations.models.named import SCRIPTS, title_of
        from derivations.render.plain_text import aligned

        typer.echo("\n".join(aligned([(name, title_of(name)) for name in SCRIPTS])))
        return
    from derivations.models.derivation import exit_status
    from derivations.render.derivation_text import derivation_lines
    from derivations.render.json_report import derivation_json
    from derivations.running.derive_tasks import derivations

    (derivation,) = derivations([target], options, given=given or (), variable=variable)
    if as_json:
        typer.echo(derivation_json(derivation))
    else:
        show(derivation_lines(derivation, explain=explain))
    raise typer.Exit(exit_status(derivation))
