"""Weighing proof against numbers."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from derivations import clock
from derivations.claims.claim import Verdict
from derivations.claims.options import Options
from derivations.claims.problem import Problem
from derivations.claims.results import Result
from derivations.crosscheck.compare import compare
from derivations.crosscheck.evidence import Evidence
from derivations.crosscheck.examples import run_examples
from derivations.crosscheck.outcomes import Outcome, Status
from derivations.crosscheck.search import search
from derivations.engine import exact_failures, vacuity
from derivations.evaluate.plan import Point, make_plan
from derivations.evaluate.scope import Care
from derivations.notation.calculus import NoDerivative
from derivations.notation.domains import describe, relation_domain
from derivations.notation.terms import number
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.proofs import Proof
from derivations.prove.prover import DEEPEST, Prover
from numeric.errors import Unsettled

_SHALLOW = 1


class Trial:
    """Either side is None where it cannot take up the problem at all. Each stage gets a share of the time left."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options = problem, options
        self.evidence: Evidence | None = None
        self.obstacle = ""
        self.is_cut_short = False
        try:
            self.evidence = Evidence(make_plan(problem), options.digits)
        except Unsettled as failure:
            self.obstacle = str(failure)

    @cached_property
    def prover(self) -> Prover | None:
        with clock.allowed(clock.remaining() / 4), suppress(Stuck, NoDerivative, RecursionError):
            return Prover(self.problem)
        return None

    def verdict(self, result: Result) -> Result:
        # Sampling from contradictory givens wastes time, unless there is only one point to try.
        is_constant = self.evidence and self.evidence.plan.is_constant
        if (
            reason := not is_constant
            and self.prover
            and vacuity.contradiction(self.problem, self.prover, thorough=False)
        ):
            return replace(result, verdict=Verdict.INVALID, reason=reason)
        evidence = self.evidence
        if evidence:
            with clock.allowed(clock.remaining() * 0.45):
                run_examples(evidence, self.options.examples, self.options.seed)
            self._settle_ties()
        if evidence and evidence.failure:
            return self._concluded(self._with_numbers(result), self._second_opinion(evidence.failure[1]))
        # Where points are cheap, a search is quicker than a deep proof that cannot succeed.
        searches_first = evidence and not evidence.plan.is_costly
        proof = self._proof(_SHALLOW if searches_first else DEEPEST, 0.2 if searches_first else 0.55)
        if evidence and not (proof and evidence.agreed):
            self._search(evidence, 0.3 if searches_first else 0.7)
            if evidence.failure and not proof:
                proof = self._second_opinion(evidence.failure[1])
            elif searches_first and not proof:
                proof = self._proof(DEEPEST, 0.7)
                for hint in self._hints() if not proof else ():
                    evidence.test(next(iter(evidence.having(Status.HOLDS)), ({},))[0] | hint)
        return self._concluded(self._with_numbers(result), proof)

    def _search(self, evidence: Evidence, share: float) -> None:
        self.is_cut_short = True
        with clock.allowed(clock.remaining() * share):
            if self.options.examples < Options.examples:  # a few examples may confirm a proof, but not replace one
                run_examples(evidence, Options.examples, self.options.seed)
            if not evidence.failure:
                search(evidence, self._hints(), self.options.seed)
            self.is_cut_short = False
        self._settle_ties()

    def _second_opinion(self, failure: Outcome) -> Proof | None:
        """A failure that rests on error estimates is held against the prover, longest if it rests on divergence."""
        if failure.rigorous or not self.prover:
            return None
        with clock.allowed(min(4 if failure.left is None or failure.right is None else 0.5, clock.remaining() / 4)):
            return self.prover.proof(_SHALLOW)
        return None

    def _proof(self, depth: int, share: float) -> Proof | None:
        with clock.allowed(clock.remaining() * share):
            is_figure = any(goal.op != "=" for goal in self.problem.goals)
            with clock.allowed(clock.remaining() * 0.7):
                if is_figure and (proof := self._enclosure()):
                    return proof
            if self.prover and (proof := self.prover.proof(depth)):
                return proof
            return None if is_figure else self._enclosure()
        return None

    def _enclosure(self) -> Proof | None:
        """Where the givens fix both sides, a guaranteed bound at the one point is a proof."""
        evidence = self.evidence
        if not evidence or not evidence.plan.is_constant or not (points := evidence.having(Status.HOLDS)):
            return None
        point, outcome = points[0]
        if not outcome.rigorous and all(goal.op != "=" for goal in self.problem.goals):
            outcome = compare(evidence.plan, point, self.options.digits, Care.THOROUGH)
        if outcome.status is Status.FAILS:
            evidence.failure = (point, outcome)
        if outcome.status is not Status.HOLDS or not outcome.rigorous:
            return None
        return Proof(
            "enclosure", (f"exact or ball arithmetic, with every error bounded: {exact_failures.sides(outcome)}",)
        )

    def _hints(self) -> list[Point]:
        models = self.prover.context.hints[:12] if self.prover else []
        plan = self.evidence and self.evidence.plan
        free = [*plan.free, *plan.implicit] if plan else []
        if self.prover and self.evidence and not self.evidence.agreed:
            models.append(self.prover.model())
        return [{name: number(value) for name, value in model.items() if name in free} for model in models]

    def _settle_ties(self) -> None:
        if self.evidence and not self.evidence.failure:
            with clock.allowed(clock.remaining() / 4):
                self.evidence.failure = exact_failures.exact_tie(self.evidence)

    def _with_numbers(self, result: Result) -> Result:
        evidence = self.evidence
        if not evidence:
            return result
        compared = [outcome for outcome in evidence.outcomes.values() if outcome.status in (Status.HOLDS, Status.FAILS)]
        compared = compared or [evidence.failure[1]] if evidence.failure else compared
        return replace(
            result,
            examples=len(compared),
            digits=min((outcome.digits for outcome in evidence.agreed), default=self.options.digits * bool(compared)),
            integrated=any(outcome.integrated for outcome in compared),
        )

    def _concluded(self, result: Result, proof: Proof | None) -> Result:
        evidence = self.evidence
        if evidence and evidence.failure:
            witness = exact_failures.witness(
                evidence, self.prover if any(goal.remainder for goal in self.problem.goals) else None
            )
            if proof:
                reason = "PROOF AND NUMERICS DISAGREE: there is both a proof and a failing point. Please report it."
                return replace(result, reason=reason, method=proof.method, steps=proof.steps, witness=witness)
            return replace(result, verdict=Verdict.REFUTED, method="counterexample", reason="", witness=witness)
        if not evidence or not evidence.agreed:
            if reason := vacuity.emptiness(self.problem, self.prover, evidence):
                return replace(result, verdict=Verdict.INVALID, reason=reason)
            if not proof or not evidence or not vacuity.has_point(evidence):
                return replace(result, reason=self._why_no_point(proof), steps=proof.steps if proof else ())
        result = replace(result, conditions=self._conditions(), reason="")
        if proof:
            return replace(result, verdict=Verdict.PROVED, method=proof.method, steps=proof.steps)
        if evidence.having(Status.TIED):
            return replace(result, reason="the two sides cannot be told apart at some points, and may be equal there")
        unsettled = len(evidence.having(Status.UNSETTLED))
        telling = [item for item in evidence.agreed if item.integrated or not evidence.plan.functions.equations]
        is_sparse = len(telling) < min(5, self.options.examples) and len(evidence.outcomes) > 20 * len(telling)
        if unsettled > 4 * len(telling) or (is_sparse and evidence.plan.functions.equations):
            return replace(result, reason=f"no proof, and too few points could be compared ({evidence.obstacle})")
        reason = "no method found a proof" + "; the search for counterexamples ran out of time" * self.is_cut_short
        return replace(result, verdict=Verdict.SUPPORTED, method="examples", reason=reason)

    def _why_no_point(self, proof: Proof | None) -> str:
        obstacle = self.evidence.obstacle if self.evidence else self.obstacle
        opening = (
            "the statement follows from the givens, but no point was found where they hold"
            if proof
            else "no proof, and no point could be compared"
        )
        advice = "raise --timeout" if "time" in obstacle else "check the givens, or give values to some symbols"
        return f"{opening} ({obstacle}); {advice}"

    def _conditions(self) -> tuple[str, ...]:
        """Where the sides are defined, as far as the givens do not already say so."""
        if self.evidence and self.evidence.plan.is_constant:
            return ()
        goals = self.prover.goals if self.prover else self.problem.goals
        needed = list(dict.fromkeys(condition for goal in goals for condition in relation_domain(goal)))
        with clock.allowed(min(1, clock.remaining() / 2)):
            needed = [condition for condition in needed if not (self.prover and self.prover.is_implied(condition))]
        return tuple(
            dict.fromkeys(describe(condition) for condition in needed if condition.symbols or condition.functions)
        )
