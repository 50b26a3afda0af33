"""Edits whose new number is computed: a coefficient, a factor or a printed figure."""

from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from fractions import Fraction

from flint import arb

from derivations.claims.meaning.relations import last_digit
from derivations.crosscheck.repairing.edits import Edit, Place, nodes, replaced
from derivations.crosscheck.repairing.screening import Screen
from derivations.errors import InputError
from derivations.evaluate.values.compiler import compiled
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import ONE, Term, infinity_sign, number, symbol
from numeric.balls import ball, exact, fraction, working_digits
from numeric.errors import NoValue

_UNKNOWN = "unknown#"
_COSTLY = ("integral", "sum", "limit", "product")


def solved_numbers(screen: Screen) -> Iterator[Edit]:
    """Each number in turn, replaced by the one that makes the statement hold at a point."""
    statement = screen.written.statement
    places = [
        (place, node) for place, node in nodes(statement) if node.op == "number" or (node.op == "div" and node.rational)
    ]
    for place, node in sorted(places, key=lambda item: item[1].op != "number"):
        assert node.rational is not None
        values = [node.rational + step for step in (1, -1)] if node.rational.denominator == 1 else []
        solved = (
            _solved(screen, place, symbol(_UNKNOWN), node.rational)
            if place[1:] or not screen.plan.is_constant
            else None
        )
        # A whole number stays whole here. A new fraction is a larger edit.
        values += [solved] if solved and (solved.denominator == 1 or node.rational.denominator > 1) else []
        for value in (value for value in values[::-1] if value > 0):
            new = number(value) if node.op == "number" else number(value.numerator) / number(value.denominator)
            yield f"{plain(new)} for {plain(node)}", replaced(statement, place, new)


def solved_factors(screen: Screen) -> Iterator[Edit]:
    """Each term in turn, times the number that makes the statement hold at a point."""
    statement = screen.written.statement
    for place, node in nodes(statement) if statement.ops == ("=",) else ():
        if (
            (node.op in ("add", "neg", "constant") and place[1:])
            or node.has("order")
            or (node.rational is not None and not place[1:])
        ):
            continue
        if (factor := _solved(screen, place, symbol(_UNKNOWN) * node, Fraction(1))) and factor > 0 and factor != 1:
            new = (
                number(factor * node.rational)
                if node.rational
                else number(factor.numerator) * node / number(factor.denominator)
            )
            yield (
                f"{plain(new)} for {plain(node)}" if new.size < 12 else f"a factor {factor} added",
                replaced(statement, place, new),
            )


def _solved(screen: Screen, place: Place, pattern: Term, start: Fraction) -> Fraction | None:
    scope = screen.scopes[0]
    with working_digits(screen.digits + 35), suppress(NoValue, InputError, KeyError):
        goals = [
            goal
            for goal in screen.goals(replaced(screen.written.statement, place, pattern))
            if _UNKNOWN in goal.symbols
        ]
        if not goals or goals[0].op not in ("=", "O") or (goals[0].op == "=" and infinity_sign(goals[0].right)):
            return None
        difference = goals[0].difference
        if any(node.op in _COSTLY and _UNKNOWN in node.symbols for node in difference.walk()):
            return None
        screen.allow_an_edit(scope)
        residual = compiled(difference).of(_UNKNOWN, scope, scope.values, scope.known)
        a, b = arb(exact(start)), arb(exact(start * Fraction(17, 16) + Fraction(1, 64)))
        fa = ball(residual(a))
        for _ in range(30):
            fb = ball(residual(b))
            if abs(b - a) < abs(b) * 1e-13 or 0 in fb - fa or not abs(b) < 1e30:
                break
            a, b, fa = b, (b - fb * (b - a) / (fb - fa)).mid(), fb
        value = fraction(b)
        simple = value.limit_denominator(max(1, int(10**4.5 / max(1.0, float(abs(value))) ** 0.5)))
        return simple if abs(simple - value) < abs(value) / 10**10 else None
    return None


def corrected_figure(screen: Screen) -> tuple[Edit, bool]:
    """The right figure with the same digits, and whether the printed one is near it in value or in spelling."""
    statement, scope = screen.written.statement, screen.scopes[0]
    side = 1 if last_digit(statement.sides[1]) is not None else 0
    place, digits = next((place, node) for place, node in nodes(statement) if place[0] == side and node.op == "number")
    with working_digits(screen.digits + 35):
        (goal,) = screen.goals(statement)
        scale = screen.goals(replaced(statement, place, ONE))[0].right.rational or Fraction(1)
        value = fraction(scope.value(goal.left)) / scale
    mantissa, mark, exponent = digits.name.partition("e")
    places = len(mantissa.partition(".")[2])
    step = max(Fraction(1), goal.unit / abs(scale) * Fraction(10) ** (places - int(exponent or 0)))
    count = int(round(abs(value) * Fraction(10) ** (places - int(exponent or 0)) / step) * step)
    text = str(count).rjust(places + 1, "0")
    figure = Term("number", name=(f"{text[:-places]}.{text[-places:]}" if places else text) + mark + exponent)
    signed = figure if value >= 0 else -figure
    is_near = (
        abs(value - (digits.rational or 0)) < abs(value) / 20
        or SequenceMatcher(None, figure.name, digits.name).ratio() > 0.74
    )
    return (f"{plain(signed)} for {digits.name}", replaced(statement, place, signed)), is_near
