"""Claims about numbers that the givens fix, by exact arithmetic or by balls with guaranteed bounds.

Each side is enclosed in a ball that certainly holds its value, so a relation between the balls holds between the
sides. Balls show no equation, unless both are exact. A bound on an integral also shows that it converges.
"""

from collections.abc import Iterator

from flint import fmpq

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, infinity_sign
from derivations.prove.deduction.context import Context
from derivations.prove.values.enclosures import Enclosures, NotFixed
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import is_short, shown
from numeric.balls import Real, ball, decimal_text, exact, function, possible_signs, working_digits
from numeric.errors import Undefined, Unsettled

_DIGITS, _DIGITS_WITH_INTEGRATION = (30, 150, 600, 2000), (30, 100)
_DIGITS_SHOWN = 20


def prove(context: Context, goal: Relation, _: Prove) -> Proof | None:
    return _enclosed(context, goal) if goal.op != "=" else None


def prove_equation(context: Context, goal: Relation, _: Prove) -> Proof | None:
    """Tried after the algebra, which shows more of why an equation holds."""
    return _enclosed(context, goal) if goal.op == "=" else None


def _enclosed(context: Context, goal: Relation) -> Proof | None:
    if goal.remainder or goal.op not in (*SIGNS, "~=", "in") or infinity_sign(goal.left) or infinity_sign(goal.right):
        return None
    fixed = frozenset().union(*(fact.symbols for fact in context.facts if fact.op == "="))
    if not goal.symbols <= fixed:
        return None
    is_costly = goal.has("integral") or (goal.functions and any(rule.order for rule in context.laws.rules))
    may_integrate = goal.op != "=" or any(map(_has_jump_or_kink, (goal, *context.facts)))
    for digits in _DIGITS_WITH_INTEGRATION if is_costly else _DIGITS:
        enclosures = Enclosures(context, digits, may_integrate=may_integrate)
        with working_digits(digits + 35):
            try:
                left, right = enclosures.of(goal.left), enclosures.of(goal.right)
            except (NotFixed, Undefined):
                return None
            except Unsettled:
                continue
            truth = _truth(goal, left, right)
            if truth == {True}:
                return Proof("enclosure", tuple(_steps(goal, enclosures, left, right)))
            if True not in truth or goal.op in ("=", "in"):
                return None
    return None


def _has_jump_or_kink(relation: Relation) -> bool:
    """Such a function may turn a ball into an exact number, as floor and max do."""
    entries = (FUNCTIONS[node.name] for node in relation.walk() if node.op == "call")
    return any(entry.continuous or entry.smooth for entry in entries)


def _truth(goal: Relation, left: Real, right: Real) -> set[bool]:
    if goal.op == "in":
        return {isinstance(left, fmpq) and left.q == 1}
    if goal.op == "~=":
        return {sign < 0 for sign in possible_signs(function("abs")(left - right) - exact(goal.unit))}
    return {sign in SIGNS[goal.op] for sign in possible_signs(left - right)}


def _steps(goal: Relation, enclosures: Enclosures, left: Real, right: Real) -> Iterator[str]:
    yield from enclosures.solved
    for name, side, value in (("left", goal.left, left), ("right", goal.right, right)):
        if not _is_a_figure(side):
            yield f"{shown(side) if is_short(side) else f'the {name} side'} = {_with_bound(value)}"
    if goal.op == "~=":
        gap, unit = decimal_text(function("abs")(left - right), 3), decimal_text(exact(goal.unit))
        yield f"that is {gap} from {plain(goal.right)}, and so less than one unit of its last digit, {unit}"
    elif goal.op == "in":
        yield "that is an integer"
    else:
        yield f"so left - right = {decimal_text(left - right, 6)}, which is {goal.op} 0"


def _is_a_figure(term: Term) -> bool:
    return term.op == "number" or (term.op == "neg" and term.args[0].op == "number")


def _with_bound(value: Real) -> str:
    if isinstance(value, fmpq) and value.height_bits() < 64:
        return f"{value}, exactly" if value.q == 1 else f"{value} exactly, or about {decimal_text(value, 12)}"
    how = "exact" if isinstance(value, fmpq) else "ball"
    return f"{ball(value).str(_DIGITS_SHOWN).strip('[]')}, by {how} arithmetic with every error bounded"
