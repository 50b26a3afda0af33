"""What a chain leaves behind as premises, once each of its links is confirmed, accused or assumed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from derivations.documents.findings import Entry, Listed
from derivations.documents.support.links import Link
from derivations.documents.support.premises import Position, Premise, Role, Scope
from derivations.documents.support.shapes import is_closed, is_name
from derivations.documents.support.trials import Trial
from derivations.notation.formulas import Formula

RESTATEMENT = "a restatement"


@dataclass(frozen=True)
class Step:
    """What became of a link. `mended` is the link after its repair, if it was accused."""

    link: Link
    entry: Entry
    trial: Trial | None = None
    mended: Formula | None = None
    is_accused: bool = False

    @property
    def holds_exactly(self) -> bool:
        return self.trial is not None and not self.trial.is_figure

    @property
    def formula(self) -> Formula:
        """The reading that was confirmed, if that is one of these two sides as they stand."""
        version = self.trial.version if self.trial else None
        return (
            version.formula
            if version and version in self.link.versions and version.is_as_printed
            else self.link.formula
        )


def remember(steps: list[Step], known: int, scope: Scope, here: Position) -> None:
    """The first `known` steps are of an earlier display, and have left their premises."""
    for is_equation, run in groupby(enumerate(steps), lambda item: _is_exact(item[1].link)):
        counted = list(run)
        new = [step for count, step in counted if count >= known]
        if is_equation and new:
            for premise, follows in _of_equations([step for _, step in counted], new, here):
                _keep(premise, scope, follows=follows)
        for step in () if is_equation else new:
            if step.link.versions and not step.link.is_equation and not step.trial and not step.is_accused:
                scope.add(_premise(step.link.formula, step, step, here))


def _is_exact(link: Link) -> bool:
    """An approximation is no premise, unless it only rounds a number."""
    return bool(link.versions) and (
        link.formula.ops == ("=",) or (link.is_equation and is_closed(link.formula.sides[1]))
    )


def _premise(formula: Formula, first: Step, last: Step, here: Position, *, is_slip: bool = False) -> Premise:
    rests_on = frozenset(first.trial.support.used) if first.trial else frozenset()
    is_slip |= any(premise.is_slip for premise in rests_on)
    is_hedged = not first.trial and first.link.statement.is_hedged
    label = last.link.place.label or first.link.place.label
    return Premise(formula, replace(here, line=last.link.place.line), label, rests_on, is_slip, is_hedged=is_hedged)


def _of_equations(run: list[Step], new: list[Step], here: Position) -> Iterator[tuple[Premise, bool]]:
    """Each premise, with whether it follows from earlier ones or only restates them, and so ends none.

    The first side equals the end of each stretch of confirmed links. A name further on equals the last side.
    """
    first, head, last = run[0], run[0].formula.sides[0], run[-1].formula.sides[1]
    is_restated = isinstance(first.entry, Listed) and first.entry.reason.startswith(RESTATEMENT)
    is_slip = False
    for step, following in zip(run, [*run[1:], None], strict=True):
        left, right = step.formula.sides
        is_slip |= step.is_accused
        if not any(step is other for other in new):
            continue
        if step is first and step.mended:
            yield _premise(step.mended, step, step, here), True
        elif step is not first and not step.trial and not step.is_accused and not any(map(is_name, (left, right))):
            yield _premise(step.formula, step, step, here), True
        is_identity = first.trial is not None and not first.trial.support.used and all(item.trial for item in run)
        if not is_identity and not (following and following.holds_exactly):
            follows = bool(first.trial) or is_slip or is_restated or run[0] is not new[0]
            yield _premise(Formula((head, right), ("=",)), first, step, here, is_slip=is_slip), follows
    for step in run[:-1]:
        middle = step.formula.sides[1]
        is_head = is_name(middle) or (middle.op in ("diff", "prime", "apply") and middle.size < 5)
        if is_head and not is_slip and middle != last:
            yield (
                _premise(Formula((middle, last), ("=",)), replace(step, trial=None), step, here),
                step.trial is not None and run[-1].trial is not None,
            )


def _keep(premise: Premise, scope: Scope, *, follows: bool) -> None:
    sides = premise.formula.sides
    if all(map(is_closed, sides)) or any(side.has("order") for side in sides):
        return
    if not follows:
        scope.assume(premise)
        return
    if premise.role is Role.VALUE and not premise.is_slip:
        scope.premises = [old for old in scope.premises if old.role is not Role.VALUE or old.subject != premise.subject]
    scope.add(premise)
