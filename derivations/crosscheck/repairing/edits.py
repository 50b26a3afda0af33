"""The small edits of a statement: the slips that a pen or a printer makes, undone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import MIRRORED, Formula
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import BINDERS, ONE, TWO, Term, call, infinity_sign, number, symbol

# A node of a statement: the number of its side, then the number of each argument on the way down.
Place = tuple[int, ...]
Edit = tuple[str, Formula]
_SIDES = {0: "the left side", -1: "the right side"}


def nodes(statement: Formula) -> list[tuple[Place, Term]]:
    """From the last side to the first, since a result is likelier to be wrong than what it is equated to."""

    def below(place: Place, node: Term) -> Iterator[tuple[Place, Term]]:
        yield place, node
        for index, arg in enumerate(() if node.op == "order" else node.args[: 1 if node.op == "diff" else None]):
            yield from below((*place, index), arg)

    sides = [(index, side) for index, side in enumerate(statement.sides) if not (statement.is_extremum and index < 2)]
    return [
        (place, node)
        for index, side in reversed(sides)
        for place, node in below((index,), side)
        if node.op != "order" and not infinity_sign(node)
    ]


def replaced(statement: Formula, place: Place, new: Term) -> Formula:
    def inside(node: Term, path: Place) -> Term:
        if not path:
            return new
        changed = node.with_args(
            *(inside(arg, path[1:]) if index == path[0] else arg for index, arg in enumerate(node.args))
        )
        if changed.op == "mul" and changed.args[path[0]] == ONE:
            return changed.args[1 - path[0]]
        if changed.op == "div" and changed.args[0] == changed.args[1]:
            return ONE
        return changed.args[0].args[0] if changed.op == changed.args[0].op == "neg" else changed

    sides = (inside(side, place[1:]) if index == place[0] else side for index, side in enumerate(statement.sides))
    return replace(statement, sides=tuple(sides))


def parent_of(statement: Formula, place: Place) -> Term | None:
    node = statement.sides[place[0]]
    for index in place[1:-1]:
        node = node.args[index]
    return node if place[1:] else None


def _brief(term: Term) -> str:
    text = plain(term)
    return text if len(text) < 32 else f"{text[:28]}…"


def smallest_edits(statement: Formula, quantities: Sequence[Term]) -> Iterator[Edit]:
    """One sign, one symbol or one relation."""
    places = nodes(statement)
    for index, op in enumerate(statement.ops):
        others = {"<": ["<="], ">": [">="], "maximum": ["minimum"], "minimum": ["maximum"]}.get(op, [])
        for other in others + ([MIRRORED[op]] if op[0] in "<>" and len(statement.ops) == 1 else []):
            yield (
                f"{other} for {op}",
                replace(statement, ops=(*statement.ops[:index], other, *statement.ops[index + 1 :])),
            )
    for place, node in places:
        parent = parent_of(statement, place)
        if node.has("order") or (
            parent and (parent.op in ("mul", "div", "neg") or (parent.op in ("sum", "product") and place[-1]))
        ):
            continue
        name = _SIDES.get(place[0] if not place[0] else place[0] - len(statement.sides)) if not parent else None
        how = f"{name} negated" if name else f"the sign of {_brief(node)} changed"
        yield how, replaced(statement, place, negated(node))
    for place, node in places:
        options = [other for other in quantities if other != node] if node.op in ("symbol", "apply") else []
        options += [replace(node, name=name) for name in FUNCTIONS[node.name].lookalikes] if node.op == "call" else []
        yield from ((f"{_brief(other)} for {_brief(node)}", replaced(statement, place, other)) for other in options)


def negated(node: Term) -> Term:
    """-a*b is read as (-a)*b, so its sign is found and removed at the front."""
    front = node
    while front.op in ("mul", "div"):
        front = front.args[0]
    if node.op in ("mul", "div") and front.op == "neg":
        return node.with_args(negated(node.args[0]), node.args[1])
    return -node


def larger_edits(statement: Formula, quantities: Sequence[Term]) -> Iterator[Edit]:
    """A factor, a term, an index or an exponent."""
    places = nodes(statement)
    for rank in range(2):
        for place, node in places:
            if not node.has("order"):
                options = _reshaped(node) if rank == 0 else _extended(node, parent_of(statement, place), quantities)
                yield from ((f"{_brief(new)} for {_brief(node)}", replaced(statement, place, new)) for new in options)
            elif node.op == "add" and rank == 0:
                yield from (
                    (f"{_brief(node.args[k])} left out", replaced(statement, place, without_term(node, k)))
                    for k in range(len(node.args))
                    if not node.args[k].has("order")
                )
        for index, side in enumerate(statement.sides if rank == 0 and not statement.is_extremum else ()):
            names = sorted(side.symbols)
            for a, b in ((a, b) for a in names for b in names if a < b):
                yield (
                    f"{a} and {b} exchanged",
                    replaced(statement, (index,), side.substitute({a: symbol(b), b: symbol(a)})),
                )


def without_term(node: Term, index: int) -> Term:
    rest = node.args[:index] + node.args[index + 1 :]
    return rest[0] if len(rest) == 1 else node.with_args(*rest)


def _reshaped(node: Term) -> Iterator[Term]:
    args = node.args
    if node.op in ("mul", "div"):
        yield from (Term("div" if node.op == "mul" else "mul", args), args[0])
        yield args[1] if node.op == "mul" else node.with_args(*args[::-1])
    elif node.op == "add":
        yield from (without_term(node, index) for index in range(len(args)))
        if args[1].op == "neg":
            yield node.with_args(-args[1], -args[0], *args[2:])
    elif node.op == "pow" or (node.op == "call" and node.name in ("sqrt", "abs")):
        yield args[0]
    elif node.op == "apply":
        yield from (replace(node, order=order) for order in (node.order + 1, node.order - 1) if order >= 0)
    elif node.op in ("integral", "sum"):
        yield node.with_args(args[0], args[2], args[1])
    if node.op in ("symbol", "apply"):
        yield from (node + ONE, node - ONE)


def _extended(node: Term, parent: Term | None, quantities: Sequence[Term]) -> Iterator[Term]:
    if node.op in ("symbol", "apply", "add", "call") or node.op in BINDERS:
        yield from (node**TWO, call("abs", node))
    if node.op != "neg" and (not parent or parent.op != "mul"):
        for factor in (*quantities, TWO):
            yield from (factor * node if factor == TWO else node * factor, ONE if node == factor else node / factor)
    if node.op == "add":
        yield from (node + extra for other in (ONE, *quantities) for extra in (other, -other))
    elif not parent or parent.op in ("pow", "call", "apply"):
        yield from (node + number(step) if step > 0 else node - ONE for step in (1, -1))
