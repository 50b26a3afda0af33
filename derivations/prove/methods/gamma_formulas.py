"""Euler's reflection formula and Legendre's duplication formula, as extra facts for the algebra.

They are stated for 1/gamma, which has no poles, so each holds wherever its argument is defined.
"""

from collections.abc import Iterator
from itertools import permutations

from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, PI, TWO, Term, call
from derivations.prove.algebra.ratios import Ratio
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import shown, stated


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op != "=" or not (formulas := dict(_formulas(context, goal))):
        return None
    proof = prove(context.assuming(formulas), goal)
    return proof and Proof("identity", (*(f"{why}, {stated(item)}" for item, why in formulas.items()), proof))


def _formulas(context: Context, goal: Relation) -> Iterator[tuple[Relation, str]]:
    field = context.field
    items = [field.generators[index] for index in sorted(context.normal(goal.difference).generators)]
    for first, second in permutations((item for item in items if item.kind == "rgamma"), 2):
        z = first.term.args[0]
        if not context.is_defined(z):
            continue
        if first.index < second.index and (first.args[0] + second.args[0]).whole is not None:
            reflected = Relation("=", PI * _reciprocal(z) * _reciprocal(ONE - z), call("sin", PI * z))
            yield reflected, f"by Euler's reflection formula at {shown(z)}"
        elif (first.args[0] * Ratio(2) - second.args[0]).whole is not None:
            product = call("sqrt", PI) * _reciprocal(z) * _reciprocal(z + ONE / TWO)
            doubled = Relation("=", product, TWO ** (TWO * z - ONE) * _reciprocal(TWO * z))
            yield doubled, f"by Legendre's duplication formula at {shown(z)}"


def _reciprocal(argument: Term) -> Term:
    return call("rgamma", argument)
