"""The forms of each entry are held against each other. A new entry is tested without a line being added here."""

import math
import random
import subprocess
import sys
from contextlib import suppress
from functools import cache
from itertools import pairwise, product

import mpmath
import pytest
import sympy
from flint import acb, arb, fmpq

from derivations.evaluate.values.compiler import value_at
from derivations.evaluate.values.tapes import enclose, slope_tape
from derivations.functions.catalogue import FUNCTIONS
from derivations.functions.entries import Function
from derivations.functions.libraries import mpmath as deferred_mpmath
from derivations.notation.calculus import elementary
from derivations.notation.entry_formulas import conditions_at, formula_at, general_call
from derivations.notation.formulas import SIGNS
from derivations.notation.latex.latex_reader import Letters, read_latex
from derivations.notation.latex.latex_writer import latex
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.plain.plain_writer import plain
from derivations.notation.symbolic.sympy_reader import from_sympy
from derivations.notation.symbolic.sympy_writer import to_sympy
from derivations.notation.terms import ZERO, E, call, infinity_sign, number, symbol
from derivations.prove.algebra.entry_facts import statements
from numeric.balls import ball, fraction, from_mpf, to_mpf, working_digits
from numeric.errors import NoValue, Undefined, Unsettled
from numeric.taylor import Solution

ROUND = [fmpq(n, 2) for n in (-4, -2, -1, 0, 1, 2, 4, 6)]


def having(*fields):
    names = [name for name, entry in FUNCTIONS.items() if not fields or any(getattr(entry, f) for f in fields)]
    return pytest.mark.parametrize("entry", [FUNCTIONS[name] for name in names], ids=names)


@pytest.fixture(autouse=True)
def precision():
    with working_digits(50):
        yield


@cache
def points(entry):
    """Round points, where edges and kinks lie, and others of many sizes."""
    draw, count = random.Random(entry.name), len(entry.parameters)
    odd = [fmpq(sign * draw.randint(505, 1008), 1009) * fmpq(2) ** k for k in range(-6, 5) for sign in (-1, 1)]
    found = list(product(ROUND + odd, repeat=count)) if count < 3 else []
    return found if count == 1 else [tuple(draw.choices(ROUND + odd, k=count)) for _ in range(150)]


def at(entry, term, point):
    return value_at(term, dict(zip(entry.parameters, point, strict=True)))


def value(entry, point):
    return at(entry, general_call(entry.name), point)


def reference(entry, point):
    """mpmath's value, or None if that is not a real number."""
    with suppress(ValueError, ZeroDivisionError):
        found = mpmath.mpmathify(entry.mpmath(*map(to_mpf, point)))
        return found.real if mpmath.isfinite(found) and not found.imag else None
    return None


def is_close(first, second, tolerance=1e-35):
    return abs(ball(first) - second) <= tolerance * (1 + abs(ball(first)))


def holds(entry, relation, point):
    gap = at(entry, relation.difference, point)
    if relation.op in ("in", "gamma"):
        return gap.q == 1 if relation.op == "in" else gap.q > 1 or gap > 0
    return (0 if abs(ball(gap)) < 1e-40 and 0 in ball(gap) else 1 if gap > 0 else -1) in SIGNS[relation.op]


def meets(entry, conditions, point):
    return all(holds(entry, condition, point) for condition in conditions_at(conditions, general_call(entry.name)))


def inside(entry):
    found = [point for point in points(entry) if reference(entry, point) is not None]
    assert len(found) > 3
    return found


def smooth_points(entry):
    return [point for point in inside(entry) if meets(entry, entry.continuous + entry.smooth, point)]


def moved(point, place, x):
    return (*point[:place], x, *point[place + 1 :])


@having()
def test_the_value_and_the_domain_are_those_of_mpmath(entry):
    for point in points(entry):
        if (expected := reference(entry, point)) is None:
            with pytest.raises(Undefined):
                value(entry, point)
        else:
            assert is_close(value(entry, point), from_mpf(expected)), point
        if entry.domain:
            assert meets(entry, entry.domain, point) == (expected is not None), point


@having()
def test_an_entry_without_a_definition_has_its_own_forms(entry):
    assert entry.definition or (entry.numpy and (entry.arb or entry.exact))
    assert len(entry.derivatives) in (0, len(entry.parameters))
    assert set(entry.lookalikes) <= FUNCTIONS.keys()


@having("arb")
def test_the_bare_form_for_arb_is_finite_only_inside_the_domain(entry):
    for point in points(entry):
        found, expected = entry.arb(*map(arb, point)), reference(entry, point)
        assert not found.is_finite() if expected is None else is_close(found, from_mpf(expected)), point
    assert entry.continuous or entry.arb(*[arb("nan")] * len(entry.parameters)).rel_accuracy_bits() < 5


@having("domain")
def test_a_ball_across_an_edge_of_the_domain_is_not_called_undefined(entry):
    for first, second in pairwise(sorted(points(entry))):
        if (reference(entry, first) is None) != (reference(entry, second) is None):
            with pytest.raises(Unsettled):
                value(entry, [arb(a).union(arb(b)) for a, b in zip(first, second, strict=True)])


@having("acb")
def test_the_complex_form_agrees_on_the_real_line_and_knows_where_it_is_not_analytic(entry):
    smooth = smooth_points(entry)
    for point in points(entry):
        found = entry.acb(*(acb(arb(x, 1e-45), arb(0, 1e-45)) for x in point), analytic=True)
        if point in smooth:
            assert is_close(value(entry, point), found.real), point
            assert is_close(value(entry, point), entry.acb(*map(acb, point), analytic=False).real), point
        else:
            assert not found.is_finite(), point


@having()
def test_sympy_and_numpy_agree(entry):
    for point in inside(entry)[::3]:
        expected = value(entry, point)
        exact = to_sympy(call(entry.name, *(number(fraction(x)) for x in point)))
        assert is_close(expected, arb(str(exact.evalf(45))), 1e-30), point
        if entry.numpy and not math.isnan(found := entry.numpy(*map(float, point))):
            assert is_close(expected, arb(float(found)), 1e-10), point


@having("derivatives")
def test_the_derivative_is_that_of_the_values_and_exists_just_where_the_entry_is_smooth(entry):
    general, step, smooth = general_call(entry.name), fmpq(1, 10**15), smooth_points(entry)
    for point, (place, formula) in product(inside(entry), enumerate(entry.derivatives)):
        if formula and point in smooth:
            above, below = (value(entry, moved(point, place, point[place] + side * step)) for side in (1, -1))
            assert is_close(at(entry, formula_at(formula, general), point), (above - below) / (2 * step), 1e-20), point
        elif formula:
            with pytest.raises(NoValue):
                at(entry, formula_at(formula, general), point)


@having("domain")
def test_no_edge_of_the_domain_counts_as_smooth(entry):
    general = general_call(entry.name)
    for bound in conditions_at(entry.domain, general):
        if bound.op in ("<=", ">=") and bound.left in general.args and len(general.args) == 1:
            assert not meets(entry, entry.continuous + entry.smooth, [at(entry, bound.right, [fmpq(0)])])


@having()
def test_what_the_prover_is_told_of_a_value_is_true(entry):
    general = general_call(entry.name)
    for point in inside(entry):
        for conditions, conclusion in statements(entry.name):
            if all(holds(entry, condition, point) for condition in conditions):
                assert holds(entry, conclusion, point), (point, plain(conclusion.difference))
        if entry.closed_form:
            assert is_close(value(entry, point), at(entry, formula_at(entry.closed_form, general), point))
        if entry.parity:
            assert is_close(value(entry, point), entry.parity * value(entry, [-point[0]]))
        if entry.keeps_integers and all(x.q == 1 for x in point):
            assert value(entry, point).q == 1
    if entry.direction:
        assert all(
            (value(entry, b) - value(entry, a)) * entry.direction > 0 for a, b in pairwise(sorted(inside(entry)))
        )


@having("inverse")
def test_the_inverse_is_undone_on_the_image(entry):
    undone = call(entry.name, formula_at(entry.inverse, general_call(entry.name)))
    for point in points(entry):
        if meets(entry, entry.image, point):
            x = at(entry, undone.args[0], point)
            assert is_close(point[0], from_mpf(entry.mpmath(to_mpf(x)).real), 1e-20), point


@having("values", "limits")
def test_special_values_and_limits_are_approached(entry):
    general = general_call(entry.name)
    for text, result in (*entry.values.items(), *entry.limits.items()):
        end, expected = formula_at(text, general), formula_at(result, general)
        if far := infinity_sign(end):
            places = [arb(far * (10**3 if entry.has_flat_tails else 10**30))]
        else:
            places = [ball(value_at(end, {})) + side * arb(10) ** -40 for side in (1, -1)]
        found = [from_mpf(y) for x in places if (y := reference(entry, [x])) is not None]
        assert found
        for y in found:
            sign = infinity_sign(expected)
            assert y * sign > 50 if sign else is_close(y, value_at(expected, {}), 1e-15), text


@having("series")
def test_the_series_is_that_of_mpmath(entry):
    general = formula_at(entry.series, general_call(entry.name))
    for k, coefficient in enumerate(mpmath.taylor(entry.mpmath, 0, 7)[1:], 1):
        assert is_close(value_at(general, {"_k": fmpq(k)}), from_mpf(coefficient), 1e-20)


@having()
def test_every_notation_reads_back_what_it_writes(entry):
    term = call(entry.name, *map(symbol, "abcx"[-len(entry.parameters) :]))
    if entry.is_internal:
        assert read_plain(f"{plain(term)} = 0")[0].sides[0].op == "apply"
        return
    assert read_plain(f"{plain(term)} = 0")[0].sides[0] == term
    for synonym in entry.synonyms:
        assert read_plain(f"{plain(term).replace(entry.written_name, synonym)} = 0")[0].sides[0] == term
    read = read_latex(f"${latex(term)} = 0$", Letters())[0].sides[0]
    assert elementary(read.substitute({"e": E})) == elementary(term)  # only a whole claim tells what e is
    if type(expression := to_sympy(term)) not in (sympy.Mul, sympy.Piecewise):
        assert elementary(from_sympy(expression)) == elementary(term)


def assert_integrates(term, start, end):
    tape = slope_tape([term], [], "t", lambda part: value_at(part, {}))
    entry, fixed = FUNCTIONS[term.name], [to_mpf(value_at(arg, {})) for arg in term.args[:-1]]
    with mpmath.workdps(25):
        expected = from_mpf(mpmath.quad(lambda t: entry.mpmath(*fixed, t), [to_mpf(start), to_mpf(end)]))
    assert is_close(Solution(tape, start, [fmpq(0)], digits=20)(end)[0], expected, 1e-19)
    assert is_close(enclose(tape, start, [fmpq(0)], end, digits=20)[0], expected, 1e-18)


@having("derivatives")
def test_a_function_in_a_differential_equation_is_integrated_as_quad_does_or_refused(entry):
    *fixed, start = next(point for point in smooth_points(entry) if point[-1].q > 2 and abs(point[-1]) * 10 > 1)
    term = call(entry.name, *(number(fraction(x)) for x in fixed), symbol("t"))
    names = [node.name for node in formula_at(entry.derivatives[-1] or "0", term).walk() if node.op == "call"]
    if entry.name == "floor" or not all(FUNCTIONS[name].derivatives for name in names):
        with pytest.raises(Unsettled, match="cannot be integrated"):
            assert_integrates(term, start, start)
    else:
        assert_integrates(term, start, start * fmpq(15, 16))


def test_a_function_of_two_arguments_with_a_second_derivative_is_integrated(monkeypatch):
    bessel = Function(
        name="bessel",
        parameters=("n", "x"),
        derivatives=("", "f(n - 1, x) - n/x*f(n, x)"),
        second_derivative="-slope/x - (1 - n^2/x^2)*f(n, x)",
        mpmath=deferred_mpmath.besselj,
        sympy=sympy.besselj,
        arb=lambda n, x: x.bessel_j(n),
    )
    monkeypatch.setitem(FUNCTIONS, "bessel", bessel)
    assert_integrates(call("bessel", ZERO, symbol("t")), fmpq(1), fmpq(5, 4))


def test_the_catalogue_loads_no_library():
    script = "import sys, derivations.functions.catalogue; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"sympy", "numpy", "scipy", "mpmath", "flint"} & set(loaded)
