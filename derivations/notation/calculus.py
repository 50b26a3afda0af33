"""Differentiation and solving on terms. The prover and the numeric check share it; a test compares it with mpmath."""

from fractions import Fraction
from functools import lru_cache

from derivations.notation.terms import ONE, PI, TWO, ZERO, E, Term, call, infinity_sign, number, symbol


class NoDerivative(Exception):
    """A derivative that has no formula in the notation."""


@lru_cache(maxsize=4096)
def elementary(term: Term) -> Term:
    """The same term with cot, asech, log10, max and the like written through the basic functions."""
    return term.transform(_by_definition)


def _by_definition(term: Term) -> Term:
    if term.op == "pow" and term.args[0] == E:
        return call("exp", term.args[1])
    if term.op != "call":
        return term
    x = term.args[0]
    inverted = Term("div", (ONE, x))
    match term.name:
        case "cot" | "coth":
            return call("cos" + term.name[3:], x) / call("sin" + term.name[3:], x)
        case "sec" | "sech":
            return ONE / call("cos" + term.name[3:], x)
        case "csc" | "csch":
            return ONE / call("sin" + term.name[3:], x)
        case "acot" | "acoth":
            return call("atan" + term.name[4:], inverted)
        case "asec" | "asech":
            return call("acos" + term.name[4:], inverted)
        case "acsc" | "acsch":
            return call("asin" + term.name[4:], inverted)
        case "log10":
            return call("log", x) / call("log", number(10))
        case "cbrt":
            return call("sign", x) * call("abs", x) ** number(Fraction(1, 3))
        case "ceil":
            return -call("floor", -x)
        case "erfc":
            return ONE - call("erf", x)
        case "factorial":
            return call("gamma", x + ONE)
        case "max" | "min":
            gap = call("abs", x - term.args[1])
            return (x + term.args[1] + (gap if term.name == "max" else -gap)) / TWO
    return term


def _slopes(x: Term) -> dict[str, Term]:
    square = x**TWO
    return {
        "exp": call("exp", x),
        "log": ONE / x,
        "sqrt": ONE / (TWO * call("sqrt", x)),
        "abs": x / call("abs", x),
        "sin": call("cos", x),
        "cos": -call("sin", x),
        "tan": ONE / call("cos", x) ** TWO,
        "sinh": call("cosh", x),
        "cosh": call("sinh", x),
        "tanh": ONE / call("cosh", x) ** TWO,
        "asin": ONE / call("sqrt", ONE - square),
        "acos": -ONE / call("sqrt", ONE - square),
        "atan": ONE / (ONE + square),
        "asinh": ONE / call("sqrt", square + ONE),
        "acosh": ONE / call("sqrt", square - ONE),
        "atanh": ONE / (ONE - square),
        "erf": TWO / call("sqrt", PI) * call("exp", -square),
        "gamma": call("gamma", x) * call("digamma", x),
        # Zero between the jumps, and undefined on them.
        "sign": Term("div", (ZERO, x)),
        "floor": Term("div", (ZERO, x - call("floor", x))),
    }


_SLOPES = _slopes(symbol("x"))


@lru_cache(maxsize=16384)
def differentiate(term: Term, variable: str) -> Term:
    """The derivative of an elementary term by the chain rule. It holds wherever it and the term are defined."""
    if variable not in term.symbols:
        return ZERO
    args = term.args
    match term.op:
        case "symbol":
            return ONE
        case "add":
            return sum((differentiate(arg, variable) for arg in args), ZERO)
        case "neg":
            return -differentiate(args[0], variable)
        case "mul":
            return differentiate(args[0], variable) * args[1] + args[0] * differentiate(args[1], variable)
        case "div":
            return (differentiate(args[0], variable) - term * differentiate(args[1], variable)) / args[1]
        case "pow":
            base, exponent = args
            if exponent.rational == 0:
                return ZERO  # the general formula would be undefined where the base is 0
            lowered = exponent - ONE if exponent.rational is None else number(exponent.rational - 1)
            through_base = exponent * base**lowered * differentiate(base, variable)
            return through_base + term * call("log", base) * differentiate(exponent, variable)
        case "call":
            if term.name not in _SLOPES:
                raise NoDerivative(term.name)
            return _SLOPES[term.name].substitute({"x": args[0]}) * differentiate(args[0], variable)
        case "apply":
            return Term("apply", args, term.name, term.order + 1) * differentiate(args[0], variable)
        case "diff":
            return differentiate(derivative_value(term), variable)
        case "integral" | "sum" if term.op == "integral" or variable not in args[1].symbols | args[2].symbols:
            body, low, high = args
            inner = ZERO if variable == term.name else differentiate(body, variable)
            result = ZERO if inner == ZERO else term.with_args(inner, low, high)
            for limit, sign in ((high, ONE), (low, -ONE)):
                if not infinity_sign(limit):
                    result += sign * body.substitute({term.name: limit}) * differentiate(limit, variable)
            return result
    raise NoDerivative(term.op)


def derivative_value(term: Term) -> Term:
    """What a written diff(E, x) comes to."""
    return differentiate(term.args[0], term.name).substitute({term.name: term.args[1]})


def without_diff(term: Term) -> Term:
    return term.transform(lambda node: derivative_value(node) if node.op == "diff" else node)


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
    inverses = {"exp": "log", "log": "exp", "sinh": "asinh", "tanh": "atanh", "atan": "tan"}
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
        case "call", _ if left.name == "sqrt":
            value = right**TWO
        case "call", _ if left.name in inverses:
            value = call(inverses[left.name], right)
        case _:
            return None
    return isolate(left.args[place], value, name)
