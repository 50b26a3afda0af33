"""Formulas that are not given throughout, but that a later step may rest on."""

from dataclasses import dataclass, field

from derivations.notation.formulas import Formula

_NEAR_PASSAGES = 3
_RECENT_PASSAGES = 25


@dataclass(frozen=True)
class Aside:
    """A formula, with the line, the passage and the paragraph that it stands in."""

    formula: Formula
    line: int
    passage: int
    paragraph: int
    is_inline: bool = False


@dataclass
class Asides:
    """Conditions such as f'(x) = 0, values such as r = 0.5, wrong formulas, and what later ones have replaced.

    `passage` and `paragraph` are those at hand.
    """

    conditions: list[Aside] = field(default_factory=list)
    values: dict[str, Aside] = field(default_factory=dict)
    slips: list[Aside] = field(default_factory=list)
    replaced: list[Aside] = field(default_factory=list)
    passage: int = 0
    paragraph: int = 0

    def here(self, formula: Formula, line: int, *, is_inline: bool = False) -> Aside:
        return Aside(formula, line, self.passage, self.paragraph, is_inline)

    def age(self, aside: Aside) -> int:
        """How many passages ago it stood."""
        return self.passage - aside.passage

    def is_recent(self, aside: Aside) -> bool:
        return self.age(aside) <= _RECENT_PASSAGES

    def is_just_before(self, aside: Aside) -> bool:
        return self.age(aside) <= _NEAR_PASSAGES

    def is_near(self, aside: Aside) -> bool:
        return aside.paragraph == self.paragraph and self.is_just_before(aside)
