"""Trying one formula: as it stands, then with what the author may have had in mind."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Protocol

from derivations.claims.claim import Claim, Verdict
from derivations.claims.results import Result
from derivations.documents import signs
from derivations.documents.asides import Aside, Asides
from derivations.documents.knowledge import Knowledge
from derivations.documents.links import Link
from derivations.documents.repairs import telling_repairs
from derivations.documents.shapes import as_definition, is_figure, orders
from derivations.documents.signs import holds
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_writer import plain_formula

_MOST_ASIDES = 3
_LOOK_BACK = 30


class Judge(Protocol):
    def __call__(self, claim: Claim, *, repair: bool = False, briefly: bool = False) -> Result:
        """`briefly` is for a guess at what the author meant, which gets only a share of the time."""


def _instead(knowledge: Knowledge, formula: Formula) -> Knowledge | None:
    """The knowledge with this formula in the place of what it contradicts. None if it has no such place."""
    changed = knowledge.copy()
    if formula.ops != ("=",):
        return changed if changed.bound(formula) else None
    if definition := as_definition(formula):
        changed.define(definition)
    elif name := next(iter(orders(formula)), None):
        changed.govern(name, formula)
    else:
        return None
    return changed


class Trial:
    """`result` is the best that was reached. `slip` is the earlier wrong formula that it rests on, if any."""

    def __init__(self, formula: Formula, knowledge: Knowledge, judge: Judge, extra: Sequence[Formula] = ()) -> None:
        self.formula, self.knowledge, self.judge, self.extra = formula, knowledge, judge, list(extra)
        self.slip: Aside | None = None
        self.result = self._as_it_stands()
        # Bounds from different parts of a paper may clash, and a letter may have been defined for another use.
        if self.result.verdict is Verdict.INVALID and knowledge.bounds:
            unbounded = replace(knowledge, bounds=[])
            if (result := self._probe([], unbounded)).verdict is not Verdict.INVALID:
                self.knowledge, self.result = unbounded, result
        if not self.holds and not self.is_refuted and not extra and holds(result := self._guess([], Knowledge())):
            self.result = result

    @property
    def holds(self) -> bool:
        return holds(self.result)

    @property
    def is_refuted(self) -> bool:
        return self.result.verdict is Verdict.REFUTED

    def _probe(self, more: list[Formula], knowledge: Knowledge | None = None, *, repair: bool = False) -> Result:
        return self.judge((knowledge or self.knowledge).claim(self.formula, [*self.extra, *more]), repair=repair)

    def _as_it_stands(self) -> Result:
        """Most steps are plain algebra, which is quicker to check without the differential equations."""
        knowledge, sides = self.knowledge, self.formula.sides
        governed = knowledge.without_closed_form(knowledge.reach(sides))
        is_algebra = all(governed & knowledge.reach([side], through_laws=False) for side in sides)
        if is_algebra and all(side.op not in ("symbol", "apply", "diff", "limit") for side in sides):
            result = self._guess([], replace(knowledge, laws={}, points={}))
            if result.verdict is Verdict.PROVED:
                return result
        return self._probe([])

    def _guess(self, more: list[Formula], knowledge: Knowledge | None = None) -> Result:
        return self.judge((knowledge or self.knowledge).claim(self.formula, [*self.extra, *more]), briefly=True)

    def _accept(self, result: Result, note: str, conditions: Sequence[Formula] = ()) -> None:
        stated = tuple(plain_formula(self.knowledge.completed(condition)) for condition in conditions)
        self.result = replace(result, claim=replace(result.claim, note=note), conditions=(*stated, *result.conditions))

    def with_signs(self) -> None:
        if not self.is_refuted or not (found := signs.unsaid(self.formula, self.knowledge, self._probe)):
            return
        conditions, result = found
        stated = " and ".join(plain_formula(self.knowledge.completed(condition)) for condition in conditions)
        self._accept(result, f"holds if {stated}, which no formula before it says" if holds(result) else "", conditions)

    def with_asides(self, asides: Asides) -> None:
        if self.is_refuted:
            self._with_conditions(asides)
        if self.result.verdict in (Verdict.REFUTED, Verdict.INVALID):
            self._with_replaced(asides)

    def _with_conditions(self, asides: Asides) -> None:
        for chosen in self._conditions(asides):
            formulas = [aside.formula for aside in chosen]
            if holds(result := self._guess(formulas)):
                lines = ", ".join(map(str, sorted({aside.line for aside in chosen})))
                self._accept(result, f"holds under line {lines}", formulas)
                return

    def _with_replaced(self, asides: Asides) -> None:
        for aside in self._bearing(asides.replaced):
            if (knowledge := _instead(self.knowledge, aside.formula)) and holds(result := self._guess([], knowledge)):
                self._accept(result, f"holds under line {aside.line}, which a later formula had replaced")
                return

    def with_slips(self, asides: Asides) -> None:
        if not self.is_refuted:
            return
        for slip in self._bearing(asides.slips):
            knowledge, extra = _instead(self.knowledge, slip.formula), self.extra
            if not knowledge:
                is_covered = self.knowledge.free(*self.formula.sides) <= self.knowledge.free(*slip.formula.sides)
                if not is_covered or not asides.is_just_before(slip):
                    continue
                knowledge, extra = replace(self.knowledge, laws={}, points={}), [*extra, slip.formula]
            trial = Trial(self.formula, knowledge, partial(self.judge, briefly=True), extra)
            trial.with_signs()
            if trial.holds:
                self.inherit(trial.result, slip)
                return

    def inherit(self, result: Result, slip: Aside) -> None:
        self.slip = slip
        self._accept(result, f"follows from line {slip.line}, and so carries its slip on")

    def _bearing(self, asides: list[Aside]) -> list[Aside]:
        """The latest of those that share a name with the formula."""
        reached = self.knowledge.reach(self.formula.sides)
        latest = reversed(asides[-_LOOK_BACK:])
        return [aside for aside in latest if self._subject(aside.formula) & reached][:_MOST_ASIDES]

    def _subject(self, formula: Formula) -> set[str]:
        definition = as_definition(formula)
        return {definition.name} if definition and not definition.parameters else self.knowledge.reach(formula.sides)

    def _conditions(self, asides: Asides) -> Iterator[list[Aside]]:
        """A value, or a condition from far away, may only explain why one side lacks a symbol.

        More would hide slips: after "at t = 0", many a wrong closed form holds.
        """
        left, right = (self.knowledge.free(side) for side in (self.formula.sides[0], self.formula.sides[-1]))
        is_equation = self.formula.ops in (("=",), ("~=",))
        values = [aside for name, aside in asides.values.items() if name in left ^ right and is_equation]
        near, far = [], []
        for aside in reversed(asides.conditions[-_LOOK_BACK:]):
            own = self.knowledge.free(*aside.formula.sides)
            if asides.is_near(aside) and own & (left | right if not aside.is_inline else left ^ right):
                near.append(aside)
            elif asides.is_recent(aside) and not aside.is_inline and left != right and left ^ right <= own:
                far.append(aside)
        if values:
            yield values
        yield from ([aside] for aside in (near + far)[:_MOST_ASIDES])
        if near and len(values + near) > 1 and left != right:
            yield values + near[:2]

    @cached_property
    def repaired(self) -> Result:
        """The refutation with its repairs. A repair may itself need the unsaid signs."""
        result = self._probe([], repair=True)
        positive = signs.positive(self.formula, self.knowledge)
        if not result.repairs and positive and signs.may_matter(self.formula, self.knowledge):
            signed = self._probe(positive, repair=True)
            result = signed if signed.repairs else result
        return result if result.verdict is Verdict.REFUTED else self.result

    def repairs(self) -> list[Formula]:
        return telling_repairs(self.repaired) if self.is_refuted else []


def values_for(link: Link, formula: Formula, knowledge: Knowledge, asides: Asides) -> list[Formula]:
    """The values to put in, where a formula works out a figure and they fix all its symbols.

    x^2 + y^2 = 25 has that form too, so it takes only the values that stand beside it.
    """
    free = knowledge.free(*formula.sides)
    if not any(map(is_figure, formula.sides)) or not free <= set(asides.values):
        return []
    values = [aside for name, aside in asides.values.items() if name in free]
    is_named = any(side.op in ("symbol", "apply") for side in formula.sides)
    if link.place or is_named or formula.ops == ("~=",) or any(map(asides.is_near, values)):
        return [aside.formula for aside in values]
    return []
