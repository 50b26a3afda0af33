"""From the text of a rule to its relations, with definitions written out and every column applied to a row."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from derivations.claims.claim import Claim
from derivations.claims.reading.own_functions import later_names, redefined
from derivations.claims.reading.written import read_claim
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.terms import BINDERS, Term, apply, symbol
from derivations.tables.table import Rule

STEPS = {"next": 1, "previous": -1}
CROSSING = "crossing"
_RELATIONS = ("=", "~=", "<", "<=", ">", ">=")
_CONSTANTS = ("e", "pi", "oo")


class RuleReader:
    """Reads the rules of one table. `names` are the columns known so far, which hide constants such as `e`."""

    def __init__(self, index: str, names: frozenset[str], define: Sequence[str]) -> None:
        self.index = index
        self.names = names
        self.own = later_names(names) | redefined(define)
        functions = set(names)
        for text in define:
            with suppress(InputError):  # it comes up again below, with its place
                functions.update(
                    node.name for formula in self._parse(text) for node in formula.walk() if node.op == "apply"
                )
        self.written = read_claim(Claim("0 = 0", define=tuple(define), symbols=(index, *functions)))

    def read(self, text: str) -> list[Rule]:
        """One rule for each link of a chain."""
        formulas = [formula.map(self._resolved) for formula in self._parse(text)]
        statement, *conditions = formulas
        if not statement.ops or not set(statement.ops) <= set(_RELATIONS):
            raise InputError(f"a rule needs one of {' '.join(_RELATIONS)} between its sides")
        if not any(map(columns_in, statement.sides)):
            raise InputError("it names no column")
        for condition in conditions:
            if any(map(columns_in, condition.sides)) or "~=" in condition.ops or condition.is_extremum:
                raise InputError(
                    f"after the comma comes a range such as {self.index} <= 50; give each rule its own text"
                )
        links = zip(statement.sides, statement.sides[1:], statement.ops, strict=False)
        return [Rule(text, Formula((left, right), (op,)), tuple(conditions)) for left, right, op in links]

    def _parse(self, text: str) -> tuple[Formula, ...]:
        if not is_latex(text):
            return read_plain(text, self.own)
        letters = Letters(own=self.own)
        letters.functions.update(self.names)
        return read_latex(text, letters)

    def _resolved(self, side: Term) -> Term:
        for node in side.walk():
            if node.op in ("symbol", "apply") and node.name in self.written.macros and node.name in self.names:
                raise InputError(f"{node.name} is both a column and a definition; rename the column with `columns`")
        return self._applied(self.written.expand(side), (self.index,))

    def _applied(self, term: Term, bound: tuple[str, ...]) -> Term:
        """A bare column means its cell in the row at hand, which inside a sum is the row being added."""
        if term.op == "symbol" and term.name not in bound:
            is_constant = term.name in _CONSTANTS and term.name not in self.names
            return replace(term, op="constant") if is_constant else apply(term.name, symbol(bound[-1]))
        if term.op == "apply" and term.name == CROSSING and CROSSING not in self.names:
            if len(term.args) != 4 or term.args[1].op != "symbol":
                raise InputError("expected crossing(E, k, start, level), with a symbol in second place")
            body, variable, *rest = term.args
            body = self._applied(body, (*bound, variable.name))
            if not columns_in(body):
                raise InputError("crossing(E, k, start, level) needs a column in E")
            return Term(CROSSING, (body, *(self._applied(arg, bound) for arg in rest)), variable.name)
        inner = (*bound, term.name) if term.op in BINDERS else bound
        term = term.with_args(*(self._applied(arg, bound if place else inner) for place, arg in enumerate(term.args)))
        if term.op == "apply" and (term.order or len(term.args) != 1):
            raise InputError(f"a column takes one row and no prime, as in {term.name}({self.index})")
        if term.op == "apply" and term.name in STEPS and term.name not in self.names:
            return replace(term, op="step")
        if term.op == "apply" and columns_in(term.args[0]) and not _is_floor(term.args[0]):
            raise InputError(f"the row of {term.name} depends on a cell; use floor(…) or crossing(…)")
        if term.op == "order" or (term.op in ("diff", "integral", "limit") and columns_in(term)):
            raise InputError("a rule takes no O(…), and no derivative, integral or limit of a column")
        return term


def columns_in(term: Term) -> list[str]:
    """The columns named, from left to right."""
    return [node.name for node in term.walk() if node.op == "apply"]


def _is_floor(term: Term) -> bool:
    if term.op == "call" and term.name in ("floor", "ceil"):
        return True
    return term.op != "apply" and all(map(_is_floor, term.args))
