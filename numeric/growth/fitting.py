"""Fit a logistic curve by least squares, and decide whether the data bear it out."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from numeric.growth.cautions import cautions
from numeric.growth.curves import Curve, Exponential, Logistic, Step
from numeric.growth.limiting_curves import collapse_to_step, fit_constant, fit_exponential, fit_step
from numeric.growth.polish import MAX_POLISHED_POINTS, polish
from numeric.growth.result import LogisticFit, StandardErrors
from numeric.growth.search import Held, Problem, Solution, solve
from numeric.growth.series import clean_series
from numeric.growth.uncertainty import ROUNDING_MISFIT, Scatter, error_factor, profile_interval
from numeric.vectors import MAX_MAGNITUDE

_PLAIN_GROWTH = 0.1  # the share of the variance left unexplained


def fit_logistic(
    times: ArrayLike,
    values: ArrayLike,
    *,
    K: float | None = None,
    r: float | None = None,
    t_mid: float | None = None,
    through: tuple[float, float] | None = None,
) -> LogisticFit:
    """Fit y = K/(1 + exp(−r(t − t_mid))) by unweighted least squares, with no starting guess.

    Times may repeat and come in any order; a pair with NaN is left out. Giving `K`, `r` or `t_mid` holds it at that
    value, and `through=(t, y)` makes the curve pass through a point. At most two can be given.

    The optimum is refined at 40 digits, so its parameters are right to the precision of a float. Where an exponential,
    a step or a constant fits as well, the result is not `identifiable` and describes that curve instead. Input that
    cannot be fitted at all raises ValueError.

    >>> fit = fit_logistic([0, 1, 2, 3, 4], [10, 25, 50, 75, 90])
    >>> fit.K, fit.t_mid
    (100.0, 2.0)
    """
    problem = _pose(times, values, Held(K, r, t_mid, through))
    constant, constant_misfit = fit_constant(problem)
    if np.sum(problem.values[problem.values > 0]) <= -np.sum(problem.values[problem.values < 0]):
        warning = "The data show no growth that a logistic curve can follow: the values are mostly zero or negative."
        return _unidentified(problem, constant, constant_misfit, warning)

    best = solve(problem)
    exponential = fit_exponential(problem)
    step = fit_step(problem, best)
    exponential_misfit = exponential[1] if exponential else math.inf
    step_misfit = step[1] if step else math.inf
    scatter = Scatter.of(problem, min(best.misfit, exponential_misfit, step_misfit))

    if _shows_no_growth(scatter, constant_misfit, exponential_misfit):
        under = " under what is held" if problem.held.names else ""
        warning = f"The data show no growth{under}: the constant {constant} fits about as well as any logistic curve."
        return _unidentified(problem, constant, constant_misfit, warning)

    interval = profile_interval(problem, best, scatter, exponential_misfit)
    if exponential and exponential_misfit <= scatter.tolerated_at_limit:
        if jump := collapse_to_step(exponential[0], problem):
            warning = "The data fix neither a ceiling nor a rate: only one time has a value clear of zero."
            return _unidentified(problem, jump, exponential_misfit, warning)
        return _without_ceiling(problem, *exponential, interval)
    if step and step_misfit <= scatter.tolerated_at_limit:
        return _without_rate(problem, *step, interval)
    return _identified(problem, best, scatter, interval)


def _shows_no_growth(scatter: Scatter, constant_misfit: float, exponential_misfit: float) -> bool:
    # With four or five points an F test has almost no power, and would deny growth that anyone can see.
    if scatter.misfit < _PLAIN_GROWTH * constant_misfit:
        return False
    # The exponential, with one parameter fewer, may detect what the logistic cannot.
    simpler = replace(scatter, misfit=exponential_misfit, parameters=scatter.parameters - 1)
    return constant_misfit <= min(scatter.tolerated(constraints=max(scatter.parameters - 1, 1)), simpler.tolerated())


def _pose(times: ArrayLike, values: ArrayLike, held: Held) -> Problem:
    times, values = clean_series(times, values)
    held = _checked(held)
    if len(held.names) > 2:
        raise ValueError(f"holding {', '.join(held.names)} leaves nothing to fit; hold two at most")
    needed, distinct = max(3 - len(held.names), 2), len(np.unique(times))
    if held.through and held.through[0] in times:
        needed = 4 - len(held.names)  # that time tells nothing more
    if distinct < needed:
        raise ValueError(f"this fit needs values at {needed} different times or more, and there are {distinct}")
    if held.K is not None and values.min() >= held.K:
        raise ValueError(f"K is held at {held.K:g}, but no value lies below that ceiling")
    return Problem(times, values, held)


def _checked(held: Held) -> Held:
    def number(value: float, name: str) -> float:
        if not abs(float(value)) <= MAX_MAGNITUDE:
            raise ValueError(f"{name} must be a finite number below 1e100, not {value}")
        return float(value)

    parameters = {"K": held.K, "r": held.r, "t_mid": held.t_mid}
    K, r, t_mid = (None if value is None else number(value, name) for name, value in parameters.items())
    if K is not None and K <= 0:
        raise ValueError(f"K must be positive, not {K:g}")
    if r == 0:
        raise ValueError("r cannot be held at 0, where the curve is a constant")
    if held.through is None:
        return Held(K, r, t_mid)
    if np.shape(held.through) != (2,):
        raise ValueError("through must be one point, (t, y)")
    time, value = (number(coordinate, "the point to pass through") for coordinate in held.through)
    if not 0 < value < (K or math.inf):
        raise ValueError(f"a logistic curve stays between 0 and K, so it cannot pass through the value {value:g}")
    if t_mid is not None:
        raise ValueError("t_mid cannot be held together with a point to pass through; hold one of them")
    return Held(K, r, None, (time, value))


def _identified(
    problem: Problem, best: Solution, scatter: Scatter, interval: tuple[float, float] | None
) -> LogisticFit:
    warnings = []
    polished = polish(problem, best) if len(problem.times) <= MAX_POLISHED_POINTS else None
    if polished is None:
        rate = best.steepness / problem.half_length
        ceiling = problem.held.K or math.exp(problem.log_ceiling(best))
        polished = Logistic(ceiling, rate, problem.anchor - best.offset / rate), best.misfit * problem.scale**2
        if len(problem.times) <= MAX_POLISHED_POINTS:
            warnings.append("The minimum is too flat to refine at high precision; only the first digits mean anything.")
    curve, sse = polished
    if interval:  # for exact data it is narrower than the correction just made
        interval = min(interval[0], curve.K), max(interval[1], curve.K)
    factor = error_factor(problem, curve, replace(scatter, misfit=sse / problem.scale**2))
    return LogisticFit(
        K=curve.K,
        r=curve.r,
        t_mid=curve.t_mid,
        sse=sse,
        identifiable=True,
        warnings=(*cautions(problem, curve, scatter, interval), *warnings),
        standard_errors=None if factor is None else StandardErrors(*np.linalg.norm(factor, axis=1).tolist()),
        K_interval=interval,
        curve=curve,
        points=len(problem.times),
        held=problem.held.names,
        _error_factor=factor,
    )


def _without_ceiling(
    problem: Problem, curve: Exponential, misfit: float, interval: tuple[float, float] | None
) -> LogisticFit:
    warning = f"The data fix no ceiling: the exponential {curve} fits about as well as any logistic curve."
    return replace(_unidentified(problem, curve, misfit, warning), r=curve.r, K_interval=interval)


def _without_rate(problem: Problem, curve: Step, misfit: float, interval: tuple[float, float] | None) -> LogisticFit:
    if math.isinf(curve.start) or math.isinf(curve.end):
        where = f"before t = {curve.end:.9g}" if math.isinf(curve.start) else f"after t = {curve.start:.9g}"
        middle = None
    else:
        where, middle = f"between t = {curve.start:.9g} and t = {curve.end:.9g}", (curve.start + curve.end) / 2
    warning = f"The data fix no rate: a sudden step {where} fits about as well as any logistic curve."
    return replace(
        _unidentified(problem, curve, misfit, warning),
        K=max(curve.before, curve.after),
        t_mid=middle if problem.held.t_mid is None else problem.held.t_mid,
        K_interval=interval,
    )


def _unidentified(problem: Problem, curve: Curve, misfit: float, warning: str) -> LogisticFit:
    return LogisticFit(
        K=problem.held.K,
        r=problem.held.r,
        t_mid=problem.held.t_mid,
        sse=misfit * problem.scale**2 if misfit > ROUNDING_MISFIT else 0.0,
        identifiable=False,
        warnings=(warning,),
        curve=curve,
        points=len(problem.times),
        held=problem.held.names,
    )
