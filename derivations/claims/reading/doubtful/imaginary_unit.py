"""A letter i, I or j that may be meant as the imaginary unit.

Symbols are real, but the other reading can mostly be stated all the same. Each side is brought to the form a + i*b
with a and b free of i. Two such sides are equal as complex numbers just when they are equal for every real i.
"""

from dataclasses import dataclass, replace

from derivations import size_limits
from derivations.claims.reading.definitions import expand, macros_of
from derivations.claims.reading.doubtful.draft import Draft
from derivations.errors import InputError
from derivations.notation.doubts import Doubts, Weight
from derivations.notation.formulas import Formula
from derivations.notation.terms import ONE, PI, TWO, ZERO, E, Term, call, symbol

_HIGHEST_POWER = 8


class _NoPartsError(Exception):
    """The real and imaginary parts of a term cannot be written down."""


@dataclass(frozen=True)
class _Parts:
    real: Term
    imaginary: Term = ZERO

    def __post_init__(self) -> None:
        if self.real.size + self.imaginary.size > size_limits.TERM_SIZE // 50:
            raise _NoPartsError

    def __mul__(self, other: "_Parts") -> "_Parts":
        (a, b), (c, d) = (self.real, self.imaginary), (other.real, other.imaginary)
        return _Parts(a * c - b * d, a * d + b * c)

    @property
    def norm(self) -> Term:
        return self.real * self.real + self.imaginary * self.imaginary

    def inverse(self) -> "_Parts":
        if self.imaginary == ZERO:
            return _Parts(ONE / self.real)
        return _Parts(self.real / self.norm, -self.imaginary / self.norm)

    def exp(self) -> "_Parts":
        size = ONE if self.real == ZERO else call("exp", self.real)
        return _Parts(size * call("cos", self.imaginary), size * call("sin", self.imaginary))

    def log(self) -> "_Parts":
        """The principal value, away from the negative axis."""
        if self.imaginary == ZERO:
            return _Parts(ONE if self.real == E else call("log", self.real))
        size = call("sqrt", self.norm)
        return _Parts(call("log", size), TWO * call("atan", self.imaginary / (size + self.real)))


def with_imaginary_unit_weighed(draft: Draft, doubts: Doubts) -> Draft:
    for name in sorted(draft.loose_symbols & {"i", "I", "j"}):
        if not (inlined := _with_uses_in_statement(draft, name)):
            continue
        question = f"is {name} a real symbol, or the imaginary unit?"
        advice = f"Complex numbers are not known, so state the real and imaginary parts, or list {name} under `symbols`"
        statement = inlined.statement
        is_turn = any(_is_turn(node, name) for node in statement.walk())
        try:
            parts = [_parts(side, name) for side in statement.sides]
        except _NoPartsError:
            parts = []
        is_real = all(part.imaginary == ZERO for part in parts)
        has_modulus = any(node.name == "abs" and name in node.symbols for node in statement.walk())
        if not parts or not (draft.is_equation or (is_real and has_modulus)):
            if is_turn:
                doubts.cannot_state(question, advice, Weight.FAIR if draft.is_equation else Weight.STRONG)
        elif not all(_is_linear(side, name) for side in statement.sides) and doubts.takes_other(
            question, advice, Weight.STRONG if is_turn else Weight.FAINT
        ):
            sides = tuple(part.real + symbol(name) * part.imaginary for part in parts)
            return replace(inlined, statement=replace(statement, sides=sides))
    return draft


def in_parts(formula: Formula, name: str) -> Formula | None:
    """The formula with a letter as the imaginary unit. None if its parts cannot be written down."""
    try:
        parts = [_parts(side, name) for side in formula.sides]
    except _NoPartsError:
        return None
    return replace(formula, sides=tuple(part.real + symbol(name) * part.imaginary for part in parts))


def _with_uses_in_statement(draft: Draft, name: str) -> Draft | None:
    """The draft with z = exp(i*t) and the like written out. None if a given says anything else of the letter."""
    naming = [given for given in draft.givens if any(name in side.symbols for side in given.sides)]
    others = tuple(given for given in draft.givens if given not in naming)
    try:
        macros = macros_of([*draft.definitions, *naming])
        written_out = replace(draft, definitions=(), givens=others).map(lambda side: expand(side, macros))
    except InputError:
        return None
    return None if any(_has(given, name) for given in written_out.givens) else written_out


def _has(formula: Formula, name: str) -> bool:
    return any(name in side.symbols for side in formula.sides)


def _is_turn(node: Term, name: str) -> bool:
    """Whether it is an exponential of the letter times pi, which no rate of interest is."""
    is_exponential = (node.op, node.name) == ("call", "exp") or (node.op == "pow" and node.args[0] == E)
    return is_exponential and name in node.args[-1].symbols and PI in node.args[-1].walk()


def _is_linear(term: Term, name: str) -> bool:
    """Whether the letter never meets itself or a function, so that both readings are one."""
    holding = [arg for arg in term.args if name in arg.symbols]
    is_scaled = len(holding) == 1 and (term.op == "mul" or (term.op == "div" and holding[0] == term.args[0]))
    return not holding or ((term.op in ("add", "neg") or is_scaled) and all(_is_linear(arg, name) for arg in holding))


def _parts(term: Term, name: str) -> _Parts:
    if name not in term.symbols:
        return _Parts(term)
    args = [_parts(arg, name) for arg in term.args]
    match term.op:
        case "symbol":
            return _Parts(ZERO, ONE)
        case "add":
            return _Parts(sum((arg.real for arg in args), ZERO), sum((arg.imaginary for arg in args), ZERO))
        case "neg":
            return _Parts(-args[0].real, -args[0].imaginary)
        case "mul" | "div":
            return args[0] * (args[1] if term.op == "mul" else args[1].inverse())
        case "pow":
            return _power(*args)
        case "call":
            return _function(term.name, args[0])
        case "diff" | "integral" | "sum" | "limit" | "at" if not any(name in arg.symbols for arg in term.args[1:]):
            bodies = args[0].real, args[0].imaginary
            return _Parts(*(body if body == ZERO else term.with_args(body, *term.args[1:]) for body in bodies))
    raise _NoPartsError


def _power(base: _Parts, exponent: _Parts) -> _Parts:
    count = exponent.real.rational if exponent.imaginary == ZERO else None
    if count is None or count.denominator != 1 or abs(count) > _HIGHEST_POWER:
        return (exponent * base.log()).exp()
    power = _Parts(ONE)
    for _ in range(abs(int(count))):
        power *= base
    return power if count >= 0 else power.inverse()


def _function(name: str, z: _Parts) -> _Parts:
    x, y = z.real, z.imaginary
    match name:
        case "exp" | "log":
            return z.exp() if name == "exp" else z.log()
        case "sqrt":
            return _power(z, _Parts(ONE / TWO))
        case "abs":
            return _Parts(call("sqrt", z.norm))
        case "sin":
            return _Parts(call("sin", x) * call("cosh", y), call("cos", x) * call("sinh", y))
        case "cos":
            return _Parts(call("cos", x) * call("cosh", y), -call("sin", x) * call("sinh", y))
        case "sinh":
            return _Parts(call("sinh", x) * call("cos", y), call("cosh", x) * call("sin", y))
        case "cosh":
            return _Parts(call("cosh", x) * call("cos", y), call("sinh", x) * call("sin", y))
        case "tan" | "tanh":
            return _function(name.replace("tan", "sin"), z) * _function(name.replace("tan", "cos"), z).inverse()
    raise _NoPartsError
