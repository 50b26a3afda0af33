import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from derivations.cli.lifetable import lifetable
from numeric import life_table

ROOT = Path(__file__).parents[2]
DATA = ROOT.parent / "shared" / "data"
DUVILLARD = ROOT / "examples" / "duvillard_smallpox.csv"

GROUPS = "age,deaths,population,cancer\n0,50,1000,5\n1-4,20,4000,4\n5-49,30,10000,15\n50+,60,1000,15\n"
SURVIVORS = "age,lx,flu\n0,100,40\n1,50,0\n2,0,0\n"


def invoke(*arguments):
    app = typer.Typer()
    app.command()(lifetable)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, *options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return invoke("table.csv", *options)

    return run


@pytest.fixture
def answer(run):
    return lambda text, *options: json.loads(run(text, "--json", *options).stdout)


@pytest.fixture
def public():
    if not DATA.is_dir():
        pytest.skip("the public data are not in ../shared/data")
    return lambda name, options="": invoke(next(DATA.glob(f"{name}*")), "--json", *options.split())


def test_json_has_the_promised_fields(answer):
    result = answer(SURVIVORS, "--remove", "flu")
    assert list(result)[:4] == ["life_expectancy", "life_expectancy_without", "rows", "warnings"]
    assert (result["life_expectancy"], result["life_expectancy_without"]) == pytest.approx((1, 1.375))
    assert [(row["age"], row["width"], row["survivors_without"]) for row in result["rows"]] == [
        (0, 1, 100),
        (1, None, 87.5),
    ]
    assert answer(SURVIVORS)["life_expectancy_without"] is None


def test_text_shows_the_answer_the_methods_and_the_conventions():
    text = " ".join(invoke(DUVILLARD, "--remove", "smallpox").stdout.split())
    for expected in "at birth 28.763 32.256 +3.493", "28,763,192", "Chiang 28.763 32.248", "+3.329", "nax = n/2":
        assert expected in text


def test_the_command_gives_duvillards_figures_by_the_public_function():
    ages, survivors, smallpox = np.loadtxt(DUVILLARD, delimiter=",", skiprows=3, encoding="utf-8").T
    table = life_table(ages, survivors=survivors, remove=smallpox)
    result = json.loads(invoke(DUVILLARD, "--remove", "smallpox", "--json").stdout)
    for suffix, each in ("", table), ("_without", table.without):
        assert result[f"life_expectancy{suffix}"] == pytest.approx(each.life_expectancy, rel=1e-13)
        assert result[f"median_life{suffix}"] == pytest.approx(each.median_life, rel=1e-13)
        assert [row[f"person_years{suffix}"] for row in result["rows"]] == pytest.approx(each.person_years, rel=1e-12)


def test_bernoullis_model_gives_the_risk_at_which_inoculation_stops_paying():
    assert "stops paying if it kills 1 in 9.561" in invoke(DUVILLARD, "--bernoulli", "8,8").stdout


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("preston_box31", "", "72.889"),
        ("preston_box41", "", "78.92"),
        ("preston_box41", "--remove deaths_neoplasms --method chiang", "82.454"),
        ("preston_box41", "--remove deaths_neoplasms --method chiang --graduate", "82.457"),
        ("preston_box41", "--remove deaths_neoplasms --method constant", "82.392"),
        ("newman", "", "74.339"),
        ("hmd", "--where Year=1933", "62.78"),
        ("hmd", "--where Year=2013", "81.39"),
        ("hmd", "--where Year=2013 --rates mx", "81.39"),
        ("cdc", "--where male=0", "81.1"),
        ("cdc", "--where male=1", "76.3"),
        ("cdc", "--where male=1 --probabilities qx", "76.3"),
    ],
)
def test_published_life_expectancies_are_met(public, name, options, expected):
    result = json.loads(public(name, options).stdout)
    figure = result["life_expectancy_without"] or result["life_expectancy"]
    assert (f"{figure:.{len(expected) - 3}f}", result["warnings"]) == (expected, [])


def test_newmans_gain_without_circulatory_disease_is_met(public):
    result = json.loads(public("newman", "--remove deaths_circulatory").stdout)
    assert round(result["life_expectancy_without"] - result["life_expectancy"], 2) == 6.06


def test_prestons_table_without_neoplasms_is_met_at_every_age(public):
    rows = json.loads(public("preston_box41", "--remove deaths_neoplasms --method chiang --graduate").stdout)["rows"]
    published = list(csv.DictReader((DATA / "preston_box42_published.csv").read_text().splitlines()))
    for ours, theirs, unit in ("survivors", "lx", 1), ("nax", "nax", 0.001), ("life_expectancy", "ex", 0.01):
        expected = [float(row[f"{theirs}_deleted"]) for row in published]
        assert [row[f"{ours}_without"] for row in rows] == pytest.approx(expected, abs=unit)


def test_a_published_misprint_is_refused_at_its_age(public):
    assert "rise after age 52" in public("survivors_with_misprint").stderr


@pytest.mark.parametrize(
    "labels",
    [
        "0|1|5|50",
        "<1|1–4|5–49|≥50",
        "Under 1 year|1 to 4 years|5 to 49 years|50 years and over",
        "0-1|1-5|5-50|50 and older",
        '"[0,1)"|"[1,5)"|"[5,50)"|"[50,Inf)"',
        "00|01-04|05-49|50-",
    ],
)
def test_age_groups_are_read_as_people_write_them(answer, labels):
    rows = "".join(f"{label},0.01\n" for label in labels.split("|"))
    result = answer(f"age,mx\n{rows}")
    assert ([row["age"] for row in result["rows"]], result["warnings"]) == ([0, 1, 5, 50], [])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Age (years),Number surviving (lx)\n0,100\n1,60\n2,0\n", ""),
        ("x,l(x)\n2,0\n1,60\n0,100\n", ""),
        ("Âge;Survivants\n0;1,0\n1;0,6\n2;0\n", ""),
        ("AGE,Lx\n0,100\n1,60\n2,0\n", ""),
        ("age,Lx,lx\n0,80,100\n1,30,60\n", ""),
        ("age,qx,Lx\n0,0.4,80\n1,1,30\n2,1,0\n", ""),
        ("age,1000qx\n0,400\n1,1000\n2,1000\n", ""),
        ("age,qx\n0,40%\n1,100%\n2,100%\n", ""),
        ('Age group,"Death rate per 1,000"\n0,500\n1+,2000\n', ""),
        ("age,nMx\n0,500\n1+,2000\n", "--per 1000"),
        ("Age Dx Ex\n0 50 100\n1 20 10\n", ""),
        ("age,Total deaths,Mid-year population\n0,50,100\n1+,20,10\nAll ages,70,110\n", ""),
        ("age,dx\n0,40\n1,60\n2,0\n", ""),
        ("age,lx,ex\n0,100,1.1\n1,60,0.5\n", ""),
        ("age,lx\n0,100\n1+,60\n", "--last-expectancy 0.5"),
        ("age,lx,ax\n0,100,0.1\n1,60,0.1\n2,0,\n", "--nax half"),
        ("0,100\n1,60\n2,0\n", "--survivors 2"),
        ("b,a,c\n100,0,50\n10,1,20\n", "--age a --deaths c --population b"),
        ("sex,age,lx\nM,0,100\nF,0,100\nM,1,50\nF,1,60\nM,2,0\nF,2,0\n", "--where Sex=f"),
    ],
)
def test_one_table_in_many_forms(answer, text, options):
    assert answer(text, *options.split())["life_expectancy"] == pytest.approx(1.1)


@pytest.mark.parametrize(
    ("heading", "values", "options"),
    [
        ("cancer share", "0.1 0.2 0.5 0.25", ""),
        ("cancer", "10% 20% 50% 25%", ""),
        ("cancer", "10 20 50 25", "--cause-as percent"),
        ("mx_cancer", "0.005 0.001 0.0015 0.015", ""),
        ("cancer rate per 1000", "5 1 1.5 15", ""),
    ],
)
def test_a_cause_may_be_given_in_other_units(answer, heading, values, options):
    lines = zip(GROUPS.splitlines(), [heading, *values.split()], strict=True)
    text = "".join(f"{line.rpartition(',')[0]},{value}\n" for line, value in lines)
    expected = answer(GROUPS, "--remove", "cancer")["life_expectancy_without"]
    assert answer(text, "--remove", heading, *options.split())["life_expectancy_without"] == pytest.approx(expected)


def test_several_causes_are_removed_together(answer):
    result = answer("age,lx,a,b\n0,100,30,10\n1,50,0,0\n2,0,0,0\n", "--remove", "a", "--remove", "b")
    assert result["life_expectancy_without"] == pytest.approx(1.375)


def test_a_second_table_in_the_file_borrows_nothing_from_the_first(answer):
    text = "age,lx,ax,ex,women\n0,100,0.1,1.55,100\n1,50,0.9,2,60\n2,0,,,0\n"
    result = answer(text, "--survivors", "women")
    assert (result["life_expectancy"], result["warnings"]) == (pytest.approx(1.1), [])
    assert "another table in the file: ax, ex" in result["conventions"][1]


def test_nax_given_as_a_fraction_of_the_group_is_scaled(answer):
    result = answer("age,mx,ax\n0,0.01,0.1\n1,0.01,0.4\n5,0.01,0.5\n10,0.1,0.5\n")
    assert [row["nax"] for row in result["rows"]] == pytest.approx([0.1, 1.6, 2.5, 10])
    assert "fraction" in result["warnings"][0]


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (GROUPS + "Not stated,3,,\n", "", "line 6 (Not stated)"),
        (GROUPS.replace("50+", "50-54"), "", "taken to be open"),
        (GROUPS.replace(",4\n", ",\n"), "--remove cancer", "blank at age 1"),
        ("age,mx\n0,.1\n1,.1\n3,.1\n4,.1\n", "", "is a row missing?"),
        ("age,lx,ex\n0,100,3\n1,50,0.5\n", "", "has 3 at the first age"),
        ("age,lx,Lx\n0,100,750\n1,50,250\n2,0,0\n", "", "does not fit the survivors"),
        ("age,deaths\n0,40\n1,60\n2,0\n", "", "one generation"),
    ],
)
def test_a_doubtful_reading_is_reported(answer, text, options, warning):
    assert warning in " ".join(answer(text, *options.split())["warnings"])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("age,lx\n0,100\n1,5\n2,40\n", "", "line 3: the survivors rise after age 1"),
        (GROUPS.replace(",4\n", ",21\n"), "--remove cancer", "line 3: at age 1 there are more deaths from the cause"),
        (GROUPS.replace("+,60", "+,0"), "", "line 5: with no deaths in the open group, 50+"),
        (GROUPS.replace("1-4", "4-Jan"), "", "turned the age group into a date"),
        (GROUPS.replace("5-49", "10-49"), "", "'1-4' is followed by '10-49'"),
        (GROUPS.replace("4000", "4OOO"), "", "line 3: '4OOO' in column 'population' is not a number"),
        (GROUPS.replace("population", "pop (000s)"), "", "--deaths and --population"),
        ("y,s,age,lx\n1,M,0,9\n1,M,1,0\n1,F,0,9\n1,F,1,0\n2,F,0,9\n2,F,1,0\n", "", "--where y=1 --where s=M"),
        ("age,lx\n0,100\n1,50\n1,50\n2,0\n", "", "age 1 comes twice"),
        ("age,lx,lx\n0,9,9\n1,5,6\n", "", "columns 2 and 3 both look like the survivors"),
        ("id,years,lx\n1,0,100\n2,5,50\n", "", "--age"),
        ("age,0,1,2\nlx,100,50,0\n", "", "choose by name or number"),
        ("age,lx,c\n0,1000,0.1\n1,500,0.2\n", "--remove c", "--cause-as"),
        ("age,mx,flu deaths\n0,0.1,3\n1,0.5,2\n", "--remove 3", "no column gives the same for all causes"),
        (GROUPS, "--remove flu", "no column 'flu'"),
        (GROUPS, "--remove deaths", "deaths as the cause"),
        (GROUPS, "--remove cancer --remove 4", "named twice"),
        (GROUPS, "--where age=7", "no row has '7'"),
        (GROUPS, "--where age=0", "at least two ages"),
        (GROUPS, "--where age", "Year=2013"),
        (GROUPS, "--bernoulli 8", "8,8"),
        (GROUPS, "--remove cancer --bernoulli 8,8", "choose one"),
        (GROUPS, "--remove cancer --graduate", "--method chiang"),
        (GROUPS, "--per 0", "above zero"),
        (GROUPS, "--plot out.txt", ".png"),
    ],
)
def test_bad_input_gets_one_clear_line(run, text, options, message):
    result = run(text, *options.split())
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr


def test_csv_holds_nothing_that_a_spreadsheet_would_take_for_a_date_or_a_formula(run):
    result = run(GROUPS.replace("cancer", "=1+1"), "--remove", "=1+1", "--csv")
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert all(name.isidentifier() for name in header)
    assert [row[:2] for row in rows] == [["0", "1"], ["1", "4"], ["5", "45"], ["50", ""]]
    assert all(float(cell) >= 0 for row in rows for cell in row[2:])
    assert "Conventions" in result.stderr


def test_the_csv_reads_back_as_the_same_table(run, answer):
    original = answer(GROUPS, "--remove", "cancer")
    written = run(GROUPS, "--remove", "cancer", "--csv").stdout
    assert answer(written)["life_expectancy"] == pytest.approx(original["life_expectancy"])
    columns = "--survivors", "survivors_without", "--nax", "nax_without"
    assert answer(written, *columns)["life_expectancy"] == pytest.approx(original["life_expectancy_without"])


def test_the_plot_has_both_curves_and_replaces_no_file_unasked(run, tmp_path):
    text, options = GROUPS.replace("cancer", r"$\x$"), ("--remove", "4", "--plot", "out.svg")
    assert run(text, *options).exit_code == 0
    image = (tmp_path / "out.svg").read_text(encoding="utf-8")
    assert "all causes" in image
    assert r"without $\x$" in image
    assert "exists already" in run(text, *options).stderr
