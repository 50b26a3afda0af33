"""The differential equations of a plan at one point, integrated."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache, partial

from flint import arb, ctx, fmpq

from derivations import work
from derivations.evaluate.givens.kept_solutions import Kept, kept_solution, number_key
from derivations.evaluate.givens.plan import Plan
from derivations.evaluate.values.compiler import compiled, parts_without
from derivations.evaluate.values.scope import Care, Known, Scope, Values
from derivations.evaluate.values.tapes import Component, enclose, slope_tape
from derivations.notation.terms import Term
from numeric.antiderivatives import Antiderivative
from numeric.balls import Real
from numeric.errors import Unsettled
from numeric.tape import Tape
from numeric.taylor import Solution

# The value of the running variable, inside an integral whose own variable has taken its place.
_OUTER = "outer#"
_MOST_ENCLOSURES = 6
_STEP_WORK, _PRODUCT_WORK, _VALUE_WORK = 400, 0.06, 15


@lru_cache(maxsize=2_000)
def _parameters(terms: tuple[Term, ...], variable: str) -> tuple[Term, ...]:
    """The parts of the terms that stay constant along a solution, but differ from point to point."""
    parts = (part for term in terms for part in parts_without(term, variable))
    return tuple(dict.fromkeys(part for part in parts if part.rational is None))


class System:
    """`initial` has the state at `start`. `scope` evaluates the constants in the equations."""

    def __init__(self, plan: Plan, scope: Scope, values: Values, start: Real) -> None:
        self.plan, self.scope, self.values, self.start = plan, scope, values, start
        self.slopes = plan.functions.slopes
        # A function that no equation reads is integrated from 0, so that its initial value costs no new solution.
        self._passive = plan.functions.passive
        self._known: Known = {}
        self._last_ends: dict[object, list[tuple[Real, arb]]] = {}
        self._last_estimates: dict[Component, tuple[Real, int, arb]] = {}
        self._enclosures: dict[object, list[arb] | None] = {}
        self._antiderivatives: dict[tuple[Term, bool], Callable[[Real], arb]] = {}

    def initial(self, component: Component) -> Real:
        return self.values[self.plan.initial_names[component]]

    def _place(self, component: Component) -> int:
        return list(self.slopes).index(component)

    def estimate(self, component: Component, time: Real) -> arb:
        """The laws ask for each component several times at one place."""
        last_time, last_bits, value = self._last_estimates.get(component, (None, 0, None))
        if value is None or last_time is not time or last_bits != ctx.prec:
            value = self._component(self._kept, self._place(component), time)
            value = value + self.initial(component) if component in self._passive else value
            self._last_estimates[component] = time, ctx.prec, value
        return value

    def _component(self, kept: Kept, index: int, time: Real) -> arb:
        work.spend(_VALUE_WORK)
        return kept.solution.component(time, index, partial(self._charge, kept))

    def _charge(self, kept: Kept, direction: int, steps: int) -> None:
        """Charge the steps that lead to a time, once for this plan, whether or not another has left them there."""
        if unpaid := self._unpaid(kept.name, direction, steps):
            work.spend(unpaid * (_STEP_WORK + kept.solution.step_size * _PRODUCT_WORK))

    def _charge_antiderivative(self, name: int, direction: int, steps: int) -> None:
        """Its series are Arb's, and cost far less than the steps that they lie on."""
        self._charge(self._kept, direction, steps)
        work.spend(_VALUE_WORK + self._unpaid(name, direction, steps) * _STEP_WORK)

    def _unpaid(self, name: int, direction: int, steps: int) -> int:
        unpaid = max(0, steps - self.plan.paid_steps.get((name, direction), 0))
        if unpaid:
            self.plan.paid_steps[name, direction] = steps
        return unpaid

    def bound(self, component: Component, time: Real) -> arb | None:
        """A guaranteed enclosure, if one can be had."""
        key = number_key(time)
        if key not in self._enclosures and len(self._enclosures) < _MOST_ENCLOSURES:
            self._enclosures[key] = None
            with suppress(Unsettled):
                state = list(map(self.initial, self.slopes))
                self._enclosures[key] = list(
                    enclose(
                        self._tape(tuple(self.slopes.values())),
                        self.start,
                        state,
                        time,
                        digits=min(self.scope.digits, 30),
                    )
                )
        found = self._enclosures.get(key)
        return found[self._place(component)] if found else None

    def integral(self, node: Term, low: Real, high: Real) -> arb:
        """From antiderivatives, which serve for every limit. Constant factors come out, so that they can be shared."""
        total = arb(0)
        for factor, piece in self.plan.functions.integrand(node, _OUTER):
            try:
                value = self._between(self._antiderivative(piece, on_steps=True), low, high)
            except Unsettled:
                value = self._between(self._antiderivative(piece, on_steps=False, low=low), low, high)
            total += self._constant(factor) * value
        return total

    def _between(self, antiderivative: Callable[[Real], arb], low: Real, high: Real) -> arb:
        """Inside another integral, one limit mostly stays the same from call to call."""
        last = self._last_ends.get(antiderivative, ())
        ends = [
            next((pair for pair in last if pair[0] is end), None) or (end, antiderivative(end)) for end in (low, high)
        ]
        self._last_ends[antiderivative] = ends
        return ends[1][1] - ends[0][1]

    def _antiderivative(self, piece: Term, *, on_steps: bool, low: Real | None = None) -> Callable[[Real], arb]:
        if (piece, on_steps) in self._antiderivatives:
            return self._antiderivatives[piece, on_steps]
        found: Callable[[Real], arb]
        if on_steps:
            if not self.slopes:
                raise Unsettled("there is no solution whose steps could serve")
            offsets = [self.initial(item) for item in self._passive if item[0] in piece.functions]
            key, known = self._key((piece,), offsets), self._kept.antiderivatives
            if key not in known:
                tape = self._tape((piece,), offsets=True)
                if tape.functions:
                    raise Unsettled("Arb has no series for a function in the integrand")
                known[key] = Antiderivative(self._kept.solution, tape, digits=self.scope.digits)
            found = partial(known[key], charge=partial(self._charge_antiderivative, hash((self._kept.name, key))))
        elif low is None or any(
            part.op == "apply" and self.plan.functions.variable in part.symbols for part in piece.walk()
        ):
            state = [*map(self.initial, self.slopes), fmpq(0)]
            found = partial(self._component, self._solved((*self.slopes.values(), piece), self.start, state), -1)
        else:
            found = partial(self._component, self._solved((piece,), low, [fmpq(0)], components=()), -1)
        self._antiderivatives[piece, on_steps] = found
        return found

    @cached_property
    def _kept(self) -> Kept:
        state = [fmpq(0) if component in self._passive else self.initial(component) for component in self.slopes]
        return self._solved(tuple(self.slopes.values()), self.start, state)

    def _solved(
        self, slopes: tuple[Term, ...], start: Real, state: list[Real], components: Sequence[Component] | None = None
    ) -> Kept:
        digits, steps = self.scope.digits, 60 if self.scope.care is Care.QUICK and not self.plan.is_constant else 1000
        key = (
            self._key(slopes, [start, *state]),
            tuple(self.slopes if components is None else components),
            digits,
            steps,
        )
        return kept_solution(
            key,
            lambda: Solution(self._tape(slopes, components=components), start, state, digits=digits, max_steps=steps),
        )

    def _key(self, terms: tuple[Term, ...], numbers: list[Real]) -> object:
        variable = self.plan.functions.variable
        constants = map(self._constant, _parameters(terms, variable))
        return terms, variable, *map(number_key, (*constants, *numbers))

    def _tape(
        self, outputs: tuple[Term, ...], *, components: Sequence[Component] | None = None, offsets: bool = False
    ) -> Tape:
        """With `offsets`, the states are those of the shared solution, where a passive function starts from 0."""
        used = frozenset().union(*(output.functions for output in outputs))
        shifts = {item: self.initial(item) for item in self._passive if offsets and item[0] in used}
        own = list(self.slopes) if components is None else components
        return slope_tape(outputs, own, self.plan.functions.variable, self._constant, shifts)

    def _constant(self, term: Term) -> Real:
        if _OUTER in term.symbols:
            return compiled(term)(self.scope, self.values | {_OUTER: self.values[self.plan.functions.variable]})
        return compiled(term)(self.scope, self.values, self._known)
