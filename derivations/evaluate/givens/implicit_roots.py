"""The solutions of the given equations that cannot be solved for a symbol."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice

from flint import fmpq

from derivations.evaluate.givens.plan import Plan
from derivations.evaluate.values.root_grids import trial_values
from derivations.evaluate.values.scope import Values
from numeric import balls
from numeric.balls import Real, ball
from numeric.errors import NoValue
from numeric.roots import roots, solve_system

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
    if len(plan.implicit) == 1:
        # A grid costs an integration at each value, and most conditions on an initial value are linear in it.
        is_initial = plan.implicit[0] in plan.initial.values()
        shots = chain(_linear(lambda x: residuals([x], digits)[0], digits), islice(_newton(residuals, 1, digits), 1))
        zeros = _scanned(plan, drawn, lambda x: residuals([x])[0], digits, is_closed=is_closed)
        candidates = chain(
            ((zero, False) for zero in islice(shots, 1 if is_initial else 0)),
            (([zero], bracketed and is_closed) for zero, bracketed in zeros),
        )
    else:
        candidates = ((zero, False) for zero in _newton(residuals, len(plan.implicit), digits))
    return candidates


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
