"""A formula with two ordinary readings is not refuted on one while the other holds. The claims are model-labelled."""

import re

import pytest

from derivations.claims.claim import Claim
from derivations.claims.options import Options
from derivations.engine.judge import judge
from derivations.render.statements import shown
from derivations.tables.rules import RuleReader


def judged(text, **fields):
    *givens, states = text.split("; ")
    return judge(Claim(states, given=tuple(givens), **fields), Options(examples=8, timeout=240), repair=False)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("sum(1/n^2, n, 1, inf) = pi^2/6", "inf is read as oo"),
        ("integral(exp(-x), x, 0, Infinity) = 1", "Infinity is read as oo"),
        ("y = t^2; dy/dt = 2*t", "states diff(y, t) = 2*t"),
        ("dN/dt = r*N; N(0) = 1; N(t) = exp(r*t)", "given diff(N(t), t) = r*N(t); N(0) = 1"),
        ("x = t^2; y = t^3; t > 0; dy/dx = 3*t/2", "states diff(y, t)/diff(x, t) = 3*t/2"),
        ("e^(i*pi) = -1", "states cos(pi) + i*sin(pi) = -1"),
        ("GoldenRatio > 1", "states (1 + sqrt(5))/2 > 1"),
        (r"$\sin (n+1)x = \sin(nx + x)$", "states sin((n + 1)*x) = sin(n*x + x)"),
        (r"$\cos 2\pi x/L = \cos(2\pi x/L)$", "states cos(2*pi*x/L) = cos(2*pi*x/L)"),
        (r"$x^2 + x \Big|_{x=2} = 6$", "states at(x^2 + x, x, 2) = 6"),
        (r"$\lim_{x \to +0} e^{-1/x} = 0$", "x, 0+)"),
        (r"$\lim_{x \to 1-0} \frac{|x-1|}{x-1} = -1$", "x, 1-)"),
        (r"$1{,}000 \cdot 2 = 2000$", "states 1000*2 = 2000"),
    ],
)
def test_a_plain_intention_is_taken_and_shown(text, reading):
    result = judged(text)
    assert result.verdict == "proved", result.reason
    assert reading in "\n".join(result.reading)
    assert result.claim.states == text.split("; ")[-1]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("sin(Pi) = 0", "is Pi a symbol, or the constant pi?"),
        ("log(E) = 1", "Write e for that"),
        ("exp(-inf) = 0", "Write oo"),
        ("E^(I*Pi) = -1", "the imaginary unit"),
        ("$i^2 = -1$", "the imaginary unit"),
        (r"$e^{i\pi} > 0$", "the imaginary unit"),
        ("zeta(2) = pi^2/6", "Riemann's zeta"),
        (r"$\zeta(-1) = -\frac{1}{12}$", "Riemann's zeta"),
        ("$J_0(0) = 1$", "Bessel"),
        ("$W(e) = 1$", "lambertw(x)"),
        ("d/dx*(x^2) = 2*x", "an operator"),
        (r"x = t^2; y = t^3; t > 0; $\frac{dy}{dx} = 0$", "along the curve"),
        ("sin(30) = 1/2", "degrees"),
        ("log(100) = 2", "log10"),
        ("$1{,}356 + 1 = 1357$", "group thousands"),
        ("$1{,}356 < 2$", "group thousands"),
        ("$y(t+1) + y(t-1) = y(2t)$", "a function, or a factor"),
        ("$p(x+1) + p(x-1) = p(2x)$", "a function, or a factor"),
        ("$m(t+1) + m(t-1) = m(2t)$", "a function, or a factor"),
        ("$S(x+1) - S(x-1) = S(x+3) - S(x+1)$", "a function, or a factor"),
        (r"$\sqrt{1{,}024} = 32$", "group thousands"),
        (r"$\ln a/b = \ln a - \ln b$", "over the slash"),
        (r"$\cos 2 \cdot x = 1 - 2\sin^2 x$", "over the multiplication signs"),
        (r"$\sum_{k=1}^3 k + 1 = 9$", "the terms that follow"),
        ("gamma(t) = 2*t; gamma(1) = 2", "one of your own"),
        ("lambertw(x) = w; w*exp(w) = x", "or the known one"),
    ],
)
def test_readings_that_disagree_get_a_question(text, question):
    result = judged(text)
    assert result.verdict == "invalid"
    assert result.reason.startswith("two readings")
    assert question in result.reason
    assert result.witness is None


@pytest.mark.parametrize(
    "text",
    [
        "integral(exp(-x), x, 0, inf) = 2",
        "y = t^2; dy/dt = 3*t",
        "e^(i*pi) = 1",
        "(1 + i)^2 = 1 + 2*i",
        "zeta(2) = pi^2/7",
        "sin(Pi) = 1",
        "$1{,}356 + 1 = 1358$",
        r"$\sin (n+1)x = \sin nx$",
        "limit(exp(-1/x), x, -0) = 0",
        "$a_{1,12} = a_{11,2}$",
        r"$a_{1\,12} = a_{11\,2}$",
        "$a_{2n,k} = a_{2,nk}$",
    ],
)
def test_what_fails_in_every_reading_is_refuted(text):
    assert judged(text).verdict == "refuted"


@pytest.mark.parametrize(
    ("given", "name", "states"),
    [
        ("i > 0", "i", "exp(i*pi) = -1"),
        ("E = m*c^2", "E", "log(E) = 1"),
        ("Pi = p*q", "Pi", "sin(Pi) = 0"),
        ("inf > 0", "inf", "integral(exp(-x), x, 0, inf) = 1"),
        ("zeta'(t) = -zeta(t)", "zeta", "zeta(2) = pi^2/6"),
        ("lambertw(x) = 2*x", "lambertw", "lambertw(0) = 1"),
    ],
)
def test_a_name_that_is_constrained_or_declared_is_in_no_doubt(given, name, states):
    assert judged(f"{given}; {states}").verdict == "refuted"
    assert judged(states, symbols=(name,)).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "$a(b+c) + a(b-c) = a(2b)$",
        "$F(1+i)^2 = F(1+2i+i^2)$",
        "$A(1+t)(1-t) = A(1-t^2)$",
        r"$3{,}141 < \pi < 3{,}142$",
        r"$0{,}125 \cdot 8 = 1$",
        r"$3{,}142 \approx \pi$",
        "dt > 0; dy = v*dt; dy/dt = v",
        "$C_{in,0} = 2$; C_in0 = 2",
        "E^x*E^x = (E^x)^2",
        "w = lambertw(x); w*exp(w) = x",
    ],
)
def test_what_holds_in_the_likelier_reading_stays_proved(text):
    assert judged(text).verdict == "proved"


@pytest.mark.parametrize("letter", ["y", "p", "u", "E", "i", "W", r"\gamma", r"\zeta"])
@pytest.mark.parametrize("template", ["$@(x+1) + @(x-1) = @(2x)$", r"$\sin(b+1) @ = @ \sin(b+1)$", "$(@+1)^2 > 2@$"])
def test_renaming_a_letter_does_not_turn_proved_into_refuted(template, letter):
    assert judged(template.replace("@", "a ")).verdict == "proved"
    assert judged(template.replace("@", f"{letter} ")).verdict in ("proved", "invalid")


@pytest.mark.parametrize(("states", "figure"), [("1/3 = 0.333", "1/3 ~= 0.333"), (r"$\pi = 3{,}14$", "pi ~= 3.14")])
def test_a_rounded_decimal_is_told_of_printed_figures(states, figure):
    result = judged(states)
    assert result.verdict == "refuted"
    assert figure in result.witness.note


def test_the_witness_is_that_of_the_reading_that_was_meant():
    result = judged("y = t^2; dy/dt = 3*t")
    assert "states diff(y, t) = 3*t" in result.reading
    assert "dy" not in dict(result.witness.point)


def test_a_wrong_decimal_is_not_told_of_printed_figures():
    assert "~=" not in judged("1/3 = 0.35").witness.note


@pytest.mark.parametrize("name", ["lambertw", "erf", "gamma"])
@pytest.mark.parametrize("spelling", ["{}", r"$\operatorname{{{}}}"])
def test_a_defined_function_is_the_claims_own(name, spelling):
    start, end = spelling.format(name), "$" * spelling.startswith("$")
    claim = Claim(f"{start}(3) = 6{end}", define=(f"{start}(x) = x + x{end}",))
    result = judged(claim.states, define=claim.define)
    assert result.verdict == "proved"
    assert f"{name} is the claim's own function, not the known one" in result.reading
    assert not re.search(r"W|\\Gamma", "".join((shown(claim, {}).states, *shown(claim, {}).definitions)))


@pytest.mark.parametrize("name", ["lambertw", "gamma"])
def test_a_function_with_a_differential_equation_is_the_claims_own(name):
    assert judged(f"{name}'(t) = -{name}(t); {name}(0) = 1; {name}(t) = exp(-t)").verdict == "proved"


def test_a_number_may_have_the_name_of_a_later_function():
    assert judged(r"$\mathrm{lambertw} = 2$; lambertw > 1").verdict == "proved"


def test_a_declared_gamma_is_the_claims_own():
    assert judged("gamma(t) = 2*t; gamma(1) = 2", symbols=("gamma",)).verdict == "proved"


def test_a_function_that_a_table_defines_is_its_own():
    (rule,) = RuleReader("x", frozenset({"y"}), ["lambertw(u) = 2*u"]).read("y = lambertw(x)")
    assert not any(node.op == "call" for side in rule.relation.sides for node in side.walk())
