"""Closed forms for y' = F(x, y) with y(a) = b, by the substitutions that a person would use."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import sympy

from derivations.notation.calculus import elementary
from derivations.notation.symbolic.sympy_reader import from_sympy
from derivations.notation.symbolic.sympy_writer import Expression, to_sympy
from derivations.notation.terms import Term, fresh_name, symbol
from derivations.solve.primitives import guessed
from derivations.solve.tidying import tidied


@dataclass(frozen=True)
class Solution:
    """`kind` is linear, Bernoulli, separable or first-order. A Bernoulli equation is linear in its `substitution`."""

    kind: str
    value: Term
    substitution: Term | None = None


@dataclass(frozen=True)
class Equation:
    slope: Expression
    x: Expression
    y: Expression
    anchor: Expression
    start: Expression


def solutions(
    slope: Term, variable: str, unknown: str, anchor: Term, start: Term, positive: Collection[str]
) -> Iterator[Solution]:
    terms = (slope, symbol(variable), symbol(unknown), anchor, start)
    equation = Equation(*(to_sympy(term, positive) for term in terms))
    for solver in (_linear, _bernoulli, _separable, _by_dsolve):
        yield from guessed(partial(_found_by, solver, equation)) or ()


@lru_cache(maxsize=256)
def _found_by(solver: Callable[[Equation], Iterator[Solution]], equation: Equation) -> tuple[Solution, ...]:
    """A search for a proof comes back to the same equation for many of its goals."""
    return tuple(solver(equation))


def _term(expression: Expression) -> Term:
    return elementary(from_sympy(expression))


def _integral(body: Expression, x: Expression, anchor: Expression) -> Expression:
    """From the anchor to x. The part that has no closed form stays an integral."""
    taken = {part.name for part in body.free_symbols | anchor.free_symbols} | {x.name}
    taken |= {str(part.variables[0]) for part in body.atoms(sympy.Integral)}
    dummy = sympy.Symbol(
        next((name for name in ("u", "xi", "tau") if name not in taken), fresh_name("u", taken)), real=True
    )
    if not body.has(x):
        return body * (x - anchor)
    found = sympy.integrate(body, x, conds="none") if not body.atoms(sympy.core.function.AppliedUndef) else None
    if found is not None and not found.has(sympy.Integral):
        return found - found.subs(x, anchor)
    constant, rest = sympy.factor_terms(body).as_independent(x, as_Add=False)
    return constant * sympy.Integral(rest.subs(x, dummy), (dummy, anchor, x))


def _linear_solution(equation: Equation) -> Expression | None:
    x, y = equation.x, equation.y
    rate = sympy.factor(sympy.diff(equation.slope, y))
    if rate.has(y):
        return None
    source = sympy.factor(equation.slope.subs(y, 0))
    growth = sympy.exp(sympy.factor(_integral(rate, x, equation.anchor)))
    if rate != 0 and not (level := sympy.factor(-source / rate)).has(x):
        return level + sympy.factor(equation.start - level) * growth
    return growth * (equation.start + _integral(sympy.powsimp(source / growth), x, equation.anchor))


def _linear(equation: Equation) -> Iterator[Solution]:
    if (value := _linear_solution(equation)) is not None:
        yield Solution("linear", tidied(value, equation.x))


def _bernoulli(equation: Equation) -> Iterator[Solution]:
    y = sympy.Dummy(positive=True)
    expanded = sympy.expand(
        sympy.powsimp(sympy.expand(equation.slope.subs(equation.y, y) / y, force=True)), power_exp=False
    )
    rate, rest = expanded.as_independent(y, as_Add=True)
    exponent = sympy.simplify(y * sympy.diff(rest, y) / rest) if rest != 0 else y
    if exponent.has(y, equation.x) or exponent == -1:
        return
    source = sympy.simplify(rest / y**exponent)
    linear = Equation(
        -exponent * (rate * equation.y + source), equation.x, equation.y, equation.anchor, equation.start**-exponent
    )
    if (value := _linear_solution(linear)) is not None:
        yield Solution(
            "Bernoulli", tidied(value ** (-1 / exponent), equation.x), substitution=_term(equation.y**-exponent)
        )


def _separable(equation: Equation) -> Iterator[Solution]:
    x, y = equation.x, equation.y
    parts = sympy.separatevars(sympy.factor(equation.slope), symbols=(x, y), dict=True)
    if not parts:
        return
    inverse = 1 / parts[y]
    primitive = sympy.integrate(
        sympy.apart(inverse, y) if inverse.is_rational_function(y) else inverse, y, conds="none"
    )
    right = _integral(parts["coeff"] * parts[x], x, equation.anchor)
    for value in (
        sympy.solve(primitive - primitive.subs(y, equation.start) - right, y, check=False)
        if not primitive.has(sympy.Integral)
        else ()
    ):
        if not value.has(sympy.I, sympy.LambertW):
            yield Solution("separable", tidied(value, x))


def _by_dsolve(equation: Equation) -> Iterator[Solution]:
    f = sympy.Function("_f")
    ode = sympy.Eq(f(equation.x).diff(equation.x), equation.slope.subs(equation.y, f(equation.x)))
    found = sympy.dsolve(ode, f(equation.x), ics={f(equation.anchor): equation.start})
    for solution in found if isinstance(found, list) else [found]:
        if solution.lhs == f(equation.x) and not solution.rhs.has(f, sympy.Order, sympy.I):
            yield Solution("first-order", tidied(solution.rhs, equation.x))
