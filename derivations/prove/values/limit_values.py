"""Limits, from a series, from the limits of the parts, or from the dominant terms above and below the line."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import without_diff
from derivations.notation.entry_formulas import conditions_at, formula_at
from derivations.notation.formulas import Relation
from derivations.notation.terms import INFINITY, ONE, ZERO, Term, call, infinity_sign, symbol
from derivations.prove.algebra.exponentials import exponential
from derivations.prove.algebra.polynomials import Polynomial, monomial, monomials
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import meets
from derivations.prove.hypotheses.regularity import Level, regularity, substituted
from derivations.prove.values.expansion import SMALL, Expansion, NotReal, near
from derivations.prove.values.series import TooShort
from derivations.prove.writing.proofs import Prove

_DEPTHS = (2, 5, 12)
# A part of a logarithm that tends to infinity: the exponent of SMALL, and minus the exponent of -log(SMALL).
Growth = dict[tuple[Fraction, Fraction], Ratio]
_LOG, _LOG_LOG = (Fraction(0), Fraction(-1)), (Fraction(0), Fraction(-1, 2))


def limit_value(context: Context, node: Term, _: Prove) -> tuple[Term, str]:
    """A two-sided limit is taken on the sides where the body is defined."""
    body, target = node.args
    values = []
    for side in (node.order or 1,) if node.order or infinity_sign(target) else (1, -1):
        with suppress(NotReal):
            values.append(one_sided(context, near(without_diff(body), node.name, target, side)))
    if not values or (values[0] != values[-1] and not context.holds(Relation("=", values[0], values[-1]))):
        raise Stuck("the two sides of a limit may differ")
    return values[0], "from the leading terms of its expansion there"


def one_sided(context: Context, term: Term) -> Term:
    """The limit as SMALL falls to 0, which may be infinite."""
    for way in (_by_series, _by_parts):
        try:
            return way(context, term)
        except NotReal:
            raise
        except Stuck:
            continue
    return _by_dominant_terms(context, term)


def _deepening(compute: Callable[[int], Term]) -> Term:
    for depth in _DEPTHS[:-1]:
        try:
            return compute(depth)
        except TooShort:
            continue
    return compute(_DEPTHS[-1])


def _infinite(sign: int) -> Term:
    return INFINITY if sign > 0 else -INFINITY


def _by_series(context: Context, term: Term) -> Term:
    def attempt(depth: int) -> Term:
        expansion = Expansion(context, depth)
        series = expansion.of(term)
        constant = series.terms.get(Fraction(0), Ratio(0))
        if (series.terms and series.valuation < 0) or constant.generators & expansion.logarithm.generators:
            return _infinite(expansion.sign(series))
        if series.order <= 0:
            raise TooShort("the series is too short")
        return context.field.factored_term(constant)

    return _deepening(attempt)


def _nearby(context: Context) -> Context:
    return context.assuming([Relation(">", SMALL, ZERO), Relation("<", SMALL, ONE)])


def _ends_positive(context: Context, term: Term) -> bool:
    """Whether a term is positive for all small enough values."""
    with suppress(Stuck):
        expansion = Expansion(context, _DEPTHS[1])
        return expansion.sign(expansion.of(term)) > 0
    if _nearby(context).holds(Relation(">", term, ZERO)):
        return True
    value = one_sided(context, term)
    return value == INFINITY or context.holds(Relation(">", value, ZERO))


def _by_parts(context: Context, term: Term) -> Term:
    if term.op == "pow" and SMALL.name in term.args[1].symbols:
        base, exponent = term.args
        if not _ends_positive(context, base):
            raise Stuck("the base may not be positive")
        return _by_parts(context, call("exp", exponent * call("log", base)))
    if term.op not in ("add", "neg", "mul", "div", "pow", "call"):
        raise Stuck("no rule for this limit")
    values = [one_sided(context, arg) for arg in term.args]
    far = [infinity_sign(value) for value in values]
    if not any(far):
        dummies = {f"_v{place}": value for place, value in enumerate(values) if SMALL.name in term.args[place].symbols}
        outer = term.with_args(*(symbol(f"_v{k}") if f"_v{k}" in dummies else arg for k, arg in enumerate(term.args)))
        conditions = regularity(outer, frozenset(dummies), Level.CONTINUOUS, context.laws)
        if meets(context, (substituted(condition, dummies) for condition in conditions)):
            return context.simplified(term.with_args(*values))
        if term.op == "call" and (limit := _at_an_open_end(context, term, values[0])):
            return limit
        raise Stuck("a function may not be continuous at the limit")

    def sign(value: Term) -> int:
        found = infinity_sign(value) or next(
            (s for op, s in ((">", 1), ("<", -1)) if context.holds(Relation(op, value, ZERO))), 0
        )
        if not found:
            raise Stuck("an indeterminate form")
        return found

    match term.op, term.name:
        case "neg", _:
            return _infinite(-far[0])
        case "add", _ if len(set(far) - {0}) == 1:
            return _infinite(sum(far))
        case "div", _ if not far[0]:
            return ZERO
        case "mul" | "div", _ if term.op == "mul" or not far[1]:
            return _infinite(sign(values[0]) * sign(values[1]))
        case "pow", _ if far[0] > 0 and not far[1]:
            return INFINITY if sign(values[1]) > 0 else ZERO
        case "call", name if formula := FUNCTIONS[name].limits.get("oo" if far[0] > 0 else "-oo"):
            return formula_at(formula, term)
    raise Stuck("an indeterminate form")


def _at_an_open_end(context: Context, node: Term, value: Term) -> Term | None:
    """The limit that the entry gives, if the argument tends to such an end from inside the domain."""
    entry = FUNCTIONS[node.name]
    for point, limit in entry.limits.items():
        if not infinity_sign(end := formula_at(point, node)) and context.holds(Relation("=", value, end)):
            bounds = conditions_at(entry.domain, node)
            gaps = (bound.difference if bound.op[0] == ">" else -bound.difference for bound in bounds)
            if all(bound.op[0] in "<>" for bound in bounds) and all(_ends_positive(context, gap) for gap in gaps):
                return formula_at(limit, node)
    return None


@dataclass(frozen=True)
class Scale:
    """A term that is (constant + o(1))*exp(growth).

    Without a constant, it is only bounded by exp(growth) times some unknown power of the logarithm.
    """

    growth: Growth
    constant: Ratio | None


def _by_dominant_terms(context: Context, term: Term) -> Term:
    if context.laws.may_diverge(term):
        raise Stuck("a part that diverges could cancel")
    small = _nearby(context)
    value = small.normal(term)
    parts = [_groups(small, polynomial) for polynomial in (value.above, value.below)]

    def attempt(depth: int) -> Term:
        expansion = Expansion(context, depth)
        try:
            above, below = ([_scale(expansion, *group) for group in groups] for groups in parts)
        except NotReal:
            raise Stuck("a part is not real") from None
        bottom = _dominant(context, below)
        if bottom.constant is None or not context.shows("!=", bottom.constant, thorough=True):
            raise TooShort("the denominator has no known leading term")
        if all(_compare(context, scale, bottom) < 0 for scale in above):
            return ZERO
        top = _dominant(context, above)
        if top.constant is not None:
            if _compare(context, top, bottom) == 0:
                return context.field.factored_term(context.field.reduce(top.constant / bottom.constant))
            for op, sign in ((">", 1), ("<", -1)):
                if context.shows(op, top.constant / bottom.constant):
                    return _infinite(sign)
        raise TooShort("the numerator has no known leading term")

    return _deepening(attempt)


def _groups(context: Context, polynomial: Polynomial) -> list[tuple[Term, Term]]:
    """Pairs (c, u) such that the polynomial is the sum of c*exp(u), with no varying exponential in any c."""
    field = context.field
    varying = {item.index for item in field.depending_on(SMALL.name, Ratio(polynomial)) if item.kind == "exp"}
    groups: dict[Ratio, Ratio] = {}
    for coefficient, exponents in monomials(polynomial):
        items = [(field.generators[index], power) for index, power in exponents.items() if index in varying]
        exponent = sum((item.args[0] * Ratio(item.unit * power) for item, power in items), Ratio(0))
        rest = Ratio(monomial({index: power for index, power in exponents.items() if index not in varying}))
        groups[exponent] = groups.get(exponent, Ratio(0)) + rest * Ratio(coefficient)
    return [(field.term(factor), field.term(exponent)) for exponent, factor in groups.items()]


def _scale(expansion: Expansion, factor: Term, exponent: Term) -> Scale:
    inside, series = expansion.of(exponent), expansion.of(factor)
    if inside.order <= 0 or series.valuation == float("inf"):
        raise TooShort("the series is too short")
    growth: Growth = {
        (power, Fraction(-degree)): value * Ratio((-1) ** degree)
        for power, coefficient in inside.terms.items()
        if power <= 0
        for degree, value in expansion.in_logarithms(coefficient).items()
    }
    start = exponential(expansion.field, growth.pop((Fraction(0), Fraction(0)), Ratio(0)))
    growth[_LOG] = growth.get(_LOG, Ratio(0)) - Ratio(Fraction(series.valuation))
    if not series.terms:
        return Scale(growth, None)
    degree, lead = max(expansion.in_logarithms(series.terms[min(series.terms)]).items())
    return Scale(growth | {_LOG_LOG: Ratio(degree)}, lead * start * Ratio((-1) ** degree))


def _compare(context: Context, first: Scale, second: Scale) -> int:
    for key in sorted({*first.growth, *second.growth, _LOG_LOG}):
        if key == _LOG_LOG and (first.constant is None or second.constant is None):
            return (first.constant is None) - (second.constant is None)  # an unknown power may be any
        if gap := context.field.reduce(first.growth.get(key, Ratio(0)) - second.growth.get(key, Ratio(0))):
            for op, sign in ((">", 1), ("<", -1)):
                if context.shows(op, gap, thorough=True):
                    return sign
            raise Stuck("two terms cannot be compared")
    return 0


def _dominant(context: Context, scales: list[Scale]) -> Scale:
    best = scales[0]
    for scale in scales[1:]:
        if (order := _compare(context, scale, best)) > 0:
            best = scale
        elif order == 0:
            best = Scale(
                best.growth, None if best.constant is None or scale.constant is None else best.constant + scale.constant
            )
    return best
