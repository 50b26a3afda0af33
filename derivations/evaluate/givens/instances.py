"""One point of a problem, made concrete: every symbol has a value and every given has been checked."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from flint import arb, fmpq

from derivations.evaluate.givens.implicit_roots import candidate_roots
from derivations.evaluate.givens.plan import BRANCH, Plan, Point
from derivations.evaluate.givens.solutions import Solutions
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.scope import Care, Scope, Values
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import infinity_sign
from numeric import balls
from numeric.balls import Real, ball
from numeric.errors import Diverges, NoValue, Undefined, Unsettled
from numeric.sequences import Unbounded


class Excluded(Undefined):
    """The point does not satisfy the givens."""


def instantiate(plan: Plan, point: Point, digits: int, care: Care) -> Solutions:
    """Call this, and use its result, inside `working_digits`. A point may also fix symbols that are not free."""
    plain_scope = Scope(digits)
    drawn = {name: compiled(term)(plain_scope, {}) for name, term in point.items() if name != BRANCH}
    if not set(plan.free) <= drawn.keys():
        raise Excluded("the point is incomplete")
    try:
        if any(name not in drawn for name in plan.implicit):
            branch = int(point[BRANCH].rational or 0) if BRANCH in point else 0
            found = list(islice(_implicit_solutions(plan, drawn, digits, care), branch + 1))
            if not found:
                raise Excluded("no solution of the given equations was found")
            return found[branch % len(found)]
        scope = _completed(plan, drawn, digits, care)
        is_overfixed = len(drawn) > len(plan.free)
        _require_all(scope, plan.conditions + plan.equalities if is_overfixed else plan.conditions)
    except Diverges:
        raise Excluded("a given does not converge") from None
    return scope


def _completed(plan: Plan, drawn: Values, digits: int, care: Care) -> Solutions:
    scope = Solutions(plan, dict(drawn), digits, care)
    for name, term in plan.solved.items():
        if name not in drawn:
            scope.values[name] = scope.value(term)
    return scope


def _require_all(scope: Solutions, conditions: list[Relation]) -> None:
    for name in scope.integers & scope.values.keys():
        scope.values[name] = fmpq(balls.as_integer(scope.values[name]))
    for condition in conditions:
        require(scope, condition)
    for condition in scope.plan.problem.convergence:
        require_convergence(scope, condition)
    # Solving 1/x = 0 or x/x = y for a symbol can lose the points where the given is undefined.
    for equality in scope.plan.equalities:
        gap = scope.value(equality.difference)
        # It was solved as if each definition held everywhere.
        if equality.functions & scope.plan.functions.definitions.keys() and abs(ball(gap)) > 1e-9:
            raise Excluded("a given fails")


def require_convergence(scope: Solutions, condition: Relation) -> None:
    """A side that is said to be below infinity must converge, since that is what the words mostly mean."""
    signs = []
    for side in (condition.left, condition.right):
        try:
            signs.append(infinity_sign(side) or (scope.value(side), 0)[1])
        except Unbounded as growth:
            if condition.op != "=":
                raise
            signs.append(growth.sign)
    if (signs[0] > signs[1]) - (signs[0] < signs[1]) not in SIGNS.get(condition.op, ()):
        raise Excluded("a given fails")


def require(scope: Solutions, condition: Relation, time: Real | None = None) -> None:
    sides = condition.left, condition.right
    left, right = (scope.value(side) if time is None else scope.at(side, time) for side in sides)
    if condition.op == "in":
        balls.as_integer(left)
        return
    signs = {0} if condition.left == condition.right else balls.possible_signs(left - right)
    if signs <= SIGNS[condition.op]:
        return
    size = abs(ball(left)) + abs(ball(right)) + 1e-10
    if 0 in signs & SIGNS[condition.op] and ball(left - right).rad() < size * arb(10) ** (-scope.digits * 2 // 3):
        scope.rigorous = False  # on the boundary, as far as the digits show
        return
    raise Excluded("a given fails") if not signs & SIGNS[condition.op] else Unsettled("a given is too close to call")


def _implicit_solutions(plan: Plan, drawn: Values, digits: int, care: Care) -> Iterator[Solutions]:
    def residuals(unknowns: list[Real], digits: int) -> list[Real]:
        scope = _completed(plan, drawn | dict(zip(plan.implicit, unknowns, strict=True)), digits, Care.QUICK)
        return [scope.value(term.substitute(plan.solved)) for term in plan.residuals]

    for unknowns, bracketed in candidate_roots(plan, drawn, residuals, digits):
        with suppress(NoValue):
            scope = _completed(plan, drawn | dict(zip(plan.implicit, unknowns, strict=True)), digits, care)
            _require_all(scope, plan.conditions)
            scope.rigorous &= bracketed
            yield scope
