"""Smooth families for the functions that the givens leave free, such as a hazard.

A family is a term whose coefficients are ordinary symbols. They are drawn, solved for and shrunk like any other.
The search may also ask for families built on one sharp shape, which is never negative.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from derivations.claims.meaning.problem import Problem
from derivations.evaluate.givens.solved_laws import Functions
from derivations.notation.calculus import linear_parts
from derivations.notation.formulas import MIRRORED, Relation
from derivations.notation.terms import BINDERS, ONE, TWO, ZERO, Term, apply, call, number, symbol

# It keeps a sharp shape off a strict bound.
_FLOOR = ONE / number(10**6)


class Gap(NamedTuple):
    """The symbols of size*exp(rate*t) + bend*(t - c)^2, which keeps a function off its bounds."""

    size: str
    rate: str
    bend: str
    is_two_sided: bool


class Shape(NamedTuple):
    """A sharp term in the running variable. It is added to a polynomial or, if it `is_factor`, multiplies one."""

    term: Term
    is_factor: bool = False


@dataclass
class Families:
    """`members` maps a function to (order, term): that derivative of it equals the term."""

    members: dict[str, tuple[int, Term]] = field(default_factory=dict)
    conditions: list[Relation] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    # Laws that every member satisfies by its form.
    built_in: list[Relation] = field(default_factory=list)
    # False if a law on a free function is tested only at samples, between which a sharp shape could break it unseen.
    may_be_sharp: bool = False


def is_coefficient(name: str) -> bool:
    return "#" in name


class _Bound(NamedTuple):
    """What a law says of one derivative of a function: it is `op` the `edge`."""

    order: int
    op: str
    edge: Term
    law: Relation


def choose_families(problem: Problem, functions: Functions, shape: Shape | None = None) -> Families:
    """Give every function that is still unsolved a family, and enter it in `functions`."""
    families = Families()
    here, sampled = symbol(functions.variable), [law for law in problem.laws if law.op != "="]
    names = dict.fromkeys(node.name for node in problem.walk() if node.op == "apply")
    for name in sorted(names, key=lambda name: not any(_stated_bounds(problem, functions, name))):
        if name in functions:
            continue
        bounds = list(_stated_bounds(problem, functions, name)) or list(_solved_bounds(problem, functions, name))[:1]
        order = max((bound.order for bound in bounds), default=0)
        c = [symbol(f"{name}#{index}") for index in range(12)]
        pinned = sum(fact.op == "=" and name in fact.functions for fact in problem.facts)
        if bounds:
            leading = [bound for bound in bounds if bound.order == order]
            low, high = (next((bound for bound in leading if bound.op[0] == mark), None) for mark in "><")
            member = _within(low, high, c, here, families, shape)
            sampled = [law for law in sampled if law not in (bound.law for bound in (low, high) if bound)]
        elif shape is not None:
            member = _sharp(shape, c, here, min(pinned, 7))
        else:
            powers = (c[k] * here ** number(k) for k in range(min(pinned, 7) + 3))
            member = sum(powers, ZERO) + c[11] * call("sin", here)
        families.members[name] = (order, member)
        if order:
            functions.equations[name] = (order, member)
        else:
            functions.definitions[name] = member
    is_sampled = any(law.functions for law in (*sampled, *functions.constraints))
    families.may_be_sharp = bool(families.members) and not is_sampled and not functions.recurrences
    return families


def _sharp(shape: Shape, c: list[Term], here: Term, pinned: int) -> Term:
    """The first coefficients are solved for, so the shape carries the given values."""
    powers = [here ** number(k) for k in range(1, pinned)]
    parts = [shape.term * part for part in (ONE, *powers)] if shape.is_factor else [ONE, shape.term, *powers]
    # The first coefficient of all is kept for the constant, which the search sets to zero where it is free.
    return sum((c[k] * part for k, part in enumerate(parts, start=shape.is_factor)), ZERO)


def _within(
    low: _Bound | None, high: _Bound | None, c: list[Term], here: Term, families: Families, shape: Shape | None
) -> Term:
    """A member that keeps a gap from a lower bound, an upper one, or both."""
    is_strict = any(bound and "=" not in bound.op for bound in (low, high))
    families.conditions.append(Relation(">" if is_strict else ">=", c[0], ZERO))
    if shape is None:
        gap = c[0] * call("exp", c[1] * here) + c[2] * (here - c[3]) ** TWO
        families.conditions.append(Relation(">=", c[2], ZERO))
    else:
        gap = c[0] * (shape.term + _FLOOR if is_strict else shape.term)
    families.gaps.append(Gap(c[0].name, c[1].name, c[2].name, is_two_sided=bool(low and high)))
    if low and high:
        return low.edge + (high.edge - low.edge) / (ONE + gap)
    bound = low or high
    assert bound
    families.built_in.append(bound.law)
    return bound.edge + (gap if low else -gap)


def _stated_bounds(problem: Problem, functions: Functions, name: str) -> Iterator[_Bound]:
    for law in problem.laws:
        for left, op, right in law.readings():
            is_alone = left == apply(name, symbol(functions.variable), left.order)
            if op[0] in "<>" and is_alone and name not in functions.inline(right).functions:
                yield _Bound(left.order, op, right, law)


def _solved_bounds(problem: Problem, functions: Functions, name: str) -> Iterator[_Bound]:
    """From laws such as t*f(t) > 1 and y'(t) <= a*y(t). Every other function in them must be settled already."""
    here = symbol(functions.variable)
    for law in (law for law in problem.laws if law.op[0] in "<>"):
        difference = functions.inline(law.difference)
        used = {node for node in difference.walk() if node.op == "apply"}
        if difference.functions != {name} or difference.has(*BINDERS) or any(node.args != (here,) for node in used):
            continue
        leader = max(used, key=lambda node: node.order)
        if (parts := linear_parts(difference, leader)) and (sign := _evident_sign(parts[0], problem)):
            yield _Bound(leader.order, law.op if sign > 0 else MIRRORED[law.op], -parts[1] / parts[0], law)


def _evident_sign(term: Term, problem: Problem) -> int:
    """1 or -1 where the form of a term and the givens show its sign throughout, else 0."""
    if term.rational is not None:
        return (term.rational > 0) - (term.rational < 0)
    for left, op, right in (reading for given in problem.givens for reading in given.readings()):
        is_above = op[0] == ">" and right.rational is not None and (right.rational > 0 or (op, right) == (">", ZERO))
        if left == term and is_above:
            return 1
    signs = [_evident_sign(arg, problem) for arg in term.args]
    match term.op:
        case "neg":
            return -signs[0]
        case "mul" | "div":
            return signs[0] * signs[1]
        case "add":
            return signs[0] if len(set(signs)) == 1 else 0
    return int((term.op == "pow" and signs[0] > 0) or (term.op, term.name) == ("call", "exp"))
