"""Fit the limits of the logistic family: a constant, an exponential and a step.

If one of them fits about as well as the best logistic curve, so do logistic curves with a parameter as large as one
likes, and the data do not fix that parameter. Each function returns the limit and its misfit, or None where what is
held rules that limit out.
"""

from dataclasses import replace

import numpy as np

from numeric.growth.curves import Constant, Exponential, Step
from numeric.growth.search import Problem, Solution, solve

_JUMP = 100.0  # a change in σ's argument, from one time to the next, that takes it from 0 to 1 in floating point
_VANISHING = 14.0  # a factor of a million
_MAX_EXPONENT_AT_ZERO = 10.0


def fit_constant(problem: Problem) -> tuple[Constant, float]:
    level = float(np.mean(problem.values))
    if problem.held.through:
        level = problem.held.through[1]
    elif problem.held.K is not None:
        level = min(level, problem.held.K)
    return Constant(level), float(np.sum(((problem.values - level) / problem.scale) ** 2))


def fit_exponential(problem: Problem) -> tuple[Exponential, float] | None:
    if problem.held.K is not None or problem.held.t_mid is not None:
        return None
    problem = replace(problem, exponential=True)
    solution = solve(problem, descents=2)
    rate = solution.steepness / problem.half_length
    # Counted from the year 0, the amplitude of a series in calendar years would be absurdly small.
    first = float(problem.times[0])
    origin = 0.0 if abs(rate * first) < _MAX_EXPONENT_AT_ZERO else first
    log_amplitude = problem.log_ceiling(solution) + rate * (origin - problem.anchor)
    if abs(log_amplitude) > np.log(np.finfo(float).max) / 2:  # too steep even for that
        origin = float(problem.times[-1 if rate > 0 else 0])
        log_amplitude = problem.log_ceiling(solution) + rate * (origin - problem.anchor)
    return Exponential(float(np.exp(log_amplitude)), rate, origin), solution.misfit


def collapse_to_step(curve: Exponential, problem: Problem) -> Step | None:
    """The jump that `curve` amounts to, if it is so steep that it vanishes at every time but one."""
    start, end = np.unique(problem.times)[[-2, -1] if curve.r > 0 else [0, 1]].tolist()
    if problem.held.r is not None or abs(curve.r) * (end - start) < _VANISHING:
        return None
    return Step(0.0, float(curve(end)), start, end) if curve.r > 0 else Step(float(curve(start)), 0.0, start, end)


def fit_step(problem: Problem, best: Solution) -> tuple[Step, float] | None:
    """The best jump near the midpoint of `best`. One time may catch it on the way, at any height."""
    if problem.held.r is not None or not best.steepness:
        return None
    times = np.unique(problem.times)
    midpoint = problem.anchor - best.offset / best.steepness * problem.half_length
    rate = float(np.copysign(_JUMP / np.diff(times).min(), best.steepness))
    after = int(np.searchsorted(times, midpoint))
    trials = [
        replace(problem.holding(r=rate), preferred_anchor=float(time)) for time in times[max(after - 2, 0) : after + 2]
    ]
    trial, solution = min(((trial, solve(trial)) for trial in trials), key=lambda pair: pair[1].misfit)

    shares = np.exp(trial.log_shape(solution.steepness, solution.offset, times))
    if shares.max() < 0.75:
        return None  # no time sees the plateau
    ceiling = problem.held.K or float(np.exp(trial.log_ceiling(solution)))
    progress = shares if rate > 0 else 1 - shares
    start = float(np.max(times[progress < 0.25], initial=-np.inf))
    end = float(np.min(times[progress > 0.75], initial=np.inf))
    return Step(*((0.0, ceiling) if rate > 0 else (ceiling, 0.0)), start, end), solution.misfit
