"""The derivative of an integral or of an infinite sum.

It passes under the sign where balls show that Leibniz's rule applies at this point; `notation.interchange` says what
that takes. Otherwise it comes from differences of the value itself. Their error is an estimate, so the result is not
rigorous. At a kink the estimate is as large as the result, which then settles nothing.
"""

from collections.abc import Callable
from itertools import pairwise

from flint import arb, fmpq

from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Compiler, Scope, Values
from derivations.notation.calculus import NoDerivative, derivative_value, differentiate, never, under_the_sign
from derivations.notation.interchange import coupled_parts, has_finite_range, moving_limits
from derivations.notation.terms import Term, derivative_of
from numeric.balls import Real, ball, exact, fraction, widen
from numeric.errors import NoValue, Unsettled

_MOST_BOXES = 60
_CAUTION = 10


def derivative(term: Term, compiled: Compiler, scope: Scope, values: Values) -> Real:
    """`term` is a diff of an integral or a sum, or of another such diff. The caller checks that its body exists."""
    (body, point), name = term.args, term.name
    if formula := _by_leibniz(term, compiled, scope, values):
        return compiled(formula)(scope, values)
    order = 1
    while body == derivative_of(body.args[0], name):
        body, order = body.args[0], order + 1
    scope.rigorous = False
    return _by_differences(compiled(body).of(name, scope, values), compiled(point)(scope, values), order, scope.digits)


def _by_leibniz(term: Term, compiled: Compiler, scope: Scope, values: Values) -> Term | None:
    (body, point), name = term.args, term.name
    there = values | {name: compiled(point)(scope, values)}
    try:
        if body.op == "diff":
            inner = _by_leibniz(body, compiled, scope, there)
            return inner and derivative_value(term.with_args(inner, point), never)
        _require_regular(body, name, compiled, scope, there)
        return under_the_sign(body, name, never).substitute({name: point})
    except (NoValue, NoDerivative):
        return None


def _require_regular(binder: Term, name: str, compiled: Compiler, scope: Scope, values: Values) -> None:
    """A formula for a derivative has no value at a kink or a jump, so having one shows that there is none."""
    body, *limits = binder.args
    for limit in moving_limits(binder, name):
        slope = derivative_of(body, binder.name).substitute({binder.name: limit})
        compiled(slope)(scope, values)
    for part in coupled_parts(binder, name):
        if not has_finite_range(binder) or not is_closed_form(part):
            raise Unsettled("no ball can cover this body")
        low, high = (ball(compiled(limit)(scope, values)) for limit in limits)
        for formula in (part, differentiate(part, name)):
            _require_finite(compiled(formula).of(binder.name, scope, values), low, high)


def _require_finite(function: Callable[[Real], Real], low: arb, high: arb) -> None:
    pending = [(low, high)]
    for _ in range(_MOST_BOXES):
        low, high = pending.pop()
        try:
            function(low.union(high))
        except Unsettled:
            middle = ((low + high) / 2).mid()
            pending += [(low, middle), (middle, high)]
        if not pending:
            return
    raise Unsettled("the body may have a kink, a jump or a pole")


def _by_differences(function: Callable[[Real], Real], centre: Real, order: int, digits: int) -> arb:
    """A central difference is off by about the differences of higher order. The step balances those against noise."""
    reach, middle = order // 2 + 2, ball(function(centre))
    bits = min(int(digits * 3.33), (abs(middle) + (0 in middle)).rel_accuracy_bits())
    step = fmpq(1, 2 ** max(6, bits // (2 * reach - 1) + 2))
    if 0 < abs(ball(centre)) < 1:  # so as to stay on one side of 0
        step *= exact(abs(fraction(centre)))
    try:
        rows = [[ball(function(centre + k * step)) if k else middle for k in range(-reach, reach + 1)]]
    except NoValue as failure:
        raise Unsettled(f"a derivative needs values beside its point ({failure})") from None
    while len(rows[-1]) > 1:
        rows.append([after - before for before, after in pairwise(rows[-1])])
    row = rows[order]
    estimate = (row[len(row) // 2] + row[(len(row) - 1) // 2]) / 2
    error = sum((abs(difference.mid()) for row in rows[order + 2 :] for difference in row), arb(0))
    return widen(estimate, _CAUTION * error) / step**order
