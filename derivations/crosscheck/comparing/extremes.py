"""Failures that cannot be trusted.

A limit, a remainder, a divergence and an endless oscillation are all judged from a finite stretch. At extreme
parameters the true behaviour may set in only beyond it: x^0.0001*log(x) grows until x is 10^-4343.
"""

from derivations.crosscheck.comparing.outcomes import Outcome
from derivations.evaluate.givens.plan import BRANCH, Plan, Point
from derivations.evaluate.values.numeric_integrals import oscillates
from derivations.notation.terms import Term, infinity_sign

_LARGEST, _FINEST = 100, 1000


def is_doubtful(plan: Plan, point: Point, failure: Outcome) -> bool:
    is_extreme = any(_is_extreme(value) for name, value in point.items() if name != BRANCH)
    lacks_a_value = failure.left is None or failure.right is None
    return is_extreme and not failure.rigorous and (lacks_a_value or extrapolates(plan))


def extrapolates(plan: Plan) -> bool:
    return any(goal.remainder for goal in plan.problem.goals) or any(map(_extrapolates, plan.problem.walk()))


def _extrapolates(node: Term) -> bool:
    if node.op in ("integral", "sum", "product") and any(map(infinity_sign, node.args[1:])):
        return oscillates(node)
    return node.op == "limit"


def _is_extreme(term: Term) -> bool:
    value = term.rational
    return bool(value and (not 1 / _LARGEST <= abs(value) <= _LARGEST or value.denominator > _FINEST))
