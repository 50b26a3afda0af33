from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from derivations.claims.about import About
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.documents.checking import check_document
from derivations.documents.loading import read_document
from derivations.errors import InputError


@pytest.fixture
def read(tmp_path):
    def statements(text, name="paper.tex", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return [statement for passage in read_document(tmp_path / name).passages for statement in passage.statements]

    return statements


def texts(statements):
    return ["".join(statement.text.split()) for statement in statements]


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{equation} a = b \end{equation}",
        r"\begin{equation*}\label{one} a = b . \end{equation*}",
        r"\begin{align} a &= b, \nonumber \end{align}",
        r"\begin{alignat}{2} a &= b \tag{3} \end{alignat}",
        r"\begin{gather*} a = b \\ \end{gather*}",
        r"\begin{eqnarray} a & = & b \; . \end{eqnarray}",
        r"\[ \boxed{a = b} \]",
        r"\[ a = b \qquad (2.1) \]",
        r"\[ a \overset{(1)}{=} b \]",
        r"$$\begin{aligned} a &= b && \text{by symmetry} \end{aligned}$$",
        r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a = b \ee",
    ],
)
def test_every_kind_of_display_is_read_without_its_trimmings(read, text):
    assert texts(read(text)) == ["a=b"]


@pytest.mark.parametrize(
    ("preamble", "use", "expected"),
    [
        (r"\newcommand{\half}{\frac12}", r"\half x", r"\frac12 x"),
        (r"\newcommand\dv[2]{\frac{d#1}{d#2}}", r"\dv{y}t", r"\frac{dy}{dt}"),
        (r"\newcommand{\p}[2][2]{#2^{#1}}", r"\p{x} \p[3]{y}", "x^{2} y^{3}"),
        (r"\def\s#1{\sin#1}", r"\s{x}", r"\sin x"),
        (r"\let\eps\epsilon", r"\eps", r"\epsilon"),
        (r"\DeclareMathOperator{\sech}{sech}", r"\sech x", r"\operatorname{sech} x"),
        (r"\newcommand{\sq}[1]{(#1)^2}", r"\sq{\sq{x}}", "((x)^2)^2"),
        (r"\newcommand{\loop}{\loop\loop}", r"\loop", r"\loop\loop"),
    ],
)
def test_macros_are_written_out(read, preamble, use, expected):
    assert read(f"{preamble} $$a = {use}$$")[0].sides[1].text == expected


def test_a_macro_over_several_lines_moves_no_line(read):
    (found,) = read("\\newcommand{\\f}[1]{\n#1\n}\n\\f{\nx}\n$$a = b$$")
    assert found.sides[1].line == 6


def test_macros_that_double_each_other_come_to_an_end(read, monkeypatch):
    monkeypatch.setattr("derivations.documents.macros._MOST_GROWTH", 20_000)
    names = [f"\\m{letter}" for letter in "abcdefghijklmnopqrs"]
    preamble = "".join(rf"\def{name}{{{inner * 9}}}" for name, inner in zip(names, [*names[1:], "x"], strict=True))
    assert texts(read(f"{preamble} \\ma $$a = b$$")) == ["a=b"]


def test_latex_comments_and_code_are_no_formulas(read):
    text = (
        "% $$1=2$$\n5\\% \\$ \\verb|$$1=2$$| \\begin{verbatim}\n$$1=2$$\\end{verbatim} $$a=b$$ \\end{document} $$1=2$$"
    )
    assert texts(read(text)) == ["a=b"]


def test_markdown_code_and_prices_are_no_formulas(read):
    text = "$5 = cheap, $6\n\n`$$1=2$$` <!-- $$1=2$$ -->\n```r\n$$1=2$$\n```\n```math\na = b\n```\n> $$c\n> = d$$"
    assert texts(read(text, "paper.md")) == ["a=b", "c=d"]


def test_a_fence_that_is_never_closed_hides_nothing(read):
    assert texts(read("~~~~~\n\n$$a = b$$", "paper.md")) == ["a=b"]


def test_a_display_that_is_never_closed_is_listed_and_the_next_is_read(read):
    first, second = read("$$a = \n\ntext\n\n$$c = d$$", "paper.md")
    assert (first.fault, second.text) == ("this display is never closed", "c = d")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_and_line_ends_keep_the_lines(read, encoding):
    (found,) = read("Le modèle\r\n\r\n$$a = b$$\r\n", encoding=encoding)
    assert found.sides[1].line == 3


def test_text_in_another_code_page_is_listed_and_its_formulas_are_read(read):
    notice, found = read("\n模型\n$$a = b$$", encoding="gbk")
    assert (notice.sides[0].line, found.text) == (2, "a = b")
    assert "save the file as UTF-8" in notice.fault


def test_included_files_are_read_in_place_with_their_macros(tmp_path):
    (tmp_path / "main.tex").write_text("\\usepackage{own}\n\\input{part}\n$$c = \\y$$ \\input{absent}")
    (tmp_path / "own.sty").write_text(r"\newcommand{\x}{b}")
    (tmp_path / "part.tex").write_text("\\def\\y{d}\n$$a = \\x$$ \\input{main}")
    passages = read_document(tmp_path / "main.tex").passages
    found = [(passage.file[-8:], passage.line, passage.statements[0].text) for passage in passages]
    assert found == [
        ("part.tex", 2, "a = b"),
        ("part.tex", 2, r"\input{main}"),
        ("main.tex", 3, "c = d"),
        ("main.tex", 3, r"\input{absent}"),
    ]


def test_a_file_outside_the_folder_is_not_included(tmp_path):
    (tmp_path / "paper").mkdir()
    (tmp_path / "other.tex").write_text("$$a = b$$")
    (tmp_path / "paper" / "main.tex").write_text(r"\input{../other}")
    assert (
        "not in the document's folder" in read_document(tmp_path / "paper" / "main.tex").passages[0].statements[0].fault
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Only words.", "no formula was found"),
        ("\n% rederive: ignore\n$$a=b$$", r"paper.tex:2: after `rederive:` comes"),
    ],
)
def test_a_document_that_cannot_be_checked_says_why(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


WORDS = (
    r"$$ $$ $$ $ \[ \] \\ & = = = < \approx \in , . ( ) { } x y t 0 1.5 + - y' y(t) y(0) u_{n+1} u_n u_0 f(x) \dot "
    r"\frac{dy}{dt} \int \quad \text{and} \text \label \implies \begin{align} \end{align} \def\a \a #1 let if so "
    r"\section \mathbb{N} $$y'=y$$ $$x=y+1$$ $$y=e^t$$ $$y(0)=1$$ $$y>0$$ $$u_{n+1}=u_n$$ $$u_n=n$$ $x=1$"
)
PIECES = [*WORDS.split(), "\n", "\n\n", "% rederive: check\n", "% rederive: given n in Z\n"]


@settings(derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck))
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from(["a.tex", "a.md"]), st.sampled_from(Verdict))
def test_any_text_gives_a_listing_or_an_input_error(tmp_path, pieces, name, verdict):
    (tmp_path / name).write_text(" ".join(pieces))
    with suppress(InputError):
        document = read_document(tmp_path / name)
        results, about, _ = check_document(document, About("a"), lambda claim, **_: Result(claim, verdict))
        assert results or about.unchecked or about.coverage.assumed
