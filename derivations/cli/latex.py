"""`rederive latex`."""

from __future__ import annotations

import difflib
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from derivations.claims.options import Options
from derivations.cli.console import complain
from derivations.cli.loading import checked, choose_table, readable_sources
from derivations.cli.options import Given, Jobs, Preamble, Variable, checking_command, formula_argument
from derivations.errors import InputError, unknown

if TYPE_CHECKING:
    from derivations.files.source import Source
    from derivations.render.contents import Contents

_FILE_NAME = re.compile(r"[^$=]*(\.[A-Za-z]+|/)")


@dataclass(frozen=True)
class _Output:
    """`body` is LaTeX. `title` and `byline` head a whole document, and `status` is the exit status."""

    body: str
    title: str = ""
    byline: str = ""
    status: int = 0


@checking_command
def latex(
    target: Annotated[
        str,
        typer.Argument(
            metavar="NAME|WORK|FILE|FORMULA",
            help="NAME is a derivation; `rederive derive` lists them.",
            callback=formula_argument,
        ),
    ],
    *,
    claim: Annotated[str | None, typer.Option(metavar="ID", help="Only this claim of the work or file.")] = None,
    table: Annotated[str | None, typer.Option(metavar="ID", help="Only this table, by its id or place.")] = None,
    verdicts: Annotated[bool, typer.Option("--verdicts", help="Check it, and add verdicts and misprints.")] = False,
    errata: Annotated[bool, typer.Option("--errata", help="Check it, and list only the errors.")] = False,
    derive: Annotated[bool, typer.Option("--derive", help="Solve the equation, and set the steps.")] = False,
    given: Given = None,
    variable: Variable = None,
    document: Annotated[bool, typer.Option("--document", help="A whole document instead of a fragment.")] = False,
    preamble: Preamble = None,
    jobs: Jobs = None,
    options: Options,
) -> None:
    """Write formulas, derivations, tables or errata as LaTeX."""
    from derivations.files.sources import work_names
    from derivations.models.named import SCRIPTS
    from derivations.render.latex import works

    is_derivation = derive or target in SCRIPTS
    is_source = not is_derivation and (target in work_names() or os.path.exists(target) or _FILE_NAME.fullmatch(target))
    if (given or variable) and not is_derivation:
        raise InputError("--given and --variable need --derive")
    if preamble and not is_source:
        raise InputError(f"--preamble needs a document, and {target} is none")
    if (claim or table or verdicts or errata) and not is_source:
        raise InputError(f"--claim, --table, --verdicts and --errata need a work or a file, and {target} is neither")
    if claim and table:
        raise InputError("choose one of --claim and --table")
    if is_derivation:
        output = _derivation(target, options, given or [], variable)
    elif is_source:
        found, status = _contents(_excerpts(target, preamble, claim, table), options, jobs, check=verdicts or errata)
        output = replace(_sources(found, errata=errata, is_excerpt=bool(claim or table)), status=status)
    else:
        output = _formula(target, [*SCRIPTS, *work_names()])
    typer.echo(works.document(output.body, output.title, output.byline) if document else output.body)
    raise typer.Exit(output.status)


def _formula(text: str, names: list[str]) -> _Output:
    from derivations.notation.latex.latex_writer import latex_formula
    from derivations.render.latex.displays import display
    from derivations.render.statements import read_formulas

    if re.fullmatch(r"[a-z-]{5,}", text) and (near := difflib.get_close_matches(text, names, 1, cutoff=0.75)):
        raise InputError(f"no derivation, work or file is called {text}; did you mean {near[0]}?")
    return _Output("\n".join(display(latex_formula(formula)) for formula in read_formulas(text)))


def _derivation(target: str, options: Options, given: list[str], variable: str | None) -> _Output:
    from derivations.models.derivation import exit_status
    from derivations.render.latex.displays import derivation_latex
    from derivations.running.derive_tasks import derivations

    (found,) = derivations([target], options, given=given, variable=variable)
    return _Output(derivation_latex(found), found.title, status=exit_status(found))


def _excerpts(target: str, preamble: Path | None, claim: str | None, table: str | None) -> list[tuple[Source, Source]]:
    """Each source, whole and as cut down to what was asked for."""
    sources = readable_sources([target], preamble)
    if not (claim or table):
        return [(source, source) for source in sources]
    chosen = choose_table(sources, table) if table else None
    pairs = []
    for source in sources:
        part = replace(
            source,
            claims=tuple(found for found in source.claims if claim and claim in (found.id, found.corrects)),
            tables=tuple(found for found in source.tables if found is chosen),
            neighbours=tuple(found for found in (*source.tables, *source.neighbours) if found is not chosen),
        )
        if part.claims or part.tables:
            pairs.append((source, part))
    if not pairs:
        raise unknown("claim", claim or "", [found.id for source in sources for found in source.claims])
    return pairs


def _contents(
    excerpts: list[tuple[Source, Source]], options: Options, jobs: int | None, *, check: bool
) -> tuple[list[Contents], int]:
    """What is to be set, and the exit status."""
    from derivations.render.contents import checked_contents, unchecked_contents
    from derivations.render.edition_file import read_edition_file

    editions = [read_edition_file(whole) for whole, _ in excerpts]
    parts = [part for _, part in excerpts]
    if check:
        report = checked(parts, options, jobs)
        complain(*report.errors)
        found = [checked_contents(report, *pair) for pair in zip(report.sources, editions, strict=True)]
        return found, report.exit_status()
    found = list(map(unchecked_contents, parts, editions))
    unread = [item for contents in found for item in contents.items if item.shown.fault]
    complain(*(f"{item.claim.file}:{item.claim.line}: {item.shown.fault}" for item in unread))
    return found, 2 if unread else 0


def _sources(found: list[Contents], *, errata: bool, is_excerpt: bool) -> _Output:
    """One source gives the document its title. Several get a section each."""
    from derivations.render.latex import works
    from derivations.render.latex.text import escaped

    def body(contents: Contents) -> str:
        return works.errata_latex(contents) if errata else works.claims_latex(contents, headings=not is_excerpt)

    if len(found) > 1:
        return _Output("\n\n".join(f"\\section*{{{escaped(each.title)}}}\n\n{body(each)}" for each in found))
    (contents,) = found
    title = f"Errata: {contents.title}" if errata else contents.title
    return _Output(body(contents), title, ". ".join(filter(None, (contents.about.author, contents.about.citation))))
