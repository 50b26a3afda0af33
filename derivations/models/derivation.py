"""What `derive` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from derivations.claims.results import Result
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_writer import latex_formula
from derivations.notation.plain.plain_writer import plain_formula

if TYPE_CHECKING:
    from derivations.models.numpy_functions import NumpyFunction


@dataclass(frozen=True)
class Step:
    """One equation of a derivation: why it follows, and the engine's verdict on it."""

    why: str
    result: Result

    @property
    def states(self) -> str:
        return self.result.claim.states


@dataclass(frozen=True)
class Derivation:
    """A closed form with the steps that lead to it. Where none was found, `reason` says why.

    `assumed` lists what had to be added to a user's givens. Each step's claim has all the givens that it rests on.
    """

    name: str
    title: str = ""
    given: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    reason: str = ""
    _formula: Formula | None = field(default=None, repr=False)
    _variable: str = field(default="", repr=False)

    def __bool__(self) -> bool:
        """True only when there is a closed form and every step is proved."""
        return self._formula is not None and all(step.result for step in self.steps)

    @property
    def closed_form(self) -> str:
        """The result in plain notation, such as `y(t) = y0*exp(r*t)`. Empty if there is none."""
        return plain_formula(self._formula) if self._formula else ""

    @property
    def latex(self) -> str:
        return latex_formula(self._formula) if self._formula else ""

    @property
    def expression(self) -> Any:
        """The right side as a sympy expression, in plain symbols."""
        from derivations.notation.symbolic.sympy_writer import to_sympy

        return to_sympy(self._found.sides[1])

    @property
    def function(self) -> NumpyFunction:
        """The right side as a numpy function of the running variable, with every other name as a keyword."""
        from derivations.models.numpy_functions import NumpyFunction

        return NumpyFunction(self._found.sides[1], self._variable)

    @property
    def _found(self) -> Formula:
        if self._formula is None:
            raise InputError(f"there is no closed form: {self.reason}")
        return self._formula

    def _repr_latex_(self) -> str | None:
        rows = (rf"&{step.result.latex} && \textbf{{{step.result.verdict}}}" for step in self.steps)
        return r"$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$" if self.steps else None


def added_bounds(derivation: Derivation, step: Step) -> list[str]:
    """What this step alone assumes. It also rests on the equations before it, which need no repeating."""
    premises = (*derivation.given, *derivation.assumed)
    return [text for text in step.result.claim.given if text not in premises and " = " not in text]


def exit_status(derivation: Derivation) -> int:
    """0 if there is a closed form and each step is proved or supported, otherwise 1."""
    return 0 if derivation.closed_form and all(step.result.passes() for step in derivation.steps) else 1
