"""A caller's arguments, which may be text or sympy objects, as the text of a claim."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from derivations.claims.claim import Claim
from derivations.errors import InputError
from derivations.notation.plain.plain_writer import plain_formula

# Text, or a sympy relation.
Statement = object
Statements = Statement | Iterable[Statement]


def as_claim(
    states: Statement, given: Statements = (), define: Statements = (), symbols: Statements = (), **settings: object
) -> Claim:
    """`settings` are fields of a claim that hold one text, such as `variable`. None leaves one as it is."""
    claim = states if isinstance(states, Claim) else Claim(_text(states))
    statement = claim.states if isinstance(states, Claim) else states
    # The fields of a `Claim` may be as loose as the arguments: one text for a list, or sympy for text.
    givens, definitions = _listed(claim.given) + _listed(given), _listed(claim.define) + _listed(define)
    objects = [item for item in (statement, *givens, *definitions) if not isinstance(item, str)]
    # sympy answers `a > 0` with true for a positive symbol. That given returns among the symbols' assumptions.
    texts = [_text(part) for item in givens for part in _conjuncts(item) if not _is_true(part)]
    names = [str(name) for name in _listed(claim.symbols) + _listed(symbols)]
    if objects:
        from derivations.notation.symbolic.sympy_reader import assumptions_of, names_in

        objects = [item for item in objects if _is_sympy(item)]
        texts = [plain_formula(formula) for item in objects for formula in assumptions_of(item)] + texts
        names += [name for item in objects for name in names_in(item)]
    changed: dict[str, Any] = {name: str(value) for name, value in settings.items() if value is not None}
    return replace(
        claim,
        states=_text(statement),
        given=tuple(dict.fromkeys(texts)),
        define=tuple(map(_text, definitions)),
        symbols=tuple(dict.fromkeys(names)),
        **changed,
    )


def _listed(items: Statements) -> list[object]:
    if items is None:
        return []
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str | bytes) else [items]


def _is_sympy(item: object) -> bool:
    return "sympy" in sys.modules and isinstance(item, sys.modules["sympy"].Basic)


def _is_true(item: object) -> bool:
    return _is_sympy(item) and item is sys.modules["sympy"].true


def _conjuncts(item: object) -> Iterable[object]:
    return getattr(item, "args", ()) if _is_sympy(item) and isinstance(item, sys.modules["sympy"].And) else (item,)


def _text(item: object) -> str:
    if isinstance(item, str):
        return item
    if isinstance(item, bool):
        raise InputError(f"Python has already reduced the formula to {item}; write sympy.Eq(a, b) for a == b")
    if not _is_sympy(item):
        raise InputError(f"a formula is text or a sympy relation, not {type(item).__name__}")
    from derivations.notation.symbolic.sympy_reader import formula_from_sympy

    return plain_formula(formula_from_sympy(item))
