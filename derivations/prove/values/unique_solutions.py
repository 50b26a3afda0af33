"""Whether a closed form is the solution of a differential equation, by substituting it.

The candidate must be smooth along the path, have the right initial values and satisfy the equation. The equation's
right side must be smooth near the candidate, and so locally Lipschitz. Then no other solution starts there.
"""

from derivations.notation.calculus import differentiate
from derivations.notation.formulas import Relation
from derivations.notation.terms import Term, apply, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path
from derivations.prove.deduction.rewriting import Position
from derivations.prove.hypotheses.laws import HERE, Rule, at
from derivations.prove.hypotheses.regularity import Level, regularity, substituted
from derivations.prove.writing.proofs import Proof, Prove, Step, Under, prove_all
from derivations.prove.writing.term_text import listed, stated, stretch


def is_the_solution(
    context: Context, rule: Rule, candidate: Term, name: str, anchor: Term, prove: Prove
) -> Proof | None:
    """A proof that the rule's function equals the candidate, a term in `name`, at `name`."""
    here = symbol(name)
    if any(name in other.value.symbols for other in context.laws.rules):
        return None
    derivatives = [candidate]
    for _ in range(rule.order):
        derivatives.append(differentiate(derivatives[-1], name))
    starts = [
        Relation("=", apply(rule.name, anchor, order), value.substitute({name: anchor}))
        for order, value in enumerate(derivatives[:-1])
    ]
    if not all(map(context.holds, starts)):
        return None
    # A symbol stands for each derivative of the function, to ask for smoothness in it.
    states = [symbol(f"_y{order}") for order in range(rule.order)]
    unknowns = {apply(rule.name, HERE, order): state for order, state in enumerate(states)}
    slope = at(rule.value.transform(lambda node: unknowns.get(node, node)), here)
    if rule.name in slope.functions:
        return None
    values = {state.name: value for state, value in zip(states, derivatives, strict=False)}
    along = slope.substitute(values)
    path = Path(context, apply(rule.name, here) + along, name, anchor, here)
    lipschitz = regularity(slope, frozenset(values), Level.DIFFERENTIABLE, context.laws)
    conditions = [substituted(substituted(condition, values), {name: path.point}) for condition in lipschitz]
    if any(inside.position(path.point) is not Position.INSIDE for _, inside in path.insides):
        return None
    is_smooth = (
        all(path.is_regular(value, Level.DIFFERENTIABLE, prove) for value in derivatives[:-1])
        and path.is_regular(along + apply(rule.name, here), Level.CONTINUOUS, prove)
        and path.ends_meet(conditions, prove)
        and path.inside_meets(conditions, prove)
    )
    equation = Relation("=", path.inner(derivatives[-1]), path.inner(along))
    if not is_smooth or (proofs := prove_all(prove, ((inside, equation) for _, inside in path.insides))) is None:
        return None
    context.cite(rule.source)
    law = stated(Relation("=", apply(rule.name, path.point, rule.order), at(rule.value, path.point)))
    steps: tuple[Step, ...] = (
        f"it starts as the solution does: {listed(map(stated, starts))}",
        *(
            Under(f"it satisfies {law}, for {stretch(path, way)}", proof)
            for (way, _), proof in zip(path.insides, proofs, strict=True)
        ),
        "the equation's right side is smooth along it, so no other solution starts there",
    )
    return Proof("uniqueness", steps)
