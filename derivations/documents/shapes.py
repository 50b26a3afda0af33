"""What the form of an equation tells: whether it could define a name, govern a function or fix one of its values."""

from dataclasses import dataclass

from derivations.notation.formulas import Formula
from derivations.notation.terms import BINDERS, Term, symbol

CONSTANTS = frozenset({"e", "pi", "oo"})


@dataclass(frozen=True)
class Definition:
    name: str
    parameters: tuple[str, ...]
    body: Term

    @property
    def formula(self) -> Formula:
        head = Term("apply", tuple(map(symbol, self.parameters)), self.name) if self.parameters else symbol(self.name)
        return Formula((head, self.body), ("=",))


def names(*terms: Term) -> frozenset[str]:
    """The free symbols and the unknown functions."""
    return frozenset().union(*(term.symbols | term.functions for term in terms))


def is_figure(term: Term) -> bool:
    return not names(term) - CONSTANTS


def as_definition(formula: Formula) -> Definition | None:
    return defined_by(*formula.sides) if formula.ops == ("=",) else None


def defined_by(left: Term, right: Term) -> Definition | None:
    """`K = …` or `f(x) = …`, but not `y(a) = b` or `x = cos(x)`."""
    if left.op not in ("symbol", "apply") or left.order or left.name in names(right):
        return None
    if left.name in CONSTANTS and is_figure(right):
        return None
    parameters = tuple(arg.name for arg in left.args)
    if any(arg.op != "symbol" for arg in left.args) or len(set(parameters)) < len(parameters):
        return None
    if len(parameters) == 1 and _names_a_point(parameters[0], right, variables=("t", "x")):
        return None
    return Definition(left.name, parameters, right)


def as_point(formula: Formula) -> Term | None:
    """The left side of y(0) = 1 or y'(t0) = v."""
    left, right = formula.sides
    if left.op != "apply" or len(left.args) != 1 or left.name in right.functions:
        return None
    place = left.args[0]
    is_named = place.op == "symbol" and _names_a_point(place.name, right, variables=("t", "x", "n"))
    return left if is_figure(place) or is_named else None


def _names_a_point(argument: str, right: Term, *, variables: tuple[str, ...]) -> bool:
    """As a does in y(a) = b, and t0 always. The usual `variables` never do."""
    return argument not in variables and (argument not in right.symbols or "0" in argument)


def orders(formula: Formula) -> dict[str, int]:
    """The order of each function that the equation differentiates or shifts, from left to right."""
    found: dict[str, int] = {}
    shifts: dict[str, set[int]] = {}
    for node in formula.walk():
        body, order = node, 0
        while body.op == "diff":
            body, order = body.args[0], order + 1
        if body.op == "apply" and body.args and is_figure(body.args[0]):
            continue
        if body.op in ("symbol", "apply") and order + body.order and not (order and body.name == node.name):
            found[body.name] = max(found.get(body.name, 0), order + body.order)
        if node.op == "apply" and len(node.args) == 1 and (shift := _shift(node.args[0])) is not None:
            shifts.setdefault(node.name, set()).add(shift)
    return {name: max(steps) - min(steps) for name, steps in shifts.items() if len(steps) > 1} | found


def _shift(argument: Term) -> int | None:
    if argument.op == "add" and argument.args[0].op == "symbol" and len(argument.args) == 2:
        step = argument.args[1].rational
        return int(step) if step is not None and step.denominator == 1 else None
    return 0 if argument.op == "symbol" else None


def differentiated_by(*terms: Term) -> set[str]:
    """The variables of derivatives and of remainders."""
    nodes = [node for term in terms for node in term.walk()]
    remainders = (node.symbols for node in nodes if node.op == "order" and len(node.symbols) == 1)
    return {node.name for node in nodes if node.op == "diff"}.union(*remainders)


def has_calculus(formula: Formula) -> bool:
    """Whether it works something out: an integral, a sum, a limit, a series, or the derivative of an expression."""
    return any(
        node.op in (*BINDERS, "order") and not (node.op == "diff" and node.args[0].op in ("symbol", "apply", "diff"))
        for node in formula.walk()
    )
