import random

import mpmath
import pytest
from flint import arb, ctx, fmpq

from numeric.balls import from_mpf, to_mpf, working_digits
from numeric.errors import Unsettled
from numeric.tape import Tape
from numeric.validated import enclose


@pytest.fixture(autouse=True)
def precision():
    with working_digits(80):
        yield


def run(slopes, values, end, *, start=0, digits=33):
    tape = Tape(lambda t, y: slopes(t, *y), len(values))
    return enclose(tape, fmpq(start), [fmpq(0) + value for value in values], fmpq(0) + end, digits=digits)


@pytest.mark.parametrize("digits", [3, 33])
@pytest.mark.parametrize("seed", range(4))
def test_the_enclosure_holds_the_logistic_curve_however_few_digits_are_asked(seed, digits):
    draw = random.Random(seed)
    rate, y0 = fmpq(draw.randint(1, 20), 10), fmpq(draw.randint(1, 99), 100)
    end = fmpq(draw.randint(1, 10), 10) * (-1) ** seed
    (ball,) = run(lambda t, y: [rate * y * (1 - y)], [y0], end, digits=digits)
    assert ball.contains(1 / (1 + (1 / y0 - 1) * arb(-rate * end).exp()))
    assert ball.rad() < arb(10) ** (3 - digits)


@pytest.mark.parametrize("name", ["exp", "log", "sqrt", "abs", "sin", "cos"])
def test_each_function_is_enclosed(name):
    shift, reference = fmpq(1, 2), getattr(mpmath, name, abs)
    (ball,) = run(lambda t, y: [(t * t + shift).apply(name)], [0], fmpq(1, 8))
    with mpmath.workdps(70):
        expected = mpmath.quad(lambda t: reference(t * t + to_mpf(shift)), [0, 0.125])
    assert ball.overlaps(from_mpf(expected, 1e-65))
    assert ball.rad() < 1e-30


def test_a_system_agrees_with_odefun():
    def epidemic(t, s, i):
        return [-s * i, s * i - i / 2]

    with mpmath.workdps(40):
        expected = mpmath.odefun(lambda t, y: epidemic(t, *y), 1, [mpmath.mpf(0.75), mpmath.mpf(0.25)])(2)
    for ball, value in zip(run(epidemic, [fmpq(3, 4), fmpq(1, 4)], 2, start=1), expected, strict=True):
        assert ball.overlaps(from_mpf(value, 1e-38))
        assert ball.rad() < 1e-30


def test_terms_beyond_the_polynomial_are_in_the_remainder():
    (ball,) = run(lambda t, y: [t**40], [1], 1, digits=5)
    assert ball.contains(arb(fmpq(42, 41)))


def test_every_start_parameter_and_end_within_the_balls_is_covered():
    blurred = arb(1, 1e-6)
    (ball,) = run(lambda t, y: [y * blurred], [blurred], blurred)
    for edge in arb(1 - 1e-6), arb(1 + 1e-6):
        assert ball.contains(edge * (edge * edge).exp())
    assert ball.rad() < 1e-4


def test_a_solution_is_followed_close_to_its_blow_up():
    (ball,) = run(lambda t, y: [y * y], [1], fmpq(9, 10), digits=15)
    assert ball.contains(10)
    assert ball.rad() < 1e-10


@pytest.mark.parametrize(
    ("slopes", "value"),
    [(lambda t, y: [y * y], 1), (lambda t, y: [(t - 1).apply("abs")], 0), (lambda t, y: [y.apply("sqrt")], 0)],
    ids=["blow-up", "kink", "not unique"],
)
def test_nothing_is_guaranteed_across_a_singularity(slopes, value):
    cap = ctx.cap
    with pytest.raises(Unsettled):
        run(slopes, [value], 2, digits=5)
    assert ctx.cap == cap
