"""The places where a claim can be read in two ways.

Whoever reads a claim and meets such a place asks `Doubts.takes_other`. The answer is no at first, and the doubt is
noted. To get another reading, the claim is read again with some of the noted doubts chosen.
"""

from dataclasses import dataclass, field
from enum import IntEnum


class Weight(IntEnum):
    """How likely it is that the author meant the other reading. `engine/two_readings.py` says what follows."""

    FAINT = 1
    FAIR = 2
    STRONG = 3


@dataclass(frozen=True)
class Doubt:
    """`question` names the first reading and then the other, and `advice` says how to write each.

    `is_statable` is false where the notation has no words for the other reading, which then cannot be chosen.
    """

    question: str
    advice: str
    # It may shift with the choice at another doubt, and the doubt is still the same.
    weight: Weight = field(compare=False)
    is_statable: bool = True


@dataclass
class Doubts:
    """The record of one reading of a claim. `remarks` tell of what was read otherwise than it is spelt."""

    chosen: frozenset[Doubt] = frozenset()
    met: list[Doubt] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def takes_other(self, question: str, advice: str, weight: Weight) -> bool:
        """Note a doubt, and tell whether this reading of the claim goes the other way."""
        return self._noted(Doubt(question, advice, weight)) in self.chosen

    def cannot_state(self, question: str, advice: str, weight: Weight = Weight.FAIR) -> None:
        """Note a doubt whose other reading lies outside the notation."""
        self._noted(Doubt(question, advice, weight, is_statable=False))

    def _noted(self, doubt: Doubt) -> Doubt:
        if doubt not in self.met:
            self.met.append(doubt)
        return doubt
