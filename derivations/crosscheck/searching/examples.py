"""Comparing the sides at Hypothesis's examples.

Hypothesis generates codes, which each claim decodes into points of its own region. The codes depend on the seed
alone, so they are generated once and serve every claim.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st

from derivations import work
from derivations.crosscheck.comparing.evidence import Evidence
from derivations.crosscheck.comparing.outcomes import Status
from derivations.crosscheck.drawing.point_strategies import CODE_BYTES, Codes, decoded, width_of
from derivations.crosscheck.drawing.region import Region
from derivations.crosscheck.searching.shrinking import shrunk

_ATTEMPTS_PER_EXAMPLE = 12
_CODES_PER_BLOCK = 4
_WORK_FOR_SHRINKING = 250_000


class _Enough(BaseException):
    """Ends a Hypothesis run at once."""


def run_examples(evidence: Evidence, count: int, seed: int) -> None:
    """Compare at `count` points that satisfy the givens, or until one fails.

    Where the claim has an equation or an integral, only the points that needed an integration count.
    """
    plan = evidence.plan
    region = Region(plan, seed, max(6, count // 2))
    if not region.names and not plan.implicit:
        evidence.test({})
        return
    for row in _examples(seed, width_of(region), count):
        point = decoded(region, row)
        if evidence.seems_to_fail(point):
            with work.allowed(_WORK_FOR_SHRINKING):
                evidence.test(shrunk(evidence, region, row))
        if evidence.failure or evidence.test(point).status is Status.FAILS:
            return
        agreed = evidence.agreed
        if (plan.is_constant and agreed) or (sum(outcome.integrated for outcome in agreed) or len(agreed)) >= count:
            return


def _examples(seed: int, width: int, count: int) -> Iterator[Codes]:
    """Most claims need few attempts, so the rest are generated only when they are asked for."""
    done = 0
    for wanted in (count + 3, count * _ATTEMPTS_PER_EXAMPLE):
        blocks = [_block(seed, first, wanted)[done:] for first in range(0, width, _CODES_PER_BLOCK)]
        for parts in zip(*blocks, strict=True):
            row = b"".join(parts)
            yield tuple(row[place * CODE_BYTES : (place + 1) * CODE_BYTES] for place in range(width))
        done = wanted


@lru_cache(maxsize=64)
def _block(seed: int, first: int, wanted: int) -> list[bytes]:
    """One draw makes several codes. With a draw for each, most examples would be near copies of a few."""
    found: list[bytes] = []

    @hypothesis.seed(f"{seed} {first}")
    @hypothesis.settings(
        max_examples=10**7,
        database=None,
        deadline=None,
        phases=(Phase.generate,),
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(st.binary(min_size=_CODES_PER_BLOCK * CODE_BYTES, max_size=_CODES_PER_BLOCK * CODE_BYTES))
    def collect(block: bytes) -> None:
        found.append(block)
        if len(found) == wanted:
            raise _Enough

    with suppress(_Enough):
        collect()
    return found
