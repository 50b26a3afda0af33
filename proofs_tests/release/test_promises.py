"""What release e2ce4d2 offered goes on working. A later release may add to it, and never take away.

`e2ce4d2.json` is what this file prints when that release runs it as a script. Neither it nor `stored` ever changes.
"""

import dataclasses
import importlib
import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main
from typer.testing import CliRunner

from derivations.cli.commands import app

HERE = Path(__file__).parent
STORED = HERE / "stored"
QUICKLY = ["--examples", "3", "--timeout", "240"]
RUNS = {
    "claim file": ["verify", STORED / "claims.toml", *QUICKLY],
    "work": ["verify", STORED / "work", *QUICKLY],
    "document": ["verify", STORED / "paper.tex", *QUICKLY],
    "check": ["check", "log(a*b) = log(a) - log(b)", "--given", "a, b > 0", *QUICKLY],
    "derive": ["derive", "y'(t) = r*y(t)", "--given", "y(0) = 3", *QUICKLY],
    "fit": ["fit", STORED / "growth_table.csv"],
    "lifetable": ["lifetable", STORED / "duvillard_smallpox.csv", "--remove", "smallpox"],
}


def parameters(function):
    """Each as its name, its kind and its default."""
    found = inspect.signature(function).parameters.values()
    return [[item.name, item.kind.name, None if item.default is item.empty else repr(item.default)] for item in found]


def python_surface():
    surface = {}
    for home in ("derivations", "derivations.strategies", "numeric"):
        module = importlib.import_module(home)
        for name in module.__all__:
            item = getattr(module, name)
            members = {*vars(item), *getattr(item, "__dataclass_fields__", ())} if inspect.isclass(item) else set()
            public = sorted(member for member in members if not member.startswith("_"))
            surface[f"{home}.{name}"] = {
                "members": public,
                "parameters": parameters(item) if inspect.isfunction(item) or dataclasses.is_dataclass(item) else [],
            }
            for member in (member for member in public if inspect.isfunction(vars(item).get(member))):
                surface[f"{home}.{name}.{member}"] = {"members": [], "parameters": parameters(vars(item)[member])}
    return surface


def flags():
    commands = typer.main.get_command(app).commands
    return {name: sorted(flag for item in command.params for flag in item.opts) for name, command in commands.items()}


def pytest_flags():
    text = subprocess.run([sys.executable, "-m", "pytest", "--help"], capture_output=True, text=True, check=True).stdout
    return sorted({word.partition("=")[0] for word in text.split() if word.startswith(("--rederive-", "rederive_"))})


def keys_of(value, path=""):
    """The path to each key, with the type of its value. A witness's point has the user's letters as keys."""
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, f"{path}[]")}
    if isinstance(value, dict) and not path.endswith(".point"):
        return {key for name, item in value.items() for key in {f"{path}.{name}", *keys_of(item, f"{path}.{name}")}}
    return set() if value is None else {f"{path}: {type(value).__name__}"}


def outcome(name):
    done = CliRunner().invoke(app, [*map(str, RUNS[name]), "--json"], catch_exceptions=False)
    report = json.loads(done.stdout)
    # What a document's formulas claim is for its checker to find, so only stored claims have lasting verdicts.
    claims = report.get("claims", ()) if name != "document" else ()
    return {
        "status": done.exit_code,
        "keys": sorted(keys_of(report)),
        "verdicts": {claim["id"]: claim["verdict"] for claim in claims},
        "tables": [[table["id"], table["checked"]] for table in report.get("tables", ())],
        "misprints": [[item["row"], item["column"], item["suggested"]] for item in report.get("misprints", ())],
    }


@pytest.fixture(scope="module")
def released():
    return json.loads((HERE / "e2ce4d2.json").read_text(encoding="utf-8"))


def test_every_released_python_call_is_still_accepted(released):
    surface = python_surface()
    for name, then in released["python"].items():
        now = surface[name]
        assert set(then["members"]) <= set(now["members"]), name
        positional = [item for item in then["parameters"] if item[1] != "KEYWORD_ONLY"]
        assert now["parameters"][: len(positional)] == positional, name
        assert [item for item in then["parameters"] if item not in now["parameters"]] == [], name
        assert [item for item in now["parameters"] if item not in then["parameters"] and item[2] is None] == [], name


def test_every_released_flag_is_still_offered(released):
    now = flags()
    assert {name: sorted(set(then) & set(now[name])) for name, then in released["flags"].items()} == released["flags"]
    assert set(released["pytest"]) <= set(pytest_flags())


@pytest.mark.parametrize("name", RUNS)
def test_a_released_command_keeps_its_json_keys_and_its_results(released, name):
    then, now = released["runs"][name], outcome(name)
    assert set(then["keys"]) <= set(now["keys"])
    for part in ("status", "tables", "misprints"):
        assert now[part] == then[part]
    assert now["verdicts"].keys() == then["verdicts"].keys()
    for claim, verdict in then["verdicts"].items():
        assert now["verdicts"][claim] in ((verdict, "proved") if verdict == "supported" else (verdict,)), claim


def test_the_documented_calls_give_what_they_gave():
    import sympy

    from derivations import Claim, InputError, Verdict, check, derive, verify
    from numeric import fit_logistic, life_table

    result = check("log(a*b) = log(a) - log(b)", given=["a > 0", "b > 0"], timeout=240)
    assert (result.verdict, result.repairs[0].states) == (Verdict.REFUTED, "log(a*b) = log(a) + log(b)")
    x = sympy.Symbol("x", positive=True)
    assert check(sympy.log(1 + x) < x, timeout=240)
    assert check(Claim("(x^2 - 1)/(x - 1) = x + 1"), timeout=240).conditions == ("x - 1 != 0",)
    with pytest.raises(InputError):
        check("1 = 1", digits=1)
    assert verify(STORED / "work", timeout=240, jobs=1).exit_status() == 0
    assert derive("logistic", timeout=240).function([0, 1], a=1, m=2, y0=1).round(4).tolist() == [1.0, 1.7616]
    assert round(fit_logistic([0, 1, 2, 3, 4], [10, 25, 50, 75, 90]).K) == 100
    assert life_table([0, 1, 2], survivors=[100, 50, 0], remove=[40, 0, 0]).life_expectancy_without == 1.375


if __name__ == "__main__":
    runs = {name: outcome(name) for name in RUNS}
    print(json.dumps({"python": python_surface(), "flags": flags(), "pytest": pytest_flags(), "runs": runs}))
