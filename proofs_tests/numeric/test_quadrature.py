import random

import mpmath
import pytest
from flint import arb
from mpmath import cos, exp, inf, log, mpf, pi, sin, sqrt

from numeric.balls import from_mpf, to_mpf, working_digits
from numeric.errors import Diverges, Unsettled
from numeric.quadrature import integrate
from numeric.sequences import Unbounded


@pytest.fixture(autouse=True)
def precision():
    with working_digits(70):
        yield


def run(function, *points, digits=32, **options):
    def on_balls(x):
        with mpmath.workdps(max(700, mpmath.mp.dps)):
            point = to_mpf(x)
        with mpmath.workprec(max(point.bc, 2 * mpmath.mp.prec)):
            return from_mpf(mpf(function(point)))

    return integrate(on_balls, [mpf(point) for point in points], digits=digits, **options)


def assert_holds(ball, exact, digits):
    assert ball.contains(from_mpf(mpf(exact)))
    assert ball.rad() < abs(from_mpf(mpf(exact))) * arb(10) ** -digits


@pytest.mark.parametrize("seed", range(5))
def test_smooth_integrands_agree_with_quad(seed):
    draw = random.Random(seed)
    a, b, c = (mpf(draw.uniform(0.1, 3)) for _ in range(3))
    size = mpf(10) ** draw.randint(-60, 60)

    def function(x):
        return exp(-a * x) * (2 + cos(b * x)) / (c + x * x)

    assert_holds(run(lambda x: size * function(x), -1, 2), size * mpmath.quad(function, [-1, 0, 2]), 30)


@pytest.mark.parametrize(
    ("function", "points", "exact"),
    [
        (lambda x: 1 / sqrt(x), (0, 1), lambda: 2),
        (log, (0, 1), lambda: -1),
        (lambda x: 1 / sqrt(1 - x * x), (-1, 1), lambda: pi),
        (lambda x: cos(x) / sqrt(sin(x)), (0, "1.1"), lambda: 2 * sqrt(sin(mpf("1.1")))),
        (lambda x: abs(x - 1), (0, 1, 3), lambda: 2.5),
        (lambda x: exp(-x * x), (-inf, inf), lambda: sqrt(pi)),
        (lambda x: 1 / (1 + x * x), (-inf, 0), lambda: pi / 2),
        (lambda x: exp(-x) / sqrt(x), (0, inf), lambda: sqrt(pi)),
        (lambda x: x**-1.5, (1, inf), lambda: 2),
        (lambda x: exp(-x * 10**9), (0, inf), lambda: mpf(10) ** -9),
    ],
)
def test_singular_ends_and_infinite_ranges_give_thirty_digits(function, points, exact):
    assert_holds(run(function, *points), exact(), 30)


def test_a_hundred_digits_can_be_asked_for():
    with working_digits(140):
        assert_holds(run(lambda x: 4 / (1 + x * x), 0, 1, digits=100), pi, 98)


@pytest.mark.parametrize(
    ("function", "points", "exact"),
    [
        (lambda x: 1 - exp(-x * 10**6), (0, 1), lambda: 1 - mpf(10) ** -6),
        (lambda x: abs(x - 0.25), (0, 1), lambda: 0.3125),
        (lambda x: mpf(x > 0.3), (0, 1), lambda: 1 - mpf(0.3)),
        (lambda x: exp(-((x - 1000) ** 2)), (0, inf), lambda: sqrt(pi)),
        (lambda x: exp(-x / 10**12), (0, inf), lambda: 10**12),
    ],
    ids=["thin layer", "kink", "jump", "distant peak", "slow decay"],
)
def test_a_feature_that_was_not_announced_costs_digits_but_not_the_truth(function, points, exact):
    assert_holds(run(function, *points, digits=24), exact(), 11)


@pytest.mark.parametrize(
    ("function", "exact", "digits"),
    [
        (lambda x: sin(x) * exp(-x), lambda: 0.5, 30),
        (lambda x: sin(x) / x, lambda: pi / 2, 13),
        (lambda x: (sin(x) / x) ** 2, lambda: pi / 2, 13),
        (lambda x: sin(x) / x**0.0625, lambda: mpmath.gamma(0.9375) * cos(pi / 32), 13),
    ],
)
def test_oscillating_tails_are_summed(function, exact, digits):
    assert_holds(run(function, 0, inf, oscillates=True), exact(), digits)


@pytest.mark.parametrize(
    ("function", "points", "sign"),
    [
        (lambda x: 1 / x, (0, 1), 1),
        (lambda x: 1 / x + 1 / sqrt(x), (0, 1), 1),
        (lambda x: -1 / (x - 1) ** 2, (0, 1, 2), -1),
        (lambda x: 1 / (1 + x), (0, inf), 1),
        (lambda x: x, (-inf, 0), -1),
        (exp, (0, inf), 1),
    ],
)
def test_an_infinite_integral_is_reported_with_its_sign(function, points, sign):
    with pytest.raises(Unbounded) as caught:
        run(function, *points)
    assert caught.value.sign == sign


@pytest.mark.parametrize(
    ("function", "points"), [(lambda x: 1 / x, (-1, 0, 1)), (lambda x: x / (1 + x * x), (-inf, inf))]
)
def test_infinities_of_both_signs_do_not_cancel(function, points):
    with pytest.raises(Diverges, match="both signs"):
        run(function, *points)


@pytest.mark.parametrize("function", [sin, lambda x: sin(x) / x + sin(x) / 10**6])
def test_a_swing_that_never_dies_diverges(function):
    with pytest.raises(Diverges, match="oscillates"):
        run(function, 0, inf, oscillates=True)


@pytest.mark.parametrize(
    ("function", "points", "oscillates"),
    [
        (lambda x: 1 / x if x else x, (-1, 1), False),
        (lambda x: 1 / abs(x - 0.3), (0, 1), False),
        (lambda x: -1 / (x * log(x)), (0, 0.5), False),
        (lambda x: exp(x * x / 10**6 - x), (0, inf), False),
        (lambda x: sin(x) ** 2 / x, (0, inf), True),
    ],
    ids=["pole in the middle", "pole inside", "slow at an end", "late growth", "slow oscillating tail"],
)
def test_a_hidden_divergence_gets_no_value(function, points, oscillates):
    with pytest.raises((Diverges, Unsettled)):
        run(function, *points, digits=20, oscillates=oscillates)


@pytest.mark.parametrize(
    ("function", "points", "oscillates"),
    [
        (lambda x: x ** (mpf(1e-6) - 1), (0, 1), False),
        (lambda x: x ** (-mpf(1e-6) - 1), (1, inf), False),
        (lambda x: 1 / (x + 1e-40), (0, 1), False),
        (lambda x: sin(x) / x ** mpf(1e-6), (0, inf), True),
        (lambda x: sin(x * x), (0, inf), True),
    ],
)
def test_an_integral_that_barely_converges_is_not_called_divergent(function, points, oscillates):
    with pytest.raises(Unsettled):
        run(function, *points, oscillates=oscillates)


def test_a_costly_integrand_can_be_spared_the_far_samples():
    asked = []
    assert_holds(run(lambda x: asked.append(x) or exp(-x), 0, inf, look_far=False), 1, 30)
    assert max(asked) < 10**4
