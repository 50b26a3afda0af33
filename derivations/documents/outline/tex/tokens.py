r"""Tokens that know their file and line, and the stream that arguments are read from.

A run of words is one token, for speed, and is split when TeX would take a single letter. @ always counts as a letter.
"""

import re
from collections.abc import Iterable, Sequence

from derivations.documents.outline.events import addressed

# The text, and the place: the number of the file times LINES, plus the line.
Token = tuple[str, int]
LINES = 1 << 24
PAR = r"\par"
# Nothing reads past this token.
BARRIER = "\x00"
# A token that begins with this is a note for the reader, such as the start of a heading. No file can hold one.
MARK = "\x01"
COMMENT = f"{MARK}comment "

_TOKEN = re.compile(r"\\[A-Za-z@]+|\\.|%.*|#+[1-9]?|[A-Za-z]+(?: [A-Za-z]+)*|[0-9]+|.")
_CODE = re.compile(
    r"\\begin\{(?P<code>[vV]erbatim\*?|lstlisting|minted|filecontents\*?)\}.*?(?:\\end\{(?P=code)\}|\Z)"
    r"|\\(?:verb\*?|lstinline)(?P<end>[^\w\s{\[])[^\n]{0,500}?(?P=end)|\\(?:url|href)\{[^{}\n#]*(?:#\D[^{}\n]*)?\}"
    r"|(?P<kept>\\[\\%]|%[^\n]*)",
    re.DOTALL,
)


def without_code(text: str) -> str:
    return _CODE.sub(lambda found: found["kept"] or "{}" + "%\n" * found[0].count("\n"), text)


def tokenized(text: str, places: Iterable[int], file: str = "") -> list[Token]:
    tokens: list[Token] = []
    for line, place in zip(text.split("\n"), places, strict=False):
        pieces = _TOKEN.findall(" ".join(line.split()) + " ")
        if pieces == [" "]:
            pieces = [PAR]
        elif pieces[-1][0] == "%":
            comment = addressed(pieces.pop().lstrip("%"), file, place % LINES)
            if comment:
                pieces.append(f"{COMMENT}{comment.command} {comment.argument}")
        tokens += [(piece, place) for piece in pieces]
    return tokens


def pieces_of(text: str) -> tuple[str, ...]:
    return tuple(_TOKEN.findall(text))


def at(place: int, *texts: str) -> list[Token]:
    return [(text, place) for text in texts]


def text_of(tokens: Iterable[Token]) -> str:
    return "".join(text for text, _ in tokens if text[0] != MARK).strip()


def is_word_command(text: str) -> bool:
    return text[0] == "\\" and (text[-1].isalpha() or text[-1] == "@")


class Stream:
    """The tokens still to be read, last first. `searched` counts those that were looked through for an ending."""

    def __init__(self) -> None:
        self.stack: list[Token] = [(BARRIER, 0)]
        self.searched = 0

    def push(self, tokens: Sequence[Token]) -> None:
        self.stack.extend(reversed(tokens))

    def peek(self) -> str:
        """The next token that is no space."""
        index = -1
        while self.stack[index][0] == " ":
            index -= 1
        return self.stack[index][0]

    def skip_spaces(self) -> None:
        while self.stack[-1][0] == " ":
            self.stack.pop()

    def accept(self, text: str) -> bool:
        if self.peek() != text:
            return False
        self.skip_spaces()
        self.stack.pop()
        return True

    def single(self) -> Token:
        """The next token as TeX counts them, or a barrier."""
        text, place = self.stack[-1]
        if text != BARRIER:
            self.stack.pop()
        if len(text) > 1 and text[0].isalnum():
            self.push(at(place, " ", text[2:]) if text[1] == " " and text[2:] else at(place, text[1:]))
            return text[0], place
        return text, place

    def argument(self) -> list[Token]:
        """Empty if it is missing or never closed."""
        if self.peek() in ("}", BARRIER, PAR):
            return []
        self.skip_spaces()
        first = self.single()
        return (self.until("}") or []) if first[0] == "{" else [first]

    def optional(self, opening: str = "[", closing: str = "]") -> list[Token] | None:
        if self.peek() != opening:
            return None
        self.skip_spaces()
        first = self.stack.pop()
        found = self.until(closing)
        if found is None:
            self.stack.append(first)
        return found

    def until(self, *ending: str) -> list[Token] | None:
        """The tokens before the ending, outside braces. If it does not come, nothing is read."""
        stack, depth, last = self.stack, 0, ending[-1]
        for index in range(len(stack) - 1, -1, -1):
            text = stack[index][0]
            if not depth and text == last and _texts(stack[index : index + len(ending)]) == ending[::-1]:
                found = stack[: index + len(ending) - 1 : -1]
                del stack[index:]
                self.searched += len(found)
                return found
            depth += (text == "{") - (text == "}")
            if depth < 0 or text == BARRIER:
                break
        self.searched += len(stack) - index
        return None

    def split_letters(self, count: int = 200) -> None:
        """Make single tokens of the runs just ahead, so that a letter among them can be an ending."""
        ahead = self.stack[-count:]
        self.stack[-count:] = [
            (piece, place) for text, place in ahead for piece in (text[::-1] if text[0].isalnum() else [text])
        ]

    def take(self, pattern: re.Pattern[str]) -> str:
        """Read what the pattern matches just ahead, such as a length."""
        ahead = "".join(text for text, _ in self.stack[:-25:-1]).partition(BARRIER)[0]
        found = pattern.match(ahead)
        left = found.end() if found else 0
        while left > 0:
            text, place = self.stack.pop()
            if len(text) > left and text[0].isalnum():
                self.push(at(place, *pieces_of(text[left:])))
            left -= len(text)
        return found[0] if found else ""


def _texts(tokens: Sequence[Token]) -> tuple[str, ...]:
    return tuple(text for text, _ in tokens)
