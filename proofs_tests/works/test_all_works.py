"""The claims and tables of the five works have their recorded verdicts. Few examples keep this quick."""

import pytest

from derivations import verify
from derivations.claims.options import Options
from derivations.files.sources import WORKS, is_claim_file, load, work_names
from derivations.running.check_tasks import check_claims

FILES = [path for path in sorted((WORKS / "duvillard").glob("*.toml")) if is_claim_file(path)]
ANALYSIS = [path for path in FILES if path.name.startswith("analysis")]
PARTS = {name: [name] for name in work_names() if name != "duvillard"}
PARTS["duvillard-figures-and-tables"] = [path for path in FILES if path not in ANALYSIS]


def unexpected(results):
    return [(result.claim.id, result.verdict, result.reason) for result in results if not result.passes()]


@pytest.mark.parametrize("name", PARTS)
def test_a_part_of_the_works_verifies_as_recorded(name):
    report = verify(*PARTS[name], examples=3, timeout=120, jobs=1)
    assert unexpected(report.claims) == []
    assert report.exit_status() == 0


@pytest.mark.parametrize("half", [0, 1])
def test_duvillards_analysis_verifies_as_recorded(half):
    (source,) = load(ANALYSIS[half::2])
    results = check_claims(source.claims, Options(examples=3, timeout=120), jobs=1)
    assert unexpected(results) == []
    assert sum(result.verdict == "supported" for result in results) < len(results) / 10
