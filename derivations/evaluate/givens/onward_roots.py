"""The zeros of a closed form in order from a place onwards, also those that it only touches, and those beside a pole.

The term is brought over one denominator, and each factor of the numerator is scanned with its derivatives. A zero
of a factor may lie where the term has no value, so the caller must evaluate the term there.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from derivations import work
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.root_grids import onward_values
from derivations.evaluate.values.scope import Scope, Values
from derivations.notation.calculus import NoDerivative, differentiate, elementary
from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, ZERO, Term, call
from numeric.balls import Real, ball
from numeric.root_scans import scanned_roots

_MOST_DERIVATIVES, _LARGEST_DERIVATIVE = 8, 400
_WORK_FOR_A_ROOT = 500


def onward_roots(
    term: Term, name: str, conditions: Iterable[Relation], values: Values, origin: Real, way: int, digits: int
) -> Iterator[tuple[Real, bool]]:
    """Each with whether it is certain. `way` is 1 for upwards and -1 for downwards."""
    scope = Scope(digits)
    factors = [[compiled(part).of(name, scope, values) for part in parts] for parts in _scanned_parts(term, name)]
    for start, end in pairwise(onward_values(name, conditions, values, origin, way)):
        found = [zero for derivatives in factors for zero in scanned_roots(derivatives, start, end, digits=digits)]
        work.spend(len(found) * _WORK_FOR_A_ROOT)
        yield from sorted(found, key=lambda zero: way * ball(zero[0]).mid())


@lru_cache(maxsize=200)
def _scanned_parts(term: Term, name: str) -> list[list[Term]]:
    numerator, _ = _as_quotient(elementary(term), name)
    return [_derivatives(factor, name) for factor in dict.fromkeys(_factors(numerator, name))]


def _as_quotient(term: Term, name: str) -> tuple[Term, Term]:
    if name not in term.symbols:
        return term, ONE
    if (term.op, term.name) == ("call", "tan"):
        return call("sin", *term.args), call("cos", *term.args)
    if (term.op, term.name) == ("call", "gamma"):
        return ONE, ONE / term
    if term.op not in ("add", "neg", "mul", "div"):
        return term, ONE
    parts = [_as_quotient(arg, name) for arg in term.args]
    (top, bottom), (other_top, other_bottom) = parts[0], parts[-1]
    match term.op:
        case "neg":
            return -top, bottom
        case "mul":
            return top * other_top, bottom * other_bottom
        case "div":
            return top * other_bottom, bottom * other_top
    top, bottom = ZERO, ONE
    for other_top, other_bottom in parts:
        top, bottom = top * other_bottom + other_top * bottom, bottom * other_bottom
    return top, bottom


def _factors(term: Term, name: str) -> Iterator[Term]:
    """Parts of which one vanishes wherever the term does."""
    if term.op in ("mul", "neg") or (term.op == "call" and term.name in ("abs", "sqrt")):
        yield from (factor for arg in term.args for factor in _factors(arg, name))
    elif term.op == "pow" and (term.args[1].rational or 0) > 0:
        yield from _factors(term.args[0], name)
    elif name in term.symbols:
        yield term


def _derivatives(term: Term, name: str) -> list[Term]:
    """The term and its slope. A sum of powers has more derivatives, and a polynomial all that are not constant."""
    is_algebraic = not any(
        node.op == "call" or (node.op in ("div", "pow") and name in node.args[1].symbols)
        for node in term.walk()
        if name in node.symbols
    )
    found = [term]
    with suppress(NoDerivative):
        for _ in range(_MOST_DERIVATIVES if is_algebraic else 1):
            slope = elementary(differentiate(found[-1], name))
            if name not in slope.symbols or slope.size > _LARGEST_DERIVATIVE:
                break
            found.append(slope)
    return found
