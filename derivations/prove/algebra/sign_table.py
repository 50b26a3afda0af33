"""The signs that can be read off: from factors, from sums of terms of one sign, and from Arb for constants."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product

from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import Term
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.polynomials import Polynomial, Shape, degrees, monomial, monomials, shape
from derivations.prove.algebra.ratios import Fact, Ratio
from numeric.balls import possible_signs
from numeric.errors import NoValue

Signs = frozenset[int]
ANY = frozenset({-1, 0, 1})
_LONG = 150
_ONLY = {sign: frozenset({sign}) for sign in ANY}


@cache
def _times(first: Signs, second: Signs, power: int = 1) -> Signs:
    return frozenset(a * (b if power % 2 else b * b) for a, b in product(first, second) if b or power > 0)


@cache
def _plus(first: Signs, second: Signs) -> Signs:
    return frozenset().union(*(ANY if a * b < 0 else {a or b} for a, b in product(first, second)))


@cache
def _fitting(op: str, others: Signs, power: int) -> Signs:
    """The signs of f with which `others * f^power op 0` can hold."""
    return frozenset(sign for sign in ANY if _times(others, _ONLY[sign], power) & SIGNS[op])


def _sign_of(number: Fraction) -> Signs:
    return _ONLY[(number.numerator > 0) - (number.numerator < 0)]


@lru_cache(maxsize=1024)
def _of_constant(term: Term) -> Signs:
    for digits in (20, 400):
        with suppress(NoValue):
            if len(signs := possible_signs(evaluate(term, {}, digits))) == 1:
                return frozenset(signs)
    return ANY


def holds_as_long_constant(relation: Relation) -> bool:
    gap = relation.difference
    is_long_constant = gap.size > _LONG and not gap.symbols and is_closed_form(gap)
    return is_long_constant and relation.op in SIGNS and _of_constant(gap) <= SIGNS[relation.op]


class SignTable:
    """Possible signs of irreducible polynomials. An empty set means that the facts contradict each other."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.recorded: dict[Shape, Signs] = {}
        self._derived: dict[Shape, Signs] = {}

    def learn(self, facts: Sequence[Fact]) -> None:
        for op, value in facts:
            content, factors = value.factors
            for factor, power in factors:
                others = _sign_of(content)
                for other, other_power in factors:
                    if other is not factor:
                        others = _times(others, self._of_factor(other), other_power)
                self._record(factor, _fitting(op, others, power))

    def _record(self, factor: Polynomial, signs: Signs) -> None:
        before = self.recorded.get(key := shape(factor), ANY)
        if before <= signs:
            return
        signs = self.recorded[key] = before & signs
        self._derived.clear()
        # m - 1 > 0 also tells that m > 0.
        if len(factor) == 2 and list(degrees(factor).values()) == [1]:
            (slope, present), (constant, _) = monomials(factor)
            if not signs & _sign_of(constant):
                self._record(monomial(present), _sign_of(-constant * slope))

    def of(self, value: Ratio) -> Signs:
        content, factors = value.factors
        signs = _sign_of(content)
        for factor, power in factors:
            signs = _times(signs, self._of_factor(factor), power)
        return signs

    def undecided_part(self, value: Ratio) -> Ratio:
        """A polynomial with the sign of the value, without the factors whose sign is known."""
        content, factors = value.factors
        (sign,), rest = _sign_of(content), Ratio(1)
        for factor, power in factors:
            signs = _times(_ONLY[1], self._of_factor(factor), power)
            if signs in ({1}, {-1}):
                sign *= min(signs)
            else:
                rest *= Ratio(factor) ** (2 - power % 2)
        return rest * Ratio(sign)

    def _of_factor(self, factor: Polynomial) -> Signs:
        if (signs := self._derived.get(key := shape(factor))) is None:
            signs = self._derived[key] = self._from_terms(factor, self.recorded.get(key, ANY))
        return signs

    def _from_terms(self, factor: Polynomial, signs: Signs) -> Signs:
        if len(signs) <= 1:
            return signs
        terms = [self.field.generators[index].term for index in degrees(factor)]
        if all(not term.symbols and is_closed_form(term) for term in terms):
            return signs & _of_constant(self.field.term(Ratio(factor)))
        total = _ONLY[0]
        for coefficient, exponents in monomials(factor):
            part = _sign_of(coefficient)
            for index, power in exponents.items():
                part = _times(part, self._of_generator(index), power)
            total = _plus(total, part)
            if total == ANY:
                break
        return signs & total

    def _of_generator(self, index: int) -> Signs:
        item = self.field.generators[index]
        signs = self.recorded.get(shape(item.ratio.above), ANY)
        if item.kind in ("exp", "pi"):
            return signs & {1}
        if item.kind in ("root", "abs"):
            return signs & ({0, 1} if 0 in self.of(item.args[0]) else {1})
        if not item.term.symbols and is_closed_form(item.term):
            return signs & _of_constant(item.term)
        return signs - {0} if item.kind == "parity" else signs
