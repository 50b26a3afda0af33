r"""What the name of a document's own macro tells: \Section begins a section, and \answer{…} holds an answer."""

from collections.abc import Sequence
from functools import lru_cache

from derivations.documents.outline import names
from derivations.documents.outline.passages import Kind
from derivations.documents.outline.tex.tokens import BARRIER, MARK, PAR, Token, at
from derivations.documents.outline.tex.vocabulary import HEADINGS

# Each of these is followed by a name or a level, within the same token.
OPEN, CLOSE, LEAD = f"{MARK}open ", f"{MARK}close ", f"{MARK}lead "
HEADING, END_OF_HEADING = f"{MARK}heading ", f"{MARK}title "

_named = lru_cache(maxsize=4096)(names.of_command)


def heading(level: int, tokens: Sequence[Token], place: int) -> list[Token]:
    return [(HEADING, place), *tokens, (f"{END_OF_HEADING}{level}", place)]


def passage(name: str, tokens: Sequence[Token], place: int) -> list[Token]:
    return [(OPEN + name, place), *tokens, (CLOSE + name, place)]


def marked(call: Token, arguments: Sequence[Sequence[Token]], tokens: list[Token], following: str) -> list[Token]:
    """The tokens that a macro stands for, with the marks of the passage that it makes."""
    command, place = call
    if command.lower() in HEADINGS and command.lower() != r"\part":
        return heading(HEADINGS[command.lower()], tokens, place)
    if command.lower() in (r"\item", r"\subitem"):
        return [(PAR, place), *tokens]
    name = _named(command)
    if not name or not tokens:
        return tokens
    is_over = following[0] in f"\\}}{MARK}{BARRIER}" and following not in (r"\[", r"\begin")
    if any(map(is_body, arguments)) and (is_over or name.kind in (Kind.ANSWER, Kind.ASIDE)):
        return passage(command, tokens, place)
    if names.is_full_word(command) and name.kind != Kind.ASIDE:
        return [*at(place, LEAD + command), *tokens]
    return tokens


def is_body(argument: Sequence[Token]) -> bool:
    return any(text in ("$", r"\[", r"\(", r"\begin") for text, _ in argument)
