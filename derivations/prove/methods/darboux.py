"""Equations that hold at one point and then persist.

Let g be the numerator of the difference of the sides. If g' = c*g with c continuous, then g = 0 at one point gives
g = 0 throughout. If g' is no multiple of g, its remainder joins a list, until each member's derivative is a
continuous combination of the members. That is a linear system, whose only solution through 0 is 0 (Darboux; Platzer
and Tan, arXiv 1802.01226). With c = 0 this is the fundamental theorem of calculus.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from derivations.notation.calculus import differentiate, solve_linear, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, ZERO, Term, apply, infinity_sign, symbol
from derivations.prove.algebra.polynomials import degrees, leading_part
from derivations.prove.algebra.ratios import Ratio, Stuck, pseudo_remainder
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path
from derivations.prove.hypotheses.regularity import Level
from derivations.prove.methods import identities
from derivations.prove.writing.algebra_steps import value_steps
from derivations.prove.writing.proofs import Proof, Prove, Step, Under
from derivations.prove.writing.term_text import gap_name, listed, shown, stated, stretch

_LONGEST_CHAIN = 4


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    return _invariant(context, goal, _lemma) if goal.op == "=" else None


def _lemma(context: Context, goal: Relation) -> Proof | None:
    """A full search for each left-over of each chain would take too long."""
    return identities.prove(context, goal, _nothing) or _invariant(context, goal, _nothing)


def _nothing(context: Context, goal: Relation) -> None:
    return None


def _invariant(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    difference, written = context.normal(goal.difference), without_diff(goal.difference)
    for gap in dict.fromkeys((*vanishing_factors(context, difference), written, context.field.term(difference))):
        for name, anchor in dict.fromkeys(starts(context, gap)):
            with suppress(Stuck):
                if _vanishes(context, gap, name, anchor) and (steps := _persists(context, gap, name, anchor, prove)):
                    return Proof("invariant", steps)
    return None


def vanishing_factors(context: Context, value: Ratio) -> list[Term]:
    """The factors of the numerator that may vanish, longest first."""
    factors = [factor for factor, power in value.irreducibles if power > 0]
    factors = [factor for factor in factors if 0 in context.signs.of(factor)]
    return [context.field.term(factor) for factor in sorted(factors, key=lambda factor: -len(factor.above))]


def starts(context: Context, term: Term) -> Iterator[tuple[str, Term]]:
    """Each symbol that the term may be followed along, with each point from which to follow it."""
    arguments = context.laws.arguments(term)
    for name in sorted({name for point in arguments for name in point.symbols} - context.integers):
        others = [point for point in context.points if name not in point.symbols]
        yield from ((name, point) for point in others)
        for moving in (point for point in arguments if name in point.symbols and point.op != "symbol"):
            # For y(x + 1), it is the argument that starts from the known point.
            yield from ((name, start) for point in others if (start := solve_linear(moving, point, symbol(name))))
    integrals = [node for node in term.walk() if node.op == "integral"]
    for node in integrals:
        for limit, other in (node.args[:0:-1], node.args[1:]):
            for name in sorted((limit.symbols & term.symbols) - other.symbols - context.integers):
                if not infinity_sign(other):
                    yield name, other if limit.op == "symbol" else ZERO
    if (
        len(term.symbols) == 1
        and not term.functions
        and any(node.name in ("asin", "atan", "acos") for node in term.walk())
    ):
        yield from ((min(term.symbols), point) for point in (ZERO, ONE, -ONE))


def _vanishes(context: Context, term: Term, name: str, anchor: Term) -> bool:
    return context.holds(Relation("=", term.substitute({name: anchor}), ZERO))


def _persists(context: Context, gap: Term, name: str, anchor: Term, prove: Prove) -> tuple[Step, ...] | None:
    path = Path(context, gap, name, anchor, symbol(name))
    if not path.is_regular(gap, Level.DIFFERENTIABLE):
        return None
    # Where the laws have no range, the direction seldom matters, and one context does for both.
    if context.laws.ranges or not (steps := _as_a_multiple(path, path.either_way(), gap)):
        steps = []
        for way, inside in path.insides:
            if not (more := _as_a_multiple(path, inside, gap) or _chain(path, inside, gap, prove)):
                return None
            steps += [Under(f"for {stretch(path, way)}", Proof("invariant", tuple(more)))]
    start = gap.substitute({name: anchor})
    g = gap_name(path, gap)
    return (
        f"let {g}({name}) = {shown(gap)}; the claim holds where {g}({name}) = 0",
        partial(value_steps, path.context, f"{g}({shown(anchor)})", start, known=ZERO),
        *steps,
        f"so {g} stays 0, as that is the only solution of a linear equation with continuous coefficients",
    )


def _as_a_multiple(path: Path[Context], inside: Context, gap: Term) -> list[Step]:
    factor = cofactor(path, inside, gap)
    if factor is None or not path.is_regular(factor):
        return []
    g, point = gap_name(path, gap), path.point
    multiple = path.inner(factor) * apply(g, point)
    return [
        partial(value_steps, inside, f"{g}'({point.name})", path.inner(differentiate(gap, path.name)), known=multiple)
    ]


def cofactor(path: Path[Context], inside: Context, term: Term) -> Term | None:
    """A term c with term' = c*term inside the path. Its continuity is still to be shown."""
    value = inside.normal(path.inner(term))
    slope = inside.normal(path.inner(differentiate(term, path.name)))
    if not slope or not value:
        return None if slope else ZERO
    ratio = inside.field.reduce(slope / inside.field.reduce(value))
    shared = Ratio(ratio.below.gcd(value.above))
    return _outer(path, inside, ratio) if inside.shows("!=", shared) else None


def _outer(path: Path[Context], inside: Context, value: Ratio) -> Term:
    term = inside.field.term(value)
    if path.name in term.symbols:
        raise Stuck("the end of the path got mixed up with its variable")
    return path.outer(term)


def _chain(path: Path[Context], inside: Context, gap: Term, prove: Prove) -> list[Step] | None:
    """Steps which show that g belongs to a linear system with continuous coefficients, all 0 at the start."""
    field = inside.field
    members = [gap]
    pivots: list[tuple[Ratio, int]] = []
    while True:
        value = inside.normal(path.inner(members[-1]))
        slope = inside.normal(path.inner(differentiate(members[-1], path.name)))
        rest, pivot = slope.above, _pivot(path, inside, value, [index for _, index in pivots])
        pivots += [(value, pivot)] if pivot is not None else []
        for earlier, index in pivots:
            rest = pseudo_remainder(rest, earlier.above, index)
        if pivots:
            divisors = [slope.below, value.below, leading_part(pivots[-1][0].above, pivots[-1][1])[1]]
            parts = [Term("div", (ONE, _outer(path, inside, Ratio(divisor)))) for divisor in divisors]
            parts += [_outer(path, inside, field.generators[k].ratio) for k in slope.generators | value.generators]
            if not all(map(path.is_regular, parts)):
                return None
        if not (remainder := field.reduce(Ratio(rest))):
            return _chain_steps(path, inside, members)
        options = (_outer(path, inside, inside.normal(factor)) for factor in vanishing_factors(inside, remainder))
        member = next((option for option in options if _vanishes(path.context, option, path.name, path.start)), None)
        if member is None or pivot is None or len(members) == _LONGEST_CHAIN:
            # What is left over may be 0 for a reason of its own, such as an initial value at another point.
            left_over = Relation("=", field.term(remainder), ZERO)
            lemma = (len(members) == 1 or pivot is not None) and prove(inside, left_over)
            if not lemma:
                return None
            return [*_chain_steps(path, inside, members), Under(f"that needs {stated(left_over)}", lemma)]
        if not path.is_regular(member, Level.DIFFERENTIABLE):
            return None
        members.append(member)


def _chain_steps(path: Path[Context], inside: Context, members: list[Term]) -> list[Step]:
    g, point = gap_name(path, members[0]), path.point.name
    names = [g, *(f"{g}_{place}" for place in range(2, len(members) + 1))]
    steps: list[Step] = []
    for name, member in zip(names, members, strict=True):
        if name != g:
            steps.append(f"let {name}({path.name}) = {shown(member)}, which is 0 at {shown(path.start)} too")
        steps.append(partial(value_steps, inside, f"{name}'({point})", path.inner(differentiate(member, path.name))))
    what = f"each derivative is a continuous combination of {listed(names)}"
    return [*steps, what if members[1:] else f"that is a continuous multiple of {g}({point})"]


def _pivot(path: Path[Context], inside: Context, value: Ratio, used: list[int]) -> int | None:
    """The value of a solution to solve for: one of low degree with a simple coefficient."""
    generators = inside.field.generators
    states = [
        index
        for index in degrees(value.above)
        if generators[index].kind == "apply" and path.point.name in generators[index].term.symbols
        if inside.laws.rule(generators[index].term.name) and index not in used
    ]

    def cost(index: int) -> tuple[int, int, int, int]:
        degree, lead, _ = leading_part(value.above, index)
        return degree, len(lead), lead.total_degree(), -generators[index].term.order

    return min(states, key=cost, default=None)
