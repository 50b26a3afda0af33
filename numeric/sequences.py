"""Limits of sequences and infinite sums, with error estimates."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any

import mpmath
from flint import arb

from numeric.balls import Real, ball, from_mpf, to_mpf, widen
from numeric.errors import Diverges, NoValue, Unsettled

_FAR_SAMPLES = 70


class Unbounded(Diverges):
    """The values grow steadily towards `sign` times infinity."""

    def __init__(self, sign: int) -> None:
        super().__init__(f"grows without bound towards {'+' if sign > 0 else '-'}oo")
        self.sign = sign


def settle(values: Sequence[Real]) -> arb:
    """The limit of values taken ever faster towards it: the last one, widened by what the gaps still allow."""
    points = [ball(value) for value in values]
    gaps = [b - a for a, b in pairwise(points)]
    last, before = gaps[-1], gaps[-2]
    swings = any(gap > 0 for gap in gaps) and any(gap < 0 for gap in gaps)
    if 0 in last:
        moves = [abs(gap) for gap in gaps if 0 not in gap]
        if swings and not moves[-1] < _envelope(moves) * 0.7:
            raise Unsettled("values that swing may agree by chance")
        return widen(points[-1], last)
    if all(abs(b) < abs(a) * 0.7 or (0 in a and abs(b) < a.abs_upper()) for a, b in pairwise(gaps[-3:])):
        return widen(points[-1], 4 * last)
    for sign in (1, -1):
        if all(sign * gap > 0 for gap in gaps) and keeps_its_pace(gaps):
            raise Unbounded(sign)
    if swings and len(gaps) > 3 and abs(last) + abs(before) > (abs(gaps[0]) + abs(gaps[1])) / 50:
        raise Diverges("oscillates")
    raise Unsettled("a limit settles too slowly")


def keeps_its_pace(gaps: Sequence[arb]) -> bool:
    """Whether gaps of one sign add up without bound: they grow, or else their fall is itself dying away.

    A steady fall, however slight, is that of a geometric series, which has a sum.
    """
    if not all(abs(b) > abs(a) * 0.95 for a, b in pairwise(gaps)):
        return False
    falls = [(a.mid() / b.mid()).log() for a, b in pairwise(gaps[-3:])]
    return not falls[-1] > 1e-13 or bool(falls[-1] < falls[0] * 0.6)


def stays_large(sizes: Sequence[arb]) -> bool:
    """Whether three sizes, taken at evenly spaced orders of magnitude, level off above zero or grow.

    A fall that keeps its pace, however slight, is that of a power such as x^-0.000001, which does tend to zero.
    """
    if not (sizes[2] > sizes[1] * 0.9 and sizes[1] > sizes[0] * 0.5 and sizes[0] > 0):
        return False
    early, late = ((a / b).log() for a, b in pairwise(sizes))
    return not (late > 1e-13 and late * 10 > early and early * 10 > late)


def infinite_sum(
    term: Callable[[int], Real],
    first: int,
    *,
    digits: int,
    patience: int = 3000,
    look_far: bool = True,
    charge: Callable[[int], object] = lambda operations: None,
) -> arb:
    """The sum of term(k) from k = first on. The working precision should be three times `digits`, or more.

    Terms that decay geometrically are added until they no longer count. Otherwise the partial sums are extrapolated,
    but only once the terms are seen to shrink fast enough, since extrapolation also gives divergent series a value.
    Terms that shrink fast at first may grow again, as k!/1000^k does, so they too are sampled far out unless
    `look_far` is false. A lone peak beyond the terms that were added is missed. `charge` is told roughly how
    many operations each costly step takes, apart from its terms.
    """
    tolerance = arb(10) ** -(digits + 5)
    total, largest, quiet = arb(0), arb(0), 0
    terms, late_places = [], (1000, 3001, *(7**power for power in (range(5, 40) if look_far else ())))
    for k in range(first, first + patience + 4 * digits):
        terms.append(ball(term(k)))
        total += terms[-1]
        largest = largest.max(terms[-1].abs_upper())
        quiet = quiet + 1 if largest > 0 and abs(terms[-1]) <= tolerance * largest else 0
        is_void = len(terms) == 300 and largest == 0 and all(_is_zero(term, first + late) for late in late_places)
        if is_void or quiet >= 12 + len(terms) // 8:
            if look_far:
                _rule_out_divergence(term, first, is_suspect=False)
            return widen(total, tolerance * largest * len(terms))
        if len(terms) == 4 * digits + 100 and largest > 0 and _is_power_law(terms):
            break
    tail = terms[len(terms) // 2 :]
    has_one_sign = all(value >= 0 for value in tail) or all(value <= 0 for value in tail)
    is_suspect = _decay(terms) < (1.2 if has_one_sign else 0.2)
    if is_suspect or look_far:
        _rule_out_divergence(term, first, is_suspect=is_suspect)
    if has_one_sign or all(a * b < 0 for a, b in pairwise(tail)):
        charge((7 if has_one_sign else 1) * digits**2 // 3)
        with suppress(Unsettled):
            total = _extrapolated(term, first, terms, digits, alternates=not has_one_sign)
            if has_one_sign and look_far and _is_power_law(terms) and _decay(terms) > 1:
                return widen(total, beyond_the_power_law(lambda k: term(first + k), len(terms)))
            return total
    # A smooth cut-off sums any regular oscillation, such as sin(k)/k.
    charge(300 * digits)
    short, long = (_tapered(term, first, count) for count in (1500, 3000))
    if abs(short - long) < abs(long) * 1e-9:
        return widen(long, 10 * abs(short - long) + largest * 1e-40)  # the cut-off's own ends are 1e-45 from 1 and 0
    raise Unsettled("a sum converges too slowly to extrapolate")


def beyond_the_power_law(term: Callable[[int], Real], start: int) -> arb:
    """The size of the tail from where the terms stop falling as a power, as cos(k/10^30)/k^2 does only far out.

    An extrapolation from the terms up to `start` knows nothing of that part.
    """
    mass: arb | None = None
    pace: arb | None = None
    place = start
    for _ in range(_FAR_SAMPLES):
        try:
            later = ball(sum(term(place + k) for k in range(6))) * place  # several, since some may be 0
        except NoValue:
            break
        if mass is not None:
            ratio = later / mass
            if not ratio > 0 or (pace is not None and not abs((ratio / pace).log()) < 0.5):
                return 100 * abs(mass) / (pace if pace is not None else 1)
            pace = ratio
        place, mass = place * 8 + 1, later
    return arb(0)


def _is_zero(term: Callable[[int], Real], place: int) -> bool:
    """As far as can be told."""
    with suppress(Unsettled):
        return 0 in ball(term(place))
    return True


def _envelope(terms: Sequence[arb]) -> arb:
    return max(term.abs_upper() for term in terms)


def _decay(terms: list[arb]) -> float:
    """The p for which the terms shrink like 1/k^p."""
    count = len(terms)
    early, late = _envelope(terms[count * 3 // 8 : count // 2]), _envelope(terms[count * 3 // 4 :])
    return float((early / late).log() / arb(2).log()) if late > 0 and early > 0 else 0.0


def _is_power_law(terms: list[arb]) -> bool:
    return _decay(terms) < 30 and abs(_decay(terms) - _decay(terms[: len(terms) // 2])) < 0.1


def _extrapolated(term: Callable[[int], Real], first: int, terms: list[arb], digits: int, *, alternates: bool) -> arb:
    """Terms are taken in blocks, so that all those seen have a say. Blocks of odd length still alternate."""
    count = (digits * 4 // 3 if alternates else digits) + 24  # an alternating term gains three quarters of a digit
    length = -(-len(terms) // count)
    length += length % 2 != alternates
    values = [to_mpf(value) for value in (*terms, *map(term, range(first + len(terms), first + count * length)))]
    blocks = [mpmath.fsum(values[start : start + length]) for start in range(0, len(values), length)]
    best = None
    for method in ("alternating" if alternates else "richardson", "levin"):
        short, long = _accelerated(blocks[:-14], method), _accelerated(blocks, method)
        error = 10 * abs(short - long) + abs(long) * mpmath.mpf(10) ** -(digits + 3)
        if error < (best[1] if best else abs(long) * 1e-14):
            best = long, error
            if error < abs(long) * mpmath.mpf(10) ** -digits:
                break
    if best is None:
        raise Unsettled("the extrapolations of a sum disagree")
    return from_mpf(*best)


def _rule_out_divergence(term: Callable[[int], Real], first: int, *, is_suspect: bool) -> None:
    """Look far out, where a late decay or a late growth would show. Terms of one sign must fall faster than 1/k.

    A sum whose first terms give no cause for suspicion passes if the far ones cannot be computed.
    """
    # Odd strides meet both parities, and long ones meet both signs of a slow oscillation.
    stretches = [[k + step * (k // 10007 | 1) for step in range(12)] for k in (10**12, 10**36, 10**60)]
    try:
        far = {k: ball(term(first + k)) for stretch in stretches for k in stretch}
    except NoValue:
        if is_suspect:
            raise
        return
    sign = next((sign for sign in (1, -1) if all(sign * value >= 0 for value in far.values())), 0)
    masses = [[far[k] * (k if sign else 1) for k in stretch] for stretch in stretches]
    sizes = list(map(_envelope, masses))
    is_known = all(any(abs(mass) > size / 2 for mass in row) for row, size in zip(masses, sizes, strict=True))
    if is_known and stays_large(sizes):
        raise Unbounded(sign) if sign else Diverges("has terms that do not tend to zero")
    if (is_suspect or any(0 not in mass for mass in masses[2])) and not sizes[2] <= sizes[1] / 4:
        raise Unsettled("cannot tell whether a sum converges")


def _accelerated(terms: list[Any], method: str) -> Any:
    partial = list(accumulate(terms))
    try:
        if method == "richardson":
            return mpmath.richardson(partial)[0]
        if method == "alternating":
            return partial[4] + mpmath.cohen_alt().update(terms[5:])[0]
        return mpmath.levin(method="levin", variant="u").update_psum(partial)[0]
    except (ValueError, ZeroDivisionError):
        return mpmath.nan


def _tapered(term: Callable[[int], Real], first: int, count: int) -> arb:
    return sum((term(first + k) * (arb(20 * k - 10 * count) / count).erfc() / 2 for k in range(count)), arb(0))
