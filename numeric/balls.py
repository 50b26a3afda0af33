"""Real arithmetic that never hides an error: exact rationals while they last, Arb balls after that.

Each function returns a value that contains the true one, raises `Undefined` when the argument is certainly outside
its domain, and raises `Unsettled` when the ball is too wide to tell. Precision is that of `working_digits`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, localcontext
from fractions import Fraction
from math import factorial
from typing import Any

import mpmath
from flint import arb, ctx, fmpq

from numeric.errors import NoValue, Undefined, Unsettled

Real = fmpq | arb
_EXACT_BITS = 30_000


@contextmanager
def working_digits(digits: int) -> Iterator[None]:
    before = ctx.prec, mpmath.mp.prec
    try:
        ctx.prec = mpmath.mp.prec = int(digits * 3.33) + 8
        yield
    finally:
        ctx.prec, mpmath.mp.prec = before


def ball(x: Real | int) -> arb:
    return x if isinstance(x, arb) else arb(x)


def to_mpf(x: Real) -> Any:
    """The midpoint as an mpmath number."""
    x = ball(x)
    if not x.is_finite():
        raise Unsettled("a value overflowed")
    mantissa, exponent = x.mid().man_exp()
    return mpmath.mpf((int(mantissa), int(exponent)))


def exact(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def fraction(value: Real) -> Fraction:
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q))
    mantissa, exponent = value.mid().man_exp()
    if abs(exponent) > 20_000:
        raise NoValue("out of range")
    return Fraction(int(mantissa)) * Fraction(2) ** int(exponent)


def from_mpf(x: Any, error: Any = 0) -> arb:
    if not mpmath.isfinite(x) or not mpmath.isfinite(error):
        raise Unsettled("a value overflowed")
    negative, mantissa, exponent, _ = x._mpf_
    middle = arb((-int(mantissa) if negative else int(mantissa), int(exponent)))
    return widen(middle, from_mpf(mpmath.mpf(error))) if error else middle


def widen(x: Real, error: Real) -> arb:
    return ball(x) + ball(error).abs_upper() * arb(0, 1)


def possible_signs(x: Real) -> set[int]:
    if x > 0:
        return {1}
    if x < 0:
        return {-1}
    if x == 0:
        return {0}
    return {0, 1} if x >= 0 else {-1, 0} if x <= 0 else {-1, 0, 1}


def tamed(x: Real) -> Real:
    """Give up exactness before a rational grows so long that it stalls the run."""
    return arb(x) if isinstance(x, fmpq) and x.height_bits() > _EXACT_BITS else x


def as_integer(x: Real) -> int:
    if isinstance(x, fmpq):
        if x.q == 1:
            return int(x.p)
    elif x.is_exact() and abs(x) < 2**4000 and (whole := x.unique_fmpz()) is not None:
        return int(whole)
    elif x.contains_integer():
        raise Unsettled("cannot tell whether a value is an integer")
    raise Undefined("a value that must be an integer is not")


def multiply(x: Real, y: Real) -> Real:
    product = x * y
    return product if type(product) is arb else tamed(product)


def divide(x: Real, y: Real) -> Real:
    if y == 0:
        raise Undefined("division by zero")
    quotient = x / y
    return quotient if isinstance(quotient, fmpq) or quotient.is_finite() else _finite(quotient)


def power(base: Real, exponent: Real) -> Real:
    """0^0 is 1. A negative base needs an integer exponent."""
    if type(base) is arb and not base.is_exact() and base > 0 and exponent != 0:  # the usual case, quickly
        return _finite(base ** (exponent.p if type(exponent) is fmpq and exponent.q == 1 else exponent))
    if exponent == 0 or base == 1:
        return fmpq(1)
    if base == 0:
        _require(exponent > 0, exponent < 0, "a negative power of zero")
        return fmpq(0)
    if isinstance(exponent, fmpq):
        if isinstance(base, fmpq):
            if base == -1 and exponent.q == 1:
                return fmpq(-1 if exponent.p % 2 else 1)
            if base.height_bits() * abs(exponent.p) < _EXACT_BITS and (root := _exact_root(base, int(exponent.q))):
                return root ** int(exponent.p)
        if exponent.q == 1:
            return _finite(_integer_power(ball(base), int(exponent.p)))
    if base < 0:
        return _finite(ball(base) ** as_integer(exponent))
    return _finite(ball(base) ** ball(exponent))


def _integer_power(base: arb, exponent: int) -> arb:
    if exponent > 0 and 0 in base:
        top = base.abs_upper() ** exponent
        return top * arb(0, 1) if exponent % 2 else arb(0).union(top).nonnegative_part()
    return base**exponent


def _exact_root(x: fmpq, index: int) -> fmpq | None:
    if index == 1:
        return x
    if x < 0 or index > 64:
        return None
    root = fmpq(x.p.root(index), x.q.root(index))
    return root if root**index == x else None


def _finite(x: Real) -> Real:
    if isinstance(x, arb) and not x.is_finite():
        raise Unsettled("a value overflowed, or lies too near the edge of a function's domain")
    return x


def _require(inside: bool, outside: bool, what: str) -> None:
    if not inside:
        raise Undefined(what) if outside else Unsettled(f"cannot rule out {what}")


def _log(x: Real) -> Real:
    _require(x > 0, x <= 0, "the logarithm of a number that is not positive")
    return ball(x).log()


def square_root(x: Real) -> Real:
    _require(x >= 0, x < 0, "the square root of a negative number")
    return (_exact_root(x, 2) if isinstance(x, fmpq) else None) or ball(x).sqrt()


def floor(x: Real) -> Real:
    if isinstance(x, fmpq):
        return fmpq(x.floor())
    whole = x.floor().unique_fmpz() if abs(x) < 2**4000 else None
    return x.floor() if whole is None else fmpq(whole)


def gamma(x: Real) -> Real:
    if isinstance(x, fmpq) and x.q == 1:
        _require(x > 0, True, "a pole of gamma")
        if x < 2000:
            return fmpq(factorial(int(x.p) - 1))
    return ball(x).gamma()


def absolute(x: Real) -> Real:
    return abs(x) if isinstance(x, fmpq) else abs(x).nonnegative_part()


def binomial(n: Real, k: Real) -> Real:
    """A polynomial in n for a whole k, 0 for a negative whole k, and a quotient of gammas otherwise."""
    if isinstance(k, fmpq) and k.q == 1:
        if k < 0:
            return fmpq(0)
        if isinstance(n, fmpq) and k < 300:
            return _falling(n, int(k.p))
        if k < 2**30:
            return _finite(ball(n).bin(int(k.p)))
    if n < 0 and ball(k).contains_integer():  # the polynomial has a value where gamma may have a pole
        if isinstance(k, arb) and k.is_exact():
            return binomial(n, fmpq(as_integer(k)))
        if ball(n).contains_integer():
            raise Unsettled("a binomial coefficient lies too near a pole of gamma")
    return _finite(ball(gamma(n + 1)) * ball(k + 1).rgamma() * ball(n - k + 1).rgamma())


def _falling(n: fmpq, k: int) -> fmpq:
    result = fmpq(1)
    for step in range(k):
        result = result * (n - step) / (step + 1)
    return result


def settled(value: Real) -> Real:
    """A function's value, made rational if it is exactly 0, 1 or -1. It must be finite."""
    if not isinstance(value, arb) or (value.is_finite() and not value.is_exact()):
        return value
    return fmpq(as_integer(value)) if value == 0 or abs(value) == 1 else _finite(value)


_BASIC: dict[str, Callable[[Real], Real]] = {
    "exp": lambda x: ball(x).exp(),
    "log": _log,
    "sqrt": square_root,
    "floor": floor,
    "abs": absolute,
}


def function(name: str) -> Callable[[Real], Real]:
    """One of exp, log, sqrt, floor and abs."""
    basic = _BASIC[name]
    return lambda x: settled(basic(x))


def decimal_text(x: Real, digits: int = 8) -> str:
    """The value to at most `digits` significant digits, and no more than are known."""
    x = ball(x)
    if 0 in x:
        return "0"
    digits = max(1, min(digits, int(x.rel_accuracy_bits() / 3.33)))
    mantissa, _, exponent = x.mid().str(digits + 3, radius=False, more=True).partition("e")
    if len(exponent.lstrip("+-")) > 4:
        return f"{float(mantissa):.{min(digits, 15)}g}e{exponent}"
    with localcontext(prec=digits):
        value = (+Decimal(f"{mantissa}e{exponent or 0}")).normalize()
        return f"{value:f}" if -5 <= value.adjusted() < max(digits, 12) else f"{value:e}"
