"""A closed form as a function on numpy arrays. No code is generated, so no text is executed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import integrate

from derivations.errors import InputError
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import elementary, without_diff
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term

_OPERATIONS: dict[str, Any] = {"neg": np.negative, "mul": np.multiply, "div": np.divide, "pow": np.float_power}


def _keyword(node: Term) -> str:
    return node.name + "_prime" * node.order


@dataclass(frozen=True)
class NumpyFunction:
    """Call it with the running variable, then each symbol by name.

    An unknown function is passed as a callable or a constant, and its derivative as `v_prime`.
    """

    _term: Term
    _variable: str

    @property
    def parameters(self) -> tuple[str, ...]:
        functions = {_keyword(node) for node in without_diff(self._term).walk() if node.op == "apply"}
        return tuple(sorted((self._term.symbols | functions) - {self._variable}))

    def __call__(self, at: ArrayLike | None = None, /, **values: Any) -> NDArray[np.float64]:
        values = values if at is None else {**values, self._variable: at}
        needed = {*self.parameters, *({self._variable} & self._term.symbols)}
        takes = f"it takes {', '.join(sorted(needed))}"
        if missing := needed - values.keys():
            raise InputError(f"the closed form needs {', '.join(sorted(missing))}; {takes}")
        if surplus := values.keys() - needed - {self._variable}:
            raise InputError(f"the closed form has no {', '.join(sorted(surplus))}; {takes}")
        arrays = {name: value if callable(value) else np.asarray(value, dtype=float) for name, value in values.items()}
        return np.asarray(_value(without_diff(elementary(self._term)), arrays), dtype=float)


def _value(term: Term, values: Mapping[str, Any]) -> Any:
    if term.rational is not None:
        return float(term.rational)
    if term.op == "integral":
        return _integral(term, values)
    if term.op == "diff":
        raise InputError(f"{plain(term)} has no numpy form, since the derivative may not pass under its sign")
    args = [_value(arg, values) for arg in term.args]
    match term.op:
        case "symbol":
            return values[term.name]
        case "constant":
            return {"pi": np.pi, "e": np.e, "oo": np.inf}[term.name]
        case "add":
            return sum(args)
        case "apply":
            given = values[_keyword(term)]
            return given(args[0]) if callable(given) else given
        case "call" if form := FUNCTIONS[term.name].numpy:
            return form(*args)
    return _OPERATIONS[term.op](*args)


def _integral(term: Term, values: Mapping[str, Any]) -> Any:
    """Mapped to the unit interval, so that one quadrature serves every element of an array."""
    low, high = (_value(limit, values) for limit in term.args[1:])

    def integrand(share: float) -> Any:
        return (high - low) * _value(term.args[0], {**values, term.name: low + (high - low) * share})

    return integrate.quad_vec(integrand, 0, 1, epsrel=1e-13, epsabs=0, norm="max")[0]
