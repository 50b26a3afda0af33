"""Splitting a written formula into single relations."""

from fractions import Fraction

from derivations.errors import InputError
from derivations.notation.formulas import Formula, Relation, Remainder
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import INFINITY, ZERO, Term, infinity_sign


def relations_of(formula: Formula, unit: Fraction | None) -> list[Relation]:
    if formula.ops == ("in",):
        return [Relation("in", formula.sides[0], ZERO)]
    if formula.is_extremum:
        term, variable, place, *value = formula.sides
        attained = term.substitute({variable.name: place})
        bound = Relation("<=" if formula.ops[0] == "maximum" else ">=", term, attained)
        return [*(Relation("=", attained, stated) for stated in value), bound]
    links = zip(formula.ops, formula.sides, formula.sides[1:], strict=False)
    return [_link(op, left, right, unit) for op, left, right in links]


def _link(op: str, left: Term, right: Term, unit: Fraction | None) -> Relation:
    for side in (left, right):
        _check_infinity(side, allowed=True)
    if op == "~=":
        if last_digit(right) is None:
            left, right = right, left
        printed_unit = last_digit(right)
        if printed_unit is None:
            raise InputError("~= needs a printed figure on one side; state an approximation with O(…) instead")
        return Relation(op, left, right, unit=unit or printed_unit)
    (left, left_orders), (right, right_orders) = _without_orders(left), _without_orders(right)
    remainders = {_remainder(order.args[0]) for order in left_orders + right_orders}
    if not remainders:
        return Relation(op, left, right)
    if op != "=" or len(remainders) > 1:
        raise InputError("an equation may have one O(…), and an inequality none")
    if left_orders and not right_orders:
        left, right = right, left
    return Relation("O", left, right, remainder=remainders.pop())


def last_digit(figure: Term) -> Fraction | None:
    """The unit of the last printed digit of 23.105, -4 or 158*10^(-9). None for anything else."""
    match figure.op, figure.args:
        case "number", _:
            mantissa, _, exponent = figure.name.partition("e")
            return Fraction(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
        case "neg", (inner,):
            return last_digit(inner)
        case "mul", (mantissa_term, scale) if scale.op == "pow" and scale.args[0].rational == 10 and scale.rational:
            unit = last_digit(mantissa_term)
            return None if unit is None else unit * (scale.rational or 1)
    return None


def _without_orders(side: Term) -> tuple[Term, list[Term]]:
    terms = side.args if side.op == "add" else (side,)
    unsigned = [term.args[0] if term.op == "neg" else term for term in terms]
    orders = [term for term in unsigned if term.op == "order"]
    rest = [term for term, bare in zip(terms, unsigned, strict=True) if bare.op != "order"]
    if any(term.has("order") for term in rest):
        raise InputError("O(…) must be added to a whole side, not stand inside a product or a function")
    return (side if not orders else Term("add", tuple(rest)) if len(rest) > 1 else rest[0] if rest else ZERO), orders


def _remainder(term: Term) -> Remainder:
    base, power = term, Fraction(1)
    while True:
        if base.op == "div" and base.args[0].rational == 1:
            base, power = base.args[1], -power
        elif base.op == "pow" and (exponent := base.args[1].rational):
            base, power = base.args[0], power * exponent
        elif base.op == "call" and base.name == "sqrt":
            base, power = base.args[0], power / 2
        else:
            break
    if base.op == "symbol":
        return Remainder(base.name, ZERO if power > 0 else INFINITY, abs(power))
    if base.op == "add" and len(base.args) == 2 and power > 0:
        variable, shift = base.args
        if variable.op == "symbol" and variable.name not in shift.symbols:
            return Remainder(variable.name, -shift, power)
    hint = "; list e in `symbols` to use it as a variable" if base.op == "constant" else ""
    raise InputError(f"O({plain(term)}) is not of the form O(x^p), O((x - a)^p) or O(1/x^p) with a number p{hint}")


def _check_infinity(term: Term, *, allowed: bool) -> None:
    if not term.has("constant"):
        return
    if infinity_sign(term):
        if not allowed:
            raise InputError("oo can only be a limit of an integral, a sum or a limit, or a whole side")
        return
    for place, arg in enumerate(term.args):
        _check_infinity(arg, allowed=place > 0 and term.op in ("integral", "sum", "product", "limit"))
