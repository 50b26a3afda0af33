"""The search for a proof and for a counterexample, with the time shared between them."""

from contextlib import suppress
from functools import cached_property

from derivations import clock
from derivations.claims.meaning.problem import Problem
from derivations.claims.options import Options
from derivations.crosscheck.comparing.compare import compare
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.crosscheck.searching.counterexamples import search
from derivations.crosscheck.searching.examples import run_examples
from derivations.engine import exact_failures, vacuity
from derivations.evaluate.givens.plan import Point, make_plan
from derivations.evaluate.values.scope import Care
from derivations.notation.calculus import NoDerivative
from derivations.notation.terms import number
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.prover import DEEPEST, Prover
from derivations.prove.writing.proofs import Proof
from numeric.errors import Unsettled

_SHALLOW = 1


class Trial:
    """`evidence` and `prover` are None where that side cannot take up the problem at all.

    Each stage gets a share of the time that is left.
    """

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options = problem, options
        self.evidence: Evidence | None = None
        self.proof: Proof | None = None
        self.contradiction = self.obstacle = ""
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

    def run(self) -> None:
        evidence = self.evidence
        # Sampling from contradictory givens wastes time, unless there is only one point to try.
        if not (evidence and evidence.plan.is_constant) and self.prover:
            self.contradiction = vacuity.contradiction(self.problem, self.prover, thorough=False)
        if self.contradiction:
            return
        if not evidence:
            self._prove(DEEPEST, share=0.55)
            return
        with clock.allowed(clock.remaining() * 0.45):
            run_examples(evidence, self.options.examples, self.options.seed)
        self._settle_ties(evidence)
        if not evidence.failure:
            (self._prove_then_search if evidence.plan.is_costly else self._search_then_prove)(evidence)
        if evidence.failure and not self.proof:
            self._ask_second_opinion(evidence.failure[1])

    def _prove_then_search(self, evidence: Evidence) -> None:
        self._prove(DEEPEST, share=0.55)
        self._search_unless_proved(evidence, share=0.7)

    def _search_then_prove(self, evidence: Evidence) -> None:
        """Where points are cheap, a search is quicker than a deep proof that cannot succeed."""
        self._prove(_SHALLOW, share=0.2)
        self._search_unless_proved(evidence, share=0.3)
        if self.proof or evidence.failure:
            return
        self._prove(DEEPEST, share=0.7)
        if not self.proof:
            base = next((point for point, _ in evidence.having(Status.HOLDS)), {})
            for hint in self._hints(evidence):
                evidence.test(base | hint)

    def _search_unless_proved(self, evidence: Evidence, *, share: float) -> None:
        if evidence.failure or (self.proof and evidence.agreed):
            return
        self.is_cut_short = True
        with clock.allowed(clock.remaining() * share):
            if self.options.examples < Options.examples:  # a few examples may confirm a proof, but not replace one
                run_examples(evidence, Options.examples, self.options.seed)
            if not evidence.failure:
                search(evidence, self._hints(evidence), self.options.seed)
            self.is_cut_short = False
        self._settle_ties(evidence)

    def _ask_second_opinion(self, failure: Outcome) -> None:
        """A failure that rests on error estimates is held against the prover, longest if it rests on divergence."""
        if failure.rigorous or not self.prover:
            return
        seconds = 4 if failure.left is None or failure.right is None else 0.5
        with clock.allowed(min(seconds, clock.remaining() / 4)):
            self.proof = self.prover.proof(_SHALLOW)

    def _prove(self, depth: int, *, share: float) -> None:
        """A bound settles an inequality between numbers at once. It settles an equation only if both are rational."""
        is_equation = all(goal.op == "=" for goal in self.problem.goals)
        with clock.allowed(clock.remaining() * share):
            if not is_equation:
                with clock.allowed(clock.remaining() * 0.7):
                    self.proof = self._enclosure()
            if not self.proof and self.prover:
                self.proof = self.prover.proof(depth)
            if not self.proof and is_equation:
                self.proof = self._enclosure()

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
        step = f"exact or ball arithmetic, with every error bounded: {exact_failures.sides(outcome)}"
        return Proof("enclosure", (step,))

    def _hints(self, evidence: Evidence) -> list[Point]:
        """The points that Z3 found while proofs failed."""
        if not self.prover:
            return []
        models = self.prover.context.hints
        if not evidence.agreed:
            models.append(self.prover.model())
        free = {*evidence.plan.free, *evidence.plan.implicit}
        return [{name: number(value) for name, value in model.items() if name in free} for model in models]

    def _settle_ties(self, evidence: Evidence) -> None:
        if not evidence.failure:
            with clock.allowed(clock.remaining() / 4):
                evidence.failure = exact_failures.exact_tie(evidence)
