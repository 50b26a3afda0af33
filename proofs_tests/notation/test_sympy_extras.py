"""A verdict respects what sympy objects say beyond their text."""

import pytest
import sympy as sp
from hypothesis import find
from sympy import Eq, Function, Integral, Order, Rational, Symbol, oo

from derivations import Claim, InputError, check, derive
from derivations.strategies import points

t, x = sp.symbols("t x")
prime, rational = Symbol("p", prime=True), Symbol("q", rational=True)
irrational, z = Symbol("w", irrational=True), Symbol("z", complex=True)
positive, nonnegative = Function("f", positive=True), Function("g", nonnegative=True)
h, whole = Function("h"), Function("u", integer=True)


def equal(left, right):
    return Eq(left, right, evaluate=False)


def judged(statement, givens=()):
    return check(statement, givens, examples=5, timeout=240)


@pytest.mark.parametrize(
    ("statement", "givens", "verdict"),
    [
        (prime**2 >= 2 * prime, (), "proved"),
        (prime**2 > 100, prime > 100, "proved"),
        (sp.Ne(prime, 4, evaluate=False), (), "undecided"),
        (prime > 7, [prime > 7, prime < 11], "undecided"),
        (sp.Ne(rational**2, 2, evaluate=False), (), "undecided"),
        (rational**4 > 3, equal(rational**2, 2), "undecided"),
        (equal((rational**2).diff(rational), sp.Derivative(rational**2, rational)), (), "proved"),
        (equal(h(sp.pi), 1), Eq(h(rational), rational / sp.pi), "undecided"),
        (irrational > 0, (), "refuted"),
        (sp.Ne(irrational, Rational(1, 2), evaluate=False), (), "undecided"),
        (equal(sp.sin(z) ** 2 + sp.cos(z) ** 2, 1), (), "proved"),
        (equal((z + 1) ** 2, z**2 + 1), (), "refuted"),
        (equal(abs(z) ** 2, z**2), (), "undecided"),
        (equal(sp.log(sp.exp(z), evaluate=False), z), (), "undecided"),
        (equal(sp.exp(z), 1 + z + Order(z**2)), (), "proved"),
        (equal(sp.exp(-1 / z**2), Order(z)), (), "undecided"),
        (equal(Integral(z * t, (t, 0, 1)), z / 2), (), "proved"),
        (equal(sp.Sum(z**t, (t, 0, 2)), 1 + z + z**2), (), "proved"),
        (equal(z ** (prime + 1) + z, z * (z**prime + 1)), (), "proved"),
        (equal(z, 1), Eq(z**3, 1), "undecided"),
        (equal(z**4, 1), Eq(z**2, -1), "undecided"),
        (equal(abs(h(t)), sp.exp(z * t)), [Eq(h(t).diff(t), z * h(t)), Eq(h(0), 1)], "undecided"),
        (positive(x) + 1 / positive(x) >= 2, (), "proved"),
        (positive(x) > 1, (), "refuted"),
        (sp.Ge(Integral(nonnegative(t), (t, 0, 1)), 0, evaluate=False), (), "proved"),
        (equal(positive(0), -1), equal(positive(0), -1), "invalid"),
        (equal(whole(x) ** 2, whole(x)), (), "refuted"),
        (whole(x) ** 2 >= whole(x), (), "undecided"),
        (equal((x + 1) / 3.0, x / 3.0 + 1 / 3.0), (), "proved"),
        (equal(x / 3.0, x / 2), (), "refuted"),
        (equal(x / 3.0, x / 3), (), "undecided"),
        (equal((0.1 + 0.2) * x, 0.3 * x), (), "undecided"),
        (equal(x**3 + x * sp.sin(x), x**3 + Order(x**2, (x, oo))), (), "proved"),
        (equal(x**3, Order(x**2, (x, oo))), (), "refuted"),
        (equal(1 / sp.sin(x) ** 2, 1 / x**2 + Order(1 / x)), (), "proved"),
        (equal(sp.log(100), 2), (), "refuted"),
        (equal(sp.log(100 * x), 2 + sp.log(x)), "x > 0", "refuted"),
        (equal(sp.sin(30), Rational(1, 2)), (), "refuted"),
    ],
    ids=str,
)
def test_the_verdict_keeps_to_the_objects(statement, givens, verdict):
    assert judged(statement, givens).verdict == verdict


def test_a_witness_satisfies_the_assumption():
    value = int(dict(judged(prime < 24).witness.point)["p"])
    assert value > 24
    assert sp.isprime(value)


def test_an_undecided_result_names_the_assumption():
    assert "prime=True of p" in judged(sp.Ne(prime, 9, evaluate=False)).reason


def test_a_nonnegative_function_is_not_accused_of_a_slope_at_its_zero():
    slope = sp.Subs(nonnegative(x).diff(x), x, 0)
    assert judged(equal(slope, 0), Eq(nonnegative(0), 0)).verdict != "refuted"


def test_a_sign_holds_outside_the_range_of_the_laws():
    statement = sp.Gt(positive(-1), 0, evaluate=False)
    assert judged(statement, [t >= 0, Eq(positive(t).diff(t), positive(t))]).verdict == "proved"


@pytest.mark.parametrize(("rate", "f"), [(Symbol("e"), h), (Symbol("pi"), positive), (rational, h), (z, h)], ids=str)
def test_a_derivation_keeps_its_symbols(rate, f):
    found = derive(Eq(f(t).diff(t), rate * f(t)), examples=3, timeout=240)
    assert found
    assert Symbol(rate.name) in found.expression.free_symbols


def test_points_satisfy_the_assumption_or_are_refused():
    assert sp.isprime(find(points(prime > 7), lambda point: True)["p"])
    with pytest.raises(InputError, match="irrational=True"):
        points(Claim(irrational > 0))
