"""How far the data let the parameters move, if errors are independent, normal and of one size."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import brentq
from scipy.special import fdtri

from numeric.growth.curves import Logistic
from numeric.growth.search import Problem, Solution, solve
from numeric.vectors import Floats

CONFIDENCE = 0.95

# Laxer than the interval, which leaves a middle ground: a K that is reported, with the warning that it has no bound.
_LIMIT_SIGNIFICANCE = 0.10
ROUNDING_MISFIT = 1e-26  # for each point: differences below this are floating point's and not the data's
_FARTHEST = 30.0  # in the logarithm of K


@dataclass(frozen=True)
class Scatter:
    """The best curve's misfit, as a yardstick for its rivals."""

    misfit: float
    points: int
    parameters: int

    @classmethod
    def of(cls, problem: Problem, misfit: float) -> "Scatter":
        """An observation that the curve is made to pass through says nothing of the scatter, and is not counted."""
        pinned = any(point == problem.held.through for point in zip(problem.times, problem.values, strict=True))
        return cls(misfit, len(problem.times) - (1 if pinned else 0), 3 - len(problem.held.names))

    @property
    def degrees_of_freedom(self) -> int:
        return self.points - self.parameters

    def tolerated(self, *, constraints: int = 1, confidence: float = CONFIDENCE) -> float:
        """The largest misfit that an F test accepts from a rival with so many fewer parameters."""
        freedom = self.degrees_of_freedom
        margin = constraints * float(fdtri(constraints, freedom, confidence)) / freedom if freedom > 0 else 0.0
        return self.misfit * (1 + max(margin, 1e-9)) + self.points * ROUNDING_MISFIT

    @property
    def tolerated_at_limit(self) -> float:
        """The same for a limit such as 1/K = 0, which can be missed on one side only."""
        return self.tolerated(confidence=1 - 2 * _LIMIT_SIGNIFICANCE)


def error_factor(problem: Problem, curve: Logistic, scatter: Scatter) -> Floats | None:
    """A matrix F such that F·Fᵀ is the linearised covariance of (K, r, t_mid)."""
    if scatter.degrees_of_freedom <= 0:
        return None
    units = np.array([curve.K, curve.r, 1 / curve.r])
    held = problem.held
    constraints = [row for row, value in zip(np.eye(3), (held.K, held.r, held.t_mid), strict=True) if value is not None]
    if held.through:
        constraints.append(curve.sensitivities(held.through[0]) * units / held.through[1])
    directions = null_space(np.array(constraints)) if constraints else np.eye(3)
    jacobian = curve.sensitivities(problem.times) * units / problem.scale @ directions
    _, singular_values, rotation = np.linalg.svd(jacobian, full_matrices=False)
    if not singular_values.all():
        return None
    deviation = math.sqrt(scatter.misfit / scatter.degrees_of_freedom)
    return np.asarray(units[:, np.newaxis] * (directions @ rotation.T) / singular_values * deviation)


def profile_interval(
    problem: Problem, best: Solution, scatter: Scatter, misfit_without_ceiling: float
) -> tuple[float, float] | None:
    """The values of K that an F test accepts when the other parameters are fitted afresh for each."""
    if problem.held.K is not None or scatter.degrees_of_freedom <= 0:
        return None
    tolerated = scatter.tolerated()
    log_scale = math.log(problem.scale)
    centre = min(problem.log_ceiling(best), log_scale + _FARTHEST)
    floor = math.log(problem.held.through[1]) + 1e-12 if problem.held.through else log_scale - _FARTHEST

    @cache
    def excess(log_ceiling: float) -> float:
        if log_ceiling == problem.log_ceiling(best):
            return best.misfit - tolerated
        return solve(problem.holding(K=math.exp(log_ceiling)), descents=1, near=best).misfit - tolerated

    def edge(end: float) -> float | None:
        inside, step = centre, 0.05
        while inside != end:
            outside = min(inside + step, end) if end > centre else max(inside - step, end)
            if excess(outside) > 0:
                return math.exp(brentq(excess, inside, outside, xtol=1e-9))
            inside, step = outside, 3 * step
        return None

    if centre <= floor or excess(centre) > 0:
        return None
    lower = edge(floor) or (problem.held.through[1] if problem.held.through else 0.0)
    upper = None if misfit_without_ceiling <= tolerated else edge(log_scale + _FARTHEST)
    return lower, upper or math.inf
