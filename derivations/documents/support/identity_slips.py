"""Slips in links with free letters. The evidence is a near miss that is too good to be chance.

How large an edit counts depends on how plainly the link was asserted, and on how near its premises stand.
"""

from __future__ import annotations

from dataclasses import replace

from derivations.documents.support.constants import differ_in_a_constant
from derivations.documents.support.distance import is_local, is_passing, is_standing, steps_back
from derivations.documents.support.links import Link, Version
from derivations.documents.support.near_misses import Accusation, Edit, NearMiss, Size, is_copy, near_misses
from derivations.documents.support.premises import Premise, Role
from derivations.documents.support.shapes import (
    degree_in_differentials,
    has_operation,
    is_closed,
    is_name,
    leaves,
    names,
    names_in,
)
from derivations.documents.support.trials import Bench, Trial
from derivations.notation.calculus import linear_parts
from derivations.notation.formulas import Formula
from derivations.notation.terms import ZERO, symbol

_MOST_SEARCHED, _MOST_REPAIRS = 3, 2
# The parts that must agree after a change of sign, and how many more for each larger kind of edit.
_PARTS_NEEDED, _PARTS_FOR_A_SIZE = 7, 2
# And how many more where the link is posed as a condition, or rests on a model from far back.
_PARTS_FOR_A_DOUBT = 8
_PARTS_OF_A_LONG_COPY = 24


def of_identity(bench: Bench, failing: list[Trial]) -> Accusation | None:
    searched = [(trial, largest) for trial in failing if (largest := largest_edit(bench, trial)) is not None]
    searched.sort(key=lambda item: _remoteness(bench, item[0]))
    seen: set[object] = set()
    for trial, largest in searched:
        asked = trial.probe.question.goals, tuple(trial.probe.solved.equations)
        if asked not in seen and len(seen) < _MOST_SEARCHED:
            seen.add(asked)
            if misses := _telling_misses(bench, trial, largest):
                return Accusation(trial, misses, needs_repair=True)
    return None


def _remoteness(bench: Bench, trial: Trial) -> int:
    """The support that was meant is near, and leaves the same letters on both sides."""
    return 3 * unlikeness(trial) + max((min(12, steps_back(bench, item)) for item in trial.support.used), default=0)


def unlikeness(trial: Trial) -> int:
    """How many letters stand on one side only, once the premises are used."""
    goal, solved = trial.probe.question.goals[0], trial.probe.solved
    left, right = (solved.depends([Formula((side,), ())]) | side.functions for side in goal.sides)
    return 0 if ZERO in goal.sides and trial.support.used else len(left ^ right)


def _is_posed(link: Link, trial: Trial) -> bool:
    cues = link.cues
    is_set = cues.task == "solve" and not link.rank and not trial.support.used and not cues.concludes
    is_series = any(side.has("order") for side in trial.version.formula.sides) and not is_name(link.formula.sides[0])
    return (cues.defines or (cues.supposes and not cues.concludes) or is_set) and not is_series


def _is_restating(link: Link, trial: Trial) -> bool:
    """Whether it gives a second formula for a name that has one."""
    subject = Premise(trial.version.formula).subject
    return not link.rank and subject is not None and any(item.subject == subject for item in trial.support.premises)


def largest_edit(bench: Bench, trial: Trial) -> Size | None:
    """How far from holding the link may be, and still have been meant to hold. None if nothing would show that."""
    link, formula, support = bench.link, trial.version.formula, trial.support
    cues, is_operation, used = link.cues, any(map(has_operation, formula.sides)), support.used
    own = Premise(formula).definition if not link.rank else None
    if own and (cues.defines or not any(own[0].name in premise.names for premise in used)):
        return None
    if unlikeness(trial) > (3 if link.rank or used or is_operation else 1) or not all(
        _may_accuse(bench, item) for item in used
    ):
        return None
    if sum(any(side.has("either_sign") for side in item.formula.sides) for item in used) > 1:
        return None  # the signs of two formulas need not go together
    is_asserted = bool(link.rank) or cues.concludes or cues.names_identity or link.is_result
    is_asserted |= any(side.has("order") for side in formula.sides)
    if cues.is_parallel and not link.rank and support.having(Role.EQUATION):
        return None
    is_to_be_solved = cues.is_solved and not (link.rank or used or is_operation or cues.names_identity)
    if _gives_a_new_value(trial) or (is_to_be_solved and len(names_in(formula.sides)) == 1):
        return None
    if _is_restating(link, trial):
        is_beside = any(not steps_back(bench, item) or item.position.passage == bench.here.passage for item in used)
        is_carried = (cues.concludes or not cues.has_words) or (link.is_result and not is_beside)
        return Size.NUMBER if is_carried and not cues.supposes else None
    if _is_posed(link, trial):
        return Size.NUMBER if is_operation or not (cues.defines or _is_linear_in_one_letter(trial)) else None
    is_indirect = support.targets or support.having(Role.VALUE) or len(trial.probe.solved.equations) > 1
    if (
        is_indirect
        or link.statement.cues.approximates
        or _has_finite_steps(link)
        or not all(is_local(bench, premise) for premise in used)
    ):
        return Size.NUMBER if is_asserted or is_operation or not cues.has_words else Size.SIGN
    is_bare = not (link.rank or used or is_operation or cues.concludes or cues.names_identity)
    if (is_bare and bench.here.example) or (link.is_result and link.statement.is_said):
        # In an exercise it may be there to be solved, and an answer may be to another question than we took.
        return None if _is_linear_in_one_letter(trial) else Size.NUMBER
    return Size.SHAPE if is_asserted or is_operation or not cues.has_words else Size.LETTER


def _gives_a_new_value(trial: Trial) -> bool:
    """Whether a premise has set the same side to a number."""
    sides = set(trial.version.formula.sides)
    return any(
        side in sides and is_closed(other)
        for premise in trial.support.premises
        for side, other in (premise.formula.sides, premise.formula.sides[::-1])
    ) and (any(map(is_closed, sides)) or any(map(is_name, sides)))


def _is_linear_in_one_letter(trial: Trial) -> bool:
    left, right = trial.version.formula.sides
    letters = names_in((left, right))
    return len(letters) == 1 and linear_parts(left - right, symbol(min(letters))) is not None


def _has_finite_steps(link: Link) -> bool:
    """In y + dy = (x + dx)^2 a differential is a small quantity, whose higher powers come and go."""
    degrees = {degree_in_differentials(side) for side in link.formula.sides if side != ZERO}
    return len(degrees) > 1 or not degrees <= {0, 1}


def _may_accuse(bench: Bench, premise: Premise) -> bool:
    if premise.is_slip or premise.is_hedged or is_passing(premise):
        return False
    if premise.role is Role.VALUE and isinstance(premise.subject, str):
        return premise.is_given or steps_back(bench, premise) <= 3
    return is_local(bench, premise) or is_standing(bench, premise)


def _telling_misses(bench: Bench, trial: Trial, largest: Size) -> tuple[NearMiss, ...]:
    found: list[NearMiss] = []
    for miss in near_misses(bench, trial, largest):
        if found and miss.edit.size > found[0].edit.size:
            break
        if (is_copy(miss) and not _is_a_long_copy(bench.link, miss)) or differ_in_a_constant(
            trial.version.formula, miss.edit.formula
        ):
            return ()
        found += [miss] if _is_telling(bench, trial, miss) else []
        if len(found) == _MOST_REPAIRS or (found and miss.edit.negates_a_side):
            break
    return tuple(found)


def _is_a_long_copy(link: Link, miss: NearMiss) -> bool:
    """A long side that is copied with one change is a slip. A short one is a second example."""
    is_carried = bool(link.rank) or (
        (link.cues.concludes or not miss.trial.support.used) and miss.edit.size is Size.SIGN
    )
    return (
        is_carried
        and miss.edit.size <= Size.NUMBER
        and sum(side.size for side in miss.edit.formula.sides) > _PARTS_OF_A_LONG_COPY
    )


def _is_telling(bench: Bench, trial: Trial, miss: NearMiss) -> bool:
    """Whether so much agrees after the edit that it cannot be chance. Any equation can be solved for one number."""
    link, formula, size = bench.link, miss.edit.formula, miss.edit.size
    if miss.trial.probe.is_constant and not trial.support.targets:
        return False
    mended = bench.narrowed(miss.trial)
    used, is_operation = mended.support.used, any(map(has_operation, formula.sides))
    if any(map(is_closed, trial.version.formula.sides)):
        # It has the form of a condition. So it must be an operation, the next step, or an identity by itself.
        is_step = any(item.role is Role.EQUATION and steps_back(bench, item) <= 1 for item in used)
        is_worked = is_operation and ZERO not in trial.version.formula.sides
        if size > Size.NUMBER or not (is_step or is_worked or (not trial.support.used and not _is_posed(link, trial))):
            return False
    if size >= Size.LETTER:
        left, right = mended.probe.question.goals[0].sides
        is_rearranged = leaves(left) == leaves(right) and not mended.probe.solved.equations
        if size is Size.LETTER and (is_rearranged or any(side.functions for side in formula.sides)):
            return False
        if names_in(trial.version.formula.sides) - names_in(formula.sides) and size is Size.SHAPE:
            return False
    parts = sum(side.size for side in formula.sides) + 3 * is_operation
    parts += sum(side.size for premise in used for side in premise.formula.sides) // 2
    is_doubtful = _is_posed(link, trial) or not all(is_local(bench, premise) for premise in used)
    needed = _PARTS_NEEDED + _PARTS_FOR_A_SIZE * (size - (link.cues.concludes or link.cues.names_identity))
    return parts >= needed + _PARTS_FOR_A_DOUBT * is_doubtful


def on_the_authors_word(bench: Bench, general: list[Trial]) -> Accusation | None:
    """What is called an identity is one, however far from holding it is."""
    link = bench.link
    alone = next((trial for trial in general if not trial.support.used), None)
    if not alone or link.is_loose or not link.statement.cues.names_identity or link.cues.supposes or link.cues.defines:
        return None
    left, right = map(names, alone.version.formula.sides)
    is_alone = bench.unknown_names(alone.version.formula) == left and not alone.probe.has_functions
    return Accusation(alone) if left == right and is_alone and not is_name(alone.version.formula.sides[0]) else None


def against_its_proof(bench: Bench, trial: Trial) -> Accusation | None:
    """A theorem states one formula for a name, and its proof ends in another in the same letters."""
    link, used = bench.link, trial.support.used
    is_from_proof = len(used) == 1 and used[0].position.line > link.place.line and not used[0].is_slip
    if not link.is_result or not is_from_proof or not _is_restating(link, trial) or unlikeness(trial):
        return None
    assert used[0].definition
    proved = replace(trial.version.formula, sides=(trial.version.formula.sides[0], used[0].definition[1]))
    mended = bench.tried(Version(proved), trial.support)
    edit = Edit(Size.SHAPE, "what the proof arrives at", proved)
    return Accusation(trial, (NearMiss(edit, bench.completed(mended)),) if mended else ())
