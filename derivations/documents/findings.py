"""What the check of a document has found: results, and the formulas that were assumed or not checked."""

from collections import Counter
from dataclasses import dataclass, field, replace

from derivations.claims.about import About, Coverage, Unchecked
from derivations.claims.results import Result
from derivations.documents.document import Passage
from derivations.documents.links import Link


@dataclass
class Findings:
    source: str
    passage: Passage
    results: list[Result] = field(default_factory=list)
    assumed: list[Unchecked] = field(default_factory=list)
    unchecked: list[Unchecked] = field(default_factory=list)
    formulas: int = 0
    read: int = 0
    _ids: Counter[str] = field(default_factory=Counter)

    def result(self, link: Link, result: Result, title: str = "") -> None:
        name = link.side.label or f"line-{link.side.line}"
        self._ids[name] += 1
        count = self._ids[name]
        claim = replace(
            result.claim,
            id=name if count == 1 else f"{name}-{count}",
            title=title,
            source=self.source,
            where=self.passage.section,
            label=link.side.label,
            file=self.passage.file,
            line=link.side.line,
        )
        self.results.append(replace(result, claim=claim))

    def assume(self, link: Link, reason: str) -> None:
        self._list(self.assumed, link, reason)

    def leave(self, link: Link, reason: str) -> None:
        self._list(self.unchecked, link, reason)

    def _list(self, entries: list[Unchecked], link: Link, reason: str) -> None:
        # The links of a, b > 0 have one text, and are listed once.
        entry = Unchecked(self.passage.section, reason, link.text, self.passage.file, link.side.line)
        if entry not in entries[-1:]:
            entries.append(entry)

    def about(self, about: About) -> About:
        coverage = Coverage(self.formulas, self.read, tuple(sorted(self.assumed, key=_place)))
        return replace(about, unchecked=tuple(sorted(self.unchecked, key=_place)), coverage=coverage)


def _place(entry: Unchecked) -> tuple[str, int]:
    return entry.file, entry.line or 0
