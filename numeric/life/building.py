"""From observations to a complete table: the time lived within each group, and the end of life."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from numeric.life.observations import MAX_HAZARD, Observations
from numeric.life.result import ImpossibleData, LifeTable, from_probabilities
from numeric.vectors import Floats

_RADIX = 100_000
_TREND_SPAN = 10  # years of age from which the hazard is continued
_NEGLIGIBLE = 0.005  # years of life expectancy


@dataclass
class _Notes:
    conventions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def build(observed: Observations, *, constant: bool, last_expectancy: float | None) -> LifeTable:
    """With `constant`, the hazard within each group is constant, and equal to the group's death rate.

    The table stops at the first group that nobody survives, which becomes the open one.
    """
    notes = _Notes(warnings=list(observed.warnings))
    ages, survivors = observed.ages, observed.survivors
    if observed.rates is not None:
        closed, nax = _convert_rates(observed, observed.rates[:-1], notes, constant=constant)
    else:
        assert observed.probabilities is not None
        last = int(np.argmax(np.append(observed.probabilities[:-1], 1) == 1))
        if observed.survivors is None and last < len(ages) - 1:
            notes.warnings.append(f"The probability at age {ages[last]:g} is 1, so the later ages were left out.")
        ages, closed = ages[: last + 1], observed.probabilities[:last]
        widths, given = np.diff(ages), observed.nax[:last]
        if constant and not np.isnan(given).all():
            hazards = np.minimum(closed / (1 - (1 - given / widths) * closed), MAX_HAZARD)
            closed, survivors = np.where(np.isnan(given), closed, -np.expm1(-hazards)), None
            notes.conventions.append("The nax given turn the table into death rates, from which it is rebuilt.")
        nax = _time_lived(given, widths, closed, notes, constant=constant)

    remaining, reason, is_guess = _open_group(observed, closed, last_expectancy)
    notes.conventions.append(f"The last group, {ages[-1]:g}+, is open. It lives {remaining:.4g} years more, {reason}.")
    radix = _RADIX if observed.survivors is None else observed.survivors[0]
    table = from_probabilities(ages, np.append(closed, 1), np.append(nax, remaining), radix)
    if survivors is not None:  # exactly as given, without the rounding of a running product
        table = replace(table, survivors=survivors[: len(ages)])
    reach = table.survivors[-1] / table.survivors[0]
    if is_guess and reach * remaining > _NEGLIGIBLE:
        notes.warnings.append(
            f"The data stop at age {ages[-1]:g} with {100 * reach:.3g}% still alive, so {reach * remaining:.3g} years "
            "of the life expectancy are extrapolated. If you know the life expectancy at that age, give it "
            "(--last-expectancy)."
        )
    return replace(table, conventions=tuple(notes.conventions), warnings=tuple(notes.warnings))


def nax_at_constant_hazard(widths: Floats, probabilities: Floats) -> Floats:
    """n(1/H − 1/(exp(H) − 1)), where H = −ln(1 − q); by its series where that would cancel."""
    hazard = -np.log1p(-probabilities)
    safe = np.maximum(hazard, 1e-3)
    return widths * np.where(hazard < 1e-3, 1 / 2 - hazard / 12 + hazard**3 / 720, 1 / safe - 1 / np.expm1(safe))


def _time_lived(given: Floats, widths: Floats, probabilities: Floats, notes: _Notes, *, constant: bool) -> Floats:
    missing = np.isnan(given)
    if constant:
        notes.conventions.append("The hazard is constant within each group, and that sets nax.")
        return nax_at_constant_hazard(widths, probabilities)
    if missing.all():
        notes.conventions.append("Those who die within a group live half of it (nax = n/2).")
    else:
        notes.conventions.append(f"nax is as given{', and n/2 where it is missing' if missing.any() else ''}.")
    return np.where(missing, widths / 2, given)


def _convert_rates(observed: Observations, rates: Floats, notes: _Notes, *, constant: bool) -> tuple[Floats, Floats]:
    """Probabilities and nax for the closed groups."""
    widths, given = np.diff(observed.ages), observed.nax[:-1]
    missing = np.isnan(given)
    exponential = -np.expm1(-widths * rates)
    impossible = np.where(missing, widths / 2, given) * rates >= 1 - 1e-9
    if impossible.any() and not constant:
        constant = bool(missing.all())  # one convention throughout, where the choice is free
        notes.warnings.append(
            f"At {listed(observed.ages[:-1][impossible])} the rate is so high that "
            f"{'nax = n/2' if constant else 'nax'} would make the probability of dying 1 or more. "
            f"A constant hazard is used {'in every group' if constant else 'there'} instead."
        )
    nax = _time_lived(given, widths, exponential, notes, constant=constant)
    nax = np.where(impossible, nax_at_constant_hazard(widths, exponential), nax)
    return np.where(impossible | constant, exponential, widths * rates / (1 + (widths - nax) * rates)), nax


def listed(ages: Floats) -> str:
    first, *others = ages
    return f"age {first:g} and {len(others)} later" if others else f"age {first:g}"


def _open_group(observed: Observations, closed: Floats, stated: float | None) -> tuple[float, str, bool]:
    """The life expectancy at the last age, where it comes from, and whether it is a guess."""
    last = len(closed)
    age = float(observed.ages[last])
    if stated is not None:
        return stated, "as given", False
    if observed.rates is not None and observed.rates[-1] > 1e-100:
        return 1 / observed.rates[-1], "the reciprocal of its death rate", False
    if observed.rates is not None:
        cause = f"with no deaths in the open group, {age:g}+, life expectancy is infinite; merge it with the one before"
        raise ImpossibleData(age, f"{cause}, or state its life expectancy (--last-expectancy)")
    if observed.nax[last] > 0:
        return float(observed.nax[last]), "as given", False
    if last < len(observed.ages) - 1:
        end = observed.ages[last + 1]
        return float(end - age) / 2, f"as all have died by age {end:g}", False
    assert observed.probabilities is not None
    return _extrapolate(observed.ages, observed.probabilities), "by a Gompertz curve through the last groups", True


def _extrapolate(ages: Floats, probabilities: Floats) -> float:
    """Life expectancy at the last age, if the hazard goes on rising at the pace of the last groups with deaths."""
    from scipy.special import exp1  # slow to import, and most tables do without it

    widths = np.diff(ages, append=2 * ages[-1] - ages[-2])  # a last probability below 1 is for one more such group
    usable = np.flatnonzero((probabilities > 0) & (probabilities < 1))
    if not len(usable):
        cause = f"nobody dies before age {ages[-1]:g}; state the life expectancy at that age (--last-expectancy)"
        raise ImpossibleData(float(ages[-1]), cause)
    usable = usable[-max(2, int(np.sum(ages[usable] >= ages[-1] - _TREND_SPAN))) :]
    times = (ages + widths / 2 - ages[-1])[usable]
    logarithms = np.log(-np.log1p(-probabilities[usable]) / widths[usable])
    slope = 0.0
    if len(usable) > 1:
        slope = max(float(np.cov(times, logarithms)[0, 1] / np.var(times, ddof=1)), 0.0)
    hazard = math.exp(min(np.mean(logarithms - slope * times), 200))
    if hazard > 500 * slope:  # exp would overflow, and the rise no longer matters
        return 1 / (hazard + slope)
    return float(math.exp(hazard / slope) * exp1(hazard / slope) / slope)
