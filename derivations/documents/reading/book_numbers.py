"""Figures as books print them: grouped, mixed, recurring, in degrees, and with a stop that may be a product."""

import re
from fractions import Fraction
from functools import reduce

from derivations.documents.reading.book_parser import ELLIPSIS, BookParser, added, negative, over, spelt
from derivations.documents.reading.book_terms import degrees
from derivations.documents.reading.book_tokens import Unreadable
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_tokens import Gap
from derivations.notation.reading import printed_number
from derivations.notation.terms import Term, number

_RECURRING = (r"\dot", r"\bar")
_SEXAGESIMAL = {"°": 1, "'": 60, "''": 3600}


def at_figure(reader: BookParser) -> bool:
    token = reader.peek()
    if token.text in (".", "*"):
        return reader.peek(1).kind == "digit" or _at_marked_digit(reader, 1)
    return token.kind == "digit" or (token.text == r"\bar" and _at_marked_digit(reader))


def figure(reader: BookParser) -> Term:
    if reader.peek().text == r"\bar":
        return _negative_characteristic(reader)
    value = _mixed(reader, _with_power_of_ten(reader, _decimal(reader)))
    return _angle(reader, value) if reader.peek().text in ("°", "'") else value


def _with_power_of_ten(reader: BookParser, value: Term) -> Term:
    """1e-3, as a program prints it."""
    found = re.compile(r"[eE][+-]?\d{1,3}(?![\d^])").match(reader.text, reader.peek().position)
    if not found or value.op != "number" or reader.peek().kind != "letter" or not reader.is_adjacent():
        return value
    is_likely = value.name == "1" or "." in value.name
    if found[0][1] in "+-" and not reader.either(
        is_likely, "with 2e-3 as a power of ten", "with 2e - 3 as a difference"
    ):
        return value
    reader.index += len(found[0])
    return printed_number(value.name + found[0])


def _at_marked_digit(reader: BookParser, ahead: int = 0) -> bool:
    inner = reader.peek(ahead + 1 + (reader.peek(ahead + 1).text == "{"))
    return reader.peek(ahead).text in _RECURRING and inner.kind == "digit"


def _run_length(reader: BookParser, ahead: int) -> int:
    length = 0
    while reader.peek(ahead + length).kind == "digit" and (not length or reader.is_adjacent(ahead + length)):
        length += 1
    return length


def _run(reader: BookParser) -> str:
    return spelt([reader.take() for _ in range(_run_length(reader, 0))])


def _whole_part(reader: BookParser) -> str:
    digits = _run(reader)
    may_group = 0 < len(digits) <= 3 and digits[0] != "0"
    while may_group and reader.peek().gap is not Gap.WIDE:
        is_comma = reader.peek().text in (",", "{,}")
        if _run_length(reader, is_comma) != 3 or (is_comma and not _groups_thousands(reader, digits)):
            break
        reader.index += is_comma
        digits += _run(reader)
    return digits


def _groups_thousands(reader: BookParser, before: str) -> bool:
    is_braced, has_commas = reader.peek().text == "{,}", reader.conventions.has_decimal_commas
    if not is_braced and (reader.in_list or not reader.is_adjacent(1)) and reader.peek(1).text != "0":
        return False
    if len(before) > 3 or reader.peek(4).text in (",", "{,}", ".") or not (is_braced or has_commas):
        return True
    return reader.either(not has_commas, "with commas that group thousands", "with decimal commas")


def _decimal(reader: BookParser) -> Term:
    whole = _whole_part(reader)
    if not _at_point(reader, whole):
        return printed_number(whole)
    reader.take()
    places = _run(reader)
    while len(places) >= 3 and reader.peek().kind == "digit" and reader.peek().gap is not Gap.WIDE:
        places += _run(reader)
    if _at_marked_digit(reader):
        return _recurring(reader, whole or "0", places)
    reader.accept(ELLIPSIS)
    return printed_number(f"{whole or 0}.{places}")


def _at_point(reader: BookParser, whole: str) -> bool:
    """Whether the sign after these digits is a decimal point."""
    sign, length, conventions = reader.peek().text, _run_length(reader, 1), reader.conventions
    if sign not in (".", "*", ",", "{,}") or not (length or _at_marked_digit(reader, 1)):
        return False
    if sign == ",":
        return reader.is_adjacent(1) and not reader.in_list and (conventions.has_decimal_commas or whole == "0")
    if not whole or sign == "{,}" or not length:
        return True
    starts_with_zero = whole == "0" or (reader.peek(1).text == "0" and (length > 1 or sign == "."))
    after, beyond = reader.peek(length + 1).text, reader.peek(length + 2)
    is_in_row = reader.peek(-len(whole) - 1).text == sign and reader.peek(-len(whole) - 2).kind == "digit"
    is_in_row |= after == sign and beyond.kind == "digit"
    is_in_row |= after == ELLIPSIS and length == 1 and (beyond.kind in ("letter", "digit") or beyond.text == "(")
    is_spaced = reader.peek().gap or reader.peek(1).gap or reader.text[reader.peek().position - 1] == " "
    if is_spaced or (is_in_row and not starts_with_zero):
        return False
    if sign == "*":
        if not (conventions.has_raised_points or starts_with_zero or length > 2):
            return False
        is_likely = conventions.has_raised_points or (starts_with_zero and length > 1)
        return reader.either(is_likely, "with a raised decimal point", "with a raised point as a product")
    if starts_with_zero or not (conventions.has_stop_products or max(len(whole), length) <= 2):
        return True
    has_rows = re.search(r"\d \. (\d )+\. \d", reader.chain.spelling)
    is_factorial = (whole, length, reader.peek(1).text) == ("1", 1, "2") and len(reader.tokens) == 3
    is_series = conventions.has_stop_products or re.search(r"\\dots|\( [a-z] - 1 \)", reader.chain.spelling)
    is_product = bool(has_rows or (is_factorial and is_series and reader.shared.depth > 1))
    is_product |= conventions.has_stop_products and conventions.has_raised_points
    if not (is_product or conventions.has_stop_products or (reader.shared.depth > 1 and len(reader.tokens) <= 5)):
        return True
    return reader.either(not is_product, "with a full stop as a decimal point", "with a full stop as a product")


def _recurring(reader: BookParser, whole: str, fixed: str) -> Term:
    """A bar covers the period, or dots mark its first and last digits."""
    period = ""
    while _at_marked_digit(reader):
        reader.take()
        period += spelt(reader.take_argument())
        if _at_marked_digit(reader, _run_length(reader, 0)):
            period += _run(reader)
    if not period.isdigit() or reader.peek().kind == "digit":
        raise Unreadable("figure: a recurring decimal")
    head, longer = (int(printed_number(whole + digits).name) for digits in (fixed, fixed + period))
    value = Fraction(longer - head, 10 ** len(fixed) * (10 ** len(period) - 1))
    return over(number(value.numerator), number(value.denominator))


def _negative_characteristic(reader: BookParser) -> Term:
    """In a logarithm with a bar over its whole part, only that part is negative."""
    reader.take()
    whole = spelt(reader.take_argument())
    if not whole.isdigit() or not int(printed_number(whole).name):
        raise Unreadable("figure: a bar over digits")
    if reader.peek().text not in (".", "*", ",", "{,}") or reader.peek(1).kind != "digit":
        return negative(printed_number(whole))
    reader.take()
    places = printed_number(_run(reader)).name
    digits = str(int(whole) * 10 ** len(places) - int(places)).rjust(len(places) + 1, "0")
    return negative(printed_number(f"{digits[: -len(places)]}.{digits[-len(places) :]}"))


def _mixed(reader: BookParser, whole: Term) -> Term:
    start = reader.index
    if reader.accept(r"\frac") and reader.peek(1).text != "}":
        parts = [spelt(reader.take_argument()).replace(",", "") for _ in range(2)]
        if all(part.isascii() and part.isdigit() for part in parts):
            fraction = reduce(over, map(printed_number, parts))
            is_proper = int(parts[0]) < int(parts[1]) and whole.name.isdigit()
            if reader.either(is_proper, "with mixed numbers", "with a number times a fraction", Weight.STRONG):
                return added(whole, fraction)
    reader.index = start
    return whole


def _angle(reader: BookParser, value: Term) -> Term:
    """Degrees, minutes and seconds. Decimals may follow their sign, as in 12''.5."""
    parts, unit = [], 0
    while True:
        mark = reader.take().text
        mark += "'" if mark == "'" and reader.accept("'") else ""
        if _SEXAGESIMAL.get(mark, 0) <= unit:
            raise Unreadable("figure: degrees and minutes")
        unit = _SEXAGESIMAL[mark]
        if value.name.isdigit() and reader.peek().text == "." and reader.peek(1).kind == "digit":
            reader.take()
            value = printed_number(f"{value.name}.{_run(reader)}")
        parts.append(value if unit == 1 else over(value, number(unit)))
        if reader.peek().kind != "digit":
            return degrees(added(*parts))
        value = _mixed(reader, _decimal(reader))
