"""The public names, sympy input, the strategies and the pytest plugin."""

import dataclasses
from fractions import Fraction

import pytest
import sympy
from hypothesis import given

import derivations
from derivations import Claim, InputError, check, derive, verify
from derivations.strategies import points

pytest_plugins = ["pytester"]
x, t = sympy.symbols("x t")
y = sympy.Function("y")


def test_every_public_name_can_be_imported():
    assert all(getattr(derivations, name) for name in derivations.__all__)


def test_sympy_relations_are_checked_with_their_symbols_assumptions():
    p = sympy.Symbol("p", positive=True)
    assert check(sympy.Eq(sympy.log(x**2), 2 * sympy.log(sympy.Abs(x))), timeout=240)
    assert check(sympy.log(1 + p) < p, given=p > 0, timeout=240)
    assert check(sympy.log(1 + x) < x, timeout=240).verdict == "refuted"


@pytest.mark.parametrize("claim", [Claim("x > 0", given="x > 1"), Claim(x > 0, given=[x > 1])])
def test_a_claim_takes_its_fields_as_check_takes_its_arguments(claim):
    result = check(claim, given=None, timeout=240)
    assert (result.verdict, result.claim.states, result.claim.given) == ("proved", "x > 0", ("x > 1",))


def test_a_maximum_of_three_is_read_from_sympy():
    assert check(sympy.Max(x, t, 1) >= t + 1, timeout=240).verdict == "refuted"


def test_a_sympy_differential_equation_is_checked_and_solved():
    equation, start = sympy.Eq(y(t).diff(t), -x * y(t)), sympy.Eq(y(0), 2)
    assert check(sympy.Eq(y(t), 2 * sympy.exp(-x * t)), [equation, start], examples=3, timeout=240)
    assert derive(equation, start, examples=3, timeout=240).expression == 2 * sympy.exp(-x * t)


@pytest.mark.parametrize(
    "call",
    [
        lambda: check(x == x + 1),
        lambda: check(x + 1),
        lambda: check(3),
        lambda: check(Claim(3)),
        lambda: check("x = x", timeout=0),
        lambda: verify(["perrin"]),
    ],
)
def test_a_wrong_argument_raises_the_one_public_error(call):
    with pytest.raises(InputError):
        call()


def test_a_result_is_immutable_and_displays_as_mathematics():
    result = check("x/2 + x/2 = x", timeout=240)
    assert r"\frac{x}{2}" in result._repr_latex_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.verdict = "refuted"


@given(points(Claim("log(b - a) < n", given=("0 < a < b < 1", "n in Z", "n >= 3", "c = a*b")), exact=True))
def test_drawn_points_satisfy_the_givens(point):
    assert 0 < point["a"] < point["b"] < 1
    assert point["c"] == point["a"] * point["b"]
    assert (type(point["a"]), type(point["n"]), point["n"] >= 3) == (Fraction, int, True)


@given(points(["y'(t) = y(t)^2", "y(0) = y0", "y0 > 0"]))
def test_drawn_points_lie_before_a_solution_blows_up(point):
    assert point["t"] * point["y0"] < 1


def test_the_plugin_makes_one_test_of_each_claim(pytester):
    pytester.makefile(
        ".toml",
        mine='[[claim]]\nid = "true"\nstates = "x = x"\n[[claim]]\nid = "false"\nstates = "x = -x"',
        other="a = 1",
    )
    outcome = pytester.runpytest_subprocess("--rederive-timeout=240", "-v")
    outcome.assert_outcomes(passed=1, failed=1)
    outcome.stdout.fnmatch_lines(["mine.toml::true PASSED*", "*at x = 1:  left 1, right -1"])
