"""How far a Taylor step may go before a part of the equation changes its sign."""

from itertools import pairwise
from typing import Any

import mpmath
from mpmath.libmp import to_fixed

from numeric.recurrences import Row
from numeric.tape import Tape
from numeric.taylor_steps import derivative, horner


def before_sign_change(tape: Tape, rows: list[Row], reach: Any, bits: int, digits: int) -> Any:
    """Past a zero of a divisor, a radicand or the inside of abs, the series is no longer the function."""
    for place, operation in enumerate(tape.operations):
        guarded = {"abs": place, "pow": place, "log": operation.first, "div": operation.second}.get(operation.name)
        if guarded is None:
            continue
        row = rows[guarded]
        sign = 1 if next((value for value in row if value), 1) > 0 else -1
        end = to_fixed(reach._mpf_, bits)
        if horner([abs(row[0]), *(min(0, sign * value) for value in row[1:])], end, bits) > abs(row[0]) // 16:
            continue  # even the terms of the other sign alone do not get there
        samples = [end * n // 8 for n in range(9)]
        if operation.name == "abs":  # a short dip below zero leaves no trace in the series
            samples = sorted(samples + _troughs(row, sign, samples, bits, digits))
        crossing = next(((a, b) for a, b in pairwise(samples) if sign * horner(row, b, bits) < 0), None)
        if crossing is not None:
            right, wrong = _bisect(row, sign, *crossing, bits, digits)
            reach = mpmath.mpf((wrong + (wrong - right) if operation.name == "abs" else right // 2, -bits))
    return reach


def _troughs(row: Row, sign: int, samples: list[Any], bits: int, digits: int) -> list[Any]:
    slope = derivative(row)
    falls = [(s, sign * horner(slope, s, bits) <= 0) for s in samples]
    turns = [(a, b) for (a, before), (b, after) in pairwise(falls) if before and not after]
    return [_bisect(slope, -sign, a, b, bits, digits)[1] for a, b in turns]


def _bisect(row: Row, sign: int, right: Any, wrong: Any, bits: int, digits: int) -> tuple[Any, Any]:
    """Narrow the gap between a place where the row has the sign and one where it has not."""
    for _ in range(int(digits * 3.33)):
        middle = (wrong + right) // 2
        right, wrong = (right, middle) if sign * horner(row, middle, bits) < 0 else (middle, wrong)
    return right, wrong
