"""The generators in use, the relations between them, and the way back from a ratio to a term."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import mul
from typing import Protocol

from derivations.notation.terms import ONE, ZERO, Term, number
from derivations.prove.algebra.polynomials import (
    MOST_GENERATORS,
    RING,
    Polynomial,
    Shape,
    degrees,
    monomials,
    shape,
    value_at,
)
from derivations.prove.algebra.ratios import Ratio, Stuck

_LARGEST_GRID = 500
_LETTERS = [Ratio(letter) for letter in RING.gens()]


@dataclass(eq=False)
class Generator:
    """A real number that the algebra treats as a letter. `term` is its value.

    With `relation` = (n, p), its n-th power equals p. `unit` is the c in exp(c*u), cos(c*u) or u^c.
    """

    index: int
    kind: str
    args: tuple[Ratio, ...]
    term: Term
    label: object = None
    unit: Fraction = Fraction(1)
    relation: tuple[int, Polynomial] | None = None
    is_integer: bool = False

    @property
    def ratio(self) -> Ratio:
        return _LETTERS[self.index]

    @property
    def is_replaced(self) -> bool:
        return self.relation is not None and self.relation[0] == 1


class Knowledge(Protocol):
    """What the algebra may ask of the hypotheses."""

    names: frozenset[str]
    integers: frozenset[str]

    def shows(self, op: str, value: Ratio) -> bool:
        """Whether `value op 0` certainly holds."""

    def rewritten(self, atom: Term, argument: Ratio | None) -> Ratio | None:
        """The value that an equation gives to a symbol or to an unknown function at that argument."""

    def is_defined(self, term: Term) -> bool: ...

    def is_differentiable(self, node: Term) -> bool:
        """Whether a written derivative may be taken under its integral signs."""

    def summand(self, node: Term) -> Term:
        """A term that equals the body of a sum at each of its indices."""

    def continuous_body(self, integral: Term) -> Term | None:
        """The integrand, simplified, if it is continuous between the limits and at both."""


class Field:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self.generators: list[Generator] = []
        self.normal_forms: dict[Term, Ratio] = {}
        # Pairs (u, v) with v = exp(u) wherever v is positive. The solver for signs learns from them.
        self.exponentials: list[tuple[Ratio, Ratio]] = []
        # Terms whose sign would have allowed a simpler form. A proof by cases starts from them.
        self.unknown_signs: list[Term] = []
        self.replacements = 0
        # The generators that have a relation.
        self.related: list[Generator] = []
        self._terms: dict[Shape, Term] = {}
        self._needs: dict[int, frozenset[int]] = {}

    def matching(self, kind: str, *args: Ratio, label: object = None) -> list[Generator]:
        return [
            item
            for item in self.generators
            if item.kind == kind and item.label == label and item.args == args and not item.is_replaced
        ]

    def add(
        self, kind: str, args: tuple[Ratio, ...], term: Term, label: object = None, unit: Fraction = Fraction(1)
    ) -> Generator:
        return self.add_all([(kind, term)], args, label, unit)[0]

    def add_all(
        self, parts: list[tuple[str, Term]], args: tuple[Ratio, ...], label: object = None, unit: Fraction = Fraction(1)
    ) -> list[Generator]:
        """In one step, so that an interruption leaves no generator without its unit or its partner."""
        first = len(self.generators)
        if first + len(parts) > MOST_GENERATORS:
            raise Stuck("too many distinct parts")
        items = [Generator(index, kind, args, term, label, unit) for index, (kind, term) in enumerate(parts, first)]
        self.generators += items
        return items

    def generator(
        self, kind: str, args: tuple[Ratio, ...], term: Callable[..., Term], label: object = None
    ) -> Generator:
        """The generator with these arguments. `term` builds its value from their terms."""
        args = tuple(map(self.reduce, args))
        found = self.matching(kind, *args, label=label)
        return found[0] if found else self.add(kind, args, term(*map(self.term, args)), label)

    def relate(self, item: Generator, degree: int, value: Polynomial) -> None:
        """From now on write that power of a generator as a polynomial."""
        if item.relation != (degree, value):
            item.relation = degree, value
            self.related, self._needs = [other for other in self.generators if other.relation], {}

    def replace(self, old: Generator, value: Ratio) -> None:
        """From now on write a generator as a polynomial in newer ones."""
        self.relate(old, 1, value.above)
        self.replacements += 1
        for item in self.generators:
            item.args = tuple(map(self.reduce, item.args))
        self._needs = {}

    def single(self, value: Ratio) -> Generator | None:
        """The generator that a ratio is, if it is just one."""
        present = list(degrees(value.above)) if len(value.above) == 1 else []
        return self.generators[present[0]] if present and value == self.generators[present[0]].ratio else None

    def reduce(self, value: Ratio) -> Ratio:
        if not (related := self.related):
            return value
        above, below = _reduced(value.above, related), _reduced(value.below, related)
        for root in related if not below.is_constant() else ():
            # A root that divides the denominator is not zero, so it may be moved above the line.
            while root.kind == "root" and not below.is_zero() and (below % root.ratio.above).is_zero():
                assert root.relation
                if root.relation[0] > 12:
                    break
                above, below = (_reduced(part * root.ratio.above, related) for part in (above, below))
        return value if above is value.above and below is value.below else Ratio(above, below)

    def needs(self, indices: Iterable[int]) -> set[int]:
        """These generators, and those that they are built from."""
        found: set[int] = set()
        for index in indices:
            if index not in self._needs:
                self._needs[index] = self._reached_from(index)
            found |= self._needs[index]
        return found

    def _reached_from(self, index: int) -> frozenset[int]:
        found, pending = {index}, [index]
        while pending:
            item = self.generators[pending.pop()]
            inner = set().union(*(arg.generators for arg in item.args))
            inner.update(degrees(item.relation[1]) if item.relation else ())
            pending += inner - found
            found |= inner
        return frozenset(found)

    def depending_on(self, name: str, value: Ratio) -> list[Generator]:
        return [
            self.generators[index] for index in sorted(value.generators) if name in self.generators[index].term.symbols
        ]

    def is_integer(self, value: Ratio) -> bool:
        return value.below.is_one() and all(
            coefficient.denominator == 1 and all(self.generators[index].is_integer for index in exponents)
            for coefficient, exponents in monomials(value.above)
        )

    def is_integer_valued(self, value: Ratio) -> bool:
        """As n*(n + 1)/2 is. A polynomial of degree d that is whole at 0, 1, ..., d is whole at every integer."""
        if self.is_integer(value):
            return True
        present = degrees(value.above)
        if not value.below.is_one() or not all(self.generators[index].is_integer for index in present):
            return False
        if math.prod(degree + 1 for degree in present.values()) > _LARGEST_GRID:
            return False
        grid = product(*(range(degree + 1) for degree in present.values()))
        return all(value_at(value.above, dict(zip(present, point, strict=True))).denominator == 1 for point in grid)

    def sign_or_wonder(self, value: Ratio) -> int:
        """1 if the value is certainly not negative, -1 if it is not positive. Otherwise 0, and that is noted."""
        sign = 1 if self.knowledge.shows(">=", value) else -1 if self.knowledge.shows("<=", value) else 0
        if not sign:
            self.unknown_signs.append(self.term(value))
        return sign

    def term(self, value: Ratio) -> Term:
        return self._sum(value.above) if value.below.is_one() else self._sum(value.above) / self._sum(value.below)

    def factored_term(self, value: Ratio) -> Term:
        content, factors = value.factors
        above, below = number(abs(content.numerator)), number(content.denominator)
        for factor, power in sorted(factors, key=lambda item: len(item[0])):
            part = self._sum(factor) ** number(abs(power))
            above, below = (above * part, below) if power > 0 else (above, below * part)
        return -(above / below) if content < 0 else above / below

    def _sum(self, polynomial: Polynomial) -> Term:
        if (key := shape(polynomial)) not in self._terms:
            self._terms[key] = self._written(polynomial)
        return self._terms[key]

    def _written(self, polynomial: Polynomial) -> Term:
        terms = []
        for coefficient, exponents in monomials(polynomial):
            powers = (self.generators[index].term ** number(power) for index, power in exponents.items())
            size = number(abs(coefficient.numerator)) * reduce(mul, powers, ONE) / number(coefficient.denominator)
            terms.append(-size if coefficient.numerator < 0 else size)
        terms.sort(key=lambda term: term.op == "neg")
        return Term("add", tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def _reduced(polynomial: Polynomial, related: list[Generator]) -> Polynomial:
    while not polynomial.is_constant():
        powers = degrees(polynomial)
        item = next((item for item in related if item.relation and powers.get(item.index, 0) >= item.relation[0]), None)
        if not item or not item.relation:
            break
        degree, value = item.relation
        # Taking off half of a high power at a time keeps the number of rounds small.
        times = max(1, powers[item.index] // degree // 2) if item.kind != "cyclotomic" else 1
        quotient, rest = divmod(polynomial, RING.gen(item.index) ** (degree * times))
        polynomial = quotient * (Ratio(value) ** times).above + rest
    return polynomial
