"""Testing `left = right + O(x^p)` by numbers: the difference divided by x^p must stay bounded as x shrinks."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from flint import arb, ctx, fmpq

from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.evaluate.givens.instances import instantiate
from derivations.evaluate.givens.law_checks import check_laws
from derivations.evaluate.givens.plan import Plan, Point
from derivations.evaluate.givens.solutions import Solutions
from derivations.evaluate.values.approaches import DISTANCE, HIGH_TOWER, TOWER, Approach, has_logarithm, in_distance
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Care, Scope
from derivations.evaluate.values.waves import PERIOD_RUNGS, at_any_phase, endless_waves, is_wave, swings
from derivations.notation.formulas import Relation
from derivations.notation.terms import Term, infinity_sign, number, symbol
from numeric import balls
from numeric.balls import ball, exact
from numeric.errors import Diverges, NoValue, Undefined, Unsettled

# Exponents of two. A closed form can be followed so far that even an error of 10^-30 in a coefficient shows.
_DEEP, _MIDDLE, _SHALLOW = (128, 256, 512), (14, 21, 28), (5, 8, 11)
_DEEPEST = (2048, 4096, 8192)  # for a rise that the tower cannot follow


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
    ratios, on_rungs = [], []
    extras: tuple[int, ...] = (1, 3)  # cancellation that calls for more digits on one rung does so on all that follow
    for exponent in ladder:
        needed = int(exponent * (power + 1) * 0.302) + 12
        if ladder is _DEEP:  # so that `_keeps_rising` seldom needs to compute them again
            needed += digits
        if plan.initial:  # one precision for all rungs lets them share one solution
            needed = max(digits, int(ladder[-1] * (power + 1) * 0.302) // 20 * 20 + 30)
        # The second sample guards against a zero of an oscillating remainder.
        samples = []
        for scale in (2**exponent, 2**exponent + 1) if ladder is _DEEP else (2**exponent,):
            place = number(scale) if infinity_sign(centre) else centre.substitute(point) + number(Fraction(side, scale))
            for extra in extras:
                with balls.working_digits(needed * extra + 35):
                    scope = instantiate(plan, point | {variable: place}, needed * extra, Care.QUICK)
                    difference = ball(scope.value(goal.difference))
                    ratio = difference * ball(balls.power(arb(scale), exact(power)))
                    if ratio.rad() < abs(ratio) * 1e-4 + 1e-8:
                        break
                extras = (3,)
            else:
                raise Unsettled("too few digits survive in the remainder")
            samples.append(ratio)
        on_rungs.append(samples[0])
        ratios.append(max(samples, key=lambda ratio: ratio.abs_upper()))
    check_laws(scope, far=False)
    first, second, third = map(abs, ratios)
    values = {name: value for name, value in scope.values.items() if name != variable}
    outcome = Outcome(Status.HOLDS, goal, digits=digits, integrated=scope.integrated, values=values)
    if scope.maybe_not_unique:
        raise Unsettled("the equation is singular at its start, so it may have other solutions")
    waves: list[Term] = []
    is_bounded = None
    if ladder is _DEEP:
        with balls.working_digits(digits + 35):
            quotient = _quotient(plan, goal, side, scope)
            waves = endless_waves(quotient)
            try:
                is_bounded = _is_bounded(quotient, waves, on_rungs, is_whole=variable in plan.integers)
            except Unsettled as doubt:  # a shorter ladder would see still less
                return Outcome(Status.UNSETTLED, goal, reason=str(doubt))
    if is_bounded or (is_bounded is None and _levels_off(first, second, third, may_swing=bool(waves) or _swings(goal))):
        return outcome
    is_steady = second > first and third > second and third - second > (second - first) * 0.98
    if third > second * 50 or (is_steady and third > second * 1.25 and second > first * 1.25):
        growth = float(((third / second).log() / arb(2).log()).mid()) / (ladder[2] - ladder[1])
        is_power = abs(growth - round(growth)) < 0.02 and round(growth) > 0
        if is_power or ladder is _DEEP or third > second * 50:
            return _failure(
                outcome, ratios[2] / arb(2) ** (round(growth) * ladder[2]) if is_power else None, round(growth), side
            )
    if is_bounded is False:
        return _failure(outcome, None, 0, side)
    return Outcome(Status.UNSETTLED, goal, reason="cannot tell whether the remainder is bounded")


def _swings(goal: Relation) -> bool:
    return any(map(is_wave, goal.difference.walk())) and not is_closed_form(goal.difference)


def _levels_off(first: arb, second: arb, third: arb, *, may_swing: bool) -> bool:
    """A rise, however slight, must be dying away. Samples of a swing differ by chance, and get some room."""
    if not third < first.max(second) * 1.1 + 1e-7:
        return False
    return may_swing or not third > second > first or not third - second > (second - first) / 2


def _quotient(plan: Plan, goal: Relation, side: int, scope: Solutions) -> Approach:
    assert goal.remainder
    remainder = goal.remainder
    difference = in_distance(plan.explicit(goal.difference), remainder.variable, remainder.centre, side)
    # The ladder's scope asks for the digits that cancel too, which may be thousands.
    plain = Scope(ctx.dps, scope.care, plan.integers)
    return Approach(difference * symbol(DISTANCE) ** number(remainder.power), compiled, plain, scope.values)


def _is_bounded(quotient: Approach, waves: list[Term], on_rungs: list[arb], *, is_whole: bool) -> bool | None:
    """By the furthest values that survive cancellation, and by whole periods. None leaves it to the samples.

    `on_rungs` has the values of the quotient on the deep ladder.
    """
    enclosure, may_grow = at_any_phase(quotient, waves), False
    with suppress(NoValue):
        sizes = list(map(abs, enclosure.tower(HIGH_TOWER if has_logarithm(quotient.term, DISTANCE) else TOWER)[-3:]))
        if sizes[2].upper() <= sizes[1].upper() * (1 + arb(1e-20)):
            return True
        if all(size.rel_accuracy_bits() > 30 for size in sizes):
            return _has_bound(sizes, pace=arb(0.999))
        may_grow = _has_bound([size.upper() for size in sizes], pace=arb(0.999)) is False
    if waves:
        try:
            periods = swings(quotient, waves, is_whole=is_whole)
        except Diverges:
            return False
        except NoValue:
            return None
        crests = [max(value.abs_lower() for value in period) for period in periods]
        grows = crests[2] > crests[1] * 50 > crests[0] * 2500 and not has_logarithm(quotient.term, DISTANCE)
        with suppress(NoValue):  # the growth may end beyond those periods
            near, far = (ball(enclosure.at(fmpq(2**exponent))).abs_upper() for exponent in _DEEP[1:])
            grows = grows and far > near * 50
        if may_grow and not grows and crests[2] > crests[1] * (1 + 1e-9) and crests[1] > crests[0]:
            # The enclosure grows without bound. So does the quotient, if its crests keep their share of it.
            bounds = (ball(enclosure.at(fmpq(2**exponent))).abs_upper() for exponent in PERIOD_RUNGS)
            shares = [crest / bound for crest, bound in zip(crests, bounds, strict=True)]
            grows = all(abs(later / earlier - 1) < 1e-7 for earlier, later in pairwise(shares))
            if not grows and not crests[2] - crests[1] < (crests[1] - crests[0]) / 2:
                raise Unsettled("cannot tell whether the remainder is bounded")
        return False if grows else None
    if not _keeps_rising(quotient, on_rungs):
        return None
    quotient.require_lasting_growth()
    # So near, only a rise as fast as a logarithm's shows growth: 2 - x^0.0001 is but a little slower.
    return _has_bound([abs(ball(quotient.at(fmpq(2**exponent)))) for exponent in _DEEPEST], pace=2 - arb(1e-25))


def _keeps_rising(quotient: Approach, on_rungs: list[arb]) -> bool:
    """The sizes are computed again, with all their digits, only while those at hand leave a doubt."""
    sizes = list(map(abs, on_rungs))
    for place, exponent in enumerate(_DEEP):
        first, second, third = sizes
        is_dying_away = third < second * 1.1 and third - second < (second - first) / 2
        if first > second or second > third or is_dying_away:
            return False
        if sizes[place].rel_accuracy_bits() < ctx.prec - 10:
            sizes[place] = abs(ball(quotient.at(fmpq(2**exponent))))
        if place and not sizes[place - 1] < sizes[place]:
            return False
    return not _levels_off(*sizes, may_swing=False)


def _has_bound(sizes: list[arb], *, pace: arb) -> bool | None:
    gaps = [b - a for a, b in pairwise(sizes)]
    if gaps[0] > 0 and gaps[1] > 0 and gaps[1] > gaps[0] * pace:
        return False
    return True if not gaps[1] > 0 or gaps[1] < gaps[0] * 0.7 else None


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
