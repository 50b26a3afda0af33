"""A position in a list of LaTeX tokens, with the look-ahead and the smallest reading steps."""

from collections.abc import Iterator

from derivations.errors import InputError, located
from derivations.notation.latex.latex_tokens import AT, EXTREMA, Token

CLOSING = {
    **{"(": ")", "[": "]", "{": "}", r"\{": r"\}", r"\left.": r"\right|"},
    **{r"\lfloor": r"\rfloor", r"\lceil": r"\rceil", r"\lvert": r"\rvert"},
}
RELATIONS = ("=", "<", ">", "<=", ">=", "!=", "~=")
SIDE_ENDS = (*RELATIONS, *EXTREMA, AT)
_STRUCTURAL = {r"\frac", r"\sqrt", r"\int", r"\sum", r"\lim", r"\to", r"\in", r"\over", *CLOSING, *CLOSING.values()}
_ADVICE = {
    **dict.fromkeys((r"\pm", r"\mp"), "stands for two formulas; write each on its own"),
    **dict.fromkeys((r"\dots", r"\ldots", r"\cdots"), r"leaves terms unsaid; write \sum, \prod or O(…)"),
    **dict.fromkeys((r"\sim", r"\propto", r"\ll", r"\gg"), "is no exact relation; state a limit or an equation"),
    r"\partial": r"can only be read in a derivative by one variable, such as \frac{\partial y}{\partial x}",
}


class Cursor:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text = text
        self.tokens = tokens
        self.index = 0

    def peek(self, ahead: int = 0) -> Token:
        if 0 <= self.index + ahead < len(self.tokens):
            return self.tokens[self.index + ahead]
        return Token("end", "", self.tokens[-1].position + 1 if self.tokens else 0)

    def take(self) -> Token:
        token = self.peek()
        self.index += 1
        return token

    def accept(self, text: str) -> bool:
        found = self.peek().text == text
        self.index += found
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(f"; expected {text}")

    def error(self, cause: str) -> InputError:
        return located(cause, self.text, self.peek().position)

    def unexpected(self, hint: str = "") -> InputError:
        token = self.peek()
        if token.kind == "end":
            return self.error(f"the formula ends too early{hint}")
        if token.text in _ADVICE:
            return self.error(f"{token.text} {_ADVICE[token.text]}")
        if token.text[1:].isalpha() and token.text[0] == "\\" and token.text not in _STRUCTURAL:
            return self.error(f"unknown command {token.text}")
        return self.error(f"unexpected {token.text}{hint}")

    def at_bracket(self, ahead: int = 0) -> bool:
        return self.peek(ahead).text in CLOSING

    def enclosed(self, ahead: int = 0) -> list[Token]:
        """The tokens inside the bracket that opens `ahead` places on. The cursor stays where it is."""
        depth = 0
        for index in range(self.index + ahead, len(self.tokens)):
            text = self.tokens[index].text
            depth += (text in CLOSING) - (text in CLOSING.values())
            if depth == 0:
                return self.tokens[self.index + ahead + 1 : index]
        raise located("a bracket is never closed", self.text, self.peek(ahead).position)

    def outermost(self) -> Iterator[int]:
        """How far ahead each token stands that is in no further bracket, up to the end of the present one."""
        depth = 0
        for ahead in range(len(self.tokens) - self.index):
            text = self.peek(ahead).text
            if not depth:
                if text in CLOSING.values():
                    return
                yield ahead
            depth += (text in CLOSING) - (text in CLOSING.values())

    def spelling(self, count: int) -> str:
        """The next characters as they were typed."""
        return self.text[self.peek().position :][:count]

    def take_argument(self) -> list[Token]:
        """What TeX takes as one argument: a group in braces, or a single token."""
        if self.peek().kind == "end":
            raise self.unexpected()
        if self.peek().text != "{":
            first = self.take()
            is_split = first.kind == self.peek().kind == "digit" and self.peek().position == first.position + 1
            if is_split and self.peek(-2).text in ("^", "_", r"\sqrt"):
                raise self.error("a digit follows a one-digit argument; use braces, as in x^{12}")
            return [first]
        inside = self.enclosed()
        if not inside:
            raise self.error("the braces are empty")
        self.index += len(inside) + 1
        self.expect("}")
        return inside
