"""Statements as written, and the single relations that they assert."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from derivations.notation.terms import Term

MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# The signs of left - right that each relation allows.
SIGNS = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


@dataclass(frozen=True)
class Formula:
    """A chain such as 0 < b < 1, with one op between each two sides.

    Two forms stand alone. `n in Z` has one side and the op "in". `E has maximum V at x = P` has the op "maximum"
    (or "minimum") and the sides (E, x, P) or (E, x, P, V).
    """

    sides: tuple[Term, ...]
    ops: tuple[str, ...]

    def map(self, change: Callable[[Term], Term]) -> Formula:
        return Formula(tuple(map(change, self.sides)), self.ops)

    def walk(self) -> Iterator[Term]:
        return (node for side in self.sides for node in side.walk())

    @property
    def is_extremum(self) -> bool:
        return self.ops in (("maximum",), ("minimum",))


@dataclass(frozen=True)
class Remainder:
    """O((variable - centre)^power), or O(1/variable^power) where the centre is oo."""

    variable: str
    centre: Term
    power: Fraction


@dataclass(frozen=True)
class Relation:
    """One link of a chain.

    Beside the six comparisons, `op` may be "in" (left is an integer), "~=" (left is less than `unit` from right)
    or "O" (left - right is within `remainder`).
    """

    op: str
    left: Term
    right: Term
    unit: Fraction = Fraction(0)
    remainder: Remainder | None = None

    def __hash__(self) -> int:
        return hash((self.op, self.left.digest, self.right.digest))  # a fraction is slow to hash

    def map(self, change: Callable[[Term], Term]) -> Relation:
        return Relation(self.op, change(self.left), change(self.right), self.unit, self.remainder)

    def walk(self) -> Iterator[Term]:
        yield from self.left.walk()
        yield from self.right.walk()

    def has(self, *ops: str) -> bool:
        return self.left.has(*ops) or self.right.has(*ops)

    def readings(self) -> Sequence[tuple[Term, str, Term]]:
        """A comparison, read from the left and from the right."""
        if self.op not in MIRRORED:
            return ()
        return (self.left, self.op, self.right), (self.right, MIRRORED[self.op], self.left)

    @cached_property
    def difference(self) -> Term:
        return self.left - self.right

    @property
    def symbols(self) -> frozenset[str]:
        return self.left.symbols | self.right.symbols

    @property
    def functions(self) -> frozenset[str]:
        return self.left.functions | self.right.functions


def comma_list(items: Sequence[Formula]) -> tuple[Formula, ...] | None:
    """Complete `a, b > 0`: a bare item shares the relation of the next. None if the list has no single reading."""
    completed: list[Formula] = []
    for item in reversed(items):
        if not item.ops:
            if not completed or len(completed[-1].ops) != 1 or completed[-1].is_extremum:
                return None
            item = replace(completed[-1], sides=(item.sides[0], *completed[-1].sides[1:]))
        elif (
            completed
            and len(item.ops) == 1
            and item.sides[0].op == "number"
            and item.sides[1].op == completed[-1].sides[0].op == "symbol"
        ):
            return None  # 0 < a, b < 1 may bound both symbols on both sides
        completed.append(item)
    return tuple(reversed(completed))
