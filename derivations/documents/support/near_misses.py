"""The small edits after which a failing link holds. One such edit is the evidence that an identity was meant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction

from flint import arb

from derivations.crosscheck.repairing.edits import Place, negated, nodes, parent_of, replaced, without_term
from derivations.documents.reading.book_writer import written
from derivations.documents.support.expansion import NotStatable
from derivations.documents.support.links import Version
from derivations.documents.support.shapes import DERIVATIVES, is_name, is_same_equation, names_in, skeleton
from derivations.documents.support.solving import secant_root
from derivations.documents.support.trials import Bench, Trial
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import Formula
from derivations.notation.terms import ONE, TWO, Term, number, symbol
from numeric.balls import ball, exact, fraction, working_digits
from numeric.errors import NoValue

_HOLE = symbol("#")
_MOST_NODES, _MOST_LETTERS = 160, 6


class Size(IntEnum):
    """How much an edit changes. The larger it is, the less it shows."""

    SIGN = 0
    NUMBER = 1
    LETTER = 2
    SHAPE = 3


@dataclass(frozen=True)
class Edit:
    size: Size
    text: str
    formula: Formula
    negates_a_side: bool = False


@dataclass(frozen=True)
class NearMiss:
    edit: Edit
    trial: Trial


def near_misses(bench: Bench, trial: Trial, largest: Size) -> Iterator[NearMiss]:
    """The smallest edits come first."""
    formula = trial.version.formula
    seen = {formula}
    for edit in _edits(bench, trial, largest) if sum(side.size for side in formula.sides) < _MOST_NODES else ():
        if edit.formula in seen or _is_empty(edit.formula, formula):
            continue
        seen.add(edit.formula)
        version = Version(edit.formula, trial.version.note, bounds=trial.version.bounds)
        with suppress(NotStatable):
            other = bench.tried(version, trial.support, up_to_constant=trial.up_to_constant, points=1)
            if other and (other := bench.completed(other)).conditions is not None and _holds_widely(other, trial):
                yield NearMiss(edit, other)


def is_copy(miss: NearMiss) -> bool:
    """Whether the edit only copies a side or a premise, which shows a variant of it and no slip."""
    left, right = sides = miss.edit.formula.sides
    premises = miss.trial.support.used
    forms = (sides, (negated(left), negated(right)))
    return skeleton(left) == skeleton(right) or any(
        is_same_equation(form, item.formula.sides) for item in premises for form in forms
    )


def _holds_widely(mended: Trial, failing: Trial) -> bool:
    positive = [sample for sample in mended.samples if all(value > 0 for value in sample.values.values())]
    is_whole = any(condition.ops == ("in",) for condition in mended.conditions or ())
    return not is_whole and (sum(sample.holds for sample in positive) * 3 >= len(positive) or failing.probe.is_costly)


def _is_empty(edited: Formula, printed: Formula) -> bool:
    """Whether the edit makes a part cancel, as in x - x or x/x."""
    return sum(map(_cancels, edited.walk())) > sum(map(_cancels, printed.walk()))


def _cancels(node: Term) -> bool:
    if node.op == "div":
        return skeleton(node.args[0]) == skeleton(node.args[1])
    if node.op == "add":
        parts = {skeleton(arg) for arg in node.args}
        return node.rational == 0 or any(skeleton(-arg) in parts for arg in node.args)
    return node.op in LIMITING and node.name not in node.args[0].symbols


def _brief(term: Term) -> str:
    text = written(term)
    return text if len(text) < 32 else f"{text[:28]}…"


def _edit(size: Size, formula: Formula, place: Place, old: Term, new: Term) -> Edit:
    return Edit(size, f"{_brief(new)} for {_brief(old)}", replaced(formula, place, new))


def _edits(bench: Bench, trial: Trial, largest: Size) -> Iterator[Edit]:
    formula = trial.version.formula
    unprinted = [place for place, node in nodes(formula) if node in trial.version.unprinted]
    places = [
        (place, node)
        for place, node in nodes(formula)
        if not _is_fixed(formula, place, node) and not any(place[: len(outer)] == outer != place for outer in unprinted)
    ]
    yield from _signs(formula, places)
    if largest >= Size.NUMBER:
        yield from _numbers(bench, trial, places)
        yield from _after_a_change_of_case(formula)
    if largest >= Size.LETTER:
        yield from _letters(trial, places)
    if largest >= Size.SHAPE and not trial.probe.is_costly:
        yield from _shapes(formula, places)
        yield from _coefficients(bench, trial, places)


def _is_fixed(formula: Formula, place: Place, node: Term) -> bool:
    """Whether it is the letter of a differential, or holds a remainder."""
    parent = parent_of(formula, place)
    is_letter = parent is not None and parent.op in ("differential", "primitive", "partial")
    is_index = parent is not None and parent.op in ("sum", "product") and place[-1] > 0 and node.op != "number"
    return node.has("order") or is_index or (is_letter and parent is not None and place[-1] == len(parent.args) - 1)


def _signs(formula: Formula, places: list[tuple[Place, Term]]) -> Iterator[Edit]:
    for place, node in places:
        parent = parent_of(formula, place)
        is_subscript = parent is not None and parent.op == "apply" and parent.name.endswith("_")
        if (
            is_subscript
            or (place == (0,) and is_name(node))
            or (parent and parent.op in ("mul", "div", "neg", *DERIVATIVES) and node.op != "neg")
        ):
            continue
        how = f"the sign of {_brief(node)} changed" if parent else f"the {('left', 'right')[place[0]]} side negated"
        yield Edit(Size.SIGN, how, replaced(formula, place, negated(node)), negates_a_side=not parent)


def _numbers(bench: Bench, trial: Trial, places: list[tuple[Place, Term]]) -> Iterator[Edit]:
    formula = trial.version.formula
    for place, node in places:
        if node.op == "number" and (old := node.rational) is not None:
            solved = _solved(bench, trial, place, _HOLE, old)
            values = [solved] if solved and (solved.denominator == 1 or "." in node.name) else []
            values += [old + 1, old - 1] if old.denominator == 1 and not values else []
            yield from (_edit(Size.NUMBER, formula, place, node, number(value)) for value in values if value > 0)


def _coefficients(bench: Bench, trial: Trial, places: list[tuple[Place, Term]]) -> Iterator[Edit]:
    """A number that is missing before a term, and a term that is missing from a sum."""
    formula = trial.version.formula
    for place, node in places:
        parent = parent_of(formula, place)
        if (
            node.op in ("neg", "number")
            or (not parent and (not place[0] or is_name(formula.sides[0])))
            or (parent and parent.op not in ("add", "neg", "call", "pow"))
        ):
            continue
        factor = _solved(bench, trial, place, Term("mul", (_HOLE, node)), Fraction(1))
        if factor and factor != 1 and max(abs(factor.numerator), factor.denominator) <= 12:
            new = number(factor * node.rational) if node.rational else number(factor.numerator) * node
            yield _edit(Size.SHAPE, formula, place, node, new if node.rational else new / number(factor.denominator))
    letters = [symbol(name) for name in sorted(formula.sides[0].symbols & formula.sides[1].symbols)[:3]]
    right = formula.sides[1]
    for part in [*letters, *(a * b for a in letters for b in letters if a.name < b.name)] if right.op == "add" else ():
        factor = _solved(bench, trial, (1,), right + Term("mul", (_HOLE, part)), Fraction(1))
        if factor and factor.denominator == 1:
            term = number(factor) * part
            yield Edit(Size.SHAPE, f"a term {_brief(term)} added", replaced(formula, (1,), right + term))


def _solved(bench: Bench, trial: Trial, place: Place, pattern: Term, start: Fraction) -> Fraction | None:
    """The plain number that makes the link hold at one point, if it is put into the hole of the pattern."""
    version = replace(trial.version, formula=replaced(trial.version.formula, place, pattern))
    with suppress(NotStatable, NoValue, KeyError), working_digits(60):
        probe = bench.probe(version, trial.support, up_to_constant=trial.up_to_constant)
        goal = probe.question.goals[0]
        is_slow = any(node.op in LIMITING and _HOLE.name in node.symbols for node in goal.walk())
        if is_slow or _HOLE.name not in probe.free or _HOLE.name in probe.whole:
            return None
        drawn = {name: value for name, value in trial.failing.values.items() if name in probe.free}
        gap = probe.gap_in(_HOLE.name, drawn)
        value = fraction(secant_root(gap, arb(exact(start)), ball(exact(start * Fraction(17, 16) + Fraction(1, 64)))))
        simple = value.limit_denominator(10**4)
        return simple if abs(simple - value) < abs(value) / 10**10 and abs(simple) < 10**12 else None
    return None


def _letters(trial: Trial, places: list[tuple[Place, Term]]) -> Iterator[Edit]:
    formula = trial.version.formula
    formulas = (formula, *(premise.formula for premise in trial.support.used))
    free = frozenset().union(*(names_in(item.sides) for item in formulas))
    quantities = [node for item in formulas for node in item.walk() if is_name(node) and node.name in free]
    letters = list(dict.fromkeys(node for node in quantities if node.size < 5))[:_MOST_LETTERS]
    for place, node in places:
        # A letter that stands only once is more likely to be new than to be misprinted.
        is_repeated = is_name(node) and sum(other == node for _, other in places) > 1
        is_twin = node.op == "symbol" and symbol(node.name.swapcase()) in letters
        options = [other for other in letters if other not in (node, *formula.sides)] if is_repeated or is_twin else []
        if node.op == "call":
            options = [replace(node, name=name) for name in FUNCTIONS[node.name].lookalikes]
        elif node.op == "diff" and node.args[0].op == "symbol" and node.args[1].op == "symbol":
            options = [Term("diff", node.args[::-1], node.args[0].name)]
        yield from (_edit(Size.LETTER, formula, place, node, other) for other in options)


def _shapes(formula: Formula, places: list[tuple[Place, Term]]) -> Iterator[Edit]:
    """An exponent, a factor or a term that was lost, added or put in the wrong place."""
    letters = [symbol(name) for name in sorted(formula.sides[0].symbols & formula.sides[1].symbols)[:3]]
    for place, node in places:
        parent, args = parent_of(formula, place), node.args
        options: list[Term] = []
        if node.op in ("mul", "div"):
            options += [Term("div" if node.op == "mul" else "mul", args), args[0]]
            options.append(args[1] if node.op == "mul" else node.with_args(*args[::-1]))
        elif node.op == "add" and len(args) > 2:
            options += [without_term(node, index) for index in range(len(args))]
        elif node.op == "pow" or (node.op == "call" and node.name == "sqrt"):
            options.append(args[0])
        elif node.op in ("integral", "sum"):
            options.append(node.with_args(args[0], args[2], args[1]))
        if parent and node.op in ("symbol", "apply", "add", "call") and parent.op not in DERIVATIVES:
            options += [node**TWO, node ** number(3)]
        if parent and parent.op in ("add", "neg") and node.op != "neg":
            options += [node * letter for letter in letters]
        if node.op == "symbol" and parent and parent.op in ("pow", "apply") and place[-1] == len(parent.args) - 1:
            options += [node + ONE, node - ONE]
        if node.op == "number" and parent and parent.op in ("call", "pow") and place[-1] == 0:
            options += [letter**node for letter in letters]  # the base is lost
        if node.op == "call" and node.args[0].op == "mul" and node.args[0].args[0].op == "number":
            power, angle = node.args[0].args  # cos 2x for cos^2 x
            options.append(node.with_args(angle) ** power)
        if node.op == "pow" and args[0].op == "call" and args[1].op == "number":
            options.append(args[0].with_args(args[1] * args[0].args[0]))
        yield from (_edit(Size.SHAPE, formula, place, node, new) for new in options)


def _after_a_change_of_case(formula: Formula) -> Iterator[Edit]:
    """A stray n among letters N is a slip of its own, and may have come with another."""
    letters = [node.name for node in formula.walk() if node.op == "symbol"]
    for stray in (name for name in letters if letters.count(name) == 1 and letters.count(name.swapcase()) > 1):
        twin = symbol(stray.swapcase())
        mended = formula.map(lambda side, stray=stray, twin=twin: side.substitute({stray: twin}))  # type: ignore[misc]
        numbers = dict.fromkeys(node for node in mended.walk() if node.op == "number")
        for place, node in (item for item in nodes(mended) if item[1] == twin):
            for edit in (_edit(Size.NUMBER, mended, place, node, new) for new in numbers):
                yield replace(edit, text=f"{twin.name} for {stray}, and {edit.text}")


@dataclass(frozen=True)
class Accusation:
    """With `needs_repair`, it stands only if the engine confirms one of the near misses."""

    trial: Trial
    misses: tuple[NearMiss, ...] = ()
    needs_repair: bool = False
