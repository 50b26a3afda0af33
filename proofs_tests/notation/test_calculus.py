"""The prover and the numeric check share `differentiate`, so it is held against mpmath."""

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from derivations.notation.calculus import differentiate, elementary
from derivations.notation.names import ARITY
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.symbolic.sympy_writer import to_sympy

FUNCTIONS = [
    f"{name}(x^2 + x/3)" for name, arity in ARITY.items() if arity == 1 and name not in ("floor", "ceil", "sign")
]
FORMS = [
    "x^x",
    "2^x*x^(1/3)/(1 + x)",
    "max(x, 1/2)*min(x^2, 1)",
    "integral(exp(-x*s^2), s, x/2, x^2)",
    "sum(x^k/k, k, 1, 4)",
]


@pytest.mark.parametrize("text", FUNCTIONS + FORMS)
def test_a_derivative_agrees_with_a_difference_quotient(text):
    term = read_plain(text)[0].sides[0]
    x, step = sympy.Symbol("x"), sympy.Rational(1, 10**12)
    function, slope = to_sympy(term), to_sympy(differentiate(elementary(term), "x"))
    values = {point: function.subs(x, point).evalf(40) for point in (sympy.Rational(3, 7), sympy.Rational(9, 7))}
    inside = [point for point, value in values.items() if value.is_real]
    assert inside
    for point in inside:
        quotient = (function.subs(x, point + step).evalf(40) - function.subs(x, point - step).evalf(40)) / (2 * step)
        assert mpmath.almosteq(slope.subs(x, point).evalf(40), quotient, 1e-14)


@given(st.sampled_from(["integral(x*s, s, 0, 1)", "sum(x*s, s, 1, 3)"]), st.sampled_from(["s", "s + s1", "x"]))
def test_substitution_never_lets_a_bound_variable_capture(text, replacement):
    term, value = (read_plain(part)[0].sides[0] for part in (text, replacement))
    assert (
        to_sympy(term.substitute({"x": value})).doit().expand()
        == to_sympy(term).doit().subs("x", to_sympy(value)).expand()
    )
