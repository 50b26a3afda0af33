import random

import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq

from numeric import balls
from numeric.balls import ball, from_mpf, to_mpf, working_digits
from numeric.errors import Undefined, Unsettled
from numeric.vectors import as_vector

HALF = fmpq(1, 2)
NEAR_ZERO = arb(0, 1e-9)
DOMAINS = {**dict.fromkeys(["exp", "abs", "floor"], (-9, 9)), **dict.fromkeys(["log", "sqrt"], (1, 99))}


@pytest.fixture(autouse=True)
def precision():
    with working_digits(40):
        yield


def assert_holds(value, reference, *arguments):
    with working_digits(100):
        exact = from_mpf(reference(*map(to_mpf, arguments)))
        assert ball(value).overlaps(balls.widen(exact, exact * 1e-90))
        assert ball(value).rad() <= abs(exact) * 1e-32


@pytest.mark.parametrize("name", DOMAINS)
def test_each_function_holds_mpmaths_value(name):
    draw, (low, high) = random.Random(name), DOMAINS[name]
    for _ in range(20):
        x = low + (high - low) * fmpq(draw.randint(1, 1008), 1009)
        assert_holds(balls.function(name)(x), getattr(mpmath, name, abs), x)


def test_powers_and_binomials_hold_mpmaths_values():
    draw = random.Random(0)
    for _ in range(100):
        x, y = fmpq(draw.randint(1, 99), draw.randint(1, 9)), fmpq(draw.randint(-30, 30), draw.randint(1, 4))
        assert_holds(balls.power(x, y), mpmath.power, x, y)
        assert_holds(balls.power(-x, fmpq(y.p)), mpmath.power, -x, fmpq(y.p))
        assert_holds(balls.binomial(x + fmpq(1, 11), y), mpmath.binomial, x + fmpq(1, 11), y)


@pytest.mark.parametrize(
    ("operation", "arguments", "expected"),
    [
        (balls.power, (fmpq(8, 27), fmpq(-2, 3)), fmpq(9, 4)),
        (balls.power, (fmpq(0), fmpq(0)), 1),
        (balls.power, (fmpq(-1), fmpq(10**30 + 1)), -1),
        (balls.divide, (fmpq(1), fmpq(3)), fmpq(1, 3)),
        (balls.binomial, (HALF, fmpq(2)), fmpq(-1, 8)),
        (balls.binomial, (fmpq(5), fmpq(-1)), 0),
        (balls.binomial, (fmpq(-1), arb(3)), -1),
        (balls.function("sqrt"), (fmpq(4, 9),), fmpq(2, 3)),
        (balls.gamma, (fmpq(6),), 120),
        (balls.function("floor"), (arb(-2.5, 0.1),), -3),
        (balls.function("exp"), (fmpq(0),), 1),
    ],
)
def test_a_rational_result_stays_exact(operation, arguments, expected):
    result = operation(*arguments)
    assert (type(result), result) == (fmpq, expected)


@pytest.mark.parametrize(
    ("operation", "outside", "doubtful"),
    [
        (lambda x: balls.divide(fmpq(1), x), 0, 0),
        (lambda x: balls.power(x, fmpq(-1)), 0, 0),
        (lambda x: balls.power(x, HALF), -1, 0),
        (lambda x: balls.power(fmpq(-2), x), HALF, 2),
        (lambda x: balls.binomial(fmpq(-1), x), HALF, 2),
        (balls.as_integer, HALF, 2),
        (balls.function("log"), 0, 0),
        (balls.function("sqrt"), -1, 0),
        (lambda x: balls.settled(balls.gamma(x)), -2, -2),
    ],
)
def test_undefined_is_said_only_where_it_is_certain(operation, outside, doubtful):
    with pytest.raises(Undefined):
        operation(fmpq(outside))
    with pytest.raises(Unsettled):
        operation(doubtful + NEAR_ZERO)


def test_a_power_of_a_ball_around_zero_holds_both_ends():
    square, cube = (balls.power(arb(1, 2), fmpq(exponent)) for exponent in (2, 3))
    assert all(square.contains(value) for value in (0, 9))
    assert all(cube.contains(value) for value in (-1, 27))
    assert square >= 0


def test_the_floor_of_a_ball_across_an_integer_holds_both_values():
    floor = balls.function("floor")(2 + NEAR_ZERO)
    assert all(floor.contains(value) for value in (1, 2))


def test_an_overflow_is_unsettled():
    with pytest.raises(Unsettled):
        balls.function("exp")(arb(10) ** 10**6)
    with pytest.raises(Unsettled):
        from_mpf(mpmath.inf)


@pytest.mark.parametrize(
    ("value", "signs"),
    [(HALF, {1}), (arb(-1, 0.5), {-1}), (fmpq(0), {0}), (NEAR_ZERO, {-1, 0, 1}), (arb("nan"), {-1, 0, 1})],
)
def test_possible_signs_leave_none_out(value, signs):
    assert balls.possible_signs(value) == signs


def test_conversion_from_and_to_mpmath_loses_nothing():
    for value in -mpmath.pi, mpmath.mpf(0), mpmath.exp(-(10**9)):
        assert to_mpf(from_mpf(value)) == value
    assert from_mpf(mpmath.mpf(1), 0.25).contains(arb(1, 0.249))


def test_only_a_very_long_rational_becomes_a_ball():
    long = fmpq(2, 3) ** 30_000
    assert type(balls.tamed(HALF)) is fmpq
    assert balls.tamed(long).contains(long)


def test_the_precision_is_restored_after_an_error():
    before = ctx.prec, mpmath.mp.prec
    with pytest.raises(Undefined), working_digits(500):
        balls.divide(HALF, fmpq(0))
    assert (ctx.prec, mpmath.mp.prec) == before


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (fmpq(-2, 3), "-0.66666667"),
        (fmpq(1200), "1200"),
        (fmpq(1, 10**9), "1e-9"),
        (arb(1.23456, 1e-4), "1.23"),
        (fmpq(10) ** 20_000 * 3, "3e+20000"),
        (NEAR_ZERO, "0"),
    ],
    ids=range(6),
)
def test_decimal_text_shows_only_known_digits(value, text):
    assert balls.decimal_text(value) == text


def test_a_vector_has_nan_for_what_is_missing():
    np.testing.assert_array_equal(as_vector([1, None], "ages"), [1, np.nan])
    np.testing.assert_array_equal(as_vector(np.ma.array([1, 2], mask=[True, False]), "ages"), [np.nan, 2])


@pytest.mark.parametrize("numbers", [["a"], [1j], [[1, 2]], [1, [2]], 5, [np.inf], [10**400], [1e-200]])
def test_what_is_no_vector_of_reals_is_refused_by_name(numbers):
    with pytest.raises(ValueError, match="the ages"):
        as_vector(numbers, "ages")
