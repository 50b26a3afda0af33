"""Inequalities, and equations that hang on a sign, by real arithmetic over the generators.

Z3 must find the givens, what is known of each generator, and the denial of the goal unsatisfiable together.
"""

from functools import partial

from derivations.notation.formulas import SIGNS, Relation
from derivations.prove.deduction.context import Context
from derivations.prove.writing.algebra_steps import sign_steps
from derivations.prove.writing.proofs import Proof, Prove


def prove_quickly(context: Context, goal: Relation, _: Prove) -> Proof | None:
    return _proof(context, goal, thorough=False) if goal.op != "=" and context.holds(goal) else None


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    return _proof(context, goal, thorough=True) if context.holds(goal, thorough=True) else None


def _proof(context: Context, goal: Relation, *, thorough: bool) -> Proof:
    return Proof(
        "signs" if goal.op in SIGNS else "arithmetic", (partial(sign_steps, context, goal, thorough=thorough),)
    )
