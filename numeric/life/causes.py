"""From the columns of a cause of death to its share of each group's deaths."""

import numpy as np

from numeric.decoding import UnreadableFile
from numeric.life.building import listed
from numeric.life.columns import Columns
from numeric.life.headings import Role, Unit, cause_unit, scale_of
from numeric.life.observations import by_age, share_of_deaths
from numeric.tabular import Column
from numeric.vectors import Floats

_OF_SOURCE: dict[Role, Unit] = {"rates": "rate", "probabilities": "probability"}
_WHOLES: dict[Unit, Role] = {"rate": "rates", "probability": "probabilities"}


def cause_share(columns: Columns, cause: Column, ages: Floats, unit: Unit | None) -> tuple[Floats, str, list[str]]:
    """The share, the convention by which it was found, and warnings."""
    part, warnings = columns.numbers(cause), []
    if np.isnan(part).all():
        raise UnreadableFile(columns.table.path, f"{cause.label} holds no number")
    if np.isnan(part).any():
        warnings.append(f"{cause.label} is blank at {listed(ages[np.isnan(part)])}, which was read as no deaths")
    part = by_age(np.nan_to_num(part), f"figures in {cause.label}", ages)

    stated = unit or cause_unit(cause)
    unit = stated or ("deaths" if columns.deaths() else _OF_SOURCE.get(columns.source(), "deaths"))
    whole, description = _whole(columns, cause, unit)
    if not stated and unit == "deaths" and 0 < part.max() < 1 and np.nanmax(whole) > 100:
        doubt = f"{cause.label} stays below 1, so it can hardly count deaths; say what it holds"
        raise UnreadableFile(columns.table.path, f"{doubt} with --cause-as share, rate, probability or deaths")
    return share_of_deaths(ages, part, whole), f"The cause in {cause.label} is {description}.", warnings


def _whole(columns: Columns, cause: Column, unit: Unit) -> tuple[Floats, str]:
    """The figures for all causes, on the scale of the cause's own."""
    if unit in ("share", "percent"):
        return np.full(len(cause.cells), 100.0 if unit == "percent" else 1.0), f"a {unit} of all deaths"
    deaths = columns.deaths()
    if unit == "deaths":
        if deaths:
            return columns.numbers(deaths), f"a part of the deaths in {deaths.label}"
        if survivors := columns.get("survivors"):
            return -np.diff(columns.numbers(survivors), append=0), "a part of the fall in the survivors"
    elif whole := columns.get(_WHOLES[unit]):
        values = columns.numbers(whole) / columns.scale(whole)
        values = np.nan_to_num(values, nan=1) if unit == "probability" else values
        return values * (scale_of(cause) or columns.scale(whole)), f"a part of the {unit} in {whole.label}"
    elif unit == "rate" and deaths and (population := columns.get("population")):
        exposure = columns.numbers(population)
        rates = np.divide(columns.numbers(deaths), exposure, out=np.zeros_like(exposure), where=exposure > 0)
        return rates * columns.scale(cause), "a part of the death rate"
    lack = f"{cause.label} was taken as {'deaths' if unit == 'deaths' else f'a {unit}'}"
    advice = f"name that column with --{_WHOLES.get(unit, 'deaths')}, or correct this with --cause-as"
    raise UnreadableFile(columns.table.path, f"{lack}, but no column gives the same for all causes; {advice}")
