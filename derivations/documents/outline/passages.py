"""The outline of a document: nested passages of prose and mathematics, with the lines of the file as it is saved."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeVar


class Kind(StrEnum):
    DOCUMENT = "document"
    CHAPTER = "chapter"
    # Any lower heading, or a numbered paragraph of an old book.
    SECTION = "section"
    # What one of the following assumes ends with it.
    EXAMPLE = "example"
    EXERCISE = "exercise"
    ITEM = "item"
    # A footnote, a caption, a remark or a cell of a table.
    ASIDE = "aside"
    # Its proof, if it has one, is its last part.
    THEOREM = "theorem"
    PROOF = "proof"
    # It is the last part of its exercise, wherever it is printed. One whose exercise is not found stays in place.
    ANSWER = "answer"


@dataclass(frozen=True)
class Prose:
    """Words without markup. A blank line parts two paragraphs. `cites` are the labels of equations that it names."""

    text: str
    cites: tuple[str, ...] = ()


@dataclass(frozen=True)
class Span:
    r"""Mathematics in LaTeX, without its delimiters, and with the document's own macros written out.

    `lines` has the line in `file` of each line of `text`. Labels and tags stand in it as \label{…} and \tag{…}.
    `commands` pairs a line of the file with the comment that applies to it: check, assume or skip. `where` names the
    section, or the cell of a notebook.
    """

    text: str
    file: str
    lines: tuple[int, ...]
    is_display: bool = False
    commands: tuple[tuple[int, str], ...] = ()
    where: str = ""


@dataclass(frozen=True)
class Table:
    """A table of figures with its headings, row by row. Words in a cell stand in \\text{…}."""

    rows: tuple[tuple[Span, ...], ...]


@dataclass(frozen=True)
class Comment:
    """`command` is given, with a formula as its `argument`, or reset."""

    command: str
    argument: str
    file: str
    line: int


@dataclass(frozen=True)
class Gap:
    """A part of the document that could not be read, such as a missing file or a display that is never closed."""

    text: str
    reason: str
    file: str
    line: int
    where: str = ""


Content = TypeVar("Content")


@dataclass(frozen=True)
class Passage(Generic[Content]):
    """`parts` are in the order of the text. Each later stage keeps the nesting, and changes only the content."""

    kind: Kind
    parts: tuple[Content | Passage[Content], ...]
    title: str = ""


Outline = Passage[Prose | Span | Table | Comment | Gap]
