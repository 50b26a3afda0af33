"""Searching the cases that solving the givens left out, in each of which a divisor is zero."""

from collections.abc import Callable

from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.searching.examples import run_examples
from derivations.evaluate.givens.plan import Plan, make_plan
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import ZERO, Term
from numeric.errors import Unsettled

_EXAMPLES, _MOST_CASES = 8, 16


def search_cases(evidence: Evidence, may_vanish: Callable[[Term], bool], seed: int) -> Evidence | None:
    """The evidence of a case that has a witness. A case that cannot be tried leaves a doubt in `evidence`."""
    problem = evidence.plan.problem

    def zeros(plan: Plan) -> list[Relation]:
        return [Relation("=", term, ZERO) for term in dict.fromkeys(plan.divisors) if may_vanish(term)]

    pending: list[tuple[Relation, ...]] = [(zero,) for zero in zeros(evidence.plan)]
    for _ in range(_MOST_CASES):
        if not pending:
            return None
        case = pending.pop(0)
        # Should the work run out in this case, the doubt stays.
        evidence.untried = " and ".join(map(plain_relation, case))
        try:
            special = Evidence(make_plan(problem, case), evidence.digits)
        except Unsettled:
            return None
        run_examples(special, _EXAMPLES, seed)
        if special.failure:
            return special
        evidence.untried = ""
        pending += [(*case, zero) for zero in zeros(special.plan) if zero not in case and len(case) < 3]
    evidence.untried = " and ".join(map(plain_relation, pending[0])) if pending else ""
    return None
