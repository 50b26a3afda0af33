"""Whatever a sympy object says is kept or refused."""

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Dummy, Eq, Function, Integral, Limit, Order, Product, Rational, Sum, Symbol, oo
from sympy.core.assumptions import _assume_defined
from sympy.physics.units import meter
from sympy.utilities.lambdify import implemented_function

from derivations import Claim, InputError, check, derive
from derivations.claims.reading.from_python import as_claim
from derivations.claims.reading.written import read_claim
from derivations.notation.calculus import elementary
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.symbolic.sympy_assumptions import admits
from derivations.notation.symbolic.sympy_writer import to_sympy

a, j, k, t, x, y, z = sp.symbols("a j k t x y z")
n, m = sp.symbols("n m", integer=True)
p, real = Symbol("p", positive=True), Symbol("r", real=True)
count = Symbol("c", integer=True, nonnegative=True)
f = Function("f")


def equal(left, right=z):
    return Eq(left, right, evaluate=False)


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (sp.Float(0.1) * x, "0.1*x"),
        (sp.Float("-1.00000000000000000000001", 30), "-1.00000000000000000000001"),
        (sp.Float(0.1 + 0.2), "0.30000000000000004"),
        (sp.Float(2.5e-30), "2.5e-30"),
        (sp.Mul(0, 1 / x, evaluate=False), "0/x"),
        (sp.Pow(sp.log(x), 0, evaluate=False), "log(x)^0"),
        (sp.UnevaluatedExpr(x) / x, "x/x"),
        (Limit(1 / x, x, 0), "limit(1/x, x, 0+)"),
        (Limit(1 / x, x, 0, "-"), "limit(1/x, x, 0-)"),
        (Limit(1 / x, x, 0, "+-"), "limit(1/x, x, 0)"),
        (Limit(1 / x, x, -oo), "limit(1/x, x, -oo)"),
        (Integral(x * y, (x, 0, y), (y, 1, 0)), "integral(integral(x*y, x, 0, y), y, 1, 0)"),
        (Sum(k, (k, 1, count)), "sum(k, k, 1, c)"),
        (Sum(k, (k, 5, 1)), "-sum(k, k, 2, 4)"),
        (Sum(k, (k, 1, n)), "sum(k, k, 1, n) - sum(k, k, n + 1, 0)"),
        (Product(k, (k, 5, 1)), "1/product(k, k, 2, 4)"),
        (Sum(j, (j, k, count), (k, 1, count)), "sum(sum(j, j, k, c), k, 1, c)"),
        (Sum(1 / k**2, (k, 1, oo)), "sum(1/k^2, k, 1, oo)"),
        (f(x).diff(x, 2), "f''(x)"),
        (sp.Derivative(x * y, x, y), "diff(diff(x*y, x), y)"),
        (f(2 * x).diff(x), "2*f'(2*x)"),
        (sp.Subs(x - y, (x, y), (y, x)), "y - x"),
        (Function("gamma")(x).diff(x), "diff(gamma(x), x)"),
        (1 + Order(x**2), "1 + O(x^2)"),
        (Order((x - 1) ** 2, (x, 1)), "O((x - 1)^2)"),
        (Order(x + 1, (x, -1)), "O(x + 1)"),
        (Order(1 / x**2, (x, oo)), "O(1/x^2)"),
        (sp.Mod(x, 3), "x - 3*floor(x/3)"),
        (sp.Heaviside(x), "(1 + sign(x))/2"),
        (sp.cbrt(x), "x^(1/3)"),
        (sp.real_root(real, 3), "abs(r)^(1/3)*sign(r)"),
        (sp.log(x, 2, evaluate=False), "log(x)/log(2)"),
        (Symbol(r"\alpha") + Symbol("β"), "alpha + beta"),
        (Symbol(r"V_{\max}") * Symbol("x_{1}"), "V_max*x1"),
        (Symbol("x'") * Symbol("birth rate"), "birth_rate*x_prime"),
        (Function(r"\mu")(x), "mu(x)"),
        (Dummy("x") * Dummy("x") * Symbol("x1"), "x2*x3*x1"),
    ],
    ids=str,
)
def test_an_expression_is_read_as(expression, text):
    assert as_claim(equal(expression)).states == f"{text} = z"


@pytest.mark.parametrize(
    ("expression", "advice"),
    [
        (Order(1 / x, (x, -oo)), "must be a power"),
        (Order(x * sp.log(x)), "must be a power"),
        (Order(x * y, x, y), "one variable"),
        (sp.Integer(10) ** 5000, "digits"),
        (Integral(x, x), "both limits"),
        (Integral(x, (x, 1)), "both limits"),
        (Integral(n, (n, 0, 1)), "assumptions forbid"),
        (Sum(1, (Symbol("k", even=True), 0, 4)), "assumptions forbid"),
        (Limit(n, n, 0), "assumptions forbid"),
        (Limit(1 / p, p, 0, "+-"), "assumptions forbid"),
        (Sum(k, (k, Rational(1, 2), 3)), "must be whole"),
        (Sum(2**-k, (k, oo, 0)), "up to oo"),
        (sp.Derivative(f(x), (x, n)), "must be a number"),
        (sp.Derivative(f(x) ** 2, f(x)), "must be a Symbol"),
        (sp.Derivative(y, x), r"Function\('y'\)\(x\)"),
        (sp.Piecewise((x, x > 0), (0, True)), "each case"),
        (sp.real_root(x, 3), "real=True"),
        (sp.cbrt(-8), "real_root"),
        (sp.I * x, "imaginary part"),
        (sp.re(x), "imaginary part"),
        (sp.nan, "as text"),
        (sp.zoo, "as text"),
        (sp.EulerGamma, "Integral"),
        (sp.DiracDelta(x), "rewrite"),
        (sp.IndexedBase("a")[n], "Function"),
        (sp.ImmutableMatrix([x, y]), "each entry"),
        (2 * sp.MatrixSymbol("A", 2, 2), "each entry"),
        (3 * meter + x, "units"),
        (sp.Wild("w"), "Wild"),
        (type("sin", (Function,), {})(x), "cannot be read"),
        (Function("f", imaginary=True)(x), "imaginary=True"),
        (Function("f", commutative=False)(x), "commutative=False"),
        (implemented_function("g", abs)(x), "define"),
        (Symbol("w", imaginary=True), "imaginary=True"),
        (Sum(1, (Symbol("w", prime=True), 2, 9)), "assumptions forbid"),
        (Symbol("w", commutative=False) * x + 1, "commutative=False"),
        (Symbol("w", purple=True), "purple=True"),
        (x + Symbol("x", positive=True), "both be x"),
        (Symbol("y_0") - Symbol("y0"), "both be y0"),
        (Symbol(r"\alpha") - Symbol("alpha"), "both be alpha"),
        (f(x) + Symbol("f"), "both be f"),
        (Symbol("pi") - sp.pi, "rename"),
        (Limit(Symbol("oo"), x, oo), "rename"),
        (Function("exp")(x) - sp.exp(x), "rename"),
        (Function("ln")(x), "rename"),
        (Function("O")(x), "rename"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_an_expression_is_refused_with_advice(expression, advice):
    with pytest.raises(InputError, match=advice):
        as_claim(equal(expression))


@pytest.mark.parametrize(
    "name", ["pi", "e", "E", "oo", "inf", "I", "gamma", "exp", "sum", "O", "in", "at", "Z", "_", "2"]
)
def test_a_symbol_stays_a_symbol_whatever_its_name(name):
    side = read_claim(as_claim(equal(Symbol(name) ** x, 2))).statement.sides[0]
    assert [part.op for part in side.args] == ["symbol", "symbol"]


_SAMPLES = [*map(sp.Integer, range(-3, 5)), Rational(1, 2), Rational(-3, 2), sp.sqrt(2), -sp.pi]
_UNREAL = {
    True: {"imaginary", "infinite", "polar"},
    False: {"real", "extended_real", "complex", "finite", "commutative", "hermitian"},
}


def _holds(text, value):
    (formula,) = read_plain(text)
    sides = [to_sympy(side).subs(Symbol("w"), value) for side in formula.sides]
    (op,) = formula.ops
    return sides[0].is_integer if op == "in" else sp.Rel(*sides, "==" if op == "=" else op)


@pytest.mark.parametrize("truth", [True, False])
@pytest.mark.parametrize("name", sorted(_assume_defined))
def test_an_assumption_is_refused_or_kept_so_as_to_admit_the_same_real_numbers(name, truth):
    statement = equal(Symbol("w", **{name: truth}))
    if name in _UNREAL[truth]:
        with pytest.raises(InputError, match="cannot be kept"):
            as_claim(statement)
        return
    claim = as_claim(statement)
    for value in (value for value in _SAMPLES if getattr(value, f"is_{name}") is not None):
        is_admitted = all(_holds(text, value) for text in claim.given)
        is_admitted = is_admitted and all(admits(item, value) for item in claim.unwritten.narrower)
        assert is_admitted == (getattr(value, f"is_{name}") is truth), value


@pytest.mark.parametrize(
    ("relation", "texts"),
    [
        (sp.Ne(x, 1), ["x != 1"]),
        (sp.And(x > 0, x < 1), ["x > 0", "x < 1"]),
        (sp.Not(x > 0, evaluate=False), ["x <= 0"]),
        (sp.Contains(x, sp.Naturals), ["x in Z", "x >= 1"]),
        (sp.Not(sp.Contains(x, sp.Integers)), ["x != floor(x)"]),
        (sp.Contains(x, sp.Interval.Lopen(0, 1)), ["0 < x <= 1"]),
        (sp.Contains(x, sp.Interval(0, oo)), ["0 <= x"]),
        (sp.Contains(x, sp.Reals), []),
        (sp.true, []),
        (sp.LambertW(x) > 1, ["1 < lambertw(x)"]),
        (sp.LambertW(x) > sp.LambertW(y), ["0 < lambertw(x) - lambertw(y)"]),
        (sp.Contains(sp.LambertW(x), sp.Integers), ["0 = lambertw(x) - floor(lambertw(x))"]),
    ],
    ids=str,
)
def test_a_given_is_read_as(relation, texts):
    assert sorted(as_claim(equal(x), relation).given) == sorted(texts)


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: check(sp.And(x > 0, y > 0)), "each on its own"),
        (lambda: check(x > 0, sp.Or(x > 1, x < -1)), "each case"),
        (lambda: check(p > 0), "already decided"),
        (lambda: check(x > 0, p < 0), "already decided"),
        (lambda: check("sqrt(p^2) = p", p > 0), "write it as text"),
        (lambda: check(x > 0, sp.Contains(x, sp.Rationals)), "Interval"),
        (lambda: check(x > 0, sp.Integers), "cannot be read"),
        (lambda: check(sp.Contains(sp.log(x), sp.Reals)), "where it is real"),
        (lambda: check(x > 0, Symbol("x", real=True) > 1), "both be x"),
        (lambda: check(x > sp.pi, symbols="pi"), "rename"),
        (lambda: check("x > 0", variable=x + 1), "a name is needed"),
        (lambda: check("x > 0", variable=Symbol("x", imaginary=True)), "imaginary"),
        (lambda: derive(Eq(f(t).diff(t), Function("exp")(t))), "rename"),
    ],
)
def test_an_argument_is_refused_with_advice(call, advice):
    with pytest.raises(InputError, match=advice):
        call()


def test_a_variable_and_declared_symbols_bring_their_assumptions():
    claim = as_claim(Claim("y(tau) > p", variable=Symbol(r"\tau", nonnegative=True)), symbols=[p, Function("y")])
    assert (claim.variable, claim.given) == ("tau", ("p > 0", "tau >= 0"))


def test_a_limit_over_an_integer_symbol_is_that_of_a_sequence():
    assert as_claim(equal(Limit((-1) ** n / n, n, oo), 0)).given == ("n in Z",)


def test_a_dummy_is_no_symbol_of_the_text_beside_it():
    assert as_claim(Dummy("x") > 0, "x_1 > 0").states == "x2 > 0"


@pytest.mark.parametrize("bound", [n >= m, "n > m - 2", r"$n \ge m$", [m <= 3, "n >= 2"]], ids=str)
def test_a_sum_is_plain_where_the_givens_keep_its_limits_in_order(bound):
    assert as_claim(equal(Sum(k, (k, m, n))), bound).states == "sum(k, k, m, n) = z"


@pytest.mark.parametrize(
    ("statement", "givens", "verdict"),
    [
        (equal(Sum(k, (k, 5, 1)), -9), (), "proved"),
        (equal(Sum(1, (k, 1, n)), sp.Max(n, 0)), (), "refuted"),
        (equal(Sum(k, (k, 1, n)), n * (n + 1) / 2), "n >= 1", "proved"),
        (Eq(x / (x + 1), 1 + Order(1 / x, (x, oo))), (), "proved"),
        (Eq(Symbol("gamma") * sp.gamma(p + 1), Symbol("gamma") * p * sp.gamma(p)), (), "proved"),
        (Eq(Function("exp")(0), 1), (), "refuted"),
        (Eq(Function("f", real=True)(x) ** 2, 1), (), "refuted"),
        (equal(sp.LambertW(x) * sp.exp(sp.LambertW(x)), x), sp.LambertW(x) > 0, "proved"),
        (equal(Symbol("E") ** x, sp.exp(x)), (), "refuted"),
        (Symbol("pi") > 3, (), "refuted"),
        (Symbol(r"\alpha") > 0, r"$\alpha > 1$", "proved"),
        (sp.Ge(sp.acot(x), 0), (), "refuted"),
    ],
    ids=str,
)
def test_the_verdict_is_about_what_sympy_means(statement, givens, verdict):
    assert check(statement, givens, examples=5, timeout=240).verdict == verdict


def test_a_derivation_keeps_latex_names_and_assumptions():
    rate = Symbol(r"\lambda", positive=True)
    found = derive(Eq(f(t).diff(t), -rate * f(t)), Eq(f(0), 2), variable=t, examples=3, timeout=240)
    assert (found.closed_form, found.given[0]) == ("f(t) = 2*exp(-lambda*t)", "lambda > 0")


_UNARY = (sp.sin, sp.atan, sp.acot, sp.asec, sp.acoth, sp.tanh, sp.log, sp.sqrt, sp.cbrt, sp.Abs, sp.sign, sp.erf)
_STEPS = (sp.floor, sp.ceiling, sp.frac, sp.Heaviside, lambda u: sp.Heaviside(u, 1), lambda u: sp.Mod(u, -3))
_BINARY = (
    lambda u, v: u + v,
    lambda u, v: u - v,
    lambda u, v: u * v,
    lambda u, v: u * v**-2,
    lambda u, v: sp.Mul(u, -2, v, evaluate=False),
    lambda u, v: sp.Add(u, v, u, evaluate=False),
    lambda u, v: sp.Subs(u, x, v),
    lambda u, v: Sum(u * k + v, (k, m, n)),
    lambda u, v: Product(u**2 + k**2 + 1, (k, n, 1)) + v,
)
_LEAVES = st.sampled_from([x, y, n, x - y, sp.pi, sp.GoldenRatio, sp.Integer(-2), Rational(3, 7)])
_ATOMS = _LEAVES | st.builds(lambda function, leaf: function(leaf), st.sampled_from(_UNARY + _STEPS), _LEAVES)
_EXPRESSIONS = st.recursive(
    _ATOMS, lambda parts: st.builds(lambda join, u, v: join(u, v), st.sampled_from(_BINARY), parts, parts), max_leaves=4
)
_REALS = st.sampled_from([Rational(top, 4) for top in (-11, -4, -1, 0, 2, 4, 9)])


def _value(term, point):
    """By the notation's own rules: a sum with reversed limits is empty, and no part may leave the reals."""
    if term.op in ("sum", "product"):
        first, last = (int(_value(end, point)) for end in term.args[1:])
        parts = [_value(term.args[0], point | {term.name: sp.Integer(index)}) for index in range(first, last + 1)]
        return sp.Add(*parts) if term.op == "sum" else sp.Mul(*parts)
    if term.op == "symbol":
        return point[term.name]
    stand_ins = [read_plain(f"u{place}")[0].sides[0] for place in range(len(term.args))]
    values = {to_sympy(name): _value(arg, point) for name, arg in zip(stand_ins, term.args, strict=True)}
    value = to_sympy(term.with_args(*stand_ins)).xreplace(values)
    assume(value.is_real)
    return value


@settings(max_examples=2 * settings().max_examples)
@given(_EXPRESSIONS, _REALS, _REALS, st.integers(-3, 3), st.integers(-3, 3))
def test_a_random_expression_has_sympys_own_value(expression, at_x, at_y, at_m, at_n):
    assume(not expression.has(sp.I, sp.zoo, sp.nan, sp.cbrt(-1)))
    point = {x: at_x, y: at_y, m: sp.Integer(at_m), n: sp.Integer(at_n)}
    term = elementary(read_claim(as_claim(equal(expression))).statement.sides[0])
    ours = float(_value(term, {letter.name: value for letter, value in point.items()}).evalf(30))
    unfolded = expression.replace(sp.Subs, lambda body, old, new: body.subs(old[0], new[0]))
    assert ours == pytest.approx(float(unfolded.subs(point).doit().evalf(30)), rel=1e-12, abs=1e-12)
