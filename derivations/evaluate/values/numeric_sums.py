"""The value of a sum or a product term."""

from dataclasses import replace

from flint import fmpq

from derivations.evaluate.values.infinite_series import Series
from derivations.evaluate.values.scope import Care, Compiler, Scope, Values
from derivations.notation.terms import Term, call, infinity_sign, symbol
from numeric import balls
from numeric.balls import Real
from numeric.errors import Diverges, Undefined, Unsettled
from numeric.sequences import Unbounded

_MOST_TERMS = {Care.QUICK: 20_000, Care.THOROUGH: 2_000_000}


def series(term: Term, compiled: Compiler, scope: Scope, values: Values) -> Real:
    """A sum whose upper limit is below its lower one is empty."""
    body, name = term.args[0], term.name
    if infinity_sign(term.args[1]) > 0 or infinity_sign(term.args[2]) < 0:
        raise Undefined("a sum runs from its lower limit upwards")
    low, high = (
        None if infinity_sign(end) else balls.as_integer(compiled(end)(scope, values)) for end in term.args[1:]
    )
    upwards = Series(body, name, compiled, scope, values)
    if low is not None and high is not None:
        if high - low > _MOST_TERMS[scope.care if term.symbols else Care.THOROUGH]:
            raise Unsettled("a sum has too many terms to add")
        return _finite(term.op, upwards, range(low, high + 1))
    scope.rigorous = False
    halves = [] if high is not None else [(upwards, low or 0)]
    if low is None:
        halves.append((replace(upwards, body=body.substitute({name: -symbol(name)})), 1 if high is None else -high))
    # Extrapolation cancels about twice as many digits as it gains.
    with balls.working_digits(3 * scope.digits + 60):
        if term.op == "sum":
            return sum((half.total(first) for half, first in halves), fmpq(0))
        product: Real = fmpq(1)
        for half, first in halves:
            product *= _infinite_product(half, first)
        return product


def _finite(op: str, terms: Series, indices: range) -> Real:
    total: Real = fmpq(op == "product")
    for index in indices:
        total = balls.tamed(total + terms.at(index) if op == "sum" else total * terms.at(index))
    return total


def _infinite_product(factors: Series, first: int) -> Real:
    """The factors are multiplied out as far as they change sign. A product that dwindles away is zero."""
    start = first
    for place in (first, *factors.landmarks(first)):
        while not factors.at(max(start, place - 2)) > 0 or not factors.at(max(start, place)) > 0:
            start = max(start, place) + 1
            if start - first > _MOST_TERMS[Care.QUICK]:
                raise Unsettled("an infinite product needs positive factors")
    head = _finite("product", factors, range(first, start))
    try:
        return head * balls.function("exp")(replace(factors, body=call("log", factors.body)).total(start))
    except Undefined:
        raise Unsettled("an infinite product needs positive factors") from None
    except Unbounded as growth:
        if growth.sign < 0 or head == 0:
            return fmpq(0)
        if 0 in balls.ball(head):
            raise Unsettled("a factor of an infinite product may be zero") from None
        raise Unbounded(1 if head > 0 else -1) from None
    except Diverges:
        raise Unsettled("the factors of an infinite product do not tend to 1") from None
