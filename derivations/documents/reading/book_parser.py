"""What the rules of a book's grammar share: the evidence of the whole chain, and the choice between two readings."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from derivations.documents.reading.book_tokens import Unreadable
from derivations.documents.reading.conventions import Conventions
from derivations.errors import InputError
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_cursor import CLOSING
from derivations.notation.latex.latex_expressions import ExpressionReader
from derivations.notation.latex.latex_parser import Shared
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import Term

SIGNS = ("+", "-", r"\pm", r"\mp")
TIMES = ("*", "×", ".")
BRACKETS = ("(", "[", r"\{")
ELLIPSIS = r"\dots"


@dataclass(frozen=True)
class Chain:
    """What all the sides show together. `spelling` has their tokens, parted by spaces, with = between the sides."""

    conventions: Conventions
    functions: frozenset[str]
    spelling: str
    # The letters that stand somewhere with no bracket or subscript after them, and those that follow a d.
    bare: frozenset[str]
    differentials: frozenset[str]
    # Whether some d is surely that of a differential or a derivative.
    has_calculus: bool
    # The letters that stand in two shapes, such as φ and ϕ.
    twins: frozenset[str]


@dataclass(kw_only=True)
class BookShared(Shared):
    chain: Chain


class BookParser(ExpressionReader):
    def __init__(self, text: str, tokens: list[Token], shared: BookShared) -> None:
        super().__init__(text, tokens, shared)
        self.chain = shared.chain
        self.conventions = shared.chain.conventions
        # In an integrand a differential ends every operand, and in a list of arguments a comma parts two numbers.
        self.in_integrand = self.in_list = False

    def either(self, is_likely: bool, yes: str, no: str, weight: Weight = Weight.FAIR) -> bool:
        """Choose between two readings. `yes` and `no` are their notes, and places with the same note go together."""
        return is_likely != self.doubts.takes_other(no if is_likely else yes, "", weight)

    def perhaps(self, note: str, weight: Weight = Weight.FAINT) -> bool:
        """Whether this reading takes the less likely way that the note names."""
        return self.doubts.takes_other(note, "", weight)

    def unexpected(self, hint: str = "") -> InputError:
        text = self.peek().text
        if text in CLOSING.values() or (not text and hint):
            raise Unreadable("brackets: they do not pair")
        if text[1:].isalpha() and text[0] == "\\" and text not in (*CLOSING, *SIGNS, ELLIPSIS):
            raise Unreadable(f"unknown command: {text}")
        raise Unreadable("list: a comma" if text == "," else f"unexpected sign: {text or 'the end'}")

    def take_argument(self) -> list[Token]:
        r"""As in x^\frac12, a fraction may be an exponent without braces."""
        start = self.index
        if self.peek(-1).text != "^" or not self.accept(r"\frac"):
            return super().take_argument()
        super().take_argument()
        super().take_argument()
        return self.tokens[start : self.index]

    def scripts(self) -> dict[str, list[Token]]:
        """The subscript and the superscript that follow, by their marks."""
        found: dict[str, list[Token]] = {}
        while self.peek().text in ("_", "^") and self.peek().text not in found:
            mark = self.take().text
            found[mark] = self.take_argument()
        return found

    def split(self, tokens: list[Token], *marks: str) -> list[list[Token]]:
        """The pieces between those of the marks that stand in no bracket."""
        places = [place for place in self.part(tokens).outermost() if tokens[place].text in marks]
        return [tokens[start + 1 : stop] for start, stop in zip([-1, *places], [*places, len(tokens)], strict=True)]

    def is_adjacent(self, ahead: int = 0) -> bool:
        """Whether that token was typed right after the one before it."""
        return self.peek(ahead).position == self.peek(ahead - 1).position + 1

    @abstractmethod
    def product(self, until: Callable[[Term], bool] | None = None) -> Term:
        """Factors, up to where `until` holds of those that have been read."""

    @abstractmethod
    def at_differential(self, ahead: int = 0) -> bool:
        """Whether something like dx starts there."""

    @abstractmethod
    def operand(self) -> Term:
        """A factor without its exponent."""


def spelt(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens)


def times(left: Term, right: Term) -> Term:
    return Term("mul", (left, right))


def over(above: Term, below: Term) -> Term:
    return Term("div", (above, below))


def negative(term: Term) -> Term:
    return Term("neg", (term,))


def added(*terms: Term) -> Term:
    return Term("add", terms) if len(terms) > 1 else terms[0]
