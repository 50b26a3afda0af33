"""A quick numeric test of edited statements, at the witness and a few other points whose equations are solved once."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from fractions import Fraction
from itertools import islice
from random import Random

from flint import arb

from derivations.claims.problem import pose
from derivations.claims.relations import last_digit, relations_of
from derivations.claims.written import Written
from derivations.crosscheck.compare import compare_goal
from derivations.crosscheck.edits import Edit, Place, nodes, replaced
from derivations.crosscheck.evidence import Evidence
from derivations.crosscheck.outcomes import Status
from derivations.crosscheck.region import Region
from derivations.crosscheck.strategies import draw_point
from derivations.errors import InputError
from derivations.evaluate.compiler import compiled, exact
from derivations.evaluate.instances import instantiate
from derivations.evaluate.plan import Point
from derivations.evaluate.scope import Care
from derivations.evaluate.solutions import Solutions
from derivations.notation.calculus import elementary
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain_writer import plain
from derivations.notation.terms import ONE, Term, infinity_sign, number, symbol
from numeric.balls import ball, fraction, working_digits
from numeric.errors import NoValue, Undefined, Unsettled

_UNKNOWN = "unknown#"
_COSTLY = ("integral", "sum", "limit", "product")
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

    def _goals(self, statement: Formula) -> list[Relation]:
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
                goals = self._goals(statement)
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

    def _holds(self, goal: Relation, scope: Solutions) -> bool:
        scope.nodes_allowed = scope.nodes_used + self._nodes_per_edit
        if not goal.remainder:
            return compare_goal(goal, scope).status is Status.HOLDS
        bound = arb(exact(_NEARNESS)) ** arb(exact(goal.remainder.power - Fraction(1, 2)))
        return abs(ball(scope.value(goal.difference))) < bound

    def solved_numbers(self) -> Iterator[Edit]:
        """Each number in turn, replaced by the one that makes the statement hold at a point."""
        statement = self.written.statement
        places = [
            (place, node)
            for place, node in nodes(statement)
            if node.op == "number" or (node.op == "div" and node.rational)
        ]
        for place, node in sorted(places, key=lambda item: item[1].op != "number"):
            assert node.rational is not None
            values = [node.rational + step for step in (1, -1)] if node.rational.denominator == 1 else []
            solved = (
                self._solved(place, symbol(_UNKNOWN), node.rational) if place[1:] or not self.plan.is_constant else None
            )
            # A whole number stays whole here. A new fraction is a larger edit.
            values += [solved] if solved and (solved.denominator == 1 or node.rational.denominator > 1) else []
            for value in (value for value in values[::-1] if value > 0):
                new = number(value) if node.op == "number" else number(value.numerator) / number(value.denominator)
                yield f"{plain(new)} for {plain(node)}", replaced(statement, place, new)

    def solved_factors(self) -> Iterator[Edit]:
        """Each term in turn, times the number that makes the statement hold at a point."""
        statement = self.written.statement
        for place, node in nodes(statement) if statement.ops == ("=",) else ():
            if (
                (node.op in ("add", "neg", "constant") and place[1:])
                or node.has("order")
                or (node.rational is not None and not place[1:])
            ):
                continue
            if (factor := self._solved(place, symbol(_UNKNOWN) * node, Fraction(1))) and factor > 0 and factor != 1:
                new = (
                    number(factor * node.rational)
                    if node.rational
                    else number(factor.numerator) * node / number(factor.denominator)
                )
                yield (
                    f"{plain(new)} for {plain(node)}" if new.size < 12 else f"a factor {factor} added",
                    replaced(statement, place, new),
                )

    def _solved(self, place: Place, pattern: Term, start: Fraction) -> Fraction | None:
        scope = self.scopes[0]
        with working_digits(self.digits + 35), suppress(NoValue, InputError, KeyError):
            goals = [
                goal
                for goal in self._goals(replaced(self.written.statement, place, pattern))
                if _UNKNOWN in goal.symbols
            ]
            if not goals or goals[0].op not in ("=", "O") or (goals[0].op == "=" and infinity_sign(goals[0].right)):
                return None
            difference = goals[0].difference
            if any(node.op in _COSTLY and _UNKNOWN in node.symbols for node in difference.walk()):
                return None
            scope.nodes_allowed = scope.nodes_used + self._nodes_per_edit
            residual = compiled(difference).of(_UNKNOWN, scope, scope.values, scope.known)
            a, b = arb(exact(start)), arb(exact(start * Fraction(17, 16) + Fraction(1, 64)))
            fa = ball(residual(a))
            for _ in range(30):
                fb = ball(residual(b))
                if abs(b - a) < abs(b) * 1e-13 or 0 in fb - fa or not abs(b) < 1e30:
                    break
                a, b, fa = b, (b - fb * (b - a) / (fb - fa)).mid(), fb
            value = fraction(b)
            simple = value.limit_denominator(max(1, int(10**4.5 / max(1.0, float(abs(value))) ** 0.5)))
            return simple if abs(simple - value) < abs(value) / 10**10 else None
        return None

    def corrected_figure(self) -> tuple[Edit, bool]:
        """The right figure with the same digits, and whether the printed one is near it in value or in spelling."""
        statement, scope = self.written.statement, self.scopes[0]
        side = 1 if last_digit(statement.sides[1]) is not None else 0
        place, digits = next(
            (place, node) for place, node in nodes(statement) if place[0] == side and node.op == "number"
        )
        with working_digits(self.digits + 35):
            (goal,) = self._goals(statement)
            scale = self._goals(replaced(statement, place, ONE))[0].right.rational or Fraction(1)
            value = fraction(scope.value(goal.left)) / scale
        mantissa, mark, exponent = digits.name.partition("e")
        places = len(mantissa.partition(".")[2])
        step = max(Fraction(1), goal.unit / abs(scale) * Fraction(10) ** (places - int(exponent or 0)))
        count = int(round(abs(value) * Fraction(10) ** (places - int(exponent or 0)) / step) * step)
        text = str(count).rjust(places + 1, "0")
        figure = Term("number", name=(f"{text[:-places]}.{text[-places:]}" if places else text) + mark + exponent)
        signed = figure if value >= 0 else -figure
        is_near = (
            abs(value - (digits.rational or 0)) < abs(value) / 20
            or SequenceMatcher(None, figure.name, digits.name).ratio() > 0.74
        )
        return (f"{plain(signed)} for {digits.name}", replaced(statement, place, signed)), is_near
