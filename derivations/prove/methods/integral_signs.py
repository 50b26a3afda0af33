"""An integral of a continuous function of one sign has that sign, times the direction of its limits.

A finite sum has the sign of its terms, and strictly so unless it may be empty.
"""

from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path, counting
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import stated

_BODIES = {"integral": "its integrand", "sum": "each of its terms"}


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op == "=" or not goal.has("integral", "sum"):
        return None
    nodes = [node for node in dict.fromkeys(goal.walk()) if node.op in _BODIES and node.symbols <= goal.symbols]
    facts = [fact for node in nodes if context.is_defined(node) and (fact := _sign(context, node))]
    proof = prove(context.assuming(facts), goal) if facts else None
    steps = (f"{stated(fact)}, since {_BODIES[fact.left.op]} has one sign" for fact in facts)
    return proof and Proof(proof.method, (*steps, proof))


def _sign(context: Context, node: Term) -> Relation | None:
    body, low, high = node.args
    if node.op == "sum":
        index, inside = counting(context, node)
        parts = [(inside, body.substitute({node.name: index}))]
    else:
        path = Path(context, body, node.name, low, high)
        parts = [(inside, path.inner(body if direction > 0 else -body)) for direction, inside in path.insides]
    may_be_strict = context.holds(Relation("<=" if node.op == "sum" else "!=", low, high))
    for op in (">", "<", ">=", "<=") if may_be_strict else (">=", "<="):
        if all(inside.holds(Relation(op, value, ZERO), thorough=True) for inside, value in parts):
            return Relation(op, node, ZERO)
    return None
