"""Whether a link that fails is a slip, or was never meant to hold everywhere.

x^2 - 5x + 6 = 0 fails as an identity, and so does a second definition of f. So a link is accused only if it fails at
every point, in every reading and on every support, and there is evidence that it was meant to hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from derivations.documents.support.figure_slips import of_arithmetic, of_worked_figure
from derivations.documents.support.identity_slips import against_its_proof, of_identity, on_the_authors_word
from derivations.documents.support.links import Link, Version
from derivations.documents.support.near_misses import Accusation, Edit, NearMiss, Size
from derivations.documents.support.points import Fit
from derivations.documents.support.shapes import (
    is_counter,
    is_figure,
    is_name,
    names,
    names_in,
    skeleton,
)
from derivations.documents.support.trials import Bench, Trial, Trials, is_arithmetic
from derivations.notation.formulas import MIRRORED
from derivations.notation.terms import Term

_POINTS_BEFORE_ACCUSING = 24


def accusation(bench: Bench, trials: Trials) -> Accusation | None:
    link = bench.link
    failing = [trial for trial in trials.others if trial.failing.fit is Fit.FAILS]
    failing = [trial for trial in failing if trial.version.is_sure and trial.version.is_likeliest]
    if not failing or is_excused(link):
        return None
    if any(trial.holds_somewhere for trial in trials.others):
        return None if link.is_equation else _within_its_bounds(bench, failing[0])
    if {version.formula for version in link.versions if version.is_sure} - {
        trial.version.formula for trial in trials.others
    }:
        return None  # one of its readings could not be compared
    found = _of_equation(bench, failing) if link.is_equation else _of_inequality(bench, failing[0])
    return found if found and _fails_throughout(found.trial) else None


def _of_equation(bench: Bench, failing: list[Trial]) -> Accusation | None:
    if not failing[0].support.used and failing[0].probe.is_constant and is_arithmetic(failing[0].version.formula):
        return of_arithmetic(bench, failing[0])
    general = [trial for trial in failing if not trial.probe.is_constant]
    general = general if bench.link.side.relation != "~=" else []
    numeric = (of_worked_figure(bench, trial) for trial in failing if trial.probe.is_constant)
    stated = (against_its_proof(bench, trial) for trial in failing)
    return (
        of_identity(bench, general)
        or next(filter(None, numeric), None)
        or next(filter(None, stated), None)
        or on_the_authors_word(bench, general)
    )


def _fails_throughout(trial: Trial) -> bool:
    """A formula with roots may hold only where its letters stand in one order."""
    count = _POINTS_BEFORE_ACCUSING // (4 if trial.probe.is_costly else 1)
    samples = [sample for sample in trial.probe.first(count) if all(value > 0 for value in sample.values.values())]
    return not replace(trial, samples=tuple(samples)).holds_somewhere


def is_excused(link: Link) -> bool:
    statement = link.statement
    has_two_units = bool(link.before.unit) and link.before.unit != link.side.unit
    is_complex = any("i" in side.symbols for side in link.formula.sides) and len(link.versions) == 1
    is_denied = statement.is_hedged or statement.cues.denies or link.side.relation == ":="
    return is_denied or has_two_units or is_complex or _has_partials_as_d(link)


def _has_partials_as_d(link: Link) -> bool:
    """Old books write du/dx and du/dy for the partial derivatives, and the chain rule has its own form."""
    pairs = {(node.args[0], node.name) for node in link.formula.walk() if node.op == "diff" and is_name(node.args[0])}
    return len({above for above, _ in pairs}) < len(pairs)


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


def _within_its_bounds(bench: Bench, trial: Trial) -> Accusation | None:
    """An inequality in one letter is concluded for a range that its own sentence gives, and fails there."""
    link, (left, right) = bench.link, trial.version.formula.sides
    is_in_one_letter = len(names(left)) == 1 and names(left) == names(right) and not trial.probe.has_functions
    bounds = [bound.formula for bound in bench.firm]
    is_ranged = bool(bounds) and all(
        names_in(bound.sides) == names(left) and any(map(is_name, bound.sides)) for bound in bounds
    )
    is_concluded = link.cues.concludes and not link.rank and not link.statement.is_inline and not link.is_loose
    is_real = not is_counter(min(names(left), default="n"))
    return (
        Accusation(trial)
        if is_in_one_letter and is_ranged and is_concluded and is_real and not trial.support.used
        else None
    )


def _is_plain(side: Term) -> bool:
    return side.size < 4


def _other_relations(bench: Bench, trial: Trial) -> Iterator[NearMiss]:
    formula = trial.version.formula
    for op in ("=", MIRRORED[formula.ops[0]]):
        edited = replace(formula, ops=(op,))
        other = bench.tried(Version(edited), trial.support)
        if other and other.failing.holds and (other := bench.completed(other)).conditions is not None:
            yield NearMiss(Edit(Size.SIGN, f"{op} for {formula.ops[0]}", edited), other)
            return
