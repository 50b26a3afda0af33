"""Sums: the classical power series, and sums that telescope.

A guessed partial sum S counts only once S(k) - S(k - 1) is shown to be the k-th term for every index.
"""

from contextlib import suppress

from derivations.notation.calculus import without_diff
from derivations.notation.formulas import Relation
from derivations.notation.terms import INFINITY, ONE, Term, infinity_sign
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import counting
from derivations.prove.values.expansion import near
from derivations.prove.values.guesses import partial_sum
from derivations.prove.values.limit_values import one_sided
from derivations.prove.values.power_series import power_series_value
from derivations.prove.writing.proofs import Prove
from derivations.prove.writing.term_text import shown


def sum_value(context: Context, node: Term, prove: Prove) -> tuple[Term, str]:
    body, low, high = node.args
    node = node.with_args(without_diff(body), low, high)
    if infinity_sign(low) or infinity_sign(high) < 0 or body.functions:
        raise Stuck("no method evaluates this sum")
    with suppress(Stuck):
        return power_series_value(context, node)
    return _telescoped(context, node, prove)


def _telescoped(context: Context, node: Term, prove: Prove) -> tuple[Term, str]:
    body, low, high = node.args
    index, inside = counting(context, node)
    if (guess := partial_sum(context, node)) is None:
        raise Stuck("no partial sum was found")

    def up_to(last: Term) -> Term:
        return guess.substitute({node.name: last})

    step = Relation("=", up_to(index) - up_to(index - ONE), body.substitute({node.name: index}))
    if not inside.is_defined(step.difference) or not prove(inside, step):
        raise Stuck("the partial sum does not check")
    if infinity_sign(high):
        end = one_sided(context, near(guess, node.name, INFINITY, 1))
    elif context.holds(Relation(">=", high, low - ONE)):
        end = up_to(high)
    else:
        raise Stuck("the sum may be empty")
    value = end if infinity_sign(end) else end - up_to(low - ONE)
    return value, f"since its terms are the differences of {shown(guess)}"
