"""Printed numbers in LaTeX, where a comma may mark the decimals or group the thousands."""

import re

from derivations.errors import located
from derivations.notation import reading
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.latex.latex_tokens import Gap
from derivations.notation.terms import Term


def printed_figure(reader: Reader) -> Term:
    """Digits with a decimal point or {,}. Spaces may group them by threes."""
    groups = [_digits(reader)]
    commas = []
    while reader.peek().text in (".", "{,}") and reader.peek(1).kind == "digit":
        commas.append(reader.take().text)
        groups.append(_digits(reader, decimals=True))
    if reader.peek().text == "," and reader.peek(1).kind == "digit" and re.match(r",\d", reader.spelling(2)):
        raise reader.error("write a decimal comma as {,} and group digits with \\,")
    if reader.peek(-1).position + 1 == reader.peek().position and re.match(r"[eE][+-]?\d", reader.spelling(3)):
        raise reader.error(r"a power of ten, or a product? Write 2 \times 10^{-3}, or 2e - 3 with spaces")
    if commas == ["{,}"]:
        thousands = int(_groups_thousands(reader, *groups))
    else:
        thousands = commas.count("{,}")
        reader.letters.commas.update(["thousands"] if commas else [])
    if commas[thousands:] not in ([], ["."], ["{,}"]) or any(len(part) != 3 for part in groups[1 : thousands + 1]):
        raise reader.error("this number has more than one decimal separator")
    return reading.printed_number(".".join(["".join(groups[: thousands + 1]), *groups[thousands + 1 :]]))


def _groups_thousands(reader: Reader, before: str, after: str) -> bool:
    """Whether the one comma of 1{,}356 groups thousands. The author's other numbers tell which is likelier."""
    uses = reader.letters.commas
    if not re.fullmatch(r"[1-9]\d{0,2}", before) or len(after) != 3:
        uses.add("decimals")
        return False
    if after == "000" and all(token.text != "~=" for token in reader.tokens):
        uses.add("thousands")
    is_grouping = uses == {"thousands"}
    # Beside pi, a root or a logarithm, a figure is most likely its value in decimals.
    is_irrational = any(token.kind == "function" or token.text in ("pi", "e", r"\sqrt") for token in reader.tokens)
    is_decimal = uses == {"decimals"} or (is_irrational and not uses)
    meanings = ("group thousands", "mark decimals") if is_grouping else ("mark decimals", "group thousands")
    return is_grouping != reader.doubts.takes_other(
        "does a comma before three digits {}, or {}?".format(*meanings),
        r"Write decimals with a point, and group digits with \,",
        Weight.FAINT if is_decimal else Weight.FAIR,
    )


def _digits(reader: Reader, *, decimals: bool = False) -> str:
    runs, previous = [""], reader.peek().position - 1
    while reader.peek().kind == "digit":
        if reader.peek().gap is Gap.WIDE and runs[0]:
            break
        if reader.peek().position != previous + 1:
            runs.append("")
        previous = reader.peek().position
        runs[-1] += reader.take().text
    if any(len(run) not in (3, 5) for run in runs[:-1]) if decimals else any(len(run) != 3 for run in runs[1:]):
        raise located("two numbers follow each other; put \\cdot between them", reader.text, previous)
    return "".join(runs)
