"""The sign of a product or a quotient, from the sign of each factor."""

from functools import partial

from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO
from derivations.prove.deduction.context import Context
from derivations.prove.writing.algebra_steps import sign_steps
from derivations.prove.writing.proofs import Proof, Prove, Step, Under
from derivations.prove.writing.term_text import stated

_MOST_FACTORS = 4


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op[0] not in "<>":
        return None
    factors = [factor for factor, power in context.normal(goal.difference).irreducibles if power % 2]
    doubtful = [context.field.term(factor) for factor in factors if {-1, 1} <= context.signs.of(factor)]
    # A single doubtful factor is the goal itself, unless it stands beside one that may be 0.
    may_vanish = [factor for factor in factors if 0 in context.signs.of(factor)]
    if not 1 <= len(doubtful) <= _MOST_FACTORS or max(len(doubtful), len(may_vanish)) < 2:
        return None
    steps: list[Step] = []
    for term in sorted(doubtful, key=lambda term: term.size):
        options = [Relation(op + goal.op[1:], term, ZERO) for op in "><"]
        found = next(((fact, proof) for fact in options if (proof := prove(context, fact))), None)
        if not found or not context.is_defined(term):
            return None
        context = context.assuming([found[0]])
        steps.append(Under(f"the factor {stated(found[0])}", found[1]))
    steps.append(partial(sign_steps, context, goal, thorough=False))
    return Proof(found[1].method, tuple(steps)) if found and context.holds(goal) else None
