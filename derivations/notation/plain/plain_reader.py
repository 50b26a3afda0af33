"""Plain notation to formulas, by a grammar of our own. Nothing is executed."""

import re
from functools import cache, lru_cache
from typing import Any

import lark

from derivations import size_limits
from derivations.errors import InputError, located
from derivations.notation import reading
from derivations.notation.formulas import Formula, comma_list
from derivations.notation.names import GREEK_LETTERS, canonical_name
from derivations.notation.terms import ZERO, Term, call, derivative_of, symbol

_GRAMMAR = r"""
start: item ("," item)*
item: sum (RELATION sum)*                          -> chain
    | sum _IN _INTEGERS                            -> integer
    | sum _HAS EXTREMUM [sum] _AT NAME RELATION sum -> extremum
?sum: product (SIGN product)*
?product: signed | product TIMES signed
?signed: power | SIGN signed -> sign
?power: postfix | postfix _POWER signed | "√" power -> radical
?postfix: atom | postfix SUPERSCRIPT -> raised | postfix _BANG -> factorial
?atom: NUMBER -> number
    | NAME [PRIMES] -> name
    | NAME [PRIMES] "(" sum ("," sum)* [SIDE] ")" -> application
    | "(" sum ")" | "[" sum "]"
    | "|" sum "|" -> absolute

RELATION: /<=|>=|!=|~=|==?|[<>≤≥≠≈]/
SIDE.2: /[+-](?=\s*\))/
SIGN: "+" | "-"
TIMES: /\*(?!\*)|\//
_POWER: "^" | "**"
_BANG: /!(?!=)/
_IN: /in\b|∈/
_INTEGERS: /Z\b|ℤ/
_HAS: /has\b/
_AT.2: /at\b(?!\s*\()/
EXTREMUM: "maximum" | "minimum"
PRIMES: /['″‴]+/
SUPERSCRIPT: /⁻?([⁰¹²³⁴⁵⁶⁷⁸⁹]+|ⁿ)/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
NAME: /[A-Za-zÀ-ÖØ-öø-ÿΑ-Ωα-ωµϵϕϑ∆][A-Za-zÀ-ÖØ-öø-ÿΑ-Ωα-ωµϵϕϑ0-9_]*|∞/
%ignore /\s+/
"""
_RELATIONS = {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~=", "==": "="}
_BINDER_FORMS = {
    "integral": "integral(E, x, a, b)",
    "sum": "sum(E, k, a, b)",
    "product": "product(E, k, a, b)",
    "limit": "limit(E, x, a)",
    "at": "at(E, x, a)",
    "diff": "diff(E, x)",
}


@lru_cache(maxsize=2048)
def read_plain(text: str, own: frozenset[str] = frozenset()) -> tuple[Formula, ...]:
    """The formulas of a comma list. A text without a relation gives one formula with one side.

    A name among `own` is an unknown function, though a known function has it too.
    """
    text = reading.tidy(text)
    with reading.bounded_nesting():
        try:
            items: list[Formula] = _Builder(text, own).transform(_parser().parse(text))
        except lark.UnexpectedInput as error:
            raise _syntax_error(error, text) from None
        except lark.exceptions.VisitError as error:
            raise error.orig_exc from None
    formulas = tuple(items) if len(items) == 1 else comma_list(items)
    if formulas is None or any(not item.ops and item.sides[0].op == "number" for item in items[:-1]):
        raise located(reading.AMBIGUOUS_LIST, text, text.index(","))
    return tuple(formula.map(reading.within_limits) for formula in formulas)


def plain_name(text: str) -> str:
    return canonical_name("oo" if text == "∞" else "".join(GREEK_LETTERS.get(letter, letter) for letter in text))


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr")


def _syntax_error(error: lark.UnexpectedInput, text: str) -> InputError:
    position = error.pos_in_stream or 0
    if isinstance(error, lark.UnexpectedToken) and error.token.type == "$END":
        unclosed = text.count("(") > text.count(")")
        cause = "a bracket is never closed" if unclosed else "the formula ends too early"
        return located(cause if text.strip() else "the formula is empty", text, len(text.rstrip()))
    found = text[position : position + 1]
    before = text[:position].rstrip()
    cause = f"unexpected {found!r}"
    if found in "\\{}":
        cause += "; LaTeX goes between $…$"
    elif re.search(r"(\bin|∈)$", before):
        cause = "only `in Z` is known; write other sets as bounds, such as n >= 0"
    elif re.match(r"(and|or)\s", text[position:]):
        cause = "`and` and `or` are not known; separate givens by commas, and make a claim of each case"
    elif (found.isalnum() or found == "(") and re.search(r"[\w)']$", before):
        cause = f"an operator is missing before {found!r}; write a product with *"
    return located(cause, text, position)


@lark.v_args(inline=True)
class _Builder(lark.visitors.Transformer_NonRecursive[lark.Token, Any]):
    def __init__(self, text: str, own: frozenset[str]) -> None:
        super().__init__()
        self.text = text
        self.own = own

    def start(self, *items: Formula) -> list[Formula]:
        if len(items) > 1 and (comma := re.search(r"\d,\d", self.text)):
            raise located("write decimals with a point, and no comma between digits", self.text, comma.start() + 1)
        return list(items)

    def chain(self, *parts: Any) -> Formula:
        return Formula(parts[::2], tuple(_RELATIONS.get(op, str(op)) for op in parts[1::2]))

    def integer(self, term: Term) -> Formula:
        return Formula((term,), ("in",))

    def extremum(self, term: Term, kind: str, value: Term | None, name: str, op: lark.Token, place: Term) -> Formula:
        if op != "=":
            raise located("expected = before the place of the extremum", self.text, op.start_pos or 0)
        return Formula((term, symbol(plain_name(name)), place, *([value] if value else [])), (str(kind),))

    def sum(self, first: Term, *rest: Any) -> Term:
        return Term("add", (first, *map(self.sign, rest[::2], rest[1::2])))

    def product(self, left: Term, op: str, right: Term) -> Term:
        return Term("mul" if op == "*" else "div", (left, right))

    def sign(self, op: str, term: Term) -> Term:
        return Term("neg", (term,)) if op == "-" else term

    def power(self, base: Term, exponent: Term) -> Term:
        return Term("pow", (base, exponent))

    def raised(self, base: Term, exponent: str) -> Term:
        return Term("pow", (base, reading.superscript(exponent)))

    def radical(self, term: Term) -> Term:
        return call("sqrt", term)

    def factorial(self, term: Term) -> Term:
        if term.op == "call" and term.name == "factorial" and "!!" in self.text:
            raise located("the double factorial is not known", self.text, self.text.index("!!"))
        return call("factorial", term)

    def absolute(self, term: Term) -> Term:
        return call("abs", term)

    def number(self, digits: str) -> Term:
        return reading.printed_number(str(digits))

    def name(self, name: str, primes: str | None) -> Term:
        return Term("apply", (), plain_name(name), _count(primes)) if primes else symbol(plain_name(name))

    def application(self, token: lark.Token, primes: str | None, *rest: Any) -> Term:
        name, args, side = plain_name(token), rest[:-1], rest[-1]
        try:
            if side and name != "limit":
                raise InputError(f"a term is missing after {side}")
            if name == "limit" and not side and (side := _side_by_zero(self.text, token.start_pos or 0)):
                args = (*args[:-1], _without_last_zero(args[-1]))
            if name in _BINDER_FORMS and not primes:
                return _binder(name, args, {"+": 1, "-": -1}.get(side, 0))
            if reading.is_known_function(name) and name not in self.own:
                if primes:
                    raise InputError(f"write the derivative of {name} with diff")
                return reading.known_call(name, args)
        except InputError as error:
            raise located(str(error), self.text, token.start_pos or 0) from None
        if name == "O" and len(args) == 1 and not primes:
            return Term("order", args)
        return Term("apply", args, name, _count(primes))


def _side_by_zero(text: str, start: int) -> str:
    """The sign in a limit's point that is written +0 or a - 0, which is an old way to give its side."""
    depth = 0
    for bracket in re.finditer(r"[()]", text[start:]):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            ending = re.search(r"(?<![\d.][eE])([+-])\s*0\s*$", text[start : start + bracket.start()])
            return ending[1] if ending else ""
    return ""


def _without_last_zero(point: Term) -> Term:
    if point.op == "add" and point.args[-1] in (ZERO, Term("neg", (ZERO,))):
        return Term("add", point.args[:-1]) if point.args[2:] else point.args[0]
    return ZERO if point.rational == 0 else point


def _count(primes: str | None) -> int:
    return sum("'″‴".index(mark) + 1 for mark in primes or "")


def _binder(name: str, args: tuple[Term, ...], side: int) -> Term:
    times = 1
    if name == "diff" and len(args) == 3 and args[2].rational in range(1, size_limits.DERIVATIVE_ORDER + 1):
        times, args = int(args[2].rational or 1), args[:2]
    form = _BINDER_FORMS[name]
    if len(args) != form.count(",") + 1 or args[1].op != "symbol":
        raise InputError(f"expected {form}, with a symbol in second place")
    body, variable, *bounds = args
    if name == "diff":
        return derivative_of(body, variable.name, times)
    if name == "at":
        return Term("at", (body, *bounds), variable.name)
    return Term(name, (body, *bounds), variable.name, side)
