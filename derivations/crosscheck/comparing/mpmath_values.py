"""A term as it was written, by exact fractions and mpmath. It shares no arithmetic with the balls.

What needs more than arithmetic, such as an integral or a solution's value, is asked of `oracle`.
"""

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any

import mpmath
from flint import arb, fmpq

from derivations import work
from derivations.evaluate.values.scope import Values
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.terms import Term, infinity_sign
from numeric.balls import Real, ball, exact, fraction, from_mpf, to_mpf, widen
from numeric.errors import Undefined, Unsettled

Oracle = Callable[[Term, Values], Real]
_MOST_TERMS, _EXACT_BITS, _NODE_WORK = 3_000, 30_000, 1.25


def estimate(term: Term, values: Values, oracle: Oracle) -> Real:
    """A ball around the value, at the precision in force. Its radius is an estimate.

    That is how far the value moves with more digits, and with each inexact input at the edge of its ball.
    """
    asked: dict[object, Real] = {}
    first = _Evaluation(oracle, asked, is_shaken=False).of(term, values)
    if isinstance(first, Fraction):
        return exact(first)
    with mpmath.workprec(mpmath.mp.prec + 64):
        second = _Evaluation(oracle, asked, is_shaken=True).of(term, values)
    return widen(from_mpf(first), from_mpf(4 * abs(first - _inexact(second)) + 16 * abs(first) * mpmath.eps))


def _inexact(x: Any) -> Any:
    return mpmath.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


class _Evaluation:
    def __init__(self, oracle: Oracle, asked: dict[object, Real], *, is_shaken: bool) -> None:
        self._oracle, self._asked, self._is_shaken = oracle, asked, is_shaken
        self._known: dict[object, Any] = {}

    def of(self, term: Term, values: Values, indices: tuple[int, ...] = ()) -> Any:
        if (term, indices) not in self._known:
            work.spend(_NODE_WORK)
            try:
                value = self._computed(term, values, indices)
            except (ZeroDivisionError, ValueError):
                raise Undefined("a part is not defined") from None
            except (OverflowError, MemoryError, mpmath.libmp.NoConvergence):
                raise Unsettled("mpmath cannot compute a part") from None
            if not isinstance(value, Fraction) and (not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value)):
                raise Undefined("a part is not a real number")
            is_long = isinstance(value, Fraction) and (value.numerator * value.denominator).bit_length() > _EXACT_BITS
            self._known[term, indices] = _inexact(value) if is_long else value
        return self._known[term, indices]

    def _computed(self, term: Term, values: Values, indices: tuple[int, ...]) -> Any:
        if term.rational is not None:
            return term.rational
        if term.op in ("symbol", "constant"):
            return self._input(values[term.name]) if term.op == "symbol" else +getattr(mpmath, term.name)
        if term.op in ("sum", "product") and not any(map(infinity_sign, term.args[1:])):
            low, high = (self.of(limit, values, indices) for limit in term.args[1:])
            if low != int(low) or high != int(high):
                raise ValueError("the limits of a sum are whole numbers")
            if int(high) - int(low) < _MOST_TERMS:
                inside = (
                    (values | {term.name: fmpq(k)}, (*indices, hash(term), k)) for k in range(int(low), int(high) + 1)
                )
                return _operate(
                    "add" if term.op == "sum" else "mul", [self.of(term.args[0], *place) for place in inside]
                )
        if term.op not in ("add", "neg", "mul", "div", "pow", "call"):
            if (term, indices) not in self._asked:
                self._asked[term, indices] = self._oracle(term, values)
            return self._input(self._asked[term, indices])
        args = [self.of(arg, values, indices) for arg in term.args]
        if term.op == "call":
            _require_moderate(*args)
            return mpmath.mpmathify(FUNCTIONS[term.name].mpmath(*map(_inexact, args)))
        return _operate(term.op, args)

    def _input(self, value: Real) -> Any:
        if isinstance(value, fmpq):
            return fraction(value)
        # Each input moves by a share of its own, so that two errors do not cancel.
        share = mpmath.cos(len(self._known)) / 4 + (-1) ** len(self._known) if self._is_shaken else 0
        return to_mpf(value) + to_mpf(arb(ball(value).rad())) * share


def _require_moderate(*args: Any) -> None:
    """mpmath would try to write out the exponent of exp(exp(10^9))."""
    if any(x and mpmath.mag(_inexact(x)) > 100_000 for x in args):
        raise Unsettled("an argument is too large for mpmath")


def _operate(op: str, args: list[Any]) -> Any:
    if op == "pow":
        base, exponent = args
        _require_moderate(exponent)
        is_exact = isinstance(base, Fraction) and isinstance(exponent, Fraction) and exponent.denominator == 1
        if is_exact and abs(exponent) * (base.numerator * base.denominator).bit_length() < _EXACT_BITS:
            return base ** int(exponent)
        whole = isinstance(exponent, Fraction) and exponent.denominator == 1
        return mpmath.power(_inexact(base), int(exponent) if whole else _inexact(exponent))
    if not all(isinstance(arg, Fraction) for arg in args):
        args = list(map(_inexact, args))
    if not args:
        return Fraction(op == "mul")
    return -args[0] if op == "neg" else args[0] / args[1] if op == "div" else (sum if op == "add" else prod)(args)
