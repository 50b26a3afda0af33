"""The examples in the README and the docs do what they show."""

import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from derivations import InputError, api, verify
from derivations.files.sources import WORKS, load
from derivations.render.edition.plans import plan_of
from derivations.render.statements import read_formulas

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def section(page, heading):
    return (ROOT / "docs" / page).read_text(encoding="utf-8").partition(f"## {heading}\n")[2].partition("\n## ")[0]


def latex_in_table(text):
    return [formula for row in re.findall(r"(?m)^\|.*", text) for formula in re.findall(r"`(\$.*?\$)`", row)]


READ, REFUSED = map(latex_in_table, section("notation.md", "LaTeX").split("| Refused |"))
LATEX_COMMANDS = re.findall(r"`rederive (latex .*?)`", section("publishing.md", "LaTeX"))
SESSIONS = [
    pytest.param(command, shown, id=command[:40])
    for page in (ROOT / "README.md", ROOT / "docs" / "commands.md", ROOT / "docs" / "verdicts.md")
    for block in blocks(page, "console")
    for command, shown in re.findall(r"^\$ rederive (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n", ""), re.MULTILINE)
]


@pytest.mark.parametrize(("command", "shown"), SESSIONS)
def test_a_command_prints_the_lines_shown(rederive, tmp_path, command, shown):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run = rederive(*shlex.split(command))
    assert (run.exit_code in (0, 1), run.stderr) == (True, "")
    assert [line for line in shown.splitlines() if line.strip(". ") and line not in run.stdout] == []


# The rest would verify a whole work, which the tests of the works do.
@pytest.mark.parametrize("command", [command for command in LATEX_COMMANDS if not re.search("--(verd|err)", command)])
def test_a_latex_command_in_the_manual_writes_latex(rederive, command):
    run = rederive(*shlex.split(command), "--examples", 2)
    assert (run.exit_code, run.stderr) == (0, "")
    assert "\\[" in run.stdout or "\\begin" in run.stdout


def test_the_python_examples_give_what_they_show(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 8) == (0, True)


def test_the_examples_in_the_docstrings_give_what_they_show():
    assert doctest.testmod(api) == (0, 2)


@pytest.mark.parametrize("text", READ)
def test_the_latex_that_the_manual_lists_is_read(text):
    assert read_formulas(text)


@pytest.mark.parametrize("text", REFUSED)
def test_the_latex_that_the_manual_calls_refused_is_refused(text):
    with pytest.raises(InputError):
        read_formulas(text)


def test_the_manual_names_every_key_of_the_json(rederive):
    named = set(re.findall(r"`(\w+)`", section("commands.md", "JSON")))
    report = json.loads(rederive("check", "x = 1", "--json").stdout)
    derivation = json.loads(rederive("derive", "y'(t) = 1", "--json", "--examples", 2).stdout)
    (claim,) = report["claims"]
    assert {*report, *claim, *claim["witness"], *derivation, *derivation["steps"][0]} - named == set()


def test_the_edition_file_in_the_manual_suits_perrins_work(tmp_path):
    work = shutil.copytree(WORKS / "perrin", tmp_path / "perrin")
    (work / "edition.toml").write_text(*blocks(ROOT / "docs" / "publishing.md", "toml"), encoding="utf-8")
    plan = plan_of(*load([work]))
    assert (len(plan.findings), len(plan.figures[0].series)) == (1, 3)


@pytest.mark.parametrize("text", blocks(ROOT / "docs" / "claim-files.md", "toml"), ids=lambda text: text[:20])
def test_a_claim_file_in_the_manual_has_the_verdicts_it_expects(tmp_path, text):
    shutil.copy(ROOT / "examples" / "growth_table.csv", tmp_path)
    (tmp_path / "shown.toml").write_text(text, encoding="utf-8")
    assert verify(tmp_path / "shown.toml", examples=3, timeout=240, jobs=1).exit_status() == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file(page):
    targets = re.findall(
        r"\]\((?!https?:|#)([^)#\s]+)",
        re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL),
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []
