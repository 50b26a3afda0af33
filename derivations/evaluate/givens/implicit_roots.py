"""The solutions of the given equations that cannot be solved for a symbol.

An ordinary point takes one of the first few that a quick scan finds. A point of the search may hold `ORIGIN` and `WAY`
instead, and then takes the next solution from that place, upwards or downwards, however far or faint it is.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from random import Random

from flint import fmpq

from derivations.evaluate.givens.onward_roots import onward_roots
from derivations.evaluate.givens.plan import Plan
from derivations.evaluate.values.root_grids import edges_of, trial_values
from derivations.evaluate.values.scope import Values
from numeric import balls
from numeric.balls import Real, ball
from numeric.errors import NoValue
from numeric.roots import roots, solve_system

ORIGIN, WAY = "origin#", "way#"
_MOST_CANDIDATES = 40

# From values of the implicit symbols, and a number of digits, to the residuals of the equations.
Residuals = Callable[[list[Real], int], list[Real]]


def candidate_roots(
    plan: Plan, drawn: Values, residuals_to: Residuals, digits: int
) -> Iterator[tuple[list[Real], bool]]:
    """Values for the implicit symbols, each with whether it is certain to hold a solution. Other givens may fail."""

    def residuals(unknowns: list[Real], digits: int = digits + 10) -> list[Real]:
        return residuals_to(unknowns, digits)

    is_closed = not any(term.functions or term.has("integral", "sum", "limit") for term in plan.residuals)
    candidates: Iterator[tuple[list[Real], bool]]
    if WAY in drawn:
        term, way = plan.residuals[0].substitute(plan.solved), 1 if drawn[WAY] > 0 else -1
        zeros = onward_roots(term, plan.implicit[0], plan.conditions, drawn, drawn[ORIGIN], way, digits + 20)
        candidates = (([zero], is_certain) for zero, is_certain in islice(zeros, _MOST_CANDIDATES))
    elif ORIGIN in drawn:
        candidates = _from_afar(plan, drawn, residuals, digits)
    elif len(plan.implicit) == 1:
        # A grid costs an integration at each value, and most conditions on an initial value are linear in it.
        # So are most on the size of a free function.
        is_initial = plan.implicit[0] in plan.initial.values()
        is_size = plan.implicit[0] in (gap.size for gap in plan.families.gaps)
        shots = chain(
            _linear(lambda x: residuals([x], digits)[0], digits), islice(_newton(residuals, 1, digits), is_initial)
        )
        zeros = _scanned(plan, drawn, lambda x: residuals([x])[0], digits, is_closed=is_closed)
        candidates = chain(
            ((zero, False) for zero in islice(shots, is_initial or is_size)),
            (([zero], bracketed and is_closed) for zero, bracketed in zeros),
        )
    else:
        candidates = ((zero, False) for zero in _newton(residuals, len(plan.implicit), digits))
    return candidates


def _from_afar(
    plan: Plan, drawn: Values, residuals: Callable[[list[Real]], list[Real]], digits: int
) -> Iterator[tuple[list[Real], bool]]:
    """For a system, the origin only seeds a choice. Equations with one unknown left are solved in turn."""
    choice, values = Random(str(drawn[ORIGIN])), dict(drawn)
    pending = [term.substitute(plan.solved) for term in plan.residuals]
    is_certain = True
    while term := next((term for term in pending if len(term.symbols - values.keys()) == 1), None):
        (name,) = term.symbols - values.keys()
        start = choice.choice([*sorted(edges_of(name, plan.conditions, values)), fmpq(choice.randint(-99, 99), 14)])
        way = choice.choice((1, -1))
        scans = (onward_roots(term, name, plan.conditions, values, start, side, digits + 20) for side in (way, -way))
        if not (zeros := list(islice(chain.from_iterable(scans), 3))):
            return
        values[name], is_bracketed = choice.choice(zeros)
        is_certain &= is_bracketed
        pending.remove(term)
    if not pending:
        yield [values[name] for name in plan.implicit], is_certain
        return
    sizes = (fmpq(choice.randint(30, 300), 101) * 10 ** choice.choice((0, 0, 0, 1, 2, 6)) for _ in plan.implicit)
    with suppress(NoValue):
        yield list(solve_system(residuals, [choice.choice((1, -1)) * size for size in sizes], digits=digits)), False


def _scanned(
    plan: Plan, drawn: Values, residual: Callable[[Real], Real], digits: int, *, is_closed: bool
) -> Iterator[tuple[Real, bool]]:
    grid = trial_values(plan.implicit[0], plan.conditions, drawn, fine=is_closed)
    yield from roots(residual, grid, digits=digits + (20 if is_closed else 0))


def _linear(residual: Callable[[Real], Real], digits: int) -> Iterator[list[Real]]:
    """The zero of the secant through two fixed places, if it is a zero of the residual too."""
    with suppress(NoValue):
        at_one, at_two = ball(residual(fmpq(1))), ball(residual(fmpq(2)))
        zero = 1 + balls.divide(at_one, at_one - at_two)
        if ball(zero).rel_accuracy_bits() > 2.5 * digits and 0 in ball(residual(zero)):
            yield [zero]


def _newton(residuals: Callable[[list[Real]], list[Real]], size: int, digits: int) -> Iterator[list[Real]]:
    for scale in (fmpq(1), fmpq(-1), fmpq(1, 10), fmpq(10)):
        for guess in (
            [scale * fmpq(2 + k, 3) for k in range(size)],
            [scale * fmpq(3 - 4 * (k % 2), 2 + k) for k in range(size)],
        ):
            with suppress(NoValue):
                yield list(solve_system(residuals, guess, digits=digits))
