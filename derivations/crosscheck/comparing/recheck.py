"""A second look at a point, by a checker that had no part in finding it.

The search solves the givens for their symbols and functions, and any slip in that would make a false witness. Here
nothing is solved. Each given is evaluated as it was written, and so is the statement, by mpmath.
"""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from derivations.claims.meaning.hypotheses import Hypothesis, Kind
from derivations.crosscheck.comparing.mpmath_values import estimate
from derivations.crosscheck.comparing.outcomes import Outcome
from derivations.evaluate.givens.instances import instantiate, require_convergence
from derivations.evaluate.givens.law_checks import heads_for_a_bound
from derivations.evaluate.givens.plan import Plan, Point
from derivations.evaluate.givens.range_places import Place
from derivations.evaluate.givens.solutions import Solutions
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.scope import Care, Values
from derivations.notation.calculus import elementary
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import Term, infinity_sign, number
from numeric.balls import Real, ball, exact, function, possible_signs, working_digits
from numeric.errors import NoValue, Undefined, Unsettled

_STEPS_AHEAD = 8
# How near its limit the variable of a series is put.
_FAR = 2**14


def fault_of_witness(plan: Plan, point: Point, failure: Outcome, digits: int) -> str:
    """Why a failing point is no witness. Empty if every given holds there, and the statement does fail."""
    fault = "the givens could not be met again"
    precision = failure.precision or digits
    for complete in _completed(plan, point):
        for factor in (1, 3):
            with working_digits(precision * factor + 35), suppress(NoValue):
                # A failure by estimates was confirmed with care, and its solutions are kept.
                scope = instantiate(
                    plan, complete, precision * factor, Care.QUICK if failure.rigorous else Care.THOROUGH
                )
                if not (fault := _fault(scope, failure)):
                    return ""
    return fault


def contradicts(plan: Plan, point: Point, digits: int) -> bool:
    """Whether mpmath finds the statement false at a point where the balls found it true, at ever more digits."""
    for factor in (1, 4):
        with working_digits(digits * factor + 35):
            try:
                scope = instantiate(plan, point, digits * factor, Care.QUICK)
                goals = (goal for goal in plan.problem.stated if _has_values(goal))
                if all(True in _truth(goal, scope, scope.values) for goal in goals):
                    return False
            except NoValue:
                return False
    return True


def _has_values(goal: Relation) -> bool:
    return not goal.remainder and not infinity_sign(goal.left) and not infinity_sign(goal.right)


def _completed(plan: Plan, point: Point) -> Iterator[Point]:
    remainder = next((goal.remainder for goal in plan.problem.goals if goal.remainder), None)
    if not remainder or remainder.variable in point:
        yield point
    elif infinity_sign(remainder.centre):
        yield point | {remainder.variable: number(_FAR)}
    else:
        centre = remainder.centre.substitute(point)
        yield from (point | {remainder.variable: centre + number(side) / number(_FAR)} for side in (1, -1))


def _fault(scope: Solutions, failure: Outcome) -> str:
    problem = scope.plan.problem
    if failure.goal and failure.left is not None and failure.right is not None:
        truth = {True}
        with suppress(NoValue):
            truth = _truth(problem.stated[problem.goals.index(failure.goal)], scope, scope.values)
        # Only exact arithmetic can tell that two sides tie.
        if truth != {False} and not (failure.is_tie and False in truth):
            return "mpmath does not find the statement false there"
    for hypothesis in problem.hypotheses:
        try:
            if not _is_met(hypothesis, scope):
                return f"it does not satisfy the given {plain_formula(hypothesis.given)}"
        except NoValue:
            return f"the given {plain_formula(hypothesis.given)} could not be tested there"
    return ""


def _is_met(hypothesis: Hypothesis, scope: Solutions) -> bool:
    given = hypothesis.written
    if hypothesis.kind is Kind.CONVERGENCE:
        require_convergence(scope, hypothesis.relation)
    elif hypothesis.kind is Kind.LAW:
        return _holds_along(given, scope)
    elif hypothesis.kind is not Kind.WHOLE or given.left.name in scope.values:
        return _holds(given, scope, scope.values)
    return True


def _holds_along(law: Relation, scope: Solutions) -> bool:
    """At the running variable, where its functions were used, between those points, and further on in a recurrence."""
    here, is_discrete = scope.values[scope.variable], bool(scope.plan.functions.recurrences)
    used = sorted([here, *scope.reached], key=lambda time: ball(time).mid())
    times = [here, used[0], used[-1], (2 * used[0] + used[-1]) / 3]
    if scope.plan.problem.range.is_whole:
        times = list(map(function("floor"), times))
    if is_discrete:
        times = [here, *(used[-1] + step for step in range(-_STEPS_AHEAD, _STEPS_AHEAD))]
    tested, reached = 0, scope.reached.copy()
    for time in (time for time in times if scope.place(time) is Place.INSIDE):
        try:
            if not _holds(law, scope, scope.values | {scope.variable: time}):
                return False
            tested += 1
        except Undefined:
            if is_discrete or time is here:  # elsewhere a formula may have a pole
                return False
        except NoValue:
            continue
        finally:
            scope.reached[:] = reached
    if not tested:
        raise Unsettled("the law could not be tested")
    is_doomed = is_discrete and heads_for_a_bound(law.map(elementary), scope, used[-1])
    scope.reached[:] = reached
    return not is_doomed


def _holds(given: Relation, scope: Solutions, values: Values) -> bool:
    """An equation holds as far as the digits show. A strict inequality must show."""
    truth = _truth(given, scope, values)
    return True in truth if given.op in ("=", "<=", ">=", "in") else truth == {True}


def _truth(relation: Relation, scope: Solutions, values: Values) -> set[bool]:
    """The truth values that the estimates leave open."""

    def oracle(term: Term, inside: Values) -> Real:
        return compiled(elementary(term))(scope, inside)

    gap = estimate(Term("add", (relation.left, Term("neg", (relation.right,)))), values, oracle)
    if relation.op == "in":
        return {gap.q == 1} if isinstance(gap, fmpq) else {False, gap.contains_integer()}
    if relation.op == "~=":
        return {sign < 0 for sign in possible_signs(function("abs")(gap) - exact(relation.unit))}
    return {sign in SIGNS[relation.op] for sign in possible_signs(gap)}
