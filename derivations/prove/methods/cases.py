"""Proof by cases on a sign that would remove an absolute value, a root or a power. The cases cover every value."""

from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove, Step, Under
from derivations.prove.writing.term_text import shown


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    pivot = _pivot(context, goal)
    if pivot is None:
        return None
    steps: list[Step] = [f"by cases on the sign of {shown(pivot)}"]
    for op in "><=":
        case = context.assuming([Relation(op, pivot, ZERO)])
        if not case.is_contradictory:
            if not (proof := prove(case, goal)):
                return None
            steps.append(Under(f"where {shown(pivot)} {op} 0", proof))
    return Proof("cases", tuple(steps))


def _pivot(context: Context, goal: Relation) -> Term | None:
    field = context.field
    present = [field.generators[index] for index in sorted(field.needs(context.normal(goal.difference).generators))]
    doubtful = [item.args[0] for item in present if item.kind in ("abs", "sign", "pow")]
    doubtful += [item.args[1] for item in present if item.kind == "pow" and not item.args[0]]
    doubtful += [
        item.args[0]
        for item in present
        if item.kind == "log" and item.term.has("call") and item.term.args[0].name == "abs"
    ]
    for value in doubtful:
        term = field.term(value)
        is_open = not any(context.shows(op, value) for op in "><=")
        if is_open and not any(name.startswith("_") for name in term.symbols) and context.is_defined(term):
            return term
    return None
