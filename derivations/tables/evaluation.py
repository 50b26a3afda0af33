"""The value of a side of a rule at one row, and its slope in each cell that it reads.

Each node returns its value with a trace: None for a constant, a cell's number, or pairs of a partial derivative and
a trace. Adding the slopes by cell is what keeps a cell that occurs twice from counting as two independent intervals.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from flint import arb, fmpq

from derivations import clock
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.scope import Scope, Values
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import NoDerivative, differentiate, elementary
from derivations.notation.terms import Term, infinity_sign, symbol
from derivations.tables.cells import Rows, Span
from derivations.tables.rules import CROSSING, STEPS, columns_in
from numeric import balls
from numeric.balls import Real
from numeric.errors import NoValue

Traced = tuple[Real, Any]
_ZERO, _ONE = fmpq(0), fmpq(1)
_NUDGE = fmpq(1, 10**20)
_SCOPE = Scope(30)


class NoCell(NoValue):
    """The rule reads a blank cell or a row that the table lacks, so it does not apply here."""


@dataclass(slots=True)
class Lookup:
    """Where cells get their values. `wide` says that they are whole intervals and not points."""

    value: Callable[[int], Real | None]
    wide: bool = False


Node = Callable[[Lookup, Values], Traced]


def slopes(trace: Any) -> dict[int, Real]:
    found: dict[int, Real] = {}
    pending: list[tuple[Real, Any]] = [(_ONE, trace)]
    while pending:
        factor, trace = pending.pop()
        if isinstance(trace, int):
            found[trace] = found[trace] + factor if trace in found else factor
        elif trace:
            for partial, inner in trace:
                if inner is not None:
                    pending.append((factor if partial is _ONE else factor * partial, inner))
    return found


def is_linear(term: Term) -> bool:
    """Whether the slopes are the same whatever the cells hold."""
    varying = [arg for arg in term.args if columns_in(arg)]
    if not varying:
        return True
    if term.op in ("add", "neg") or (term.op in ("div", "sum") and not any(map(columns_in, term.args[1:]))):
        return all(map(is_linear, varying))
    return term.op == "mul" and len(varying) == 1 and is_linear(varying[0])


class Compiler:
    """Turns terms into nodes. `rows` are those of the rule's own table."""

    def __init__(self, resolve: Callable[[str], Span], rows: Rows) -> None:
        self.resolve = resolve
        self.rows = rows

    def compile(self, term: Term) -> Node:
        if term.op == "symbol":
            return lambda lookup, at: (at[term.name], None)
        if not term.has("apply", "step"):
            constant = compiled(elementary(term))
            return lambda lookup, at: (constant(_SCOPE, at), None)
        if term.op in ("call", "pow") and (basic := elementary(term)) != term:
            return self.compile(basic)
        if term.op in ("sum", "product"):
            return self._series(term)
        parts = [self.compile(arg) for arg in term.args]
        if term.op == "apply":
            return _cell(self.resolve(term.name), parts[0])
        if term.op == "step":
            return _step(self.rows, STEPS[term.name], parts[0])
        if term.op == CROSSING:
            return _crossing(self.rows_of(term), term.name, *parts)
        return _arithmetic(term.op, parts) or _function(term, parts)

    def rows_of(self, binder: Term) -> Rows:
        """Those of the first column that is read at the bound variable."""
        names = [node.name for node in binder.args[0].walk() if node.op == "apply" and binder.name in node.symbols]
        return self.resolve(names[0]).rows if names else self.rows

    def _series(self, term: Term) -> Node:
        """An infinite limit stops where the cells do."""
        body, rows = self.compile(term.args[0]), self.rows_of(term).ascending
        low, high = (None if infinity_sign(end) else self.compile(end) for end in term.args[1:])

        def terms(lookup: Lookup, at: Values) -> list[Traced]:
            clock.tick()
            first: Any = low(lookup, at)[0] if low else rows[0]
            last: Any = high(lookup, at)[0] if high else rows[-1]
            if first > last and low and high:
                return []
            if first < rows[0] or last > rows[-1]:
                raise NoCell
            found = list(_along(body, term.name, rows[bisect_left(rows, first) : bisect_right(rows, last)], lookup, at))
            filled = [place for place, item in enumerate(found) if item]
            if filled:
                found = found[0 if low else filled[0] : None if high else filled[-1] + 1]
            if not filled or len(filled) < len(found):
                raise NoCell
            return [item for item in found if item]

        def total(lookup: Lookup, at: Values) -> Traced:
            result: Real = _ZERO
            traces = []
            for value, trace in terms(lookup, at):
                result = balls.tamed(result + value)
                traces.append((_ONE, trace))
            return result, traces

        def product(lookup: Lookup, at: Values) -> Traced:
            result: Traced = _ONE, None
            for value, trace in terms(lookup, at):
                result = balls.tamed(result[0] * value), ((value, result[1]), (result[0], trace))
            return result

        return total if term.op == "sum" else product


def _along(body: Node, variable: str, rows: list[fmpq], lookup: Lookup, at: Values) -> Iterator[Traced | None]:
    local = dict(at)
    for row in rows:
        local[variable] = row
        try:
            yield body(lookup, local)
        except NoCell:
            yield None


def _cell(span: Span, argument: Node) -> Node:
    def cell(lookup: Lookup, at: Values) -> Traced:
        row = span.rows.find(argument(lookup, at)[0])
        if row is None or (value := lookup.value(span.start + row)) is None:
            raise NoCell
        return value, span.start + row

    return cell


def _step(rows: Rows, direction: int, argument: Node) -> Node:
    def step(lookup: Lookup, at: Values) -> Traced:
        here: Any = argument(lookup, at)[0]
        place = bisect_right(rows.ascending, here) if direction > 0 else bisect_left(rows.ascending, here) - 1
        if not 0 <= place < len(rows.ascending):
            raise NoCell
        return rows.ascending[place], None

    return step


def _crossing(rows: Rows, variable: str, body: Node, start: Node, level: Node) -> Node:
    """The first index from `start` at which the body reaches the level, along straight lines between rows."""

    def crossing(lookup: Lookup, at: Values) -> Traced:
        clock.tick()
        first: Any = start(lookup, at)[0]
        target, target_trace = level(lookup, at)
        later = rows.ascending[bisect_left(rows.ascending, first) :]
        for (left, before), (right, after) in pairwise(
            zip(later, _along(body, variable, later, lookup, at), strict=True)
        ):
            if before is None or after is None:
                break
            if balls.ball(before[0] - target).mid() * balls.ball(after[0] - target).mid() <= 0:
                share = balls.divide(target - before[0], after[0] - before[0])
                scale = balls.divide(right - left, after[0] - before[0])
                trace = (scale, target_trace), (scale * (share - 1), before[1]), (-scale * share, after[1])
                return left + (right - left) * share, trace
        raise NoCell

    return crossing


def _arithmetic(op: str, parts: list[Node]) -> Node | None:
    first, last = parts[0], parts[-1]

    def add(lookup: Lookup, at: Values) -> Traced:
        total: Real = _ZERO
        traces = []
        for part in parts:
            value, trace = part(lookup, at)
            total += value
            traces.append((_ONE, trace))
        return total, traces

    def neg(lookup: Lookup, at: Values) -> Traced:
        value, trace = first(lookup, at)
        return -value, ((-_ONE, trace),)

    def mul(lookup: Lookup, at: Values) -> Traced:
        (left, left_trace), (right, right_trace) = first(lookup, at), last(lookup, at)
        return balls.tamed(left * right), ((right, left_trace), (left, right_trace))

    def div(lookup: Lookup, at: Values) -> Traced:
        (top, top_trace), (bottom, bottom_trace) = first(lookup, at), last(lookup, at)
        value = balls.divide(top, bottom)
        return value, ((1 / bottom, top_trace), (-value / bottom, bottom_trace))

    return {"add": add, "neg": neg, "mul": mul, "div": div}.get(op)


def _function(term: Term, parts: list[Node]) -> Node:
    """A power or a known function."""
    names = [f"argument{place}" for place in range(len(parts))]
    general = term.with_args(*map(symbol, names))
    function = compiled(general)
    partials = {name: _partial(general, name) for name, arg in zip(names, term.args, strict=True) if columns_in(arg)}
    named_parts = list(zip(names, parts, strict=True))

    def call(lookup: Lookup, at: Values) -> Traced:
        arguments, traces = {}, {}
        for name, part in named_parts:
            arguments[name], traces[name] = part(lookup, at)
        trace = [(partial(arguments, lookup.wide), traces[name]) for name, partial in partials.items()]
        return function(_SCOPE, arguments), trace

    return call


def _partial(general: Term, name: str) -> Callable[[Values, bool], Real]:
    """The derivative. Where it has no formula or no value, it is unknown over an interval and estimated at a point."""
    function = compiled(general)
    try:
        has_jumps = general.op == "call" and FUNCTIONS[general.name].continuous
        formula = None if has_jumps else compiled(elementary(differentiate(general, name)))
    except NoDerivative:
        formula = None

    def partial(arguments: Values, wide: bool) -> Real:
        try:
            if formula:
                return formula(_SCOPE, arguments)
        except NoValue:
            pass
        if wide:
            return arb("nan")
        return (function(_SCOPE, arguments | {name: arguments[name] + _NUDGE}) - function(_SCOPE, arguments)) / _NUDGE

    return partial
