"""What a method of proof returns, and how it asks for a smaller proof."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from derivations.notation.formulas import Relation
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.trail import Question
from derivations.prove.writing.grounds import Grounds


@dataclass(frozen=True)
class Proof:
    """`questions` are those that were answered on the way. Only a whole proof and a lemma keep them."""

    method: str
    steps: tuple[Step, ...] = ()
    questions: Iterable[Question] = ()


@dataclass(frozen=True)
class Under:
    """Steps that are indented below a heading."""

    heading: str
    step: Step


@dataclass(frozen=True)
class Lemma:
    """The steps for a relation that was added to the hypotheses. They are left out if nothing later uses it."""

    relation: Relation
    step: Step


# A function gives lines that are costly to write. It is called only if the whole proof succeeds.
Step = str | Proof | Under | Lemma | Callable[[Grounds], Iterable[str]]


class Exhausted(Exception):
    """Every method has failed with more facts than the context has, so it is no use to try them without."""


# A proof shows that the goal holds at every point of the context where its two sides are defined.
Prove = Callable[[Context, Relation], Proof | None]
Method = Callable[[Context, Relation, Prove], Proof | None]


def prove_all(prove: Prove, cases: Iterable[tuple[Context, Relation]]) -> list[Proof] | None:
    proofs = []
    for context, goal in cases:
        if not (proof := prove(context, goal)):
            return None
        proofs.append(proof)
    return proofs
