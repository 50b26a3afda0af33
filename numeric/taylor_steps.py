"""One step of a Taylor method: a polynomial for each component, with fixed-point coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import mul
from typing import Any

import mpmath
from flint import arb, arb_poly, ctx, fmpz_poly
from mpmath.libmp import MPZ, to_fixed

from numeric.balls import from_mpf
from numeric.recurrences import Row


@dataclass(frozen=True)
class Step:
    """The state is sum(row[k] * s^k) / 2^bits at the time start + s*scale, up to `end`.

    `errors` is a likely error of the state at the end, with its signs, and `radii` bounds it over the whole step.
    `values` has every place of the tape at the end.
    """

    start: Any
    end: Any
    scale: Any
    bits: int
    rows: list[tuple[Any, ...]]
    errors: list[Any]
    radii: list[Any]
    values: list[Any]
    _balls: dict[int, tuple[arb, arb, arb_poly, arb, arb]] = field(default_factory=dict)

    @cached_property
    def how_far(self) -> arb:
        """The end, with its sign changed if the steps go backwards."""
        with ctx.workprec(self.bits + 30), mpmath.workprec(self.bits + 30):
            return from_mpf(self.end if self.scale > 0 else -self.end)

    @cached_property
    def reach(self) -> arb:
        """The value of s at the end."""
        with mpmath.workprec(self.bits + 30):
            return from_mpf((self.end - self.start) / self.scale)

    def relative_error(self, index: int) -> arb:
        size = max(abs(value) for value in self.rows[index][:3])
        return from_mpf(self.radii[index]) / arb((int(size), -self.bits)) if size else arb(0)

    def in_balls(self, index: int) -> tuple[arb, arb, arb_poly, arb, arb]:
        """For quick evaluation: the start, 1/scale, one component's polynomial, its error and the size of its slope."""
        if index not in self._balls:
            with ctx.workprec(self.bits + 30):
                row, rate = self.rows[index], 1 / from_mpf(self.scale)
                polynomial = arb_poly(fmpz_poly(list(map(int, row)))) * arb((1, -self.bits))
                slope = arb((int(abs(row[1]) + abs(row[2])), 3 - self.bits)) * abs(rate)
                self._balls[index] = from_mpf(self.start), rate, polynomial, from_mpf(self.radii[index]), slope
        return self._balls[index]

    def state(self, time: Any, terms: int | None = None) -> list[Any]:
        s = to_fixed(((time - self.start) / self.scale)._mpf_, self.bits)
        return [mpmath.mpf((horner(row[:terms], s, self.bits), -self.bits)) for row in self.rows]


def derivative(row: Sequence[Any]) -> Row:
    return list(map(mul, range(1, len(row)), row[1:]))


def horner(row: Sequence[Any], s: Any, bits: int) -> Any:
    total = MPZ(0)
    for value in reversed(row):
        total = (total * s >> bits) + value
    return total
