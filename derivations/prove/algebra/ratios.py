"""Quotients of FLINT polynomials, in lowest terms."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property, lru_cache

from flint import fmpq, fmpq_mpoly

from derivations.prove.algebra.polynomials import (
    MOST_GENERATORS,
    RING,
    Polynomial,
    degrees,
    factored,
    leading_part,
    monomial,
    monomials,
    shape,
)
from numeric.balls import fraction

_MOST_TERMS = 300_000
_ONE, _UNIT = RING.constant(1), Fraction(1)


class Stuck(Exception):
    """A method cannot go on. That says nothing about the claim."""


def pseudo_remainder(polynomial: Polynomial, divisor: Polynomial, index: int) -> Polynomial:
    """What is left of a^k * polynomial modulo the divisor, whose leading coefficient in that generator is a."""
    degree, lead, _ = leading_part(divisor, index)
    while (part := leading_part(polynomial, index))[0] >= degree and not polynomial.is_zero():
        polynomial = polynomial * lead - divisor * part[1] * RING.gen(index) ** (part[0] - degree)
        if len(polynomial) > _MOST_TERMS // 10:
            raise Stuck("a polynomial has too many terms")
    return polynomial


@lru_cache(maxsize=1024)
def _constant(numerator: int, denominator: int) -> Polynomial:
    return RING.constant(fmpq(numerator, denominator))


def _is_number(polynomial: Polynomial) -> bool:
    """Other than zero."""
    return len(polynomial) == 1 and polynomial.is_constant()


class Ratio:
    """Where the term that it came from is defined, the denominator is not zero. Every operation keeps that so."""

    def __init__(self, above: Polynomial | Fraction | int, below: Polynomial | None = None) -> None:
        if not isinstance(above, fmpq_mpoly):
            above = _constant(above.numerator, above.denominator)
        self.above: Polynomial
        if below is None or below.is_one():
            self.above, self.below = above, _ONE
            return
        if below.is_zero():
            raise Stuck("a division by zero")
        is_coprime = _is_number(above) or _is_number(below)  # even an easy gcd is slow in so wide a ring
        if not is_coprime and not (common := above.gcd(below)).is_one():
            above, below = above / common, below / common
        if (lead := below.leading_coefficient()) != 1:
            above, below = above / lead, below / lead
        self.above, self.below = above, _ONE if below.is_one() else below

    @staticmethod
    def _lowest(above: Polynomial, below: Polynomial) -> Ratio:
        """For parts that are known to share no factor, with 1 as the leading coefficient below."""
        value = Ratio(above)
        value.below = _ONE if below.is_one() else below
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.above == other.above and self.below == other.below

    def __hash__(self) -> int:
        return hash((shape(self.above), shape(self.below)))

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __neg__(self) -> Ratio:
        return Ratio._lowest(-self.above, self.below)

    def __add__(self, other: Ratio) -> Ratio:
        if self.below == other.below:
            return Ratio(self.above + other.above, self.below)
        if self.below.is_one() or other.below.is_one():
            return Ratio._lowest(self.above * other.below + other.above * self.below, self.below * other.below)
        common = self.below.gcd(other.below)
        mine, theirs = self.below / common, other.below / common
        return Ratio(self.above * theirs + other.above * mine, self.below * theirs)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if len(self.above) * len(other.above) > 100 * _MOST_TERMS:
            raise Stuck("a polynomial has too many terms")
        if self.below is other.below is _ONE and (self.above.is_one() or other.above.is_one()):
            return other if self.above.is_one() else self
        for scale, rest in ((self, other), (other, self)):
            if scale.below is _ONE and _is_number(scale.above):
                return Ratio._lowest(scale.above * rest.above, rest.below)
        if self.below is _ONE or other.below is _ONE:
            return Ratio(self.above * other.above, other.below if self.below is _ONE else self.below)
        return Ratio(self.above * other.above, self.below * other.below)

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other._inverse()

    def _inverse(self) -> Ratio:
        if self.above.is_zero():
            raise Stuck("a division by zero")
        lead = self.above.leading_coefficient()
        return Ratio._lowest(self.below / lead, self.above / lead)

    def __pow__(self, power: int) -> Ratio:
        size = abs(power)
        for part in (self.above, self.below):
            if len(part) > 1:
                dense = math.prod(degree * size + 1 for degree in degrees(part).values())
                if size > 5000 or min(dense, math.comb(len(part) + size - 1, size)) > _MOST_TERMS:
                    raise Stuck("a power has too many terms")
            elif size > 20_000 and abs(part.leading_coefficient()) != 1:
                raise Stuck("a power has too many digits")
        base = self if power >= 0 else self._inverse()
        return base if size == 1 else Ratio._lowest(base.above**size, base.below**size)

    @property
    def rational(self) -> Fraction | None:
        is_constant = self.below.is_one() and len(self.above) <= 1 and self.above.is_constant()
        return fraction(self.above.leading_coefficient()) if is_constant else None

    @property
    def whole(self) -> int | None:
        value = self.rational
        return int(value) if value is not None and value.denominator == 1 else None

    @cached_property
    def generators(self) -> frozenset[int]:
        return frozenset(degrees(self.above)).union(() if self.below.is_one() else degrees(self.below))

    @property
    def constant_part(self) -> Fraction:
        """A number c such that adding a number to the ratio adds it to c."""
        quotient = self.above // self.below
        return fraction(quotient[(0,) * MOST_GENERATORS])

    @cached_property
    def factors(self) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
        """A number, and irreducible factors with their exponents, negative below the line."""
        content, found = _UNIT, []
        for part, side in ((self.above, 1), (self.below, -1)):
            # Factoring a long polynomial can take minutes, and leaving it whole is still correct.
            if len(part) > 3000 or (len(part) > 1 and part.total_degree() > 400):
                found.append((part, side))
            elif not part.is_one():
                number, irreducibles = factored(part)
                content = content * number if side > 0 else content / number
                found += [(factor, power * side) for factor, power in irreducibles]
        return content, found

    @property
    def irreducibles(self) -> list[tuple[Ratio, int]]:
        """The `factors` without the number."""
        return [(Ratio(factor), power) for factor, power in self.factors[1]]

    def summands(self) -> list[tuple[Fraction, Ratio]]:
        """A sum of numbers times simple ratios, by division with remainder."""
        quotient, rest = divmod(self.above, self.below)
        return [
            (coefficient, Ratio(monomial(exponents), below))
            for part, below in ((quotient, None), (rest, self.below))
            for coefficient, exponents in monomials(part)
        ]


# `value op 0`, as (op, value).
Fact = tuple[str, Ratio]
