"""What a document has laid down so far, and the claim that a formula makes in the light of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from derivations.claims.claim import Claim
from derivations.documents.figures import coarse_unit
from derivations.documents.shapes import CONSTANTS, Definition, differentiated_by, is_figure, names, orders
from derivations.notation.formulas import MIRRORED, Formula
from derivations.notation.names import split_name
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import BINDERS, INFINITY, Term, number, symbol


@dataclass
class Knowledge:
    """A function with both a law and a definition has been solved, and the definition then stands for it."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    laws: dict[str, Formula] = field(default_factory=dict)
    points: dict[Term, Formula] = field(default_factory=dict)
    bounds: list[Formula] = field(default_factory=list)
    # The argument of each function, for where it is written without one.
    variables: dict[str, str] = field(default_factory=dict)
    sequences: set[str] = field(default_factory=set)
    own_constants: set[str] = field(default_factory=set)

    def copy(self) -> Knowledge:
        return Knowledge(**{name: value.copy() for name, value in vars(self).items()})

    def define(self, definition: Definition) -> None:
        """Older definitions that would make a circle with it are dropped."""
        self.definitions.pop(definition.name, None)
        for name in self.reach([definition.body], through_laws=False) & set(self.definitions):
            if definition.name in names(self.definitions[name].body) - set(self.definitions[name].parameters):
                del self.definitions[name]
        self.definitions[definition.name] = definition
        self.own_constants |= {definition.name} & CONSTANTS
        if len(definition.parameters) == 1:
            self.variables[definition.name] = definition.parameters[0]

    def govern(self, name: str, law: Formula) -> None:
        self.definitions.pop(name, None)
        self.laws[name] = law

    def forget(self, name: str) -> None:
        self.definitions.pop(name, None)
        self.laws.pop(name, None)
        self.points = {point: value for point, value in self.points.items() if point.name != name}

    def bound(self, new: Formula) -> list[Formula]:
        """Add a bound, and return those that it replaces."""
        replaced = [old for old in self.bounds if old != new and _replaces(new, old)]
        self.bounds = [old for old in self.bounds if old != new and old not in replaced] + [new]
        self.own_constants |= {side.name for side in new.sides if side.op == "symbol"} & {"e"}
        return replaced

    def is_determined(self, name: str) -> bool:
        return name in self.definitions or name in self.laws

    def without_closed_form(self, among: Iterable[str]) -> set[str]:
        """The functions that have a law and no closed form."""
        return {name for name in among if name in self.laws and name not in self.definitions}

    def points_of(self, name: str) -> list[Formula]:
        return [value for point, value in self.points.items() if point.name == name]

    def is_started(self, name: str) -> bool:
        """Whether a function has a law and as many values as the law needs."""
        return name in self.laws and len(self.points_of(name)) >= orders(self.laws[name]).get(name, 1)

    def reach(self, terms: Iterable[Term], *, through_laws: bool = True) -> set[str]:
        """The names in the terms, and all that these depend on."""
        found: set[str] = set()
        pending = [name for term in terms for name in self._names(term)]
        while pending:
            name = pending.pop()
            if name in found:
                continue
            found.add(name)
            if definition := self.definitions.get(name):
                pending += self._names(definition.body, definition.parameters)
            elif through_laws:
                for formula in filter(None, [self.laws.get(name), *self.points_of(name)]):
                    pending += names(*formula.sides) - {self.variables.get(name)}
        return found

    def _names(self, term: Term, parameters: Sequence[str] = ()) -> set[str]:
        """With the arguments that bare functions leave out."""
        found = set(names(term)) - set(parameters)
        for name in (term.symbols - set(parameters)) | _primed(term):
            stem, index = split_name(name)
            if stem in self.sequences and index.isdigit():
                found = found - {name} | {stem}
            found.update(self._arguments(name))
        return found - set(parameters)

    def _arguments(self, name: str) -> tuple[str, ...]:
        definition = self.definitions.get(name)
        if name in self.sequences:
            return ()
        if definition and definition.parameters:
            return definition.parameters
        return (self.variables[name],) if name in self.variables else ()

    def free(self, *terms: Term) -> set[str]:
        """The symbols and arbitrary functions on which the terms depend in the end."""
        return {name for name in self.reach(terms) - (CONSTANTS - self.own_constants) if not self.is_determined(name)}

    def arbitrary_functions(self, *terms: Term) -> set[str]:
        return self.free(*terms) & (set(self.variables) | {name for term in terms for name in term.functions})

    def completed(self, formula: Formula) -> Formula:
        fixed = frozenset(differentiated_by(*formula.sides))
        return formula.map(lambda side: self._completed(side, fixed))

    def _completed(self, term: Term, fixed: frozenset[str]) -> Term:
        """Give each bare function its argument, and read u0 as u(0) once u is a sequence."""
        if term.op in ("symbol", "apply") and not term.args and term.name not in fixed:
            stem, index = split_name(term.name)
            if stem in self.sequences and index.isdigit():
                return Term("apply", (number(int(index)),), stem)
            if arguments := self._arguments(term.name):
                return Term("apply", tuple(map(symbol, arguments)), term.name, term.order)
        inner = fixed | {term.name} if term.op in BINDERS else fixed
        return term.with_args(*(self._completed(arg, fixed if place else inner) for place, arg in enumerate(term.args)))

    def claim(self, statement: Formula, extra: Sequence[Formula] = ()) -> Claim:
        """The statement with all that bears on it, and nothing else."""
        if varied := differentiated_by(*statement.sides) & {*self.definitions, *self.variables}:
            # What one differentiates by is a variable here, whatever it was before.
            view = self.copy()
            for name in varied:
                view.forget(name)
                view.variables.pop(name, None)
            return view.claim(statement, extra)
        needed = self.reach(side for formula in (statement, *extra) for side in formula.sides)
        governed = [name for name in self.laws if name in needed and name not in self.definitions]
        givens = [self.laws[name] for name in governed]
        variables = {self.variables[name] for name in governed if name in self.variables}
        givens += [value for point, value in self.points.items() if point.name in needed - set(self.definitions)]
        givens = [*self._bounds_on(needed | variables), *self._counting(statement, governed), *givens, *extra]
        needed = self.reach(side for formula in (statement, *givens) for side in formula.sides)
        return Claim(
            plain_formula(self.completed(statement)),
            given=tuple(dict.fromkeys(plain_formula(self.completed(given)) for given in givens)),
            define=tuple(plain_formula(self._written(name)) for name in self._in_order(needed)),
            symbols=tuple(sorted(needed & self.own_constants)),
            variable=variables.pop() if len(variables) == 1 else None,
            unit=coarse_unit(statement),
        )

    def _bounds_on(self, needed: set[str]) -> list[Formula]:
        usable = [bound for bound in self.bounds if not self.reach(bound.sides) & set(self.variables)]
        near = needed.union(*(self.free(*bound.sides) for bound in usable if self.free(*bound.sides) & needed))
        return [bound for bound in usable if self.free(*bound.sides) & near]

    def _counting(self, statement: Formula, governed: list[str]) -> list[Formula]:
        """The limit of a sum and the index of a sequence are whole numbers, without the author saying so."""
        bodies = [self.definitions[name].body for name in self._in_order(self.reach(statement.sides))]
        starts: dict[str, Term | None] = {}
        for node in (node for term in (*statement.sides, *bodies) for node in term.walk()):
            if node.op in ("sum", "product") and node.args[2] != INFINITY:
                starts |= dict.fromkeys(sorted(node.args[2].symbols), node.args[1] if is_figure(node.args[1]) else None)
        free = self.free(*statement.sides)
        starts = {name: start for name, start in starts.items() if name in free and name not in self.variables}
        for name in self.reach(statement.sides) & self.sequences & set(self.variables):
            places = [point.args[0].rational for point in self.points if point.name == name]
            first = min((place or 0 for place in places), default=0)
            if name in governed or self.variables[name] in free:
                starts[self.variables[name]] = number(first)
        bounded = names(*(side for bound in self.bounds if bound.ops != ("in",) for side in bound.sides))
        whole = [Formula((symbol(name),), ("in",)) for name in starts]
        unbounded = {name: start for name, start in starts.items() if start and name not in bounded}
        return whole + [Formula((symbol(name), start), (">=",)) for name, start in unbounded.items()]

    def _in_order(self, needed: set[str]) -> list[str]:
        """The needed definitions, each after those that it uses."""
        defined = [name for name in self.definitions if name in needed]
        return sorted(defined, key=lambda name: len(self.reach([symbol(name)], through_laws=False) & set(defined)))

    def _written(self, name: str) -> Formula:
        definition = self.definitions[name]
        parameters = definition.parameters
        if not parameters and name in self.variables:
            parameters = (self.variables[name],)
        return Definition(name, parameters, self._completed(definition.body, frozenset(parameters))).formula


@lru_cache(maxsize=4_096)
def _primed(term: Term) -> frozenset[str]:
    """The functions with a prime and no argument."""
    return frozenset(node.name for node in term.walk() if node.op == "apply" and not node.args)


def _replaces(new: Formula, old: Formula) -> bool:
    """A bound replaces one that it contradicts."""
    if {new.ops[0], old.ops[0]} - {"<", "<=", ">", ">="}:
        return False
    (low, high), (other_low, other_high) = (
        bound.sides if MIRRORED[bound.ops[0]][0] == ">" else bound.sides[::-1] for bound in (new, old)
    )
    for first, second, start, end in ((high, other_low, low, other_high), (other_high, low, other_low, high)):
        is_past = start.rational is not None and end.rational is not None and start.rational >= end.rational
        if first == second and (start == end or is_past):
            return True
    return False
