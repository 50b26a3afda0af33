import random

import mpmath
import pytest
from flint import arb, fmpq

from numeric.balls import from_mpf, to_mpf, working_digits
from numeric.errors import Unsettled
from numeric.tape import Tape
from numeric.taylor import SingularStart, Solution

THIRD = fmpq(1, 3)


@pytest.fixture(autouse=True)
def precision():
    with working_digits(80):
        yield


def solve(slopes, values, *, start=0, digits=30, **options):
    tape = Tape(lambda t, y: slopes(t, *y), len(values))
    return Solution(tape, fmpq(start), [fmpq(0) + value for value in values], digits=digits, **options)


def assert_holds(ball, exact, digits=30):
    assert ball.contains(exact)
    assert ball.rad() < abs(exact) * arb(10) ** -digits


@pytest.mark.parametrize("seed", range(6))
def test_the_logistic_equation_meets_its_closed_form_in_both_directions(seed):
    draw = random.Random(seed)
    a, m, y0 = (fmpq(draw.randint(1, 99), 10) * fmpq(10) ** draw.randint(-6, 6) for _ in range(3))
    y0 = m * y0 / (m + y0)
    solution = solve(lambda t, y: [a * y * (m - y)], [y0], digits=50)
    for time in (fmpq(draw.randint(1, 80), 10) * sign / (a * m) for sign in (1, -1, 1, -1)):
        assert_holds(solution(time)[0], m / (1 + (m / y0 - 1) * arb(-a * m * time).exp()), 45)


@pytest.mark.parametrize(
    ("ours", "theirs", "values"),
    [
        (lambda t, s, i: [-3 * s * i, 3 * s * i - i], None, [fmpq(9, 10), fmpq(1, 10)]),
        (lambda t, y: [t * t - y**3 / (1 + t)], None, [THIRD]),
        (lambda t, y, v: [v, -y.apply("sin")], lambda t, y, v: [v, -mpmath.sin(y)], [1, 0]),
    ],
)
def test_equations_without_a_closed_form_agree_with_odefun(ours, theirs, values):
    start = [to_mpf(fmpq(value)) for value in values]
    with mpmath.workdps(33):
        expected = mpmath.odefun(lambda t, y: (theirs or ours)(t, *y), 0, start)(1)
    for ball, value in zip(solve(ours, values)(fmpq(1)), expected, strict=True):
        assert abs(ball - from_mpf(value)) < 1e-31


@pytest.mark.parametrize("name", ["exp", "log", "sqrt", "sin", "cos"])
def test_each_function_is_integrated_as_quad_does(name):
    shift = fmpq(1, 4)
    (ball,) = solve(lambda t, y: [(t * t + shift).apply(name)], [0])(fmpq(1, 2))
    with mpmath.workdps(45):
        expected = mpmath.quad(lambda t: getattr(mpmath, name)(t * t + to_mpf(shift)), [0, 0.5])
    assert_holds(ball, from_mpf(expected))


@pytest.mark.parametrize(
    ("slopes", "values", "time", "exact"),
    [
        (lambda t, y: [-y], [1], 100, lambda: arb(-100).exp()),
        (lambda t, y, v: [v, -y], [0, 1], 100, lambda: arb(100).sin()),
        (lambda t, y: [y * y], [1], fmpq(99, 100), lambda: arb(100)),
        (lambda t, y: [y**THIRD], [1], fmpq(9, 2), lambda: arb(8)),
        (lambda t, y: [(t + 1) ** t * ((t + 1).apply("log") + t / (t + 1))], [1], 2, lambda: arb(9)),
        (lambda t, y: [t**60], [0], 2, lambda: arb(2) ** 61 / 61),
        (lambda t, y: [(t - 1).apply("abs")], [0], 3, lambda: arb(2.5)),
    ],
)
def test_known_solutions_are_met(slopes, values, time, exact):
    assert_holds(solve(slopes, values)(fmpq(time))[0], exact())


def test_a_distant_peak_is_not_stepped_over():
    (ball,) = solve(lambda t, y: [(-((t - 30) ** 2)).apply("exp")], [1])(fmpq(60))
    assert_holds(ball, 1 + arb.pi().sqrt())


def test_a_short_dip_inside_abs_is_not_stepped_over():
    (ball,) = solve(lambda t, y: [((t - 1) ** 2 - fmpq(1, 10**4)).apply("abs")], [0])(fmpq(3))
    assert_holds(ball, arb(3 - fmpq(3, 10**4) + fmpq(8, 3 * 10**6)))


@pytest.mark.parametrize(
    ("slopes", "values"), [(lambda t, y: [y - 2 * (-t).apply("exp")], [1]), (lambda t, y, v: [v, y], [1, -1])]
)
def test_the_ball_widens_where_a_decaying_solution_is_unstable(slopes, values):
    assert_holds(solve(slopes, values)(fmpq(30))[0], arb(-30).exp(), 10)


def test_uncertain_inputs_widen_the_ball():
    blurred, edge = arb(1, 1e-20), 1 + arb(1e-20) / 2
    assert solve(lambda t, y: [y], [blurred])(fmpq(5))[0].contains(edge * arb(5).exp())
    assert solve(lambda t, y: [y * blurred], [1])(fmpq(5))[0].contains((5 * edge).exp())
    assert solve(lambda t, y: [y], [1])(blurred)[0].contains(edge.exp())


def test_the_digits_do_not_depend_on_the_precision_outside():
    with working_digits(15):
        (ball,) = solve(lambda t, y: [y * THIRD], [THIRD])(THIRD)
    assert_holds(ball, arb(THIRD**2).exp() / 3)


@pytest.mark.parametrize(
    "slopes", [lambda t, y: [y * y], lambda t, y: [1 / (t - 1)], lambda t, y: [-y.apply("sqrt")], lambda t, y: [-1 / y]]
)
def test_there_is_no_value_past_a_singularity(slopes):
    with pytest.raises(Unsettled, match="singular"):
        solve(slopes, [1])(fmpq(3))


def test_a_failure_far_out_leaves_nearer_times_within_reach():
    solution = solve(lambda t, y: [y * y], [1])
    with pytest.raises(Unsettled):
        solution(fmpq(10**6))
    assert_holds(solution(fmpq(999, 1000))[0], arb(1000))


@pytest.mark.parametrize(("name", "value"), [("sqrt", 0), ("log", -1)])
def test_a_start_outside_the_smooth_domain_is_named(name, value):
    with pytest.raises(SingularStart):
        solve(lambda t, y: [y.apply(name)], [value])(fmpq(1))


def test_a_stiff_equation_is_given_up():
    with pytest.raises(Unsettled, match="stiff"):
        solve(lambda t, y: [10**6 * (t.apply("cos") - y)], [0], max_steps=40)(fmpq(1))


def test_steps_are_charged_before_they_are_taken_and_again_when_they_are_reused():
    def stop_at_the_third(direction, count):
        if count == 3:
            raise InterruptedError

    solution, counts = solve(lambda t, y, v: [v, -y], [0, 1]), []
    with pytest.raises(InterruptedError):
        solution.steps_to(fmpq(60), stop_at_the_third)
    _, steps = solution.steps_to(fmpq(60), lambda direction, count: counts.append(count))
    solution.steps_to(fmpq(60), lambda direction, count: counts.append(count))
    assert counts == [*range(3, len(steps) + 1), len(steps), len(steps)]


def test_a_failure_costs_the_same_whatever_was_asked_before():
    def price(*earlier):
        solution, counts = solve(lambda t, y, v: [v, -y], [0, 1], max_steps=60), []
        for time in earlier:
            solution(fmpq(time))
        with pytest.raises(Unsettled):
            solution.steps_to(fmpq(10**6), lambda direction, count: counts.append(count))
        return max(counts)

    assert price() == price(150) > 1


def test_the_tape_records_a_repeated_part_once():
    tape = Tape(lambda t, y: [(y[0] * t).apply("exp") + (y[0] * t).apply("exp")], 1)
    assert [operation.name for operation in tape.operations] == ["time", "state", "mul", "exp", "add"]


def test_the_tape_refuses_a_function_that_it_cannot_expand():
    with pytest.raises(Unsettled, match="floor"):
        Tape(lambda t, y: [t.apply("floor")], 1)


@pytest.mark.parametrize("side", [1, -1])
def test_a_start_with_more_digits_than_the_solution_keeps_can_be_asked_for(side):
    solution = solve(lambda t, y: [y], [1], start=side * THIRD, digits=20)
    assert_holds(solution.component(side * THIRD, 0), arb(1), 20)
    for time in (fmpq(1), fmpq(-1)):
        assert_holds(solution.component(time, 0), arb(time - side * THIRD).exp(), 20)


def test_products_that_differ_by_a_constant_share_their_convolution():
    tape = Tape(lambda t, y: [-3 * y[0] * y[1], y[1] * 3 * y[0]], 2)
    products = [item for item in tape.operations if item.name == "mul"]
    assert sum(tape.operations[item.first].name != "constant" for item in products) == 1


def test_a_function_whose_derivative_is_itself_can_be_called():
    def slopes(t, y):
        rising = t.through(arb.exp)
        t.tape.set_slope(rising, rising)
        return [rising]

    assert_holds(solve(slopes, [1])(fmpq(3))[0], arb(3).exp())
