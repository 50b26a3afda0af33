"""Slips in links between numbers: arithmetic, a figure worked from a formula, and a step towards a root."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import nan, pi, remainder

from derivations.claims.meaning.relations import last_digit
from derivations.documents.reading.book_writer import written
from derivations.documents.support.distance import is_local, is_passing, steps_back
from derivations.documents.support.figures import figure_side, right_figure, significant_digits
from derivations.documents.support.links import Link, Version
from derivations.documents.support.near_misses import Accusation, Edit, NearMiss, Size, is_copy, near_misses
from derivations.documents.support.premises import Premise, Role
from derivations.documents.support.shapes import (
    has_operation,
    is_closed,
    is_figure,
    is_name,
    names_in,
)
from derivations.documents.support.trials import Bench, Trial
from derivations.notation.terms import number
from numeric.balls import fraction
from numeric.errors import NoValue

# What a figure is multiplied by when it changes its unit, beside the powers of ten.
_CONVERSIONS = (3, 7, 12, 16, 20, 24, 36, 60, 112, 144, 240, 365, 1728, 1760, 2240, 3600, 5280, 57.29578, 3437.747)
# A figure that was worked through several lines by hand gathers so many units of error in its last digit.
_UNITS_OF_A_WORKING = 3
# So many parts of a sum do not come right by chance when one sign is changed.
_PARTS_OF_A_SUM = 7


def _sides(trial: Trial) -> tuple[Fraction, Fraction] | None:
    try:
        left, right = (trial.probe.value(side, trial.failing.values) for side in trial.probe.question.goals[0].sides)
        return fraction(left), fraction(right)
    except NoValue:
        return None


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


def of_arithmetic(bench: Bench, trial: Trial) -> Accusation | None:
    """0 = 1 ends a proof by contradiction, and sqrt(2) ~= 1.5 may be a first approximation."""
    link, (left, right) = bench.link, trial.version.formula.sides
    is_paired = link.is_result and link.statement.is_said  # the exercise may ask for a root, or for the interest
    if is_paired or (is_figure(left) and is_figure(right)) or _changes_its_unit(link, trial):
        return None
    if _is_a_working_value(link, trial) or _is_another_branch(trial):
        return None
    other = left if is_figure(right) else right if is_figure(left) else None
    if link.side.relation == "~=" or link.statement.cues.approximates:
        is_computed = other is not None and other.size > 3 and not has_operation(other)
        if not is_computed or (link.side.relation == "~=" and not _is_far_off(trial, 1 / 50)):
            return None
    misses = with_right_figure(bench, trial) or tuple(islice(near_misses(bench, trial, Size.NUMBER), 1))
    return Accusation(trial, misses)


def _is_a_working_value(link: Link, trial: Trial) -> bool:
    """Whether it puts something handy for a constant or a surd, as pi = 22/7 and "take pi = 3" do."""
    left, right = trial.version.formula.sides
    is_surd = left.op == "call" and left.name == "sqrt" and left.rational is None and right.rational is not None
    if not (left.op == "constant" or is_surd) or has_operation(right):
        return False
    if link.cues.defines or link.cues.supposes:
        return not _is_far_off(trial, 1 / 10)
    return not is_figure(right) and not _is_far_off(trial, 1 / 100)


def _is_another_branch(trial: Trial) -> bool:
    """Old books let an inverse sine or tangent be any angle that has it."""
    called = {node.name for node in trial.version.formula.walk() if node.op == "call"}
    if not (sides := _sides(trial)) or called.isdisjoint(("asin", "acos", "atan", "acot")):
        return False
    left, right = (float(side) / pi if abs(side) < 100 else nan for side in sides)
    return abs(remainder(left - right, 1)) < 1e-9 or ("asin" in called and abs(remainder(left + right - 1, 2)) < 1e-9)


def _is_far_off(trial: Trial, share: float) -> bool:
    sides = _sides(trial)
    return sides is not None and abs(sides[0] - sides[1]) > abs(sides[0]) * Fraction(share)


def of_worked_figure(bench: Bench, trial: Trial) -> Accusation | None:
    """A figure that the formulas and values just before it determine."""
    link, support, formula = bench.link, trial.support, trial.version.formula
    cues, has_head = link.cues, is_name(formula.sides[0]) and not link.rank
    if cues.defines or not support.used or _changes_its_unit(link, trial):
        return None
    if any(
        premise.is_slip or premise.is_hedged or is_passing(premise) or not is_local(bench, premise)
        for premise in support.used
    ):
        return None
    if equations := support.having(Role.EQUATION):
        return _of_step(bench, trial, equations)
    values = support.having(Role.VALUE)
    figure = next((side for side in formula.sides[::-1] if is_closed(side)), None)
    is_plugged = not values or min(steps_back(bench, value) for value in values) <= 1
    restates = any(value.formula.sides[0] in formula.sides for value in values)
    if figure is None or restates or not is_plugged or (has_head and cues.supposes and not cues.concludes):
        return None
    if not (sides := _sides(trial)) or abs(sides[0] - sides[1]) <= _UNITS_OF_A_WORKING * (last_digit(figure) or 0) < 3:
        return None
    for miss in islice(near_misses(bench, trial, Size.SIGN), 1) if figure.size >= _PARTS_OF_A_SUM else ():
        if not miss.trial.is_figure and not miss.edit.negates_a_side:
            return Accusation(trial, (miss,), needs_repair=True)
    is_function_value = formula.sides[0].op == "apply" and all(premise.parameters for premise in support.used)
    if is_function_value and cues.concludes and not cues.supposes and sides[0] == -sides[1]:
        return Accusation(trial, with_right_figure(bench, trial), needs_repair=True)
    digits = significant_digits(figure) if is_figure(figure) else 0
    for miss in islice(near_misses(bench, trial, Size.NUMBER), 1) if digits >= 4 else ():
        if figure in miss.edit.formula.sides:  # the figure is right for another argument
            return Accusation(trial, (miss,), needs_repair=True)
    is_just_said = bool(values) and all(value.position.sentence == bench.here.sentence for value in values)
    is_worked = is_just_said and cues.concludes and not any(map(is_name, formula.sides))
    is_near = digits >= 3 and not _is_far_off(trial, 1 / 10) and not link.statement.cues.approximates
    if link.side.relation == "=" and (is_worked or is_near):
        return Accusation(trial, with_right_figure(bench, trial), needs_repair=True)
    return None


def _of_step(bench: Bench, trial: Trial, equations: list[Premise]) -> Accusation | None:
    """The next row in solving an equation for its one unknown must keep a root."""
    link, formula, before = bench.link, trial.version.formula, equations[0]
    is_next = len(trial.support.used) == 1 and bench.scope.premises[0] is before and steps_back(bench, before) <= 3
    are_roots = formula.sides[1].has("either_sign") and bool(trial.support.targets)
    is_under_way = (bool(before.rests_on) or link.cues.concludes) and not link.cues.supposes
    has_one_unknown = len(before.names) == 1 and before.names == names_in(formula.sides)
    is_under_way |= link.is_result and link.cues.task == "solve"
    if not (is_next and has_one_unknown) or link.rank or link.is_loose or link.cues.is_parallel:
        return None
    if is_under_way or are_roots:
        misses = tuple(islice((miss for miss in near_misses(bench, trial, Size.NUMBER) if not is_copy(miss)), 1))
        misses = misses or with_right_figure(bench, trial)
    else:  # words such as "multiply by 33" may open a working, but then only a sign is evidence
        is_opened = (
            link.cues.has_words and not link.cues.supposes and formula.sides[0].size + formula.sides[1].size > 12
        )
        misses = tuple(
            islice((miss for miss in near_misses(bench, trial, Size.SIGN) if not is_copy(miss)), int(is_opened))
        )
    return Accusation(trial, misses, needs_repair=True) if misses else None
