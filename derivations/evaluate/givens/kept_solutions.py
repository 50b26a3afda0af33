"""Solutions of differential equations, kept between claims, since the claims of a work mostly share their equations."""

from collections.abc import Callable
from dataclasses import dataclass, field

from flint import arb

from numeric.antiderivatives import Antiderivative
from numeric.balls import Real
from numeric.taylor import Solution

_MOST_BYTES = 120 * 2**20
_ADDED_BETWEEN_COUNTS = 10


@dataclass
class Kept:
    """A solution, and the integrals that were taken along it. `name` is the same each time that it is solved."""

    name: int
    solution: Solution
    antiderivatives: dict[object, Antiderivative] = field(default_factory=dict)

    @property
    def bytes(self) -> int:
        return self.solution.bytes + sum(integral.bytes for integral in self.antiderivatives.values())


class _Store:
    def __init__(self) -> None:
        self._entries: dict[object, Kept] = {}  # the one used last comes last
        self._added = 0

    def get(self, key: object, solve: Callable[[], Solution]) -> Kept:
        if (kept := self._entries.pop(key, None)) is not None:
            self._entries[key] = kept
            return kept
        self._added += 1
        if self._added % _ADDED_BETWEEN_COUNTS == 0:
            self._drop_the_oldest()
        kept = self._entries[key] = Kept(hash(key), solve())
        return kept

    def _drop_the_oldest(self) -> None:
        total = sum(kept.bytes for kept in self._entries.values())
        while total > _MOST_BYTES:
            total -= self._entries.pop(next(iter(self._entries))).bytes


kept_solution = _Store().get


def number_key(value: Real) -> object:
    """Equal for equal numbers, and quick to hash."""
    return (value.mid().man_exp(), value.rad().man_exp()) if isinstance(value, arb) else (int(value.p), int(value.q))
