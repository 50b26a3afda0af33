"""The pages of an edition, by their paths."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path

import jinja2

from derivations.claims.claim import Verdict
from derivations.claims.options import Options
from derivations.render.contents import SLIPS, Contents, Item, checked_contents, part_of
from derivations.render.edition.drawing import Drawing, draw
from derivations.render.edition.mathml import compared, mathml
from derivations.render.edition.plans import Figure, Finding, Plan
from derivations.render.plain_text import counted
from derivations.render.prose import with_formulas
from derivations.render.statements import heading_latex
from derivations.render.tables import by_column, own_misprints
from derivations.running.report import Report
from derivations.tables.results import TableResult

_TEMPLATES = Path(__file__).parent / "templates"
_ASSETS = ("edition.css", "edition.js")
_MOST_FINDINGS = 6
_PLAIN_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-z0-9][a-z0-9_-]{0,79}")


def slug(name: str) -> str:
    """A file name that depends on nothing but `name`, and is its own even where case is ignored."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    stem = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")[:60]
    return f"{stem or 'id'}~{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"


@dataclass(frozen=True)
class Work:
    """What the templates know of one source. `items` are by the name of their page."""

    contents: Contents
    items: dict[str, Item]
    findings: Sequence[Finding]
    figures: Sequence[tuple[Figure, Drawing]]

    @property
    def folder(self) -> str:
        return slug(self.contents.about.name)

    @property
    def verdicts(self) -> Counter[Verdict]:
        """Corrections are not counted, since the work does not state them."""
        return Counter(item.result.verdict for item in self.items.values() if item.result is not None)

    @property
    def misprints(self) -> int:
        return sum(len(own_misprints(table)) for table in self.contents.tables)

    def page_of(self, claim: str) -> str:
        """A correction is on the page of the claim that it corrects."""
        corrected = (page for page, item in self.items.items() if item.correction and item.correction.claim.id == claim)
        return slug(claim) if slug(claim) in self.items else next(corrected)

    def item(self, claim: str) -> Item:
        return self.items[self.page_of(claim)]

    def table(self, name: str) -> TableResult | None:
        return next((table for table in self.contents.tables if table.id == name), None)

    def page(self, item: Item) -> str:
        name = slug(item.claim.id)
        return name if self.items[name] is item else next(page for page, own in self.items.items() if own is item)


def site_files(report: Report, plans: Sequence[Plan], options: Options) -> dict[str, bytes]:
    """`plans` go with the report's sources."""
    works = [
        _work(checked_contents(report, about, plan.edition), plan)
        for about, plan in zip(report.sources, plans, strict=True)
    ]
    environment = _environment()
    environment.globals.update(works=works, errors=report.errors, options=options)
    files = {name: (_TEMPLATES / name).read_bytes() for name in _ASSETS}
    for path, template, values in _pages(works):
        page = environment.get_template(f"{template}.html").render(root="../" * path.count("/"), path=path, **values)
        files[path] = re.sub(r"\n\s+", "\n", page).encode(errors="replace")
    for work in works:
        files |= {f"{work.folder}/figures/{slug(figure.id)}.svg": drawing.svg for figure, drawing in work.figures}
    return files


def _work(contents: Contents, plan: Plan) -> Work:
    items: dict[str, Item] = {}
    for count, item in enumerate(contents.items):
        # An id that is used twice makes its second claim invalid, which must still be shown.
        name = slug(item.claim.id)
        items[f"{name}~{count}" if name in items else name] = item
    misprints = [misprint for table in contents.tables for misprint in table.misprints]
    figures = [(figure, draw(figure, misprints)) for figure in plan.figures]
    return Work(contents, items, plan.findings or _findings(contents), figures)


def _findings(contents: Contents) -> list[Finding]:
    """Where the work names none: the author's own errors, then other refuted claims, then tables with errors."""
    refuted = sorted(
        (item.claim for item in contents.items if item.is_refuted), key=lambda claim: claim.slip != "author"
    )
    found = [Finding(claim.title or claim.id, claim.note, claim=claim.id) for claim in refuted]
    found += [
        Finding(table.title or table.id, table=table.id)
        for table in contents.tables
        if own_misprints(table) or table.wrong_rules
    ]
    return found[:_MOST_FINDINGS]


def _pages(works: Sequence[Work]) -> Iterator[tuple[str, str, dict[str, object]]]:
    yield "index.html", "overview", {}
    yield "search.html", "search", {}
    for work in works:
        yield f"{work.folder}/index.html", "work", {"work": work}
        items = [None, *work.items.values(), None]
        for place, (page, item) in enumerate(work.items.items()):
            values = {"work": work, "item": item, "earlier": items[place], "later": items[place + 2]}
            yield f"{work.folder}/claims/{page}.html", "claim", dict(values)
        for table in work.contents.tables:
            marks = {(misprint.row, misprint.column): misprint for misprint in table.misprints}
            untested = {(place.row, place.column) for place in table.untested}
            path = f"{work.folder}/tables/{slug(table.id)}.html"
            yield path, "table", {"work": work, "table": table, "marks": marks, "untested": untested}


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(
        mathml=mathml,
        slug=slug,
        counted=counted,
        part=part_of,
        grouped="{:,}".format,
        file_name=lambda file: Path(file).name,
        cell_anchor=lambda place: "cell-" + slug(f"{place.row}-{place.column}"),
    )
    environment.globals.update(
        compared=compared,
        with_formulas=with_formulas,
        heading_latex=heading_latex,
        own_misprints=own_misprints,
        by_column=by_column,
        slips=SLIPS,
        verdicts=list(Verdict),
        version=version("rederive"),
        today=date.today().isoformat(),
    )
    return environment
