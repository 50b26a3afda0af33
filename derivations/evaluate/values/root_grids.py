"""Trial values at which to look for the roots of an equation in one symbol."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import groupby, pairwise

from flint import fmpq

from derivations.evaluate.values.compiler import compiled, evaluate
from derivations.evaluate.values.scope import Scope, Values
from derivations.notation.calculus import elementary, isolate
from derivations.notation.formulas import SIGNS, Relation
from numeric.balls import Real, ball, possible_signs, working_digits
from numeric.errors import NoValue

_STEPS = (
    *(fmpq(1, 10**power) for power in (40, 30, 20, 15, 12, 9, 6, 5, 4, 3)),
    *(fmpq(7, 5) ** power for power in range(-18, 42)),
    *(fmpq(10**power) for power in (*range(7, 21), 30, 50, 100, 300)),
)


def trial_values(name: str, conditions: Iterable[Relation], values: Values, *, fine: bool) -> list[Real | None]:
    """Over many magnitudes, around the other symbols' sizes and between the bounds. None separates two runs."""
    bounds = _bounds(name, conditions, values)
    steps = (10, 12, 15, 20, 25, 30, 40, 50, 70) if fine else (10, 30)
    sizes = [fmpq(step, 10) * fmpq(10) ** power for power in range(-3, 4) for step in steps]
    sizes += [fmpq(10) ** power for power in (range(-15, 16) if fine else ())]
    for value in values.values() if fine else ():
        if isinstance(value, fmpq) and value:
            sizes += [abs(value) ** power * share for power in (1, -1) for share in (fmpq(1, 3), fmpq(1), fmpq(3))]
    edges, parts = sorted(_edges(name, bounds, values)), 24 if fine else 3
    between = [low + (high - low) * fmpq(k, parts) for low, high in pairwise(edges) for k in range(parts)]
    grid = [x for x, _ in groupby(sorted([*sizes, *(-size for size in sizes), fmpq(0), *edges, *between]))]
    with working_digits(50):
        for bound in bounds:
            difference = compiled(elementary(bound.difference)).of(name, Scope(15), values)
            grid = [x for x in grid if _may_hold(difference, bound.op, x)]
    if fine:
        return [*grid]
    # Each trial costs an integration, so the likelier positive values come first.
    return [*(x for x in grid if x >= 0), None, *(x for x in reversed(grid) if x <= 0)]


def onward_values(name: str, conditions: Iterable[Relation], values: Values, origin: Real, way: int) -> Iterator[Real]:
    """From a place towards one end of the line, in steps that begin small. They are small again near each edge."""
    start = origin if isinstance(origin, fmpq) else origin.mid().fmpq()
    stops = {fmpq(0), *edges_of(name, conditions, values)}
    ahead = sorted(way * stop for stop in stops if way * stop > way * start)
    for low, high in zip([way * start, *ahead], [*ahead, None], strict=True):
        steps = [step for step in _STEPS if high is None or step < (high - low) / 2]
        yield from (way * (low + step) for step in (fmpq(0), *steps))
        if high is not None:
            yield from (way * (high - step) for step in reversed(steps))


def edges_of(name: str, conditions: Iterable[Relation], values: Values) -> set[fmpq]:
    """The places where a bound on the symbol begins or ends, as far as they can be solved for."""
    return _edges(name, _bounds(name, conditions, values), values)


def _bounds(name: str, conditions: Iterable[Relation], values: Values) -> list[Relation]:
    known = {name, *values}
    return [c for c in conditions if c.op[0] in "<>" and not c.functions and name in c.symbols and c.symbols <= known]


def _edges(name: str, bounds: list[Relation], values: Values) -> set[fmpq]:
    found = set()
    for bound in bounds:
        with suppress(NoValue):
            if (edge := isolate(bound.left, bound.right, name)) is not None:
                value = evaluate(edge, values)
                found.add(value if isinstance(value, fmpq) else ball(value).mid().fmpq())
    return found


def _may_hold(difference: Callable[[Real], Real], op: str, x: Real) -> bool:
    """Whether a trial value is not ruled out by a bound. The bound itself stays in."""
    try:
        return bool(possible_signs(difference(x)) & (SIGNS[op] | {0}))
    except NoValue:
        return True
