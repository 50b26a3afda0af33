"""Expressing one quantity through others, by eliminating the rest from a set of equations."""

from collections.abc import Collection, Iterator, Sequence

import sympy

from derivations.notation.symbolic.sympy_reader import from_sympy
from derivations.notation.symbolic.sympy_writer import Expression, to_sympy
from derivations.notation.terms import Term, symbol
from derivations.solve.tidying import tidied


def expressed(target: Term, zeros: Sequence[Term], keep: Collection[Term], variable: str) -> Iterator[Term]:
    """Each value for the target that makes all `zeros` vanish, with no function of the variable but those kept."""
    letters: dict[Term, Term] = {}

    def lettered(node: Term) -> Term:
        if node.op == "integral" or (node.op == "apply" and variable in node.symbols):
            return letters.setdefault(node, symbol(f"_{len(letters):02}"))
        return node.with_args(*map(lettered, node.args))

    equations = [to_sympy(lettered(zero), ()) for zero in zeros]
    wanted = to_sympy(lettered(target), ())
    unwanted = [node for node in letters if node.op == "apply" and node != target and node not in keep]
    unknowns = [to_sympy(letters[node], ()) for node in sorted(unwanted, key=lambda node: -node.order)]
    equations = [equation for equation in equations if equation != 0]
    while (fewer := _one_fewer(equations, unknowns, wanted)) is not None:
        equations = [_divided(equation, unknowns, wanted) for equation in fewer if equation != 0]
    back = {letter.name: node for node, letter in letters.items()}
    for equation in sorted(equations, key=sympy.count_ops):
        for factor in sympy.Mul.make_args(sympy.factor(equation)) if equation.has(wanted) else ():
            if factor.has(wanted) and not factor.has(*unknowns):
                for value in sympy.solve(factor.as_base_exp()[0] if factor.is_Pow else factor, wanted, check=False):
                    yield tidied(value, sympy.Symbol(variable, real=True), back)


def _divided(equation: Expression, unknowns: list[Expression], wanted: Expression) -> Expression:
    """Without the factors that say nothing of the target, or would make an unknown zero."""
    factors = sympy.Mul.make_args(sympy.factor(equation))
    if equation.has(wanted):
        return sympy.Mul(*(factor for factor in factors if factor.has(wanted)))
    return (
        sympy.Mul(*(factor for factor in factors if factor.as_base_exp()[0] not in unknowns))
        if len(equation.free_symbols) > 1
        else equation
    )


def _one_fewer(equations: list[Expression], unknowns: list[Expression], wanted: Expression) -> list[Expression] | None:
    """Use up the simplest equation that is linear in an unknown. The last one with the target is never used up."""
    is_spare = sum(equation.has(wanted) for equation in equations) > 1
    for equation in sorted(equations, key=lambda equation: (equation.has(wanted), sympy.count_ops(equation))):
        numerator = sympy.numer(sympy.together(equation))
        slopes = {unknown: sympy.diff(numerator, unknown) for unknown in unknowns if numerator.has(unknown)}
        for unknown, slope in slopes.items() if is_spare or not equation.has(wanted) else ():
            if slope != 0 and not slope.has(unknown) and (numerator.subs(unknown, 0) != 0 or slope.is_number):
                value = -numerator.subs(unknown, 0) / slope
                return [
                    sympy.numer(sympy.together(other.subs(unknown, value)))
                    for other in equations
                    if other is not equation
                ]
    return None


def partial_fractions(term: Term, name: str) -> Term:
    return from_sympy(sympy.apart(to_sympy(term, ()), to_sympy(symbol(name), ())))


def logarithmic_primitive(fractions: Term, name: str, start: Term) -> Term:
    """The integral from `start` of a sum of simple fractions, as logarithms of ratios that begin at 1."""
    y, total = to_sympy(symbol(name), ()), sympy.S.Zero
    for fraction in sympy.Add.make_args(to_sympy(fractions, ())):
        residue, rest = fraction.as_independent(y, as_Add=False)
        line = 1 / rest
        ratio = sympy.factor(line / line.subs(y, to_sympy(start, ())))
        total += residue / sympy.diff(line, y) * sympy.log(ratio)
    return from_sympy(sympy.factor_terms(total))


def evaluated(term: Term, variable: str) -> Term:
    """The term with its integrals done, where their integrands are known."""
    return tidied(to_sympy(term, ()).doit(conds="none"), sympy.Symbol(variable, real=True))
