"""The search for a proof and for a counterexample, in stages. Each stage has a budget of work, and none of time."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from derivations import work
from derivations.claims.meaning.problem import Problem
from derivations.claims.options import Options
from derivations.claims.results import Witness
from derivations.claims.running_variable import applications
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.crosscheck.comparing.recheck import contradicts
from derivations.crosscheck.comparing.witness_text import witness_of
from derivations.crosscheck.searching.counterexamples import search
from derivations.crosscheck.searching.examples import run_examples
from derivations.crosscheck.searching.sharp_functions import search_sharp_functions
from derivations.crosscheck.searching.zero_divisors import search_cases
from derivations.engine import exact_failures, vacuity
from derivations.evaluate.givens.plan import Plan, Point, make_plan
from derivations.notation.calculus import NoDerivative
from derivations.notation.domains import describe, relation_domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import ZERO, Term, number
from derivations.prove import effort
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.prover import DEEPEST, Prover
from derivations.prove.writing.write_up import WrittenProof
from numeric.errors import Unsettled

_SHALLOW = 1
_STEPS_FOR_A_QUESTION = 100


@dataclass(frozen=True)
class Budgets:
    """`examples` and `search` are units of `work`, at the default options. The others are steps of a proof.

    The stages together spend at most 2.5 times `examples` and 4.5 times `search`, which fits the default time-out.
    """

    examples: int = 3_000_000
    search: int = 2_000_000
    first_proof: int = 200
    last_proof: int = 700


class Trial:
    """What has been found so far, which is enough for a conclusion at any moment. `stage` names the stage under way.

    `evidence` and `prover` are None where that leg cannot take up the problem, and `obstacle` then says why. Unless
    it `is_shown`, only its verdict is wanted, and a proof has no steps. `stray` is a function value in a given that
    may lie beyond the range of the laws, where no point was looked for.
    """

    def __init__(
        self, problem: Problem, options: Options, budgets: Budgets | None = None, *, is_shown: bool = True
    ) -> None:
        self._is_shown = is_shown
        self.problem, self.options, self.budgets = problem, options, budgets or Budgets()
        self.evidence: Evidence | None = None
        self.proof: WrittenProof | None = None
        self.witness: Witness | None = None
        self.stray: Term | None = None
        self.conditions: tuple[str, ...] = ()
        self.contradiction = self.obstacle = ""
        self.stage = "the reading of the givens"
        self.is_searched = self.has_point = self.is_disputed = self._is_fruitless = False
        try:
            self.evidence = Evidence(make_plan(problem), options.digits)
        except Unsettled as failure:
            self.obstacle = str(failure)

    @cached_property
    def prover(self) -> Prover | None:
        with effort.allowed(self.budgets.last_proof), suppress(Stuck, NoDerivative, RecursionError):
            return Prover(self.problem)
        return None

    def run(self) -> None:
        evidence = self.evidence
        # Sampling from contradictory givens wastes time, unless there is only one point to try.
        if not (evidence and evidence.plan.is_constant) and self.prover:
            self.contradiction = vacuity.contradiction(self.problem, self.prover, thorough=False)
        if self.contradiction:
            return
        if evidence:
            self._compare_and_prove(evidence)
        else:
            self._prove(DEEPEST, self.budgets.last_proof)
        if self.evidence and self.evidence.failure:
            self._examine_failure(self.evidence)
        else:
            self._examine_points()

    def _compare_and_prove(self, evidence: Evidence) -> None:
        self._run_examples(evidence, self.options.examples)
        self._settle_ties(evidence)
        if evidence.failure:
            return
        # Where points are cheap, a search is quicker than a deep proof that cannot succeed.
        self._prove(DEEPEST if evidence.plan.is_costly else _SHALLOW, self.budgets.first_proof)
        if not (self.proof and evidence.agreed):
            evidence = self.evidence = self._search(evidence)
        if not self.proof and not evidence.failure:
            self._prove(DEEPEST, self.budgets.last_proof)
            base = next((point for point, _ in evidence.having(Status.HOLDS)), {})
            with work.allowed(self._scaled(self.budgets.search)):
                for hint in () if self.proof or evidence.plan.is_costly else self._hints(evidence):
                    evidence.test(base | hint)

    def _scaled(self, units: int) -> float:
        return units * max(1, self.options.digits / Options.digits) ** 2

    def _run_examples(self, evidence: Evidence, count: int) -> None:
        self.stage = "the numeric check"
        # A claim whose first point is slow gets a second helping, since one point is the least that any verdict needs.
        for share in (max(1, count / Options.examples), 1.5):
            with work.allowed(self._scaled(self.budgets.examples) * share) as budget:
                run_examples(evidence, count, self.options.seed)
            if not budget.is_spent or evidence.agreed or evidence.failure:
                return
        self._is_fruitless = True

    def _search(self, evidence: Evidence) -> Evidence:
        """The evidence that has a witness, which may be that of a special case. Otherwise the same."""
        # A few examples may confirm a proof, but not replace one. Fewer examples have had the same budget.
        if self.options.examples < Options.examples and not self._is_fruitless:
            self._run_examples(evidence, Options.examples)
        self.stage = "the search for a counterexample"
        if not evidence.failure:
            with work.allowed(self._scaled(self.budgets.search) / 2):
                evidence = search_cases(evidence, self._may_vanish, self.options.seed) or evidence
        if not evidence.failure:
            hints = self._hints(evidence)
            with work.allowed(self._scaled(self.budgets.search)):
                search(evidence, hints, self.options.seed)
        if not evidence.failure and not self.proof:
            with work.allowed(self._scaled(self.budgets.search) * 3):
                evidence = search_sharp_functions(evidence, self.options.seed) or evidence
        self._settle_ties(evidence)
        if not evidence.failure and not self.proof:
            self.stray = next(self._stray_values(evidence.plan), None)
        self.is_searched = True
        return evidence

    def _stray_values(self, plan: Plan) -> Iterator[Term]:
        """f(a) = 4 is solved for a by the law of f, but it may also hold at any a where that law does not."""
        extent = self.problem.range
        governed = frozenset().union(*(law.functions for law in self.problem.laws))
        for fact in (fact for fact in plan.equalities if fact in self.problem.facts):
            for node in (node for node in applications(fact.difference) if node.name in governed):
                is_solved_for = not node.args[0].symbols.isdisjoint((*plan.implicit, *plan.solved))
                if is_solved_for and not all(map(self._is_implied, extent.closure_at(node.args[0]))):
                    yield node

    def _may_vanish(self, divisor: Term) -> bool:
        return not self._is_implied(Relation("!=", divisor, ZERO))

    def _is_implied(self, condition: Relation) -> bool:
        with effort.allowed(_STEPS_FOR_A_QUESTION):
            return bool(self.prover and self.prover.is_implied(condition))
        return False

    def _prove(self, depth: int, steps: int) -> None:
        self.stage = "the search for a proof"
        if self.prover:
            self.proof = self.prover.proof(depth, steps=steps, is_shown=self._is_shown)

    def _hints(self, evidence: Evidence) -> list[Point]:
        """The points that Z3 found while proofs failed."""
        models = []
        with effort.allowed(_STEPS_FOR_A_QUESTION):
            models = self.prover.context.hints if self.prover else []
            if self.prover and not evidence.agreed:
                models.append(self.prover.model())
        free = {*evidence.plan.free, *evidence.plan.implicit}
        return [{name: number(value) for name, value in model.items() if name in free} for model in models]

    def _settle_ties(self, evidence: Evidence) -> None:
        with effort.allowed(self.budgets.first_proof):
            if not evidence.failure and (tie := exact_failures.exact_tie(evidence)):
                evidence.accuse(*tie)

    def _examine_failure(self, evidence: Evidence) -> None:
        """A failure that rests on error estimates is held against the prover, longest if it rests on divergence."""
        assert evidence.failure
        point, failure = evidence.failure
        self.witness = witness_of(evidence.plan, point, failure)
        if not self.proof and not failure.rigorous:
            has_values = failure.left is not None and failure.right is not None
            self._prove(_SHALLOW, self.budgets.first_proof // (8 if has_values else 1))
        if failure.goal and failure.goal.remainder and self.prover:
            with effort.allowed(self.budgets.first_proof):
                self.witness = exact_failures.with_first_wrong_coefficient(self.witness, evidence, self.prover)

    def _examine_points(self) -> None:
        """Nothing is true for want of points, and a proof by balls is held against mpmath."""
        self.stage, evidence = "the search for a point", self.evidence
        agreed = evidence.having(Status.HOLDS) if evidence else []
        if not agreed:
            self.contradiction = vacuity.emptiness(self.problem, self.prover, evidence)
        with work.allowed(self._scaled(self.budgets.search)):
            if evidence and self.proof and agreed and "enclosure" in self.proof.method:
                self.is_disputed = contradicts(evidence.plan, agreed[0][0], self.options.digits)
            elif evidence and self.proof and not agreed and not self.contradiction:
                self.has_point = vacuity.has_point(evidence)
        if evidence and not evidence.plan.is_constant and not self.contradiction:
            goals = self.prover.goals if self.prover else self.problem.goals
            needed = dict.fromkeys(item for goal in goals for item in relation_domain(goal))
            varying = (item for item in needed if item.symbols or item.functions)
            self.conditions = tuple(dict.fromkeys(describe(item) for item in varying if not self._is_implied(item)))
        self.stage = ""
