"""The signs and ranges that authors leave unsaid, and the fewest of them under which a step holds."""

from collections.abc import Callable, Iterator
from itertools import islice

from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.documents.knowledge import Knowledge
from derivations.documents.shapes import names
from derivations.notation.formulas import Formula
from derivations.notation.terms import BINDERS, ONE, ZERO, Term, call, symbol

_COUNTING_LETTERS = frozenset("nmkj")
_MOST_RANGES = 8

Probe = Callable[[list[Formula]], Result]


def holds(result: Result) -> bool:
    return result.verdict in (Verdict.PROVED, Verdict.SUPPORTED)


def positive(statement: Formula, knowledge: Knowledge) -> list[Formula]:
    """That every symbol is positive, apart from those whose sign the author has given."""
    signed = {
        side.name
        for bound in knowledge.bounds
        for side, other in zip(bound.sides, bound.sides[::-1], strict=True)
        if side.op == "symbol" and bound.ops[0] in ("<", ">") and other.rational == 0
    }
    free = knowledge.free(*statement.sides) - knowledge.arbitrary_functions(*statement.sides)
    # The range of a running variable must keep its initial point.
    running = {knowledge.variables.get(name) for name in knowledge.reach(statement.sides) & set(knowledge.laws)}
    return [Formula((symbol(name), ZERO), (">=" if name in running else ">",)) for name in sorted(free - signed)]


def unsaid(statement: Formula, knowledge: Knowledge, probe: Probe) -> tuple[list[Formula], Result] | None:
    """Conditions under which the statement is not refuted, with its result. None if no sign can be to blame."""
    if not may_matter(statement, knowledge):
        return None
    nodes, signs = _nodes(statement, knowledge), positive(statement, knowledge)
    first = probe(signs) if signs else None
    if first is not None and holds(first):
        return _fewest(signs, first, probe)
    for conditions in islice(_ranges(statement, nodes, signs), _MOST_RANGES):
        if holds(result := probe(conditions)):
            return _fewest(conditions, result, probe)
    return (signs, first) if first is not None and first.verdict is Verdict.UNDECIDED else None


def may_matter(statement: Formula, knowledge: Knowledge) -> bool:
    return statement.ops not in (("=",), ("~=",)) or any(map(_minds_signs, _nodes(statement, knowledge)))


def _nodes(statement: Formula, knowledge: Knowledge) -> list[Term]:
    reached = sorted(knowledge.reach(statement.sides))
    bodies = [knowledge.definitions[name].body for name in reached if name in knowledge.definitions]
    return [node for term in (*statement.sides, *bodies) for node in term.walk()]


def _minds_signs(node: Term) -> bool:
    """Without such a part, an equation that holds for positive values holds for all."""
    if node.op == "pow":
        exponent = node.args[1].rational
        return node.args[0] != symbol("e") and (exponent is None or exponent.denominator > 1)
    if node.op == "call":
        return node.name not in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    return node.op in ("integral", "sum", "product", "limit", "order")


def _ranges(statement: Formula, nodes: list[Term], signs: list[Formula]) -> Iterator[list[Formula]]:
    symbols = [sign.sides[0] for sign in signs]
    free = names(*statement.sides, *nodes) - {node.name for node in nodes if node.op in BINDERS - {"diff"}}
    if whole := sorted(free & _COUNTING_LETTERS):
        yield signs + [Formula((symbol(name),), ("in",)) for name in whole]
    if statement.ops != ("=",):
        return
    # Only a branch or a question of convergence can turn on the sign of something else.
    touchy = [node for node in nodes if node.op in ("integral", "sum", "limit") or node.name in ("abs", "sqrt")]
    inverses = [node for node in nodes if node.op == "call" and node.name in ("asin", "acos", "atan")]
    touchy += inverses
    parts = list(dict.fromkeys(part for node in touchy for part in node.args[0].walk()))
    for base in (part.args[0] for part in parts if part.op == "pow" and part.args[1].symbols):
        if base.symbols and base.symbols <= free - {"e"}:
            yield [*(sign for sign in signs if sign.sides[0] != base), Formula((call("abs", base), ONE), ("<",))]
    for part in parts:
        is_difference = part.op == "add" and any(arg.op == "neg" for arg in part.args)
        if (is_difference or part.name in ("sin", "cos")) and part.symbols and part.symbols <= free:
            yield [*signs, Formula((part, ZERO), (">",))]
            if is_difference and any(node.op != "call" for node in touchy):
                yield [*signs, Formula((part, ZERO), ("<",))]
    if inverses:
        yield signs + [Formula((term, ONE), ("<",)) for term in symbols]


def _fewest(conditions: list[Formula], result: Result, probe: Probe) -> tuple[list[Formula], Result]:
    for condition in conditions[::-1]:
        fewer = [other for other in conditions if other != condition]
        if fewer and (trial := probe(fewer)).verdict in (Verdict.PROVED, result.verdict):
            conditions, result = fewer, trial
    return conditions, result
