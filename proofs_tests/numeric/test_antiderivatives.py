import pytest
from flint import arb, fmpq

from numeric.antiderivatives import Antiderivative
from numeric.balls import working_digits
from numeric.errors import Unsettled
from numeric.tape import Tape
from numeric.taylor import Solution


@pytest.fixture(autouse=True)
def precision():
    with working_digits(80):
        yield


def along_exp(integrand):
    """The integral from 0 of integrand(t, y), where y = exp(t)."""
    solution = Solution(Tape(lambda t, y: [y[0]], 1), fmpq(0), [fmpq(1)], digits=40)
    return Antiderivative(solution, Tape(lambda t, y: [integrand(t, y[0])], 1), digits=40)


@pytest.mark.parametrize(
    ("integrand", "exact"),
    [
        (lambda t, y: t * y, lambda t: (t - 1) * t.exp() + 1),
        (lambda t, y: y / (1 + y), lambda t: ((1 + t.exp()) / 2).log()),
        (lambda t, y: 1 / (1 + 25 * t * t), lambda t: (5 * t).atan() / 5),
    ],
    ids=["entire", "poles off the axis", "needs shorter pieces than the steps"],
)
def test_an_integral_along_a_solution_meets_its_closed_form_in_any_order(integrand, exact):
    antiderivative = along_exp(integrand)
    for time in (fmpq(1, 10), fmpq(5), fmpq(-3), fmpq(2), fmpq(-1, 7)):
        value = antiderivative(time)
        assert value.overlaps(exact(arb(time)))
        assert value.rad() < abs(value) * 1e-35


def test_a_pole_is_reached_but_never_passed():
    antiderivative = along_exp(lambda t, y: 1 / (2 - y))
    assert antiderivative(fmpq(1, 2)).overlaps((arb(0.5) - (2 - arb(0.5).exp()).log()) / 2)
    with pytest.raises(Unsettled, match="singular"):
        antiderivative(fmpq(1))


def test_an_integrand_with_a_kink_is_refused():
    with pytest.raises(Unsettled, match="kink"):
        along_exp(lambda t, y: (y - 2).apply("abs"))
