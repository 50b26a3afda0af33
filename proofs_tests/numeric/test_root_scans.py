"""Zeros that no change of sign between the ends of a step gives away."""

from flint import arb, fmpq

from numeric.balls import ball, working_digits
from numeric.root_scans import scanned_roots


def zeros(*derivatives, start, end):
    with working_digits(70):
        return list(scanned_roots(derivatives, fmpq(start), fmpq(end), digits=35))


def near_cosine(offset):
    return (lambda x: ball(x).cos() - 1 - offset, lambda x: -ball(x).sin())


def test_a_touched_zero_is_found_but_is_not_certain():
    ((zero, is_certain),) = zeros(*near_cosine(0), start=5, end=7)
    assert zero.overlaps(2 * arb.pi())
    assert not is_certain


def test_a_turn_that_misses_zero_beyond_the_digits_is_no_zero():
    assert zeros(*near_cosine(fmpq(1, 10**150)), start=5, end=7) == []


def test_a_rational_double_zero_is_exact():
    assert zeros(lambda x: (3 * x - 1) ** 2, lambda x: 6 * (3 * x - 1), start=0, end=1) == [(fmpq(1, 3), True)]


def test_all_zeros_of_a_cubic_in_one_step_come_in_the_order_of_the_step():
    derivatives = (lambda x: x**3 - 6 * x**2 + 11 * x - 6, lambda x: 3 * x**2 - 12 * x + 11, lambda x: 6 * x - 12)
    assert [zero for zero, _ in zeros(*derivatives, start=0, end=7)] == [1, 2, 3]
    assert [zero for zero, _ in zeros(*derivatives, start=7, end=0)] == [3, 2, 1]
