from collections import Counter
from random import Random

from mutants import described, mutants
from oracle import opinion
from proving import is_proved

from derivations.claims.claim import Verdict
from derivations.claims.meaning.problem import pose
from derivations.claims.reading.written import read_claim
from derivations.errors import InputError
from derivations.files.sources import load

WORKS = ["perrin", "leroy", "lobry", "verhulst-essay", "duvillard"]
_OPINIONS = {True: "holds", False: "FALSE", None: "beyond the oracle"}


def test_no_false_mutant_of_a_proved_claim_is_proved(thorough):
    claims = [claim for work in load(WORKS) for claim in work.claims if claim.expect in (None, Verdict.PROVED)]
    counts, wrong = Counter(), []
    for claim in Random(0).sample(claims, len(claims) if thorough else 12):
        written = read_claim(claim)
        counts["claims"] += 1
        for kind, mutant in mutants(written, Random(claim.id)):
            try:
                problem = pose(mutant)
            except InputError:
                counts["mutants refused"] += 1
                continue
            if not is_proved(problem, 1 if thorough else 5):
                counts["mutants with no proof"] += 1
                continue
            found = opinion(problem, points=2 if problem.laws else 20)
            counts[f"mutants proved: {kind}, {_OPINIONS[found.holds]}"] += 1
            if found.holds is False:
                wrong.append((claim.id, described(mutant), found.point))
    print(*(f"{count:6} {name}" for name, count in sorted(counts.items())), *wrong, sep="\n")
    assert wrong == []
    assert counts["mutants proved: dropped given, holds"]
