"""The known function that a sympy function is."""

from collections.abc import Callable

from derivations.notation.names import ARITY, SYNONYMS
from derivations.notation.reading import known_call
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import Term, call


def known_sympy_call(expression: Expression, read: Callable[[Expression], Term]) -> Term | None:
    """None if the notation lacks the function. `read` converts its arguments."""
    name, args = type(expression).__name__, expression.args
    if name in ("Min", "Max"):
        return known_call(name.lower(), tuple(map(read, args)))
    return call(known, *map(read, args)) if ARITY.get(known := SYNONYMS.get(name, name)) == len(args) else None
