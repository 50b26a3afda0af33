import pytest

from derivations.claims.options import Options
from derivations.files.sources import load
from derivations.running.check_tasks import check_sources


class Checked:
    def __init__(self, report):
        self.report = report
        self.about = report.sources[0]
        self.verdicts = [(result.claim.line, str(result.verdict)) for result in report.claims]
        self.refuted = [line for line, verdict in self.verdicts if verdict == "refuted"]
        self.assumed = [item.line for item in self.about.coverage.assumed] if self.about.coverage else []
        self.unchecked = {item.line: item.reason for item in self.about.unchecked}

    def at(self, line):
        return next(result for result in self.report.claims if result.claim.line == line)


@pytest.fixture
def check(tmp_path):
    """Checks a document whose lines are the arguments."""

    def checked(*lines, name="paper.md"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return Checked(check_sources(load([tmp_path / name]), Options(examples=4, digits=20), jobs=1))

    return checked
