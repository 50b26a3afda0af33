import pytest

from derivations.claims.claim import Claim
from derivations.notation.latex.latex_reader import Letters, read_latex
from derivations.notation.latex.latex_writer import latex_formula
from derivations.notation.plain.plain_reader import read_plain
from derivations.render.latex.displays import sentence
from derivations.render.latex.tables import table_latex
from derivations.render.latex.text import escaped
from derivations.render.latex.works import document
from derivations.render.line_breaks import lines
from derivations.render.statements import shown
from derivations.tables.results import TableResult

SUM = " + ".join(f"{k}*x^{k}" for k in range(2, 26))
LONG = [
    f"y = {SUM}",
    f"y = 3*({SUM})^2",
    f"y = 1 - ({SUM})/(1 + {SUM})*z",
    f"y = log(1 + ({SUM})/x)",
    "y = " + "*".join(f"(x + {k})" for k in range(1, 20)),
]


def value(term):
    one = read_plain("0.5")[0].sides[0]
    without_log = term.transform(lambda node: node.args[0] if node.name == "log" else node)
    return without_log.substitute({"x": one, "z": one}).rational


def test_a_formula_keeps_its_letters_and_its_order(run):
    assert run("latex", "eta'(x) = z*exp(-x/n)").stdout == "\\[\n  \\eta'(x) = z\\,e^{-x/n}\n\\]\n"


def test_a_formula_may_start_with_a_minus_sign(run):
    assert "-x + 1" in run("latex", "-x + 1").stdout


@pytest.mark.parametrize("text", LONG)
def test_a_long_formula_is_broken_and_keeps_its_value(text):
    (formula,) = read_plain(text)
    parts = lines(latex_formula(formula))
    (read,) = read_latex(f"${' '.join(parts)}$", Letters())
    assert len(parts) > 1
    assert value(read.sides[1]) == value(formula.sides[1]) is not None


def test_long_formulas_rare_names_and_large_tables_fit_the_page(run, pdflatex):
    rows = tuple((str(row), *["-1234.5678"] * 15) for row in range(80))
    table = TableResult("wide", "", headings=("x", *(f"[c{k}]" for k in range(15))), rows=rows)
    parts = [run("latex", text).stdout for text in (*LONG, "durée = Α_é")]
    assert "Overfull" not in pdflatex(document("\n".join([*parts, table_latex(table, {})])))


def test_any_character_compiles(pdflatex):
    letters = [chr(code) for start, end in ((0, 0x250), (0x300, 0x410), (0x2000, 0x2270)) for code in range(start, end)]
    assert "[1" in pdflatex(document("\n\n".join(map(escaped, letters))))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"\input{x}", r"\ensuremath{\backslash}input\ensuremath{\{}x\ensuremath{\}}"),
        ("50% & é\n\n§1", r"50\% \& \'{e} \S{}1"),
        ("^^5c --x", r"\^{}\^{}5c -{}-x"),
        ("η中", r"\ensuremath{\eta}{[}U+4E2D{]}"),
    ],
)
def test_text_stays_text(text, latex):
    assert escaped(text) == latex


def test_the_formulas_in_a_reason_are_set_as_mathematics():
    text = "with z(t) = 1/y(t), a sum of max(a, b) is 50% of eta"
    assert sentence(text, {}) == r"with $z(t) = \frac{1}{y(t)}$, a sum of $\max(a, b)$ is 50\% of $\eta$"


def test_a_verb_before_a_sign_stays_a_word():
    assert sentence("x - 1, which is <= 0 here", {}).startswith("$x - 1$, which is ")


def test_two_names_never_come_to_look_alike():
    assert shown(Claim("eps + u = epsilon"), {"eps": "epsilon", "u": "mu"}).states == r"\mathrm{eps} + \mu = \epsilon"
    assert shown(Claim("e = exp(x)", symbols=("e",)), {}).states == r"e = \exp(x)"


def test_a_command_in_a_formula_is_refused(run):
    result = run("latex", r"$x = \input{secret}$")
    assert (result.exit_code, result.stdout) == (2, "")


def test_a_work_is_set_without_being_checked(run, work, pdflatex, monkeypatch):
    monkeypatch.delattr("derivations.running.check_tasks.check_sources")
    text = run("latex", work, "--document").stdout
    assert text.index(r"\S{}2") < text.index(r"\S{}3") < text.index(r"\S{}10")
    assert r"Given $\epsilon > 0$." in text
    assert "unused" not in text
    assert "Recorded as refuted" in text
    assert r"4 & 61 \\" in text
    pdflatex(text)


def test_errata_list_what_the_check_finds(run, work, pdflatex):
    text = run("latex", work, "--errata", "--document", "--jobs", 1).stdout
    assert r"\emph{Refuted; the author's error.}" in text
    assert "It fails at" in text
    assert "Corrected (proved)" in text
    assert "4 & $y$ & 61 & 16 & sure & transposition" in text
    assert "Doubling" not in text
    pdflatex(text)


def test_one_claim_or_one_table_can_be_chosen(run, work):
    claim, table = (run("latex", work, *args).stdout for args in (("--claim", "square"), ("--table", "squares")))
    assert ("Corrected:" in claim, "toprule" in claim, "Doubling" in claim) == (True, False, False)
    assert ("Corrected:" in table, "toprule" in table) == (False, True)


def test_a_derivation_gives_the_reason_for_each_step(run, pdflatex):
    text = run("latex", "logistic", "--document", "--examples", 2).stdout
    assert r"\intertext{3. Return to $y$ (\emph{proved}):}" in text
    assert r"y(t) &= \frac{m}" in text
    pdflatex(text)


def test_an_unreadable_claim_stays_text_and_is_reported(run, tmp_path):
    (file := tmp_path / "bad.toml").write_text("[[claim]]\nstates = '$\\input{x} = 1$'\n[[claim]]\nstates = 'y = 2'")
    result = run("latex", file)
    assert result.exit_code == 2
    assert "bad.toml:1" in result.stderr
    assert r"\input" not in result.stdout
    assert "y = 2" in result.stdout


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["logistc"], "did you mean logistic"),
        (["missing.toml"], "no such file"),
        (["x = 1", "--errata"], "need a work or a file"),
        (["x = 1", "--given", "x > 0"], "need --derive"),
        (["leroy", "--claim", "susceptible"], "unknown claim"),
    ],
)
def test_a_wrong_request_is_refused_with_its_cause(run, args, cause):
    result = run("latex", *args)
    assert result.exit_code == 2
    assert cause in result.stderr
