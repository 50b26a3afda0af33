"""The usual slips of the pen and of the press, and writing a value in the style of a printed cell."""

import re
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq

from derivations.tables.results import Slip
from derivations.tables.table import decimal_text
from numeric.balls import exact
from numeric.printed import DecimalMark, PrintedNumber, read_number

_DIGITS = "0123456789"


def one_slip_away(printed: PrintedNumber, unit: Fraction) -> Iterator[tuple[Slip, fmpq]]:
    """The numbers, in a column set to `unit`, from which one slip leads to the printed one. Likelier kinds first."""
    text = decimal_text(abs(printed.value), printed.unit)
    value, sign = exact(printed.value), -1 if printed.value < 0 else 1
    digits = text.replace(".", "")
    last_place = fmpq(sign, 10 ** len(text.partition(".")[2]))
    for place, digit in enumerate(reversed(digits)):
        for other in range(10):
            yield Slip.DIGIT, value + (other - int(digit)) * 10**place * last_place
    for place in range(len(digits) - 1):
        swapped = digits[:place] + digits[place + 1] + digits[place] + digits[place + 2 :]
        yield Slip.TRANSPOSITION, int(swapped) * last_place
    yield Slip.SIGN, -value
    places = len(decimal_text(unit, unit).partition(".")[2])
    shorter = [(Slip.EXTRA_DIGIT, text[:cut] + text[cut + 1 :]) for cut in range(len(text)) if text[cut] != "."]
    longer = [
        (Slip.MISSING_DIGIT, text[:cut] + digit + text[cut:]) for cut in range(len(text) + 1) for digit in _DIGITS
    ]
    for kind, edited in shorter + longer:
        if edited.strip(".") and len(edited.partition(".")[2]) == places:
            yield kind, fmpq(sign * int(edited.replace(".", "")), 10**places)
    for power in range(1, len(digits) + 2):
        yield Slip.DECIMAL_POINT, value * 10**power
        yield Slip.DECIMAL_POINT, value / 10**power


def kind_of_slip(printed: PrintedNumber, right: Fraction, unit: Fraction) -> Slip:
    wanted = exact(right)
    kind = next((kind for kind, value in one_slip_away(printed, unit) if value == wanted), Slip.OTHER)
    is_slight = abs(printed.value - right) < min(10 * unit, abs(right) / 10)
    return Slip.LAST_PLACE if is_slight and kind in (Slip.DIGIT, Slip.OTHER) else kind


def decimal_mark(printed: PrintedNumber) -> DecimalMark:
    with_point = read_number(printed.text)
    return "." if with_point and with_point.value == printed.value else ","


def in_style_of(printed: PrintedNumber, value: Fraction, unit: Fraction) -> str:
    """With the printed cell's decimal mark, and with its grouping where the digits are as many."""
    plain = decimal_text(value, unit)
    mark = decimal_mark(printed)
    digits = iter(re.sub(r"\D", "", plain))
    styled = re.sub(r"\d", lambda _: next(digits, "?"), printed.text)
    reading = read_number(styled, decimal=mark)
    if reading and reading.value == Fraction(plain) and next(digits, None) is None:
        return styled
    return plain.replace(".", mark)
