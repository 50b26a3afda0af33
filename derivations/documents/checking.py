"""Going through a document in order, and deciding for each formula whether to assume it or to check it.

What was checked never becomes a given, so a slip cannot make the givens contradict each other.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from derivations.claims.about import About
from derivations.claims.results import Result
from derivations.documents.document import Cues, Document, Passage, Side, Statement
from derivations.documents.findings import Findings
from derivations.documents.functions import along_solutions, note_variables
from derivations.documents.links import Link, links, read_side, split_chain, survey_statement
from derivations.documents.patience import Patience
from derivations.documents.shapes import as_definition, names, orders
from derivations.documents.steps import Steps
from derivations.documents.trials import Judge
from derivations.errors import InputError
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex
from derivations.notation.plain.plain_reader import read_plain

_APPLIED = re.compile(r"(?<![A-Za-z_^])\\?([A-Za-z]+)'*\s*(?:\\left)?\(\s*\\?([a-z]+)\s*(?:\\right)?\)")
_LETTER = re.compile(r"([A-Za-z]|\\[A-Za-z]+)(_\w|_\{\w+\})?")
_LOOK_AHEAD = 3  # passages


def check_document(
    document: Document, about: About, judge: Judge, on_passage: Callable[[], None] | None = None
) -> tuple[list[Result], About, list[str]]:
    """The results, `about` with the lists of what was assumed and not checked, and errors in comments."""
    findings, errors = Findings(about.name, document.passages[0]), []
    texts = [statement.text for passage in document.passages for statement in passage.statements]
    arguments = dict(reversed([pair for text in texts for pair in _APPLIED.findall(text)]))
    judge = Patience(judge)
    steps, letters = Steps(findings, judge), Letters()
    for count, passage in enumerate(document.passages):
        if passage.section != findings.passage.section:
            steps.start_section(count)
            letters.sequences &= {*steps.knowledge.laws, *steps.knowledge.definitions}
        passage = _noting_solutions(passage, document.passages[count + 1 : count + 1 + _LOOK_AHEAD])
        findings.passage = passage
        if passage.command == "reset":
            steps, letters = Steps(findings, judge), Letters()
        steps.asides.passage, steps.asides.paragraph = count, passage.paragraph
        try:
            found = _given(passage, letters) if passage.command == "given" else _links(passage, letters, findings)
        except InputError as error:
            errors.append(f"{passage.file}:{passage.line}: the given cannot be read: {error}")
            found = []
        _take(found, steps, letters, arguments)
        if on_passage:
            on_passage()
    return findings.results, findings.about(about), errors


def _noting_solutions(passage: Passage, following: Sequence[Passage]) -> Passage:
    """A later "so x = 2" shows that an equation in x was there to be solved."""
    later = [statement for other in following if other.section == passage.section for statement in other.statements]
    solved: set[str] = set()
    for statement in later:
        if statement.cues.concludes and len(statement.sides) > 1 and _LETTER.fullmatch(statement.sides[0].text):
            with suppress(InputError):
                solved |= read_side(statement.sides[0].text, Letters()).symbols
    noted = (replace(statement, solved_for=frozenset(solved)) for statement in passage.statements)
    return replace(passage, statements=tuple(noted))


def _given(passage: Passage, letters: Letters) -> list[Link]:
    text = passage.argument
    side = Side(text, passage.line, command="given")
    found = []
    for chain in read_latex(text, letters) if is_latex(text) else read_plain(text):
        if not chain.ops or chain.is_extremum:
            raise InputError("it needs a relation such as = or <")
        letters.functions.update(*(term.functions for term in chain.sides))
        found += [Link(Statement((side,), Cues(defines=True)), 0, text, side, part) for part in split_chain(chain)]
    return found


def _links(passage: Passage, letters: Letters, findings: Findings) -> list[Link]:
    for statement in passage.statements:
        if statement.sides[-1].command != "skip":
            survey_statement(statement, letters)
    found = []
    for statement in passage.statements:
        own = links(statement, letters)
        count = max(1, len(statement.sides) - 1)
        findings.formulas += count
        findings.read += count - sum(bool(link.fault) for link in own)
        found += own
    # A side condition that could not be read may be just what its display needs.
    is_hedged = any(
        link.fault and link.statement is not passage.statements[0] and _is_condition(link) for link in found
    )
    return [replace(link, statement=replace(link.statement, is_hedged=True)) for link in found] if is_hedged else found


def _is_condition(link: Link) -> bool:
    return link.statement.is_inline or all(side.relation != "=" for side in link.statement.sides)


def _take(found: list[Link], steps: Steps, letters: Letters, arguments: dict[str, str]) -> None:
    steps.knowledge.sequences = set(letters.sequences)
    found = [_with_variables(link, steps, arguments) for link in found]
    kept = [link for link in found if link.side.command != "skip"]
    steps.companions = [link.formula for link in kept if link.formula]
    early = [link for place, link in enumerate(kept) if _explains(link, kept[:place], steps)]
    for link in early:
        steps.take(link)
    for link in found:
        if link.side.command == "skip":
            steps.findings.leave(link, "skipped by a comment")
        elif link.fault:
            steps.findings.leave(link, f"not read: {link.fault}")
            _forget_subject(link, steps, letters)
        elif link not in early:
            steps.take(link)


def _with_variables(link: Link, steps: Steps, arguments: dict[str, str]) -> Link:
    if not link.formula or link.side.command == "skip":
        return link
    formula = along_solutions(link.formula, steps.knowledge, steps.governed_in_section())
    try:
        note_variables(formula, link.text, steps.knowledge, arguments)
    except InputError as error:
        return replace(link, formula=None, fault=str(error))
    return replace(link, formula=formula)


def _explains(link: Link, earlier: Sequence[Link], steps: Steps) -> bool:
    """Whether a link is a bound or an abbreviation that the formulas before it in its passage already use."""
    before = [other.formula for other in earlier if other.formula and other.statement != link.statement]
    if not link.formula or not before or link.side.command == "check":
        return False
    if link.formula.ops != ("=",):
        return link.formula.ops != ("~=",) and steps.is_bound(link)
    definition = as_definition(link.formula)
    if not definition or link.place or (link.cues.concludes and link.cues != earlier[0].cues):
        return False
    subjects = {name for formula in before for name in orders(formula)}
    subjects |= {formula.sides[0].name for formula in before if formula.sides[0].op in ("symbol", "apply")}
    is_used = definition.name in names(*(side for formula in before for side in formula.sides))
    is_fresh = definition.name not in steps.seen or link.statement.is_inline or link.cues.defines
    own = (names(definition.body) | {definition.name}) - set(definition.parameters)
    return is_used and is_fresh and not subjects & own


def _forget_subject(link: Link, steps: Steps, letters: Letters) -> None:
    """An equation that cannot be read may give its left side a new meaning."""
    if link.place or link.side.relation not in ("=", ":=", r"\coloneqq", r"\equiv") or link.cues.concludes:
        return
    with suppress(InputError):
        left = read_side(link.statement.sides[0].text, letters)
        if left.op in ("symbol", "apply", "diff") and all(arg.op == "symbol" for arg in left.args):
            steps.knowledge.forget(left.args[0].name if left.op == "diff" else left.name)
