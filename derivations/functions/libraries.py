"""The libraries that an entry may name. Each is imported when one of its functions is first called, not before."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, reduce
from importlib import import_module
from typing import Any

Form = Callable[..., Any]


class Deferred:
    """A dotted name in a module that need not be loaded yet."""

    def __init__(self, module: str, *path: str) -> None:
        self._module, self._path = module, path

    def __getattr__(self, name: str) -> Deferred:
        if name.startswith("_") or name == "target":
            raise AttributeError(name)
        return Deferred(self._module, *self._path, name)

    def __call__(self, *args: Any, **options: Any) -> Any:
        return self.target(*args, **options)

    @cached_property
    def target(self) -> Any:
        return reduce(getattr, self._path, import_module(self._module))


def direct(form: Form) -> Form:
    """The form without its detour, for inner loops."""
    return form.target if isinstance(form, Deferred) else form


arb, acb = Deferred("flint", "arb"), Deferred("flint", "acb")
balls = Deferred("numeric.balls")
mpmath, sympy = Deferred("mpmath"), Deferred("sympy")
numpy, scipy = Deferred("numpy"), Deferred("scipy.special")


def meromorphic(form: Form) -> Form:
    """The complex form of a function without branch cuts. At a pole Arb's own value is not finite."""
    return lambda *args, analytic: form(*args)


def analytic_where(is_off_the_cuts: Form, form: Form) -> Form:
    """The complex form of a function that is analytic, and real on the real line, where a test of its balls passes."""
    return lambda *args, analytic: form(*args) if is_off_the_cuts(*args) else acb("nan")
