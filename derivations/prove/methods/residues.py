"""Claims about floors, by writing each symbol as a whole number of periods and a remainder.

Every real x is N*m + r with m an integer and 0 <= r < N, and r is an integer if x is. The periods then leave the
floors, and what remains is bounded, which Z3's search through the integers needs.
"""

import math

from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import ZERO, number, symbol
from derivations.prove.algebra.polynomials import monomials
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove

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
    for name in names:
        count, rest = (context.fresh(goal.left, goal.right, stem=stem) for stem in "mr")
        facts = [Relation("in", count, ZERO), Relation(">=", rest, ZERO), Relation("<", rest, number(period))]
        if name in context.integers:
            facts.append(Relation("in", rest, ZERO))
        context = context.assuming([*facts, Relation("=", symbol(name), number(period) * count + rest)])
    step = f"it holds for every remainder of {' and '.join(names)} on division by {period}"
    return Proof("cases", (step,)) if context.holds(goal, thorough=True) else None
