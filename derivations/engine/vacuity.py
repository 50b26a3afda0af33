"""Nothing is true for want of points."""

from contextlib import suppress

from derivations.claims.meaning.problem import Problem
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.evaluate.givens.instances import instantiate, require
from derivations.evaluate.givens.law_checks import check_laws
from derivations.evaluate.values.scope import Care
from derivations.notation.calculus import NoDerivative
from derivations.notation.domains import describe, relation_domain
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import Term, apply
from derivations.prove import effort
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.algebra.solver import contradict
from derivations.prove.deduction.context import Context
from derivations.prove.hypotheses.laws import Laws
from derivations.prove.prover import Prover
from derivations.prove.setting import setting
from numeric.balls import working_digits
from numeric.errors import NoValue

_STEPS = 300


def contradiction(problem: Problem, prover: Prover, *, thorough: bool) -> str:
    """Why no point can satisfy the givens with both sides defined. Empty if that cannot be shown."""
    with effort.allowed(_STEPS), suppress(Stuck, NoDerivative, RecursionError):
        if not _is_empty(prover.context, thorough):
            return ""
        if _is_empty(prover.givens, thorough):
            culprits = [plain_relation(given) for given in _smallest_clash(problem, thorough)]
            return (
                f"nothing satisfies {'the givens' if len(culprits) != 1 else 'the given'} {'; '.join(culprits)}".strip()
            )
        needed = [fact for fact in prover.context.facts if fact not in prover.givens.facts]
        alone = [fact for fact in needed if _is_empty(prover.givens.assuming([fact]), thorough)]
        return f"the statement is defined nowhere: it needs {' and '.join(map(describe, alone[:1] or needed))}"
    return ""


def _is_empty(context: Context, thorough: bool) -> bool:
    return context.is_contradictory or (
        thorough and contradict(context.field, context.known, None, thorough=True) is True
    )


def _smallest_clash(problem: Problem, thorough: bool) -> list[Relation]:
    for given in problem.givens:
        # A law without its range would claim more than was given.
        if given not in problem.ranges and _is_empty(setting(fewer := problem.without(given))[0], thorough):
            problem = fewer
    return list(problem.givens)


def emptiness(problem: Problem, prover: Prover | None, evidence: Evidence | None) -> str:
    """The same question with more effort, once sampling has found no point."""
    if reason := prover and contradiction(problem, prover, thorough=True):
        return reason
    if evidence and not evidence.plan.free and not evidence.plan.implicit and not problem.givens:
        for _, outcome in evidence.having(Status.UNDEFINED):
            return f"the statement is not defined: {outcome.reason}"
    return ""


def has_point(evidence: Evidence) -> bool:
    """Whether the givens hold and the sides are defined at some point, though no comparison was possible there."""
    plan = evidence.plan
    if any(goal.remainder for goal in plan.problem.goals):
        # An outcome names its goal only once the sides have been computed all along the approach.
        return len(plan.problem.goals) == 1 and any(outcome.goal for _, outcome in evidence.having(Status.UNSETTLED))
    needed = [condition for goal in plan.problem.goals for condition in relation_domain(goal)]
    # Any other condition is tested by computing the part that needs it.
    parts = [condition.left**condition.right for condition in needed if condition.op == "power"]
    needed = [condition for condition in needed if condition.op in (*SIGNS, "in")] + [
        Relation("=", part, part) for part in parts
    ]
    for point, outcome in (*evidence.having(Status.TIED), *evidence.having(Status.UNSETTLED))[:10]:
        with working_digits(60), suppress(NoValue):
            if outcome.status is not Status.TIED:
                scope = instantiate(plan, point, 25, Care.QUICK)
                for condition in needed:
                    require(scope, condition)
                for node in _function_values(plan.problem):
                    scope.value(node)
                check_laws(scope, far=False)
                if scope.maybe_not_unique:
                    continue
            return True
    return False


def _function_values(problem: Problem) -> list[Term]:
    """Each function at each point where the statement uses it. A proof takes for granted that these exist."""
    sides = [side for goal in problem.goals for side in (goal.left, goal.right)]
    return [
        apply(name, point)
        for side in sides
        for name in sorted(side.functions)
        for point in Laws(frozenset({name})).arguments(side)
    ]
