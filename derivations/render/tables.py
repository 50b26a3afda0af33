"""The results of table checks, as JSON and for the terminal."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path

from rich.text import Text

from derivations.render.plain_text import counted
from derivations.tables.results import Misprint, Place, Slip, TableResult

_MOST_LISTED = 4


def own_misprints(table: TableResult) -> list[Misprint]:
    """Without the errors that a cell inherits from another."""
    return [misprint for misprint in table.misprints if misprint.cause is None]


def table_json(result: TableResult) -> dict[str, object]:
    return {
        "id": result.id,
        "source": result.source,
        "cells": result.cells,
        "checked": result.checked,
        "title": result.title,
        "where": result.where,
        "line": result.line,
        "passes": result.passes(),
        "untested": [{"row": place.row, "column": place.column} for place in result.untested],
        "wrong_rules": [asdict(rule) for rule in result.wrong_rules],
        "not_found": [asdict(record) for record in result.not_found],
        "warnings": list(result.warnings),
    }


def misprint_json(misprint: Misprint) -> dict[str, object]:
    """`row` is a number where the index is one, and the row's label otherwise."""
    return {
        "source": misprint.source,
        "table": misprint.table,
        "row": misprint.row if misprint.row_value is None else misprint.row_value,
        "column": misprint.column,
        "printed": misprint.printed,
        "suggested": misprint.suggested,
        "sure": misprint.sure,
        "kind": misprint.kind.value,
        "failed": [asdict(check) for check in misprint.failed],
        "alternatives": [asdict(place) for place in misprint.alternatives],
        "cause": asdict(misprint.cause) if misprint.cause else None,
        "recorded": misprint.recorded,
        "note": misprint.note,
        "line": misprint.line,
    }


def table_lines(result: TableResult, *, explain: bool) -> list[Text]:
    """A summary line, then each error that is not recorded. With `explain`, the recorded ones and the rules too."""
    lines = [_summary(result)]
    lines += [Text(f"  warning: {warning}", "yellow") for warning in result.warnings]
    if explain:
        lines += [Text(f"  rule {rule}", "dim") for rule in result.rules]
    if result.untested and (explain or not result.passes()):
        lines.append(Text(f"  not tested: {by_column(result.untested, result.id)}"))
    entry = _location(result.file, result.line)
    for rule in result.wrong_rules:
        if explain or not rule.recorded:
            label = "invalid rule" if rule.invalid else "wrong rule"
            lines.append(_message(entry, label, rule.rule, recorded=rule.recorded))
            lines += [Text(f"  {text}") for text in (rule.reason, rule.note) if text]
    heirs = defaultdict(list)
    for heir in result.heirs:
        heirs[heir.cause].append(heir)
    for misprint in own_misprints(result):
        if explain or not misprint.recorded:
            lines += _misprint_lines(misprint, result.headings[0], heirs[misprint.place], explain=explain)
    for record in result.not_found:
        lines.append(_message(entry, "not found", f"{record.what} {record.reason}", recorded=False))
    return lines


def _summary(result: TableResult) -> Text:
    own = own_misprints(result)
    parts = [f"{result.checked:,} of {counted(result.cells, 'cell')} checked"]
    for errors, noun in (own, "misprint"), (result.wrong_rules, "wrong rule"):
        recorded = sum(error.recorded for error in errors)
        if recorded:
            share = "recorded" if recorded == len(errors) else f"{recorded} recorded"
            parts.append(f"{counted(len(errors), noun)} ({share})")
        elif errors:
            parts.append(counted(len(errors), noun))
    if inherited := len(result.misprints) - len(own):
        parts.append(counted(inherited, "inherited error"))
    if len(parts) == 1 and result.checked:
        parts.append("no misprint")
    name = " ".join(filter(None, (result.source, result.where)))
    return Text.assemble(f"{name}  ", (result.id, "bold"), "  ", (", ".join(parts), "" if result.passes() else "red"))


def _misprint_lines(misprint: Misprint, index: str, heirs: list[Misprint], *, explain: bool) -> Iterator[Text]:
    text = f"{misprint.column} at {index} = {misprint.row} is printed {misprint.printed}"
    if misprint.suggested:
        text += f", {'should be' if misprint.sure else 'probably'} {misprint.suggested}"
    if misprint.kind != Slip.OTHER:
        text += f" ({misprint.kind})"
    yield _message(_location(misprint.file, misprint.line), "misprint", text, recorded=misprint.recorded)
    shown = misprint.failed if explain else misprint.failed[:_MOST_LISTED]
    for check in shown:
        table = "" if check.table == misprint.table else f" in {check.table}"
        yield Text(f"  fails {check.rule}{f'  at {check.at}' if check.at else ''}{table}")
    if len(shown) < len(misprint.failed):
        yield Text(f"  and {counted(len(misprint.failed) - len(shown), 'more check')}")
    if misprint.alternatives:
        yield Text(f"  the slip could instead be in {by_column(misprint.alternatives, misprint.table)}")
    if heirs:
        places = by_column([heir.place for heir in heirs], misprint.table)
        yield Text(f"  inherited by {counted(len(heirs), 'cell')}: {places}")
    if misprint.note:
        yield Text(f"  {misprint.note}")


def _message(location: str, label: str, text: str, *, recorded: bool) -> Text:
    tag = (f"recorded {label}", "yellow") if recorded else (label, "bold red")
    return Text.assemble((f"{location}: ", "bold"), tag, f": {text}")


def _location(file: str, line: int | None) -> str:
    path = Path(file)
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return f"{shown}:{line}" if line else str(shown)


def by_column(places: Iterable[Place], table: str) -> str:
    rows = defaultdict(list)
    for place in places:
        rows[place.column if place.table == table else f"{place.table}.{place.column}"].append(place.row)
    return "; ".join(
        f"{column} at {', '.join(labels)}"
        if len(labels) <= _MOST_LISTED
        else f"{column} in {len(labels)} rows from {labels[0]} to {labels[-1]}"
        for column, labels in rows.items()
    )
