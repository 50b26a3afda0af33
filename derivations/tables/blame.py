"""Choosing few cells that explain all the failed checks.

A slip made in printing breaks every check on its cell, and one other value mends them all. Such cells are taken
first, greedily. A slip made in computing breaks only the rule that gave the cell, since later cells were computed from
the wrong value. What is left is therefore laid on the cells that the failed rules compute, in the order of
computation, and a cell whose rule held until then has inherited its error.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from derivations import clock
from derivations.tables.causes import Finding, trace_causes
from derivations.tables.cells import Cells
from derivations.tables.checks import Check, Reading
from derivations.tables.proposals import Proposal, is_pinned, propose, recompute
from numeric.errors import NoValue

Merit = tuple[int, int, bool, bool, int]


class Blame:
    """`run` corrects `cells` in place and returns the findings by cell."""

    def __init__(self, cells: Cells, checks: Sequence[Check]) -> None:
        self.cells, self.checks = cells, checks
        self.uses: dict[int, list[Check]] = defaultdict(list)
        self.definitions: dict[int, Check] = {}
        for check in checks:
            for cell in check.reading.slopes:
                self.uses[cell].append(check)
            if check.subject is not None and check.reading.slopes.get(check.subject):
                self.definitions.setdefault(check.subject, check)
        self.printed = list(cells.values)
        self.rank = self._order_of_computation()
        self.findings: dict[int, Finding] = {}
        self.broken_by: dict[Check, int] = {}
        self.short_only = False

    def run(self) -> dict[int, Finding]:
        if any(check.is_long for check in self.checks):
            self._printing_slips(short_only=True)
        self._printing_slips(short_only=False)
        self._computing_slips()
        self._acquit()
        self._remainder()
        trace_causes(self.findings, self.definitions, self.rank, self.printed, self.cells)
        return self.findings

    def _order_of_computation(self) -> dict[int, int]:
        rank: dict[int, int] = {}
        seen: set[int] = set()
        pending = [(cell, False) for cell in sorted(self.uses, reverse=True)]
        while pending:
            cell, inputs_done = pending.pop()
            if inputs_done:
                rank[cell] = len(rank)
            elif cell not in seen:
                seen.add(cell)
                pending.append((cell, True))
                if cell in self.definitions:
                    pending += [(other, False) for other in self.definitions[cell].reading.slopes if other not in seen]
        return rank

    def _is_open(self, check: Check) -> bool:
        """Whether it fails, and not merely because of a correction."""
        return not check.reading.holds and check not in self.broken_by

    @property
    def _lead_needed(self) -> int:
        """By how many the checks that a correction mends must outnumber those that it breaks."""
        return 2 if self.short_only else 1

    def _heeded(self, checks: Collection[Check]) -> Collection[Check]:
        return [check for check in checks if not check.is_long] if self.short_only else checks

    def _propose(self, cell: int) -> Proposal | None:
        clock.tick()
        uses = self._heeded(self.uses[cell])
        failing = [check for check in uses if self._is_open(check)]
        if len(failing) < self._lead_needed or cell in self.findings:
            return None
        return propose(self.cells, cell, failing, [check for check in uses if check.reading.holds])

    def _merit(self, proposal: Proposal) -> Merit:
        """Smaller is better."""
        is_computed = any(check.subject == proposal.cell for check in proposal.mended)
        gain = len(proposal.mended) - proposal.broken
        return -gain, proposal.broken, not proposal.telling, not is_computed, self.rank.get(proposal.cell, 0)

    def _printing_slips(self, *, short_only: bool) -> None:
        """With `short_only`, take the cells that short checks alone convict.

        Long sums wait, because several slips meet in them, and any term can then seem to mend many rows.
        """
        self.short_only = short_only
        queue: list[tuple[Merit, int]] = []
        changes: Counter[int] = Counter()

        def consider(cells: Iterable[int]) -> None:
            for cell in cells:
                if proposal := self._propose(cell):
                    heapq.heappush(queue, (self._merit(proposal), cell))

        consider({cell for check in self._heeded(self.checks) if self._is_open(check) for cell in check.reading.slopes})
        while queue:
            merit, cell = heapq.heappop(queue)
            if (proposal := self._propose(cell)) is None:
                continue
            if self._merit(proposal) > merit:
                heapq.heappush(queue, (self._merit(proposal), cell))
                continue
            readings = self._readings(proposal)
            mended = [check for check, reading in readings.items() if reading.holds and self._is_open(check)]
            heeded, witnesses = self._heeded(readings), list(self._heeded(mended))
            broken = sum(check.reading.holds and not readings[check].holds for check in heeded)
            if len(witnesses) - broken < self._lead_needed:
                continue
            rivals = self._rivals(cell, witnesses, broken)
            if rivals and short_only:
                continue
            self.findings[cell] = Finding(proposal, mended, rivals)
            self._apply(proposal, readings, cause=cell)
            touched = {other for check in heeded if self._is_open(check) for other in check.reading.slopes}
            changes.update(touched)
            # A cell that every row reads is looked at again only now and then, which keeps the time linear.
            due = [other for other in touched if 16 * changes[other] >= len(self.uses[other])]
            for other in due:
                del changes[other]
            consider(due)

    def _rivals(self, cell: int, mended: list[Check], broken: int) -> list[int]:
        shared = set.intersection(*(set(check.reading.slopes) for check in mended)) - {cell}
        free = (
            other
            for other in shared
            if not is_pinned(self.cells, other, mended[0], self._heeded(self.uses[other]), spare=broken)
        )
        proposals = (self._propose(other) for other in sorted(free))
        printable = (rival for rival in proposals if rival and rival.low <= rival.value <= rival.high)
        rivals = [rival.cell for rival in printable if rival.broken <= broken and set(mended) <= set(rival.mended)]
        subjects = {check.subject for check in mended}
        for other in sorted(subject for subject in subjects if subject is not None and subject not in (cell, *rivals)):
            # One slip in computing explains as much, if the other failed cells follow from it as printed.
            if subjects <= {other, *(check.subject for check in self.uses[other] if check.reading.holds)} - {None}:
                rivals.append(other)
        return rivals

    def _unit_after(self, proposal: Proposal) -> fmpq:
        """An exact cell stays exact."""
        return proposal.unit if self.cells.units[proposal.cell] else fmpq(0)

    def _readings(self, proposal: Proposal) -> dict[Check, Reading]:
        """The checks on a cell, as they would be after a correction."""
        units, cell = self.cells.units, proposal.cell
        before, units[cell] = units[cell], self._unit_after(proposal)
        readings = {}
        for check in self.uses[cell]:
            clock.tick()
            try:
                readings[check] = check.after(cell, proposal.value, before)
            except NoValue:
                readings[check] = replace(check.reading, slopes={}, holds=True)
        units[cell] = before
        return readings

    def _apply(self, proposal: Proposal, readings: dict[Check, Reading], cause: int) -> None:
        cell = proposal.cell
        self.cells.values[cell] = proposal.value
        self.cells.units[cell] = self._unit_after(proposal)
        for check, reading in readings.items():
            if reading.holds:
                self.broken_by.pop(check, None)
            elif check.reading.holds:
                self.broken_by[check] = cause
            if reading.slopes is not check.reading.slopes:
                for other in reading.slopes.keys() - check.reading.slopes.keys():  # a crossing may now read other rows
                    if check not in self.uses[other]:
                        self.uses[other].append(check)
            check.reading = reading

    def _computing_slips(self) -> None:
        queue = [(self.rank[cell], cell) for cell, check in self.definitions.items() if not check.reading.holds]
        heapq.heapify(queue)
        done: set[int] = set()
        while queue:
            _, cell = heapq.heappop(queue)
            check = self.definitions[cell]
            if check.reading.holds or cell in done:
                continue
            done.add(cell)
            cause = self.broken_by.get(check)
            others = [other for other in self.uses[cell] if other is not check and self._is_open(other)]
            proposal = recompute(self.cells, cell, check, others, slip=cause is None)
            if proposal is None:
                continue
            finding = self.findings.setdefault(cell, Finding(proposal, list(proposal.mended), cause=cause))
            finding.proposal = proposal
            error = abs(proposal.value - (self.cells.values[cell] or 0))
            readings = self._readings(proposal)
            self._apply(proposal, readings, cause=cell if cause is None else cause)
            if cause is None and error <= proposal.high - proposal.low - 2 * proposal.unit:
                continue  # the error is no larger than the doubt about it, so its heirs cannot be told
            for other in readings:
                if other.subject is not None and self.definitions.get(other.subject) is other:
                    heapq.heappush(queue, (self.rank[other.subject], other.subject))

    def _acquit(self) -> None:
        """A later correction may show that a blamed cell was right as printed."""
        causes = {finding.cause for finding in self.findings.values()}
        for cell, finding in list(self.findings.items()):
            printed = self.printed[cell]
            if cell in causes or finding.proposal is None or printed is None:
                continue
            with suppress(NoValue):
                if all(check.read({cell: printed}).holds for check in (*finding.checks, *self.uses[cell])):
                    restored = replace(finding.proposal, value=printed)
                    self._apply(restored, self._readings(restored), cause=cell)
                    del self.findings[cell]

    def _remainder(self) -> None:
        """No check that failed as printed goes unreported, even where no single value mends it."""
        for check in self.checks:
            if check.reading.holds or check.as_printed.holds:
                continue
            involved = sorted(check.reading.slopes, key=lambda cell: (cell not in self.findings, cell != check.subject))
            cell = next(
                (cell for cell in involved if cell not in self.findings or self.findings[cell].cause is None), None
            )
            if cell is None:
                continue
            if cell not in self.findings:
                proposal = recompute(self.cells, cell, check, [], slip=True)
                self.findings[cell] = Finding(proposal, [check], [other for other in involved if other != cell])
