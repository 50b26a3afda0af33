"""From an outline to its groups of statements.

The words inside a span and those of the prose are read alike: a passage becomes one flow of words and formulas, and
each sentence of it is completed, given its cues and parted into statements and clauses.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate, count

from derivations.documents.outline.passages import Comment, Gap, Kind, Outline, Passage, Prose, Span, Table
from derivations.documents.statements import completing
from derivations.documents.statements.brackets import Suspect, in_words, misprinted
from derivations.documents.statements.chains import Cues, Group, Statement, Text
from derivations.documents.statements.clauses import attach_clauses
from derivations.documents.statements.cues import add_cues, denies, instruction, is_denied_by, names_another_arithmetic
from derivations.documents.statements.formulas import Formula, read_span
from derivations.documents.statements.pieces import INTERTEXT
from derivations.documents.statements.said import add_said
from derivations.documents.statements.sentences import Sentence, sentences

_SET_AS_TASK = (Kind.EXERCISE, Kind.ITEM, Kind.EXAMPLE, Kind.ANSWER)
_HEADING_A_LIST = re.compile(r"\bfollowing\b|:\W*$|suivant|folgend")


def grouped(outline: Outline) -> Text:
    return _Grouper(outline, Cues(), _Numbers(), is_exercise=False).text()


def _heading(outer: Cues, sentence: Sentence) -> Cues:
    """What a sentence says of the list that it heads, as "Which of these are false?" does."""
    return replace(outer, denies=outer.denies or denies(sentence) or names_another_arithmetic(sentence))


class _Numbers:
    """They count the sentences and the paragraphs that hold a group."""

    def __init__(self) -> None:
        self.sentences, self.paragraphs = count(1), count(1)


@dataclass
class _Gathered:
    """A group while it is being made. `place` is its sentence in the passage."""

    place: int
    formulas: list[Formula]
    clauses: list[Formula] = field(default_factory=list)


class _Grouper:
    """Groups one passage. `outer` is what the words that head it say of all its formulas."""

    def __init__(self, passage: Outline, outer: Cues, numbers: _Numbers, *, is_exercise: bool) -> None:
        self.passage = passage
        self.outer = outer
        self.numbers = numbers
        self.is_exercise = is_exercise or passage.kind in (Kind.EXERCISE, Kind.ANSWER)
        self.suspects: list[tuple[int, Suspect]] = []
        self.sentences = sentences(self._flow())
        self.faults = misprinted(self.suspects)
        # What heads each nested passage, where new words come before it, and what heads the passages after this one.
        self.headings: dict[int, Cues] = {}
        self.closing: Cues | None = None
        self._read()

    def _flow(self) -> Iterator[str | Formula | int]:
        for place, part in enumerate(self.passage.parts):
            if isinstance(part, Prose):
                self.suspects += [(place, suspect) for suspect in in_words(part.text)]
                yield part.text
            elif isinstance(part, Span):
                flow, suspects = read_span(part, place)
                self.suspects += [(place, suspect) for suspect in suspects]
                yield from (" ", *flow, " ") if part.is_display else flow
            elif isinstance(part, Passage) and part.kind is not Kind.ASIDE:
                yield place

    def _read(self) -> None:
        thread = completing.Thread()
        hosts: list[Formula] = []
        heading: tuple[Cues, Sentence] | None = None
        lead, outer, is_other_arithmetic = "", self.outer, False
        spoken = [sentence for sentence in self.sentences if sentence.formulas or sentence.has_words or sentence.parts]
        for sentence, following in zip(spoken, [*spoken[1:], Sentence()], strict=False):
            goes_on = is_other_arithmetic and not (sentence.starts_paragraph and sentence.has_words)
            is_other_arithmetic = goes_on or names_another_arithmetic(sentence)
            task = instruction(sentence)
            outer = self._standing(outer, sentence, task)
            if sentence.has_words:
                heading = (outer, sentence)
                is_heading = task is not None and not sentence.formulas and _HEADING_A_LIST.search(sentence.text)
                self.closing = _heading(*heading) if is_heading and not sentence.parts else None
            if sentence.formulas:
                completing.join_spans(sentence)
                completing.return_brackets(sentence)
                completing.fill_ends(sentence, thread)
                completing.spread_lists(sentence)
                add_said(sentence)
                completing.spell_out(sentence)
                is_denied = outer.denies or is_other_arithmetic or is_denied_by(following)
                if self.is_exercise or any(own.is_chain or own.span.is_display for own in sentence.formulas):
                    add_cues(sentence, lead, replace(outer, denies=is_denied))
                hosts, lead = attach_clauses(sentence, hosts), ""
            if sentence.parts or not sentence.formulas:
                hosts, lead = [], "" if sentence.parts else sentence.text
                thread = completing.Thread(None, None if sentence.parts else thread.display, thread.words[-300:] + lead)
            if sentence.parts and heading:
                self.headings[sentence.parts[0]], heading = _heading(*heading), None

    def _standing(self, outer: Cues, sentence: Sentence, task: str | None) -> Cues:
        """A task lasts through its exercise, or else its paragraph. An item with a text of its own inherits none."""
        if task is not None:
            return replace(outer, task=task)
        is_own_text = outer is self.outer and len(re.findall(r"[^\W\d_]{3,}", sentence.text[:400])) > 5
        is_over = self.passage.kind not in _SET_AS_TASK and sentence.starts_paragraph and sentence.has_words
        return replace(outer, task="") if is_over or (is_own_text and self.passage.kind is not Kind.ANSWER) else outer

    def text(self) -> Text:
        gathered = self._gathered()
        paragraphs = list(accumulate(int(sentence.starts_paragraph) for sentence in self.sentences))
        sentence_numbers: dict[int, int] = defaultdict(self.numbers.sentences.__next__)
        paragraph_numbers: dict[int, int] = defaultdict(self.numbers.paragraphs.__next__)
        parts: list[Group | Table | Comment | Gap | Text] = []
        cites: list[str] = []
        heading = self.outer
        for place, part in enumerate(self.passage.parts):
            if isinstance(part, Prose):
                cites = [*([] if "\n\n" in part.text.strip() else cites[-8:]), *part.cites]
            elif isinstance(part, Span):
                for group in gathered.get(place, ()):
                    sentence, paragraph = sentence_numbers[group.place], paragraph_numbers[paragraphs[group.place]]
                    statements, clauses = self._statements(group.formulas), self._statements(group.clauses)
                    parts.append(Group(statements, part.file, clauses, part.where, sentence, paragraph, tuple(cites)))
                is_result = any(
                    formula.cues.concludes for group in gathered.get(place, ()) for formula in group.formulas
                )
                cites = [] if part.is_display or is_result else cites
            elif isinstance(part, Passage):
                heading = self.headings.get(place, heading)
                outer = heading if part.kind in _SET_AS_TASK else Cues()
                inner = _Grouper(part, outer, self.numbers, is_exercise=self.is_exercise)
                parts.append(inner.text())
                heading = inner.closing or heading
            else:
                parts.append(part)
        return Passage(self.passage.kind, tuple(parts), self.passage.title)

    def _gathered(self) -> dict[int, list[_Gathered]]:
        """The groups of each span. One ends with its sentence, its clauses or an \\intertext."""
        found: dict[int, list[_Gathered]] = defaultdict(list)
        homes: dict[Formula, _Gathered] = {}
        for place, sentence in enumerate(self.sentences):
            is_parted = True
            for words, formula in zip(sentence.words, sentence.formulas, strict=False):
                is_parted |= INTERTEXT in words
                groups = found[formula.part]
                if formula.hosts:
                    for home in {id(homes[host]): homes[host] for host in formula.hosts}.values():
                        home.clauses.append(formula)
                elif formula.is_chain or (formula.is_bare and (formula.layout.stands_alone or self.is_exercise)):
                    if (
                        is_parted
                        or not groups
                        or groups[-1].clauses
                        or formula.is_said != groups[-1].formulas[0].is_said
                    ):
                        groups.append(_Gathered(place, []))
                    groups[-1].formulas.append(formula)
                    homes[formula], is_parted = groups[-1], False
        return found

    def _statements(self, formulas: list[Formula]) -> tuple[Statement, ...]:
        return tuple(
            Statement(
                chain,
                formula.cues,
                is_inline=not formula.span.is_display,
                is_hedged=formula.is_hedged,
                continues=formula.continues,
                is_said=formula.is_said,
                malformed=self._fault(formula),
            )
            for formula in formulas
            for chain in formula.chains
        )

    def _fault(self, formula: Formula) -> tuple[int, str] | None:
        """A span's fault goes to the first formula that holds a bracket with no partner."""
        if formula.part not in self.faults or formula.is_said:
            return None
        text = " ".join(side.text for chain in formula.chains for side in chain)
        is_uneven = any(text.count(opening) != text.count(closing) for opening, closing in ("()", "[]", (r"\{", r"\}")))
        return self.faults.pop(formula.part) if is_uneven and len(re.findall(r"\w", text)) > 1 else None
