"""Other ordinary readings of a claim's givens.

Whether g(s) >= 0 holds at one s or at every s does not show in the formula. `pose` takes one reading, partly by the
custom for the letter. A verdict that the other reading would overturn hangs on that custom, and is no verdict.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import partial
from operator import methodcaller

from derivations.claims.closure import closure
from derivations.claims.meaning.hypotheses import Hypothesis, Kind, as_formula
from derivations.claims.meaning.problem import Problem
from derivations.claims.reading.written import Written
from derivations.claims.running_variable import applications, names_a_point, running_variable
from derivations.errors import InputError
from derivations.notation.calculus import without_diff
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import Formula, Relation
from derivations.notation.plain.plain_writer import plain_relation
from derivations.notation.terms import ZERO, Term, derivative_of, fresh_name, symbol

_MOSTLY_RUNNING = frozenset({*"stuvwxyznk", "tau", "theta"})
_OFTEN_A_POINT = frozenset({"T", "xi", "eta"})


class _Form(IntEnum):
    """How strongly the form of an equation says that it holds throughout."""

    # Curves cross or touch, a point is fixed, or a slope has its mean value: f(T) = g(T), f(p) = p.
    MEETING = auto()
    # One function is made of several, or has a constant slope: P(q) = R(q) - C(q), C'(q) = c.
    DEFINITION = auto()
    # The letter also stands outside the arguments: V(r) = r^3.
    FORMULA = auto()
    # A differential equation or a recurrence.
    EVOLUTION = auto()
    NONE_WILL_DO = auto()


@dataclass(frozen=True)
class Rival:
    """The claim in another reading, and what to ask if the two disagree.

    One that `assumes_more` can overturn a refutation, and any other a confirmation. One that `is_likelier` does so
    even if it stays undecided. One that `may_stand_in` is taken where the first reading has no point, and one that
    `only_stands_in` does nothing else.
    """

    written: Written
    question: str
    assumes_more: bool
    is_likelier: bool = False
    may_stand_in: bool = False
    only_stands_in: bool = False


def rivals(written: Written, problem: Problem) -> Iterator[Rival]:
    yield from _with_letters_kept_apart(written, problem)
    yield from _with_ties_followed(written, problem)
    if not written.variable:  # naming the variable settles where each given holds
        spare = fresh_name(problem.variable or "t", {node.name for node in problem.walk()})
        yield from _with_facts_as_laws(written, problem, spare)
        yield from _with_laws_as_facts(written, problem, spare)
        yield from _with_conditions_at_a_point(written, problem, spare)


def _where(name: str) -> str:
    return (
        f"the givens at {name} may hold at that point or for every {name}, and the verdict hangs on it; say which with "
        f"`variable` (--variable): {name} for every {name}, or any other letter for one point"
    )


def _renamed(hypotheses: list[Hypothesis], old: str, new: str) -> list[Formula]:
    return [as_formula(item.relation.map(lambda side: side.substitute({old: symbol(new)}))) for item in hypotheses]


def _with_facts_as_laws(written: Written, problem: Problem, spare: str) -> Iterator[Rival]:
    """g(s) >= 0 for every s. Beside a differential equation for y, a given on y(s) is about one point."""
    governed = frozenset().union(*({law.left.name} for law in problem.laws if law.op == "=" and law.left.order))
    values = [node for fact in problem.facts for node in applications(fact.difference) if node.name not in governed]
    names = sorted({node.args[0].name for node in values if node.args[0].op == "symbol"} - {problem.variable})
    variable = problem.variable or spare
    copies: dict[str, list[Formula]] = {}
    for name in names:
        own = [item for item in problem.hypotheses if name in item.relation.symbols]
        is_fixed = any(
            item.kind is Kind.LAW or (item.relation.op == "=" and not item.relation.functions) for item in own
        )
        if not is_fixed and _may_run(name, [item.relation for item in own], problem):
            copies[name] = _renamed(own, name, variable)
    if copies:
        givens = (*written.givens, *(formula for formulas in copies.values() for formula in formulas))
        advice = f"write them with {variable} if they hold throughout, or name {variable} with `variable` (--variable)"
        question = _where(min(copies)) if not problem.variable else f"{_where(min(copies)).partition(';')[0]}; {advice}"
        # Nobody means a given at one point that the statement never mentions.
        is_idle = not any(copies.keys() & goal.symbols for goal in problem.goals)
        yield Rival(
            replace(written, givens=givens, variable=variable), question, assumes_more=True, is_likelier=is_idle
        )


def _may_run(name: str, givens: list[Relation], problem: Problem) -> bool:
    """Whether the givens on a letter say nothing at one point, or would be laws or in doubt if the letter were t."""
    is_idle = not any(name in goal.symbols for goal in problem.goals)
    if name in ("t", "x") or (is_idle and (not names_a_point(name) or all(given.op != "=" for given in givens))):
        return True
    others = [fact for fact in problem.facts if fact not in givens]
    as_t = {name: symbol("t"), "t": symbol(name)}
    facts, goals = (
        [item.map(lambda side: side.substitute(as_t)) for item in items]
        for items in ((*givens, *others), problem.goals)
    )
    try:
        return running_variable(facts, goals) == "t"
    except InputError:
        return True


def _with_laws_as_facts(written: Written, problem: Problem, spare: str) -> Iterator[Rival]:
    """f(T) = g(T) at the point T alone. The more the letter suggests one point, the more it takes to make a law."""
    name = problem.variable
    if not name:
        return
    if names_a_point(name) and len(name) > 1:
        needed = _Form.NONE_WILL_DO
    elif any(_fixes(fact, name) for fact in problem.facts):
        needed = _Form.DEFINITION if _has_a_start(problem) else _Form.EVOLUTION
    elif names_a_point(name) or name in _OFTEN_A_POINT:
        needed = _Form.FORMULA
    else:
        needed = _Form.MEETING if name in _MOSTLY_RUNNING else _Form.DEFINITION
    if _weakest_form(problem, name) < needed:
        yield Rival(replace(written, variable=spare), _where(name), assumes_more=False)


def _fixes(fact: Relation, name: str) -> bool:
    return fact.op == "=" and not fact.functions and (fact.symbols == {name} or fact.left == symbol(name))


def _has_a_start(problem: Problem) -> bool:
    """Whether a law gives the slope of a function, and a fact one of its values."""
    sloped = {node.name for law in problem.laws for node in applications(law.difference) if node.order}
    return any(fact.op == "=" and fact.functions & sloped for fact in problem.facts)


def _weakest_form(problem: Problem, name: str) -> _Form:
    """Equations that share functions hold together, so each counts as much as the strongest of them."""
    forms = {law: _form(law.map(without_diff), name) for law in problem.laws if law.op == "="}
    groups = (closure(law.functions, [(other.functions, other.functions) for other in forms]) for law in forms)
    strongest = (max(form for law, form in forms.items() if law.functions & group) for group in groups)
    return min(strongest, default=_Form.MEETING)


def _form(law: Relation, name: str) -> _Form:
    values = applications(law.difference)
    here = {node for node in values if name in node.symbols}
    sides = law.left.args if law.right == ZERO and law.left.op == "add" else (law.left, law.right)
    bare = {side.args[0] if side.op == "neg" else side for side in sides}
    is_fixed_point = len(sides) == 2 and bare - {node for node in here if not node.order} == {symbol(name)}
    if is_fixed_point or (name in _OFTEN_A_POINT and bare <= here):
        return _Form.MEETING
    if len({(node.order, node.args) for node in here}) > 1:
        return _Form.EVOLUTION
    outside = law.difference.transform(lambda node: symbol("_") if node in values else node)
    if name in outside.symbols:
        return _Form.FORMULA
    is_constant_slope = len(set(values)) == 1 and bool(values[0].order) and ZERO not in (law.left, law.right)
    return _Form.DEFINITION if is_constant_slope or len(here) > 2 else _Form.MEETING


def _with_conditions_at_a_point(written: Written, problem: Problem, spare: str) -> Iterator[Rival]:
    """Beside P(q) = a*q - b*q^2, the equation P'(q) = 0 picks out one q."""
    name = problem.variable or ""
    laws = [item for item in problem.hypotheses if item.kind is Kind.LAW]
    equations = [item for item in laws if item.relation.op == "=" and not item.relation.has(*LIMITING)]
    conditions = _conditions(equations, name)
    if not conditions:
        return
    lasting = [item for item in laws if item not in conditions]
    extent = [item for item in problem.hypotheses if item.kind in (Kind.RANGE, Kind.WHOLE)]
    kept = [given for given in written.givens if all(item.given is not given for item in lasting)]
    givens = (*kept, *_renamed([*lasting, *extent], name, spare))
    question = (
        f"{plain_relation(conditions[0].relation)} may hold for every {name} or pick out one {name}, and the verdict "
        f"hangs on it; name {name} with `variable` (--variable) for every {name}, or state it at another letter"
    )
    # In these letters, an equation with two varying sides is mostly an identity, as when coefficients are matched.
    is_usual = name not in {*"txzsnk"} or all(_sets_a_value(item.relation, name) for item in conditions)
    rival = replace(written, givens=givens, variable=spare)
    yield Rival(rival, question, assumes_more=False, may_stand_in=True, only_stands_in=not is_usual)


def _conditions(equations: list[Hypothesis], name: str) -> list[Hypothesis]:
    """The equations that set a value of a function which a law governs, or that bind functions with formulas."""
    laws = [item.relation for item in equations if not _sets_a_value(item.relation, name)]
    governed = {head.name for law in laws if (head := without_diff(law.left)).op == "apply"}
    formulas: dict[str, Relation] = {}
    for law in (law for law in laws if law.left.op == "apply" and not law.left.order):
        if law.left.args == (symbol(name),) and law.right.functions <= formulas.keys():
            formulas.setdefault(law.left.name, law)

    def is_condition(law: Relation) -> bool:
        if law not in laws:
            return any(without_diff(side).name in governed for side in (law.left, law.right) if name in side.symbols)
        return law not in formulas.values() and law.functions <= formulas.keys()

    return [item for item in equations if is_condition(item.relation)]


def _sets_a_value(equation: Relation, name: str) -> bool:
    sides = equation.readings()
    return any(without_diff(left).op == "apply" and name not in right.symbols for left, _, right in sides)


def _with_ties_followed(written: Written, problem: Problem) -> Iterator[Rival]:
    """With y = 2*x given, diff(x*y, y) may be taken at that y with x fixed, or along the line."""
    statement = written.statement.map(written.expand)
    for tie in (fact for fact in problem.facts if fact.op == "=" and fact.left.op == "symbol" and not fact.functions):
        name = tie.left.name
        bodies = [node.args[0] for node in statement.walk() if node.op == "diff" and node.name == name]
        for other in sorted(tie.right.symbols & frozenset().union(*(body.symbols for body in bodies)) - {name}):
            rival = replace(written, statement=statement.map(methodcaller("transform", partial(_along, tie, other))))
            question = (
                f"{plain_relation(tie)} ties {other} to {name}, and the verdict hangs on whether {other} varies in the "
                f"derivative; write {other}({name}) if it does, and use at(…) in place of the given if it does not"
            )
            yield Rival(rival, question, assumes_more=True)
            # A parameter is fixed by custom, and so is everything else where a slope is compared with 0.
            if other in ("t", "x", "y", "z") and ZERO not in statement.sides:
                yield Rival(rival, question, assumes_more=False)


def _along(tie: Relation, other: str, node: Term) -> Term:
    if node.op != "diff" or node.name != tie.left.name or node.args[1] != tie.left:
        return node
    body = node.args[0].substitute({node.name: tie.right})
    return derivative_of(body, other, 1) / derivative_of(tie.right, other, 1)


def _with_letters_kept_apart(written: Written, problem: Problem) -> Iterator[Rival]:
    """With u = x^2 given, the x of integral(u, x, 0, 1) may be a letter of its own, which leaves u alone."""
    formulas = [given for given in written.givens if given.ops == ("=",) and given.sides[0].op == "symbol"]
    inlined = {given.sides[0].name for given in formulas} - set(problem.symbols)
    taken = {node.name for formula in (written.statement, *written.givens) for node in formula.walk()}
    changed: list[Term] = []

    def apart(node: Term) -> Term:
        if node.op not in LIMITING or not inlined & node.args[0].symbols:
            return node
        changed.append(node)
        name = fresh_name(node.name, taken | node.args[0].symbols)
        return replace(node, name=name, args=(node.args[0].substitute({node.name: symbol(name)}), *node.args[1:]))

    statement = written.statement.map(lambda side: written.expand(side).transform(apart))
    for node in changed[:1]:
        name = min(inlined & node.args[0].symbols)
        question = (
            f"{name} may or may not vary with the {node.name} of the {node.op}, and the verdict hangs on it; "
            f"put its formula under `define` if it does, and use another letter for {node.name} if it does not"
        )
        yield Rival(replace(written, statement=statement), question, assumes_more=True)
