r"""Known functions, and how far an argument without brackets reaches, as in \sin \tfrac12 (a + b) \cos c."""

import re
from collections.abc import Callable

from derivations.documents.reading.book_parser import (
    BRACKETS,
    ELLIPSIS,
    TIMES,
    BookParser,
    added,
    negative,
    over,
    times,
)
from derivations.documents.reading.book_terms import degrees
from derivations.documents.reading.book_tokens import OPERATOR, WORDS, Unreadable
from derivations.notation import reading
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_reach import OPERATORS
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.names import TRIGONOMETRIC
from derivations.notation.terms import ONE, PI, TWO, E, Term, call, number

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "vers", "covers", "hav", "exsec")
_LOGARITHMS = ("log", "ln", "lg", "log10", "colog")
_ANGLES = {*"xyztuvABC", "theta", "phi", "psi", "alpha", "beta", "gamma"}
_BY_DEFINITION: dict[str, Callable[[Term], Term]] = {
    "ln": lambda x: call("log", x),
    "lg": lambda x: call("log10", x),
    "colog": lambda x: negative(call("log10", x)),
    "antilog": lambda x: Term("pow", (number(10), x)),
    "vers": lambda x: added(ONE, negative(call("cos", x))),
    "covers": lambda x: added(ONE, negative(call("sin", x))),
    "hav": lambda x: over(added(ONE, negative(call("cos", x))), TWO),
    "exsec": lambda x: added(call("sec", x), negative(ONE)),
}


def known_function(reader: BookParser) -> Term:
    name, scripts = reader.take().text, reader.scripts()
    power = reader.whole(scripts["^"]) if "^" in scripts else None
    if reader.peek().kind == "superscript":
        power = reading.superscript(reader.take().text)
    if "_" in scripts and name != "log":
        raise Unreadable(f"subscript: on {name}")
    base = _base(reader, scripts["_"]) if "_" in scripts else None
    if power and power.rational == -1 and not reader.perhaps(f"with {name}^-1 as a reciprocal"):
        if name not in TRIGONOMETRIC:
            raise Unreadable(f"inverse function: of {name}")
        name, power = f"a{name}", None
    is_open = reader.peek().text not in BRACKETS
    args = _arguments(reader, name)
    if len(args) > 1:
        if name in (*_LOGARITHMS, *_BY_DEFINITION):
            raise Unreadable(f"list: as the argument of {name}")
        term = reading.known_call(name, args)
    else:
        is_open_power = is_open and args[0].op == "pow" and args[0].args[0].op == "symbol" and not power
        if is_open_power and name != "exp" and reader.perhaps(f"with {name} x^n as ({name} x)^n"):
            args, power = args[0].args[:1], args[0].args[1]
        elif name == "log" and power == TWO and reader.perhaps("with log^2 as log log"):
            args, power = (call("log", *args),), None
        term = _value(reader, name, args[0], base)
    return Term("pow", (term, power)) if power else term


def _base(reader: BookParser, tokens: list[Token]) -> Term:
    return E if [token.text for token in tokens] in (["e"], ["epsilon"]) else reader.whole(tokens)


def _value(reader: BookParser, name: str, argument: Term, base: Term | None) -> Term:
    if base and base != E:
        return call("log10", argument) if base.rational == 10 else reading.known_call("log", (argument, base))
    if name == "log" and not base and _is_common(reader, argument):
        name = "log10"
    if name == "lg" and reader.perhaps("with lg to base 2"):
        return reading.known_call("log", (argument, TWO))
    if name in _CIRCULAR:
        argument = _in_degrees(reader, argument)
    term = _BY_DEFINITION[name](argument) if name in _BY_DEFINITION else reading.known_call(name, (argument,))
    # Tables add 10 to a logarithm that would be negative, and the - 10 is often left unprinted.
    may_be_negative = name == "colog" or (name == "log10" and (argument.rational or 0) < 1)
    is_tabular = may_be_negative and re.search(r"(?<!\d )([5-9]|1 [01]) [.*] \d \d \d", reader.chain.spelling)
    return added(term, number(10)) if is_tabular and reader.perhaps("with tabular logarithms", Weight.STRONG) else term


def _is_common(reader: BookParser, argument: Term) -> bool:
    spelling, is_usual = reader.chain.spelling, reader.conventions.has_common_logs
    has_figures = not argument.symbols or re.search(r"[.*] \d|\{,\}|\b1 0\b", spelling)
    is_analytic = re.search(r"\\int|\\sum|\\lim|\bd [a-z]|\be\b|\bexp\b", spelling)
    if not (has_figures or (is_usual and not is_analytic) or " ln " in f" {spelling} "):
        return False
    is_likely = not is_analytic and (is_usual or " ln " in f" {spelling} ")
    return reader.either(is_likely, "with log to base 10", "with natural logarithms", Weight.STRONG)


def _in_degrees(reader: BookParser, angle: Term) -> Term:
    """A figure with no sign may be in degrees, alone or as in 90 - A."""
    if angle.has("degrees", "constant", "call") or angle.rational == 0:
        return angle
    parts = angle.args if angle.op == "add" and angle.rational is None else (angle,)
    figures = [part for part in parts if part.rational and (len(parts) == 1 or part.rational % 15 == 0)]
    if not figures:
        return angle
    sizes = [abs(part.rational) for part in figures if part.rational is not None]
    is_likely = min(sizes) > 6 and (reader.conventions.has_degrees or all(size % 15 == 0 for size in sizes))
    if not reader.either(is_likely, "with angles in degrees", "with angles in radians", Weight.STRONG):
        return angle
    return added(*(degrees(part) if part in figures else part for part in parts))


def _arguments(reader: BookParser, name: str) -> tuple[Term, ...]:
    if reader.peek().text == "." and reader.peek(1).kind != "digit":
        reader.take()
    opening, is_angular = reader.peek().text, name in (*_CIRCULAR, *TRIGONOMETRIC)
    if opening == "{" and reader.peek(len(reader.enclosed()) + 2).text != "^":
        term = reader.argument()
        return (open_argument(reader, name, term) if not term.symbols & _ANGLES else term,)
    if opening not in BRACKETS:
        return (open_argument(reader, name, reader.signed()),)
    args = reader.bracketed()
    if len(args) > 1 or not (is_angular or name in _LOGARITHMS):
        return args
    term, is_compound = args[0], args[0].op in ("add", "div", "mul", "neg")
    if reader.peek().text in ("^", "!"):
        notes = f"with the exponent inside {name}", f"with the exponent outside {name}"
        if not reader.either(is_compound and not is_angular, *notes):
            return args
        is_power = reader.take().text == "^"
        term = Term("pow", (term, reader.argument())) if is_power else call("factorial", term)
    if not (is_compound or term.op == "number") or _ends_argument(reader) or reader.peek().gap:
        if name in _LOGARITHMS and reader.peek().text == "/" and reader.peek(1).text == "(":
            return (_past_slash(reader, name, term),)
        return (term,)
    # The bracket may be only a multiplier, as in sin (n + 1)θ.
    is_multiplier = is_angular and term.symbols <= set("jklmnpqrN") and not term.has("constant", "degrees")
    is_likely = is_multiplier and reader.peek().text not in BRACKETS
    if _goes_on(reader, name, is_likely or (not is_angular and reader.peek().text == "(" and term.op == "add")):
        return (open_argument(reader, name, times(term, reader.factor())),)
    return (term,)


def _goes_on(reader: BookParser, name: str, is_likely: bool) -> bool:
    kind = "a logarithm" if name in _LOGARITHMS else "a function"
    return reader.either(is_likely, f"with a longer argument of {kind}", f"with a shorter argument of {kind}")


def _ends_argument(reader: BookParser) -> bool:
    token = reader.peek()
    if not reader.at_factor() or token.kind == "function" or token.font in (OPERATOR, WORDS):
        return True
    is_derivative = token.text == r"\frac" and reader.peek(2).text in ("d", r"\partial")
    is_derivative |= (token.text, reader.peek(1).text) in (("D", "_"), ("D", "^"))
    return token.text in (*OPERATORS, ELLIPSIS) or is_derivative or reader.at_differential()


def open_argument(reader: BookParser, name: str, term: Term) -> Term:
    """The argument that starts with this factor."""
    is_logarithm = name in _LOGARITHMS
    while True:
        token = reader.peek()
        is_coefficient = not term.symbols & _ANGLES and not term.has("degrees", "call", "apply")
        if not _ends_argument(reader):
            is_exponential = token.text in ("e", "epsilon") and reader.peek(1).text == "^"
            is_letter = token.kind == "letter" and not is_exponential and reader.peek(1).text not in ("(", "'")
            is_sure = not token.gap and not is_logarithm and is_coefficient and is_letter
            is_sure |= term.rational is not None and not is_logarithm and (is_letter or not token.gap)
            holds_function = token.text in BRACKETS and any(mark.kind == "function" for mark in reader.enclosed())
            is_likely = is_letter or (is_coefficient and not holds_function and not is_exponential)
            if not is_sure and not _goes_on(reader, name, is_likely and not token.gap):
                return term
            term = times(term, reader.factor())
        elif token.kind == "function" and is_logarithm and term.op in ("call", "number") and not token.gap:
            if token.text in _LOGARITHMS or not _goes_on(reader, name, is_likely=False):
                return term
            term = times(term, reader.factor())
        elif token.text in TIMES and reader.peek(1).kind in ("letter", "digit") and not reader.at_differential(1):
            if not _goes_on(reader, name, term.rational is not None and name in _CIRCULAR and term.rational < 7):
                return term
            reader.take()
            term = times(term, reader.factor())
        else:
            return _past_slash(reader, name, term) if token.text == "/" else term


def _past_slash(reader: BookParser, name: str, term: Term) -> Term:
    below = reader.peek(1)
    if below.kind == "function" or below.font == OPERATOR or reader.at_differential(1):
        return term
    is_likely = name in _CIRCULAR and (below.kind == "digit" or PI in term.walk())
    if not reader.either(is_likely, f"with the slash inside {name}", f"with the slash outside {name}"):
        return term
    reader.take()
    divisor = reader.factor()
    while not _ends_argument(reader) and not reader.peek().gap:
        divisor = times(divisor, reader.factor())
    return over(term, divisor)
