"""Definite integrals.

An antiderivative is only a guess until it is differentiated and found continuous on the open stretch. The integral
is cut wherever that fails for the integrand or the antiderivative, and each piece is a difference of two limits.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cmp_to_key
from itertools import pairwise

from derivations.notation.calculus import differentiate, isolate, linear_parts, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.terms import PI, TWO, ZERO, Term, infinity_sign, number, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path, meets
from derivations.prove.hypotheses.regularity import Level, regularity_at
from derivations.prove.values.expansion import near
from derivations.prove.values.guesses import antiderivatives
from derivations.prove.values.known_integrals import known_integral
from derivations.prove.values.limit_values import one_sided
from derivations.prove.writing.proofs import Prove
from derivations.prove.writing.term_text import shown

_MOST_CUTS = 12


def integral_value(context: Context, node: Term, prove: Prove) -> tuple[Term, str]:
    body, low, high = node.args
    with suppress(Stuck):
        return known_integral(context, node)
    points = [low, *_cuts(context, body, node.name, low, high), high]
    pieces = [_piece(context, Path(context, body, node.name, *ends), body, prove) for ends in pairwise(points)]
    used = ", ".join(dict.fromkeys(shown(antiderivative) for _, antiderivative in pieces))
    total = _total(context, [value for value, _ in pieces])
    return total, f"from the antiderivative {used}, checked by differentiation"


def _total(context: Context, values: list[Term]) -> Term:
    infinite = {value for value in values if infinity_sign(value)}
    if len(infinite) > 1:
        raise Stuck("the integral diverges both ways")
    total = sum(values, ZERO)
    if not infinite and not context.is_defined(total):
        raise Stuck("the value may be undefined")
    return infinite.pop() if infinite else context.field.factored_term(context.normal(total))


def _piece(context: Context, path: Path[Context], body: Term, prove: Prove) -> tuple[Term, Term]:
    if not path.inside_meets(path.conditions(body, Level.CONTINUOUS), prove):
        raise Stuck("the integrand may not be continuous")
    for antiderivative in antiderivatives(context, path, without_diff(body)):
        with suppress(Stuck):
            points = [path.start, *_cuts(context, antiderivative, path.name, path.start, path.end), path.end]
            parts = [Path(context, body, path.name, *ends) for ends in pairwise(points)] if points[2:] else [path]
            values = [value for part in parts for value in _rise(part, antiderivative, body, prove)]
            return _total(context, values), antiderivative
    raise Stuck("no antiderivative was found")


def _rise(path: Path[Context], antiderivative: Term, body: Term, prove: Prove) -> Iterator[Term]:
    """The antiderivative at the end, and minus that at the start."""
    context = path.context
    slope = Relation("=", path.inner(differentiate(antiderivative, path.name)), path.inner(body))
    is_smooth = path.inside_meets(path.conditions(antiderivative, Level.DIFFERENTIABLE))
    if not is_smooth or not all(prove(inside, slope) for _, inside in path.insides):
        raise Stuck("the antiderivative does not check")
    for end, sign in ((path.end, 1), (path.start, -1)):
        if not infinity_sign(end) and meets(
            context, regularity_at(antiderivative, path.name, end, Level.CONTINUOUS, context.laws)
        ):
            value = antiderivative.substitute({path.name: end})
        elif len(path.insides) == 1 and (len(path.ends) < 2 or context.holds(Relation("!=", path.start, path.end))):
            value = one_sided(context, near(antiderivative, path.name, end, -sign * path.insides[0][0]))
        else:
            raise Stuck("the direction of the integral is not known")
        yield value if sign > 0 else -value


def _cuts(context: Context, term: Term, name: str, start: Term, end: Term) -> list[Term]:
    """Points certainly between the two ends at which the term may break, in order."""

    def is_below(first: Term, second: Term) -> bool:
        if infinity_sign(first) or infinity_sign(second):
            return infinity_sign(first) < infinity_sign(second)
        return context.holds(Relation("<", first, second))

    conditions = regularity_at(term, name, symbol(name), Level.DIFFERENTIABLE, context.laws)
    parts = [
        condition.difference
        for condition in conditions
        if isinstance(condition, Relation) and condition.op in ("!=", ">")
    ]
    zeros = [zero for part in parts for zero in _zeros(part, name) if context.is_defined(zero)]
    for low, high, way in ((start, end, 1), (end, start, -1)):
        if is_below(low, high):
            inner = [
                zero
                for zero in dict.fromkeys(map(context.simplified, zeros))
                if is_below(low, zero) and is_below(zero, high)
            ]
            inner.sort(key=cmp_to_key(lambda a, b: -1 if is_below(a, b) else 1))
            if len(inner) <= _MOST_CUTS and all(is_below(a, b) for a, b in pairwise(inner)):
                return inner[::way]
    return []


def _zeros(term: Term, name: str) -> Iterator[Term]:
    if name not in term.symbols:
        return
    if term.op in ("mul", "neg", "pow", "div") or (term.op == "call" and term.name in ("abs", "sqrt")):
        yield from (zero for arg in term.args[: 2 if term.op == "mul" else 1] for zero in _zeros(arg, name))
    elif (
        term.op == "call" and term.name in ("sin", "cos", "tan") and (parts := linear_parts(term.args[0], symbol(name)))
    ):
        offset = PI / TWO if term.name == "cos" else ZERO
        yield from ((number(turns) * PI + offset - parts[1]) / parts[0] for turns in range(-4, 9))
    elif (zero := isolate(term, ZERO, name)) is not None:
        yield from (zero, -zero) if term.has("pow") else (zero,)
