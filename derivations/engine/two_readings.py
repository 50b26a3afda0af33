"""A second look at a finished verdict, where the claim can be read in more than one way.

Reading a claim leaves a list of doubts. Each other reading is judged as a claim of its own, and the weight of its
doubts says what that does to the first verdict:

    weight   a refutation is withdrawn                 a confirmation is withdrawn
    faint    if the other reading holds                never
    fair     unless the other reading is refuted too   if the other is refuted, and the statement is no equation
    strong   the same, or the other's proof is given   if the other is refuted, or cannot be stated

An equation seldom holds by chance, so it is itself evidence for the reading in which it does. A verdict that is
withdrawn becomes `invalid`, with the question and how to settle it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from derivations.claims.claim import Claim, Verdict
from derivations.claims.reading.written import OtherReading, Written
from derivations.claims.results import Repair, Result
from derivations.notation.doubts import Doubt, Weight
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import Term

Judge = Callable[[Claim], Result]
_HOLDING = (Verdict.PROVED, Verdict.SUPPORTED)
_ASKING = "two readings"
_MOST_READINGS = 8


def reconsidered(claim: Claim, written: Written, result: Result, judge: Judge) -> Result:
    """The verdict that stands once the claim's other readings are weighed. `judge` gives the verdict on one of them."""
    if result.verdict is Verdict.REFUTED:
        result = _refutation_weighed(claim, written, result, judge)
    elif result.verdict in _HOLDING:
        result = _confirmation_weighed(claim, written, result, judge)
    is_final = result.verdict is Verdict.REFUTED and not isinstance(claim, OtherReading)
    return _told_of_figures(claim, written, result, judge) if is_final else result


def _refutation_weighed(claim: Claim, written: Written, result: Result, judge: Judge) -> Result:
    refutation = result
    unsettled: tuple[Sequence[Doubt], Result | None] | None = None
    for doubts in _choices(written.doubts):
        other, weight = _judged(claim, written, doubts, judge), min(doubt.weight for doubt in doubts)
        if other is not None and other.verdict in _HOLDING:
            return other if weight is Weight.STRONG else _withdrawn(result, doubts, other)
        if other is not None and other.verdict is Verdict.REFUTED:
            # The witness of the reading that was meant is the one that helps.
            refutation = other if weight is Weight.STRONG else refutation
        elif weight > Weight.FAINT or (other is not None and other.reason.startswith(_ASKING)):
            unsettled = unsettled or (doubts, other)
    return _withdrawn(result, *unsettled) if unsettled else refutation


def _confirmation_weighed(claim: Claim, written: Written, result: Result, judge: Judge) -> Result:
    is_equation = set(written.statement.ops) <= {"=", "~="}
    for doubt in written.doubts:
        if doubt.weight < (Weight.STRONG if is_equation else Weight.FAIR):
            continue
        other = _judged(claim, written, [doubt], judge)
        if (other is not None and other.verdict is Verdict.REFUTED) or (
            doubt.weight is Weight.STRONG and not doubt.is_statable
        ):
            return _withdrawn(result, [doubt], other)
    return result


def _choices(doubts: Sequence[Doubt]) -> Iterator[Sequence[Doubt]]:
    """Each doubt alone, the weightiest first, then all together, then as many other mixtures as there is room for."""
    doubts = sorted(doubts, key=lambda doubt: -doubt.weight)
    yield from ([doubt] for place, doubt in enumerate(doubts) if place < _MOST_READINGS or doubt.weight > Weight.FAINT)
    statable = [doubt for doubt in doubts if doubt.is_statable]
    mixtures = (mixture for size in range(len(statable), 1, -1) for mixture in combinations(statable, size))
    yield from islice(mixtures, _MOST_READINGS // 2)


def _judged(claim: Claim, written: Written, doubts: Sequence[Doubt], judge: Judge) -> Result | None:
    """The result for the reading that goes the other way at these doubts. None if it cannot be stated."""
    if not all(doubt.is_statable for doubt in doubts):
        return None
    return replace(judge(OtherReading.of(claim, doubts, settled=written.doubts)), claim=claim)


def _withdrawn(result: Result, doubts: Sequence[Doubt], other: Result | None) -> Result:
    second = other.verdict if other is not None and other.verdict in (*_HOLDING, Verdict.REFUTED) else "not decided"
    questions = " And ".join(doubt.question for doubt in doubts)
    advice = ". ".join(dict.fromkeys(doubt.advice for doubt in doubts))
    reason = f"{_ASKING}: {questions} In the first it would be {result.verdict}, and in the second {second}. {advice}"
    return Result(result.claim, Verdict.INVALID, reason=reason, reading=result.reading, latex=result.latex)


def _told_of_figures(claim: Claim, written: Written, result: Result, judge: Judge) -> Result:
    """A decimal is exact, so 1/3 = 0.333 stays refuted. Its author is told if it holds as a printed figure."""
    statement = written.statement
    links = zip(statement.ops, statement.sides, statement.sides[1:], strict=False)
    ops = tuple("~=" if op == "=" and (_is_decimal(left) or _is_decimal(right)) else op for op, left, right in links)
    if not result.witness or ops.count("~=") == statement.ops.count("~="):
        return result
    states = plain_formula(replace(statement, ops=ops))
    rounded = OtherReading.of(replace(claim, states=states, variable=written.variable), settled=written.doubts)
    other = judge(rounded)
    if other.verdict not in _HOLDING:
        return result
    note = f"a decimal is exact; as a printed figure, {rounded.states} holds"
    witness = replace(result.witness, note="; ".join(filter(None, (result.witness.note, note))))
    return replace(result, witness=witness, repairs=(Repair(rounded.states, "~= in place of =", other.verdict),))


def _is_decimal(side: Term) -> bool:
    """Whether it is 0.333, -0.333 or 3.33*10^(-1)."""
    first = side.args[0] if side.op in ("neg", "mul") and side.rational is not None else side
    return _is_decimal(first) if first != side else side.op == "number" and "." in side.name
