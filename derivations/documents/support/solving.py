"""Solving the equations of a question, each for one symbol, so that points can be drawn on them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import arb, fmpq

from derivations.documents.support.expansion import SIGN, NotStatable
from derivations.documents.support.questions import Question
from derivations.evaluate.values.compiler import compiled, value_at
from derivations.evaluate.values.scope import Scope, Values
from derivations.notation.calculus import NoDerivative, elementary, isolate, solve_linear, without_diff
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import Formula
from derivations.notation.terms import ZERO, Term, symbol
from numeric.balls import Real, ball, exact, fraction, widen
from numeric.errors import NoValue, Unsettled

_GRID = [side * fmpq(149, 100) ** step for side in (-1, 1) for step in range(-6, 18)[::side]]
_TRIAL_DRAWS = 6


class Solved:
    """`formulas` give the symbols that could be solved for. At most one more is the root of a `residual`.

    `equations` are those that say anything. Raises `NotStatable` if they contradict each other.
    """

    def __init__(self, question: Question, whole: frozenset[str], drawn: Callable[[int], Values]) -> None:
        self.formulas: dict[str, Term] = {}
        self.equations: list[Formula] = []
        self._root: tuple[str, Term] | None = None
        self._orders, self._drawn, self._fixed = dict(question.orders), drawn, whole | {SIGN}
        self._in_goals = frozenset().union(*(side.symbols for goal in question.goals for side in goal.sides))
        for equation in question.equations:
            self._take(equation)

    @property
    def unknowns(self) -> frozenset[str]:
        return frozenset(self.formulas) | ({self._root[0]} if self._root else set())

    @property
    def has_root(self) -> bool:
        return self._root is not None

    def depends(self, goals: Sequence[Formula]) -> frozenset[str]:
        """The symbols that are drawn, and that the goals depend on."""
        symbols = frozenset().union(*(side.substitute(self.formulas).symbols for goal in goals for side in goal.sides))
        if self._root and self._root[0] in symbols:
            symbols |= self._root[1].symbols
        return symbols - self.unknowns

    def _take(self, equation: Formula) -> None:
        if any(side.functions or side.has(*LIMITING) for side in equation.sides):
            raise NotStatable("an equation that it rests on holds an integral, a sum or a limit")
        try:
            left, right = (without_diff(elementary(side)).substitute(self.formulas) for side in equation.sides)
        except NoDerivative:
            raise NotStatable("a derivative has no formula") from None
        residual = left - right
        if self._is_zero(residual):
            return
        self.equations.append(equation)
        candidates = sorted(residual.symbols - self._fixed - self.unknowns, key=self._preference)
        top = [name for name in candidates if self._orders.get(name, 0) == self._orders.get(candidates[0], 0)]
        for name, value in _solutions(left, right, top):
            is_sound = self._is_zero(residual.substitute({name: value}))
            # The zero of a factor that all terms share is not the solution that was meant.
            if is_sound and (len(candidates) == 1 or not self._is_zero(value)):
                self.formulas = {old: term.substitute({name: value}) for old, term in self.formulas.items()}
                self.formulas[name] = value
                self._root = self._root and (self._root[0], self._root[1].substitute({name: value}))
                return
        if self._root or not candidates:
            raise NotStatable("the equations that it rests on cannot be solved together")
        self._root = top[0], residual

    def _preference(self, name: str) -> tuple[int, bool, str]:
        return -self._orders.get(name, 0), name not in self._in_goals, name

    def _is_zero(self, term: Term) -> bool:
        zeros = 0
        for draw in range(_TRIAL_DRAWS):
            with suppress(NoValue):
                value = ball(value_at(term, self._drawn(draw)))
                if 0 in value and value.rad() < 1e-15:
                    zeros += 1
                elif draw == 0 or not zeros:
                    return False
                if zeros == 2:
                    break
        return zeros > 0

    def completed(self, drawn: Values, draw: int) -> Values:
        """The draws take the roots in turn. Raises `NoValue`."""
        values = dict(drawn)
        if self._root:
            name, residual = self._root
            roots = _roots_of(
                residual, name, tuple((other, fraction(drawn[other])) for other in sorted(residual.symbols - {name}))
            )
            if not roots:
                raise Unsettled("no root was found")
            values[name] = roots[-1 - draw % len(roots)]
        return values | {name: value_at(term, values) for name, term in self.formulas.items()}


def _solutions(left: Term, right: Term, names: list[str]) -> Iterator[tuple[str, Term]]:
    for name in names:
        if (value := solve_linear(left, right, symbol(name))) is not None:
            yield name, value
    # With one unknown every root matters. With more, one branch will do, and the engine will try the others.
    for name in names if len((left - right).symbols) > 1 else ():
        if (value := isolate(left, right, name)) is not None and value != ZERO:
            yield name, value


@lru_cache(maxsize=2_000)
def _roots_of(residual: Term, name: str, others: tuple[tuple[str, Fraction], ...]) -> list[Real]:
    return _roots(compiled(residual).of(name, Scope(25), {other: exact(value) for other, value in others}))


def _roots(function: Callable[[Real], Real]) -> list[Real]:
    signs: list[tuple[Real, bool]] = []
    for x in _GRID:
        with suppress(NoValue):
            signs.append((x, function(x) > 0))
    found: list[Real] = []
    for (low, is_positive), (high, other) in pairwise(signs):
        if is_positive != other and len(found) < 4:
            with suppress(NoValue):
                found.append(_refined(function, ball(low), ball(high), is_positive))
    return found


def _refined(function: Callable[[Real], Real], low: arb, high: arb, is_positive: bool) -> Real:
    for _ in range(12):
        middle = ((low + high) / 2).mid()
        low, high = (middle, high) if (function(middle) > 0) == is_positive else (low, middle)
    root = secant_root(function, low, high)
    if not abs(root - low) < 2 * abs(high - low):
        raise Unsettled("it is a pole")
    return widen(root, (abs(root) + 1) * arb(10) ** -20)


def secant_root(function: Callable[[Real], Real], a: arb, b: arb) -> arb:
    """Raises `NoValue` unless the steps settle."""
    at_a = ball(function(a))
    for _ in range(25):
        at_b = ball(function(b))
        if 0 in at_b or abs(b - a) < (abs(b) + 1e-10) * 1e-22:
            return b
        if 0 in at_b - at_a or not abs(b) < 1e15:
            break
        a, b, at_a = b, (b - at_b * (b - a) / (at_b - at_a)).mid(), at_b
    raise Unsettled("no root was found")
