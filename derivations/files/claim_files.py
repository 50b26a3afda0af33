"""The claim files of one source, read into claims and tables. A faulty entry spoils only itself."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from derivations.claims.about import About, Unchecked
from derivations.claims.claim import Claim, Verdict
from derivations.errors import InputError, unknown
from derivations.files.premises import PREMISE_KEYS, Library, Premises
from derivations.files.source import Source
from derivations.files.toml_file import Entry, TomlFile

if TYPE_CHECKING:
    from derivations.tables.table import PrintedTable

_ABOUT_KEYS = ("title", "author", "citation", "note")
_TOP_KEYS = ("format", *_ABOUT_KEYS, *PREMISE_KEYS, "context", "fit", "claim", "table", "unchecked")
_TEXT_KEYS = ("title", "note", "where", "label")
_CLAIM_KEYS = ("states", "id", *_TEXT_KEYS, *PREMISE_KEYS, "unit", "expect", "corrected", "slip")
_SLIPS = ("author", "printer", "scan", "unknown")


@dataclass
class _Errors:
    """The faults in the files that matter. Those in another file of the work are reported when that is checked."""

    matter: Collection[Path]
    messages: list[str] = field(default_factory=list)

    @contextmanager
    def caught(self, path: Path, *, has_place: bool = False) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if path in self.matter:
                self.messages.append(str(error) if has_place else f"{path}: {error}")


def read_source(name: str, paths: Sequence[Path], wanted: Collection[Path]) -> Source:
    """The first file describes the source, and its contexts serve all. Only the `wanted` files are to be checked."""
    errors = _Errors({paths[0], *wanted})
    files: list[TomlFile] = []
    for path in paths:
        with errors.caught(path, has_place=True):
            files.append(TomlFile(path))
    tables = _tables(name, files, errors)
    about, claims, unchecked = About(name), [], []
    for file in files:
        with errors.caught(file.path):
            file.top.allow(_TOP_KEYS)
            if file is files[0]:
                title, author, citation, note = map(file.top.text, _ABOUT_KEYS)
                about = About(name, title, author, citation, note)
            if file.path in wanted:
                claims += _claims(name, file, files[0], tables)
                unchecked += [_unchecked(entry, file.path) for entry in file.entries("unchecked")]
    own = tuple(table for table in tables.values() if table.file in wanted)
    if not (claims or own or unchecked or errors.messages):
        errors.messages.append(f"{next(iter(wanted))}: it has no [[claim]] and no [[table]]")
    neighbours = tuple(table for table in tables.values() if table.file not in wanted)
    about = replace(about, unchecked=tuple(unchecked))
    return Source(about, _numbered(claims), own, tuple(errors.messages), neighbours)


def _tables(source: str, files: Sequence[TomlFile], errors: _Errors) -> dict[str, PrintedTable]:
    tables: dict[str, PrintedTable] = {}
    for file in files:
        entries: list[Entry] = []
        with errors.caught(file.path):
            define, entries = file.top.texts("define"), file.entries("table")
        for entry in entries:
            # Most files have no table, and its reader is slow to load.
            from derivations.tables.entries import read_entry

            with errors.caught(file.path, has_place=True):
                table = read_entry(entry.values, file=file.path, source=source, line=entry.line, define=define)
                if table.id in tables:
                    raise InputError(f"{file.path}:{entry.line}: the table id {table.id} is used twice")
                tables[table.id] = table
    return tables


def _claims(source: str, file: TomlFile, head: TomlFile, tables: Mapping[str, PrintedTable]) -> list[Claim]:
    contexts = head.top.named("context") | file.top.named("context")
    fits = head.top.named("fit") | file.top.named("fit")
    library = Library(contexts, fits, tables)
    shared, claims = library.premises(file.top), []
    for entry in file.entries("claim"):
        # Even a faulty claim is reported by its id and its statement, where it has them.
        texts = {key: value for key, value in entry.values.items() if isinstance(value, str)}
        bare = Claim(
            texts.get("states", ""), id=texts.get("id", ""), source=source, file=str(file.path), line=entry.line
        )
        try:
            claims += _with_correction(bare, entry, shared + library.premises(entry))
        except InputError as error:
            claims.append(replace(bare, fault=str(error)))
    return claims


def _with_correction(bare: Claim, entry: Entry, premises: Premises) -> list[Claim]:
    entry.allow(_CLAIM_KEYS)
    if not isinstance(entry.values.get("states"), str):
        raise InputError("`states` is missing or is not one text; it holds the statement to check")
    expect, slip = entry.text("expect").lower(), entry.text("slip")
    for kind, value, known in (("verdict", expect, list(map(str, Verdict))), ("slip", slip, _SLIPS)):
        if value and value not in known:
            raise unknown(kind, value, known)
    texts: dict[str, Any] = {key: entry.text(key) for key in _TEXT_KEYS}
    claim = replace(
        bare,
        **vars(premises),
        **texts,
        states=entry.formulas("states")[0],
        id=entry.text("id"),
        unit=entry.text("unit") or None,
        expect=Verdict(expect) if expect else None,
        slip=slip,
    )
    return [claim, _correction(claim, entry.values["corrected"])] if "corrected" in entry.values else [claim]


def _correction(claim: Claim, value: object) -> Claim:
    change = Entry(value if isinstance(value, Mapping) else {"states": value})
    change.allow(("states", "given", "unit", "note"))
    if not claim.expect:
        raise InputError('`corrected` records a known error, so it needs expect = "refuted"')
    change.text("states")  # refuses a list, which `formulas` would take
    return replace(
        claim,
        states=(change.formulas("states") or (claim.states,))[0],
        given=claim.given + change.formulas("given"),
        unit=change.text("unit") or claim.unit,
        note=change.text("note"),
        expect=None,
        slip="",
        corrects=claim.id,
    )


def _numbered(claims: list[Claim]) -> tuple[Claim, ...]:
    """Give each claim an id of its own. A correction follows its claim and is named after it."""
    done: list[Claim] = []
    seen: set[str] = set()
    count = 0
    for claim in claims:
        if claim.corrects is not None:
            claim = replace(claim, id=f"{done[-1].id}-corrected", corrects=done[-1].id)
        else:
            count += 1
            claim = replace(claim, id=claim.id or f"claim-{count}")
        if claim.id in seen and not claim.fault:
            claim = replace(claim, fault=f"the id {claim.id} is used twice")
        done.append(claim)
        seen.add(claim.id)
    return tuple(done)


def _unchecked(entry: Entry, path: Path) -> Unchecked:
    entry.allow(("where", "title", "reason"))
    if not entry.text("reason"):
        raise InputError(f"line {entry.line}: an [[unchecked]] passage needs a `reason`")
    return Unchecked(entry.text("where"), entry.text("reason"), entry.text("title"), str(path), entry.line)
