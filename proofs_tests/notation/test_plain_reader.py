import re

import pytest

from derivations.errors import InputError
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.plain.plain_writer import plain_formula


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("-x^2", "-(x^2)"),
        ("2^3^2", "2^(3^2)"),
        ("2**-x*y", "(2^(-x))*y"),
        ("a/b/c", "(a/b)/c"),
        ("a/b*c", "(a/b)*c"),
        ("n!^2", "factorial(n)^2"),
        ("|x| + [a - b]", "abs(x) + (a - b)"),
        ("η − a × b² ≤ √x", "eta - a*b^2 <= sqrt(x)"),
        ("x⁻¹ ≈ 0.50", "x^(-1) ~= 0.50"),
        ("y₀ + y_0 + 𝑥", "y0 + y0 + x"),
        ("y′(t) == y″(t)", "y'(t) = y''(t)"),
        ("ln(x) + arctan(x) + log(x, 2)", "log(x) + atan(x) + log(x)/log(2)"),
        ("diff(y, x, 2)", "diff(diff(y, x), x)"),
        ("n ∈ ℤ", "n in Z"),
    ],
)
def test_two_spellings_give_one_formula(typed, meant):
    assert read_plain(typed) == read_plain(meant)


def test_a_list_shares_its_relation():
    assert list(map(plain_formula, read_plain("a, b > 0"))) == ["a > 0", "b > 0"]


def test_an_extremum_may_leave_out_its_value():
    assert plain_formula(read_plain("x*(1-x) has maximum at x=1/2")[0]) == "x*(1 - x) has maximum at x = 1/2"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("", "column 1: the formula is empty"),
        ("2x", "column 2: an operator is missing before 'x'"),
        ("(a + b)(a - b)", "column 8: an operator is missing before '('"),
        ("(a + b", "column 7: a bracket is never closed"),
        ("a +", "column 4: the formula ends too early"),
        (r"a = \frac12", "column 5: unexpected '\\\\'; LaTeX goes between"),
        ("x = 0,5", "column 6: write decimals with a point"),
        ("x > 0 and y > 0", "column 7: `and` and `or` are not known"),
        ("n in N", "column 6: only `in Z` is known"),
        ("1 + sin(x, y)", "column 5: sin takes 1 argument, not 2"),
        ("sum(k, 1, n)", "column 1: expected sum(E, k, a, b)"),
        ("sin'(x)", "column 1: write the derivative of sin with diff"),
        ("n!!", "column 2: the double factorial"),
        ("0 < a, b < 1", "column 6: each item needs its own relation"),
        ("101₂", "column 4: an operator is missing"),
        ("__import__('os')", "column 1: unexpected '_'"),
    ],
)
def test_an_error_gives_its_column_and_cause(typed, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_plain(typed)


def test_a_caret_stands_under_the_fault():
    with pytest.raises(InputError) as refusal:
        read_plain("a + b ? c")
    assert str(refusal.value).splitlines()[1:] == ["  a + b ? c", "        ^"]
