"""The value of a term, by mpmath alone. Of the product, only the tree of the term is used."""

from contextlib import suppress
from functools import lru_cache

import mpmath
from mpmath import mp, mpf

from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.terms import ONE, ZERO, Term, infinity_sign

_SLOPES = {
    "exp": "exp(x)",
    "log": "1/x",
    "sqrt": "1/(2*sqrt(x))",
    "abs": "abs(x)/x",
    "sign": "0/x",
    "floor": "0/(x - floor(x))",
    "sin": "cos(x)",
    "cos": "-sin(x)",
    "tan": "1 + tan(x)^2",
    "sinh": "cosh(x)",
    "cosh": "sinh(x)",
    "tanh": "1 - tanh(x)^2",
    "asin": "(1 - x^2)^(-1/2)",
    "acos": "-(1 - x^2)^(-1/2)",
    "atan": "1/(1 + x^2)",
    "asinh": "(x^2 + 1)^(-1/2)",
    "acosh": "(x^2 - 1)^(-1/2)",
    "atanh": "1/(1 - x^2)",
    "erf": "exp(-x^2)/sqrt(atan(1))",
}
_LARGEST_EXPONENT = 10**7
_LARGEST_TERM = 3000


class Undefined(Exception):
    """The term has no real value at this point."""


class Beyond(Exception):
    """The oracle cannot tell."""


@lru_cache
def term_of(text):
    return read_plain(text)[0].sides[0]


@lru_cache(maxsize=8192)
def slope(term, name):
    if name not in term.symbols:
        return ZERO
    if term.op == "symbol":
        return ONE
    if term.size > _LARGEST_TERM:
        raise Beyond("a derivative is too long")
    u, v = term.args[0], term.args[-1]
    match term.op:
        case "add":
            return sum((slope(arg, name) for arg in term.args), ZERO)
        case "neg":
            return -slope(u, name)
        case "mul":
            return slope(u, name) * v + u * slope(v, name)
        case "div":
            return slope(u, name) / v - u * slope(v, name) / (v * v)
        case "pow" if name in v.symbols:
            return term * slope(v * Term("call", (u,), "log"), name)
        case "pow":
            return v * u ** (v - ONE) * slope(u, name)
        case "call" if term.name in _SLOPES:
            return term_of(_SLOPES[term.name]).substitute({"x": u}) * slope(u, name)
        case "apply":
            return Term("apply", (u,), term.name, term.order + 1) * slope(u, name)
        case "diff":
            return slope(slope(u, term.name).substitute({term.name: v}), name)
        case "integral" | "sum" if term.op == "integral" or name not in term.args[1].symbols | v.symbols:
            total = term.with_args(slope(u, name), *term.args[1:]) if name in u.symbols - {term.name} else ZERO
            for end, sign in ((v, ONE), (term.args[1], -ONE)):
                total += sign * u.substitute({term.name: end}) * slope(end, name)
            return total
    raise Beyond(f"the derivative of a {term.op}")


def without_rounding(value, scale):
    """What is left of a cancellation down to the last digits is 0."""
    return mpf(0) if abs(value) < scale * mp.eps * 2**24 else value


class Evaluator:
    """`spend` is told of each node, and may give up. `is_rough` says that a value has few exact digits."""

    def __init__(self, spend):
        self.spend = spend
        self.is_rough = False

    def applied(self, name, order, x):
        raise NotImplementedError

    def value(self, term, values):
        self.spend()
        match term.op:
            case "number":
                return mpf(term.name)
            case "symbol":
                return values[term.name]
            case "constant":
                return +{"e": mp.e, "pi": mp.pi, "oo": mp.inf}[term.name]
            case "diff":
                self.value(term.args[0].substitute({term.name: term.args[1]}), values)
                return self.value(slope(term.args[0], term.name).substitute({term.name: term.args[1]}), values)
            case "integral" | "sum" | "product" | "limit":
                ends = [self.value(end, values) for end in term.args[1:]]
                method = {"integral": self._integral, "limit": self._limit}.get(term.op, self._accumulated)
                return method(term, lambda x: self.value(term.args[0], values | {term.name: x}), *ends)
        args = [self.value(arg, values) for arg in term.args]
        if term.op == "apply":
            return self.applied(term.name, term.order, args[0])
        try:
            result = _operation(term, *args)
        except (ZeroDivisionError, ValueError):
            raise Undefined from None
        if not isinstance(result, mpf) or not (mpmath.isfinite(result) or infinity_sign(term)):
            raise Undefined
        return result

    def _integral(self, _, body, low, high):
        self.is_rough = True
        with mp.workdps(18):
            value, error = mpmath.quad(body, [low, high], error=True, maxdegree=5)
        if error > 1e-12 * min(1e3, abs(value) + 1e-6):
            raise Beyond("an integral does not settle")
        return value

    def _accumulated(self, node, body, low, high):
        if mpmath.isinf(low) or (mpmath.isinf(high) and node.op == "product"):
            raise Beyond("an infinite range")
        if not all(mpmath.isint(end) or mpmath.isinf(end) for end in (low, high)):
            raise Undefined
        terms = []
        while low + len(terms) <= high:
            terms.append(body(low + len(terms)))
            if mpmath.isinf(high) and len(terms) > 20 and max(map(abs, terms[-8:])) < max(map(abs, terms)) * 1e-20:
                self.is_rough = True
                break
            if len(terms) > 2000:
                raise Beyond("a sum does not settle")
        if node.op == "product":
            return mpmath.fprod(terms)
        return without_rounding(mpmath.fsum(terms), max(map(abs, terms), default=0))

    def _limit(self, node, body, target):
        self.is_rough = True
        found = []
        for side in (1,) if mpmath.isinf(target) else (node.order,) if node.order else (1, -1):
            with mp.workdps(250), suppress(Undefined):
                steps = (mpf(3) ** -20, mpf(10) ** -20, mpf(7) ** -40)
                far, near, nearest = (
                    body(mpmath.sign(target) / h if mpmath.isinf(target) else target + side * h) for h in steps
                )
                if abs(nearest - near) > abs(near - far) + 1e-100:
                    raise Beyond("the approach to a limit has not begun")
                found += [near, nearest]
        if not found:
            raise Undefined
        if max(found) - min(found) > 1e-14 * (1 + abs(found[0])):
            raise Beyond("a limit does not settle")
        return found[-1] if abs(found[-1]) > abs(found[-2]) / 2 else mpf(0)


def _operation(term, x, *more):
    match term.op, term.name:
        case "add", _:
            return without_rounding(mpmath.fsum((x, *more)), max(map(abs, (x, *more))))
        case "neg", _:
            return -x
        case "mul", _:
            return x * more[0]
        case "div", _:
            return x / more[0]
        case "pow", _ if x > 0 and abs(more[0] * mpmath.mag(x)) > _LARGEST_EXPONENT:
            return _exponential(more[0] * mpmath.log(x))
        case "pow", _:
            return x ** _whole_if_near(more[0])
        case "call", "exp":
            return _exponential(x)
        case "call", "abs":
            return abs(x)
        case "call", "sin" | "cos" if abs(x) < _LARGEST_EXPONENT**8:
            return without_rounding(getattr(mpmath, term.name)(x), abs(x))
        case "call", "tan":
            return mpmath.sin(x) / without_rounding(mpmath.cos(x), abs(x))
        case "call", "log" | "floor" | "gamma" | "asin" | "acos" | "acosh" | "atanh" if x and abs(x) < 10**9:
            return getattr(mpmath, term.name)(_whole_if_near(x))
        case "call", "binomial":
            return mpf(0) if more[0] < 0 and mpmath.isint(more[0]) else mpmath.binomial(x, more[0])
        case "call", "sin" | "cos" | "sinh" | "cosh" | "gamma" | "floor" if abs(x) >= 10**9:
            raise Beyond("an argument is too large")
    return getattr(mpmath, term.name)(x)


def _exponential(x):
    if abs(x) > 10**60:
        raise Beyond("an exponent is too large")
    return mpmath.exp(x)


def _whole_if_near(x):
    if abs(x) > 10**60:
        raise Beyond("an exponent is too large")
    whole = mpmath.nint(x)
    return x if without_rounding(x - whole, abs(x)) else whole
