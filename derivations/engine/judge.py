"""The verdict on one claim, in this process. `running` adds the hard limits."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from derivations import clock
from derivations.claims.claim import Claim, Verdict
from derivations.claims.meaning.problem import pose
from derivations.claims.meaning.rivals import rivals
from derivations.claims.options import Options
from derivations.claims.reading.written import Written, read_claim
from derivations.claims.results import Result
from derivations.engine.conclusion import concluded
from derivations.engine.repairs import repairs
from derivations.engine.rival_readings import weighed
from derivations.engine.sympy_extras import has_extras, held_against_extras
from derivations.engine.trial import Budgets, Trial
from derivations.engine.two_readings import reconsidered
from derivations.errors import InputError
from derivations.notation.latex.latex_writer import latex_formula

# The rest of the time-out is left for wrapping up, before the worker would be killed.
_USABLE_SHARE = 0.9
# A repair is only a hint, so it is judged at fewer points, and less is spent on its proof.
_EXAMPLES_OF_A_REPAIR, _BUDGETS_OF_A_REPAIR = 6, Budgets(examples=1_000_000, search=400_000, last_proof=200)


def judge(
    claim: Claim,
    options: Options,
    *,
    repair: bool = True,
    so_far: Callable[[Result], None] | None = None,
    budgets: Budgets | None = None,
) -> Result:
    """`so_far` is told of a refutation before the search for repairs, which a time-out must not undo."""
    started, falls = time.monotonic(), clock.falls()
    case = _Case(claim, options, budgets or Budgets(), is_shown=options.shows_steps)
    with clock.allowed(options.timeout * _USABLE_SHARE):
        case.decide()
        if repair and case.result.verdict is Verdict.REFUTED:
            if so_far:
                so_far(replace(case.result, seconds=time.monotonic() - started))
            case.repair()
    result = case.result if clock.falls() == falls else case.cut_short()
    return replace(result, seconds=time.monotonic() - started)


class _Case:
    """One claim on its way to a verdict. `result` holds only what is certain, wherever the clock may fall."""

    def __init__(self, claim: Claim, options: Options, budgets: Budgets, *, is_shown: bool = True) -> None:
        self.claim, self.options, self.budgets, self._is_shown = claim, options, budgets, is_shown
        self.result = Result(claim, Verdict.UNDECIDED)
        self._stage = "the reading of the claim"
        self._trial: Trial | None = None
        self._written: Written | None = None
        self._may_conclude = False

    def decide(self) -> Result:
        try:
            written = self._written = read_claim(self.claim)
            self.result = replace(self.result, latex=latex_formula(written.statement))
            problem = pose(written)
        except InputError as error:
            self.result = replace(self.result, verdict=Verdict.INVALID, reason=str(error))
            return self.result
        as_read = written.remarks
        self.result = replace(self.result, reading=(*as_read, *problem.reading))
        others = list(rivals(written, problem))
        trial = self._trial = Trial(problem, self.options, self.budgets, is_shown=self._is_shown)
        self._stage, self._may_conclude = "", not (others or written.doubts or has_extras(self.claim))
        trial.run()
        self._stage = "the weighing of other readings"
        result = self._concluded(trial, self.result)
        for rival in others:
            is_shown = self._is_shown and result.verdict is Verdict.INVALID  # only then may a rival stand in
            result = weighed(result, rival, partial(self._in_reading, as_read=as_read, is_shown=is_shown))
        result = reconsidered(self.claim, written, result, self._judged)
        self.result = held_against_extras(result, problem, self._judged)
        self._stage, self._may_conclude = "the search for a proof", False
        return self.result

    def _concluded(self, trial: Trial, start: Result) -> Result:
        result = concluded(trial, start)
        return _as_estimate(result) if self.claim.estimates else result

    def _in_reading(self, written: Written, as_read: tuple[str, ...], *, is_shown: bool) -> Result:
        try:
            trial = Trial(pose(written), self.options, self.budgets, is_shown=is_shown)
        except InputError as error:
            return replace(self.result, verdict=Verdict.INVALID, reason=str(error))
        trial.run()
        return self._concluded(trial, replace(self.result, reading=(*as_read, *trial.problem.reading)))

    def _judged(self, claim: Claim) -> Result:
        return _Case(claim, self.options, self.budgets, is_shown=self._is_shown).decide()

    def repair(self) -> None:
        self._stage, evidence = "the search for repairs", self._trial and self._trial.evidence
        if not self._written or not evidence or not evidence.failure:
            return
        lighter = replace(self.options, examples=min(self.options.examples, _EXAMPLES_OF_A_REPAIR))

        def judged(edited: Claim) -> Result:
            return _Case(edited, lighter, _BUDGETS_OF_A_REPAIR, is_shown=False).decide()

        for found in repairs(self.claim, self._written, evidence, judged):
            self.result = replace(self.result, repairs=(*self.result.repairs, found))

    def cut_short(self) -> Result:
        """A search for a proof may be left unfinished, since that only withholds `proved`. Nothing else may."""
        result, trial = self.result, self._trial
        if trial and self._may_conclude and (early := self._concluded(trial, result)).verdict is Verdict.SUPPORTED:
            result = early
        if result.verdict in (Verdict.PROVED, Verdict.INVALID):
            return result
        stage = self._stage or (trial.stage if trial else "")
        note = f"the time ran out in {stage}, within the {self.options.timeout:g} s allowed; raise --timeout"
        return replace(result, reason="; ".join(filter(None, (result.reason, note))))


def _as_estimate(result: Result) -> Result:
    if result.verdict is Verdict.PROVED:
        reason = "it rests on a least-squares fit, which has no guaranteed bound"
        return replace(result, verdict=Verdict.SUPPORTED, method="fit", reason=reason, steps=())
    return replace(result, witness=result.witness and replace(result.witness, rigorous=False))
