"""Each derived closed form against mpmath's own `odefun` and `quad`, to 30 digits."""

from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from derivations import InputError, derive
from derivations.models.named import SCRIPTS

FEW = settings(max_examples=max(2, settings.default.max_examples // 20), phases=[Phase.generate])
# Together, so that each derivation runs once.
pytestmark = pytest.mark.xdist_group("derivations")
rates = st.integers(2, 15).map(lambda tenths: mpmath.mpf(tenths) / 8)
shares = st.integers(1, 15).map(lambda parts: mpmath.mpf(parts) / 16)


@cache
def derived(name):
    return derive(name, examples=2, timeout=240)


def value(expression, **names):
    """A sympy expression by mpmath alone. Functions are callables, and `v_prime` is the derivative of v."""
    if isinstance(expression, sympy.Integral):
        ((variable, low, high),) = expression.limits
        ends = [value(end, **names) for end in (low, high)]
        return mpmath.quad(
            lambda x: value(expression.function, **{**names, variable.name: x}),
            ends,
            method="gauss-legendre",
            maxdegree=4,
        )
    if isinstance(expression, sympy.Derivative):
        return names[expression.expr.name + "_prime" * expression.derivative_count](names[expression.variables[0].name])
    if expression.is_Symbol or expression.is_Rational:
        return names[expression.name] if expression.is_Symbol else mpmath.mpf(expression.p) / expression.q
    args = [value(arg, **names) for arg in expression.args]
    basic = {
        "Add": lambda *terms: mpmath.fsum(terms),
        "Mul": lambda *factors: mpmath.fprod(factors),
        "Pow": mpmath.power,
    }
    name = type(expression).__name__
    return (names.get(name) or basic.get(name) or getattr(mpmath, name))(*args)


def assert_agrees(name, expected, **names):
    assert abs(value(derived(name).expression, **names) - expected) < 1e-30 * (1 + abs(expected)), name


@pytest.fixture(autouse=True)
def _digits():
    with mpmath.workdps(34):
        yield


@FEW
@given(a=rates, m=rates, share=shares, t=rates)
def test_the_logistic_forms_match_odefun(a, m, share, t):
    names = {"a": a, "m": m, "y0": share * m}
    y = mpmath.odefun(lambda _, y: a * y * (m - y), 0, share * m)
    for name in ("logistic", "logistic-partial-fractions", "logistic-limits"):
        assert_agrees(name, y(t), t=t, **names)
    # Started from the inflection, the curve takes that time to reach y0; and 1/y falls from 1/y0 to 0 at the pole.
    assert_agrees("logistic-inflection", mpmath.quad(lambda y: 1 / (a * y * (m - y)), [share * m, m / 2]), **names)
    assert_agrees(
        "logistic-blow-up", mpmath.quad(lambda z: 1 / (a * (1 - m * z)), [share / m, 0]), **{**names, "y0": m / share}
    )


@FEW
@given(a=rates, b=shares, wave=shares, t=rates)
def test_bernoullis_forms_match_odefun_for_a_varying_hazard(a, b, wave, t):
    def survivors(a, b):
        def slopes(time, state):
            hazard = 1 + wave * mpmath.sin(time)
            return [-(a + hazard) * state[0], -a * b * state[0] - hazard * state[1], -hazard * state[2]]

        return mpmath.odefun(slopes, 0, [1300] * 3)(t)

    x, N, y = survivors(a, b)
    assert_agrees("bernoulli", x / N, a=a, b=b, t=t)
    assert_agrees("bernoulli-leroy", x / N, a=a, b=a * b, t=t)
    assert_agrees("bernoulli-survivors", y, a=a, b=b, t=t, N=lambda _: N)
    x, N, _ = survivors(mpmath.mpf(1) / 8, mpmath.mpf(1) / 8)
    assert_agrees("bernoulli-susceptible", x, t=t, N=lambda _: N)


def cohort(q, n, m):
    """Duvillard's functions by odefun, with the counts of future events starting from 0."""

    def slopes(x, state):
        z, eta, w, *_ = state
        cases = eta / n(x)
        return [-q(x) * z, -q(x) * eta - cases, (1 - 1 / m(x)) * cases - q(x) * w, -cases / m(x), -cases]

    state = cache(mpmath.odefun(slopes, 0, [1, 1, 0, 0, 0]))
    names = {name: lambda x, place=place: state(x)[place] for place, name in enumerate(("z", "eta", "w", "v", "mu"))}
    names |= {"y": lambda x: state(x)[1] + state(x)[2], "v_prime": lambda x: slopes(x, state(x))[3]}
    return names | {"q": q, "n": n, "m": m, "z_prime": lambda x: slopes(x, state(x))[0]}


@FEW
@given(drift=shares, size=rates, x=shares)
def test_duvillards_forms_match_odefun_for_varying_risks(drift, size, x):
    names = cohort(lambda x: drift + x / 4, lambda x: 4 + size * x, lambda x: 6 + size - x)
    z, eta, w, v, mu, y = (names[name] for name in ("z", "eta", "w", "v", "mu", "y"))
    c = mpmath.mpf(1)
    expected = {
        "z": z(x),
        "eta": eta(x),
        "y": y(x),
        "w": w(x),
        "v": v(x) - v(c),
        "mu": mu(x) - mu(c),
        "sigma": mu(x) - v(x) - mu(c) + v(c),
        "epsilon": y(x) - v(x),
        "zeta": eta(x) - mu(x),
    }
    for name, number in expected.items():
        assert_agrees(f"duvillard-{name}", number, x=x, c=c, epsilon_c=y(c) - v(c), zeta_c=eta(c) - mu(c), **names)

    def uninfected_class(age, state):
        q, cases = names["q"](age), state[0] / names["n"](age)
        return [-q * state[0] - cases, -cases / names["m"](age) - q * state[1]]

    h = mpmath.odefun(uninfected_class, x / 2, [eta(x / 2)] * 2)(x)[1]
    assert_agrees("duvillard-h", h, x=x, a=x / 2, **names)


@FEW
@given(n=rates, m=rates, x=shares)
def test_duvillards_forms_for_constant_risks_match_odefun(n, m, x):
    names = cohort(lambda x: x / 4, lambda _: n + 1, lambda _: m + 1)
    for name in ("duvillard-constant-n", "duvillard-bernoulli"):
        assert_agrees(name, names["eta"](x), **{**names, "n": n + 1, "m": m + 1, "x": x})


@FEW
@given(bend=shares, c=shares)
def test_duvillards_m_at_a_joint_extremum_matches_odefun(bend, c):
    names = cohort(lambda x: x / 4, lambda x: 4 + bend * (x - c) ** 2, lambda x: 6 + (x - c) ** 2)
    # With (m*n)' = 0 at c, v'' = -eta'/(m*n) there.
    curvature = (names["q"](c) + mpmath.mpf(1) / 4) * names["eta"](c) / 24
    assert_agrees("duvillard-extrema", 6, c=c, v_prime_prime=lambda _: curvature, **names)


@FEW
@given(drift=shares, x=shares)
def test_the_slope_of_m_under_the_closure_matches_odefun(drift, x):
    def risk(age):
        return (1 + drift * age) / 8

    def lethality(age, r):
        return (1 - (1 - risk(age)) ** age) / (1 - r * (1 - risk(age)) ** age)

    start = mpmath.mpf(1) / 6 + 5 / (1 - risk(1)) / 6
    r = mpmath.odefun(lambda age, r: -mpmath.log(1 - risk(age)) * (r - 1 / lethality(age, r)), 1, start)(1 + x)
    m = lethality(1 + x, r)
    slope = mpmath.diff(lambda step: lethality(1 + x + step, r - step * mpmath.log(1 - risk(1 + x)) * (r - 1 / m)), 0)
    assert_agrees("duvillard-closure", slope, x=1 + x, m=lambda _: m, t=risk, t_prime=lambda _: drift / 8)


def test_every_built_in_derivation_has_each_step_proved():
    assert [name for name in SCRIPTS if not derived(name)] == []


@pytest.mark.parametrize(
    ("name", "closed_form"),
    [
        ("logistic", "y(t) = m/(1 + (m/y0 - 1)*exp(-a*m*t))"),
        ("bernoulli", "f(t) = 1/(b + (1 - b)*exp(a*t))"),
        ("bernoulli-susceptible", "x(t) = 8*N(t)/(1 + 7*exp(t/8))"),
        ("duvillard-constant-n", "eta(x) = z(x)*exp(-x/n)"),
    ],
)
def test_a_closed_form_is_written_as_a_person_would(name, closed_form):
    assert derived(name).closed_form == closed_form


def test_the_numpy_function_takes_arrays_and_callables():
    ages = np.array([0.0, 1.0, 3.0])
    eta = derived("duvillard-eta").function
    assert eta.parameters == ("n", "z")
    assert eta(ages, n=lambda x: 1 + x, z=np.cos) == pytest.approx(np.cos(ages) / (1 + ages), rel=1e-12)
    with pytest.raises(InputError, match="needs z"):
        eta(ages, n=8)


@pytest.mark.parametrize(
    ("equation", "givens", "slope", "start"),
    [
        ("y'(t) = r*y(t)*log(2/y(t))", ["r > 0", "y(0) = 1"], lambda t, y: y * mpmath.log(2 / y), 1),
        ("y'(t) = r*y(t)*(1 - y(t)/2)", [], lambda t, y: y * (1 - y / 2), 0.5),
        ("y'(t) + r*y(t) = t", ["r > 0", "y(0) = y0"], lambda t, y: t - y, 3),
        ("y'(t) = r*sqrt(y(t))", [], lambda t, y: mpmath.sqrt(y), 2),
        (r"$\frac{dy}{dt} = r t y$", [], lambda t, y: t * y, 2),
        ("y'(t) = 1 + y(t)^2", ["y(0) = 0"], lambda t, y: 1 + y**2, 0),
    ],
)
def test_a_users_equation_is_solved(equation, givens, slope, start):
    derivation = derive(equation, givens, examples=3, timeout=240)
    assert derivation
    expected = mpmath.odefun(slope, 0, start)(1)
    assert abs(value(derivation.expression, t=mpmath.mpf(1), r=mpmath.mpf(1), y0=mpmath.mpf(start)) - expected) < 1e-30
