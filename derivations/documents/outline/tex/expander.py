r"""Writing out macros, token by token, as TeX does.

The expander knows how to call a macro and how to keep a definition to its group. What a command such as \def or \ifx
does is an action, which other modules supply. Its work is bounded by a multiple of the text that it was given.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from derivations.documents.outline.passages import Gap
from derivations.documents.outline.tex import vocabulary
from derivations.documents.outline.tex.macros import Macro
from derivations.documents.outline.tex.own_passages import marked
from derivations.documents.outline.tex.tokens import BARRIER, LINES, Stream, Token, text_of, tokenized
from derivations.errors import InputError

# It reads its arguments, and may push tokens back or return one for the reader.
Action = Callable[["Expander", Token], Token | None]
# A string is the built-in command that a name stands for.
Meaning = Macro | str

MOST_CALLS_IN_PLACE = 30_000
_SPARE_TOKENS = 1_000_000
_MOST_GROWTH = 30


class Expander:
    def __init__(self, actions: Mapping[str, Action], meanings: Mapping[str, Meaning]) -> None:
        self.stream = Stream()
        self.actions = actions
        self.built_in: dict[str, Meaning] = {name: name for name in actions} | dict(meanings)
        self.meanings = dict(self.built_in)
        self.counters: dict[str, int] = {}
        self.theorems: dict[str, str] = {}
        self.is_math = self.is_global = False
        # Whether a test was met whose answer depends on the typesetting, since the text last moved on.
        self.has_guessed = False
        self.gaps: list[Gap] = []
        # Each file that was opened, with the number of the one that opened it, and where files may be looked for.
        self.files: list[tuple[Path, int | None]] = []
        self.folders: list[Path] = []
        self.characters = 0
        self.environments: list[str] = []
        self._groups: list[dict[str, Meaning | None]] = []
        self._allowance = _SPARE_TOKENS
        self._lowest = self._calls = self._written = 0

    def file(self, place: int) -> str:
        return str(self.files[place // LINES][0])

    def source(self, text: str, places: Iterator[int] | Sequence[int], file: str = "") -> list[Token]:
        """The tokens of a text that is about to be pushed."""
        tokens = tokenized(text, places, file)
        self._allowance += _MOST_GROWTH * len(tokens)
        self._lowest = len(self.stream.stack) + len(tokens) + 1
        return tokens

    def next(self) -> Token | None:
        """The next token that is not expanded, or None at a barrier."""
        stack, meanings = self.stream.stack, self.meanings
        while stack[-1][0] != BARRIER:
            token = stack.pop()
            if self.stream.searched > self._allowance:
                raise self._refusal(token, "too many braces, conditions or macros are nested, or never closed")
            if token[0] not in meanings:
                return token
            if found := self.step(token):
                return found
        return None

    def step(self, token: Token) -> Token | None:
        meaning = self.meanings.get(token[0], token[0])
        if isinstance(meaning, Macro):
            self.call(token, meaning)
            return None
        self._allowance -= 1
        action = self.actions.get(meaning)
        return action(self, (meaning, token[1])) if action else (meaning, token[1])

    def call(self, token: Token, macro: Macro) -> None:
        arguments = macro.arguments(self.stream, token[1])
        tokens = macro.written_out(arguments, token[1], _SPARE_TOKENS)
        if not self.is_math and token[0] not in self.built_in:
            tokens = marked(token, arguments, tokens, self.stream.peek())
        stack = self.stream.stack
        if len(stack) < self._lowest:
            self._lowest, self._calls, self._written, self.has_guessed = len(stack), 0, 0, False
        self._calls += 1
        self._written += len(tokens)
        self._allowance -= len(tokens) + 1
        is_spent = self._allowance < self.stream.searched
        if self._calls < MOST_CALLS_IN_PLACE and self._written < _SPARE_TOKENS and not is_spent:
            self.stream.push(tokens)
        elif self.has_guessed and not is_spent:
            # TeX itself may well have left this loop.
            stack[self._lowest :] = [kept for kept in stack[self._lowest :] if kept[0] == BARRIER]
            self._calls = self._written = 0
            self.gap(token[0], "this macro depends on the typesetting, and could not be written out", token[1])
        else:
            raise self._refusal(token, f"the macro {token[0]} expands without end, or to more than can be read")

    def _refusal(self, token: Token, cause: str) -> InputError:
        return InputError(f"{self.file(token[1])}:{token[1] % LINES}: {cause}")

    def gap(self, text: str, reason: str, place: int) -> None:
        self.gaps.append(Gap(text, reason, self.file(place), place % LINES))

    @contextmanager
    def within(self, tokens: Sequence[Token]) -> Iterator[None]:
        """Read these tokens and nothing after them."""
        self.stream.push([*tokens, (BARRIER, 0)])
        yield
        while self.stream.stack.pop()[0] != BARRIER:
            pass

    def expanded(self, tokens: Sequence[Token]) -> list[Token]:
        with self.within(tokens):
            return list(iter(self.next, None))

    def name(self) -> str:
        """The next argument as plain text."""
        return text_of(self.expanded(self.stream.argument()))

    def define(self, name: str, meaning: Meaning, *, is_global: bool = False) -> None:
        is_global, self.is_global = is_global or self.is_global, False
        if self._keeps_its_meaning(name, meaning):
            return
        if self._groups and not is_global:
            self._groups[-1].setdefault(name, self.meanings.get(name))
        self.meanings[name] = meaning

    def _keeps_its_meaning(self, name: str, meaning: Meaning) -> bool:
        if name in vocabulary.FIXED or name.endswith("intertext") or (name[0] != "\\" and name.isascii()):
            return True
        is_restyled = isinstance(meaning, Macro) and meaning.uses_internals
        if name in vocabulary.FUNCTIONS:
            return is_restyled or isinstance(meaning, str) or not meaning.parameters
        return is_restyled and name in self.built_in

    def begin_group(self) -> None:
        self._groups.append({})

    def end_group(self) -> None:
        for name, meaning in (self._groups.pop() if self._groups else {}).items():
            if meaning is None:
                self.meanings.pop(name, None)
            else:
                self.meanings[name] = meaning
