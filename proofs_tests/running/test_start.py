"""A worker that cannot start says why, once, and no claim waits for it."""

import os
import subprocess
import sys

import pytest

from derivations import check, derive
from derivations.running import pool
from derivations.running.agenda import run_tasks
from derivations.running.pool import Task

pytest_plugins = ["pytester"]
SUM = Task("operator", "add", (1, 2), 60)
CLAIMS = "".join(f'[[claim]]\nid = "c{count}"\nstates = "x = x"\n' for count in range(3))
RAISES = "\nraise OSError('libflint is missing')"


@pytest.fixture
def plant(tmp_path, monkeypatch):
    """Put a module ahead of the installed ones, for new workers. The idle ones are set aside meanwhile."""
    folder = tmp_path / "modules"
    folder.mkdir()
    monkeypatch.setattr(pool, "_idle", [])
    monkeypatch.syspath_prepend(folder)

    def planted(name, source):
        (folder / f"{name}.py").write_text(source)
        return folder

    yield planted
    pool.close()


@pytest.mark.parametrize(
    ("module", "source", "cause"),
    [
        ("flint", RAISES, r"OSError: libflint is missing \(.*flint.py, line 2\)$"),
        ("flint", "import absent", r"ModuleNotFoundError: No module named 'absent' \(.*flint.py, line 1\)$"),
        ("flint", "def (", r"SyntaxError: .*flint.py, line 1\)$"),
        ("flint", "raise ImportError('two\\n\\nlines')", "ImportError: two lines"),
        ("flint", "import sys; sys.exit('no licence')", "SystemExit: no licence"),
        ("flint", "import os; os._exit(0)", "exited with status 0$"),
        ("flint", "import os; os.write(2, b'bad CPU'); os._exit(7)", "status 7, after printing: bad CPU$"),
        ("queue", RAISES, r"OSError: libflint is missing \(.*queue.py, line 2\)$"),
        pytest.param(
            "flint",
            "import os; os.kill(os.getpid(), 9)",
            "killed by SIGKILL$",
            marks=pytest.mark.skipif(sys.platform == "win32", reason="it has no such signal"),
        ),
    ],
)
def test_the_error_gives_the_cause(plant, module, source, cause):
    plant(module, source)
    with pytest.raises(RuntimeError, match=f"^a worker process cannot start: .*{cause}"):
        check("x = x")


def test_no_further_worker_is_started_for_the_other_tasks(plant, tmp_path):
    plant("flint", f"open({str(tmp_path / 'starts')!r}, 'a').write('.'){RAISES}")
    with pytest.raises(RuntimeError, match="libflint"):
        run_tasks([SUM] * 50, 1)
    assert (tmp_path / "starts").read_text() == "."


def test_a_module_that_breaks_on_first_use_stops_the_run_too(plant):
    plant("sympy", RAISES)
    with pytest.raises(RuntimeError, match=r"libflint is missing \(.*sympy.py, line 2\)"):
        derive("y'(t) = y(t)", timeout=240)


def test_an_import_that_never_ends_is_not_blamed_on_the_time_out(plant, monkeypatch):
    plant("flint", "import threading; threading.Event().wait()")
    monkeypatch.setattr(pool, "_SECONDS_TO_START", 0)
    with pytest.raises(RuntimeError, match="still importing its modules"):
        check("x = x")


@pytest.mark.parametrize(("interpreter", "cause"), [("gone", "gone cannot be run"), ("", "sys.executable is empty")])
def test_a_missing_interpreter_is_named(plant, monkeypatch, tmp_path, interpreter, cause):
    monkeypatch.setattr(sys, "executable", interpreter and str(tmp_path / interpreter))
    pool.warm_up()
    with pytest.raises(RuntimeError, match=cause):
        check("x = x")


def test_what_modules_print_on_import_does_no_harm(plant):
    noise = "import os; os.write(1, b'hello\\n\\x80.' * 20_000); os.write(2, b'warning'); print('more')"
    plant("sitecustomize", noise)
    plant("chatty", f"{noise}\ndef three(): return 3")
    assert [answer.value for answer in run_tasks([SUM, Task("chatty", "three", (), 60)], 1)] == [3, 3]


@pytest.mark.parametrize("command", [("verify", "claims.toml"), ("check", "x = x"), ("derive", "logistic")])
def test_a_command_says_it_once_and_exits_with_2(plant, tmp_path, command):
    (tmp_path / "claims.toml").write_text(CLAIMS)
    only_in_workers = "import sys\nif 'derivations.running.worker' in sys.orig_argv: sys.modules['flint'] = None"
    settings = {**os.environ, "PYTHONPATH": str(plant("sitecustomize", only_in_workers))}
    program = [sys.executable, "-c", "from derivations.cli import main; main()", *command]
    ended = subprocess.run(program, cwd=tmp_path, env=settings, capture_output=True, text=True, check=False)
    (line,) = ended.stderr.splitlines()
    assert (ended.returncode, ended.stdout) == (2, "")
    assert line.startswith("error: a worker process cannot start: ModuleNotFoundError: import of flint")


def test_the_plugin_fails_one_test_skips_the_other_claims_and_runs_the_rest(plant, pytester):
    pytester.makefile(".toml", claims=CLAIMS)
    pytester.makepyfile(test_own="def test_own(): assert 1 + 1 == 2")
    pytester.makeconftest("import sys; sys.executable = ''")
    outcome = pytester.runpytest_subprocess()
    outcome.assert_outcomes(failed=1, skipped=2, passed=1)
    outcome.stdout.fnmatch_lines(["a worker process cannot start: *"])
