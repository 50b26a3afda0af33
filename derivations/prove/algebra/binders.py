"""Integrals and finite sums as generators, split by linearity.

Each piece of a continuous integrand is continuous, because the common denominator is nowhere zero. So each piece
has an integral of its own, and integrals of one piece add up along their limits.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from derivations.notation.terms import BINDERS, ONE, Term, infinity_sign, number, symbol
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import monomial, monomials
from derivations.prove.algebra.ratios import Ratio, Stuck

Normal = Callable[[Term], Ratio]


def binder(field: Field, normal: Normal, node: Term) -> Ratio:
    is_finite = not any(map(infinity_sign, node.args[1:]))
    if node.op == "integral" and is_finite:
        low, high = normal(node.args[1]), normal(node.args[2])
        if not field.reduce(high - low):
            return Ratio(0)
        if (body := field.knowledge.continuous_body(node)) is not None:
            return _integral(field, normal, _with_dummy(field, node.with_args(body, *node.args[1:])), low, high)
    if node.op in ("sum", "product") and is_finite:
        return _finite(field, normal, _with_dummy(field, node))
    node = _with_dummy(field, node)
    return field.generator("opaque", (), lambda: node, label=node).ratio


def _with_dummy(field: Field, node: Term) -> Term:
    """Rename the bound variable to one that no formula can contain, and that no inner binder uses."""
    name = f"_{_nesting(node)}"
    while name in field.knowledge.names:  # on a path to an outer bound variable, there are facts about that one
        name += "0"
    if name != node.name and name in node.args[0].symbols:
        raise Stuck("two bound variables clash")
    return replace(node, name=name, args=(node.args[0].substitute({node.name: symbol(name)}), *node.args[1:]))


def _nesting(term: Term) -> int:
    return (term.op in BINDERS) + max(map(_nesting, term.args), default=0)


def pieces(field: Field, body: Ratio, name: str) -> list[tuple[Ratio, Ratio]]:
    """Pairs of a constant and a function of the bound variable, whose products add up to the body."""
    varying = {item.index for item in field.depending_on(name, body)}
    below = Ratio(1)
    for factor, power in Ratio(body.below).irreducibles:
        below *= factor**power if factor.generators & varying else Ratio(1)
    scale = Ratio(body.below) / below
    grouped: dict[Ratio, Ratio] = {}
    for coefficient, exponents in monomials(body.above):
        piece = Ratio(monomial({index: power for index, power in exponents.items() if index in varying})) / below
        constant = Ratio(monomial({index: power for index, power in exponents.items() if index not in varying}))
        grouped[piece] = grouped.get(piece, Ratio(0)) + constant * Ratio(coefficient) / scale
    return [(constant, piece) for piece, constant in grouped.items()]


def _integral(field: Field, normal: Normal, node: Term, low: Ratio, high: Ratio) -> Ratio:
    total = Ratio(0)
    variable = normal(symbol(node.name))
    for constant, piece in pieces(field, normal(node.args[0]), node.name):
        degree = int(piece.above.total_degree())
        if piece == variable**degree:
            value = (high ** (degree + 1) - low ** (degree + 1)) / Ratio(degree + 1)
        else:
            known = [item for item in field.generators if item.kind == "integral" and item.args[0] == piece]
            linked = _along(known, low, high)
            value = field.generator("integral", (piece, low, high), node.with_args).ratio if linked is None else linked
        total += constant * value
    return total


def _along(known: list[Generator], start: Ratio, end: Ratio) -> Ratio | None:
    """The integral from start to end as a sum of known ones, if those link the two."""
    for item in known:
        for near, far, value in ((*item.args[1:], item.ratio), (*item.args[:0:-1], -item.ratio)):
            if near == start:
                rest = Ratio(0) if far == end else _along([other for other in known if other is not item], far, end)
                if rest is not None:
                    return value + rest
    return None


def _finite(field: Field, normal: Normal, node: Term) -> Ratio:
    """Whole numbers added to the limits are worked off, so that the sums to n and to n + 1 share a generator."""
    body, name, is_sum = node.args[0], node.name, node.op == "sum"
    low, high = normal(node.args[1]), normal(node.args[2])
    shows = field.knowledge.shows

    def at(index: Ratio) -> Term:
        return body.substitute({name: field.term(index)})

    def joined(first: Ratio, second: Ratio, sign: int = 1) -> Ratio:
        return first + second * Ratio(sign) if is_sum else first * second**sign

    def between(first: Ratio, last: Ratio) -> Ratio:
        return normal(node.with_args(body, field.term(first), field.term(last)))

    count = (high - low).whole
    if count is not None and count < (30 if body.functions else 2000):
        total = Ratio(int(not is_sum))
        for step in range(count + 1):
            total = field.reduce(joined(total, normal(at(low + Ratio(step)))))
        return total
    if shows("<", high - low):
        return Ratio(int(not is_sum))
    for end, step in ((high, 1), (low, -1)):
        # A numeric lower limit is brought to 1, and any other limit to no added number.
        excess = (end.constant_part - (step < 0 and end.rational is not None)) * step
        inwards = (low, high - Ratio(1)) if step > 0 else (low + Ratio(1), high)
        outwards = (low, high + Ratio(1)) if step > 0 else (low - Ratio(1), high)
        # A factor may be zero, so a product is never extended. It is cut one step shorter instead.
        if (1 if is_sum or step < 0 else 0) <= excess < 30 and shows(">=", high - low):
            return joined(between(*inwards), normal(at(end)))
        beyond = at(end + Ratio(step))
        is_extensible = -30 < excess <= -1 and shows(">=", high - low + Ratio(1)) and field.knowledge.is_defined(beyond)
        if is_extensible and (is_sum or (step < 0 and shows("!=", normal(beyond)))):
            return joined(between(*outwards), normal(beyond), -1)
    return _split_sum(field, normal, node, low, high) if is_sum else _opaque(field, node, low, high)


def _opaque(field: Field, node: Term, low: Ratio, high: Ratio) -> Ratio:
    label = node.with_args(node.args[0], ONE, ONE)
    return field.generator("opaque", (low, high), lambda *ends: node.with_args(node.args[0], *ends), label).ratio


def _split_sum(field: Field, normal: Normal, node: Term, low: Ratio, high: Ratio) -> Ratio:
    shows = field.knowledge.shows
    parts = pieces(field, normal(field.knowledge.summand(node)), node.name)
    # An empty sum is defined even where its body is not.
    has_a_term = shows(">=", high - low)
    if not has_a_term and not all(field.knowledge.is_defined(field.term(constant)) for constant, _ in parts):
        return _opaque(field, node, low, high)
    total = Ratio(0)
    for constant, piece in parts:
        if piece.rational == Fraction(1) and shows(">=", high - low + Ratio(1)):
            total += constant * normal(field.term(high - low) + number(1))
        elif shift := _common_shift(field, piece, normal(symbol(node.name))):
            body = field.term(piece).substitute({node.name: symbol(node.name) - number(shift)})
            total += constant * normal(node.with_args(body, *(field.term(end + Ratio(shift)) for end in (low, high))))
        else:
            total += constant * field.generator("sum", (piece, low, high), node.with_args).ratio
    return total


def _common_shift(field: Field, piece: Ratio, index: Ratio) -> int:
    """The least whole number added to the index in an unknown function. Moved to the limits, it lets sums cancel."""
    arguments = [item.args[0] for k in field.needs(piece.generators) if (item := field.generators[k]).kind == "apply"]
    offsets = [value - index for value in arguments if not (value - index).generators & index.generators]
    return min((math.floor(offset.constant_part) for offset in offsets), default=0)
