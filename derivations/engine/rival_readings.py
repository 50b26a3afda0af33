"""Holding a verdict against another ordinary reading of the givens."""

from collections.abc import Callable
from dataclasses import replace

from derivations.claims.claim import Verdict
from derivations.claims.meaning.rivals import Rival
from derivations.claims.reading.written import Written
from derivations.claims.results import Result

_HOLDS = (Verdict.PROVED, Verdict.SUPPORTED)


def weighed(result: Result, rival: Rival, judge: Callable[[Written], Result]) -> Result:
    """The result if it stands in both readings, and otherwise the question. A reading that is vacuous is none."""
    if result.verdict is Verdict.INVALID and rival.may_stand_in:
        other = judge(rival.written)
        return result if other.verdict is Verdict.INVALID else other
    if result.verdict is Verdict.UNDECIDED and rival.may_stand_in and not result.examples:
        other = judge(rival.written)
        return other if other.verdict in _HOLDS else result
    if rival.only_stands_in:
        return result
    if rival.assumes_more:
        telling = (*_HOLDS, Verdict.UNDECIDED) if rival.is_likelier else _HOLDS
        is_overturned = result.verdict is Verdict.REFUTED and judge(rival.written).verdict in telling
    else:
        is_overturned = result.verdict in _HOLDS and judge(rival.written).verdict is Verdict.REFUTED
    if not is_overturned:
        return result
    return replace(Result(result.claim, Verdict.INVALID), reason=rival.question, latex=result.latex)
