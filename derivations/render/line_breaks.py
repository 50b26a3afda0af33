"""Where a long formula may be broken. It works on the output of `latex_writer`, and estimates widths in ems."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

# The text width of LaTeX's article class, less a margin for the error of the estimate.
LINE_WIDTH = 33.0
_INDENT = 2.0
_RELATIONS = ("=", "<", ">", r"\le", r"\ge", r"\ne", r"\approx", r"\in", r"\text")
_JOINTS = (r"\,", r"\cdot")
_TOKEN = re.compile(r"\\,\\mathrm\{d\}| [-+] |\\[A-Za-z]+|\\.|.")
_WIDTHS = {
    **dict.fromkeys(_RELATIONS, 1.35),
    **dict.fromkeys((" + ", " - ", r"\times", r"\sum", r"\prod", r"\int", r"\sqrt"), 1.25),
    **dict.fromkeys((r"\exp", r"\log", r"\lim", r"\sin", r"\cos", r"\tan", r"\min", r"\max"), 1.7),
    **dict.fromkeys((r"\ln", "m", r"\Delta", "-", r"\cdot", r"\,\mathrm{d}", "w"), 0.85),
    **dict.fromkeys((r"\mathrm", r"\textrm", r"\mathbb", r"\operatorname", " "), 0.0),
    **dict.fromkeys(("'", ".", r"\,"), 0.25),
}


@dataclass(frozen=True)
class Piece:
    """LaTeX with balanced groups, before which a line may break."""

    text: str
    width: float
    starts_side: bool = False


@dataclass(frozen=True)
class _Box:
    """`inside` is the row within a bracket, or the two rows of a fraction."""

    text: str
    width: float
    inside: tuple[Sequence["_Box"], ...] = ()


def width(latex: str) -> float:
    return _joined(_row(deque(_TOKEN.findall(latex)))).width


def pieces(latex: str) -> list[Piece]:
    """Split at relations and signs. Only what is too wide for a line is split further."""
    found = []
    for side in _split(_row(deque(_TOKEN.findall(latex))), lambda box: box.text in _RELATIONS):
        first, *rest = (Piece(box.text, box.width) for box in _terms(side))
        found += [replace(first, starts_side=True), *rest]
    return found


def lines(latex: str) -> list[str]:
    """Fill lines greedily, and start a new one for a side that does not fit in the rest of this one."""
    parts = pieces(latex)
    filled, used = [parts[0].text], parts[0].width
    for place, piece in enumerate(parts[1:], 1):
        needed = piece.width
        if piece.starts_side and used > LINE_WIDTH / 3:
            end = next((later for later in range(place + 1, len(parts)) if parts[later].starts_side), len(parts))
            needed = sum(part.width for part in parts[place:end])
        if used + needed > LINE_WIDTH:
            filled.append("")
            used = _INDENT
        filled[-1] += piece.text
        used += piece.width
    return [line.strip() for line in filled]


def _row(tokens: deque[str], closing: str = "") -> list[_Box]:
    boxes = []
    while tokens and tokens[0] != closing:
        boxes.append(_box(tokens))
    if tokens:
        tokens.popleft()
    return boxes


def _box(tokens: deque[str]) -> _Box:
    token = tokens.popleft()
    if token == "{":
        inner = _joined(_row(tokens, "}"))
        return _Box(f"{{{inner.text}}}", inner.width)
    if token in ("^", "_"):
        script = _box(tokens)
        return _Box(token + script.text, 0.72 * script.width)
    if token == r"\frac":
        rows = tuple(_row(tokens, "}") for _ in range(2) if tokens.popleft() == "{")
        above, below = map(_joined, rows)
        return _Box(rf"\frac{{{above.text}}}{{{below.text}}}", max(above.width, below.width) + 0.3, rows)
    if token == "(":
        inner = _joined(row := _row(tokens, ")"))
        return _Box(f"({inner.text})", inner.width + 0.8, (row,))
    if token == r"\left":
        opening, inner = tokens.popleft(), _joined(row := _row(tokens, r"\right"))
        text = rf"\left{opening}{inner.text}\right{tokens.popleft()}"
        return _Box(text, inner.width + 1.6, (row,) if opening == "(" else ())
    return _Box(token, _WIDTHS.get(token, 0.78 if token.isupper() else 0.53))


def _joined(row: Sequence[_Box]) -> _Box:
    return _Box("".join(box.text for box in row), sum(box.width for box in row))


def _split(row: Sequence[_Box], starts_part: Callable[[_Box], bool]) -> list[list[_Box]]:
    parts: list[list[_Box]] = [[]]
    for box in row:
        if starts_part(box) and parts[-1]:
            parts.append([])
        parts[-1].append(box)
    return parts


def _fits(box: _Box) -> bool:
    return box.width <= LINE_WIDTH - 2 * _INDENT


def _terms(row: Sequence[_Box]) -> Iterator[_Box]:
    for term in _split(row, lambda box: box.text in (" + ", " - ")):
        if _fits(whole := _joined(term)):
            yield whole
            continue
        factors = _split(term, lambda box: box.text in _JOINTS)
        for factor in factors:
            # A line must not start with a factor that has no sign of multiplication.
            factor[0] = _Box(r" \cdot ", _WIDTHS[r"\cdot"]) if factor[0].text == r"\," else factor[0]
            yield from _opened(factor, is_last=factor is factors[-1])


def _opened(factor: Sequence[_Box], *, is_last: bool) -> list[_Box]:
    """A wide bracket gets a fixed size and a wide fraction a slash, so that lines can break inside them."""
    place = max(range(len(factor)), key=lambda place: factor[place].width)
    if _fits(_joined(factor)) or not factor[place].inside:
        return [_joined(factor)]
    parts, *below = (_bracketed(list(_terms(row))) for row in factor[place].inside)
    if below:
        parts += _between([_Box(r" \Big/ ", 0.8)], below[0], [])
        parts = parts if is_last else _bracketed(parts)
    return _between(factor[:place], parts, factor[place + 1 :])


def _bracketed(parts: list[_Box]) -> list[_Box]:
    return _between([_Box(r"\Bigl(", 0.6)], parts, [_Box(r"\Bigr)", 0.6)])


def _between(before: Sequence[_Box], parts: list[_Box], after: Sequence[_Box]) -> list[_Box]:
    parts = [_joined([*before, parts[0]]), *parts[1:]]
    return [*parts[:-1], _joined([parts[-1], *after])]
