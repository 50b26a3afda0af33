"""Bringing a closed form to the shape that a person would write."""

from collections.abc import Iterator, Mapping

import sympy

from derivations.notation.symbolic.sympy_reader import from_sympy
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import Term


def tidied(expression: Expression, variable: Expression, letters: Mapping[str, Term] | None = None) -> Term:
    """The shortest of several equal forms, with the variable in as few places as possible.

    `letters` are the symbols that stand in for functions and integrals, with what to put back.
    """
    forms = [expression, *_one_exponential(expression, variable)]
    if not expression.has(sympy.Integral):
        factored = sympy.factor(expression)
        forms += [sympy.factor_terms(expression), sympy.powsimp(sympy.together(expression)), factored]
        forms += [sympy.powsimp(sympy.expand(factored)), *_one_exponential(factored, variable)]
    terms = [arranged_as_written(from_sympy(form).substitute(letters or {}), variable.name) for form in forms]

    def cost(term: Term) -> tuple[int, int]:
        uses = sum(node.op in ("call", "integral") and variable.name in node.symbols for node in term.walk())
        return uses, _length(term)

    return min(terms, key=cost)


def _length(term: Term) -> int:
    return 1 if term.op == "apply" else 1 + sum(map(_length, term.args))


def _one_exponential(expression: Expression, variable: Expression) -> Iterator[Expression]:
    """Forms of a/(b + c*E) in which the exponential E stands once."""
    found = sorted((part for part in expression.atoms(sympy.exp) if part.has(variable)), key=str)
    if not found or any(part not in (found[0], 1 / found[0]) for part in found):
        return
    unknown = sympy.Dummy()
    for power in (1, -1):
        letters = {1 / found[0]: unknown**-power, found[0]: unknown**power}
        above, below = sympy.fraction(sympy.cancel(expression.xreplace(letters)))
        if above.has(unknown) or not below.is_polynomial(unknown) or sympy.degree(below, unknown) != 1:
            continue
        slope, constant = sympy.Poly(below, unknown).all_coeffs()
        for scale in (constant, 1, -1) if constant != 0 else ():
            varying = sympy.Mul(_shortest(slope / scale), found[0] ** power)
            yield sympy.factor(above / scale) / (_shortest(constant / scale) + varying)


def _shortest(expression: Expression) -> Expression:
    return min((sympy.expand(expression), sympy.factor(expression)), key=lambda form: from_sympy(form).size)


def arranged_as_written(term: Term, name: str) -> Term:
    """Constants before the parts that vary, exponentials last, and no minus sign in front of a difference."""

    def factors(node: Term) -> list[Term]:
        return [factor for arg in node.args for factor in factors(arg)] if node.op == "mul" else [node]

    def arranged(node: Term) -> Term:
        if node.op == "add" and any(part.op == "call" and name in part.symbols for part in node.walk()):
            ordered = sorted(node.args, key=lambda part: name in part.symbols)
            first = next((part for part in ordered if part.op != "neg"), ordered[0])
            ordered.remove(first)
            return node.with_args(first, *ordered)
        if node.op == "mul":
            first, *rest = sorted(
                factors(node),
                key=lambda part: (name in part.symbols, part.op in ("call", "integral"), part.op == "add"),
            )
            for part in rest:
                first *= part
            return first
        if node.op == "neg" and (flipped := _negated(node.args[0])):
            return flipped
        return node

    return _with_signs_in_front(term.transform(arranged))


def _with_signs_in_front(term: Term) -> Term:
    """-a*m*t rather than -(a*m*t). A later term of a sum keeps its sign outside."""
    if term.op == "add":
        first, *rest = term.args
        later = (-_with_signs_in_front(-arg) if arg.op == "neg" else _with_signs_in_front(arg) for arg in rest)
        return term.with_args(_with_signs_in_front(first), *later)
    if term.op == "neg" and (inner := term.args[0]).op in ("mul", "div"):
        return inner.with_args(_with_signs_in_front(-inner.args[0]), _with_signs_in_front(inner.args[1]))
    return term.with_args(*map(_with_signs_in_front, term.args))


def _negated(node: Term) -> Term | None:
    """Minus a product, by turning round a difference in it."""
    if node.op == "add" and len(node.args) == 2 and node.args[1].op == "neg":
        return -node.args[1] - node.args[0]
    for place, arg in enumerate(node.args if node.op in ("mul", "div") else ()):
        if flipped := _negated(arg):
            return node.with_args(*node.args[:place], flipped, *node.args[place + 1 :])
    return None
