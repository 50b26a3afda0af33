"""The known function that a sympy function is."""

from collections.abc import Callable

from derivations.functions.catalogue import FUNCTIONS
from derivations.functions.libraries import direct
from derivations.notation.reading import known_call
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import Term


def known_sympy_call(expression: Expression, read: Callable[[Expression], Term]) -> Term | None:
    """None if the notation lacks the function. `read` converts its arguments."""
    for entry in FUNCTIONS.values():
        if not entry.is_internal and direct(entry.sympy) is type(expression):
            return known_call(entry.written_name, tuple(map(read, expression.args)))
    return None
