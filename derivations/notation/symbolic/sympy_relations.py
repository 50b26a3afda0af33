"""sympy's relations and memberships as formulas."""

import sympy

from derivations.notation.formulas import OPPOSITE, Formula
from derivations.notation.symbolic.sympy_assumptions import not_whole, whole
from derivations.notation.symbolic.sympy_reader import Reader
from derivations.notation.symbolic.sympy_refusals import refusal, unknown_kind
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import ONE, ZERO, Term

_OPS = {sympy.Eq: "=", sympy.Ne: "!=", sympy.Lt: "<", sympy.Le: "<=", sympy.Gt: ">", sympy.Ge: ">="}
_LEAST = {sympy.S.Naturals: ONE, sympy.S.Naturals0: ZERO}


def formulas_of(relation: Expression, read: Reader) -> list[Formula]:
    """Formulas that together say what the relation says."""
    kind = type(relation)
    if kind is sympy.Eq and (scaled := _with_small_remainder(relation, read)):
        return [scaled]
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


def _with_small_remainder(equation: Expression, read: Reader) -> Formula | None:
    """The notation's O(…) tends to 0, so y = O(x**2) at oo becomes y/x^3 = O(1/x). None if there is no need."""
    orders = [part for side in equation.args for part in sympy.Add.make_args(side) if type(part) is sympy.Order]
    if len(orders) != 1 or len(orders[0].variables) != 1 or orders[0].point[0] is -sympy.oo:
        return None
    (order,) = orders
    (variable,), (point,) = order.variables, order.point
    is_far = point is sympy.oo
    distance = variable if is_far else variable - point
    base, power = (distance, sympy.S.Zero) if order.expr == 1 else order.expr.as_base_exp()
    if base != distance or not power.is_Rational or (power < 0 if is_far else power > 0):
        return None
    shift = sympy.floor(abs(power)) + 1
    factor = read(distance) ** read(shift)
    small = read(sympy.Order(distance ** (power - shift if is_far else power + shift), (variable, point)))

    def scaled(side: Expression) -> Term:
        parts = sympy.Add.make_args(side)
        rest = read(sympy.Add(*(part for part in parts if part != order), evaluate=False))
        term = rest if rest == ZERO else rest / factor if is_far else rest * factor
        return term + small if order in parts else term

    return Formula((scaled(equation.lhs), scaled(equation.rhs)), ("=",))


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
