"""FLINT's polynomials in one wide ring, of whose generators each polynomial uses a few.

Asking FLINT for degrees or factors costs time for every generator of the ring. The same small polynomials come up
again and again, so those answers are kept. Never take `str` of a polynomial: python-flint does not free that text.
"""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any

from flint import fmpq_mpoly_ctx

from numeric.balls import fraction

MOST_GENERATORS = 96
RING: Any = fmpq_mpoly_ctx.get(("g", MOST_GENERATORS), "lex")
Polynomial = Any
Monomial = tuple[Fraction, Mapping[int, int]]
_MOST_TERMS_KEPT, _MOST_ALIKE = 60_000, 200


class Shape:
    """A polynomial that can be a key, with what has been asked about it."""

    def __init__(self, polynomial: Polynomial, outline: int) -> None:
        self.polynomial = polynomial
        found = () if polynomial.is_constant() else polynomial.degrees()
        self.degrees = {index: int(found[index]) for index in compress(range(len(found)), found)}
        self._digest = hash((outline, *self.degrees.items()))

    def __hash__(self) -> int:
        return self._digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shape) and self.polynomial == other.polynomial

    @cached_property
    def monomials(self) -> list[Monomial]:
        return [
            (fraction(coefficient), {index: int(exponents[index]) for index in self.degrees if exponents[index]})
            for exponents, coefficient in self.polynomial.terms()
        ]

    @cached_property
    def rounded(self) -> list[tuple[float, Sequence[tuple[int, int]]]]:
        """The monomials, with coefficients in floating point."""
        return [(float(coefficient), tuple(exponents.items())) for coefficient, exponents in self.monomials]

    @cached_property
    def factors(self) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
        if len(self.polynomial) <= 1:
            number, found = self.polynomial.factor()
        else:
            # The generators keep their order, so each factor comes out as it would in the wide ring.
            narrow = fmpq_mpoly_ctx.get(("g", len(self.degrees)), "lex")
            places = {index: place for place, index in enumerate(self.degrees)}
            number, found = self.polynomial.project_to_context(narrow, mapping=places).factor()
            back = dict(enumerate(self.degrees))
            found = [(factor.project_to_context(RING, mapping=back), power) for factor, power in found]
        return fraction(number), [(factor, int(power)) for factor, power in found]


class _Shapes:
    """Finds a polynomial by its identity, or else among the latest with its degree and its numerators."""

    def __init__(self) -> None:
        # Holding the polynomial keeps its id from being used again.
        self._by_identity: dict[int, tuple[Polynomial, Shape]] = {}
        self._by_outline: dict[int, deque[Polynomial]] = defaultdict(lambda: deque(maxlen=_MOST_ALIKE))
        self._terms = 0

    def find(self, polynomial: Polynomial) -> Shape:
        if known := self._by_identity.get(id(polynomial)):
            return known[1]
        if self._terms > _MOST_TERMS_KEPT:
            self._by_outline.clear()
            self._by_identity, self._terms = {}, 0
        self._terms += len(polynomial) + 1
        outline = hash((polynomial.total_degree(), *[coefficient.p for coefficient in polynomial.coeffs()]))
        alike = self._by_outline[outline]
        try:
            found = self._by_identity[id(alike[alike.index(polynomial)])][1]
        except ValueError:
            found = Shape(polynomial, outline)
            self._by_identity[id(polynomial)] = polynomial, found
            alike.appendleft(polynomial)
        self._by_identity[id(polynomial)] = polynomial, found
        return found


shape = _Shapes().find


def degrees(polynomial: Polynomial) -> Mapping[int, int]:
    """The degree in each generator that is present, by rising index."""
    return shape(polynomial).degrees


def monomials(polynomial: Polynomial) -> Sequence[Monomial]:
    """Each term as its coefficient and its exponents by generator."""
    return shape(polynomial).monomials


def factored(polynomial: Polynomial) -> tuple[Fraction, Sequence[tuple[Polynomial, int]]]:
    """A number, and irreducible factors with their exponents."""
    return shape(polynomial).factors


def monomial(exponents: Mapping[int, int]) -> Polynomial:
    return math.prod((RING.gen(index) ** power for index, power in exponents.items()), start=RING.constant(1))


def value_at(polynomial: Polynomial, point: Mapping[int, int]) -> Fraction:
    terms = (
        coefficient * math.prod(point[index] ** power for index, power in exponents.items())
        for coefficient, exponents in monomials(polynomial)
    )
    return sum(terms, Fraction(0))


def leading_part(polynomial: Polynomial, index: int) -> tuple[int, Polynomial, Polynomial]:
    """(n, a, rest) with polynomial = a*g^n + rest, where n is the degree in generator g."""
    degree = degrees(polynomial).get(index, 0)
    lead, rest = divmod(polynomial, RING.gen(index) ** degree)
    return degree, lead, rest
