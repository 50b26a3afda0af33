"""Gamma, binomial coefficients, floor, sign and general powers as generators."""

import math
from fractions import Fraction

from derivations.evaluate.values.compiler import evaluate
from derivations.notation.terms import Term, call
from derivations.prove.algebra.angles import pi, turn
from derivations.prove.algebra.exponentials import exponential, logarithm, rational_power
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.ratios import Ratio, Stuck
from numeric.balls import as_integer
from numeric.errors import NoValue

_LONGEST_PRODUCT = 3000


def _rising(start: Ratio, count: int) -> Ratio:
    if count > (_LONGEST_PRODUCT if start.rational is not None else 60):
        raise Stuck("a product has too many factors")
    return math.prod((start + Ratio(step) for step in range(count)), start=Ratio(1))


def reciprocal_gamma(field: Field, argument: Ratio) -> Ratio:
    """1/gamma has no poles, and 1/gamma(z) = z/gamma(z + 1) holds everywhere, so shifts need no division."""
    shift = math.floor(argument.constant_part)
    base = argument - Ratio(shift)
    if base.rational in (0, Fraction(1, 2)):
        start = Ratio(base.rational or 1)
        value = rational_power(field, pi(field), Fraction(-1, 2)) if base else Ratio(1)
        steps = shift - (not base)
        return value / _rising(start, steps) if steps >= 0 else value * _rising(argument, -steps)
    old = next(iter(field.matching("rgamma", base)), None)
    if old and old.unit >= shift:
        return old.ratio * _rising(argument, int(old.unit) - shift)
    if old and not base.below.is_one():
        passed = _rising(base + Ratio(old.unit), shift - int(old.unit))
        if field.knowledge.shows("!=", passed):
            return old.ratio / passed
    item = field.add("rgamma", (base,), call("rgamma", field.term(argument)), unit=Fraction(shift))
    if old and base.below.is_one():
        field.replace(old, item.ratio * _rising(base + Ratio(old.unit), shift - int(old.unit)))
    return item.ratio


def binomial(field: Field, n: Ratio, k: Ratio) -> Ratio:
    if k.whole is not None:
        return _rising(n - k + Ratio(1), k.whole) / _rising(Ratio(1), k.whole) if k.whole >= 0 else Ratio(0)
    one = Ratio(1)
    if field.knowledge.shows(">", n + one):
        return (
            reciprocal_gamma(field, k + one) * reciprocal_gamma(field, n - k + one) / reciprocal_gamma(field, n + one)
        )
    return field.generator("binomial", (n, k), lambda *args: call("binomial", *args)).ratio


def floor(field: Field, argument: Ratio) -> Ratio:
    if field.is_integer_valued(argument):
        return argument
    whole = Ratio(0)
    for share, part in argument.summands():
        if field.is_integer(part) and (share.denominator == 1 or part.rational):
            whole += part * Ratio(math.floor(share))
    rest = argument - whole
    if rest.rational is not None:
        return whole
    term = call("floor", field.term(rest))
    if not term.symbols and not term.functions and not term.has("integral", "sum", "limit", "product"):
        try:
            return whole + Ratio(as_integer(evaluate(term, {}, 100)))
        except NoValue:
            pass
    item = field.generator("floor", (rest,), lambda _: term)
    item.is_integer = True
    return whole + item.ratio


def sign(field: Field, argument: Ratio) -> Ratio:
    for op, value in (("=", 0), (">", 1), ("<", -1)):
        if field.knowledge.shows(op, argument):
            return Ratio(value)
    field.unknown_signs.append(field.term(argument))
    return field.generator("sign", (argument,), lambda inner: call("sign", inner)).ratio


def power(field: Field, base: Ratio, exponent: Ratio) -> Ratio:
    """Where the power is defined, a negative base has an integer exponent, and 0^0 is 1."""
    shows = field.knowledge.shows
    if exponent.whole is not None:
        return base**exponent.whole
    if exponent.rational is not None:
        return rational_power(field, base, exponent.rational)
    if not base:
        if shows("!=", exponent):
            return base
        field.unknown_signs.append(field.term(exponent))
    elif shows(">", base):
        return exponential(field, exponent * logarithm(field, base))
    elif shows("<", base):
        return turn(field, pi(field) * exponent)[0] * exponential(field, exponent * logarithm(field, base))
    else:
        field.unknown_signs.append(field.term(base))
    return field.generator("pow", (base, exponent), lambda *args: Term("pow", args)).ratio
