"""From a problem to a recipe for points: which symbols to draw, and how to compute the rest from them."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from derivations.claims.meaning.problem import Problem
from derivations.claims.running_variable import applications
from derivations.evaluate.givens.divisors import divisors, vanishes_identically, vanishing_factors
from derivations.evaluate.givens.free_functions import Families, Shape, choose_families, is_coefficient
from derivations.evaluate.givens.free_values import with_free_values
from derivations.evaluate.givens.solved_laws import Functions, integrals_as_equations, shift_of, solve_laws
from derivations.notation.calculus import NoDerivative, isolate, solve_linear
from derivations.notation.formulas import Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import ZERO, Term, apply, fresh_name, infinity_sign, number, symbol
from numeric.errors import Unsettled

Point = dict[str, Term]
# Which of several solutions of the implicit equations a point takes.
BRANCH = "branch#"


@dataclass
class Plan:
    """`free` symbols are drawn, `implicit` ones are roots of `residuals`, and `solved` ones follow, in order.

    The equations and recurrences start at `anchor`. Their initial values are symbols, named in `initial`.
    """

    problem: Problem
    functions: Functions
    families: Families
    anchor: Term = ZERO
    initial: dict[Term, str] = field(default_factory=dict)
    free: list[str] = field(default_factory=list)
    solved: dict[str, Term] = field(default_factory=dict)
    implicit: list[str] = field(default_factory=list)
    residuals: list[Term] = field(default_factory=list)
    # The equations that the recipe satisfies by construction, and everything else that a point must satisfy.
    equalities: list[Relation] = field(default_factory=list)
    conditions: list[Relation] = field(default_factory=list)
    integers: frozenset[str] = frozenset()
    # The recipe leaves out the points where one of these is zero. Each makes a `case`, with a plan of its own.
    divisors: list[Term] = field(default_factory=list)
    case: tuple[Relation, ...] = ()
    # How many steps of each solution have been charged as work. Points that share a solution pay for it once.
    paid_steps: dict[tuple[object, int], int] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def system_symbols(self) -> frozenset[str]:
        """The symbols on which the solution of the differential equations depends, but for a constant offset."""
        functions = self.functions
        starts = [name for component, name in self.initial_names.items() if component not in functions.passive]
        names = frozenset(starts).union(*(term.symbols for term in (*functions.slopes.values(), self.anchor)))
        return names.union(*(self.solved[name].symbols for name in names & self.solved.keys())) - {functions.variable}

    @cached_property
    def initial_names(self) -> dict[tuple[str, int], str]:
        """The symbol for each component of the differential equations at the anchor."""
        return {(name, k): self.initial[apply(name, self.anchor, k)] for name, k in self.functions.slopes}

    @cached_property
    def is_costly(self) -> bool:
        """Whether a point needs an integration or a long sum, which wild parameters would stall."""
        has_binder = any(node.op in ("integral", "sum", "product", "limit") for node in self.problem.walk())
        return has_binder or bool(self.initial) or any(goal.remainder for goal in self.problem.goals)

    @cached_property
    def is_constant(self) -> bool:
        """Whether the givens fix the values of both sides, so that one point says all."""
        problem = self.problem
        is_idle = not any(problem.variable in item.symbols for item in (*problem.facts, *problem.goals))
        moving = any(goal.remainder for goal in problem.goals)
        return not self.implicit and not moving and set(self.free) <= ({problem.variable} if is_idle else set())

    def explicit(self, term: Term) -> Term:
        """A term with definitions, initial values and solved symbols written out."""
        term = self.functions.inline(term)
        term = term.transform(lambda node: symbol(self.initial[node]) if node in self.initial else node, having="apply")
        return term.substitute(self.solved)


def make_plan(problem: Problem, case: tuple[Relation, ...] = (), shape: Shape | None = None) -> Plan:
    """Raises `Unsettled` for givens that cannot be solved numerically, such as a delay equation."""
    try:
        return _make_plan(with_free_values(problem).assuming(*case), case, shape)
    except NoDerivative as what:
        raise Unsettled(f"a derivative of a {what} cannot be computed") from None


def _make_plan(problem: Problem, case: tuple[Relation, ...], shape: Shape | None) -> Plan:
    functions = solve_laws(problem, _values_in(case))
    plan = Plan(problem, functions, choose_families(problem, functions, shape), integers=problem.integers, case=case)
    # A function is smooth, so a law that divides by a formula in t holds at its zeros too.
    plan.divisors = [term for term in functions.divisors if term.functions or functions.variable not in term.symbols]
    origins = integrals_as_equations(functions)
    facts = [*problem.facts, *problem.ranges, *plan.families.conditions]
    facts += [Relation("=", apply(name, origin), ZERO) for name, origin in origins.items()]
    if functions.equations or functions.recurrences:
        facts += _choose_anchor(plan, facts)
    start = plan.anchor if plan.initial else symbol(functions.variable)
    facts += [law.map(lambda side: side.substitute({functions.variable: start})) for law in functions.constraints]
    terms = [side for fact in facts for side in (fact.left, fact.right)]
    terms += [plan.anchor] + [member for _, member in plan.families.members.values()]
    extra = [node.name for term in terms for node in term.walk() if node.op == "symbol" and node.name in term.symbols]
    names = [name for name in dict.fromkeys([*problem.symbols, *extra, *plan.initial.values()]) if name != "?"]
    for fact in sorted(
        facts,
        key=lambda fact: (
            fact not in case,
            not (fact.left.op == "symbol" or fact.left in plan.initial),
            fact.right.rational is None,
        ),
    ):
        (plan.equalities if fact.op == "=" and _solve_for_one(plan, fact, names) else plan.conditions).append(fact)
    plan.free = [name for name in names if name not in plan.solved and name not in plan.implicit]
    return plan


def _values_in(case: tuple[Relation, ...]) -> dict[str, Term]:
    values: dict[str, Term] = {}
    for zero in (relation.left.substitute(values) for relation in case if not relation.functions):
        solutions = ({name: value} for name in sorted(zero.symbols) if (value := isolate(zero, ZERO, name)) is not None)
        found = next(solutions, {})
        values = {name: value.substitute(found) for name, value in values.items()} | found
    return values


def _choose_anchor(plan: Plan, facts: list[Relation]) -> list[Relation]:
    """Set the initial point and name the initial values. Returns the conditions on a point that we had to invent."""
    functions, problem = plan.functions, plan.problem
    variable = functions.variable
    moving = {variable} | {goal.remainder.variable for goal in problem.goals if goal.remainder}
    places = [
        node.args[0]
        for relation in (*facts, *problem.goals)
        for node in applications(functions.inline(relation.difference))
        if node.name in functions and not node.args[0].symbols & moving and not node.args[0].functions
    ]
    places += [
        goal.remainder.centre for goal in problem.goals if goal.remainder and not infinity_sign(goal.remainder.centre)
    ]
    conditions = []
    if functions.recurrences:
        # The first value that a recurrence reads, at the start of its range.
        back = min(min(_shifts_read(functions, name), default=0) for name in functions.recurrences)
        lower = [
            recurrence_place(right, back + (op == ">"))
            for bound in problem.ranges
            for left, op, right in bound.readings()
            if left == symbol(variable) and op[0] == ">"
        ]
        numbers = [place for place in places if place.rational is not None]
        plan.anchor = min(numbers, key=lambda place: place.rational or 0) if numbers else [*lower, *places, ZERO][0]
    elif places:
        plan.anchor = places[0]
    else:
        plan.anchor = symbol(fresh_name(variable, set(problem.symbols)))
        conditions = [bound.map(lambda side: side.substitute({variable: plan.anchor})) for bound in problem.ranges]
    values = [apply(name, plan.anchor, k) for name, (order, _) in functions.equations.items() for k in range(order)]
    for name, (shift, _) in functions.recurrences.items():
        span = shift - min(_shifts_read(functions, name), default=shift - 1)
        values += [apply(name, recurrence_place(plan.anchor, k)) for k in range(span)]
    plan.initial = {value: plain(value) for value in values}
    return conditions


def _shifts_read(functions: Functions, name: str) -> list[int]:
    nodes = (node for _, side in functions.recurrences.values() for node in side.walk())
    shifts = (shift_of(node.args[0], functions.variable) for node in nodes if node.op == "apply" and node.name == name)
    return [shift for shift in shifts if shift is not None]


def recurrence_place(anchor: Term, steps: int) -> Term:
    return anchor + number(steps) if anchor.rational is None else number(anchor.rational + steps)


def _solve_for_one(plan: Plan, fact: Relation, names: list[str]) -> bool:
    zeros = {zero.left for zero in plan.case if fact not in plan.case}
    left, right = (
        plan.explicit(side).transform(lambda node: ZERO if node in zeros else node) for side in (fact.left, fact.right)
    )
    residual = left - right
    if left == right or (
        residual.symbols and (left, right) != (fact.left, fact.right) and vanishes_identically(residual)
    ):
        return False
    plan.divisors += vanishing_factors(left, right)
    # Where an integration is needed first, the symbols that it depends on cannot be computed from its result.
    hidden: frozenset[str] = frozenset()
    if residual.functions:
        right_sides = [value for _, value in (*plan.functions.equations.values(), *plan.functions.recurrences.values())]
        used = [plan.explicit(value).symbols - {plan.functions.variable} for value in right_sides]
        hidden = hidden.union(*used, *(plan.explicit(term).symbols for term in (plan.anchor, *plan.initial)))
    fixed = {goal.remainder.variable for goal in plan.problem.goals if goal.remainder} | {*plan.solved, *plan.implicit}
    in_goals = frozenset().union(*(goal.symbols for goal in plan.problem.goals))

    def preference(name: str) -> tuple[object, ...]:
        is_ours = is_coefficient(name) or name in plan.initial.values()
        place = names.index(name)
        is_side = symbol(name) in (left, right)
        return (
            name in plan.integers and not is_side,
            symbol(name) != left,
            not is_ours,
            name not in in_goals,
            place if is_ours else -place,
        )

    candidates = sorted(
        (name for name in names if name in residual.symbols | hidden and name not in fixed), key=preference
    )
    direct = [name for name in candidates if name not in hidden]
    for invert in (False, True):
        for name in direct:
            if invert and any(n.op == "pow" and name in n.args[0].symbols for n in residual.walk()):
                continue  # a power may have two roots, and both must be tried
            if invert and ZERO in (left, right) and residual.op in ("mul", "neg"):
                continue
            value = isolate(left, right, name) if invert else solve_linear(left, right, symbol(name))
            if value is not None and value.op == "div" and vanishes_identically(value.args[1]):
                continue  # the symbol cancels
            if value is not None and value.op == "div" and value.args[0] == ZERO and value.args[1].symbols:
                plan.divisors.append(symbol(name))  # it is one factor of a product that vanishes
                continue
            below = [] if value is None else divisors(value, left, right)
            if not invert and not zeros.isdisjoint(below):  # in this case the equation says nothing of the symbol
                rest = Relation("=", left.substitute({name: ZERO}), right.substitute({name: ZERO}))
                return _solve_for_one(plan, rest, [other for other in names if other != name])
            if value is not None and not any(map(vanishes_identically, below)):
                plan.divisors += below
                plan.solved = {known: term.substitute({name: value}) for known, term in plan.solved.items()} | {
                    name: value
                }
                plan.solved = dict(sorted(plan.solved.items(), key=lambda item: bool(item[1].functions)))
                if invert:
                    plan.conditions.append(fact)
                return True
    own = [name for value, name in plan.initial.items() if value.name == fact.left.name and name in candidates]
    signed = {
        side.name
        for bound in plan.problem.facts
        if bound.op in ("<", ">") and ZERO in (bound.left, bound.right)
        for side in (bound.left, bound.right)
    }
    direct.sort(key=lambda name: name in signed)
    real = [name for name in own + direct + candidates if name not in plan.integers]
    if real:
        plan.implicit.append(real[0])
        plan.residuals.append(residual)
    return bool(real)
