"""The error function and its complement."""

from derivations.functions.entries import Function
from derivations.functions.libraries import acb, arb, meromorphic, mpmath, scipy, sympy

ENTRIES = (
    Function(
        name="erf",
        is_reserved=True,
        derivatives=("2/sqrt(pi)*exp(-x^2)",),
        direction=1,
        parity=-1,
        values={"0": "0"},
        limits={"oo": "1", "-oo": "-1"},
        has_flat_tails=True,
        facts=("f(x) > -1", "f(x) < 1"),
        is_quick_anywhere=True,
        mpmath=mpmath.erf,
        sympy=sympy.erf,
        numpy=scipy.erf,
        arb=arb.erf,
        acb=meromorphic(acb.erf),
    ),
    Function(
        name="erfc",
        is_reserved=True,
        definition="1 - erf(x)",
        mpmath=mpmath.erfc,
        sympy=sympy.erfc,
    ),
)
