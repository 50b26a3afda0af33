"""A closed form for a function, by substituting it into the function's differential equation.

The candidate must be smooth along the path, have the right initial values and satisfy the equation. The equation's
right side must be smooth near the candidate, and so locally Lipschitz. Then no other solution starts there.
"""

from derivations.notation.calculus import differentiate, solve_linear, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, apply, symbol
from derivations.prove.context import Context
from derivations.prove.laws import HERE, Rule, at
from derivations.prove.paths import Path
from derivations.prove.proofs import Proof, Prove, prove_all
from derivations.prove.regularity import Level, regularity, substituted
from derivations.prove.rewriting import Position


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


def is_the_solution(context: Context, rule: Rule, candidate: Term, name: str, anchor: Term, prove: Prove) -> bool:
    """Whether the rule's function equals the candidate, a term in `name`, at `name`."""
    here = symbol(name)
    if any(name in other.value.symbols for other in context.laws.rules):
        return False
    derivatives = [candidate]
    for _ in range(rule.order):
        derivatives.append(differentiate(derivatives[-1], name))
    starts = (
        Relation("=", apply(rule.name, anchor, order), value.substitute({name: anchor}))
        for order, value in enumerate(derivatives[:-1])
    )
    if not all(map(context.holds, starts)):
        return False
    # A symbol stands for each derivative of the function, to ask for smoothness in it.
    states = [symbol(f"_y{order}") for order in range(rule.order)]
    unknowns = {apply(rule.name, HERE, order): state for order, state in enumerate(states)}
    slope = at(rule.value.transform(lambda node: unknowns.get(node, node)), here)
    if rule.name in slope.functions:
        return False
    values = {state.name: value for state, value in zip(states, derivatives, strict=False)}
    along = slope.substitute(values)
    path = Path(context, apply(rule.name, here) + along, name, anchor, here)
    lipschitz = regularity(slope, frozenset(values), Level.DIFFERENTIABLE, context.laws)
    conditions = [substituted(substituted(condition, values), {name: path.point}) for condition in lipschitz]
    if any(inside.rewriter.position(path.point) is not Position.INSIDE for _, inside in path.insides):
        return False
    return (
        all(path.is_regular(value, Level.DIFFERENTIABLE, prove) for value in derivatives[:-1])
        and path.is_regular(along + apply(rule.name, here), Level.CONTINUOUS, prove)
        and path.ends_meet(conditions, prove)
        and path.inside_meets(conditions, prove)
        and prove_all(
            prove,
            ((inside, Relation("=", path.inner(derivatives[-1]), path.inner(along))) for _, inside in path.insides),
        )
        is not None
    )
