"""Products of rows of integers, by packing a row into one long integer with a slot for each entry.

A sum of many short products spends its time on making Python objects. One long product does the same sums in its
slots. A slot is wide enough for its sum, and half its range is added so that it never borrows. So all is exact.
"""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

from gmpy2 import f_mod_2exp, mpz, pack, unpack

# Beyond these, the plain sums are quicker.
_SHORTEST_ROW, _WIDEST_SLOT = 12, 1400
_ROOM_TO_GROW = 24
_TERMS_BETWEEN_CUTS = 8


def whole_product(x: Sequence[Any], y: Sequence[Any], count: int) -> list[Any]:
    """The first coefficients of the product of two polynomials."""
    width = _height(x) + _height(y) + count.bit_length() + 1
    half = mpz(1) << width - 1
    total = f_mod_2exp(_packed(x, width) * _packed(y, width) + pack([half] * count, width), width * count)
    return [slot - half for slot in unpack(total, width)]


def running_product(known: Sequence[Any], row: list[Any], count: int) -> Callable[[int], Any]:
    """The k-th coefficient of the product, to be asked for k = 0, 1, ... in turn, each time that `row` ends at k."""

    def plain(k: int) -> Any:
        return sum(map(mul, known, reversed(row)))

    if len(known) < _SHORTEST_ROW:
        return plain
    height = _height(known)
    room = max(row[0].bit_length() + height - _height(known[:2]), height if not row[0] else 0) + _ROOM_TO_GROW
    if (width := height + room + count.bit_length() + 1) > _WIDEST_SLOT:
        return plain
    half, mask = mpz(1) << width - 1, (mpz(1) << width) - 1
    factor, sums, fits = _packed(known, width), pack([half] * count, width), True

    def packed(k: int) -> Any:
        nonlocal factor, sums, fits
        if not (fits := fits and row[k].bit_length() <= room):
            return plain(k)
        if not k % _TERMS_BETWEEN_CUTS and count - k < len(known):
            factor = f_mod_2exp(factor, width * (count - k))  # the later slots will never be read
        sums += factor * row[k]
        slot = sums & mask
        sums >>= width
        return slot - half

    return packed


def _height(row: Sequence[Any]) -> int:
    return int(max(max(row), -min(row)).bit_length())


def _packed(row: Sequence[Any], width: int) -> Any:
    half = mpz(1) << width - 1
    return pack([value + half for value in row], width) - pack([half] * len(row), width)
