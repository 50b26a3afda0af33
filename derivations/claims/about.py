"""What describes a work or a document, beside its claims."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Unchecked:
    """A passage that has no claim, and why."""

    where: str
    reason: str
    title: str = ""
    file: str = ""
    line: int | None = None


@dataclass(frozen=True)
class Coverage:
    """How many formulas a document has, how many could be read, and which were taken as given or are misprinted."""

    formulas: int
    read: int
    assumed: tuple[Unchecked, ...]
    malformed: tuple[Unchecked, ...] = ()


@dataclass(frozen=True)
class About:
    """`name` is the `source` of its claims and tables. Only a checked document has a `coverage`."""

    name: str
    title: str = ""
    author: str = ""
    citation: str = ""
    note: str = ""
    unchecked: tuple[Unchecked, ...] = ()
    coverage: Coverage | None = None
