"""The derivative of an integral is rigorous only where Leibniz's rule is shown to apply."""

import pytest
from flint import fmpq

from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.scope import Care, Scope
from derivations.notation.calculus import elementary, without_diff
from derivations.notation.plain.plain_reader import read_plain
from numeric.balls import ball, working_digits


def term(text):
    return elementary(read_plain(f"{text} = 0")[0].sides[0])


def value(text, a):
    scope = Scope(30, Care.THOROUGH)
    with working_digits(65):
        return ball(compiled(term(text))(scope, {"a": a})), scope.rigorous


@pytest.mark.parametrize(
    ("text", "a", "expected", "is_rigorous"),
    [
        ("diff(integral(1/(x + a)^2, x, 0, 1), a)", fmpq(1), fmpq(-3, 4), True),
        ("diff(integral(abs(x - a), x, 0, 1), a)", fmpq(2), 1, True),
        ("diff(integral(x*a, x, 0, a^2), a, 2)", fmpq(1), 10, True),
        ("diff(integral(abs(x - a), x, 0, 1), a, 2)", fmpq(1, 3), 2, False),
        ("diff(integral(abs(x - a)^3, x, 0, 1), a, 4)", fmpq(1, 3), 12, False),
        ("diff(integral(sign(a - x), x, 0, 1), a)", fmpq(1, 1000), 2, False),
    ],
)
def test_the_ball_holds_the_derivative(text, a, expected, is_rigorous):
    found, rigorous = value(text, a)
    assert found.overlaps(ball(expected))
    assert found.rad() < 1e-6
    assert rigorous == is_rigorous


def test_at_a_kink_the_ball_holds_both_slopes():
    found, _ = value("diff(integral(sign(a - x), x, 0, 1), a)", fmpq(1))
    assert 0 in found
    assert 2 in found


@pytest.mark.parametrize(
    ("body", "is_held"),
    [
        ("integral(exp(a*x)*sign(x), x, 0, 1)", False),
        ("integral(y(x)*(a - x), x, 0, a)", False),
        ("sum(abs(a - k), k, 1, n)", False),
        ("integral(sign(x), x, 0, a)", True),
        ("integral(y(a - x), x, 0, 1)", True),
        ("integral(x/sqrt(a - x), x, 0, a)", True),
    ],
)
def test_a_derivative_is_held_unless_the_form_allows_the_rule(body, is_held):
    assert without_diff(term(f"diff({body}, a)")).has("diff") == is_held
