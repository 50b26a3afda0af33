import json
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from derivations.documents.outline.loading import read_outline
from derivations.documents.outline.passages import Comment, Gap, Passage, Prose, Span, Table
from derivations.errors import InputError


def contents(passage, kind=Span):
    for part in passage.parts:
        if isinstance(part, Passage):
            yield from contents(part, kind)
        elif isinstance(part, kind):
            yield part


def texts(outline):
    return ["".join(span.text.split()) for span in contents(outline)]


def shape(passage):
    """Such as "a example(b answer(c))", where the letters are formulas."""
    shown = [
        f"{part.kind}({shape(part)})" if isinstance(part, Passage) else part.text
        for part in passage.parts
        if isinstance(part, Span) or (isinstance(part, Passage) and any(contents(part)))
    ]
    return " ".join(shown)


@pytest.fixture
def read(tmp_path):
    def outline(text, name="paper.tex", encoding="utf-8", files=None, preamble=None):
        for other, content in {name: text, **(files or {})}.items():
            (tmp_path / other).parent.mkdir(exist_ok=True)
            (tmp_path / other).write_bytes(content.encode(encoding))
        return read_outline(tmp_path / name, preamble and tmp_path / preamble)

    return outline


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{equation} a = b \end{equation}",
        r"\begin{alignat*}{2} a = b \nonumber \\[2pt] \end{alignat*}",
        r"$$\begin{align} a = b \end{align}$$",
        r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a = b \ee",
        r"\newenvironment{work}{\csname align*\endcsname}{\csname endalign*\endcsname} \begin{work}a=b\end{work}",
        r"\newenvironment{work}[1]{\[}{\]} \begin{work}{3}a=b\end{work}",
        r"\newenvironment{rows}[1][a]{\own@parser}{\endalign} \begin{rows}[m]a=b\end{rows}",
        r"\makeatletter \def\begin@stack{0} \def\[{\own@display} \makeatother \[a=b\]",
        r"\newcommand{\centred}[1]{\[\makebox[\textwidth]{\hfill #1 \hfill}\]} \centred{$a=b$}",
    ],
)
def test_every_kind_of_display_is_found(read, text):
    (span,) = contents(read(text))
    assert ("".join(span.text.split()), span.is_display) == ("a=b", True)


@pytest.mark.parametrize(
    ("preamble", "use", "expected"),
    [
        (r"\newcommand{\half}{\frac12}", r"\half x", r"\frac12 x"),
        (r"\newcommand\dv[2]{\frac{d#1}{d#2}}", r"\dv{y}t", r"\frac{dy}{dt}"),
        (r"\newcommand{\p}[2][2]{#2^{#1}}", r"\p{x} \p[3]{y}", "x^{2} y^{3}"),
        (r"\def\s#1{\sin#1}", r"\s{x}", r"\sin x"),
        (r"\def\two#1#2{#2#1}", r"\two abc", "bac"),
        (r"\def\over@(#1,#2){\frac{#1}{#2}}", r"\over@(a+b,c)", r"\frac{a+b}{c}"),
        (r"\def\pow#1to#2;{#1^{#2}}", r"\pow xto n;", "x^{ n}"),
        (r"\let\eps\epsilon", r"\eps", r"\epsilon"),
        (r"\let\old\phi \def\phi{\old_0}", r"\phi", r"\phi_0"),
        (r"\DeclareMathOperator{\arcsec}{arc\,sec}", r"\arcsec x", r"\operatorname{arcsec} x"),
        (r"\DeclarePairedDelimiter\size{|}{|}", r"\size*{x}", r"\left| x\right|"),
        (r"\newcommand{\sq}[1]{(#1)^2}", r"\sq{\sq{x}}", "((x)^2)^2"),
        (r"\def\make#1{\def\made##1{#1##1}}\make a", r"\made b", "ab"),
        (r"\def\c{1} {\def\c{2}} \begin{quote}\def\c{3}\end{quote}", r"\c", "1"),
        (r"\def\c{1} \edef\d{\c} \def\c{2}", r"\d", "1"),
        (r"\expandafter\def\csname c\endcsname{1}", r"\c", "1"),
        (r"\newif\ifold \oldtrue", r"\ifold 1\else 2\fi", "1"),
        (r"\def\e#1{\ifx\end#1\end 0\else 1\fi}", r"\e{}\e{a}", "0 1"),
        (r"\newboolean{new}\setboolean{new}{true}", r"\ifthenelse{\boolean{new}\and\not\equal{a}{b}}{1}{2}", "1"),
        (r"\newcounter{n}\stepcounter{n}", r"\ifnum\value{n}>0 1\else 2\fi\ifcase 1 a\or b\else c\fi", "1 b"),
        (r"\def\f{\@ifstar{s}{\@ifnextchar[{o}{p}}}", r"\f*\f[x]\f", "so[x]p"),
        (r"\DeclareInputText{176}{\ifmmode{{}^\circ}\else\textdegree\fi}", "30°", r"30^{\circ}"),
        (r"\renewcommand{\sqrt}[1]{\surd#1} \renewcommand{\sin}{\mathop{\operator@font s}}", r"\sqrt{\sin x}", None),
        (r"\def\Root#1{\sqrt[\ ]{\vphantom{|}}(#1)}", r"\Root{a(b)}c", r"\sqrt{(a(b))}c"),
        (r"\def\endless{\endless\endless}", "x", "x"),
        ("", r"\phantom{=}\smash[b]{a}\index{b}\rlap{$+$}\textcolor{red}{c}\rule{0pt}{2ex}\kern-2pt", "a+c"),
        ("", r"a\hspace{1cm}b\hspace{1pt}c\postdisplaypenalty=100", r"a\quad b c"),
        ("", r"x^\textcolor{red}{ab}", "x^{ab}"),
        ("", r"a \mbox{ (if $x$ is \emph{odd})}", r"a \text{ (if $x$ is odd)}"),
        ("", r"a\phantomsection\label{page}\label{one}\tag*{(2)}", r"a\label{one}\tag{2}"),
        ("", r"\dv[2]{y}{x}+\pdv{u}{t}+\dv{x}", r"\frac{d^{2}y}{dx^{2}}+\frac{\partial u}{\partial t}+\frac{d}{dx}"),
        ("", r"\nicefrac12 \SI{1.5e3}{m}", r"\frac{1}{2} 1.5\times 10^{3}\,\text{ m}"),
        ("", r"\unit[3]{m}", r"3\,\text{ m}"),
        (r"\usepackage{actuarialsymbol}", r"\px[t]{x}", "{}_{t}p_{x}"),
    ],
)
def test_macros_are_written_out_and_layout_vanishes(read, preamble, use, expected):
    (span,) = contents(read(rf"{preamble} \[{use}\]"))
    assert span.text == (expected or use)


def test_formulas_keep_their_lines_within_a_macro_and_after_it(read):
    text = "\\newcommand{\\f}[1]{\n#1\n}\n\\f{\n$x$\n\\[a\n% gap\n= b\\]}\n$$c = d$$"
    assert [span.lines for span in contents(read(text))] == [(5,), (6, 8), (9,)]


def test_text_between_rows_cuts_the_display(read):
    outline = read(r"\begin{align} a &= b \\ \intertext{so with $c$} &= d \\ \sideintertext{or} e \end{align}")
    assert texts(outline) == ["a&=b", "c", "&=d", "e"]
    assert [prose.text.strip() for prose in contents(outline, Prose)] == ["so with", "or"]


@pytest.mark.parametrize(
    "text",
    [
        r"\def\a{\a} \a",
        r"\def\a{x\a\a} $\a$",
        r"\def\a#1{\a{#1#1}} \a x",
        r"\def\a{\edef\b{\a}} \a",
        "".join(rf"\def\m{a}{{{rf'{chr(92)}m{b}' * 9}}}" for a, b in zip("abcdefghijk", "bcdefghijkl", strict=True))
        + r"\ma",
    ],
)
def test_a_document_that_expands_without_end_is_refused(read, text):
    with pytest.raises(InputError, match=r"paper\.tex.* without end"):
        read(f"{text} $$a = b$$")


def test_a_loop_that_the_typesetting_would_end_is_only_listed(read):
    outline = read(r"\def\a{\ifdim\wd0>1pt\else\expandafter\a\fi} \a $$a = b$$")
    assert (texts(outline), [gap.text for gap in contents(outline, Gap)]) == (["a=b"], [r"\a"])


def test_latex_comments_code_and_the_preamble_are_no_formulas(read):
    text = (
        "\\title{$1=2$}\\begin{document}% $$1=2$$\n5\\% \\$ \\verb|$$1=2$$| \\begin{verbatim}\n$$1=2$$\\end{verbatim}"
        "\\iffalse \\ifx ab $1=2$ \\fi $1=2$ \\fi \\newenvironment{raw}{\\begin{alltt}}{\\end{alltt}}"
        "\\begin{raw} $5 \\end{raw} $$a=b$$ \\end{document} $$1=2$$"
    )
    assert texts(read(text)) == ["a=b"]


def test_markdown_code_and_prices_are_no_formulas(read):
    text = "$5 = cheap, $6\n\n`$$1=2$$` <!-- $$1=2$$ -->\n```r\n$$1=2$$\n```\n```math\na = b\n```\n> $$c\n> = d$$"
    assert texts(read(text, "paper.md")) == ["a=b", "c=d"]


def test_a_fence_that_is_never_closed_hides_nothing(read):
    assert texts(read("~~~~~\n\n$$a = b$$", "paper.md")) == ["a=b"]


@pytest.mark.parametrize("name", ["paper.md", "paper.tex"])
def test_a_display_that_is_never_closed_is_listed_and_the_next_is_read(read, name):
    outline = read("$$a = \n\ntext\n\n$$c = d$$", name)
    assert [(gap.line, gap.reason) for gap in contents(outline, Gap)] == [(1, "this display is never closed")]
    assert texts(outline) == ["c=d"]


@pytest.mark.parametrize(
    ("name", "text", "expected", "lines"),
    [
        ("a.md", "x\n\n$$\na\n- b\n= c\n$$ (one)", r"\label{one}a-b=c", (4, 5, 6)),
        ("a.md", "```{math}\n:label: one\n\na = b\n```", r"\label{one}a=b", (4,)),
        ("a.md", "````{note}\n:::{math}\na = b\n:::\n````", "a=b", (3,)),
        ("a.md", "so\n{math}`a = b`", "a=b", (2,)),
        ("a.md", "\\\\[a = b\\\\]", "a=b", (1,)),
        ("a.md", "$\\newcommand{\\c}{b}$\n\n- so $ a = \\c $", "a=b", (3,)),
        ("a.qmd", "$$a = b$$ {#eq-one}", r"\label{eq-one}a=b", (1,)),
        ("a.qmd", "---\ntitle: $1=2$\nheader-includes:\n  - \\def\\c{b}\n---\n$$a = \\c$$", "a=b", (6,)),
        ("a.md", "---\nmath:\n  '\\c': 'b'\n---\n$$a = \\c$$", "a=b", (5,)),
        ("a.Rmd", "\\newcommand{\\c}{b}\n\\begin{equation}a=\\c (\\#eq:x)\\end{equation}", r"a=b\label{eq:x}", (2,)),
        ("a.rst", "Code::\n\n   :math:`1=2`\n\n.. math::\n   :label: one\n\n   a\n   = b", r"\label{one}a=b", (8, 9)),
        ("a.rst", ".. math:: a = b\n\n.. no :math:`1=2`", "a=b", (1,)),
        ("a.rst", ".. note::\n\n   So\n   :math:`a = b`.\n\n.. code:: tex\n\n   :math:`1=2`", "a=b", (4,)),
    ],
)
def test_each_dialect_gives_the_formula_with_its_lines(read, name, text, expected, lines):
    (span,) = contents(read(text, name))
    assert ("".join(span.text.split()), span.lines) == (expected, lines)


@pytest.mark.parametrize(("source", "lines"), [(["So\n", "$$a\n", "= b$$"], (11, 12)), ("So\n$$a\n= b$$", (9,))])
def test_a_notebook_has_the_lines_of_its_json(read, source, lines):
    cells = [{"cell_type": "code", "source": "'$$1=2$$'"}, {"cell_type": "markdown", "source": source}]
    (span,) = contents(read(json.dumps({"cells": cells}, indent=1), "a.ipynb"))
    assert (span.text.split(), span.lines, span.where) == (["a", "=", "b"], lines, "cell 2")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\chapter{A} $a$ \section{B} $b$ \section*{C} $c$", "chapter(a section(b) section(c))"),
        (r"\begin{Example}$a$\end{Example} \begin{soln}$b$\end{soln} $c$", "example(a answer(b)) c"),
        (r"\newtheorem{t}{Lemma}\begin{t}$a$\end{t}\begin{proof}$b$\end{proof}", "theorem(a proof(b))"),
        (r"\newtheorem{d}{Definition}\begin{d}$a$\end{d}\begin{definition}$b$\end{definition}", "a b"),
        (r"\example{label}{Title}{Find $a$.}{It is $b$.} $c$", "example(a b) c"),
        (r"\def\exsol#1{#1}\begin{exercise}$a$\end{exercise}\exsol{$b$} $c$", "exercise(a answer(b)) c"),
        (r"\def\Section#1{\par\textit{#1}} \Section{A} $a$ \Section{B} $b$", "section(a) section(b)"),
        (r"$a$\footnote{Or $b$.} \begin{itemize}\item $c$ \item $d$\end{itemize} $e$", "a aside(b) item(c) item(d) e"),
        ("\\textit{Ex.}~2. $a$\n\nSolution. $b$\n\nExample 3. $c$", "example(a answer(b)) example(c)"),
        ("Example 3 shows $a$.\n\n(4) gives $b$.\n\nEx. 2 has $c$.", "a b c"),
        ("(1) $a$\n\n(a) $b$\n\n(b) $c$\n\n(2) $d$\n\n\\hrule $e$", "item(a item(b) item(c)) item(d) e"),
        ("1. Let $a$.\n\n(1) $b$\n\n2. Let $c$.", "section(a item(b)) section(c)"),
        ("Example (1). $a$\n\n(2) $b$", "example(a) example(b)"),
        ("Examples.\n\n1. $a$ \\hfil 2. $b$\n\nExample. $c$", "example(example(a) example(b)) example(c)"),
        (r"(1) \begin{align} a \\ \intertext{(2) Next} b \end{align}", "item(a) item(b)"),
        ("Theorem. $a$\n\nProof. $b$ Q.E.D.\n\n$c$", "theorem(a proof(b)) c"),
        ("Exercises.\n\n1. $a$. \\hfill \\textit{Ans.} $b$\n\n2. $c$", "exercise(exercise(a answer(b)) exercise(c))"),
        ("Exercise 3.\n\n1. $a$. \\hfill Ans. $b$\n\n2. $c$", "exercise(exercise(a answer(b)) exercise(c))"),
        ("Example. $a$\n\nDefinition 2. $b$", "example(a) b"),
        ("So $a$. \\hfill \\textit{Ans.}\n\nNow $b$", "a b"),
        (r"\begin{tabular}{cc} $a$ & $b$ \\ $c$ \end{tabular}", "aside(a b) aside(c)"),
    ],
)
def test_latex_is_nested_into_passages(read, text, expected):
    assert shape(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("**Theorem 2** Let $a$.\n\n*Proof.* $b$\n\n## Next\n$c$", "theorem(a proof(b)) section(c)"),
        ("$a$\n\n- $b$\n- $c$\n\n$d$", "a b c d"),
        ("## A\n::: {.callout-tip}\n## Example\n$a$\n:::\n% $1=2$\n$b$", "section(example(a) b)"),
        ("1. $a$\n1. $b$\n\nSo $c$", "item(a) item(b) c"),
        (
            "12. Let $a$.\n\nSo $b$.\n13. Let $c$.\n\n14. Let $d$.\n\n15. Let $e$.\n\nSo $f$",
            "section(a b) section(c) section(d) section(e f)",
        ),
        ("::: {#exm-one}\n$a$\n\n::: {.callout-note}\n$b$\n:::\n$c$\n:::\n$d$", "example(a b c) d"),
        ("```{theorem, one}\n$a$\n```\n```{proof}\n$b$\n```\n$c$", "theorem(a proof(b)) c"),
        ("```{prf:definition}\n$a$\n```\n```{admonition} Example 1\n$b$\n```", "a example(b)"),
        (
            ":::{exercise}\n:label: one\n$a$\n:::\n:::{exercise}\n$b$\n:::\n:::{solution} one\n$c$\n:::",
            "exercise(a answer(c)) exercise(b)",
        ),
    ],
)
def test_markdown_is_nested_into_passages(read, text, expected):
    assert shape(read(text, "a.md")) == expected


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ("\\section{Answers to Exercises II}\n(2) $c$", "exercise(exercise(a) exercise(b answer(c)))"),
        ("\\section{Answers}\\subsection{Exercises II}\n(1) $c$", "exercise(exercise(a answer(c)) exercise(b))"),
        ("\\section{Answers}\nII.\n\n(2) $c$", "exercise(exercise(a) exercise(b answer(c)))"),
        (
            "\\section{Answers to Exercises II}\n(2) $c$\n\n(1) $d$",
            "exercise(exercise(a) exercise(b)) answer(answer(c) answer(d))",
        ),
        ("\\section{Answers to Exercises I}\n(2) $c$", "exercise(exercise(a) exercise(b)) answer(answer(c))"),
        ("\\section{Answers to Exercises II}\n(3) $c$", "exercise(exercise(a) exercise(b)) answer(answer(c))"),
    ],
)
def test_an_answer_joins_its_exercise_only_where_the_numbers_fit(read, answers, expected):
    assert shape(read(f"\\section{{Exercises II}}\n(1) $a$\n\n(2) $b$\n{answers}")) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tex", "\\[\\begin{array}{c|c} x & 1/x \\\\ \\hline\n2 & 0.5 \\\\\n4 & 0.25 \\end{array}\\]"),
        (
            "a.tex",
            "\\begin{tabular}{cr@{.}l} $x$ & \\multicolumn{2}{c}{$1/x$} \\\\\n2 & 0&5 \\\\\n4 & 0&25 \\end{tabular}",
        ),
        ("a.md", "| $x$ | $1/x$ |\n|--|--|\n| 2 | 0.5 |\n| 4 | $0.25$ |"),
    ],
)
def test_a_table_of_figures_keeps_its_cells_and_their_lines(read, name, text):
    (table,) = contents(read(text, name), Table)
    assert [[cell.text for cell in row] for row in table.rows] == [["x", "1/x"], ["2", "0.5"], ["4", "0.25"]]
    assert table.rows[-1][-1].lines == (text.count("\n") + 1,)


def test_a_matrix_stays_in_its_span(read):
    matrix = r"A=\left(\begin{array}{cc}x&y\\1&2\\3&4\end{array}\right)"
    assert texts(read(rf"\[{matrix}\]")) == [matrix]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.tex", "% rederive: skip\nLet $a$\n$$b\nc$$ $$d$$", [(), ((3, "skip"), (4, "skip")), ()]),
        ("a.tex", "$$a$$\n\\[b\n\\] % rederive: check\n$$c$$", [(), ((2, "check"),), ()]),
        ("a.tex", "\\[a % rederive: skip\nb\n% rederive: assume\nc\\]", [((1, "skip"), (4, "assume"))]),
        ("a.md", "<!-- rederive: skip -->\n$$a$$\n$b$ <!-- rederive: check -->", [((2, "skip"),), ((3, "check"),)]),
        ("a.md", "$$\na\nb <!-- rederive: skip -->\n$$", [((3, "skip"),)]),
        ("a.rst", ".. rederive: skip\n\n.. math:: a", [((3, "skip"),)]),
    ],
)
def test_a_comment_applies_to_the_line_that_it_ends_or_to_what_comes_next(read, name, text, expected):
    assert [span.commands for span in contents(read(text, name))] == expected


def test_a_given_keeps_its_formula_and_prose_keeps_its_citations(read):
    outline = read("% rederive: given $a > 0$\nBy \\eqref{one} and (2), $b$")
    assert [(found.command, found.argument, found.line) for found in contents(outline, Comment)] == [
        ("given", "$a > 0$", 1)
    ]
    assert next(contents(outline, Prose)).cites == ("one", "2")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_and_line_ends_keep_the_lines(read, encoding):
    (span,) = contents(read("Le modèle\r\n\r\n$$a = b$$\r\n", encoding=encoding))
    assert span.lines == (3,)


def test_text_in_another_code_page_is_listed_and_its_formulas_are_read(read):
    outline = read("\n模型\n$$a = b$$", encoding="gbk")
    (notice,) = contents(outline, Gap)
    assert (notice.line, texts(outline)) == (2, ["a=b"])
    assert "save the file as UTF-8" in notice.reason


def test_included_files_are_read_in_place_with_their_macros(read):
    files = {"own.sty": r"\newcommand{\x}{b}", "part.tex": "\\def\\y{d}\n$$a = \\x$$ \\input{main}"}
    outline = read("\\usepackage{own}\n\\input{part}\n$$c = \\y$$ \\input{absent}", "main.tex", files=files)
    found = [
        (part.file[-8:], getattr(part, "line", 0) or part.lines[0], part.text) for part in contents(outline, Span | Gap)
    ]
    assert found == [
        ("part.tex", 2, "a = b"),
        ("part.tex", 2, r"\input{main}"),
        ("main.tex", 3, "c = d"),
        ("main.tex", 3, r"\input{absent}"),
    ]


def test_a_file_outside_the_folder_is_not_included(read):
    (gap,) = contents(read(r"\input{../other}", "paper/main.tex", files={"other.tex": "$$a = b$$"}), Gap)
    assert "not in the document's folder" in gap.reason


BOOK = r"\documentclass{book}\def\x{b}\begin{document}$1=2$\include{%s}\end{document}"


@pytest.mark.parametrize(
    ("first_line", "files", "preamble"),
    [
        ("", {"part/main.tex": BOOK % "one"}, None),
        ("", {"main.tex": BOOK % "part/one"}, None),
        ("", {"part/own.sty": r"\def\x{b}"}, None),
        ("% !TEX root = ../main.tex", {"main.tex": BOOK % "other"}, None),
        ("", {"elsewhere/macros.tex": r"\def\x{b}"}, "elsewhere/macros.tex"),
    ],
)
def test_a_chapter_finds_its_preamble_or_is_told_of_it(read, first_line, files, preamble):
    (span,) = contents(read(f"{first_line}\n$a=\\x$", "part/one.tex", files=files, preamble=preamble))
    assert (span.text, span.file[-7:], span.lines) == ("a=b", "one.tex", (2,))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("paper.tex", "Only words.", "no formula was found"),
        ("paper.tex", "\n% rederive: ignore\n$$a=b$$", r"paper.tex:2: after `rederive:` comes"),
        ("paper.md", "\n<!-- rederive: given -->\n$$a=b$$", r"paper.md:2: after `rederive:` comes"),
        ("paper.ipynb", '{\n"cells": [', "paper.ipynb:2: this is not a notebook"),
        ("paper.tex", "x" * 5_000_001, "at most 5,000,000 bytes"),
    ],
    ids=range(5),
)
def test_a_document_that_cannot_be_checked_says_why(read, name, text, message):
    with pytest.raises(InputError, match=message):
        read(text, name)


WORDS = (
    r"$$ $$ $ $ \[ \] \( \) \\ & = x ab 1 2 ( ) [ ] { { } } * # #1 ## ^ ~ \ \text \label \tag \sqrt \def \a \a "
    r"\let \edef \newcommand \newenvironment \begin \end {a} \begin{align} \end{align} \begin{array}{c@{.}c} "
    r"\end{array} \rule \begin{tabular} \end{tabular} \begin{example} \end{example} \begin{enumerate} \item "
    r"\section \intertext \footnote \if \ifx \ifnum \ifcase \else \fi \ifthenelse \equal \@ifnextchar \csname "
    r"\endcsname \expandafter \multicolumn \hspace \kern \input \num \makebox \example \begin{document} \unless "
    r"\newif (1) (a) 1. 2. Example. Proof. Answers Exercises Theorem. Solution. ``` ```{math} ::: :::{exercise} "
    r":label: ` | |-|-| - > --- === .. math:: :: <!-- --> "
)
PIECES = [*WORDS.split(), *[" ", "\n", "\n\n"] * 8, "% rederive: check\n", "% rederive: given n in Z\n"]


@settings(derandomize=True, database=None, deadline=None, max_examples=300, suppress_health_check=list(HealthCheck))
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from(["soup.tex", "soup.md", "soup.rst"]))
def test_any_text_gives_spans_with_lines_or_an_input_error(read, pieces, name):
    text = "".join(pieces)
    with suppress(InputError):
        for span in contents(read(text, name)):
            assert len(span.lines) == span.text.count("\n") + 1
            assert all(1 <= line <= text.count("\n") + 1 for line in span.lines)
