"""An integral over a finite stretch, which may be singular at its ends."""

from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import mpmath
from flint import arb

from numeric.balls import from_mpf
from numeric.errors import NoValue, Unsettled
from numeric.quadrature.rules import Integrand, refine, sample
from numeric.sequences import Unbounded, stays_large

_MOST_SPLITS = 48
_SMOOTH_SPLITS = 6  # an integrand that needs more is rough, and half the digits will do


class _Piece(NamedTuple):
    """`doubt` is the part of the error that splitting the piece may remove."""

    low: Any
    high: Any
    value: Any
    error: Any
    doubt: Any


def finite(function: Integrand, low: Any, high: Any, digits: int, negligible: Any = 0) -> tuple[Any, Any]:
    """The value and its error. The piece most in doubt is split, off its middle, until the digits are sure."""
    pieces = [_piece(function, low, high, digits, is_outer=True)]
    for splits in range(_MOST_SPLITS + 1):
        size, doubt = sum(abs(piece.value) for piece in pieces), sum(piece.doubt for piece in pieces)
        wanted = digits if splits < _SMOOTH_SPLITS else digits // 2
        if doubt <= max(negligible, size * mpmath.mpf(10) ** -wanted):
            break
        worst = max(pieces, key=lambda piece: piece.doubt)
        if splits < _MOST_SPLITS:
            pieces.remove(worst)
            middle = worst.low + (worst.high - worst.low) * mpmath.mpf(29) / 61
            if not worst.low < middle < worst.high:  # the piece is narrower than the working precision
                middle = mpmath.ldexp(mpmath.fadd(worst.low, worst.high, exact=True), -1)
            pieces.append(_piece(function, worst.low, middle, digits, is_outer=worst.low == low))
            pieces.append(_piece(function, middle, worst.high, digits, is_outer=worst.high == high))
        elif doubt > size * (1e-12 if worst.high - worst.low < (high - low) * 1e-9 else 1e-3):
            raise Unsettled("an integral does not settle; its integrand may have a pole")
    return sum(piece.value for piece in pieces), sum(piece.error for piece in pieces)


def _piece(function: Integrand, low: Any, high: Any, digits: int, *, is_outer: bool) -> _Piece:
    """Only a piece at an end of the stretch may be singular at its own end, and so needs the tanh-sinh rule."""
    top = 6 + (digits > 60) + (digits > 130) + (digits > 280)
    value, error, met = refine("Gauss", function, low, high, digits, range(4, top + 1))
    if met or not is_outer:
        return _Piece(low, high, value, error, 0 if met else error)
    cut_off = _near_end(function, low, high, digits) + _near_end(function, high, low, digits)
    value, error, met = refine("tanh-sinh", function, low, high, digits, range(1, top + 1))
    piece = _Piece(low, high, value, error + cut_off, 0 if met or error < cut_off * 1000 else error)
    if not piece.doubt and cut_off > abs(value) * mpmath.mpf(10) ** -digits:
        with suppress(NoValue):
            value, error = _closer_to_ends(function, low, high, digits, top)
            return _Piece(low, high, value, error, 0) if error < piece.error else piece
    return piece


def _closer_to_ends(function: Integrand, low: Any, high: Any, digits: int, top: int) -> tuple[Any, Any]:
    """Follow a singularity for three times the digits. Beside a rounded end, such as pi/2, that could overshoot it."""
    rounded = [end for end in (low, high) if end.bc > 53]
    shunned, margin = list(map(from_mpf, rounded)), from_mpf((high - low) * mpmath.mpf(10) ** -(digits + 10))

    def guarded(x: arb) -> arb:
        return arb(0) if any(abs(x - end) < margin for end in shunned) else function(x)

    cut_off = sum(
        _near_end(function, end, other, digits if end in rounded else 3 * digits)
        for end, other in ((low, high), (high, low))
    )
    with mpmath.workdps(3 * digits + 10):
        value, error, _ = refine("tanh-sinh", guarded, low, high, digits, range(1, top + 1))
    return value, error + cut_off


def _near_end(function: Integrand, end: Any, other: Any, digits: int) -> Any:
    """An estimate of the part of the integral that lies closer to the end than any node.

    Distance times integrand must tend to 0 there.
    """

    def mass(decades: int) -> Any:
        with mpmath.workdps(4 * digits):
            offset = (other - end) * mpmath.mpf(10) ** -decades
            return abs(offset) * sample(function, end + offset)

    decades = digits // 4
    masses = [mass(digits - steps * decades) for steps in (2, 1, 0)]
    if abs(masses[2]) < mpmath.mpf(10) ** (-100 * digits):  # the far flank of exp(-x^3000) is as steep as a pole
        return mpmath.mpf(0)
    sizes = [abs(value) for value in masses]
    if all(abs(b) >= abs(a) * 0.999 and a * b > 0 for a, b in pairwise(masses)):
        # At zero, which is exact, a closer look shows a pole that lies just outside, as in 1/(x + 1e-40).
        # And exp(-t^0.01) looks constant up to 10^200, but has an integral all the same.
        falls = False
        with suppress(NoValue):
            falls = not end and any(abs(mass(closer)) < sizes[2] / 2 for closer in (3 * digits, 1000, 5000))
        if stays_large(list(map(from_mpf, sizes))) and not falls:
            raise Unbounded(1 if masses[2] > 0 else -1)
    if sizes[2] > max(sizes[1], sizes[0] / 10**decades) / 2:
        raise Unsettled("cannot tell whether an integral converges")
    return sizes[2] * 10 * decades
