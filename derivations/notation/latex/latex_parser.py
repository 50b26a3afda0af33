"""What every rule of the LaTeX grammar may ask of the reader that calls it.

The grammar is recursive: an integral holds an expression, which may hold an integral. The rules for integrals,
derivatives, functions and letters know only this interface, and `latex_expressions` puts them together.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Self

from derivations.notation.doubts import Doubts
from derivations.notation.latex.latex_cursor import CLOSING, Cursor
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import Term


@dataclass
class Letters:
    """What a claim shows of its letters: which are functions, as in y(t), and which are sequences, as in u_n."""

    functions: set[str] = field(default_factory=set)
    sequences: set[str] = field(default_factory=set)
    # Functions with a derivative written without its argument, as in dy/dt.
    bare: set[str] = field(default_factory=set)
    # The variables of integrals, for a bracket such as [x^2]_0^1 that does not name its own.
    integrated: set[str] = field(default_factory=set)
    # The letters that stand somewhere with no bracket after them, and the brackets that follow each elsewhere.
    unbracketed: set[str] = field(default_factory=set)
    brackets: dict[str, set[str]] = field(default_factory=dict)
    # What the numbers show that a comma is used for: "decimals", "thousands" or both.
    commas: set[str] = field(default_factory=set)
    # The names of known functions that the claim uses for functions of its own.
    own: frozenset[str] = frozenset()


@dataclass
class Shared:
    """What the readers of one formula's parts know together."""

    letters: Letters
    doubts: Doubts
    indices: list[str] = field(default_factory=list)
    bare_here: set[str] = field(default_factory=set)
    # The positions of each d that was read as a number, though a letter follows it.
    differentials: list[int] = field(default_factory=list)
    depth: int = 0


class Reader(Cursor, ABC):
    """A cursor that reads terms."""

    def __init__(self, text: str, tokens: list[Token], shared: Shared) -> None:
        super().__init__(text, tokens)
        self.shared = shared
        self.letters = shared.letters
        self.doubts = shared.doubts
        self.open_bars = 0

    def finish(self) -> None:
        if self.peek().kind != "end":
            raise self.unexpected()

    def part(self, tokens: list[Token]) -> Self:
        if not tokens:
            raise self.error("an expression is missing")
        return type(self)(self.text, tokens, self.shared)

    def argument(self) -> Term:
        return self.whole(self.take_argument())

    def bracketed(self) -> tuple[Term, ...]:
        """The items of a comma list in brackets."""
        self.enclosed()
        closing, bars, self.open_bars = CLOSING[self.take().text], self.open_bars, 0
        terms = [self.expression()]
        while self.accept(","):
            terms.append(self.expression())
        self.expect(closing)
        self.open_bars = bars
        return tuple(terms)

    def run(self, term: Term) -> Term:
        """The term times the factors that stand side by side after it."""
        while self.at_factor():
            term = self.times_next(term)
        return term

    @abstractmethod
    def whole(self, tokens: list[Token]) -> Term:
        """The term that these tokens make, with none left over."""

    @abstractmethod
    def expression(self) -> Term:
        """A sum of products."""

    @abstractmethod
    def product(self) -> Term:
        """Factors side by side, or joined by a dot or a slash."""

    @abstractmethod
    def divisor(self, dividend: Term) -> Term:
        """What stands below the slash that was just taken."""

    @abstractmethod
    def signed(self) -> Term:
        """A factor, which may have a sign."""

    @abstractmethod
    def factor(self) -> Term:
        """One operand with its exponents and factorial signs."""

    @abstractmethod
    def at_factor(self) -> bool:
        """Whether a factor starts here."""

    @abstractmethod
    def times_next(self, term: Term) -> Term:
        """The term times the next factor."""
