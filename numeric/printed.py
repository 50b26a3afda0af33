"""A number as it is printed: its text, its exact value and the unit of its last digit."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

DecimalMark = Literal[".", ","]

MAX_NUMBER_LENGTH = 400
MAX_EXPONENT = 1000

# Not NFKC, which would turn the footnote mark in 12² into the number 122.
_PLAIN_CHARACTERS = str.maketrans("０１２３４５６７８９．，＋－−–’\u00a0\u2007\u2009\u202f", "0123456789.,+---'    ")
_RAISED_CHARACTERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<sign>[+-]?)
        (?P<whole>
            \d*
          | [1-9]\d{{0,2}} (?P<gap>[{grouping}'\ ]) \d{{3}} (?:(?P=gap)\d{{3}})*
          | [1-9]\d? (?:{grouping}\d\d)+ {grouping}\d{{3}}    # lakhs and crores
        )
        (?: {decimal} (?P<fraction> \d+ | (?:\d{{3}}\ )+\d{{1,3}} ) | (?P<bare_point>\.) )?
        (?: (?: [eE] | \ ?[×x*]\ ?10(?:\^|\*\*) ) (?P<exponent>[+-]?\d+)
          | \ ?[×x*]\ ?10 (?P<raised>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
        )?""",
        re.VERBOSE | re.ASCII,
    )


_NUMBER = {".": _number_pattern("[.·]", ","), ",": _number_pattern("[,·]", r"\.")}


@dataclass(frozen=True, slots=True)
class PrintedNumber:
    """`2.50` has the value 5/2 and the unit 1/100; `2.5` has the same value and the unit 1/10."""

    text: str
    value: Fraction
    unit: Fraction

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        return self.text

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        """The open interval of values that print this way, whether the author rounded or truncated."""
        return self.value - self.unit, self.value + self.unit


def read_number(text: str, *, decimal: DecimalMark = ".") -> PrintedNumber | None:
    """The number that `text` prints, or None if it prints none or passes the limits above.

    Digits may be grouped by spaces, by apostrophes or by whichever of point and comma is not the decimal mark.

    >>> number = read_number("1 234,50", decimal=",")
    >>> number.value, number.unit
    (Fraction(2469, 2), Fraction(1, 100))
    """
    text = text.strip()
    match = _match(text, decimal)
    if match is None:
        return None
    exponent = int(match["exponent"] or (match["raised"] or "0").translate(_RAISED_CHARACTERS))
    if abs(exponent) > MAX_EXPONENT:
        return None
    whole, fraction = (re.sub(r"\D", "", match[part] or "") for part in ("whole", "fraction"))
    unit = Fraction(10) ** (exponent - len(fraction))
    return PrintedNumber(text, int(match["sign"] + whole + fraction) * unit, unit)


def looks_like_number(text: str) -> bool:
    """Whether `text` has the form of a number under either decimal mark."""
    return text.isdecimal() or _match(text, ".") is not None or _match(text, ",") is not None


def _match(text: str, decimal: DecimalMark) -> re.Match[str] | None:
    if len(text) > MAX_NUMBER_LENGTH:
        return None
    match = _NUMBER[decimal].fullmatch(text if text.isascii() else text.translate(_PLAIN_CHARACTERS))
    return match if match and (match["whole"] or match["fraction"]) else None
