"""Smooth families for the functions that the givens leave free, such as a hazard.

A family is a term whose coefficients are ordinary symbols. They are drawn, solved for and shrunk like any other.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from derivations.claims.meaning.problem import Problem
from derivations.evaluate.givens.solved_laws import Functions
from derivations.notation.calculus import linear_parts
from derivations.notation.formulas import MIRRORED, Relation
from derivations.notation.terms import BINDERS, ONE, TWO, ZERO, Term, apply, call, number, symbol


class Gap(NamedTuple):
    """The symbols of size*exp(rate*t) + bend*(t - c)^2, which keeps a function off its bounds."""

    size: str
    rate: str
    bend: str
    is_two_sided: bool


@dataclass
class Families:
    """`members` maps a function to (order, term): that derivative of it equals the term."""

    members: dict[str, tuple[int, Term]] = field(default_factory=dict)
    conditions: list[Relation] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    # Laws that every member satisfies by its form.
    built_in: list[Relation] = field(default_factory=list)


def is_coefficient(name: str) -> bool:
    return "#" in name


class _Bound(NamedTuple):
    """What a law says of one derivative of a function: it is `op` the `edge`."""

    order: int
    op: str
    edge: Term
    law: Relation


def choose_families(problem: Problem, functions: Functions) -> Families:
    """Give every function that is still unsolved a family, and enter it in `functions`."""
    families = Families()
    here = symbol(functions.variable)
    names = dict.fromkeys(node.name for node in problem.walk() if node.op == "apply")
    for name in sorted(names, key=lambda name: not any(_stated_bounds(problem, functions, name))):
        if name in functions:
            continue
        bounds = list(_stated_bounds(problem, functions, name)) or list(_solved_bounds(problem, functions, name))[:1]
        order = max((bound.order for bound in bounds), default=0)
        c = [symbol(f"{name}#{index}") for index in range(12)]
        if bounds:
            member = _within([bound for bound in bounds if bound.order == order], c, here, families)
        else:
            pinned = sum(fact.op == "=" and name in fact.functions for fact in problem.facts)
            powers = (c[k] * here ** number(k) for k in range(min(pinned, 7) + 3))
            member = sum(powers, ZERO) + c[11] * call("sin", here)
        families.members[name] = (order, member)
        if order:
            functions.equations[name] = (order, member)
        else:
            functions.definitions[name] = member
    return families


def _within(bounds: list[_Bound], c: list[Term], here: Term, families: Families) -> Term:
    """A member that keeps a gap from the first lower bound and the first upper one."""
    low, high = (next((bound for bound in bounds if bound.op[0] == mark), None) for mark in "><")
    gap = c[0] * call("exp", c[1] * here) + c[2] * (here - c[3]) ** TWO
    is_strict = any(bound and "=" not in bound.op for bound in (low, high))
    families.conditions += [Relation(">" if is_strict else ">=", c[0], ZERO), Relation(">=", c[2], ZERO)]
    families.gaps.append(Gap(c[0].name, c[1].name, c[2].name, is_two_sided=bool(low and high)))
    if low and high:
        return low.edge + (high.edge - low.edge) / (ONE + gap)
    families.built_in.append(bounds[0].law)
    return bounds[0].edge + (gap if low else -gap)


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
