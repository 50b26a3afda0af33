"""What the catalogue can say of a function.

Formulas are text in plain notation, in the entry's `parameters`. In them `f(...)` is the function itself. The prover
takes all of them on trust, and so one test holds each against the entry's numeric forms.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from derivations.functions.libraries import Form


@dataclass(frozen=True, kw_only=True, eq=False)
class Branch:
    """How a real function behaves. All but the conditions and `facts` is for a function of one argument."""

    # Where it is defined: comparisons, `n in Z`, or `x not in poles` for 0, -1, -2 and so on.
    domain: tuple[str, ...] = ()
    # What it needs beside that to be continuous, and beside both to have derivatives of every order.
    continuous: tuple[str, ...] = ()
    smooth: tuple[str, ...] = ()
    # 1 if it rises strictly over its whole domain, and -1 if it falls.
    direction: int = 0
    # 1 if it is even, and -1 if it is odd.
    parity: int = 0
    values: Mapping[str, str] = field(default_factory=dict)
    # At oo, at -oo, and at open ends of the domain.
    limits: Mapping[str, str] = field(default_factory=dict)
    # Whether it nears its limits at infinity faster than every power.
    has_flat_tails: bool = False
    # The coefficient of x^k in its series at 0, for k > 0. Any other series is found from the derivative.
    series: str = ""
    # Conditions on x that say that it is a value of the function. There f(inverse(x)) = x.
    image: tuple[str, ...] = ()
    # Bounds and identities that hold on the domain, each as `relation` or `relation if condition and condition`.
    facts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Function(Branch):
    """One entry. With a `definition` it needs only its names, and the forms for mpmath and sympy."""

    name: str
    parameters: tuple[str, ...] = ("x",)
    synonyms: tuple[str, ...] = ()
    # The name that is written, if that is shared with an entry that has another number of arguments.
    spelling: str = ""
    # A command such as \sin, or a template with %s for each argument. By default it is \operatorname{name}.
    latex: str = ""
    # A reserved name always means this function. Any other is left to a claim that uses it for a function of its own.
    is_reserved: bool = False
    # An internal function arises only in computed terms, and no reader knows its name.
    is_internal: bool = False
    # Whether f(a, b, c) may be written for f(f(a, b), c).
    is_associative: bool = False
    # Functions that a misprint may put in its place.
    lookalikes: tuple[str, ...] = ()

    # A formula with the same domain, which replaces the function as soon as a claim is read.
    definition: str = ""
    # A formula in exponentials, logarithms, roots and angles that equals it on its domain, for the algebra.
    closed_form: str = ""
    # One formula for each parameter, or "" where there is none. It must be undefined where there is no derivative.
    derivatives: tuple[str, ...] = ()
    # The second derivative in the last parameter, with `slope` for the first. A function needs it to stand in a
    # differential equation if its derivatives bring in ever new functions, as Bessel's do.
    second_derivative: str = ""
    # The formula that undoes it: inverse(f(x)) = x.
    inverse: str = ""
    keeps_integers: bool = False
    # Whether it is unbounded somewhere as slowly as a logarithm, so that ordinary samples say little of a limit.
    is_logarithmic: bool = False
    # Whether Arb answers at once, whatever the size of the argument. Limits are then followed much further.
    is_quick_anywhere: bool = False

    # May return a complex number, or raise ValueError or ZeroDivisionError, outside the domain.
    mpmath: Form
    sympy: Form
    numpy: Form | None = None
    # On real balls. The value is not finite unless they lie in the domain.
    arb: Form | None = None
    # In place of `arb` where rationals should stay exact. It raises as the functions of `numeric.balls` do.
    exact: Form | None = None
    # On complex balls, with the keyword `analytic`. If that is set, the value is finite only where it is analytic.
    acb: Form | None = None
    # What an argument outside the domain is called in a message.
    outside: str = ""

    # Further real branches, by the last argument that selects each, in writing and in every form. 0 is this one.
    branches: Mapping[int, Branch] = field(default_factory=dict)
    branch: int = 0

    @property
    def written_name(self) -> str:
        return self.spelling or self.name

    def with_branches(self) -> Iterator[Function]:
        """Each branch as a function of its own, so that only readers and writers need know of branches."""
        yield self
        for index, behaviour in self.branches.items():
            forms = {kind: getattr(self, kind) for kind in ("mpmath", "sympy", "numpy", "arb", "exact", "acb")}
            changes: dict[str, Any] = {kind: _on_branch(form, index) for kind, form in forms.items() if form}
            changes |= vars(behaviour)
            name = f"{self.name}[{index}]"
            yield replace(self, name=name, spelling=self.written_name, branch=index, branches={}, **changes)


def _on_branch(form: Form, index: int) -> Form:
    return lambda *args, **options: form(*args, index, **options)
