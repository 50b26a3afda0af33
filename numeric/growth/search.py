"""Least squares in floating point, with no starting guess.

The curve is written K·σ(offset + steepness·s), where σ is the standard logistic function and s is the time from an
anchor in half-lengths of the series. Calendar years and counts in billions then look like any other data. K enters
linearly and is solved for, which leaves at most two unknowns: few enough to scan a grid before descending.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares
from scipy.special import log_expit, logit

from numeric.vectors import Floats

_GRID_POINTS = 200  # a longer series is thinned for the scan
_OFFSETS_OUTSIDE = np.array([-16.0, -8, -4, -2, -1, 1, 2, 4, 8])
_MAX_LOGARITHM = 100.0  # keeps absurd trial curves finite


@dataclass(frozen=True)
class Held:
    """What the caller fixed. `through` is a point (t, y) on the curve."""

    K: float | None = None
    r: float | None = None
    t_mid: float | None = None
    through: tuple[float, float] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name, value in vars(self).items() if value is not None)


@dataclass(frozen=True)
class Solution:
    """`misfit` is the sum of squares in units of the largest value."""

    steepness: float
    offset: float
    misfit: float


@dataclass(frozen=True, eq=False)
class Problem:
    """A series in order of time, and the family to fit. With `exponential`, σ is replaced by its left tail."""

    times: Floats
    values: Floats
    held: Held
    exponential: bool = False
    preferred_anchor: float | None = None

    @cached_property
    def half_length(self) -> float:
        return float(self.times[-1] - self.times[0]) / 2

    @cached_property
    def scale(self) -> float:
        return float(np.max(np.abs(self.values))) or 1.0

    @cached_property
    def anchor(self) -> float:
        if self.held.t_mid is not None:
            return self.held.t_mid
        if self.held.through and (self.held.K is not None or self.preferred_anchor is None):
            return self.held.through[0]
        return float(np.median(self.times)) if self.preferred_anchor is None else self.preferred_anchor

    @cached_property
    def fixed_steepness(self) -> float | None:
        return None if self.held.r is None else self.held.r * self.half_length

    @cached_property
    def fixed_offset(self) -> float | None:
        if self.exponential or self.held.t_mid is not None:
            return 0.0
        if self.held.through and self.held.K is not None:
            return float(logit(self.held.through[1] / self.held.K))
        return None

    def holding(self, **parameters: float) -> "Problem":
        return replace(self, held=replace(self.held, **parameters))  # type: ignore[arg-type]

    def log_shape(self, steepness: Floats | float, offset: Floats | float, times: Floats | float) -> Floats:
        argument = offset + steepness * (np.asarray(times) - self.anchor) / self.half_length
        return np.asarray(argument if self.exponential else log_expit(argument))

    def fitted(self, steepness: Floats | float, offset: Floats | float, stride: int = 1) -> Floats:
        """The curve at the data's times, in units of the largest value. Columns of parameters give rows of curves."""
        log_shape = self.log_shape(steepness, offset, self.times[::stride])
        if self.held.K is not None:
            return self.held.K / self.scale * np.exp(log_shape)
        if self.held.through:
            time, value = self.held.through
            relative = log_shape - self.log_shape(steepness, offset, time)
            return np.asarray(value / self.scale * np.exp(np.minimum(relative, _MAX_LOGARITHM)))
        shape = np.exp(log_shape - log_shape.max(axis=-1, keepdims=True))
        height = np.maximum(shape @ self.values[::stride] / self.scale, 0) / np.sum(shape**2, axis=-1)
        return np.asarray(height[..., np.newaxis] * shape)

    def log_ceiling(self, solution: Solution) -> float:
        """The logarithm of K, which itself may overflow when the best curve is all but exponential."""
        fitted = self.fitted(solution.steepness, solution.offset)
        top = int(np.argmax(fitted))
        log_shape = self.log_shape(solution.steepness, solution.offset, self.times[top])
        with np.errstate(divide="ignore"):
            return float(np.log(fitted[top] * self.scale) - log_shape)


def solve(problem: Problem, *, descents: int = 4, near: Solution | None = None) -> Solution:
    """The best of several descents: from the best points of the grid, and from `near`."""
    starts = _scan(problem)[:descents]
    if near is not None:
        starts.append((near.steepness, near.offset))
    return min((_descend(problem, start) for start in starts), key=lambda solution: solution.misfit)


def _scan(problem: Problem) -> list[tuple[float, float]]:
    """The best offset for each steepness of the grid, best first."""
    stride = math.ceil(len(problem.times) / _GRID_POINTS)
    positions = (np.unique(problem.times) - problem.anchor) / problem.half_length
    if problem.fixed_steepness is None:
        magnitudes = np.geomspace(0.03, min(8 / np.diff(positions).min(), 1e6), 20)
        steepnesses = np.concatenate([magnitudes, -magnitudes])
    else:
        steepnesses = np.array([problem.fixed_steepness])
    midpoints = np.concatenate(
        [np.linspace(positions[0], positions[-1], 21), np.quantile(positions, np.linspace(0, 1, 21)), [0]]
    )
    ranked = []
    for steepness in steepnesses:
        if problem.fixed_offset is None:
            edges = -steepness * np.array([positions[0], 0, positions[-1]])
            offsets = np.concatenate([-steepness * midpoints, np.add.outer(edges, _OFFSETS_OUTSIDE).ravel()])
        else:
            offsets = np.array([problem.fixed_offset])
        residuals = problem.fitted(steepness, offsets[:, np.newaxis], stride) - problem.values[::stride] / problem.scale
        misfits = np.sum(residuals**2, axis=-1)
        ranked.append((misfits.min(), float(steepness), float(offsets[misfits.argmin()])))
    return [(steepness, offset) for _, steepness, offset in sorted(ranked)]


def _descend(problem: Problem, start: tuple[float, float]) -> Solution:
    fixed = np.array([problem.fixed_steepness, problem.fixed_offset], dtype=float)
    free = np.isnan(fixed)
    targets = problem.values / problem.scale

    def complete(unknowns: Floats) -> tuple[float, float]:
        both = fixed.copy()
        both[free] = unknowns
        return float(both[0]), float(both[1])

    def residuals(unknowns: Floats) -> Floats:
        return problem.fitted(*complete(unknowns)) - targets

    unknowns = np.array(start)[free]
    if free.any():
        unknowns = least_squares(residuals, unknowns, method="lm", xtol=1e-14, ftol=1e-14, gtol=1e-14, max_nfev=200).x
    return Solution(*complete(unknowns), float(np.sum(residuals(unknowns) ** 2)))
