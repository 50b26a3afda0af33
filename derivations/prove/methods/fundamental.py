"""The fundamental theorem of calculus, as extra facts for the algebra.

Between two points a function changes by the integral of its derivative, wherever that is continuous. A solution of
f' = c*f changes by the factor exp(integral of c). For a product f*h, the first is integration by parts.
"""

from collections.abc import Iterator
from contextlib import suppress

from derivations.notation.calculus import differentiate, linear_parts, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, apply, call, infinity_sign, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction import trail
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path
from derivations.prove.deduction.rewriting import Position
from derivations.prove.hypotheses.laws import HERE, Rule, at
from derivations.prove.hypotheses.regularity import Level
from derivations.prove.methods import identities
from derivations.prove.writing.proofs import Lemma, Proof, Prove
from derivations.prove.writing.term_text import stated

_MOST_STRETCHES = 3
_THEOREM = "by the fundamental theorem of calculus"


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op != "=" or not goal.functions:
        return None
    nodes = [n for n in dict.fromkeys(goal.walk()) if n.op == "integral" and n.functions and n.symbols <= goal.symbols]
    stretches = [node.args[1:] for node in nodes if not any(map(infinity_sign, node.args[1:]))]
    rules = [rule for rule in context.laws.rules if rule.order == 1]
    # A function that no equation reads is the likeliest to be meant.
    read = frozenset().union(*(rule.value.functions for rule in rules))
    passive = [rule for rule in rules if rule.name not in read]
    attempts = (
        (_THEOREM, _changes(context, passive, stretches)),
        ("by parts", _by_parts(context, nodes)),
        ("as its equation is linear", _exponentials(context, goal, rules)),
        (_THEOREM, _changes(context, rules, stretches)),
    )
    facts: dict[Relation, Lemma] = {}
    for why, attempt in attempts:
        with suppress(Stuck):
            if more := {lemma.relation: lemma for lemma in _lemmas(why, attempt) if lemma.relation not in facts}:
                facts |= more
                if proof := identities.prove(context.assuming(facts), goal, prove):
                    return Proof("integration", (*facts.values(), proof))
    return None


def _lemmas(why: str, facts: Iterator[Relation]) -> Iterator[Lemma]:
    """Each with the questions that led to it, so that one which is not used cites no given."""
    while True:
        with trail.kept() as questions:
            fact = next(facts, None)
        if fact is None:
            return
        yield Lemma(fact, Proof("integration", (f"{why}, {stated(fact)}",), questions))


def _change(context: Context, term: Term, name: str, low: Term, high: Term) -> Iterator[Relation]:
    slope = differentiate(term, name)
    path = Path(context, term, name, low, high)
    if path.is_regular(term, Level.DIFFERENTIABLE) and path.is_regular(slope):
        rise = term.substitute({name: high}) - term.substitute({name: low})
        yield Relation("=", Term("integral", (slope, low, high), name), rise)


def _changes(context: Context, rules: list[Rule], stretches: list[tuple[Term, ...]]) -> Iterator[Relation]:
    for low, high in list(dict.fromkeys(stretches))[:_MOST_STRETCHES]:
        point = context.fresh(low, high)
        yield from (fact for rule in rules for fact in _change(context, apply(rule.name, point), point.name, low, high))


def _by_parts(context: Context, nodes: list[Term]) -> Iterator[Relation]:
    for node in nodes:
        body = without_diff(node.args[0])
        for slope in dict.fromkeys(
            n for n in body.walk() if n.op == "apply" and n.order and n.args == (symbol(node.name),)
        ):
            if (parts := linear_parts(body, slope)) and node.name in parts[0].symbols:
                product = apply(slope.name, slope.args[0], slope.order - 1) * parts[0]
                yield from _change(context, product, node.name, *node.args[1:])


def _exponentials(context: Context, goal: Relation, rules: list[Rule]) -> Iterator[Relation]:
    point, anchor = (
        context.fresh(goal.difference),
        min(context.points, key=lambda place: bool(place.symbols), default=ZERO),
    )
    values = [n for n in context.simplified(goal.difference).walk() if n.op == "apply"]
    for rule in rules:
        parts = linear_parts(rule.value, apply(rule.name, HERE))
        if not parts or parts[1] != ZERO:
            continue
        rate = at(parts[0], point)
        for place in dict.fromkeys(n.args[0] for n in values if n.name == rule.name):
            if place == anchor or place not in context.points:
                continue
            path = Path(context, apply(rule.name, point), point.name, anchor, place)
            is_governed = all(inside.position(path.point) is Position.INSIDE for _, inside in path.insides)
            if is_governed and path.is_regular(rate * apply(rule.name, point)):
                context.cite(rule.source)
                growth = call("exp", Term("integral", (rate, anchor, place), point.name))
                yield Relation("=", apply(rule.name, place), apply(rule.name, anchor) * growth)
