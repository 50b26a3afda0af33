"""Claims about the root of an equation in one symbol.

The root is bracketed numerically. The bracket is then proved, by showing that the equation has no solution on either
side of it within the givens. Only then is the goal tried on the bracket.
"""

from fractions import Fraction

from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.root_grids import trial_values
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import ZERO, Term, number, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove, Step, Under, prove_all
from derivations.prove.writing.term_text import stated
from numeric.balls import Real, ball, fraction, possible_signs, working_digits
from numeric.errors import NoValue
from numeric.roots import roots

_DIGITS = 13


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op == "=":
        return None
    # The facts come back with the solved symbols written out, and none of them is an equation that was used up.
    facts = [Relation(op, context.field.term(value), ZERO) for op, value in context.known]
    for equation in (fact for fact in facts if fact.op == "=" and len(fact.symbols) == 1 and is_closed_form(fact.left)):
        (name,) = equation.symbols
        bounds = [fact for fact in facts if fact.op != "=" and fact.symbols == {name} and is_closed_form(fact.left)]
        if not (bracket := _bracket(equation.left, name, bounds)):
            continue
        here, (low, high) = symbol(name), bracket
        outside = [Context([*bounds, Relation(op, here, end)]) for op, end in (("<=", low), (">=", high))]
        if proofs := prove_all(prove, ((side, Relation("!=", equation.left, ZERO)) for side in outside)):
            proof = prove(context.assuming([Relation(">", here, low), Relation("<", here, high)]), goal)
            context.cite(equation, *bounds)
            sides = (
                Under(f"it has no solution with {stated(side.facts[-1])}", part)
                for side, part in zip(outside, proofs, strict=True)
            )
            steps: tuple[Step, ...] = (
                f"the hypotheses give {stated(equation)}",
                *sides,
                f"so {plain(low)} < {name} < {plain(high)}",
            )
            return proof and Proof("root", (*steps, proof))
    return None


def _bracket(residual: Term, name: str, bounds: list[Relation]) -> tuple[Term, Term] | None:
    def is_allowed(x: Real) -> bool:
        try:
            return all(possible_signs(evaluate(bound.left, {name: x})) <= SIGNS[bound.op] for bound in bounds)
        except NoValue:
            return False

    with working_digits(60):
        grid = trial_values(name, bounds, {}, fine=True)
        found = [
            zero for zero, _ in roots(lambda x: evaluate(residual, {name: x}), grid, digits=25) if is_allowed(zero)
        ]
        if len(found) != 1:
            return None
        value = fraction(ball(found[0]).mid().fmpq())
    unit = Fraction(10) ** (len(str(int(abs(value)))) - _DIGITS)
    return number((value // unit - 1) * unit), number((value // unit + 2) * unit)
