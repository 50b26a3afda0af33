"""Estimates from before the computer: Pearl and Reed's three points, and five linear regressions.

Each regression rests on a relation between values one step apart on y = m/(1 + λ·exp(−c·i)), where i counts steps.
Rhodes's, Jull's and Nair's relations are exact. Perrin's and Fisher's replace y′/y by a finite difference.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.growth.curves import Logistic
from numeric.growth.series import clean_series
from numeric.vectors import Floats

THREE_POINTS = "three points"

_SAME_TIME = 1e-6  # of a step


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One method's answer. What it could not give is None, and `note` says why or what it left out."""

    method: str
    K: float | None = None
    r: float | None = None
    t_mid: float | None = None
    sse: float | None = None
    note: str = ""


def _rhodes(y: Floats, following: Floats) -> tuple[float, float]:
    slope, intercept = _line(1 / y, 1 / following)
    return (1 - slope) / intercept, -np.log(slope)


def _jull(y: Floats, following: Floats) -> tuple[float, float]:
    slope, intercept = _line(following, following / y)
    return (1 - intercept) / slope, np.log(intercept)


def _nair(y: Floats, following: Floats) -> tuple[float, float]:
    slope, intercept = _line(1 / y + 1 / following, 1 / y - 1 / following)
    return -2 * slope / intercept, 2 * np.arctanh(slope)


def _perrin(y: Floats, following: Floats) -> tuple[float, float]:
    slope, intercept = _line(y, following / y - 1)
    return -intercept / slope, intercept


def _fisher(preceding: Floats, y: Floats, following: Floats) -> tuple[float, float]:
    slope, intercept = _line(y, np.log(following / preceding) / 2)
    return -intercept / slope, intercept


# Each takes so many successive values and returns m and c.
REGRESSIONS: dict[str, tuple[int, Callable[..., tuple[float, float]]]] = {
    "Rhodes": (2, _rhodes),
    "Jull": (2, _jull),
    "Nair": (2, _nair),
    "Perrin": (2, _perrin),
    "Fisher": (3, _fisher),
}


def historical_estimates(times: ArrayLike, values: ArrayLike) -> tuple[Estimate, ...]:
    return three_points(times, values), *(regression(times, values, method=method) for method in REGRESSIONS)


def three_points(times: ArrayLike, values: ArrayLike, *, at: tuple[float, float, float] | None = None) -> Estimate:
    """The curve through the values at three equally spaced times: `at`, or else the three farthest apart."""
    series = clean_series(times, values)
    times, values = _positive_means(*series)
    chosen = _widest_triple(times) if at is None else _given_triple(times, at)
    if chosen is None:
        return Estimate(method=THREE_POINTS, note="needs positive values at three equally spaced times")
    start, middle, end = times[chosen]
    alpha, beta, gamma = 1 / values[chosen]
    with np.errstate(all="ignore"):
        u = (gamma - beta) / (beta - alpha)
        ceiling, rate = (1 - u) / (beta - alpha * u), -np.log(u) / (middle - start)
        # Three values in geometric progression leave only rounding error in that denominator.
        if math.isclose(beta, alpha * u, rel_tol=1e-12):
            ceiling = math.inf
        log_lambda = np.log(ceiling * alpha - 1)
    note = f"through t = {start:.9g}, {middle:.9g}, {end:.9g}"
    return _estimate(THREE_POINTS, series, ceiling, rate, start, log_lambda, [note])


def regression(times: ArrayLike, values: ArrayLike, *, method: str) -> Estimate:
    """One of `REGRESSIONS`, on the runs of values that lie the commonest step apart.

    It gives K and r. Then λ is the arithmetic mean of the values (m/y − 1)·exp(c·i) that the points give singly.
    """
    if method not in REGRESSIONS:
        raise ValueError(f"no regression '{method}'; choose among {', '.join(REGRESSIONS)}")
    length, relation = REGRESSIONS[method]
    series = clean_series(times, values)
    times, values = _positive_means(*series)
    step, starts = _runs(times, length)
    if len(starts) < 2:
        return Estimate(method=method, note=f"needs positive values at {length + 1} or more equally spaced times")
    used = len({start + shift for start in starts for shift in range(length)})
    available = len(np.unique(series[0]))
    notes = [f"uses {used} of {available} times"] if used < available else []
    with np.errstate(all="ignore"):
        ceiling, c = relation(*(values[starts + shift] for shift in range(length)))
        log_lambda = np.log(np.mean((ceiling / values - 1) * np.exp(c * (times - times[0]) / step)))
    return _estimate(method, series, ceiling, c / step, times[0], log_lambda, notes)


def _estimate(
    method: str,
    series: tuple[Floats, Floats],
    ceiling: float,
    rate: float,
    origin: float,
    log_lambda: float,
    notes: list[str],
) -> Estimate:
    times, values = series
    if not (0 < ceiling < math.inf and 0 < abs(rate) < math.inf):
        return Estimate(method=method, note="; ".join([*notes, "gives no positive ceiling with a real rate"]))
    if ceiling < values.max():
        notes = [*notes, "K is below some of the data"]
    if not math.isfinite(log_lambda):
        return Estimate(method=method, K=float(ceiling), r=float(rate), note="; ".join([*notes, "no inflection"]))
    curve = Logistic(float(ceiling), float(rate), float(origin + log_lambda / rate))
    sse = float(np.sum((curve(times) - values) ** 2))
    return Estimate(method=method, K=curve.K, r=curve.r, t_mid=curve.t_mid, sse=sse, note="; ".join(notes))


def _line(x: Floats, y: Floats) -> tuple[np.float64, np.float64]:
    """Slope and intercept. A slope or intercept that is only rounding error is zero, so that K comes out infinite."""
    deviations = x - x.mean()
    slope = deviations @ (y - y.mean()) / (deviations @ deviations)
    intercept = y.mean() - slope * x.mean()
    noise = 1e-13 * np.abs(y).max()
    zero = np.float64(0)  # unlike Python's, it can be divided by
    return zero if abs(slope) * np.ptp(x) <= noise else slope, zero if abs(intercept) <= noise else intercept


def _positive_means(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """One value for each time. Every method divides by the values, so zeros must go."""
    distinct, groups = np.unique(times, return_inverse=True)
    means = np.bincount(groups, values) / np.bincount(groups)
    return distinct[means > 0], means[means > 0]


def _runs(times: Floats, length: int) -> tuple[float, NDArray[np.intp]]:
    """The commonest step, and the index at which each run of `length` times that far apart starts."""
    gaps = np.diff(times)
    if len(gaps) < length:
        return math.nan, np.array([], dtype=np.intp)
    ordered = np.sort(gaps)
    step = float(ordered[np.argmax(np.searchsorted(ordered, ordered * (1 + _SAME_TIME)) - np.arange(len(gaps)))])
    regular = np.abs(gaps - step) <= _SAME_TIME * step
    return step, np.flatnonzero(np.lib.stride_tricks.sliding_window_view(regular, length - 1).all(axis=1))


def _widest_triple(times: Floats) -> list[int] | None:
    widest, chosen = 0.0, None
    for first in range(len(times) - 2):
        if times[-1] - times[first] <= widest:
            break
        widths = times[first + 2 :] - times[first]
        middles = np.searchsorted(times, times[first] + widths * (1 - _SAME_TIME) / 2)
        even = np.flatnonzero(np.abs(times[middles] - times[first] - widths / 2) <= _SAME_TIME * widths / 2)
        if len(even) and widths[even[-1]] > widest * (1 + _SAME_TIME):
            widest, chosen = widths[even[-1]], [first, int(middles[even[-1]]), first + 2 + int(even[-1])]
    return chosen


def _given_triple(times: Floats, at: tuple[float, float, float]) -> list[int]:
    start, middle, end = sorted(at)
    if start == middle or not math.isclose(middle - start, end - middle, rel_tol=_SAME_TIME):
        raise ValueError(f"the three times must be different and equally spaced, unlike {start:g}, {middle:g}, {end:g}")
    for time in at:
        if time not in times:
            raise ValueError(f"there is no positive value at t = {time:g}")
    return [int(index) for index in np.searchsorted(times, [start, middle, end])]
