"""What a comparison at one point shows."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

from flint import arb

from derivations.evaluate.values.scope import Values
from derivations.notation.formulas import Relation
from numeric.balls import Real, ball, working_digits


class Status(Enum):
    """From worst to best. TIED is a strict relation between sides that no precision tells apart."""

    FAILS = 0
    UNDEFINED = 1
    UNSETTLED = 2
    TIED = 3
    HOLDS = 4


@dataclass(frozen=True)
class Outcome:
    """`margin` is how far an inequality is from failing, relative to the size of its sides.

    A `doubt` says why this point keeps the others from supporting the claim. `precision` is the digits worked with.
    """

    status: Status
    goal: Relation | None = None
    left: Real | None = None
    right: Real | None = None
    digits: int = 0
    rigorous: bool = False
    integrated: bool = False
    doubt: str = ""
    precision: int = 0
    is_tie: bool = False
    margin: arb = field(default_factory=lambda: arb(1))
    reason: str = ""
    values: Values = field(default_factory=dict)

    def agrees_with(self, other: Outcome) -> bool:
        """Whether two failures show the same difference. Numerical noise would not."""
        if self.left is None or self.right is None or other.left is None or other.right is None:
            return self.reason == other.reason
        with working_digits(2000):
            mine, theirs = ball(self.left - self.right), ball(other.left - other.right)
            return abs(mine - theirs) < abs(theirs) / 100 or mine.overlaps(theirs)
