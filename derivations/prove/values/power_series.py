"""Sums that are a polynomial times the terms of a classical power series."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from derivations.notation.calculus import linear_parts
from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, PI, TWO, ZERO, Term, call, infinity_sign, number
from derivations.prove.algebra.polynomials import degrees
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import counting
from numeric.balls import fraction

_HIGHEST_DEGREE = 8


def _factors(term: Term, power: int = 1) -> Iterator[tuple[Term, int]]:
    if term.op in ("mul", "div"):
        yield from _factors(term.args[0], power)
        yield from _factors(term.args[1], power if term.op == "mul" else -power)
    elif term.op == "neg":
        yield from ((-ONE, 1), *_factors(term.args[0], power))
    else:
        yield term, power


def _as_power(term: Term) -> tuple[Term, ...]:
    if term.op == "call" and term.name == "exp":
        return call("exp", ONE), term.args[0]
    return term.args if term.op == "pow" else (term, ONE)


def _geometric_part(context: Context, node: Term, index: Term) -> tuple[Term, Term, Term]:
    """(c, x, r) with body = c * x^index * r."""
    scale, ratio, rest = ONE, ONE, ONE
    for factor, power in _factors(node.args[0].substitute({node.name: index})):
        base, exponent = _as_power(factor)
        parts = linear_parts(exponent, index) if index.name not in base.symbols else None
        if not parts:
            rest = rest * factor if power > 0 else rest / factor
            continue
        if (
            parts[0] != ZERO
            and not context.holds(Relation(">", base, ZERO))
            and not all(context.holds(Relation("in", part, ZERO)) for part in parts)
        ):
            raise Stuck("a power may not split")
        slope, start = (context.simplified(part * number(power)) for part in parts)
        scale, ratio = scale * base**start, ratio * base**slope
    if not context.is_defined(scale + ratio):
        raise Stuck("a base may be zero")
    return scale, ratio, rest


def power_series_value(context: Context, node: Term) -> tuple[Term, str]:
    low, high = node.args[1:]
    k, inside = counting(context, node)
    scale, x, rest = _geometric_part(context, node, k)
    for first, weight, total, name in _models(context, x, k, high):
        if low.rational is None or not first <= low.rational <= first + 20:
            continue
        with suppress(Stuck):
            factor = inside.simplified(rest / weight)
            differences = _differences(factor, k)
            value = sum((difference * total(order) for order, difference in enumerate(differences)), ZERO)
            skipped = (
                (factor * weight * x**k).substitute({k.name: number(j)}) for j in range(first, int(low.rational))
            )
            if inside.is_defined(rest) and (infinity_sign(high) or context.holds(Relation(">=", high, low))):
                return scale * (value - sum(skipped, ZERO)), f"by {name}"
    raise Stuck("no known series fits")


def _differences(polynomial: Term, k: Term) -> list[Term]:
    """The coefficients of a polynomial in the basis binomial(k, j)."""
    plain = Context([])
    found: list[Term] = []
    while polynomial != ZERO:
        if len(found) > _HIGHEST_DEGREE:
            raise Stuck("not a polynomial")
        value = plain.normal(polynomial)
        if any(
            item.kind != "symbol" or item.index in degrees(value.below)
            for item in plain.field.depending_on(k.name, value)
        ):
            raise Stuck("not a polynomial")
        found.append(plain.simplified(polynomial.substitute({k.name: ZERO})))
        polynomial = plain.simplified(polynomial.substitute({k.name: k + ONE}) - polynomial)
    return found


def _models(context: Context, x: Term, k: Term, high: Term) -> Iterator[tuple[int, Term, Callable[[int], Term], str]]:
    """(first index, w, total, name), where total(j) is the sum of binomial(k, j)*w*x^k. w is never zero."""

    def has(op: str, value: Term) -> bool:
        return context.holds(Relation(op, x, value))

    def alone(value: Term) -> Callable[[int], Term]:
        def total(order: int) -> Term:
            if order:
                raise Stuck("not a constant multiple")
            return value

        return total

    def factorial(count: Term) -> Term:
        return call("gamma", count + ONE)

    if not infinity_sign(high):
        weight = call("binomial", high, k)
        yield (
            0,
            weight,
            lambda j: call("binomial", high, number(j)) * x ** number(j) * (ONE + x) ** (high - number(j)),
            "the binomial theorem",
        )
        return
    yield (
        0,
        ONE / factorial(k),
        lambda j: x ** number(j) * call("exp", x) / number(math.factorial(j)),
        "the exponential series",
    )
    if has(">", -ONE) and has("<", ONE):
        yield 0, ONE, lambda j: x ** number(j) / (ONE - x) ** number(j + 1), "the geometric series"
    if has(">=", -ONE) and has("<", ONE):
        yield 1, ONE / k, alone(-call("log", ONE - x)), "the logarithmic series"
    for op, root, suffix in ((">=", call("sqrt", x), "h"), ("<=", call("sqrt", -x), "")):
        if has(op, ZERO):
            yield 0, ONE / factorial(TWO * k), alone(call(f"cos{suffix}", root)), f"the series of cos{suffix}"
            yield (
                0,
                ONE / factorial(TWO * k + ONE),
                alone(call(f"sin{suffix}", root) / root),
                f"the series of sin{suffix}",
            )
            if has(">=", -ONE) and has("<", ONE):
                yield 0, ONE / (TWO * k + ONE), alone(call(f"atan{suffix}", root) / root), f"the series of atan{suffix}"
    for power in range(2, 13, 2) if has("=", ONE) or has("=", -ONE) else ():
        share = abs(fraction(fmpq.bernoulli(power))) * 2 ** (power - 1) / math.factorial(power)
        scale = 1 if has("=", ONE) else Fraction(2, 2**power) - 1
        yield 1, ONE / k ** number(power), alone(number(share * scale) * PI ** number(power)), "Euler's value of zeta"
        if has("=", ONE):
            odd = alone(number(share * (1 - Fraction(1, 2**power))) * PI ** number(power))
            yield from (
                (first, ONE / (TWO * k + sign) ** number(power), odd, "Euler's value of zeta")
                for first, sign in ((0, ONE), (1, -ONE))
            )
