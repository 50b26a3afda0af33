"""A derivation for the terminal."""

from collections.abc import Iterator

from rich.text import Text

from derivations.models.derivation import Derivation, Step, added_bounds
from derivations.render.terminal import VERDICT_STYLES, evidence_text, witness_lines


def derivation_lines(derivation: Derivation, *, explain: bool) -> Iterator[Text]:
    yield Text.assemble((derivation.name, "bold"), f"  {derivation.title}".rstrip())
    for label, texts in (("given", derivation.given), ("assuming", derivation.assumed)):
        for place, text in enumerate(texts):
            yield Text(f"  {'' if place else label:8}  {text}", "dim")
    for number, step in enumerate(derivation.steps, 1):
        yield Text(f"\n{number}. {step.why}")
        yield Text.assemble(f"     {step.states}   ", (step.result.verdict, VERDICT_STYLES[step.result.verdict]))
        for detail in _details(derivation, step, explain=explain):
            yield Text(f"     {detail}", "dim")
    if derivation.closed_form:
        yield Text(f"\n{derivation.closed_form}", "bold")
    else:
        yield Text(f"\nno closed form: {derivation.reason}", "bold yellow")


def _details(derivation: Derivation, step: Step, *, explain: bool) -> Iterator[str]:
    result = step.result
    if bounds := added_bounds(derivation, step):
        yield f"for {', '.join(bounds)}"
    if result.conditions and (explain or step is derivation.steps[-1]):
        yield f"where {', '.join(result.conditions)}"
    if result.reason:
        yield result.reason
    if result.witness:
        yield from witness_lines(result.witness)
    if explain:
        yield evidence_text(result)
        yield from result.steps
