"""Differentials and derivatives: dx, d(uv), dy/dx as a fraction or with a slash, and the operators d/dx and D_x."""

import re

from derivations import size_limits
from derivations.documents.reading.book_letters import ACCENTS
from derivations.documents.reading.book_operators import with_further_terms
from derivations.documents.reading.book_parser import BRACKETS, SIGNS, TIMES, BookParser, over, spelt
from derivations.documents.reading.book_terms import differential, partial
from derivations.documents.reading.book_tokens import WORDS, Unreadable
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import Term, derivative_of, symbol

ROUND = r"\partial"


def at_differential(reader: BookParser, ahead: int) -> bool:
    token, following = reader.peek(ahead), reader.peek(ahead + 1)
    if token.text != "d":
        return token.text == ROUND
    if following.text == "^":
        after = reader.peek(ahead + (5 if reader.peek(ahead + 2).text == "{" else 3))
        return after.kind == "letter" and after.text in "xyzuvwst" and "c" not in reader.chain.bare
    is_letter = (following.kind == "letter" and following.font != WORDS) or following.text in ACCENTS
    is_stop = following.text == "." and reader.peek(ahead + 2).kind != "digit"
    if not (is_letter or is_stop or following.kind == "function" or following.text in (*BRACKETS, "{", r"\sqrt")):
        return False
    spelling = reader.chain.spelling
    if token.font == "upright" or (is_letter and reader.chain.has_calculus):
        return following.text != "d"
    # In a + bx + cx² + dx³, and where d also stands last in a product, it is a coefficient.
    is_number = (
        re.search(r"(?<!\S)d( [-+=),]| \}(?! \{ d)|$)", spelling)
        or {"b", "c"} <= reader.chain.bare - reader.chain.differentials
    )
    is_likely = not is_number and (is_letter or bool(reader.chain.differentials) or reader.index + ahead == 0)
    return reader.either(is_likely, "with d as a differential", "with d as a letter")


def differential_factor(reader: BookParser) -> Term:
    """dx² is the square of dx, while d.x² and d(x)² are differentials of squares."""
    sign = reader.take().text
    order = _order(reader)
    if reader.accept("/"):
        below = [reader.take(), reader.take()]
        below += [reader.take(), *reader.take_argument()] if reader.peek().text == "^" else []
        return _applied_operator(reader, sign, _variables(reader, below, sign), order)
    letter, following = reader.peek(), reader.peek(1).text
    is_power = following == "^" and (letter.text in ("e", "epsilon") or reader.perhaps("with dx^2 as d(x^2)"))
    if reader.accept(".") or letter.kind != "letter" or letter.text == "Delta" or is_power:
        term = reader.factor()
    elif following in ("_", "'") or (following == "(" and _is_function(reader)):
        term = reader.operand()
    else:
        term = symbol(reader.take().text)
    for _ in range(order):
        term = differential(term)
    return term


def _is_function(reader: BookParser) -> bool:
    name = reader.peek().text
    return name in ("f", "F", "g", "G", "phi", "psi", *reader.chain.functions) or len(reader.enclosed(1)) == 1


def _order(reader: BookParser) -> int:
    digits = spelt(reader.take_argument()) if reader.accept("^") else "1"
    if not re.fullmatch(r"[1-9]\d?", digits) or int(digits) > size_limits.DERIVATIVE_ORDER:
        raise Unreadable("derivative: of a general order")
    return int(digits)


def _variables(reader: BookParser, below: list[Token], sign: str) -> list[Term]:
    """What a denominator such as dx², (dx)² or ∂x ∂y differentiates by, once for each time. Empty for any other."""
    part = reader.part(below)
    variables: list[Term] = []
    while part.peek().kind != "end":
        is_bracketed = part.accept("(")
        if not part.accept(sign) or not (part.peek().kind == "letter" or part.peek().text in ACCENTS):
            return []
        start = part.index
        if part.take().text in ACCENTS:
            part.take_argument()
        while part.peek().text in ("_", "'"):
            if part.take().text == "_":
                part.take_argument()
        name = below[start : part.index]
        if is_bracketed and not part.accept(")"):
            return []
        variables += [symbol(name[0].text) if len(name) == 1 else reader.whole(name)] * _order(part)
    return variables


def leibniz(reader: BookParser, above: list[Token], below: list[Token]) -> Term | None:
    """None for an ordinary fraction, which may still hold differentials."""
    sign = above[0].text
    if sign not in ("d", ROUND) or not (variables := _variables(reader, below, sign)):
        return None
    if sign == "d" and not reader.chain.has_calculus and len(above) > 1 and reader.perhaps("with d as a letter"):
        return None
    top = reader.part(above)
    top.take()
    if top.peek().text == "_":
        return None
    order = _order(top)
    top.accept(".")
    rest = above[top.index :]
    if not rest:
        return _applied_operator(reader, sign, variables, order)
    if order != len(variables) or len(reader.split(rest, *SIGNS, sign)) > 1:
        return None
    body = reader.whole(rest)
    if body.op == "symbol" and (place := _place(reader, body.name, variables[0])):
        if sign == "d" and len(place) == 1:
            return Term("apply", place, body.name, order)
        if list(place) != [symbol(name) for name in dict.fromkeys(arg.name for arg in place if arg.op == "symbol")]:
            raise Unreadable("derivative: a partial one at a point")
        body = Term("apply", place, body.name)
    return _derivative(body, sign, variables)


def _place(reader: BookParser, name: str, variable: Term) -> tuple[Term, ...]:
    """The bracket in df/dx(a), if it is no factor."""
    if reader.peek().text != "(" or reader.peek().gap or not (inside := reader.enclosed()):
        return ()
    is_sum = len(reader.split(inside, *SIGNS)) > 1
    is_sure = len(reader.split(inside, ",")) > 1 or spelt(inside) == variable.name
    notes = "with a derivative taken at the bracket after it", "with a derivative times the bracket after it"
    return reader.bracketed() if is_sure or reader.either(not is_sum and len(inside) < 7, *notes) else ()


def _derivative(body: Term, sign: str, variables: list[Term]) -> Term:
    for variable in reversed(variables):
        if sign == ROUND:
            body = partial(body, variable)
        elif variable.op == "symbol":
            body = derivative_of(body, variable.name)
        else:
            body = over(differential(body), differential(variable))
    return body


def _applied_operator(reader: BookParser, sign: str, variables: list[Term], order: int) -> Term:
    """An operator takes a bracket, or else the product that follows."""
    if reader.peek().text in TIMES:
        reader.take()
    if order != len(variables) or not (reader.at_factor() or reader.peek().text == "-"):
        raise Unreadable("derivative: an operator with nothing to act on")
    start, is_bracket = reader.index, reader.peek().text in BRACKETS
    body = reader.signed()
    if (reader.at_factor() and not reader.at_differential()) or reader.peek().text in (*TIMES, "/"):
        is_apart = reader.peek().gap or reader.peek().text in TIMES or reader.peek(2).text in ("d", ROUND)
        is_likely = not is_apart and (not is_bracket or reader.peek().text in ("/", *BRACKETS))
        notes = "with a derivative of the whole product", "with a derivative of the first factor"
        if reader.either(is_likely, *notes):
            reader.index = start
            body = reader.product(until=lambda _: reader.at_differential())
    if not is_bracket:
        body = with_further_terms(reader, body, "derivative", variables[0].name, is_bound=False)
    return _derivative(body, sign, variables)


def subscripted_operator(reader: BookParser) -> Term | None:
    """D_x y and ∂_x u. None where D_x is a quantity, as it is for an actuary."""
    start, sign = reader.index, reader.take().text
    scripts = reader.scripts()
    below, above = scripts.get("_", []), spelt(scripts.get("^", [])) or "1"
    if [token.kind for token in below] == ["letter"] and reader.at_factor():
        is_likely = not re.search(r"\b[CMNS] _", reader.chain.spelling) and below[0].text not in "ijkmn"
        if sign == ROUND or reader.either(is_likely, "with D as a derivative", "with D as a quantity"):
            if not re.fullmatch("[1-9]", above):
                raise Unreadable("derivative: of a general order")
            variables = [symbol(below[0].text)] * int(above)
            return _applied_operator(reader, ROUND if sign == ROUND else "d", variables, len(variables))
    reader.index = start
    return None


def quotient(above: Term, below: Term, *, is_partial: bool) -> Term:
    """What a slash makes. Differentials of one order on both sides of it are a derivative."""
    variable, order = (below.args[0], below.args[1].rational) if below.op == "pow" else (below, 1)
    if variable.op != "differential":
        return over(above, below)
    if above.op in ("mul", "neg") and above.args[-1].op == "differential":
        return above.with_args(*above.args[:-1], quotient(above.args[-1], below, is_partial=is_partial))
    body, count = above, 0
    while body.op == "differential":
        body, count = body.args[0], count + 1
    if not count or count != order:
        return over(above, below)
    return _derivative(body, ROUND if is_partial else "d", [variable.args[0]] * count)
