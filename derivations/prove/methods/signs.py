"""Inequalities, and equations that hang on a sign, by real arithmetic over the generators.

Z3 must find the givens, what is known of each generator, and the denial of the goal unsatisfiable together.
"""

from derivations.notation.formulas import SIGNS, Relation
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove, shown


def prove_quickly(context: Context, goal: Relation, _: Prove) -> Proof | None:
    return _proof(context, goal) if goal.op != "=" and context.holds(goal) else None


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    return _proof(context, goal) if context.holds(goal, thorough=True) else None


def _proof(context: Context, goal: Relation) -> Proof:
    if goal.op not in SIGNS:
        return Proof("arithmetic", ("it follows from the givens term by term",))
    difference = context.field.factored_term(context.normal(goal.difference))
    how = "by ball arithmetic" if not difference.symbols and not difference.functions else "under the givens"
    return Proof("signs", (f"left - right = {shown(difference)}, which is {goal.op} 0 {how}",))
