"""One `[[table]]` of a claim file, validated and joined with its data."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from derivations.errors import InputError, unknown
from derivations.notation.plain.plain_reader import plain_name
from derivations.tables.data_files import index_values, name_columns, respell
from derivations.tables.rules import RuleReader, columns_in
from derivations.tables.table import PrintedColumn, PrintedTable, Record, Rule
from numeric.decoding import UnreadableFile
from numeric.printed import read_number
from numeric.tabular import Column, Table, read_table

_TEXT_KEYS = ("id", "file", "index", "title", "where", "note", "decimal", "sheet")
_KEYS = (*_TEXT_KEYS, "rules", "define", "columns", "unit", "exact", "uses", "misprints")


def read_entry(
    entry: Mapping[str, object], *, file: Path, source: str, line: int | None, define: tuple[str, ...]
) -> PrintedTable:
    """Read an entry of the claim file at `file`, whose own definitions are `define`. Raises `InputError`."""
    name = entry.get("id") or entry.get("file")
    place = f"{file}, line {line}" if line else str(file)
    with _at(f"{place}: table {name}" if isinstance(name, str) else f"{place}: table"):
        _check_keys(entry, _KEYS)
        text = {key: _text(entry, key) for key in _TEXT_KEYS}
        if not text["file"]:
            raise InputError("`file` is missing; it names the data file, beside the claim file")
        decimal: Any = {"point": ".", "comma": ",", "": None}.get(text["decimal"], text["decimal"])
        data = read_table(file.parent / text["file"], decimal=decimal, sheet=text["sheet"] or None)
        borrowed, opened = _uses(entry.get("uses", []))
        index, named, rules = _columns_and_rules(entry, data, define, {name for name, _, _ in borrowed}, bool(opened))
        positions = index_values(named[index], data)
        units = _units(entry, named)
        columns = {
            name: PrintedColumn(
                name, column.name or name, tuple(column.cells[row] for row in positions), units.get(name)
            )
            for name, column in named.items()
        }
        skipped = (
            f"line {cell.line} has no number in {named[index].label} and was skipped"
            for row, cell in enumerate(named[index].cells)
            if row not in positions
        )
        table = PrintedTable(
            id=text["id"] or Path(text["file"]).stem,
            source=source,
            title=text["title"],
            where=text["where"],
            note=text["note"],
            file=file,
            line=line,
            data_file=data.path,
            index=columns.pop(index),
            positions=tuple(positions.values()),
            columns=tuple(columns.values()),
            rules=rules,
            borrowed=borrowed,
            opened=opened,
            warnings=(*data.warnings, *skipped),
        )
        return replace(table, records=_records(entry.get("misprints", []), table))


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except (InputError, UnreadableFile) as error:
        raise InputError(f"{place}{',' if str(error).startswith('column ') else ':'} {error}") from None


def _check_keys(entry: Mapping[str, object], keys: Collection[str]) -> None:
    for key in entry:
        if key not in keys:
            raise unknown("key", key, keys)


def _text(entry: Mapping[str, object], key: str) -> str:
    value = entry.get(key, "")
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"`{key}` must be text in quotation marks")
    return str(value)


def _texts(value: object, key: str) -> list[str]:
    items = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"`{key}` must be a list of texts in quotation marks")
    return list(map(str, items))


def _number(value: object, key: str) -> Fraction:
    text = str(value)
    readings = {number.value for number in (read_number(text), read_number(text, decimal=",")) if number}
    if not readings or ("," in text and len(readings) > 1):
        raise InputError(f"`{key}` must be a number written like 1234.5, not {text[:40]}")
    return number.value if (number := read_number(text)) else readings.pop()


def _uses(value: object) -> tuple[tuple[tuple[str, str, str], ...], tuple[str, ...]]:
    if not isinstance(value, Mapping):
        return (), tuple(dict.fromkeys(_texts(value, "uses")))
    borrowed = []
    for name, target in value.items():
        table, _, column = str(target).rpartition(".")
        if not table or not isinstance(target, str):
            raise InputError(f'uses: write {name} = "TABLE.COLUMN", or list whole tables as uses = ["TABLE"]')
        borrowed.append((plain_name(name), table, column))
    return tuple(borrowed), ()


def _columns_and_rules(
    entry: Mapping[str, object], data: Table, define: tuple[str, ...], borrowed: set[str], opens_tables: bool
) -> tuple[str, dict[str, Column], tuple[Rule, ...]]:
    renamed = entry.get("columns", {})
    if not isinstance(renamed, Mapping):
        raise InputError('`columns` gives symbols to headings, as in columns = { N = "Population (millions)" }')
    named = name_columns(data, {name: _text(renamed, name) for name in renamed})
    index = plain_name(_text(entry, "index")) or next(iter(named))
    named = respell(named, data, [index])
    if index not in named:
        raise InputError(f"index: {unknown('column', index, named)}")
    if clash := borrowed & set(named):
        raise InputError(f"uses: {min(clash)} is a column of this table already; choose another name")
    definitions = (*define, *_texts(entry.get("define", []), "define"))
    rules = _rules(entry.get("rules", []), RuleReader(index, frozenset({*named, *borrowed}), definitions))
    used = {name: rule for rule in rules for side in rule.relation.sides for name in columns_in(side)}
    if not opens_tables:  # else a name may belong to another table, which only the check can tell
        named = respell(named, data, {index, *used} - borrowed)
    for name, rule in used.items():
        if name == index:
            raise InputError(f"rule {rule.text}: {index} is the index, not a function; write a product as {index}*(…)")
        if name not in named and name not in borrowed and not opens_tables:
            hint = "" if all(map(str.isidentifier, named)) else " (`columns` gives a heading a symbol)"
            raise InputError(f"rule {rule.text}: {unknown('column', name, [*named, *sorted(borrowed)])}{hint}")
    return index, named, rules


def _rules(value: object, reader: RuleReader) -> tuple[Rule, ...]:
    rules = []
    for count, item in enumerate(value if isinstance(value, list) else [value], 1):
        with _at(f"rule {count}"):
            fields = item if isinstance(item, Mapping) else {"states": item}
            _check_keys(fields, ("states", "expect", "note"))
            if not isinstance(fields.get("states"), str):
                raise InputError('a rule is text in quotation marks, or { states = "…", expect = "refuted" }')
            if fields.get("expect", "refuted") != "refuted":
                raise InputError('`expect` can only be "refuted"')
            known, note = "expect" in fields, _text(fields, "note")
            rules += [replace(rule, recorded_wrong=known, note=note) for rule in reader.read(_text(fields, "states"))]
    return tuple(rules)


def _find(name: str, named: Mapping[str, str]) -> str:
    """The symbol of the column that has this symbol or heading. `named` maps symbols to headings."""
    for spell in str, plain_name, str.casefold:
        for symbol, heading in named.items():
            if spell(name) in (spell(symbol), spell(heading)):
                return symbol
    raise unknown("column", name, named)


def _units(entry: Mapping[str, object], named: Mapping[str, Column]) -> dict[str, Fraction]:
    headings = {name: column.name for name, column in named.items()}
    stated = entry.get("unit", {})
    units = {}
    for name, value in (stated if isinstance(stated, Mapping) else dict.fromkeys(named, stated)).items():
        if (unit := _number(value, "unit")) <= 0:
            raise InputError("`unit` must be positive; list exact columns in `exact`")
        with _at("unit"):
            units[_find(name, headings)] = unit
    exact = _texts(entry.get("exact", []), "exact")
    with _at("exact"):
        return units | {_find(name, headings): Fraction(0) for name in exact}


def _records(value: object, table: PrintedTable) -> tuple[Record, ...]:
    if not isinstance(value, list) or not all(isinstance(item, Mapping) for item in value):
        raise InputError('`misprints` is a list such as [{ row = 5, column = "N", right = "7.76" }]')
    headings = {column.name: column.heading for column in table.columns}
    by_label = {cell.text: row for row, cell in enumerate(table.index.cells)}
    by_value = {position: row for row, position in enumerate(table.positions)}
    records: dict[tuple[int, int], Record] = {}
    for count, item in enumerate(value, 1):
        with _at(f"misprint {count}"):
            _check_keys(item, ("row", "column", "right", "note"))
            if "row" not in item or "column" not in item:
                raise InputError("it needs a `row` and a `column`")
            label = str(item["row"])
            row = by_label.get(label, by_value.get(number.value) if (number := read_number(label)) else None)
            if row is None:
                raise InputError(f"the table has no row {label}")
            column = list(headings).index(_find(_text(item, "column"), headings))
            if (row, column) in records:
                raise InputError("this cell is recorded twice")
            right = _number(item["right"], "right") if "right" in item else None
            records[row, column] = Record(row, column, right, _text(item, "note"))
    return tuple(records.values())
