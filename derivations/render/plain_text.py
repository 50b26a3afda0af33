"""Plain text: columns, paragraphs and counts, and a user's text made harmless."""

import re
import textwrap
from collections.abc import Iterable, Sequence

_WIDTH = 100
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def safe(text: str) -> str:
    """A user's text must not steer the terminal. Line ends are kept."""
    return _CONTROL.sub(" ", text)


def printable(text: str) -> str:
    """For a cell or a label, which has one line."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def shortened(text: str, width: int | None) -> str:
    """On one line, and cut to the width if there is one."""
    text = " ".join(text.split())
    return text if width is None or len(text) <= width else f"{text[: width - 1]}…"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def aligned(rows: Sequence[Sequence[str]], *, figures_from: int | None = None) -> list[str]:
    """Columns are flush left, or flush right from the index `figures_from` on."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    left = len(widths) if figures_from is None else figures_from
    return [
        "  ".join([*map(str.ljust, row[:left], widths), *map(str.rjust, row[left:], widths[left:])]).rstrip()
        for row in rows
    ]


def wrapped(sentences: Iterable[str], *, prefix: str) -> list[str]:
    return [textwrap.fill(prefix + text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for text in sentences]


def paragraphs(sections: Iterable[list[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in sections if lines)
