"""Taylor coefficients of each operation on a tape, by recurrences on mpmath's fixed-point integers."""

from collections.abc import Callable, Sequence
from itertools import islice
from operator import mul
from typing import Any

from mpmath.libmp import MPZ

from numeric.tape import Operation, Tape

Row = list[Any]
# Given k, the k-th coefficient of one row. The rows that it reads are then complete up to k, and its own up to k - 1.
Recurrence = Callable[[int], Any]


def coefficients(
    tape: Tape, starts: Sequence[Any], exponents: Sequence[Any], length: Any, order: int, bits: int
) -> list[Row]:
    """A row for each place of the tape, in s = (t - start)/length. Rows that end early are polynomials."""
    rows = [[value] for value in starts]
    rows[0].append(length)
    degrees = _degrees(tape.operations, order)
    slopes = [(rows[place].append, rows[output]) for place, output in enumerate(tape.outputs, 1)]
    work = [
        (
            degrees[place],
            rows[place].append,
            _recurrence(tape, place, rows, degrees, order, bits, exponents[place]),
        )
        for place in range(tape.size + 1, len(rows))
        if degrees[place]
    ]
    for k in range(1, order + 1):
        for append, slope in slopes:
            append((slope[k - 1] * length >> bits) // k if k <= len(slope) else MPZ(0))
        for degree, append, recurrence in work:
            if k <= degree:
                append(recurrence(k))
    return rows


def products(tape: Tape, order: int) -> int:
    """The size of the work of `coefficients`. Making a coefficient takes as long as three products."""
    degrees, total = _degrees(tape.operations, order), 0
    for (name, first, second, _), degree in zip(tape.operations, degrees, strict=True):
        if name == "mul":
            length = min(degrees[first], degrees[second])
        else:
            length = 0 if name in ("add", "abs") or first < 0 else degrees[second if name == "div" else first]
        total += degree * (3 + min(length, order // 2) * (3 if name in ("log", "pow", "call") else 1))
    return total


def _degrees(operations: list[Operation], order: int) -> list[int]:
    degrees: list[int] = []
    for name, first, second, _ in operations:
        if name in ("add", "mul"):
            pair = (degrees[first], degrees[second])
            degrees.append(min(order, max(pair) if name == "add" else sum(pair)))
        else:
            degrees.append({"constant": 0, "time": 1}.get(name, order))
    return degrees


def _recurrence(
    tape: Tape, place: int, rows: list[Row], degrees: list[int], order: int, bits: int, exponent: Any
) -> Recurrence:
    operation = tape.operations[place]
    x, y, own = rows[operation.first], rows[operation.second], rows[place]
    if operation.name in ("add", "mul") and degrees[operation.first] > degrees[operation.second]:
        x, y = y, x
    shorter, longer = sorted((degrees[operation.first], degrees[operation.second]))

    def at(row: Row, k: int) -> Any:
        return row[k] if k < len(row) else 0

    def rate(row: Row) -> Callable[[int], Row]:
        """The coefficients of the row's derivative, as far as k needs them."""
        found: Row = []

        def up_to(k: int) -> Row:
            if k < len(row):
                found.append(k * row[k])
            return found

        return up_to

    x_rate, own_rate = rate(x), rate(own)

    def own_rate_times_x(k: int) -> Any:
        return sum(map(mul, islice(x, 1, None), reversed(own_rate(k - 1)))) if k > 1 else 0

    match operation.name:
        case "add":
            return (lambda k: x[k] + y[k]) if shorter == order else (lambda k: x[k] + y[k] if k <= shorter else y[k])
        case "mul" if shorter == 0:
            factor = x[0]
            if factor == -1 << bits:
                return lambda k: -y[k]
            return lambda k: factor * y[k] >> bits
        case "mul" if longer == order:
            return lambda k: sum(map(mul, x, reversed(y))) >> bits
        case "mul":
            return lambda k: sum(value * y[k - j] for j, value in enumerate(x) if 0 <= k - j < len(y)) >> bits
        case "div":
            return lambda k: ((at(x, k) << bits) - sum(map(mul, islice(y, 1, None), reversed(own)))) // y[0]
        case "abs":
            return lambda k: at(x, k) if next((value for value in x if value), 0) >= 0 else -at(x, k)
        case "log":
            return lambda k: ((at(x, k) << bits) - own_rate_times_x(k) // k) // x[0]
        case "pow":
            return lambda k: (
                ((exponent * sum(map(mul, x_rate(k), reversed(own))) >> bits) - own_rate_times_x(k)) // (k * x[0])
            )
        case "call":
            outer = rows[tape.derivatives[place]]
            return lambda k: (sum(value * at(outer, k - j) for j, value in enumerate(x_rate(k), 1)) >> bits) // k
    # The other functions have a derivative that is x' times another row.
    slope = {"exp": own, "sin": rows[min(place + 1, len(rows) - 1)], "cos": rows[place - 1]}[operation.name]
    sign = -1 if operation.name == "cos" else 1
    return lambda k: sign * (sum(map(mul, x_rate(k), slope[k - 1 :: -1])) >> bits) // k
