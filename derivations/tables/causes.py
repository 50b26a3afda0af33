"""Tracing each inherited error back to the cell where it began."""

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from flint import fmpq

from derivations.tables.cells import Cells
from derivations.tables.checks import Check, rational
from derivations.tables.proposals import Proposal
from numeric import balls
from numeric.errors import NoValue

_MOST_SHARES = 4


@dataclass
class Finding:
    """A blamed cell. `proposal` is None where no value of it satisfies the checks that it is blamed for."""

    proposal: Proposal | None
    checks: list[Check]
    rivals: list[int] = field(default_factory=list)
    cause: int | None = None


def trace_causes(
    findings: Mapping[int, Finding],
    definitions: Mapping[int, Check],
    rank: Mapping[int, int],
    as_printed: Sequence[fmpq | None],
    cells: Cells,
) -> None:
    """Set the `cause` of each cell that follows from its printed inputs, and not from the corrected ones.

    `definitions` compute the cells, in the order of `rank`. Where errors meet, the one that weighs most is the cause.
    """
    shares: dict[int, dict[int, fmpq]] = {}  # of each cell's correction, by the cell where that share began
    for cell in sorted(findings, key=lambda cell: rank.get(cell, 0)):
        finding, check, printed = findings[cell], definitions.get(cell), as_printed[cell]
        carried = _carried(check, cell, shares) if check else {}
        causes = [other for other in carried if _root(other, findings) != cell]
        if causes and check and printed is not None:
            with suppress(NoValue):
                if finding.cause is not None or (check.as_printed.holds and not check.read({cell: printed}).holds):
                    finding.cause = _root(causes[0], findings)
        if not carried or not check:
            carried = {cell: (cells.values[cell] or fmpq(0)) - (printed or 0)}
        elif finding.cause is None:
            carried[cell] = -check.as_printed.residual / check.as_printed.slopes[cell]
        shares[cell] = carried
    for cell, finding in findings.items():
        if finding.cause is not None:
            finding.cause = _root(cell, findings)


def _root(cell: int, findings: Mapping[int, Finding]) -> int:
    while (cause := findings[cell].cause) is not None:
        cell = cause
    return cell


def _carried(check: Check, cell: int, shares: Mapping[int, Mapping[int, fmpq]]) -> dict[int, fmpq]:
    """To first order, the largest shares of their corrections that its inputs pass on to the cell, largest first."""
    slopes = check.as_printed.slopes
    if not slopes.get(cell):
        return {}
    carried: dict[int, fmpq] = defaultdict(fmpq)
    for other, slope in slopes.items():
        for origin, share in shares.get(other, {}).items():
            carried[origin] -= share * slope / slopes[cell]
    largest = heapq.nlargest(_MOST_SHARES, carried, key=lambda origin: (abs(carried[origin]), origin))
    return {origin: rational(balls.ball(carried[origin])) for origin in largest if carried[origin]}
