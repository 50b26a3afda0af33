"""Claims about floors, by writing each symbol as a whole number of periods and a remainder.

Every real x is N*m + r with m an integer and 0 <= r < N, and r is an integer if x is. The periods then leave the
floors, and what remains is bounded, which Z3's search through the integers needs.
"""

import math
from functools import partial

from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import ZERO, number, symbol
from derivations.prove.algebra.polynomials import monomials
from derivations.prove.deduction.context import Context
from derivations.prove.writing.algebra_steps import sign_steps
from derivations.prove.writing.proofs import Proof, Prove, Step
from derivations.prove.writing.term_text import listed, shown, stated

_LONGEST_PERIOD, _MOST_SYMBOLS = 60, 3


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    if goal.op not in SIGNS:
        return None
    field = context.field
    parts = (field.generators[index] for index in field.needs(context.normal(goal.difference).generators))
    floors = [item for item in parts if item.kind == "floor" and item.args[0].below.is_one()]
    period = math.prod(math.lcm(*(share.denominator for share, _ in monomials(item.args[0].above))) for item in floors)
    names = sorted(goal.symbols.intersection(name for item in floors for name in item.term.symbols))
    if not 1 <= len(names) <= _MOST_SYMBOLS or period > _LONGEST_PERIOD:
        return None
    steps: list[Step] = []
    for name in names:
        count, rest = (context.fresh(goal.left, goal.right, stem=stem) for stem in "mr")
        facts = [Relation("in", count, ZERO), Relation(">=", rest, ZERO), Relation("<", rest, number(period))]
        if name in context.integers:
            facts.append(Relation("in", rest, ZERO))
        whole = number(period) * count + rest
        context = context.assuming([*facts, Relation("=", symbol(name), whole)])
        steps.append(f"write {name} = {shown(whole)}, where {listed(map(stated, facts))}")
    steps.append(partial(sign_steps, context, goal, thorough=True))
    return Proof("cases", tuple(steps)) if context.holds(goal, thorough=True) else None
