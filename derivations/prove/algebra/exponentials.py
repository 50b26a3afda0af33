"""Exponentials, logarithms, absolute values and powers as generators.

Logarithms and roots are taken of the absolute value of each irreducible factor, so no rule here needs a branch.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from flint import fmpz

from derivations.notation.terms import ONE, E, call, number
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import Polynomial
from derivations.prove.algebra.ratios import Ratio, Stuck

_LARGEST_MULTIPLE = 200
# A number with more primes than this gets one root, and not one for each.
_MOST_ROOTS = 24


def summands(field: Field, argument: Ratio) -> list[tuple[Fraction, Ratio]]:
    parts = field.reduce(argument).summands()
    if len(parts) <= 16:
        return parts
    return [(parts[0][0], argument / Ratio(parts[0][0]))]


def common_unit(
    candidates: list[Generator], share: Fraction, create: Callable[[Fraction], Generator]
) -> tuple[Generator, Generator | None]:
    """A generator whose unit divides `share`, and the older one that it must replace, if any."""
    for old in candidates:
        unit = Fraction(
            math.gcd(old.unit.numerator, share.numerator), math.lcm(old.unit.denominator, share.denominator)
        )
        if max(old.unit, abs(share)) / unit <= _LARGEST_MULTIPLE:
            return (old, None) if unit == old.unit else (create(unit), old)
    return create(Fraction(1, share.denominator) if abs(share.numerator) <= 12 else abs(share)), None


def exponential(field: Field, argument: Ratio) -> Ratio:
    result = Ratio(1)
    for share, part in summands(field, argument):
        inner = field.single(part)
        if inner and inner.kind == "log":
            result *= _magnitude_power(field, inner.args[0], share)
        else:
            result *= _exponential_of_part(field, part, share)
    return _noted(field, argument, field.reduce(result))[1]


def _exponential_of_part(field: Field, part: Ratio, share: Fraction) -> Ratio:
    def create(unit: Fraction) -> Generator:
        exponent = field.term(part * Ratio(unit))
        item = field.add("exp", (part,), E if exponent == ONE else call("exp", exponent), unit=unit)
        _noted(field, part * Ratio(unit), item.ratio)
        return item

    part = field.reduce(part)
    item, old = common_unit(field.matching("exp", part), share, create)
    if old:
        field.replace(old, item.ratio ** int(old.unit / item.unit))
    return item.ratio ** int(share / item.unit)


def _noted(field: Field, exponent: Ratio, value: Ratio) -> tuple[Ratio, Ratio]:
    if exponent and (exponent, value) not in field.exponentials:
        field.exponentials.append((exponent, value))
    return exponent, value


def _primes_and_factors(value: Ratio) -> list[tuple[Ratio, int]]:
    content, factors = value.factors
    primes = [
        (Ratio(int(prime)), int(power) * side)
        for whole, side in ((abs(content.numerator), 1), (content.denominator, -1))
        for prime, power in (fmpz(whole).factor() if whole.bit_length() < 100 else fmpz(whole).factor_smooth(16))
    ]
    return primes + [(Ratio(factor), power) for factor, power in factors]


def logarithm(field: Field, argument: Ratio) -> Ratio:
    """log|argument|."""
    if not argument:
        raise Stuck("the logarithm of zero")
    total = Ratio(0)
    for factor, power in _primes_and_factors(argument):
        inner = field.single(factor)
        if inner and inner.kind == "exp":
            total += inner.args[0] * Ratio(inner.unit * power)
        elif inner and inner.kind in ("root", "abs"):
            total += logarithm(field, inner.args[0]) * Ratio(inner.unit * power)
        else:
            total += _logarithm_of_factor(field, factor) * Ratio(power)
    return _noted(field, field.reduce(total), argument)[0]


def _logarithm_of_factor(field: Field, factor: Ratio) -> Ratio:
    if found := field.matching("log", factor):
        return found[0].ratio
    size = _magnitude(field, factor, wonder=False)
    item = field.generator("log", (factor,), lambda _: call("log", field.term(size)))
    _noted(field, item.ratio, size)
    return item.ratio


def absolute(field: Field, argument: Ratio) -> Ratio:
    if field.knowledge.shows(">=", argument):
        return argument
    return -argument if field.knowledge.shows("<=", argument) else rational_power(field, argument, Fraction(1))


def _magnitude(field: Field, factor: Ratio, *, wonder: bool = True) -> Ratio:
    noted = len(field.unknown_signs)
    if sign := field.sign_or_wonder(factor):
        return factor * Ratio(sign)
    if not wonder:
        del field.unknown_signs[noted:]
    item = field.generator("abs", (factor,), lambda inner: call("abs", inner))
    field.relate(item, 2, _polynomial(item.args[0] ** 2))
    return item.ratio


def _polynomial(value: Ratio) -> Polynomial:
    if not value.below.is_one():
        raise Stuck("a relation must be a polynomial")
    return value.above


def rational_power(field: Field, base: Ratio, exponent: Fraction) -> Ratio:
    """|base|^exponent."""
    if not base:
        return base ** (1 if exponent > 0 else -1)
    result, parts = Ratio(1), _primes_and_factors(base)
    if len(parts) > _MOST_ROOTS and (value := base.rational):
        parts = [
            (Ratio(whole), side) for whole, side in ((abs(value.numerator), 1), (value.denominator, -1)) if whole > 1
        ]
    for factor, power in parts:
        result *= _magnitude_power(field, factor, exponent * power)
    return field.reduce(result)


def _magnitude_power(field: Field, factor: Ratio, exponent: Fraction) -> Ratio:
    if exponent % 2 == 0:
        return factor ** int(exponent)
    inner = field.single(factor)
    if inner and inner.kind == "exp":
        return _exponential_of_part(field, inner.args[0], inner.unit * exponent)
    if inner and inner.kind in ("root", "abs"):
        return rational_power(field, inner.args[0], inner.unit * exponent)
    size = field.reduce(_magnitude(field, factor))
    whole, share = divmod(exponent, 1)
    if not share:
        return size**whole

    def create(unit: Fraction) -> Generator:
        unit = Fraction(1, unit.denominator)
        base = field.term(size)
        term = call("sqrt", base) if unit == Fraction(1, 2) else base ** number(unit)
        item = field.add("root", (size,), term, unit=unit)
        field.relate(item, unit.denominator, _polynomial(size))
        return item

    roots = field.matching("root", size)
    item = next((root for root in roots if share % root.unit == 0), None)
    if not item:
        item, old = common_unit(roots, Fraction(1, share.denominator), create)
        if old:
            field.replace(old, item.ratio ** int(old.unit / item.unit))
    return size**whole * item.ratio ** int(share / item.unit)
