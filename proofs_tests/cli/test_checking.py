"""`verify`, `check` and `derive`, as a user runs them."""

import json
import subprocess
import sys

import pytest

SLOW = ("--timeout", 240)
CLAIM_KEYS = """id source where line given states verdict expect method conditions witness repairs examples integrated
latex seconds"""
MIXED = """
[[claim]]
id = "true"
states = "x + x = 2*x"

[[claim]]
id = "false"
where = "§3"
states = "(a + b)^2 = a^2 - 2*a*b + b^2"
"""


def in_own_process(script, *args, folder=None):
    command = [sys.executable, "-X", "utf8", "-c", script, *map(str, args)]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def test_a_failure_reads_like_a_compilers_and_nothing_is_left_behind(tmp_path):
    (tmp_path / "mine.toml").write_text(MIXED, encoding="utf-8")
    run = in_own_process("from derivations.cli import main; main()", "verify", "mine.toml", *SLOW, folder=tmp_path)
    assert (run.returncode, run.stderr) == (1, "")
    assert "mine.toml:6: §3  false  refuted" in run.stdout
    assert "at a = 1, b = 1:  left 4, right 0" in run.stdout
    assert "2 claims: 1 proved, 1 refuted" in run.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["mine.toml"]


def test_json_has_the_promised_keys_even_beside_an_unreadable_file(rederive, tmp_path):
    (tmp_path / "mine.toml").write_text(MIXED, encoding="utf-8")
    run = rederive("verify", "missing.toml", "mine.toml", "--json", *SLOW)
    report = json.loads(run.stdout)
    assert (run.exit_code, run.stderr) == (2, "error: missing.toml: no such file or folder\n")
    assert {"claims", "tables", "misprints"} <= report.keys()
    assert set(CLAIM_KEYS.split()) <= report["claims"][1].keys()
    assert report["claims"][1]["witness"]["point"] == {"a": "1", "b": "1"}
    assert report["claims"][1]["repairs"][0] == "(a + b)^2 = a^2 + 2*a*b + b^2"


@pytest.mark.parametrize(
    ("args", "status"),
    [
        (["-x^2 <= 0"], 0),
        (["sqrt(x^2) = x"], 1),
        (["sqrt(x^2) = x", "--given", "x > 0"], 0),
        (["integral(x^3/(exp(x) - 1), x, 0, oo) = pi^4/15"], 0),
        (["integral(x^3/(exp(x) - 1), x, 0, oo) = pi^4/15", "--strict"], 1),
        (["1/0 = 2"], 2),
        (["x = x", "--examples", "0"], 2),
    ],
)
def test_check_exits_with_the_documented_status(rederive, args, status):
    run = rederive("check", *args, *SLOW)
    assert run.exit_code == status


def test_json_has_the_steps_without_explain(rederive):
    run = rederive("check", "sqrt(x^2) = x", "--given", "x > 0", "--json", *SLOW)
    assert json.loads(run.stdout)["claims"][0]["steps"]


def test_explain_shows_the_steps_and_how_latex_was_read(rederive):
    run = rederive(
        "check", r"$N(t) = e^{-kt}$", "--given", r"$\dot N = -kN$", "--given", "N(0) = 1", "--explain", *SLOW
    )
    assert "given N'(t) = -k*N(t)" in run.stdout
    assert "givens used: N'(t) = -k*N(t); N(0) = 1" in run.stdout


@pytest.mark.parametrize(
    "args", [("verify", "duvilard"), ("derive", "logistik"), ("derive", "y''(t) = y(t)"), ("derive", "y'(t) = ")]
)
def test_bad_input_gets_one_message_and_status_2(rederive, args):
    run = rederive(*args)
    assert (run.exit_code, run.stdout) == (2, "")
    assert run.stderr.startswith("error: ")


def test_derive_lists_its_names_and_shows_each_step(rederive):
    assert "duvillard-eta" in rederive("derive").stdout
    lines = rederive("derive", "logistic", "--examples", 3, *SLOW).stdout.splitlines()
    assert sum(line.endswith("proved") for line in lines) == 3
    assert lines[-1] == "y(t) = m/(1 + (m/y0 - 1)*exp(-a*m*t))"


def test_derive_says_plainly_when_it_finds_no_closed_form(rederive):
    run = rederive("derive", "y'(t) = sin(t*y(t))", "--given", "y(0) = 1")
    assert run.exit_code == 1
    assert "no closed form" in run.stdout


def test_a_derivative_written_as_a_plain_quotient_gets_advice(rederive):
    assert "write y'(t)" in rederive("derive", "dy/dt = r*y").stderr


@pytest.mark.parametrize("command", ["check", "derive", "latex"])
def test_a_flag_is_not_taken_for_a_formula(rederive, command):
    helped, mistyped = rederive(command, "-h"), rederive(command, "--givne", "x > 0", "x = x")
    assert (helped.exit_code, "--timeout" in helped.stdout) == (0, True)
    assert (mistyped.exit_code, mistyped.stderr) == (2, "error: unknown option --givne; did you mean --given?\n")


def test_the_list_of_commands_cuts_no_description_short(rederive):
    assert "..." not in rederive("--help").stdout.partition("Commands:")[2]


def test_a_users_text_cannot_steer_the_terminal(rederive, tmp_path):
    (tmp_path / "t.csv").write_text("x,y\n1,1\n2,4\n")
    entry = '[[table]]\nfile = "t.csv"\nwhere = "a\\u001b]0;b"\nrules = ["y = x^2"]'
    (tmp_path / "mine.toml").write_text(entry)
    assert "a ]0;b" in rederive("verify", "mine.toml", "--explain").stdout


def test_the_command_loads_no_heavy_library_before_it_needs_one():
    heavy = {"sympy", "numpy", "scipy", "matplotlib", "mpmath", "flint", "z3", "hypothesis", "rich"}
    assert in_own_process(f"import sys, derivations.cli.commands; print(*{heavy} & set(sys.modules))").stdout == "\n"


def test_check_starts_its_worker_first_and_leaves_the_mathematics_to_it():
    script = """
import atexit, sys
from derivations.cli import main
sys.addaudithook(lambda event, _: event == "subprocess.Popen" and print("typer" in sys.modules))
atexit.register(lambda: print(*{"sympy", "mpmath", "flint", "lark", "tomllib"} & set(sys.modules), end="."))
main()
"""
    lines = in_own_process(script, "check", "x = x", *SLOW).stdout.splitlines()
    assert (lines[0], lines[1], lines[-1]) == ("False", "proved  x = x", ".")
