"""Model-labelled claims of known truth, through the whole engine."""

import difflib
import json
from pathlib import Path

import pytest

from derivations import check
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.plain.plain_writer import plain_formula

HERE = Path(__file__).parent
CASES = [json.loads(line) for line in (HERE / "cases.jsonl").read_text(encoding="utf-8").splitlines()]
BY_KIND = [
    line for line in (HERE / "claims_by_kind.txt").read_text(encoding="utf-8").splitlines() if line[:1] in ("T", "F")
]
# No method proves these: the final size of an epidemic, a sum over central binomials, and Borwein's integral.
ONLY_SUPPORTED = {"ode-01", "integral-08", "trap-03"}


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_a_case_gets_its_known_verdict_and_only_small_repairs_that_hold(case):
    is_open = case["id"] in ONLY_SUPPORTED
    result = check(case["states"], case["given"], examples=5, timeout=40 if is_open else 240)
    assert result.verdict == ("supported" if is_open else "proved" if case["truth"] else "refuted")
    assert (result.witness is None) == case["truth"]
    for repair in result.repairs[:1]:
        states = next((note[7:] for note in result.reading if note.startswith("states ")), case["states"])
        written = plain_formula(read_plain(states)[0])
        changes = difflib.SequenceMatcher(None, written, repair.states, autojunk=False).get_opcodes()
        assert sum(max(b - a, d - c) for kind, a, b, c, d in changes if kind != "equal") <= 12
        assert check(repair.states, case["given"], examples=3, seed=1, timeout=240).passes()


@pytest.mark.parametrize("line", BY_KIND)
def test_a_true_claim_is_proved_and_a_false_one_refuted(judged, line):
    assert judged(line[2:], examples=3 if line[0] == "T" else 25).verdict == ("proved" if line[0] == "T" else "refuted")
