"""A closed form for a function, by substituting it into the function's differential equation.

The candidate must be smooth along the path, have the right initial values and satisfy the equation. The equation's
right side must be smooth near the candidate, and so locally Lipschitz. Then no other solution starts there.
"""

from derivations.notation.calculus import solve_linear, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.prove.deduction.context import Context
from derivations.prove.values.unique_solutions import is_the_solution
from derivations.prove.writing.proofs import Proof, Prove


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
            if is_the_solution(context, rule, candidate, node.args[0].name, anchor, prove):
                steps = (
                    f"the closed form satisfies the equation for {node.name} and its initial value at {plain(anchor)}",
                    "the equation's right side is smooth along it, so there is no other solution",
                )
                return Proof("uniqueness", steps)
    return None
