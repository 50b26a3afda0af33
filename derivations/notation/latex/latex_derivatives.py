"""Leibniz's notation: dy/dt as a fraction or with a slash, and the operator d/dt."""

from derivations import size_limits
from derivations.errors import located
from derivations.notation.latex.latex_cursor import SIDE_ENDS
from derivations.notation.latex.latex_letters import DIFFERENTIAL, at_lone_argument, mark_bare
from derivations.notation.latex.latex_names import ACCENTS, variable_name
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.latex.latex_reach import with_further_terms
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import Term, derivative_of

_SIGNS = ("d", r"\partial")
_UNCLEAR_REACH = "it is unclear how far the derivative reaches; put brackets around it or around all that it applies to"


def slashed(reader: Reader) -> Term | None:
    """dy/dt or d^2y/dt^2 on one line. None if the d that comes next is a number."""
    stops = ("/", "+", "-", "*", ",", *SIDE_ENDS)
    slash = next((ahead for ahead in reader.outermost() if reader.peek(ahead).text in stops), 0)
    stroke, sign, variable = (reader.peek(slash + ahead) for ahead in range(3))
    is_derivative = stroke.text == "/" and sign.text == reader.peek().text and variable.kind == "letter"
    if not is_derivative or reader.peek(1).text == "_":
        return None
    start = reader.index
    reader.index += slash + 2
    variable_name(reader)
    if reader.accept("^"):
        reader.take_argument()
    term = leibniz(reader, reader.tokens[start : start + slash], reader.tokens[start + slash + 1 : reader.index])
    reader.index = reader.index if term else start
    return term


def leibniz(reader: Reader, above: list[Token], below: list[Token]) -> Term | None:
    """d^n y over dt^n. None for an ordinary fraction."""
    top, bottom = reader.part(above), reader.part(below)
    if not (_has_differential(top, may_end=True) and _has_differential(bottom, may_end=False)):
        return None
    if top.take().text != bottom.take().text or above[0].text not in _SIGNS or not _at_name(bottom):
        raise located(DIFFERENTIAL, reader.text, above[0].position)
    variable = variable_name(bottom)
    times, below_times = (side.argument().rational if side.accept("^") else 1 for side in (top, bottom))
    if bottom.peek().kind != "end":
        raise bottom.error("a derivative is taken by one variable; write one after the other")
    if times != below_times or times not in range(1, size_limits.DERIVATIVE_ORDER + 1):
        raise located(
            "the orders of this derivative differ, or are no small whole numbers", reader.text, above[0].position
        )
    body = _operand(reader, variable) if top.peek().kind == "end" else top.whole(above[top.index :])
    if body.op == "symbol" and body.name != variable:
        if at_lone_argument(reader):
            reader.letters.functions.add(body.name)
            return Term("apply", reader.bracketed(), body.name, int(times or 1))
        mark_bare(reader, body.name)
    return derivative_of(body, variable, int(times or 1))


def _at_name(reader: Reader) -> bool:
    return reader.peek().kind == "letter" or reader.peek().text in ACCENTS


def _has_differential(side: Reader, *, may_end: bool) -> bool:
    """Whether one side of a fraction is a single product with a d before something. d/(d + 1) has none."""
    places = list(side.outermost())
    if any(side.peek(ahead).text in ("+", "-") for ahead in places[1:]):
        return False
    for ahead in places:
        following = side.peek(ahead + 1)
        if side.peek(ahead).text in _SIGNS and side.peek(ahead - 1).text not in ("_", "^"):
            is_operand = following.kind in ("letter", "function") or following.text in ("(", *ACCENTS)
            if is_operand or (may_end and following.text not in ("_", "*")):
                return True
    return False


def _operand(reader: Reader, variable: str) -> Term:
    """What d/dt applies to: a bracket, or else the factors that follow."""
    is_bracket = reader.peek().text in ("(", "[", r"\{")
    term = reader.factor()
    if is_bracket:
        if (reader.at_factor() and not reader.peek().gap) or (
            reader.peek().text == "/" and reader.peek(1).kind != "digit"
        ):
            raise reader.error(_UNCLEAR_REACH)
        return term
    term = reader.run(term)
    if reader.accept("/"):
        term = Term("div", (term, reader.divisor(term)))
    if reader.peek().text == "*":
        raise reader.error(_UNCLEAR_REACH)
    return with_further_terms(reader, term, "derivative", variable)
