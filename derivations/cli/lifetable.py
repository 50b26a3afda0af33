"""`rederive lifetable`: the life table in a file, and what it would be without a cause of death."""

from __future__ import annotations

import json
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from derivations.cli.console import refuse
from derivations.cli.data_options import Decimal, Overwrite, Plot, Sheet, TableFile, decimal_mark, option_number
from derivations.cli.options import Json
from derivations.cli.plot_files import check_plot, write_plot

if TYPE_CHECKING:
    from numeric.life.headings import Role


class Method(StrEnum):
    DUVILLARD = "duvillard"
    CHIANG = "chiang"
    CONSTANT = "constant"


class CauseUnit(StrEnum):
    DEATHS = "deaths"
    RATE = "rate"
    PROBABILITY = "probability"
    SHARE = "share"
    PERCENT = "percent"


def _option(metavar: str, description: str) -> Any:
    return typer.Option(metavar=metavar, help=description, case_sensitive=False)


def lifetable(
    file: TableFile,
    remove: Annotated[list[str] | None, _option("COLUMN", "The deaths from the cause. May be repeated.")] = None,
    cause_as: Annotated[
        CauseUnit | None, _option("UNIT", "What it holds: deaths, rate, probability, share or percent.")
    ] = None,
    method: Annotated[
        Method, _option("NAME", "duvillard, chiang, or constant for constant hazards.")
    ] = Method.DUVILLARD,
    graduate: Annotated[bool, typer.Option("--graduate", help="Graduate the new nax of Chiang's method.")] = False,
    bernoulli: Annotated[
        str | None, _option("N,M", "Remove a disease that strikes 1 in N a year and kills 1 in M.")
    ] = None,
    age: Annotated[str | None, _option("COLUMN", "Ages, or groups such as 1-4 and 85+.")] = None,
    survivors: Annotated[str | None, _option("COLUMN", "Survivors, lx.")] = None,
    probabilities: Annotated[str | None, _option("COLUMN", "Probabilities of dying, qx.")] = None,
    rates: Annotated[str | None, _option("COLUMN", "Death rates, mx.")] = None,
    deaths: Annotated[str | None, _option("COLUMN", "Deaths from all causes.")] = None,
    population: Annotated[str | None, _option("COLUMN", "Population, or person-years at risk.")] = None,
    nax: Annotated[
        str | None, _option("COLUMN", "Years lived in a group by those who die in it; 'half' for n/2.")
    ] = None,
    where: Annotated[
        list[str] | None, _option("COLUMN=VALUE", "Pick one table out of the file. May be repeated.")
    ] = None,
    per: Annotated[str | None, _option("NUMBER", "Rates or probabilities are per this many.")] = None,
    last_expectancy: Annotated[str | None, _option("YEARS", "Life expectancy at the last age.")] = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    plot: Plot = None,
    overwrite: Overwrite = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the table as CSV.")] = False,
    as_json: Json = False,
) -> None:
    """Compute a life table, and remove a cause of death from it.

    A COLUMN is a name or a number. Those from --age to --nax are needed only where the header is not recognised.
    """
    from derivations.render import life_tables
    from numeric.life.table_file import Request, life_table_from
    from numeric.tabular import read_table

    named: dict[Role, str | None] = {
        "age": age,
        "survivors": survivors,
        "probabilities": probabilities,
        "rates": rates,
        "deaths": deaths,
        "population": population,
        "nax": None if nax == "half" else nax,
    }
    for is_wrong, message in (
        (as_csv and as_json, "choose one of --csv and --json"),
        (remove and bernoulli, "choose one of --remove and --bernoulli"),
        (cause_as and not remove, "--cause-as describes the column of --remove, which is not given"),
        (graduate and not (remove and method is Method.CHIANG), "--graduate needs --remove and --method chiang"),
    ):
        if is_wrong:
            refuse(message)
    if plot is not None:
        check_plot(plot, overwrite=overwrite)
    try:
        request = Request(
            named={role: name for role, name in named.items() if name is not None},
            where=tuple(map(_condition, where or [])),
            per=_positive(per, "--per"),
            ignore_nax=nax == "half",
            last_expectancy=_positive(last_expectancy, "--last-expectancy"),
            causes=tuple(remove or ()),
            cause_unit=None if cause_as is None else cause_as.value,
            bernoulli=None if bernoulli is None else _pair(bernoulli),
            method=method.value,
            graduate=graduate,
        )
        source = read_table(file, decimal=decimal_mark(decimal), sheet=sheet)
        table = life_table_from(source, request)
    except ValueError as error:
        refuse(str(error))

    removed = tuple(source.column(name).name or f"column {name}" for name in request.causes)
    report = life_tables.LifeReport(table, "bernoulli" if bernoulli else method.value, removed)
    if plot is not None:
        from derivations.render.life_plot import draw_survival

        write_plot(plot, draw_survival(report, image_format=plot.suffix[1:].lower()), overwrite=overwrite)
    if as_json:
        typer.echo(json.dumps(life_tables.as_json(report), indent=2, allow_nan=False))
    elif as_csv:
        typer.echo(life_tables.as_csv(report), nl=False)
        typer.echo(life_tables.summary(report), err=True)
    else:
        typer.echo(life_tables.as_text(report))


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise ValueError(f"--where takes a column and a value, such as Year=2013, not '{text}'")
    return name.strip(), value.strip()


def _positive(text: str | None, option: str) -> float | None:
    number = None if text is None else option_number(text, option)
    if number is not None and number < 1e-100:
        raise ValueError(f"{option} must be above zero, not {text}")
    return number


def _pair(text: str) -> tuple[float, float]:
    if text.count(",") != 1:
        raise ValueError(f"--bernoulli takes n and m, such as 8,8, not '{text}'")
    n, m = text.split(",")
    return option_number(n, "--bernoulli"), option_number(m, "--bernoulli")
