"""A caller's arguments, which may be text or sympy objects, as the text of a claim."""

import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from derivations.claims.claim import Claim
from derivations.errors import InputError

# Text, or a sympy relation.
Statement = object
Statements = Statement | Iterable[Statement]
# What text can be in doubt about: LaTeX, a word, a function, or a letter that may be a constant.
_OPEN_TO_DOUBT = re.compile(r"[$\\']|[^\W\d]{2}|\w\s*\(|\b[ijIEG]\b|[^ -~]")


def as_claim(
    states: Statement,
    given: Statements = (),
    define: Statements = (),
    symbols: Statements = (),
    *,
    variable: object = None,
    unit: object = None,
    can_declare: bool = True,
) -> Claim:
    """The other arguments add to a `Claim`. `can_declare` is false where no known function can be hidden."""
    claim = states if isinstance(states, Claim) else Claim("")
    # The fields of a `Claim` may be as loose as the arguments: one text for a list, or sympy for text.
    statement: Any = claim.states if isinstance(states, Claim) else states
    givens, definitions = _listed(claim.given) + _listed(given), _listed(claim.define) + _listed(define)
    variable, unit = claim.variable if variable is None else variable, claim.unit if unit is None else unit
    for item in (statement, *givens, *definitions):
        _check_type(item)
    declared = [_name(item) for item in _listed(claim.symbols) + _listed(symbols)]
    running = [] if variable is None else [_name(variable)]
    unwritten = claim.unwritten
    if not all(isinstance(item, str) for item in (statement, *givens, *definitions, *declared, *running)):
        from derivations.notation.symbolic.sympy_claims import as_texts

        texts = as_texts(statement, givens, definitions, declared + running, can_declare=can_declare)
        is_literal = not isinstance(statement, str) and not any(map(_is_open_to_doubt, givens + definitions))
        unwritten = replace(unwritten.beside(texts.unwritten), is_literal=is_literal)
        statement, givens, definitions = texts.states, texts.given, texts.define
        declared, running = texts.own, texts.names[len(declared) :]
    elif any(map(_is_open_to_doubt, _listed(given) + _listed(define))):
        unwritten = replace(unwritten, is_literal=False)
    return replace(
        claim,
        states=statement,
        given=tuple(dict.fromkeys(givens)),
        define=tuple(definitions),
        symbols=tuple(dict.fromkeys(declared)),
        variable=running[0] if running else None,
        unit=None if unit is None else str(unit),
        unwritten=unwritten,
    )


def _is_open_to_doubt(item: object) -> bool:
    return isinstance(item, str) and bool(_OPEN_TO_DOUBT.search(item.replace(" in Z", "")))


def _listed(items: Statements) -> list[Any]:
    if items is None:
        return []
    is_single = isinstance(items, str | bytes) or (_is_sympy(items) and not _is_sympy(items, "Tuple", "FiniteSet"))
    return list(items) if isinstance(items, Iterable) and not is_single else [items]


def _is_sympy(item: object, *kinds: str) -> bool:
    """Without importing sympy, which a caller who passes only text never needs."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(item, tuple(getattr(sympy, kind) for kind in kinds or ["Basic"]))


def _name(item: object) -> Any:
    return item if _is_sympy(item, "Basic", "FunctionClass") else str(item)


def _check_type(item: object) -> None:
    if isinstance(item, bool):
        raise InputError(f"Python has already reduced the formula to {item}; write sympy.Eq(a, b) for a == b")
    if not isinstance(item, str) and not _is_sympy(item):
        raise InputError(f"a formula is text or a sympy relation, not {type(item).__name__}")
