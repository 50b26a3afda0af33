"""Inequalities in a few bounded symbols, by ball arithmetic on ever smaller boxes.

A box is done when the ball of the difference has the right sign on all of it, or when a given fails on all of it.
"""

from contextlib import suppress
from fractions import Fraction

from flint import arb

from derivations import clock
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Values
from derivations.notation.calculus import NoDerivative, differentiate, isolate, without_diff
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import Term, number, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import listed, shown
from numeric.balls import ball, exact, fraction, possible_signs, working_digits
from numeric.errors import NoValue

Box = dict[str, tuple[Fraction, Fraction]]
_MOST_BOXES = 4000


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    if goal.op not in SIGNS or goal.op == "=":
        return None
    gap = without_diff(goal.difference)
    gap = context.simplified(gap) if context.substitutions else gap
    if not is_closed_form(gap) or not 0 < len(gap.symbols) <= 6:
        return None
    whole = {name: interval for name in sorted(gap.symbols) if (interval := _interval(context, name))}
    if len(whole) < len(gap.symbols):
        return None
    facts = [f for f in context.facts if f.op in SIGNS and f.symbols <= whole.keys() and is_closed_form(f.difference)]
    pending = [whole]
    for count in range(1, _MOST_BOXES):
        clock.tick()
        box = pending.pop()
        if not _signs(gap, box) <= SIGNS[goal.op] and all(_signs(f.difference, box) & SIGNS[f.op] for f in facts):
            name = max(box, key=lambda name: (box[name][1] - box[name][0]) / (whole[name][1] - whole[name][0]))
            low, high = box[name]
            if high - low < (whole[name][1] - whole[name][0]) / 2**50:
                return None
            pending += [box | {name: (low, (low + high) / 2)}, box | {name: ((low + high) / 2, high)}]
        if not pending:
            context.cite(*facts)
            bounds = listed(
                f"{shown(number(low))} <= {name} <= {shown(number(high))}" for name, (low, high) in whole.items()
            )
            steps = (
                f"to show {shown(gap)} {goal.op} 0, cut the region {bounds} into {(count + 1) // 2} boxes",
                "on each box, ball arithmetic shows that sign, or else that a hypothesis fails all over it",
            )
            return Proof("enclosure", steps)
    return None


def _interval(context: Context, name: str) -> tuple[Fraction, Fraction] | None:
    ends = []
    for fact in context.facts:
        with suppress(NoValue):
            edge = isolate(fact.left, fact.right, name) if fact.op[0] in "<>" and name in fact.symbols else None
            if edge is not None and not edge.symbols and is_closed_form(edge):
                value = ball(evaluate(edge, {}))
                ends += (
                    [edge.rational]
                    if edge.rational is not None
                    else [Fraction(round(fraction(value.mid().fmpq()) * 10**9) + side, 10**9) for side in (-1, 1)]
                )
    lows, highs = (
        [end for end in ends if context.holds(Relation(op, symbol(name), number(end)))] for op in (">=", "<=")
    )
    return (max(lows), min(highs)) if lows and highs and max(lows) < min(highs) else None


def _signs(term: Term, box: Box) -> set[int]:
    with working_digits(40):
        values: Values = {name: arb(exact(low)).union(arb(exact(high))) for name, (low, high) in box.items()}
        try:
            signs = possible_signs(evaluate(term, values, 5))
        except NoValue:
            return {-1, 0, 1}
        if len(signs) > 1:
            with suppress(NoValue, NoDerivative):
                # The mean value form is much tighter on a small box. A kink in the box makes a slope undefined.
                middle: Values = {name: exact((low + high) / 2) for name, (low, high) in box.items()}
                value = ball(evaluate(term, middle, 5))
                for name in term.symbols:
                    value += evaluate(differentiate(term, name), values, 5) * (values[name] - middle[name])
                signs &= possible_signs(value)
    return signs
