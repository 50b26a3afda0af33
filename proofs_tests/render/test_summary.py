"""The text of `rederive verify`, from results that are made up here."""

import pytest

from derivations import Claim, Repair, Report, Result, Verdict
from derivations.claims.about import About, Unchecked
from derivations.render.summary import report_lines


def text_of(report):
    return [line.plain for line in report_lines(report, explain=False, strict=False)]


@pytest.mark.parametrize(
    ("wheres", "places"),
    [
        (["§1", "§3", "§1, §3", "§1"], "§1, §3"),
        (["§6, note 15", "§6"], "§6"),
        ([f"Applications {number}" for number in range(1, 6)], "Applications 1, Applications 2 and 3 more"),
    ],
)
def test_the_summary_names_each_section_once(wheres, places):
    about = About("book", unchecked=tuple(Unchecked(where, "words") for where in wheres))
    assert text_of(Report(sources=(about,)))[1].endswith(f" passages, in {places} (see --explain)")


def test_a_recorded_error_is_shown_with_its_correction():
    wrong = Claim("sqrt(x^2) = x", id="root", source="book", expect=Verdict.REFUTED)
    right = Claim("sqrt(x^2) = x", given=("x >= 0",), id="root-corrected", source="book", corrects="root")
    repair = Repair("sqrt(x^2) >= x", "another relation", Verdict.PROVED)
    results = Result(wrong, Verdict.REFUTED, repairs=(repair,)), Result(right, Verdict.PROVED)
    assert text_of(Report(results, sources=(About("book"),)))[:4] == [
        "book  root  refuted (recorded)",
        "  sqrt(x^2) = x",
        "  corrected (proved):  sqrt(x^2) = x  given also x >= 0",
        "",
    ]


@pytest.mark.xdist_group("shipped")
def test_the_five_works_fit_one_screen_when_all_is_as_recorded(shipped):
    claims = [claim for source in shipped for claim in source.claims]
    results = tuple(Result(claim, claim.expect or Verdict.PROVED) for claim in claims)
    lines = text_of(Report(results, sources=tuple(source.about for source in shipped)))
    assert len(lines) <= 30
    assert lines[-1] == f"{len(claims):,} claims: all as expected"
