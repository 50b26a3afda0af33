import json

import pytest
import typer
from typer.testing import CliRunner

from derivations.cli.fit import fit

ROWS = list(zip(range(2004, 2024, 2), [18, 32, 76, 166, 319, 495, 660, 745, 785, 807], strict=True))
CEILING = pytest.approx(820.346573, abs=5e-7)


def table(header, line):
    return "\n".join([header, *(line.format(t=t, y=y, index=index) for index, (t, y) in enumerate(ROWS))]) + "\n"


GROWTH = table("t,y", "{t},{y}")
DOUBLING = "t,y\n0,3\n1,6\n2,12\n3,24\n4,48\n"
STEP = "t,y\n1,0\n2,0\n3,0\n4,40\n5,40\n6,40\n"
LEVEL = "t,y\n1,5\n2,5\n3,5\n4,5\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = typer.Typer()
    app.command()(fit)

    def run(text, *options):
        (tmp_path / "series.csv").write_text(text, encoding="utf-8")
        return CliRunner().invoke(app, ["series.csv", *options], catch_exceptions=False)

    return run


@pytest.fixture
def answer(run):
    return lambda text, *options: json.loads(run(text, "--json", *options).stdout)


def test_json_has_the_promised_fields(answer):
    result = answer(GROWTH)
    assert list(result)[:6] == ["K", "r", "t_mid", "sse", "identifiable", "warnings"]
    assert (result["K"], result["identifiable"], result["warnings"]) == (CEILING, True, [])


def test_text_shows_the_parameters_with_their_errors(run):
    result = run(GROWTH)
    assert result.exit_code == 0
    for expected in "820.346573", "s.e. 3.5714", "812.05 to 828.89", "2013.00864", "doubling time":
        assert expected in result.stdout


def test_no_number_is_printed_for_a_ceiling_that_the_data_do_not_fix(run):
    result = run(DOUBLING)
    assert result.exit_code == 0
    assert "ceiling K not fixed by the data" in " ".join(result.stdout.split())


def test_what_is_unknown_or_infinite_is_null_in_json(answer):
    result = answer(DOUBLING, "--forecast", "1e6")
    assert (result["K"], result["K_interval"][1], result["forecast"][0]["y"]) == (None, None, None)


@pytest.mark.parametrize(
    ("header", "line", "options"),
    [
        ("y,t", "{y},{t}", []),
        (",t,y", "{index},{t},{y}", []),
        ("Country,Code,Year,Herd", "Belgium,BEL,{t},{y}", []),
        ("a,b,c", "{y},7,{t}", ["--time", "C", "--value", "1"]),
        ("t\ty", "{t}\t{y},000", ["--decimal", "comma"]),
    ],
)
def test_the_right_columns_are_found(answer, header, line, options):
    assert answer(table(header, line), *options)["K"] == CEILING


@pytest.mark.parametrize("extra", ["2024,\n", "2024,n/a\n", "Total,4103\n"])
def test_a_row_that_is_left_out_is_reported(answer, extra):
    result = answer(GROWTH + extra)
    assert result["K"] == CEILING
    assert "line 12" in result["warnings"][0]


def test_several_columns_without_a_header_are_not_chosen_from_silently(answer):
    assert "3 columns and no header" in answer(table("", "{t} {y} 500"))["warnings"][0]


def test_dates_are_counted_in_days_from_the_first(answer):
    text = "date,cases\n2020-02-27,10\n2020-02-29,25\n2020-03-02,50\n2020-03-04,75\n2020-03-06,90\n"
    result = answer(text, "--forecast", "2020-03-08")
    assert (result["t_mid"], result["forecast"][0]["t"]) == (4, 10)
    assert result["forecast"][0]["y"] == pytest.approx(100 * 27 / 28)


def test_a_parameter_can_be_held(answer):
    result = answer(GROWTH, "--hold", "k=900")
    assert (result["K"], result["held"]) == (900, ["K"])


@pytest.mark.parametrize(("point", "value"), [("first", 18), ("2004,20", 20)])
def test_the_curve_can_pass_through_a_point(answer, point, value):
    assert answer(GROWTH, "--through", point, "--forecast", "2004")["forecast"][0]["y"] == pytest.approx(value)


def test_all_methods_stand_side_by_side(run):
    lines = run(GROWTH, "--all-methods").stdout.splitlines()[-7:]
    names = ["least squares", "three points", "Rhodes", "Jull", "Nair", "Perrin", "Fisher"]
    assert [line.split("  ")[0] for line in lines] == names


@pytest.mark.parametrize(
    ("text", "title"), [(GROWTH, "Logistic fit"), (DOUBLING, "no ceiling"), (STEP, "no rate"), (LEVEL, "no growth")]
)
def test_the_plot_says_what_was_found(run, tmp_path, text, title):
    run(text, "--plot", "fit.svg", "--all-methods", "--forecast", "8")
    assert title in (tmp_path / "fit.svg").read_text(encoding="utf-8")


def test_an_existing_file_is_replaced_only_on_request(run, tmp_path):
    (tmp_path / "fit.png").write_bytes(b"mine")
    assert run(GROWTH, "--plot", "fit.png").exit_code == 2
    assert (tmp_path / "fit.png").read_bytes() == b"mine"
    assert run(GROWTH, "--plot", "fit.png", "--overwrite").exit_code == 0
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_nothing_is_written_unasked(run, tmp_path):
    run(GROWTH)
    assert [path.name for path in tmp_path.iterdir()] == ["series.csv"]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", [], "series.csv: the file is empty"),
        ("t\n1\n2\n3\n", [], "only one column"),
        ("t,y\n1,2\n2,3\n", [], "series.csv: this fit needs values at 3 different times"),
        ("t,1,2,3,4\ny,5,6,7,8\n", [], "runs across the page"),
        (GROWTH + "2024,lots\n", [], "line 12: 'lots' in column 'y' is not a number"),
        (GROWTH + "2024,1e400\n", [], "limit"),
        ("t,y\n1/2/2020,1\n2/2/2020,2\n3/2/2020,4\n", [], "write dates as"),
        ("t\ty\n1\t1,200\n2\t2,400\n3\t3,100\n", [], "--decimal"),
        (GROWTH, ["--value", "z"], "no column 'z'"),
        (GROWTH, ["--hold", "m=3"], "--hold takes"),
        (GROWTH, ["--forecast", "2030,2040"], "one number"),
        (GROWTH, ["--through", "last"], "--through takes"),
        (GROWTH, ["--plot", "fit.doc"], ".png"),
        (GROWTH, ["--plot", "absent/fit.svg"], "cannot be written"),
    ],
)
def test_bad_input_exits_2_with_one_line_on_standard_error(run, text, options, cause):
    result = run(text, *options)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr
