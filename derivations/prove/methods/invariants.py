"""Signs that a differential equation preserves.

If g' = c*g with c continuous, g keeps the sign that it has at one point. If g' - c*g has one sign, g cannot cross
zero against it. Each sign found for an arbitrary point becomes a law, and the goal is tried again.
"""

import math
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from derivations.notation.calculus import NoDerivative, differentiate, without_diff
from derivations.notation.domains import domain
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import ZERO, Term, apply
from derivations.prove import effort
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction import trail
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.integrating_factors import growth_rates
from derivations.prove.deduction.paths import Path
from derivations.prove.hypotheses.hypothesis_sets import Hypotheses
from derivations.prove.hypotheses.laws import HERE, at
from derivations.prove.hypotheses.regularity import Level
from derivations.prove.methods.darboux import cofactor
from derivations.prove.writing.grounds import Grounds
from derivations.prove.writing.proofs import Exhausted, Lemma, Proof, Prove, Step, Under
from derivations.prove.writing.term_text import shown

_MOST_CANDIDATES = 14


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    stronger, steps = strengthened(context, goal)
    if not steps:
        return None
    if not (proof := prove(stronger, goal)):
        raise Exhausted
    return Proof("invariant" if proof.method == "signs" else proof.method, (*steps, proof))


def strengthened(context: Context, goal: Relation) -> tuple[Context, tuple[Step, ...]]:
    """The context with every invariant that could be found, and a step for each."""
    if not any(rule.order for rule in context.laws.rules) or not context.laws.is_interval:
        return context, ()
    givens = replace(context.origin, names=frozenset())
    found = {law: step for law, step in _of_the_givens(givens) if law not in context.laws.others}
    found |= _search(_with(context, found), _in_goal(context, goal))
    return _with(context, found), tuple(found.values())


@lru_cache(maxsize=64)
def _of_the_givens(givens: Hypotheses) -> tuple[tuple[Relation, Step], ...]:
    """These do not depend on the goal, so the claims that share their givens share them too."""
    rules = [rule for rule in givens.laws.rules if rule.order]
    terms = [apply(rule.name, HERE, order) for rule in rules for order in range(rule.order)]
    context = Context(givens.facts, givens.laws, givens.points, givens.laws.symbols)
    found: dict[Relation, Step] = {}
    with effort.allowed(math.inf):  # or else a verdict would depend on which claim came first
        found = _search(context, terms + [rule.value for rule in rules])
    return tuple(found.items())


def _with(context: Context, laws: Collection[Relation]) -> Context:
    return context.assuming(laws=replace(context.laws, others=(*context.laws.others, *laws))) if laws else context


def _search(context: Context, terms: Iterable[Term]) -> dict[Relation, Step]:
    """Try each factor of these terms in HERE, again and again while that finds more."""
    point = context.fresh(stem="u")
    general = anywhere(context, point)
    with trail.kept():  # looking for candidates is no use of the givens
        pending = list(dict.fromkeys(_factors(general, terms, point)))[:_MOST_CANDIDATES]
    found: dict[Relation, Step] = {}
    failures = 0
    while failures < len(pending):
        candidate, outcome = pending.pop(0), None
        with suppress(Stuck, NoDerivative), trail.kept() as questions:
            outcome = _kept_sign(general, candidate, point)
        if not outcome:
            pending.append(candidate)
            failures += 1
        elif outcome[1]:
            law = Relation(outcome[0], candidate.substitute({point.name: HERE}), ZERO)
            heading = f"{shown(candidate)} {law.op} 0 at every {point.name} where the equations hold"
            found[law] = Lemma(law, Under(heading, Proof("invariant", outcome[1], questions)))
            general, failures = _with(general, [law]), 0
    return found


def anywhere(context: Context, point: Term) -> Context:
    return context.assuming(context.laws.range_at(point), points=[point], names=[point.name])


def _in_goal(context: Context, goal: Relation) -> Iterator[Term]:
    """The difference of the sides and the parts that must not vanish, with HERE for each argument in turn."""
    for node in (goal.difference, *(node for node in goal.walk() if node.op in ("integral", "limit"))):
        body = without_diff(node.args[0] if node.op in ("integral", "limit") else node)
        parts = [condition.difference for condition in domain(body) if condition.op in SIGNS]
        if goal.op not in ("=", "O"):
            parts.append(body)
        for place in (place for place in context.laws.arguments(body) if place.op == "symbol"):
            usable = (part for part in parts if not part.has("limit") and part.symbols - {place.name} <= context.names)
            yield from (part.substitute({place.name: HERE}) for part in usable)


def _factors(context: Context, terms: Iterable[Term], point: Term) -> Iterator[Term]:
    governed = {rule.name for rule in context.laws.rules if rule.order}
    for term in terms:
        with suppress(Stuck):
            for factor, _ in context.normal(at(term, point)).irreducibles:
                candidate = context.field.term(factor)
                if candidate.functions & governed and point.name in candidate.symbols:
                    yield candidate


def _kept_sign(context: Context, term: Term, point: Term) -> tuple[str, tuple[Step, ...]] | None:
    """The sign of a term at an arbitrary point, and steps that say why. There are none if that was known."""
    if not context.is_defined(term):
        return None
    if any(context.holds(Relation(op, term, ZERO)) for op in "><="):
        return "", ()
    for anchor in (anchor for anchor in context.points if anchor != point):
        start = term.substitute({point.name: anchor})
        op = next((op for op in ("=", ">", "<", ">=", "<=", "!=") if context.holds(Relation(op, start, ZERO))), None)
        if not op:
            continue
        path = Path(context, term, point.name, anchor, point)
        if not path.insides or not path.is_regular(term, Level.DIFFERENTIABLE):
            continue
        steps = (partial(_start_and_slope, path, term, op),)
        factors = [cofactor(path, inside, term) for _, inside in path.insides]
        if all(factor is not None and path.is_regular(factor) for factor in factors):
            return op, (*steps, "that is a continuous multiple of it, so it keeps its sign")
        for kept in {"=": (">=", "<="), "!=": ()}.get(op, (op,)):
            if all(
                _cannot_cross(path, inside, term, direction * (1 if kept[0] == ">" else -1))
                for direction, inside in path.insides
            ):
                return kept, (
                    *steps,
                    "up to a continuous multiple of it, that has the sign which keeps it from crossing 0",
                )
    return None


def _start_and_slope(path: Path[Context], term: Term, op: str, _: Grounds) -> Iterator[str]:
    start = path.context.simplified(term.substitute({path.name: path.start}))
    yield f"at {shown(path.start)} it is {shown(start)}" + f", which is {op} 0" * (start.rational is None)
    slope = path.inner(differentiate(term, path.name))
    forms = (inside.field.factored_term(inside.normal(slope)) for _, inside in path.insides)
    yield f"its derivative is {' or '.join(dict.fromkeys(shown(path.outer(form)) for form in forms))}"


def _cannot_cross(path: Path[Context], inside: Context, term: Term, sign: int) -> bool:
    slope, value = path.inner(differentiate(term, path.name)), path.inner(term)
    return any(
        inside.holds(Relation(">=" if sign > 0 else "<=", slope, rate * value))
        for rate in growth_rates(path, inside, term)
    )
