"""Solving a given may divide by something that can be zero. Those zeros are cases of their own: a*b = a*c at a = 0."""

from collections.abc import Iterator
from contextlib import suppress

from flint import arb, fmpq

from derivations.evaluate.values.compiler import evaluate
from derivations.notation.domains import domain
from derivations.notation.terms import BINDERS, ZERO, Term, symbol
from numeric.balls import ball
from numeric.errors import NoValue

_SCALES = (fmpq(1, 7), fmpq(9, 4), fmpq(-3, 5))


def divisors(solution: Term, left: Term, right: Term) -> list[Term]:
    """The factors by which a solution of left = right divides, and the equation itself does not."""
    own = {factor for side in (left, right) for factor in _below_the_line(side)}
    return [factor for factor in dict.fromkeys(_below_the_line(solution)) if factor not in own]


def vanishing_factors(left: Term, right: Term) -> list[Term]:
    """For a product that is 0, each factor. Solving for one symbol finds the zeros of only some of them."""
    factors = list(_factors(right if left == ZERO else left)) if ZERO in (left, right) else []
    return factors if len(factors) > 1 else []


def _below_the_line(term: Term) -> Iterator[Term]:
    return (factor for condition in domain(term) if condition.op == "!=" for factor in _factors(condition.left))


def _factors(term: Term) -> Iterator[Term]:
    if term.op in ("mul", "neg", "div", "pow"):
        yield from (factor for arg in term.args[: 2 if term.op == "mul" else 1] for factor in _factors(arg))
    elif (term.symbols or term.functions or term.rational == 0) and (term.op, term.name) != ("call", "exp"):
        yield term


def vanishes_identically(term: Term) -> bool:
    """Whether it is 0 at ordinary values of its symbols and functions. This only steers the choice of points."""
    if term.rational is not None:
        return term.rational == 0
    letters: dict[Term, Term] = {}

    def lettered(node: Term) -> Term:
        if node.op in ("symbol", "apply", *BINDERS):
            return letters.setdefault(node, symbol(f"_{len(letters)}"))
        return node.with_args(*map(lettered, node.args))

    closed, zeros = lettered(term), 0
    for scale in _SCALES:
        values = {letter.name: scale * fmpq(101 + 17 * k * k, 97 + 13 * k) for k, letter in enumerate(letters.values())}
        with suppress(NoValue):
            value = ball(evaluate(closed, {**values}))
            if 0 not in value or not value.rad() < arb(10) ** -40:
                return False
            zeros += 1
    return zeros > 0
