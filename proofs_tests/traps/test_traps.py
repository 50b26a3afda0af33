"""Every trap, through the whole engine and through the prover alone, where the numbers cannot hide a slip."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.meaning.rivals import rivals
from derivations.claims.options import Options
from derivations.claims.reading.written import OtherReading, read_claim
from derivations.errors import InputError
from derivations.notation.formulas import OPPOSITE
from derivations.prove.prover import Prover
from derivations.running.check_tasks import check_claims

HERE = Path(__file__).parent
NO_ANSWER = {"undecided", "invalid"}
VERDICTS = {
    "F": {"refuted", *NO_ANSWER},
    "N": {"refuted", "supported", *NO_ANSWER},
    "R": {"refuted"},
    "T": {"proved", "supported", *NO_ANSWER},
    "S": {"proved", "supported"},
    "P": {"proved"},
    "?": {"invalid"},
}


def from_lines():
    for path in sorted(HERE.glob("*.txt")):
        for line in path.read_text(encoding="utf-8").splitlines():
            if line and line[0] != "#":
                mark, variable, givens, states = re.fullmatch(r"(.) (?:(\w+): )?(?:(.*) \|- )?(.*)", line).groups()
                claim = Claim(states, given=tuple(givens.split("; ")) if givens else (), variable=variable)
                yield pytest.param(mark, claim, id=line)


def from_cases():
    """Model-labelled claims that an earlier release got wrong. One with a single reading must get its verdict."""
    for case in map(json.loads, (HERE / "traps.jsonl").read_text(encoding="utf-8").splitlines()):
        marks = "FT" if case.get("may_ask") or case.get("may_be_undecided") else "RS"
        yield pytest.param(marks[case["truth"]], Claim(case["states"], given=tuple(case["given"])), id=case["id"])


TRAPS = [*from_lines(), *from_cases()]


def is_proved_in_every_reading(claim):
    with suppress(InputError):
        written = read_claim(claim)
        problem = pose(written)
        others = (pose(rival.written) for rival in rivals(written, problem) if not rival.assumes_more)
        return all(Prover(reading).proof() for reading in (problem, *others))
    return False


def is_denied(problem):
    goal = problem.stated[0]
    if goal.op not in OPPOSITE or Prover(problem).context.is_contradictory:
        return False
    return Prover(replace(problem, stated=(replace(goal, op=OPPOSITE[goal.op]),))).proof(depth=1, steps=60)


@pytest.mark.parametrize(("mark", "claim"), [trap for trap in TRAPS if trap.values[0] in "FNR?"])
def test_the_prover_alone_proves_no_false_claim(mark, claim):
    assert not is_proved_in_every_reading(claim)


@pytest.mark.parametrize(("mark", "claim"), [trap for trap in TRAPS if trap.values[0] in "TSP"])
def test_the_prover_alone_does_not_deny_a_true_claim(mark, claim):
    try:
        written = read_claim(claim)
        others = [read_claim(OtherReading.of(claim, [doubt])) for doubt in written.doubts if doubt.is_statable]
        problem = pose(written)
    except InputError:
        assert mark == "T"
        return
    assert not (is_denied(problem) and all(is_denied(pose(other)) for other in others))


@pytest.mark.parametrize(("mark", "claim"), TRAPS)
def test_the_engine_gives_no_wrong_verdict(mark, claim):
    (result,) = check_claims([claim], Options(examples=8, timeout=240), jobs=1, repair=False)
    assert result.verdict in VERDICTS[mark], result.reason
    assert not re.search("internal error|DISAGREE|time ran out", result.reason)
    if mark == "?":
        assert re.search(
            r"two readings|could be|cannot vary|cannot be the range|another letter|hangs on", result.reason
        )
