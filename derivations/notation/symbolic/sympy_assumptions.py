"""What sympy's symbols and functions say of themselves, such as positive=True, as givens.

The assumptions that givens can state are picked out. Whatever sympy cannot deduce from those, and from the value's
being real, is handed on as `Unwritten`, and the verdict is held against it. What admits no real value is refused.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

import sympy
from sympy.core.assumptions import _assume_defined
from sympy.core.facts import InconsistentAssumptions
from sympy.core.function import UndefinedFunction

from derivations.notation.formulas import Formula
from derivations.notation.symbolic.sympy_refusals import refusal
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import ONE, TWO, ZERO, Term, call, number
from derivations.notation.unwritten import Assumption, Unwritten

Facts = Mapping[str, bool]


def whole(term: Term) -> Formula:
    return Formula((term,), ("in",))


def not_whole(term: Term) -> Formula:
    return Formula((term, call("floor", term)), ("!=",))


def _against_zero(op: str) -> Callable[[Term], Formula]:
    return lambda term: Formula((term, ZERO), (op,))


_SIGNS = {"zero": "=", "positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
# One that follows from those before it is left out.
_GIVENS: dict[tuple[str, bool], Callable[[Term], Formula]] = {
    **{(sign, True): _against_zero(op) for sign, op in _SIGNS.items()},
    ("integer", True): whole,
    ("integer", False): not_whole,
    ("even", True): lambda term: whole(term / TWO),
    ("odd", True): lambda term: whole((term - ONE) / TWO),
    ("even", False): lambda term: not_whole(term / TWO),
    ("odd", False): lambda term: not_whole((term - ONE) / TWO),
}
# Where several are lost, these are the likeliest to be what the caller wrote.
_TELLING: tuple[str, ...] = (
    "imaginary",
    "infinite",
    "prime",
    "composite",
    "transcendental",
    "irrational",
    "even",
    "odd",
    "integer",
)
_TELLING += ("rational", "algebraic", "commutative", "real")
_LEAST = {"prime": TWO, "composite": number(4)}
_WIDER = ("complex", "extended_real")


def givens_of(letter: Expression, term: Term) -> list[Formula]:
    """A prime is at least 2, and a composite number at least 4."""
    least = [Formula((term, value), (">=",)) for name, value in _LEAST.items() if letter.assumptions0.get(name)]
    return [_GIVENS[fact](term) for fact in _statable(letter).items()] + least


def unwritten_of(named: Expression, name: str) -> Unwritten:
    """Of a function's assumptions only the sign can be stated, as a law."""
    is_function = isinstance(named, UndefinedFunction)
    if is_function and hasattr(named, "_imp_"):
        raise refusal(named, "a function's Python implementation cannot be read; give its formula under `define`")
    said, facts = _said(named), _as_real(named)
    kept = {key: value for key, value in _statable(named).items() if key in _SIGNS or not is_function}
    signs = tuple((name, _SIGNS[key]) for key in kept if is_function)

    def assumption(text: str) -> Assumption:
        return Assumption(name, text, tuple(sorted(facts.items())), is_function)

    lost = _lost(facts, kept)
    wider = [] if said.get("real") or said.get("noninteger") else [key for key in _WIDER if said.get(key)]
    return Unwritten(
        narrower=(assumption(_telling(lost)),) if lost else (),
        wider=tuple(assumption(f"{key}=True") for key in wider[:1]),
        signs=signs,
    )


def admits(assumption: Assumption, value: Expression) -> bool:
    """Only if sympy knows each fact of the number."""
    return all(getattr(value, f"is_{key}") is truth for key, truth in assumption.facts)


def admitted_values(assumption: Assumption, near: Iterable[Fraction]) -> list[Expression]:
    """Numbers that satisfy it, first those at or beside the given ones."""

    def around(centre: Expression) -> Iterator[Expression]:
        yield from (centre + step for step in (0, 1, -1, 2))
        yield from (centre + sign * step / 100 for step in (sympy.S.One, sympy.sqrt(2), sympy.pi) for sign in (1, -1))
        yield from (sympy.Integer(sympy.nextprime(int(centre) + step)) for step in (0, -2))

    centres = map(sympy.Rational, [*(value for value in near if abs(value) < 10**15), 2, 3, 5, 8, -2])
    groups = ([value for value in around(centre) if admits(assumption, value)][:2] for centre in centres)
    return list(dict.fromkeys(value for group in groups for value in group))


def runs_over_integers(letter: Expression, binder: Expression) -> bool:
    """Whether a limit is that of a sequence. As in sympy, the limits of a bound symbol overrule its sign."""
    facts = _statable(letter)
    beyond_sign = {fact for fact in facts.items() if fact[0] not in _SIGNS}
    is_limit = isinstance(binder, sympy.Limit)
    is_discrete = binder.args[2].is_infinite if is_limit else not isinstance(binder, sympy.Integral)
    is_one_sided = not facts.keys().isdisjoint(_SIGNS.keys() - {"nonzero"})
    is_on_both_sides = is_limit and binder.args[2].is_zero and str(binder.args[3]) == "+-"
    is_sparse = bool(_lost(_as_real(letter), facts)) and not (is_discrete and letter.is_rational and not facts)
    if (
        is_sparse
        or beyond_sign - ({("integer", True)} if is_discrete else set())
        or (is_one_sided and is_on_both_sides)
    ):
        raise refusal(binder, f"{letter} would take values that its assumptions forbid; use a plain Symbol for it")
    return is_limit and bool(beyond_sign)


def _statable(named: Expression) -> Facts:
    facts, kept = _as_real(named), dict[str, bool]()
    for name, value in _GIVENS:
        if facts.get(name) is value and _lost({name: value}, kept):
            kept[name] = value
    return kept


def _said(named: Expression) -> Facts:
    said = named.default_assumptions if isinstance(named, UndefinedFunction) else named.assumptions0
    return {name: value for name, value in said.items() if value is not None}


def _as_real(named: Expression) -> Facts:
    """All that follows once it is real."""
    said = _said(named)
    if unknown := sorted(said.keys() - _assume_defined) + ["polar"] * said.get("polar", False):
        raise refusal(named, f"{unknown[0]}={said[unknown[0]]} cannot be kept: it is no property of a real number")
    with suppress(InconsistentAssumptions):
        if said.get("real", True):
            return _deduced(said)
    unreal = {name: value for name, value in said.items() if value or name in ("commutative", "real")}
    raise refusal(
        named, f"{_telling(unreal or said)} cannot be kept: every value is a finite real number; use two real parts"
    )


def _deduced(facts: Facts) -> Facts:
    deduced: Facts = sympy.Symbol("x", **{**facts, "real": True}).assumptions0
    return deduced


def _lost(facts: Facts, kept: Facts) -> Facts:
    deduced = _deduced(kept)
    return {name: value for name, value in sorted(facts.items()) if deduced.get(name) is not value}


def _telling(facts: Facts) -> str:
    telling = [name for name in _TELLING if facts.get(name)] + [name for name in _TELLING if name in facts]
    name = (telling or list(facts))[0]
    return f"{name}={facts[name]}"
