"""Points that satisfy the facts, in floating point.

Most questions of sign have the answer no, and one such point says so far sooner than Z3. A point is never part of a
proof: a wrong one could only lose a proof.
"""

import math
import random
from collections.abc import Callable, Sequence
from functools import cache, cached_property

from flint import arb

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import SIGNS
from derivations.prove.algebra.entry_facts import facts_of
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.polynomials import Polynomial, shape
from derivations.prove.algebra.ratios import Fact, Ratio

_ATTEMPTS = 6
_MARGIN = 1e-7
_FREE = ("symbol", "apply", "integral", "sum", "opaque")
_COMPUTED: dict[str, Callable[[float, float], float]] = {
    "exp": lambda x, unit: math.exp(x * unit),
    "cos": lambda x, unit: math.cos(x * unit),
    "sin": lambda x, unit: math.sin(x * unit),
    "root": math.pow,
    "log": lambda x, _: math.log(abs(x)),
    "abs": lambda x, _: abs(x),
    "atan": lambda x, _: math.atan(x),
}


class Witnesses:
    """Each point is drawn when the earlier ones have not served, and grows with the field."""

    def __init__(self, field: Field, facts: Sequence[Fact]) -> None:
        self.field, self.facts = field, facts
        self._points: list[_Point | None] = []
        self._is_hopeless = any(op == "=" and value for op, value in facts)

    def allow(self, relation: Fact | None) -> bool:
        """Whether the facts, and the relation if there is one, clearly hold together at some point."""
        for attempt in range(0 if self._is_hopeless else _ATTEMPTS):
            if attempt == len(self._points):
                point = _Point(self.field, attempt)
                self._points.append(point if point.fit(self._due) else None)
            if (found := self._points[attempt]) and (relation is None or found.satisfies(*relation)):
                return True
        return False

    @cached_property
    def _due(self) -> dict[int, list[Fact]]:
        """The facts, by the last free generator in each. Those without one are under -1."""
        generators = self.field.generators
        due: dict[int, list[Fact]] = {}
        for fact in (fact for fact in self.facts if fact[1]):
            free = [index for index in self.field.needs(fact[1].generators) if generators[index].kind in _FREE]
            due.setdefault(max(free, default=-1), []).append(fact)
        return due


class _Point:
    def __init__(self, field: Field, seed: int) -> None:
        self.field, self.seed = field, seed
        self.values: dict[int, float] = {}

    def fit(self, due: dict[int, list[Fact]]) -> bool:
        """Choose the free generators in turn, each to satisfy the facts in which it comes last."""
        generators = self.field.generators
        for index in sorted(due):
            earlier = {other: value for other, value in self.values.items() if other < index}
            for choice in self._choices(generators[index]) if index >= 0 else (math.nan,):
                self.values = {**earlier, index: choice}
                if all(self.satisfies(*fact) for fact in due[index]):
                    break
            else:
                return False
        return True

    def satisfies(self, op: str, value: Ratio) -> bool:
        try:
            above, size = self._sum(value.above)
            below, scale = (1.0, 1.0) if value.below.is_one() else self._sum(value.below)
        except (ArithmeticError, ValueError):
            return False
        is_clear = abs(above) > _MARGIN * size and abs(below) > _MARGIN * scale
        return is_clear and (1 if (above > 0) == (below > 0) else -1) in SIGNS[op]

    def _choices(self, item: Generator) -> Sequence[float]:
        return _drawn(self.seed, item.index, item.is_integer)

    def _sum(self, polynomial: Polynomial) -> tuple[float, float]:
        """Its value, and the sum of the sizes of its terms."""
        values, total, size = self.values, 0.0, 0.0
        for term, powers in shape(polynomial).rounded:
            for index, power in powers:
                if index not in values:
                    values[index] = self._value(self.field.generators[index])
                term *= values[index] ** power
            total, size = total + term, size + abs(term)
        return total, size

    def _value(self, item: Generator) -> float:
        if item.kind in _FREE:
            return self._choices(item)[0]
        form = FUNCTIONS[item.kind].arb if facts_of(item) else None
        if item.kind not in _COMPUTED and not form:
            return math.pi if item.kind == "pi" else math.nan
        args = [self._sum(arg.above)[0] / self._sum(arg.below)[0] for arg in item.args]
        return float(form(*map(arb, args))) if form else _COMPUTED[item.kind](args[0], float(item.unit))


@cache
def _drawn(seed: int, index: int, is_integer: bool) -> list[float]:
    """Values to try for one generator. Two points in a row start with opposite signs."""
    generator = random.Random(seed // 2 * 1000 + index)
    sizes = [generator.uniform(1, 2) * 2.0**power for power in (-7, -4, -2, -1, 0, 1, 2, 5)]
    middle = sizes[2:7]
    generator.shuffle(middle)
    sign = generator.choice((-1, 1)) * (-1) ** seed
    values = [size * side for size in (*middle, sizes[1], sizes[7], sizes[0]) for side in (sign, -sign)]
    return [float(round(value * 3)) for value in values] if is_integer else values
