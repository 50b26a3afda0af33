"""One result for the terminal, as a compiler would put it."""

from collections.abc import Iterator
from pathlib import Path

from rich.text import Text

from derivations.claims.claim import Claim, Verdict
from derivations.claims.results import Result, Witness
from derivations.files.source import WORKS
from derivations.render.plain_text import counted

VERDICT_STYLES = {
    Verdict.PROVED: "green",
    Verdict.SUPPORTED: "cyan",
    Verdict.REFUTED: "bold red",
    Verdict.UNDECIDED: "bold yellow",
    Verdict.INVALID: "bold magenta",
}
# Where the two sides start with this many equal characters, their difference is shown too.
_ALIKE = 6


def detail(text: str, style: str = "") -> Text:
    return Text("  " + text.replace("\n", "\n  "), style)


def result_lines(result: Result, *, explain: bool, correction: Result | None = None) -> Iterator[Text]:
    """A recorded `correction` takes the place of the repairs that were found."""
    claim = result.claim
    yield from _opening(result, explain=explain)
    if explain or not claim.source or not result.passes():
        yield from (detail(f"read as: {note}", "dim") for note in result.reading)
    if result.reason:
        yield detail(result.reason)
    if result.witness:
        yield from map(detail, witness_lines(result.witness))
    if correction is not None:
        yield _correction_line(claim, correction)
    else:
        for repair in result.repairs:
            yield detail(f"holds with {repair.edit} ({repair.verdict}):  {repair.states}", "green")
    if result.verdict in (Verdict.PROVED, Verdict.SUPPORTED):
        if result.conditions:
            yield detail(f"where {', '.join(result.conditions)}")
        yield detail(evidence_text(result), "dim")
    if explain:
        yield from (detail(f"  {step}") for step in result.steps)
    if claim.note and (explain or claim.expect):
        yield detail(f"note: {claim.note}", "dim")


def _opening(result: Result, *, explain: bool) -> Iterator[Text]:
    """The verdict and the statement. A claim from a file has its place first, and its statement below."""
    claim = result.claim
    verdict = Text.assemble((result.verdict, VERDICT_STYLES[result.verdict]))
    if claim.expect:
        verdict.append(" (recorded)" if claim.expect is result.verdict else f", but expected {claim.expect}")
    if not claim.source:
        yield Text.assemble(verdict, f"  {claim.states[:200]}")
        return
    place = f"{_origin(claim)} {claim.where}".strip()
    yield Text.assemble((f"{place}  {claim.id}  ", "bold"), verdict)
    if result.verdict is Verdict.INVALID:
        return
    if claim.title:
        yield detail(claim.title, "italic")
    if explain:
        yield from (detail(f"given {text}", "dim") for text in claim.given)
    yield detail(claim.states)


def _origin(claim: Claim) -> str:
    """A shipped work goes by its name, and a user's file by a place that an editor can open."""
    if not claim.file or Path(claim.file).is_relative_to(WORKS):
        return claim.source
    return f"{claim.file}:{claim.line}:" if claim.line else f"{claim.file}:"


def _correction_line(claim: Claim, correction: Result) -> Text:
    text = f"corrected ({correction.verdict}):  {correction.claim.states}"
    if added := [given for given in correction.claim.given if given not in claim.given]:
        text += f"  given also {', '.join(added)}"
    if correction.claim.unit != claim.unit:
        text += f"  to a unit of {correction.claim.unit}"
    return detail(text, VERDICT_STYLES[correction.verdict])


def evidence_text(result: Result) -> str:
    numbers = f"agrees at {counted(result.examples, 'point')} to {result.digits} digits"
    if result.integrated:
        numbers = f"integrated numerically and {numbers}"
    if result.verdict is not Verdict.PROVED:
        return numbers
    if not result.examples:
        numbers = "the givens can hold, but the sides could not be computed"
    return f"method: {result.method}; {numbers}"


def witness_lines(witness: Witness) -> Iterator[str]:
    point = ", ".join(f"{name} = {value}" for name, value in witness.point)
    values = f"left {witness.left}, right {witness.right}" if witness.left else ""
    if witness.difference not in ("", "0") and witness.left[:_ALIKE] == witness.right[:_ALIKE]:
        values += f", difference {witness.difference}"
    if not witness.rigorous:
        values += "  (by error estimates)"
    yield f"at {point}:  {values.strip()}" if point else values.strip()
    if witness.note:
        yield witness.note
