"""Finding what a target names: a shipped work, a file or a folder."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from derivations.claims.about import About
from derivations.documents.outline.loading import is_document
from derivations.errors import InputError, unknown
from derivations.files.claim_files import read_source
from derivations.files.source import WORKS, Source
from numeric.decoding import UnreadableFile, read_text

# A folder with this file is one work, whose claim files share its contexts and each other's tables.
WORK_FILE = "work.toml"


def work_names() -> list[str]:
    return sorted(path.parent.name for path in WORKS.glob(f"*/{WORK_FILE}"))


def load(targets: Sequence[str | os.PathLike[str]], preamble: Path | None = None) -> list[Source]:
    """With no target, every shipped work. A target that cannot be read gives a source with only an error.

    `preamble` has the macros of the documents among the targets. Raises `InputError` if it cannot serve.
    """
    if preamble and not any(is_document(Path(target)) for target in targets):
        raise InputError(f"the preamble {preamble} needs a document, and none is named")
    if preamble and not os.path.isfile(preamble):
        raise InputError(f"{preamble}: no such file, so it cannot be the preamble")
    sources: list[Source] = []
    chosen = list(dict.fromkeys(targets or work_names()))
    for target in chosen:
        try:
            siblings = _files_of_one_work(Path(target), chosen)
            if len(siblings) < 2:
                sources += _sources(target, preamble)
            elif siblings[0] == Path(target):
                work = siblings[0].resolve().parent.name
                sources.append(read_source(work, _work_files(siblings[0].parent), siblings))
        except (InputError, OSError) as error:
            message = f"{target}: cannot be read ({error.strerror})" if isinstance(error, OSError) else str(error)
            sources.append(Source(About(str(target)), errors=(message,)))
    return _with_distinct_names(sources)


def _files_of_one_work(path: Path, targets: Sequence[str | os.PathLike[str]]) -> list[Path]:
    """The targets that belong to the same work as this file. They are reported as one source."""
    if path.suffix != ".toml" or path.name == WORK_FILE or not (path.parent / WORK_FILE).is_file():
        return []
    files = _work_files(path.parent)[1:]
    return [Path(target) for target in targets if Path(target) in files] if path in files else []


def _sources(target: str | os.PathLike[str], preamble: Path | None) -> Iterator[Source]:
    path = WORKS / target if target in work_names() else Path(target)
    if not str(target).strip() or "\0" in str(target) or not path.exists():
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"{target}: no such file or folder")
        raise InputError(f"{unknown('work', str(target), work_names())} (and no file has that name)")
    if not path.is_dir():
        yield _document(path, preamble) if is_document(path) else _file(path)
    elif found := list(_folder(path)):
        yield from found
    else:
        hint = "; name a document to check it" if any(map(is_document, path.iterdir())) else ""
        raise InputError(f"{path}: the folder has no claim file (.toml with a [[claim]] or a [[table]]){hint}")


def _document(path: Path, preamble: Path | None) -> Source:
    from derivations.documents.document import read_document  # slow to load, and most runs have no document

    return Source(About(path.stem), document=read_document(path, preamble))


def _file(path: Path) -> Source:
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path}: a table is checked through a claim file that names it in a [[table]], with its rules"
        )
    if (path.parent / WORK_FILE).is_file() and path in (files := _work_files(path.parent)):
        return read_source(path.resolve().parent.name, files, files if path.name == WORK_FILE else [path])
    return read_source(path.stem, [path], [path])


def _folder(folder: Path) -> Iterator[Source]:
    if (folder / WORK_FILE).is_file():
        yield _file(folder / WORK_FILE)
        return
    for path in _in_order(folder):
        if path.is_dir() and not path.is_symlink() and not (path / "pyvenv.cfg").exists():
            yield from _folder(path)
        elif is_claim_file(path):
            yield _file(path)


def is_claim_file(path: Path) -> bool:
    """A TOML file with a claim or a table. One that cannot be read counts, so that it is reported."""
    if path.suffix.lower() != ".toml" or not path.is_file():
        return False
    try:
        return bool(re.search(r"(^|[\r\n])\s*(\[\[?\s*(claim|table|unchecked)s?\s*\]|claim\s*=\s*\[)", read_text(path)))
    except UnreadableFile:
        return True


def _work_files(folder: Path) -> list[Path]:
    return [folder / WORK_FILE, *(path for path in _in_order(folder) if path.name != WORK_FILE and is_claim_file(path))]


def _in_order(folder: Path) -> list[Path]:
    """By name, with part-2 before part-10."""
    visible = (path for path in folder.iterdir() if not path.name.startswith("."))
    return sorted(visible, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name))


def _with_distinct_names(sources: list[Source]) -> list[Source]:
    """Two files of one name in different folders must not be reported as one."""
    seen: set[str] = set()
    for place, source in enumerate(sources):
        name, count = source.name, 1
        while name in seen:
            count += 1
            name = f"{source.name}-{count}"
        seen.add(name)
        if name != source.name:
            claims = tuple(replace(claim, source=name) for claim in source.claims)
            tables = tuple(replace(table, source=name) for table in source.tables)
            sources[place] = replace(source, about=replace(source.about, name=name), claims=claims, tables=tables)
    return sources
