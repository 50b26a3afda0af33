"""Euler's two integrals and Frullani's, which have no elementary antiderivative.

The parameters are guessed from the logarithmic derivative. The integrand is then compared exactly with the model.
"""

from derivations.notation.calculus import differentiate, solve_linear
from derivations.notation.formulas import Relation
from derivations.notation.terms import INFINITY, ONE, TWO, ZERO, Term, call, symbol
from derivations.prove.algebra.binders import pieces
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path
from derivations.prove.hypotheses.regularity import Level


def known_integral(context: Context, node: Term) -> tuple[Term, str]:
    body, *ends = node.args
    if body.functions or ends not in ([ZERO, INFINITY], [-INFINITY, INFINITY], [ZERO, ONE]):
        raise Stuck("no known integral has these limits")
    if ends[0] != ZERO:
        body = body.substitute({node.name: symbol(node.name) + _centre(context, body, node.name)})
        halves = (body, body.substitute({node.name: -symbol(node.name)}))
        right, left = (known_integral(context, node.with_args(half, ZERO, INFINITY)) for half in halves)
        return context.simplified(right[0] + left[0]), right[1]
    path = Path(context, body, node.name, *ends)
    if not path.inside_meets(path.conditions(body, Level.CONTINUOUS)):
        raise Stuck("the integrand may not be continuous")
    inside, x = path.insides[0][1], path.point
    if ends[1] == ONE:
        return _beta(inside, path.inner(body), x), "by Euler's beta integral"
    parts = [
        inside.field.term(constant * piece)
        for constant, piece in pieces(inside.field, inside.normal(path.inner(body)), x.name)
    ]
    models = [_gamma_model(inside, part, x) for part in parts]
    if all(context.holds(Relation(">", size / power, ZERO)) for _, size, _, power in models):
        values = (
            c * call("gamma", size / power) / (call("abs", power) * rate ** (size / power))
            for c, size, rate, power in models
        )
        return sum(values, ZERO), "by Euler's gamma integral"
    is_frullani = all(size == ZERO and power == ONE for _, size, _, power in models)
    if is_frullani and context.holds(Relation("=", sum((c for c, *_ in models), ZERO), ZERO)):
        return -sum((c * call("log", rate) for c, _, rate, _ in models), ZERO), "by Frullani's integral"
    raise Stuck("the integral may diverge")


def _centre(context: Context, body: Term, name: str) -> Term:
    """Where a bell curve in the integrand peaks. Any shift keeps an integral over the whole line."""
    for node in body.walk():
        if node.op == "call" and node.name == "exp" and name in node.symbols:
            slope = Context([]).simplified(differentiate(node.args[0], name))
            if (peak := solve_linear(slope, ZERO, symbol(name))) is not None and context.is_defined(peak):
                return peak
    return ZERO


def _constant(context: Context, term: Term, x: Term) -> Term:
    value = context.simplified(term)
    if x.name in value.symbols or not context.is_defined(value):
        raise Stuck("a parameter is not constant")
    return value


def _elasticity(context: Context, term: Term, x: Term) -> Term:
    return context.simplified(x * differentiate(term, x.name) / term)


def _gamma_model(context: Context, body: Term, x: Term) -> tuple[Term, Term, Term, Term]:
    """(c, s, a, k) with body = c*x^(s - 1)*exp(-a*x^k), a > 0 and k != 0."""
    first = _elasticity(context, body, x)
    second = context.simplified(x * differentiate(first, x.name))
    if second == ZERO:
        raise Stuck("a pure power")
    power = _constant(context, _elasticity(context, second, x), x)
    if not context.holds(Relation("!=", power, ZERO)):
        raise Stuck("the power may be zero")
    size = _constant(context, first - second / power + ONE, x)
    rate = _constant(context, -second / (power**TWO * x**power), x)
    if not context.holds(Relation(">", rate, ZERO)):
        raise Stuck("the integrand may grow")
    return _constant(context, body * call("exp", rate * x**power) / x ** (size - ONE), x), size, rate, power


def _beta(context: Context, body: Term, x: Term) -> Term:
    line = context.simplified((ONE - x) * _elasticity(context, body, x))
    slope = _constant(context, differentiate(line, x.name), x)
    p = _constant(context, line - slope * x + ONE, x)
    q = _constant(context, TWO - slope - p, x)
    if not all(context.holds(Relation(">", value, ZERO)) for value in (p, q)):
        raise Stuck("the integral may diverge")
    scale = _constant(context, body / (x ** (p - ONE) * (ONE - x) ** (q - ONE)), x)
    return scale * call("gamma", p) * call("gamma", q) / call("gamma", p + q)
