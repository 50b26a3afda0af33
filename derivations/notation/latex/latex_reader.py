"""LaTeX to formulas, as people type it.

What `y(...)` or `u_n` means depends on the rest of the claim, so no fixed grammar can read LaTeX. A claim is read
twice: `survey` finds which letters are functions and sequences, and `read_latex` uses that. Where mathematicians
would disagree on a reading, the formula is refused. Where one reading is the likelier, it is taken and a doubt noted.
"""

import re

from derivations.errors import located
from derivations.notation import reading
from derivations.notation.doubts import Doubts
from derivations.notation.formulas import Formula, comma_list
from derivations.notation.latex.latex_cursor import RELATIONS
from derivations.notation.latex.latex_expressions import ExpressionReader
from derivations.notation.latex.latex_letters import DIFFERENTIAL
from derivations.notation.latex.latex_names import variable_name
from derivations.notation.latex.latex_parser import Letters, Reader, Shared
from derivations.notation.latex.latex_tokens import AT, EXTREMA, Token, tokenize
from derivations.notation.terms import Term, symbol

__all__ = ["Letters", "is_latex", "read_latex", "survey"]

_DELIMITED = re.compile(r"\s*(?:\$\$?(.*?)\$?\$|\\\((.*)\\\)|\\\[(.*)\\\])\s*", re.DOTALL)


def is_latex(text: str) -> bool:
    return text.lstrip().startswith(("$", r"\(", r"\["))


def survey(text: str, letters: Letters) -> None:
    """Add to `letters` what this formula shows."""
    read_latex(text, letters)


def read_latex(text: str, letters: Letters, doubts: Doubts | None = None) -> tuple[Formula, ...]:
    """The formulas of a comma list. A text without a relation gives one formula with one side."""
    text = reading.tidy(text, keep_subscripts=True)
    match = _DELIMITED.fullmatch(text)
    if not match:
        raise located("the closing $ is missing", text, len(text.rstrip()))
    with reading.bounded_nesting():
        tokens = tokenize(text, *match.span(match.lastindex or 1), letters.own)
        while tokens and tokens[-1].text in (".", ",", ";"):
            tokens.pop()
        _refuse_twin_letters(text, tokens)
        reader = ExpressionReader(text, tokens, Shared(letters, doubts or Doubts()))
        items = [_formula(reader)]
        while reader.accept(","):
            items.append(_formula(reader))
        reader.finish()
        formulas = tuple(items) if len(items) == 1 else comma_list(items)
        if formulas is None:
            raise located(reading.AMBIGUOUS_LIST, text, text.index(","))
        return tuple(formula.map(reading.within_limits) for formula in formulas)


def _formula(reader: Reader) -> Formula:
    differentials = reader.shared.differentials
    sides, ops, counts = [], [], [len(differentials)]
    while True:
        sides.append(reader.expression())
        counts.append(len(differentials))
        if reader.peek().text not in RELATIONS:
            break
        ops.append(reader.take().text)
    # With something like dx on every side, the formula relates differentials, and d is no parameter.
    if ops and len(set(counts)) == len(counts):
        raise located(DIFFERENTIAL, reader.text, differentials[counts[0]])
    if not ops and reader.accept(r"\in"):
        return _membership(reader, sides[0])
    if not ops and reader.peek().text in EXTREMA:
        return _extremum(reader, sides[0])
    return Formula(tuple(sides), tuple(ops))


def _extremum(reader: Reader, term: Term) -> Formula:
    kind = reader.take().text.removeprefix("has ")
    value = [] if reader.peek().text == AT else [reader.expression()]
    reader.expect(AT)
    variable = symbol(variable_name(reader))
    reader.expect("=")
    return Formula((term, variable, reader.expression(), *value), (kind,))


def _membership(reader: Reader, member: Term) -> Formula:
    if reader.accept("Z"):
        return Formula((member,), ("in",))
    if reader.peek().text not in ("(", "[", "]"):
        raise reader.error(r"only \in \mathbb{Z} and intervals are known; write other sets as bounds, such as n \ge 0")
    opening = reader.take().text
    is_decimal_comma = [reader.peek(ahead).kind for ahead in range(3)] == ["digit", "mark", "digit"]
    comma = next((ahead for ahead in reader.outermost() if reader.peek(ahead).text == ","), None)
    if comma is None or (is_decimal_comma and reader.peek(3).text in (",", ";")):
        raise reader.error("an interval needs two ends, with a comma between them")
    low = reader.whole([reader.take() for _ in range(comma)])
    reader.take()
    if reader.tokens[-1].text == "[":
        reader.tokens[-1] = Token("mark", ")", reader.tokens[-1].position)
    high = reader.expression()
    if reader.peek().text not in (")", "]"):
        raise reader.unexpected("; expected the end of the interval")
    return Formula((low, member, high), ("<=" if opening == "[" else "<", "<=" if reader.take().text == "]" else "<"))


def _refuse_twin_letters(text: str, tokens: list[Token]) -> None:
    r"""\phi and \varphi are one name, and so are L and \mathcal{L}. An author who uses both means two."""
    fonts: dict[tuple[str, bool], bool] = {}
    for token, following in zip(tokens, [*tokens[1:], *tokens[:1]], strict=True):
        is_special = token.font in ("script", "variant")
        if token.kind == "letter" and fonts.setdefault((token.text, following.text == "_"), is_special) != is_special:
            raise located(
                f"{token.text} stands in two shapes, which are one name here; rename one", text, token.position
            )
