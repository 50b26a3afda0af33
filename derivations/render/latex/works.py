"""The claims and tables of a source, its list of errata, and the document around them."""

from collections.abc import Iterator

from derivations.claims.about import Unchecked
from derivations.claims.claim import Verdict
from derivations.render.contents import SLIPS, Contents, Item
from derivations.render.latex.displays import display, inline_list, sentence, text_or_formula
from derivations.render.latex.tables import booktabs, cell, heading, table_latex
from derivations.render.latex.text import escaped
from derivations.render.plain_text import counted
from derivations.render.tables import own_misprints
from derivations.render.terminal import witness_lines
from derivations.tables.results import TableResult

_FEW_GIVENS = 3
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=3cm]{geometry}
\usepackage{amsmath,amssymb,booktabs,longtable}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.4em}
\raggedright
\begin{document}"""


def document(body: str, title: str = "", byline: str = "") -> str:
    """`title` and `byline` are plain text."""
    if title:
        head = rf"\begin{{center}}{{\Large {escaped(title)}\par}}\medskip {escaped(byline)}\end{{center}}"
        body = f"{head}\n\n{body}"
    return "\n\n".join([_PREAMBLE, body, r"\end{document}"])


def claims_latex(contents: Contents, *, headings: bool = True) -> str:
    blocks = []
    for section in contents.sections:
        if headings and section.name and (section.items or section.tables or section.malformed):
            blocks.append(rf"\subsection*{{{escaped(section.name)}}}")
        blocks += map(_malformed_latex, section.malformed)
        for before, item in zip([None, *section.items], section.items, strict=False):
            blocks.append(item_latex(item, contents, before=before))
        blocks += [_with_misprints(table, contents) for table in section.tables]
    return "\n\n".join(blocks)


def _with_misprints(table: TableResult, contents: Contents) -> str:
    return "\n\n".join([table_latex(table, contents.spelling), *_table_errata(table, contents)])


def errata_latex(contents: Contents) -> str:
    """What the check refuted or blamed, whether or not it was recorded."""
    blocks = []
    for section in contents.sections:
        blocks += [item_latex(item, contents, is_erratum=True) for item in section.items if item.is_refuted]
        blocks += map(_malformed_latex, section.malformed)
        blocks += [block for table in section.tables for block in _table_errata(table, contents)]
    results = [item.result for item in contents.items if item.result is not None]
    unsettled = sum(result.verdict in (Verdict.UNDECIDED, Verdict.INVALID) for result in results)
    blocks = blocks or ["No error was found."]
    if contents.about.coverage and contents.about.unchecked:
        blocks.append(rf"\noindent Not checked: {counted(len(contents.about.unchecked), 'formula')}.")
    if unsettled:
        blocks.append(rf"\noindent Left undecided or invalid: {counted(unsettled, 'claim')}.")
    return "\n\n".join(blocks)


def _malformed_latex(item: Unchecked) -> str:
    opening = rf"\medskip\noindent\textbf{{Line {item.line}.}} \emph{{Malformed:}} {escaped(item.reason)}."
    return rf"{opening} \texttt{{{escaped(item.title)}}}"


def item_latex(item: Item, contents: Contents, *, before: Item | None = None, is_erratum: bool = False) -> str:
    claim, shown = item.claim, item.shown
    lines = list(_heading(item, with_place=is_erratum))
    if shown.fault:
        cause = escaped(shown.fault.splitlines()[0])
        return "\n".join([*lines, rf"This could not be read ({cause}): {escaped(claim.states)}"])
    if before and before.shown.givens == shown.givens and len(shown.givens) > _FEW_GIVENS:
        lines.append("Under the same givens.")
    elif shown.givens:
        lines.append(f"Given {inline_list(shown.givens)}.")
    if shown.definitions:
        lines.append(f"With {inline_list(shown.definitions)}.")
    lines += [display(shown.states), *_evidence(item, contents)]
    if correction := item.correction:
        verdict = f" ({correction.result.verdict})" if correction.result is not None else ""
        scope = f", given also {inline_list(item.added_givens)}" if item.added_givens else ""
        lines.append(f"Corrected{verdict}{scope}:")
        lines.append(display(correction.shown.states) if correction.shown.states else escaped(correction.claim.states))
    notes = claim.note, correction.claim.note if correction else ""
    return "\n".join([*lines, *(escaped(note) for note in notes if note)])


def _heading(item: Item, *, with_place: bool) -> Iterator[str]:
    claim = item.claim
    name = claim.title or claim.id
    if with_place and claim.where:
        name = f"{claim.where}. {name}"
    yield rf"\medskip\noindent\textbf{{{escaped(name.removesuffix('.'))}.}}"
    if claim.label:
        yield escaped(claim.label)
    if status := _status(item):
        yield rf"\emph{{{status}.}}"


def _status(item: Item) -> str:
    if item.result is None:
        return f"Recorded as {item.claim.expect}" if item.claim.expect else ""
    if item.is_refuted and item.claim.slip in SLIPS:
        return f"Refuted; {SLIPS[item.claim.slip]}"
    return item.result.verdict.capitalize()


def _evidence(item: Item, contents: Contents) -> Iterator[str]:
    if (result := item.result) is None:
        return
    if result.conditions and not item.is_refuted:
        yield f"where {', '.join(text_or_formula(text, contents.latex(text)) for text in result.conditions)}."
    if result.witness and (found := "; ".join(filter(None, witness_lines(result.witness)))):
        yield f"It fails{' ' if result.witness.point else ': '}{sentence(found.removesuffix('.'), contents.spelling)}."
    for repair in () if item.correction else result.repairs[:1]:
        yield f"It holds with {sentence(repair.edit, contents.spelling)} ({repair.verdict}):"
        yield display(latex) if (latex := contents.latex(repair.states)) else escaped(repair.states)


def _table_errata(table: TableResult, contents: Contents) -> Iterator[str]:
    name = escaped(table.where or table.id)
    for rule in table.wrong_rules:
        formula = text_or_formula(rule.rule, contents.latex(rule.rule))
        yield rf"\medskip\noindent\textbf{{{name}.}} The rule {formula}: {escaped(rule.reason)}. {escaped(rule.note)}"
    rows = [
        [
            cell(misprint.row),
            heading(misprint.column, contents.spelling),
            cell(misprint.printed),
            cell(misprint.suggested),
            "sure" if misprint.sure else "probable",
            misprint.kind,
        ]
        for misprint in own_misprints(table)
    ]
    if rows:
        headings = [heading(table.headings[0], contents.spelling), "Column", "Printed", "Suggested", "", "Slip"]
        yield booktabs(f"Misprints in {name}", "rlrrll", headings, rows)
