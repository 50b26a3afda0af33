"""One finding in a document, as a compiler would put it: the place, the formula as printed, and the evidence."""

from collections.abc import Iterator

from rich.text import Text

from derivations.claims.about import Unchecked
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.render.plain_text import shortened
from derivations.render.terminal import VERDICT_STYLES, detail, evidence_text, witness_lines

MALFORMED_STYLE = "bold red"
_LONGEST_FORMULA = 400
_LONGEST_SECTION = 60


def finding_lines(result: Result, *, explain: bool, strict: bool) -> Iterator[Text]:
    """Nothing, if the link passes."""
    if not result.passes(strict=strict):
        yield from link_lines(result, explain=explain)


def link_lines(result: Result, *, explain: bool) -> Iterator[Text]:
    """Only `explain` shows the claim itself, in which the document's definitions are written out."""
    claim, width = result.claim, None if explain else _LONGEST_FORMULA
    verdict = Text(result.verdict, VERDICT_STYLES[result.verdict])
    yield _opening(claim.file, claim.line, verdict, claim.where, claim.label)
    yield detail(shortened(claim.title or claim.states, width))
    if explain:
        yield from (detail(f"given {text}", "dim") for text in (*claim.define, *claim.given))
        yield detail(f"claim {claim.states}", "dim")
        yield from (detail(f"read as: {note}", "dim") for note in result.reading)
    if result.reason:
        yield detail(result.reason)
    if result.witness:
        yield from (detail(line) for line in witness_lines(result.witness) if line)
    for repair in result.repairs:
        yield detail(f"holds with {repair.edit} ({repair.verdict}):  {shortened(repair.states, width)}", "green")
    if result.verdict in (Verdict.PROVED, Verdict.SUPPORTED):
        if result.conditions:
            yield detail(f"where {', '.join(result.conditions)}")
        yield detail(evidence_text(result), "dim")
    if explain:
        yield from (detail(f"  {step}") for step in result.steps)
    if claim.note:
        yield detail(claim.note, "dim")
    yield Text()


def malformed_lines(item: Unchecked, *, explain: bool) -> Iterator[Text]:
    yield _opening(item.file, item.line, Text("malformed", MALFORMED_STYLE), item.where)
    if item.title:
        yield detail(shortened(item.title, None if explain else _LONGEST_FORMULA))
    yield detail(item.reason)
    yield Text()


def _opening(file: str, line: int | None, verdict: Text, *names: str) -> Text:
    place = ", ".join(shortened(name, _LONGEST_SECTION) for name in names if name)
    return Text.assemble((f"{file}:{line}: ", "bold"), verdict, (f"  ({place})" if place else "", "dim"))
