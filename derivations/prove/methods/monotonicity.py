"""Inequalities from the sign of a derivative.

Let g be the difference of the sides, continuous from a point a to x and differentiable between them. If g(a) >= 0
and g does not fall on the way from a to x, then g(x) >= 0. A concave g is also at least the smaller of its values at
two ends. The sign of the derivative is a new goal, so the method may repeat.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from derivations.notation.calculus import differentiate, isolate, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, TWO, ZERO, Term, apply, symbol
from derivations.prove.algebra.polynomials import degrees
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.integrating_factors import growth_rates
from derivations.prove.deduction.paths import Path
from derivations.prove.deduction.samples import seems_false
from derivations.prove.hypotheses.regularity import Level
from derivations.prove.writing.algebra_steps import value_steps
from derivations.prove.writing.proofs import Proof, Prove, Step, Under, prove_all
from derivations.prove.writing.term_text import gap_name, listed, shown, stated, stretch

_MOST_ANCHORS = 4


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op == "!=":
        return prove(context, Relation(">", goal.left, goal.right)) or prove(
            context, Relation("<", goal.left, goal.right)
        )
    if goal.op[0] not in "<>":
        return None
    gap = without_diff(goal.difference if goal.op[0] == ">" else goal.right - goal.left)
    op = ">" + goal.op[1:]
    stripped = context.field.term(context.signs.undecided_part(context.normal(gap)))
    forms = [context.simplified(gap), stripped, gap]
    for side in (goal.left, goal.right):
        # Dividing by a positive exponential is the integrating factor of Gronwall's lemma.
        if goal.functions and not side.functions and side.has("call") and context.holds(Relation(">", side, ZERO)):
            forms.append(context.simplified(gap / side))
    attempts = [
        (term, name, anchor)
        for term in dict.fromkeys(forms)
        for name in _variables(context, term)
        for anchor in list(dict.fromkeys(_anchors(context, term, name)))[:_MOST_ANCHORS]
    ]
    for term, name, anchor in sorted(attempts, key=lambda attempt: not _is_tight(context, *attempt)):
        with suppress(Stuck):
            if proof := _from_anchor(context, term, op, name, anchor, prove):
                return Proof(proof.method, (*_factors_left_out(context, gap, term), proof))
    for name in _variables(context, gap):
        with suppress(Stuck):
            if proof := _by_concavity(context, gap, op, name, prove):
                return proof
    return None


def _factors_left_out(context: Context, gap: Term, term: Term) -> Iterator[str]:
    """A step for the positive factor by which the term that was followed differs from the gap."""
    whole, part = context.normal(gap), context.normal(term)
    if not part or (share := context.field.reduce(whole / part)).rational is not None:
        return
    signs = (
        Relation(op, context.field.term(factor), ZERO)
        for factor, _ in share.irreducibles
        for op in "><"
        if context.shows(op, factor)
    )
    if known := listed(map(stated, signs)):
        yield f"leave out the factors whose sign is known: {known}"


def _variables(context: Context, term: Term) -> list[str]:
    """The symbols inside functions. For the others, real arithmetic has already done what can be done."""
    inner = (
        node
        for node in term.walk()
        if node.op in ("call", "apply", "integral") or (node.op == "pow" and node.args[1].rational is None)
    )
    names = frozenset().union(*(node.symbols for node in inner)) & term.symbols
    return sorted(
        names, key=lambda name: (not name.startswith("s"), -sum(node == symbol(name) for node in term.walk()), name)
    )[:3]


def _bounds(context: Context, name: str) -> Iterator[Term]:
    for fact in reversed(context.facts):
        if fact.op[0] in "<>" and name in fact.symbols and not fact.functions:
            edge = isolate(fact.left, fact.right, name)
            if edge is not None and not edge.has("integral", "sum"):
                yield edge


def _anchors(context: Context, term: Term, name: str) -> Iterator[Term]:
    options: list[Term] = []
    arguments = context.laws.arguments(term)
    if any(name in point.symbols for point in arguments):
        options += [*(point for point in arguments if point.symbols), *context.points]
    else:
        with suppress(Stuck):
            slope = context.normal(differentiate(term, name))
            factors = (context.field.term(factor) for factor, power in slope.irreducibles if power > 0)
            options += [zero for factor in factors if name in factor.symbols and (zero := isolate(factor, ZERO, name))]
            simple = (ONE / TWO, TWO, -ONE, *map(symbol, sorted(term.symbols - {name})))
            options += [place for place in simple if _is_tight(context, context.field.term(slope), name, place)]
        options += [limit for node in term.walk() if node.op == "integral" for limit in node.args[1:]]
        options += [*_bounds(context, name), ZERO, ONE]
    for anchor in options:
        with suppress(Stuck):
            if name not in anchor.symbols and context.is_defined(anchor):
                anchor = context.simplified(anchor)
                if name not in anchor.symbols and context.is_defined(term.substitute({name: anchor})):
                    yield anchor


def _is_tight(context: Context, term: Term, name: str, anchor: Term) -> bool:
    with suppress(Stuck):
        return not context.normal(term.substitute({name: anchor}))
    return False


def _from_anchor(context: Context, term: Term, op: str, name: str, anchor: Term, prove: Prove) -> Proof | None:
    start, here = term.substitute({name: anchor}), symbol(name)
    # A strict inequality needs a strict start, or a strict slope on a path of some length.
    is_tight = _is_tight(context, term, name, anchor)
    if is_tight and op == ">" and not context.holds(Relation("!=", here, anchor)):
        return None
    at_start = Relation(">=" if is_tight else op, start, ZERO)
    path = Path(context, term, name, anchor, here)
    slope = path.inner(differentiate(term, name))

    def leading_away(way: int, rate: Term) -> Relation:
        change = slope - rate * path.inner(term)
        return Relation(op if is_tight else ">=", change if way > 0 else -change, ZERO)

    doubts = [(context, at_start), *((inside, leading_away(way, ZERO)) for way, inside in path.insides)]
    if any(_has_a_free_slope(inside, slope) for _, inside in path.insides):
        return None
    if any(seems_false(*case) for case in doubts) or not path.is_regular(term, Level.DIFFERENTIABLE):
        return None
    if not (first := prove(context, at_start)):
        return None
    steps: list[Step] = []
    g = gap_name(path, term)
    for way, inside in path.insides:
        rates = list(growth_rates(path, inside, term))
        goals = [leading_away(way, rate) for rate in rates]
        # An integrating factor is there to make the sign plain, so that is tried before any deeper search.
        plain = next((goal for goal in goals if inside.holds(goal)), None)
        if not (proof := prove(inside, plain or goals[0])):
            return None
        change = _less_a_multiple(g, path, rates[goals.index(plain) if plain else 0])
        sign = (">" if way > 0 else "<") + (op[1:] if is_tight else "=")
        steps.append(Under(f"for {stretch(path, way)}, {change} {sign} 0", proof))
    value = f"{g}({shown(anchor)})"
    return Proof(
        "monotonicity",
        (
            f"it is enough that {g}({name}) = {shown(term)} is {op} 0",
            partial(value_steps, context, value, start) if is_tight else Under(f"{value} {op} 0", first),
            *steps,
            f"so {g} cannot fall {'to' if op == '>' else 'below'} 0 on the way from {shown(anchor)} to {name}",
        ),
    )


def _less_a_multiple(g: str, path: Path[Context], rate: Term) -> str:
    """With an integrating factor, this has the sign of the derivative of g times that factor."""
    return shown(apply(g, path.point, 1) - rate * apply(g, path.point))


def _has_a_free_slope(context: Context, term: Term) -> bool:
    """Whether a derivative of which no given speaks can give the term any sign. Then the search is hopeless."""
    laws = context.laws
    givens = [rule.value for rule in laws.rules] + [item.difference for item in (*context.facts, *laws.others)]
    bound = {rule.name for rule in laws.rules}.union(*(law.functions for law in laws.others if law.op == "="))
    for given in (given for given in givens if given.functions):
        bound.update(*(node.functions for node in given.walk() if node.order or node.op == "diff"))
    if term.functions <= bound:
        return False
    values = ((context.field.generators[k].term, power) for k, power in degrees(context.normal(term).above).items())
    return any(value.op == "apply" and value.order and value.name not in bound and power % 2 for value, power in values)


def _by_concavity(context: Context, term: Term, op: str, name: str, prove: Prove) -> Proof | None:
    here = symbol(name)
    edges = [edge for edge in dict.fromkeys(_bounds(context, name)) if context.is_defined(edge)]
    low, high = (next((e for e in edges if context.holds(Relation(side, here, e))), None) for side in (">=", "<="))
    if low is None or high is None:
        return None
    path = Path(context, term, name, low, high)
    second = path.inner(differentiate(differentiate(term, name), name))
    if any(_has_a_free_slope(inside, second) for _, inside in path.insides):
        return None
    values = [term.substitute({name: end}) for end in (low, high)]
    # At an end that is itself excluded, 0 is enough, provided that the other end or the curvature is strict.
    excluded = [
        place for place, end in enumerate((low, high)) if op == ">" and context.holds(Relation("!=", here, end))
    ]
    for weak in ([0], [1], [0, 1]) if len(excluded) == 2 else (excluded,):
        goals = [(context, Relation(">=" if place in weak else op, value, ZERO)) for place, value in enumerate(values)]
        goals += [(inside, Relation("<" if len(weak) == 2 else "<=", second, ZERO)) for _, inside in path.insides]
        if (
            not any(seems_false(*case) for case in goals)
            and path.is_regular(term, Level.SMOOTH)
            and (proofs := prove_all(prove, goals))
        ):
            g = gap_name(path, term)
            parts = [f"{g}({shown(end)})" for end in (low, high)] + [f"{g}''({path.point.name})"] * len(path.insides)
            steps = (
                Under(f"{part} {goal.op} 0", proof) for part, (_, goal), proof in zip(parts, goals, proofs, strict=True)
            )
            opening = f"it is enough that {g}({name}) = {shown(term)} is {op} 0 between {shown(low)} and {shown(high)}"
            return Proof("monotonicity", (opening, *steps, f"so {g} is concave, and does not fall below its chord"))
    return None
