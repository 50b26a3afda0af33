"""`rederive fit`: a logistic curve for the series in a file."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

import typer

from derivations.cli.console import refuse
from derivations.cli.data_options import Decimal, Overwrite, Plot, Sheet, TableFile, decimal_mark, option_number
from derivations.cli.options import Json
from derivations.cli.plot_files import check_plot, write_plot
from numeric.decoding import UnreadableFile

if TYPE_CHECKING:
    from numeric.growth.series_file import Series

_PARAMETERS = {"k": "K", "r": "r", "t_mid": "t_mid"}


def fit(
    file: TableFile,
    time: Annotated[str | None, typer.Option(metavar="COLUMN", help="The times, by name or number.")] = None,
    value: Annotated[str | None, typer.Option(metavar="COLUMN", help="The values, by name or number.")] = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    hold: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold K, r or t_mid fixed.")] = None,
    through: Annotated[
        str | None, typer.Option(metavar="first|T,Y", help="Pass through the first point, or through (T, Y).")
    ] = None,
    all_methods: Annotated[
        bool, typer.Option("--all-methods", help="Compare with three points and five regressions.")
    ] = False,
    forecast: Annotated[
        list[str] | None, typer.Option(metavar="T", help="Give the curve's value at this time.")
    ] = None,
    plot: Plot = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Fit a logistic curve to a series.

    Time is in the first column, and the values are in the second.
    """
    from derivations.render.fits import FitReport, fit_as_json, fit_as_text
    from numeric import fit_logistic
    from numeric.growth.historical import historical_estimates
    from numeric.growth.series_file import series_from_table
    from numeric.tabular import read_table

    if plot is not None:
        check_plot(plot, overwrite=overwrite)
    try:
        series = series_from_table(read_table(file, decimal=decimal_mark(decimal), sheet=sheet), time=time, value=value)
        held = _held(hold or [], series)
        point = None if through is None else _point(through, series)
        forecast_times = tuple(_time(text, "--forecast", series) for text in forecast or [])
        try:
            result = fit_logistic(series.times, series.values, through=point, **held)
        except ValueError as error:
            raise UnreadableFile(file, str(error)) from None
    except ValueError as error:
        refuse(str(error))

    estimates = historical_estimates(series.times, series.values) if all_methods else ()
    report = FitReport(series, result, estimates, forecast_times)
    if plot is not None:
        from derivations.render.fit_plot import draw_fit

        write_plot(plot, draw_fit(report, image_format=plot.suffix[1:].lower()), overwrite=overwrite)
    typer.echo(json.dumps(fit_as_json(report), indent=2, allow_nan=False) if as_json else fit_as_text(report))


def _held(assignments: list[str], series: Series) -> dict[str, float]:
    held = {}
    for assignment in assignments:
        written, equals, text = assignment.partition("=")
        name = _PARAMETERS.get(written.strip().lower())
        if name is None or not equals:
            raise ValueError(f"--hold takes K=VALUE, r=VALUE or t_mid=VALUE, not '{assignment}'")
        if name in held:
            raise ValueError(f"--hold gives {name} twice")
        held[name] = _time(text, "--hold", series) if name == "t_mid" else option_number(text, "--hold")
    return held


def _point(text: str, series: Series) -> tuple[float, float]:
    if text.lower() == "first":
        first = series.times.min()
        return float(first), float(series.values[series.times == first].mean())
    if text.count(",") != 1:
        raise ValueError(f"--through takes first, or a time and a value such as 1815,3.627, not '{text}'")
    time, value = text.split(",")
    return _time(time, "--through", series), option_number(value, "--through")


def _time(text: str, option: str, series: Series) -> float:
    days = series.days_until(text.strip())
    return option_number(text, option) if days is None else days
