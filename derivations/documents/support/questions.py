"""A link with the premises that it may rest on, put as a question in the engine's own terms."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from derivations.documents.support.expansion import Expansion, NotStatable
from derivations.documents.support.motion import Motion
from derivations.documents.support.premises import Premise, Role
from derivations.documents.support.shapes import likeliest_variable, names_in
from derivations.notation.calculus import NoDerivative
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term, symbol

_MOST_DERIVATIVES = 3


@dataclass(frozen=True)
class Support:
    """The link follows from `premises`. Or, with `targets`, it is a solution: with it, the premises give those.

    A solution takes the place of an earlier definition of its name, unless it `is_implicit`.
    """

    premises: tuple[Premise, ...] = ()
    targets: tuple[Premise, ...] = ()
    is_implicit: bool = False

    @cached_property
    def expansion(self) -> Expansion:
        return Expansion([premise for premise in self.premises if premise.definition])

    @property
    def used(self) -> tuple[Premise, ...]:
        return (*self.targets, *self.premises)

    def having(self, *roles: Role) -> list[Premise]:
        return [premise for premise in self.used if premise.role in roles]


@dataclass(frozen=True)
class Question:
    """Whether the `goals` hold wherever the `equations` and `bounds` do. `orders` are those of the derivatives."""

    goals: tuple[Formula, ...]
    equations: tuple[Formula, ...] = ()
    bounds: tuple[Formula, ...] = ()
    orders: tuple[tuple[str, int], ...] = ()
    # The numbers that the author printed, and the formulas that were put for her letters.
    figures: frozenset[Term] = frozenset()
    abbreviations: tuple[tuple[str, Term], ...] = ()

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(side.symbols for item in (*self.goals, *self.equations) for side in item.sides))


def question(
    formula: Formula, support: Support, bounds: tuple[Formula, ...] = (), *, up_to_constant: bool = False
) -> Question:
    """Raises `NotStatable`."""
    try:
        if not support.targets:
            return _question([formula], support, bounds, up_to_constant)
        own = Premise(formula)
        if own.definition and own.definition[0].name not in names_in(
            side for item in support.used for side in item.formula.sides
        ):
            own = Premise(formula, may_define=False)
        premises = (*support.premises, own) if support.is_implicit else (own, *support.premises)
        return _question([target.formula for target in support.targets], Support(premises), bounds, False)
    except NoDerivative as what:
        raise NotStatable(f"the derivative of a {what} has no formula") from None
    except RecursionError:
        raise NotStatable("its definitions are nested too deep") from None


def _question(stated: list[Formula], support: Support, bounds: tuple[Formula, ...], up_to_constant: bool) -> Question:
    expansion = support.expansion
    given = [premise.formula for premise in support.premises if premise.role is Role.EQUATION]
    given += [premise.formula for premise in expansion.spare]
    goals, equations = ([item.map(expansion.of) for item in items] for items in (stated, given))
    sides = [side for item in (*goals, *equations) for side in item.sides]
    if any(side.has("order") for item in equations for side in item.sides):
        raise NotStatable("an equation that it rests on has a remainder")
    tied = frozenset().union(*(side.functions for item in equations for side in item.sides))
    motion = Motion(sides, tied, likeliest_variable(names_in(sides)) if up_to_constant else "")
    goals = [_lowered(goal, motion, up_to_constant) for goal in goals]
    equations = [replace(_lowered(item, motion, False), ops=("=",)) for item in equations]
    wanted = max(motion.order(side) for goal in goals for side in goal.sides)
    equations = [form for item in equations for form in _with_derivatives(item, motion, wanted)]
    symbols = frozenset().union(*(side.symbols for item in (*goals, *equations) for side in item.sides))
    kept = []
    for bound in bounds:
        with suppress(NotStatable):
            lowered = bound.map(expansion.of).map(motion.lowered)
            own = frozenset().union(*(side.symbols for side in lowered.sides))
            is_plain = not any(side.functions or side.has("diff") for side in lowered.sides)
            kept += [lowered] if is_plain and own and own <= symbols else []
    printed = (*stated, *(premise.formula for premise in support.premises))
    figures = frozenset(node for item in printed for node in item.walk() if node.op == "number")
    letters = sorted(frozenset().union(*(side.symbols for item in stated for side in item.sides)) - symbols)
    abbreviations = tuple((name, expansion.of(symbol(name))) for name in letters)
    return Question(tuple(goals), tuple(equations), tuple(kept), tuple(motion.orders.items()), figures, abbreviations)


def _lowered(formula: Formula, motion: Motion, up_to_constant: bool) -> Formula:
    if any(side.has("dots") for side in formula.sides):
        raise NotStatable("its dots leave terms unsaid")
    sides: tuple[Term, ...] = tuple(map(motion.lowered, formula.sides))
    if any(node.op != "add" and any(arg.has("order") for arg in node.args) for side in sides for node in side.walk()):
        raise NotStatable("a remainder stands inside a product or a function")
    if up_to_constant or any(map(motion.primitives, sides)):
        if formula.ops != ("=",):
            raise NotStatable("an indefinite integral stands in an inequality")
        sides = motion.differentiated(*sides)
    return replace(formula, sides=sides)


def _with_derivatives(equation: Formula, motion: Motion, wanted: int) -> Iterator[Formula]:
    """An equation between letters that move holds all along, so its derivatives hold too."""
    yield equation
    order = max(map(motion.order, equation.sides))
    for _ in range(min(wanted - order, _MOST_DERIVATIVES) if order >= 0 else 0):
        equation = equation.map(motion.slope)
        yield equation
