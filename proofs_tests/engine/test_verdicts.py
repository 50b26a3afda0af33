"""What each verdict means and carries."""

from dataclasses import replace
from fractions import Fraction

import pytest

from derivations import Claim
from derivations.claims.claim import Verdict
from derivations.claims.meaning.problem import pose
from derivations.claims.options import Options
from derivations.claims.reading.written import read_claim
from derivations.claims.results import Result
from derivations.crosscheck.searching.examples import run_examples
from derivations.engine.conclusion import concluded
from derivations.engine.judge import judge
from derivations.engine.trial import Trial
from derivations.prove.prover import Prover
from derivations.prove.writing.proofs import Proof

# The four central results in other letters, each with one slip: (givens, statement, right part, wrong part).
CENTRAL = [
    (
        "r > 0; K > 0; 0 < P0 < K; P'(s) = r*P(s)*(1 - P(s)/K); P(0) = P0",
        "P(s) = K/(1 + (K/P0 - 1)*exp(-r*s))",
        "- 1)",
        "+ 1)",
    ),
    (
        "p > 0; 0 < q < 1; A > 0; u'(s) = -p*u(s) - h(s)*u(s); L'(s) = -p*q*u(s) - h(s)*L(s); u(0) = A; L(0) = A",
        "u(s)/L(s) = 1/(q + (1 - q)*exp(p*s))",
        "exp(p",
        "exp(-p",
    ),
    (
        "A(s) > 0; Z'(s)/Z(s) = (A'(s) - D'(s))/A(s); Z(0) = A(0)",
        "Z(s) = A(s)*exp(integral(-D'(u)/A(u), u, 0, s))",
        "(-D",
        "(D",
    ),
    ("r > 0; K > 0; 0 < P0 < K; P'(s) = r*P(s)*(1 - P(s)/K); P(0) = P0; P''(c) = 0", "P(c) = K/2", "/2", "/3"),
]


@pytest.mark.parametrize(("given", "states", "right", "wrong"), CENTRAL)
def test_a_central_result_is_proved_and_integrated_and_a_slip_in_it_refuted(judged, given, states, right, wrong):
    result = judged(f"{given} |- {states}")
    assert (result.verdict, result.integrated) == ("proved", True)
    assert result.examples >= 25
    assert judged(f"{given} |- {states.replace(right, wrong)}").verdict == "refuted"


def test_a_proof_reports_where_the_sides_are_defined(judged):
    assert judged("(x^2 - 1)/(x - 1) = x + 1").conditions == ("x - 1 != 0",)
    assert judged("x > 1 |- (x^2 - 1)/(x - 1) = x + 1").conditions == ()


def test_a_witness_is_simple_and_shows_both_sides(judged):
    witness = judged("sqrt(x^2) = x").witness
    assert (witness.point, witness.left, witness.right, witness.rigorous) == ((("x", "-1"),), "1", "-1", True)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "text",
    [
        "w > 0; x''(t) = -w^2*x(t); x(0) = 0; x'(0) = v |- x(t) = v*w*sin(w*t)",
        "a > 0; b > 0 |- a^b = b^a",
        "n in Z; n > 0 |- n^2 < 3*n + x^2",
    ],
)
def test_a_witness_has_small_round_numbers_whatever_the_seed(judged, text, seed):
    values = [Fraction(value) for _, value in judged(text, seed=seed).witness.point]
    assert all(abs(value.numerator) <= 5 and value.denominator <= 2 for value in values)


def test_the_witness_against_a_series_is_its_first_wrong_coefficient(judged):
    witness = judged("tan(x) = x + x^3/3 + 2*x^5/51 + O(x^7)").witness
    assert (Fraction(witness.left), Fraction(witness.right)) == (Fraction(2, 15), Fraction(2, 51))
    assert "x^5" in witness.note


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x > 1; y > 0; x < 0 |- x = y", "nothing satisfies the givens x > 1; x < 0"),
        ("x^2 < 0 |- x = x", "nothing satisfies"),
        ("y(t) > 0; y'(t) = y(t); y(0) = -1 |- y(t) = 0", "nothing satisfies"),
        ("1/0 = 2", "defined"),
        ("x < 0 |- log(x) = log(x)", "defined nowhere"),
        ("sine(x) = 1", "unknown function sine"),
        ("x + = 1", "column 5"),
        ("f(x) > 0 |- integral(f(x), x, 0, 1) > 0", "variable"),
        ("y'(t) = a*y(t); y(0) = 1 |- diff(y(t), a) = 0", "two readings"),
        ("y'(t) - a*y(t) = 0; y(0) = 1; c = y(1) |- diff(c, a) = 0", "could be a or t"),
        ("y'(t) = y(t); y(0) = b; c = y(1) |- diff(c, b) = 0", "could be b or t"),
        ("9^9^9^9 = 1", "digits"),
        ("(" * 5000 + "1" + ")" * 5000 + " = 1", "nested"),
        ("__import__('os').system('true') = 0", "unexpected"),
    ],
    ids=lambda text: text[:30],
)
def test_an_unreadable_or_vacuous_claim_is_invalid_with_its_cause(judged, text, cause):
    result = judged(text)
    assert result.verdict == "invalid"
    assert cause in result.reason


def test_naming_the_variable_makes_a_bound_hold_throughout(judged):
    assert judged("f(x) > 0 |- integral(f(x), x, 0, 1) > 0", variable="x", examples=3).verdict == "proved"
    assert judged("t >= 0; y'(t) <= a*y(t); y(0) = 1 |- y(t) <= exp(a*t)", variable="t", examples=3).verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "t >= 1; t*f(t) > 1 |- integral(f(t), t, 1, 2) > 0.7",
        "t >= 0; y''(t) + y(t) >= 0; y(0) = 0; y'(0) = 1 |- y(1) >= 0.85",
        "0 < f(t) < 1 |- integral(f(t), t, 0, 1) < 0.99",
        "0 < f(t) < 1 |- integral(f(t), t, 0, 1) > 0.01",
        "f(t) + g(t) > 0; g(t) < 2 |- f(1) > -1.9",
        "f(t) > 0 |- integral(f(t), t, 0, 1)*integral(1/f(t), t, 0, 1) <= 3",
    ],
)
def test_a_bound_that_fails_only_for_extreme_functions_is_refuted(judged, text):
    assert judged(text, variable="t").verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "t >= 1; t*f(t) > 1 |- integral(f(t), t, 1, 2) > log(2)",
        "t*f(t) > -1 |- integral(f(t)^2, t, -1, 1) >= 0",
        "t >= 0; y''(t) + y(t) >= 0; y(0) = 0; y'(0) = 1 |- y(1) >= sin(1)",
        "integral(exp(-t^0.01), t, 0, oo) = gamma(101)",
        "limit(1/log(log(t)), t, oo) = 0",
    ],
)
def test_a_true_claim_at_the_edge_of_what_sampling_sees_is_not_refuted(judged, text):
    assert judged(text, variable="t" if " |- " in text else None).passes()


def test_a_solution_that_is_not_unique_is_neither_proved_nor_supported(judged):
    given = "t >= 0; y'(t) = 2*sqrt(abs(y(t))); y(0) = 0"
    assert judged(f"{given} |- y(t) = t^2").verdict == "refuted"
    assert judged(f"{given} |- y(t) = 0").verdict == "undecided"


def test_a_form_that_fails_only_after_the_solution_comes_to_rest_is_not_supported(judged):
    text = "y'(t) = -sqrt(y(t)); y(0) = 1 |- y(t) = (1 - t/2)^2"
    assert "zero of a root" in judged(text).reason
    assert judged(text).verdict == "undecided"
    assert judged(f"y(t) > 0; {text}").verdict == "proved"


def test_a_sine_inside_an_angle_that_is_later_divided_gets_a_verdict(judged):
    assert judged("sin(sin(y) + 2/5*y) = sin(sin(y))*cos(2/5*y) + cos(sin(y))*sin(2/5*y)", timeout=8).passes()


def test_a_true_claim_that_no_method_proves_is_supported(judged):
    result = judged("sum(1/k^3, k, 1, oo) = integral(x^2/(exp(x) - 1), x, 0, oo)/2")
    assert (result.verdict, result.examples, bool(result)) == ("supported", 1, False)


@pytest.mark.parametrize(("count", "verdict"), [(4, "undecided"), (25, "supported")])
def test_a_few_free_functions_are_too_little_to_support_a_claim(count, verdict):
    claim = Claim("integral(f(t)^2, t, 0, 1) >= integral(f(t), t, 0, 1)^2")
    trial = Trial(pose(read_claim(claim)), Options())
    run_examples(trial.evidence, count, seed=0)
    trial.is_searched = True
    assert concluded(trial, Result(claim, Verdict.UNDECIDED)).verdict == verdict


def test_a_proof_that_the_numbers_contradict_is_undecided_and_says_so(monkeypatch):
    monkeypatch.setattr(Prover, "proof", lambda *_, **__: Proof("a faulty method"))
    result = judge(
        Claim("y(t) = exp(2*t)", given=("y'(t) = y(t) + f(t)", "y(0) = 1", "f(t) >= 0")), Options(timeout=240)
    )
    assert result.verdict == "undecided"
    assert "DISAGREE" in result.reason


def test_the_same_seed_gives_the_same_result(judged):
    first, second = (replace(judged("a > 0 |- sqrt(a + b^2) < a + 1", seed=7), seconds=0) for _ in range(2))
    assert first == second


@pytest.mark.parametrize(
    ("text", "repaired"),
    [
        ("(a + b)^2 = a^2 - 2*a*b + b^2", "(a + b)^2 = a^2 + 2*a*b + b^2"),
        ("(a + b)^3 = a^3 + 3*a^2*b + 5*a*b^2 + b^3", "(a + b)^3 = a^3 + 3*a^2*b + 3*a*b^2 + b^3"),
        ("exp(x) > 1 + x", "exp(x) >= 1 + x"),
        ("pi ~= 3.14195", "pi ~= 3.14159"),
        ("sqrt(x^2) = x", "sqrt(x^2) = abs(x)"),
        ("v = V*s/(K + s) |- s = K*v/(V + v)", "s = K*v/(V - v)"),
    ],
)
def test_a_slip_is_repaired(judged, text, repaired):
    assert repaired in [repair.states for repair in judged(text).repairs]


@pytest.mark.parametrize("text", ["a = b", "x = 1"])
def test_an_edit_that_says_nothing_is_no_repair(judged, text):
    assert judged(text).repairs == ()
