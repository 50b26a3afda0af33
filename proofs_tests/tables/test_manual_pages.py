"""The pages on tables, fits and life tables show what the product does."""

import doctest
import json
import re
import shlex
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from derivations.tables.slips import kind_of_slip
from derivations.tables.table_verdicts import check_tables
from numeric.life.headings import recognise
from numeric.printed import looks_like_number, read_number
from numeric.tabular import read_table

ROOT = Path(__file__).parents[2]
CENSUS = ROOT.parent / "shared" / "data" / "us_census_1790_2010.csv"
SMALLPOX = ROOT / "examples" / "duvillard_smallpox.csv"


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def rows_under(name, first_heading):
    """The code spans of each cell, for each row of the Markdown table with that first heading."""
    table = page(name).partition(f"\n| {first_heading} |")[2].partition("\n\n")[0]
    rows = [[re.findall("`(.+?)`", cell) or [cell.strip()] for cell in line.split(" | ")] for line in table.split("\n")]
    assert rows[2:]
    return rows[2:]


SESSIONS = [
    pytest.param(command, shown, id=command)
    for name in ("tables.md", "fits.md", "life-tables.md")
    for command, shown in re.findall(r"(?ms)^```console\n\$ rederive (.*?)\n(.*?)^```", page(name))
]


@pytest.mark.parametrize(("command", "shown"), SESSIONS)
def test_a_command_prints_the_lines_shown(rederive, tmp_path, command, shown):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    if CENSUS.name in command:
        if not CENSUS.exists():
            pytest.skip("the census is not part of the project")
        shutil.copy(CENSUS, tmp_path)
    printed = rederive(*shlex.split(command)).stdout
    assert [line for line in shown.splitlines() if line != "…" and line not in printed] == []


@pytest.mark.parametrize("name", ["fits.md", "life-tables.md"])
def test_the_python_examples_give_what_they_show(name):
    assert doctest.testfile(str(ROOT / "docs" / name), module_relative=False, encoding="utf-8") == (0, 4)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("fits.md", ["fit", ROOT / "examples" / "growth_table.csv", "--all-methods"]),
        ("life-tables.md", ["lifetable", SMALLPOX, "--remove", "smallpox"]),
        ("tables.md", ["table", ROOT / "examples" / "growth_table.toml", "growth"]),
    ],
)
def test_a_page_names_every_key_of_its_json(rederive, name, arguments):
    keys = json.loads(rederive(*arguments, "--json").stdout)
    assert [key for key in keys if f"`{key}`" not in page(name)] == []


@pytest.mark.parametrize(("name", "command"), [("fits.md", "fit"), ("life-tables.md", "lifetable")])
def test_a_page_names_exactly_the_options_of_its_command(rederive, name, command):
    offered = set(re.findall(r"--[a-z][a-z-]+", rederive(command, "--help").stdout)) - {"--help"}
    assert set(re.findall(r"--[a-z][a-z-]+", page(name))) == offered


def test_the_record_in_the_manual_accounts_for_its_rule_and_its_misprint(read):
    record = re.findall(r"(?ms)^```toml\n(.*?)^```", page("tables.md"))[1]
    data = (ROOT / "examples" / "growth_table.csv").read_text(encoding="utf-8")
    [result] = check_tables(read(f'[[table]]\nfile = "data.csv"\n{record}', data=data))
    assert (result.passes(), len(result.wrong_rules), len(result.misprints)) == (True, 1, 1)


def test_each_printed_example_is_the_kind_of_slip_named():
    for kinds, (examples,) in rows_under("tables.md", "Kind of slip")[:6]:
        printed = map(read_number, examples.strip(" |").split(", "))
        assert [kind_of_slip(number, Fraction("18.602"), Fraction("0.001")) for number in printed] == kinds


def test_each_spelling_of_a_number_is_read():
    spellings = [text for _, examples in rows_under("tabular-files.md", "Feature") for text in examples]
    assert [text for text in spellings if not looks_like_number(text)] == []


def test_each_header_of_a_life_table_is_recognised_as_its_column(tmp_path):
    for _, headers, (option,) in rows_under("life-tables.md", "Column")[:-1]:
        for header in headers:
            (tmp_path / "table.csv").write_text(f"{header};other\n1;2\n3;4\n", encoding="utf-8")
            expected = "dx" if header == "dx" else option.removeprefix("--")
            assert list(recognise(read_table(tmp_path / "table.csv"))) == [expected]
