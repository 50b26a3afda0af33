"""Testing `left = right + O(x^p)` by numbers: the difference divided by x^p must stay bounded as x shrinks."""

from dataclasses import replace
from fractions import Fraction

from flint import arb

from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.evaluate.givens.instances import instantiate
from derivations.evaluate.givens.law_checks import check_laws
from derivations.evaluate.givens.plan import Plan, Point
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care
from derivations.notation.formulas import Relation
from derivations.notation.terms import infinity_sign, number
from numeric import balls
from numeric.balls import ball, exact
from numeric.errors import Diverges, Undefined, Unsettled

# Exponents of two. A closed form can be followed so far that even an error of 10^-30 in a coefficient shows.
_DEEP, _MIDDLE, _SHALLOW = (128, 256, 512), (14, 21, 28), (5, 8, 11)


def compare_remainder(plan: Plan, goal: Relation, point: Point, digits: int, care: Care) -> Outcome:
    assert goal.remainder
    is_far = bool(infinity_sign(goal.remainder.centre))
    is_cheap = not plan.implicit and is_closed_form(plan.explicit(goal.difference))
    outcomes = []
    for side in (1,) if is_far else (1, -1):
        failure: Exception | None = None
        for ladder in (_DEEP, _MIDDLE, _SHALLOW)[not is_cheap :]:
            try:
                outcomes.append(_one_side(plan, goal, point, side, ladder, digits, care))
                failure = None
                break
            except Undefined:
                break
            except Unsettled as error:
                failure = error
            except Diverges as error:
                return Outcome(Status.FAILS, goal, reason=f"a side {error}")
        if failure:
            raise failure
    if not outcomes:
        raise Undefined(f"the givens do not let {goal.remainder.variable} approach its limit")
    return min(outcomes, key=lambda outcome: outcome.status.value)


def _one_side(
    plan: Plan, goal: Relation, point: Point, side: int, ladder: tuple[int, ...], digits: int, care: Care
) -> Outcome:
    assert goal.remainder
    variable, centre, power = goal.remainder.variable, goal.remainder.centre, goal.remainder.power
    ratios = []
    for exponent in ladder:
        needed = int(exponent * (power + 1) * 0.302) + 12
        if plan.initial:  # one precision for all rungs lets them share one solution
            needed = max(digits, int(ladder[-1] * (power + 1) * 0.302) // 20 * 20 + 30)
        # The second sample guards against a zero of an oscillating remainder.
        samples = []
        for scale in (2**exponent, 2**exponent + 1) if ladder is _DEEP else (2**exponent,):
            place = number(scale) if infinity_sign(centre) else centre.substitute(point) + number(Fraction(side, scale))
            for extra in (1, 3):
                with balls.working_digits(needed * extra + 35):
                    scope = instantiate(plan, point | {variable: place}, needed * extra, Care.QUICK)
                    difference = ball(scope.value(goal.difference))
                    ratio = difference * ball(balls.power(arb(scale), exact(power)))
                    if ratio.rad() < abs(ratio) * 1e-4 + 1e-8:
                        break
            else:
                raise Unsettled("too few digits survive in the remainder")
            samples.append(ratio)
        ratios.append(max(samples, key=lambda ratio: ratio.abs_upper()))
    check_laws(scope, far=False)
    first, second, third = map(abs, ratios)
    values = {name: value for name, value in scope.values.items() if name != variable}
    outcome = Outcome(Status.HOLDS, goal, digits=digits, integrated=scope.integrated, values=values)
    if scope.maybe_not_unique:
        raise Unsettled("the equation is singular at its start, so it may have other solutions")
    if third < first.max(second) * 1.1 + 1e-7:
        return outcome
    if third > second * 1.25 and (
        third > second * 50 or (second > first * 1.25 and third - second > (second - first) * 0.98)
    ):
        growth = float(((third / second).log() / arb(2).log()).mid()) / (ladder[2] - ladder[1])
        is_power = abs(growth - round(growth)) < 0.02 and round(growth) > 0
        if is_power or ladder is _DEEP or third > second * 50:
            return _failure(
                outcome, ratios[2] / arb(2) ** (round(growth) * ladder[2]) if is_power else None, round(growth), side
            )
    return Outcome(Status.UNSETTLED, reason="cannot tell whether the remainder is bounded")


def _failure(outcome: Outcome, coefficient: arb | None, growth: int, side: int) -> Outcome:
    assert outcome.goal
    assert outcome.goal.remainder
    remainder = outcome.goal.remainder
    if coefficient is None:
        return replace(outcome, status=Status.FAILS, reason="the difference is not bounded by the remainder")
    order = remainder.power - growth
    if side < 0 and order % 2:
        coefficient = -coefficient
    size = balls.decimal_text(coefficient, 3)
    return replace(
        outcome, status=Status.FAILS, reason=f"the sides differ by about {size} in the term of order {order}"
    )
