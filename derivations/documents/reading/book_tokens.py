"""A side of a book's formula as tokens.

The tokenizer of claims does the work. What it would refuse or blur, such as a name in words or × beside ·, is first
replaced by a stand-in character, and becomes a token of its own afterwards.
"""

import re
from dataclasses import replace
from functools import lru_cache

from derivations.documents.reading.book_terms import Unread
from derivations.notation import reading
from derivations.notation.latex.latex_tokens import Gap, Token, tokenize
from derivations.notation.names import GREEK, GREEK_LETTERS, SYNONYMS, TRIGONOMETRIC

# The fonts of names that are no single letters. An operator may take an argument without brackets, as in sn u.
WORDS, OPERATOR = "words", "operator"
DETERMINANT, NEXT_CELL, NEXT_ROW, PRESCRIPT = "determinant", "next cell", "next row", "prescript"

_OLD_SPELLINGS = {
    **{"cosec": "csc", "tg": "tan", "tang": "tan", "cotg": "cot", "ctg": "cot", "cotan": "cot", "ctn": "cot"},
    **{"sh": "sinh", "ch": "cosh", "th": "tanh", "cosech": "csch", "cotanh": "coth", "versin": "vers", "sen": "sin"},
    **{"coversin": "covers", "hyplog": "ln", "naplog": "ln", "natlog": "ln", "commonlog": "log10"},
}
_OWN_FUNCTIONS = ("ln", "lg", "vers", "covers", "hav", "exsec", "colog", "antilog")
_OPERATOR_COMMANDS = {"Pr", "arg", "gcd", "deg", "Re", "Im"}
_LETTER_COMMANDS = {"varpi", "upsilon", "Upsilon", "hbar", "varsigma", "aleph", "varGamma", "varDelta", "varPhi"}
_MARKS = {
    **dict.fromkeys((r"\times", "×"), "×"),
    **dict.fromkeys((r"\div", "÷"), "÷"),
    **dict.fromkeys((r"\degree", r"\textdegree", "°", "º"), "°"),
    **dict.fromkeys((r"\dots", r"\ldots", r"\cdots", r"\dotsb", r"\dotsc", r"\dotsm", r"\dotso", "…", "⋯"), r"\dots"),
    **{"±": r"\pm", "∓": r"\mp", r"\colon": ":", r"\%": "%", r"\centerdot": "*", "∏": r"\prod"},
    **{r"\mid": r"\mid", r"\slash": "/", r"\textperiodcentered": "*", r"\dag": r"\dagger", "†": r"\dagger"},
}
_EMPTY = r"\{\s*(?:\{\s*\}\s*)?\}"
_FLAT = r"(?:[^{}]|\{[^{}]*\})*"
_BAR = r"(?:\\(?:left|right|[bB]igg?[lr]?)\s*)?(?:\||\\[lr]?vert)"
_REWRITINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\(?:displaybreak(?:\[\d\])?|mathop|mathord|strut|smash|scriptscriptstyle|pounds|hfill?)(?![A-Za-z])", " "),
        (r"\\[$/]|£|\\negthinspace|\\[mh]?(?:kern|skip)\s*-?[\d.]+\s*(?:mu|pt|em|ex)", " "),
        (r"\\textcolor\{[^{}]*\}|\\[bx]?cancel(?![A-Za-z])", ""),
        (r"\\(?:text|mbox|textit|mathrm)\{[\s~]*(?:etc|\\?&c)\.?\s*\}\.?|\\&c\.?|(?:\.\s*){3,}|(?:\\cdot\s*){3,}", "…"),
        (rf"[_^]\s*{_EMPTY}", ""),
        (r"(?:\{\})?\^\s*(?:\\circ|\{\s*(?:\\circ|°)\s*\})", "°"),
        (r"(?:\{\})?\^\s*(?:\\prime|\{((?:\s*(?:\\prime|'))+)\s*\})", lambda found: _primes(found[1] or "'")),
        ("″", "''"),
        (r"\\surd(?![A-Za-z])|√", r"\\sqrt{}"),
        (r"(?<![A-Za-z\\])Pr(?=\s*(?:\\left)?\[)", r"\\Pr"),
        (r"\\(?:overset|stackrel)\s*\{\s*(?:\\circ|o)\s*\}", r"\\mathring"),
        (r"(~|\\[,;: ])\s*_", r"\1{}_"),
        (r"\\i(i+)nt(?![A-Za-z])", lambda found: r"\int " * (1 + len(found[1]))),
        (rf"\\underset\s*\{{({_FLAT})\}}\s*\{{({_FLAT})\}}", r"\2_{\1}"),
        # The old sign of the factorial is a corner around its number.
        (rf"(?:\||\\lfloor|\\vert)(?:\s|\\!)*\\underline\s*\{{({_FLAT})\}}", r"{(\1)!}"),
        (rf"\\underline\s*\{{\s*(?:\\left\s*)?(?:\||\\lfloor|\\vert)({_FLAT})\}}", r"{(\1)!}"),
        (r"\\lfloor\s*(\w+|\{[^{}]*\})(?!.*\\rfloor)", r"{(\1)!}"),
        (r"\{\s*\\(cal|frak|rm)\s+([A-Za-z. ]+)\}", r"{\\math\1{\2}}"),
        (r"\\cal(?![A-Za-z])", r"\\mathcal"),
        (
            r"(?:\\(?:text|mathrm|operatorname)\{\s*|\\)(ar[cg])\s*\}?(?:\s|\\[,;! ]|~)*\\(?=sin|cos|tan|cot|sec)",
            r"\\\1",
        ),
    )
]
_DETERMINANT = re.compile(
    rf"\\begin\{{vmatrix\}}(.*?)\\end\{{vmatrix\}}"
    rf"|{_BAR}\s*\\begin\{{(?:array\}}\{{{_FLAT}|matrix)\}}(.*?)\\end\{{(?:array|matrix)\}}\s*{_BAR}"
    r"|\\det\s*\\begin\{[pb]matrix\}(.*?)\\end\{[pb]matrix\}"
)
_PIECE = re.compile(
    r"\\(?P<font>text(?:rm|it|up|sc|sf|normal)?|[mh]box|math(?:rm|it|sf|cal|scr|frak|bb)|operatorname\*?)(?![A-Za-z])"
    rf"\s*(?:\{{(?P<content>{_FLAT})\}}|(?P<single>[A-Za-z]))"
    r"|\\(?:label|tag\*?|hspace\*?|color|[vh]?phantom)\s*\{[^{}]*\}|\\(?P<command>[A-Za-z]+)|\\.|(?P<run>[A-Za-z]{2,})"
    r"|[^\x00-\x7f]"
)
_BARE_FUNCTION = re.compile(
    r"(?!cost$)([A-Za-z]??)((?:arc)?(?:cosec|sin|cos|tan|cot|sec|csc)h?|exp|log|ln|sqrt)([a-dk-z]?|[a-z][xt]|[A-Z])"
)
_PROSE = re.compile(
    r"(?i)\b(?:and|or|if|for|with|where|when|as|at|so|then|is|are|that|since|hence|but|mod|to|say|nearly|terms|times"
    r"|factors|otherwise|et|ou|si|und)\b.*"
)
_ONE_LIMIT = re.compile(
    rf"\\int\s*(?:\\limits\s*)?(?:[_^]\s*{_EMPTY}\s*[_^](?!\s*{_EMPTY})|[_^]\{{[^{{}}]+\}}[_^]{_EMPTY})"
)
_FIRST_STAND_IN = 0xF0000
_BRACED_SIGNS = {"+", "-", "*", ".", "/", "×", "°", r"\sum", r"\prod", r"\int", r"\lim", r"\dots", r"\sqrt", r"\pm"}


class Unreadable(Exception):
    """`reason` has its kind before a colon."""

    def __init__(self, reason: str, *, is_malformed: bool = False) -> None:
        super().__init__(reason)
        self.unread = Unread(reason, is_malformed)


@lru_cache(maxsize=2048)
def book_tokens(side: str) -> tuple[str, tuple[Token, ...]]:
    """The tokens, and the text that their positions point into. Raises `Unreadable` or `InputError`."""
    reading.tidy(side)
    text = " ".join(side.split()) + " "
    if _ONE_LIMIT.search(text):
        raise Unreadable("missing limit: one limit of an integral is empty", is_malformed=True)
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    stand_ins = _StandIns()
    text = _DETERMINANT.sub(stand_ins.for_determinant, text)
    if environment := re.search(r"\\begin\s*\{([^{}]*)", text):
        raise Unreadable(f"matrix or cases: {environment[1]}")
    text = reading.tidy(_PIECE.sub(stand_ins.for_piece, text), keep_subscripts=True)
    tokens = _without_layout([stand_ins.restored(token) for token in tokenize(text, 0, len(text))])
    while tokens and tokens[-1].text in (".", ",", ";", "?"):
        tokens.pop()
    return text, tuple(tokens)


def _primes(marks: str) -> str:
    return "'" * (marks.count("'") + marks.count("\\"))


def _function_named(word: str) -> str | None:
    if word in _OWN_FUNCTIONS or word in _OLD_SPELLINGS:
        return _OLD_SPELLINGS.get(word, word)
    if reading.is_known_function(word) and word not in GREEK and len(word) > 1:
        return SYNONYMS.get(word, word)
    direct = re.sub("^ar[cg]?", "", word)
    direct = _OLD_SPELLINGS.get(direct, direct)
    return f"a{direct}" if direct in TRIGONOMETRIC else None


class _StandIns:
    def __init__(self) -> None:
        self.tokens: dict[str, Token] = {}

    def _new(self, kind: str, text: str, font: str = "") -> str:
        character = chr(_FIRST_STAND_IN + len(self.tokens))
        self.tokens[character] = Token(kind, text, 0, font)
        return character

    def restored(self, token: Token) -> Token:
        meant = self.tokens.get(token.text)
        return replace(meant, position=token.position, gap=token.gap) if meant else token

    def for_determinant(self, found: re.Match[str]) -> str:
        rows = [row for row in re.split(r"\\\\(?:\[[^\]]*\])?", found[found.lastindex or 1]) if row.strip()]
        cell, row = self._new("mark", NEXT_CELL), self._new("mark", NEXT_ROW)
        return f"{self._new('mark', DETERMINANT)}{{{row.join(rows).replace('&', cell)}}}"

    def for_piece(self, found: re.Match[str]) -> str:
        if found[0] in _MARKS:
            return self._new("mark", _MARKS[found[0]])
        if found["font"]:
            return self._in_font(found["font"], found["single"] or found["content"])
        if found["run"]:
            is_exponential = found["run"][-1] == "e" and found.string.startswith("^", found.end())
            return found["run"] if is_exponential else self._run(found["run"])
        if command := found["command"]:
            if command in _LETTER_COMMANDS or command in _OPERATOR_COMMANDS:
                return self._new("letter", command, OPERATOR if command in _OPERATOR_COMMANDS else "")
            if command != "sqrt" and (function := _function_named(command)):
                return self._new("function", function)
        return found[0]

    def _run(self, letters: str) -> str:
        """Letters side by side are a product, unless they spell a function or look like a word."""
        if spelt := _BARE_FUNCTION.fullmatch(letters):
            is_root = spelt[2] == "sqrt"
            name = self._new("mark", r"\sqrt") if is_root else self._new("function", _function_named(spelt[2]) or "")
            return spelt[1] + name + spelt[3]
        if letters in ("Var", "Cov", "Corr", "Prob"):
            return self._new("letter", letters, OPERATOR)
        is_word = re.fullmatch(r"[A-Za-z][a-z]{3,}", letters) and re.search("[eo].|[aiu].*e", letters)
        return self._new("letter", letters, WORDS) if is_word and list(letters) != sorted(letters) else letters

    def _in_font(self, font: str, content: str) -> str:
        content = re.sub(r"\\(?:text(?:it|rm|up)|math(?:rm|it)|rm|it|upshape|normalfont)(?![A-Za-z])", "", content)
        name = " ".join(re.sub(r"\\[,;:! ]|\\q?quad|[~${}]", " ", content).split())
        if font in ("mathcal", "mathscr", "mathfrak", "mathbb"):
            if font == "mathbb" and name in "NZQRC":
                raise Unreadable(f"set: {name}")
            return self._new("letter", f"{font[4:]} {name}", OPERATOR if font == "mathbb" else "")
        if function := _function_named(re.sub(r"[ .]", "", name)):
            return self._new("function", function)
        if name.rstrip(".") in ("lim", "Lim", "Lt", "lt", "limit"):
            return r"\lim "
        if not re.search(r"[^\W\d_]", re.sub(r"\\[A-Za-z]+", "", name)) or (font[0] == "m" and re.search("[_^]", name)):
            return _PIECE.sub(self.for_piece, content) + " "
        if re.search(r"\\(?:math)?bf", name):
            raise Unreadable("vector or matrix: a bold letter")
        if _PROSE.match(name) and len(name) > 1:
            raise Unreadable(f"words: {name[:30]}")
        if len(name) == 1:
            return self._new("letter", GREEK_LETTERS.get(name, name), "" if font.endswith("it") else "upright")
        is_operator = font.startswith("operatorname") or re.fullmatch(r"[A-Za-z]{2,4}", name)
        return self._new("letter", name.rstrip("."), OPERATOR if is_operator else WORDS)


def _without_layout(tokens: list[Token]) -> list[Token]:
    """Drop the braces that group nothing. A square bracket that only closes, with limits, is an evaluation bar."""
    kept: list[Token] = []
    open_squares, gap = 0, Gap.NONE
    for token, following in zip(tokens, [*(token.text for token in tokens[1:]), ""], strict=False):
        token, gap = replace(token, gap=gap) if gap > token.gap else token, Gap.NONE
        third, second, last = ["", "", "", *(earlier.text for earlier in kept[-3:])][-3:]
        open_squares += (token.text == "[") - (token.text == "]")
        if token.text == "]" and open_squares < 0 and following in ("_", "^"):
            open_squares, token = 0, replace(token, text="|")
        if (second, last, token.text) == (r"\sqrt", "[", "]") or (last, token.text) == (r"\dots", r"\dots"):
            kept.pop()
            kept += [token] if token.text == r"\dots" else []
        elif (last, token.text) == ("{", "}") and second != r"\frac":
            opening = kept.pop()
            # A square bracket after an empty root sign is the radicand, and no index.
            gap = max(opening.gap, Gap.THIN) if (second, following) == (r"\sqrt", "[") else opening.gap
            kept += [replace(opening, text=PRESCRIPT)] if following in ("_", "^") else []
        elif (second, token.text) == ("{", "}") and third not in ("_", "^", r"\frac") and _is_sign(kept[-1]):
            kept[-2:] = [replace(kept[-1], gap=kept[-2].gap)]
        else:
            kept.append(token)
    return kept


def _is_sign(token: Token) -> bool:
    return token.text in _BRACED_SIGNS or token.kind == "function" or token.text == "d" or token.font == OPERATOR
