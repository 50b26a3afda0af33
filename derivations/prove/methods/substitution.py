"""Changes of variable that leave an unknown function with a plain argument, as extra facts for the algebra.

An integral of a continuous function keeps its value under u = a*s + b with a != 0. A finite sum may be read backwards.
"""

from collections.abc import Iterator

from derivations.notation.calculus import linear_parts
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.methods import identities
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import stated

_CHANGES = {"integral": "a linear change of variable", "sum": "reading the sum backwards"}


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op != "=" or not goal.functions:
        return None
    nodes = (node for node in dict.fromkeys(goal.walk()) if node.op in ("integral", "sum"))
    facts = [Relation("=", node, changed) for node in nodes if (changed := next(_changed(context, node), None))]
    proof = identities.prove(context.assuming(facts), goal, prove) if facts else None
    steps = (f"by {_CHANGES[fact.left.op]}, {stated(fact)}" for fact in facts)
    return proof and Proof("substitution", (*steps, proof))


def _changed(context: Context, node: Term) -> Iterator[Term]:
    body, low, high = node.args
    old, new = symbol(node.name), context.fresh(node, stem="u")
    for argument in (part.args[0] for part in body.walk() if part.op == "apply"):
        if not (parts := linear_parts(argument, old)) or parts[0].rational in (0, 1) or not context.is_defined(node):
            continue
        slope, shift = parts
        if node.op == "sum" and slope.rational == -1:
            yield Term("sum", (body.substitute({old.name: low + high - new}), low, high), new.name)
        elif node.op == "integral" and _is_invertible(context, slope, shift):
            ends = (slope * end + shift for end in (low, high))
            yield Term("integral", (body.substitute({old.name: (new - shift) / slope}) / slope, *ends), new.name)


def _is_invertible(context: Context, slope: Term, shift: Term) -> bool:
    return context.is_defined(slope + shift) and context.holds(Relation("!=", slope, ZERO))
