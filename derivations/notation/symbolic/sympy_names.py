"""Plain names for a caller's sympy symbols and functions, such that different objects never share one."""

import re
from collections.abc import Iterable
from contextlib import suppress

import sympy
from sympy.core.function import AppliedUndef

from derivations.errors import InputError
from derivations.notation.latex.latex_reader import Letters, read_latex
from derivations.notation.plain.plain_reader import plain_name, read_plain
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import fresh_name


def spelling(name: str) -> str:
    r"""The name that text has for the same letter, or else the nearest that can be written.

    >>> [spelling(name) for name in (r"\alpha", "x_{1}", r"\bar{x}", "x'", "birth rate")]
    ['alpha', 'x1', 'x_bar', 'x_prime', 'birth_rate']
    """
    for read in (read_plain, lambda text: read_latex(f"${text}$", Letters())):
        with suppress(InputError):
            formula, *others = read(name)
            if not others and not formula.ops and formula.sides[0].op == "symbol":
                return formula.sides[0].name
    words = "_".join(re.findall("[A-Za-z0-9]+", plain_name(name).replace("'", " prime ")))
    return plain_name(words if words[:1].isalpha() else f"v{words}")


class Names:
    """Spells each object when it is first met. `owners` then has the object for each name."""

    def __init__(self, objects: Iterable[Expression], texts: Iterable[str]) -> None:
        self.owners: dict[str, Expression] = {}
        self._names: dict[Expression, str] = {}
        parts = [
            part for item in objects if isinstance(item, sympy.Basic) for part in item.atoms(sympy.Symbol, AppliedUndef)
        ]
        self._taken = {spelling(part.name) for part in parts if not part.is_Dummy}
        self._text = plain_name(re.sub(r"[_{}\s]", "", ";".join(texts)))

    def __call__(self, named: Expression) -> str:
        if named not in self._names:
            name = self._unused(spelling(named.name)) if isinstance(named, sympy.Dummy) else spelling(named.name)
            if name in self.owners:
                raise InputError(
                    f"{sympy.srepr(self.owners[name])} and {sympy.srepr(named)} differ in sympy, and would both be "
                    f"{name}; use one of them throughout, or rename one"
                )
            self.owners[name], self._names[named] = named, name
        return self._names[named]

    def _unused(self, stem: str) -> str:
        """A Dummy is like no other symbol, not even one in the text beside it."""
        while (name := fresh_name(stem, self._taken)).replace("_", "") in self._text:
            self._taken.add(name)
        self._taken.add(name)
        return name
