"""Terms to sympy expressions. No text is evaluated on the way."""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

import sympy

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.terms import INFINITY, PI, E, Term

Expression = Any
CONSTANTS = {E: sympy.E, PI: sympy.pi, INFINITY: sympy.oo}
BINDER_KINDS = {"integral": sympy.Integral, "sum": sympy.Sum, "product": sympy.Product}


def to_sympy(term: Term, positive: Collection[str] | None = None) -> Expression:
    """Symbols are plain, as `sympy.symbols` makes them. With `positive`, they are real, and those named positive."""

    def variable(name: str) -> Expression:
        if positive is None:
            return sympy.Symbol(name)
        return sympy.Symbol(name, positive=True) if name in positive else sympy.Symbol(name, real=True)

    def converted(node: Term) -> Expression:
        args = [converted(arg) for arg in node.args]
        match node.op:
            case "number":
                return sympy.Rational(*Fraction(node.name).as_integer_ratio())
            case "symbol":
                return variable(node.name)
            case "constant":
                return CONSTANTS[node]
            case "add":
                return sympy.Add(*args)
            case "neg":
                return -args[0]
            case "mul" | "div":
                return args[0] * args[1] if node.op == "mul" else args[0] / args[1]
            case "pow":
                return args[0] ** args[1]
            case "call":
                return FUNCTIONS[node.name].sympy(*args)
            case "apply":
                dummy = sympy.Dummy()
                return sympy.Function(node.name)(dummy).diff(dummy, node.order).subs(dummy, args[0])
            case "diff":
                return sympy.diff(args[0], variable(node.name)).subs(variable(node.name), args[1])
            case "limit":
                return sympy.Limit(args[0], variable(node.name), args[1], ("+-", "+", "-")[node.order])
        return BINDER_KINDS[node.op](args[0], (variable(node.name), *args[1:]))

    return converted(term)
