"""The list of subcommands."""

import typer

from derivations.cli.check_commands import check, verify
from derivations.cli.derive import derive
from derivations.cli.fit import fit
from derivations.cli.latex import latex
from derivations.cli.lifetable import lifetable
from derivations.cli.report import report
from derivations.cli.table import table

app = typer.Typer(
    help="Is this printed formula, derivation or table right, and if not, what should it say?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# A formula may start with a minus sign, so an unknown option is passed on to `options.formula_argument`.
_TAKES_A_FORMULA = {"ignore_unknown_options": True, "help_option_names": ["--help"]}
app.command()(verify)
app.command(context_settings=_TAKES_A_FORMULA)(check)
app.command(context_settings=_TAKES_A_FORMULA)(derive)
app.command(context_settings=_TAKES_A_FORMULA)(latex)
app.command()(report)
app.command()(table)
app.command()(fit)
app.command()(lifetable)
