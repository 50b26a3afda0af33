"""Values of a function at points that its laws leave out. Each is a symbol of its own, named as it is written.

With u(n) = 2*n + 1 given for n > 0, u(0) may be anything, since a smooth function can be bent to any value at a point
away from the range.
"""

from contextlib import suppress
from fractions import Fraction

from derivations.claims.meaning.problem import Problem
from derivations.claims.running_variable import applications
from derivations.evaluate.givens.range_places import Place, place_of
from derivations.evaluate.givens.solved_laws import shift_of
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, apply, number, symbol
from numeric.balls import Real, exact, working_digits
from numeric.errors import Unsettled

_MOST_TERMS = 100


def with_free_values(problem: Problem) -> Problem:
    """The problem with those symbols put in. A short sum that holds one is written out."""
    if not problem.ranges and not problem.range.is_whole:
        return problem
    unrolled = problem.map(lambda side: side.transform(_unrolled))
    values = {node for relation in (*unrolled.facts, *unrolled.goals) for node in relation.walk() if node.op == "apply"}
    free = {
        node: symbol(plain(apply(node.name, number(place))))
        for node in values
        if (place := node.args[0].rational) is not None and _is_free(node.name, place, unrolled, values)
    }
    return unrolled.map(lambda side: side.transform(lambda node: free.get(node, node))) if free else problem


def _unrolled(node: Term) -> Term:
    if node.op != "sum" or not node.functions:
        return node
    low, high = (limit.rational for limit in node.args[1:])
    if low is None or high is None or low % 1 or high % 1 or not 0 < high - low < _MOST_TERMS:
        return node
    return Term("add", tuple(node.args[0].substitute({node.name: number(k)}) for k in range(int(low), int(high) + 1)))


def _is_free(name: str, place: Fraction, problem: Problem, values: set[Term]) -> bool:
    extent, here = problem.range, symbol(problem.range.variable)
    in_laws = [node for law in problem.laws for node in law.walk() if node.op == "apply" and node.name == name]
    shifts = [shift_of(node.args[0], extent.variable) for node in in_laws]
    # A limit, an integral or a symbol could come to the same point by another way.
    is_pointwise = all(
        node.args == (here,) or (node.args[0].rational is not None and not node.order)
        for node in values
        if node.name == name
    ) and not any(
        node.op in ("limit", "integral", "sum", "product") and name in node.functions for node in problem.walk()
    )
    # The start of a differential equation is meant to lead into its range.
    is_start = any(node.order for law in problem.laws for node in applications(law.difference)) and any(
        name in fact.functions for fact in problem.facts
    )
    if not shifts or None in shifts or not is_pointwise or is_start or any(goal.remainder for goal in problem.goals):
        return False

    def gap(bound: Relation, time: Real) -> Real:
        if bound.symbols != {extent.variable} or not is_closed_form(bound.difference):
            raise Unsettled("the end of the range is not a number")
        return evaluate(bound.difference, {extent.variable: time})

    with working_digits(60), suppress(Unsettled):
        return all(place_of(exact(place - (shift or 0)), extent, gap) is Place.OUTSIDE for shift in {0, *shifts})
    return False
