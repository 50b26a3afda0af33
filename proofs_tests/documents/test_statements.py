import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.documents.outline.passages import Comment, Kind, Passage, Prose, Span
from derivations.documents.statements.chains import Group
from derivations.documents.statements.grouping import grouped


def parts(text):
    """Prose with $…$ and $$…$$ in it, as the parts of a passage."""
    line = 1
    for place, piece in enumerate(re.split(r"(\$\$.+?\$\$|\$[^$]+\$)", text, flags=re.DOTALL)):
        edge = 2 if piece.startswith("$$") else 1
        lines = tuple(range(line, line + piece.count("\n") + 1))
        yield Span(piece[edge:-edge], "book.tex", lines, is_display=edge == 2) if place % 2 else Prose(piece)
        line = lines[-1]


def passage(kind, *contents):
    nested = [parts(content) if isinstance(content, str) else [content] for content in contents]
    return Passage(kind, tuple(part for some in nested for part in some))


def flattened(text):
    for part in text.parts:
        yield from flattened(part) if isinstance(part, Passage) else [part]


def groups(*contents):
    return [part for part in flattened(grouped(passage(Kind.SECTION, *contents))) if isinstance(part, Group)]


def statements(*contents):
    return [statement for group in groups(*contents) for statement in group.statements]


def listing(text):
    """Statements are parted by " ; ", groups by " ;; ", and clauses follow " if "."""

    def joined(found):
        return " ; ".join("".join(statement.text.split()) for statement in found)

    return " ;; ".join(" if ".join(filter(None, map(joined, (own.statements, own.clauses)))) for own in groups(text))


@pytest.mark.parametrize(
    "display",
    [
        r"\label{one} a = b . ",
        r"a &= b, \nonumber",
        r"a &= b \tag{3}",
        r"a = b \\",
        r"a & = & b \; .",
        r"\boxed{a = b}",
        r"a = \boxed{b}",
        r"a = \fbox{$b$}",
        r"a = b \qquad (2.1)",
        r"a = b \dots\dots (2)",
        r"(a) \quad a = b",
        r"\text{(iv)}\ a = b",
        r"c) \ a = b",
        r"a \overset{(1)}{=} b",
        r"a \equiv b",
        r"\begin{aligned} a &= b && \text{by symmetry} \end{aligned}",
    ],
)
def test_a_display_is_read_without_its_trimmings(display):
    assert listing(f"$${display}$$") == "a=b"


@pytest.mark.parametrize(
    ("display", "expected"),
    [
        (r"a = b, \quad c = d", "a=b ; c=d"),
        (r"a = b \text{ and } c = d", "a=b ; c=d"),
        (r"a = b \implies c = d", "a=b ; c=d"),
        (r"a = b \rightarrow c = d", "a=b ; c=d"),
        (r"a &= b & c &= d", "a=b ; c=d"),
        (r"a &= b & -c &= d", "a=b ; -c=d"),
        (r"a &= b \\ &= c \\[2pt] &\le d", "a=b=c<=d"),
        (r"a &= b \\ &\quad - c", "a=b-c"),
        (r"a &= b + \\ & c", "a=b+c"),
        (r"a &= b - \\ &- c", "a=b-c"),
        (r"a &= b = \\ &= c", "a=b=c"),
        (r"a &= b \\ -c &= d", "a=b ; -c=d"),
        (r"a &= b \\ &\quad - c \\ &= d", "a=b-c=d"),
        (r"& a + b \\ &\quad = c", "a+b=c"),
        (r"a &= b & c &= d \\ &= p & &= q", "a=b=p ; c=d=q"),
        (r"a &= b &&= c \\ &= d &&= e", "a=b=c=d=e"),
        (r"x &+ y &&= 1 \\ -x &+ 2y &&= 3", "x+y=1 ; -x+2y=3"),
        (r"a &= (b \\ &+ c)", "a=(b+c)"),
        (r"a &= \left(b \right. \\ &\left. + c\right)", r"a=\left(b+c\right)"),
        (r"a &= b \\ &\phantom{= b} + c", "a=b+c"),
        (r"a &= b \intertext{and so} &= c", "a=b=c"),
        (r"a &= b \intertext{Put $u = 1$. Then} c &= d", "a=b ;; u=1 ;; c=d"),
        (r"a &= b \quad (x > 0) \\ &= c", "a=b=c if x>0"),
        (r"a = b \quad \text{for $x > 0$}", "a=b if x>0"),
        (r"a = b \ \ \ x > 0", "a=b if x>0"),
        (r"a = 0 \quad (p < q), \\ a = 1 \quad (p = q)", "a=0 if p<q ;; a=1 if p=q"),
        (r"\begin{cases} x' = y \\ y' = x \end{cases}", "x'=y ; y'=x"),
        (r"\left\{\begin{array}{rcl} x &=& 1 \\ -y &=& 2 \end{array}\right.", "x=1 ; -y=2"),
        (r"\text{rate} = k_{\text{on}} \sum_{i=1}^n i", r"\text{rate}=k_{\text{on}}\sum_{i=1}^ni"),
        (r"\text{speed of $x$} &= a", r"\text{speedof$x$}=a"),
        (r"P(X = 1) = x.y", "P(X=1)=x.y"),
        (r"a \leqq b \not= c \fallingdotseq d ≥ e", "a<=b!=c~=d>=e"),
        (r"a \overset{\text{def}}{=} b", "a:=b"),
        (r"a \equiv b \pmod{3}", r"a\equivb\pmod{3}"),
        (r"a + b", "a+b"),
        (r"A = 34°\ \ 28'", r"A=34°\\28'"),
        (r"a = b \\ \vdots \\ c = d", "a=b ; c=d"),
        (r"a &= b & \text{Let } u = 1 \\ &= c", "a=b=c ; u=1"),
        (r"\begin{aligned} a &= b \end{aligned} \quad \begin{aligned} c &= d \\ &= e \end{aligned}", "a=b ; c=d=e"),
    ],
)
def test_a_display_is_cut_into_its_chains(display, expected):
    assert listing(f"$${display}$$") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$a, b > 0; \; p \in [0, 1), q = 1$", "a>0 ; b>0 ; p>=0 ; p<1 ; q=1"),
        ("$0 < a, b < 1$", "0<a<1 ; 0<b<1"),
        ("$x = 1,2,3$", "x=1 ; x=2 ; x=3"),
        (r"$x = 2 \text{ or } 3$", "x=2 ; x=3"),
        ("$x = 2$ or $3$.", "x=2 ; x=3"),
        ("If $x = 2$, $3$ is too large.", "x=2"),
        (r"$n = 0, 1, \dots, m$", "ninZ ; n>=0 ; n<=m"),
        (r"$n \in \mathbb{N}$", "ninZ ; n>=1"),
        (r"$x \in ]0, \infty[$", "x>0"),
        (r"$x \in A$", r"x\inA"),
        ("$x = 12,000$", "x=12,000"),
        ("$x = 0,784$", "x=0,784"),
    ],
)
def test_a_list_or_a_set_gives_one_statement_for_each_thing_that_it_says(text, expected):
    assert listing(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$$a = b$$ which is $$= c$$", "a=b ;; b=c"),
        ("$$a = b$$ and the area is $= c$", r"a=b ;; \text{andtheareais}=c"),
        ("the square of $x$ is $= 4$", r"\text{is}=4"),
        ("$$a = b.$$ Expanding this in $x$, we get $$= c$$", "a=b ;; b=c"),
        ("$$a &= b$$ Take $u = 1$ via the table. $$&= c$$", "a=b ;; u=1 ;; b=c"),
        ("It holds (for $x = 1)$.", "x=1"),
        ("$a = b +$ $c$", "a=b+c"),
        ("$$a = b$$ $$+ c$$", "a=b+c"),
        (r"$$y = 1 + x &\ \text{etc.}$$", r"y=1+x+\dots"),
        (r"$$y = 1 - x + \&c.$$", r"y=1-x+\dots"),
        (r"$$y = 2(1 - x + \text{etc}.)$$", r"y=2(1-x+\dots)"),
        ("$y = 1 + x + {}$ etc.", r"y=1+x+\dots"),
        (r"$y = (1 + x)(2 + x) \dots$", r"y=(1+x)(2+x)\dots"),
        ("$y = 1 + x +$ a constant", "y=1+x+"),
    ],
)
def test_a_chain_is_completed_from_what_stands_beside_it(text, expected):
    assert listing(text) == expected


@pytest.mark.parametrize(
    ("text", "figure", "unit"),
    [
        (r"$g = 9.81\,\mathrm{m/s^2}$", "9.81", "m/s^2"),
        (r"$$h = 63.9~\text{metres nearly},$$", "63.9", "metres"),
        (r"$p = 12\%$", "12", "%"),
        ("$h = 2$ ft., and so on", "2", "ft"),
        ("$p = 3$ per cent", "3", "per cent"),
        ("$n = 3$ in all", "3", ""),
        (r"$y = 2\mathrm{e}$", r"2\mathrm{e}", ""),
    ],
)
def test_a_unit_is_taken_off_its_figure(text, figure, unit):
    (found,) = statements(text)
    assert (found.sides[-1].text, found.sides[-1].unit, found.is_hedged) == (figure, unit, False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$$y = ax$$ where $a = 2b$ and $b > 0$.", "y=ax if a=2b ; b>0"),
        ("$$y = ax.$$ Here $a = 2$.", "y=ax if a=2"),
        ("$y = 1$ when $x = 0$, and $y = 2$ when $x = 1$.", "y=1 if x=0 ;; y=2 if x=1"),
        ("$y = 1$ and $z = 2$ if $x > 0$.", "y=1 if x>0 ;; z=2 if x>0"),
        ("$y = 1$; if $x = 0$, then $y = 2$.", "y=1 ;; x=0 ;; y=2"),
        ("$$y = ax$$ where $a$ and $x$ are positive.", "y=ax if a>0 ; x>0"),
        ("If $n$ is a negative integer, then $y = 0$.", "n<0 ; ninZ ;; y=0"),
        (r"$u$ tends to $1$ as $n \to \infty$.", r"u->1 if n->\infty"),
        ("So $y(2)$ is approximately $3.4366$.", "y(2)~=3.4366"),
        ("Then $a + b$ is equal to $c$.", "a+b=c"),
        ("The derivative of $t^2$ is $2t$.", r"\frac{d}{dt}\left(t^2\right)=2t"),
        ("$y = ax$, $a$ being negative.", "y=ax if a<0"),
        ("So the value of $2 + 2$ is $4$.", "2+2=4"),
        ("The square of $x$ is positive.", ""),
        ("Let $x$ be positive or negative.", ""),
        ("The sum of $a$ and $b$ is equal to $c$.", ""),
        ("Then $a$ is equal to $c$ times the rest.", ""),
    ],
)
def test_words_make_clauses_and_statements_where_they_leave_no_doubt(text, expected):
    assert listing(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Let $a = 1$ and $b = 2$.", "defines"),
        ("Posons $a = 1$.", "defines"),
        ("Wenn $a = 1$ ist.", "supposes"),
        ("Solve $$x^2 = 4$$", "supposes"),
        ("Draw the curve $x^2 = y^3$.", "supposes"),
        ("$$x^2 = 4$$ is satisfied by two numbers.", "supposes"),
        ("If $x = 1$, $y = 2$.", "concludes"),
        ("Put $u = 1$, $$y = 2$$", "concludes"),
        ("Expanding, we get $$a = b$$", "concludes names_identity"),
        ("Hence $a = b$, which is absurd.", "concludes denies"),
        ("Hence $a = b$. But this is false.", "concludes denies"),
        ("Is $a = b$?", "denies"),
        ("Hence $a = b$, very nearly.", "concludes approximates"),
        ("Let it be so. $a = b$", ""),
    ],
)
def test_the_words_of_its_sentence_give_a_formula_its_cues(text, expected):
    cues = statements(text)[-1].cues
    names = ("defines", "supposes", "concludes", "names_identity", "denies", "approximates")
    assert " ".join(name for name in names if getattr(cues, name)) == expected


def test_a_list_of_exercises_inherits_the_task_that_heads_it():
    items = ["$x^2$", "$y = x^3$\n\nIntegrate the following:", "$x^4$", "Find the maximum of $y = x$."]
    found = statements("Differentiate:", *(passage(Kind.EXERCISE, item) for item in items), "Now $x$ and $y = 1$.")
    assert [statement.cues.task for statement in found] == ["differentiate", "differentiate", "integrate", "", ""]


@pytest.mark.parametrize(
    ("text", "is_hedged"),
    [
        ("$a = b$ if $n$ is odd.", True),
        ("If $n$ is odd, then $a = b$.", True),
        (r"$$a = b \quad (n \text{ odd})$$", True),
        ("$a = b$ except when $x = 0$.", True),
        ("$a = b$ according as it rises.", True),
        ("$$a = b$$ where $c$ is to be put equal to the root.", True),
        (r"$3 \text{ ft} = 36 \text{ in}$", True),
        ("$$a = b,$$ and putting this value in, we are done.", False),
        ("Half of $6 = 3$.", True),
        (r"$$a = (b + c) \\ (d + e)$$", True),
        ("$$a = b$$ where $C$ is a constant.", False),
        ("$a = b$ for all values of $x$.", False),
        ("$a = b$ if $x > 0$.", False),
    ],
)
def test_a_remark_that_is_not_understood_hedges_its_formula(text, is_hedged):
    assert statements(text)[0].is_hedged == is_hedged


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("$$a =\n4(b - 3(a - b) = c$$", (2, "the bracket ( is never closed")),
        (r"$$a = 6 \tan x)$$", (1, "the bracket ) is never opened")),
        (r"$$a = \left[ \sqrt{b]} \right]$$", (1, "the bracket ] is never opened")),
        ("$a = (b + c]$", (1, "the bracket ( is closed by ]")),
        (r"$$1 - \log (a + nb$$", (1, "the bracket ( is never closed")),
    ],
)
def test_a_misprinted_bracket_is_reported_at_its_line(text, fault):
    assert [statement.malformed for statement in statements(text)] == [fault]


@pytest.mark.parametrize(
    "text",
    [
        r"$I = [0, 1) \cup (2,3]$",
        "$I = ]a, b[$",
        "It holds (for $x = 1)$.",
        "$(x = 1$, say)",
        "$y = (a + b$ and so on up to $z)$",
        r"$$y = \left. x^2 \right|_0^1$$",
        r"$$y = F(x)\Big]_a^b$$",
        r"$$y = \left\{ \begin{array}{l} 1 \\ 2 \end{array} \right.$$",
        r"$$y = 1 \quad \text{(for } x > 0)$$",
        "$$a + b) a^2 - b^2 (a - b$$",
        "$$y = 1.]$$",
        r"$a_{\overline{n}]} = 1$",
        r"$$a)\ y = 1 \qquad b)\ y = 2$$",
    ],
)
def test_a_bracket_that_is_rightly_printed_is_not_reported(text):
    assert {statement.malformed for statement in statements(text)} == {None}


def test_each_link_has_its_own_line_label_and_command():
    text = "a\n&= b \\tag{(4)} \\\\\n\n&= c \\label{last} \\tag{5}"
    (chain,) = statements(Span(text, "book.tex", (2, 3, 4, 7), is_display=True, commands=((7, "skip"),)))
    assert [(side.line, side.label, side.command) for side in chain.sides[1:]] == [(3, "4", ""), (7, "last", "skip")]


def test_groups_know_their_sentence_their_paragraph_and_what_is_cited():
    comment = Comment("reset", "", "book.tex", 1)
    text = ["$a = 1$ and $b = 2$. Then $c = 3$.\n\n", comment, Prose("By (4), ", ("4",)), "$$d = 4$$"]
    assert [(group.sentence, group.paragraph, group.cites) for group in groups(*text)] == [
        (1, 1, ()),
        (1, 1, ()),
        (2, 1, ()),
        (3, 2, ("4",)),
    ]
    assert grouped(passage(Kind.SECTION, *text)).parts[3] == comment


SOUP = (
    r"$ $ $ $$ $$ \\ & & = = = < \in \to , , . ; ( ) [ ] { } x y 0 1,5 + - _ ^ \dots \quad \left( \right) \left. "
    r"\right. \left\{ \text{ \text{and} \text{etc.} \text{ft} \intertext{ \label{a} \boxed{ \overset{a} \implies \ "
    r"\begin{cases} \end{cases} \begin{aligned} \mathbb{N} (1) if where or and is positive equals etc. Here $x$ $x=1$"
)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*SOUP.split(), "\n", "\n\n"]), max_size=30), st.sampled_from(["", "$", "$$"]))
def test_any_text_gives_statements_on_its_own_lines(pieces, edge):
    text = edge + " ".join(pieces) + edge
    for group in groups(passage(Kind.EXERCISE, text)):
        assert group.statements
        for statement in (*group.statements, *group.clauses):
            assert [bool(side.relation) for side in statement.sides] == [False] + [True] * (len(statement.sides) - 1)
            assert all(side.text and 1 <= side.line <= text.count("\n") + 1 for side in statement.sides)
