"""A macro: how it takes its arguments, and what it stands for."""

from collections.abc import Sequence
from dataclasses import dataclass

from derivations.documents.outline.tex.tokens import Stream, Token, at

NO_VALUE = r"\NoValue"


@dataclass(frozen=True)
class Parameter:
    """`kind` is m for an argument, o for one in square brackets, g for an optional one in braces, s for a star, u for
    one that lasts until `texts`, and l for `texts` that must come. For o, `texts` is the default.
    """

    kind: str
    texts: tuple[str, ...] = ()


@dataclass(frozen=True)
class Macro:
    body: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()

    @property
    def uses_internals(self) -> bool:
        return any(text[0] == "\\" and "@" in text for text in self.body)

    def arguments(self, stream: Stream, place: int) -> list[list[Token]]:
        found = []
        for parameter in self.parameters:
            if parameter.kind == "l":
                for text in parameter.texts:
                    stream.accept(text)
            else:
                found.append(_argument(parameter, stream, place))
        return found

    def written_out(self, arguments: Sequence[Sequence[Token]], place: int, most: int) -> list[Token]:
        """An argument keeps its own lines, and the body goes on where that ends. It stops short after `most` tokens."""
        tokens: list[Token] = []
        for text in self.body:
            if text[0] != "#" or len(text) == 1:
                tokens.append((text, place))
            elif text[1] == "#":
                tokens.append((text[len(text.rstrip("123456789")) // 2 :], place))
            elif int(text[1]) <= len(arguments) and (argument := arguments[int(text[1]) - 1]):
                tokens += argument
                place = argument[-1][1]
                if len(tokens) > most:
                    break
        return tokens


def signature(letters: str) -> tuple[Parameter, ...]:
    return tuple(Parameter(letter, (NO_VALUE,) if letter in "og" else ()) for letter in letters)


def _argument(parameter: Parameter, stream: Stream, place: int) -> list[Token]:
    if parameter.kind == "m":
        return stream.argument()
    if parameter.kind == "s":
        return at(place, r"\BooleanTrue" if stream.accept("*") else r"\BooleanFalse")
    if parameter.kind == "u":
        if any(text[0].isalnum() for text in parameter.texts):
            stream.split_letters()
        if parameter.texts == (" ",):
            stream.skip_spaces()
        return stream.until(*parameter.texts) or []
    found = stream.optional() if parameter.kind == "o" else stream.optional("{", "}")
    return at(place, *parameter.texts) if found is None else found
