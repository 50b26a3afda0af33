"""A document, read and cut into parts that can be checked side by side."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from derivations.documents.findings import Place
from derivations.documents.outline.loading import read_outline
from derivations.documents.outline.passages import Comment, Gap, Kind, Passage, Table
from derivations.documents.reading.conventions import Conventions, survey
from derivations.documents.statements.chains import Group, Text
from derivations.documents.statements.grouping import grouped
from derivations.documents.support.comments import given_formulas
from derivations.errors import InputError

# A text is cut before a chapter once it has so many links, and within a chapter at the second number. The standing
# model ends at a cut. Below the first number, chapters are taken for the sections of a paper.
_LINKS_OF_A_PAPER, _MOST_LINKS = 100, 600


@dataclass(frozen=True)
class Part:
    """Nothing in it rests on another part, but for the givens of comments, which it repeats."""

    text: Text
    conventions: Conventions

    @property
    def size(self) -> int:
        return _size(self.text)


@dataclass(frozen=True)
class Document:
    """`errors` are of comments that cannot be read."""

    parts: tuple[Part, ...]
    errors: tuple[str, ...] = ()


def read_document(path: Path, preamble: Path | None = None) -> Document:
    """Raises `InputError`, with the path in the message."""
    outline = read_outline(path, preamble)
    errors: list[str] = []
    text, conventions = _with_sound_comments(grouped(outline), errors), survey(outline)
    parts: list[Part] = []
    givens: list[Comment] = []
    for piece in _pieces(text):
        parts.append(Part(Passage(Kind.DOCUMENT, (*givens, *piece)), conventions))
        for comment in (
            leaf for leaf in _leaves(Passage(Kind.DOCUMENT, piece), outer_only=True) if isinstance(leaf, Comment)
        ):
            givens = [*givens, comment] if comment.command == "given" else []
    return Document(
        tuple(part for part in parts if any(not isinstance(leaf, Comment) for leaf in _leaves(part.text))),
        tuple(errors),
    )


def _with_sound_comments(text: Text, errors: list[str]) -> Text:
    parts: list[Group | Table | Comment | Gap | Text] = []
    for part in text.parts:
        try:
            if isinstance(part, Comment) and part.command == "given":
                given_formulas(part)
        except InputError as error:
            assert isinstance(part, Comment)
            errors.append(f"{part.file}:{part.line}: the given cannot be read: {error}")
        else:
            parts.append(_with_sound_comments(part, errors) if isinstance(part, Passage) else part)
    return replace(text, parts=tuple(parts))


def _pieces(text: Text) -> Iterator[tuple[Group | Table | Comment | Gap | Text, ...]]:
    piece: list[Group | Table | Comment | Gap | Text] = []
    links = 0
    for part in text.parts:
        size = _size(Passage(Kind.DOCUMENT, (part,)))
        is_chapter = isinstance(part, Passage) and part.kind is Kind.CHAPTER
        if piece and ((is_chapter and links > _LINKS_OF_A_PAPER) or links + size > _MOST_LINKS):
            yield tuple(piece)
            piece, links = [], 0
        if isinstance(part, Passage) and part.kind in (Kind.CHAPTER, Kind.SECTION) and size > _MOST_LINKS:
            yield from _pieces(part)
        else:
            piece.append(part)
            links += size
    yield tuple(piece)


def _leaves(text: Text, *, outer_only: bool = False) -> Iterator[Group | Table | Comment | Gap]:
    for part in text.parts:
        if not isinstance(part, Passage):
            yield part
        elif not outer_only or part.kind in (Kind.CHAPTER, Kind.SECTION):
            yield from _leaves(part, outer_only=outer_only)


def places(text: Text) -> Iterator[Place]:
    """One for each link, each table and each gap."""
    for leaf in _leaves(text):
        if isinstance(leaf, Group):
            for statement in (*leaf.clauses, *leaf.statements):
                for side in statement.sides[1:] or statement.sides[: not statement.is_inline]:
                    yield Place(leaf.file, side.line, leaf.where, side.label, statement.text)
        elif isinstance(leaf, Table):
            yield from (
                Place(row[0].file, row[0].lines[0], row[0].where, printed=row[0].text) for row in leaf.rows if row
            )
        elif isinstance(leaf, Gap):
            yield Place(leaf.file, leaf.line, leaf.where, printed=leaf.text)


def displays(document: Document) -> Iterator[Place]:
    """One for each displayed chain."""
    for group in (leaf for part in document.parts for leaf in _leaves(part.text) if isinstance(leaf, Group)):
        for statement in group.statements:
            if statement.sides[1:] and not statement.is_inline:
                yield Place(group.file, statement.sides[0].line, group.where, printed=statement.text)


def _size(text: Text) -> int:
    return sum(1 for _ in places(text))
