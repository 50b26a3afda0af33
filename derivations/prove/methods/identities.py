"""Equations whose two sides are one rational function of the generators.

The normal form equals the term wherever the term is defined, so a zero numerator settles the equation. A numerator
that is a combination of given equations is zero too.
"""

from functools import partial

from derivations.notation.formulas import Relation
from derivations.prove.algebra.polynomials import Polynomial, degrees, leading_part
from derivations.prove.algebra.ratios import Ratio, pseudo_remainder
from derivations.prove.deduction.context import Context
from derivations.prove.writing.algebra_steps import combination_steps, identity_steps
from derivations.prove.writing.proofs import Proof, Prove


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    if goal.op not in ("=", "<=", ">="):
        return None
    difference = context.normal(goal.difference)
    if not difference:
        by_givens = bool(context.substitutions or goal.functions & context.laws.functions)
        return Proof("consequence" if by_givens else "identity", (partial(identity_steps, context, goal),))
    equations = [value for op, value in context.known if op == "=" and value]
    if equations and (used := _reducing(context, context.field.reduce(difference).above, equations)) is not None:
        return Proof("consequence", (partial(combination_steps, context, goal, used),))
    return None


def _reducing(context: Context, rest: Polynomial, equations: list[Ratio], tries: int = 3) -> list[Ratio] | None:
    """Equations that together reduce a polynomial to 0."""
    if rest.is_zero():
        return []
    if divisor := next((equation for equation in equations if (rest % equation.above).is_zero()), None):
        return [divisor]
    for place, equation in enumerate(equations if tries else ()):
        powers = degrees(equation.above)
        for index in sorted(powers, key=powers.__getitem__)[:4]:
            degree, lead, _ = leading_part(equation.above, index)
            if degrees(rest).get(index, 0) >= degree and context.shows("!=", Ratio(lead)):
                reduced = context.field.reduce(Ratio(pseudo_remainder(rest, equation.above, index))).above
                if (others := _reducing(context, reduced, equations[place + 1 :], tries - 1)) is not None:
                    return [equation, *others]
    return None
