"""A failure, written so that a person can check it by hand."""

from flint import fmpq

from derivations.claims.results import Witness
from derivations.crosscheck.comparing.outcomes import Outcome
from derivations.evaluate.givens.free_functions import is_coefficient
from derivations.evaluate.givens.plan import Plan, Point
from derivations.notation.plain.plain_writer import plain, plain_relation
from derivations.notation.terms import ONE, ZERO, Term, apply, infinity_sign, number, symbol
from numeric.balls import Real, ball, decimal_text, fraction, working_digits


def witness_of(plan: Plan, point: Point, outcome: Outcome) -> Witness:
    assert outcome.goal
    with working_digits(max(60, outcome.digits)):
        terms = {name: point[name] if name in point else _as_term(value) for name, value in outcome.values.items()}
        variable = plan.functions.variable if plan.problem.variable else "x"
        coefficients = {name: term for name, term in terms.items() if is_coefficient(name)}
        coefficients[plan.functions.variable] = symbol(variable)
        # An initial value that a given already names needs no second mention.
        named = {
            name
            for name, term in plan.solved.items()
            if name in plan.initial.values() and not term.has("add", "mul", "div")
        }
        shown = [(name, plain(term)) for name, term in terms.items() if name not in named and not is_coefficient(name)]
        shown += [
            (plain(apply(name, symbol(variable), order)), plain(member.substitute(coefficients).transform(_folded)))
            for name, (order, member) in plan.families.members.items()
        ]
        notes = [outcome.reason] if outcome.reason else []
        if len(plan.problem.goals) > 1:
            notes.append(f"the part that fails is {plain_relation(outcome.goal)}")
        return Witness(tuple(shown), *_sides(outcome), note="; ".join(notes))


def _sides(outcome: Outcome) -> tuple[str, str, bool, str]:
    assert outcome.goal
    left, right = outcome.left, outcome.right
    if left is None or right is None:
        terms = (outcome.goal.left, outcome.goal.right)
        texts = [
            decimal_text(value, 6) if value is not None else plain(term) if infinity_sign(term) else "no value"
            for value, term in zip((left, right), terms, strict=True)
        ]
        return (texts[0], texts[1], outcome.rigorous, "") if not outcome.goal.remainder else ("", "", False, "")
    with working_digits(25_000):
        difference = ball(left - right)
    if outcome.goal.op == "~=":
        figure = plain(outcome.goal.right)
        places = sum(letter.isdigit() for letter in figure.partition("*")[0].lstrip("-0."))
        return decimal_text(left, places + 3), figure, outcome.rigorous, decimal_text(difference, 3)
    digits = next((count for count in (6, 12, 20) if decimal_text(left, count) != decimal_text(right, count)), 20)
    return decimal_text(left, digits), decimal_text(right, digits), outcome.rigorous, decimal_text(difference, 3)


def _as_term(value: Real) -> Term:
    if isinstance(value, fmpq) and value.height_bits() < 60:
        return number(fraction(value))
    text = decimal_text(value, 12)
    size = Term("number", name=text.lstrip("-") if "e" not in text or len(text.partition("e")[2]) < 6 else "0")
    return -size if text.startswith("-") else size


def _folded(node: Term) -> Term:
    """Drop the parts of a family whose coefficient is zero."""
    if node.rational is not None and node.args:
        return number(node.rational)
    match node.op, node.args:
        case "add", terms:
            return sum(terms, ZERO)
        case "neg", (inner,):
            return -inner
        case "mul", (left, right):
            return left * right
        case "call", (argument,) if node.name == "exp" and argument == ZERO:
            return ONE
    return node
