r"""Cuts a span at its rows, columns, gaps, punctuation and words, wherever no bracket is open.

Words in \text{…} are told from names: "\text{area} = 2" keeps its side, and "\text{hence } a = 2" has a word before it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from derivations.documents.statements import vocabulary
from derivations.documents.statements.brackets import paired, shape
from derivations.documents.statements.tokens import BREAKS, ET_CETERA, Sort, Token, printed, tokens
from derivations.documents.statements.units import is_figure

# They stand in the words for an arrow of implication, and for each end of an \intertext.
IMPLIES = "⇒"
INTERTEXT = "\v"
_MARK = re.compile(r"[(\[]\s*(?:\d[\d.]*[a-z']*|[a-zA-Z]'*|[ivx]+|\*+)\s*\.?[)\]]|(?:[a-z]|[ivx]+|\d+)\)")
_NUMBER = re.compile(r"[(\[]\s*(?:\d[\d.]*[a-z']*|[A-Z]|[ivx]+|\*+|\\ast|\\star|\\text\w*\{[\w.]{1,4}\})\s*[)\]]")
_SYSTEM = re.compile(r"\\begin\s*\{(?:[dr]?cases|array|matrix|tabular)")
_ET_CETERA = re.compile(rf"[\s~,]*{ET_CETERA}\.?")
_MARKUP = re.compile(r"\\(?:eq)?ref\{[^{}]*\}|\\[A-Za-z]+|\\[,;:! ]|[{}~]")
_FORMULA = re.compile(r"\$([^$]+)\$|\\\((.{1,400}?)\\\)", re.DOTALL)
_DEEPEST = 4
_PLAIN = (Sort.OPERAND, Sort.FRAME, Sort.BRACKET, Sort.OPERATOR)


@dataclass
class Piece:
    """Mathematics between two breaks. `breaks` and `words` stand before it, and punctuation counts as words.

    `column` counts the & before it in its row, and `anchor` those before its first relation. An aside stands in
    brackets or among words, so that no later row continues it.
    """

    run: list[Token] = field(default_factory=list)
    breaks: list[Sort] = field(default_factory=list)
    words: str = ""
    column: int = 0
    anchor: int | None = None
    # Whether some of its words stand in its own row, or on a line of their own above it.
    has_own_words: bool = False
    is_aside: bool = False
    is_hedged: bool = False

    @property
    def has_relation(self) -> bool:
        return self.anchor is not None


@dataclass
class Cut:
    """The last piece is empty, and holds the closing words. `rows` has the row of each token."""

    pieces: list[Piece] = field(default_factory=lambda: [Piece()])
    rows: dict[Token, int] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)


def cut(run: Sequence[Token], partners: dict[int, int], *, is_display: bool) -> Cut:
    """A group in brackets becomes one operand, so that every relation left in a piece parts two sides."""
    cutter = _Cutter(is_display)
    cutter.walk(run, partners, 0)
    cutter.close()
    return cutter.found


class _Cutter:
    def __init__(self, is_display: bool) -> None:
        self.is_display = is_display
        self.found = Cut()
        self.row = 0
        self.column = 0
        self.asides = 0

    @property
    def piece(self) -> Piece:
        return self.found.pieces[-1]

    def close(self) -> None:
        if self.piece.run:
            self.found.pieces.append(Piece())

    def read(self, run: Sequence[Token], depth: int) -> None:
        self.walk(run, paired(run).partners, depth)

    def walk(self, run: Sequence[Token], partners: dict[int, int], depth: int) -> None:
        place = 0
        while place < len(run):
            end, inner = partners.get(place, place), place
            while inner < end:
                inner += 1
                end = max(end, partners.get(inner, inner))
            following = run[end + 1 : end + 5]
            if end > place:
                self._group(run[place : end + 1], following, depth)
            else:
                self._token(run[place], following, depth)
            place = end + 1

    def _token(self, token: Token, following: Sequence[Token], depth: int) -> None:
        if token.sort in BREAKS:
            self._break(token.sort)
        elif token.sort is Sort.ARROW:
            self._say(" therefore " if token.text in (r"\therefore", "∴") else f" {IMPLIES} ")
        elif token.sort in (Sort.LABEL, Sort.TAG):
            self._label(token.value, is_label=token.sort is Sort.LABEL)
        elif token.sort is Sort.PUNCTUATION and (token.text != "." or _is_stop(following)):
            self._say(token.text + " ")
        elif token.text == "." and self.piece.run and self.piece.run[-1].text == "etc.":
            return
        elif token.text in (")", "]") and not self.piece.run and self.piece.words:
            self._say(token.text)
        elif token.text == ":" and not following:
            self._say(": ")
        elif token.sort is Sort.INTERTEXT:
            self._break(Sort.ROW)
            self._say(f" {INTERTEXT}")
            self._remark(token, depth)
            self._say(f" {INTERTEXT}")
            self._break(Sort.ROW)
        elif token.sort is Sort.TEXT:
            self._text(token, following, depth)
        elif token.text == ")" and len(self.piece.run) < 5 and _MARK.fullmatch(printed(self.piece.run) + ")"):
            self.piece.run.clear()
        else:
            self._add(token)

    def _add(self, token: Token) -> None:
        piece = self.piece
        if not piece.run:
            piece.column, piece.is_aside = self.column, self.asides > 0
        if token.sort is Sort.RELATION and piece.anchor is None:
            piece.anchor = self.column
        piece.run.append(token)
        self.found.rows[token] = self.row

    def _break(self, sort: Sort) -> None:
        self.close()
        self.piece.breaks.append(sort)
        self.piece.has_own_words &= sort is not Sort.ROW or INTERTEXT in self.piece.words
        self.row += sort is Sort.ROW
        self.column = 0 if sort is Sort.ROW else self.column + (sort is Sort.COLUMN)

    def _say(self, words: str) -> None:
        self.close()
        self.piece.words += words
        self.piece.has_own_words = True

    def _label(self, name: str, *, is_label: bool = False) -> None:
        if is_label:
            self.found.labels[self.row] = name.strip()
        else:
            self.found.labels.setdefault(self.row, _MARKUP.sub("", name).strip(" ()[]$."))

    def _group(self, group: Sequence[Token], following: Sequence[Token], depth: int) -> None:
        first, inside = group[0], group[1:-1]
        whole = Token(Sort.OPERAND, _flattened(group), first.line, first.space)
        is_alone = not self.piece.run and not self._is_awaited()
        is_last = _is_last(following)
        is_first = len(self.found.pieces) == 1 or Sort.ROW in self.piece.breaks
        is_spaced = "\\" in first.space.replace(r"\,", "").replace(r"\!", "") or "~" in first.space
        has_relation = Sort.RELATION in _sorts(inside)
        if depth >= _DEEPEST:
            self._add(whole)
        elif is_alone and has_relation and _is_frame(group) and (is_last or _SYSTEM.match(first.text)):
            self.read(inside, depth + 1)
        elif is_last and shape(first) in "([" and (is_alone or is_spaced) and _is_remark(inside, is_first and is_alone):
            self._say(" ( ")
            self.asides += 1
            self.read(inside, depth + 1)
            self._say(") ")
            self.asides -= 1
        elif (
            self._is_mark(whole, following, is_first)
            if is_alone
            else is_last and self._follows_leader(whole, is_spaced)
        ):
            self._label(whole.text)
        else:
            self._add(whole)
            for token in inside:
                if token.sort in (Sort.LABEL, Sort.TAG):
                    self._label(token.value, is_label=token.sort is Sort.LABEL)

    def _is_mark(self, group: Token, following: Sequence[Token], is_first: bool) -> bool:
        """Whether a group that starts a piece is the mark of an item, or the number of the equation before it."""
        if _is_set_off(following):
            return bool((is_first or self.piece.breaks) and _MARK.fullmatch(group.text))
        is_set_apart = bool(self.piece.breaks) or self.piece.words.strip() == "."
        return _is_last(following) and is_set_apart and not is_first and bool(_NUMBER.fullmatch(group.text))

    def _follows_leader(self, group: Token, is_spaced: bool) -> bool:
        """Whether this is an equation's number after a space or a row of dots, which is then taken away."""
        run = self.piece.run
        if not self.is_display or not run or not re.fullmatch(r"\(\d+\)", group.text):
            return False
        start = len(run)
        while start and run[start - 1].sort is Sort.DOTS:
            start -= 1
        if start == len(run):
            return is_spaced and self.piece.has_relation and run[-1].sort is Sort.OPERAND and run[-1].text[-1] in ")}"
        if not start or run[start - 1].sort is not Sort.OPERATOR:
            del run[start:]
        return True

    def _is_awaited(self) -> bool:
        """Whether the piece before ends in a sign, so that what comes now is a term."""
        pieces = self.found.pieces
        last = self.piece.run or (pieces[-2].run if len(pieces) > 1 and not self.piece.words else [])
        return bool(last) and (last[-1].sort in (Sort.RELATION, Sort.OPERATOR) or last[-1].text in ("_", "^"))

    def _text(self, token: Token, following: Sequence[Token], depth: int) -> None:
        words, run = token.value, self.piece.run
        plain = _MARKUP.sub(" ", words)
        if depth >= _DEEPEST or (run and run[-1].text in ("_", "^")):
            self._add(token)
        elif etc := _ET_CETERA.match(words):
            self._add(Token(Sort.DOTS, "etc.", token.line, " "))
            self._remark(replace(token, value=words[etc.end() :]), depth)
        elif only := _FORMULA.fullmatch(words.strip()):
            self.read(tokens(" " + (only[1] or only[2]), token.line), depth + 1)
        elif not run and _MARK.fullmatch(plain.strip()):
            self._label(plain)
        elif not plain.strip(" \n.,;:"):
            self._remark(token, depth)
        elif self._is_awaited() and not vocabulary.JOINING.fullmatch(plain):
            self._add(token)
        elif vocabulary.CONNECTIVE.match(plain) and not _is_inches(plain):
            self._remark(token, depth)
        elif run and _is_stop(following) and (is_figure(self._last_side()) or vocabulary.UNIT.match(plain)):
            rest = vocabulary.AFTER_UNIT.search(words)
            unit = words[: rest.start()] if rest else words
            self._add(replace(token, text=rf"\text{{{unit}}}", value=unit))
            self._remark(replace(token, value=words[len(unit) :]), depth)
        elif self._is_name(plain, following):
            self._add(token)
        else:
            self._remark(token, depth)

    def _last_side(self) -> str:
        run = self.piece.run[-40:]
        start = max((place + 1 for place, token in enumerate(run) if token.sort is Sort.RELATION), default=0)
        return printed(run[start:])

    def _is_name(self, words: str, following: Sequence[Token]) -> bool:
        if re.search(r"[,:;]\s*$", words) or words.lstrip().startswith("("):
            return False
        if _next_sort(following) is Sort.RELATION:
            return Sort.ROW not in _sorts(following) or not (self.piece.run or self.found.pieces[:-1])
        if not following or following[0].sort in (*BREAKS, Sort.PUNCTUATION, Sort.LABEL, Sort.TAG):
            is_operator_next = _next_sort(following) is Sort.OPERATOR and Sort.ROW not in _sorts(following)
            return is_operator_next or (bool(self.piece.run) and len(words) == 1)
        cues = (vocabulary.CONNECTIVE_AT_END, vocabulary.DEFINING, vocabulary.CONCLUDING)
        return " " not in words or not any(pattern.search(words) for pattern in cues)

    def _remark(self, token: Token, depth: int) -> None:
        """Words, and the formulas among them. One that ends the words runs on into the mathematics after them."""
        position, line = 0, token.line
        for formula in _FORMULA.finditer(token.value) if depth < _DEEPEST else ():
            self._say(" " + _MARKUP.sub(" ", token.value[position : formula.start()]))
            line += token.value.count("\n", position, formula.start())
            self.asides += 1
            self.read(tokens(formula[1] or formula[2], line), depth + 1)
            self.asides -= 1
            position, line = formula.end(), line + formula[0].count("\n")
        if rest := _MARKUP.sub(" ", token.value[position:]).strip(" \n"):
            self._say(f" {' '.join(rest.split())} ")


def _sorts(run: Sequence[Token]) -> set[Sort]:
    return {token.sort for token in run}


def _next_sort(following: Sequence[Token]) -> Sort | None:
    return next((token.sort for token in following if token.sort not in BREAKS), None)


def _is_last(following: Sequence[Token]) -> bool:
    """Whether no more of a side comes next."""
    if following and following[0].sort in (Sort.OPERAND, Sort.OPERATOR, Sort.RELATION, Sort.BRACKET, Sort.FRAME):
        return False
    return _next_sort(following) not in (Sort.RELATION, Sort.OPERATOR) or Sort.ROW in _sorts(following)


def _is_stop(following: Sequence[Token]) -> bool:
    """Whether nothing that could be a factor comes next."""
    ends = (*BREAKS, Sort.PUNCTUATION, Sort.LABEL, Sort.TAG, Sort.INTERTEXT, Sort.ARROW)
    if not following or following[0].sort in ends or following[0].text in (")", "]"):
        return True
    return following[0].sort is Sort.TEXT and bool(vocabulary.CONNECTIVE.match(following[0].value))


def _is_set_off(following: Sequence[Token]) -> bool:
    if not following or _next_sort(following) in (Sort.RELATION, None):
        return False
    return following[0].sort in BREAKS or bool(re.search(r"~|\\[\s;:]", following[0].space))


def _is_inches(words: str) -> bool:
    return words.strip() in ("in", "in.")


def _is_frame(group: Sequence[Token]) -> bool:
    """Whether a group only gathers statements, as the brace of a system does."""
    first, last = group[0], group[-1]
    if first.sort is Sort.FRAME:
        return first.text == "{" or bool(_SYSTEM.match(first.text))
    shapes = shape(first) + shape(last)
    return shapes in ("{.", ".}", "..", "[.") or (shapes == "{}" and Sort.ROW in _sorts(group))


def _is_remark(inside: Sequence[Token], is_first: bool) -> bool:
    if Sort.ROW in _sorts(inside):
        return False
    has_words = any(token.sort is Sort.TEXT and re.search(r"[a-z]{2}", token.value) for token in inside)
    return Sort.RELATION in _sorts(inside) or (has_words and not is_first and Sort.OPERATOR not in _sorts(inside))


def _flattened(group: Sequence[Token]) -> str:
    """The text of a group. Only a matrix or the like keeps its rows and columns."""
    if all(token.sort in _PLAIN for token in group):
        return printed(group)
    has_cells = any(token.text.startswith((r"\begin", r"\substack")) for token in group)
    kept: list[Token] = []
    is_new_row = False
    for token in group:
        if token.sort in (Sort.LABEL, Sort.TAG) or (token.sort in BREAKS and not has_cells):
            is_new_row |= token.sort is Sort.ROW
            kept += [] if kept[-1].sort is Sort.OPERATOR else [replace(token, sort=Sort.GAP, text=" ", space="")]
            continue
        if _is_et_cetera(token):
            is_after_sign = kept[-1].sort in (Sort.OPERATOR, Sort.PUNCTUATION)
            is_after_digits = re.search(r"\d\.\d+ ?$", "".join(last.text for last in kept[-4:]))
            token = Token(Sort.DOTS, r"\dots " if is_after_sign or is_after_digits else r"+ \dots ", token.line, " ")
        is_repeated = is_new_row and token.sort is Sort.OPERATOR and token.text == kept[-1].text
        if not is_repeated and not (token.text == "." and kept[-1].text.endswith(r"\dots ")):
            kept.append(token)
        is_new_row = False
    return printed(kept)


def _is_et_cetera(token: Token) -> bool:
    return token.sort in (Sort.TEXT, Sort.DOTS) and bool(_ET_CETERA.fullmatch(token.value.rstrip(" ,") or token.text))
