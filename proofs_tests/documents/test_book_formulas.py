"""How the sides of a book's chain are read."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations.documents.outline.passages import Kind, Passage, Prose, Span
from derivations.documents.reading.book_terms import DOTS, Unread, degrees, differential, either_sign, prime, primitive
from derivations.documents.reading.book_writer import written
from derivations.documents.reading.chain_reader import MOST_READINGS, readings
from derivations.documents.reading.conventions import Conventions, survey
from derivations.documents.reading.dots import without_dots
from derivations.notation.terms import ONE, PI, E, Term, apply, derivative_of, number, symbol

x, y = symbol("x"), symbol("y")


def first(side, **conventions):
    return readings([side], Conventions(**conventions))[0].sides[0]


def ways(chain, functions=frozenset(), **conventions):
    found = readings(chain.split(" = "), Conventions(**conventions), functions)
    return [" = ".join(map(written, reading.sides)) for reading in found]


def conventions_of(*parts):
    content = [Span(part.strip("$"), "book.tex", (1,)) if part[0] == "$" else Prose(part) for part in parts]
    return survey(Passage(Kind.DOCUMENT, (Passage(Kind.SECTION, tuple(content)),)))


@pytest.mark.parametrize(
    ("side", "term"),
    [
        ("dx", differential(x)),
        (r"\int y\,dx", primitive(y, x)),
        (r"\frac{dy}{dx}", derivative_of(y, "x")),
        ("y'", prime(y)),
        (r"\dot y", prime(y, "t")),
        ("f'(x)", apply("f", x, 1)),
        ("u_x", apply("u_", x)),
        (r"\mp x", -either_sign(x)),
        (r"1 + x - \text{etc.}", Term("add", (ONE, x, DOTS))),
        ("30°", degrees(number(30))),
        (r"e^{\pi}", Term("pow", (E, PI))),
    ],
)
def test_each_notation_has_its_term(side, term):
    assert first(side) == term


@pytest.mark.parametrize(
    ("side", "text"),
    [
        (r"12,000 + 1\,000 + 1,234,567.80", "12000 + 1000 + 1234567.80"),
        (r".50 + 2.718\dots + 0{,}25 + 1e5", "0.50 + 2.718 + 0.25 + 1e5"),
        (r".\dot{3} + 0.1\overline{6} + .\dot14285\dot7", "1/3 + 1/6 + 1/7"),
        (r"\bar{2}.6990", "-1.3010"),
        (r"\frac{1.3.5}{2.4.6}", "1*3*5/(2*4*6)"),
        (r"\tan 35^\circ\ 10'\,5''.5", "tan((35 + 10/60 + 5.5/3600)°)"),
        ("f(1,200)", "f(1, 200)"),
        (r"a × -b + (a : b) + 1/2 ÷ 3/4", "a*(-b) + a/b + 1/2/(3/4)"),
        (r"\sqrt[\ ]{\vphantom{|}}(t + 4) - \surd 12 + \sqrt[3]{}\{a + b\}", "sqrt(t + 4) - sqrt(12) + cbrt(a + b)"),
        (r"|\underline{n - 1} + {}^nC_r + {n \choose 2}", "factorial(n - 1) + binomial(n, r) + binomial(n, 2)"),
        (r"\begin{vmatrix} a & b \\ c & 7 \end{vmatrix}", "a*7 - b*c"),
        (
            r"\left|\begin{array}{ccc}a&0&0\\0&b&c\\0&p&q\end{array}\right|",
            "a*(b*q - c*p) - 0*(0*q - c*0) + 0*(0*p - b*0)",
        ),
        (r"2 \sin 3a \cos \tfrac12 (a + b)", "2*sin(3*a)*cos(1/2*(a + b))"),
        (r"\operatorname{arc\,tan} x + \operatorname{tg} x + \text{cosec}^2 x", "atan(x) + tan(x) + csc(x)^2"),
        (r"exp(-x) + ln x + \mathrm{vers}\,x", "exp(-x) + log(x) + (1 - cos(x))"),
        (r"\log_\epsilon x + \log_{10} x + \Gamma(x)", "log(x) + log10(x) + gamma(x)"),
        (r"\sum_{k=1}^{k=n} k + \sum_1^\infty \frac{x^n}{n}", "sum(k, k, 1, n) + sum(x^n/n, n, 1, oo)"),
        (r"\lim_{n=\infty} \frac1n", "limit(1/n, n, oo)"),
        (r"\lim \frac{n + 1}{n}", "limit((n + 1)/n, n, oo)"),
        (r"\int_0^\pi x \sin x.dx", "integral(x*sin(x), x, 0, pi)"),
        (r"\int^{x=b}_{x=a} u\,dv", "integral(u*diff(v, x), x, a, b)"),
        (r"\int_0^1\int_0^x xy\,dy\,dx", "integral(integral(x*y, y, 0, x), x, 0, 1)"),
        (r"\int \frac{x\,dx}{1 + x} - \int dx/x + C", "integral(x/(1 + x), x) - integral(1/x, x) + C"),
        (r"\int x^2 + 1\,dx", "integral(x^2 + 1, x)"),
        (r"\left[ax^2\right]_0^1", "at(a*x^2, x, 1) - at(a*x^2, x, 0)"),
        (r"\left(\frac{dy}{dx}\right)_{x=0}", "at(diff(y, x), x, 0)"),
        (r"\frac{d^2y}{(dx)^2} + \frac{d(uv)}{dx} + dy/dt", "diff(diff(y, x), x) + diff(u*v, x) + diff(y, t)"),
        (r"\frac{\partial^2 u}{\partial x \partial y}", "partial(partial(u, y), x)"),
        (r"f^{(4)}(x) - f^{iv}(x)", "f''''(x) - f''''(x)"),
        (r"x(1 + x) + f^2(x)", "x*(1 + x) + f(x)^2"),
        (r"E[X^2] - \mathrm{Var}(X) + \mathrm{sn}\,u + B(a, b)", "E(X^2) - Var(X) + sn(u) + B(a, b)"),
        (r"\frac{\text{Distance run}}{\Delta t}", "Distance run/Delta t"),
        (r"(1 + \sqrt{-1})\sqrt{-3}", "(1 + i)*(i*sqrt(3))"),
        (r"\frac{{\rm d}y}{{\rm d}x} + \int e^{x}{\rm d}x", "diff(y, x) + integral(e^x, x)"),
        (r"\surd[x + 1] - \sqrt[2(m + n)]{a}", "sqrt(x + 1) - a^(1/(2*(m + n)))"),
        (r"N_0 \pm V_{\max}", "N0 ± V_max"),
    ],
)
def test_a_side_with_one_reading_has_only_that(side, text):
    assert ways(side) == [text]


@pytest.mark.parametrize(
    ("chain", "likeliest", "other"),
    [
        ("a(b + c)", "a*(b + c)", "a(b + c)"),
        ("1/2x", "1/(2*x)", "1/2*x"),
        (r"3\tfrac38", "3 + 3/8", "3*(3/8)"),
        (r"\frac{n(n - 1)}{1.2}", "n*(n - 1)/(1*2)", "n*(n - 1)/1.2"),
        ("2·718", "2*718", "2.718"),
        ("1{,}356", "1356", "1.356"),
        (r"\sin(n + 1)\theta", "sin((n + 1)*theta)", "sin(n + 1)*theta"),
        (r"\sin x/2", "sin(x/2)", "sin(x)/2"),
        (r"\sin^{-1} x", "asin(x)", "sin(x)^(-1)"),
        (r"\sin 30", "sin(30°)", "sin(30)"),
        (r"\log x^2", "log(x^2)", "log(x)^2"),
        (r"\log^2 x", "log(x)^2", "log(log(x))"),
        (r"\log 2 = .301", "log(2) = 0.301", "log10(2) = 0.301"),
        (r"\frac{d}{dx} x^2 + x", "diff(x^2, x) + x", "diff(x^2 + x, x)"),
        (r"\sum_{k=1}^n k + 1", "sum(k, k, 1, n) + 1", "sum(k + 1, k, 1, n)"),
        (r"D_x \sin x", "diff(sin(x), x)", "D_x*sin(x)"),
        ("a + bx + cx^2 + dx^3", "a + b*x + c*x^2 + d*x^3", "a + b*x + c*x^2 + dx^3"),
        (r"\overline{a + b}\cdot c", "(a + b)*c", "bar(a + b)*c"),
        (r"\frac{\partial u}{\partial x} - u_x", "partial(u, x) - u_x", "partial(u, x) - partial(u, x)"),
        (r"\log \sin 30° = 9.699", "log(sin(30°)) = 9.699", "log10(sin(30°)) + 10 = 9.699"),
        (r"\cos x D_x y", "cos(x)*diff(y, x)", "cos(x)*D_x*y"),
        ("a(-1)^2 + b(-1)", "a*(-1)^2 + b*(-1)", "a(-1)^2 + b(-1)"),
        (r"\frac{c}{d} = \frac{cb}{db}", "c/d = c*b/(d*b)", "c/d = c*b/db"),
        (r"\frac{da}{db}", "diff(a, b)", "d*a/(d*b)"),
        ("AB^2", "A*B^2", "AB^2"),
        (r"5\%", "5/100", "5"),
    ],
)
def test_both_ordinary_readings_are_given(chain, likeliest, other):
    found = ways(chain)
    assert found[0] == likeliest
    assert other in found


def test_a_choice_holds_on_all_sides_and_is_named():
    found = readings([r"\log 6", r"\log 2 + \log 3"], Conventions())
    assert [(written(one.sides[1]), one.note) for one in found] == [
        ("log(2) + log(3)", ""),
        ("log10(2) + log10(3)", "with log to base 10"),
    ]
    assert written(found[1].sides[0]) == "log10(6)"


def test_a_prime_may_make_another_letter_and_e_may_be_one():
    assert [one.sides[0] for one in readings(["y'"], Conventions())] == [prime(y), symbol("y'")]
    assert [one.sides[0] for one in readings(["e", "0.5"], Conventions())] == [E, symbol("e")]


def test_a_function_of_the_passage_is_applied_first():
    assert ways("p(t + 1)", frozenset("p")) == ["p(t + 1)", "p*(t + 1)"]


def test_the_variable_of_a_bar_is_that_of_the_integral():
    assert ways(r"\int_0^1 2at\,dt = at^2 \Big|_0^1")[0].endswith("at(a*t^2, t, 1) - at(a*t^2, t, 0)")


def test_different_decorations_give_different_names():
    spellings = r"x x^* x^\dagger \bar{x} \hat{x} x_0 x_A \mathcal{x} {}_tx {}^tx \Delta{}x \Pr(x<t) \Pr(x>t)"
    terms = {first(spelling) for spelling in spellings.split()}
    assert len(terms) == len(spellings.split())
    assert not any(isinstance(term, Unread) for term in terms)


@pytest.mark.parametrize(
    ("parts", "side", "text"),
    [
        (("Here", r"$\epsilon$", "is the base of the logarithms."), r"\epsilon^{4x}", "e^(4*x)"),
        (("$0·25$",), "2·5", "2.5"),
        (("$0,25$",), "2,5", "2.5"),
        (("$[x]$", "is the greatest integer in it."), "[x/2]", "floor(x/2)"),
        (("The mantissa is in the tables.",), r"\log a", "log10(a)"),
        ((r"$\phi(x + h) = \phi x + \phi' x\,h + \phi'' x$",), r"\phi' a", "phi'(a)"),
        ((r"$y + \delta y$",), r"\delta x", "delta x"),
    ],
)
def test_the_habits_of_a_document_decide_the_first_reading(parts, side, text):
    conventions = pickle.loads(pickle.dumps(conventions_of(*parts)))
    assert written(readings([side], conventions)[0].sides[0]) == text
    assert readings([side], conventions)[0].sides[0] != first(side)


@pytest.mark.parametrize(
    ("side", "kind"),
    [
        (r"\foo x", "unknown command"),
        (r"\mathbf{v}", "vector or matrix"),
        (r"\begin{pmatrix} 1 \end{pmatrix}", "matrix or cases"),
        ("(1, 2)", "list"),
        ("(a + b", "brackets"),
        (r"5\,\mathrm{m}", "words"),
        (r"\sum u_n", "sum without limits"),
        (r"\lim x^n", "limit"),
        (r"5^h\,20^m", "words"),
        (r"d_x u - D_x u\,dx", "derivative"),
        (r"D_x^n (1/x)", "derivative"),
        (r"\cos t + i \sin t", "complex number"),
        (r"\int_C f\,dz", "integral"),
        ("f(x + 0) - f(a+)", "unexpected sign"),
        (r"\frac{}{x + 1} + \frac{}{x - 1}", "missing term"),
        ("9^{9^{9^9}}", "too large"),
        (r"\sin " * 500 + "x", "too large"),
    ],
)
def test_notation_that_we_lack_is_no_misprint_and_spares_the_other_sides(side, kind):
    unread, other = readings([side, "x"], Conventions())[0].sides
    assert (unread.reason.partition(":")[0], unread.is_malformed, other) == (kind, False, x)


@pytest.mark.parametrize("side", [r"\int^1 x\,dx", r"\int_0 x\,dx", r"\int_{}^{b} x\,dx", "(x^2 +)a", r"\frac{}{x}"])
def test_a_part_that_is_left_out_is_a_misprint(side):
    assert first(side).is_malformed


_PIECES = r"""x y d e f D i 1 0 25 . , + - / ^ _ ' ( ) [ ] { } {} | ! ° · × ÷ : = \, \dots \frac \sqrt \int \sum
\prod \lim \to \infty \sin \log \bar \dot \partial \pm \Delta \left \right \text{ab} \over
\begin{vmatrix} \end{vmatrix} & \\ ² ٣"""


@given(st.lists(st.lists(st.lists(st.sampled_from(_PIECES.split()), max_size=9), min_size=2, max_size=2), min_size=20))
def test_any_soup_of_tokens_has_distinct_readings_of_all_its_sides(chains):
    for chain in chains:
        found = readings([" ".join(side) for side in chain], Conventions(has_raised_points=True))
        assert 1 <= len({one.sides for one in found}) == len(found) <= MOST_READINGS
        left, right = found[0].sides
        if isinstance(left, Term) and isinstance(right, Term):
            assert written(left)
            assert not any(way.left.has("dots") or way.right.has("dots") for way in without_dots(left, right))
