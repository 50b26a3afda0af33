"""From a claim's text to its formulas, with every name resolved as a symbol, a constant or a function."""

import difflib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from derivations.claims.claim import Claim
from derivations.claims.reading.bare_functions import with_arguments
from derivations.claims.reading.definitions import Macros, expand, macros_of
from derivations.claims.reading.table_cells import Cells, with_cells
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex, survey
from derivations.notation.names import ARITY, SYNONYMS, is_letter
from derivations.notation.plain.plain_reader import plain_name, read_plain
from derivations.notation.terms import Term


@dataclass(frozen=True)
class Written:
    """A claim's formulas. Names from `define` are still unexpanded, so that the statement prints as written."""

    givens: tuple[Formula, ...]
    statement: Formula
    macros: Macros
    variable: str | None
    unit: Fraction | None
    cells: Cells = field(default_factory=dict)

    def expand(self, term: Term) -> Term:
        return with_cells(expand(term, self.macros), self.cells)


def read_claim(claim: Claim) -> Written:
    if claim.fault:
        raise InputError(claim.fault)
    texts = [("fit", f"{name} = {value!r}") for name, value in claim.estimates]
    texts += [("define", text) for text in claim.define]
    defined = len(texts)
    texts += [(f"given {count}", text) for count, text in enumerate(claim.given, 1)] + [("states", claim.states)]
    declared = {plain_name(name) for name in claim.symbols}
    parsed = [[_with_constants(formula, declared) for formula in formulas] for formulas in _parse(texts)]
    if len(parsed[-1]) > 1:
        raise InputError("states: a claim has one statement; make a claim of each")
    definitions = [formula for formulas in parsed[:defined] for formula in formulas]
    formulas = [formula for formulas in parsed[defined:] for formula in formulas]
    macros = macros_of(definitions)
    variable = plain_name(claim.variable) if claim.variable else None
    formulas, variable = with_arguments(formulas, macros, variable)
    cells = {name: dict(column) for name, column in claim.columns}
    _check_functions(formulas, macros, declared, cells)
    return Written(tuple(formulas[:-1]), formulas[-1], macros, variable, _unit(claim.unit), cells)


def _letters(texts: list[str]) -> Letters:
    """What the formulas show of their letters, which only LaTeX needs to know. Errors come up again in `_parse`."""
    letters = Letters()
    if not any(map(is_latex, texts)):
        return letters
    # Twice, since a first formula may depend on what a later one shows.
    for text in (*texts, *texts):
        with suppress(InputError):
            if is_latex(text):
                survey(text, letters)
            else:
                letters.functions.update(*(side.functions for formula in read_plain(text) for side in formula.sides))
    return letters


def _parse(texts: list[tuple[str, str]]) -> list[tuple[Formula, ...]]:
    """Each text comes with the label that an error gives it."""
    letters = _letters([text for _, text in texts])
    parsed = []
    for label, text in texts:
        try:
            formulas = read_latex(text, letters) if is_latex(text) else read_plain(text)
        except InputError as error:
            raise InputError(f"{label}{',' if str(error).startswith('column') else ':'} {error}") from None
        if not formulas[0].ops:
            raise InputError(f"{label}: {text.strip()[:60]} states nothing; it needs a relation such as = or <")
        parsed.append(formulas)
    return parsed


def _with_constants(formula: Formula, declared: set[str]) -> Formula:
    constants = {name: Term("constant", name=name) for name in ("e", "pi", "oo") if name not in declared}

    def as_declared(node: Term) -> Term:
        return replace(node, op="apply") if node.op == "call" and node.name in declared else node

    return formula.map(lambda side: side.substitute(constants).transform(as_declared))


def _check_functions(formulas: list[Formula], macros: Macros, declared: set[str], cells: Cells) -> None:
    nodes = [node for formula in formulas for node in formula.walk()]
    nodes += [node for _, body in macros.values() for node in body.walk()]
    # A long name is a function only where a given says something of it on its left side. Otherwise it is a typo.
    introduced = {name for given in formulas[:-1] for name in given.sides[0].functions} | declared
    symbols = {name for formula in formulas for side in formula.sides for name in side.symbols}
    for node in nodes:
        if node.op != "apply" or node.name in macros or node.name in cells:
            continue
        if not is_letter(node.name) and node.name not in introduced:
            similar = difflib.get_close_matches(node.name, [*ARITY, *SYNONYMS, "integral", "diff", "sum", "limit"], 1)
            hint = f"did you mean {similar[0]}?" if similar else "list it in `symbols` if it is a function of yours"
            raise InputError(f"unknown function {node.name}; {hint}")
        if len(node.args) != 1:
            raise InputError(f"the unknown function {node.name} must have one argument; use `define` for more")
        if node.name in symbols:
            name = node.name
            raise InputError(f"{name} is used both as a number and as a function; write a product as {name}*(…)")


def _unit(text: str | None) -> Fraction | None:
    if text is None:
        return None
    formula = read_plain(text)[0]
    value = formula.sides[0].rational
    if formula.ops or value is None or value <= 0:
        raise InputError(f"unit: {text} is not a positive number")
    return value
