"""LaTeX to tokens. Sizes and decoration go here, so that the reader sees only mathematics and the gaps in it."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

from derivations.errors import located
from derivations.notation.names import GREEK, GREEK_LETTERS, SYNONYMS
from derivations.notation.reading import is_known_function


class Gap(IntEnum):
    """The space that the author put before a token."""

    NONE = 0
    THIN = 1
    WIDE = 2


@dataclass(frozen=True)
class Token:
    """`kind` is letter, digit, function, superscript, mark or end. `font` is "", upright, script or variant."""

    kind: str
    text: str
    position: int
    font: str = ""
    gap: Gap = Gap.NONE


# The words of an extremum, as the texts of their tokens.
EXTREMA = ("has maximum", "has minimum")
AT = r"\text{ at }"
_THIN = re.compile(r"~|\\[,;:> \n]|\\(en|thin|med|thick)space")
_WIDE = re.compile(r"\\\\|\\q?quad")
_IGNORED = re.compile(
    r"\s|&|\\!|\\((display|text|script)style|(no)?limits|nonumber|notag|[bB]igg?[lrm]?|it|allowbreak|mathstrut|qedhere)"
)
_SAME_AS = {
    **dict.fromkeys((r"\le", r"\leq", r"\leqslant", r"\leqq", "≤"), "<="),
    **dict.fromkeys((r"\ge", r"\geq", r"\geqslant", r"\geqq", "≥"), ">="),
    **dict.fromkeys((r"\ne", r"\neq", r"\not=", "≠"), "!="),
    **dict.fromkeys((r"\approx", r"\simeq", "≈"), "~="),
    **dict.fromkeys((r"\equiv", r"\coloneqq", r"\eqqcolon", r"\triangleq", ":=", "=:"), "="),
    **dict.fromkeys((r"\cdot", r"\times", r"\ast"), "*"),
    **dict.fromkeys((r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac"), r"\frac"),
    **dict.fromkeys((r"\dbinom", r"\tbinom"), r"\binom"),
    **dict.fromkeys((r"\rightarrow", r"\longrightarrow", "→"), r"\to"),
    **{r"\vert": "|", r"\mleft": r"\left", r"\mright": r"\right"},
    **{r"\lt": "<", r"\gt": ">", r"\div": "/", r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]"},
    **{"∞": r"\infty", "∈": r"\in", "∂": r"\partial", "∫": r"\int", "∑": r"\sum", "√": r"\sqrt", "ℤ": "Z"},
    **{r"\overline": r"\bar", r"\widehat": r"\hat", r"\widetilde": r"\tilde"},
}
_LETTERS = {rf"\{name}": name for name in (*GREEK, "ell")} | GREEK_LETTERS
_VARIANTS = {rf"\var{name}": name for name in ("epsilon", "theta", "phi", "rho", "sigma", "kappa")}
_FONTS = {
    **dict.fromkeys((r"\mathrm", r"\mathsf", r"\operatorname", r"\text", r"\textrm", r"\textup", r"\mbox"), "upright"),
    **dict.fromkeys((r"\mathit", r"\textit"), ""),
    **dict.fromkeys((r"\mathcal", r"\mathscr"), "script"),
}
_BOLD = (r"\mathbf", r"\boldsymbol", r"\bm", r"\bf", r"\vec")
_PROSE = re.compile(r"and|or|if|for|with|where|when|as|at|so|then|et|ou|si|où|avec|pour|donc|und|für|mod|const(ant)?")
_TOKEN = re.compile(r"\\not=|\\[A-Za-z]+|\\.|\{,\}|:=|=:|<=|>=|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|[₀-₉]+|.", re.DOTALL)
_SPELT_FUNCTION = re.compile(r"\\(?:(?:operatorname|math[a-z]+|text[a-z]*|mbox|rm)[\s*{]+)?([A-Za-z]\w*)")
_LABEL = re.compile(r"\s*[_^]")
_UPRIGHT_WORD = re.compile(r"\s*([A-Za-z]+)")


def tokenize(text: str, start: int, stop: int, own: frozenset[str] = frozenset()) -> list[Token]:
    """A name among `own` is a letter, though a known function has it too."""
    tokens = [_as_owned(token, text, own) for token in _scan(text, start, stop)]
    return _with_bars_paired(_with_gaps(tokens))


def _as_owned(token: Token, text: str, own: frozenset[str]) -> Token:
    spelt = _SPELT_FUNCTION.match(text, token.position) if token.kind == "function" else None
    return Token("letter", spelt[1], token.position, "upright") if spelt and spelt[1] in own else token


def _scan(text: str, start: int, stop: int) -> list[Token]:
    tokens: list[Token] = []
    while match := _TOKEN.match(text, start, stop):
        word, position, start = match[0], match.start(), match.end()
        if word in (r"\label", r"\tag", r"\hspace", r"\phantom", r"\vphantom", r"\color"):
            start = _group(text, start + text.startswith("*", start), stop)[2]
        elif word in (r"\underbrace", r"\overbrace", r"\boxed"):
            first, last, start = _group(text, start, stop)
            inside = _scan(text, first, last)
            # A brace under a sum groups it, as brackets would. A box may hold a whole equation.
            is_equation = any(token.text in ("=", "<", ">", "<=", ">=", "~=") for token in inside)
            tokens += inside if is_equation else [Token("mark", "{", position), *inside, Token("mark", "}", last)]
            if word != r"\boxed" and (label := _LABEL.match(text, start, stop)):
                start = _label_end(text, label.end(), stop)
        elif word in _BOLD:
            raise located(f"{word} marks a vector or a matrix, and only real numbers are known", text, position)
        elif word == r"\mathbb":
            first, last, start = _group(text, start, stop)
            name = text[first:last].strip()
            tokens.append(
                Token("letter", name, position) if name == "Z" else Token("mark", rf"\mathbb{{{name}}}", position)
            )
        elif word in _FONTS:
            first, last, start = _group(text, start, stop)
            words = " ".join(text[first:last].split())
            if words in EXTREMA:
                tokens.append(Token("mark", words, position))
            elif words == "at" and any(token.text in EXTREMA for token in tokens):
                tokens.append(Token("mark", AT, position))
            else:
                tokens += _in_font(word, text, first, last, position)
        elif word == r"\rm":
            if name_match := _UPRIGHT_WORD.match(text, start, stop):
                start = name_match.end()
                tokens += _in_font(r"\mathrm", text, *name_match.span(1), position)
        elif "₀" <= word[0] <= "₉":
            digits = [Token("digit", str(ord(digit) - ord("₀")), position + place) for place, digit in enumerate(word)]
            tokens += [
                Token("mark", "_", position),
                Token("mark", "{", position),
                *digits,
                Token("mark", "}", position),
            ]
        elif word == "}" and [(token.text, token.font) for token in tokens[-2:]] == [("{", ""), ("d", "upright")]:
            del tokens[-2]
        elif not _IGNORED.fullmatch(word):
            tokens.append(_classify(_SAME_AS.get(word, word), position))
    return tokens


def _in_font(command: str, text: str, first: int, last: int, position: int) -> list[Token]:
    content = text[first:last]
    name, is_text = content.strip(), command.startswith((r"\text", r"\mbox"))
    is_name = re.fullmatch(r"[^\W\d_](?:[^\W_]|\\_)*", name)
    if is_text and name and (not is_name or name != content or _PROSE.fullmatch(name)):
        raise located("words inside a formula cannot be read", text, position)
    if not is_name:
        return [replace(token, font=_FONTS[command]) for token in _scan(text, first, last)]
    if is_known_function(name):
        return [Token("function", SYNONYMS.get(name, name), position)]
    return [Token("letter", GREEK_LETTERS.get(name, name.replace("\\", "")), position, _FONTS[command])]


def _classify(word: str, position: int) -> Token:
    if word in _LETTERS:
        return Token("letter", _LETTERS[word], position)
    if word in _VARIANTS:
        return Token("letter", _VARIANTS[word], position, "variant")
    if word.startswith("\\") and word != r"\sqrt" and is_known_function(word[1:]):
        return Token("function", SYNONYMS.get(word[1:], word[1:]), position)
    if word[0] != "\\" and word[-1] in "⁰¹²³⁴⁵⁶⁷⁸⁹":
        return Token("superscript", word, position)
    if word.isascii() and word.isalnum():
        return Token("digit" if word.isdigit() else "letter", word, position)
    return Token("mark", word, position)


def _with_gaps(tokens: list[Token]) -> list[Token]:
    kept, gap = [], Gap.NONE
    for token in tokens:
        if _THIN.fullmatch(token.text) or _WIDE.fullmatch(token.text):
            gap = max(gap, Gap.THIN if _THIN.fullmatch(token.text) else Gap.WIDE)
        else:
            kept.append(replace(token, gap=gap) if gap else token)
            gap = gap if token.text in (r"\left", r"\right") else Gap.NONE
    return kept


def _with_bars_paired(tokens: list[Token]) -> list[Token]:
    r"""Drop \left and \right, but keep which bars belong together, and where \left. … \right| starts."""
    kept: list[Token] = []
    lefts: list[int] = []
    open_bars, size = 0, ""
    for token in tokens:
        if token.text in (r"\left", r"\right"):
            size = token.text
            continue
        if size == r"\left":
            lefts.append(len(kept))
        opener = lefts.pop() if size == r"\right" and lefts else None
        if opener is not None and token.text in ("|", r"\rvert") and kept[opener].text in ("|", ""):
            first, last = (r"\lvert", r"\rvert") if kept[opener].text else (r"\left.", r"\right|")
            kept[opener], token = replace(kept[opener], text=first), replace(token, text=last)
        elif token.text in (r"\lvert", r"\rvert"):
            open_bars += 1 if token.text == r"\lvert" else -1
            if open_bars < 0:
                open_bars, token = 0, replace(token, text="|")
        kept.append(replace(token, text="") if size and token.text == "." else token)
        size = ""
    return [token for token in kept if token.text]


def _label_end(text: str, start: int, stop: int) -> int:
    r"""A brace's label may be \text{…} without braces of its own."""
    first, last, end = _group(text, start, stop)
    return _group(text, end, stop)[2] if text[first:last] in _FONTS else end


def _group(text: str, start: int, stop: int) -> tuple[int, int, int]:
    """Where the next argument's content starts and stops, and where the text goes on."""
    while start < stop and text[start].isspace():
        start += 1
    depth = 0
    for match in _TOKEN.finditer(text, start, stop):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if depth == 0:
            return (start + 1, match.start(), match.end()) if match[0] == "}" else (start, match.end(), match.end())
    raise located("an argument in braces is missing or never closed", text, start)
