"""FLINT's polynomials in one wide ring, of whose generators each polynomial uses a few.

Asking FLINT for degrees or factors costs time for every generator of the ring. The same small polynomials come up
again and again, so those answers are kept.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

MOST_GENERATORS = 96
RING: Any = fmpq_mpoly_ctx.get(("g", MOST_GENERATORS), "lex")
Polynomial = Any
Monomial = tuple[Fraction, Mapping[int, int]]
_LONGEST_KEPT, _MOST_KEPT = 16, 20_000


def fraction_of(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class _Shape:
    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial
        found = () if polynomial.is_constant() else polynomial.degrees()
        self.degrees = {index: int(degree) for index, degree in enumerate(found) if degree}

    @cached_property
    def monomials(self) -> list[Monomial]:
        return [
            (fraction_of(coefficient), {index: int(exponents[index]) for index in self.degrees if exponents[index]})
            for exponents, coefficient in self.polynomial.terms()
        ]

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
        return fraction_of(number), [(factor, int(power)) for factor, power in found]


_shapes: dict[str, _Shape] = {}


def _shape(polynomial: Polynomial) -> _Shape:
    if len(polynomial) > _LONGEST_KEPT:
        return _Shape(polynomial)
    if (shape := _shapes.get(key := polynomial.str())) is None:
        if len(_shapes) > _MOST_KEPT:
            _shapes.clear()
        shape = _shapes[key] = _Shape(polynomial)
    return shape


def degrees(polynomial: Polynomial) -> Mapping[int, int]:
    """The degree in each generator that is present, by rising index."""
    return _shape(polynomial).degrees


def monomials(polynomial: Polynomial) -> Sequence[Monomial]:
    """Each term as its coefficient and its exponents by generator."""
    return _shape(polynomial).monomials


def factored(polynomial: Polynomial) -> tuple[Fraction, Sequence[tuple[Polynomial, int]]]:
    """A number, and irreducible factors with their exponents."""
    return _shape(polynomial).factors


def monomial(exponents: Mapping[int, int]) -> Polynomial:
    return math.prod((RING.gen(index) ** power for index, power in exponents.items()), start=RING.constant(1))


def leading_part(polynomial: Polynomial, index: int) -> tuple[int, Polynomial, Polynomial]:
    """(n, a, rest) with polynomial = a*g^n + rest, where n is the degree in generator g."""
    degree = degrees(polynomial).get(index, 0)
    lead, rest = divmod(polynomial, RING.gen(index) ** degree)
    return degree, lead, rest
