"""A table whose headings are formulas. Each cell is held against its heading, at the values in its row."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from derivations.documents.findings import Entry, Listed, Place, Shelf
from derivations.documents.outline.passages import Span, Table
from derivations.documents.reading.chain_reader import readings
from derivations.documents.reading.conventions import Conventions
from derivations.documents.statements.chains import Side, Statement
from derivations.documents.support import cases
from derivations.documents.support.expansion import NotStatable
from derivations.documents.support.figure_slips import with_right_figure
from derivations.documents.support.links import Link, Version
from derivations.documents.support.near_misses import Accusation
from derivations.documents.support.points import Fit
from derivations.documents.support.premises import Position, Premise, Role, Scope
from derivations.documents.support.questions import Support
from derivations.documents.support.shapes import is_closed, is_name, names
from derivations.documents.support.trials import Bench, Trial
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term

_Lines = Sequence[Sequence[Span]]
_MOST_FORMULAS = 4


def table_entries(table: Table, conventions: Conventions, scope: Scope, here: Position) -> Iterator[Entry]:
    """The headings may stand above the columns or before the rows."""
    width = max(map(len, table.rows))
    rows = [row for row in table.rows if len(row) == width]
    for lines in (list(zip(*rows, strict=True)), rows):
        if entries := list(_Table(lines, conventions, scope, here).entries()):
            yield from entries
            return
    corner = table.rows[0][0]
    place = Place(corner.file, corner.lines[0], corner.where, printed=" & ".join(cell.text for cell in table.rows[0]))
    yield Listed(place, Shelf.UNCHECKED, "a table: no formula is known for its cells", is_read=False)


class _Table:
    """Each of its lines is a heading and its cells. The first whose heading is a name gives the variable."""

    def __init__(self, lines: _Lines, conventions: Conventions, scope: Scope, here: Position) -> None:
        self._lines, self._conventions, self._scope, self._here = lines, conventions, scope, here

    def _terms(self, text: str) -> list[Term]:
        found = readings([text], self._conventions, self._scope.functions)
        return [side for reading in found if isinstance(side := reading.sides[0], Term)]

    def _heading(self, line: Sequence[Span]) -> list[Term]:
        """The readings of the last heading above the figures. Of y = x^2 it is the formula."""
        found: list[Term] = []
        for cell in line:
            terms = self._terms(cell.text.rpartition("=")[2].strip(" ."))
            if terms and is_closed(terms[0]):
                break
            found = terms or found
        return found

    def entries(self) -> Iterator[Entry]:
        headings = [self._heading(line) for line in self._lines]
        index = next((count for count, terms in enumerate(headings) if terms and is_name(terms[0])), None)
        for count, terms in enumerate(headings) if index is not None else ():
            if count != index and terms:
                assert index is not None
                yield from self._line(headings[index][0], self._lines[index], terms, self._lines[count])

    def _line(
        self, variable: Term, places: Sequence[Span], terms: list[Term], cells: Sequence[Span]
    ) -> Iterator[Entry]:
        """The formula that most cells bear out is the one that was meant. Only then are the others accused."""
        known = [premise for premise in self._scope.having(Role.DEFINITION) if premise.subject != variable.name]
        options: list[tuple[Term, tuple[Premise, ...]]] = [
            (term, ()) for term in terms if names(term) == names(variable)
        ]
        options += [(terms[0], (premise,)) for premise in known if premise.subject in names(terms[0])][:_MOST_FORMULAS]
        best: list[tuple[Bench, Trial]] = []
        for term, premises in options:
            tried = [
                self._cell(variable, place, term, cell, premises) for place, cell in zip(places, cells, strict=True)
            ]
            best = max(best, [item for item in tried if item], key=_count_that_hold)
        is_borne_out = _count_that_hold(best) >= max(2, 0.6 * len(best))
        for bench, trial in best if is_borne_out else ():
            place = bench.link.place
            if trial.conditions is not None:
                yield cases.confirming(place, trial)
            elif trial.samples[0].fit is Fit.FAILS:
                yield cases.accusing(place, Accusation(trial, with_right_figure(bench, trial)))
            else:
                yield Listed(place, Shelf.UNCHECKED, "it agrees as far as its rounded figures allow")

    def _cell(
        self, variable: Term, place: Span, term: Term, cell: Span, premises: tuple[Premise, ...]
    ) -> tuple[Bench, Trial] | None:
        values, figures = self._terms(place.text), self._terms(cell.text)
        if not values or not figures or not is_closed(values[0]) or not is_closed(figures[0]):
            return None
        line, version = cell.lines[0], Version(Formula((term, figures[0]), ("=",)))
        side = Side(cell.text, line, "~=")
        link = Link(
            Place(cell.file, line, cell.where, printed=cell.text), Statement((side,)), side, side, 0, (version,)
        )
        value = Premise(Formula((variable, values[0]), ("=",)), replace(self._here, line=place.lines[0]))
        bench = Bench(link, Scope(), self._here)
        with suppress(NotStatable):
            trial = bench.tried(version, Support((value, *premises)))
            return (bench, bench.completed(trial)) if trial and trial.probe.is_constant else None
        return None


def _count_that_hold(tried: list[tuple[Bench, Trial]]) -> int:
    return sum(trial.conditions is not None for _, trial in tried)
