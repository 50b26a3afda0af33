"""The gamma function and its kin."""

from typing import Any

from derivations.functions.entries import Function
from derivations.functions.libraries import acb, arb, balls, meromorphic, mpmath, scipy, sympy


def _binomial(n: Any, k: Any) -> Any:
    """mpmath takes a limit where gamma has poles. Here a negative whole k gives 0, and a pole alone has no value."""
    if mpmath.isint(k):
        return mpmath.binomial(n, k) if k >= 0 else mpmath.mpf(0)
    return mpmath.gamma(n + 1) * mpmath.rgamma(k + 1) * mpmath.rgamma(n - k + 1)


ENTRIES = (
    Function(
        name="gamma",
        synonyms=("Gamma",),
        latex=r"\Gamma",
        is_reserved=True,
        domain=("x not in poles",),
        derivatives=("gamma(x)*digamma(x)",),
        keeps_integers=True,
        is_quick_anywhere=True,
        mpmath=mpmath.gamma,
        sympy=sympy.gamma,
        numpy=scipy.gamma,
        arb=arb.gamma,
        exact=balls.gamma,
        acb=meromorphic(acb.gamma),
    ),
    Function(
        name="factorial",
        is_reserved=True,
        definition="gamma(x + 1)",
        mpmath=mpmath.factorial,
        sympy=sympy.factorial,
    ),
    Function(
        name="binomial",
        parameters=("x", "y"),
        latex=r"\binom{%s}{%s}",
        is_reserved=True,
        continuous=("0 != 0",),
        keeps_integers=True,
        is_quick_anywhere=True,
        mpmath=_binomial,
        sympy=sympy.binomial,
        numpy=scipy.binom,
        exact=balls.binomial,
    ),
    Function(
        name="rgamma",
        is_internal=True,
        mpmath=mpmath.rgamma,
        sympy=lambda x: 1 / sympy.gamma(x),
        numpy=scipy.rgamma,
        arb=arb.rgamma,
        acb=meromorphic(acb.rgamma),
    ),
    Function(
        name="digamma",
        is_internal=True,
        domain=("x not in poles",),
        is_logarithmic=True,
        is_quick_anywhere=True,
        mpmath=mpmath.digamma,
        sympy=sympy.digamma,
        numpy=scipy.digamma,
        arb=arb.digamma,
        acb=meromorphic(acb.digamma),
    ),
)
