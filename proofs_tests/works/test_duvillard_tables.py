import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from derivations.files.sources import load
from derivations.tables.rebuilding import rebuild_tables
from derivations.tables.results import Place, Slip
from derivations.tables.table_verdicts import check_tables

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "duvillard-tables.md"
TEXT = ROOT.parent / "shared" / "sources" / "duvillard.md"


@pytest.fixture(scope="module")
def tables():
    [source] = load(["duvillard"])
    return source.tables


@pytest.fixture(scope="module")
def results(tables):
    """Checked with the record of misprints withheld."""
    return check_tables([replace(table, records=()) for table in tables])


@pytest.fixture(scope="module")
def misprints(results):
    return {misprint.place: misprint for result in results for misprint in result.misprints}


@pytest.fixture(scope="module")
def rebuilt(tables, results):
    return {table.id: table for table in rebuild_tables(tables, results, digits=12)}


def numbered(tables):
    return [table for table in tables if table.where.startswith("Table ")]


def test_nearly_all_cells_of_the_24_tables_are_tested(results):
    assert sum(result.cells for result in numbered(results)) == 9427
    assert sum(result.checked for result in numbered(results)) >= 9400
    assert not [rule for result in results for rule in result.wrong_rules]


def test_the_manual_counts_what_the_check_finds(results):
    def counts(chosen):
        errors = [error for result in chosen for error in result.misprints]
        own = [error for error in errors if not error.cause]
        return [
            sum(result.cells for result in chosen),
            sum(result.checked for result in chosen),
            len(own),
            sum(error.sure for error in own),
            sum(bool(error.alternatives) for error in own),
            sum(error.kind is Slip.LAST_PLACE for error in own),
            len(errors) - len(own),
        ]

    in_text = [result for result in results if not result.where.startswith("Table ")]
    shown = re.findall(r"(?m)^\| [^|]+ \| ([\d,]+) \| ([\d,]+) \|$", PAGE.read_text(encoding="utf-8"))
    assert shown == [(f"{a:,}", f"{b:,}") for a, b in zip(counts(numbered(results)), counts(in_text), strict=True)]


def test_the_manual_shows_the_rebuilt_figures(rebuilt):
    rows = re.findall(r"(?m)\| ([\d.,]+) \| `([\w-]+)` \|$", PAGE.read_text(encoding="utf-8"))
    assert len(rows) == 7
    for figure, name in rows:
        places = len(figure.partition(".")[2])
        assert figure in [f"{float(column[0]):,.{places}f}" for column in rebuilt[name].columns if column[0]]


@pytest.mark.parametrize(
    ("place", "printed", "corrected"),
    [
        (Place("facts-9", "6", "share"), "0.2446240", "0.2446260"),
        (Place("facts-9", "46", "share"), "0.0005934", "0.0005940"),
        (Place("applications-62", "0", "percent"), "68.01", "68.10"),
    ],
)
def test_the_corrections_in_his_errata_are_found_unaided(misprints, place, printed, corrected):
    assert (misprints[place].printed, misprints[place].suggested) == (printed, corrected)


def test_the_misprints_found_are_those_recorded(tables, misprints):
    recorded = {
        Place(table.id, table.index.cells[record.row].text, table.columns[record.column].heading): record.right
        for table in tables
        for record in table.records
    }
    found = {place: float(slip.suggested) for place, slip in misprints.items() if not slip.cause}
    assert found == pytest.approx({place: float(right) for place, right in recorded.items()}, rel=2e-5)


def test_a_wrong_total_of_deaths_is_laid_on_the_slip_at_age_88(misprints):
    total = misprints[Place("table-24", "0", "Sdeaths")]
    assert total.cause == Place("table-24", "88", "deaths")
    assert float(total.suggested) == pytest.approx(1.487803, abs=3e-6)  # as Applications LVIII has it


def test_the_24_tables_rest_on_the_survivors_and_the_share_of_smallpox(tables, rebuilt):
    primary = {place for table in numbered(tables) for place in rebuilt[table.id].primary}
    assert Counter((place.table, place.column) for place in primary) == {
        ("table-1", "y"): 111,
        ("facts-9", "mantissa"): 60,
        ("applications-17", "dv8"): 2,  # ages 60 and 61, for which he prints no share
        ("applications-19", "m_assumed"): 1,
    }


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("table-1", "ey", 28.7631921),
        ("table-14", "ez", 32.2557778),
        ("table-14", "med_z", 29.62276),
        ("applications-56", "p_found", 1.00496022),
        ("applications-60", "population", 48_350_277),
    ],
)
def test_the_rebuild_agrees_with_a_recomputation_from_his_eight_decimal_deaths(tables, rebuilt, name, column, value):
    [table] = [table for table in tables if table.id == name]
    place = [column.name for column in table.columns].index(column)
    assert float(rebuilt[name].columns[place][0]) == pytest.approx(value, rel=5e-7)


def test_the_rebuilt_n_makes_m_equal_to_3_at_age_1(tables, rebuilt):
    data = {table.id: table.data() for table in tables}
    y, facts = [float(text) for text in data["table-1"]["y"].values()], data["facts-9"]
    mantissas = facts["mantissa"] | {45: "0.8988897"}
    shares = [10 ** (float(mantissas[x]) + math.floor(math.log10(float(facts["share"][x])))) for x in range(60)]
    deaths = [share * (y[x] - y[x + 1]) for x, share in enumerate(shares)] + [1e-8]
    z = 1 - (1 - y[1] - deaths[0]) / (1 - deaths[0] / 2)
    n = float(rebuilt["applications-19"].columns[1][0])
    assert z * math.exp(-1 / n) / (2 * n * (sum(deaths[1::2]) - sum(deaths[2::2]))) == pytest.approx(3, rel=1e-10)


@pytest.mark.skipif(not TEXT.exists(), reason="the text of the book is absent")
def test_the_24_tables_hold_exactly_the_numbers_of_the_text(tables):
    lines = TEXT.read_text(encoding="utf-8").split("\n")[2508:4730]
    text = "\n".join(re.sub(r"\$.*?\$", "", line) for line in lines if line.startswith("|"))
    in_text = Counter(number.replace(",", "") for number in re.findall(r"\d+,\d+(?:,\d+)?", text))
    transcribed = Counter(
        cell.text.replace(".", "")
        for table in numbered(tables)
        for column in table.columns
        for cell in column.cells
        if cell.number and column.name != "p_dC"  # which has lost its commas
    )
    assert transcribed == in_text
