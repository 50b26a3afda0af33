"""Joins the pieces of a span into chains: first along each row, then from row to row.

Where the layout leaves it open whether two pieces belong together, both are hedged, so that neither can be accused.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from derivations.documents.statements import vocabulary
from derivations.documents.statements.pieces import IMPLIES, Piece
from derivations.documents.statements.tokens import Sort

_SIGNS = ("-", "−", "±", "∓", r"\pm", r"\mp")


def joined(pieces: Sequence[Piece]) -> list[Piece]:
    """The last of the pieces, and of the chains, is empty and holds the closing words."""
    return _down_columns(_along_rows(pieces))


def _along_rows(pieces: Sequence[Piece]) -> list[Piece]:
    found: list[Piece] = []
    for place, piece in enumerate(pieces):
        is_in_row = bool(found and piece.run) and Sort.ROW not in piece.breaks
        if is_in_row and _goes_on_in_row(found[-1], piece, pieces[place + 1]):
            found[-1].is_hedged |= _may_end_list(found[-1], piece)
            _append(found[-1], piece)
        else:
            found.append(piece)
    return found


def _goes_on_in_row(last: Piece, piece: Piece, following: Piece) -> bool:
    first, columns = piece.run[0], piece.breaks.count(Sort.COLUMN)
    if piece.words.strip():
        is_sum = any(token.sort is Sort.OPERATOR and token.text in "+-" for token in last.run[-40:])
        return piece.words.strip() == "," and first.text == "etc." and is_sum
    if _is_open(last) or first.sort is Sort.DOTS:
        return True
    if first.sort is Sort.RELATION:
        return columns < 2 or not last.has_relation
    is_left_side = following.breaks == [Sort.COLUMN] and not following.words and _starts_with_relation(following)
    is_chain = piece.has_relation or is_left_side
    if set(piece.breaks) == {Sort.PAUSE} and not (last.has_relation and is_chain):
        return True
    if first.sort is Sort.OPERATOR:
        is_own = first.text in _SIGNS and last.has_relation and is_chain
        return not is_own or (piece.breaks == [Sort.COLUMN] * 2 and first.line == last.run[-1].line)
    return set(piece.breaks) == {Sort.COLUMN} and last.has_relation and not is_chain and columns > 1


def _may_end_list(last: Piece, piece: Piece) -> bool:
    """Whether this is an "etc." that may stand for further equations, and not for further terms."""
    if piece.run[0].sort is not Sort.DOTS or _is_open(last):
        return False
    side = takewhile(lambda token: token.sort is not Sort.RELATION, reversed(last.run))
    return "," in piece.words or sum(token.text in ("+", "-") for token in side) < 2


def _down_columns(pieces: Sequence[Piece]) -> list[Piece]:
    chains: list[Piece] = []
    # The chains that a row may continue, and the one that was last added to.
    heads: list[Piece] = []
    current: Piece | None = None
    words, is_row_new = "", True
    for piece in pieces:
        is_row_new |= Sort.ROW in piece.breaks
        if piece.run and all(token.sort is Sort.DOTS for token in piece.run) and _is_row_left_out(piece, current):
            words += piece.words
            continue
        target = _continued(piece, current, heads) if piece.run and current and not piece.is_aside else None
        if target:
            # The words beside a row that goes on, such as a reason, now stand after the whole chain.
            words += piece.words if re.search(r"[^\s.,;]", piece.words) else ""
            _append(target, piece)
            current, is_row_new = target, False
            continue
        if current and piece.run and not piece.words.strip() and _may_belong(current, piece):
            current.is_hedged = piece.is_hedged = True
        piece.words, words = words + piece.words, ""
        chains.append(piece)
        is_reason = not is_row_new and not vocabulary.JOINING.fullmatch(piece.words.replace(IMPLIES, ""))
        if piece.run and not piece.is_aside and not is_reason:
            heads = [piece] if is_row_new else [*heads[-8:], piece]
            current, is_row_new = piece, False
    return chains


def _is_row_left_out(dots: Piece, current: Piece | None) -> bool:
    return Sort.ROW in dots.breaks and current is not None and current.has_relation and not _is_open(current)


def _continued(piece: Piece, current: Piece, heads: Sequence[Piece]) -> Piece | None:
    first = piece.run[0]
    if _is_open(current) and not piece.words.strip():
        return current
    if first.sort is Sort.RELATION:
        if not vocabulary.JOINING.fullmatch(piece.words) and not _is_beside_row(piece):
            return None
        return _above(piece, current, heads)
    is_closed = bool(re.search(r"[,;]|\.\s*$", piece.words)) or not _is_beside_row(piece)
    if Sort.ROW not in piece.breaks or (
        piece.words.strip() and is_closed and (first.text != "+" or piece.has_relation)
    ):
        return None
    if first.sort is Sort.DOTS:
        return current if len(piece.run) > 1 and piece.run[1].sort is Sort.OPERATOR else None
    above = _above(piece, current, heads)
    is_indented = piece.column >= (above.anchor or 0) > above.column or piece.breaks[-1] in (Sort.GAP, Sort.PAUSE)
    is_own = (first.text in _SIGNS or piece.anchor != piece.column) and above.has_relation and piece.has_relation
    return above if first.sort is Sort.OPERATOR and (is_indented or not is_own) else None


def _is_beside_row(piece: Piece) -> bool:
    """Whether the words before a piece close the row above, as a reason does."""
    return Sort.ROW in piece.breaks and not piece.has_own_words


def _above(piece: Piece, current: Piece, heads: Sequence[Piece]) -> Piece:
    """The chain in whose column a piece stands."""
    left = [head for head in heads if head.column <= piece.column]
    if not left or not piece.column:
        return heads[-1] if heads else current
    aligned = [head for head in left if head.anchor == piece.column]
    return aligned[0] if aligned else left[-1]


def _may_belong(last: Piece, piece: Piece) -> bool:
    if Sort.ROW not in piece.breaks:
        return last.has_relation != piece.has_relation and not piece.is_aside
    is_signed = piece.run[0].sort is Sort.OPERATOR and piece.anchor == piece.column
    return last.has_relation != piece.has_relation or (is_signed and last.has_relation)


def _append(chain: Piece, piece: Piece) -> None:
    last, first = chain.run[-1], piece.run[0]
    is_sign = last.sort in (Sort.OPERATOR, Sort.RELATION, Sort.DOTS)
    if is_sign and last.text == first.text and (Sort.ROW in piece.breaks or last.sort is Sort.RELATION):
        chain.run.pop()
    first.space = first.space or " "
    chain.run += piece.run
    chain.is_hedged |= piece.is_hedged
    if chain.anchor is None:
        chain.anchor = piece.anchor


def _is_open(piece: Piece) -> bool:
    """Whether it ends in a sign. That of 0^+ is none."""
    is_script = len(piece.run) > 1 and piece.run[-2].text in ("_", "^")
    return piece.run[-1].sort in (Sort.OPERATOR, Sort.RELATION) and not is_script


def _starts_with_relation(piece: Piece) -> bool:
    return bool(piece.run) and piece.run[0].sort is Sort.RELATION
