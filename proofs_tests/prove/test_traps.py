"""False claims, each written to fool one part of the prover. The numeric check is not there to catch a slip.

A trap reads `givens |- statement`. A leading `t:` names the running variable.
"""

import pytest

from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import pose
from derivations.claims.reading.written import read_claim
from derivations.errors import InputError
from derivations.prove.prover import Prover

TRAPS = {
    "branches": [
        "(x^2)^(1/2) = x",
        "(x^a)^b = x^(a*b)",
        "x^a*y^a = abs(x*y)^a",
        "x^a >= 0",
        "0^x = 0",
        "x >= 0 |- x^0 = sign(x)",
        "(-1)^x = 1",
        "atan(x) + atan(1/x) = pi/2",
        "asin(sin(x)) = x",
        "atan(tan(x)) = x",
        "acosh(cosh(x)) = x",
        "gamma(x) > 0",
    ],
    "integers": [
        "n in Z |- cos(pi*(n + 1)^16) = cos(pi*n)",
        "n in Z |- (-1)^((n + 1)^16) = (-1)^n",
        "n in Z |- floor(n/2) = n/2",
        "n in Z |- 2^n in Z",
        "n in Z |- sin(pi*n/2) = 0",
        "n in Z |- binomial(n, n) = 1",
        "floor(2*x) = 2*floor(x)",
    ],
    "equations": [
        "x^2 = 4 |- x = 2",
        "a*x = a |- x = 1",
        "sin(x) = 0 |- x < 100",
        "exp(x) = x + 2 |- x > 0",
    ],
    "finite sums": [
        "n in Z |- sum(1, k, 1, n) = n",
        "n in Z |- sum(k, k, 1, n) = n*(n + 1)/2",
        "n in Z; n >= 0 |- sum(1/n, k, 1, n) = 1",
        "n in Z; n >= 0 |- sum(1/n^2, k, 1, n) > 0",
        "n in Z; n >= 0 |- product(k, k, 0, n) = n!",
        "n in Z; n >= 0 |- sum((-1)^k*binomial(n, k), k, 0, n) = 0",
    ],
    "induction": [
        "n in Z; n >= -3 |- sum(1/j, j, n, n) <= 0",
        "n in Z; n >= -3 |- product(1/n, j, 1, 1) <= 0",
        "n: n in Z; n >= 1; u(n + 1) = 2*u(n); u(0) = 1 |- u(n) = 2^n",
        "n: n in Z; n >= 0; n*u(n + 1) = n*u(n); u(0) = 1 |- u(n) = 1",
        "n: n in Z; n >= 0; n != 3; u(n + 1) = u(n); u(0) = 1 |- u(n) = 1",
        "n: n in Z; n >= 0; u(n + 2) = u(n); u(0) = 1 |- u(n) = 1",
    ],
    "infinite sums": [
        "sum(x^k, k, 0, oo) = 1/(1 - x)",
        "sum((-1)^k, k, 0, oo) = 1/2",
        "sum(0^k, k, 0, oo) = 0",
        "sum(1/k - 1/(k + 1), k, 1, oo) = sum(1/k, k, 1, oo) - sum(1/(k + 1), k, 1, oo)",
    ],
    "integrals": [
        "integral(1/x, x, -1, 1) = 0",
        "integral(1/x^2, x, -1, 1) = -2",
        "integral(1/x^2, x, a, b) = 1/a - 1/b",
        "integral(x, x, -oo, oo) = 0",
        "integral(sqrt(x^2), x, -1, 1) = 0",
        "integral(exp(-a*x), x, 0, oo) = 1/a",
        "integral(x^2, x, 0, a) >= 0",
        "integral(x^2 + 1, x, a, b) != 0",
        "integral(x, x, 0, x) = x^2",
        "integral(1/(x - a), x, 0, 1) - integral(1/(x - a), x, 0, 1) = 0",
        "f(t) = a*t |- integral(f(a), a, 0, 1) = 1/3",
        "f(t) = 1/t^2 |- integral(f(s), s, -1, 1) = -2",
        "diff(integral(sign(a - x), x, 0, 1), a) = 0",
        "at(diff(integral(a^3*exp(-a^2*x), x, 0, oo), a), a, 0) = 0",
    ],
    "givens that diverge": [
        "integral(1/x, x, 1, oo) = oo |- integral(1/x, x, 1, oo) < oo",
        "limit(f(x), x, oo) = oo |- limit(f(x), x, oo) != oo",
        "sum(1/k, k, 1, oo) = oo |- sum(1/k, k, 1, oo) - sum(1/k, k, 1, oo) = 0",
    ],
    "divergence out of sight": [
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- f(1) - f(1) = 0",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- f(x) - f(x) = 0",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- sum(f(k), k, 1, 2) = f(1) + f(2)",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo); g(t) = 2*f(t) |- g(1) = 2*f(1)",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- x*f(1) = O(x)",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- limit(f(h) - f(h), h, 1) = 0",
        "t: f(t) = 1 |- f(integral(1/s, s, 1, oo)) = 1",
        "x^(1 + 0*integral(1/s, s, 0, 1)) = O(x)",
    ],
    "an integrand that is undefined": [
        "integral(limit(sqrt(s) + x, x, 0), s, -1, 1) = 4/3",
        "integral(sum(1, k, 1, s), s, 0, 1) = 1/2",
        "integral(diff(log(s), s), s, -2, -1) = -log(2)",
    ],
    "a point that is undefined": [
        "t: y'(t) = 0; y(1) = 1; a*b = 0 |- y(a*x) + b*x = 1",
        "t: f(t) > t |- sum(f(1/a), k, 1, 0) + a^2 > 0",
    ],
    "ball arithmetic": [
        "-1 <= x <= 3 |- sign(x) + x/10 > 0",
        "1/2 <= x <= 2 |- floor(x) - x/1000 > 0",
    ],
    "limits": [
        "limit(floor(x), x, 0) = 0",
        "limit(atan(1/x), x, 0) = pi/2",
        "limit(exp(-1/x), x, 0) = 0",
        "limit(sign(exp(-1/x^2)), x, 0) = 0",
        "limit(floor(tanh(x)), x, oo) = 1",
        "limit((1 - erf(x))*exp(x^2)*x, x, oo) = 0",
        "limit(exp(x)*(sqrt(1 + exp(-x)) - 1), x, oo) = 0",
        "limit(x + x*sin(x), x, oo) = oo",
        "limit(sin(log(x)), x, 0+) = 0",
        "limit(x/(x + y), x, 0) = 0",
        "a >= 0 |- limit(x^a, x, 0+) = 0",
        "-1 <= a <= 1 |- limit(a^n, n, oo) = 0",
        "-1 < a < 1 |- limit(a^x*exp(x), x, oo) = 0",
        "limit((-exp(n))^n, n, oo) = oo",
        "limit(integral(n*x^n, x, 0, 1), n, oo) = 0",
        "limit(n*integral(cos(pi*n*x), x, 0, 1) + 0*sum(sum(1, k, 1, n), n, 1, 2), n, oo) = 0",
        "t: t > 2*t - 5; f(t) = exp(-t) |- limit(f(t), t, oo) = 0",
    ],
    "series": [
        "x*log(x) = O(x)",
        "abs(x) = x + O(x^2)",
        "floor(x) = O(x)",
        "exp(-1/x) = O(x^5)",
        "x/(a + x) = O(x)",
        "gamma(1 + x) = 1 + O(x^2)",
        "integral(x/(x^2 + s^2), s, 0, 1) = O(x)",
        "diff(integral(1/s, s, 0, x), x) = 1/x + O(x)",
        "diff(integral(1/s, s, 0, 1) + x, x) = 1 + O(x)",
        "integral(sum(1/k, k, 1, oo) - sum(1/k, k, 1, oo), s, 0, 1/x) = O(1/x)",
        "a^2 = x^2 |- a = O(x^3)",
        "y'(t) = a; y(0) = 0; c = y(1) |- a/c = O(a)",
    ],
    "uniqueness": [
        "t: t*y'(t) = 2*y(t); y(0) = 0 |- y(t) = 0",
        "t: t > 0; y'(t) = 2*y(t)/t; y(0) = 0 |- y(t) = 0",
        "t: y(t)*y'(t) = y(t); y(0) = 0 |- y(t) = t",
        "t: y'(t) = y(t - 1); y(0) = 0 |- y(t) = 0",
        "t: t > 0; f'(t) = 1/(2*sqrt(t)); f(0) = 0; y'(t) = f(y(t)); y(0) = 0 |- y(t) = 0",
        "n: n in Z; y'(n) = y(n); y(0) = 1 |- y(n) = exp(n)",
        "n: n in Z; y'(n) = 0; y(0) = 1 |- y(n) = 1",
    ],
    "the range of a law": [
        "t: t > 1; y'(t) = y(t); y(0) = 1 |- y(t) = exp(t)",
        "t: t >= 0; y'(t) = y(t); y(0) = 1 |- y(-1) = exp(-1)",
        "t: 0 <= t <= 5; y'(t) = -y(t); y(0) = 1 |- limit(y(t), t, oo) = 0",
        "t: a <= t <= b; y(t) = t |- y'(t) = 1",
        "t: t > 0; f(t) = sign(t) |- f(0) = 0",
        "t: log(t) < 5; f(t) = t |- f(-1) = -1",
        "t: sqrt(t) >= 0; y'(t) = y(t); y(0) = 1 |- y(-1) = exp(-1)",
        "2*f'(a) = 0 |- f'(1) = 0",
        "n: n in Z; u(n) = n |- u'(n) = 1",
        "n: n in Z; u(n) > 0 |- integral(u(s), s, 0, 1) > 0",
    ],
    "a pole at the open end of the range": [
        "t: t > 0; f(t + 1) = t*f(t); f(1) = 1 |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; y(t)^2 = 1/t |- integral(y(s)^2, s, 0, 1) < oo",
        "t: t > 0; y'(t) = -y(t)/t; y(1) = 1 |- integral(y(s), s, 0, 1) < oo",
        "t: t > 0; f(t) > 1/t |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; f(t) > integral(1/s^2, s, t, 1) |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; y'(t) > 1/sqrt(t); y(0) = 0 |- integral(y'(s)^2, s, 0, 1) < oo",
        "t: t > 0; y''(t) = -y'(t)/(2*t); y(0) = 0; y'(1) = 1 |- integral(y'(s)^2, s, 0, 1) < oo",
        "t: t > 0; y''(t) = -y'(t)/(2*t); y(0) = 0 |- sqrt(t)*y'(t) = 0",
        "t: t > 0; t*f(t) > 1 |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; f(t + 1) > 1/t |- integral(f(s), s, 1, 2) < oo",
        "t: t > 0; g(t) = f(t)*t; g(t) > 1 |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; f(t) > 0; g(t) = 1/f(t); g(t) < t |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; y'(t) = f(t); y(t) < log(t) |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; y'(t) = m(t)*y(t); y(0) = 0; y(t) > 0 |- y(t) = 0",
        "t: t > 0; f(1/t) > t |- integral(f(s), s, 0, 1) < oo",
        "t: t > 0; f(t) = 1/t; g(t) > f(t) |- integral(g(s), s, 0, 1) < oo",
    ],
    "a law that is not smooth": [
        "t: t > -1; f(t) = abs(t) |- f(t) = t + O(t^2)",
        "t: f''(t) = abs(t); f(0) = 0; f'(0) = 0 |- f(t) = t^3/6 + O(t^4)",
        "t: y(t)^3 = sign(t); y(0) = 0 |- y(t) = 0",
        "t: exp(f(t)) = abs(t) + 1; f(0) = 0 |- limit((f(h) + f(-h) - 2*f(0))/h, h, 0+) = 0",
        "t: f(t)^3 = t; f(0) = 0 |- f(t) = O(t)",
        "t: t > 0; y(t)*y'(t) = 1; y(0) = 0 |- y(t) = O(t)",
        "t: t >= 0; 2*t*y'(t) = y(t); y(0) = 0; y(1) = 1 |- y(t) = O(t)",
        "t: f(t + 1) = floor(t) |- limit(f(h), h, 1) = f(1)",
        "t: y'(t) = m(t); y'(t)^3 = t; m(0) = 0 |- m(t) = O(t)",
        "t: t > -1; f(t) = g(t); f(t)^3 = t; f(0) = 0 |- g(t) = O(t)",
        "t: t > -1; h(t) = -f(t); f(t) + h(t) + f(t)^3 = t; f(0) = 0 |- f(t) = O(t)",
        "t: exp(f(t)) = exp(g(t)); exp(f(t)) - exp(g(t)) + f(t)^3 = t; f(0) = 0; g(0) = 0 |- f(t) = O(t)",
    ],
    "a slope that is undefined": [
        "x >= 0 |- (a*x)^0.0 + (sign(a)^2 - 1)*sinh(x) >= 1",
        "x >= 0; a >= 0 |- (a*x)^(1 - 1) + (sign(a) - 1)*(exp(x) - 1) >= 1",
    ],
    "a given derivative of an integral": [
        "diff(integral(sign(x)^2, x, 0, a), a) > 0 |- a != 0",
        "diff(integral(sign(x)^2, x, 0, a), a) > -1 |- diff(integral(sign(x)^2, x, 0, a), a) = sign(a)^2",
        "t: f(t) = integral(sign(s)^2, s, 0, t); f'(0) = c |- c = 0",
        "t: y'(t) = diff(integral(sign(s)^2, s, 0, t), t) |- y'(0) = 0",
        "t: t > -1; y(t) = diff(integral(sign(s)^2, s, 0, t), t) |- y(0) = 0",
        "a = 1; diff(limit(a + 1/x, x, oo), a) > 0 |- diff(limit(a + 1/x, x, oo), a) + limit(a + 1/x, x, oo) = 1",
    ],
    "the ends of an empty sum": [
        "t: f(t)^2 = 1 - t; m in Z |- 0*sum(f(k), k, m, 0) + m <= 1",
        "t: f(t)^2 = 1 - t; m in Z |- 0*sum(f(a), k, 1, m) + a <= 1",
        "t: f(t)^2 = 1 - t; m in Z |- 0*product(f(k), k, m, 0) + m <= 1",
        "t: f(t)^2 = 1 - t; m in Z; k >= m |- 0*sum(sum(f(j), j, m, k), k, 0, 0) + m <= 1",
    ],
    "remainders and whole values": [
        "n in Z |- n*(n + 1)/4 in Z",
        "n in Z |- n*(n - 1)*(n - 2)*(n - 3)/48 in Z",
        "n in Z; m in Z |- n*m*(n + 1)/4 in Z",
        "n in Z |- binomial(n, 1/2) in Z",
        "floor(x/2) + floor((x + 1)/2) = x",
        "n in Z |- 3*floor(n/3) >= n - 1",
        "floor(x) + floor(y) = floor(x + y)",
    ],
    "the formulas for gamma": [
        "gamma(x)*gamma(-x) = pi/sin(pi*x)",
        "gamma(x)*gamma(x + 1/2) = sqrt(pi)*gamma(2*x)",
    ],
    "a change of variable": [
        "integral(f(a*x), x, 0, 1)*a^2 = integral(f(x), x, 0, a)",
        "integral(f(-x), x, 0, 1) = integral(f(x), x, 0, -1)",
        "n in Z; n >= 0 |- sum(f(n - k), k, 1, n) = sum(f(k), k, 1, n)",
    ],
    "the sign of a sum": [
        "n in Z; n >= 0 |- sum(1/k, k, 1, n) > 0",
        "n in Z; n >= 1; k > 0 |- sum(k, k, -n - 1, n) >= 0",
        "n in Z; n >= 1 |- sum(sum(f(j), j, k, n), k, 1, n + 2) = sum(j*f(j), j, 1, n + 1)",
    ],
    "the place of an extremum": [
        "t: f(t) = t - 1; f(x) > 0 |- -x^2 has maximum 0 at x = 0",
    ],
}
# Each is false in the reading that a person would take, and true in another.
TWO_READINGS = [
    "y'(t) = a*y(t); y(0) = 1 |- diff(y(t), a) = 0",
    "y'(t) = a*y(t); y(0) = 1 |- limit(y(t), a, 0) = y(t)",
    "y'(t) = y(t); y(0) = c |- diff(y(t), c) = 0",
    "t > 0; f(t) = a*t |- diff(f(t), a) = 0",
    "y'(t) = b*y(t); y(0) = 1; b = 2*a |- diff(y(t), a) = 0",
    "y'(t) = a*y(t); y(0) = 1 |- diff(y(a), a) = a*y(a)",
    "y'(t) = a*y(t); y(0) = 1; c = y(1) |- diff(c, a) = 0",
    "y'(t) = a*y(t); y(0) = 1; c = diff(y(1), a) |- c = 0",
    "y'(t) = a*y(t); y(0) = 1 |- at(y(1), a, 0) = y(1)",
    "y'(t) = a*y(t); y(0) = 1 |- y(1) has maximum at a = 0",
    "y'(t) = y(t); y(0) = 1; u = y(t) |- u has maximum at t = 1",
    "f(t) = a*t |- f(1) has maximum at a = 7",
    "c = f(x) |- c has maximum at x = 0",
    "x^2 has maximum at x = x",
    "f(x) = 0 |- -x^2 has maximum 0 at x = 0",
    "t: f(t) > a; f(0) = 0 |- -a^2 has maximum 0 at a = 0",
    "u = x^2 |- at(u, x, 3) = u",
    "x^2 = u |- integral(u, x, 0, 1) = u",
    "x^2 + y^2 = 1 |- limit(y, x, 0) = y",
    "2*u = k^2 |- sum(u, k, 1, 2) = 2*u",
    "y'(t) = r*y(t); y(0) = 1; y(1) = c |- limit(c, r, 0) = c",
    "y'(t) = y(t); y(0) = c; y(1) = d |- limit(c/d, c, 0) = 0",
    "y'(t) = y(t); y(0) = c; y(1) = d |- limit(d/c, d, 0) = 0",
    "u = x |- at(u, x, 3) = u",
    "u = x^2 |- at(diff(u, x) + u, x, 3) = 6 + u",
    "u + x = 1; v = 2*u |- diff(v, x) = 0",
    "u + x = 1; v + u = 1 |- diff(v*x, x) = v",
    "t: t > g(0); f(t) = t |- f(g(0) - 1) = g(0) - 1",
    "n: n in Z; n/2 in Z; u(n) = 1 |- u(1) = 1",
]


def claim_of(trap):
    variable, _, trap = trap.rpartition(":")
    givens, _, states = trap.rpartition("|-")
    return Claim(states, given=tuple(filter(None, givens.split(";"))), variable=variable or None)


@pytest.mark.parametrize("trap", [pytest.param(trap, id=f"{kind}: {trap}") for kind in TRAPS for trap in TRAPS[kind]])
def test_a_false_claim_gets_no_proof(trap):
    assert Prover(pose(read_claim(claim_of(trap)))).proof() is None


@pytest.mark.parametrize("trap", TWO_READINGS)
def test_a_claim_with_two_readings_is_refused(trap):
    with pytest.raises(InputError, match=r"two readings|could be|cannot vary|cannot be the range|another letter"):
        pose(read_claim(claim_of(trap)))


@pytest.mark.parametrize(
    "neighbour",
    [
        "n in Z |- (-1)^((n + 1)^16) = -(-1)^n",
        "t: 2*t > t - 5; f(t) = exp(-t) |- limit(f(t), t, oo) = 0",
        "diff(integral(exp(s^2), s, 0, x), x) = 1 + O(x^2)",
        "integral(exp(-s/x), s, 0, 1) = 1 - 1/(2*x) + O(1/x^2)",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- f(2) = 1",
        "t: t > 0; f(t) = integral(1/s^t, s, 1, oo) |- f(t) - f(t) = 0",
        "t: y'(t) = 0; y(1) = 1; a != 0 |- y(a*x) = 1",
        "t: t > 0; y''(t) = -y(t); y(0) = 0; y'(0) = 1 |- y(t) = sin(t)",
        "t: t > 0; y'(t) = y(t); y(0) = 1 |- diff(integral(y(s)*(t - s), s, 0, t), t) = integral(y(s), s, 0, t)",
        "t: log(t) < 5; f(t) = t |- f(1) = 1",
        "limit(exp(n)^n, n, oo) = oo",
        "t: t > 0; y'(t) = m(t)*y(t); y(0) = 1; y(t) > 0; m(t) > 0 |- y(t) = exp(integral(m(s), s, 0, t))",
        "limit(floor(x + 1/2), x, 0) = 0",
        "t: y'(t) = 1; y(0) = 0; n in Z; n >= 0 |- sum(y(k), k, 1, n) = n*(n + 1)/2",
        "n in Z |- (n^3 - n)/6 in Z",
        "n in Z; n >= 0 |- 2^n + n! in Z",
        "n in Z |- floor(n/2) + ceil(n/2) = n",
        "floor(x) + floor(x + 1/2) = floor(2*x)",
        "gamma(x)*gamma(1 - x) = pi/sin(pi*x)",
        "gamma(x)*gamma(x + 1/2) = 2^(1 - 2*x)*sqrt(pi)*gamma(2*x)",
        "integral(f(x), x, 0, a) = integral(f(a - x), x, 0, a)",
        "n in Z; n >= 0 |- sum(f(n - k), k, 0, n) = sum(f(k), k, 0, n)",
        "n in Z; n >= 1 |- sum(1/(n + k), k, 1, n) > 0",
        "n in Z; n >= 1 |- sum(sum(f(j), j, k, n), k, 1, n) = sum(j*f(j), j, 1, n)",
        "t: y'(t) = diff(integral(exp(s^2), s, 0, t), t) |- y'(0) = 1",
        "t: f(t) = integral(g(s), s, 0, t); f'(0) = c |- c = g(0)",
        "t: f(t)^2 = 1 - t; m in Z; m <= n |- 0*sum(f(k), k, m, n) + n <= 1",
        "u = x^2 |- at(diff(u, x), x, 3) = 6",
        "N'(t) = r*N(t); N(0) = 1; r*t = log(2) |- N(t) = 2",
        "N'(t) = N(t)*(1 - N(t)) - E*N(t) |- E*(1 - E) has maximum 1/4 at E = 1/2",
    ],
)
def test_the_true_claim_beside_a_trap_is_proved(neighbour):
    assert Prover(pose(read_claim(claim_of(neighbour)))).proof()
