"""Checking the tables of one source: set wrong rules aside, blame cells, and only then look at the record."""

from collections import defaultdict
from collections.abc import Sequence

from derivations.errors import InputError
from derivations.tables.blame import Blame
from derivations.tables.causes import Finding
from derivations.tables.cells import Cells
from derivations.tables.checks import Check, CompiledRule, checks_of
from derivations.tables.evaluation import Lookup
from derivations.tables.misprints import Misprints, is_shifted
from derivations.tables.results import NotFound, TableResult, WrongRule
from derivations.tables.table import PrintedTable
from numeric import balls

_FEWEST_FOR_A_WRONG_RULE = 3


def check_tables(tables: Sequence[PrintedTable]) -> tuple[TableResult, ...]:
    """One result for each table, in order. Rules may reach across the tables given."""
    cells = Cells(tables)
    wrong: dict[int, list[WrongRule]] = defaultdict(list)
    sound: dict[CompiledRule, list[Check]] = {}
    with balls.working_digits(cells.digits):
        for table in tables:
            for rule in table.rules:
                try:
                    compiled = CompiledRule(rule, table, cells)
                    if checks := checks_of(compiled):
                        sound[compiled] = checks
                    else:
                        reason = "applies to no row: in each, a cell that it reads is missing or it has no value"
                        wrong[id(table)].append(WrongRule(rule.text, reason))
                except InputError as error:
                    wrong[id(table)].append(WrongRule(rule.text, str(error), invalid=True))
        findings = _blame(cells, sound, wrong)
        misprints = Misprints(cells, findings, list(sound))
    tested = set(findings)
    for checks in sound.values():
        for check in checks:
            tested.update([cell for cell in check.reading.slopes if cell not in tested and check.tests(cell)])
    return tuple(_result(table, cells, tested, wrong[id(table)], misprints) for table in tables)


def _blame(
    cells: Cells, sound: dict[CompiledRule, list[Check]], wrong: dict[int, list[WrongRule]]
) -> dict[int, Finding]:
    """Moves each rule that proves wrong from `sound` to `wrong`, and starts again without it."""
    printed = list(cells.values), list(cells.units)
    while True:
        findings = Blame(cells, [check for checks in sound.values() for check in checks]).run()
        blamed: dict[CompiledRule, set[int]] = defaultdict(set)
        for cell, finding in findings.items():
            if finding.cause is None and not is_shifted(cells, cell, findings):
                for check in finding.checks:
                    blamed[check.rule].add(cell)
        culprits = [rule for rule, checks in sound.items() if _is_wrong(checks, len(blamed[rule]))]
        if not culprits:
            return findings
        cells.values[:], cells.units[:] = printed
        for checks in sound.values():
            for check in checks:
                check.reading = check.as_printed
        for rule in culprits:
            wrong[id(rule.table)].append(_wrong_rule(rule, sound.pop(rule)))


def _is_wrong(checks: list[Check], blamed: int) -> bool:
    """Whether it fails at most rows, and a few misprints do not explain that."""
    failed = sum(not check.as_printed.holds for check in checks)
    return blamed >= _FEWEST_FOR_A_WRONG_RULE and 2 * failed > len(checks) and 5 * blamed > 2 * len(checks)


def _wrong_rule(rule: CompiledRule, checks: list[Check]) -> WrongRule:
    failed = [check for check in checks if not check.as_printed.holds]
    lookup, units = Lookup(rule.cells.values.__getitem__), rule.cells.units
    left, right = (balls.decimal_text(side(lookup, failed[0].at)[0], 10) for side in rule.sides)
    reason = f"fails at {len(failed)} of {len(checks)} rows; at {failed[0].label}: left {left}, right {right}"
    within_rounding = sum(
        abs(check.reading.residual) < sum(abs(slope) * units[cell] for cell, slope in check.reading.slopes.items())
        for check in failed
    )
    if rule.op == "=" and 2 * within_rounding > len(failed):
        reason += "; = takes the printed digits as exact, and ~= allows for rounding"
    return WrongRule(rule.rule.text, reason, len(failed), len(checks), False, rule.rule.recorded_wrong, rule.rule.note)


def _result(
    table: PrintedTable, cells: Cells, tested: set[int], wrong: list[WrongRule], misprints: Misprints
) -> TableResult:
    numbers = [cell for span in cells.columns(table) for cell in span.numbers if cells.values[cell] is not None]
    untested = tuple(cells.place(cell) for cell in numbers if cell not in tested)
    upheld = {rule.text for rule in table.rules if rule.recorded_wrong} - {rule.rule for rule in wrong}
    columns = (table.index, *table.columns)
    return TableResult(
        id=table.id,
        source=table.source,
        title=table.title,
        where=table.where,
        cells=len(numbers),
        checked=len(numbers) - len(untested),
        untested=untested,
        wrong_rules=tuple(wrong),
        misprints=tuple(misprints.of(table)),
        not_found=(
            *misprints.not_found(table),
            *(NotFound(f"rule {text}", "is recorded as refuted, but holds at most rows") for text in sorted(upheld)),
        ),
        warnings=tuple(f"{table.data_file}: {warning}" for warning in table.warnings),
        headings=tuple(column.heading for column in columns),
        rows=tuple(zip(*([cell.text for cell in column.cells] for column in columns), strict=True)),
        rules=tuple(dict.fromkeys(rule.text for rule in table.rules)),
        heirs=tuple(misprints.heirs(table)),
        note=table.note,
        file=str(table.file),
        line=table.line,
    )
