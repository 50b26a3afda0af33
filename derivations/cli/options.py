"""The arguments and flags that the commands on claims share."""

import inspect
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from derivations.claims.options import Options
from derivations.cli.console import refuse, refusing_bad_input
from derivations.errors import unknown

Targets = Annotated[
    list[str] | None, typer.Argument(metavar="[WORK|FILE|FOLDER]...", help="By default, the five works.")
]
Given = Annotated[
    list[str] | None, typer.Option("--given", metavar="FORMULA", help="A hypothesis. Repeat it for more.")
]
Variable = Annotated[
    str | None, typer.Option(metavar="NAME", help="The running variable, where the givens leave a doubt.")
]
Preamble = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A document's macros, such as the main file of its book.")
]
Jobs = Annotated[int | None, typer.Option(metavar="N", help="Worker processes. By default one a core, up to 8.")]
Explain = Annotated[bool, typer.Option("--explain", help="Show every claim, with the steps of its proof.")]
Strict = Annotated[bool, typer.Option("--strict", help="Fail on a claim that is supported but not proved.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]

_FLAGS = {
    "examples": Annotated[int, typer.Option(metavar="N", help="Points at which to compare the two sides.")],
    "digits": Annotated[int, typer.Option(metavar="D", help="Digits of the numeric check.")],
    "seed": Annotated[int, typer.Option(metavar="S", help="Seed for drawing the points.")],
    "timeout": Annotated[float, typer.Option(metavar="SECONDS", help="Time for each claim.")],
}


def checking_command(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command one flag for each field of its keyword `options`, and let an `InputError` end it with status 2."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        with refusing_bad_input():
            flags = {name: arguments.pop(name) for name in _FLAGS}
            # A command without --explain may show its proofs in other ways.
            options = Options(**flags, shows_steps=arguments.get("explain", True) or arguments.get("as_json", False))
            command(**arguments, options=options)

    # typer makes its flags from the signature.
    parameters = dict(inspect.signature(command, eval_str=True).parameters)
    kind = parameters.pop("options").kind
    for name, flag in _FLAGS.items():
        parameters[name] = inspect.Parameter(name, kind, default=getattr(Options, name), annotation=flag)
    run.__signature__ = inspect.Signature(list(parameters.values()))  # type: ignore[attr-defined]
    return run


def formula_argument(context: typer.Context, text: str | None) -> str | None:
    """`-x^2 <= 0` is a formula, but `-h` asks for help and `--jsno` is a mistyped flag."""
    if text == "-h":
        typer.echo(context.get_help())
        raise typer.Exit
    if text and re.fullmatch("--[a-z-]{3,}", text):
        flags = [flag for parameter in context.command.params for flag in parameter.opts if flag.startswith("--")]
        refuse(str(unknown("option", text, flags)))
    return text
