"""sympy's relations and memberships as formulas."""

import sympy

from derivations.notation.formulas import OPPOSITE, Formula
from derivations.notation.symbolic.sympy_assumptions import not_whole, whole
from derivations.notation.symbolic.sympy_reader import Reader
from derivations.notation.symbolic.sympy_refusals import refusal, unknown_kind
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import ONE, ZERO

_OPS = {sympy.Eq: "=", sympy.Ne: "!=", sympy.Lt: "<", sympy.Le: "<=", sympy.Gt: ">", sympy.Ge: ">="}
_LEAST = {sympy.S.Naturals: ONE, sympy.S.Naturals0: ZERO}


def formulas_of(relation: Expression, read: Reader) -> list[Formula]:
    """Formulas that together say what the relation says."""
    kind = type(relation)
    if kind in _OPS:
        return [Formula((read(relation.lhs), read(relation.rhs)), (_OPS[kind],))]
    if kind is sympy.And:
        return [formula for part in relation.args for formula in formulas_of(part, read)]
    if kind is sympy.Contains:
        return _membership(relation, read)
    if kind is sympy.Not:
        match formulas_of(relation.args[0], read):
            case [Formula((term,), ("in",))]:
                return [not_whole(term)]
            case [Formula(sides, (op,))]:
                return [Formula(sides, (OPPOSITE[op],))]
    if relation is sympy.true or relation is sympy.false:
        raise refusal(relation, "sympy has already decided this relation; pass evaluate=False, or write it as text")
    raise unknown_kind(relation, "a relation is needed, so write it with Eq, < or the like")


def _membership(relation: Expression, read: Reader) -> list[Formula]:
    member, members = relation.args
    term = read(member)
    if members is sympy.S.Integers:
        return [whole(term)]
    if members in _LEAST:
        return [whole(term), Formula((term, _LEAST[members]), (">=",))]
    if not isinstance(members, sympy.Interval):
        raise unknown_kind(members)
    sides, ops = [term], []
    if members.start is not -sympy.oo:
        sides.insert(0, read(members.start))
        ops.append("<" if members.left_open else "<=")
    if members.end is not sympy.oo:
        sides.append(read(members.end))
        ops.append("<" if members.right_open else "<=")
    if not ops and term.op != "symbol":
        raise refusal(relation, "a formula is taken only where it is real; state the inequality that makes it so")
    return [Formula(tuple(sides), tuple(ops))] if ops else []
