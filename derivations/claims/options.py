"""How hard a claim is checked."""

import math
from dataclasses import dataclass

from derivations.errors import InputError

_RANGES = {"examples": (1, 100_000), "digits": (15, 2_000), "seed": (0, 2**64)}


@dataclass(frozen=True)
class Options:
    """`timeout` is in seconds for each claim. Unless `shows_steps`, no proof is written out, which saves time."""

    examples: int = 25
    digits: int = 50
    seed: int = 0
    timeout: float = 30.0
    shows_steps: bool = True

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if not isinstance(value, int) or not low <= value <= high:
                raise InputError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}")
        if not isinstance(self.timeout, int | float) or not 0 < self.timeout < math.inf:
            raise InputError(f"timeout must be a positive number of seconds, not {self.timeout!r}")
