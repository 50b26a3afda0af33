"""Checking claims and tables in workers."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from derivations.claims.about import Unchecked
from derivations.claims.claim import Claim, Verdict
from derivations.claims.options import Options
from derivations.claims.results import Result
from derivations.errors import InputError
from derivations.files.source import Source
from derivations.running.agenda import Agenda, run_tasks
from derivations.running.document_tasks import DocumentCheck
from derivations.running.pool import Answer, Task
from derivations.running.report import INTERRUPTED, Interrupted, Report
from derivations.running.watcher import Watcher

_TABLES, _CLAIM = range(2)  # tables take longest, so they start first
_MOST_JOBS = 64
_CELLS_PER_TIMEOUT = 500


def job_count(jobs: int | None) -> int:
    if jobs is None:
        return min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    if not isinstance(jobs, int) or not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"jobs must be a whole number from 1 to {_MOST_JOBS}, not {jobs!r}")
    return jobs


def check_claims(
    claims: Sequence[Claim], options: Options, *, jobs: int | None = None, repair: bool = True
) -> list[Result]:
    answers = run_tasks([_claim_task(claim, options, repair=repair) for claim in claims], job_count(jobs))
    return list(map(_result, claims, answers))


def check_sources(
    sources: Sequence[Source], options: Options, *, jobs: int | None = None, watcher: Watcher | None = None
) -> Report:
    """After Ctrl-C it raises `Interrupted`, which has the report so far."""
    agenda, watcher = Agenda(job_count(jobs)), watcher or Watcher()
    checks = [
        DocumentCheck(source.document, source.about, options, agenda, watcher)
        if source.document
        else _ClaimFileCheck(source, options, agenda, watcher)
        for source in sources
    ]
    try:
        agenda.finish()
    except KeyboardInterrupt:
        raise Interrupted(_joined([check.report() for check in checks])) from None
    return _joined([check.report() for check in checks])


def _joined(reports: Sequence[Report]) -> Report:
    return Report(
        tuple(result for report in reports for result in report.claims),
        tuple(table for report in reports for table in report.tables),
        tuple(about for report in reports for about in report.sources),
        tuple(error for report in reports for error in report.errors),
    )


class _ClaimFileCheck:
    """The claims and tables of one source. Its answers are by the place of the claim, and under None for the tables."""

    def __init__(self, source: Source, options: Options, agenda: Agenda, watcher: Watcher) -> None:
        self._source, self._watcher = source, watcher
        self._answers: dict[int | None, Answer] = {}
        if source.tables:
            agenda.add(_table_task(source, options), partial(self._answered, None), rank=_TABLES)
        for place, claim in enumerate(source.claims):
            agenda.add(_claim_task(claim, options), partial(self._answered, place), rank=_CLAIM)
        watcher.count(more=len(source.claims) + bool(source.tables))

    def _answered(self, place: int | None, answer: Answer) -> None:
        self._answers[place] = answer
        self._watcher.count(done=1)

    def report(self) -> Report:
        """What there is. Claims and tables that the run has not reached are listed as interrupted."""
        source, results, unchecked = self._source, [], list(self._source.about.unchecked)
        for place, claim in enumerate(source.claims):
            if place in self._answers:
                results.append(_result(claim, self._answers[place]))
            else:
                unchecked.append(Unchecked(claim.where, INTERRUPTED, claim.title or claim.id, claim.file, claim.line))
        for table in () if None in self._answers else source.tables:
            unchecked.append(Unchecked(table.where, INTERRUPTED, table.title or table.id, str(table.file), table.line))
        answer, errors = self._answers.get(None, Answer()), source.errors
        if answer.trouble:
            errors += (f"{source.name}: the tables could not be checked: {answer.trouble}",)
        tables = tuple(answer.value or ())[: len(source.tables)]
        return Report(tuple(results), tables, (replace(source.about, unchecked=tuple(unchecked)),), errors)


def _claim_task(claim: Claim, options: Options, *, repair: bool = True) -> Task:
    if not repair:
        return Task(__name__, "_judge_without_repairs", (claim, options), options.timeout)
    return Task("derivations.engine.judge", "judge", (claim, options), options.timeout, reports_progress=True)


def _judge_without_repairs(claim: Claim, options: Options) -> Result:
    from derivations.engine.judge import judge

    return judge(claim, options, repair=False)


def _table_task(source: Source, options: Options) -> Task:
    tables = (*source.tables, *source.neighbours)
    cells = sum(len(table.positions) * len(table.columns) for table in tables)
    return Task(
        "derivations.tables.table_verdicts",
        "check_tables",
        (tables,),
        options.timeout * (1 + cells / _CELLS_PER_TIMEOUT),
    )


def _result(claim: Claim, answer: Answer) -> Result:
    if isinstance(answer.value, Result):
        return answer.value
    verdict = Verdict.INVALID if answer.is_refusal else Verdict.UNDECIDED
    return Result(claim, verdict, reason=answer.trouble, seconds=answer.seconds)
