"""Antiderivatives and partial sums from sympy, within a budget of work."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import sympy

from derivations.notation.calculus import elementary
from derivations.notation.symbolic.sympy_reader import from_sympy
from derivations.notation.symbolic.sympy_writer import Expression, to_sympy
from derivations.notation.terms import Term, call
from derivations.solve.call_budget import within_calls

# A few seconds' worth.
_MOST_CALLS = 5_000_000


def guessed(compute: Callable[[], Expression]) -> Expression | None:
    """The generic case of sympy's answer. None if it fails or needs too much work."""
    result = None
    # sympy fails in many ways, and each means only that it has no answer.
    with suppress(Exception):
        result = within_calls(_MOST_CALLS, compute)
    if isinstance(result, sympy.Basic):
        result = result.replace(lambda part: isinstance(part, sympy.Piecewise), _generic_branch)
    return result


def _generic_branch(piecewise: Expression) -> Expression:
    return next((value for value, where in piecewise.args if not isinstance(where, sympy.Eq)), piecewise.args[0][0])


def as_term(expression: Expression | None) -> Term | None:
    if expression is None or expression.has(sympy.Integral, sympy.Sum):
        return None
    try:
        return elementary(from_sympy(expression))
    except ValueError:
        return None


# A search asks for the same guess under many hypotheses, and one that fails has spent its whole budget.
@lru_cache(maxsize=256)
def antiderivative(body: Term, name: str, positive: frozenset[str]) -> Term | None:
    x = to_sympy(Term("symbol", name=name), positive)
    found = guessed(lambda: sympy.integrate(to_sympy(body, positive), x))
    # sympy's floor terms patch the jumps of tan. The caller cuts the integral there instead.
    term = as_term(found.replace(sympy.floor, lambda _: sympy.S.Zero)) if found is not None else None

    def real(node: Term) -> Term:
        return call("log", call("abs", node.args[0])) if node.op == "call" and node.name == "log" else node

    return term and term.transform(real)


@lru_cache(maxsize=256)
def partial_sum(body: Term, name: str, positive: frozenset[str]) -> Term | None:
    """A term S in `name` that may have S(k) - S(k - 1) = body."""
    old, k, first = to_sympy(Term("symbol", name=name), {name}), sympy.Dummy(integer=True), sympy.Dummy(integer=True)

    def compute() -> Expression:
        summand = to_sympy(body, {*positive, name})
        if (ratio := sympy.concrete.gosper.gosper_term(summand, old)) is not None:
            return sympy.factor(sympy.together(ratio + 1) * summand)
        return sympy.summation(summand.subs(old, k), (k, first, old)).subs(first, 1)

    return as_term(guessed(compute))
