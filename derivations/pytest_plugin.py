"""A pytest plugin that collects claim files: one test for each claim and each table.

It takes a TOML file with claims that is named on the command line, or whose name matches `rederive_files`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from derivations.claims.options import Options
from derivations.errors import InputError, StartError
from derivations.render.plain_text import safe

if TYPE_CHECKING:
    from derivations.claims.claim import Claim
    from derivations.files.source import Source
    from derivations.running.report import Report

_NUMBERS = {"examples": int, "digits": int, "seed": int, "timeout": float}
_HAS_NO_WORKER = pytest.StashKey[bool]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("rederive")
    for name, kind in _NUMBERS.items():
        group.addoption(
            f"--rederive-{name}", type=kind, default=getattr(Options, name), help=f"as rederive verify --{name}"
        )
    group.addoption("--rederive-strict", action="store_true", help="fail a claim that is supported but not proved")
    parser.addini("rederive_files", "names of the TOML files to search for claims", type="args", default=["*.toml"])


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    if file_path.suffix.lower() != ".toml" or file_path.name == "pyproject.toml":
        return None
    patterns = parent.config.getini("rederive_files")
    if not parent.session.isinitpath(file_path) and not any(fnmatch(file_path.name, pattern) for pattern in patterns):
        return None
    from derivations.files.sources import is_claim_file

    return ClaimFile.from_parent(parent, path=file_path) if is_claim_file(file_path) else None


class ClaimFile(pytest.File):
    source: Source

    def collect(self) -> Iterator[pytest.Item]:
        from derivations.files.sources import load

        (self.source,) = load([self.path])
        if self.source.errors:
            raise self.CollectError("\n".join(self.source.errors))
        # A work.toml brings its whole work, whose other files are collected on their own.
        for claim in self.source.claims:
            if Path(claim.file) == self.path:
                yield ClaimTest.from_parent(self, name=claim.id, claim=claim)
        for table in self.source.tables:
            if table.file == self.path:
                yield TableTest.from_parent(self, name=table.id, line=table.line)

    @cached_property
    def options(self) -> Options:
        try:
            return Options(*(self.config.getoption(f"--rederive-{name}") for name in _NUMBERS))
        except InputError as error:
            raise pytest.UsageError(f"--rederive-{error}") from None

    @cached_property
    def tables(self) -> Report:
        """They are checked together, since their rules may reach across them."""
        from derivations.running.check_tasks import check_sources

        return check_sources([replace(self.source, claims=())], self.options)


class _Entry(pytest.Item):
    parent: ClaimFile

    def __init__(self, *, line: int | None, **more: Any) -> None:
        super().__init__(**more)
        self.line = line

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, (self.line or 1) - 1, self.name

    def runtest(self) -> None:
        """If no worker can start, one test fails with the cause, and the session's other tests go on."""
        if self.config.stash.get(_HAS_NO_WORKER, False):
            pytest.skip("no worker process can start; the first failure says why")
        try:
            faults = self.faults()
        except StartError as error:
            self.config.stash[_HAS_NO_WORKER] = True
            faults = [str(error)]
        if faults:
            pytest.fail(safe("\n".join(faults)), pytrace=False)

    @abstractmethod
    def faults(self) -> list[str]:
        """The lines that say why the test fails, if it does."""


class ClaimTest(_Entry):
    def __init__(self, *, claim: Claim, **more: Any) -> None:
        super().__init__(line=claim.line, **more)
        self.claim = claim

    def faults(self) -> list[str]:
        from derivations.render.terminal import result_lines
        from derivations.running.check_tasks import check_claims

        (result,) = check_claims([self.claim], self.parent.options)
        if result.passes(strict=self.config.getoption("--rederive-strict")):
            return []
        return [line.plain for line in result_lines(result, explain=False)]


class TableTest(_Entry):
    def faults(self) -> list[str]:
        from derivations.render.tables import table_lines

        report = self.parent.tables
        failed = [table for table in report.tables if table.id == self.name and not table.passes()]
        return [*report.errors, *(line.plain for table in failed for line in table_lines(table, explain=False))]
