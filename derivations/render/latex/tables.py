"""Tables with booktabs. A long one runs over pages, and a wide one is split into groups of columns."""

import re
from collections.abc import Iterator, Sequence

from derivations.render.latex.displays import inline
from derivations.render.latex.text import escaped
from derivations.render.statements import Spelling, heading_latex
from derivations.tables.results import TableResult

# In ems of the \small font.
_WIDTH, _GAP, _DIGIT, _WIDEST_COLUMN = 42.0, 0.9, 0.52, 16.0
_ROWS_ON_A_PAGE = 30


def table_latex(table: TableResult, spelling: Spelling) -> str:
    marks = {
        (misprint.row, misprint.column): r"\rlap{$^\ddagger$}" if misprint.cause else r"\rlap{$^\dagger$}"
        for misprint in table.misprints
    }
    headings = [heading(text, spelling) for text in table.headings]
    rows = [
        [cell(text) + marks.get((row[0], name), "") for name, text in zip(table.headings, row, strict=True)]
        for row in table.rows
    ]
    widths = [_DIGIT * max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]
    title = escaped(": ".join(filter(None, (table.where, table.title))) or table.id)
    parts: list[str] = []
    for group in _groups([min(width, _WIDEST_COLUMN) for width in widths]):
        columns = "".join(rf"p{{{_WIDEST_COLUMN:g}em}}" if widths[place] > _WIDEST_COLUMN else "r" for place in group)
        head, *body = ([row[place] for place in group] for row in (headings, *rows))
        parts.append(booktabs(f"{title} (continued)" if parts else title, columns, head, body))
    notes = [escaped(table.note)]
    if any(misprint.cause is None for misprint in table.misprints):
        notes.append(r"$\dagger$ A misprint.")
    if any(misprint.cause for misprint in table.misprints):
        notes.append(r"$\ddagger$ An inherited error.")
    if footnote := " ".join(notes).strip():
        parts.append(rf"\noindent{{\small {footnote}\par}}")
    return "\n\n".join(parts)


def heading(text: str, spelling: Spelling) -> str:
    return inline(latex) if (latex := heading_latex(text, spelling)) else escaped(text)


def cell(text: str) -> str:
    return "$-$" + escaped(text[1:]) if re.match(r"-[\d.]", text) else escaped(text)


def booktabs(title: str, columns: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """All the arguments are LaTeX."""
    head = [r"\toprule", " & ".join(headings) + r" \\", r"\midrule"]
    body = [" & ".join(row) + r" \\" for row in rows]
    size = r"\small\setlength{\tabcolsep}{4pt}"
    if len(rows) <= _ROWS_ON_A_PAGE:
        opening = [r"\begin{center}", title + r"\par\nopagebreak\smallskip", size, rf"\begin{{tabular}}{{{columns}}}"]
        return "\n".join([*opening, *head, *body, r"\bottomrule", r"\end{tabular}", r"\end{center}"])
    box = rf"\makebox[0pt]{{\parbox[b]{{\linewidth}}{{\normalsize\centering {title}}}}}"
    caption = rf"\multicolumn{{{len(headings)}}}{{c}}{{{box}}} \\[4pt]"
    # An unprinted row of the widest cells gives the columns their widths in the first run of TeX.
    widest = " & ".join(max(column, key=_printed_length) for column in zip(*rows, strict=True)) + r" \kill"
    opening = [r"\begingroup" + size, rf"\begin{{longtable}}{{{columns}}}", widest, caption, *head, r"\endfirsthead"]
    return "\n".join([*opening, *head, r"\endhead", r"\bottomrule", r"\endfoot", *body, r"\end{longtable}\endgroup"])


def _printed_length(latex: str) -> int:
    return len(re.sub(r"\\rlap.*|\\[A-Za-z]+|[{}]", "", latex))


def _groups(widths: Sequence[float]) -> Iterator[list[int]]:
    """The places of the columns in each group. The index is in all."""
    group = [0]
    for place in range(1, len(widths)):
        if group[1:] and sum(widths[column] + _GAP for column in (*group, place)) > _WIDTH:
            yield group
            group = [0]
        group.append(place)
    yield group
