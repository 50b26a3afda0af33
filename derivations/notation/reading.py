"""What the two readers share: tidying pasted text, the limits, and building calls."""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from derivations import size_limits
from derivations.errors import InputError, located
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.names import ARITY, SYNONYMS
from derivations.notation.terms import Term, call, number

# One character for one, so that columns in messages still point into the user's text.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("′’ʹ", "'")
    | dict.fromkeys("\u200b\u2060\ufeff", " ")
    | {"⩽": "≤", "⩾": "≥", "≃": "≈"}
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ", "0123456789-n")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SUBSCRIPT = re.compile(r"(?<![0-9.₀-₉])[₀-₉]+")
_TOO_DEEP = f"operations are nested more than {size_limits.TERM_DEPTH} deep"
AMBIGUOUS_LIST = "each item needs its own relation here; write them as separate formulas, such as 0 < a < 1"


def tidy(text: str, *, keep_subscripts: bool = False) -> str:
    """Undo what word processors do to a formula, and refuse one that is past a limit."""
    if len(text) > size_limits.FORMULA_LENGTH:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {size_limits.FORMULA_LENGTH:,}")
    for brackets in (r"[][(){}]", r"[{}]"):
        depth = 0
        for bracket in re.finditer(brackets, text):
            depth = depth + 1 if bracket[0] in "([{" else max(0, depth - 1)
            if depth > size_limits.BRACKET_DEPTH:
                raise located(f"brackets are nested more than {size_limits.BRACKET_DEPTH} deep", text, bracket.start())
    text = "".join(map(_upright, text.translate(_LOOKALIKES)))
    return text if keep_subscripts else _SUBSCRIPT.sub(lambda digits: digits[0].translate(_SUBSCRIPTS), text)


@contextmanager
def bounded_nesting() -> Iterator[None]:
    """A chain without brackets can overflow the stack before `within_limits` sees it."""
    try:
        yield
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _upright(letter: str) -> str:
    is_styled = "\U0001d400" <= letter <= "\U0001d7ff" or letter == "ℎ"
    return unicodedata.normalize("NFKC", letter)[0] if is_styled else letter


def superscript(text: str) -> Term:
    """The exponent in x² or x⁻¹."""
    digits = text.translate(_SUPERSCRIPTS)
    body = digits.lstrip("-")
    value = Term("symbol", name="n") if body == "n" else printed_number(body)
    return Term("neg", (value,)) if digits.startswith("-") else value


def printed_number(text: str) -> Term:
    mantissa, _, exponent = text.lower().partition("e")
    if (
        len(mantissa) > size_limits.NUMBER_DIGITS
        or len(exponent) > 5
        or abs(int(exponent or 0)) > size_limits.NUMBER_DIGITS
    ):
        raise InputError(f"the number {text[:12]}… has more than {size_limits.NUMBER_DIGITS:,} digits")
    return Term("number", name=text.lower())


def is_known_function(name: str) -> bool:
    return SYNONYMS.get(name, name) in ARITY


def known_call(name: str, args: tuple[Term, ...]) -> Term:
    name = SYNONYMS.get(name, name)
    if name == "log" and len(args) == 2:
        return Term("div", (call("log", args[0]), call("log", args[1])))
    entries = [entry for entry in FUNCTIONS.values() if entry.written_name == name]
    for entry in entries:
        count = len(entry.parameters)
        if entry.is_associative and len(args) > count:
            return call(name, known_call(name, args[:-1]), args[-1])
        is_selected = len(args) == count + 1 and args[-1].rational == entry.branch
        if (len(args) == count and not entry.branch) or (is_selected and (entry.branch or entry.branches)):
            return call(entry.name, *args[:count])
    if entries[0].branches and len(args) > ARITY[name]:
        known = " or ".join(str(entry.branch) for entry in entries)
        raise InputError(f"{name} may have one further argument, which selects a real branch, and must be {known}")
    raise InputError(f"{name} takes {ARITY[name]} {'argument' if ARITY[name] == 1 else 'arguments'}, not {len(args)}")


def as_written(node: Term) -> tuple[str, tuple[Term, ...]]:
    """The name and the arguments from which `known_call` makes a call."""
    entry = FUNCTIONS[node.name]
    return entry.written_name, (*node.args, number(entry.branch)) if entry.branch else node.args


def root(radicand: Term, index: Term) -> Term:
    """The root sign. An odd root of a negative number is real, unlike a fractional power."""
    if index.rational in (2, 3):
        return call("sqrt" if index.rational == 2 else "cbrt", radicand)
    reciprocal = Term("div", (number(1), index))
    if index.rational is not None and index.rational % 2 == 1:
        return Term("mul", (call("sign", radicand), Term("pow", (call("abs", radicand), reciprocal))))
    return Term("pow", (radicand, reciprocal))


def within_limits(term: Term) -> Term:
    if term.depth > size_limits.TERM_DEPTH:
        raise InputError(_TOO_DEEP)
    if term.size > size_limits.TERM_SIZE:
        raise InputError(f"with its definitions written out, the formula has more than {size_limits.TERM_SIZE:,} parts")
    if _highest_order(term) > size_limits.DERIVATIVE_ORDER:
        raise InputError(f"a derivative has an order above {size_limits.DERIVATIVE_ORDER}")
    _digits(term)
    return term


@lru_cache(maxsize=5_000)
def _highest_order(term: Term) -> int:
    return max([term.order if term.op == "apply" else 0, *map(_highest_order, term.args)])


@lru_cache(maxsize=5_000)
def _digits(term: Term) -> float | None:
    """Roughly log10 of a constant term's size. Refuses 9^9^9 before anything tries to compute it."""
    sizes = [_digits(arg) for arg in term.args]
    known = [size for size in sizes if size is not None]
    if term.rational is not None:
        value = abs(term.rational)
        return math.log10(value.numerator) - math.log10(value.denominator) if value else None
    if len(known) < len(sizes) or not known:
        return None
    match term.op, term.name:
        case "pow", _:
            size = known[0] * 10 ** min(known[1], 300) * (-1 if term.args[1].op == "neg" else 1)
        case "call", "factorial" | "gamma":
            size = max(known[0], 0) * 10 ** min(known[0], 300)
        case "mul" | "div", _:
            size = known[0] + known[1] * (1 if term.op == "mul" else -1)
        case "add" | "neg", _:
            size = max(known)
        case _:
            return None
    if abs(size) > size_limits.MAGNITUDE_DIGITS:
        raise InputError(f"a number in the formula has more than {size_limits.MAGNITUDE_DIGITS:,} digits")
    return size
