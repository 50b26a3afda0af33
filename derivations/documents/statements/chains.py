"""A document's formulas as chains of sides, with what the words around them tell."""

from dataclasses import dataclass

from derivations.documents.outline.passages import Comment, Gap, Passage, Table


@dataclass(frozen=True)
class Cues:
    """What the words say of a formula. The first four come from the words just before it.

    `defines`: "let", "put", "where". `supposes`: "if", "when", "solve", "at equilibrium", "the equation".
    `concludes`: "hence", "we get", "that is", "differentiating". `names_identity`: "identity", "expanding".
    `denies`: its sentence calls it false, absurd or impossible, asks whether it holds, or is of another arithmetic.
    `is_solved`: its sentence goes on to its roots, as in "…, whence x = 2". `is_parallel`: "similarly", "again".
    `approximates`: "nearly", "neglecting", "for small", before it or after it.
    `task` is what its exercise, or the heading of its list, asks: differentiate, integrate, solve, simplify or prove.
    """

    defines: bool = False
    supposes: bool = False
    concludes: bool = False
    names_identity: bool = False
    has_words: bool = False
    denies: bool = False
    is_solved: bool = False
    is_parallel: bool = False
    approximates: bool = False
    task: str = ""


@dataclass(frozen=True)
class Side:
    r"""One side of a chain in LaTeX, with the relation before it and the line of that sign.

    `relation` is one of = := < <= > >= != ~= and ->, or "in" before the text Z, or else the command as printed, such
    as \sim. `command` is check, skip or assume, from a comment. `unit` is the unit or word that was taken off its end.
    An "etc." or "&c." that ends a sum stands in `text` as + \dots.
    """

    text: str
    line: int
    relation: str = ""
    command: str = ""
    label: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Statement:
    """A chain of sides. With one side it is a bare expression.

    `is_hedged` means that a remark beside it was not understood, such as "for odd n". `continues` means that its
    first side is the last of an earlier chain. `is_said` means that it was made from words, as in "a is positive".
    `malformed` pairs a line with what is misprinted there as text, such as a bracket that is never closed.
    """

    sides: tuple[Side, ...]
    cues: Cues = Cues()
    is_inline: bool = False
    is_hedged: bool = False
    continues: bool = False
    is_said: bool = False
    malformed: tuple[int, str] | None = None

    @property
    def text(self) -> str:
        return " ".join(f"{side.relation} {side.text}".strip() for side in self.sides)


@dataclass(frozen=True)
class Group:
    """The statements of one span, and the `clauses` beside it or after it that qualify them.

    A clause is "(x > 0)", "where a = 2b", "if n is odd", "when t = 0" or "as n -> oo". `sentence` and `paragraph`
    count through the document. `cites` are the labels that the words before it name.
    """

    statements: tuple[Statement, ...]
    file: str
    clauses: tuple[Statement, ...] = ()
    where: str = ""
    sentence: int = 0
    paragraph: int = 0
    cites: tuple[str, ...] = ()


Text = Passage[Group | Table | Comment | Gap]
