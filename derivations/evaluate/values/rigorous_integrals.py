"""Integrals of closed forms with a guaranteed bound, by Arb.

Arb bounds the integrand on complex ellipses, so each function must say where it is not analytic by returning a
ball that is not finite.
"""

from collections.abc import Callable

from flint import acb, arb

from derivations import work
from derivations.evaluate.values.scope import Compiler, Scope, Values
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import NoDerivative, without_diff
from derivations.notation.domains import own_domain
from derivations.notation.terms import Term
from numeric.balls import Real, ball
from numeric.errors import Undefined, Unsettled

_NOT_FINITE = acb("nan")
_WORK_FOR_A_PART = 0.5
_NOT_REAL = "the integrand is not real"
Extension = Callable[[acb, bool], acb]


def enclose_integral(
    term: Term, compiled: Compiler, scope: Scope, values: Values, ends: list[Real], *, off_the_cuts: bool = False
) -> arb:
    """A root's argument may come to 0, and a short dip below can then go unseen. `off_the_cuts` forbids that."""

    def extension(node: Term) -> Extension:
        if term.name not in node.symbols:
            constant = acb(ball(compiled(node)(scope, values)))
            return lambda x, analytic: constant
        parts = [extension(arg) for arg in node.args]
        if not parts:
            return lambda x, analytic: x
        is_strict = off_the_cuts and any(own_domain(node))
        return lambda x, analytic: _operate(node, [part(x, analytic) for part in parts], analytic or is_strict)

    try:
        integrand = extension(without_diff(term.args[0]))
    except NoDerivative:
        raise Unsettled("no bound for this integrand") from None
    tolerance = arb(10) ** -(scope.digits + 3)
    low, high = (acb(ball(end)) for end in ends)
    calls = 0

    def counted(x: acb, analytic: bool) -> acb:
        nonlocal calls
        calls += 1
        return integrand(x, analytic)

    try:
        total = acb.integral(counted, low, high, rel_tol=tolerance, abs_tol=tolerance**2, eval_limit=30_000)
    except SystemError:  # how Arb reports an interruption of the integrand
        raise Unsettled("Arb was interrupted") from None
    finally:  # afterwards, since the end of a budget cannot pass through Arb
        work.spend(calls * _WORK_FOR_A_PART * term.args[0].size * (1 + scope.digits / 300))
    if not total.is_finite() or not total.rad() < abs(total.mid()) * 1e-15 + tolerance:
        raise Unsettled("Arb cannot bound this integral")
    return total.real


def _operate(node: Term, args: list[acb], analytic: bool) -> acb:
    x, y = args[0], args[-1]
    match node.op:
        case "add":
            return sum(args, acb(0))
        case "neg":
            return -x
        case "mul" | "div":
            return x * y if node.op == "mul" else x / y
        case "pow" if y.is_exact() and y.real.is_integer():
            return x**y
        case "pow" if analytic and not x.real > 0:
            return _NOT_FINITE
        case "pow" if not x.real < 0:
            return x**y
        case "pow":
            raise Undefined(_NOT_REAL)
    if node.op != "call" or not (form := FUNCTIONS[node.name].acb):
        raise Unsettled("no bound for this integrand")
    value: acb = form(*args, analytic=analytic)
    if not analytic and value.is_finite() and 0 not in value.imag:
        raise Undefined(_NOT_REAL)
    return value
