import shutil
import subprocess

import pytest
from typer.testing import CliRunner

from derivations.cli.commands import app
from derivations.files.sources import load

HOSTILE = r"<script>alert(1)</script> \input{missing} 50% & $x_1$ #1 ^^M ~ é η 中"
FILES = {
    "work.toml": f"title = '{HOSTILE}'\nauthor = 'Émilie'\n",
    "claims.toml": f"""
[[claim]]
id = "square"
where = "§10"
title = '{HOSTILE}'
states = "(a + b)^2 = a^2 - 2*a*b + b^2"
expect = "refuted"
corrected = "(a + b)^2 = a^2 + 2*a*b + b^2"
slip = "author"
note = '{HOSTILE}'

[[claim]]
id = "../Double"
where = "§2"
title = "Doubling"
given = ["eps > 0"]
define = ["unused = 7", "f(t) = eps*t"]
states = "f(t) + f(t) = 2*eps*t"

[[table]]
id = "squares"
where = "§3"
title = '{HOSTILE}'
file = "squares.csv"
rules = ["y = x^2", "y(x) = y(x - 1) + 2*x - 1"]
misprints = [{{ row = 4, column = "y", right = "16" }}]

[[unchecked]]
where = "§1"
reason = '{HOSTILE}'
""",
    "squares.csv": "x,y\n1,1\n2,4\n3,9\n4,61\n5,25\n6,36\n7,49\n",
    "edition.toml": """
letters = { eps = "ε" }

[[figure]]
id = "squares"
title = "Squares <b>"
x = '$\\frac{$'
x_range = [0, 7]
series = [
    { column = "squares.y", points = true },
    { claim = "../Double", variable = "t", values = { eps = [1, 2] } },
]
""",
}


@pytest.fixture(scope="session")
def shipped():
    return load([])


@pytest.fixture(scope="session")
def hostile():
    return HOSTILE


@pytest.fixture(scope="session")
def write_work():
    def write(folder, **changed):
        folder.mkdir()
        for name, text in (FILES | {f"{stem}.toml": text for stem, text in changed.items()}).items():
            (folder / name).write_text(text, "utf-8")
        return folder

    return write


@pytest.fixture(scope="session")
def work(tmp_path_factory, write_work):
    return write_work(tmp_path_factory.mktemp("works") / "notes")


@pytest.fixture(scope="session")
def run():
    return lambda *args: CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles a document, and returns its log."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def compiled(text):
        (tmp_path / "out.tex").write_text(text, "ascii")
        command = ["pdflatex", "-draftmode", "-no-shell-escape", "-halt-on-error", "-interaction=batchmode", "out.tex"]
        status = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode
        log = (tmp_path / "out.log").read_text("latin-1")
        assert status == 0, log[-1500:]
        assert "Missing character" not in log
        return log

    return compiled
