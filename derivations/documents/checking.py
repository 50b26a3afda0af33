"""The two passes over a document. `plan` sorts its links at a few cheap points, and `settle` asks the engine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from derivations.claims.claim import Claim, Verdict
from derivations.claims.options import Options
from derivations.claims.results import Repair, Result
from derivations.documents.document import Part, places
from derivations.documents.findings import NO_SLIP_SHOWS, Attempt, Case, Entry, Listed, Shelf
from derivations.documents.support.walk import Walk
from derivations.engine.judge import judge
from derivations.engine.trial import Budgets

# A book has thousands of links, so each gets about a third of the work of a claim that is checked by itself.
_BUDGETS = Budgets(examples=1_000_000, search=600_000, first_proof=100, last_proof=250)
_HOLDING = (Verdict.PROVED, Verdict.SUPPORTED)
_WORST_FIRST = (Verdict.REFUTED, Verdict.INVALID, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)


def plan(part: Part) -> Iterator[Entry]:
    return Walk(part.conventions).entries(part.text)


def abandoned(part: Part, done: Sequence[Entry], reason: str) -> list[Listed]:
    """The links on whose lines nothing was found before the worker ended."""
    lines = {(entry.place.file, entry.place.line) for entry in done}
    left = (place for place in places(part.text) if (place.file, place.line) not in lines)
    return [Listed(place, Shelf.UNCHECKED, reason, is_read=False) for place in left]


def settle(case: Case, options: Options) -> Result | Listed:
    """A link is refuted only if it is a suspect. Any other that the engine finds false holds only in part."""
    result = _judged(case.attempts, options, repair=case.is_demanded)
    if case.is_suspect and result.verdict is Verdict.REFUTED:
        mended = ((mending, _judged(mending.attempts, options).verdict) for mending in case.mendings)
        repairs = tuple(Repair(item.states, item.edit, verdict) for item, verdict in mended if verdict in _HOLDING)
        if case.needs_mending and not repairs:
            return Listed(case.place, Shelf.UNCHECKED, NO_SLIP_SHOWS)
        result = replace(result, repairs=repairs)
    elif result.verdict in _HOLDING:
        result = replace(result, reason=case.remark)
    elif not case.is_demanded:
        reason = "it holds only in part" if result.verdict is Verdict.REFUTED else f"not decided: {result.reason}"
        return Listed(case.place, Shelf.UNCHECKED, reason)
    return replace(
        result, claim=_placed(result.claim, case), reading=tuple(filter(None, (case.reading, *result.reading)))
    )


def _judged(attempts: Sequence[Attempt], options: Options, *, repair: bool = False) -> Result:
    """The first attempt that is not refuted. Its verdict is the worst of those on its claims."""
    for attempt in attempts:
        results = (
            judge(claim, options, repair=repair, budgets=None if repair else _BUDGETS) for claim in attempt.claims
        )
        result = min(results, key=lambda item: _WORST_FIRST.index(item.verdict))
        # Signs also rule out the zero divisors that leave a claim with equations undecided.
        is_open = result.verdict is Verdict.UNDECIDED and any(" = " in given for given in result.claim.given)
        if result.verdict is not Verdict.REFUTED and not is_open:
            return replace(result, conditions=(*attempt.conditions, *result.conditions))
    return result


def _placed(claim: Claim, case: Case) -> Claim:
    place = case.place
    note = "; ".join(case.rests_on)
    return replace(
        claim, file=place.file, line=place.line, where=place.where, label=place.label, title=place.printed, note=note
    )
