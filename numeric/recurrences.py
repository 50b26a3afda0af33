"""Taylor coefficients of each operation on a tape, by recurrences on mpmath's fixed-point integers.

Only rows that feed each other need to grow together, a coefficient at a time. The others are made whole, in turn.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice
from operator import add, mul
from typing import Any

from mpmath.libmp import MPZ

from numeric.packed_rows import running_product, whole_product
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
    for group in _groups(_reads(tape)):
        first = group[0]
        if first == 0 or not degrees[first]:
            continue
        if len(group) == 1 and tape.operations[first].name in ("add", "mul"):
            rows[first] += _whole_row(tape.operations[first], rows, degrees[first], bits)[1:]
            continue
        work = [
            (
                rows[place].append,
                _integral(rows[tape.outputs[place - 1]], length, bits)
                if place <= tape.size
                else _recurrence(tape, place, rows, order, bits, exponents[place], group),
            )
            for place in group
        ]
        for k in range(1, order + 1):
            for append, recurrence in work:
                append(recurrence(k))
    return rows


def _reads(tape: Tape) -> tuple[tuple[int, ...], ...]:
    """For each place, those whose rows it reads. An operand that is absent is -1."""
    partners = {"sin": 1, "cos": -1}
    others = [
        (first, place + partners[name] if name in partners else tape.derivatives.get(place, second))
        for place, (name, first, second, _) in enumerate(tape.operations[tape.size + 1 :], tape.size + 1)
    ]
    return (), *((output,) for output in tape.outputs), *others


@lru_cache(maxsize=256)
def _groups(reads: tuple[tuple[int, ...], ...]) -> list[list[int]]:
    """The places that feed each other. Each group comes after those that it reads."""
    needs, before = [1 << place for place in range(len(reads))], None  # as sets of bits
    while needs != before:
        before = list(needs)
        for place, sources in enumerate(reads):
            for source in sources:
                needs[place] |= needs[source] if source >= 0 else 0
    groups: dict[int, list[int]] = {}
    for place, need in enumerate(needs):
        groups.setdefault(need, []).append(place)
    return [groups[need] for need in sorted(groups, key=int.bit_count)]


def _whole_row(operation: Operation, rows: list[Row], degree: int, bits: int) -> Row:
    x, y = sorted((rows[operation.first], rows[operation.second]), key=len)
    if operation.name == "add":
        return [*map(add, x, y), *y[len(x) :]]
    if len(x) == 1:
        factor = x[0]
        return [factor * value >> bits for value in y]
    return [value >> bits for value in whole_product(_trimmed(x), _trimmed(y), degree + 1)]


def _trimmed(row: Row) -> Row:
    """A row that has died away ends in 0 and -1, since shifts round down."""
    end = len(row)
    while end > 1 and -1 <= row[end - 1] <= 0:
        end -= 1
    return row[:end]


def _integral(slope: Row, length: Any, bits: int) -> Recurrence:
    return lambda k: (slope[k - 1] * length >> bits) // k if k <= len(slope) else MPZ(0)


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


def _product(x: Row, y: Row, order: int, bits: int, *, is_known: bool) -> Recurrence:
    """`y` is growing. So is `x`, unless it `is_known`."""
    if not is_known:
        return lambda k: sum(map(mul, x, reversed(y))) >> bits
    if len(x) == 1:
        factor = x[0]
        return (lambda k: -y[k]) if factor == -1 << bits else (lambda k: factor * y[k] >> bits)
    product = running_product(_trimmed(x), y, order + 1)
    product(0)
    return lambda k: product(k) >> bits


def _recurrence(
    tape: Tape, place: int, rows: list[Row], order: int, bits: int, exponent: Any, group: list[int]
) -> Recurrence:
    """The rows outside the `group` are complete."""
    operation = tape.operations[place]
    x, y, own = rows[operation.first], rows[operation.second], rows[place]
    if operation.name in ("add", "mul"):
        if operation.second not in group:
            x, y = y, x
        is_known = operation.first not in group or operation.second not in group
        if operation.name == "mul":
            return _product(x, y, order, bits, is_known=is_known)
        return lambda k: x[k] + y[k] if k < len(x) else y[k]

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
        case "div" if operation.second not in group:
            earlier = running_product(_trimmed(y)[1:], own, order)
            return lambda k: ((at(x, k) << bits) - earlier(k - 1)) // y[0]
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
    if operation.first not in group and len(x) == 2:  # the usual case, quickly
        return lambda k: sign * (x[1] * slope[k - 1] >> bits) // k
    return lambda k: sign * (sum(map(mul, x_rate(k), slope[k - 1 :: -1])) >> bits) // k
