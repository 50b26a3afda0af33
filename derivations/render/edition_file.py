"""A work's `edition.toml`: how its letters are set, the order of its parts, its findings and its figures."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from derivations.errors import InputError
from derivations.files.source import Source
from derivations.files.sources import WORK_FILE, is_claim_file
from derivations.files.toml_file import Entry, TomlFile
from derivations.notation.plain.plain_reader import plain_name

EDITION_FILE = "edition.toml"


@dataclass(frozen=True)
class EditionFile:
    path: Path | None = None
    letters: dict[str, str] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    findings: tuple[Entry, ...] = ()
    figures: tuple[Entry, ...] = ()


@contextmanager
def naming_place(path: Path | None, entry: Entry | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        place = f"{path}:{entry.line}" if entry and entry.line else path
        raise InputError(f"{place}: {error}") from None


def read_edition_file(source: Source) -> EditionFile:
    """Findings and figures draw on the whole work, so one file of it has none. Raises `InputError`."""
    files = {Path(claim.file) for claim in source.claims} | {table.file for table in source.tables}
    files |= {Path(passage.file) for passage in source.about.unchecked}
    folder = next(iter(files)).parent if files else None
    if folder is None or not (folder / WORK_FILE).is_file() or not (folder / EDITION_FILE).is_file():
        return EditionFile()
    file = TomlFile(folder / EDITION_FILE)
    with naming_place(file.path):
        file.top.allow(("format", "letters", "order", "finding", "figure"))
        letters = _letters(file.top.values.get("letters", {}))
        findings, figures = (tuple(file.entries(key)) for key in ("finding", "figure"))
        if any(path not in files and is_claim_file(path) for path in folder.glob("[!.]*") if path != file.path):
            findings = figures = ()
        return EditionFile(file.path, letters, file.top.texts("order"), findings, figures)


def _letters(values: object) -> dict[str, str]:
    if not isinstance(values, dict):
        raise InputError('write `letters` as a table of names, such as { eps = "epsilon" }')
    letters = {plain_name(name): plain_name(Entry(values).text(name)) for name in values}
    for name in letters.values():
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
            raise InputError(f"`letters`: {name!r} is not a name, such as epsilon, Deltay or y_0")
    return letters
