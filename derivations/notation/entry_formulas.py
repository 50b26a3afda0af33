"""The formulas of the catalogue as terms.

They are the project's own text, so Python's parser is enough to split them up. Nothing is executed.
"""

import ast
import operator
from collections.abc import Iterable
from functools import cache, lru_cache

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import Relation
from derivations.notation.terms import INFINITY, PI, ZERO, E, Term, call, number, symbol

_CONSTANTS = {"e": E, "pi": PI, "oo": INFINITY}
_SUMS_AND_POWERS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Pow: operator.pow}
_COMPARISONS = {ast.Eq: "=", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_MEMBERSHIPS = {ast.In: "in", ast.NotIn: "gamma"}


def general_call(name: str) -> Term:
    """A function at its own parameters."""
    return call(name, *map(symbol, FUNCTIONS[name].parameters))


@lru_cache(maxsize=8192)
def formula_at(text: str, node: Term) -> Term:
    """A formula of the entry for a call, at the arguments of that call."""
    return _term(_parsed(text), node)


def conditions_at(texts: Iterable[str], node: Term) -> list[Relation]:
    return [_relation(_parsed(text), node) for text in texts]


def fact_at(text: str, node: Term) -> tuple[list[Relation], Relation]:
    """The conditions of a fact, and what follows from them."""
    conclusion, _, conditions = text.partition(" if ")
    return conditions_at(filter(None, conditions.split(" and ")), node), _relation(_parsed(conclusion), node)


@cache
def _parsed(text: str) -> ast.expr:
    return ast.parse(text.replace("^", "**").replace(" = ", " == "), mode="eval").body


def _relation(tree: ast.expr, node: Term) -> Relation:
    match tree:
        case ast.Compare(left, [op], [_]) if type(op) in _MEMBERSHIPS:
            return Relation(_MEMBERSHIPS[type(op)], _term(left, node), ZERO)
        case ast.Compare(left, [op], [right]):
            return Relation(_COMPARISONS[type(op)], _term(left, node), _term(right, node))
    raise ValueError(f"the entry for {node.name} has {ast.unparse(tree)} in place of a relation")


def _term(tree: ast.expr, node: Term) -> Term:
    match tree:
        case ast.Constant(int(value)):
            return number(value)
        case ast.Name(name) if name in (parameters := FUNCTIONS[node.name].parameters):
            return node.args[parameters.index(name)]
        case ast.Name(name):
            return _CONSTANTS.get(name) or symbol(f"_{name}")  # so that it is no symbol of the arguments
        case ast.UnaryOp(ast.USub(), operand):
            return -_term(operand, node)
        case ast.Call(ast.Name(name), args):
            return call(node.name if name == "f" else name, *(_term(arg, node) for arg in args))
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right):
            first, second, is_product = _term(left, node), _term(right, node), isinstance(op, ast.Mult)
            if ZERO in (first, second):  # the other part keeps its domain
                return Term("mul" if is_product else "div", (first, second))
            return first * second if is_product else first / second
        case ast.BinOp(left, op, right):
            result: Term = _SUMS_AND_POWERS[type(op)](_term(left, node), _term(right, node))
            return result
    raise ValueError(f"the entry for {node.name} has {ast.unparse(tree)} in place of a term")
