"""Comparing the two sides of a statement at one point."""

from dataclasses import replace

from derivations import clock
from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.crosscheck.comparing.sampled_remainders import compare_remainder
from derivations.evaluate.givens.instances import instantiate
from derivations.evaluate.givens.law_checks import check_laws, note_far_ends
from derivations.evaluate.givens.plan import Plan, Point
from derivations.evaluate.givens.range_places import BeyondRange
from derivations.evaluate.givens.solutions import Solutions
from derivations.evaluate.values.sampled_limits import SeemsUnbounded
from derivations.evaluate.values.scope import Care
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import Term, infinity_sign
from numeric import balls
from numeric.balls import Real, ball, exact
from numeric.errors import Diverges, NoValue, Undefined, Unsettled
from numeric.sequences import Unbounded
from numeric.taylor import MayGoOn

_FEWEST_DIGITS = 6


def compare(plan: Plan, point: Point, digits: int, care: Care = Care.QUICK) -> Outcome:
    return confirmed(plan, point, digits, first_look(plan, point, digits, care))


def confirmed(plan: Plan, point: Point, digits: int, outcome: Outcome) -> Outcome:
    """A failure that rests on error estimates must show again with more digits and more care."""
    if outcome.status is not Status.FAILS or outcome.rigorous:
        return outcome
    again = first_look(plan, point, digits + 20, Care.THOROUGH)
    if again.status is Status.FAILS and not again.rigorous and not outcome.agrees_with(again):
        return Outcome(Status.UNSETTLED, reason="the difference between the sides changes with the precision")
    return again


def first_look(plan: Plan, point: Point, digits: int, care: Care = Care.QUICK) -> Outcome:
    """The precision rises while cancellation leaves the answer open."""
    for factor in (1, 2) if plan.is_costly else (1, 3, 12, 40):
        clock.tick()
        outcome = compare_once(plan, point, digits * factor, care)
        if outcome.status is Status.HOLDS:
            if outcome.digits >= (min(digits, 10) if plan.is_costly else digits):
                break
        elif outcome.status is not Status.TIED and (outcome.status is not Status.UNSETTLED or plan.is_costly):
            break
    return replace(outcome, digits=min(outcome.digits, digits))


def compare_once(plan: Plan, point: Point, digits: int, care: Care = Care.QUICK) -> Outcome:
    try:
        with balls.working_digits(digits + 35):
            outcomes = [
                compare_remainder(plan, goal, point, digits, care) for goal in plan.problem.goals if goal.remainder
            ]
            if len(outcomes) == len(plan.problem.goals):
                return _worst(outcomes)
            scope = instantiate(plan, point, digits, care)
            outcomes += [compare_goal(goal, scope) for goal in plan.problem.goals if not goal.remainder]
            note_far_ends(scope)
            outcome = replace(_worst(outcomes), doubt=scope.doubt, precision=digits)
            check_laws(scope, far=care is Care.THOROUGH)
    except MayGoOn as failure:
        advice = f"{failure}; give a bound such as y(t) > 0 to leave that part out"
        is_left_out = any(law.op != "=" for law in plan.problem.laws)
        return Outcome(Status.UNSETTLED, reason=str(failure), doubt="" if is_left_out else advice)
    except BeyondRange as failure:
        return Outcome(Status.UNSETTLED, reason=str(failure), doubt=str(failure))
    except NoValue as failure:
        return Outcome(Status.UNSETTLED if isinstance(failure, Unsettled) else Status.UNDEFINED, reason=str(failure))
    if scope.maybe_not_unique and outcome.status is not Status.FAILS:
        return Outcome(Status.UNSETTLED, reason="the equation is singular at its start, so it may have other solutions")
    rigorous = scope.rigorous and all(item.rigorous for item in outcomes)
    return replace(outcome, values=scope.values, rigorous=rigorous, integrated=scope.integrated)


def _worst(outcomes: list[Outcome]) -> Outcome:
    return min(outcomes, key=lambda outcome: (outcome.status.value, outcome.digits, outcome.margin))


def compare_goal(goal: Relation, scope: Solutions) -> Outcome:
    sides = [_side(term, scope) for term in (goal.left, goal.right)]
    left, right = sides
    if isinstance(left, NoValue) or isinstance(right, NoValue):
        return _compare_infinite(goal, left, right)
    difference, digits = left - right, scope.digits
    outcome = Outcome(Status.HOLDS, goal, left, right, digits=digits, rigorous=True)
    if goal.op == "in":
        try:
            balls.as_integer(left)
        except NoValue as failure:
            return replace(outcome, status=Status.FAILS if isinstance(failure, Undefined) else Status.TIED)
        return outcome
    op = goal.op
    if op == "~=":
        op, difference = "<", balls.function("abs")(difference) - exact(goal.unit)
    signs, size = balls.possible_signs(difference), abs(ball(left)) + abs(ball(right))
    if op[0] in "<>" and size > 0:
        margin = (ball(difference) / size).mid() * (1 if op[0] == ">" else -1)
        outcome = replace(outcome, margin=margin)
    if signs <= SIGNS[op]:
        return outcome
    if not signs & SIGNS[op]:
        return replace(outcome, status=Status.FAILS)
    if 0 not in SIGNS[op]:
        return replace(outcome, status=Status.TIED, reason="the two sides cannot be told apart")
    # Two sides that both vanish have no size to compare with, so their error is taken as it is.
    error = ball(difference).rad() / (size if size > 0 else 1)
    agreed = int(min(1e6, max(0.0, -float(error.log().mid()) / 2.303))) if error > 0 and error.is_finite() else 0
    if agreed < _FEWEST_DIGITS:
        return Outcome(Status.UNSETTLED, reason="too few digits survive")
    return replace(outcome, digits=agreed if size > 0 else agreed // 2, rigorous=False)


def _side(term: Term, scope: Solutions) -> Real | NoValue:
    if sign := infinity_sign(term):
        return Unbounded(sign)
    try:
        return scope.value(term)
    except (Diverges, SeemsUnbounded) as failure:
        is_whole_side = term.op in ("limit", "integral", "sum")
        if is_whole_side or not isinstance(failure, Unbounded | SeemsUnbounded):
            return failure
        if isinstance(failure, SeemsUnbounded):
            raise
        return Diverges("holds a part that diverges")


def _compare_infinite(goal: Relation, left: Real | NoValue, right: Real | NoValue) -> Outcome:
    """oo as a side asks about divergence. Anywhere else, divergence makes the claim fail."""
    if infinity_sign(goal.left) or infinity_sign(goal.right):
        signs = [getattr(side, "sign", None if isinstance(side, NoValue) else 0) for side in (left, right)]
        first, second = signs
        if first is not None and second is not None and (first > second) - (first < second) in SIGNS.get(goal.op, ()):
            return Outcome(Status.HOLDS, goal, digits=10)
    for side in (left, right):
        if isinstance(side, Unsettled):
            raise side
        if not isinstance(side, NoValue) and not ball(side).rad() < (abs(ball(side).mid()) + 1) / 1000:
            raise Unsettled("too few digits survive")
    shown = [side if not isinstance(side, NoValue) else None for side in (left, right)]
    notes = (
        f"the {name} side {side}"
        for name, side, term in zip(("left", "right"), (left, right), (goal.left, goal.right), strict=True)
        if isinstance(side, NoValue) and not infinity_sign(term)
    )
    return Outcome(Status.FAILS, goal, shown[0], shown[1], reason="; ".join(notes))
