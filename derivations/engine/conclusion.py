"""Weighing proof against numbers."""

from dataclasses import replace

from derivations import clock
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.engine import exact_failures, vacuity
from derivations.engine.trial import Trial
from derivations.evaluate.givens.free_functions import is_coefficient
from derivations.notation.domains import describe, relation_domain
from derivations.notation.plain.plain_writer import plain

_FEWEST_WITH_FREE_FUNCTIONS = 8
_DISAGREEMENT = "PROOF AND NUMERICS DISAGREE: there is both a proof and a failing point. Please report it."


def concluded(trial: Trial, result: Result) -> Result:
    """The verdict of a trial that has run, filled into a result that is so far undecided."""
    evidence, proof = trial.evidence, trial.proof
    if trial.contradiction:
        return replace(result, verdict=Verdict.INVALID, reason=trial.contradiction)
    if evidence:
        result = _with_counts(result, evidence)
    if evidence and evidence.failure:
        return _failed(trial, evidence, result)
    if not evidence or not evidence.agreed:
        if reason := vacuity.emptiness(trial.problem, trial.prover, evidence):
            return replace(result, verdict=Verdict.INVALID, reason=reason)
        if not proof or not evidence or not vacuity.has_point(evidence):
            return replace(result, reason=_why_no_point(trial), steps=proof.steps if proof else ())
    result = replace(result, conditions=() if evidence.plan.is_constant else _conditions(trial), reason="")
    if proof:
        return replace(result, verdict=Verdict.PROVED, method=proof.method, steps=proof.steps)
    if doubt := _doubt(evidence, trial.options.examples):
        return replace(result, reason=doubt)
    reason = "no method found a proof"
    if (missed := len(evidence.having(Status.UNSETTLED))) > len(evidence.agreed) / 4:
        reason += f"; {missed} more points could not be compared ({evidence.obstacle})"
    if trial.is_cut_short:
        reason += "; the search for counterexamples ran out of time"
    return replace(result, verdict=Verdict.SUPPORTED, method="examples", reason=reason)


def _with_counts(result: Result, evidence: Evidence) -> Result:
    compared = [outcome for outcome in evidence.outcomes.values() if outcome.status in (Status.HOLDS, Status.FAILS)]
    if evidence.failure and not compared:
        compared = [evidence.failure[1]]
    return replace(
        result,
        examples=len(compared),
        digits=min((outcome.digits for outcome in evidence.agreed), default=evidence.digits if compared else 0),
        integrated=any(outcome.integrated for outcome in compared),
    )


def _failed(trial: Trial, evidence: Evidence, result: Result) -> Result:
    is_series = any(goal.remainder for goal in trial.problem.goals)
    result = replace(result, witness=exact_failures.witness(evidence, trial.prover if is_series else None))
    if trial.proof:
        return replace(result, reason=_DISAGREEMENT, method=trial.proof.method, steps=trial.proof.steps)
    return replace(result, verdict=Verdict.REFUTED, method="counterexample", reason="")


def _doubt(evidence: Evidence, wanted: int) -> str:
    """Why the points that agreed are too little to support a claim. Empty if they are enough."""
    if evidence.having(Status.TIED):
        return "the two sides cannot be told apart at some points, and may be equal there"
    if evidence.suspect:
        values = (f"{name} = {plain(term)}" for name, term in evidence.suspect.items() if not is_coefficient(name))
        return (
            f"no proof, and it seems to fail at {', '.join(values)}, where the numbers are too extreme to trust; "
            "bound the parameters, or check that point by hand"
        )
    unseen = [outcome for outcome in evidence.outcomes.values() if outcome.is_out_of_sight]
    if unseen and all(law.op == "=" for law in evidence.plan.problem.laws):
        return f"no proof, and {unseen[0].reason}; give a bound such as y(t) > 0 to leave that part out"
    has_equations = bool(evidence.plan.functions.equations)
    telling = sum(outcome.integrated or not has_equations for outcome in evidence.agreed)
    is_sparse = has_equations and telling < min(5, wanted) and len(evidence.outcomes) > 20 * telling
    # The first few free functions are the simplest, and are much alike.
    is_narrow = bool(evidence.plan.families.members) and telling < _FEWEST_WITH_FREE_FUNCTIONS
    if is_sparse or is_narrow or len(evidence.having(Status.UNSETTLED)) > 4 * telling:
        return f"no proof, and too few points could be compared ({evidence.obstacle})"
    return ""


def _why_no_point(trial: Trial) -> str:
    obstacle = trial.evidence.obstacle if trial.evidence else trial.obstacle
    opening = (
        "the statement follows from the givens, but no point was found where they hold"
        if trial.proof
        else "no proof, and no point could be compared"
    )
    advice = "raise --timeout" if "time" in obstacle else "check the givens, or give values to some symbols"
    return f"{opening} ({obstacle}); {advice}"


def _conditions(trial: Trial) -> tuple[str, ...]:
    """Where the sides are defined, as far as the givens do not already say so."""
    prover = trial.prover
    goals = prover.goals if prover else trial.problem.goals
    needed = list(dict.fromkeys(condition for goal in goals for condition in relation_domain(goal)))
    if prover:
        with clock.allowed(min(1, clock.remaining() / 2)):
            needed = [condition for condition in needed if not prover.is_implied(condition)]
    return tuple(dict.fromkeys(describe(condition) for condition in needed if condition.symbols or condition.functions))
