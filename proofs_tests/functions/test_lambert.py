"""A function that only its entry describes has its errors, and serves outside claims too."""

import math

import pytest
import sympy

from derivations.claims.claim import Claim
from derivations.claims.options import Options
from derivations.engine.judge import judge
from derivations.errors import InputError
from derivations.models.numpy_functions import NumpyFunction
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.symbolic.sympy_reader import from_sympy


def term(text):
    return read_plain(f"{text} = 0")[0].sides[0]


@pytest.mark.parametrize("branch", ["1", "-2", "k", "-1/2", "-1, 0"])
def test_a_second_argument_must_select_a_real_branch(branch):
    with pytest.raises(InputError, match="must be 0 or -1"):
        term(f"lambertw(x, {branch})")


@pytest.mark.parametrize("side", ["lambertw(-1)", "lambertw(1, -1)", "at(diff(lambertw(x), x), x, -1/e)"])
def test_there_is_no_value_off_a_branch_and_no_slope_at_the_branch_point(side):
    assert "defined nowhere" in judge(Claim(f"{side} = 0"), Options(), repair=False).reason


def test_a_complex_branch_from_sympy_is_refused():
    with pytest.raises(InputError, match="must be 0 or -1"):
        from_sympy(sympy.LambertW(sympy.Symbol("x"), 1))


def test_numpy_gives_each_branch_and_nan_outside_its_domain():
    places = [-math.log(2) / 2, math.e, -1]
    upper, lower = (NumpyFunction(term(f"lambertw(x, {branch})"), "x")(places) for branch in (0, -1))
    assert list(upper) == pytest.approx([-math.log(2), 1, math.nan], nan_ok=True)
    assert list(lower) == pytest.approx([-math.log(4), math.nan, math.nan], nan_ok=True)
