"""Inequalities between long constants, by ball arithmetic. As one rational function they could fill the memory."""

from derivations.notation.formulas import Relation
from derivations.prove.algebra.sign_table import holds_as_long_constant
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove


def prove(_context: Context, goal: Relation, _: Prove) -> Proof | None:
    return (
        Proof("signs", (f"left - right is {goal.op} 0 by ball arithmetic",)) if holds_as_long_constant(goal) else None
    )
