"""Reading a document of any format into its outline."""

from pathlib import Path

from derivations.documents.outline import answers
from derivations.documents.outline.events import Break, Recorder
from derivations.documents.outline.markup.notebooks import markdown_cells
from derivations.documents.outline.markup.restructured import as_myst
from derivations.documents.outline.nesting import nested
from derivations.documents.outline.passages import Gap, Outline, Span, Table
from derivations.documents.outline.source_text import source_text
from derivations.documents.outline.tex import inclusion
from derivations.documents.outline.tex.scanner import Scanner
from derivations.errors import InputError
from numeric.decoding import MAX_FILE_BYTES

_LATEX = (".tex", ".ltx", ".latex")
_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd", ".myst")


def is_document(path: Path) -> bool:
    return path.suffix.lower() in (*_LATEX, *_MARKDOWN, ".ipynb", ".rst")


def read_outline(path: Path, preamble: Path | None = None) -> Outline:
    """`preamble` is a LaTeX file whose macros the document uses. Raises `InputError`, with the path in the message."""
    recorder = Recorder()
    scanner = Scanner(path, recorder)
    try:
        if path.suffix.lower() in _LATEX:
            _read_latex(path, preamble, scanner)
        else:
            _read_markup(path, preamble, scanner)
        document = nested(recorder.events)
        answers.pair(document)
        outline = document.finished()
    except RecursionError:
        raise InputError(f"{path}: its macros, braces or lists are nested too deeply, or without end") from None
    if not any(isinstance(event, Span | Table | Gap) for event in recorder.events):
        raise InputError(rf"{path}: no formula was found; displays go between $$…$$ or \[…\], or in equation or align")
    return outline


def _read_latex(path: Path, preamble: Path | None, scanner: Scanner) -> None:
    if preamble := preamble or inclusion.find_preamble(path, source_text(path)[0]):
        inclusion.read_preamble(scanner.tex, preamble)
    scanner.read_file()


def _read_markup(path: Path, preamble: Path | None, scanner: Scanner) -> None:
    # markdown-it takes a while to load, and most runs have no need of it.
    from derivations.documents.outline.markup.markdown import read_markdown

    suffix, recorder = path.suffix.lower(), scanner.recorder
    # Most of a notebook is its pictures.
    text, gaps = source_text(path, MAX_FILE_BYTES) if suffix == ".ipynb" else source_text(path)
    recorder.events.extend(gaps)
    if not preamble and suffix in (".qmd", ".rmd"):
        preamble = inclusion.find_preamble(path, text)
    if preamble:
        inclusion.read_preamble(scanner.tex, preamble)
    if suffix == ".ipynb":
        for cell in markdown_cells(text, path):
            recorder.cell = f"cell {cell.number}"
            read_markdown(cell.text, cell.lines, scanner)
            recorder.add(Break())
    elif suffix == ".rst":
        read_markdown(*as_myst(text), scanner)
    else:
        read_markdown(text, range(1, text.count("\n") + 2), scanner)
