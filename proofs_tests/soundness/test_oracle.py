import pytest
from generated import claim_of
from oracle import opinion
from oracle_terms import Beyond, slope, term_of

from derivations.claims.meaning.problem import pose
from derivations.claims.reading.written import read_claim


def holds(text):
    return opinion(pose(read_claim(claim_of(text))), points=6).holds


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        ("sqrt(x^2) = {}", "abs(x)", "x"),
        ("x^2 = 4; x {} 0 |- x = 2", ">", "<"),
        ("1 + 1/10^30 {} 1", ">", "="),
        ("pi ~= {}", "3.1415", "3.1414"),
        ("diff(x^x, x) = x^x*({})", "1 + log(x)", "log(x)"),
        ("n in Z; n >= 0 |- sum(k, k, 1, n) = {}", "n*(n + 1)/2", "n*(n - 1)/2"),
        ("sum(k/2^k, k, 1, oo) = {}", "2", "1"),
        ("a > 0 |- integral(exp(-a*x), x, 0, oo) = {}", "1/a", "a"),
        ("limit((1 + a/n)^n, n, oo) = {}", "exp(a)", "e"),
        ("sin(x) = x + O(x^{})", "3", "4"),
        ("diff(f(x)^2, x) = {}*f(x)*f'(x)", "2", "3"),
        ("n in Z; n >= 0; u(n + 1) = 2*u(n); u(0) = 3 |- u(n) = {}", "3*2^n", "2*3^n"),
        ("y''(t) = -y(t); y(0) = 0; y'(0) = 1 |- y(t) = {}", "sin(t)", "sinh(t)"),
        ("y'(t)/y(t) = -m(t); y(0) = 1 |- y(t) = exp({}integral(m(s), s, 0, t))", "-", ""),
        ("y'(t) = y(t)^2; y(0) = 1 |- y(t) = 1 + t + {}*t^2 + O(t^3)", "1", "2"),
    ],
)
def test_the_oracle_tells_a_true_claim_from_its_false_twin(text, right, wrong):
    assert holds(text.format(right)) is True
    assert holds(text.format(wrong)) is False


@pytest.mark.parametrize("text", ["x > 1; x < 0 |- x = 5", "integral(1/x^2, x, -1, 2) = -3/2"])
def test_the_oracle_has_no_opinion_without_a_point_that_it_can_compute(text):
    assert holds(text) is None


def test_the_oracle_gives_up_on_a_derivative_that_swells():
    def differentiated(term, times):
        return differentiated(slope(term, "x"), times - 1) if times else term

    with pytest.raises(Beyond):
        differentiated(term_of("f(x)/(g(x)*h(x))"), 8)


@pytest.mark.parametrize("text", ["(pi + exp(-70))/3 - pi/3 = exp(-70)/3", "limit(1/(1 + K*exp(-127)), K, oo) = 0"])
def test_the_oracle_does_not_deny_a_true_claim_of_extreme_scale(text):
    assert holds(text) is not False
