"""What sympy's symbols and functions say of themselves, such as positive=True, as givens.

The assumptions that givens can state are picked out. sympy must then deduce every other assumption of the symbol
from those, and from its being real. If it cannot, something would be lost, and the symbol is refused.
"""

from collections.abc import Callable, Mapping

import sympy
from sympy.core.facts import InconsistentAssumptions

from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.symbolic.sympy_refusals import refusal
from derivations.notation.symbolic.sympy_writer import Expression
from derivations.notation.terms import ONE, TWO, ZERO, Term, call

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
_TELLING = ("imaginary", "infinite", "prime", "composite", "transcendental", "irrational", "rational", "algebraic")


def givens_of(letter: Expression, term: Term) -> list[Formula]:
    return [_GIVENS[fact](term) for fact in _statable(letter).items()]


def check_function(function: Expression) -> None:
    """A function's assumption holds at every argument, which no given says unless the caller names the range."""
    if hasattr(function, "_imp_"):
        raise refusal(function, "a function's Python implementation cannot be read; give its formula under `define`")
    said = {name: value for name, value in function.default_assumptions.items() if value is not None}
    if lost := _lost(_as_real(function, said), {}):
        name = next((name for name, value in _GIVENS if lost.get(name) is value), next(iter(lost)))
        raise refusal(
            function,
            f"{name}={lost[name]} cannot be kept for a function; use a plain Function, "
            f"and a given such as {function}(t) > 0 with variable=t",
        )


def runs_over_integers(letter: Expression, binder: Expression) -> bool:
    """Whether a limit is that of a sequence. As in sympy, the limits of a bound symbol overrule its sign."""
    facts = _statable(letter)
    beyond_sign = {fact for fact in facts.items() if fact[0] not in _SIGNS}
    is_limit = isinstance(binder, sympy.Limit)
    is_discrete = binder.args[2].is_infinite if is_limit else not isinstance(binder, sympy.Integral)
    is_one_sided = not facts.keys().isdisjoint(_SIGNS.keys() - {"nonzero"})
    is_on_both_sides = is_limit and binder.args[2].is_zero and str(binder.args[3]) == "+-"
    if beyond_sign - ({("integer", True)} if is_discrete else set()) or (is_one_sided and is_on_both_sides):
        raise refusal(binder, f"{letter} would take values that its assumptions forbid; use a plain Symbol for it")
    return is_limit and bool(beyond_sign)


def _statable(letter: Expression) -> Facts:
    facts, kept = _as_real(letter, letter.assumptions0), dict[str, bool]()
    for name, value in _GIVENS:
        if facts.get(name) is value and _lost({name: value}, kept):
            kept[name] = value
    if lost := _lost(facts, kept):
        raise _cannot_keep(letter, lost, "no given can state it; drop it, and state what you need of it as givens")
    return kept


def _as_real(named: Expression, said: Facts) -> Facts:
    """All that follows once it is real. To say nothing is to be real, but complex=True or extended_real=True is not."""
    wider = [name for name in ("complex", "extended_real") if said.get(name) and not said.get("noninteger")]
    try:
        if said.get("real", not wider):
            return _deduced(said)
    except InconsistentAssumptions:
        pass
    unreal = {name: said[name] for name in (*wider, "commutative", "real") if said.get(name) is (name in wider)}
    unreal |= {name: True for name in _TELLING if said.get(name)}
    raise _cannot_keep(named, unreal or said, "every value is a finite real number; use real=True, or two real parts")


def _deduced(facts: Facts) -> Facts:
    deduced: Facts = sympy.Symbol("x", **{**facts, "real": True}).assumptions0
    return deduced


def _lost(facts: Facts, kept: Facts) -> Facts:
    deduced = _deduced(kept)
    return {name: value for name, value in sorted(facts.items()) if deduced.get(name) is not value}


def _cannot_keep(named: Expression, lost: Facts, cause: str) -> InputError:
    telling = [name for name in _TELLING if lost.get(name)] + [name for name in _TELLING if name in lost]
    name = (telling or list(lost))[0]
    return refusal(named, f"{name}={lost[name]} cannot be kept: {cause}")
