"""The right side of a differential equation, recorded as a list of basic operations.

The Taylor integrator and the validated one both run from this record.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb, fmpq

from numeric import balls
from numeric.balls import Real
from numeric.errors import Unsettled

BASIC_FUNCTIONS = ("exp", "log", "abs", "sin", "cos", "sqrt")


class Operation(NamedTuple):
    """`first` and `second` are places on the tape. A constant, and the exponent of a power, is in `value`."""

    name: str
    first: int = -1
    second: int = -1
    value: Real | None = None


class Tape:
    """Place 0 is the time and the next `size` places are the state. `outputs` has the places of their slopes.

    An operation "call" is any other smooth function of its `first`. Its values come from `functions`, and its
    derivative stands at the place that `derivatives` gives. That may be a later one, since it may use the call itself.
    """

    def __init__(self, slopes: Callable[[Traced, Sequence[Traced]], Sequence[Traced | Real]], size: int) -> None:
        self.size = size
        self.operations = [Operation("time"), *[Operation("state")] * size]
        self.functions: dict[int, Callable[[arb], arb]] = {}
        self.derivatives: dict[int, int] = {}
        self._places: dict[tuple[object, ...], int] = {}
        state = [Traced(self, place + 1) for place in range(size)]
        self.outputs = [self.traced(slope).place for slope in slopes(Traced(self, 0), state)]

    def record(self, name: str, first: int = -1, second: int = -1, value: Real | None = None) -> Traced:
        key = (name, first, second, value if isinstance(value, fmpq) else id(value))
        if key not in self._places:
            self._places[key] = len(self.operations)
            self.operations.append(Operation(name, first, second, value))
        return Traced(self, self._places[key])

    def set_slope(self, call: Traced, slope: Traced | Real) -> None:
        """Every call needs this: the derivative of its function, at its argument."""
        self.derivatives[call.place] = self.traced(slope).place

    def traced(self, x: Traced | Real | int) -> Traced:
        return x if isinstance(x, Traced) else self.record("constant", value=x if isinstance(x, arb) else fmpq(x))


class Traced:
    """A quantity that varies with time. Arithmetic on it extends the tape."""

    def __init__(self, tape: Tape, place: int) -> None:
        self.tape, self.place = tape, place

    def _with(self, name: str, other: Traced | Real | int) -> Traced:
        return self.tape.record(name, self.place, self.tape.traced(other).place)

    def __add__(self, other: Traced | Real | int) -> Traced:
        return self._with("add", other)

    def __mul__(self, other: Traced | Real | int) -> Traced:
        """Constant factors come out of a product, so that b*S*I and -b*S*I share their one costly part."""
        first, second = sorted((self, self.tape.traced(other)), key=lambda x: (not x._is_constant, x.place))
        for scaled, rest in ((first, second), (second, first)) if not first._is_constant else ():
            name, left, right, _ = self.tape.operations[scaled.place]
            if name == "mul" and (factor := Traced(self.tape, left))._is_constant:
                return factor * (Traced(self.tape, right) * rest)
        return first._with("mul", second)

    @property
    def _is_constant(self) -> bool:
        return self.tape.operations[self.place].name == "constant"

    def __truediv__(self, other: Traced | Real | int) -> Traced:
        return self._with("div", other) if isinstance(other, Traced) else self * balls.divide(fmpq(1), fmpq(0) + other)

    def __neg__(self) -> Traced:
        return self * -1

    def __sub__(self, other: Traced | Real | int) -> Traced:
        return self + -other

    def __rsub__(self, other: Real | int) -> Traced:
        return -self + other

    def __rtruediv__(self, other: Real | int) -> Traced:
        return self.tape.traced(other) / self

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: Traced | Real | int) -> Traced:
        if isinstance(exponent, Traced):
            return (exponent * self.apply("log")).apply("exp")
        exponent = fmpq(0) + exponent
        if not isinstance(exponent, fmpq) or exponent.q != 1 or abs(exponent) > 200:
            return self.tape.record("pow", self.place, value=exponent)
        whole = int(exponent.p)
        if whole <= 1:
            return self if whole == 1 else self.tape.traced(1) if whole == 0 else 1 / self**-whole
        half = self ** (whole // 2)
        return half * half * self if whole % 2 else half * half

    def apply(self, name: str) -> Traced:
        """One of the `BASIC_FUNCTIONS`."""
        if name not in BASIC_FUNCTIONS:
            raise Unsettled(f"{name} cannot be integrated inside a differential equation")
        if name in ("sin", "cos"):
            # Each needs the other's coefficients, so the two stand side by side.
            sine, cosine = self.tape.record("sin", self.place), self.tape.record("cos", self.place)
            return sine if name == "sin" else cosine
        return self ** fmpq(1, 2) if name == "sqrt" else self.tape.record(name, self.place)

    def through(self, function: Callable[[arb], arb]) -> Traced:
        """Any function that is smooth wherever it and its derivative are finite. See `Tape.set_slope`."""
        place = len(self.tape.operations)
        self.tape.operations.append(Operation("call", self.place))
        self.tape.functions[place] = function
        return Traced(self.tape, place)
