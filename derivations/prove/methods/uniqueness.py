"""A closed form for a function, by substituting it into the function's differential equation.

The candidate must be smooth along the path, have the right initial values and satisfy the equation. The equation's
right side must be smooth near the candidate, and so locally Lipschitz. Then no other solution starts there.
"""

from derivations.notation.calculus import solve_linear, without_diff
from derivations.notation.formulas import Relation
from derivations.prove.deduction.context import Context
from derivations.prove.values.unique_solutions import is_the_solution
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import shown


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    left, right = without_diff(goal.left), without_diff(goal.right)
    for node in dict.fromkeys(node for node in (left - right).walk() if node.op == "apply" and goal.op == "="):
        rule = context.laws.rule(node.name)
        if not rule or not rule.order or node.order or node.args[0].op != "symbol":
            continue
        candidate = solve_linear(left, right, node)
        if candidate is None or node.name in candidate.functions:
            continue
        for anchor in (point for point in context.points if node.args[0].name not in point.symbols):
            if checks := is_the_solution(context, rule, candidate, node.args[0].name, anchor, prove):
                opening = f"the candidate for {shown(node)} is {shown(candidate)}"
                return Proof("uniqueness", (opening, checks))
    return None
