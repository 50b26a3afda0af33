r"""The terms of a book. Beside those of `notation.terms` there are some that get their meaning only from a passage.

| Printed | Term |
|---|---|
| du, d(uv) | `differential(u)` |
| \int f dx, \int u dv | `primitive(f, x)`. An integral with limits is the engine's. |
| dy/dx, \frac{d}{dx}, D_x | `derivative_of(y, "x")`, where y may be a plain symbol |
| \partial u/\partial x | `partial(u, x)` |
| y', (uv)', \dot y | `prime(y)`, with the name "t" for a dot. But f'(x) is an application. |
| \pm b, \mp b | `either_sign(b)` and its negative. The upper signs go together. |
| \dots | `DOTS`, as a term of a sum or a factor of a product |
| f(x, y), E[X], \Pr(X < t) | An application of any arity. Of a part that is no term, its letters are arguments. |
| u_n, x_0, a_{i,j}, {}_tp_x | An application whose name ends in `_`. A word as a subscript is part of a name. |
| 30° | `degrees(30)` |

A name may hold any characters, as in `bar x` or `cal R`. `e` and `pi` are constants, unless the text has its own.
"""

from dataclasses import dataclass

from derivations.notation.terms import Term

DOTS = Term("dots")


def differential(of: Term) -> Term:
    return Term("differential", (of,))


def primitive(integrand: Term, by: Term) -> Term:
    return Term("primitive", (integrand, by))


def partial(of: Term, by: Term) -> Term:
    return Term("partial", (of, by))


def prime(of: Term, by: str = "") -> Term:
    return Term("prime", (of,), by)


def either_sign(term: Term) -> Term:
    return Term("either_sign", (term,))


def degrees(angle: Term) -> Term:
    return Term("degrees", (angle,))


@dataclass(frozen=True)
class Unread:
    """A side that is no term. With `is_malformed` it is misprinted as text, and no notation that we merely lack."""

    reason: str
    is_malformed: bool = False


@dataclass(frozen=True)
class Reading:
    """One ordinary way to read a chain. `note` says how it differs from the first, as in "with log to base 10"."""

    sides: tuple[Term | Unread, ...]
    note: str = ""
