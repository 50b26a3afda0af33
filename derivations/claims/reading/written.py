"""From a claim's text to its formulas, with every name resolved as a symbol, a constant or a function."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

from derivations.claims.claim import Claim
from derivations.claims.reading.bare_functions import with_arguments
from derivations.claims.reading.definitions import Macros, expand, macros_of
from derivations.claims.reading.doubtful.constant_names import with_constants_weighed
from derivations.claims.reading.doubtful.conventions import (
    takes_common_logarithm,
    with_common_logarithm,
    with_degrees_weighed,
)
from derivations.claims.reading.doubtful.draft import Draft
from derivations.claims.reading.doubtful.function_names import with_functions_weighed
from derivations.claims.reading.doubtful.hidden_variables import (
    with_curves_weighed,
    with_derivatives_weighed,
    with_subscripts_weighed,
)
from derivations.claims.reading.doubtful.imaginary_unit import with_imaginary_unit_weighed
from derivations.claims.reading.own_functions import own_functions
from derivations.claims.reading.table_cells import Cells, with_cells
from derivations.errors import InputError
from derivations.notation.doubts import Doubt, Doubts, Weight
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex, survey
from derivations.notation.names import ARITY, SYNONYMS, is_letter
from derivations.notation.plain.plain_reader import plain_name, read_plain
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import Term

# Each notes the doubts of one kind, and gives the draft in the reading that is asked for.
_DOUBTFUL = (
    with_constants_weighed,
    with_derivatives_weighed,
    with_curves_weighed,
    with_subscripts_weighed,
    with_functions_weighed,
    with_degrees_weighed,
    with_imaginary_unit_weighed,
)


@dataclass(frozen=True)
class Written:
    """A claim's formulas. Names from `define` are still unexpanded, so that the statement prints as written.

    `doubts` are the places that can be read in another way. `remarks` tell the user how it was read.
    """

    givens: tuple[Formula, ...]
    statement: Formula
    macros: Macros
    variable: str | None
    unit: Fraction | None
    cells: Cells = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    remarks: tuple[str, ...] = ()
    signs: tuple[tuple[str, str], ...] = ()
    definitions: tuple[Formula, ...] = ()

    def expand(self, term: Term) -> Term:
        return with_cells(expand(term, self.macros, self._expanded), self.cells, self._unrolled)

    # The edits of a refuted statement share most of its parts.
    @cached_property
    def _expanded(self) -> dict[Term, Term]:
        return {}

    @cached_property
    def _unrolled(self) -> dict[Term, Term]:
        return {}


@dataclass(frozen=True)
class OtherReading(Claim):
    """A claim that is to be read the other way at some of its doubts. At those in `settled` there is no more doubt."""

    otherwise: frozenset[Doubt] = frozenset()
    settled: frozenset[Doubt] = frozenset()

    @classmethod
    def of(cls, claim: Claim, otherwise: Iterable[Doubt] = (), settled: Iterable[Doubt] = ()) -> "OtherReading":
        if not isinstance(claim, OtherReading):
            claim = cls(**{field.name: getattr(claim, field.name) for field in fields(claim)})
        chosen = claim.otherwise.union(otherwise)
        return replace(claim, otherwise=chosen, settled=claim.settled.union(chosen, settled))


def read_claim(claim: Claim) -> Written:
    """If the first reading makes no sense and another is plainly meant, as in dy/dt = y(t), the other is taken."""
    if claim.fault:
        raise InputError(claim.fault)
    claim = OtherReading.of(claim)
    doubts = Doubts(claim.otherwise)
    try:
        return _read(claim, doubts)
    except InputError:
        meant = {doubt for doubt in doubts.met if doubt.weight is Weight.STRONG and doubt.is_statable} - claim.settled
        if not meant:
            raise
    return read_claim(OtherReading.of(claim, meant))


def _as_read(written: Written) -> Iterator[str]:
    """The formulas in plain notation, for a claim whose text leaves room for doubt."""
    if written.givens:
        yield f"given {'; '.join(map(plain_formula, written.givens))}"
    yield f"states {plain_formula(written.statement)}"


def _read(claim: OtherReading, doubts: Doubts) -> Written:
    texts = [("fit", f"{name} = {value!r}") for name, value in claim.estimates]
    texts += [("define", text) for text in claim.define]
    texts += [(f"given {count}", text) for count, text in enumerate(claim.given, 1)] + [("states", claim.states)]
    draft = _draft(claim, texts, doubts)
    is_literal = claim.unwritten.is_literal
    if not is_literal and takes_common_logarithm(draft, [text for _, text in texts], doubts):
        draft = _draft(claim, [(label, with_common_logarithm(text)) for label, text in texts], doubts)
    for weighed in () if is_literal else _DOUBTFUL:
        draft = weighed(draft, doubts)
    macros = macros_of(list(draft.definitions))
    variable = plain_name(claim.variable) if claim.variable else None
    formulas, variable = with_arguments([*draft.givens, draft.statement], macros, variable)
    cells = {name: dict(column) for name, column in claim.columns}
    _check_functions(formulas, macros, set(map(plain_name, claim.symbols)), cells)
    remaining = tuple(doubt for doubt in doubts.met if doubt not in claim.settled and not is_literal)
    written = Written(tuple(formulas[:-1]), formulas[-1], macros, variable, _unit(claim.unit), cells, remaining)
    written = replace(written, signs=claim.unwritten.signs)
    is_shown = doubts.chosen or any(map(is_latex, (claim.states, *claim.given)))
    remarks = (*dict.fromkeys(doubts.remarks), *(_as_read(written) if is_shown else ()))
    return replace(written, remarks=remarks, definitions=draft.definitions)


def _draft(claim: Claim, texts: list[tuple[str, str]], doubts: Doubts) -> Draft:
    declared = {plain_name(name) for name in claim.symbols}
    taken = declared | {name for name, _ in claim.columns}
    defined = len(claim.estimates) + len(claim.define)
    own = own_functions(
        claim.define, claim.given, taken, lambda names: chain(*_parse(texts, names, Doubts())[defined:-1]), doubts
    )
    doubts.remarks += [f"{name} is the claim's own function, not the known one" for name in sorted(own)]
    parsed = [[_with_constants(formula, declared) for formula in formulas] for formulas in _parse(texts, own, doubts)]
    if len(parsed[-1]) > 1:
        raise InputError("states: a claim has one statement; make a claim of each")
    in_latex = [formula for (_, text), group in zip(texts, parsed, strict=True) if is_latex(text) for formula in group]
    return Draft(
        tuple(formula for formulas in parsed[:defined] for formula in formulas),
        tuple(formula for formulas in parsed[defined:-1] for formula in formulas),
        parsed[-1][0],
        frozenset(taken | ({plain_name(claim.variable)} if claim.variable else set())),
        frozenset(node.name for formula in in_latex for node in formula.walk() if node.op in ("symbol", "apply")),
    )


def _letters(texts: list[str], own: frozenset[str]) -> Letters:
    """What the formulas show of their letters, which only LaTeX needs to know. Errors come up again in `_parse`."""
    letters = Letters(own=own)
    if not any(map(is_latex, texts)):
        return letters
    # Twice, since a first formula may depend on what a later one shows.
    for text in (*texts, *texts):
        with suppress(InputError):
            if is_latex(text):
                survey(text, letters)
                continue
            for side in (side for formula in read_plain(text, own) for side in formula.sides):
                letters.functions |= side.functions
                letters.unbracketed |= side.symbols
    return letters


def _parse(texts: list[tuple[str, str]], own: frozenset[str], doubts: Doubts) -> list[tuple[Formula, ...]]:
    """Each text comes with the label that an error gives it."""
    letters = _letters([text for _, text in texts], own)
    parsed = []
    for label, text in texts:
        try:
            formulas = read_latex(text, letters, doubts) if is_latex(text) else read_plain(text, own)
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
            if node.name[0] == "d" and is_letter(node.name[1:]):
                hint = "write a derivative as diff(E, x) or y'(x)"
            raise InputError(f"unknown function {node.name}; {hint}")
        if len(node.args) != 1:
            is_beta = node.name in ("B", "beta") and len(node.args) == 2
            example = f", as in {node.name}(a, b) = gamma(a)*gamma(b)/gamma(a + b)" if is_beta else ""
            raise InputError(f"the unknown function {node.name} must have one argument; use `define` for more{example}")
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
