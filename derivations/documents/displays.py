"""From the text of one display to its statements: rows and columns, chains over several lines, remarks and labels."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from derivations.documents import prose
from derivations.documents.document import Cues, Side, Statement
from derivations.documents.macros import argument, blanked
from derivations.documents.masking import MARK, read_mark

_RELATION = (
    r":=|=:|<=|>=|\\not\s*=|[=<>≤≥≠≈]|\\(?:[lg]eq?|[lg]eqslant|[lg]eqq|[lg]t|neq?|approx|simeq|equiv|coloneqq|eqqcolon|"
    r"triangleq|in|sim|propto|ll|gg|to|(?:long)?rightarrow|mapsto|cong|subset(?:eq)?)(?![A-Za-z])"
)
_TOKEN = re.compile(
    rf"(?P<relation>{_RELATION})|(?P<row>\\\\\*?(?:\[[-\d.]+\w\w\])?)|(?P<gap>&|\\q?quad\b|\\hspace\*?\{{[^{{}}]*\}}|\\forall\b)"
    r"|(?P<arrow>\\(?:Rightarrow|Longrightarrow|implies|iff|Leftrightarrow|Longleftrightarrow|therefore)\b|[⇒⇔⟹])"
    r"|(?P<words>\\(?:text|textrm|textit|mbox|intertext|shortintertext)\b)|(?P<label>\\(?:label|tag)\b\*?)"
    rf"|(?P<mark>{MARK.pattern})|(?P<comma>[,;])|\{{,\}}|\\[A-Za-z]+|\\.|.",
    re.DOTALL,
)
_LAYOUT = re.compile(
    r"\\(?:begin|end)\{(?:aligned|split|gathered|multlined|equation|align|gather)\*?\}(?:\[[tbc]\])?"
    r"|\\begin\{alignedat\}\{\d+\}|\\end\{alignedat\}|\\(?:nonumber|notag|displaystyle|qedhere|displaybreak)\b"
)
_SYSTEM = re.compile(
    r"\s*(?:\\label\{[^{}]*\}\s*)?(?P<opening>\\begin\{[dr]?cases\}|(?:\\left\s*\\\{\s*)?\\begin\{array\}\{[^{}]*\}|\\left\s*\\\{)"
    r".*?(?P<closing>\\end\{[dr]?cases\}|\\end\{array\}(?:\s*\\right\s*\.)?|\\right\s*\.)",
    re.DOTALL,
)
_STACKED = re.compile(r"\\(?:overset|stackrel)\s*\{((?:[^{}]|\{[^{}]*\})*)\}\s*\{=\}")
_SPACE = r"(?:\s|~|\\[,;:! ]|\{\})"
_OPERATOR = r"(?:[-+−]|\\(?:times|cdot|pm)\b)"
_JOINING = re.compile(r"[\s,;.]*(and|where|with|so|hence|thus|then|since|i\.e\.|et|où|avec|donc|und|mit)?[\s,;.]*")
_BEFORE_BOUND = re.compile(r"[\s,(]*(for( all| every| any)?|if|when|whenever|provided|pour( tout)?|si|für)[\s)]*")
_QUALIFYING = re.compile(r"\b(for|if|when|as|at|or|ou|si|pour|odd|even|mod|some|otherwise|approx\w*)\b")
_UNIT = re.compile(
    r"((?:=|\\approx|\\simeq)[\s&]*-?\d(?:[\d.]|\{,\}|\\,\d)*(?:\s*\\(?:times|cdot)\s*10\^(?:\d|\{-?\d+\}))?)"
    rf"(?:{_SPACE}*\\(?:mathrm|text|textrm|si)\{{(?!\s*(?:e|and|or|if|for|with|where|when|so|et|ou|si|pour|avec)\b)"
    r"(?:[^{}$]|\{[^{}]*\})+\}(?:\^(?:\d|\{-?\d\}))?/?)+(?=[\s.,;]*(?:$|=|&|\\\\|\\q?quad|\\label|\\approx))"
)
_EQUATION_NUMBER = re.compile(r"\(\s*[\d.]+[a-z']*\s*\)")


@dataclass
class _Piece:
    """What stands between two breaks. `before` holds the kinds of those that precede it."""

    before: list[str]
    words: str = ""
    # Whether a relation follows in the next column, as in -x &= y.
    is_left_side: bool = False
    sides: list[Side] = field(default_factory=lambda: [Side("", 0)])

    def add(self, text: str, line: int) -> None:
        last = self.sides[-1]
        self.sides[-1] = replace(last, text=last.text + text, line=last.line or (line if text.strip() else 0))

    @property
    def is_empty(self) -> bool:
        return len(self.sides) == 1 and not _trimmed(self.sides[0].text)


def statements(text: str, line: int, cues: Cues, previous: Statement | None = None) -> list[Statement]:
    """`previous` is the chain that this display continues if it starts with a relation."""
    splitter = _Splitter(line)
    text, units = _UNIT.subn(lambda unit: unit[1] + blanked(unit[0]), text)
    pieces = splitter.pieces(_without_layout(text))
    chains = _chains(pieces)
    found = [
        Statement(
            tuple(splitter.finished(side) for side in chain.sides),
            _cues(chain, following, cues, is_first=chain is chains[0]),
            is_hedged=splitter.is_hedged or bool(units),
            has_unit=bool(units),
        )
        for chain, following in zip(chains, [*chains[1:], None], strict=False)
    ]
    if previous and found and not found[0].sides[0].text:
        found[0] = replace(
            found[0], sides=(replace(previous.sides[-1], relation=""), *found[0].sides[1:]), continues=True
        )
    if any(len(statement.sides) == 1 for statement in found):
        found = [replace(statement, is_hedged=True) for statement in found]
    return found


def _without_layout(text: str) -> str:
    if boxed := re.match(r"\s*\\boxed", text):
        inside = argument(text, boxed.end())
        text = blanked(boxed[0]) + inside[0] + text[inside[1] :] if inside else text
    if system := _SYSTEM.match(text):
        for start, end in (system.span("closing"), system.span("opening")):
            text = text[:start] + blanked(text[start:end]) + text[end:]
    text = _STACKED.sub(lambda match: (":=" if re.search(r"def|!|Delta", match[1]) else "=") + blanked(match[0]), text)
    return _LAYOUT.sub(lambda match: blanked(match[0]), text)


def _trimmed(text: str) -> str:
    return re.sub(rf"^{_SPACE}+", "", " ".join(text.split()) + " ").rstrip().removesuffix("\\") if text.strip() else ""


class _Splitter:
    """Cuts a display at its rows, columns, commas and words, and each piece at its relations."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.is_hedged = False
        self.row = 0
        # The row of each line, the label of each row, and the command of each line.
        self.rows: dict[int, int] = {}
        self.labels: dict[int, str] = {}
        self.commands: dict[int, str] = {}
        self.found = [_Piece(["row"])]

    def finished(self, side: Side) -> Side:
        text = re.sub(r"(?:[\s~]|\\[,;:! ]|(?<!\\right)[.,;])+$", "", _trimmed(side.text))
        label = self.labels.get(self.rows.get(side.line, 0), "")
        return replace(side, text=text, command=self.commands.get(side.line, ""), label=label)

    def pieces(self, text: str) -> list[_Piece]:
        depth, position, waiting = 0, 0, ""
        while token := _TOKEN.match(text, position):
            kind, position = token.lastgroup, token.end()
            if kind == "mark":
                command, _ = read_mark(token[0])
                if self.line in self.rows:
                    self.commands[self.line], waiting = command, ""
                else:  # on a line of its own, it waits for the next
                    waiting = command
            elif kind == "label" and (label := argument(text, position)):
                self.labels[self.row], position = label[0].strip(), label[1]
            elif kind == "words" and depth <= 0 and (end := self._words(text, token)):
                position = end
            elif kind == "relation" and depth <= 0:
                if self.found[-1].is_empty and self.found[-1].before == ["column"] and len(self.found) > 1:
                    self.found[-2].is_left_side = True
                self.found[-1].sides.append(Side("", self.line, token[0]))
            elif kind in ("row", "gap", "arrow") and depth <= 0:
                self._break(kind if token[0] != "&" else "column")
            elif kind == "comma" and depth <= 0 and self._ends_statement(text, position):
                self._break("comma")
            else:
                depth += _nesting(token[0], self.found[-1].sides[-1])
                self.found[-1].add(" " if kind in ("row", "gap") else token[0], self.line)
            if token[0].strip() and kind != "mark":
                self.rows.setdefault(self.line, self.row)
                if waiting:
                    self.commands[self.line], waiting = waiting, ""
            self.line += text.count("\n", token.start(), position)
        return [piece for piece in self.found if not piece.is_empty]

    def _break(self, kind: str, words: str = "") -> None:
        if kind == "row":
            self.row += 1
        if not self.found[-1].is_empty:
            self.found.append(_Piece([]))
        piece = self.found[-1]
        piece.before.append(kind)
        piece.words = "" if kind == "row" else f"{piece.words} {words}"

    def _ends_statement(self, text: str, position: int) -> bool:
        """Not so in `a, b > 0`, in 0,5 or in n = 1, 2, 3."""
        piece = self.found[-1]
        rest = re.split(r"\\\\|\\q?quad|&", text[position : position + 400])[0]
        is_decimal = text[position - 2 : position - 1].isdigit() and rest[:1].isdigit()
        is_list = re.match(rf"{_SPACE}*(\d+{_SPACE}*(,|\.?\s*$)|\\[lc]?dots)", rest)
        return len(piece.sides) > 1 and not is_decimal and not is_list

    def _words(self, text: str, token: re.Match[str]) -> int:
        r"""Where the text goes on after a remark. 0 if this \text is a name."""
        piece, found = self.found[-1], argument(text, token.end())
        if not found or piece.sides[-1].text.rstrip().endswith(("_", "^")):
            return 0
        words, end = found
        is_known = _JOINING.fullmatch(words) or _BEFORE_BOUND.fullmatch(re.sub(r"\$.*\$", "", words))
        ends_row = re.match(r"[\s.,;]*(\\\\|\\label|\\tag|\x02|$)", text[end:])
        is_remark = "inter" in token[0] or (piece.is_empty and ends_row)
        if words.isalpha() and not is_known and not is_remark and not _QUALIFYING.fullmatch(words):
            return 0
        self.is_hedged |= not is_known and (not is_remark or bool(_QUALIFYING.search(words)))
        self._break("row" if "inter" in token[0] else "words", re.sub(r"\$.*?\$", "", words))
        for inline in re.findall(r"\$(.+?)\$", words):
            parts = re.split(f"({_RELATION})", inline)
            if len(parts) > 1 and "=" not in parts:
                sides = zip(parts[::2], ["", *parts[1::2]], strict=True)
                self.found[-1].sides = [Side(side, self.line, relation) for side, relation in sides]
                self._break("words")
        return end


def _nesting(token: str, side: Side) -> int:
    if side.relation == r"\in" and token in ("[", "]"):  # an interval's square brackets may face either way
        return -1 if side.text.strip().removeprefix(r"\left") else 1
    if token in ("{", "(", "[", r"\{", r"\begin"):
        return 1
    return -1 if token in ("}", ")", "]", r"\}", r"\end") else 0


def _chains(pieces: list[_Piece]) -> list[_Piece]:
    """Join each piece that starts with a relation or an operator to the chain above it or before it."""
    chains: list[_Piece] = []
    heads: list[_Piece] = []
    current, column = None, 0
    for piece in _without_brackets(pieces):
        is_new_row = "row" in piece.before
        is_new_column = not is_new_row and piece.before.count("column") > 1
        if is_new_row:
            column = 0
        elif is_new_column:
            column += 1
        above = heads[min(column, len(heads) - 1)] if heads and (is_new_row or is_new_column) else current
        target = _continued(piece, current, above)
        if target:
            target.add(" " + piece.sides[0].text, piece.sides[0].line)
            target.sides += piece.sides[1:]
        else:
            chains.append(piece)
            heads = [piece] if is_new_row else [*heads, piece]
        current = target or piece
    return chains


def _without_brackets(pieces: list[_Piece]) -> Iterator[_Piece]:
    """Open a side condition such as (x > 0), and drop a number such as (3)."""
    for piece in pieces:
        text = _trimmed(piece.sides[0].text).rstrip(".,; ")
        if len(piece.sides) > 1 or piece is pieces[0]:
            yield piece
        elif text.startswith("(") and text.endswith(")") and re.search(rf"{_RELATION}|\\text", text):
            inner = _Splitter(piece.sides[0].line).pieces(text[1:-1])
            yield from (replace(item, before=["gap"], words="where") for item in inner)
        elif not _EQUATION_NUMBER.fullmatch(text):
            yield piece


def _continued(piece: _Piece, current: _Piece | None, above: _Piece | None) -> _Piece | None:
    if current and _is_open(current):
        return current
    return above if above and _goes_on(piece, above) else None


def _is_open(piece: _Piece) -> bool:
    last = _trimmed(piece.sides[-1].text)
    return not last or bool(re.search(rf"(?<![_^]){_OPERATOR}$", last))


def _goes_on(piece: _Piece, chain: _Piece) -> bool:
    first = _trimmed(piece.sides[0].text)
    if not first or {"arrow", "words", "comma"} & set(piece.before):
        return not first
    is_own_equation = first[0] in "-−" and len(chain.sides) > 1 and (len(piece.sides) > 1 or piece.is_left_side)
    return bool(re.match(_OPERATOR, first)) and not is_own_equation


def _cues(chain: _Piece, following: _Piece | None, outer: Cues, *, is_first: bool) -> Cues:
    own = prose.cues(chain.words)
    if "arrow" in chain.before:
        return Cues(concludes=True, supposes=not is_first, has_words=True)
    if following and "arrow" in following.before:
        return replace(outer, supposes=True)
    return own if own.defines or own.supposes or own.concludes else outer
