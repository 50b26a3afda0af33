"""A closed form in one symbol as a bare list of Arb's operations, for the thousands of nodes of an integral.

Nothing is checked on the way. Outside its domain each of these operations gives NaN, and every later one keeps it.
So an accurate result is a right one, and anything else is left to the careful evaluation.
"""

import operator
from collections.abc import Callable
from typing import Any

from flint import arb

from derivations.functions.catalogue import FUNCTIONS
from derivations.functions.libraries import direct
from derivations.notation.terms import Term
from numeric.balls import Real, ball
from numeric.errors import NoValue

_OPERATORS = {"add": operator.add, "mul": operator.mul, "div": operator.truediv, "pow": operator.pow}


def unchecked(term: Term, name: str, constant: Callable[[Term], Real]) -> Callable[[arb], arb] | None:
    """None if the term has any other operation. `constant` gives the value of a part that is free of the symbol."""
    program = _Program(name, constant)
    try:
        result = program.place_of(term)
    except NoValue:
        return None
    start, steps = program.start, program.steps

    def function(x: arb) -> arb:
        values = start.copy()
        values[0] = x
        for place, operation, first, second in steps:
            values[place] = operation(values[first]) if second is None else operation(values[first], values[second])
        return values[result]  # type: ignore[no-any-return]

    return function


class _Program:
    """Place 0 holds the symbol. `start` has the constants in their places, and `steps` fill the others."""

    def __init__(self, name: str, constant: Callable[[Term], Real]) -> None:
        self._name, self._constant = name, constant
        self._places: dict[Term, int] = {}
        self.start: list[Any] = [None]
        self.steps: list[tuple[int, Callable[..., arb], int, int | None]] = []

    def place_of(self, term: Term) -> int:
        if term not in self._places:
            self._places[term] = self._added(term)
        return self._places[term]

    def _added(self, term: Term) -> int:
        if self._name not in term.symbols:
            self.start.append(ball(self._constant(term)))
            return len(self.start) - 1
        if term.op == "symbol":
            return 0
        if term.op == "neg":
            return self._step(operator.neg, self.place_of(term.args[0]))
        # A function with jumps may have a value even at NaN, as sign has.
        if term.op == "call" and (entry := FUNCTIONS[term.name]).arb and not entry.continuous and len(term.args) < 3:
            return self._step(direct(entry.arb), *map(self.place_of, term.args))
        if term.op not in _OPERATORS:
            raise NoValue("this operation needs care")
        place, *others = map(self.place_of, term.args)
        if term.op == "pow" and (self.start[others[0]] is None or self.start[others[0]] == 0):
            # NaN^0 is 1. The logarithm keeps a NaN.
            exponent = self._step(operator.mul, self._step(arb.log, place), others[0])
            return self._step(arb.exp, exponent)
        for other in others:
            place = self._step(_OPERATORS[term.op], place, other)
        return place

    def _step(self, operation: Callable[..., arb], first: int, second: int | None = None) -> int:
        self.start.append(None)
        self.steps.append((len(self.start) - 1, operation, first, second))
        return len(self.start) - 1
