"""A few numeric points of a context. They steer the search for a proof and are never part of one."""

import random
from contextlib import suppress
from functools import lru_cache

from flint import fmpq

from derivations.evaluate.values.compiler import evaluate
from derivations.evaluate.values.precision import is_closed_form
from derivations.evaluate.values.scope import Values
from derivations.notation.calculus import isolate
from derivations.notation.formulas import SIGNS, Relation
from derivations.prove.deduction.context import Context
from numeric.balls import Real, possible_signs
from numeric.errors import NoValue

_SIZES = [fmpq(*pair) for pair in ((1, 50), (1, 7), (3, 8), (4, 5), (6, 5), (7, 3), (6, 1), (31, 1))]
_ATTEMPTS = 24


def seems_false(context: Context, goal: Relation) -> bool:
    """Whether the goal fails at a point that satisfies all the facts."""
    if goal.op not in SIGNS or not all(is_closed_form(item.difference) for item in (goal, *context.facts)):
        return False
    for values in _samples(context.facts, tuple(sorted(goal.symbols)), context.integers):
        with suppress(NoValue):
            if not possible_signs(evaluate(goal.difference, values, 15)) & SIGNS[goal.op]:
                return True
    return False


@lru_cache(maxsize=64)
def _samples(facts: tuple[Relation, ...], more: tuple[str, ...], integers: frozenset[str]) -> list[Values]:
    names = list(dict.fromkeys([*(name for fact in facts for name in sorted(fact.symbols)), *more]))
    generator = random.Random(0)
    found = []
    for _ in range(_ATTEMPTS):
        values: Values = {}
        for name in names:
            due = [fact for fact in facts if name in fact.symbols and fact.symbols <= {name, *values}]
            options = _options(name, due, values, generator)
            options = [fmpq(generator.randrange(-3, 9)) for _ in range(8)] if name in integers else options
            value = next(
                (value for value in options if all(_holds(fact, values | {name: value}) for fact in due)), None
            )
            if value is None:
                break
            values[name] = value
        else:
            found.append(values)
    return found


def _options(name: str, due: list[Relation], values: Values, generator: random.Random) -> list[Real]:
    edges: list[Real] = []
    for fact in due:
        with suppress(NoValue):
            if fact.op in SIGNS and (edge := isolate(fact.left, fact.right, name)) is not None:
                edges.append(evaluate(edge, values, 15))
    options = [edge + side * generator.choice(_SIZES) for edge in edges or [fmpq(0)] for side in (1, -1)]
    options += [a + (b - a) * fmpq(generator.randrange(1, 20), 20) for a in edges for b in edges]
    generator.shuffle(options)
    return options[:12] + edges


def _holds(fact: Relation, values: Values) -> bool:
    try:
        if fact.op == "power":
            evaluate(fact.left**fact.right, values, 15)
        return fact.op not in SIGNS or possible_signs(evaluate(fact.difference, values, 15)) <= SIGNS[fact.op]
    except NoValue:
        return False
