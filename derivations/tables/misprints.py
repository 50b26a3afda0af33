"""From blamed cells to misprints: the value in print, the kind of slip, and the comparison with the record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from derivations.tables.causes import Finding
from derivations.tables.cells import Cells
from derivations.tables.checks import CompiledRule, rational
from derivations.tables.evaluation import Lookup
from derivations.tables.proposals import fraction
from derivations.tables.results import Misprint, NotFound, Slip
from derivations.tables.rules import columns_in
from derivations.tables.slips import in_style_of, kind_of_slip
from derivations.tables.table import PrintedTable, Record, decimal_text
from numeric.balls import exact
from numeric.errors import NoValue

_MOST_ALTERNATIVES = 8


def is_shifted(cells: Cells, cell: int, findings: Mapping[int, Finding]) -> bool:
    """Whether the printed number belongs to the row above or below, and the same holds for a neighbour."""
    numbers = cells.span(cell).numbers

    def belongs(here: int, step: int) -> bool:
        if here not in numbers or here + step not in numbers or here not in findings:
            return False
        printed, value = cells.printed(here).number, cells.values[here + step]
        if printed is None or value is None:
            return False
        number, unit = exact(printed.value), exact(printed.unit)
        is_far_off = abs(number - (cells.values[here] or 0)) >= 4 * unit
        # A corrected neighbour is known only to within a unit.
        doubt = unit if here + step in findings else 0
        return bool(is_far_off and abs(number - value) <= doubt)

    return any(
        belongs(cell, step) and (belongs(cell - 1, step) or belongs(cell + 1, step) or belongs(cell + step, -step))
        for step in (-1, 1)
    )


class Misprints:
    """The misprints of all tables, by cell."""

    def __init__(self, cells: Cells, findings: Mapping[int, Finding], rules: Sequence[CompiledRule]) -> None:
        self.cells = cells
        self.findings = findings
        self.records = {
            cells.columns(table)[record.column].start + record.row: record
            for table in cells.tables
            for record in table.records
        }
        self.found = {cell: self._blamed(cell, finding) for cell, finding in self.findings.items()}
        self.found.update(self._unreadable(rules))
        for cell, record in self.records.items():
            if cell in self.found and self._agrees(cell, record):
                self.found[cell] = replace(self.found[cell], recorded=True, note=record.note)
        for cell, finding in self.findings.items():
            if finding.cause in self.found and cell not in self.records:
                self.found[cell] = replace(self.found[cell], recorded=self.found[finding.cause].recorded)

    def of(self, table: PrintedTable) -> list[Misprint]:
        own = [self.found[cell] for cell in sorted(self.found) if self.cells.span(cell).table is table]
        return sorted(own, key=lambda misprint: misprint.line or 0)

    def heirs(self, table: PrintedTable) -> Iterator[Misprint]:
        for cell, finding in sorted(self.findings.items()):
            if finding.cause is not None and self.cells.span(finding.cause).table is table:
                yield self.found[cell]

    def not_found(self, table: PrintedTable) -> Iterator[NotFound]:
        for cell, record in self.records.items():
            found = self.found.get(cell)
            if self.cells.span(cell).table is table and not (found and found.recorded):
                place = self.cells.place(cell)
                reason = "is recorded as a misprint, but no rule blames it"
                if found and record.right is not None:
                    right = decimal_text(record.right, record.right)
                    reason = f"is recorded as {right}, but the rules give {found.suggested}"
                yield NotFound(f"{place.column} at {table.index.name} = {place.row}", reason)

    def _agrees(self, cell: int, record: Record) -> bool:
        proposal = self.findings[cell].proposal if cell in self.findings else None
        if record.right is None or proposal is None:
            return True
        right = exact(record.right)
        return bool(right == proposal.value or proposal.low <= right <= proposal.high)

    def _misprint(self, cell: int, suggested: str, kind: Slip) -> Misprint:
        span, place, printed = self.cells.span(cell), self.cells.place(cell), self.cells.printed(cell)
        index = span.table.index.cells[cell - span.start].number
        number: int | float | None = None
        if index is not None:
            number = int(index.value) if index.value.denominator == 1 else float(index)
        misprint = Misprint(
            span.table.source, place.table, place.row, place.column, printed.text, suggested, False, kind
        )
        return replace(misprint, row_value=number, file=str(span.table.data_file), line=printed.line)

    def _blamed(self, cell: int, finding: Finding) -> Misprint:
        printed, proposal = self.cells.printed(cell).number, finding.proposal
        suggested, kind = "", Slip.OTHER
        if printed and proposal and (value := fraction(proposal.value)) != printed.value:
            unit = fraction(proposal.unit)
            suggested, kind = in_style_of(printed, value, unit), kind_of_slip(printed, value, unit)
        if finding.cause is not None:
            kind = Slip.INHERITED
        elif is_shifted(self.cells, cell, self.findings) or (kind == Slip.OTHER and self._repeats_neighbour(cell)):
            kind = Slip.SHIFTED_ROW
        agreeing = {check.rule.rule.relation for check in finding.checks if not check.as_printed.holds}
        return replace(
            self._misprint(cell, suggested, kind),
            sure=len(agreeing) > 1 and not finding.rivals and bool(suggested),
            failed=tuple(check.describe() for check in finding.checks),
            alternatives=tuple(map(self.cells.place, finding.rivals[:_MOST_ALTERNATIVES])),
            cause=None if finding.cause is None else self.cells.place(finding.cause),
        )

    def _repeats_neighbour(self, cell: int) -> bool:
        near = (other for other in (cell - 1, cell + 1) if other in self.cells.span(cell).numbers)
        return any(self.cells.printed(other).text == self.cells.printed(cell).text for other in near)

    def _unreadable(self, rules: Sequence[CompiledRule]) -> dict[int, Misprint]:
        """Text such as 1O5 in a column that rules read. Passing over it would let the worst slips through."""
        cells = self.cells
        spans = {
            cells.resolve(rule.table, name)
            for rule in rules
            for side in rule.rule.relation.sides
            for name in columns_in(side)
        }
        suggested = {
            cell: ""
            for span in spans
            for cell, printed in zip(span.numbers, span.column.cells, strict=True)
            if printed.number is None and not printed.is_missing
        }
        if not suggested:
            return {}
        for rule in reversed(rules):
            for _, at in rule.places():
                if rule.formula and (cell := rule.subject_at(at)) in suggested:
                    try:
                        value = fraction(rational(rule.formula(Lookup(cells.values.__getitem__), at)[0]))
                    except NoValue:
                        continue
                    units = [other.number.unit for other in cells.span(cell).column.cells if other.number]
                    suggested[cell] = decimal_text(value, min(units, default=Fraction(1)))
        return {cell: self._misprint(cell, text, Slip.UNREADABLE) for cell, text in suggested.items()}
