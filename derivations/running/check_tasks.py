"""Checking claims and tables in workers."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from derivations.claims.about import About
from derivations.claims.claim import Claim, Verdict
from derivations.claims.options import Options
from derivations.claims.results import Result
from derivations.errors import InputError
from derivations.files.source import Source
from derivations.running.pool import Answer, Task, run_tasks
from derivations.running.report import Report
from derivations.tables.results import TableResult

# Told the number of tasks done and the number in all.
Progress = Callable[[int, int], None]
_SHARE_FOR_A_GUESS = 0.2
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
    sources: Sequence[Source], options: Options, *, jobs: int | None = None, progress: Progress | None = None
) -> Report:
    claims = [claim for source in sources for claim in source.claims]
    with_tables = [source for source in sources if source.tables]
    # Tables take longest, so they start first.
    tasks = [_table_task(source, options) for source in with_tables] + [_claim_task(claim, options) for claim in claims]
    total = len(tasks) + sum(len(source.document.passages) for source in sources if source.document)
    done = iter(range(1, total + 1))
    on_done = (lambda: progress(next(done), total)) if progress else None
    answers = run_tasks(tasks, job_count(jobs), on_done)
    errors = [error for source in sources for error in source.errors]
    tables: list[TableResult] = []
    for source, answer in zip(with_tables, answers, strict=False):
        tables += (answer.value or ())[: len(source.tables)]
        if answer.trouble:
            errors.append(f"{source.name}: the tables could not be checked: {answer.trouble}")
    judged = map(_result, claims, answers[len(with_tables) :])
    results: list[Result] = []
    abouts = []
    for source in sources:
        own, about, faults = _checked(source, list(islice(judged, len(source.claims))), options, on_done)
        results += own
        errors += faults
        abouts.append(about)
    return Report(tuple(results), tuple(tables), tuple(abouts), tuple(errors))


def _checked(
    source: Source, results: list[Result], options: Options, on_done: Callable[[], None] | None
) -> tuple[list[Result], About, list[str]]:
    """A document is checked one formula after another, since each verdict bears on the next claim."""
    if not source.document:
        return results, source.about, []
    from derivations.documents.checking import check_document

    @cache
    def judge(claim: Claim, *, repair: bool = False, briefly: bool = False) -> Result:
        allowed = replace(options, timeout=options.timeout * _SHARE_FOR_A_GUESS) if briefly else options
        return check_claims([claim], allowed, jobs=1, repair=repair)[0]

    return check_document(source.document, source.about, judge, on_done)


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
