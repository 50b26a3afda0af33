"""Where samples are most likely to mislead the numeric check."""

from fractions import Fraction

import pytest

from derivations import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.reading.written import read_claim
from derivations.crosscheck.comparing.compare import compare
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.evaluate.givens.plan import make_plan
from derivations.notation.terms import number


def status(states):
    return compare(make_plan(pose(read_claim(Claim(states)))), {}, 50).status


@pytest.mark.parametrize(
    "states",
    [
        "integral(x^(10^(-30) - 1)/(1 + x), x, 0, oo) = pi/sin(pi*10^(-30))",
        "integral(x^(10^(-7) - 1)/(1 + x^0.1), x, 0, 1) > 0",
        "integral(cos(x/10^9)/(1 + x^2), x, 0, oo) = pi/2*exp(-1/10^9)",
        "integral(exp(-t^0.01), t, 0, oo) = gamma(101)",
        "integral(exp(-(t/0.12)^2700), t, 0, oo) = 0.12*gamma(1 + 1/2700)",
        "integral(exp(-x/10^30)*cos(14.5*x), x, 0, oo) = 10^(-30)/(10^(-60) + 14.5^2)",
        "integral(log(cos(x))^2/cos(x)^(99/100), x, 0, pi/2) > 0",
        "integral(log(x)*sin(x)/x^(1/100), x, 1, oo) < oo",
        "sum(log(k)*log(1 + 1/k)/k^(1/100), k, 1, oo) < oo",
        "sum(log(k)^200*log(1 + 1/k)/k, k, 1, oo) < oo",
        "sum(1/n^(1 + 10^(-30)), n, 1, oo) > 0",
        "sum(cos(n*(2*pi - 10^(-30)))/n^2, n, 1, oo) = pi^2/6 - pi*10^(-30)/2 + 10^(-60)/4",
        "limit(gamma(x)/gamma(x + 0.0001), x, oo) = 0",
        "limit(x^(-10^(-100)), x, oo) = 0",
        "limit(1/log(log(x)), x, oo) = 0",
        "limit(1/(1 + K*exp(-2900)), K, oo) = 0",
        "limit(exp(pi*t/2), t, oo) = oo",
        "integral(sin(0.647*x)*cos(0.64*x)/x, x, 0, oo) = pi/2",
    ],
)
def test_a_change_too_slow_to_see_does_not_fail_a_true_claim(states):
    assert status(states) in (Status.HOLDS, Status.UNSETTLED)


@pytest.mark.parametrize(
    "states",
    [
        "integral(sin(pi*x)/x, x, 0, oo) = pi/2",
        "integral(sin(x)^2/x^2, x, 0, oo) = pi/2",
        "integral(exp(-x) + exp(-(x - 300)^2), x, 0, oo) > 2",
        "sum(1/k^2 + exp(-(k - 10^6)^2), k, 1, oo) > 3",
        "integral(log(x)/x^(101/100), x, 1, oo) = 10000",
        "limit((-1)^n/n, n, oo) = 0",
        "limit(sum((-1)^k/2^k, k, 0, n), n, oo) = 2/3",
    ],
)
def test_neither_a_whole_period_nor_a_far_peak_hides_a_value(states):
    assert status(states) is Status.HOLDS


@pytest.mark.parametrize(
    "states",
    [
        "limit(sin(pi*x), x, oo) = 0",
        "limit(sin(pi/x), x, 0) = 0",
        "limit(x - floor(x), x, oo) = 0",
        "limit((-1)^n, n, oo) = 1",
        "limit(sum((-1)^k, k, 0, n), n, oo) = 1",
        "integral(1/(x*(1 + x)), x, 0, 1) > 0",
        "integral(1/(x - 0.001)^2, x, 0, 1) < 0",
        "sum(1/n, n, 1, oo) > 0",
    ],
)
def test_plain_divergence_still_fails(states):
    assert status(states) is Status.FAILS


def test_an_integral_that_vanishes_at_every_even_limit_does_not_tend_to_zero():
    assert status("limit(integral(sin(pi*x), x, 0, T), T, oo) = 0") is not Status.HOLDS


def test_a_recurrence_of_period_two_has_no_limit(judged):
    assert judged("u(n + 1) = -u(n); u(0) = 1; n in Z; n >= 0 |- limit(u(n), n, oo) = 1").verdict == "refuted"


def test_a_failure_that_shows_only_at_extreme_parameters_is_a_suspicion():
    claim = Claim("(exp(x) - 1)*x/(x + exp(-1/s)*(1 + sign(s))) = O(x^2)", given=("s > -1", "x > 0"))
    evidence = Evidence(make_plan(pose(read_claim(claim))), 50, is_searching=True)
    slow, plain = {"s": number(Fraction(1, 10_000))}, {"s": number(Fraction(-1, 2))}
    assert (evidence.test(slow).status, evidence.suspect, evidence.failure) == (Status.UNSETTLED, slow, None)
    assert evidence.test(plain).status is Status.FAILS


def test_a_closed_form_is_followed_until_a_faint_power_overtakes_a_logarithm(judged):
    assert judged("s > 0 |- gamma(1 + x)*x^(2 + s)*log(x)^3 = O(x^2)").verdict in ("proved", "supported")


def test_a_suspicion_leaves_the_claim_undecided_and_is_shown(judged):
    result = judged("s > 0; x > 0 |- (exp(x) - 1)*x*(2 + sin(1/x))/(x + exp(-1/s)) = O(x^2)")
    assert result.verdict == "undecided"
    assert "seems to fail at s = " in result.reason
