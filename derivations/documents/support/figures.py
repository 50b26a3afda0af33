"""Printed figures. A decimal may be exact, rounded or cut, and so stands for an interval."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from flint import arb

from derivations.claims.meaning.relations import last_digit
from derivations.evaluate.values.scope import Values
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term, number, symbol
from numeric.balls import Real, ball, exact, widen
from numeric.errors import NoValue

_STEP = Fraction(1, 1000)


def significant_digits(figure: Term) -> int:
    numbers = (node.name for node in figure.walk() if node.op == "number")
    return len(next(numbers, "").partition("e")[0].replace(".", "").lstrip("0"))


def _is_decimal(node: Term) -> bool:
    return node.op == "number" and "." in node.name


def _is_inexact(term: Term) -> bool:
    """Whether it is more than arithmetic on whole numbers that has a whole result."""
    return term.rational is None or term.rational.denominator > 1 or any(map(_is_decimal, term.walk()))


def figure_side(goal: Formula) -> int | None:
    """Which side is the printed result. Of two figures it is the coarser."""
    units = [(unit, place) for place, side in enumerate(goal.sides) if (unit := last_digit(side)) is not None]
    return max(units)[1] if units else None


def may_be_rounded(goal: Formula, *, is_loose: bool) -> bool:
    """Whether one side is a figure that need not be exact. `is_loose` after "nearly" or before a unit."""
    if (place := figure_side(goal)) is None or last_digit(goal.sides[1 - place]) is not None:
        return False
    figure, other = goal.sides[place], goal.sides[1 - place]
    is_long = significant_digits(figure) >= (1 if is_loose else 3)
    return any(map(_is_decimal, figure.walk())) or (_is_inexact(other) and is_long)


def as_printed_figure(goal: Formula, gap: arb, *, is_loose: bool) -> bool:
    """Whether one side is the other to its last digit."""
    place = figure_side(goal)
    return place is not None and may_be_rounded(goal, is_loose=is_loose) and abs(gap) < exact(_unit(goal.sides[place]))


def is_rounded_or_cut(goal: Formula, gap: arb) -> bool:
    """Of a figure within one unit of its value. 0.4 is neither for 1/3. `gap` is the left side less the right."""
    place = figure_side(goal) or 0
    figure = goal.sides[place]
    excess = -gap if bool(place) == ((figure.rational or 0) > 0) else gap
    return not (figure.rational and excess > exact(_unit(figure) / 2))


def _unit(figure: Term) -> Fraction:
    return last_digit(figure) or Fraction(0)


def agrees_when_rounded(
    goal: Formula, printed: frozenset[Term], values: Values, value: Callable[[Term, Values], Real], *, is_loose: bool
) -> bool:
    """Whether the sides can meet, to the first order, if each figure is off by one unit of its last digit."""
    difference = Term("add", (goal.sides[0], -goal.sides[1]))
    is_rough = is_loose or any(map(_is_decimal, printed))
    slacks = {figure: slack for figure in printed if (slack := _slack(figure, goal, is_rough=is_rough))}
    if not slacks or len(slacks) > 40 or (difference.has(*LIMITING) and len(slacks) > 3):
        return False
    with suppress(NoValue):
        gap, reach = ball(value(difference, values)), arb(0)
        # Each place counts for itself, since the same digits may stand for two different numbers.
        for figure, slack in slacks.items():
            for place in (0, 1):
                side = goal.sides[place]
                moved = side.transform(lambda node, figure=figure: symbol("#") if node == figure else node)  # type: ignore[misc]
                if moved != side:
                    change = value(moved, values | {"#": exact((figure.rational or 0) + slack * _STEP)})
                    reach += abs(ball(change - value(side, values))) / exact(_STEP)
        return 0 in widen(gap, reach)
    return False


def _slack(figure: Term, goal: Formula, *, is_rough: bool) -> Fraction:
    is_result = any(figure in (side, -side) for side in goal.sides)
    if _is_decimal(figure):
        return _unit(figure) if significant_digits(figure) >= 2 or is_result else Fraction(0)
    is_inexact = is_result and any(map(_is_inexact, goal.sides))
    if not (is_rough or is_inexact) or significant_digits(figure) < (2 if is_result else 3):
        return Fraction(0)
    zeros = len(figure.name) - len(figure.name.rstrip("0"))
    return Fraction(10 ** min(zeros, len(figure.name) - 2) if is_result else int(not zeros))


def right_figure(printed: Term, value: Fraction) -> Term:
    """The value with as many digits as the printed figure has."""
    unit = _unit(printed)
    if printed.op != "number" and printed.args[0].op == "number" and printed.op == "mul":
        scale = printed.args[1]
        return Term("mul", (right_figure(printed.args[0], value / (scale.rational or 1)), scale))
    places = max(0, len(str(unit.denominator)) - 1)
    digits = str(abs(round(value * 10**places))).rjust(places + 1, "0")
    figure = Term("number", name=f"{digits[:-places]}.{digits[-places:]}") if places else number(int(digits))
    return figure if value >= 0 else -figure
