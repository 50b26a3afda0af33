"""Budgets of work, so that a busy machine reaches the same verdict as an idle one.

A unit of work is about four operations on balls of 50 digits, or 1.5 microseconds on an idle core. Whatever
computes calls `spend`, and charges the same whether or not another claim has left its result in a cache.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class _Spent(BaseException):
    """Not an `Exception`, so that it passes every handler on its way out."""


@dataclass
class Budget:
    """`is_spent` tells, after the block, that it was cut short."""

    is_spent: bool = False


@dataclass
class _Meter:
    """One claim is judged at a time in a process."""

    left: float = math.inf


_meter = _Meter()


def spend(units: float) -> None:
    _meter.left -= units
    if _meter.left < 0:
        raise _Spent


@contextmanager
def allowed(units: float) -> Iterator[Budget]:
    """Run a block until its units are spent, then go on after it. They count against an outer budget too."""
    budget, outer = Budget(), _meter.left
    _meter.left = granted = min(units, outer)
    try:
        yield budget
    except _Spent:
        budget.is_spent = True
    finally:
        _meter.left = outer if outer == math.inf else outer - (granted - _meter.left)
    spend(0)
