"""Where the prover sharpens what the numbers found: an exact tie, and the first wrong coefficient of a series."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product
from operator import methodcaller

from derivations.claims.results import Witness
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.evaluate.givens.plan import Point
from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.notation.calculus import NoDerivative
from derivations.notation.domains import relation_domain
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, infinity_sign, number, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.methods.remainders import first_difference
from derivations.prove.prover import Prover, Search
from derivations.prove.search.convergence import converging
from numeric.balls import possible_signs
from numeric.errors import NoValue


def exact_tie(evidence: Evidence) -> tuple[Point, Outcome] | None:
    """A point where a strict relation fails because its sides are exactly equal."""
    plan = evidence.plan
    ties = sorted(evidence.having(Status.TIED), key=_length)
    for point, outcome in chain(ties[:4], _at_edges(evidence)):
        if not outcome.goal or outcome.goal.op == "in":
            continue
        with suppress(Stuck, NoValue, NoDerivative):
            goal = outcome.goal.map(lambda side, point=point: plan.explicit(side).substitute(point))  # type: ignore[misc]
            edges = [goal.right + number(side * goal.unit) for side in ((1, -1) if goal.op == "~=" else (0,))]
            if goal.symbols or goal.functions:
                context, equalities = _at_point(evidence, outcome.goal, point)
            else:
                context, equalities = Context([]), [Relation("=", goal.left, edge) for edge in edges]
            if any(converging(context, equality, (), Search(2)) for equality in equalities):
                return point, replace(
                    outcome,
                    status=Status.FAILS,
                    reason="exact arithmetic settles the tie",
                    rigorous=not goal.functions,
                    is_tie=True,
                )
    return None


def _length(trial: tuple[Point, Outcome]) -> int:
    return sum(len(plain(term)) for term in trial[0].values())


def _at_edges(evidence: Evidence) -> Iterator[tuple[Point, Outcome]]:
    """Possible ties where no ball lies inside the domain, as at x = pi in sqrt(x - pi) > 0."""
    plan, exactly = evidence.plan, Context([])
    strict = [goal for goal in plan.problem.goals if goal.op in ("<", ">", "!=") and is_closed_form(goal.difference)]
    for (point, _), goal in product(sorted(evidence.having(Status.UNSETTLED), key=_length)[:4], strict):
        with suppress(Stuck, NoValue, NoDerivative):
            there, *facts = (item.map(methodcaller("substitute", point)) for item in (goal, *plan.problem.facts))
            conditions = [condition for item in (there, *facts) for condition in relation_domain(item)]
            if not there.symbols and all(map(exactly.holds, (*conditions, *facts))):
                left, right = (evaluate(exactly.simplified(side), {}) for side in (there.left, there.right))
                values = {name: evaluate(term, {}) for name, term in point.items()}
                yield point, Outcome(Status.TIED, goal, left, right, values=values)


def _at_point(evidence: Evidence, goal: Relation, point: Point) -> tuple[Context, list[Relation]]:
    """For sides that need the laws: the givens with their symbols fixed, and the goal as an equation."""
    problem = evidence.plan.problem
    fixed = [Relation("=", symbol(name), value) for name, value in point.items() if name in problem.symbols]
    prover = Prover(replace(problem.assuming(*fixed), stated=(Relation("=", goal.left, goal.right),)))
    return prover.context, prover.goals if goal.op != "~=" and not prover.context.is_contradictory else []


def with_first_wrong_coefficient(found: Witness, evidence: Evidence, prover: Prover) -> Witness:
    assert evidence.failure
    outcome, series = evidence.failure[1], [goal for goal in prover.goals if goal.remainder]
    if len(series) != 1 or not outcome.goal or not (remainder := outcome.goal.remainder):
        return found
    with suppress(Stuck, NoValue, NoDerivative, KeyError):
        for power, left, right in first_difference(prover.context, series[0]):
            is_closed = is_closed_form(left - right)
            if is_closed and 0 in possible_signs(evaluate(left - right, outcome.values)):
                continue
            base: Term = symbol(remainder.variable)
            base = base if infinity_sign(remainder.centre) else base - remainder.centre
            monomial = base ** number(-power if infinity_sign(remainder.centre) else power)
            note = (
                f"the first wrong coefficient is that of {plain(monomial)}" if power else "the constant term is wrong"
            )
            return replace(
                found,
                left=plain(left),
                right=plain(right),
                rigorous=is_closed and not evidence.plan.implicit,
                note=note,
            )
    return found
