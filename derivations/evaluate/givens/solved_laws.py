"""Solving the laws for their unknown functions, on terms, so that numbers can be computed from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from derivations.claims.meaning.problem import Problem
from derivations.evaluate.givens.divisors import divisors, vanishes_identically
from derivations.notation.calculus import differentiate, solve_linear, without_diff
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import ONE, ZERO, Term, apply, number, symbol
from numeric.errors import Unsettled

_MOST_PIECES = 8


@dataclass
class Functions:
    """Each unknown function is in one of three tables, with terms in the running variable t.

    definitions: f(t) = term.   equations: the derivative of that order at t = term.   recurrences: f(t + shift) = term.
    """

    variable: str
    definitions: dict[str, Term] = field(default_factory=dict)
    equations: dict[str, tuple[int, Term]] = field(default_factory=dict)
    recurrences: dict[str, tuple[int, Term]] = field(default_factory=dict)
    # Laws that solve for nothing, or only through their derivative. They are imposed at the initial point.
    constraints: list[Relation] = field(default_factory=list)

    # For a definition that was given as f(t + shift) = term, so that its range is that of t.
    shifts: dict[str, int] = field(default_factory=dict)
    # What solving the laws divided by.
    divisors: list[Term] = field(default_factory=list)
    _integrands: dict[Term, list[tuple[Term, Term]]] = field(default_factory=dict)
    _derivatives: dict[tuple[str, int], Term] = field(default_factory=dict)

    def derivative(self, name: str, order: int) -> Term:
        """What the laws give for a derivative at the running variable. Call it once the tables are complete."""
        if (name, order) not in self._derivatives:
            self._derivatives[name, order] = self.inline(apply(name, symbol(self.variable), order))
        return self._derivatives[name, order]

    @cached_property
    def slopes(self) -> dict[tuple[str, int], Term]:
        """The equations as a system of the first order. A component is a function with the order of a derivative."""
        return {
            (name, k): self.derivative(name, k + 1) for name, (order, _) in self.equations.items() for k in range(order)
        }

    @cached_property
    def passive(self) -> tuple[tuple[str, int], ...]:
        """The components that no equation reads."""
        read = frozenset().union(*(slope.functions for slope in self.slopes.values()))
        return tuple(component for component in self.slopes if component[0] not in read)

    def integrand(self, integral: Term, outer: str) -> list[tuple[Term, Term]]:
        """The body of an integral as a sum of constants times parts that vary with the running variable.

        That takes the place of the integral's own variable, and is renamed to `outer` where it stood before.
        """
        if integral not in self._integrands:
            body = integral.args[0].substitute({self.variable: symbol(outer), integral.name: symbol(self.variable)})
            self._integrands[integral] = [(factor, self.inline(part)) for factor, part in _split(body, self.variable)]
        return self._integrands[integral]

    def __contains__(self, name: str) -> bool:
        return name in self.definitions or name in self.equations or name in self.recurrences

    def inline(self, term: Term, depth: int = 0) -> Term:
        """Write out definitions, and the derivatives that the equations give."""
        if depth > 40 or term.size > 200_000:
            raise Unsettled("the givens define functions through each other")

        def replaced(node: Term) -> Term:
            if node.op != "apply":
                return node
            order, value = self.equations.get(node.name) or (0, self.definitions.get(node.name))
            if value is None or node.order < order:
                return node
            for _ in range(node.order - order):
                value = differentiate(value, self.variable)
            return self.inline(value, depth + 1).substitute({self.variable: node.args[0]})

        return without_diff(term).transform(replaced, having="apply") if term.functions else term


def _split(term: Term, variable: str) -> list[tuple[Term, Term]]:
    if variable not in term.symbols:
        return [(term, ONE)]
    parts = [_split(arg, variable) for arg in term.args] if term.op in ("add", "neg", "mul", "div") else []
    match term.op, parts:
        case "add", _:
            return [pair for part in parts for pair in part]
        case "neg", [inner]:
            return [(-factor, piece) for factor, piece in inner]
        case "mul", [left, right] if len(left) * len(right) <= _MOST_PIECES:
            return [(a * c, b * d) for a, b in left for c, d in right]
        case "div", [left, [(c, d)]]:
            return [(Term("div", (a, c)), b / d) for a, b in left]
    return [(ONE, term)]


def solve_laws(problem: Problem, zeros: Mapping[str, Term]) -> Functions:
    """`zeros` are values of symbols that make a divisor vanish, so that a law must be solved in another way."""
    functions = Functions(problem.range.variable)
    here = symbol(functions.variable)

    def rank(law: Relation) -> int:
        if law.left.op == "apply" and law.left.args == (here,) and law.left.name not in law.right.functions:
            return min(law.left.order, 1)
        return 1 if any(node.op == "diff" or node.order for node in law.walk()) else 2

    for law in sorted((law for law in problem.laws if law.op == "="), key=rank):
        left, right = (functions.inline(side).substitute(zeros) for side in (law.left, law.right))
        if vanishes_identically(left - right) or _solve(functions, left, right):
            continue
        functions.constraints.append(law)
        if any(name not in functions for name in (left - right).functions):
            slope = functions.inline(differentiate(left - right, functions.variable))
            if not _solve(functions, slope, ZERO):
                raise Unsettled(f"{plain_relation(law)} cannot be solved numerically for one of its functions")
    return functions


def shift_of(argument: Term, variable: str) -> int | None:
    """k, where the argument is variable + k."""
    if differentiate(argument, variable).rational != 1 or argument.symbols != {variable}:
        return None
    value = argument.substitute({variable: number(0)}).rational
    return int(value) if value is not None and value.denominator == 1 else None


def _solve(functions: Functions, left: Term, right: Term) -> bool:
    variable = functions.variable
    applied = [node for node in (left - right).walk() if node.op == "apply"]
    candidates = []
    for name in dict.fromkeys(node.name for node in applied if node.name not in functions):
        own = [node for node in applied if node.name == name]
        placed = [(shift, node.order) for node in own if (shift := shift_of(node.args[0], variable)) is not None]
        if placed and len(placed) == len(own):
            shift, order = max(placed)
            leader = next(node for node in own if (shift_of(node.args[0], variable), node.order) == (shift, order))
            span = shift - min(placed)[0]
            candidates.append(((leader != left, -span, -order), leader, shift, span))
    for _, leader, shift, span in sorted(candidates, key=lambda candidate: candidate[0]):
        value = solve_linear(left, right, leader)
        if value is None or (span and any(node.order for node in applied)):
            continue
        below = divisors(value, left, right)
        if (leader.order and shift) or any(map(vanishes_identically, below)):
            continue
        functions.divisors += below
        if leader.order:
            functions.equations[leader.name] = (leader.order, value)
        elif span:
            functions.recurrences[leader.name] = (shift, value)
        else:
            functions.definitions[leader.name] = value.substitute({variable: symbol(variable) - number(shift)})
            functions.shifts[leader.name] = shift
        return True
    return False


def integrals_as_equations(functions: Functions) -> dict[str, Term]:
    """Make each running integral inside a differential equation a function of its own. Returns where each is 0."""
    origins: dict[str, Term] = {}
    here = symbol(functions.variable)

    def replaced(node: Term) -> Term:
        if node.op != "integral" or node.args[2] != here or here.name in node.with_args(*node.args[:2], ZERO).symbols:
            return node
        name = f"∫{len(origins) + 1}"
        origins[name] = node.args[1]
        functions.equations[name] = (1, node.args[0].substitute({node.name: here}))
        return apply(name, here)

    for name, (order, value) in list(functions.equations.items()):
        functions.equations[name] = (order, functions.inline(value).transform(replaced))
    return origins
