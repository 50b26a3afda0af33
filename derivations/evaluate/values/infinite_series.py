"""An infinite sum, judged by all that its formula shows and not by its first terms alone.

A *landmark* is a place where a part of the term vanishes or turns, so that large terms may lie around it. The terms
near each landmark are added one by one. Between and beyond them the terms are smooth, or else the sum is `Unsettled`.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from flint import arb, fmpq

from derivations import work
from derivations.evaluate.values.approaches import DISTANCE, Approach, is_alternation, is_quick_anywhere, may_turn_late
from derivations.evaluate.values.numeric_integrals import integral
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Compiler, Scope, Values
from derivations.evaluate.values.slow_ends import tail_sign
from derivations.evaluate.values.telling_parts import telling_parts
from derivations.evaluate.values.waves import at_any_phase, endless_waves, is_wave
from derivations.notation.terms import INFINITY, Term, number, symbol
from numeric.balls import Real, ball, working_digits
from numeric.errors import Diverges, NoValue, Undefined, Unsettled
from numeric.landmarks import landmarks
from numeric.sequences import Unbounded, infinite_sum
from numeric.smooth_sums import alternating_tail, excess_over_integral

_EARLY = 12  # so many terms are added in any case
_WINDOW = 250
_SHORT_GAP, _LONGEST_GAP = 1_000, 30_000


@dataclass(frozen=True)
class Series:
    """`body` is the term, with `name` for its index."""

    body: Term
    name: str
    compiled: Compiler
    scope: Scope
    values: Values

    @cached_property
    def _function(self) -> Callable[[Real], Real]:
        return self.compiled(self.body).of(self.name, self.scope, self.values)

    def at(self, index: int) -> Real:
        return self._function(fmpq(index))

    def landmarks(self, first: int) -> list[int]:
        """Only every other term is looked at, so that a power of a negative number keeps one sign."""
        grid = [0, *(4**power for power in range(1, 8)), *(16**power for power in range(4, 26))]
        found: set[int] = set()
        for part in telling_parts(self.body, self.name, with_single_uses=True):
            function = self.compiled(part).of(self.name, self.scope, self.values)

            def at(count: int, function: Callable[[Real], Real] = function) -> Real:
                return function(fmpq(first + 2 * count))

            found.update(first + 2 * count for count in landmarks(at, grid))
        return sorted(found)

    def total(self, first: int) -> arb:
        """The sum from an index on."""
        places = [place for place in self.landmarks(first) if place > first + _EARLY]
        sign = tail_sign(self._approach)
        if sign:
            self._added(first, first + _EARLY)  # a term without a value comes before divergence
            raise Unbounded(sign)
        total, done = arb(0), first
        for place in (first, *places) if places else ():
            if place - _WINDOW > done:
                total += self._between(done, place - _WINDOW)
                done = place - _WINDOW
            total += self._added(done, place + _WINDOW)
            done = max(done, place + _WINDOW)
        return total + self._tail(done, converges=sign == 0, is_late=bool(places))

    @cached_property
    def _approach(self) -> Approach:
        return Approach(self.body.substitute({self.name: symbol(DISTANCE)}), self.compiled, self.scope, self.values)

    def _added(self, start: int, end: int) -> arb:
        return ball(sum(map(self.at, range(start, end)), arb(0)))

    def _pattern(self, start: int) -> int:
        """1 where smooth terms keep their sign, -1 where they alternate, and 0 if they may not be smooth."""
        waves = [node for node in self.body.walk() if is_wave(node) and self.name in node.symbols]
        if not is_quick_anywhere(self.body, self.name):
            return 0
        if any(not is_alternation(wave) for wave in (endless_waves(self._approach) if waves else ())):
            return 0
        if all(self.at(k) * self.at(k + 1) < 0 for k in range(start, start + 4)):
            return -1
        return int(not any(map(is_alternation, waves)))

    def _between(self, start: int, end: int) -> arb:
        """The terms from `start` up to `end`, which is left out."""
        if end - start > _SHORT_GAP:
            with suppress(Undefined, Unsettled):
                pattern = self._pattern(start)
                if pattern < 0 and self._pattern(end - 5) < 0:
                    ends = (lambda k: self.at(start + k), lambda k: self.at(end - 1 - k))
                    return sum(map(alternating_tail, ends), arb(0))
                if pattern > 0:
                    ends = (lambda k: self.at(start + k), lambda k: self.at(end - 1 - k))
                    return sum(map(excess_over_integral, ends), self._integral(start, number(end - 1)))
        if end - start > _LONGEST_GAP:
            raise Unsettled("the large terms of a sum come too late")
        return self._added(start, end)

    def _integral(self, start: int, end: Term) -> arb:
        whole = Term("integral", (self.body, number(start), end), self.name)
        with working_digits(self.scope.digits + 35):
            try:
                return ball(integral(whole, self.compiled, self.scope, self.values))
            except NoValue:
                raise Unsettled("a sum converges too slowly to extrapolate") from None

    def _tail(self, start: int, *, converges: bool, is_late: bool) -> arb:
        """Extrapolation counts from its own first term, so it is poor after a late landmark or a slow start."""
        if converges and self._is_slow(start, is_late=is_late):
            with suppress(Unsettled):
                return self._smooth_tail(start, converges=True)
        try:
            return infinite_sum(
                self.at, start, digits=self.scope.digits, look_far=is_closed_form(self.body), charge=work.spend
            )
        except (Diverges, Unsettled):
            if not converges and not self._terms_vanish() and not may_turn_late(self.body, self.name):
                raise
            with suppress(Unsettled):
                return self._smooth_tail(start, converges=converges)
            if converges or may_turn_late(self.body, self.name) or self._pattern(start) <= 0:
                raise Unsettled("a sum converges too slowly to extrapolate") from None
            raise

    def _is_slow(self, start: int, *, is_late: bool) -> bool:
        near, far = (abs(ball(self.at(start + 2 * steps))) for steps in (_WINDOW, 2 * _WINDOW))
        return bool(far > near / (1000 if is_late else 2.1))

    def _terms_vanish(self) -> bool:
        with suppress(NoValue):
            sizes = at_any_phase(self._approach, endless_waves(self._approach)).tower()
            return all(b.abs_upper() < a.abs_upper() * 0.75 for a, b in pairwise(sizes[-3:]))
        return False

    def _smooth_tail(self, start: int, *, converges: bool) -> arb:
        edge = start + _WINDOW
        pattern = self._pattern(edge)
        if pattern < 0 and (converges or (self._terms_vanish() and self._alternates_far_out())):
            return self._added(start, edge) + alternating_tail(lambda k: self.at(edge + k))
        if pattern > 0 and converges:
            rest = excess_over_integral(lambda k: self.at(edge + k)) + self._integral(edge, INFINITY)
            return self._added(start, edge) + rest
        raise Unsettled("the terms of a sum are not smooth")

    def _alternates_far_out(self) -> bool:
        """A faint part of one sign, as in (-1)^k/sqrt(k) + 1/k, shows in the second differences of the sizes."""
        a, b, c = (ball(self.at(10**20 + k)) * (-1) ** k for k in range(3))
        return bool(abs(a - 2 * b + c) < abs(a) * 1e-35)
