"""Whether a claim that holds for real values of some names holds for complex ones.

By the identity theorem, an equation between single-valued analytic functions holds wherever it is defined once it
holds on an open set of reals. So the statement must be such an equation, and the givens must leave an open set.
The solution of y' = a*y + b is analytic in whatever a, b and its initial value are entire in, so it may take part.
So may a finite sum, an integral of a polynomial in the names, and the Taylor series of an entire function.
"""

from derivations.claims.meaning.problem import Problem
from derivations.notation.calculus import linear_parts
from derivations.notation.formulas import Relation
from derivations.notation.terms import E, Term, apply, call, infinity_sign, symbol

_ENTIRE = {"exp", "sin", "cos", "sinh", "cosh", "erf", "erfc"}
_WITH_POLES = {"gamma", "tan", "cot", "sec", "csc", "tanh", "coth", "sech", "csch"}


def extends_beyond_reals(problem: Problem, names: set[str]) -> bool:
    """False means only that this does not show it."""
    solved = _linear_initial_value_problem(problem, names)
    names = names | {given.left.name for given in solved}

    def are_analytic(relation: Relation) -> bool:
        return all(_is_analytic(side, names, problem.integers) for side in (relation.left, relation.right))

    def leaves_room(given: Relation) -> bool:
        involved = [side.op for side in (given.left, given.right) if _involves(side, names)]
        is_bound = given.op[0] in "<>" and involved == ["symbol"]
        is_bound |= given.op == "!=" and involved[:1] == ["symbol"] and given.right == call("floor", given.left)
        return not involved or is_bound or given in solved or (given.op == "!=" and are_analytic(given))

    def is_taylor_series(goal: Relation) -> bool:
        if not goal.remainder or infinity_sign(goal.remainder.centre) or _involves(goal.remainder.centre, names):
            return False
        varying = names | {goal.remainder.variable}
        return all(_is_analytic(side, varying, problem.integers, poles=False) for side in (goal.left, goal.right))

    is_equation = all((goal.op == "=" and are_analytic(goal)) or is_taylor_series(goal) for goal in problem.stated)
    return is_equation and all(leaves_room(item.relation) for item in problem.hypotheses)


def _involves(term: Term, names: set[str]) -> bool:
    return not names.isdisjoint(term.symbols | term.functions)


def _is_analytic(term: Term, names: set[str], integers: frozenset[str], *, poles: bool = True) -> bool:
    if not _involves(term, names) or term.op == "symbol":
        return True
    first, last = term.args[0], term.args[-1]
    match term.op:
        case "apply":
            return not _involves(first, names)
        case "sum" | "product" | "integral" if any(_involves(end, names) for end in term.args[1:]):
            return False
        case "sum" | "product":
            is_finite = not any(map(infinity_sign, term.args[1:]))
            return is_finite and _is_analytic(first, names, integers | {term.name}, poles=poles)
        case "integral":
            return poles and _is_polynomial(first, names)
        case "pow" if last.rational is not None:
            is_allowed = last.rational.denominator == 1 and (poles or last.rational >= 0)
        case "pow":
            is_whole = all(node.op in ("add", "neg", "mul") or _is_whole(node, integers) for node in last.walk())
            is_allowed = first == E or (first.rational or 0) > 0 or (poles and is_whole)
        case "call":
            is_allowed = term.name in _ENTIRE or (poles and term.name in _WITH_POLES)
        case "div":
            is_allowed = poles or not _involves(last, names)
        case _:
            is_allowed = term.op in ("add", "neg", "mul", "diff")
    return is_allowed and all(_is_analytic(arg, names, integers, poles=poles) for arg in term.args)


def _is_whole(leaf: Term, integers: frozenset[str]) -> bool:
    return leaf.name in integers if leaf.op == "symbol" else leaf.op == "number" and leaf.name.isdigit()


def _is_polynomial(term: Term, names: set[str]) -> bool:
    if not _involves(term, names) or term.op == "symbol":
        return True
    exponent = term.args[-1].rational
    is_power = term.op == "pow" and exponent is not None and exponent.denominator == 1 and exponent >= 0
    is_multiple = term.op == "div" and not _involves(term.args[-1], names)
    is_allowed = term.op in ("add", "neg", "mul") or is_power or is_multiple
    return is_allowed and all(_is_polynomial(arg, names) for arg in term.args)


def _linear_initial_value_problem(problem: Problem, names: set[str]) -> list[Relation]:
    """The only law and the only value of its function, if they make one that involves the names."""
    if len(problem.laws) != 1 or not problem.variable or problem.variable in names:
        return []
    (law,), here = problem.laws, symbol(problem.variable)
    name = law.left.name
    starts = [fact for fact in problem.facts if name in fact.functions]
    parts = linear_parts(law.right, apply(name, here))
    if law.op != "=" or law.left != apply(name, here, 1) or not parts or len(starts) > 1:
        return []
    if any(start.op != "=" or start.left.op != "apply" or start.left.order for start in starts):
        return []
    data = [*parts, *(start.right for start in starts)]
    is_entire = all(
        name not in term.functions and _is_analytic(term, names, problem.integers, poles=False) for term in data
    )
    is_anchored = all(start.left.name == name and not _involves(start.left.args[0], names) for start in starts)
    is_involved = name in names or any(_involves(term, names) for term in data)
    return [law, *starts] if is_entire and is_anchored and is_involved else []
