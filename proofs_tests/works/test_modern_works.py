import re
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from derivations.claims.claim import Verdict
from derivations.claims.options import Options
from derivations.engine.judge import judge
from derivations.files.sources import load
from derivations.tables.table_verdicts import check_tables

NAMES = ["perrin", "leroy", "lobry", "verhulst-essay"]
ROOT = Path(__file__).parents[2]
SOURCES = ROOT.parent / "shared" / "sources"


@pytest.fixture(scope="module")
def works():
    return {source.name: source for source in load(NAMES)}


def claim_of(work, name):
    return next(claim for claim in work.claims if claim.id == name)


def column_of(work, table, column):
    cells = next(found for found in work.tables if found.id == table).data()[column]
    return {index: Fraction(text) for index, text in cells.items()}


@pytest.mark.parametrize("name", NAMES)
def test_a_work_loads_with_no_faulty_entry(works, name):
    assert works[name].claims
    assert not works[name].errors
    assert [claim.fault for claim in works[name].claims if claim.fault] == []


@pytest.mark.parametrize("name", NAMES)
def test_every_claim_has_an_id_in_words_a_place_and_a_title(works, name):
    for claim in works[name].claims:
        assert re.fullmatch(r"[a-z]+(-[a-z0-9]+)*", claim.id)
        assert not claim.id.startswith("claim-")
        assert claim.where
        assert claim.title


@pytest.mark.parametrize("name", NAMES)
def test_what_is_not_checked_has_a_place_and_a_title(works, name):
    assert works[name].about.unchecked
    assert all(passage.where and passage.title for passage in works[name].about.unchecked)


def test_every_recorded_error_has_a_correction_and_a_cause(works):
    for work in works.values():
        errors = [claim for claim in work.claims if claim.expect]
        assert {claim.id for claim in errors} == {claim.corrects for claim in work.claims if claim.corrects}
        assert all(claim.note for claim in errors)


def test_the_page_of_findings_lists_exactly_the_refuted_claims(works):
    page = (ROOT / "docs" / "modern-works.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| [^|]+ \| `([a-z0-9-]+)` \|", page, re.MULTILINE)
    assert sorted(listed) == sorted(claim.id for work in works.values() for claim in work.claims if claim.expect)


@pytest.mark.parametrize(
    ("work", "name", "verdict"),
    [
        ("perrin", "nair-recurrence", Verdict.REFUTED),
        ("perrin", "nair-recurrence-corrected", Verdict.PROVED),
        ("perrin", "rhodes-ceiling", Verdict.REFUTED),
        ("perrin", "rhodes-ceiling-cause", Verdict.PROVED),
        ("perrin", "susceptible-share", Verdict.PROVED),
        ("leroy", "susceptible-share", Verdict.PROVED),
        ("lobry", "sum-of-squares-at-estimate", Verdict.PROVED),
        ("verhulst-essay", "thirty-in-minutes", Verdict.REFUTED),
    ],
)
def test_a_key_claim_has_its_verdict(works, work, name, verdict):
    assert judge(claim_of(works[work], name), Options(examples=5)).verdict is verdict


def test_bernoullis_tables_have_four_misprints(works):
    tables = tuple(table for table in works["perrin"].tables if table.id.startswith("bernoulli"))
    found = {(slip.printed, slip.suggested) for table in check_tables(tables) for slip in table.misprints}
    assert found == {("54.4", "24.4"), ("16.6", "16.4"), ("57.2", "57.1"), ("741.1", "714.1")}


def test_one_transposed_census_and_a_wrong_rate_give_perrins_figure(works):
    census = column_of(works["perrin"], "census", "P") | {1840: 17609}
    y = np.array([float(count) for count in census.values()]) / 1000
    slope, intercept = np.polyfit(y[1:], y[1:] / y[:-1], 1)
    ceiling, rate = (1 - intercept) / slope, intercept - 1
    constant = np.mean((ceiling / y - 1) * np.exp(rate * np.arange(len(y))))
    assert f"{ceiling:.2f} {rate:.4f} {constant:.1f}" == "330.88 0.3273 141.5"


@pytest.mark.parametrize(
    ("step", "estimate"), [("1e-4", "6.94057538 0.02374399"), ("1e-12", "6.94217791 0.02373596")], ids=["his", "true"]
)
def test_the_step_of_the_central_differences_decides_lobrys_estimate(works, step, estimate):
    counts = column_of(works["lobry"], "belgium", "obs")

    def squares(ceiling, rate):
        start = mpmath.mpf(int(counts[1815])) / 10**6
        curve = {t: ceiling / (1 + (ceiling / start - 1) * mpmath.exp(-rate * int(t - 1815))) for t in counts}
        return sum((curve[t] - mpmath.mpf(int(count)) / 10**6) ** 2 for t, count in counts.items())

    def differences(ceiling, rate):
        h = mpmath.mpf(step)
        return [
            (squares(ceiling * (1 + h), rate) - squares(ceiling * (1 - h), rate)) / h,
            (squares(ceiling, rate + h) - squares(ceiling, rate - h)) / h,
        ]

    with mpmath.workdps(50):
        root = mpmath.findroot(differences, (6.94, 0.0237), tol=1e-25, maxsteps=50)
    assert " ".join(f"{float(value):.8f}" for value in root) == estimate


@pytest.mark.skipif(not SOURCES.is_dir(), reason="the texts of the works are not part of the project")
@pytest.mark.parametrize("name", ["perrin", "lobry", "verhulst-essay"])
def test_every_cell_is_a_number_of_the_text(works, name):
    text = next(SOURCES.glob(f"{name}.*")).read_text(encoding="utf-8")
    printed = {number.replace(",", ".") for number in re.findall(r"\d+(?:,\d+)?", text)}
    cells = {cell for table in works[name].tables for column in table.data().values() for cell in column.values()}
    assert cells
    assert cells <= printed
