"""Checking a document in workers.

Each part is planned by one task, which reports its links one by one. A link that needs the engine becomes a task of
its own at once, and a suspect goes before all others, so findings come early. A worker that is killed loses only what
it had not reported. The outcome is put in the order of the text, so it does not depend on the number of workers.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from derivations.claims.about import About, Coverage, Unchecked
from derivations.claims.options import Options
from derivations.claims.results import Result
from derivations.documents.findings import Case, Listed, Place, Shelf
from derivations.running.agenda import Agenda
from derivations.running.pool import Answer, Task
from derivations.running.report import INTERNAL_ERROR, INTERRUPTED, Report
from derivations.running.watcher import Watcher

if TYPE_CHECKING:
    from derivations.documents.document import Document, Part

_CHECKING = "derivations.documents.checking"
_SUSPECT, _PLAN, _CONFIRMED = range(3)
_LINKS_PER_TIMEOUT = 100


@dataclass
class _Plan:
    """The `entries` that a part has reported, and the outcome of each case, by its place among them."""

    part: Part
    size: int
    entries: list[Listed | Case] = field(default_factory=list)
    settled: dict[int, Result | Listed] = field(default_factory=dict)
    is_complete: bool = False

    def rest(self, reason: str) -> list[Listed]:
        from derivations.documents.checking import abandoned  # it loads the engine, which the parent seldom needs

        return abandoned(self.part, self.entries, reason)

    def outcomes(self) -> Iterator[tuple[Place, Result | Listed]]:
        for index, entry in enumerate(self.entries if self.is_complete else [*self.entries, *self.rest(INTERRUPTED)]):
            unsettled = entry if isinstance(entry, Listed) else Listed(entry.place, Shelf.UNCHECKED, INTERRUPTED)
            yield entry.place, self.settled.get(index, unsettled)


class DocumentCheck:
    def __init__(self, document: Document, about: About, options: Options, agenda: Agenda, watcher: Watcher) -> None:
        self._about, self._options, self._agenda, self._watcher = about, options, agenda, watcher
        self._plans = [_Plan(part, part.size) for part in document.parts]
        self._errors = document.errors
        for plan in self._plans:
            task = Task(_CHECKING, "plan", (plan.part,), options.timeout * (1 + plan.size / _LINKS_PER_TIMEOUT))
            agenda.add(task, partial(self._planned, plan), partial(self._entered, plan), rank=_PLAN)
        watcher.count(more=sum(plan.size for plan in self._plans))

    def _entered(self, plan: _Plan, entry: Listed | Case) -> None:
        plan.entries.append(entry)
        if isinstance(entry, Listed):
            self._tell(entry)
            return
        attempts = (*entry.attempts, *(attempt for mending in entry.mendings for attempt in mending.attempts))
        claims = sum(len(attempt.claims) for attempt in attempts)
        task = Task(_CHECKING, "settle", (entry, self._options), self._options.timeout * max(1, claims))
        on_answer = partial(self._settled, plan, len(plan.entries) - 1)
        self._agenda.add(task, on_answer, rank=_SUSPECT if entry.is_suspect else _CONFIRMED)

    def _planned(self, plan: _Plan, answer: Answer) -> None:
        for entry in plan.rest(_reason(answer)) if answer.trouble else ():
            self._entered(plan, entry)
        plan.is_complete = True
        self._watcher.count(more=len(plan.entries) - plan.size)

    def _settled(self, plan: _Plan, index: int, answer: Answer) -> None:
        outcome = answer.value
        if answer.trouble:
            outcome = Listed(plan.entries[index].place, Shelf.UNCHECKED, _reason(answer))
        elif isinstance(outcome, Result):
            outcome = replace(outcome, claim=replace(outcome.claim, source=self._about.name))
        plan.settled[index] = outcome
        self._tell(outcome)

    def _tell(self, outcome: Result | Listed) -> None:
        if isinstance(outcome, Result):
            self._watcher.on_result(outcome)
        elif outcome.shelf is Shelf.MALFORMED:
            self._watcher.on_malformed(_as_passage(outcome))
        self._watcher.count(done=1)

    def report(self) -> Report:
        """What there is. Links that the run has not reached are listed as interrupted."""
        placed = [pair for plan in self._plans for pair in plan.outcomes()]
        files = {file: rank for rank, file in enumerate(dict.fromkeys(place.file for place, _ in placed))}
        placed.sort(key=lambda pair: (files[pair[0].file], pair[0].line))
        results = [outcome for _, outcome in placed if isinstance(outcome, Result)]
        listed = [outcome for _, outcome in placed if isinstance(outcome, Listed)]
        shelves = {shelf: tuple(_as_passage(item) for item in listed if item.shelf is shelf) for shelf in Shelf}
        read = len(results) + sum(item.is_read for item in listed)
        coverage = Coverage(len(placed), read, shelves[Shelf.ASSUMED], shelves[Shelf.MALFORMED])
        about = replace(self._about, unchecked=shelves[Shelf.UNCHECKED], coverage=coverage)
        return Report(tuple(_with_ids(results)), sources=(about,), errors=self._errors)


def _reason(answer: Answer) -> str:
    return answer.trouble if answer.trouble.startswith(INTERNAL_ERROR) else f"stopped: {answer.trouble}"


def _as_passage(item: Listed) -> Unchecked:
    return Unchecked(item.place.where, item.reason, item.place.printed, item.place.file, item.place.line)


def _with_ids(results: Sequence[Result]) -> Iterator[Result]:
    """The label or else the line, with -2, -3 and so on for repeats."""
    repeats: Counter[str] = Counter()
    taken: set[str] = set()
    for result in results:
        name = stem = result.claim.label or f"line-{result.claim.line}"
        while name in taken:
            repeats[stem] += 1
            name = f"{stem}-{repeats[stem] + 1}"
        taken.add(name)
        yield replace(result, claim=replace(result.claim, id=name))
