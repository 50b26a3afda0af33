"""How a document is run in workers, and what the commands print of it."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

from derivations import InputError, Report, verify
from derivations.claims.about import About, Coverage, Unchecked
from derivations.claims.claim import Claim, Verdict
from derivations.claims.options import Options
from derivations.claims.results import Result
from derivations.cli.commands import app
from derivations.files.source import Source
from derivations.files.sources import load
from derivations.render.summary import report_lines
from derivations.running import pool
from derivations.running.check_tasks import check_sources
from derivations.running.report import Interrupted
from derivations.running.watcher import Watcher

ROOT = Path(__file__).parents[2]
SOURCES = ROOT.parent / "shared" / "sources"
needs_sources = pytest.mark.skipif(not SOURCES.is_dir(), reason="the texts of the works are not part of the project")
QUICKLY = Options(examples=4, digits=20, timeout=240)
SUMS = "# Sums\n\n$$2 + 3 = 5 = 10/2$$\n\n$$7 \\times 8 = 54$$\n\n# More\n\n$$9 - 2 = 7$$\n\n$$3 \\times 3 = 10$$\n"
UNCLOSED = "# Brackets\n\n$$2(x + 1 = 2x + 2$$\n"


def run(command, *arguments):
    quickly = ["--jobs", "1", "--examples", "4", "--timeout", "240"]
    return CliRunner().invoke(app, [command, *map(str, arguments), *quickly], catch_exceptions=False)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(text, name="note.md"):
        Path(name).write_text(text, encoding="utf-8")
        return name

    return written


def summary(*results, unchecked=(), explain=False):
    about = About("note", unchecked=tuple(unchecked), coverage=Coverage(len(results) + len(unchecked), 0, ()))
    lines = report_lines(Report(results, sources=(about,)), explain=explain, strict=False)
    return "\n".join(line.plain for line in lines)


def test_the_example_in_the_manual_has_one_slip_with_its_place_and_repair(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "documents.md").read_text(encoding="utf-8")
    shown = page.partition("$ rederive verify examples/paper.tex\n")[2].partition("```")[0].splitlines()
    result = run("verify", "examples/paper.tex")
    assert (result.exit_code, result.stdout.count(": refuted")) == (1, 1)
    assert shown
    assert [line for line in shown if line not in result.stdout and line.strip() != "…"] == []


def test_findings_come_first_and_once_and_their_index_last(write):
    lines = run("verify", write(SUMS)).stdout.splitlines()
    assert lines[:2] == ["note.md:5: refuted  (Sums)", r"  7 \times 8 = 54"]
    assert sum(": refuted" in line for line in lines) == 2
    assert lines[-3:] == ["  refuted at note.md:5, 11", "", "5 claims: 2 failed"]


def test_only_explain_shows_the_claims_that_hold(write):
    assert ": proved" not in run("verify", write(SUMS)).stdout
    explained = run("verify", "note.md", "--explain").stdout
    assert (explained.count(": proved"), explained.count(": refuted"), explained.count("  claim ")) == (3, 2, 5)


@pytest.mark.parametrize("jobs", [1, 2])
def test_ids_follow_the_text_whatever_the_number_of_workers(write, jobs):
    report = check_sources(load([write(SUMS)]), QUICKLY, jobs=jobs)
    assert [result.claim.id for result in report.claims] == ["line-3", "line-3-2", "line-5", "line-9", "line-11"]
    assert {result.claim.source for result in report.claims} == {"note"}


def test_json_lists_claims_assumptions_and_what_was_not_read(write):
    result = run(
        "verify",
        write("# Roots\n$$s = a^2$$\n$$2 + 2 = 4$$\n$$\\int = \\frac{}{}\\sum c$$ <!-- rederive: skip -->\n"),
        "--json",
    )
    report = json.loads(result.stdout)
    (claim,) = report["claims"]
    assert (result.exit_code, report["malformed"]) == (0, [])
    assert [claim[key] for key in ("file", "line", "where", "title")] == ["note.md", 3, "Roots", "2 + 2 = 4"]
    assert [(item["line"], item["title"]) for item in report["assumed"]] == [(2, "s = a^2")]
    assert [item["line"] for item in report["unchecked"]] == [4]
    assert [(item["source"], item["formulas"]) for item in report["documents"]] == [("note", 3)]


def test_malformed_text_is_a_finding_everywhere(write):
    result = run("verify", write(UNCLOSED), "--json")
    (item,) = json.loads(result.stdout)["malformed"]
    assert (result.exit_code, item["file"], item["line"], item["source"]) == (1, "note.md", 3, "note")
    assert run("verify", "note.md").stdout.startswith("note.md:3: malformed")
    report = verify("note.md", timeout=240)
    assert ([found.reason for found in report.malformed], bool(report)) == ([item["reason"]], False)
    assert r"\textbf{Line 3.} \emph{Malformed:}" in run("latex", "note.md", "--errata").stdout
    assert run("report", "note.md", "--out", "site").exit_code == 1
    assert item["title"] in Path("site/note/index.html").read_text(encoding="utf-8")


def test_a_documents_text_stays_text_in_an_edition(write):
    write("$$1 + 1 = 3$$\n\n$$(x \\input{secret} <script> = 1$$\n")
    assert r"\input{" not in run("latex", "note.md", "--verdicts").stdout + run("latex", "note.md").stdout
    run("report", "note.md", "--out", "site")
    pages = "".join(page.read_text(encoding="utf-8") for page in Path("site").rglob("*.html"))
    assert "In the text: <code>1 + 1 = 3</code>" in pages
    assert "<script>" not in pages


def test_latex_sets_the_displays_of_a_document_without_checking_them(write):
    result = run("latex", write("So $1 + 1 = 2$, and\n\n$$7 \\times 8 = 54$$\n"))
    assert (result.exit_code, result.stdout.count("Line "), "54" in result.stdout) == (0, 1, True)


def test_a_document_in_which_nothing_was_judged_is_not_called_as_expected(write):
    result = run("verify", write("Let $a = 2$."))
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "no claims: nothing was judged in note")
    assert "nothing was judged" in run("report", "note.md", "--out", "site").stdout


def test_a_preamble_gives_a_chapter_its_macros(write):
    write(r"\newcommand{\dozen}{12}", "macros.sty")
    write(r"\[ 5 + 7 = \dozen \]", "chapter.tex")
    assert [result.verdict for result in verify("chapter.tex", preamble="macros.sty").claims] == ["proved"]
    assert "1 proved" in run("verify", "chapter.tex", "--preamble", "macros.sty").stdout


@pytest.mark.parametrize(
    ("target", "preamble", "cause"),
    [("note.md", "gone.tex", "no such file"), ("lobry", "note.md", "needs a document"), ("note.md", 3, "is a path")],
)
def test_a_preamble_that_cannot_serve_is_refused(write, target, preamble, cause):
    write(SUMS)
    with pytest.raises(InputError, match=cause):
        verify(target, preamble=preamble)


def test_a_folder_leaves_its_documents_alone(write):
    write("$$1 = 2$$", "README.md")
    assert "name a document to check it" in run("verify", ".").stderr
    write('[[claim]]\nstates = "1 = 1"', "claims.toml")
    assert run("verify", ".").exit_code == 0


def test_what_has_no_verdict_is_summed_up_by_kind_and_a_fault_of_ours_is_never_hidden():
    reasons = [f"kind {k}: cause {line}" for k in range(20) for line in range(30 - k)] + [
        "internal error (KeyError: 1)"
    ]
    unchecked = [Unchecked("", reason, "x = y", "note.md", line) for line, reason in enumerate(reasons)]
    text = summary(unchecked=unchecked)
    assert ("30 kind 0\n" in text, "KeyError: 1" in text, "for 13 other reasons" in text) == (True, True, True)
    assert len(text.splitlines()) < 40
    assert summary(unchecked=unchecked, explain=True).count("note.md:") == len(unchecked)


def test_a_remark_is_shown_only_where_a_claim_has_one():
    claim = Claim("x = x", source="note", file="note.md", line=14, title="x = x")
    text = summary(
        Result(claim, Verdict.PROVED, reason="carries on the slip of line 12"),
        Result(replace(claim, line=15), Verdict.SUPPORTED),
    )
    assert "remarks\n  note.md:14:  x = x  (carries on the slip of line 12)\n\n" in text


def test_a_killed_worker_costs_one_case(write, monkeypatch):
    run_task = pool.Worker.run

    def killing(worker, task, on_report):
        if task.name == "settle" and task.args[0].place.line == 9:
            worker.process.kill()
        return run_task(worker, task, on_report)

    monkeypatch.setattr(pool.Worker, "run", killing)
    report = check_sources(load([write(SUMS)]), QUICKLY, jobs=1)
    (lost,) = report.sources[0].unchecked
    assert [result.claim.line for result in report.claims] == [3, 3, 5, 11]
    assert (lost.line, lost.reason.partition(":")[0]) == (9, "stopped")


def test_a_plan_that_is_cut_short_loses_only_its_rest(write, monkeypatch):
    run_task = pool.Worker.run

    def cutting(worker, task, on_report):
        if task.name != "plan":
            return run_task(worker, task, on_report)
        entries = []
        run_task(worker, task, entries.append)
        on_report(entries[0])
        return pool.Answer(trouble="the time ran out")

    monkeypatch.setattr(pool.Worker, "run", cutting)
    report = check_sources(load([write("$$1 + 1 = 2$$\n\n$$2 + 2 = 4$$\n")]), QUICKLY, jobs=1)
    assert [result.claim.line for result in report.claims] == [1]
    assert [(item.line, item.reason) for item in report.sources[0].unchecked] == [(3, "stopped: the time ran out")]


def test_an_interrupted_run_keeps_what_there_is_and_lists_the_rest(write):
    def interrupt(result):
        raise KeyboardInterrupt

    last = Source(About("file"), tuple(Claim("x = x", id=f"claim-{k}") for k in range(200)))
    with pytest.raises(Interrupted) as caught:
        check_sources([*load([write(SUMS)]), last], QUICKLY, jobs=1, watcher=Watcher(on_result=interrupt))
    report = caught.value.report
    document, file = report.sources
    judged = [result.claim.source for result in report.claims]
    assert (judged.count("note"), len(document.unchecked), judged.count("file") + len(file.unchecked)) == (1, 4, 200)
    assert {item.reason for about in report.sources for item in about.unchecked} == {"interrupted"}


@pytest.mark.skipif(sys.platform == "win32", reason="signals are sent differently there")
def test_ctrl_c_prints_the_report_ends_the_workers_and_exits_with_130(write):
    write("$$7 \\times 8 = 54$$\n\n" + "".join(f"$${k} + 1 = {k + 1}$$\n\n" for k in range(3000)))
    script = "import signal; signal.signal(2, signal.default_int_handler); from derivations.cli import main; main()"
    command = [sys.executable, "-c", script, "verify", "note.md", "--jobs", "1", "--timeout", "240"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline().startswith("note.md:1: refuted")
        workers = psutil.Process(process.pid).children()
        os.kill(process.pid, signal.SIGINT)
        rest = process.stdout.read()
    assert (process.returncode, " interrupted\n" in rest) == (130, True)
    assert not any(worker.is_running() for worker in workers)


@needs_sources
def test_lobrys_solution_satisfies_his_equation():
    result = run("verify", SOURCES / "lobry.md", "--json")
    claims = json.loads(result.stdout)["claims"]
    assert result.exit_code == 0
    assert [(claim["line"], claim["verdict"]) for claim in claims] == [(97, "proved"), (101, "proved"), (101, "proved")]


@needs_sources
def test_the_opening_of_duvillards_scan_is_judged_by_the_engine(tmp_path):
    """`REDERIVE_THOROUGH=1` takes the whole of it."""
    lines = (SOURCES / "duvillard.md").read_text(encoding="utf-8").split("\n")
    (tmp_path / "scan.md").write_text("\n".join(lines if os.environ.get("REDERIVE_THOROUGH") else lines[:330]), "utf-8")
    report = json.loads(run("verify", tmp_path / "scan.md", "--json").stdout)
    assert sum(claim["verdict"] == "proved" for claim in report["claims"]) >= 20
    assert [item["reason"] for item in report["unchecked"] if "internal error" in item["reason"]] == []
