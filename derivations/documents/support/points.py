"""Comparing the sides of a question at a few cheap points. That sorts the links, and gives no verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from random import Random

from flint import arb, fmpq

from derivations.claims.meaning.relations import relations_of
from derivations.documents.support.expansion import SIGN, NotStatable
from derivations.documents.support.figures import (
    agrees_when_rounded,
    as_printed_figure,
    figure_side,
    is_rounded_or_cut,
    may_be_rounded,
)
from derivations.documents.support.questions import Question
from derivations.documents.support.shapes import is_counter
from derivations.documents.support.solving import Solved
from derivations.errors import InputError
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.scope import Scope, Values
from derivations.notation.calculus import elementary
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import SIGNS, Formula, Relation
from derivations.notation.terms import Term, infinity_sign
from numeric.balls import Real, ball, exact, possible_signs, working_digits
from numeric.errors import Diverges, NoValue, Unsettled
from numeric.sequences import Unbounded

_DIGITS, _DIGITS_WITH_LIMITS = 25, 12
_MOST_DRAWS, _FIRST_WITH_SIGNS = 36, 18
# How near its centre the variable of a series is put.
_NEARNESS = fmpq(1, 10**12)


class Fit(IntEnum):
    """FIGURE holds to the last printed digit. ROUNDED agrees as far as the rounding of all its decimals allows."""

    FAILS = 0
    DIVERGES = 1
    ROUNDED = 2
    FIGURE = 3
    HOLDS = 4


@dataclass(frozen=True)
class Sample:
    values: Values
    fit: Fit
    has_whole_letters: bool = False

    @property
    def holds(self) -> bool:
        return self.fit >= Fit.FIGURE


@lru_cache(maxsize=20_000)
def _drawn(name: str, draw: int, is_whole: bool) -> fmpq:
    """In turn all below 1, all above 1, and mixed. The first draws are positive, as the letters of old books are."""
    chance = Random(f"{name} {draw}")
    sign = chance.choice((1, -1)) if draw >= _FIRST_WITH_SIGNS else 1
    if name == SIGN:
        return fmpq((-1) ** draw)
    if is_whole or (draw % 3 == 2 and is_counter(name)):
        return fmpq(sign * chance.randrange(2, 8))
    is_small = draw % 3 == 0 if draw % 6 < 2 else chance.random() < 0.5
    return fmpq(sign * (chance.randrange(150, 870) if is_small else chance.randrange(1150, 3000)), 1009)


class _AnyFunctions(Scope):
    """Each unknown function is a positive wave of its own."""

    def function(self, name: str, order: int, argument: Real) -> Real:
        height, rate, phase = (_drawn(f"{name} {part}", 0, False) for part in range(3))
        wave = height * (rate + 1) ** order * (ball((rate + 1) * argument + phase) + order * arb.pi() / 2).sin()
        return wave if order else wave + 2


class Probe:
    """Raises `NotStatable`. `free` are the symbols that are drawn, once the equations are solved for the others."""

    def __init__(self, question: Question, *, is_loose: bool = False) -> None:
        self.question, self._is_loose = question, is_loose
        try:
            self._goals = [(goal, relations_of(_exactly(goal), None)[0].map(elementary)) for goal in question.goals]
        except InputError as error:
            raise NotStatable(str(error)) from None
        nodes = [node for goal in question.goals for node in goal.walk()]
        self.is_costly = any(map(_is_costly, nodes))
        if any(_is_costly(node) and _is_out_of_reach(node) for node in nodes):
            raise NotStatable("an endless sum or integral holds unknown functions, or another such")
        self.whole = _whole_letters(nodes, question.bounds) & question.symbols
        self._digits = _DIGITS_WITH_LIMITS if self.is_costly else _DIGITS
        if remainder := next((relation.remainder for _, relation in self._goals if relation.remainder), None):
            self._digits = int(12 * remainder.power) + _DIGITS
        self._remainder = remainder
        with working_digits(self._digits + 20):
            self.solved = Solved(question, self.whole, lambda draw: self._free_values(question.symbols, draw))
        self.free = question.symbols - self.solved.unknowns
        self.has_functions = any(node.op == "apply" for node in nodes)
        self._samples: dict[int, Sample | None] = {}

    @property
    def is_constant(self) -> bool:
        """Whether the sides are numbers, or may be."""
        return not self.has_functions and not (self.solved.depends(self.question.goals) - {SIGN})

    def _free_values(self, names: frozenset[str], draw: int) -> Values:
        return {name: _drawn(name, draw, name in self.whole) for name in names}

    def samples(self) -> Iterator[Sample]:
        """At each point where the bounds hold and the sides are defined."""
        is_one_point = not self.question.symbols and not self._remainder
        for draw in range(1 if is_one_point else 2 if not self.free - {SIGN} else _MOST_DRAWS):
            if draw not in self._samples:
                self._samples[draw] = self.at(self._free_values(self.free, draw), draw)
            if sample := self._samples[draw]:
                yield sample
            elif (self.is_costly or self.solved.has_root) and draw >= 5 and not any(self._samples.values()):
                return

    def first(self, count: int) -> list[Sample]:
        """A point where an integral diverges tells little, so it does not count."""
        found: list[Sample] = []
        for sample in islice(self.samples(), count + 4):
            found.append(sample)
            if sum(item.fit is not Fit.DIVERGES for item in found) == count:
                break
        return found

    def at(self, drawn: Values, draw: int = 0) -> Sample | None:
        with working_digits(self._digits + 20), suppress(NoValue):
            values = self._completed(drawn, draw)
            if all(self.meets(bound, values) for bound in self.question.bounds):
                fit = min(self._fit(goal, relation, values) for goal, relation in self._goals)
                return Sample(values, fit, any(isinstance(x, fmpq) and x.q == 1 and abs(x) > 1 for x in drawn.values()))
        return None

    def _completed(self, drawn: Values, draw: int) -> Values:
        values = self.solved.completed(drawn, draw)
        if remainder := self._remainder:
            is_far = infinity_sign(remainder.centre)
            values[remainder.variable] = 1 / _NEARNESS if is_far else self.value(remainder.centre, values) + _NEARNESS
        return values

    def value(self, term: Term, values: Values) -> Real:
        with working_digits(self._digits + 20):
            if self.is_costly:  # the terms of a series would be fractions of ever more digits
                values = {name: x if isinstance(x, fmpq) and x.q == 1 else ball(x) for name, x in values.items()}
            return compiled(elementary(term))(_AnyFunctions(self._digits), values)

    def gap_in(self, name: str, drawn: Values) -> Callable[[Real], Real]:
        """The difference of the sides of the first goal, as a function of one symbol. Call it in `working_digits`."""
        relation = self._goals[0][1]
        return lambda x: self.value(relation.difference, self._completed(drawn | {name: x}, 0))

    def as_figure(self, goal: Formula, is_rounded: bool) -> Formula:
        """With ~= where a number is compared with a printed figure that may be rounded."""
        place = figure_side(goal) if is_rounded and self.is_constant and goal.ops == ("=",) else None
        if place is None or not may_be_rounded(goal, is_loose=self._is_loose):
            return goal
        return Formula((goal.sides[1 - place], goal.sides[place]), ("~=",))

    def meets(self, bound: Formula, values: Values) -> bool:
        with suppress(NoValue):
            if bound.ops == ("in",):
                return isinstance(value := self.value(bound.sides[0], values), fmpq) and value.q == 1
            return possible_signs(self.value(bound.sides[0] - bound.sides[1], values)) <= SIGNS[bound.ops[0]]
        return False

    def _fit(self, goal: Formula, relation: Relation, values: Values) -> Fit:
        infinite = infinity_sign(relation.left) or infinity_sign(relation.right)
        try:
            left, right = (
                fmpq(0) if infinity_sign(side) else self.value(side, values) for side in (relation.left, relation.right)
            )
        except Diverges as failure:
            is_so = isinstance(failure, Unbounded) and failure.sign == infinite and relation.op == "="
            return Fit.HOLDS if is_so else Fit.DIVERGES
        if infinite:
            return Fit.HOLDS if relation.op != "=" else Fit.FAILS
        gap, size = ball(left - right), abs(ball(left)) + abs(ball(right))
        if relation.remainder:
            is_small = abs(gap) < ball(_NEARNESS) ** ball(exact(relation.remainder.power - Fraction(1, 2)))
            return Fit.HOLDS if is_small else Fit.FAILS
        if 0 in gap and not gap.rad() < (size.upper() if size > 0 else arb(1)) * 1e-8:
            raise Unsettled("the sides cannot be told apart")
        if (0 if 0 in gap else 1 if gap > 0 else -1) in SIGNS[relation.op]:
            return Fit.HOLDS
        if relation.op == "=" and self.is_constant and as_printed_figure(goal, gap, is_loose=self._is_loose):
            return Fit.FIGURE if is_rounded_or_cut(goal, gap) else Fit.ROUNDED
        is_near = agrees_when_rounded(goal, self.question.figures, values, self.value, is_loose=self._is_loose)
        return Fit.ROUNDED if is_near else Fit.FAILS


def _is_costly(node: Term) -> bool:
    return node.op in LIMITING and (node.op in ("integral", "limit") or any(map(infinity_sign, node.args[1:])))


def _is_out_of_reach(node: Term) -> bool:
    is_endless = node.op != "limit" and any(map(infinity_sign, node.args[1:]))
    return is_endless and any(_is_costly(inner) or inner.op == "apply" for inner in node.args[0].walk())


def _exactly(goal: Formula) -> Formula:
    return Formula(goal.sides, ("=",)) if goal.ops == ("~=",) else goal


def _whole_letters(nodes: list[Term], bounds: tuple[Formula, ...]) -> frozenset[str]:
    parts = [bound.sides[0] for bound in bounds if bound.ops == ("in",) and bound.sides[0].op == "symbol"]
    parts += [limit for node in nodes if node.op in ("sum", "product") for limit in node.args[1:]]
    parts += [node.args[1] for node in nodes if node.op == "pow" and (node.args[0].rational or 0) < 0]
    return frozenset().union(*(part.symbols for part in parts))
