"""sympy expressions to terms. No text is evaluated on the way."""

import sympy

from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_reader import plain_name
from derivations.notation.symbolic.sympy_functions import known_sympy_call
from derivations.notation.symbolic.sympy_writer import BINDER_KINDS, CONSTANTS, Expression
from derivations.notation.terms import INFINITY, ONE, ZERO, Term, apply, call, number, symbol

_RELATIONS = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}


def from_sympy(expression: Expression) -> Term:
    """Raises `InputError` for a part that the notation lacks. A float is the decimal that sympy prints."""
    args = expression.args
    if expression.is_Rational:
        size = number(abs(int(expression.p))) / number(int(expression.q))
        return -size if expression < 0 else size
    if expression.is_Float:
        size = Term("number", name=_decimal(abs(expression)))
        return -size if expression < 0 else size
    if expression.is_Symbol:
        name = expression.name + (f"_{expression.dummy_index}" if expression.is_Dummy else "")
        return symbol(name if expression.name.startswith("_") else plain_name(name))
    for term, constant in (*CONSTANTS.items(), (-INFINITY, -sympy.oo)):
        if expression is constant:
            return term
    if expression.is_Add:
        terms = sorted(map(from_sympy, expression.as_ordered_terms()), key=lambda term: term.op == "order")
        first = next((term for term in terms if term.op not in ("neg", "order")), terms[0])
        terms.remove(first)
        return Term("add", (first, *terms))
    if expression.is_Mul or expression.is_Pow:
        return _product(expression)
    if isinstance(expression, sympy.core.function.AppliedUndef):
        return Term("apply", tuple(map(from_sympy, args)), plain_name(expression.func.__name__))
    return known_sympy_call(expression, from_sympy) or _binder(expression)


def _decimal(value: Expression) -> str:
    mantissa, _, exponent = str(value).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return mantissa + (f"e{int(exponent)}" if exponent else "")


def _product(expression: Expression) -> Term:
    coefficient, rest = expression.as_coeff_Mul(rational=True)
    above, below = number(abs(int(coefficient.p))), number(int(coefficient.q))
    for factor in rest.as_ordered_factors():
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        is_below = exponent.is_Rational and exponent < 0
        exponent = -exponent if is_below else exponent
        part = call("sqrt", from_sympy(base)) if exponent == sympy.S.Half else from_sympy(base) ** from_sympy(exponent)
        above, below = (above, below * part) if is_below else (above * part, below)
    return -(above / below) if coefficient < 0 else above / below


def _binder(expression: Expression) -> Term:
    for op, kind in BINDER_KINDS.items():
        if isinstance(expression, kind) and all(len(limits) == 3 for limits in expression.limits):
            term = from_sympy(expression.function)
            for variable, *ends in expression.limits:
                term = Term(op, (term, *map(from_sympy, ends)), from_sympy(variable).name)
            return term
    if isinstance(expression, sympy.Derivative) and all(variable.is_Symbol for variable in expression.variables):
        term = from_sympy(expression.expr)
        for variable in map(from_sympy, expression.variables):
            is_prime = term.op == "apply" and term.args == (variable,)
            term = (
                apply(term.name, variable, term.order + 1)
                if is_prime
                else Term("diff", (term, variable), variable.name)
            )
        return term
    if isinstance(expression, sympy.Subs):
        values = zip(expression.variables, expression.point, strict=True)
        return from_sympy(expression.expr).substitute({from_sympy(old).name: from_sympy(new) for old, new in values})
    if isinstance(expression, sympy.Limit):
        body, variable, target, direction = expression.args
        side = 0 if target.is_infinite else {"+": 1, "-": -1}.get(str(direction), 0)
        return Term("limit", (from_sympy(body), from_sympy(target)), from_sympy(variable).name, side)
    if isinstance(expression, sympy.Order) and len(expression.variables) == 1:
        return Term("order", (from_sympy(expression.expr),))
    raise InputError(f"the notation has nothing for sympy's {type(expression).__name__} in {str(expression)[:60]}")


def formula_from_sympy(statement: Expression) -> Formula:
    if isinstance(statement, sympy.Contains) and statement.args[1] == sympy.S.Integers:
        return Formula((from_sympy(statement.args[0]),), ("in",))
    if not isinstance(statement, sympy.core.relational.Relational):
        hint = (
            "sympy has already decided it; pass evaluate=False"
            if statement in (True, False)
            else "write it with Eq, < or the like"
        )
        raise InputError(f"{str(statement)[:60]} is not a relation: {hint}")
    return Formula((from_sympy(statement.lhs), from_sympy(statement.rhs)), (_RELATIONS[statement.rel_op],))


def assumptions_of(statement: Expression) -> list[Formula]:
    """What sympy's symbols say of themselves, such as positive=True, as givens."""
    found = []
    for variable in sorted(statement.free_symbols, key=str):
        term = from_sympy(variable)
        signs = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
        found += [Formula((term, ZERO), (op,)) for name, op in signs.items() if variable.assumptions0.get(name)][:1]
        if variable.is_integer:
            found.append(Formula((term,), ("in",)))
        if variable.is_even or variable.is_odd:
            found.append(Formula(((term if variable.is_even else term - ONE) / number(2),), ("in",)))
    return found


def names_in(statement: Expression) -> list[str]:
    """The names that must be declared to mean in our notation what they mean in sympy."""
    functions = {plain_name(part.func.__name__) for part in statement.atoms(sympy.core.function.AppliedUndef)}
    reserved = {name for name in ("e", "pi", "oo") if any(part.name == name for part in statement.atoms(sympy.Symbol))}
    for name, constant in (("e", sympy.E), ("pi", sympy.pi)):
        if name in reserved and statement.has(constant):
            raise InputError(f"{name} is both a symbol and the constant; rename the symbol")
    return sorted(functions | reserved)
