"""Whether a link that fails is a slip, or was never meant to hold everywhere.

x^2 - 5x + 6 = 0 fails as an identity, and so does a second definition of f. So a link is accused only if it fails
everywhere, in every reading and on every support, and there is evidence that it was meant to hold: it is closed
arithmetic, it is a near miss, or it is the next step in solving an equation for one unknown.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from derivations.documents.reading.book_writer import written
from derivations.documents.support.figures import figure_side, right_figure, significant_digits
from derivations.documents.support.links import Link, Version
from derivations.documents.support.near_misses import Edit, NearMiss, Size, is_copy, near_misses
from derivations.documents.support.points import Fit
from derivations.documents.support.premises import Premise, Role
from derivations.documents.support.shapes import (
    degree_in_differentials,
    has_operation,
    is_closed,
    is_figure,
    is_name,
    names,
    skeleton,
)
from derivations.documents.support.trials import Bench, Trial, Trials, is_arithmetic
from derivations.notation.formulas import MIRRORED, Formula
from derivations.notation.terms import ZERO, Term, number
from numeric.balls import fraction
from numeric.errors import NoValue

_MOST_SEARCHED, _MOST_REPAIRS = 3, 2
# What a figure is multiplied by when it changes its unit, beside the powers of ten.
_CONVERSIONS = (3, 7, 12, 16, 20, 24, 36, 60, 112, 144, 240, 365, 1728, 1760, 2240, 3600, 5280, 57.29578, 3437.747)


@dataclass(frozen=True)
class Accusation:
    """With `needs_repair`, it stands only if the engine confirms one of the near misses."""

    trial: Trial
    misses: tuple[NearMiss, ...] = ()
    needs_repair: bool = False


def accusation(bench: Bench, trials: Trials) -> Accusation | None:
    link = bench.link
    failing = [trial for trial in trials.others if trial.version.is_sure and _fails(trial)]
    if not failing or _is_excused(link) or any(trial.holds_somewhere for trial in trials.others):
        return None
    if {version.formula for version in link.versions} - {trial.version.formula for trial in trials.others}:
        return None  # one of its readings could not be compared
    if not link.is_equation:
        return _of_inequality(bench, failing[0])
    if not failing[0].support.used and failing[0].probe.is_constant and is_arithmetic(failing[0].version.formula):
        return _of_arithmetic(bench, failing[0])
    if link.is_loose and not any(trial.probe.is_constant for trial in failing):
        return None
    general = sorted((trial for trial in failing if not trial.probe.is_constant), key=_unlikeness)
    for trial in islice((trial for trial in general if _largest_edit(bench, trial) is not None), _MOST_SEARCHED):
        if misses := _telling_misses(bench, trial):
            return Accusation(trial, misses, needs_repair=True)
    numeric = (_of_worked_figure(bench, trial) for trial in failing if trial.probe.is_constant)
    return next(filter(None, numeric), None) or _on_the_authors_word(bench, general)


def _fails(trial: Trial) -> bool:
    return any(sample.fit is Fit.FAILS for sample in trial.samples)


def _is_excused(link: Link) -> bool:
    formula, statement = link.formula, link.statement
    degrees = {degree_in_differentials(side) for side in formula.sides if side != ZERO}
    is_finite_step = (
        None in degrees or len(degrees) > 1 or max(degrees, key=lambda degree: degree or 0, default=0) not in (0, 1)
    )
    has_two_units = bool(link.before.unit) and link.before.unit != link.side.unit
    is_complex = any("i" in side.symbols for side in formula.sides) and len(link.versions) == 1
    is_defined = link.side.relation == ":="
    return statement.is_hedged or statement.cues.denies or is_finite_step or has_two_units or is_complex or is_defined


def _sides(trial: Trial) -> tuple[Fraction, Fraction] | None:
    try:
        left, right = (trial.probe.value(side, trial.samples[0].values) for side in trial.probe.question.goals[0].sides)
    except NoValue:
        return None
    return fraction(left), fraction(right)


def _changes_its_unit(link: Link, trial: Trial) -> bool:
    if not (sides := _sides(trial)) or not all(sides):
        return False
    ratio = float(min(Fraction(10**15), max(sides[0] / sides[1], sides[1] / sides[0])))
    factors = (*_CONVERSIONS, *(10**power for power in range(1, 13))) if link.side.unit else (100, 57.29578)
    return any(abs(ratio / factor - 1) < 0.006 for factor in factors)


def with_right_figure(bench: Bench, trial: Trial) -> tuple[NearMiss, ...]:
    formula, sides = trial.version.formula, _sides(trial)
    place = figure_side(formula)
    if place is None and formula.sides[1].rational is not None:
        place = 1
    if place is None or not sides or trial.support.targets:
        return ()
    printed, value = formula.sides[place], sides[1 - place]
    is_decimal = is_figure(printed) and ("." in written(printed) or value.denominator > 10**4)
    if not is_decimal and value.denominator > 10**6:
        return ()
    new = right_figure(printed, value) if is_decimal else number(value.numerator) / number(value.denominator)
    edited = replace(formula, sides=(formula.sides[0], new) if place else (new, formula.sides[1]))
    mended = bench.tried(Version(edited, trial.version.note), trial.support)
    edit = Edit(Size.NUMBER, f"{written(new)} for {written(printed)}", edited)
    return (NearMiss(edit, mended),) if mended and (mended := bench.completed(mended)).conditions is not None else ()


def _of_arithmetic(bench: Bench, trial: Trial) -> Accusation | None:
    """0 = 1 ends a proof by contradiction, and sqrt(2) ~= 1.5 may be a first approximation."""
    link, (left, right) = bench.link, trial.version.formula.sides
    if (is_figure(left) and is_figure(right)) or _changes_its_unit(link, trial):
        return None
    if link.side.relation == "~=" or link.statement.cues.approximates:
        other = left if is_figure(right) else right if is_figure(left) else None
        is_computed = other is not None and other.size > 3 and not has_operation(other)
        if not is_computed or not _is_far_off(trial, 1 / 200 if link.side.relation == "=" else 1 / 50):
            return None
    misses = with_right_figure(bench, trial) or tuple(islice(near_misses(bench, trial, Size.NUMBER), 1))
    return Accusation(trial, misses)


def _is_far_off(trial: Trial, share: float) -> bool:
    sides = _sides(trial)
    return sides is not None and abs(sides[0] - sides[1]) > abs(sides[0]) * Fraction(share)


def _unlikeness(trial: Trial) -> int:
    """How many letters stand on one side only, once the premises are used."""
    goal, solved = trial.probe.question.goals[0], trial.probe.solved
    left, right = (solved.depends([Formula((side,), ())]) | side.functions for side in goal.sides)
    return 0 if ZERO in goal.sides and trial.support.used else len(left ^ right)


def _largest_edit(bench: Bench, trial: Trial) -> Size | None:
    """How far from holding the link may be, and still have been meant to hold. None if nothing would show that."""
    link, formula, support = bench.link, trial.version.formula, trial.support
    cues, is_operation = link.cues, any(map(has_operation, formula.sides))
    has_head = not link.rank and is_name(formula.sides[0])
    if has_head and (cues.defines or not any(formula.sides[0].name in premise.names for premise in support.used)):
        return None
    if _unlikeness(trial) > (3 if link.rank or support.used else 1) or any(premise.is_slip for premise in support.used):
        return None
    is_posed = cues.defines or (cues.supposes and not cues.concludes)
    is_posed |= cues.task == "solve" and not link.rank and not support.used and not cues.concludes
    if is_posed:
        return Size.SIGN if is_operation or not cues.defines else None
    is_local = all(
        premise.position.passage == bench.here.passage or _is_recent(bench, premise) for premise in support.used
    )
    if not is_local or support.having(Role.VALUE):
        return Size.NUMBER if cues.concludes or is_operation else Size.SIGN
    is_asserted = bool(link.rank) or is_operation or cues.concludes or cues.names_identity
    return Size.SHAPE if is_asserted or not cues.has_words else Size.LETTER


def _is_recent(bench: Bench, premise: Premise) -> bool:
    return premise.position.section == bench.here.section and bench.here.group - premise.position.group <= 8


def _telling_misses(bench: Bench, trial: Trial) -> tuple[NearMiss, ...]:
    largest = _largest_edit(bench, trial)
    assert largest is not None
    found: list[NearMiss] = []
    for miss in near_misses(bench, trial, largest):
        if found and miss.edit.size > found[0].edit.size:
            break
        if is_copy(miss) and not _is_a_long_copy(bench.link, miss):
            return ()
        found += [miss] if _is_telling(bench, trial, miss) else []
        if len(found) == _MOST_REPAIRS:
            break
    return tuple(found)


def _is_a_long_copy(link: Link, miss: NearMiss) -> bool:
    """A long side that is copied with one change is a slip. A short one is a second example."""
    is_carried = bool(link.rank) or (link.cues.concludes and miss.edit.size is Size.SIGN)
    return (
        is_carried
        and min(side.size for side in miss.edit.formula.sides) + max(side.size for side in miss.edit.formula.sides) > 24
    )


def _is_telling(bench: Bench, trial: Trial, miss: NearMiss) -> bool:
    """Whether so much agrees after the edit that it cannot be chance. Any equation can be solved for one number."""
    link, mended = bench.link, miss.trial
    formula = miss.edit.formula
    if mended.probe.is_constant and not trial.support.targets:
        return False
    if any(map(is_closed, trial.version.formula.sides)) and not any(map(has_operation, formula.sides)):
        if not trial.support.used or miss.edit.size > Size.NUMBER:
            return False
    size = sum(side.size for side in formula.sides)
    size += sum(side.size for premise in trial.support.used for side in premise.formula.sides) // 2
    is_posed = link.cues.defines or (link.cues.supposes and not link.cues.concludes)
    needed = 7 + 2 * miss.edit.size + 8 * is_posed - 2 * (link.cues.concludes or link.cues.names_identity)
    return size + 3 * any(map(has_operation, formula.sides)) >= needed


def _of_worked_figure(bench: Bench, trial: Trial) -> Accusation | None:
    """A figure that the formulas and values just before it determine."""
    link, support, formula = bench.link, trial.support, trial.version.formula
    cues, here = link.cues, bench.here
    is_posed = cues.defines or (cues.supposes and not cues.concludes and is_name(formula.sides[0]) and not link.rank)
    if (
        is_posed
        or not support.used
        or any(premise.is_slip for premise in support.used)
        or _changes_its_unit(link, trial)
    ):
        return None
    if equations := support.having(Role.EQUATION):
        return _of_step(bench, trial, equations)
    values = support.having(Role.VALUE)
    is_local = all(_is_recent(bench, premise) or premise.position.passage == here.passage for premise in support.used)
    is_plugged = bool(values) and here.group - max(value.position.group for value in values) <= 1
    restates = any(value.formula.sides[0] in formula.sides for value in values)
    if not is_local or restates or (values and not is_plugged) or not any(map(is_closed, formula.sides)):
        return None
    digits = max(significant_digits(side) for side in formula.sides if is_closed(side))
    if digits >= 4 and (misses := tuple(islice(near_misses(bench, trial, Size.NUMBER), 1))) and not is_copy(misses[0]):
        if formula.sides[1] == misses[0].edit.formula.sides[1]:
            return Accusation(trial, misses, needs_repair=True)
    is_just_said = bool(values) and all(value.position.sentence == here.sentence for value in values)
    is_near = digits >= 3 and not _is_far_off(trial, 1 / 10) and not link.statement.cues.approximates
    if link.side.relation == "=" and ((is_just_said and cues.concludes) or is_near):
        return Accusation(trial, with_right_figure(bench, trial), needs_repair=True)
    return None


def _of_step(bench: Bench, trial: Trial, equations: list[Premise]) -> Accusation | None:
    """The next row in solving an equation for its one unknown must keep a root."""
    link, (before, *others) = bench.link, equations
    is_next = not others and len(trial.support.used) == 1 and bench.scope.premises[0] is before
    is_next &= bench.here.group - before.position.group <= 1 and bench.here.passage == before.position.passage
    is_under_way = bool(before.rests_on) or link.cues.concludes
    has_one_unknown = len(before.names) == 1 and before.names == names(trial.version.formula.sides[0]) | names(
        trial.version.formula.sides[1]
    )
    if not (is_next and is_under_way and has_one_unknown) or link.rank or link.cues.supposes or link.is_loose:
        return None
    misses = tuple(islice((miss for miss in near_misses(bench, trial, Size.NUMBER) if not is_copy(miss)), 1))
    misses = misses or with_right_figure(bench, trial)
    return Accusation(trial, misses, needs_repair=True) if misses else None


def _on_the_authors_word(bench: Bench, general: list[Trial]) -> Accusation | None:
    """What is called an identity is one, however far from holding it is."""
    link = bench.link
    alone = next((trial for trial in general if not trial.support.used), None)
    if not alone or not link.statement.cues.names_identity or link.cues.supposes or link.cues.defines:
        return None
    left, right = map(names, alone.version.formula.sides)
    is_alone = bench.unknown_names(alone.version.formula) == left and not alone.probe.has_functions
    return Accusation(alone) if left == right and is_alone and not is_name(alone.version.formula.sides[0]) else None


def _of_inequality(bench: Bench, trial: Trial) -> Accusation | None:
    """Most inequalities are conditions. One that is concluded, and holds the other way or as an equation, is not."""
    link, formula = bench.link, trial.version.formula
    left, right = formula.sides
    if trial.support.used or formula.ops[0] not in ("<", "<=", ">", ">=") or trial.probe.has_functions:
        return None
    if names(left) != names(right) or link.cues.supposes or link.cues.defines or skeleton(left) == skeleton(right):
        return None
    if is_arithmetic(formula):
        return (
            None if is_figure(left) and is_figure(right) else Accusation(trial, tuple(_other_relations(bench, trial)))
        )
    misses = tuple(miss for miss in _other_relations(bench, trial) if not miss.trial.conditions)
    is_plain = any(_is_plain(side) for side in formula.sides) or link.statement.cues.supposes
    is_telling = misses and (misses[0].edit.formula.ops == ("=",) or (not link.rank and not is_plain))
    return Accusation(trial, misses, needs_repair=True) if link.cues.concludes and is_telling else None


def _is_plain(side: Term) -> bool:
    return side.size < 4


def _other_relations(bench: Bench, trial: Trial) -> Iterator[NearMiss]:
    formula = trial.version.formula
    for op in ("=", MIRRORED[formula.ops[0]]):
        edited = replace(formula, ops=(op,))
        other = bench.tried(Version(edited), trial.support)
        if other and all(sample.holds for sample in other.samples):
            if (other := bench.completed(other)).conditions is not None:
                yield NearMiss(Edit(Size.SIGN, f"{op} for {formula.ops[0]}", edited), other)
                return
