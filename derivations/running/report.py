"""What `verify` returns."""

from dataclasses import dataclass

from derivations.claims.about import About, Unchecked
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.tables.results import Misprint, TableResult

# How the reason starts where the fault is ours, and the reason for what Ctrl-C has left undone.
INTERNAL_ERROR = "internal error"
INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Report:
    """Results in the order of their files. `errors` has a message for each file or table that could not be read."""

    claims: tuple[Result, ...] = ()
    tables: tuple[TableResult, ...] = ()
    sources: tuple[About, ...] = ()
    errors: tuple[str, ...] = ()

    @property
    def misprints(self) -> tuple[Misprint, ...]:
        return tuple(misprint for table in self.tables for misprint in table.misprints)

    @property
    def malformed(self) -> tuple[Unchecked, ...]:
        """The formulas of documents that are misprinted as text, each with its `file`, `line` and `reason`."""
        return tuple(item for about in self.sources if about.coverage for item in about.coverage.malformed)

    def __bool__(self) -> bool:
        return self.exit_status() == 0

    def exit_status(self, *, strict: bool = False) -> int:
        """0 if all is as expected, 2 after an unreadable file or an invalid claim, otherwise 1."""
        failed = [result.verdict for result in self.claims if not result.passes(strict=strict)]
        if self.errors or Verdict.INVALID in failed or any(table.is_invalid() for table in self.tables):
            return 2
        return 1 if failed or self.malformed or not all(table.passes() for table in self.tables) else 0

    def _repr_latex_(self) -> str:
        rows = (rf"\displaystyle {result.latex} & \textbf{{{result.verdict}}}" for result in self.claims)
        return r"$\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}$"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a run, and `report` has what was done."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report
