"""Equations whose two sides are one rational function of the generators.

The normal form equals the term wherever the term is defined, so a zero numerator settles the equation. A numerator
that is a combination of given equations is zero too.
"""

from derivations.notation.formulas import Relation
from derivations.prove.algebra.polynomials import Polynomial, degrees, leading_part
from derivations.prove.algebra.ratios import Ratio, pseudo_remainder
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove, shown


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    if goal.op not in ("=", "<=", ">="):
        return None
    difference = context.normal(goal.difference)
    if not difference:
        by_givens = bool(context.substitutions or goal.functions & context.laws.functions)
        value = shown(context.field.factored_term(context.normal(goal.right)))
        if by_givens:
            return Proof("consequence", (f"with the given equations, both sides reduce to {value}",))
        return Proof("identity", (f"both sides reduce to {value}",))
    equations = [value.above for op, value in context.known if op == "=" and value]
    if equations and _follows(context, context.field.reduce(difference).above, equations):
        return Proof("consequence", ("the difference of the sides is a combination of the given equations",))
    return None


def _follows(context: Context, rest: Polynomial, equations: list[Polynomial], tries: int = 3) -> bool:
    if rest.is_zero() or any((rest % equation).is_zero() for equation in equations):
        return True
    for place, equation in enumerate(equations if tries else ()):
        for index in sorted(degrees(equation), key=degrees(equation).__getitem__)[:4]:
            degree, lead, _ = leading_part(equation, index)
            if degrees(rest).get(index, 0) >= degree and context.shows("!=", Ratio(lead)):
                reduced = context.field.reduce(Ratio(pseudo_remainder(rest, equation, index))).above
                if _follows(context, reduced, equations[place + 1 :], tries - 1):
                    return True
    return False
