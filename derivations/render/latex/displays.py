"""Formulas and derivations as displayed mathematics."""

from collections.abc import Iterable, Sequence

from derivations.models.derivation import Derivation, added_bounds
from derivations.render.latex.text import escaped, formula
from derivations.render.line_breaks import LINE_WIDTH, lines, pieces, width
from derivations.render.prose import with_formulas
from derivations.render.statements import Spelling, latex_of, shown


def display(latex: str) -> str:
    broken = lines(latex)
    return f"\\[\n  {formula(broken[0])}\n\\]" if len(broken) == 1 else _align([_flush_left(latex)])


def inline(latex: str) -> str:
    """TeX breaks inline mathematics at its signs, once the wide brackets and fractions are opened."""
    return f"${formula(''.join(piece.text for piece in pieces(latex)))}$"


def inline_list(formulas: Iterable[str]) -> str:
    return ", ".join(map(inline, formulas))


def derivation_latex(derivation: Derivation) -> str:
    """Each step follows its reason, which ends with the verdict on it."""
    blocks = [
        f"{label} {inline_list(latex_of(text, {}) for text in texts)}."
        for label, texts in (("Given", derivation.given), ("Assuming", derivation.assumed))
        if texts
    ]
    steps = [shown(step.result.claim, {}) for step in derivation.steps]
    rows = []
    for number, (step, row) in enumerate(zip(derivation.steps, _rows([step.states for step in steps]), strict=True), 1):
        bounds = added_bounds(derivation, step)
        scope = f", for {inline_list(latex_of(text, {}) for text in bounds)}" if bounds else ""
        why = sentence(step.why, {})
        why = why[:1].upper() + why[1:]
        rows.append(f"\\intertext{{{number}. {why}{scope} (\\emph{{{step.result.verdict}}}):}}\n  {row}")
    if rows:
        blocks.append(_align(rows))
    if derivation.steps and (conditions := derivation.steps[-1].result.conditions):
        blocks.append(f"where {', '.join(text_or_formula(text, latex_of(text, {})) for text in conditions)}.")
    if derivation.reason:
        blocks.append(f"No closed form: {escaped(derivation.reason)}.")
    return "\n".join(blocks)


def sentence(text: str, spelling: Spelling) -> str:
    """The engine's words, with the formulas among them set as mathematics."""
    parts = with_formulas(text, spelling)
    return "".join(text_or_formula(words, latex) + (" " if words.endswith(" ") else "") for words, latex in parts)


def text_or_formula(text: str, latex: str) -> str:
    return inline(latex) if latex else escaped(text)


def _rows(formulas: Sequence[str]) -> list[str]:
    """Aligned at the first relation where the widest left side and the widest rest fit on one line."""
    halves = []
    for latex in formulas:
        parts = pieces(latex)
        cut = next((place for place, piece in enumerate(parts) if place and piece.starts_side), len(parts))
        halves.append(["".join(piece.text for piece in half) for half in (parts[:cut], parts[cut:])])
    if sum(max(map(width, column)) for column in zip(*halves, strict=True)) > LINE_WIDTH:
        return list(map(_flush_left, formulas))
    return [formula("&".join(half)) for half in halves]


def _flush_left(latex: str) -> str:
    return "&" + formula(" \\\\\n  &\\qquad ".join(lines(latex)))


def _align(rows: Sequence[str]) -> str:
    return "\\begin{align*}\n  " + " \\\\\n  ".join(rows) + "\n\\end{align*}"
