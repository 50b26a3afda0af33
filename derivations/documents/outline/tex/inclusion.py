"""The other files of a document: those that it includes, and the preamble of the book that it is a chapter of."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice, repeat, takewhile
from pathlib import Path

from derivations.documents.outline.source_text import source_text
from derivations.documents.outline.tex import vocabulary
from derivations.documents.outline.tex.expander import Action, Expander
from derivations.documents.outline.tex.tokens import BARRIER, LINES, Token, without_code
from derivations.errors import InputError

_MOST_FILES = 500
_MOST_NESTED = 20
_MOST_BYTES = 20_000_000
_ROOT = re.compile(r"%\s*!\s*TEX\s+root\s*=\s*(.+)|\\documentclass\[([^\]\n]+)\]\{subfiles\}", re.IGNORECASE)
_MAIN = re.compile(r"^[^%\n]{0,200}?\\(?:documentclass|documentstyle|begin\s*\{document\})", re.MULTILINE)
_PREAMBLE = re.compile(r".*\.sty|.*(?:preamble|macros|defs|definitions|commands|header)\.tex", re.IGNORECASE)


def opened(tex: Expander, path: Path, parent: int | None = None) -> list[Token]:
    text, gaps = source_text(path)
    tex.gaps += gaps
    tex.files.append((path, parent))
    tex.characters += len(text)
    if tex.characters > _MOST_BYTES:
        raise InputError(f"{tex.files[0][0]}: a document with all its files may have at most {_MOST_BYTES:,} bytes")
    return tex.source(without_code(text), count((len(tex.files) - 1) * LINES + 1), str(path))


def read_preamble(tex: Expander, path: Path) -> None:
    """Take in the definitions of a file, up to where its text begins."""
    tex.folders.append(path.parent)
    with tex.within(opened(tex, path)):
        list(takewhile(lambda token: token[0] != r"\begin{document}", iter(tex.next, None)))


def find_preamble(path: Path, text: str) -> Path | None:
    """The main file that a chapter names or is included by, or else the only file of macros beside it."""
    folder = path.parent
    above = folder.resolve().parent
    if named := _ROOT.search(text[:5000]):
        name = (named[1] or named[2]).strip().removesuffix(".tex")
        root = folder / f"{name}.tex"
        if _is_within(root, above.parent) and root.resolve() != path.resolve():
            return root
    if _MAIN.search(text):
        return None
    own = re.escape(path.stem)
    for place, prefix in ((folder, ""), (above, re.escape(folder.resolve().name) + r"/?(?:\}\{)?")):
        inclusion = re.compile(rf"\\(?:input|include|subfile|\w*import)\*?\s*\{{?(?:\./)?{prefix}{own}(?:\.tex)?[}}\s]")
        for other, content in _neighbours(place):
            if inclusion.search(content) and _MAIN.search(content):
                return other
    found = [other for other in _files(folder) if _PREAMBLE.fullmatch(other.name) and other.name != path.name]
    return found[0] if len(found) == 1 and r"\usepackage" not in text else None


def _files(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if path.suffix in (".tex", ".sty") and _is_within(path, folder))
    return []


def _neighbours(folder: Path) -> Iterator[tuple[Path, str]]:
    for path in islice((path for path in _files(folder) if path.suffix == ".tex"), _MOST_FILES):
        with suppress(InputError):
            yield path, source_text(path)[0]


def _is_within(path: Path, folder: Path) -> bool:
    with suppress(OSError, ValueError, RuntimeError):
        return path.is_file() and path.resolve().is_relative_to(folder.resolve())
    return False


def _found(tex: Expander, place: int, *names: str) -> Path | None:
    folders = (*tex.folders, tex.files[place // LINES][0].parent)
    paths = (folder / name for name in names for folder in folders)
    return next((path for path in paths if any(_is_within(path, folder) for folder in tex.folders)), None)


def _is_too_often(tex: Expander, path: Path, place: int) -> bool:
    parents, index = [], place // LINES
    while True:
        parents.append(tex.files[index][0].resolve())
        if (parent := tex.files[index][1]) is None:
            return path.resolve() in parents or len(parents) >= _MOST_NESTED or len(tex.files) >= _MOST_FILES
        index = parent


def _input(tex: Expander, token: Token) -> None:
    tex.stream.accept("*")
    name = tex.name() if tex.stream.peek() == "{" else tex.stream.take(re.compile(r" *[\w./-]+")).strip()
    if "import" in token[0]:
        name = f"{name.rstrip('/')}/{tex.name()}".lstrip("/")
    path = _found(
        tex, token[1], f"{name.removesuffix('.tex')}.tex", *([name] if name.endswith((".sty", ".ltx")) else [])
    )
    if path and not _is_too_often(tex, path, token[1]):
        tokens = opened(tex, path, token[1] // LINES)
        tex.stream.push(tokens[:-1] if tokens and tokens[-1][0] == r"\par" else tokens)
    elif Path(name).suffix in ("", ".tex") or Path(name).suffix[1:].isdecimal():
        cause = "it is included too often" if path else "it is not in the document's folder"
        tex.gap(f"{token[0]}{{{name}}}", f"this file was not read, since {cause}", token[1])


def _package(tex: Expander, token: Token) -> None:
    tex.stream.optional()
    names = [name.strip() for name in tex.name().split(",")]
    for name in names:
        path = _found(tex, token[1], name + (".cls" if "class" in token[0].lower() else ".sty"))
        if name in vocabulary.NAMED_PACKAGES:
            tex.expanded(tex.source(vocabulary.NAMED_PACKAGES[name], repeat(token[1])))
        elif path and all(path != other for other, _ in tex.files) and not _is_too_often(tex, path, token[1]):
            tex.expanded(opened(tex, path, token[1] // LINES))


def end_of_file(tex: Expander, token: Token) -> None:
    stack = tex.stream.stack
    while stack[-1][0] != BARRIER and stack[-1][1] // LINES == token[1] // LINES:
        stack.pop()


ACTIONS: dict[str, Action] = {
    **dict.fromkeys((r"\input", r"\include", r"\subfile", r"\import", r"\subimport"), _input),
    **dict.fromkeys((r"\usepackage", r"\RequirePackage", r"\documentclass", r"\LoadClass"), _package),
    r"\endinput": end_of_file,
}
