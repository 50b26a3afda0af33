"""sympy expressions to terms. No text is evaluated on the way.

Each class that can be read has one rule, which uses or checks every argument. A class is looked up exactly, since
a subclass such as MatMul means something else. Whatever has no rule raises `InputError`.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import chain, count

import sympy
from mpmath.libmp import prec_to_dps, to_str
from sympy.core.function import AppliedUndef

from derivations import size_limits
from derivations.functions.catalogue import FUNCTIONS
from derivations.functions.libraries import direct
from derivations.notation.reading import is_known_function, known_call
from derivations.notation.symbolic.sympy_refusals import refusal, unknown_kind
from derivations.notation.symbolic.sympy_writer import BINDER_KINDS, CONSTANTS, Expression
from derivations.notation.terms import INFINITY, ONE, TWO, ZERO, Term, apply, call, derivative_of, number, symbol

_CONSTANTS = {type(constant): term for term, constant in CONSTANTS.items()} | {
    type(-sympy.oo): -INFINITY,
    type(sympy.GoldenRatio): (ONE + call("sqrt", number(5))) / TWO,
}


def from_sympy(expression: Expression) -> Term:
    """The inverse of `to_sympy`, for what sympy has made of our own terms. A caller's objects need `sympy_claims`."""
    return Reader(lambda named: f"{named.name}{named.dummy_index}" if named.is_Dummy is True else named.name)(
        expression
    )


class Reader:
    """`name_of` spells a symbol or an undefined function. `rounded` collects the floats for `Unwritten`."""

    def __init__(self, name_of: Callable[[Expression], str]) -> None:
        self.name_of = name_of
        self.rounded: dict[str, tuple[str, str, str]] = {}

    def __call__(self, expression: Expression) -> Term:
        kind = type(expression)
        if kind in _RULES:
            return _RULES[kind](self, expression)
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if isinstance(expression, sympy.Rational):
            return number(int(expression.p)) / number(int(expression.q))
        if kind in _known_functions():
            return known_call(_known_functions()[kind], tuple(map(self, expression.args)))
        if isinstance(expression, AppliedUndef) and expression.args:
            return Term("apply", tuple(map(self, expression.args)), self.name_of(kind))
        if kind in _DEFINED:
            return _DEFINED[kind](*map(self, expression.args))
        raise unknown_kind(expression)

    def variable(self, variable: Expression, whole: Expression) -> str:
        if type(variable) not in (sympy.Symbol, sympy.Dummy):
            raise refusal(whole, f"the variable must be a Symbol, which {variable} is not")
        return self.name_of(variable)


@cache
def _known_functions() -> dict[object, str]:
    return {direct(entry.sympy): entry.written_name for entry in FUNCTIONS.values() if not entry.is_internal}


def _decimal(read: Reader, value: Expression) -> Term:
    """A float is the decimal that it prints as, with more digits if it takes more to give the same float back."""
    size, shown = abs(value), _trimmed(str(abs(value)))
    texts = chain([shown], (_trimmed(to_str(size._mpf_, digits)) for digits in count(prec_to_dps(size._prec))))
    text = next(text for text in texts if sympy.Float(text, precision=size._prec)._mpf_ == size._mpf_)
    if text != shown:
        simple = Fraction(text).limit_denominator(10**5) if 1e-6 < size < 1e9 else 0
        is_near = simple and abs(simple / Fraction(text) - 1) < Fraction(16, 2**size._prec)
        read.rounded[text] = (text, shown, f"({simple})" if is_near else shown)
    return -Term("number", name=text) if value < 0 else Term("number", name=text)


def _trimmed(decimal: str) -> str:
    mantissa, _, exponent = decimal.partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return mantissa + (f"e{int(exponent)}" if exponent else "")


def _sum(read: Reader, total: Expression) -> Term:
    by_part = {part: read(part) for part in total.args}  # first, since sympy cannot order what we would refuse
    terms = sorted((by_part[part] for part in total.as_ordered_terms()), key=lambda term: term.op == "order")
    first = next((term for term in terms if term.op not in ("neg", "order")), terms[0])
    terms.remove(first)
    return Term("add", (first, *terms))


def _product(read: Reader, product: Expression) -> Term:
    coefficient, rest = product.as_coeff_Mul(rational=True)
    above, below = number(abs(int(coefficient.p))), number(int(coefficient.q))
    for factor in rest.as_ordered_factors() if rest.is_commutative else sympy.Mul.make_args(rest):
        base, exponent = factor.args if type(factor) is sympy.Pow else (factor, sympy.S.One)
        if base.is_number and exponent.is_number and base.is_negative and exponent.is_integer is False:
            raise refusal(factor, "sympy's root of a negative number is not real; use real_root")
        if exponent.is_Rational and exponent < 0:
            below = _times(below, _power(read(base), read(-exponent)))
        else:
            above = _times(above, _power(read(base), read(exponent)))
    size = Term("div", (above, below)) if above == ZERO and below != ONE else above / below
    return -size if coefficient < 0 else size


# In an unevaluated expression a zero must not swallow a part, which may be undefined.
def _times(left: Term, right: Term) -> Term:
    return Term("mul", (left, right)) if ZERO in (left, right) else left * right


def _power(base: Term, exponent: Term) -> Term:
    if exponent == ONE / TWO:
        return call("sqrt", base)
    return base if exponent == ONE else Term("pow", (base, exponent))


def _between_limits(read: Reader, whole: Expression) -> Term:
    op = next(op for op, kind in BINDER_KINDS.items() if type(whole) is kind)
    term = read(whole.function)
    for variable, *ends in whole.limits:
        if len(ends) != 2:
            raise refusal(whole, f"the {op} needs both limits, as in ({variable}, a, b)")
        term = Term(op, (term, *map(read, ends)), read.variable(variable, whole))
    return term


def _derivative(read: Reader, whole: Expression) -> Term:
    term = read(whole.expr)
    for variable, times in whole.variable_count:
        name = read.variable(variable, whole)
        if not times.is_Integer or times > size_limits.DERIVATIVE_ORDER:
            raise refusal(whole, f"the order of a derivative must be a number up to {size_limits.DERIVATIVE_ORDER}")
        if term.op == "apply" and term.args == (symbol(name),) and not is_known_function(term.name):
            term = apply(term.name, symbol(name), term.order + int(times))
        else:
            term = derivative_of(term, name, int(times))
    return term


def _substitution(read: Reader, whole: Expression) -> Term:
    body = read(whole.expr)
    if body.has("order"):
        raise refusal(whole, "O(…) has no value at a point; take it out with removeO()")
    pairs = zip(whole.variables, whole.point, strict=True)
    return body.substitute({read.variable(old, whole): read(new) for old, new in pairs})


def _limit(read: Reader, whole: Expression) -> Term:
    body, variable, target, direction = whole.args
    side = 0 if target.is_infinite else {"+": 1, "-": -1, "+-": 0}[str(direction)]
    return Term("limit", (read(body), read(target)), read.variable(variable, whole), side)


def _remainder(read: Reader, whole: Expression) -> Term:
    """The notation tells the point from the form of the power, so the two must agree."""
    if len(whole.variables) > 1:
        raise refusal(whole, "O(…) must have one variable; put t*x for x and t*y for y, and expand in t")
    base, power = whole.expr.as_base_exp()
    if whole.variables and power.is_Rational:
        (variable,), (point,) = whole.variables, whole.point
        letter = symbol(read.variable(variable, whole))
        if point is sympy.oo and base == variable and power < 0:
            return Term("order", (ONE / letter ** read(-power),))
        if not point.is_infinite and base == variable - point and power > 0:
            return Term("order", ((letter + -read(point)) ** read(power),))
    raise refusal(
        whole,
        "O(…) must be a power: x**p at 0 or at oo, or (x - a)**p at a; "
        "divide both sides by what makes it one, and put -x for x at -oo",
    )


def _step(x: Term, at_zero: Term) -> Term:
    sign = call("sign", x)
    halfway = (ONE + sign) / TWO
    return halfway if at_zero == ONE / TWO else halfway + (at_zero - ONE / TWO) * (ONE - sign**TWO)


_RULES: dict[type, Callable[[Reader, Expression], Term]] = {
    **dict.fromkeys((sympy.Symbol, sympy.Dummy), lambda read, letter: symbol(read.name_of(letter))),
    **dict.fromkeys((sympy.Mul, sympy.Pow), _product),
    **dict.fromkeys(BINDER_KINDS.values(), _between_limits),
    sympy.Float: _decimal,
    sympy.Add: _sum,
    sympy.Derivative: _derivative,
    sympy.Subs: _substitution,
    sympy.Limit: _limit,
    sympy.Order: _remainder,
    sympy.UnevaluatedExpr: lambda read, held: read(held.args[0]),
}
# Functions that the notation lacks, through those that it has.
_DEFINED: dict[type, Callable[..., Term]] = {
    sympy.Mod: lambda x, modulus: x - _times(modulus, call("floor", Term("div", (x, modulus)))),
    sympy.frac: lambda x: x - call("floor", x),
    sympy.Heaviside: _step,
}
