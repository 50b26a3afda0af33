"""The verdict on one claim, in this process. `running` adds the hard limits."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from derivations import clock
from derivations.claims.claim import Claim, Verdict
from derivations.claims.meaning.problem import pose
from derivations.claims.options import Options
from derivations.claims.reading.written import Written, read_claim
from derivations.claims.results import Result
from derivations.engine.conclusion import concluded
from derivations.engine.repairs import repairs
from derivations.engine.trial import Trial
from derivations.engine.two_readings import reconsidered
from derivations.errors import InputError
from derivations.notation.latex.latex_writer import latex_formula
from derivations.notation.plain.plain_writer import plain_formula

# The rest of the time-out is left for wrapping up, before the worker would be killed.
_USABLE_SHARE = 0.85


def judge(
    claim: Claim, options: Options, *, repair: bool = True, so_far: Callable[[Result], None] | None = None
) -> Result:
    """`so_far` is told of a refutation before the search for repairs, which a time-out must not undo."""
    started = time.monotonic()
    result = Result(claim, Verdict.UNDECIDED, reason=f"the time ran out after {options.timeout:g} s; raise --timeout")
    with clock.allowed(options.timeout * _USABLE_SHARE):
        try:
            written = read_claim(claim)
            result = replace(result, latex=latex_formula(written.statement))
            problem = pose(written)
        except InputError as error:
            return replace(result, verdict=Verdict.INVALID, reason=str(error))
        result = replace(result, reading=(*_as_read(claim, written), *problem.reading))
        trial = Trial(problem, options)
        trial.run()
        result = concluded(trial, result)
        if claim.estimates:
            result = _as_estimate(result)
        result = reconsidered(claim, written, result, lambda other: judge(other, options, repair=False))
        if result.verdict is Verdict.REFUTED and repair and trial.evidence:
            if so_far:
                so_far(replace(result, seconds=time.monotonic() - started))
            lighter = replace(options, examples=min(options.examples, 6))
            found = repairs(claim, written, trial.evidence, lambda edited: judge(edited, lighter, repair=False))
            result = replace(result, repairs=tuple(found))
    return replace(result, seconds=time.monotonic() - started)


def _as_read(claim: Claim, written: Written) -> Iterator[str]:
    """LaTeX leaves room for doubt, so a claim in it is shown in plain notation too."""
    if any("$" in text for text in (claim.states, *claim.given)):
        if written.givens:
            yield f"given {'; '.join(map(plain_formula, written.givens))}"
        yield f"states {plain_formula(written.statement)}"


def _as_estimate(result: Result) -> Result:
    if result.verdict is Verdict.PROVED:
        reason = "it rests on a least-squares fit, which has no guaranteed bound"
        return replace(result, verdict=Verdict.SUPPORTED, method="fit", reason=reason, steps=())
    return replace(result, witness=result.witness and replace(result.witness, rigorous=False))
