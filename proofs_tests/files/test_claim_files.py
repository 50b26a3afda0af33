"""Reading claim files. Format 1 is a promise: these files must open in every later release."""

import pytest

from derivations import verify
from derivations.files.sources import load

EVERY_KEY = """
format = 1
title = "Decay"
author = "Anonymous"
citation = "Unpublished."
note = "Every key of format 1."
given = ["k > 0"]

[context.decay]
given = ["N'(t) = -k*N(t)", "N(0) = N0"]
variable = "t"

[context.half-life]
use = ["decay"]
define = ["T = log(2)/k"]

[fit.curve]
column = "growth.P"
first = 0
last = 5

[[table]]
id = "growth"
file = "growth.csv"
rules = ["P(t) ~= 100/(1 + 9*exp(-t))"]

[[claim]]
id = "half-life"
title = "Half is left"
where = "§1"
label = "(1)"
use = ["half-life"]
states = "N(T) = N0/3"
expect = "refuted"
corrected = "N(T) = N0/2"
slip = "printer"
note = '''
[[claim]]
'''

[[claim]]
states = "sqrt(e^2) = e"
symbols = ["e"]
expect = "refuted"
corrected = { given = ["e >= 0"] }

[[claim]]
model = "logistic"
states = '$y(t) > 0$'

[[claim]]
cells = { Q = "growth.P" }
states = "sum(Q(j), j, 0, 5) ~= 330"
unit = 10

[[claim]]
from_fit = "curve"
states = "K ~= 100.0"

[[unchecked]]
where = "§2"
title = "Uniqueness"
reason = "A proof in words."
"""


@pytest.fixture
def written(tmp_path):
    def write(text, name="claims.toml", **how):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, **{"encoding": "utf-8", **how})
        return tmp_path / name

    write("t,P\n0,10.00\n1,23.20\n2,45.09\n3,69.06\n4,85.85\n5,94.28\n", "growth.csv")
    return write


def test_a_file_with_every_key_is_checked_whole(written):
    report = verify(written(EVERY_KEY), examples=3, timeout=240, jobs=1)
    assert [(result.claim.id, result.verdict) for result in report.claims] == [
        ("half-life", "refuted"),
        ("half-life-corrected", "proved"),
        ("claim-2", "refuted"),
        ("claim-2-corrected", "proved"),
        ("claim-3", "proved"),
        ("claim-4", "proved"),
        ("claim-5", "supported"),
    ]
    assert (report.exit_status(), report.exit_status(strict=True)) == (0, 1)
    assert (report.tables[0].checked, report.sources[0].unchecked[0].where) == (6, "§2")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_a_windows_editor_gives_the_same_claims_and_lines(written, encoding):
    (source,) = load([written(EVERY_KEY, encoding=encoding, newline="\r\n")])
    headings = [number for number, line in enumerate(EVERY_KEY.splitlines(), 1) if line == "[[claim]]"]
    del headings[1]  # that one is inside a note
    assert sorted({claim.line for claim in source.claims}) == headings
    assert (source.claims[0].where, source.errors) == ("§1", ())


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('state = "x = x"', "did you mean states"),
        ("states = 3", "`states`"),
        ('states = "x = x"\ngiven = [1]', "`given`"),
        ('states = "x = x"\nexpect = "wrong"', "unknown verdict"),
        ('states = "x = x"\nuse = ["nothing"]', "unknown context"),
        ('states = "x = x"\nmodel = "logistik"', "did you mean logistic"),
        ('states = "x = x"\ncorrected = "x = x"', "expect"),
        ('states = "$\\frac{x}{1} = x$"', "single quotes"),
        ('states = "x = x"\nid = "sound"', "used twice"),
    ],
)
def test_a_faulty_claim_spoils_only_itself(written, entry, cause):
    (source,) = load([written(f'[[claim]]\nid = "sound"\nstates = "x = x"\n[[claim]]\n{entry}')])
    assert not source.claims[0].fault
    assert cause in source.claims[1].fault


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[claim]]\nstates = x", "claims.toml:2:10: not valid TOML"),
        ('[[claim]]\nstates = "$\\sin x$"', "single quotes"),
        ("[[claim]]\nstates = x + 1 = 1 + x", "put the value between quotation marks"),
        ("[[claim]]\nstates = '$y'(t) = \\sin t$'", "three single quotes"),
        ("[[claim]]\nstates = “x = x”", "straight quotation marks"),
        ('```toml\n[[claim]]\nstates = "x = x"\n```', "remove the lines with ```"),
        ('[claim]\nstates = "x = x"', "double brackets"),
        ('[[claims]]\nstates = "x = x"', "did you mean claim"),
        ("", "no [[claim]]"),
        ("format = 2", "upgrade"),
        ("a = " + "[" * 5000, "claims.toml"),
        ("#" * 5_000_001, "at most"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_cannot_be_used_gives_its_place_and_the_cause(written, text, cause):
    (source,) = load([written(text)])
    assert cause in source.errors[0]


def test_a_folder_gives_its_claim_files_and_passes_over_other_toml(written, tmp_path):
    written('[project]\nname = "x"', "pyproject.toml")
    for name in ("part-10.toml", "part-2.toml", "inner/part-2.toml"):
        written('[[claim]]\nstates = "x = x"', name)
    assert [source.name for source in load([tmp_path])] == ["part-2", "part-2-2", "part-10"]


def test_the_files_of_a_work_share_its_contexts_and_its_name(written, tmp_path):
    written('title = "Book"\n[context.positive]\ngiven = ["x > 0"]', "book/work.toml")
    parts = [written('[[claim]]\nuse = "positive"\nstates = "x >= 0"', f"book/{name}.toml") for name in "abc"]
    for targets, count in (([tmp_path / "book"], 3), (parts[:1], 1), (parts[:2], 2)):
        (source,) = load(targets)
        assert (source.name, source.title, [claim.given for claim in source.claims]) == (
            "book",
            "Book",
            [("x > 0",)] * count,
        )
