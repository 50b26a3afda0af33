"""The givens as explicit hypotheses. The prover and the numeric check both take their meaning from here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

from derivations.claims.running_variable import applications
from derivations.errors import InputError
from derivations.notation.calculus import elementary, linear_parts
from derivations.notation.domains import relation_domain
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import BINDERS, ZERO, Term, infinity_sign, number, symbol


class Kind(Enum):
    # It holds for every value of the running variable in its range: y'(t) = a*y(t).
    LAW = auto()
    # A bound on the running variable. The bounds together are the range of every law: t >= 0.
    RANGE = auto()
    # It holds as it stands, and says nothing of any other point: y(0) = 1, or a*b > 1.
    FACT = auto()
    # A symbol is an integer.
    WHOLE = auto()
    # A comparison with infinity. It says that a side converges, or that it diverges: sum(k^-p, k, 1, oo) < oo.
    CONVERGENCE = auto()
    # Its symbol has been written out everywhere, since it stands for something that varies: u = y(t)^2.
    ABBREVIATION = auto()


@dataclass(frozen=True)
class Hypothesis:
    """One relation that a given asserts.

    `given` is the user's formula, and `written` the link of it that this comes from, with its functions as she wrote
    them. `relation` is what the two legs compute with: one comparison between elementary terms.
    """

    kind: Kind
    relation: Relation
    written: Relation
    given: Formula

    def map(self, change: Callable[[Term], Term]) -> Hypothesis:
        return replace(self, relation=self.relation.map(change), written=self.written.map(change))


@dataclass(frozen=True)
class Range:
    """The values of the running variable for which the laws hold. They say nothing anywhere else.

    A function is smooth, so a law reaches an open end of a real range as a limit. A whole range has no such ends.
    """

    variable: str
    bounds: tuple[Relation, ...] = ()
    is_whole: bool = False

    @cached_property
    def conditions(self) -> tuple[Relation, ...]:
        """The bounds, and where they are defined: log(t) < 5 also says that t > 0."""
        parts = (part for bound in self.bounds for part in (*relation_domain(bound), bound))
        return tuple(part for part in parts if self.variable in part.symbols)

    @cached_property
    def has_no_gaps(self) -> bool:
        """Whether its form shows that it holds all between any two of its values, but for single points."""
        here = symbol(self.variable)
        return not self.is_whole and all(linear_parts(bound.difference, here) for bound in self.bounds)

    def closure_at(self, point: Term) -> list[Relation]:
        """What puts a point in the range, or at an open end of it."""
        bounds = [bound.map(lambda side: side.substitute({self.variable: point})) for bound in self.conditions]
        if self.is_whole:
            return [*bounds, Relation("in", point, ZERO)]
        return [replace(bound, op=f"{bound.op[0]}=") for bound in bounds if bound.op[0] in "<>"]

    def __str__(self) -> str:
        where = " and ".join(map(plain_relation, self.bounds))
        return f"every {'integer ' * self.is_whole}{self.variable}" + (f" with {where}" if where else "")


def hypotheses_of(link: Relation, given: Formula) -> Iterator[Hypothesis]:
    """At least one for each link. Which facts are laws or bounds is settled later, by `placed`."""
    relation = link.map(elementary)
    if relation.op == "in" and relation.left.op == "symbol":
        yield Hypothesis(Kind.WHOLE, relation, link, given)
    elif infinity_sign(relation.left) or infinity_sign(relation.right):
        yield Hypothesis(Kind.CONVERGENCE, relation, link, given)
    else:
        yield from (Hypothesis(Kind.FACT, part, link, given) for part in _comparisons(relation))


def _comparisons(relation: Relation) -> list[Relation]:
    """A printed figure, and abs(x) < b, are two bounds each."""
    if relation.op == "~=":
        unit = number(relation.unit)
        return [
            Relation(">", relation.left, relation.right - unit),
            Relation("<", relation.left, relation.right + unit),
        ]
    for size, op, limit in relation.readings():
        if size.op == "call" and size.name == "abs" and op[0] == "<":
            return [Relation(op, size.args[0], limit), Relation(op, -limit, size.args[0])]
    return [relation]


def says_nothing(hypothesis: Hypothesis) -> bool:
    """Whether it only says that a symbol or a number is finite, as the end of 0 < t < oo does."""
    readings = hypothesis.relation.readings() if hypothesis.kind is Kind.CONVERGENCE else ()
    return any(
        op in ("<", "<=", "!=") and not finite.args and not infinity_sign(finite) and infinity_sign(far) == sign
        for left, op, right in readings
        for finite, far, sign in ((left, right, 1), (right, left, -1))
    )


def placed(hypotheses: list[Hypothesis], variable: str | None) -> list[Hypothesis]:
    """The same hypotheses, with the laws along the running variable and the bounds of their range marked."""
    found = [
        replace(item, kind=Kind.LAW) if item.kind is Kind.FACT and is_law(item.relation, variable) else item
        for item in hypotheses
    ]
    if not any(item.kind is Kind.LAW for item in found):
        return found
    return [
        replace(item, kind=Kind.RANGE) if item.kind is Kind.FACT and _is_bound(item.relation, variable) else item
        for item in found
    ]


def is_law(given: Relation, variable: str | None) -> bool:
    if variable not in given.symbols or not given.functions:
        return False
    in_limits = (node for node in given.walk() if node.op in ("integral", "sum") and node.functions)
    at_variable = any(variable in node.args[0].symbols for node in applications(given.difference))
    return at_variable or any(variable in node.symbols for node in in_limits)


def _is_bound(given: Relation, variable: str | None) -> bool:
    """Of a given that is no law. One that narrows the variable and cannot be a range is refused, not passed over."""
    if variable not in given.symbols or given.op == "=" or (given.functions and given.has(*BINDERS)):
        return False
    if given.functions or given.op == "in":
        raise InputError(
            f"{plain_relation(given)} cannot be the range of {variable}; bound {variable} by symbols and numbers, "
            "or state it at another letter if it holds at one point only"
        )
    return True


def as_formula(relation: Relation) -> Formula:
    return Formula((relation.left,) if relation.op == "in" else (relation.left, relation.right), (relation.op,))


def whole(name: str) -> Relation:
    return Relation("in", symbol(name), ZERO)
