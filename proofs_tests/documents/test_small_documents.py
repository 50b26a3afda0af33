"""Model-written documents of a few lines, each in the shape of one failure on a real text."""

import json
from pathlib import Path

import pytest

from derivations import verify

SMALL = Path(__file__).parent / "small"
CASES = [json.loads(line) for line in (SMALL / "index.jsonl").read_text(encoding="utf-8").splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_exactly_the_slips_raise_alarms_and_the_true_lines_are_confirmed(case):
    report = verify(SMALL / case["file"], examples=4, digits=20, jobs=1)
    alarms = {result.claim.line for result in report.claims if result.verdict == "refuted"}
    confirmed = {result.claim.line for result in report.claims if result.verdict in ("proved", "supported")}
    assert alarms | {item.line for item in report.malformed} == set(case["slips"])
    assert confirmed >= set(case["true"])
