"""Testing the laws that a point does not satisfy by construction, such as an inequality on an unknown function."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from derivations.claims.running_variable import applications
from derivations.evaluate.givens.instances import Excluded, require
from derivations.evaluate.givens.range_places import Place
from derivations.evaluate.givens.solutions import Solutions
from derivations.evaluate.values.compiler import compiled
from derivations.notation.domains import LIMITING, relation_domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import infinity_sign, symbol
from numeric import balls
from numeric.balls import Real, ball
from numeric.errors import NoValue, Undefined, Unsettled

_FAR_OUT = fmpq(10) ** 300
# A multiple of every short period, so that a cycle is met in the same phase.
_STRIDE = 60


def check_laws(scope: Solutions, *, far: bool) -> None:
    """Test them between the arguments that were used and, if `far`, well beyond.

    A law about an unknown function must hold throughout, and sampling cannot show that, so it costs the rigour.
    """
    plan = scope.plan
    for law in plan.problem.laws:
        if not plan.functions.recurrences:
            scope.at(law.difference, scope.values[scope.variable])
        elif law.op == "=":
            with suppress(Unsettled):
                require(scope, law)
    unsolved = [law for law in plan.problem.laws if law.op != "=" and law not in plan.families.built_in]
    unsolved += plan.functions.constraints
    if not unsolved:
        return
    scope.rigorous = False
    used, parts = _arguments_used(scope), 96 if far else 8
    for k in range(parts + 1):
        _require_at(scope, unsolved, used[0] + (used[-1] - used[0]) * fmpq(k, parts), may_be_missing=False)
    if far or not plan.initial:
        for time in _beyond(used) + (_beside(used) if far else []):
            _require_at(scope, unsolved, time, may_be_missing=True)
    for end in _open_ends(scope):
        if not plan.initial or not (end < used[0] or end > used[-1]):
            for step in (side * fmpq(2) ** -bits for bits in (20, 300) for side in (1, -1)):
                _require_at(scope, unsolved, end + step, may_be_missing=True)


def note_far_ends(scope: Solutions) -> None:
    """An infinite sum, integral or limit needs its functions beyond every sample, where their range may have ended."""
    problem = scope.plan.problem
    if not problem.ranges and not problem.range.is_whole:
        return
    governed = frozenset().union(*(law.functions for law in problem.laws))
    for node in (node for goal in problem.goals for node in goal.walk() if node.op in LIMITING):
        is_whole = node.op in ("sum", "product") or (node.op == "limit" and node.name in scope.integers)
        for sign in filter(None, map(infinity_sign, node.args[1:])):
            values = scope.values | {node.name: sign * _FAR_OUT + (0 if is_whole else fmpq(1, 7))}
            for use in applications(node.args[0]):
                argument = use.args[0]
                if use.name in governed and not argument.functions and argument.symbols <= values.keys():
                    with suppress(NoValue):
                        if scope.place(compiled(argument)(scope, values)) is Place.OUTSIDE:
                            scope.doubt = scope.doubt or scope.beyond(use.name)


def heads_for_a_bound(law: Relation, scope: Solutions, start: Real) -> bool:
    """Whether a recurrence is on its way to breaking a law, or to leaving the law's domain, however late.

    A margin that falls quickly is followed. One that falls slowly is extrapolated as a geometric series (Aitken).
    """
    if scope.place(start + _FAR_OUT) is Place.OUTSIDE:
        return False
    for bound in (item for item in (law, *relation_domain(law)) if item.op[0] in "<>" and item.functions):
        margin = bound.difference if bound.op[0] == ">" else -bound.difference
        try:
            first, second, third, last = (ball(scope.at(margin, start + k * _STRIDE)) for k in (1, 2, 3, 6))
        except Undefined:
            return True
        except NoValue:
            continue
        fall, next_fall = first - second, second - third
        is_slow = fall > 0 and next_fall > 0 and third > 3 * next_fall and third > last
        if third < 0 or last < 0 or (is_slow and third * (fall - next_fall) < next_fall**2 * 0.999):
            return True
    return False


def _open_ends(scope: Solutions) -> Iterator[Real]:
    """A bound such as 1/t or log(t) is hardest to keep there."""
    for left, op, right in (reading for bound in scope.plan.problem.ranges for reading in bound.readings()):
        if left == symbol(scope.variable) and op in ("<", ">", "!=") and scope.variable not in right.symbols:
            yield scope.value(right)


def _arguments_used(scope: Solutions) -> list[Real]:
    """In ascending order. A given such as y(0) = 1 counts too, though it may have been solved for a coefficient."""
    plan, here = scope.plan, scope.values[scope.variable]
    given = (node.args[0] for fact in plan.problem.facts for node in applications(fact.difference))
    used = [here, *scope.reached, *map(scope.value, given), scope.start if plan.initial else here]
    return sorted(used, key=lambda x: ball(x).mid())


def _beyond(used: list[Real]) -> list[Real]:
    low, high = used[0], used[-1]
    steps = ((high - low + 1) * fmpq(4) ** k for k in range(-1, 3))
    return [time for step in steps for time in (low - step, high + step)]


def _beside(used: list[Real]) -> list[Real]:
    """A derivative at a point feels the law just beside it."""
    places = {str(point): point for point in used}.values() if len(used) < 40 else (used[0], used[-1])
    return [point + side * fmpq(4) ** k for point in places for k in range(-12, 3) for side in (1, -1)]


def _require_at(scope: Solutions, laws: list[Relation], time: Real, *, may_be_missing: bool) -> None:
    """Beyond the stretch in use, the solution may simply have ended."""
    if scope.variable in scope.integers:
        time = balls.function("floor")(time)
    if scope.place(time) is not Place.INSIDE:
        return
    for law in laws:
        try:
            require(scope, law, time)
        except NoValue as failure:
            if not may_be_missing or isinstance(failure, Excluded):
                raise
