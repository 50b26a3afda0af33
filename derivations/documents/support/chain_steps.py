"""The chains of one span: each link is confirmed, accused or assumed, and the chain then becomes premises."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from derivations import work
from derivations.documents.findings import Entry, Listed, Place, Shelf
from derivations.documents.reading.book_terms import Reading, Unread
from derivations.documents.reading.book_writer import written
from derivations.documents.reading.chain_reader import readings
from derivations.documents.reading.conventions import Conventions
from derivations.documents.statements.chains import Group, Statement
from derivations.documents.support import cases
from derivations.documents.support.accusation import accusation
from derivations.documents.support.links import Link, Version, approach_of, links
from derivations.documents.support.points import Fit
from derivations.documents.support.premises import Position, Premise, Role, Scope
from derivations.documents.support.shapes import has_derivative, is_closed, is_name, is_same_equation, names, skeleton
from derivations.documents.support.trials import Bench, Trial, Trials
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term

_WORK_FOR_A_LINK = 3_000_000


@dataclass(frozen=True)
class _Step:
    """What became of a link. `mended` is the link after its repair, if it was accused."""

    link: Link
    entry: Entry
    trial: Trial | None = None
    mended: Formula | None = None
    is_accused: bool = False

    @property
    def holds_exactly(self) -> bool:
        return self.trial is not None and not self.trial.is_figure


class Steps:
    """With `is_result`, the span is an answer or what a theorem states, so it is asserted whatever its words."""

    def __init__(
        self, group: Group, conventions: Conventions, scope: Scope, here: Position, *, is_result: bool
    ) -> None:
        self._group, self._scope, self._here, self._is_result = group, scope, here, is_result
        self._read = [
            (statement, readings([side.text for side in statement.sides], conventions, scope.functions))
            for statement in (*group.clauses, *group.statements)
        ]
        self._approach = next(filter(None, (approach_of(item, found[0]) for item, found in self._read)), None)
        self._is_hedged = False

    def entries(self) -> Iterator[Entry]:
        """A clause comes before what it qualifies. One that cannot be read may be just what the formula needs."""
        for count, (statement, found) in enumerate(self._read):
            is_clause = count < len(self._group.clauses)
            if self._is_hedged and not is_clause:
                statement = replace(statement, is_hedged=True)
            entries = list(self._chain(statement, found))
            self._is_hedged |= is_clause and any(isinstance(entry, Listed) and not entry.is_read for entry in entries)
            yield from () if statement.is_said and len(entries) == 1 and isinstance(entries[0], Listed) else entries

    def _place(self, statement: Statement, line: int) -> Place:
        return Place(self._group.file, line, self._group.where, statement.sides[-1].label, statement.text)

    def _chain(self, statement: Statement, found: tuple[Reading, ...]) -> Iterator[Entry]:
        first, last = statement.sides[0], statement.sides[-1]
        if statement.malformed and last.command != "skip":
            line, reason = statement.malformed
            yield Listed(self._place(statement, line), Shelf.MALFORMED, reason, is_read=False)
            self._forget(statement, found[0])
        elif len(statement.sides) == 1:
            fault = found[0].sides[0]
            if isinstance(fault, Unread) and fault.is_malformed and last.command != "skip":
                yield Listed(self._place(statement, first.line), Shelf.MALFORMED, fault.reason, is_read=False)
            elif not statement.is_inline:
                yield Listed(
                    self._place(statement, first.line), Shelf.UNCHECKED, "it states no relation", is_read=False
                )
        elif approach_of(statement, found[0]):
            yield Listed(self._place(statement, last.line), Shelf.ASSUMED, "the variable of a limit")
        else:
            steps: list[_Step] = []
            for link in links(self._group, statement, found, self._approach):
                steps.append(self._step(replace(link, is_result=self._is_result), steps))
            yield from (step.entry for step in steps)
            if not steps[0].link.versions:
                self._forget(statement, found[0])
            self._remember(steps)

    def _forget(self, statement: Statement, reading: Reading) -> None:
        """An equation that cannot be read may give a name a new meaning."""
        is_equation = len(statement.sides) > 1 and statement.sides[1].relation in ("=", ":=")
        if is_equation and statement.sides[1].command != "skip":
            for side in (side for side in reading.sides[:2] if isinstance(side, Term)):
                name = side.args[0] if side.op in ("diff", "prime") else side
                if is_name(name) and (name is side or not statement.cues.concludes):
                    self._scope.forget(name)

    def _step(self, link: Link, earlier: list[_Step]) -> _Step:
        if link.side.command == "skip":
            return _Step(replace(link, versions=()), Listed(link.place, Shelf.UNCHECKED, "skipped by a comment"))
        if link.fault:
            is_own = link.fault.is_malformed and not any(step.link.fault is link.fault for step in earlier)
            shelf, reason = (Shelf.MALFORMED, "") if is_own else (Shelf.UNCHECKED, "not read: ")
            return _Step(link, Listed(link.place, shelf, reason + link.fault.reason, is_read=False))
        if link.side.command != "check" and (reason := self._why_assumed(link)):
            return _Step(link, Listed(link.place, Shelf.ASSUMED, reason))
        step = _Step(link, Listed(link.place, Shelf.UNCHECKED, "too costly: its sides take too long to compute"))
        with work.allowed(_WORK_FOR_A_LINK):
            step = self._tried(link, earlier)
        return step

    def _why_assumed(self, link: Link) -> str:
        formula = link.formula
        if link.side.command == "assume":
            return "assumed by a comment"
        if not link.is_equation:
            is_bound = formula.ops[0] in ("in", "!=") or link.cues.defines or link.cues.supposes
            return "a bound" if is_bound or any(map(is_name, formula.sides)) else ""
        if len({skeleton(side) for side in formula.sides}) == 1 and is_name(formula.sides[0]):
            return "a restatement"
        if not link.rank:
            for premise in self._scope.premises:
                if not premise.is_slip and is_same_equation(formula.sides, premise.formula.sides):
                    return f"a restatement: of line {premise.position.line}"
        own = Premise(formula)
        return (
            _role_text(own)
            if own.definition and (link.cues.defines and (is_name(formula.sides[0]) or not link.rank))
            else ""
        )

    def _tried(self, link: Link, earlier: list[_Step]) -> _Step:
        bench = Bench(link, self._scope, self._here, self._group.cites)
        trials = bench.run(link.versions)
        if not trials.confirmed and (versions := self._with_earlier_sides(link, earlier)):
            trials.confirmed = bench.run(versions).confirmed
        if trials.confirmed and self._restates(trials.confirmed):
            return _Step(link, Listed(link.place, Shelf.ASSUMED, "a restatement"))
        if trials.confirmed:
            return _Step(link, cases.confirming(link.place, trials.confirmed), trials.confirmed)
        if found := accusation(bench, trials):
            mended = found.misses[0].edit.formula if found.misses else None
            return _Step(link, cases.accusing(link.place, found), mended=mended, is_accused=True)
        if link.side.command == "check" and trials.others:
            fullest = max(trials.others, key=lambda trial: len(trial.support.having(Role.DEFINITION)))
            return _Step(link, cases.demanded(link.place, fullest), is_accused=True)
        return _Step(link, _unconfirmed(link, trials))

    def _restates(self, trial: Trial) -> bool:
        sides = trial.version.formula.sides
        return any(is_same_equation(sides, premise.formula.sides) for premise in trial.support.used)

    def _with_earlier_sides(self, link: Link, earlier: list[_Step]) -> list[Version]:
        """After a link that is not confirmed, a side is compared with those before it, so one slip is reported once."""
        versions = []
        for step in reversed(earlier) if link.is_equation and not all(step.trial for step in earlier) else ():
            if not step.link.versions or not step.link.is_equation:
                break
            if not step.trial:
                left = step.link.formula.sides[0]
                note = f"compared with {step.link.before.text}"[:60]
                versions.append(Version(Formula((left, link.formula.sides[1]), link.formula.ops), note))
        return versions[:2]

    def _remember(self, steps: list[_Step]) -> None:
        """The first side equals the end of each run of confirmed links. A name further on equals the last side."""
        run: list[_Step] = []
        for step in (*steps, None):
            if step and step.link.versions and step.link.is_equation:
                run.append(step)
                continue
            if run:
                self._remember_equations(run)
            if step and step.link.versions and not step.trial and not step.is_accused:
                self._scope.add(self._premise(step.link.formula, step))
            run = []

    def _premise(self, formula: Formula, step: _Step, *, is_slip: bool = False) -> Premise:
        position = replace(self._here, line=step.link.place.line)
        rests_on = frozenset(step.trial.support.used) if step.trial else frozenset()
        is_slip |= any(premise.is_slip for premise in rests_on)
        return Premise(formula, position, step.link.place.label, rests_on, is_slip)

    def _remember_equations(self, run: list[_Step]) -> None:
        first, head = run[0], _formula_of(run[0]).sides[0]
        is_slip = False
        for step, following in zip(run, [*run[1:], None], strict=True):
            left, right = _formula_of(step).sides
            if step.is_accused:
                if step is first and step.mended:
                    self._scope.assume(self._premise(step.mended, step))
                is_slip = True
            elif step is not first and not step.trial and not any(map(is_name, (left, right))):
                self._scope.add(self._premise(_formula_of(step), step))
            if following and following.holds_exactly and not right.has("order"):
                continue
            if (
                step is first
                or is_name(head)
                or has_derivative(head)
                or head.has("primitive", "integral", "sum")
                or not first.trial
                or first.trial.support.used
            ):
                self._keep(Formula((head, right), ("=",)), first, is_slip=is_slip)
        last = _formula_of(run[-1]).sides[1]
        for step in run[:-1]:
            middle = _formula_of(step).sides[1]
            is_head = is_name(middle) or (middle.op in ("diff", "prime", "apply") and middle.size < 5)
            if is_head and not is_slip and middle != last:
                self._scope.assume(self._premise(Formula((middle, last), ("=",)), replace(step, trial=None)))

    def _keep(self, formula: Formula, first: _Step, *, is_slip: bool) -> None:
        is_identity = first.trial is not None and not first.trial.support.used
        if is_identity or all(map(is_closed, formula.sides)) or any(side.has("order") for side in formula.sides):
            return
        premise = self._premise(formula, first, is_slip=is_slip)
        is_restated = isinstance(first.entry, Listed) and first.entry.reason.startswith("a restatement")
        if first.trial or is_slip or is_restated:
            self._scope.end(
                lambda old: (
                    premise.role is old.role is Role.VALUE
                    and old.subject == premise.subject
                    and old not in premise.rests_on
                )
            )
            self._scope.add(premise)
        else:
            self._scope.assume(premise)


def _formula_of(step: _Step) -> Formula:
    """The reading that was confirmed, unless that was of other sides or left terms out."""
    confirmed = step.trial.version if step.trial else None
    return (
        confirmed.formula
        if confirmed and confirmed in step.link.versions and "imaginary" not in confirmed.note
        else step.link.formula
    )


def _role_text(premise: Premise) -> str:
    if premise.definition:
        return f"{'a value' if premise.role is Role.VALUE else 'a definition'}: of {written(premise.definition[0])}"
    return "a bound" if premise.role is Role.BOUND else "a law" if premise.evolving else "an equation"


def _unconfirmed(link: Link, trials: Trials) -> Listed:
    formula, place = link.formula, link.place
    if any(sample.fit is Fit.ROUNDED for trial in trials.others for sample in trial.samples[:1]):
        return Listed(place, Shelf.UNCHECKED, "it agrees as far as its rounded figures allow")
    premise = Premise(formula)
    if (
        not link.is_equation
        or premise.definition
        or (not link.rank and trials.others and any(map(names, formula.sides)))
    ):
        return Listed(place, Shelf.ASSUMED, _role_text(premise))
    if not trials.others:
        return Listed(place, Shelf.UNCHECKED, f"not compared: {trials.obstacle or 'no real point was found for it'}")
    return Listed(place, Shelf.UNCHECKED, "it does not follow from what was read, and no slip shows")
