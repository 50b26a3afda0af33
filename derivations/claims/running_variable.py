"""Which variable, if any, the givens hold for throughout. Reading a point as a range would prove false claims."""

from collections.abc import Sequence

from derivations.errors import InputError
from derivations.notation.calculus import NoDerivative, always, derivative_value
from derivations.notation.formulas import Relation
from derivations.notation.names import split_name
from derivations.notation.terms import BINDERS, ZERO, Term


def applications(term: Term, bound: frozenset[str] = frozenset()) -> list[Term]:
    """The unknown functions applied to something other than a bound variable."""
    if term.op == "diff":
        try:
            return applications(derivative_value(term, always), bound) + applications(
                term.args[0].substitute({term.name: term.args[1]}), bound
            )
        except NoDerivative:
            return applications(term.args[0], bound)
    found = [term] if term.op == "apply" and not term.args[0].symbols & bound else []
    for place, arg in enumerate(term.args):
        found += applications(arg, bound | {term.name} if term.op in BINDERS and not place else bound)
    return found


def running_variable(givens: Sequence[Relation], goals: Sequence[Relation]) -> str | None:
    equations = [given for given in givens if given.op == "="]
    everywhere = [node for given in givens for node in applications(given.difference)]
    in_goals = {node for goal in goals for node in goal.walk() if node.op == "apply"}
    evolving: dict[str, set[str]] = {}
    defining: dict[str, set[str]] = {}
    doubtful: set[str] = set()
    for equation in equations:
        applied = applications(equation.difference)
        for name in sorted({name for node in applied for name in _running_symbols(node.args[0])}):
            here = [node for node in applied if name in node.args[0].symbols]
            functions = {node.name for node in here}
            elsewhere = any(node.name in functions and name not in node.args[0].symbols for node in everywhere)
            kind = _kind(equation, name, here, elsewhere)
            if kind == "doubtful":
                doubtful.add(name)
            elif kind:
                (evolving if kind == "evolving" else defining).setdefault(name, set()).update(functions)
    in_bounds = set() if defining else _in_doubtful_bounds(givens, goals)
    governed = set().union(*evolving.values())
    # Next to a differential equation in t, y(s) = s is a value of y, but H(u) = u^2 might be meant for every u.
    rivals = {
        name
        for name, functions in defining.items()
        if not functions & governed
        and any(
            node.name in functions and (node.order or node.args[0].name != name) for node in (*in_goals, *everywhere)
        )
    }
    candidates = set(evolving) | rivals or set(defining)
    if len(candidates) > 1 and (evolving or rivals):
        raise InputError(
            f"the running variable could be {' or '.join(sorted(candidates))}; name it with `variable` (--variable), "
            "and put a function that is defined for every argument under `define`"
        )
    if not evolving and not rivals and (in_bounds or (doubtful and _depends_on_reading(goals, doubtful))):
        name = min(doubtful | in_bounds)
        raise InputError(
            f"the givens at {name} may hold at that point or for every {name}; say which with `variable` (--variable): "
            f"{name} for every {name}, or any other letter for one point"
        )
    return next(iter(candidates)) if len(candidates) == 1 else None


def _in_doubtful_bounds(givens: Sequence[Relation], goals: Sequence[Relation]) -> set[str]:
    """f(x) > 0 may be meant for every x, and that matters if the statement uses f anywhere else."""
    in_goals = [node for goal in goals for node in goal.walk() if node.op == "apply"]
    found = set()
    for given in (given for given in givens if given.op != "="):
        applied = applications(given.difference)
        for node in (node for node in applied if node.args[0].op == "symbol" and node.args[0].name in ("t", "x")):
            is_bound = any(
                part.op in BINDERS and part.op != "diff" and node.name in part.functions
                for goal in goals
                for part in goal.walk()
            )
            is_elsewhere = any(other.name == node.name and other.args != node.args for other in in_goals)
            is_differential = node.order and any(
                other.name == node.name and other.args != node.args
                for fact in givens
                for other in applications(fact.difference)
            )
            if is_bound or is_elsewhere or is_differential:
                found.add(node.args[0].name)
    return found


def _running_symbols(argument: Term) -> frozenset[str]:
    """The symbols of an argument such as t or n + 1. In y(log(K)/r) nothing runs."""
    parts = argument.args if argument.op == "add" else (argument,)
    parts = tuple(part.args[1] if part.op == "mul" and part.args[0].op == "number" else part for part in parts)
    return frozenset(part.name for part in parts[:1] if part.op == "symbol")


def names_a_point(name: str) -> bool:
    """Whether custom gives the letter to one point: a, b, c, or a letter with a subscript."""
    return name in ("a", "b", "c") or bool(split_name(name)[1])


def _kind(equation: Relation, name: str, here: list[Term], has_value_elsewhere: bool) -> str | None:
    sides = (equation.left, equation.right)
    is_lone = sum(name in side.symbols for side in sides) == 1 and any(
        side.op == "apply" or (side.op == "diff" and side.args[0].op in ("apply", "diff")) for side in sides
    )
    # 2*y(T) = y(0) says no more than y(T) = y(0)/2.
    is_lone |= name not in ("t", "x") and name not in _without(equation.difference, here[0]).symbols
    has_derivative = any(node.order for node in here)
    if is_lone:
        if not has_derivative:
            return None
        if ZERO not in sides and not names_a_point(name):
            return "evolving" if has_value_elsewhere or name in ("t", "x") else "doubtful"
        if not has_value_elsewhere:
            return None
        return "evolving" if name in ("t", "x") else "doubtful"
    if names_a_point(name) and all(side.op in ("apply", "symbol") for side in sides):
        return "doubtful"
    is_recurrence = len({(node.name, node.args) for node in here}) > len({node.name for node in here})
    return "evolving" if has_derivative or is_recurrence else "defining"


def _without(term: Term, part: Term) -> Term:
    return term.transform(lambda node: ZERO if node == part else node)


def _depends_on_reading(goals: Sequence[Relation], doubtful: set[str]) -> bool:
    for goal in goals:
        for node in goal.walk():
            if node.op == "diff" or (node.op == "apply" and (node.order or node.args[0].name not in doubtful)):
                return True
    return False
