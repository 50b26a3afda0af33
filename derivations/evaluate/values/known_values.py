"""The value of a known function on rationals and balls, from its entry."""

from collections.abc import Callable
from functools import cache

from flint import arb

from derivations.functions.catalogue import FUNCTIONS
from derivations.functions.libraries import direct
from derivations.notation.entry_formulas import conditions_at, general_call
from derivations.notation.formulas import SIGNS
from derivations.notation.terms import Term
from numeric import balls
from numeric.balls import Real
from numeric.errors import Undefined, Unsettled

Evaluate = Callable[[Term, dict[str, Real]], Real]


@cache
def known_function(name: str, evaluate: Evaluate) -> Callable[..., Real]:
    """It raises `Undefined` only where a condition of the domain certainly fails. `evaluate` serves to test those."""
    entry = FUNCTIONS[name]
    if entry.exact:
        exact = direct(entry.exact)
        return lambda *args: balls.settled(exact(*args))
    assert entry.arb
    form = direct(entry.arb)

    def function(*args: Real) -> Real:
        value: arb = form(args[0]) if len(args) == 1 and type(args[0]) is arb else form(*map(balls.ball, args))
        if value.is_finite():
            return balls.settled(value) if value.is_exact() else value
        outside = entry.outside or f"{entry.written_name} outside its domain"
        for condition in conditions_at(entry.domain, general_call(name)):
            gap = evaluate(condition.difference, dict(zip(entry.parameters, args, strict=True)))
            if condition.op == "in":
                balls.as_integer(gap)
            elif condition.op == "gamma":
                balls.gamma(gap)
            elif not (signs := balls.possible_signs(gap)) <= SIGNS[condition.op]:
                raise Unsettled(f"cannot rule out {outside}") if signs & SIGNS[condition.op] else Undefined(outside)
        return balls.settled(value)

    return function
