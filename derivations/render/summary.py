"""A report for the terminal: for each source, what failed and then its counts.

A document's findings are left out, since `document_findings` has shown them as they were found.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from rich.text import Text

from derivations.claims.about import About, Unchecked
from derivations.claims.claim import Verdict
from derivations.claims.results import Result
from derivations.render.document_summary import lines_after_counts, lines_before_counts
from derivations.render.plain_text import counted
from derivations.render.tables import own_misprints, table_lines
from derivations.render.terminal import VERDICT_STYLES, detail, result_lines
from derivations.running.report import Report
from derivations.tables.results import TableResult

# So that a report fits a screen, it only counts recorded errors when it has more than this.
_MOST_RECORDED = 4
_PLACES_WIDTH = 36


def report_lines(report: Report, *, explain: bool, strict: bool, is_interrupted: bool = False) -> Iterator[Text]:
    shows_recorded = explain or sum(map(_is_recorded, report.claims)) <= _MOST_RECORDED
    by_source: dict[str, list[Result]] = defaultdict(list)
    for result in report.claims:
        by_source[result.claim.source].append(result)
    for about in report.sources:
        results = by_source[about.name]
        tables = [table for table in report.tables if table.source == about.name]
        if about.coverage:
            yield from lines_before_counts(about, about.coverage, results, explain=explain, strict=strict)
            yield from _counts(about, results, ())
            yield from lines_after_counts(about, about.coverage, results, strict=strict)
            yield Text()
        elif results or tables or about.unchecked:
            yield from _claims(results, explain=explain, strict=strict, shows_recorded=shows_recorded)
            yield from _tables(tables, explain=explain)
            yield from _counts(about, results, tables)
            yield from _passages(about.unchecked, explain=explain)
            if not shows_recorded and (recorded := [result.claim for result in results if _is_recorded(result)]):
                places = _places([claim.where or claim.id for claim in recorded])
                yield detail(f"{counted(len(recorded), 'recorded error')}, in {places} (see --explain)")
            yield Text()
    if report.claims or report.tables or is_interrupted or any(about.coverage for about in report.sources):
        yield _outcome(report, strict=strict, is_interrupted=is_interrupted)


def _is_recorded(result: Result) -> bool:
    return result.verdict is Verdict.REFUTED and result.passes()


def _claims(results: Sequence[Result], *, explain: bool, strict: bool, shows_recorded: bool) -> Iterator[Text]:
    # With `explain`, a correction is listed like any claim.
    corrections = {} if explain else {result.claim.corrects: result for result in results if result.passes()}
    for result in results:
        if explain or not result.passes(strict=strict):
            yield from result_lines(result, explain=explain)
            yield Text()
        elif shows_recorded and _is_recorded(result):
            yield from result_lines(result, explain=False, correction=corrections.get(result.claim.id))
            yield Text()


def _tables(tables: Sequence[TableResult], *, explain: bool) -> Iterator[Text]:
    for table in tables:
        if explain or not table.passes() or table.warnings:
            yield from table_lines(table, explain=explain)
            yield Text()


def _counts(about: About, results: Sequence[Result], tables: Sequence[TableResult]) -> Iterator[Text]:
    description = ", ".join(filter(None, (about.author, about.title)))
    yield Text.assemble((about.name, "bold"), f"  {description}".rstrip())
    if results:
        counts = Counter(result.verdict for result in results)
        parts = [
            Text(f"{counts[verdict]:,} {verdict}", VERDICT_STYLES[verdict]) for verdict in Verdict if counts[verdict]
        ]
        yield Text.assemble(f"  {counted(len(results), 'claim')}: ", Text(", ").join(parts))
    if tables:
        yield detail(_table_counts(tables))


def _table_counts(tables: Sequence[TableResult]) -> str:
    cells, checked = sum(table.cells for table in tables), sum(table.checked for table in tables)
    own = [misprint for table in tables for misprint in own_misprints(table)]
    text = f"{counted(len(tables), 'table')}: {checked:,} of {counted(cells, 'cell')} checked, "
    text += counted(len(own), "misprint")
    if own:
        text += f" ({sum(misprint.sure for misprint in own):,} sure)"
    if inherited := sum(len(table.misprints) for table in tables) - len(own):
        text += f", {counted(inherited, 'inherited error')}"
    return text


def _passages(unchecked: Sequence[Unchecked], *, explain: bool) -> Iterator[Text]:
    if explain or len(unchecked) <= 1:
        for item in unchecked:
            name = f"{item.where} {item.title}".strip() or f"line {item.line}"
            yield detail(f"not checked: {name}: {item.reason}", "dim")
    else:
        places = _places([item.where or f"line {item.line}" for item in unchecked])
        yield detail(f"not checked: {counted(len(unchecked), 'passage')}, in {places} (see --explain)", "dim")


def _places(wheres: Sequence[str]) -> str:
    """Each section once, as far as a line has room. In "§6, note 15" the section is §6, and "§1, §3" has two."""
    sections: dict[str, None] = {}
    for where in wheres:
        first, *others = where.split(", ")
        sections |= dict.fromkeys([first, *(part for part in others if part.startswith("§"))])
    text, *rest = sections
    while rest and len(text) + len(rest[0]) < _PLACES_WIDTH:
        text += f", {rest.pop(0)}"
    return f"{text} and {len(rest)} more" if rest else text


def reservations(report: Report) -> str:
    """What to say in place of "all as expected" where nothing failed, but documents were not wholly checked."""
    documents = [about for about in report.sources if about.coverage]
    judged = {result.claim.source for result in report.claims}
    if names := [about.name for about in documents if about.name not in judged]:
        return f"nothing was judged in {', '.join(names)}"
    if unchecked := sum(len(about.unchecked) for about in documents):
        return f"none failed; {counted(unchecked, 'formula')} not checked"
    return ""


def _outcome(report: Report, *, strict: bool, is_interrupted: bool) -> Text:
    sizes = ((report.claims, "claim"), (report.tables, "table"))
    total = " and ".join(counted(len(items), noun) for items, noun in sizes if items) or "no claims"
    failures = sum(not result.passes(strict=strict) for result in report.claims)
    failures += sum(not table.passes() for table in report.tables)
    trouble = []
    if failures:
        trouble.append(f"{failures:,} failed")
    if report.malformed:
        trouble.append(f"{counted(len(report.malformed), 'formula')} malformed")
    if is_interrupted:
        trouble.append("interrupted before the rest was checked")
    if report.errors:
        trouble.append(f"{counted(len(report.errors), 'input')} unreadable")
    if trouble:
        return Text(f"{total}: {', '.join(trouble)}", "bold red")
    if doubts := reservations(report):
        return Text(f"{total}: {doubts}", "bold")
    return Text(f"{total}: all as expected", "bold green")
