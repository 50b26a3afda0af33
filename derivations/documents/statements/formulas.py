"""From one span to its formulas and the words between them, which are then read like those of the prose."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from derivations.documents.outline.passages import Span
from derivations.documents.statements.brackets import Suspect, paired, without_row_ends
from derivations.documents.statements.chains import Cues, Side
from derivations.documents.statements.joining import joined
from derivations.documents.statements.pieces import IMPLIES, INTERTEXT, Cut, Piece, cut
from derivations.documents.statements.tokens import Sort, Token, printed, tokens
from derivations.documents.statements.units import is_figure, is_name, with_dots, without_unit

Chain = tuple[Side, ...]
_SHORT = 24
_NO_CUES = Cues()


@dataclass(frozen=True)
class Layout:
    """A formula `stands_alone` if it is displayed, and not merely named among the words of a display."""

    stands_alone: bool
    starts_row: bool
    has_words_after: bool


@dataclass(frozen=True)
class _Printed:
    chain: Chain
    layout: Layout
    is_hedged: bool


@dataclass(eq=False)
class Formula:
    """What stands at one place among the words: a chain, several that share it, or none once another took it in.

    `part` is the place of its span in the passage. A clause has the formulas that it qualifies as its `hosts`.
    """

    chains: list[Chain]
    span: Span
    part: int
    layout: Layout
    is_hedged: bool = False
    cues: Cues = _NO_CUES
    is_said: bool = False
    continues: bool = False
    # An expression after a word such as "of".
    is_object: bool = False
    hosts: Sequence["Formula"] = ()

    @property
    def is_bare(self) -> bool:
        return bool(self.chains) and len(self.chains[0]) == 1

    @property
    def is_chain(self) -> bool:
        return bool(self.chains) and len(self.chains[0]) > 1

    @property
    def is_condition(self) -> bool:
        """Whether it has the shape of a bound or a value, as in "|x| < 1" or "t = 0"."""
        if not self.is_chain:
            return False
        chain = self.chains[0]
        if chain[1].relation in ("=", "~=", ":="):
            return is_name(chain[0].text) and len(chain[-1].text) < _SHORT
        return all(len(side.text) < _SHORT for side in chain) and not all(is_figure(side.text) for side in chain)

    @property
    def first(self) -> Side:
        return self.chains[0][0]

    @property
    def last(self) -> Side:
        return self.chains[-1][-1]

    def end_with(self, side: Side) -> None:
        self.chains[-1] = (*self.chains[-1][:-1], side)


def read_span(span: Span, part: int) -> tuple[list[str | Formula], list[Suspect]]:
    """Its words and formulas in order, and its brackets that have no partner."""
    lines, commands = span.lines or (0,), dict(span.commands)

    def placed(side: Side) -> Side:
        line = lines[min(side.line, len(lines) - 1)]
        return Side(side.text, line, side.relation, commands.get(line, ""), side.label, side.unit)

    flow, suspects = _read(span.text, span.is_display)
    return [
        item
        if isinstance(item, str)
        else Formula([tuple(map(placed, item.chain))], span, part, item.layout, item.is_hedged)
        for item in flow
    ], [replace(suspect, line=lines[min(suspect.line, len(lines) - 1)]) for suspect in suspects]


@lru_cache(maxsize=2048)
def _read(text: str, is_display: bool) -> tuple[tuple[str | _Printed, ...], tuple[Suspect, ...]]:
    """Lines count from the start of the text here, so that the many spans that are alike are read once."""
    run = without_row_ends(tokens(text))
    pairs = paired(run)
    found = cut(run, pairs.partners, is_display=is_display)
    flow: list[str | _Printed] = []
    pieces = joined(found.pieces)
    for piece, following in pairwise([*pieces, Piece()]):
        # A full stop between two rows ends no sentence: what was said of the first still holds for the second.
        flow.append("; " if piece.run and flow and piece.words.strip() == "." else piece.words)
        for place, step in enumerate(_steps(piece.run)):
            chain = tuple(_sides(step, found))
            is_ambiguous = len(chain) == 2 and bool(re.fullmatch(r"\d,\d", chain[1].text))
            starts_row = is_display and (piece is pieces[0] or Sort.ROW in piece.breaks)
            is_named = piece.is_aside or _is_among_words(piece, chain[0].text, following, starts_row)
            layout = Layout(is_display and not is_named, starts_row, bool(re.search(r"\w", following.words)))
            flow += [f" {IMPLIES} "] if place else []
            flow.append(_Printed(chain, layout, piece.is_hedged or is_ambiguous))
    return tuple(filter(None, flow)), tuple(pairs.suspects)


def _is_among_words(piece: Piece, text: str, following: Piece, starts_row: bool) -> bool:
    """Whether a letter or a figure is only named by the words in its row, as in "divide by 3"."""
    has_words = (piece.has_own_words and INTERTEXT not in piece.words) or not starts_row
    return (is_name(text) or text.isdigit()) and has_words and bool(re.search(r"\w", piece.words + following.words))


def _steps(run: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """A plain arrow between two equations means "implies"."""
    relations = [place for place, token in enumerate(run) if token.sort is Sort.RELATION]
    start = 0
    for before, place, after in zip(relations, relations[1:], relations[2:], strict=False):
        if run[place].value == "->" and run[before].value == run[after].value == "=":
            yield run[start:place]
            start = place + 1
    if run:
        yield run[start:]


def _sides(run: Sequence[Token], found: Cut) -> Iterator[Side]:
    starts = [place for place, token in enumerate(run) if token.sort is Sort.RELATION]
    for start, end in zip([-1, *starts], [*starts, len(run)], strict=True):
        body, sign = run[start + 1 : end], run[max(start, 0)]
        labels = (found.labels.get(found.rows[token], "") for token in (sign, *body) if found.labels)
        label = next(filter(None, labels), "")
        yield without_unit(Side(_text(body), sign.line, sign.value if start >= 0 else "", label=label))


def _text(body: Sequence[Token]) -> str:
    dots = [place for place, token in enumerate(body) if token.sort is Sort.DOTS]
    if not dots:
        return printed(body)
    body = [replace(token, text=r"\dots ") if token.sort is Sort.DOTS else token for token in body]
    end = len(body)
    while end and body[end - 1].sort is Sort.DOTS:
        end -= 1
    is_sum = any(token.text in ("+", "-", "−") for token in body[1:])
    return with_dots(printed(body[:end]), is_sum=is_sum) if end < len(body) else printed(body)
