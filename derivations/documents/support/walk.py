"""Going through a text in order, with the premises of each passage. Every link ends up listed, or as a case."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from derivations.documents.findings import Entry, Listed, Place, Shelf
from derivations.documents.outline.passages import Comment, Gap, Kind, Passage, Table
from derivations.documents.reading.conventions import Conventions
from derivations.documents.statements.chains import Group, Text
from derivations.documents.support.answers import with_its_question
from derivations.documents.support.chain_steps import OpenChains, Steps
from derivations.documents.support.comments import given_formulas
from derivations.documents.support.premises import Position, Premise, Scope
from derivations.documents.support.table_cells import table_entries

Part = Group | Table | Comment | Gap | Text


class Walk:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._scope, self._here = Scope(), Position()
        self._passages = 0
        self._open_chains: OpenChains = {}

    def entries(self, passage: Text) -> Iterator[Entry]:
        """What a theorem states is taken up after its proof, which must not rest on it."""
        outer, self._passages = self._here.passage, self._passages + 1
        self._here = replace(self._here, passage=self._passages)
        proofs = [part for part in passage.parts if isinstance(part, Passage) and part.kind is Kind.PROOF]
        has_proof = passage.kind is Kind.THEOREM and bool(proofs)
        stated = [part for part in passage.parts if has_proof and isinstance(part, Group) and _is_conclusion(part)]
        for part in passage.parts:
            if has_proof and part is proofs[-1]:
                yield from self.entries(proofs[-1])
            elif isinstance(part, Passage) and part.kind is Kind.ANSWER:
                yield from self._part(with_its_question(part, passage, self._conventions), passage.kind)
            elif not any(part is group for group in stated):
                yield from self._part(part, passage.kind)
        for group in stated:
            yield from self._group(group, is_stated=True)
        self._here = replace(self._here, passage=outer)

    def _part(self, part: Part, kind: Kind) -> Iterator[Entry]:
        match part:
            case Group():
                yield from self._group(part, is_answer=kind is Kind.ANSWER)
            case Table():
                yield from table_entries(part, self._conventions, self._scope, self._here)
            case Comment(command="reset"):
                self._scope = Scope()
            case Comment():
                for formula in given_formulas(part):
                    self._scope.add(Premise(formula, replace(self._here, line=part.line), is_given=True))
            case Gap():
                place = Place(part.file, part.line, part.where, printed=part.text)
                yield Listed(place, Shelf.UNCHECKED, f"not read: {part.reason}", is_read=False)
            case Passage(kind=Kind.CHAPTER | Kind.SECTION):
                self._start_section()
                yield from self.entries(part)
                self._start_section()
            case Passage():
                outer, example, self._scope = self._scope, self._here.example, self._scope.copy()
                self._here = replace(self._here, example=example or self._passages + 1)
                yield from self.entries(part)
                self._scope, self._here = outer, replace(self._here, example=example)

    def _start_section(self) -> None:
        self._here = replace(self._here, section=self._here.section + 1)
        self._scope.leave_section()

    def _group(self, group: Group, *, is_stated: bool = False, is_answer: bool = False) -> Iterator[Entry]:
        # An answer or a theorem is read where it belongs, and not where it is printed.
        here = replace(self._here, group=self._here.group + 1, sentence=group.sentence)
        self._here = here if is_stated or is_answer else replace(here, paragraph=group.paragraph)
        steps = Steps(
            group, self._conventions, self._scope, self._here, self._open_chains, is_result=is_stated or is_answer
        )
        yield from steps.entries()


def _is_conclusion(group: Group) -> bool:
    cues = [statement.cues for statement in group.statements if any(side.relation == "=" for side in statement.sides)]
    return bool(cues) and not any(cue.defines or (cue.supposes and not cue.concludes) for cue in cues)
