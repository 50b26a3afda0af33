"""Comparing two sides through a function that keeps their order.

Logarithms keep the order of positive numbers, exponentials of all numbers, and a whole power that of numbers which
are not negative. Two angles less than pi apart are equal if the sine of their difference is zero.
"""

import math
from collections.abc import Iterator

from derivations.notation.formulas import MIRRORED, Relation
from derivations.notation.terms import PI, ZERO, Term, call, number
from derivations.prove.algebra.field import Generator
from derivations.prove.deduction.context import Context
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import stated


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op not in MIRRORED:
        return None
    for how, changed in _images(context, goal):
        if proof := prove(context, changed):
            return Proof(proof.method, (f"{how}: {stated(changed)}", proof))
    return None


def _images(context: Context, goal: Relation) -> Iterator[tuple[str, Relation]]:
    field = context.field
    parts = [field.generators[index] for index in context.normal(goal.difference).generators]
    kinds = {item.kind for item in parts}

    def both(op: str) -> bool:
        return all(context.holds(Relation(op, side, ZERO), thorough=True) for side in (goal.left, goal.right))

    def mapped(name: str) -> Relation:
        return goal.map(lambda side: call(name, side))

    if kinds & {"asin", "atan"} and goal.op == "=":
        gap: Term = goal.difference
        if all(context.holds(Relation(op, gap, end), thorough=True) for op, end in (("<", PI), (">", -PI))):
            yield (
                "the sides are less than pi apart, so compare the sine of their difference with 0",
                Relation("=", call("sin", gap), ZERO),
            )
    if "log" in kinds and goal.op == "=":
        yield "take the exponential of both sides", mapped("exp")
    elif "exp" in kinds and goal.op != "=" and ZERO not in (goal.left, goal.right) and both(">"):
        yield "both sides are positive, so take logarithms", mapped("log")
    roots = _roots(context, goal)
    power = math.lcm(*(item.unit.denominator for item in roots))
    if 1 < power <= 12 and ZERO not in (goal.left, goal.right) and (power % 2 or both(">=")):
        raised = goal.map(lambda side: side ** number(power))
        if not roots <= _roots(context, raised):
            yield f"raise both sides to the power {power}", raised


def _roots(context: Context, goal: Relation) -> set[Generator]:
    parts = (context.field.generators[index] for index in context.normal(goal.difference).generators)
    return {item for item in parts if item.kind == "root"}
