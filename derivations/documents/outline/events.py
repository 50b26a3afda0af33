"""What a reader of any format meets, in the order of the text. `nesting` makes passages of it."""

import re
from dataclasses import dataclass, replace

from derivations.documents.outline.names import Name, plain
from derivations.documents.outline.passages import Comment, Gap, Span, Table
from derivations.errors import InputError

_ADDRESSED = re.compile(r"\s*rederive\s*:\s*(\S*?):?(?:\s+(.*))?", re.DOTALL | re.IGNORECASE)
STANDING_COMMANDS = ("given", "reset")


@dataclass(frozen=True)
class Words:
    text: str
    line: int = 0
    cites: tuple[str, ...] = ()


@dataclass(frozen=True)
class Break:
    """The end of a paragraph. A weak one, such as a new line or a wide space, may or may not stand before an item."""

    is_weak: bool = False
    # Centred text, or text between rows, may begin an item and yet go on with the sentence before it.
    is_silent: bool = False


@dataclass(frozen=True)
class Rule:
    """A line across the page."""


@dataclass(frozen=True)
class Heading:
    """Level 1 is a chapter, 2 a section, and so on."""

    level: int
    title: str


@dataclass(frozen=True)
class Open:
    """The start of a passage that lasts to the `Close` with its key. Without a name it is a list or a box.

    `label` is the label of an exercise, or the one that an answer refers to.
    """

    key: str
    name: Name | None = None
    label: str = ""


@dataclass(frozen=True)
class Close:
    key: str


@dataclass(frozen=True)
class Lead:
    """The start of a passage whose end is not marked."""

    name: Name


@dataclass(frozen=True)
class Item:
    label: str = ""


@dataclass(frozen=True)
class CellEnd:
    ends_row: bool = False


Event = Words | Break | Rule | Heading | Open | Close | Lead | Item | CellEnd | Span | Table | Comment | Gap


def addressed(comment: str, file: str, line: int) -> Comment | None:
    """What a comment tells us, if it speaks to us. It comes without its delimiters."""
    found = _ADDRESSED.fullmatch(comment.rstrip())
    if not found:
        return None
    command, argument = found[1].lower(), found[2] or ""
    if command not in (*STANDING_COMMANDS, "check", "skip", "assume") or (command == "given" and not argument):
        raise InputError(f"{file}:{line}: after `rederive:` comes given FORMULA, reset, check, skip or assume")
    return Comment(command, argument, file, line)


class Recorder:
    """Collects events. It joins words, and gives each formula its section and the comments that apply to it."""

    def __init__(self) -> None:
        self._events: list[Event] = []
        self.section = self.cell = ""
        self._words: list[str] = []
        self._cites: list[str] = []
        self._line = 0
        self._waiting = ""
        # The last line that a formula ended on, and the formulas that did.
        self._ending: tuple[str, int] = ("", 0)
        self._ended: list[int] = []

    @property
    def events(self) -> list[Event]:
        if self._line:
            self._events.append(Words("".join(self._words), self._line, tuple(self._cites)))
        elif self._words and self._events and isinstance(self._events[-1], Span | Words):
            self._events.append(Words(" "))
        self._words, self._cites, self._line = [], [], 0
        return self._events

    def words(self, text: str, line: int) -> None:
        self._words.append(text)
        if not self._line and text.strip():
            self._line = line

    def cite(self, label: str, line: int) -> None:
        self._cites.append(label)
        self.words("(ref)", line)

    def add(self, event: Event) -> None:
        self.events.append(replace(event, where=self.cell or self.section) if isinstance(event, Gap) else event)

    def pause(self) -> None:
        """A weak break, unless the words since the last break may be the start of a run-in heading or a number."""
        recent = "".join(self._words[-12:]).rstrip()
        is_midway = (
            len(self._words) > 12 or len(recent) > 20 or any(isinstance(last, Span) for last in self._events[-1:])
        )
        if not self._line or (recent[-1:] in ".?!:;," and is_midway):
            self.add(Break(is_weak=True))

    @property
    def is_between_paragraphs(self) -> bool:
        return not self._line and bool(self._events) and self._events[-1] == Break()

    def cut(self, start: int) -> list[Event]:
        """Take back the events from `start` on."""
        taken = self.events[start:]
        del self._events[start:]
        self._ended = [index for index in self._ended if index < start]
        return taken

    def heading(self, level: int, start: int) -> None:
        """Make a heading of the events from `start` on."""
        taken = self.cut(start)
        title = plain("".join(_shown(event) for event in taken))
        self.section = title[:60] or self.section
        self._events += [Heading(level, title), *(event for event in taken if isinstance(event, Span | Comment | Gap))]
        self._events.append(Break())

    def formula(self, found: Span | Table, ending: tuple[str, int], *, ends_display: bool = True) -> None:
        if isinstance(found, Table) or found.is_display:
            found = _commanded(found, self._waiting)
            self._waiting = "" if ends_display else self._waiting
        if ending != self._ending:
            self._ending, self._ended = ending, []
        self._ended.append(len(self.events))
        self._events.append(self.placed(found))

    def placed(self, found: Span | Table) -> Span | Table:
        where = self.cell or self.section
        if isinstance(found, Span):
            return replace(found, where=where)
        return Table(tuple(tuple(replace(cell, where=where) for cell in row) for row in found.rows))

    def comment(self, comment: Comment, *, is_alone: bool = False) -> None:
        """A comment that stands outside any formula."""
        if comment.command in STANDING_COMMANDS:
            self.add(comment)
        elif self._ending == (comment.file, comment.line) and not is_alone:
            for index in self._ended:
                if isinstance(found := self._events[index], Span | Table):
                    self._events[index] = _commanded(found, comment.command)
            self._ended = []
        else:
            self._waiting = comment.command


def _shown(event: Event) -> str:
    return event.text if isinstance(event, Words) else f"${event.text}$" if isinstance(event, Span) else " "


def _commanded(found: Span | Table, command: str) -> Span | Table:
    def whole(span: Span) -> Span:
        return replace(span, commands=tuple((dict.fromkeys(span.lines, command) | dict(span.commands)).items()))

    if not command:
        return found
    return whole(found) if isinstance(found, Span) else Table(tuple(tuple(map(whole, row)) for row in found.rows))
