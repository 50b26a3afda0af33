import json
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from derivations.claims.about import About
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.cli.check_commands import verify
from derivations.documents.checking import check_document
from derivations.documents.loading import read_document

ROOT = Path(__file__).parents[2]
SOURCES = ROOT.parent / "shared" / "sources"
needs_sources = pytest.mark.skipif(not SOURCES.is_dir(), reason="the texts of the works are not part of the project")


def run(*arguments):
    app = typer.Typer()
    app.command()(verify)
    return CliRunner().invoke(app, [*map(str, arguments), "--jobs", "1", "--examples", "4"])


def test_the_example_in_the_manual_has_one_slip_with_its_place_and_repair(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "documents.md").read_text(encoding="utf-8")
    shown = page.partition("$ rederive verify examples/paper.tex\n")[2].partition("```")[0].splitlines()
    result = run("examples/paper.tex")
    assert (result.exit_code, result.stdout.count("  refuted")) == (1, 1)
    assert [line for line in shown if line not in result.stdout] == ["  …", "  …"]


def test_json_lists_claims_assumptions_and_what_was_not_read(tmp_path):
    path = tmp_path / "note.md"
    path.write_text("# Roots\n$$s = a^2$$\n$$\\sqrt{s} = a$$\n$$a \\pm b = c$$\n")
    result = run(path, "--json")
    report = json.loads(result.stdout)
    (claim,) = report["claims"]
    assert result.exit_code == 0
    assert [claim[key] for key in ("file", "line", "where", "conditions")] == [str(path), 3, "Roots", ["a > 0"]]
    assert [(item["line"], item["title"]) for item in report["assumed"]] == [(2, "s = a^2")]
    assert [item["line"] for item in report["unchecked"]] == [4]
    assert report["documents"] == [{"source": "note", "formulas": 3, "read": 2}]


def test_a_folder_leaves_its_documents_alone(tmp_path):
    (tmp_path / "README.md").write_text("$$1 = 2$$")
    assert "name a document to check it" in run(tmp_path).stderr
    (tmp_path / "claims.toml").write_text('[[claim]]\nstates = "1 = 1"')
    assert run(tmp_path).exit_code == 0


@needs_sources
def test_lobrys_solution_satisfies_his_equation():
    result = run(SOURCES / "lobry.md", "--json")
    claims = json.loads(result.stdout)["claims"]
    assert result.exit_code == 0
    assert [(claim["line"], claim["verdict"]) for claim in claims] == [(97, "proved"), (101, "proved"), (101, "proved")]


@needs_sources
def test_all_of_duvillards_scan_is_read_or_listed():
    """With an engine that decides nothing, since the real one needs minutes."""
    document = read_document(SOURCES / "duvillard.md")
    _, about, _ = check_document(document, About("scan"), lambda claim, **_: Result(claim, Verdict.UNDECIDED))
    listed = {item.line for item in (*about.unchecked, *about.coverage.assumed)}
    assert 300 < about.coverage.read < about.coverage.formulas
    assert all(statement.sides[-1].line in listed for passage in document.passages for statement in passage.statements)
