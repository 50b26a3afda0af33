"""A second look at a finished verdict, where the claim can be read in more than one way."""

from collections.abc import Callable
from dataclasses import replace

from derivations.claims.claim import Claim, Verdict
from derivations.claims.reading.written import Written
from derivations.claims.results import Result
from derivations.notation.plain.plain_writer import plain_formula

Judge = Callable[[Claim], Result]


def reconsidered(claim: Claim, written: Written, result: Result, judge: Judge) -> Result:
    """The verdict that stands once the claim's other readings are weighed. `judge` gives the verdict on one of them."""
    statement = written.statement
    if result.verdict is not Verdict.REFUTED or not result.witness or statement.ops != ("=",):
        return result
    if statement.sides[1].op != "number" or "." not in statement.sides[1].name:
        return result
    states = plain_formula(replace(statement, ops=("~=",)))
    if not judge(replace(claim, states=states)):
        return result
    return replace(
        result, witness=replace(result.witness, note=f"a decimal is exact; as a printed figure, {states} holds")
    )
