"""The arithmetic of a LaTeX formula: sums, products, powers, brackets, fractions and roots."""

from derivations import size_limits
from derivations.notation import reading
from derivations.notation.doubts import Weight
from derivations.notation.latex import latex_derivatives, latex_operators
from derivations.notation.latex.latex_cursor import CLOSING, RELATIONS
from derivations.notation.latex.latex_functions import known_function
from derivations.notation.latex.latex_letters import lettered
from derivations.notation.latex.latex_names import ACCENTS, DOTS
from derivations.notation.latex.latex_numbers import printed_figure
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.latex.latex_reach import OPERATORS, terms_before_bar
from derivations.notation.latex.latex_tokens import Gap, Token
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import INFINITY, Term, call

_OPENERS = {r"\frac", r"\sqrt", r"\binom", r"\infty", r"\partial", *ACCENTS, *DOTS, *OPERATORS, *CLOSING}
_ENCLOSING = {r"\lfloor": "floor", r"\lceil": "ceil", r"\lvert": "abs"}


class ExpressionReader(Reader):
    def whole(self, tokens: list[Token]) -> Term:
        reader = self.part(tokens)
        term = reader._infix_command() or reader.expression()
        reader.finish()
        return term

    def expression(self) -> Term:
        terms = [self.product()]
        while self.peek().text in ("+", "-"):
            negated = self.take().text == "-"
            term = self._continued(self.run(self.signed()), past_bars=False)
            if self.at_evaluation_bar() and (reach := terms_before_bar(self, terms, term)):
                term, negated = Term("add", (*terms[-reach:], Term("neg", (term,)) if negated else term)), False
                del terms[-reach:]
            term = self._continued(term)
            terms.append(Term("neg", (term,)) if negated else term)
        return terms[0] if len(terms) == 1 else Term("add", tuple(terms))

    def product(self) -> Term:
        return self._continued(self.run(self.signed()))

    def _continued(self, term: Term, *, past_bars: bool = True) -> Term:
        while True:
            if self.accept("*"):
                term = self.run(Term("mul", (term, self.signed())))
            elif self.accept("/"):
                term = self.run(Term("div", (term, self.divisor(term))))
            elif past_bars and self.at_evaluation_bar():
                self.take()
                term = self.run(latex_operators.evaluated(self, term))
            else:
                return term

    def divisor(self, dividend: Term) -> Term:
        """After a slash, letters side by side are all below it, as in x^2/2a."""
        term = self.signed()
        is_figure = dividend.rational is not None and term.op == "number"
        while self.at_factor():
            token = self.peek()
            if is_figure or token.gap or (token.kind != "letter" and token.text != r"\sqrt"):
                raise self.error(r"a/b c can be read in two ways; use \frac or brackets")
            question = f"is {token.text} below the slash with {plain(term)}, or a factor of the fraction?"
            if term.op == "number" and self.doubts.takes_other(question, r"Use \frac or brackets", Weight.FAINT):
                break
            term = self.times_next(term)
        return term

    def signed(self) -> Term:
        if self.peek().text in ("+", "-"):
            return Term("neg", (self.factor(),)) if self.take().text == "-" else self.factor()
        return self.factor()

    def times_next(self, term: Term) -> Term:
        token, follows_number = self.peek(), self.peek(-1).kind == "digit"
        last = term.args[-1] if term.op in ("neg", "mul") else term
        if token.gap is Gap.WIDE:
            raise self.error(r"a wide space or a new line parts two formulas; write each on its own, or put \cdot here")
        if follows_number and token.kind == "digit":
            raise self.error(r"two numbers follow each other; put \cdot between them")
        if follows_number and token.gap and token.font == "upright" and token.text not in ("e", "d") and last.rational:
            raise self.error(rf"{token.text} looks like a unit; leave it out, or put \cdot before it")
        following = self.factor()
        is_fraction = token.text == r"\frac" and all(arg.op == "number" for arg in following.args)
        if is_fraction and follows_number and last.op == "number":
            self.index = self.tokens.index(token)
            raise self.error(r"a mixed number or a product? Write + or \cdot before \frac")
        return Term("mul", (term, following))

    def at_factor(self) -> bool:
        token = self.peek()
        if token.text == "|":
            return not self.open_bars and not self.at_evaluation_bar()
        return token.kind in ("letter", "digit", "function") or token.text in _OPENERS

    def at_evaluation_bar(self) -> bool:
        return self.peek().text == "|" and self.peek(1).text in ("_", "^") and not self.open_bars

    def factor(self) -> Term:
        self.shared.depth += 1
        if self.shared.depth > size_limits.BRACKET_DEPTH + 1:
            raise self.error(f"commands are nested more than {size_limits.BRACKET_DEPTH} deep")
        start = self.index
        term, raised = self._atom(), False
        while True:
            if self.peek().text == "^" and not raised:
                self.take()
                term, raised = Term("pow", (term, self.argument())), True
            elif self.peek().kind == "superscript":
                term = Term("pow", (term, reading.superscript(self.take().text)))
            elif self.accept("!"):
                if self.peek().text == "!":
                    raise self.error("the double factorial is not known")
                term = call("factorial", term)
            elif self.at_evaluation_bar() and self._takes_derivative_alone(term, start):
                self.take()
                term = latex_operators.evaluated(self, term)
            else:
                self.shared.depth -= 1
                return term

    def _takes_derivative_alone(self, term: Term, start: int) -> bool:
        """Whether the bar after a factor evaluates only that, as it does after a derivative."""
        if term.op != "diff" and not (term.op == "apply" and term.order):
            return False
        is_first = self.peek(start - self.index - 1).text in ("", "(", "[", *RELATIONS)
        question = f"does the bar take only {plain(term)}, or what stands before it too?"
        return is_first or not self.doubts.takes_other(question, r"Write \left. … \right| around it", Weight.FAINT)

    def _atom(self) -> Term:
        token = self.peek()
        if token.kind == "digit" or (token.text == "." and self.peek(1).kind == "digit"):
            return printed_figure(self)
        is_gamma = (token.text, self.peek(1).text) == ("Gamma", "(") and "Gamma" not in self.letters.own
        if token.kind == "function" or is_gamma:
            return known_function(self)
        if token.text == "O" and self.peek(1).text == "(":
            self.take()
            return Term("order", (self._group(),))
        if token.text in ("d", r"\partial") and (slashed := latex_derivatives.slashed(self)):
            return slashed
        if token.kind == "letter" or token.text in (*ACCENTS, *DOTS):
            return lettered(self)
        if token.text in CLOSING:
            return self._group()
        if token.text in OPERATORS:
            return latex_operators.operator(self)
        if self.accept("|"):
            self.open_bars += 1
            term = self.expression()
            self.expect("|")
            self.open_bars -= 1
            return call("abs", term)
        if self.accept(r"\frac"):
            return self._fraction(self.take_argument(), self.take_argument())
        if self.accept(r"\binom"):
            return call("binomial", self.argument(), self.argument())
        if self.accept(r"\sqrt"):
            index = self._group() if self.peek().text == "[" else None
            radicand = self._group() if self.peek().text == "(" else self.argument()
            return reading.root(radicand, index) if index else call("sqrt", radicand)
        if self.accept(r"\infty"):
            return INFINITY
        raise self.unexpected()

    def _fraction(self, above: list[Token], below: list[Token]) -> Term:
        return latex_derivatives.leibniz(self, above, below) or Term("div", (self.whole(above), self.whole(below)))

    def _infix_command(self) -> Term | None:
        r"""Plain TeX's {a \over b} and {n \choose k}, which fill their group."""
        place = next((ahead for ahead in self.outermost() if self.peek(ahead).text in (r"\over", r"\choose")), None)
        if place is None:
            return None
        above, below, self.index = self.tokens[:place], self.tokens[place + 1 :], len(self.tokens)
        if self.tokens[place].text == r"\over":
            return self._fraction(above, below)
        return call("binomial", self.whole(above), self.whole(below))

    def _group(self) -> Term:
        opening = self.peek().text
        if opening == "{":
            return self.argument()
        first, *others = self.bracketed()
        if others:
            self.index -= 1
            raise self.error("a comma stands inside this bracket")
        if opening == r"\left." or (opening == "[" and latex_operators.has_two_limits(self)):
            return latex_operators.evaluated(self, first)
        return call(_ENCLOSING[opening], first) if opening in _ENCLOSING else first
