"""The chains of one span: each link is confirmed, accused or assumed, and the chain then becomes premises."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from derivations import work
from derivations.documents.findings import NO_SLIP_SHOWS, Entry, Listed, Place, Shelf
from derivations.documents.reading.book_terms import Reading, Unread
from derivations.documents.reading.book_writer import written
from derivations.documents.reading.chain_reader import readings
from derivations.documents.reading.conventions import Conventions
from derivations.documents.statements.chains import Group, Statement
from derivations.documents.support import cases
from derivations.documents.support.accusation import accusation
from derivations.documents.support.chain_premises import RESTATEMENT, Step, remember
from derivations.documents.support.links import Link, Version, approach_of, links
from derivations.documents.support.points import Fit
from derivations.documents.support.premises import Position, Premise, Role, Scope
from derivations.documents.support.shapes import is_closed, is_name, is_same_equation, names, skeleton
from derivations.documents.support.trials import Bench, Trial, Trials
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term

_WORK_FOR_A_LINK = 1_000_000
_LONGEST_CHAIN = 30


# The last few chains, by the text of their last side, since a later display may go on with one.
OpenChains = dict[str, list[Step]]
_OPEN_CHAINS = 4


class Steps:
    """With `is_result`, the span is an answer or what a theorem states, so it is asserted whatever its words."""

    def __init__(
        self,
        group: Group,
        conventions: Conventions,
        scope: Scope,
        here: Position,
        open_chains: OpenChains,
        *,
        is_result: bool,
    ) -> None:
        self._group, self._scope, self._here, self._is_result = group, scope, here, is_result
        self._read = [
            (statement, readings([side.text for side in statement.sides], conventions, scope.functions))
            for statement in (*group.clauses, *group.statements)
        ]
        self._approach = next(filter(None, (approach_of(item, found[0]) for item, found in self._read)), None)
        self._is_hedged, self._open_chains = _has_cases(group), open_chains
        self._has_condition = any(clause.cues.supposes for clause in group.clauses)
        self._beside: tuple[Premise, ...] = ()

    def entries(self) -> Iterator[Entry]:
        """A clause comes before what it qualifies. One that cannot be read may be just what the formula needs."""
        for count, (statement, found) in enumerate(self._read):
            is_clause = count < len(self._group.clauses)
            if self._is_hedged and not is_clause:
                statement = replace(statement, is_hedged=True)
            self._beside = tuple(self._definitions_from(count + 1))
            entries = list(self._chain(statement, found))
            self._is_hedged |= is_clause and any(isinstance(entry, Listed) and not entry.is_read for entry in entries)
            yield from () if statement.is_said and len(entries) == 1 and isinstance(entries[0], Listed) else entries

    def _definitions_from(self, start: int) -> Iterator[Premise]:
        for statement, (reading, *_) in self._read[start : start + 4]:
            sides = tuple(side for side in reading.sides[:2] if isinstance(side, Term))
            if len(sides) == 2 and statement.sides[1].relation == "=" and is_name(sides[0]):
                premise = Premise(Formula(sides, ("=",)), replace(self._here, line=statement.sides[1].line))
                yield from [premise] if premise.role is Role.DEFINITION else ()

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
                    self._place(statement, first.line),
                    Shelf.UNCHECKED,
                    "not read: it states no relation",
                    is_read=False,
                )
        elif approach_of(statement, found[0]):
            yield Listed(self._place(statement, last.line), Shelf.ASSUMED, "the variable of a limit")
        else:
            before = self._open_chains.pop(first.text, []) if statement.continues else []
            if any(step.link.has_condition for step in before) and self._has_condition:
                statement = replace(statement, is_hedged=True)  # each row is a case of its own
            steps = before.copy()
            for link in links(self._group, statement, found, self._approach):
                has_primitive = link.has_primitive or any(step.link.has_primitive for step in before)
                steps.append(
                    self._step(
                        replace(
                            link,
                            is_result=self._is_result,
                            has_primitive=has_primitive,
                            has_condition=self._has_condition,
                        ),
                        steps,
                    )
                )
            yield from (step.entry for step in steps[len(before) :])
            if not steps[0].link.versions and not before:
                self._forget(statement, found[0])
            remember(steps, len(before), self._scope, self._here)
            self._open_chains[last.text] = steps[-_LONGEST_CHAIN:]
            if len(self._open_chains) > _OPEN_CHAINS:
                del self._open_chains[next(iter(self._open_chains))]

    def _forget(self, statement: Statement, reading: Reading) -> None:
        """An equation that cannot be read may give a name a new meaning."""
        is_equation = len(statement.sides) > 1 and statement.sides[1].relation in ("=", ":=")
        if is_equation and statement.sides[1].command != "skip":
            for side in (side for side in reading.sides[:2] if isinstance(side, Term)):
                name = side.args[0] if side.op in ("diff", "prime") else side
                if is_name(name) and (name is side or not statement.cues.concludes):
                    self._scope.forget(name)

    def _step(self, link: Link, earlier: list[Step]) -> Step:
        if link.side.command == "skip":
            return Step(replace(link, versions=()), Listed(link.place, Shelf.UNCHECKED, "skipped by a comment"))
        if link.fault:
            is_own = link.fault.is_malformed and not any(step.link.fault is link.fault for step in earlier)
            shelf, reason = (Shelf.MALFORMED, "") if is_own else (Shelf.UNCHECKED, "not read: ")
            return Step(link, Listed(link.place, shelf, reason + link.fault.reason, is_read=False))
        if link.side.command != "check" and (reason := self._why_assumed(link)):
            return Step(link, Listed(link.place, Shelf.ASSUMED, reason))
        step = Step(link, Listed(link.place, Shelf.UNCHECKED, "too costly: its sides take too long to compute"))
        try:
            with work.allowed(_WORK_FOR_A_LINK):
                step = self._tried(link, earlier)
        except Exception as fault:  # a fault of ours must cost one link, and not the rest of the chapter
            reason = f"internal error ({type(fault).__name__}: {str(fault)[:200]}); please report it"
            return Step(link, Listed(link.place, Shelf.UNCHECKED, reason))
        return step

    def _why_assumed(self, link: Link) -> str:
        formula = link.formula
        if link.side.command == "assume":
            return "assumed by a comment"
        if not link.is_equation:
            is_bound = formula.ops[0] in ("in", "!=") or link.cues.defines or link.cues.supposes
            return "a bound" if is_bound or any(map(is_name, formula.sides)) else ""
        if len({skeleton(side) for side in formula.sides}) == 1 and is_name(formula.sides[0]):
            return RESTATEMENT
        if not link.rank:
            for premise in self._scope.premises:
                if not premise.is_slip and is_same_equation(formula.sides, premise.formula.sides):
                    return f"{RESTATEMENT}: of line {premise.position.line}"
        own = Premise(formula)
        is_defined = own.definition and link.cues.defines and (is_name(formula.sides[0]) or not link.rank)
        return _role_text(own) if is_defined else ""

    def _tried(self, link: Link, earlier: list[Step]) -> Step:
        bench = Bench(link, self._scope, self._here, self._group.cites, self._beside)
        # Nothing that was said before can confirm a formula for a new name.
        is_new = all(
            (own := Premise(item.formula).definition) and own[0].name in bench.unknown_names(item.formula)
            for item in link.versions
        )
        trials = bench.run(link.versions, alone=is_new)
        if not trials.confirmed and (versions := self._with_earlier_sides(link, earlier)):
            trials.confirmed = bench.run(versions).confirmed
        if trials.confirmed and self._restates(trials.confirmed):
            return Step(link, Listed(link.place, Shelf.ASSUMED, RESTATEMENT))
        if trials.confirmed:
            return Step(link, cases.confirming(link.place, trials.confirmed), trials.confirmed)
        if found := accusation(bench, trials):
            mended = found.misses[0].edit.formula if found.misses else None
            return Step(link, cases.accusing(link.place, found), mended=mended, is_accused=True)
        if link.side.command == "check" and trials.others:
            fullest = max(trials.others, key=lambda trial: len(trial.support.having(Role.DEFINITION)))
            return Step(link, cases.demanded(link.place, fullest), is_accused=True)
        return Step(link, _unconfirmed(link, trials))

    def _restates(self, trial: Trial) -> bool:
        sides = trial.version.formula.sides
        return any(is_same_equation(sides, premise.formula.sides) for premise in trial.support.used)

    def _with_earlier_sides(self, link: Link, earlier: list[Step]) -> list[Version]:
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


def _has_cases(group: Group) -> bool:
    """Whether its clauses exclude each other, as "if m > 0" and "if m < 0" do, so that each is for one row."""
    compared = [(clause.sides[0].text, clause.sides[-1].text) for clause in group.clauses]
    return len(set(compared)) < len({clause.text for clause in group.clauses})


def _role_text(premise: Premise) -> str:
    if premise.definition:
        return f"{'a value' if premise.role is Role.VALUE else 'a definition'}: of {written(premise.definition[0])}"
    return "a bound" if premise.role is Role.BOUND else "a law" if premise.evolving else "an equation"


def _unconfirmed(link: Link, trials: Trials) -> Listed:
    formula, place = link.formula, link.place
    if any(sample.fit is Fit.ROUNDED for trial in trials.others for sample in trial.samples[:1]):
        return Listed(place, Shelf.UNCHECKED, "it agrees as far as its rounded figures allow")
    if formula.ops == ("~=",) and not is_closed(formula.sides[1]):
        return Listed(place, Shelf.UNCHECKED, "an approximation with no stated error")
    premise = Premise(formula)
    if (
        not link.is_equation
        or premise.definition
        or (not link.rank and trials.others and any(map(names, formula.sides)))
    ):
        return Listed(place, Shelf.ASSUMED, _role_text(premise))
    if not trials.others:
        return Listed(place, Shelf.UNCHECKED, f"not compared: {trials.obstacle or 'no real point was found for it'}")
    return Listed(place, Shelf.UNCHECKED, NO_SLIP_SHOWS)
