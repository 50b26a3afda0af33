"""Property tests are seeded and quick. `REDERIVE_THOROUGH=1` runs far more examples, and new ones each time."""

import os

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=1000, **_COMMON)
settings.load_profile("thorough" if os.environ.get("REDERIVE_THOROUGH") == "1" else "quick")


@pytest.fixture
def judged():
    """The result for `given; given |- statement`. The time-out is generous, so that no test depends on speed."""
    from derivations import check

    def judge(text, **options):
        givens, _, states = text.rpartition(" |- ")
        return check(states, [given for given in givens.split("; ") if given], **{"timeout": 240, **options})

    return judge


@pytest.fixture
def rederive(tmp_path, monkeypatch):
    """Run the command in an empty folder. It runs in this process, so that one worker serves every test."""
    from derivations.cli.commands import app

    monkeypatch.chdir(tmp_path)
    return lambda *args: CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)
