"""What a least-squares fit reports."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numeric.growth.curves import Curve, Logistic
from numeric.vectors import Floats


class StandardErrors(NamedTuple):
    K: float
    r: float
    t_mid: float


@dataclass(frozen=True, kw_only=True)
class LogisticFit:
    """The fit of y = K/(1 + exp(−r(t − t_mid))). A parameter that the data do not fix is None.

    Attributes:
        K: the ceiling.
        r: the growth rate far below the ceiling; negative for a falling series.
        t_mid: the time of the inflection, where y = K/2. For a step, the middle of the gap that holds it.
        sse: the sum of squared residuals of `curve`.
        identifiable: whether the data fix every parameter that was not held.
        warnings: why not, and any other reason for caution.
        standard_errors: by linearisation; zero for a parameter that was held.
        K_interval: the 95% profile interval, whose upper end may be infinite.
        curve: what the data support, as a function of time that prints as a formula. It is the logistic curve if that
            is identifiable, and otherwise an exponential, a step or a constant.
        points: the number of observations used.
        held: the names of the options that held something fixed.
    """

    K: float | None = None
    r: float | None = None
    t_mid: float | None = None
    sse: float
    identifiable: bool
    warnings: tuple[str, ...]
    standard_errors: StandardErrors | None = None
    K_interval: tuple[float, float] | None = None
    curve: Curve
    points: int
    held: tuple[str, ...]
    _error_factor: Floats | None = field(default=None, repr=False, compare=False)

    @property
    def doubling_time(self) -> float | None:
        """ln 2/|r|: the time to double, or in a falling series to halve, far below the ceiling."""
        return math.log(2) / abs(self.r) if self.r else None

    def forecast(self, times: ArrayLike) -> Floats:
        """The value of `curve` at each time."""
        return self.curve(times)

    def forecast_error(self, times: ArrayLike) -> Floats:
        """The standard error of the curve, not of a new observation, at each time; NaN where there is none."""
        if self._error_factor is None or not isinstance(self.curve, Logistic):
            return np.full(np.shape(times), np.nan)
        return np.asarray(np.linalg.norm(self.curve.sensitivities(times) @ self._error_factor, axis=-1))

    def _repr_latex_(self) -> str | None:
        if not isinstance(self.curve, Logistic):
            return None
        K, r, shift = (
            np.format_float_positional(value, precision=7, fractional=False, trim="-", sign=signed)
            for value, signed in ((self.curve.K, False), (-self.curve.r, False), (-self.curve.t_mid, True))
        )
        caution = r" \quad \text{(see the warnings)}" if self.warnings else ""
        return rf"$y = \dfrac{{{K}}}{{1 + \exp({r}\,(t {shift}))}}{caution}$"
