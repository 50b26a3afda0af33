"""From a problem to the context in which its goals are proved."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from derivations.claims.meaning.problem import Problem
from derivations.claims.running_variable import applications
from derivations.notation.calculus import NoDerivative, linear_parts, solve_linear, without_diff
from derivations.notation.domains import LIMITING, relation_domain
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import BINDERS, ZERO, Term, infinity_sign, symbol
from derivations.prove.algebra.field import Generator
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.equations import linear_unknowns
from derivations.prove.hypotheses.definitions import is_definition, unfolded
from derivations.prove.hypotheses.laws import HERE, Laws, Rule, at


def setting(problem: Problem) -> tuple[Context, list[Relation]]:
    """The context of the givens alone, and the goals with explicitly defined functions written out."""
    variable = problem.variable
    here = {variable: HERE} if variable else {}
    written = [law.map(lambda side: side.substitute(here)) for law in problem.laws]
    facts, goals = [*problem.facts, *problem.ranges], list(problem.goals)
    facts += [Relation("in", symbol(name), ZERO) for name in sorted(problem.integers)]
    laws = Laws(
        functions=frozenset().union(*(law.functions for law in written)),
        ranges=tuple(bound.map(lambda side: side.substitute(here)) for bound in problem.range.conditions),
        is_discrete=problem.range.is_whole,
        derivatives=max(1, *(int(goal.remainder.power) if goal.remainder else _highest_order(goal) for goal in goals)),
    )
    points = [symbol(variable)] if variable else []
    has_terms = partial(_has_terms, problem, Context(facts).without_laws)
    sums = (node for relation in (*facts, *goals) for node in _outer_sums(relation.difference))
    used = (node for fact in facts for node in applications(_without_doubtful_terms(fact.difference, has_terms)))
    laws = replace(laws, written=tuple(dict.fromkeys(node for node in used if variable not in node.symbols)))
    laws = replace(laws, doubtful_sums=tuple(node for node in sums if laws.arguments(node) and not has_terms(node)))
    for relation in (*facts, *written):
        points += [point for point in laws.arguments(relation.difference, has_terms) if HERE.name not in point.symbols]
    in_goals = [point for goal in goals for point in laws.arguments(goal.difference, has_terms)]
    facts += [condition.map(lambda side: at(side, points[0])) for law in written for condition in relation_domain(law)]
    while not laws.ranges and not laws.is_discrete and (law := next(filter(is_definition, written), None)):
        # Only conditions on unknown functions are laws. A pole of the formula must not rule out an integral over it.
        written = [other for other in written if other is not law] + [c for c in relation_domain(law) if c.functions]
        laws = replace(laws, definitions=(*laws.definitions, law))
        written, facts, goals = ([unfolded(item, law) for item in items] for items in (written, facts, goals))
    facts = [condition for fact in facts for condition in (*relation_domain(fact), fact)]
    names = {node.name for node in problem.walk()}
    laws = replace(laws, is_interval=not laws.is_discrete and _is_interval(laws, Context(facts).without_laws))
    laws = _oriented(written, Context(facts, laws, points, names))
    return Context(facts, laws, points, names).assuming(points=in_goals), goals


def _outer_sums(term: Term) -> Iterator[Term]:
    if term.op in ("sum", "product"):
        yield term
    elif term.op not in BINDERS:
        yield from (node for arg in term.args for node in _outer_sums(arg))


def _without_doubtful_terms(term: Term, has_terms: Callable[[Term], bool]) -> Term:
    """A sum or a product that may be empty does not say that the values in its body exist."""

    def emptied(node: Term) -> Term:
        is_doubtful = node.op in ("sum", "product") and node.args[0].functions and not has_terms(node)
        return node.with_args(ZERO, *node.args[1:]) if is_doubtful else node

    return term.transform(emptied)


def _has_terms(problem: Problem, context: Context, node: Term) -> bool:
    _, low, high = node.args
    if any(outer.op in BINDERS and outer.name in low.symbols | high.symbols for outer in problem.walk()):
        return False  # the givens say nothing of a bound variable
    return bool(infinity_sign(low) or infinity_sign(high)) or context.holds(Relation("<=", low, high))


def _highest_order(goal: Relation) -> int:
    return max(node.order if node.op == "apply" else 0 for node in goal.walk())


def _is_interval(laws: Laws, context: Context) -> bool:
    lows: list[Term] = []
    highs: list[Term] = []
    for bound in laws.ranges:
        parts, edge = linear_parts(bound.difference, HERE), solve_linear(bound.left, bound.right, HERE)
        if bound.op not in SIGNS or not parts or edge is None or not (slope := parts[0].rational):
            return False
        if bound.op != "!=":
            (lows if (bound.op[0] == ">") == (slope > 0) else highs).append(edge)
    return all(context.holds(Relation("<", low, high)) for low in lows for high in highs)


def _oriented(written: list[Relation], context: Context) -> Laws:
    """Solve each equation in turn for one function, at a point of which only the laws are known."""
    point = context.fresh(stem="_p")
    conditions = [c for law in written for c in relation_domain(law) if c.functions or not is_definition(law)]
    others = [law for law in written if law.op != "="] + conditions
    bounds = tuple(law for law in others if law.op != "!=" and law.functions)
    laws = replace(context.laws, others=tuple(dict.fromkeys(others)), bounds=bounds)
    anywhere = laws.range_at(point)
    equations = [law for law in written if law.op == "="]
    for law in sorted(equations, key=lambda law: (not is_definition(law), law.left.op != "apply")):
        rule = None
        with suppress(Stuck, NoDerivative):
            rule = _as_written(law, laws) or _solved(law, context.assuming(anywhere, points=[point], laws=laws), point)
        laws = (
            replace(laws, rules=(*laws.rules, rule))
            if rule
            else replace(laws, others=(*laws.others, law), unsolved=(*laws.unsolved, law))
        )
    return laws


def _as_written(law: Relation, laws: Laws) -> Rule | None:
    if any(node.op == "diff" and node.has(*LIMITING) for node in law.walk()):
        return None  # the normal form checks that it may be taken under the integral sign
    head, value = without_diff(law.left), without_diff(law.right)
    if head.op != "apply" or head.args != (HERE,) or laws.rule(head.name):
        return None
    for node in (node for node in value.walk() if node.op == "apply"):
        rule = laws.rule(node.name)
        if node.name == head.name and (node.order >= head.order or node.args != head.args):
            return None
        if rule and node.order >= rule.order and head.name in rule.value.functions:
            return None
    return Rule(head.name, head.order, value, law)


def _solved(law: Relation, context: Context, point: Term) -> Rule | None:
    field = context.field
    equation = context.normal(at(law.difference, point))
    parts = [field.generators[index] for index in field.needs(equation.generators)]

    def shift(item: Generator) -> int | None:
        return (item.args[0] - context.normal(point)).whole

    options = []
    for item, coefficient, value in linear_unknowns(field, equation):
        name, order = item.term.name, item.term.order
        if item.kind != "apply" or context.laws.rule(name) or (top := shift(item)) is None:
            continue
        own = [other for other in parts if other is not item and other.kind == "apply" and other.term.name == name]
        shifts = [step for other in own if (step := shift(other)) is not None]
        span = top - min(shifts, default=top)
        if not order and any(other.term.has(*BINDERS) and name in other.term.functions for other in parts):
            continue
        if span or top:
            fits = not order and span > 0 and len(shifts) == len(own) and max(shifts) < top
        else:
            fits = bool(order or not own) and all(o.term.order < order and shift(o) in (0, None) for o in own)
        if fits:
            solved, divisor = (field.term(part).substitute({point.name: HERE}) for part in (value, coefficient))
            rule = Rule(name, order, solved, law, top, span, divisor)
            options.append(
                ((-span, name not in law.left.functions, -order, coefficient.rational is None), coefficient, rule)
            )
    return next(
        (rule for _, lead, rule in sorted(options, key=lambda item: item[0]) if context.shows("!=", lead)), None
    )
