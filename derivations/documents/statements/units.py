"""Takes units off the end of a figure, and writes the "etc." of a sum as dots."""

import re
from dataclasses import replace

from derivations.documents.statements import vocabulary
from derivations.documents.statements.chains import Side
from derivations.documents.statements.tokens import ET_CETERA

_NUMERIC = re.compile(r"\\(?:[dtc]?frac|nicefrac|sqrt|times|cdot|div|pm|pi|left|right|[lc]?dots)(?![A-Za-z])")
_SPACE = r"(?:\s|~|\\[,;:! ])"
_NAMED = r"\\(?:text\w{0,6}|mathrm|mbox|si|unit)\s*\{(?:[^{}$]|\{[^{}]*\})+\}(?:\^(?:\d|\{-?\d\}))?"
_TAIL = re.compile(rf"(?:\\?%|{_NAMED})(?:(?:{_SPACE}|[/.]|\\cdot\b)*{_NAMED})*$")
_CONSTANT = re.compile(r"[eijd](?:\^.*)?|pi")
_AFTER = re.compile(rf"[\s,]*{ET_CETERA}")
_LONGEST = 120


def is_figure(text: str) -> bool:
    return bool(re.search(r"\d|\\pi", text)) and not re.search(r"[^\W\d_]", _NUMERIC.sub("", text))


def is_name(text: str) -> bool:
    """Whether it is one letter, perhaps with a subscript or a prime."""
    return bool(re.fullmatch(r"(?:[^\W\d_]|\\(?![lc]?dots|infty)[A-Za-z]+)'*(?:_(?:\w|\\\w+|\{[^{}]*\}))?'*", text))


def without_unit(side: Side) -> Side:
    tail = _TAIL.search(side.text, max(0, len(side.text) - _LONGEST))
    if not tail:
        return side
    figure = re.sub(r"\\[,;:! ]$|~$|\\$", "", side.text[: tail.start()].rstrip()).rstrip()
    unit = " ".join(re.sub(r"\\[A-Za-z]+|\\[,;:! ]|[{}~\\]", lambda found: " " * (len(found[0]) == 2), tail[0]).split())
    is_known = bool(vocabulary.UNIT.match(unit)) and len(unit) > 1
    if not re.search(r"[\w)}\]°]$", figure) or _CONSTANT.fullmatch(unit) or not (is_figure(figure) or is_known):
        return side
    return side if re.search(r"(?:\\times|\\cdot|_)$", figure) else replace(side, text=figure, unit=unit)


def with_dots(text: str, *, is_sum: bool) -> str:
    """A side that "etc." follows. After a decimal it means further digits."""
    if re.search(r"(?:[-+−×·]|\\(?:pm|mp|times|cdot))$", text):
        return rf"{text} \dots"
    if re.search(r"\d*[.,]\d+$", text[-30:]) and (is_figure(text) or not is_sum):
        return rf"{text}\dots"
    return rf"{text} + \dots" if is_sum else rf"{text} \dots".strip()


def with_words_after(side: Side, words: str) -> Side:
    """A last side with the unit or the "etc." that the words after it begin with."""
    if etc := _AFTER.match(words):
        signs = len(re.findall(r"[-+]", side.text[1:]))
        is_list = "," in etc[0] and signs < 2 and not side.text.endswith(("+", "-"))
        return side if is_list else replace(side, text=with_dots(side.text, is_sum=signs > 0))
    unit = vocabulary.UNIT.match(words)
    if unit and not side.unit and (is_figure(side.text) or len(unit[0].strip()) > 2):
        return replace(side, unit=unit[0].strip())
    return side
