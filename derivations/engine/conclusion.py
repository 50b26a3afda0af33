"""Weighing proof against numbers."""

from dataclasses import replace

from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.engine.trial import Trial
from derivations.evaluate.givens.free_functions import is_coefficient
from derivations.notation.plain.plain_writer import plain, plain_relation

_FEWEST_WITH_FREE_FUNCTIONS = 8
_DISAGREEMENT = "PROOF AND NUMERICS DISAGREE: there is both a proof and a failing point. Please report it."


def concluded(trial: Trial, result: Result) -> Result:
    """The verdict of a trial, even one that the clock has ended, filled into a result that is so far undecided."""
    evidence, proof = trial.evidence, trial.proof
    if trial.contradiction:
        return replace(result, verdict=Verdict.INVALID, reason=trial.contradiction)
    if evidence:
        result = _with_counts(result, evidence)
    if proof and (trial.witness or trial.is_disputed):
        return replace(result, reason=_DISAGREEMENT, method=proof.method, steps=proof.steps, witness=trial.witness)
    if trial.witness:
        return replace(result, verdict=Verdict.REFUTED, method="counterexample", reason="", witness=trial.witness)
    if not evidence or not (evidence.agreed or trial.has_point) or evidence.failure:
        return replace(result, reason=_why_no_point(trial), steps=proof.steps if proof else ())
    result = replace(result, conditions=trial.conditions, reason="")
    if proof:
        is_finished = not trial.stage
        verdict = Verdict.PROVED if is_finished else Verdict.UNDECIDED
        return replace(result, verdict=verdict, method=proof.method, steps=proof.steps)
    if not trial.is_searched:
        return replace(result, reason="no proof, and the search for a counterexample is not finished")
    if doubt := _doubt(evidence, trial.options.examples):
        return replace(result, reason=doubt)
    if trial.stray:
        reason = f"no proof, and {plain(trial.stray)} may lie where the givens say nothing, as they hold for"
        return replace(result, reason=f"{reason} {trial.problem.range}; bound {plain(trial.stray.args[0])} by a given")
    reason = "no method found a proof"
    if unused := trial.problem.convergence:
        reason += f", and none uses the given {'; '.join(map(plain_relation, unused))}"
    if (missed := len(evidence.having(Status.UNSETTLED))) > len(evidence.agreed) / 4:
        reason += f"; {missed} more points could not be compared ({evidence.obstacle})"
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
    if doubt := next((outcome.doubt for outcome in evidence.outcomes.values() if outcome.doubt), ""):
        return f"no proof, and {doubt}"
    if evidence.untried:
        return f"no proof, and the case {evidence.untried} could not be tried; exclude it by a given if it is not meant"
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
    return f"{opening} ({obstacle}); check the givens, or give values to some symbols"
