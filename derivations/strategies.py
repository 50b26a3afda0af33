"""Hypothesis strategies for your own tests: points that satisfy a claim's givens."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.reading.from_python import Statements, as_claim
from derivations.claims.reading.written import read_claim
from derivations.crosscheck.drawing import point_strategies
from derivations.crosscheck.drawing.region import Region
from derivations.errors import InputError
from derivations.evaluate.givens.instances import instantiate
from derivations.evaluate.givens.law_checks import check_laws
from derivations.evaluate.givens.plan import Plan, Point, make_plan
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care
from derivations.models.derivation import Derivation
from derivations.notation.terms import infinity_sign
from derivations.notation.unwritten import Assumption
from numeric.balls import fraction, working_digits
from numeric.errors import NoValue

__all__ = ["points"]
_DIGITS = 20


def points(
    source: Claim | Derivation | Statements, given: Statements = (), *, exact: bool = False
) -> st.SearchStrategy[dict[str, Any]]:
    """A value for each symbol, such that the givens hold and a claim's statement is defined.

    `source` is a claim, a derivation, or just givens. `given` adds more. A differential equation is solved up to
    the point, so its solution exists there. Free functions are not returned. Values are floats, or ints where
    declared so; with `exact` they are fractions, of which only a root or a transcendental value is rounded.
    Points shrink towards small whole numbers. Raises `InputError`.
    """
    if isinstance(source, Derivation):
        source = source.steps[-1].result.claim if source.steps else source.given
    claim = as_claim(source, given) if isinstance(source, Claim) else as_claim(as_claim("0 = 0", source), given)
    try:
        plan = make_plan(pose(read_claim(claim)))
    except NoValue as failure:
        raise InputError(f"no points can be drawn: {failure}") from None

    if any(goal.remainder for goal in plan.problem.goals):
        raise InputError("a series has no single point; pass its givens alone")
    fractional = Fraction if exact else float

    def converted(values: dict[str, Fraction]) -> dict[str, Any]:
        return {name: int(value) if name in plan.integers else fractional(value) for name, value in values.items()}

    completed = point_strategies.points(Region(plan)).map(lambda point: _completed(plan, point))
    for assumption in claim.unwritten.narrower:
        completed = completed.filter(_test_of(assumption))
    return completed.filter(lambda values: values is not None).map(lambda values: converted(values or {}))


def _test_of(assumption: Assumption) -> Callable[[dict[str, Fraction] | None], bool]:
    from sympy import Rational

    from derivations.notation.symbolic.sympy_assumptions import admits

    if assumption.is_function or not dict(assumption.facts).get("rational", True):
        raise InputError(f"no points can be drawn with {assumption}; drop that assumption")
    name = assumption.name
    return lambda values: not values or name not in values or admits(assumption, Rational(values[name]))


def _completed(plan: Plan, point: Point) -> dict[str, Fraction] | None:
    """Every symbol's value, or None where the statement is not defined."""
    with working_digits(_DIGITS + 35):
        try:
            scope = instantiate(plan, point, _DIGITS, Care.QUICK)
            sides = (side for goal in plan.problem.goals for side in (goal.left, goal.right))
            for side in (side for side in sides if is_closed_form(side) and not infinity_sign(side)):
                compiled(side)(scope, scope.values)
            check_laws(scope, far=False)
            return {name: fraction(scope.values[name]) for name in plan.problem.symbols}
        except NoValue:
            return None
