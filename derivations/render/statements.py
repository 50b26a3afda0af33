"""The formulas of a claim as they are shown: parsed, so that no user's text is ever set as mathematics."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

from derivations.claims.claim import Claim
from derivations.claims.reading.own_functions import later_names, redefined
from derivations.claims.reading.written import read_claim
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex, survey
from derivations.notation.latex.latex_writer import latex_formula, latex_name
from derivations.notation.names import is_letter
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.terms import Term

# From a name in the claims to the name that is typeset.
Spelling = Mapping[str, str]


@dataclass(frozen=True)
class Shown:
    """A claim in LaTeX, with only the definitions that it uses. If it cannot be read, it has only a `fault`."""

    states: str = ""
    givens: tuple[str, ...] = ()
    definitions: tuple[str, ...] = ()
    fault: str = ""


@lru_cache(maxsize=4096)
def read_formulas(text: str, functions: frozenset[str] = frozenset()) -> tuple[Formula, ...]:
    """Raises `InputError`."""
    own = later_names(functions) | (functions & redefined([text]))
    if not is_latex(text):
        return read_plain(text, own)
    letters = Letters(functions=set(functions), own=own)
    with suppress(InputError):
        survey(text, letters)
    return read_latex(text, letters)


def latex_of(text: str, spelling: Spelling) -> str:
    """A formula that stands alone, such as a rule or a condition. Empty if the text is no formula."""
    try:
        return r",\quad ".join(_typeset(read_formulas(text), spelling))
    except InputError:
        return ""


def formulas_of(claim: Claim) -> tuple[Formula, tuple[Formula, ...], tuple[Formula, ...]]:
    """The statement, the givens and the definitions that they use. Raises `InputError`."""
    formulas, functions = _read(claim)
    used = _names(formulas)
    definitions: list[Formula] = []
    for text in reversed(claim.define):
        for definition in reversed(read_formulas(text, functions)):
            head = definition.sides[0]
            if head.name in used:
                definitions.insert(0, definition)
                used |= _names([definition]) - head.symbols
    return formulas[0], formulas[1:], tuple(definitions)


def _read(claim: Claim) -> tuple[tuple[Formula, ...], frozenset[str]]:
    """The statement and then the givens, with the names that LaTeX must read as functions."""
    names = claim.symbols or later_names(claim.given) or redefined(claim.define)
    if not (claim.fault or names or any(map(is_latex, (claim.states, *claim.given, *claim.define)))):
        # Plain formulas need no context, so those that many claims share are read once.
        with suppress(InputError):
            parsed = [read_formulas(text, frozenset()) for text in (claim.states, *claim.given, *claim.define)]
            if len(parsed[0]) == 1 and all(formulas[0].ops for formulas in parsed):
                return tuple(chain.from_iterable(parsed[: 1 + len(claim.given)])), frozenset()
    written = read_claim(claim)
    formulas = (written.statement, *written.givens)
    functions = frozenset(name for name, (parameters, _) in written.macros.items() if parameters)
    return formulas, functions.union(*(side.functions for formula in formulas for side in formula.sides))


def shown(claim: Claim, spelling: Spelling) -> Shown:
    try:
        statement, givens, definitions = formulas_of(claim)
    except InputError as error:
        return Shown(fault=str(error))
    states, *rest = _typeset((statement, *givens, *definitions), spelling, has_own_e="e" in claim.symbols)
    return Shown(states, tuple(rest[: len(givens)]), tuple(rest[len(givens) :]))


def _names(formulas: Sequence[Formula]) -> set[str]:
    return set().union(*map(_names_in, formulas))


@lru_cache(maxsize=4096)
def _names_in(formula: Formula) -> frozenset[str]:
    return frozenset(node.name for node in formula.walk() if node.op not in ("number", "call"))


def _typeset(formulas: Sequence[Formula], spelling: Spelling, *, has_own_e: bool = False) -> list[str]:
    names = _names(formulas)
    # Two names must never come to look alike.
    spelt = [spelling.get(name, name) for name in names]
    changes = {old: new for old, new in spelling.items() if old in names and spelt.count(new) == 1 and new not in names}
    return [
        _respelt(formula, tuple(pair for pair in changes.items() if pair[0] in _names_in(formula)), has_own_e)
        for formula in formulas
    ]


@lru_cache(maxsize=4096)
def _respelt(formula: Formula, changes: tuple[tuple[str, str], ...], has_own_e: bool) -> str:
    names = dict(changes)

    def changed(node: Term) -> Term:
        if node.op != "call":
            return replace(node, name=names[node.name]) if node.name in names else node
        # Beside an author's own e, an exponential must not be set as a power of e, so it goes under another name.
        return Term("apply", node.args, "exponential") if has_own_e and node.name == "exp" else node

    latex = latex_formula(formula.map(lambda side: side.transform(changed)) if changes or has_own_e else formula)
    return latex.replace(r"\mathrm{exponential}", r"\exp")


def heading_latex(heading: str, spelling: Spelling) -> str:
    """A column's heading, if it is a letter. Empty if it is words."""
    name = spelling.get(heading, heading)
    is_symbol = re.fullmatch(r"[A-Za-z]+\d*", name) and (heading in spelling or is_letter(name))
    return latex_name(name) if is_symbol else ""
