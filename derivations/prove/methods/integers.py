"""That a term is an integer, from its parts.

Integers are closed under sums, products, binomial coefficients, factorials and powers that are not negative.
"""

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import shown


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    if goal.op != "in" or not _is_integer(context, goal.left):
        return None
    return Proof("arithmetic", (f"{shown(goal.left)} is built from integers by operations that keep them whole",))


def _is_integer(context: Context, term: Term) -> bool:
    """Wherever it is defined."""
    if context.holds(Relation("in", term, ZERO)):
        return True
    if term.op == "pow":
        keeps_integers = context.holds(Relation(">=", term.args[1], ZERO))
    else:
        keeps_integers = term.op in ("add", "neg", "mul") or (term.op == "call" and FUNCTIONS[term.name].keeps_integers)
    return keeps_integers and all(_is_integer(context, arg) for arg in term.args)
