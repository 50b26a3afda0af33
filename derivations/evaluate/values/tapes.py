"""The right sides of differential equations, from terms to the tape that the integrators run on."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from flint import arb

from derivations import work
from derivations.evaluate.values.compiler import value_at
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.entry_formulas import formula_at, general_call
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, apply, call, symbol
from numeric import validated
from numeric.balls import Real, ball
from numeric.errors import NoValue, Unsettled
from numeric.tape import BASIC_FUNCTIONS, Tape, Traced

# A function with the order of a derivative.
Component = tuple[str, int]
_LONGEST_CHAIN = 12
# The work of one operation of the tape in one attempt at a validated step.
_VALIDATED_WORK = 200


def slope_tape(
    slopes: Sequence[Term],
    components: Sequence[Component],
    variable: str,
    constant: Callable[[Term], Real],
    offsets: Mapping[Component, Real] | None = None,
) -> Tape:
    """The state has the `components` in their order. `constant` evaluates a part that is free of the variable.

    A component with an offset is that much larger than its state. `Unsettled` is raised for a part that no Taylor
    method can follow, such as a floor.
    """
    here = symbol(variable)

    def traced(time: Traced, state: Sequence[Traced]) -> list[Traced | Real]:
        known: dict[Term, Traced | Real] = {here: time}
        for (name, k), y in zip(components, state, strict=False):
            known[apply(name, here, k)] = y + offsets[name, k] if offsets and (name, k) in offsets else y
        return list(map(_Tracer(time.tape, known, variable, constant).of, slopes))

    return Tape(traced, max(len(components), len(slopes)))


def enclose(tape: Tape, start: Real, state: Sequence[Real], end: Real, *, digits: int) -> list[arb]:
    """`validated.enclose`, with each step charged as work."""
    cost = _VALIDATED_WORK * len(tape.operations)
    return validated.enclose(tape, start, state, end, digits=digits, on_step=lambda: work.spend(cost))


class _Tracer:
    def __init__(
        self, tape: Tape, known: dict[Term, Traced | Real], variable: str, constant: Callable[[Term], Real]
    ) -> None:
        self._tape, self._known, self._variable, self._constant = tape, known, variable, constant
        self._chain = 0

    def of(self, term: Term) -> Traced | Real:
        if term not in self._known:
            self._known[term] = self._operate(term) if self._variable in term.symbols else self._constant(term)
        return self._known[term]

    def _operate(self, term: Term) -> Traced | Real:
        if term.op == "call":
            return self._call(term)
        if term.op not in ("add", "neg", "mul", "div", "pow"):
            raise _refusal(term)
        args = list(map(self.of, term.args))
        x, y = self._tape.traced(args[0]), args[-1]
        match term.op:
            case "add":
                return sum(args[1:], x)
            case "neg":
                return -x
            case "mul":
                return x * y
        return x / y if term.op == "div" else x**y

    def _call(self, term: Term) -> Traced | Real:
        entry = FUNCTIONS[term.name]
        place, *others = (place for place, arg in enumerate(term.args) if self._variable in arg.symbols)
        x = self._tape.traced(self.of(term.args[place]))
        if term.name in BASIC_FUNCTIONS:
            return x.apply(term.name)
        if term.name == "sign":
            return self.of(term.args[0] / call("abs", term.args[0]))
        # A closed form is quicker, but one with a logarithm may lose its digits, as that of asinh does.
        if entry.closed_form and "log" not in entry.closed_form:
            return self.of(formula_at(entry.closed_form, term))
        if others or entry.continuous or not any(entry.derivatives[place : place + 1]) or self._chain > _LONGEST_CHAIN:
            raise _refusal(term)
        chain = [entry.derivatives[place]]
        self._known[term] = result = last = x.through(self._alone(general_call(term.name), term, place))
        if entry.second_derivative and place == len(term.args) - 1:
            slope = formula_at(chain.pop(), general_call(term.name))
            last = x.through(self._alone(slope, term, place))
            self._tape.set_slope(result, last)
            stand_in = apply("_slope", term)
            self._known[stand_in] = last
            rate = formula_at(entry.second_derivative, term).substitute({"_slope": stand_in})
        else:
            rate = formula_at(chain.pop(), term)
        self._chain += 1
        self._tape.set_slope(last, self.of(rate))
        self._chain -= 1
        return result

    def _alone(self, formula: Term, node: Term, place: int) -> Callable[[arb], arb]:
        """A formula in the parameters of a call, as a function of the one that varies."""
        names = FUNCTIONS[node.name].parameters
        fixed = {name: self._constant(arg) for name, arg in zip(names, node.args, strict=True) if name != names[place]}

        def function(x: arb) -> arb:
            with suppress(NoValue):
                return ball(value_at(formula, fixed | {names[place]: x}))
            return arb("nan")

        return function


def _refusal(term: Term) -> Unsettled:
    return Unsettled(f"{plain(term)} cannot be integrated inside a differential equation")
