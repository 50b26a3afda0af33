"""The value of a sum or a product term."""

from collections.abc import Callable

from flint import fmpq

from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care, Compiler, Scope, Values
from derivations.notation.terms import Term, infinity_sign
from numeric import balls
from numeric.balls import Real
from numeric.errors import Undefined, Unsettled
from numeric.sequences import infinite_sum

_MOST_TERMS = {Care.QUICK: 20_000, Care.THOROUGH: 2_000_000}


def series(term: Term, compiled: Compiler, scope: Scope, values: Values) -> Real:
    """A sum whose upper limit is below its lower one is empty."""
    body = compiled(term.args[0]).of(term.name, scope, values)

    def at(index: int) -> Real:
        return body(fmpq(index))

    if infinity_sign(term.args[1]) > 0 or infinity_sign(term.args[2]) < 0:
        raise Undefined("a sum runs from its lower limit upwards")
    low, high = (
        None if infinity_sign(end) else balls.as_integer(compiled(end)(scope, values)) for end in term.args[1:]
    )
    if low is not None and high is not None:
        if high - low > _MOST_TERMS[scope.care if term.symbols else Care.THOROUGH]:
            raise Unsettled("a sum has too many terms to add")
        total: Real = fmpq(term.op == "product")
        for index in range(low, high + 1):
            total = balls.tamed(total + at(index) if term.op == "sum" else total * at(index))
        return total
    scope.rigorous = False
    is_cheap = is_closed_form(term.args[0])
    if term.op == "sum":
        return _infinite(at, low, high, scope, is_cheap)
    return balls.function("exp")(_infinite(lambda index: _logarithm(at(index)), low, high, scope, is_cheap))


def _logarithm(factor: Real) -> Real:
    if not factor > 0:
        raise Unsettled("an infinite product needs positive factors")
    return balls.ball(factor).log()


def _infinite(at: Callable[[int], Real], low: int | None, high: int | None, scope: Scope, is_cheap: bool) -> Real:
    # Extrapolation cancels about twice as many digits as it gains.
    with balls.working_digits(3 * scope.digits + 60):
        upwards = 0 if high is not None else infinite_sum(at, low or 0, digits=scope.digits, look_far=is_cheap)
        first = 1 if high is None else -high
        downwards = (
            0
            if low is not None
            else infinite_sum(lambda index: at(-index), first, digits=scope.digits, look_far=is_cheap)
        )
        return fmpq(0) + upwards + downwards
