"""A passage while it is being built."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from derivations.documents.outline.events import Words
from derivations.documents.outline.names import END_OF_GROUP, Name
from derivations.documents.outline.passages import Comment, Gap, Kind, Outline, Passage, Prose, Span, Table

_PRINTED_TAG = re.compile(r"(?<![\w)])\((\d{1,3}(?:\.\d{1,3})*[a-z]?'*|[A-Z])\)")


@dataclass(eq=False)
class Draft:
    """`number` is its number in its list. `name` is what its heading or its environment calls it."""

    kind: Kind
    title: str = ""
    name: Name | None = None
    number: str = ""
    label: str = ""
    is_member: bool = False
    parts: list[Draft | Words | Span | Table | Comment | Gap] = field(default_factory=list)

    @property
    def is_set(self) -> bool:
        return bool(self.name and self.name.is_plural)

    @property
    def children(self) -> list[Draft]:
        return [part for part in self.parts if isinstance(part, Draft)]

    def finished(self) -> Outline:
        """Without empty passages, and without asides that are only words, since those would cut a sentence."""
        parts: list[Outline | Prose | Span | Table | Comment | Gap] = []
        words: list[Words] = []
        for part in self.parts:
            if isinstance(part, Words):
                words.append(part)
                continue
            done = part.finished() if isinstance(part, Draft) else part
            if not isinstance(done, Passage) or _has_content(done):
                parts += [*_prose(words), done]
                words = []
        parts += _prose(words)
        if parts and isinstance(parts[-1], Prose) and not parts[-1].text.strip():
            parts.pop()
        return Passage(self.kind, tuple(parts), self.title)


def _has_content(passage: Outline) -> bool:
    return any(passage.kind != Kind.ASIDE or not isinstance(part, Prose) for part in passage.parts)


def _prose(words: list[Words]) -> list[Prose]:
    paragraphs = "".join(piece.text for piece in words).replace(END_OF_GROUP, "")
    text = re.sub(r" ?\n[ \n]*", "\n\n", re.sub(r"[^\S\n]+", " ", paragraphs))
    tags = [tag[1] for tag in _PRINTED_TAG.finditer(text) if text[max(0, tag.start() - 2) : tag.start()].strip()]
    cites = dict.fromkeys([*(label for piece in words for label in piece.cites), *tags])
    return [Prose(text, tuple(cites))] if text.strip(" ") else []
