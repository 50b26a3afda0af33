"""Trying a link in each reading on each support, until one confirms it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from derivations.crosscheck.repairing.edits import nodes, parent_of, replaced
from derivations.documents.support.expansion import SIGN, NotStatable
from derivations.documents.support.ladder import supports
from derivations.documents.support.links import Link, Version
from derivations.documents.support.points import Fit, Probe, Sample
from derivations.documents.support.premises import CONSTANTS, Position, Premise, Role, Scope
from derivations.documents.support.questions import Support, question
from derivations.documents.support.ranges import surveyed, unsaid_range
from derivations.documents.support.shapes import is_closed, likeliest_variable, names, names_in
from derivations.notation.formulas import Formula
from derivations.notation.terms import TWO, Term, call, symbol

_FIRST_POINTS, _RUNGS_FOR_A_GUESS, _MOST_SPOILT = 3, 3, 8


@dataclass(frozen=True)
class Trial:
    """One reading on one support. `conditions` are set once it is confirmed, and are those that it needs."""

    version: Version
    support: Support
    probe: Probe
    samples: tuple[Sample, ...]
    up_to_constant: bool = False
    conditions: tuple[Formula, ...] | None = None
    # The bounds on its letters that the text has stated somewhere before.
    said: tuple[Formula, ...] = ()

    @property
    def holds_somewhere(self) -> bool:
        """Whole numbers agree by chance, as 2 + 2 and 2*2 do. So may a rounded formula, at one point."""
        good = [sample for sample in self.samples if sample.holds]
        is_rounded = any(sample.fit is Fit.ROUNDED for sample in self.samples) and self.failing.fit is not Fit.FAILS
        return is_rounded or len(good) > 1 or any(not sample.has_whole_letters for sample in good)

    @property
    def failing(self) -> Sample:
        return min(self.samples, key=lambda sample: sample.fit)

    @property
    def is_figure(self) -> bool:
        return any(sample.fit is Fit.FIGURE for sample in self.samples)


@dataclass
class Trials:
    """`confirmed` is the first trial that holds. `others` are those before it that could be compared."""

    confirmed: Trial | None = None
    others: list[Trial] = field(default_factory=list)
    obstacle: str = ""


class Bench:
    """Where one link is tried. `firm` bounds were stated for it, and the others only somewhere before."""

    def __init__(
        self, link: Link, scope: Scope, here: Position, cites: tuple[str, ...] = (), beside: tuple[Premise, ...] = ()
    ) -> None:
        self.link, self.scope, self.here, self.cites = link, scope, here, cites
        self._beside = beside
        self._idle: dict[tuple[tuple[Premise, ...], tuple[Premise, ...]], bool] = {}
        bounds = scope.having(Role.BOUND)
        self.firm = [bound for bound in bounds if bound.is_given or bound.position.sentence == here.sentence]
        wholes = [bound for bound in bounds if bound.formula.ops == ("in",) and bound.position.passage == here.passage]
        self._bounds = tuple(dict.fromkeys(bound.formula for bound in (*self.firm, *wholes)))
        self.said = tuple(bound.formula for bound in bounds)

    def run(self, versions: Iterable[Version], *, alone: bool = False) -> Trials:
        trials = Trials()
        ladders = []
        for rank, version in enumerate(versions):
            rungs = supports(version.formula, self.scope, self.here, self.cites, self._beside)
            most = 1 if alone else None if version.is_sure else _RUNGS_FOR_A_GUESS
            ladders += [(rung, rank, version, support) for rung, support in enumerate(islice(rungs, most))]
        for _, _, version, support in sorted(ladders, key=lambda item: (bool(item[0]), item[1], item[0])):
            for up_to_constant in (False, True)[: 1 + self._may_differ_by_a_constant(version, support)]:
                try:
                    trial = self.tried(version, support, up_to_constant=up_to_constant)
                except NotStatable as obstacle:
                    trials.obstacle = trials.obstacle or str(obstacle)
                    continue
                if not trial:
                    continue
                if any(sample.holds for sample in trial.samples) and self.is_blind(trial):
                    # One equation cannot clash with another. So what holds on it is not accused, though not confirmed.
                    is_excuse = [premise.role for premise in support.premises] == [Role.EQUATION]
                    trials.others += [trial] if is_excuse and not support.targets and trial.failing.holds else []
                    continue
                if (trial := self.completed(trial)).conditions is not None:
                    trials.confirmed = self.narrowed(trial)
                    return trials
                trials.others.append(trial)
        return trials

    def is_blind(self, trial: Trial) -> bool:
        """Whether the link would hold with a term spoilt too. Premises that clash force a letter to 0, and do that."""
        support = trial.support
        if not (trial.probe.solved.equations or support.having(Role.VALUE) or support.targets or trial.up_to_constant):
            return False
        for spoilt in islice(_spoilt(trial.version.formula, is_solution=bool(support.targets)), _MOST_SPOILT):
            with suppress(NotStatable):
                other = self.tried(replace(trial.version, formula=spoilt), support, up_to_constant=trial.up_to_constant)
                if other and sum(sample.fit is Fit.HOLDS for sample in other.samples) >= sum(
                    sample.holds for sample in trial.samples
                ):
                    return True
        return False

    def _may_differ_by_a_constant(self, version: Version, support: Support) -> bool:
        is_own = any(side.has("primitive") for side in version.formula.sides)
        inherited = any(side.has("primitive") for premise in support.premises for side in premise.formula.sides)
        return (self.link.has_primitive or inherited) and not is_own and not support.targets

    def probe(self, version: Version, support: Support, *, up_to_constant: bool = False) -> Probe:
        asked = question(version.formula, support, self._bounds, up_to_constant=up_to_constant)
        return Probe(asked, is_loose=self.link.is_loose)

    def tried(
        self, version: Version, support: Support, *, up_to_constant: bool = False, points: int = _FIRST_POINTS
    ) -> Trial | None:
        """None if there is no point to compare at, or if the support is not one for such a link."""
        if self._is_idle(support):
            return None
        probe = self.probe(version, support, up_to_constant=up_to_constant)
        if not self._is_fair(version, support, probe, up_to_constant):
            return None
        samples = probe.first(points)
        if not samples and probe.question.bounds:  # such as x > 100, which the points do not reach
            probe = Probe(replace(probe.question, bounds=()), is_loose=self.link.is_loose)
            samples = [sample for sample in probe.first(points) if sample.holds]
        return Trial(version, support, probe, tuple(samples), up_to_constant) if samples else None

    def _is_fair(self, version: Version, support: Support, probe: Probe, up_to_constant: bool) -> bool:
        """A value from far above proves nothing general, and no value proves an inequality."""
        if support.targets and self.link.rank:
            return False
        if up_to_constant and not all(side.symbols for side in probe.question.goals[0].sides):
            return False
        passing = [value for value in support.having(Role.VALUE) if isinstance(value.subject, str)]
        if not self.link.is_equation:
            return not passing and not support.having(Role.EQUATION)
        own = Premise(version.formula).definition if not self.link.rank else None
        if own and any(value.subject in own[1].symbols for value in passing):
            return False  # it is a formula in that letter, and says more than what happens at one value
        is_near = all(value.is_given or self.here.paragraph - value.position.paragraph <= 1 for value in passing)
        return is_near or probe.is_constant

    def completed(self, trial: Trial) -> Trial:
        """The trial with its conditions, if it holds."""
        if not any(sample.holds for sample in trial.samples):
            return trial
        probe = trial.probe
        samples = surveyed(probe)
        if len({str(sample.values.get(SIGN)) for sample in samples if sample.holds}) < 1 + (SIGN in probe.free):
            return replace(trial, samples=tuple(samples))
        said = question(trial.version.formula, trial.support, self.said, up_to_constant=trial.up_to_constant).bounds
        return replace(trial, samples=tuple(samples), conditions=unsaid_range(probe, samples, said), said=said)

    def _is_idle(self, support: Support) -> bool:
        """Whether an equation would be satisfied even without the link that is to solve it."""
        key = support.targets, support.premises
        if support.targets and key not in self._idle:
            self._idle[key] = False
            with suppress(NotStatable):
                without = Probe(question(support.targets[0].formula, Support(support.premises)))
                self._idle[key] = any(sample.holds for sample in without.first(2))
        return self._idle.get(key, False)

    def narrowed(self, trial: Trial) -> Trial:
        """Without the premises that it does not need."""
        for premise in trial.support.premises[::-1] if len(trial.support.used) > 1 else ():
            fewer = replace(
                trial.support, premises=tuple(item for item in trial.support.premises if item is not premise)
            )
            with suppress(NotStatable):
                other = self.tried(trial.version, fewer, up_to_constant=trial.up_to_constant)
                other = other and self.completed(other)
                if other and other.conditions is not None and len(other.conditions) <= len(trial.conditions or ()):
                    trial = other
        return trial

    def unknown_names(self, formula: Formula) -> frozenset[str]:
        """Those of which no premise says anything."""
        known = frozenset().union(*(premise.names for premise in self.scope.premises if premise.role is not Role.BOUND))
        return names_in(formula.sides) - known


def _spoilt(formula: Formula, *, is_solution: bool) -> Iterator[Formula]:
    """The link with one term doubled. In a solution, and in a constant of integration, that may rightly not matter."""
    left, right = formula.sides
    if is_solution:
        yield replace(
            formula, sides=(left, right + call("exp", right) + symbol(likeliest_variable(right.symbols) or "x"))
        )
        return
    for place, node in nodes(formula):
        parent = parent_of(formula, place)
        is_term = parent.op == "add" if parent else not any(map(is_closed, formula.sides))
        if is_term and names(node) and not names(node) <= CONSTANTS and not node.has("order"):
            yield replaced(formula, place, Term("mul", (TWO, node)))


def is_arithmetic(formula: Formula) -> bool:
    return all(map(is_closed, formula.sides))
