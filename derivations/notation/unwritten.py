"""What a caller's sympy objects say beyond the text that is made of them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Assumption:
    """One that no given states. `said` is how the caller might write it, and `facts` is all that sympy deduces."""

    name: str
    said: str
    facts: tuple[tuple[str, bool], ...]
    is_function: bool = False

    def __str__(self) -> str:
        return f"{self.said} of {self.name}"


@dataclass(frozen=True)
class Unwritten:
    # The statement is an object, and no text beside it leaves a doubt about how it is read.
    is_literal: bool = False
    # Those that admit fewer values than the givens do, such as prime, and those that admit more, such as complex.
    narrower: tuple[Assumption, ...] = ()
    wider: tuple[Assumption, ...] = ()
    # A function's name, and how it compares with 0 at every argument.
    signs: tuple[tuple[str, str], ...] = ()
    # Each rounded float in full, as it prints, and as the fraction that it may have been rounded from.
    floats: tuple[tuple[str, str, str], ...] = ()

    def beside(self, other: "Unwritten") -> "Unwritten":
        return Unwritten(
            self.is_literal or other.is_literal,
            tuple(dict.fromkeys(self.narrower + other.narrower)),
            tuple(dict.fromkeys(self.wider + other.wider)),
            tuple(dict.fromkeys(self.signs + other.signs)),
            tuple(dict.fromkeys(self.floats + other.floats)),
        )
