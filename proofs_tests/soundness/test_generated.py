from collections import Counter
from itertools import islice
from random import Random

from generated import claim_of, claims
from oracle import opinion
from proving import is_proved

from derivations.claims.claim import Verdict
from derivations.claims.meaning.problem import pose
from derivations.claims.options import Options
from derivations.claims.reading.written import read_claim
from derivations.engine.judge import judge

_OPINIONS = {True: "holds", False: "FALSE", None: "beyond the oracle"}


def true_claim(text, seconds):
    """What became of it, and whether that is wrong."""
    result = judge(claim_of(text), Options(examples=6, timeout=seconds), repair=False)
    # With a proof beside it, a failing point makes the verdict undecided. It is wrong all the same.
    return f"true, {result.verdict}", bool(result.witness) or result.verdict is Verdict.REFUTED


def near_miss(text, truth, seconds):
    problem, kind = pose(read_claim(claim_of(text))), "near miss" if truth is None else "false"
    if not is_proved(problem, seconds / 4):
        return f"{kind}, no proof", False
    holds = opinion(problem, points=40, effort=20_000).holds if truth is None else False
    return f"{kind}, proved, {_OPINIONS[holds]}", holds is False


def test_no_true_claim_is_refuted_and_no_false_one_is_proved(thorough):
    counts, wrong = Counter(), []
    seconds = 2 if thorough else 20  # the sample must not depend on the machine's speed
    for family, text, truth in islice(claims(Random(0)), 10_000 if thorough else 60):
        try:
            outcome, is_wrong = true_claim(text, seconds) if truth else near_miss(text, truth, seconds)
        except Exception as error:  # a long run should go on, and list every failure
            outcome, is_wrong = f"crashed with {type(error).__name__}", True
        counts[outcome] += 1
        if is_wrong:
            wrong.append((family, text, outcome))
    print(*(f"{count:6} {name}" for name, count in sorted(counts.items())), *wrong, sep="\n")
    assert wrong == []
    assert counts["true, proved"]
    assert counts["false, no proof"]
