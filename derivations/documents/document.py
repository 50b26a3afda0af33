"""A document, reduced to its formulas and to what the words around them tell."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cues:
    """What the sentence before a formula says of it.

    `defines`: "let", "where". `supposes`: "if", "solve", "at equilibrium". `concludes`: "hence", "we get".
    `names_identity`: "identity", "expanding".
    """

    defines: bool = False
    supposes: bool = False
    concludes: bool = False
    names_identity: bool = False
    has_words: bool = False

    @property
    def only_supposes(self) -> bool:
        return self.supposes and not self.concludes


@dataclass(frozen=True)
class Side:
    """One side of a chain in LaTeX, with the relation before it. `command` is check, skip or assume, from a comment."""

    text: str
    line: int
    relation: str = ""
    command: str = ""
    label: str = ""


@dataclass(frozen=True)
class Statement:
    """A chain of sides.

    `is_hedged` means that something beside it could not be understood, such as "for odd n". `continues` means that
    its first side is the last of an earlier display. `has_unit` means that a unit was taken off a figure.
    `fault` says why it cannot be read at all. `solved_for` are the letters that the text goes on to solve for.
    """

    sides: tuple[Side, ...]
    cues: Cues = Cues()
    is_inline: bool = False
    is_hedged: bool = False
    continues: bool = False
    has_unit: bool = False
    fault: str = ""
    solved_for: frozenset[str] = frozenset()

    @property
    def text(self) -> str:
        return " ".join(f"{side.relation} {side.text}".strip() for side in self.sides)


@dataclass(frozen=True)
class Passage:
    """One display with the clause that follows it, as in "where a > 0". Or one inline formula, or one comment.

    A comment has the `command` given or reset.
    """

    statements: tuple[Statement, ...]
    file: str
    line: int
    section: str = ""
    paragraph: int = 0
    command: str = ""
    argument: str = ""


@dataclass(frozen=True)
class Document:
    passages: tuple[Passage, ...]
