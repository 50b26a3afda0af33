"""What is known of each generator, in SMT-LIB.

Every axiom is true at every point, also where the term behind a generator is undefined: it is guarded by the
denominators and the domain that it needs. So no axiom can smuggle in a hypothesis.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.functions.catalogue import FUNCTIONS
from derivations.prove.algebra.entry_facts import facts_of
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import Polynomial, monomials
from derivations.prove.algebra.ratios import Fact, Ratio
from numeric.balls import ball, fraction
from numeric.errors import NoValue

_OPS = {"!=": "distinct"}
HIGHEST_DEGREE = 64


def numeral(value: Fraction) -> str:
    text = (
        f"{abs(value.numerator)}.0" if value.denominator == 1 else f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    )
    return f"(- {text})" if value < 0 else text


def expression(polynomial: Polynomial) -> str:
    products = [
        f"(* {numeral(coefficient)} 1.0{''.join(f' g{index}' * power for index, power in exponents.items())})"
        for coefficient, exponents in monomials(polynomial)
    ]
    return f"(+ 0.0 0.0 {' '.join(products)})"


@lru_cache(maxsize=4096)
def is_manageable(*values: Ratio) -> bool:
    parts = [part for value in values for part in (value.above, value.below)]
    return all(len(part) < 600 and part.total_degree() <= HIGHEST_DEGREE for part in parts)


@lru_cache(maxsize=16384)
def comparison(op: str, value: Ratio) -> str:
    """`value op 0`, provided that its denominator is not zero."""
    above = expression(value.above)
    product = above if value.below.is_one() or op in ("=", "!=") else f"(* {above} {expression(value.below)})"
    return f"({_OPS.get(op, op)} {product} 0.0)"


def defined(*values: Ratio) -> str:
    return _all(*(comparison("!=", Ratio(value.below)) for value in values if not value.below.is_one()))


def _all(*parts: str) -> str:
    return f"(and true true {' '.join(parts)})"


def _same_sign(first: Ratio, second: Ratio) -> str:
    return _all(*(f"(= {comparison(op, first)} {comparison(op, second)})" for op in "<>"))


def _inside(low: Ratio, x: Ratio, high: Ratio, op: str = "<") -> str:
    return _all(comparison(op, low - x), comparison(op, x - high))


def axioms(field: Field, relevant: set[int], *, full: bool) -> Iterator[str]:
    """`full` adds the inequalities between a function and its argument. They are stronger, and slower."""
    items = [field.generators[index] for index in sorted(relevant)]
    for item in items:
        if item.relation and item.relation[0] <= 12 and is_manageable(Ratio(item.relation[1])):
            yield comparison("=", item.ratio ** item.relation[0] - Ratio(item.relation[1]))
        yield from _enclosure(item)
        if is_manageable(*item.args):
            yield from _bounds(field, item, full)
            yield from _from_entry(field, item)
    pairs = [(field.reduce(u), field.reduce(value)) for u, value in field.exponentials]
    pairs = [pair for pair in dict.fromkeys(pairs) if pair[0].generators | pair[1].generators <= relevant]
    pairs = [(u, value) for u, value in pairs if (u.generators or value.generators) and is_manageable(u, value)][:10]
    one = Ratio(1)
    for u, value in pairs:
        tangents = _all(comparison(">", value - one - u), comparison("<", value * (one - u) - one))
        facts = _all(_same_sign(u, value - one), f"(or {comparison('=', u)} {tangents})" if full else "")
        yield f"(=> {_all(defined(u, value), comparison('>', value))} {facts})"
    if not full:
        return
    for (u, first), (v, second) in combinations(pairs[:6], 2):
        guard = _all(defined(u, v, first, second), comparison(">", first), comparison(">", second))
        yield f"(=> {guard} {_same_sign(u - v, first - second)})"
    for a, b in combinations(items, 2):
        if a.kind == b.kind and a.label == b.label and len(a.args) == 1 and is_manageable(*a.args, *b.args):
            gap, guard = a.args[0] - b.args[0], defined(*a.args, *b.args)
            domains = [_in_domain(field, item) for item in (a, b)]
            if a.kind == "atan":
                yield f"(=> {guard} {_same_sign(gap, a.ratio - b.ratio)})"
            elif all(domains) and (direction := FUNCTIONS[a.kind].direction):
                yield f"(=> {_all(*domains)} {_same_sign(gap * Ratio(direction), a.ratio - b.ratio)})"
            elif a.kind == "apply" or all(domains):
                yield f"(=> {_all(guard, comparison('=', gap))} {comparison('=', a.ratio - b.ratio)})"


def _hold(field: Field, facts: Iterable[Fact]) -> str:
    """That the facts are defined and true. As a condition it is never met if one is too long to state."""
    reduced = [(op, field.reduce(value)) for op, value in facts]
    parts = (_all(defined(value), comparison(op, value)) if is_manageable(value) else "false" for op, value in reduced)
    return _all(*parts)


def _in_domain(field: Field, item: Generator) -> str:
    """Empty unless the generator has an entry whose domain can be stated."""
    facts = facts_of(item)
    return _all(defined(*item.args), _hold(field, facts.domain)) if facts and facts.domain is not None else ""


def _from_entry(field: Field, item: Generator) -> Iterator[str]:
    for conditions, (op, value) in facts.implications if (facts := facts_of(item)) else ():
        if is_manageable(value := field.reduce(value)):
            guard = _all(_in_domain(field, item), _hold(field, conditions), defined(value))
            yield f"(=> {guard} {comparison(op, value)})"


def _enclosure(item: Generator) -> Iterator[str]:
    if not item.term.symbols and is_closed_form(item.term):
        with suppress(NoValue):
            value = ball(evaluate(item.term, {}))
            if abs(value) < 10**40:
                low, high = (fraction(end.fmpq()) for end in (value.lower(), value.upper()))
                scale = 10**14
                yield f"(< {numeral(Fraction(low * scale // 1 - 1, scale))} g{item.index})"
                yield f"(> {numeral(Fraction(high * scale // 1 + 1, scale))} g{item.index})"


def _bounds(field: Field, item: Generator, full: bool) -> Iterator[str]:
    value, one = item.ratio, Ratio(1)
    x = item.args[0] if item.args else one
    if item.is_integer:
        yield f"(or {comparison('=', value)} {comparison('>=', value - one)} {comparison('<=', value + one)})"
    if item.kind in ("exp", "abs", "root"):
        yield comparison(">" if item.kind == "exp" else ">=", value)
    guarded: list[str] = []
    match item.kind:
        case "root":
            guarded = [_same_sign(value, x), _same_sign(value - one, x - one)]
        case "sign":
            guarded = [_same_sign(value, x), comparison("=", value * value * value - value)]
        case "floor":
            guarded = [comparison("<=", value - x), comparison(">", value + one - x)]
        case "rgamma":
            guarded = [f"(=> {comparison('>', x + Ratio(item.unit))} {comparison('>', value)})"]
        case "pow" if item.args[1].below.is_one():
            exponent = item.args[1]
            side_of_one = _same_sign(value - one, (x - one) * exponent)
            guarded = [
                f"(=> {comparison('>', x)} {_all(comparison('>', value), side_of_one)})",
                f"(=> {_all(comparison('=', x), comparison('>', exponent))} {comparison('=', value)})",
                f"(=> {comparison('=', exponent)} {comparison('=', value - one)})",
            ]
        case "asin" | "atan" | "sin":
            guarded = _angle_bounds(field, item, full)
    if guarded:
        yield f"(=> {defined(x)} {_all(*guarded)})"


def _angle_bounds(field: Field, item: Generator, full: bool) -> list[str]:
    value, x, zero, one = item.ratio, item.args[0] * Ratio(item.unit), Ratio(0), Ratio(1)
    quarter = field.matching("pi")[0].ratio / Ratio(2)
    if item.kind == "atan":
        return [_same_sign(value, x), _inside(-quarter, value, quarter), _same_sign(x - value, x) if full else ""]
    if item.kind == "asin":
        ends = [_same_sign(value - quarter * side, x - side) for side in (one, -one)]
        bounds = _all(_same_sign(value, x), *ends, _same_sign(value - x, x) if full else "")
        return [f"(=> {_inside(-one, x, one, '<=')} {bounds})"]
    cosine = field.generators[item.index - 1].ratio
    found = [_same_sign(x - value, x)] if full else []
    for turns in range(-3, 5):
        # Between two zeros each function has one sign, and at a zero of the other it is 1 or -1.
        start = quarter * Ratio(turns)
        function, sign = (cosine, (turns + 1) // 2) if turns % 2 else (value, turns // 2)
        signed = function * Ratio((-1) ** (sign % 2))
        found.append(f"(=> {_inside(zero, x - start, quarter * Ratio(2))} {comparison('>', signed)})")
        found.append(f"(=> {comparison('=', x - start - quarter)} {comparison('=', signed - one)})")
    return found
