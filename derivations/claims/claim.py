"""A claim, as text."""

from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from fractions import Fraction

from derivations.notation.unwritten import Unwritten

Column = tuple[str, tuple[tuple[Fraction, str], ...]]


class Verdict(StrEnum):
    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    INVALID = "invalid"


@dataclass(frozen=True)
class Claim:
    """Hypotheses and one statement, in plain notation or in LaTeX between dollar signs."""

    states: str
    _: KW_ONLY
    given: tuple[str, ...] = ()
    define: tuple[str, ...] = ()
    symbols: tuple[str, ...] = ()
    variable: str | None = None
    unit: str | None = None
    id: str = "claim"
    title: str = ""
    note: str = ""
    source: str = ""
    where: str = ""
    label: str = ""
    file: str = ""
    line: int | None = None
    expect: Verdict | None = None
    corrects: str | None = None
    # Whose slip a recorded error is, where there is evidence.
    slip: str = ""
    # Columns of printed tables, each as its name and its pairs of index and cell.
    columns: tuple[Column, ...] = field(default=(), repr=False)
    # Names with values from a fit. They are not exact, so the claim is at best `supported`.
    estimates: tuple[tuple[str, float], ...] = ()
    # Why the claim's entry in its file cannot be used. It is then `invalid`, and the other claims go on.
    fault: str = ""
    # What sympy objects said that the text does not.
    unwritten: Unwritten = field(default=Unwritten(), repr=False)
