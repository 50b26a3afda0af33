"""What follows a document's findings: its remarks, what has no verdict summed up by reason, and an index."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rich.text import Text

from derivations.claims.about import About, Coverage, Unchecked
from derivations.claims.results import Result
from derivations.render.document_findings import MALFORMED_STYLE, link_lines
from derivations.render.plain_text import counted, shortened
from derivations.render.terminal import VERDICT_STYLES, detail
from derivations.running.report import INTERNAL_ERROR

_MOST_REMARKS = 10
_MOST_KINDS = 8
_EXAMPLES_OF_A_KIND = 2
_MOST_INDEXED = 40
_FORMULA_WIDTH = 48
_REASON_WIDTH = 60


def lines_before_counts(
    about: About, coverage: Coverage, results: Sequence[Result], *, explain: bool, strict: bool
) -> Iterator[Text]:
    """The findings are not among them, since each was shown when it was found."""
    passed = [result for result in results if result.passes(strict=strict)]
    if explain:
        for result in passed:
            yield from link_lines(result, explain=True)
    else:
        yield from _remarks([result for result in passed if result.reason])
    yield from _by_kind("assumed", coverage.assumed, explain=explain)
    yield from _by_kind("not checked", about.unchecked, explain=explain)


def lines_after_counts(about: About, coverage: Coverage, results: Sequence[Result], *, strict: bool) -> Iterator[Text]:
    listed = f"{len(coverage.assumed):,} assumed, {len(about.unchecked):,} not checked"
    if coverage.malformed:
        listed += f", {len(coverage.malformed):,} malformed"
    yield detail(f"read {coverage.read:,} of {counted(coverage.formulas, 'formula')}; {listed}")
    # Findings were shown in the order in which workers came upon them.
    index: dict[tuple[str, str, str], list[int | None]] = defaultdict(list)
    for result in results:
        if not result.passes(strict=strict):
            index[result.verdict, VERDICT_STYLES[result.verdict], result.claim.file].append(result.claim.line)
    for item in coverage.malformed:
        index["malformed", MALFORMED_STYLE, item.file].append(item.line)
    for (verdict, style, file), found in index.items():
        lines = list(dict.fromkeys(found))
        more = f" and {len(lines) - _MOST_INDEXED:,} more" if len(lines) > _MOST_INDEXED else ""
        yield Text.assemble("  ", (verdict, style), f" at {file}:{', '.join(map(str, lines[:_MOST_INDEXED]))}{more}")


def _remarks(results: Sequence[Result]) -> Iterator[Text]:
    if not results:
        return
    yield Text("remarks", "bold")
    for result in results[:_MOST_REMARKS]:
        claim = result.claim
        formula = shortened(claim.title or claim.states, _FORMULA_WIDTH)
        yield detail(f"{claim.file}:{claim.line}:  {formula}").append(f"  ({result.reason})", "yellow")
    if len(results) > _MOST_REMARKS:
        yield detail(f"and {len(results) - _MOST_REMARKS:,} more (see --explain)", "dim")
    yield Text()


def _by_kind(heading: str, items: Sequence[Unchecked], *, explain: bool) -> Iterator[Text]:
    """The most common kind comes first, but after faults of ours, which must never be hidden."""
    if not items:
        return
    kinds: dict[str, list[Unchecked]] = defaultdict(list)
    for item in items:
        kinds[INTERNAL_ERROR if item.reason.startswith(INTERNAL_ERROR) else item.reason.partition(":")[0]].append(item)
    ranked = sorted(kinds, key=lambda kind: (kind != INTERNAL_ERROR, -len(kinds[kind])))
    shown = {kind: kinds[kind] for kind in ranked} if explain else _examples(kinds, ranked)
    is_whole = sum(map(len, shown.values())) == len(items)
    yield Text.assemble((heading, "bold"), ("" if is_whole else "  (--explain lists all)", "dim"))
    width = len(f"{len(items):,}")
    for kind, examples in shown.items():
        yield detail(f"{len(kinds[kind]):>{width},} {kind}", "bold red" if kind == INTERNAL_ERROR else "")
        for item in examples:
            yield detail(f"{'':{width}}   {_example(item, kind, explain=explain)}", "dim")
    if others := sum(len(kinds[kind]) for kind in ranked if kind not in shown):
        yield detail(f"{others:>{width},} for {counted(len(ranked) - len(shown), 'other reason')}")
    yield Text()


def _example(item: Unchecked, kind: str, *, explain: bool) -> str:
    line = f"{item.file}:{item.line}:  {shortened(item.title, None if explain else _FORMULA_WIDTH)}"
    cause = item.reason.removeprefix(kind).removeprefix(":").strip()
    if kind == INTERNAL_ERROR:
        return f"{line}  {cause}"
    return f"{line}  ({shortened(cause, None if explain else _REASON_WIDTH)})" if cause else line


def _examples(kinds: dict[str, list[Unchecked]], ranked: Sequence[str]) -> dict[str, list[Unchecked]]:
    """Of each common kind, one example for each of its most common causes, and then its first formulas."""
    examples = {}
    for kind in ranked[:_MOST_KINDS]:
        causes: dict[str, list[Unchecked]] = defaultdict(list)
        for item in kinds[kind]:
            causes[item.reason].append(item)
        typical = [alike[0] for alike in sorted(causes.values(), key=len, reverse=True)[:_EXAMPLES_OF_A_KIND]]
        chosen = list(dict.fromkeys([*typical, *kinds[kind][:_EXAMPLES_OF_A_KIND]]))[:_EXAMPLES_OF_A_KIND]
        examples[kind] = sorted(chosen, key=kinds[kind].index)
    return examples
