"""A quick numeric test of edited statements, at the witness and a few other points whose equations are solved once."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from random import Random

from flint import arb

from derivations.claims.meaning.problem import pose
from derivations.claims.meaning.relations import relations_of
from derivations.claims.reading.written import Written
from derivations.crosscheck.comparing.compare import compare_goal
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.crosscheck.drawing.point_strategies import draw_point
from derivations.crosscheck.drawing.region import Region
from derivations.errors import InputError
from derivations.evaluate.givens.instances import instantiate
from derivations.evaluate.givens.plan import Point
from derivations.evaluate.givens.solutions import Solutions
from derivations.evaluate.values.scope import Care
from derivations.notation.calculus import elementary
from derivations.notation.formulas import Formula, Relation
from derivations.notation.terms import infinity_sign, number
from numeric.balls import ball, exact, working_digits
from numeric.errors import NoValue, Undefined, Unsettled

# Values of integrands, over all the edits of one statement.
_MOST_NODES = 30_000
# How near its limit the variable of a series is put.
_NEARNESS = Fraction(1, 10**12)


class Screen:
    def __init__(self, written: Written, evidence: Evidence) -> None:
        assert evidence.failure
        self.written, self.plan = written, evidence.plan
        goals = self.plan.problem.goals
        self.remainder = next((goal.remainder for goal in goals if goal.remainder), None)
        self.digits = 15 if self.plan.is_costly and goals[0].op != "~=" else evidence.digits
        if self.remainder:
            self.digits = int(12 * self.remainder.power) + 30
        self._is_direct = not any("stands for" in note for note in self.plan.problem.reading)
        self._seen: set[object] = set()
        generator, region = Random(0), Region(self.plan)
        # The witness is as simple as can be, which hides many slips. So an ordinary point comes first.
        count = 0 if self.plan.is_constant else 3 if all(goal.op in ("=", "O") for goal in goals) else 12
        others = (draw_point(region, lambda n: generator.randrange(n) or n // 3, wild=False) for _ in range(4 * count))
        self.scopes = [*islice(self._usable(others), count), *self._usable(iter([evidence.failure[0]]))]
        if not self.scopes:
            raise Unsettled("no point to screen at")
        # A sound edit is hardly harder to integrate than the statement, and an unsound one may never settle.
        self._nodes_per_edit = 3 * max(scope.nodes_used for scope in self.scopes) + 1000

    def _usable(self, points: Iterator[Point]) -> Iterator[Solutions]:
        for point in points:
            if self.remainder:
                centre = self.remainder.centre
                place = number(1 / _NEARNESS) if infinity_sign(centre) else centre.substitute(point) + number(_NEARNESS)
                point = point | {self.remainder.variable: place}
            with working_digits(self.digits + 35), suppress(NoValue):
                scope = instantiate(self.plan, point, self.digits, Care.QUICK)
                if all(self._is_settled(goal, scope) for goal in self.plan.problem.goals):
                    yield scope

    def _is_settled(self, goal: Relation, scope: Solutions) -> bool:
        if self.remainder:
            return ball(scope.value(goal.difference)).is_finite()
        return compare_goal(goal, scope).status is not Status.UNSETTLED

    @property
    def is_spent(self) -> bool:
        return sum(scope.nodes_used for scope in self.scopes) > _MOST_NODES

    def goals(self, statement: Formula) -> list[Relation]:
        if self._is_direct and not statement.is_extremum and not any(side.has("limit") for side in statement.sides):
            return [
                goal.map(elementary) for goal in relations_of(statement.map(self.written.expand), self.written.unit)
            ]
        return list(pose(replace(self.written, statement=statement)).goals)

    def passes(self, statement: Formula) -> bool:
        """Whether an edited statement holds at every point, and says something that no earlier one did."""
        fingerprint, scope = [], self.scopes[0]
        with working_digits(self.digits + 35):
            try:
                goals = self.goals(statement)
                for scope in self.scopes:
                    for goal in goals:
                        if not self._holds(goal, scope):
                            return False
                        if not infinity_sign(goal.right):
                            fingerprint.append(
                                (
                                    goal.op,
                                    goal.remainder,
                                    ball(scope.value(goal.right)).str(self.digits - 5, radius=False),
                                )
                            )
            except Undefined:
                if scope is not self.scopes[-1] or len(self.scopes) == 1:
                    return False  # the witness is so simple that a sound repair may be undefined there
            except (NoValue, InputError, KeyError):
                return False
        is_new = tuple(fingerprint) not in self._seen
        self._seen.add(tuple(fingerprint))
        return is_new

    def allow_an_edit(self, scope: Solutions) -> None:
        scope.nodes_allowed = scope.nodes_used + self._nodes_per_edit

    def _holds(self, goal: Relation, scope: Solutions) -> bool:
        self.allow_an_edit(scope)
        if not goal.remainder:
            return compare_goal(goal, scope).status is Status.HOLDS
        bound = arb(exact(_NEARNESS)) ** arb(exact(goal.remainder.power - Fraction(1, 2)))
        return abs(ball(scope.value(goal.difference))) < bound
