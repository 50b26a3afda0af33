"""Differentiation and solving on terms. The prover and the numeric check share it; a test compares it with mpmath.

A derivative passes under an integral or a sum only where a `Permit` says so, by default where the form alone shows that
it may. Elsewhere it is *held*: it stays a diff node, which each leg must justify or compute in its own way.
"""

from collections.abc import Callable
from functools import lru_cache

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.entry_formulas import formula_at
from derivations.notation.interchange import is_finite_sum, is_plainly_allowed, moving_limits
from derivations.notation.terms import ONE, ZERO, E, Term, call, derivative_of, infinity_sign, number, symbol

# Whether the derivative in a variable may pass under the sign of an integral or a sum.
Permit = Callable[[Term, str], bool]


class NoDerivative(Exception):
    """A derivative that has no formula in the notation."""


@lru_cache(maxsize=4096)
def elementary(term: Term) -> Term:
    """The same term with cot, asech, log10, max and the like written through the basic functions."""
    return term.transform(_by_definition)


def _by_definition(term: Term) -> Term:
    if term.op == "pow" and term.args[0] == E:
        return call("exp", term.args[1])
    if term.op == "call" and (definition := FUNCTIONS[term.name].definition):
        return elementary(formula_at(definition, term))
    return term


def _partial(node: Term, place: int) -> Term:
    """The derivative of a known function in one of its arguments."""
    derivatives = FUNCTIONS[node.name].derivatives
    if not derivatives or not derivatives[place]:
        raise NoDerivative(node.name)
    return elementary(formula_at(derivatives[place], node))


def always(binder: Term, variable: str) -> bool:
    """The `Permit` of a caller that has shown the whole term to be regular."""
    return True


def never(binder: Term, variable: str) -> bool:
    """The `Permit` of a caller that looks at each integral and infinite sum itself."""
    return False


@lru_cache(maxsize=16384)
def differentiate(term: Term, variable: str, permit: Permit = is_plainly_allowed) -> Term:
    """The derivative of an elementary term by the chain rule. It holds wherever it and the term are defined."""
    if variable not in term.symbols:
        return ZERO
    args = term.args

    def slope(part: Term) -> Term:
        return differentiate(part, variable, permit)

    match term.op:
        case "symbol":
            return ONE
        case "add":
            return sum(map(slope, args), ZERO)
        case "neg":
            return -slope(args[0])
        case "mul":
            return slope(args[0]) * args[1] + args[0] * slope(args[1])
        case "div":
            return (slope(args[0]) - term * slope(args[1])) / args[1]
        case "pow":
            base, exponent = args
            if exponent.rational == 0:
                return ZERO  # the general formula would be undefined where the base is 0
            lowered = exponent - ONE if exponent.rational is None else number(exponent.rational - 1)
            return exponent * base**lowered * slope(base) + term * call("log", base) * slope(exponent)
        case "call":
            moving = ((place, arg) for place, arg in enumerate(args) if variable in arg.symbols)
            return sum((_partial(term, place) * slope(arg) for place, arg in moving), ZERO)
        case "apply":
            return Term("apply", args, term.name, term.order + 1) * slope(args[0])
        case "diff":
            value = derivative_value(term, permit)
            return derivative_of(term, variable) if value == term else slope(value)
        case "integral" | "sum" if term.op == "integral" or not moving_limits(term, variable):
            if is_finite_sum(term) or permit(term, variable):
                return under_the_sign(term, variable, permit)
            return derivative_of(term, variable)
    raise NoDerivative(term.op)


def under_the_sign(binder: Term, variable: str, permit: Permit) -> Term:
    """Leibniz's rule, taken on trust. The permit is for what lies inside."""
    body, low, high = binder.args
    inner = ZERO if variable == binder.name else differentiate(body, variable, permit)
    result = ZERO if inner == ZERO else binder.with_args(inner, low, high)
    for limit, sign in ((high, ONE), (low, -ONE)):
        if not infinity_sign(limit):
            result += sign * body.substitute({binder.name: limit}) * differentiate(limit, variable, permit)
    return result


def derivative_value(term: Term, permit: Permit = is_plainly_allowed) -> Term:
    """What a written diff(E, x) comes to. That is the term itself if it is held."""
    return differentiate(term.args[0], term.name, permit).substitute({term.name: term.args[1]})


def without_diff(term: Term) -> Term:
    """Held derivatives stay."""
    return term.transform(lambda node: derivative_value(node) if node.op == "diff" else node, having="diff")


def contains(term: Term, part: Term) -> bool:
    return part.name in term.symbols if part.op == "symbol" else any(node == part for node in term.walk())


def linear_parts(term: Term, unknown: Term) -> tuple[Term, Term] | None:
    """(a, b) such that term = a*unknown + b, where the written form shows it."""
    if term == unknown:
        return ONE, ZERO
    if not contains(term, unknown):
        return ZERO, term
    if term.op not in ("add", "neg", "mul", "div"):
        return None
    parts = [part for arg in term.args if (part := linear_parts(arg, unknown))]
    if len(parts) < len(term.args):
        return None
    match term.op, parts:
        case "add", _:
            return sum((slope for slope, _ in parts), ZERO), sum((rest for _, rest in parts), ZERO)
        case "neg", [(slope, rest)]:
            return -slope, -rest
        case "mul", [(a, b), (c, d)] if ZERO in (a, c):
            return a * d + b * c, b * d
        case "div", [(a, b), (c, d)] if c == ZERO:
            return a / d, b / d
    return None


def solve_linear(left: Term, right: Term, unknown: Term) -> Term | None:
    """The one solution of left = right, if that is linear in the unknown."""
    for side, other in ((left, right), (right, left)):
        if side == unknown and not contains(other, unknown):
            return other
    parts = linear_parts(left - right, unknown)
    return Term("div", (-parts[1], parts[0])) if parts and parts[0] != ZERO else None


def isolate(left: Term, right: Term, name: str) -> Term | None:
    """A solution of left = right for a symbol, by undoing one operation at a time. It may be one of several."""
    if solution := solve_linear(left, right, symbol(name)):
        return solution
    if name in right.symbols:
        left, right = (left - right, ZERO) if name in left.symbols else (right, left)
    places = [index for index, arg in enumerate(left.args) if name in arg.symbols]
    if len(places) != 1:
        return None
    place = places[0]
    other = sum((arg for index, arg in enumerate(left.args) if index != place), ZERO)
    match left.op, place:
        case "add", _:
            value = right - other
        case "neg", _:
            value = -right
        case "mul", _:
            value = right / other
        case "div", _:
            value = Term("div", (other, right)) if place else right * other
        case "pow", _:
            value = call("log", right) / call("log", other) if place else right ** (ONE / other)
        case "call", _ if inverse := FUNCTIONS[left.name].inverse:
            value = formula_at(inverse, left.with_args(right))
        case _:
            return None
    return isolate(left.args[place], value, name)
