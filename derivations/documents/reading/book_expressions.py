"""The arithmetic of a book's formula, where it goes beyond that of a claim."""

import re
from collections.abc import Callable

from derivations import size_limits
from derivations.documents.reading import book_derivatives, book_operators
from derivations.documents.reading.book_derivatives import ROUND
from derivations.documents.reading.book_functions import known_function
from derivations.documents.reading.book_letters import ACCENTS, FIGURES, is_vinculum, lettered
from derivations.documents.reading.book_numbers import at_figure, figure
from derivations.documents.reading.book_operators import evaluated, with_sign
from derivations.documents.reading.book_parser import (
    BRACKETS,
    ELLIPSIS,
    SIGNS,
    TIMES,
    BookParser,
    added,
    negative,
    over,
    times,
)
from derivations.documents.reading.book_terms import DOTS, degrees, prime
from derivations.documents.reading.book_tokens import (
    DETERMINANT,
    NEXT_CELL,
    NEXT_ROW,
    OPERATOR,
    PRESCRIPT,
    WORDS,
    Unreadable,
)
from derivations.notation import reading
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_reach import OPERATORS
from derivations.notation.latex.latex_tokens import Gap, Token
from derivations.notation.terms import BINDERS, Term, call, number, symbol

_LARGEST_DETERMINANT = 4
_ENCLOSING = {r"\lfloor": "floor", r"\lceil": "ceil", r"\lvert": "abs"}
_UNITS = ("upright", WORDS, OPERATOR)
_BOOK_OPENERS = {ELLIPSIS, DETERMINANT, PRESCRIPT, "_", *ACCENTS, *FIGURES}


class BookReader(BookParser):
    def expression(self) -> Term:
        term = self._sum()
        if self.accept(":"):
            term = over(term, self._sum())
            if self.peek().text == ":":
                raise Unreadable("ratio: of more than two terms")
        return term

    def _sum(self) -> Term:
        terms: list[Term] = []
        sign = "+"
        while True:
            if self.peek().text == ELLIPSIS and (terms or self.peek(1).text in SIGNS):
                self.take()
                terms.append(DOTS)
                if self.at_factor():
                    continue
            else:
                terms.append(with_sign(sign, self.product(until=lambda term: bool(terms) and self._ends_series(term))))
            if self.at_evaluation_bar():
                self._evaluate_last(terms)
            if self.peek().text == ELLIPSIS:
                continue
            if self.peek().text not in SIGNS:
                return added(*terms)
            sign = self.take().text
            if self.peek().text in (")", "]", r"\}") and terms[-1].symbols and terms[-1].op in ("pow", "mul"):
                raise Unreadable(f"missing term: nothing follows {sign} in a bracket", is_malformed=True)

    def _ends_series(self, term: Term) -> bool:
        """Whether dots follow a term of a sum without a sign, as in 1 + x + x² …"""
        return self.peek().text == ELLIPSIS and self.peek(1).text in ("", ")", "]", r"\}", *SIGNS)

    def _evaluate_last(self, terms: list[Term]) -> None:
        """A bar reaches back to the first term that holds its variable, but not past an integral."""
        self.take()
        scripts = self.scripts()
        closed = [place + 1 for place, term in enumerate(terms[:-1]) if term.has("primitive", *BINDERS - {"diff"})]
        start = max(closed, default=0)
        name = book_operators.evaluation_variable(self, added(*terms[start:]), scripts)
        first = next((place for place in range(start, len(terms)) if name in terms[place].symbols), len(terms) - 1)
        if first > start and self.perhaps("with a bar that evaluates the whole sum"):
            first = start
        elif first < len(terms) - 1 and self.perhaps("with a bar that evaluates the last term only"):
            first = len(terms) - 1
        terms[first:] = [self._factors(evaluated(self, added(*terms[first:]), scripts), None)]

    def product(self, until: Callable[[Term], bool] | None = None) -> Term:
        return self._factors(self.signed(), until)

    def _factors(self, term: Term, until: Callable[[Term], bool] | None) -> Term:
        while not (until and until(term)):
            sign = self.peek().text
            if sign in TIMES:
                self.take()
                term = times(term, self.signed())
            elif sign == "/":
                self.take()
                is_partial = self.peek().text == ROUND
                term = book_derivatives.quotient(term, self.divisor(term), is_partial=is_partial)
            elif self.accept("÷"):
                term = over(term, self.product(until=self._ends_divisor))
            elif self.at_factor():
                term = self.times_next(term)
            else:
                break
        return term

    def _ends_divisor(self, _: Term) -> bool:
        if self.peek().text in TIMES:
            return not self.perhaps("with ÷ taking the whole product after it")
        return self.peek().text == "÷" or (self.at_factor() and self.perhaps("with ÷ taking only the next factor"))

    def divisor(self, dividend: Term) -> Term:
        term = self.signed()
        while term.op != "differential" and self.peek().text not in OPERATORS:
            token = self.peek()
            is_sign = token.text in ("*", ".") and self.peek(1).kind in ("digit", "letter")
            if not (is_sign or self.at_factor()) or self.at_differential(is_sign) or token.text == ELLIPSIS:
                break
            is_figure = term.op == "number" and dividend.rational is not None
            is_apart = token.gap or (is_figure and (not self.is_adjacent() and self.text[token.position - 1] == " "))
            is_likely = token.text == "." if is_sign else not is_apart and (token.kind != "function" or not is_figure)
            notes = "with all the factors after a slash below it", "with only the next factor below a slash"
            if not self.either(is_likely, *notes, Weight.FAINT if is_sign else Weight.FAIR):
                break
            self.index += is_sign
            term = self.times_next(term)
        return term

    def signed(self) -> Term:
        return with_sign(self.take().text, self.factor()) if self.peek().text in SIGNS else self.factor()

    def times_next(self, term: Term) -> Term:
        token, before = self.peek(), self.peek(-1)
        if token.gap is Gap.WIDE and not self.at_differential():
            raise Unreadable("wide space: it may part two formulas")
        if before.kind == token.kind == "digit" and not {"^", "_", r"\frac"} & {self.peek(-2).text, self.peek(-3).text}:
            raise Unreadable("figure: two numbers side by side")
        has_argument = self.peek(1).text in (*BRACKETS, "_") or (token.font == OPERATOR and self._is_operand(1))
        is_unit = token.font == "upright" and not term.symbols and token.text not in "dei" and term.op != "constant"
        if before.font == WORDS or ((token.font in (WORDS, OPERATOR) or is_unit) and not has_argument):
            raise Unreadable(f"words: {(before if before.font == WORDS else token).text[:30]}")
        return times(term, self.factor())

    def _is_operand(self, ahead: int) -> bool:
        token = self.peek(ahead)
        return token.kind in ("letter", "digit") or token.text == r"\frac" or self.peek(ahead + 2).kind == "letter"

    def at_factor(self) -> bool:
        return self.peek().text in _BOOK_OPENERS or super().at_factor()

    def at_differential(self, ahead: int = 0) -> bool:
        return book_derivatives.at_differential(self, ahead)

    def factor(self) -> Term:
        self.shared.depth += 1
        if self.shared.depth > size_limits.BRACKET_DEPTH:
            raise Unreadable("too large: it is nested too deeply")
        try:
            return self._with_suffixes(self.operand())
        finally:
            self.shared.depth -= 1

    def _with_suffixes(self, term: Term) -> Term:
        while True:
            if self.accept("^"):
                exponent = self.take_argument()
                is_hour = exponent[0].text == "h" and self.peek().kind == "digit"
                if term.op == "number" and len(exponent) == 1 and (exponent[0].font in _UNITS or is_hour):
                    raise Unreadable(f"words: {exponent[0].text}")
                term = Term("pow", (term, self.whole(exponent)))
            elif self.peek().kind == "superscript":
                term = Term("pow", (term, reading.superscript(self.take().text)))
            elif self.accept("!"):
                if self.peek().text == "!":
                    raise Unreadable("unexpected sign: !!")
                term = call("factorial", term)
            elif self.accept("'"):
                term = prime(term)
            elif self.accept("°"):
                term = degrees(term)
            elif self.accept("%"):
                term = term if self.perhaps("with % as a unit", Weight.STRONG) else over(term, number(100))
            elif term.op in ("diff", "partial", "prime") and self.at_evaluation_bar():
                self.take()
                term = evaluated(self, term, self.scripts())
            else:
                return term

    def operand(self) -> Term:
        token, following = self.peek(), self.peek(1)
        if at_figure(self):
            return figure(self)
        if token.kind == "function":
            return known_function(self)
        is_operator = token.text in ("D", ROUND) and following.text in ("_", "^")
        if is_operator and (derivative := book_derivatives.subscripted_operator(self)):
            return derivative
        if self.at_differential() or (token.text, following.text, self.peek(2).text) == ("d", "/", "d"):
            return book_derivatives.differential_factor(self)
        if is_vinculum(self):
            self.take()
            term = self.argument()
            return Term("apply", (term,), "bar") if self.perhaps("with a bar as a mean or a conjugate") else term
        if token.kind == "letter" or token.text in (*ACCENTS, *FIGURES, PRESCRIPT, "_", "^"):
            return lettered(self)
        if token.text in OPERATORS:
            return book_operators.operator(self)
        if self.accept(ELLIPSIS):
            return DOTS
        if self.accept(DETERMINANT):
            return self._determinant(self.take_argument())
        if self.accept(r"\sqrt"):
            return self._root()
        if (token.text, following.text, self.peek(2).text) == (r"\frac", "{", "}"):
            # A row of fractions with nothing above them is a form to fill in.
            is_alone = self.chain.spelling.count(r"\frac { }") == 1 and not re.search("phantom|quad", self.text)
            raise Unreadable("missing term: a numerator is empty", is_malformed=is_alone)
        return self._atom()

    def _root(self) -> Term:
        index = None
        if self.peek().text == "[" and not self.peek().gap:
            index = self.bracketed()[0]
        if self.peek().text in ("{", *BRACKETS):
            radicand = self.argument() if self.peek().text == "{" else self._bracket()
        else:
            radicand = self.whole([self.take()]) if self.peek().kind == "letter" else self.operand()
            while self.peek().kind == "letter" and not self.peek().gap and self.perhaps("with a longer root sign"):
                radicand = self.times_next(radicand)
        if (radicand.rational or 0) < 0 and not (index and (index.rational or 0) % 2):
            if index or radicand.op != "neg" or "i" in self.shared.indices:
                raise Unreadable("complex number: the root of a negative number")
            return symbol("i") if radicand.rational == -1 else times(symbol("i"), call("sqrt", *radicand.args))
        return reading.root(radicand, index) if index else call("sqrt", radicand)

    def _fraction(self, above: list[Token], below: list[Token]) -> Term:
        if not above or not below:
            raise Unreadable("missing term: a fraction lacks one part")
        return book_derivatives.leibniz(self, above, below) or over(self.whole(above), self.whole(below))

    def _bracket(self) -> Term:
        was_inside, self.in_integrand = self.in_integrand, False
        first, *others = self.bracketed()
        self.in_integrand = was_inside
        if others:
            raise Unreadable("list: a point, an interval or a set")
        return first

    def _group(self) -> Term:
        opening, inside = self.peek().text, self.enclosed()
        if opening == "{":
            return self._braced(inside)
        term = self._bracket()
        start, scripts = self.index, self.scripts()
        if "_" in scripts or opening == r"\left.":
            return evaluated(self, term, scripts)
        self.index = start
        if opening in _ENCLOSING:
            return call(_ENCLOSING[opening], term)
        if opening == "[" and len(inside) == 1 and inside[0].text.isupper():
            return symbol(f"[{inside[0].text}]")
        if opening == "[" and (self.conventions.has_floor_brackets or len(inside) == 1):
            is_likely = self.conventions.has_floor_brackets and term.op != "add" and len(inside) < 8
            if self.either(is_likely, "with square brackets as the whole part", "with square brackets as brackets"):
                return call("floor", term)
        return term

    def _braced(self, inside: list[Token]) -> Term:
        """Braces are not printed, so a mark after them belongs to their last letter."""
        after = self.peek(len(inside) + 2).text
        is_fraction = any(token.text in (r"\over", r"\choose") for token in inside)
        is_name = bool(inside) and after in BRACKETS and len(inside) == 1
        if not inside or is_fraction or not (is_name or after in ("_", "^", "'")):
            return self.argument()
        is_sum = len(self.split(inside, *SIGNS)) > 1
        notes = "with braces as brackets", "with braces that group nothing"
        if len(inside) > 1 and after == "^" and self.either(is_sum, *notes):
            return self.argument()
        self.tokens = [*self.tokens[: self.index], *inside, *self.tokens[self.index + len(inside) + 2 :]]
        return self.operand()

    def _determinant(self, tokens: list[Token]) -> Term:
        rows = [self.split(row, NEXT_CELL) for row in self.split(tokens, NEXT_ROW)]
        if len(rows) > _LARGEST_DETERMINANT or any(len(row) != len(rows) for row in rows):
            raise Unreadable("matrix or cases: a determinant that is large or not square")
        term = _expanded([[self.whole(cell) for cell in row] for row in rows])
        if term.has("dots"):
            raise Unreadable("matrix or cases: a determinant with dots")
        return term


def _expanded(rows: list[list[Term]]) -> Term:
    if len(rows) == 1:
        return rows[0][0]
    minors = ([row[:column] + row[column + 1 :] for row in rows[1:]] for column in range(len(rows)))
    terms = [times(entry, _expanded(minor)) for entry, minor in zip(rows[0], minors, strict=True)]
    return added(*(negative(term) if column % 2 else term for column, term in enumerate(terms)))
