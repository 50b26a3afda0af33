"""Raising the precision until cancellation no longer matters."""

from collections.abc import Callable

from flint import arb, ctx

from derivations.notation.terms import Term
from numeric.balls import Real
from numeric.errors import Unsettled


def is_closed_form(term: Term) -> bool:
    """Whether a term is cheap to evaluate at any precision."""
    return not term.has("apply", "integral", "sum", "product", "limit")


def sharpened(function: Callable[[Real], Real], argument: Real, *, digits: int, most_bits: int) -> Real:
    """Evaluate a closed form to so many digits, doubling the precision up to `most_bits`."""
    ambient = bits = ctx.prec
    try:
        while True:
            try:
                value = function(argument)
                if bits >= most_bits or not isinstance(value, arb) or value.rel_accuracy_bits() > digits * 3.33 + 10:
                    return value
            except Unsettled:
                if bits >= most_bits:
                    raise
            ctx.prec = bits = 2 * bits
    finally:
        if bits != ambient:
            ctx.prec = ambient
