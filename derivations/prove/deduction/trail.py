"""The questions that a proof has had answered, kept so that it can say afterwards which givens it rests on.

Noting a question costs almost nothing. Why its answer holds is worked out later, and only for the proof that
succeeds (`writing/grounds.py`). No verdict depends on a trail.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, NamedTuple, TypeVar

from derivations.notation.formulas import Relation
from derivations.notation.terms import Term
from derivations.prove.algebra.ratios import Fact

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Question(NamedTuple):
    """`about` is a relation or a sign that was found to hold, or a term that was brought to its normal form.

    None stands for the finding that the hypotheses contradict each other.
    """

    context: object
    about: Relation | Fact | Term | None
    thorough: bool = False


Trail = dict[Question, None]
_current: ContextVar[Trail | None] = ContextVar("trail", default=None)


def note(*questions: Question) -> None:
    if (trail := _current.get()) is not None:
        for question in questions:
            trail[question] = None


@contextmanager
def kept() -> Iterator[Trail]:
    """The questions of a block, which the trail around it does not get."""
    trail: Trail = {}
    token = _current.set(trail)
    try:
        yield trail
    finally:
        _current.reset(token)


class Findings(Generic[Key, Value]):
    """A cache whose every use notes the questions that led to the value, unless that is empty."""

    def __init__(self) -> None:
        self._found: dict[Key, tuple[Value, Iterable[Question]]] = {}

    def of(self, key: Key, find: Callable[[Key], Value]) -> Value:
        if key not in self._found:
            with kept() as trail:
                self._found[key] = find(key), trail
        value, questions = self._found[key]
        if value:
            note(*questions)
        return value
