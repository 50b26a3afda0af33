"""One link of a document: assume it, or check it and record what that shows."""

from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.documents import solutions
from derivations.documents.asides import Aside
from derivations.documents.assuming import Assumptions
from derivations.documents.figures import as_rounded, is_rounding
from derivations.documents.findings import Findings
from derivations.documents.links import Link
from derivations.documents.repairs import telling_repairs
from derivations.documents.shapes import Definition, as_definition, names
from derivations.documents.slips import Failure
from derivations.documents.trials import Judge, Trial, values_for
from derivations.notation.formulas import Formula
from derivations.notation.terms import ZERO, Term

# A first closed form within so many passages of its equation is meant as the solution.
_SOLUTION_PASSAGES = 6


class Steps(Assumptions):
    def __init__(self, findings: Findings, judge: Judge) -> None:
        super().__init__(findings)
        self.judge = judge
        # Once a figure has come with a unit, a later one may be in another.
        self.has_units = False
        # The other formulas of the passage at hand.
        self.companions: list[Formula] = []
        # Of the chain at hand: its first side, the side before a link that failed, and the line of its first slip.
        self.first_side: Term | None = None
        self.last_sound_side: Term | None = None
        self.slip_line = 0

    def take(self, link: Link) -> None:
        formula = link.formula
        assert formula
        self.has_units |= link.statement.has_unit and not link.place
        sound, self.last_sound_side = self.last_sound_side, None
        if not link.place:
            self.first_side, self.slip_line, sound = formula.sides[0], 0, None
        is_forced = link.side.command == "check"
        if not is_forced and (link.statement.is_inline or link.side.command):
            self.suppose(link, formula)
        elif is_forced or not (self._is_solved_from_condition(link, formula) or self.introduces(link, formula)):
            if not link.place and (form := solutions.as_closed_form(formula, self.knowledge)):
                self._check_solution(link, formula, form)
            else:
                self._check(link, as_rounded(formula), sound)
        self.seen |= names(*formula.sides)

    def _check(self, link: Link, formula: Formula, sound: Term | None) -> None:
        values = values_for(link, formula, self.knowledge, self.asides)
        trial = Trial(formula, self.knowledge, self.judge, values)
        if trial.is_refuted and sound and formula.ops == ("=",):
            # A slip in one side alone breaks the link after it too.
            bridge = Trial(Formula((sound, formula.sides[1]), formula.ops), self.knowledge, self.judge)
            bridge.with_signs()
            if bridge.holds:
                self.slip_line = 0
                self.findings.result(link, bridge.result, "against the side before the slip")
                return
        trial.with_signs()
        # With arbitrary functions each guess is slow and seldom helps, so it is only made to avert an alarm.
        if not self.knowledge.arbitrary_functions(*formula.sides) or self._is_slip(link, formula, trial):
            trial.with_asides(self.asides)
            trial.with_slips(self.asides)
        if trial.holds:
            self.findings.result(link, trial.result)
            self._note(link, formula, formula, trial.slip.line if trial.slip else 0)
        elif trial.is_refuted and link.side.command != "check" and is_rounding(trial.result):
            self.findings.leave(link, "its sides agree only as far as its rounded figures allow")
        elif link.side.command == "check" or self._is_slip(link, formula, trial):
            self.findings.result(link, trial.repaired if trial.is_refuted else trial.result)
            if trial.is_refuted:
                self.last_sound_side = formula.sides[0]
                self._note(link, formula, next(iter(trial.repairs()), None), link.side.line)
        elif trial.is_refuted or link.cues.defines:
            self.reconsider(link, formula)
        else:
            self.findings.leave(link, f"not judged: {_first_line(trial.result.reason)}")
            self.asides.conditions.append(self.asides.here(formula, link.side.line))

    def _is_slip(self, link: Link, formula: Formula, trial: Trial) -> bool:
        if not trial.is_refuted:
            return False
        if trial.extra:  # a figure was worked out from values
            is_setting = link.cues.defines or link.cues.only_supposes or ZERO in formula.sides
            return not link.statement.is_hedged and not is_setting and not self.has_units
        return Failure(link, formula, self.knowledge, trial.repairs).is_slip(self.seen, self.asides)

    def _note(self, link: Link, formula: Formula, sound: Formula | None, slip_line: int) -> None:
        """Keep a wrong formula for the steps that carry it on. `sound` is the formula itself, or its repair."""
        is_chain_sound, self.slip_line = not self.slip_line, self.slip_line or slip_line
        if formula.ops != ("=",) or not self.first_side:
            return
        if self.slip_line:
            wrong = Formula((self.first_side, formula.sides[1]), ("=",))
            self.asides.slips.append(self.asides.here(wrong, self.slip_line))
        if sound and is_chain_sound and (sound != formula or not slip_line):
            self.derive(Formula((self.first_side, sound.sides[1]), ("=",)) if link.place else sound)

    def _is_solved_from_condition(self, link: Link, formula: Formula) -> bool:
        """After PV = nRT, P = nRT/V is a step and no definition. It still serves as one afterwards."""
        definition = as_definition(formula)
        if not definition or definition.parameters or self.knowledge.is_determined(definition.name):
            return False
        condition = self._condition_on(formula)
        if link.place or link.cues.defines or not condition or not self.fresh_definition(link, formula):
            return False
        trial = Trial(formula, self.knowledge, self.judge, [condition.formula])
        trial.with_signs()
        if trial.holds:
            self.findings.result(link, trial.result, f"from line {condition.line}")
            self.define(link, definition, quietly=True)
            return True
        if link.statement.is_hedged or not link.cues.concludes or not trial.repairs():
            return False
        self.findings.result(link, trial.repaired, f"from line {condition.line}")
        self._note(link, formula, None, link.side.line)
        if repaired := as_definition(trial.repairs()[0]):
            self.define(link, repaired, quietly=True)
        return True

    def _condition_on(self, formula: Formula) -> Aside | None:
        """An equation just before the formula that has all its symbols."""
        free = self.knowledge.free(*formula.sides)
        for aside in reversed(self.asides.conditions[-2:]):
            is_covering = aside.formula.ops == ("=",) and free <= self.knowledge.free(*aside.formula.sides)
            if is_covering and self.asides.age(aside) <= 2:
                return aside
        return None

    def _check_solution(self, link: Link, formula: Formula, form: Definition) -> None:
        forms = [solutions.as_closed_form(other, self.knowledge) for other in self.companions if other != formula]
        companions = [other for other in forms if other and other.name != form.name]
        solving = solutions.try_solution(form, companions, self.knowledge, self.asides, self.judge)
        trial, title = solving.trial, f"the closed form of {form.name} against its equation"
        if trial.slip:
            self.findings.result(link, trial.result, title)
            self._note(link, form.formula, None, trial.slip.line)
        elif trial.holds:
            self.findings.result(link, trial.result, title)
            self.solve(form, link)
        elif trial.is_refuted and companions and any(self.asides.age(slip) == 0 for slip in self.asides.slips):
            self.findings.leave(link, "the closed forms of its system have already failed")
        elif trial.is_refuted and (result := self._wrong_solution(link, form, solving)) is not None:
            self.findings.result(link, result, title)
            self._note(link, form.formula, None, link.side.line)
            repaired = map(as_definition, telling_repairs(result))
            if right := next((other for other in repaired if other and other.name == form.name), None):
                self.solve(right, link)
        elif link.side.command == "check":
            self.findings.result(link, trial.result, title)
        elif link.cues.defines:
            self.knowledge.forget(form.name)
            self.define(link, form)
        else:
            cause = trial.result.reason if trial.result.verdict is not Verdict.REFUTED else "it may be a special case"
            self.findings.leave(link, f"not shown to satisfy its equation: {_first_line(cause)}")
            self.asides.replaced.append(self.asides.here(form.formula, link.side.line))

    def _wrong_solution(self, link: Link, form: Definition, solving: solutions.Solving) -> Result | None:
        if link.side.command == "check":
            return solutions.refutation(form, solving.trial, self.knowledge)
        cues, lacks_parameter = link.cues, solutions.lacks_a_parameter(form, self.knowledge)
        is_excused = link.statement.is_hedged or cues.defines or "i" in self.knowledge.free(form.body)
        is_special_case = cues.only_supposes or (cues.supposes and lacks_parameter)
        if is_excused or is_special_case or not solving.is_decisive or is_rounding(solving.trial.result):
            return None
        result = solutions.refutation(form, solving.trial, self.knowledge)
        since_law = self.asides.passage - self.law_places.get(form.name, 0)
        is_first = form.name not in self.knowledge.definitions and since_law <= _SOLUTION_PASSAGES
        is_announced = (cues.concludes or is_first) and not lacks_parameter
        return result if is_announced or telling_repairs(result) else None


def _first_line(text: str) -> str:
    return text.partition("\n")[0]
