"""What a method of proof returns, and how it asks for a smaller proof."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term
from derivations.prove.deduction.context import Context

_LONGEST_SHOWN = 160


@dataclass(frozen=True)
class Proof:
    method: str
    steps: tuple[str, ...] = ()


class Exhausted(Exception):
    """Every method has failed with more facts than the context has, so it is no use to try them without."""


# A proof shows that the goal holds at every point of the context where its two sides are defined.
Prove = Callable[[Context, Relation], Proof | None]
Method = Callable[[Context, Relation, Prove], Proof | None]


def shown(term: Term) -> str:
    """A term for a step. A very long one would help nobody."""
    return plain(term) if term.size < _LONGEST_SHOWN else "(a long expression)"


def indented(proofs: Iterable[Proof]) -> tuple[str, ...]:
    return tuple(f"  {step}" for proof in proofs for step in proof.steps)


def prove_all(prove: Prove, cases: Iterable[tuple[Context, Relation]]) -> list[Proof] | None:
    proofs = []
    for context, goal in cases:
        if not (proof := prove(context, goal)):
            return None
        proofs.append(proof)
    return proofs
