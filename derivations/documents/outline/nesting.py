"""Nesting the events of a document into passages.

An environment says where it ends. A heading lasts to the next of its level. A run-in heading or a numbered paragraph
lasts to the next of its own sort, a heading or a rule, and never outlasts the environment that it stands in.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from derivations.documents.outline import names
from derivations.documents.outline.drafts import Draft
from derivations.documents.outline.events import Break, CellEnd, Close, Event, Heading, Item, Lead, Open, Rule, Words
from derivations.documents.outline.names import Name, Number
from derivations.documents.outline.passages import Kind, Span

_RUN_IN = 99
_SUBSECTION = 3
_DEEPEST = 40
_TASKS = (Kind.EXAMPLE, Kind.EXERCISE)
_CHAPTER = re.compile(r"(?:chapter|chapitre|kapitel|appendix)\b", re.IGNORECASE)
_DEFINITION = re.compile(r"\s*(?:Definition|DEFINITION|Def\.)s?\s{0,9}(?:[.:]|\d[\d.]*[.:])")
_NUMERAL = re.compile(r"\s*([IVXLC]+)(?:\.|\s*$)")
_END_OF_PROOF = re.compile(r"∎|□|\bq\. ?e\. ?d\b", re.IGNORECASE)


@dataclass
class _Frame:
    """An open passage. One with a `key` ends only at its `Close`. A list shares the draft of the frame around it."""

    draft: Draft
    key: str = ""
    level: int = _RUN_IN
    style: str = ""
    is_list: bool = False
    items: int = 0


def nested(events: Sequence[Event]) -> Draft:
    nester = _Nester()
    for index, event in enumerate(events):
        nester.take(event, events[index + 1 : index + 3])
    return nester.frames[0].draft


class _Nester:
    def __init__(self) -> None:
        self.frames = [_Frame(Draft(Kind.DOCUMENT), key="\n")]
        # The break that the next words follow, and whether the innermost passage has anything in it yet.
        self.pause: Break | None = Break()
        self.is_fresh = False
        self.is_sentence_over = True

    @property
    def top(self) -> Draft:
        return self.frames[-1].draft

    def take(self, event: Event, following: Sequence[Event]) -> None:
        match event:
            case Words():
                self._words(event, following)
            case Break(is_silent=True):
                self.pause = Break()
            case Break(is_weak=True):
                self.pause = self.pause or (event if self.is_sentence_over else None)
            case Break() | CellEnd():
                self.top.parts.append(Words("\n"))
                self.pause = Break()
            case Rule():
                self._close_while(_is_minor)
            case Heading():
                self._heading(event)
            case Open():
                self._open(event)
            case Close():
                self._close(event.key)
            case Lead():
                self._run_in(event.name)
            case Item():
                self._item(event.label)
            case Span():
                self.top.parts.append(event)
                self.pause = Break(is_weak=True) if event.is_display else None
                self.is_fresh, self.is_sentence_over = False, True
            case _:
                self.top.parts.append(event)

    def _words(self, words: Words, following: Sequence[Event]) -> None:
        if words.text.strip():
            rest = self._openings(words.text, following) if self.pause else words.text
            if rest.strip():
                self.pause, self.is_fresh = None, False
                self.is_sentence_over = rest.rstrip()[-1] in ".?!:;,)"
            else:
                self.pause = Break()
        self.top.parts.append(words)
        if self.top.kind == Kind.PROOF and not self.frames[-1].key and _END_OF_PROOF.search(words.text):
            self.frames.pop()

    def _openings(self, text: str, following: Sequence[Event]) -> str:
        """Open what the first words of a paragraph begin, as in "(3) (a)". Return the words after that."""
        is_weak = bool(self.pause and self.pause.is_weak)
        ahead = [event for event in following if not (isinstance(event, Words) and event.text.isspace())]
        is_continued = any(isinstance(event, Span | Words) for event in ahead[:1])
        if _DEFINITION.match(text):
            self._close_while(_is_named_alone)
        for _ in range(3):
            if name := names.of_opening(text) or self._set_of_answers(text):
                rest = "" if names.plain(text) == name.text else text
                # An "Ans." at the end of a line marks what stands before it.
                if rest or is_continued or not is_weak:
                    self._run_in(name)
                return rest
            found = names.number_of(text)
            if not found or not self._is_item(*found, is_weak=is_weak, is_continued=is_continued):
                break
            self._numbered(found[0])
            text, is_weak = found[1], False
        return text

    def _set_of_answers(self, text: str) -> Name | None:
        """Among the answers, a Roman numeral alone names a set."""
        found = _NUMERAL.match(text)
        if not found or not any(_holds_answers(frame.draft) for frame in self.frames):
            return None
        return Name(Kind.ANSWER, True, found[1], text=names.plain(found[0]))

    def _is_item(self, number: Number, rest: str, *, is_weak: bool, is_continued: bool) -> bool:
        """Whether the number is no tag of an equation, as in "(4) gives"."""
        is_next = any(frame.draft.number and number.follows(frame.draft.number) for frame in self._unmarked())
        if is_weak:
            is_start = (number.style == "1." and rest[:1].isupper()) or number.text in ("a", "i")
            return (is_start or is_next) and not rest[:1].islower() and (bool(rest) or is_continued)
        return is_next or number.is_first or not rest[:1].islower()

    def _unmarked(self) -> list[_Frame]:
        """The frames inside the innermost environment, from the inside out."""
        marked = max(index for index, frame in enumerate(self.frames) if frame.key)
        return self.frames[:marked:-1]

    def _close_while(self, ends: Callable[[_Frame], bool]) -> None:
        while not self.frames[-1].key and ends(self.frames[-1]):
            self.frames.pop()
            self.is_fresh = False

    def _push(self, frame: _Frame) -> None:
        if len(self.frames) >= _DEEPEST:
            self.frames.pop()
        if frame.draft is not self.top:
            if frame.draft.kind in _TASKS and any(_holds_answers(outer.draft) for outer in self.frames):
                frame.draft.kind = Kind.ANSWER
            self.top.parts.append(frame.draft)
            self.is_fresh = True
        self.frames.append(frame)

    def _heading(self, heading: Heading) -> None:
        name = names.of_heading(heading.title) or self._set_of_answers(heading.title)
        level = 1 if _CHAPTER.match(heading.title) else heading.level
        self.pause = Break()
        if self._is_at_start_of_environment() and self.top.kind != Kind.ASIDE and not self.top.title:
            self._retitle(name, heading.title)
            return
        self._close_while(lambda frame: frame.level >= level)
        if name and level >= _SUBSECTION:
            self._make_room(name)
        kind = name.kind if name else Kind.CHAPTER if level == 1 else Kind.SECTION
        self._push(_Frame(Draft(kind, heading.title, name, name.number if name else ""), level=level))

    def _is_at_start_of_environment(self) -> bool:
        return self.is_fresh and bool(self.frames[-1].key and self.top.name)

    def _retitle(self, name: Name | None, title: str) -> None:
        self.top.title = self.top.title or title
        if name and self.top.name and not self.top.name.number:
            subject = name.subject or (name.kind if name.kind != self.top.name.kind else None)
            self.top.name = replace(self.top.name, number=name.number, subject=subject)
            self.top.number = self.top.number or name.number

    def _make_room(self, name: Name) -> None:
        """Close the passages that one of this name cannot be a part of."""
        if name.kind in _TASKS:
            self._close_while(lambda frame: _is_minor(frame) and not _is_frame_for(frame, name))
        elif name.kind == Kind.ANSWER:
            self._close_while(
                lambda frame: (
                    _is_minor(frame)
                    and frame.draft.kind in (Kind.ASIDE, Kind.ANSWER)
                    and not (name.number and _holds_answers(frame.draft))
                )
            )
            if any(frame.draft.kind in _TASKS and not frame.draft.is_set for frame in self._unmarked()):
                self._close_while(lambda frame: frame.draft.kind not in _TASKS)
            if name.is_plural or name.subject:
                self._close_while(lambda frame: _is_minor(frame) and not _is_frame_for(frame, name))
        elif name.kind == Kind.ITEM:
            if any(frame.draft.kind == Kind.ITEM and frame.draft.name for frame in self._unmarked()):
                self._close_while(lambda frame: not (frame.draft.kind == Kind.ITEM and frame.draft.name))
                self.frames.pop()
        elif name.kind == Kind.PROOF:
            if any(frame.draft.kind == Kind.THEOREM for frame in self._unmarked()):
                self._close_while(lambda frame: frame.draft.kind != Kind.THEOREM)
                self.frames.pop()
        elif name.kind == Kind.THEOREM:
            self._close_while(_is_named_alone)

    def _run_in(self, name: Name) -> None:
        if (
            self.is_fresh
            and self.top.name
            and name.kind in (self.top.kind, self.top.name.subject)
            and not (name.number and _holds_answers(self.top))
        ):
            self._retitle(name, name.text)
            return
        self._make_room(name)
        if name.kind == Kind.ASIDE:
            self._close_while(lambda frame: frame.draft.kind == Kind.ASIDE)
        self._push(_Frame(Draft(name.kind, name.text, name, name.number)))

    def _open(self, event: Open) -> None:
        name = event.name
        if name and name.is_plural:
            self._close_while(lambda frame: frame.draft.is_member and frame.draft.kind == name.kind)
        is_repeat = name and name.kind == self.top.kind and self.top.name and (self.is_fresh or self.top.is_set)
        if not name or (is_repeat and name.is_plural == self.top.is_set and name.kind != Kind.ANSWER):
            self._push(_Frame(self.top, event.key, is_list=not name))
        else:
            self._make_room(name)
            self._push(_Frame(Draft(name.kind, name.text, name, name.number, event.label), event.key))
        if not name or name.kind != Kind.ASIDE:
            self.pause = Break()

    def _close(self, key: str) -> None:
        if found := [index for index, frame in enumerate(self.frames) if frame.key == key != ""]:
            if self.frames[found[-1]].draft.kind != Kind.ASIDE:
                self.pause = Break()
            del self.frames[found[-1] :]
            self.is_fresh = False

    def _item(self, label: str) -> None:
        marked = next(frame for frame in reversed(self.frames) if frame.key)
        found = names.number_of(label)
        if marked.is_list or any(frame.style == "item" for frame in self._unmarked()):
            self._close_while(lambda frame: marked.is_list or frame.style != "item")
            if not self.frames[-1].key:
                self.frames.pop()
        self._member(Kind.ITEM, "item", found[0].text if found else "", label)
        self.pause = Break()

    def _numbered(self, number: Number) -> None:
        frames = self._unmarked()
        if self.is_fresh and self.top.is_member and not self.top.number:
            self.top.number = number.text
            return
        if self._is_at_start_of_environment() and self.top.kind == Kind.THEOREM:
            # The statement of an item may be set apart together with its number.
            statement = self.frames.pop()
            if any(_is_counted_with(frame, number) for frame in self._unmarked()) and self.top is not statement.draft:
                self.top.parts.remove(statement.draft)
                self.is_fresh = False
                self._numbered(number)
                self._push(statement)
                return
            self.frames.append(statement)
        sibling: _Frame | None
        similar = [frame for frame in frames if frame.style == number.style]
        counted = [frame for frame in frames if _is_counted_with(frame, number)]
        if counted:
            sibling = counted[0]
        elif number.is_first:
            sibling = frames[0] if similar[:1] == frames[:1] != [] and self.top.kind != Kind.SECTION else None
        else:
            sibling = similar[0] if similar else None
        is_running_text = all(frame.draft.kind in (Kind.DOCUMENT, Kind.CHAPTER, Kind.SECTION) for frame in self.frames)
        kind = Kind.SECTION if number.style == "1." and is_running_text and not similar else Kind.ITEM
        if sibling:
            kind = sibling.draft.kind
            self._close_while(lambda frame: frame is not sibling)
            self.frames.pop()
        self._member(kind, number.style, number.text, number.style.replace(number.style.strip("()."), number.text))

    def _member(self, kind: Kind, style: str, number: str, title: str) -> None:
        kind = self.top.kind if self.top.is_set or (self.top.kind == Kind.EXERCISE and number.isdecimal()) else kind
        self._push(_Frame(Draft(kind, title, number=number, is_member=True), style=style))


def _is_minor(frame: _Frame) -> bool:
    """Whether it began with a run-in heading or a number, or is an example or the like under a low heading."""
    return frame.level == _RUN_IN or (frame.level >= _SUBSECTION and frame.draft.kind != Kind.SECTION)


def _is_named_alone(frame: _Frame) -> bool:
    """Whether it is one example, theorem or the like, under a run-in heading."""
    return _is_minor(frame) and bool(frame.draft.name) and not frame.draft.is_set


def _is_frame_for(frame: _Frame, name: Name) -> bool:
    """Whether an example, an exercise or an answer of this name belongs inside the frame."""
    is_its_set = frame.draft.is_set and frame.level < _RUN_IN and not name.is_plural
    is_among_answers = _holds_answers(frame.draft) and (frame.level < _RUN_IN or name.kind == Kind.ANSWER)
    return frame.draft.kind == Kind.SECTION or (is_its_set and name.kind != Kind.ANSWER) or is_among_answers


def _holds_answers(draft: Draft) -> bool:
    return draft.kind == Kind.ANSWER and draft.is_set and not (draft.name and draft.name.number)


def _is_counted_with(frame: _Frame, number: Number) -> bool:
    """As "(2)" is with "(1)", and with "Example (1)"."""
    is_alike = frame.style[:1] == number.style[:1] == "(" or frame.style in (number.style, "item")
    is_named = not frame.style and _is_minor(frame) and frame.draft.kind in _TASKS and not frame.draft.is_set
    return (is_alike or is_named) and number.follows(frame.draft.number)
