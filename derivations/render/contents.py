"""The claims, tables and unchecked passages of one source, in the order of its sections."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from derivations.claims.about import About, Unchecked
from derivations.claims.claim import Claim, Verdict
from derivations.claims.results import Result
from derivations.documents.document import displays
from derivations.files.source import Source
from derivations.render.edition_file import EditionFile
from derivations.render.statements import Shown, Spelling, latex_of, shown
from derivations.render.table_exports import as_rows
from derivations.running.report import Report
from derivations.tables.results import TableResult

SLIPS = {"author": "the author's error", "printer": "the printer's slip", "scan": "a slip of the scan"}
_NUMBERED = re.compile(r"(§+|[^\d,]*?(?:\s|^))\s*(\d{1,9}(?:\.\d{1,9})*|[IVXLC]+\b)[^,]*")
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}


@dataclass(frozen=True)
class Item:
    """A claim with its recorded correction. It has no `result` where nothing was checked.

    A link of a document is titled by its line, and `printed` has its LaTeX, which is only ever shown as text.
    """

    claim: Claim
    shown: Shown
    result: Result | None = None
    correction: "Item | None" = None
    printed: str = ""

    @property
    def is_refuted(self) -> bool:
        return self.result is not None and self.result.verdict is Verdict.REFUTED

    @property
    def added_givens(self) -> list[str]:
        """What the correction assumes and the claim does not."""
        givens = self.correction.shown.givens if self.correction else ()
        return [given for given in givens if given not in self.shown.givens]


@dataclass
class Section:
    name: str
    items: list[Item] = field(default_factory=list)
    tables: list[TableResult] = field(default_factory=list)
    malformed: list[Unchecked] = field(default_factory=list)
    assumed: list[Unchecked] = field(default_factory=list)
    unchecked: list[Unchecked] = field(default_factory=list)


@dataclass(frozen=True)
class Contents:
    about: About
    sections: tuple[Section, ...]
    spelling: Spelling

    @property
    def title(self) -> str:
        return self.about.title or self.about.name

    @property
    def items(self) -> list[Item]:
        return [item for section in self.sections for item in section.items]

    @property
    def tables(self) -> list[TableResult]:
        return [table for section in self.sections for table in section.tables]

    def latex(self, text: str) -> str:
        return latex_of(text, self.spelling)


def checked_contents(report: Report, about: About, edition: EditionFile) -> Contents:
    results = [result for result in report.claims if result.claim.source == about.name]
    return _contents(about, results, [table for table in report.tables if table.source == about.name], edition)


def unchecked_contents(source: Source, edition: EditionFile) -> Contents:
    """What needs no verdict: the claims, or the displayed formulas of a document, and the tables as printed."""
    claims = list(source.claims)
    for place in displays(source.document) if source.document else ():
        name = f"Line {place.line}"
        claims.append(Claim(f"${place.printed}$", id=name, where=place.where, file=place.file, line=place.line))
    tables = []
    for table in source.tables:
        headings, *rows = map(tuple, as_rows(table, None, plain=False))
        texts = table.id, table.source, table.title, table.where
        tables.append(TableResult(*texts, headings=headings, rows=tuple(rows), note=table.note))
    return _contents(source.about, claims, tables, edition)


def _contents(
    about: About, claims: Sequence[Claim | Result], tables: Sequence[TableResult], edition: EditionFile
) -> Contents:
    items: list[Item] = []
    for entry in claims:
        claim, result = (entry.claim, entry) if isinstance(entry, Result) else (entry, None)
        item = Item(claim, shown(claim, edition.letters), result)
        if about.coverage:
            item = replace(item, claim=replace(claim, title=f"Line {claim.line}"), printed=claim.title)
        if items and claim.corrects == items[-1].claim.id:
            items[-1] = replace(items[-1], correction=item)
        else:
            items.append(item)
    sections: dict[str, Section] = {}

    def section(where: str) -> Section:
        numbered = _NUMBERED.match(where)
        name = numbered[0].strip() if numbered and not about.coverage else where
        return sections.setdefault(name, Section(name))

    for item in items:
        section(item.claim.where).items.append(item)
    for table in tables:
        section(table.where).tables.append(table)
    for passage in about.coverage.assumed if about.coverage else ():
        section(passage.where).assumed.append(passage)
    for passage in about.coverage.malformed if about.coverage else ():
        section(passage.where).malformed.append(passage)
    for passage in about.unchecked:
        section(passage.where).unchecked.append(passage)
    found = list(sections.values())
    ordered = sorted(found, key=_first_line) if about.coverage else _by_number(found, edition.order)
    return Contents(about, tuple(ordered), edition.letters)


def part_of(name: str) -> str:
    """What a section's name has before its number: `§` or `Table`."""
    return match[1].strip() if (match := _NUMBERED.match(name)) else name


def _first_line(section: Section) -> int:
    listed = (*section.malformed, *section.assumed, *section.unchecked)
    return min(line or 0 for line in (*(item.claim.line for item in section.items), *(item.line for item in listed)))


def _by_number(sections: list[Section], order: Sequence[str]) -> list[Section]:
    """Parts come as `order` has them and then as they first appear. Within a part, sections go by number."""
    parts = list(dict.fromkeys([*order, *(part_of(section.name) for section in sections)]))
    return sorted(sections, key=lambda section: (parts.index(part_of(section.name)), _number(section.name)))


def _number(name: str) -> list[int]:
    if not (match := _NUMBERED.match(name)):
        return []
    if match[2][0].isdigit():
        return [int(digits) for digits in match[2].split(".")]
    values = [_ROMAN[letter] for letter in match[2]]
    return [sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))]
