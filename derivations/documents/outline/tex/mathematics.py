"""Reading one formula from the expander, so that only standard mathematics is left of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from derivations import size_limits
from derivations.documents.outline.tex import vocabulary
from derivations.documents.outline.tex.expander import Expander
from derivations.documents.outline.tex.macros import Macro, signature
from derivations.documents.outline.tex.own_passages import HEADING, passage
from derivations.documents.outline.tex.tokens import COMMENT, MARK, PAR, Token, at, text_of

# What a formula ends with, where it ends with its tokens.
NO_CLOSING = ""
_WIDE_SPACES = frozenset((r"\hfill", r"\hfil", r"\dotfill", r"\quad", r"\qquad"))
_SILENT = frozenset((r"\noindent", r"\smallskip", r"\medskip", r"\bigskip", r"\newpage", r"\clearpage", r"\hss"))
_NAMED_AS_LAYOUT = re.compile(r"\\[A-Za-z]*(?:skip|space|[sS]trut)")
_TYPEFACES = re.compile(r"\\(?:math(?:rm|it|sf|bf)|text|rm|it|bf|sl|sc|em|[,;! ])|[{} ~]")
_ROW_SPACE = re.compile(r"\*?(?: *\[ *-? *[\d.]* *(?:p[tc]|e[mx]|[cm]m|in|\\[a-z]*skip|\\jot) *\])?")
_POSITION = re.compile(r" *\[[tbc]\]")
_EQUATION_NUMBER = re.compile(r" *\([^()$]{1,12}\)")


@dataclass(frozen=True)
class Formula:
    """`ending` is the token that ended it: its closing, or text between rows. None if it is not closed."""

    tokens: list[Token]
    ending: Token | None


def environment_of(text: str) -> str:
    return text[text.index("{") + 1 : -1] if text.startswith((r"\begin{", r"\end{")) else ""


def environment_arguments(tex: Expander, token: Token) -> str:
    """Read the arguments of an environment, and give the last."""
    letters = vocabulary.ENVIRONMENT_ARGUMENTS.get(environment_of(token[0]), "")
    found = Macro((), signature(letters)).arguments(tex.stream, token[1])
    return text_of(found[-1]) if found else ""


def is_visible_rule(tex: Expander) -> bool:
    tex.stream.optional()
    sizes = [text_of(tex.stream.argument()) for _ in range(2)]
    return not any(re.fullmatch(r"[0.]+ *[a-z]*|\\z@", size) for size in sizes)


def pass_row_space(tex: Expander) -> None:
    tex.stream.take(_ROW_SPACE)


class FormulaReader:
    def __init__(self, tex: Expander) -> None:
        self.tex = tex
        # Footnotes that were met in formulas, to be read after them.
        self.notes: list[Token] = []

    def read(self, closing: str, *, is_display: bool = False) -> Formula:
        was_math, self.tex.is_math = self.tex.is_math, True
        formula = self._read(closing, is_display)
        self.tex.is_math = was_math
        return formula

    def _read(self, closing: str, is_display: bool) -> Formula:
        tex, stream = self.tex, self.tex.stream
        tokens: list[Token] = []
        depth = wrappers = 0
        while token := tex.next():
            text = token[0]
            if text[0] not in f"\\${MARK}":
                tokens.append(token)
            elif (_closes(text, closing, wrappers) and (closing != "$$" or stream.accept("$"))) or (
                text.endswith("intertext") and is_display and not depth
            ):
                return Formula(tokens, token)
            elif closing and self._interrupts(text, closing, tokens):
                stream.push([token])
                return Formula(tokens, None)
            elif (name := environment_of(text)) in vocabulary.DISPLAYS or name in ("subequations", "math"):
                is_opening = text.startswith(r"\begin")
                wrappers += 1 if is_opening else -1
                if is_opening:
                    environment_arguments(tex, token)
                if is_opening and text_of(tokens[-40:]):
                    tokens.append(("\\\\", token[1]))
            else:
                depth += text.startswith(r"\begin{") - text.startswith(r"\end{")
                tokens += self._command(token, tokens)
        return Formula(tokens, None if closing else (NO_CLOSING, tokens[-1][1] if tokens else 0))

    def _interrupts(self, text: str, closing: str, tokens: Sequence[Token]) -> bool:
        """Whether the token shows that the formula was never closed."""
        if text == PAR:
            return not closing.startswith(r"\end{") and self.tex.stream.peek() not in (closing[:1], closing, PAR)
        if text in (r"\[", r"\item", r"\begin{document}", HEADING) or text in vocabulary.HEADINGS:
            return text != r"\part"
        is_display = text.startswith(r"\begin{") and environment_of(text) in vocabulary.DISPLAYS
        return (is_display and bool(text_of(tokens))) or len(tokens) > 2 * size_limits.FORMULA_LENGTH

    def _inner(self, tokens: Sequence[Token]) -> list[Token]:
        with self.tex.within(tokens):
            return self.read(NO_CLOSING).tokens

    def _command(self, token: Token, before: Sequence[Token]) -> list[Token]:
        (text, place), tex, stream = token, self.tex, self.tex.stream
        is_script = any(earlier in ("^", "_") for earlier, _ in before[-1:])
        if text[0] == MARK:
            return [token] if text.startswith(COMMENT) else []
        if text in ("$", PAR) or text in _SILENT or _NAMED_AS_LAYOUT.fullmatch(text):
            return at(place, " ")
        if text == r"\ds" and not text_of(before[-3:]).strip("&=\\"):
            # The usual short name for \displaystyle, where the preamble is missing.
            return at(place, " ")
        if text in (r"\hfill", r"\hfil", r"\dotfill"):
            return at(place, r"\quad")
        if text in (r"\layout@wrapper", vocabulary.BOX) or text in vocabulary.TEXTS or text.endswith("intertext"):
            content = self._inner(stream.argument()) if text == r"\layout@wrapper" else self._text(token)
            return _braced(content, place) if is_script else content
        if text in (r"\operatorname", r"\mathop"):
            stream.accept("*")
            content = self._inner(stream.argument())
            name = "".join(piece for piece, _ in content if not _TYPEFACES.fullmatch(piece)).replace(" ", "")
            if name.isalpha() and (len(name) > 1 or text == r"\operatorname"):
                return at(place, r"\operatorname", "{", name, "}")
            return content if text == r"\mathop" else [token, *_braced(content, place)]
        if text in (r"\label", r"\tag", r"\eqno", r"\leqno"):
            return self._label(token)
        if text in (r"\footnote", r"\footnotetext", r"\marginpar"):
            stream.optional()
            self.notes += passage("footnote", stream.argument(), place)
            return []
        if text in vocabulary.CITATIONS:
            return at(place, rf"\text{{({tex.name()})}}")
        if text == r"\rule":
            return at(place, r"\square") if is_visible_rule(tex) else []
        if text == "\\\\":
            pass_row_space(tex)
        elif name := environment_of(text):
            return self._environment(token, "array" if name in vocabulary.TABULARS else name)
        return [token]

    def _environment(self, token: Token, name: str) -> list[Token]:
        if token[0].startswith(r"\end"):
            return at(token[1], rf"\end{{{name}}}")
        self.tex.stream.take(_POSITION)
        argument = environment_arguments(self.tex, token)
        return at(token[1], rf"\begin{{{name}}}" + (f"{{{argument}}}" if argument else ""))

    def _label(self, token: Token) -> list[Token]:
        stream = self.tex.stream
        if token[0] == r"\label":
            return at(token[1], rf"\label{{{self.tex.name()}}}")
        stream.accept("*")
        text = stream.take(_EQUATION_NUMBER) or text_of(self._inner(stream.argument()))
        text = re.sub(r"\\[A-Za-z]+(?=\{)|\\[,;! ]|[{}$()]", "", text).strip(" .")
        return at(token[1], rf"\tag{{{text}}}") if text else []

    def _text(self, command: Token) -> list[Token]:
        r"""Words stand in \text{…}. The formulas in a box, or in a text without words, stand by themselves."""
        pieces = self._pieces(self.tex.stream.argument())
        words = "".join(text_of(tokens) for is_math, tokens in pieces if not is_math)
        place = command[1]
        if command[0] == r"\textbf" and len(pieces) == len(words) == 1:
            return at(place, r"\mathbf", "{", words, "}")
        if command[0] != vocabulary.BOX and any(letter.isalpha() for letter in words):
            content = [token for is_math, tokens in pieces for token in (_dollars(tokens) if is_math else tokens)]
            return [(r"\text", place), *_braced(content, place)]
        found: list[Token] = []
        for index, (is_math, tokens) in enumerate(pieces):
            shown = text_of(tokens)
            if is_math or shown in (",", ".", ";") or (shown and not re.search(r"\w|--", words)):
                found += tokens
            elif shown:
                found += [(r"\text", tokens[0][1]), *_braced(tokens, tokens[0][1])]
                if len(pieces) > 1 and _EQUATION_NUMBER.fullmatch(shown):
                    found.append((r"\quad", tokens[0][1]))
            elif 0 < index < len(pieces) - 1:
                found.append((r"\quad" if tokens else " ", tokens[0][1] if tokens else place))
        return found

    def _pieces(self, tokens: Sequence[Token]) -> list[tuple[bool, list[Token]]]:
        """Words and formulas by turns."""
        pieces: list[tuple[bool, list[Token]]] = [(False, [])]
        tex = self.tex
        tex.is_math = False
        with tex.within(tokens):
            while token := tex.next():
                text, place = token
                if closing := INLINE_CLOSINGS.get(text):
                    pieces += [(True, self.read(closing).tokens), (False, [])]
                elif text in vocabulary.CITATIONS or text in (r"\label", r"\footnote"):
                    tex.stream.argument()
                    pieces[-1][1].extend(at(place, "(ref)") if text in vocabulary.CITATIONS else [])
                elif text == r"\rule":
                    is_visible_rule(tex)
                elif text.startswith(r"\begin{"):
                    environment_arguments(tex, token)
                elif shown := _in_words(text):
                    pieces[-1][1].append((shown, place))
        tex.is_math = True
        return pieces


INLINE_CLOSINGS = {"$": "$", r"\(": r"\)", r"\begin{math}": r"\end{math}"}


def _closes(text: str, closing: str, wrappers: int) -> bool:
    is_end = text.startswith(r"\end{") and environment_of(text) in vocabulary.DISPLAYS and not wrappers
    return text == closing or (text == "$" and closing == "$$") or (is_end and closing not in (NO_CLOSING, "$"))


def _in_words(text: str) -> str:
    r"""A token of text within a formula. An unknown command, such as the unit \metre, stands as its name."""
    if text in (r"\&", r"\%", r"\$", r"\#", r"\_", r"\{", r"\}", r"\dots", r"\ldots"):
        return text
    if text in _WIDE_SPACES or text in ("\\\\", PAR, "&"):
        return " "
    if text in vocabulary.SYMBOLS:
        return vocabulary.SYMBOLS[text]
    is_markup = text in vocabulary.TEXTS or text in _SILENT or text == vocabulary.BOX or _TYPEFACES.fullmatch(text)
    if text[0] == MARK or text.startswith(r"\end{") or (is_markup and text != " "):
        return ""
    return (f"{text[1:]} " if text[1:].isalpha() else "") if text[0] == "\\" else text


def _braced(tokens: Sequence[Token], place: int) -> list[Token]:
    return [("{", place), *tokens, ("}", tokens[-1][1] if tokens else place)]


def _dollars(tokens: Sequence[Token]) -> list[Token]:
    return [("$", tokens[0][1]), *tokens, ("$", tokens[-1][1])] if text_of(tokens) else []
