"""Solutions of the laws: closed forms, and limits.

At infinity a solution must also be shown to exist. On a phase line it does, since it moves steadily towards an
equilibrium and can neither reach nor pass it. A closed form shows it if it is checked without help from the laws.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from derivations.notation.calculus import isolate, linear_parts, without_diff
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import ZERO, Term, apply, infinity_sign, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path, meets
from derivations.prove.deduction.rewriting import Position
from derivations.prove.hypotheses.laws import HERE, Rule, at
from derivations.prove.hypotheses.regularity import Level, regularity_at
from derivations.prove.values.guesses import positive_symbols
from derivations.prove.values.limit_values import limit_value
from derivations.prove.values.unique_solutions import is_the_solution
from derivations.prove.writing.proofs import Prove
from derivations.prove.writing.term_text import shown, stated

_STATE = symbol("_y")


def slope_of(rule: Rule) -> Term:
    """The right side of a first-order equation, with a symbol for the function's value."""
    return rule.value.transform(lambda node: _STATE if node == apply(rule.name, HERE) else node)


def known_starts(context: Context, rule: Rule) -> Iterator[tuple[Term, Term]]:
    """Each live point with the function's value there. Those where that is given come first."""
    starts = [(point, context.simplified(apply(rule.name, point))) for point in context.points]
    yield from sorted(starts, key=lambda start: (rule.name in start[1].functions, start[0].op == "symbol"))


def closed_form_guesses(context: Context, rule: Rule, anchor: Term, start: Term, point: Term) -> Iterator[Term]:
    from derivations.solve.first_order import solutions  # sympy is slow to load, and most claims never get here

    slope = at(slope_of(rule), point)
    if rule.order == 1 and rule.name not in slope.functions:
        positive = positive_symbols(context, slope + start) - {point.name}
        yield from (found.value for found in solutions(slope, point.name, _STATE.name, anchor, start, positive))


def solution_limit(context: Context, node: Term, prove: Prove) -> tuple[Term, str]:
    body, target = without_diff(node.args[0]), node.args[1]
    if not (far := infinity_sign(target)):
        return limit_value(context, node, prove)
    point = context.fresh(node, stem="u")
    body = _with_rules(context, body.substitute({node.name: point}), point, far)
    moving = {part for part in body.walk() if part.op == "apply" and point.name in part.symbols}
    if not moving:
        return limit_value(context, replace(node, name=point.name, args=(body, target)), prove)
    unknown = moving.pop()
    rule = context.laws.rule(unknown.name)
    if moving or unknown != apply(unknown.name, point) or not rule or rule.order != 1 or slope_of(rule).functions:
        raise Stuck("only the limit of one first-order equation can be found")
    context.cite(rule.source)
    anchor, start = next(known_starts(context, rule))
    beyond = Relation(">" if far > 0 else "<", point, anchor)
    bare = Context((*context.facts, beyond), replace(context.laws, others=()), (*context.points, point), context.names)
    if bare.position(point) is not Position.INSIDE:
        raise Stuck("the equation may not hold all the way")
    outer = body.transform(lambda part: _STATE if part == unknown else part)
    with suppress(Stuck):
        if point.name not in outer.symbols and HERE.name not in slope_of(rule).symbols:
            end = _equilibrium(context, slope_of(rule), start, far)
            if meets(context, regularity_at(outer, _STATE.name, end, Level.CONTINUOUS, context.laws)):
                how = f"since {rule.name} moves steadily to the equilibrium {shown(end)}"
                return outer.substitute({_STATE.name: end}), how
    for guess in closed_form_guesses(context, rule, anchor, start, point):
        if is_the_solution(bare, rule, guess, point.name, anchor, prove):
            solved = replace(node, name=point.name, args=(outer.substitute({_STATE.name: guess}), target))
            return limit_value(context, solved, prove)[
                0
            ], f"since the solution is {stated(Relation('=', unknown, guess))}, checked by substitution"
    raise Stuck("no closed form was found")


def _holds_far_out(bound: Relation, far: int) -> bool:
    parts = linear_parts(bound.difference, HERE)
    slope = parts[0].rational if parts else None
    return slope is not None and slope != 0 and (far if slope > 0 else -far) in SIGNS[bound.op]


def _with_rules(context: Context, body: Term, point: Term, far: int) -> Term:
    """Write out what the rules give for all far enough points."""
    if not context.laws.is_interval or not all(_holds_far_out(bound, far) for bound in context.laws.ranges):
        raise Stuck("the laws may not hold all the way")

    def replaced(node: Term) -> Term:
        rule = context.laws.rule(node.name) if node.op == "apply" and node.args == (point,) else None
        # Only a definition is written out. A derivative could cancel a solution that does not exist so far.
        if not rule or rule.span or rule.order or node.order:
            return node
        context.cite(rule.source)
        return at(rule.value, point).transform(replaced)

    return body.transform(replaced)


def _equilibrium(context: Context, slope: Term, start: Term, far: int) -> Term:
    def is_smooth_at(inner: Context, value: Term) -> bool:
        return meets(inner, regularity_at(slope, _STATE.name, value, Level.DIFFERENTIABLE, inner.laws))

    plain = context.without_laws if not start.functions else context
    factors = (plain.field.term(factor) for factor, power in plain.normal(slope).irreducibles if power > 0)
    zeros = [
        zero for factor in factors if _STATE.name in factor.symbols and (zero := isolate(factor, ZERO, _STATE.name))
    ]
    for end in dict.fromkeys([*zeros, *map(symbol, sorted(slope.symbols - {_STATE.name})), ZERO]):
        with suppress(Stuck):
            if (
                not plain.is_defined(end)
                or not is_smooth_at(plain, end)
                or plain.normal(slope.substitute({_STATE.name: end}))
            ):
                continue
            path = Path(plain, slope, _STATE.name, start, end)
            if is_smooth_at(plain, start) and path.is_regular(slope, Level.DIFFERENTIABLE):
                speeds = (
                    inside.holds(Relation(">" if way * far > 0 else "<", value, ZERO), thorough=True)
                    for way, inside in path.insides
                    for value in (path.inner(slope), slope.substitute({_STATE.name: start}))
                )
                if all(speeds):
                    return end
    raise Stuck("no equilibrium attracts the solution")
