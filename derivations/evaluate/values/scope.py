"""What a term is evaluated in."""

import math
from collections.abc import Callable
from enum import IntEnum
from typing import Protocol

from derivations import work
from derivations.notation.terms import Term
from numeric.balls import Real
from numeric.errors import Unsettled

_NODE_WORK = 5

Values = dict[str, Real]
# The parts of terms already computed, by their serials, for one set of values at one precision.
Known = dict[int, Real]


class Care(IntEnum):
    """QUICK is for the many examples. THOROUGH tries for a guaranteed bound first, and looks further out."""

    QUICK = 0
    THOROUGH = 1


class Scope:
    """The precision asked for, and a record of what the results so far rest on."""

    def __init__(self, digits: int, care: Care = Care.QUICK, integers: frozenset[str] = frozenset()) -> None:
        self.digits = digits
        self.care = care
        self.integers = integers
        self.rigorous = True
        self.integrated = self.has_recurrences = False
        self.nodes_used, self.nodes_allowed = 0, math.inf

    def spend_node(self) -> None:
        """Count one value of an integrand."""
        work.spend(_NODE_WORK)
        self.nodes_used += 1
        if self.nodes_used > self.nodes_allowed:
            raise Unsettled("an integral needs too many nodes")

    def function(self, name: str, order: int, argument: Real) -> Real:
        """The value of an unknown function, or of one of its derivatives."""
        raise Unsettled(f"nothing determines {name}")

    def running_integral(self, term: Term, low: Real, high: Real, values: Values) -> Real:
        """An integral of unknown functions, from an antiderivative that serves for all limits."""
        raise Unsettled("there is no equation to extend")


class Compiled(Protocol):
    """A term, ready to be evaluated."""

    def __call__(self, scope: Scope, values: Values, known: Known | None = None) -> Real: ...

    def of(self, name: str, scope: Scope, values: Values, known: Known | None = None) -> Callable[[Real], Real]:
        """As a function of one symbol. The other parts are computed once for each precision, unless they are known."""
        ...


Compiler = Callable[[Term], Compiled]
