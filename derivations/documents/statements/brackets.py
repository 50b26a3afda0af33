"""Pairs the brackets of a span, and finds those that are misprinted.

A bracket without a partner in its span is only a suspect: its partner may stand in the prose or in another span.
`misprinted` clears every suspect that something else in the passage could close or open.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from derivations.documents.statements.tokens import BREAKS, Sort, Token

_SIZE = re.compile(r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\s*")
_SHAPES = {r"\{": "{", r"\}": "}", r"\lbrace": "{", r"\rbrace": "}", r"\lbrack": "[", r"\rbrack": "]"}
_SHAPES |= {r"\langle": "<", r"\rangle": ">"}
_CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">"}
_OPENING = {closing: opening for opening, closing in _CLOSING.items()}
_ITEM_MARK = re.compile(r"[a-zA-Z]|[ivx]+|\d+")
# How far down the open brackets a closing one looks for its partner.
_REACH = 8


@dataclass(frozen=True)
class Suspect:
    """A bracket as printed. One of the prose has no `fault`, since it only serves to clear others."""

    shape: str
    line: int = 0
    fault: str = ""


@dataclass
class Pairs:
    """`partners` leads from the place of each opening bracket, brace or environment to that of its end."""

    partners: dict[int, int] = field(default_factory=dict)
    suspects: list[Suspect] = field(default_factory=list)


def shape(token: Token) -> str:
    bare = _SIZE.sub("", token.text)
    return _SHAPES.get(bare, bare)


def without_row_ends(run: Sequence[Token]) -> list[Token]:
    r"""Leave out each \right. and \left. that only carry a bracket over the end of a row."""
    ends: list[int] = []
    dropped, last_row = set(), -1
    for place, token in enumerate(run):
        if token.sort is Sort.ROW:
            last_row = place
        elif token.sort is Sort.BRACKET and shape(token) == ".":
            if token.text.startswith(r"\right"):
                ends += [place] if not run[place - 1].text.startswith(r"\end") else []
            elif ends and ends[-1] < last_row and place - ends[-1] < 2 * _REACH:
                dropped |= {ends.pop(), place}
    return [token for place, token in enumerate(run) if place not in dropped]


def paired(run: Sequence[Token]) -> Pairs:
    matcher = _Matcher(run)
    for place, token in enumerate(run):
        matcher.take(place, token)
    return matcher.pairs()


def in_words(words: str) -> Iterator[Suspect]:
    return (Suspect(bracket) for bracket in re.findall(r"[][()]", words))


def misprinted(suspects: Iterable[tuple[int, Suspect]]) -> dict[int, tuple[int, str]]:
    """The line and the fault for each part of a passage that has one, from all suspects with their parts, in order."""
    unclosed: dict[str, list[tuple[int, Suspect]]] = {opening: [] for opening in _CLOSING}
    left = []
    for part, suspect in suspects:
        if suspect.shape in unclosed:
            unclosed[suspect.shape].append((part, suspect))
        elif waiting := unclosed.get(_OPENING.get(suspect.shape, "")):
            waiting.pop()
        else:
            left.append((part, suspect))
    left += [entry for waiting in unclosed.values() for entry in waiting]
    return {part: (suspect.line, suspect.fault) for part, suspect in reversed(left) if suspect.fault}


class _Matcher:
    def __init__(self, run: Sequence[Token]) -> None:
        self.run = run
        self.partners: dict[int, int] = {}
        self.suspects: dict[int, Suspect] = {}
        self.frames: list[int] = []
        self.unclosed: list[int] = []
        # The open brackets that hold a comma, and so may be intervals.
        self.lists: set[int] = set()

    def take(self, place: int, token: Token) -> None:
        if token.sort is Sort.BRACKET:
            self._bracket(place, token)
        elif token.sort is Sort.FRAME:
            if token.text == "{" or token.text.startswith(r"\begin"):
                self.frames.append(place)
            elif self.frames:
                self.partners[self.frames.pop()] = place
        elif token.sort is Sort.TEXT:
            if odd := [sign for sign in "()[]" if _is_odd(sign, token.value)]:
                self.suspects[place] = Suspect(odd[0])
        elif self.unclosed and (token.text == ";" or ("," in token.text and token.text[0] != "\\")):
            self.lists.add(self.unclosed[-1])

    def pairs(self) -> Pairs:
        for place in self.unclosed:
            self._suspect(place, "is never closed")
        suspects = [self.suspects[place] for place in sorted(self.suspects)]
        if any(suspect.fault for suspect in suspects) and self._has_other_use(suspects):
            suspects = [Suspect(suspect.shape) for suspect in suspects]
        return Pairs(self.partners, suspects)

    def _has_other_use(self, suspects: list[Suspect]) -> bool:
        """Whether lone brackets may be meant here, as beside an invisible one or in the long division 2)48(24."""
        shapes = "".join(suspect.shape for suspect in suspects)
        is_sum = ")" in shapes and not any(token.sort is Sort.RELATION for token in self.run)
        is_laid_out = any(
            token.text.startswith((r"\begin{array}", r"\begin{tabular}"))
            or (token.sort is Sort.BRACKET and shape(token) == ".")
            for token in self.run
        )
        return is_laid_out or ")(" in shapes or (is_sum and self.run[-1].text not in (")", ",", ".", ";"))

    def _bracket(self, place: int, token: Token) -> None:
        sign = shape(token)
        if token.text.startswith(r"\left"):
            self.unclosed.append(place)
        elif token.text.startswith(r"\right") or sign in _OPENING:
            self._close(place, sign)
        elif sign == "[" and self.unclosed and self.unclosed[-1] in self.lists and self._ends_term(place):
            self.partners[self.unclosed.pop()] = place
        else:
            self.unclosed.append(place)

    def _close(self, place: int, sign: str) -> None:
        near = self.unclosed[: -_REACH - 1 : -1]
        is_sized = self.run[place].text.startswith(r"\right")
        alike = [start for start in near if self.run[start].text.startswith(r"\left") == is_sized]
        fitting = [start for start in alike if _CLOSING.get(shape(self.run[start])) == sign]
        if sign == "]" and not is_sized and self._starts_term(place):
            self.unclosed.append(place)
        elif near and near[0] in self.lists and sign in ")]" and shape(self.run[near[0]]) in "([]":
            self.partners[self.unclosed.pop()] = place
        elif partners := (alike if is_sized else fitting):
            while (start := self.unclosed.pop()) != partners[0]:
                self._suspect(start, "is never closed")
            self._pair(start, place)
        elif sign == "]" and self._text(place + 1) in ("_", "^"):
            return
        elif near and near[0] in alike:
            self._pair(self.unclosed.pop(), place)
        elif self._is_item_mark(place):
            self.suspects[place] = Suspect(sign)
        else:
            self._suspect(place, "is never opened")

    def _pair(self, start: int, end: int) -> None:
        self.partners[start] = end
        opening, closing = shape(self.run[start]), shape(self.run[end])
        if opening in ("(", "[", "{") and closing in (")", "]", "}") and _CLOSING[opening] != closing:
            self.suspects[end] = Suspect("", self.run[end].line, f"the bracket {opening} is closed by {closing}")

    def _suspect(self, place: int, fault: str) -> None:
        token = self.run[place]
        sign = shape(token)
        # A tall brace gathers rows, and an angle has other uses.
        is_bracket = sign in "()[]" or token.text in (r"\{", r"\}")
        # A square bracket may end an evaluation, an annuity's term or an interval, and any may end a sentence.
        is_bracket &= sign != "]" or ("opened" in fault and token.text == "]")
        is_bracket &= sign != "]" or not self._text(place - 1) == self._text(place + 1) == "}"
        is_bracket &= "opened" not in fault or self._text(place - 1) not in (".", ",", ";")
        self.suspects[place] = Suspect(sign, token.line, f"the bracket {sign} {fault}" if is_bracket else "")

    def _text(self, place: int) -> str:
        return self.run[place].text if 0 <= place < len(self.run) else ""

    def _starts_term(self, place: int) -> bool:
        return not place or self.run[place - 1].sort is Sort.RELATION or self._text(place - 1) in (r"\cup", r"\cap")

    def _ends_term(self, place: int) -> bool:
        if self._text(place + 1) in ("", r"\cup", r"\cap", r"\times", ")", "}"):
            return True
        return self.run[place + 1].sort in (*BREAKS, Sort.PUNCTUATION, Sort.RELATION, Sort.TEXT)

    def _is_item_mark(self, place: int) -> bool:
        start = place
        while start > max(0, place - 4) and self.run[start - 1].sort not in (*BREAKS, Sort.PUNCTUATION):
            start -= 1
        mark = self.run[start:place]
        return bool(_ITEM_MARK.fullmatch("".join(token.value or token.text for token in mark).strip()))


def _is_odd(sign: str, words: str) -> bool:
    return words.count(sign) > words.count(_CLOSING.get(sign) or _OPENING[sign])
