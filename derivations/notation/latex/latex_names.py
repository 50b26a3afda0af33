"""A letter in LaTeX with its accent, its subscript and its primes, and the plain name that it has."""

import re
from dataclasses import dataclass
from itertools import pairwise

from derivations.notation.latex.latex_cursor import Cursor
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.names import SUBSCRIPT_WORDS, canonical_name

ACCENTS = (r"\bar", r"\hat", r"\tilde")
DOTS = {r"\dot": 1, r"\ddot": 2, r"\dddot": 3}


@dataclass
class Marked:
    """`order` counts primes and dots. `power` is an exponent that was typed before the subscript, as in x^2_0."""

    stem: str
    subscript: list[Token]
    order: int = 0
    power: list[Token] | None = None

    @property
    def label(self) -> str | None:
        """The subscript as part of a name. None if it holds arithmetic."""
        marks = [mark for mark in self.subscript if mark.text not in ("{", "}")]
        spelt = [("," if mark.gap and place else "") + mark.text for place, mark in enumerate(marks)]
        text = re.sub(",+", "_" if _needs_commas(marks) else "", "".join(spelt))
        if match := re.fullmatch(r"([+-])(\d*)|1/2", text):
            return SUBSCRIPT_WORDS[match[1] or text] + (match[2] or "")
        text = text.replace(r"\infty", "oo")
        return text if re.fullmatch(r"\w*", text) else None

    @property
    def name(self) -> str:
        return canonical_name(f"{self.stem}_{self.label}") if self.label else self.stem


def _needs_commas(marks: list[Token]) -> bool:
    """a_{1,2} is a_{12} and C_{in,0} is C_{in0}, but the parts of a_{1,12} cannot be told once they are joined."""
    kinds = {"digit": "1", ",": ","}
    shape = "".join("," * bool(mark.gap) + kinds.get(mark.kind, kinds.get(mark.text, "a")) for mark in marks)
    parts = [part for part in shape.split(",") if part]
    return any(
        len(first + second) > 2 and (first[-1] == second[0] or len(set(first)) + len(set(second)) > 2)
        for first, second in pairwise(parts)
    )


def marked_letter(cursor: Cursor) -> Marked:
    letter = _accented(cursor)
    while True:
        if not letter.subscript and cursor.accept("_"):
            letter.subscript = cursor.take_argument()
        elif cursor.accept("'"):
            letter.order += 1
        elif cursor.peek().text != "^" or not _take_superscript(cursor, letter):
            return letter


def variable_name(cursor: Cursor) -> str:
    """The variable of a derivative, an integral, a sum or a limit."""
    letter = marked_letter(cursor)
    if letter.order or letter.power or letter.label is None:
        raise cursor.error("this variable needs a plain name, without primes or arithmetic")
    return letter.name


def _accented(cursor: Cursor) -> Marked:
    token = cursor.peek()
    if token.text in (*ACCENTS, *DOTS):
        cursor.take()
        inner = Cursor(cursor.text, cursor.take_argument())
        letter = marked_letter(inner)
        if inner.peek().kind != "end":
            raise inner.error(f"{token.text} can only stand on one letter")
        letter.stem += f"_{token.text[1:]}" if token.text in ACCENTS else ""
        letter.order += DOTS.get(token.text, 0)
        return letter
    if token.kind != "letter":
        raise cursor.unexpected("; expected a letter")
    cursor.take()
    is_increment = token.text == "Delta" and cursor.peek().kind == "letter" and cursor.peek().text not in ("e", "d")
    return Marked(token.text + (cursor.take().text if is_increment else ""), [])


def _take_superscript(cursor: Cursor, letter: Marked) -> bool:
    """Take a superscript that belongs to the letter. An ordinary exponent is left."""
    start = cursor.index
    cursor.take()
    tokens = cursor.take_argument()
    text = "".join(mark.text for mark in tokens)
    if re.fullmatch(r"(\\prime)+", text):
        letter.order += len(tokens)
    elif text in ("*", r"\star"):
        letter.stem += "_star"
    elif re.fullmatch(r"\(\d\d?\)", text) and letter.stem != "e":
        letter.order += int(text[1:-1])
    elif re.fullmatch(r"\(\w\)", text) and letter.stem != "e":
        cursor.index = start
        raise cursor.error("a power or a derivative? Drop the brackets of a power, and give a derivative a number")
    elif cursor.peek().text == "_" and not letter.subscript and not letter.power:
        letter.power = tokens
    else:
        cursor.index = start
        return False
    return True
