"""Writing the cells of printed tables into a formula. A cell counts as exactly what is printed."""

from collections.abc import Mapping
from fractions import Fraction

from derivations.errors import InputError
from derivations.notation.plain.plain_writer import plain
from derivations.notation.reading import within_limits
from derivations.notation.terms import ONE, ZERO, Term, number

Cells = Mapping[str, Mapping[Fraction, str]]
_MOST_ROWS = 5_000


def with_cells(term: Term, cells: Cells, sums: dict[Term, Term]) -> Term:
    """`sums` keeps the sums and products that were written out with these cells."""
    return within_limits(_filled(term, cells, sums)) if term.functions & cells.keys() else term


def _filled(term: Term, cells: Cells, sums: dict[Term, Term]) -> Term:
    if term.functions.isdisjoint(cells):
        return term
    if term.op in ("sum", "product") and term.args[0].functions & cells.keys():
        if term not in sums:
            sums[term] = _unrolled(term, cells, sums)
        return sums[term]
    term = term.with_args(*[_filled(arg, cells, sums) for arg in term.args])
    if term.op != "apply" or term.name not in cells:
        return term
    row = term.args[0].rational if len(term.args) == 1 and not term.order else None
    if row is None:
        raise InputError(f"{plain(term)}: a column of a table needs a number as its argument, or the index of a sum")
    if row not in cells[term.name]:
        raise InputError(f"{plain(term)}: the table has no number in that cell")
    text = cells[term.name][row]
    size = Term("number", name=text.lstrip("-"))
    return Term("neg", (size,)) if text.startswith("-") else size


def _unrolled(node: Term, cells: Cells, sums: dict[Term, Term]) -> Term:
    low, high = (_filled(limit, cells, sums).rational for limit in node.args[1:])
    if low is None or high is None or low % 1 or high % 1 or high - low > _MOST_ROWS:
        raise InputError(
            f"a {node.op} over a table's cells needs whole numbers as limits, at most {_MOST_ROWS:,} apart"
        )
    parts = [
        _filled(node.args[0].substitute({node.name: number(k)}), cells, sums) for k in range(int(low), int(high) + 1)
    ]
    if not parts:
        return ZERO if node.op == "sum" else ONE
    if node.op == "sum" and len(parts) > 1:
        return Term("add", tuple(parts))
    # In pairs, so that a long product does not nest deeply.
    while len(parts) > 1:
        parts = [Term("mul", tuple(parts[k : k + 2])) if parts[k + 1 :] else parts[k] for k in range(0, len(parts), 2)]
    return parts[0]
