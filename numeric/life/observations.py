"""Validate a life table's input once, where it enters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.life.result import ImpossibleData
from numeric.vectors import Floats, as_vector

# Past this, fewer than one in 1e13 would survive the group, and a probability could not be told from 1.
MAX_HAZARD = 30
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True, eq=False)
class Observations:
    """Mortality by age as `rates`, or else as `probabilities`, with `survivors` too where those were given.

    `all_deaths` is what a cause's figures are a part of. NaN stands for a nax, or a last probability, not given.
    """

    ages: Floats
    nax: Floats
    all_deaths: Floats
    rates: Floats | None = None
    probabilities: Floats | None = None
    survivors: Floats | None = None
    warnings: tuple[str, ...] = ()


def observe(
    ages: ArrayLike,
    *,
    survivors: ArrayLike | None,
    probabilities: ArrayLike | None,
    rates: ArrayLike | None,
    deaths: ArrayLike | None,
    population: ArrayLike | None,
    nax: ArrayLike | None,
) -> Observations:
    given = {"survivors": survivors, "probabilities": probabilities, "rates": rates, "population": population}
    names = [name for name, values in given.items() if values is not None]
    if len(names) > 1:
        raise ValueError(f"{' and '.join(names)} each define a table; give only one")
    if deaths is None and names in ([], ["population"]):
        raise ValueError("give survivors, probabilities, rates, or deaths and population")
    ages = _ages(ages)
    nax = _nax(nax, ages)
    counts = None if deaths is None else by_age(deaths, "deaths", ages, may_lack_last=names not in ([], ["population"]))

    if rates is not None or population is not None:
        if rates is None:
            assert population is not None
            assert counts is not None
            exposure = by_age(population, "population", ages)
            refuse_where(exposure == 0, ages, "the population at age {age} is zero; merge that group with a neighbour")
            rates = counts / exposure
        rates = _rates(rates, ages)
        return Observations(ages=ages, nax=nax, all_deaths=rates if counts is None else counts, rates=rates)

    if probabilities is not None:
        chances = by_age(probabilities, "probabilities", ages, may_lack_last=True)
        cause = "the probability {0} at age {age} is above 1; if these are per thousand, divide them (--per 1000)"
        refuse_where(chances > 1, ages, cause, chances)
        all_deaths = np.nan_to_num(chances, nan=1) if counts is None else counts
        return Observations(ages=ages, nax=nax, all_deaths=all_deaths, probabilities=chances)

    warnings = []
    if survivors is None:
        assert counts is not None
        survivors = np.cumsum(counts[::-1])[::-1]
        warnings.append(
            "With deaths and no population, the deaths are taken as those of one generation. Those of a calendar year "
            "give a true table only if the population is stationary."
        )
    living = _survivors(survivors, ages)
    losses = -np.diff(living, append=0)
    chances = np.divide(losses, living, out=np.ones_like(living), where=living > 0)
    return Observations(
        ages=ages,
        nax=nax,
        all_deaths=losses if counts is None else counts,
        probabilities=chances,
        survivors=living,
        warnings=tuple(warnings),
    )


def share_of_deaths(ages: Floats, part: ArrayLike, whole: Floats, *, unit: str = "") -> Floats:
    """The share of each group's deaths that is due to the cause."""
    part = by_age(part, "deaths from the cause", ages)
    refuse_where(np.isnan(whole) & (part > 0), ages, "the deaths from all causes are missing at age {age}")
    slack = _ROUNDING * np.nansum(whole)  # differences of survivors are not exact in floating point
    cause = f"at age {{age}} there are more deaths from the cause ({{0}}{unit}) than from all causes ({{1}}{unit})"
    refuse_where(part > whole + slack, ages, cause, part, whole)
    share = np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
    return np.where(share > 1 - 1e3 * _ROUNDING, 1.0, share)


def by_age(values: ArrayLike, name: str, ages: Floats, *, may_lack_last: bool = False) -> Floats:
    """One number for each age, none of them negative or missing."""
    vector = _same_length(values, name, ages)
    missing = np.isnan(vector)
    if may_lack_last:
        missing[-1] = False
    refuse_where(missing, ages, f"the {name} lack a value at age {{age}}")
    refuse_where(vector < 0, ages, f"the {name} cannot be negative, as {{0}} is at age {{age}}", vector)
    return vector


def refuse_where(faulty: NDArray[np.bool_], ages: Floats, cause: str, *columns: Floats) -> None:
    """Raise at the first faulty age, with `{age}` and each column's value there filled in."""
    if faulty.any():
        index = int(np.argmax(faulty))
        values = (f"{column[index]:.10g}" for column in columns)
        raise ImpossibleData(float(ages[index]), cause.format(*values, age=f"{ages[index]:g}"))


def _same_length(values: ArrayLike, name: str, ages: Floats) -> Floats:
    vector = as_vector(values, name)
    if len(vector) != len(ages):
        raise ValueError(f"there are {len(ages)} ages and {len(vector)} values for the {name}; give one for each age")
    return vector


def _ages(values: ArrayLike) -> Floats:
    ages = as_vector(values, "ages")
    if len(ages) < 2:
        raise ValueError("a life table needs at least two ages")
    if np.isnan(ages).any():
        raise ValueError("an age is missing")
    refuse_where(ages < 0, ages, "the age {age} is negative")
    refuse_where(np.diff(ages) <= 0, ages[1:], "the ages must rise, but {age} follows {0}", ages)
    return ages


def _nax(values: ArrayLike | None, ages: Floats) -> Floats:
    if values is None:
        return np.full_like(ages, np.nan)
    nax, widths = _same_length(values, "nax", ages), np.diff(ages, append=np.inf)
    refuse_where(nax < 0, ages, "nax cannot be negative, as {0} is at age {age}", nax)
    refuse_where(nax > widths, ages, "nax at age {age} is {0}, more than the width of the group ({1})", nax, widths)
    return nax


def _rates(values: ArrayLike, ages: Floats) -> Floats:
    rates = by_age(values, "rates", ages)
    cause = "nobody survives the rate {0} at age {age}; if these are per thousand, divide them (--per 1000)"
    refuse_where(np.diff(ages) * rates[:-1] > MAX_HAZARD, ages, cause, rates)
    return rates


def _survivors(values: ArrayLike, ages: Floats) -> Floats:
    living = by_age(values, "survivors", ages)
    cause = "the survivors rise after age {age}, from {0} to {1} at age {2}; one of the two is wrong"
    refuse_where(np.diff(living) > 0, ages, cause, living, living[1:], ages[1:])
    refuse_where(living[:1] == 0, ages, "nobody is alive at the first age, {age}")
    return living
