"""A life table, and the error for data that cannot be one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Literal

import numpy as np

from numeric.vectors import Floats

Method = Literal["duvillard", "chiang", "constant"]


class ImpossibleData(ValueError):
    """The figures at one age fit no life table. `age` lets the reader of a file add the line."""

    def __init__(self, age: float, cause: str) -> None:
        super().__init__(age, cause)
        self.age = age
        self.cause = cause

    def __str__(self) -> str:
        return self.cause


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LifeTable:
    """A life table. Each array is read-only and has one entry for each age group; the last group is open.

    Attributes:
        ages: the age at which each group starts.
        survivors: lx, on the scale of the survivors given, or else out of 100,000.
        probabilities: nqx, the chance of dying within the group; 1 in the last.
        nax: the mean time lived within the group by those who die in it.
        without: the table with the cause removed, or None if none was.
        methods: life expectancy with and without the cause, by each method.
        bounds: life expectancy without the cause if its deaths all fall at the start, or all at the end, of each group.
        break_even_risk: in Bernoulli's model, the chance of dying of inoculation that cancels its gain.
        conventions: what was assumed where the data are silent.
        warnings: reasons for caution.
    """

    ages: Floats
    survivors: Floats
    probabilities: Floats
    nax: Floats
    without: "LifeTable | None" = None
    methods: Mapping[str, tuple[float, float]] = field(default_factory=lambda: MappingProxyType({}))
    bounds: tuple[float, float] | None = None
    break_even_risk: float | None = None
    conventions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in "ages", "survivors", "probabilities", "nax":
            object.__setattr__(self, name, _read_only(getattr(self, name)))

    @property
    def widths(self) -> Floats:
        """n, infinite for the last group."""
        return _read_only(np.diff(self.ages, append=np.inf))

    @property
    def deaths(self) -> Floats:
        """ndx."""
        return _read_only(-np.diff(self.survivors, append=0))

    @property
    def person_years(self) -> Floats:
        """nLx. Their sum is the stationary population that `survivors[0]` entrants a year keep up."""
        return _read_only(self.survivors * self._years_per_entrant)

    @property
    def rates(self) -> Floats:
        """nmx, deaths per person-year."""
        return _read_only(self.probabilities / self._years_per_entrant)

    @cached_property
    def expectancies(self) -> Floats:
        """ex. Built from the last age backwards, so that it needs no division by vanishing survivors."""
        years = self._years_per_entrant.copy()
        for index in reversed(range(len(years) - 1)):
            years[index] += (1 - self.probabilities[index]) * years[index + 1]
        return _read_only(years)

    @property
    def life_expectancy(self) -> float:
        """The mean of the years left at the first age."""
        return float(self.expectancies[0])

    @property
    def life_expectancy_without(self) -> float | None:
        return None if self.without is None else self.without.life_expectancy

    @property
    def median_life(self) -> float:
        """The years until half have died: interpolated linearly, or at a constant hazard within the open group."""
        living = self.survivors / self.survivors[0]
        if living[-1] > 0.5:
            return float(self.ages[-1] - self.ages[0] + self.nax[-1] * math.log(2 * living[-1]))
        last = int(np.argmax(living <= 0.5)) - 1
        part = (living[last] - 0.5) / (living[last] - living[last + 1])
        return float(self.ages[last] - self.ages[0] + part * self.widths[last])

    @property
    def _years_per_entrant(self) -> Floats:
        return np.diff(self.ages, append=self.ages[-1]) * (1 - self.probabilities) + self.nax * self.probabilities

    def __repr__(self) -> str:
        figures = [f"ages {self.ages[0]:g} to {self.ages[-1]:g}+", f"life expectancy {self.life_expectancy:.3f}"]
        if self.without:
            figures.append(f"without the cause {self.without.life_expectancy:.3f}")
        if self.warnings:
            figures.append("see the warnings")
        return f"<LifeTable: {', '.join(figures)}>"


def from_probabilities(ages: Floats, probabilities: Floats, nax: Floats, radix: float) -> LifeTable:
    survivors = radix * np.cumprod(np.append(1, 1 - probabilities[:-1]))
    return LifeTable(ages=ages, survivors=survivors, probabilities=probabilities, nax=nax)


def _read_only(values: Floats) -> Floats:
    copy: Floats = np.array(values, dtype=float) + 0.0  # the sum turns −0 into 0
    copy.setflags(write=False)
    return copy
