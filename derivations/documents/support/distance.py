"""How far a link stands from its premises. Nearly every real slip is local, and nearly every false alarm is not."""

from derivations.documents.support.premises import REACH_OF_A_MODEL, Premise
from derivations.documents.support.trials import Bench

# In formulas.
_RECENT = 8


def steps_back(bench: Bench, premise: Premise) -> int:
    return bench.here.group - premise.position.group


def is_local(bench: Bench, premise: Premise) -> bool:
    """It is of the same example, it is recent, or the text points to it."""
    here, there = bench.here, premise.position
    if premise.is_given or (premise.label and premise.label in bench.cites):
        return True
    return (here.example, here.section) == (there.example, there.section) and (
        bool(here.example) or steps_back(bench, premise) <= _RECENT
    )


def is_standing(bench: Bench, premise: Premise) -> bool:
    """An example brings its own letters, so only the running text is held to a model from further back."""
    return not bench.here.example and steps_back(bench, premise) <= REACH_OF_A_MODEL


def is_passing(premise: Premise) -> bool:
    """Whether it only equates two letters, as a special case does: z = a."""
    return all(side.op == "symbol" for side in premise.formula.sides)
