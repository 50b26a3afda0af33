"""The list of methods, and the search that tries them in turn."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from derivations import clock
from derivations.claims.meaning.problem import Problem
from derivations.notation.calculus import NoDerivative
from derivations.notation.domains import relation_domain
from derivations.notation.formulas import Relation
from derivations.prove import effort
from derivations.prove.algebra import solver
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction import trail
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.samples import seems_false
from derivations.prove.methods import (
    bisection,
    cases,
    closed_forms,
    darboux,
    enclosure,
    evaluation,
    factors,
    figures,
    fundamental,
    gamma_formulas,
    identities,
    induction,
    injective,
    integers,
    integral_signs,
    invariants,
    monotonicity,
    remainders,
    residues,
    roots,
    signs,
    substitution,
    uniqueness,
)
from derivations.prove.search.convergence import converging
from derivations.prove.setting import setting
from derivations.prove.writing.algebra_steps import contradiction_steps
from derivations.prove.writing.proofs import Exhausted, Method, Proof, Step, Under
from derivations.prove.writing.sources import Sources
from derivations.prove.writing.term_text import is_short, stated
from derivations.prove.writing.write_up import WrittenProof, written_up

# Each method, with the number of times that it may be used inside its own proof.
QUICK: tuple[tuple[Method, int], ...] = (
    (enclosure.prove, 99),
    (identities.prove, 99),
    (signs.prove_quickly, 99),
    (figures.prove, 1),
    (remainders.prove, 1),
)
SEARCHING: tuple[tuple[Method, int], ...] = (
    (enclosure.prove_equation, 1),
    (integers.prove, 1),
    (gamma_formulas.prove, 1),
    (darboux.prove, 1),
    (fundamental.prove, 1),
    (invariants.prove, 1),
    (uniqueness.prove, 1),
    (residues.prove, 1),
    (signs.prove, 99),
    (substitution.prove, 1),
    (induction.prove, 1),
    (integral_signs.prove, 1),
    (evaluation.prove, 1),
    (roots.prove, 1),
    (cases.prove, 3),
    (injective.prove, 2),
    (factors.prove, 1),
    (monotonicity.prove, 4),
    (bisection.prove, 1),
    (closed_forms.prove, 1),
)
DEEPEST = 6
_MOST_STEPS = 700


@dataclass(frozen=True)
class Search:
    """A `Prove`. `used` counts the methods that the present goal came from."""

    depth: int
    used: Mapping[Method, int] = field(default_factory=dict)

    def __call__(self, context: Context, goal: Relation) -> Proof | None:
        if missing := [condition for condition in relation_domain(goal) if condition not in context.facts]:
            context = context.assuming(missing)
        if proof := self._first(QUICK, context, goal):
            return proof
        if context.is_contradictory:
            return Proof("contradiction", (partial(contradiction_steps, context),))
        if sum(self.used.values()) >= self.depth or (self.used and seems_false(context, goal)):
            return None
        with suppress(Exhausted):
            return self._first(SEARCHING, context, goal)
        return None

    def _first(self, methods: tuple[tuple[Method, int], ...], context: Context, goal: Relation) -> Proof | None:
        for method, most in methods:
            clock.tick()
            if (count := self.used.get(method, 0)) < most:
                # Adding invariants only restates the goal, so it does not count towards the depth.
                depth, proof = self.depth + (method is invariants.prove), None
                with suppress(Stuck, NoDerivative, RecursionError), trail.kept() as questions:
                    proof = method(context, goal, Search(depth, {**self.used, method: count + 1}))
                if proof:
                    trail.note(*questions)  # those of a method that fails are forgotten
                    return proof
        return None


def _restated(problem: Problem, goal: Relation) -> list[str]:
    """The goal, where writing out its names has changed it."""
    sides = problem.stated[0].left, problem.stated[0].right
    is_new = goal != problem.goals[0] or (
        problem.statement and problem.statement.sides != sides[: len(problem.statement.sides)]
    )
    return [f"to show {stated(goal)}"] if is_new and not goal.remainder and is_short(goal.left, goal.right) else []


class Prover:
    """The exact side of one problem. Raises `Stuck` or `NoDerivative` if the givens cannot be read as algebra."""

    def __init__(self, problem: Problem) -> None:
        self.givens, self.goals = setting(problem)
        conditions = [condition for goal in self.goals for condition in relation_domain(goal)]
        # The written goals count too: a defined function may drop an argument that must still exist.
        conditions += [c for goal in problem.goals for c in relation_domain(goal) if not c.functions]
        self.context = self.givens.assuming(conditions)
        self._problem, self._conditions = problem, conditions

    def proof(self, depth: int = DEEPEST, *, steps: int = _MOST_STEPS, is_shown: bool = True) -> WrittenProof | None:
        """Only a proof that `is_shown` is written out, which may take as long as finding it."""
        proofs = []
        for goal in self.goals:
            if not (proof := self._proof_of(goal, depth, steps)):
                return None
            proofs.append(proof)
        method = ", ".join(dict.fromkeys(proof.method for proof in proofs))
        if not is_shown:
            return WrittenProof(method)
        parts: list[Step] = [
            Under(f"to show {stated(goal)}", proof) for goal, proof in zip(self.goals, proofs, strict=True)
        ]
        if len(proofs) == 1:
            parts = [*_restated(self._problem, self.goals[0]), *proofs]
        whole = Proof(method, tuple(parts))
        return written_up(whole, Sources(self._problem, self.context.laws, self._conditions))

    def _proof_of(self, goal: Relation, depth: int, steps: int) -> Proof | None:
        with effort.allowed(steps), suppress(Stuck, NoDerivative, RecursionError), trail.kept() as questions:
            search = Search(depth)
            # A bound shows by itself that its integrals converge.
            proof = enclosure.prove(self.context, goal, search) if goal.has("integral") else None
            if proof := proof or converging(self.context, goal, self.givens.facts, search):
                return Proof(proof.method, (proof,), questions)
        return None

    def is_implied(self, condition: Relation) -> bool:
        """Whether the givens plainly ensure a condition."""
        return self.givens.holds(condition)

    def model(self) -> solver.Model:
        """Values that may satisfy the givens, for when sampling finds none."""
        with suppress(Stuck):
            found = solver.contradict(self.context.field, self.context.known, None, thorough=True)
            return {} if found is True else found.model()
        return {}
