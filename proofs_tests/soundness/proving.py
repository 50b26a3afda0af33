"""The prover alone, since the numeric check would hide its slips."""

from contextlib import suppress

from derivations import clock
from derivations.notation.calculus import NoDerivative
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.prover import Prover
from derivations.solve import first_order, primitives  # noqa: F401  loading sympy must not count against a short limit


def is_proved(problem, seconds):
    with clock.allowed(seconds), suppress(Stuck, NoDerivative, RecursionError):
        return Prover(problem).proof() is not None
    return False
