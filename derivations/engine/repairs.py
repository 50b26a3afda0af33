"""Up to three small edits of a refuted statement that verify. Numbers screen the edits, and the engine judges them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from derivations import clock, work
from derivations.claims.claim import Claim, Verdict
from derivations.claims.reading.written import Written
from derivations.claims.results import Repair, Result
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.repairing.edits import Edit, larger_edits, smallest_edits
from derivations.crosscheck.repairing.screening import Screen
from derivations.crosscheck.repairing.solved_edits import corrected_figure, solved_factors, solved_numbers
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import BINDERS, Term, symbol
from numeric.errors import NoValue

_MOST_REPAIRS = 3
_MOST_JUDGED = 8
_WORK = 3_000_000


def repairs(claim: Claim, written: Written, evidence: Evidence, judge: Callable[[Claim], Result]) -> Iterator[Repair]:
    found: list[Repair] = []
    with work.allowed(_WORK), suppress(NoValue):
        screen, judged = Screen(written, evidence), 0
        tiers = _tiers(written, screen)
        if claim.expect is Verdict.REFUTED and evidence.plan.is_costly:
            del tiers[1:]  # the error is known, so only the smallest edits are worth their time
        for edits in tiers:
            for edit, edited in _likely(edits, written, screen):
                states, judged = plain_formula(edited), judged + 1
                verdict = judge(replace(claim, states=states, variable=written.variable)).verdict
                if verdict in (Verdict.PROVED, Verdict.SUPPORTED):
                    found.append(Repair(states, edit, verdict))
                    yield found[-1]
                if len(found) == _MOST_REPAIRS or judged == _MOST_JUDGED:
                    return
            if found:
                break


def _tiers(written: Written, screen: Screen) -> list[Iterable[Edit]]:
    """A later tier is tried only if the earlier ones gave nothing."""
    statement, quantities = written.statement, list(dict.fromkeys(_quantities(written)))[:14]
    smallest = smallest_edits(statement, quantities)
    if statement.ops == ("~=",):
        # A figure that is nearly right is itself the slip. Otherwise the formula may be.
        figure, is_near = corrected_figure(screen)
        return [[figure] if is_near else chain(islice(smallest, 200), [figure])]
    return [
        chain(solved_numbers(screen), smallest),
        chain(solved_factors(screen), larger_edits(statement, quantities)),
    ]


def _likely(edits: Iterable[Edit], written: Written, screen: Screen) -> Iterator[Edit]:
    for edit, edited in edits:
        clock.tick()
        if screen.is_spent:
            return
        if not _says_nothing(edited, written) and screen.passes(edited):
            yield edit, edited


def _quantities(written: Written) -> Iterator[Term]:
    """The symbols and function values that a slip may have dropped or confused, those of the statement first."""
    formulas = (written.statement, *written.givens)
    free = {name for formula in formulas for side in formula.sides for name in side.symbols}
    for formula in formulas:
        for node in formula.walk():
            if (node.op == "symbol" and node.name in free) or (
                node.op == "apply" and node.symbols <= free and node.size < 5
            ):
                yield node
    yield from (symbol(node.name) for node in written.statement.walk() if node.op in ("integral", "sum"))


def _says_nothing(edited: Formula, written: Written) -> bool:
    """Whether an edit only repeats a side or a given, or makes a part idle."""
    repeats = len(set(edited.sides)) < len(edited.sides) or edited in written.givens
    return repeats or _idle_parts(edited) > _idle_parts(written.statement)


def _idle_parts(formula: Formula) -> int:
    """The number of integrals, sums and limits whose body lacks its variable."""
    nodes = (node for side in formula.sides if side.has(*BINDERS) for node in side.walk())
    return sum(node.op in BINDERS and node.name not in node.args[0].symbols for node in nodes)
