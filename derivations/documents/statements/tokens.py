"""From the LaTeX of a span to tokens with their lines. Layout is left out, and each relation gets one spelling."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto


class Sort(Enum):
    OPERAND = auto()
    OPERATOR = auto()
    RELATION = auto()
    # "implies" or "therefore".
    ARROW = auto()
    BRACKET = auto()
    # A brace of TeX's, or an end of an environment.
    FRAME = auto()
    PUNCTUATION = auto()
    DOTS = auto()
    ROW = auto()
    COLUMN = auto()
    GAP = auto()
    # A run of spaces that are each smaller than a \quad.
    PAUSE = auto()
    TEXT = auto()
    INTERTEXT = auto()
    LABEL = auto()
    TAG = auto()


@dataclass(slots=True, eq=False)
class Token:
    """`space` stands before it. `value` is a relation's spelling, or the argument of a text or a label."""

    sort: Sort
    text: str
    line: int
    space: str = ""
    value: str = ""


BREAKS = (Sort.ROW, Sort.COLUMN, Sort.GAP, Sort.PAUSE)
ET_CETERA = r"(?:etc|\\?&\s?c|u\.?\s?s\.?\s?w|and so on)\b"
_SPELLINGS = {
    "=": r"= \eq ＝ ==",
    ":=": r":= =: \coloneqq \coloneq \eqqcolon \triangleq \defeq ≔ ≜",
    "<": r"< \lt",
    ">": r"> \gt",
    "<=": r"<= \le \leq \leqq \leqslant \ngtr \not> ≤ ≦ ⩽",
    ">=": r">= \ge \geq \geqq \geqslant \nless \not< ≥ ≧ ⩾",
    "!=": r"\ne \neq \not= ≠",
    "~=": r"\approx \simeq \doteq \fallingdotseq \risingdotseq \approxeq \thickapprox ≈ ≃ ≐ ≒",
    "->": r"\to \rightarrow \longrightarrow → ⟶",
    r"\equiv": r"\equiv ≡",
    r"\in": r"\in ∈",
}
_AS_PRINTED = (
    r"\sim \propto \ll \gg \cong \mapsto \longmapsto \subset \subseteq \supset \supseteq \notin \not\in \not\equiv "
    r"\gtrless \lessgtr \gtreqless \lesseqgtr \gtreqqless \lesseqqgtr \lesssim \gtrsim \asymp \leftarrow \gets \prec "
    r"\succ \preceq \succeq \not\to \nrightarrow \nleq \ngeq \not\le \not\leq \not\ge \not\geq \not\approx ∼ ∝ ≪ ≫ ≅ ∉"
)
_RELATIONS = {sign: name for name, signs in _SPELLINGS.items() for sign in signs.split()}
_RELATIONS |= {sign: sign for sign in _AS_PRINTED.split()}
_SIGNS = {
    Sort.OPERATOR: r"+ - − ± ∓ × · ÷ / * : \pm \mp \times \cdot \div",
    Sort.ARROW: r"\Rightarrow \Longrightarrow \implies \iff \Leftrightarrow \Longleftrightarrow \therefore ⇒ ⇔ ⟹ ⟺ ∴",
    Sort.BRACKET: r"( ) [ ] \{ \} \lbrace \rbrace \lbrack \rbrack \langle \rangle",
    Sort.FRAME: "{ }",
    Sort.PUNCTUATION: ", ; .",
    Sort.DOTS: r"\dots \ldots \cdots \dotsb \dotsc \dotsm \dotso \vdots \dotfill …",
    Sort.COLUMN: "&",
    Sort.GAP: r"\quad \qquad \hfill \hfil",
    Sort.ROW: r"\cr \newline",
}
_SORTS = {sign: sort for sort, signs in _SIGNS.items() for sign in signs.split()}
_IN_WORDS = {r"\forall": " for all ", "∀": " for all ", r"\exists": " for some ", r"\because": " because "}
_IN_WORDS |= {r"\land": " and ", r"\lor": " or "}
_TAKING_ARGUMENT = {
    Sort.TEXT: "text textrm textit textbf textsf textup textnormal textsc emph mbox hbox fbox framebox",
    Sort.INTERTEXT: "intertext shortintertext noalign",
    Sort.LABEL: "label",
    Sort.TAG: "tag",
    Sort.GAP: "hspace",
}
_WITH_ARGUMENT = {f"\\{name}": sort for sort, names in _TAKING_ARGUMENT.items() for name in names.split()}
_INVISIBLE = re.compile(r"\\(?:[hv]?phantom|vspace|color|cline)")
_WRAPPING = re.compile(r"\\(?:A?boxed|lefteqn|shove(?:left|right)|smash|(?:math)?[rlc]lap|math(?:rel|bin)|ensuremath)")
_STACKING = re.compile(r"\\(?:overset|stackrel|underset)")
_SPACE = r"(?:\s|~|\\[,;:!>\s]|\\(?:en|thin|med|thick)space\b|(?<![\^_}])\{\}(?!\s*[_^{]))"
_LAYOUT = (
    r"\\(?:begin|end)\s*\{(?:aligned|split|gathered|multlined?|equation|align|flalign|gather|eqnarray)\*?\}(?:\[[tbc]\])?"
    r"|\\(?:begin|end)\s*\{align(?:ed)?at\*?\}(?:\[[tbc]\])?(?:\{\d+\})?|\\displaybreak(?:\[\d\])?"
    r"|\\(?:nonumber|notag|(?:display|text)style|qedhere|qed|allowbreak|nobreak|hline|(?:math)?strut)(?![A-Za-z])|\$"
)
# 12,000 and 0,784 are one figure each, but 1,2,3 is a list.
_FIGURE = (
    r"(?<![\d,.^_])(?:(?:\d{1,3}|\d*\.\d{3})(?:,(?:\\[!,])?\d{3})+(?!,?\d)|\d+,\d+(?![.,]?\d|,\s*(?:\\[lc]?dots|\.\.)))"
    r"|(?<![\d,.^_])0(?:,\d{3})+,\d+|\d+(?:\{,\}\d+)*"
)
_TOKEN = re.compile(
    rf"(?P<space>{_SPACE}*+)(?:(?P<layout>{_LAYOUT})|(?P<ROW>\\\\\*?(?:\[\s*-?[\d.]*\s*(?:[a-z]{{2}}|\\[a-z]+)\])?)"
    r"|(?P<FRAME>\\begin\s*\{(?:array|tabular)\}(?:\[\w\])?\s*\{(?:[^{}]|\{[^{}]*\}){0,80}\}|\\(?:begin|end)\s*\{[^{}]*\})"
    r"|(?P<BRACKET>\\(?:left|right)(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.)|\\[bB]igg?[lr]?\s*(?:[][()]|\\[{}]))"
    rf"|(?P<DOTS>\.(?:\s?\.){{2,}}|(?:\\&\s?c|etc)\b\.?)|(?P<OPERAND>{_FIGURE})"
    r"|(?P<sign>:=|=:|[<>=]=|\\not\s*(?:[=<>]|\\[A-Za-z]+)|\\[A-Za-z]+|\\?.))",
    re.DOTALL,
)
_WIDE = re.compile(r"~|\\[;:\s]|\\enspace")
_OPENING = re.compile(r"\*?\s*\{")
_STACKED_SIGN = re.compile(r"\s*\{?\s*(=|\\[a-z]+|[<>])\s*\}?")


def tokens(text: str, line: int = 0) -> list[Token]:
    return list(_Lexer(text).tokens(line))


def printed(run: Sequence[Token]) -> str:
    text = "".join((token.space if place else "") + token.text for place, token in enumerate(run))
    return " ".join(text.split())


class _Lexer:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.has_ended = False
        self.closing = _closing_braces(text)
        # The closing braces of boxes, which are left out like the boxes themselves.
        self.unwrapped: set[int] = set()

    def tokens(self, line: int) -> Iterator[Token]:
        counted, space = 0, ""
        while match := _TOKEN.match(self.text, self.position):
            start, self.position = match.end("space"), match.end()
            line, counted = line + self.text.count("\n", counted, start), start
            space += match["space"].replace("{}", " ")
            if not (found := self._read(match)):
                space += " "
                continue
            if len(space) > 1 and len(_WIDE.findall(space)) > 1:
                yield Token(Sort.PAUSE, " ", line)
            yield Token(found[0], self.text[start : self.position], line, space, found[1])
            space = ""

    def _read(self, match: re.Match[str]) -> tuple[Sort, str] | None:
        """The sort and the value of a token, or None for layout."""
        sign = match["sign"]
        if (match["layout"] or "").startswith(r"\begin") and self.has_ended:
            return Sort.ROW, ""  # A block beside another has rows of its own.
        self.has_ended |= (match["layout"] or "").startswith(r"\end")
        if match["layout"] or match.end("space") in self.unwrapped:
            return None
        if not sign:
            return Sort[match.lastgroup or ""], ""
        if relation := _RELATIONS.get(sign.replace(" ", "")):
            return Sort.RELATION, relation
        if sign in _IN_WORDS:
            return Sort.TEXT, _IN_WORDS[sign]
        opening = _OPENING.match(self.text, self.position) if len(sign) > 3 else None
        if opening and (end := self.closing.get(opening.end() - 1)):
            return self._command(sign, opening.end(), end)
        return _SORTS.get(sign, Sort.OPERAND), ""

    def _command(self, name: str, start: int, end: int) -> tuple[Sort, str] | None:
        """A command before a group, which runs from `start` to `end`."""
        if name in _WITH_ARGUMENT or _INVISIBLE.fullmatch(name):
            self.position = end + 1
            return (_WITH_ARGUMENT[name], self.text[start:end]) if name in _WITH_ARGUMENT else None
        if _WRAPPING.fullmatch(name):
            self.position = start
            self.unwrapped.add(end)
            return None
        below = _STACKED_SIGN.match(self.text, end + 1) if _STACKING.fullmatch(name) else None
        if below and below[1] in _RELATIONS:
            self.position = below.end() if "{" in below[0] else below.end(1)
            return Sort.RELATION, _stacked(self.text[start:end], _RELATIONS[below[1]])
        return _SORTS.get(name, Sort.OPERAND), ""


def _stacked(above: str, relation: str) -> str:
    """A mark that asks or demands, as in "? over =", leaves the sign unknown. A reference changes nothing."""
    if re.search(r"def|Delta|triangle", above) and "ref" not in above:
        return ":="
    return rf"\overset{{{above}}}{{{relation}}}" if re.fullmatch(r"[?!d]|.*\b(set|want)\b.*", above) else relation


def _closing_braces(text: str) -> dict[int, int]:
    closing, unclosed = {}, []
    for brace in re.finditer(r"\\.|[{}]", text, re.DOTALL):
        if brace[0] == "{":
            unclosed.append(brace.start())
        elif brace[0] == "}" and unclosed:
            closing[unclosed.pop()] = brace.start()
    return closing
