"""A printed figure is two inequalities: the value lies less than one unit to either side of it."""

from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import number
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove, Under, prove_all


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op != "~=" or (figure := goal.right.rational) is None:
        return None
    low, high = number(figure - goal.unit), number(figure + goal.unit)
    proofs = prove_all(prove, [(context, Relation(">", goal.left, low)), (context, Relation("<", goal.left, high))])
    if not proofs:
        return None
    above, below = Under(f"the value is above {plain(low)}", proofs[0]), Under(f"it is below {plain(high)}", proofs[1])
    return Proof("enclosure", (above, below, f"so it is less than one unit of the last digit from {plain(goal.right)}"))
