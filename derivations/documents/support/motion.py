"""Derivatives, differentials and indefinite integrals of letters that have no formula, as plain algebra.

All letters that a passage differentiates are taken to move together along one variable. Each derivative of such a
letter is then a symbol of its own, and the chain rule gives every other derivative. A differential is a derivative
times the step of that variable. An indefinite integral is a symbol whose derivative is known. An identity between
these symbols holds for all smooth functions, since their derivatives at one point can be chosen freely.
"""

from collections.abc import Sequence

from derivations.documents.reading.book_writer import written
from derivations.documents.support.expansion import NotStatable
from derivations.documents.support.shapes import likeliest_variable
from derivations.notation.calculus import differentiate, elementary, linear_parts
from derivations.notation.domains import LIMITING
from derivations.notation.terms import ONE, ZERO, Term, derivative_of, symbol


class Motion:
    """`terms` are all that will be lowered, with their definitions written out.

    The functions in `tied` stand in a given equation. They and all that are used only at plain places become symbols.
    """

    def __init__(self, terms: Sequence[Term], tied: frozenset[str], hint: str = "") -> None:
        nodes = list(dict.fromkeys(node for term in terms for node in term.walk()))
        self._atomic = _atomic_functions(nodes, tied)
        self.variable, moving = _variable_and_moving(nodes, self._atomic, hint)
        # For each symbol that moves, its letter and the order of its derivative.
        self._jets = {name: (name, 0) for name in moving}
        self._integrands: dict[str, Term] = {}
        # The value of an unknown function, by the symbol that stands for it.
        self._values: dict[str, Term] = {}
        self._done: dict[Term, Term] = {}

    def order(self, term: Term) -> int:
        """That of its highest derivative. It is -1 if nothing in it moves."""
        return max((self._jets[name][1] for name in term.symbols if name in self._jets), default=-1)

    @property
    def orders(self) -> dict[str, int]:
        return {name: order for name, (_, order) in self._jets.items()}

    def primitives(self, term: Term) -> list[str]:
        return [name for name in self._integrands if name in term.symbols]

    def lowered(self, term: Term) -> Term:
        if term not in self._done:
            self._done[term] = self._lowered(term)
        return self._done[term]

    def _lowered(self, term: Term) -> Term:
        if term.op == "apply" and term.name in self._atomic:
            return self._value(term)
        args = [self.lowered(arg) for arg in term.args]
        match term.op:
            case "diff":
                return self._derivative(args[0], term.name).substitute({term.name: args[1]})
            case "partial":
                if term.args[0].op in ("symbol", "partial", "apply") and term.args[0] != symbol(term.name):
                    return symbol(written(term))
                if term.name not in args[0].symbols or args[0].symbols & (self._values.keys() | self._jets.keys()) - {
                    term.name
                }:
                    raise NotStatable("a partial derivative is taken of letters that have no formula")
                return Term("diff", tuple(args), term.name)
            case "prime":
                if args[0].symbols and self.variable not in args[0].symbols and not self._moving_in(args[0]):
                    raise NotStatable("nothing says how its letters vary")
                return self.slope(args[0])
            case "differential":
                return self.slope(args[0]) * symbol(f"d{self.variable}")
            case "primitive":
                name = written(term)
                self._integrands[name] = args[0] * self.slope(args[1])
                return symbol(name)
            case "at":
                return args[0].substitute({term.name: args[1]})
        if term.op in LIMITING and (self.order(args[0]) > 0 or self.primitives(args[0])):
            raise NotStatable(f"a derivative with no formula stands inside the {term.op}")
        return term.with_args(*args)

    def _value(self, term: Term) -> Term:
        term = term.with_args(*map(self.lowered, term.args))
        if term.args != (symbol(self.variable),):
            self._values[written(term)] = term
            return symbol(written(term))
        name = term.name if not term.name.endswith("_") else written(Term("apply", term.args, term.name))
        self._jets.setdefault(name, (name, 0))
        value = symbol(name)
        for _ in range(term.order):
            value = self._next(value.name)
        return value

    def _next(self, name: str) -> Term:
        if name in self._integrands:
            return self._integrands[name]
        if value := self._values.get(name):
            if len(value.args) != 1:
                raise NotStatable("an unknown function of several variables is differentiated")
            return self._value(Term("apply", value.args, value.name, value.order + 1)) * self.slope(value.args[0])
        letter, order = self._jets[name]
        power = str(order + 1) if order else ""
        following = f"d{power}{letter}/d{self.variable}{power}"
        self._jets[following] = (letter, order + 1)
        return symbol(following)

    def _moving_in(self, term: Term) -> list[str]:
        return [name for name in sorted(term.symbols) if self._moves(name)]

    def _moves(self, name: str) -> bool:
        if value := self._values.get(name):
            return any(inner == self.variable or self._moves(inner) for inner in value.symbols)
        return name in self._jets or name in self._integrands

    def slope(self, term: Term) -> Term:
        """The derivative of a lowered term along the variable. One that has a formula is left for the engine to do."""
        if not (moving := self._moving_in(term)):
            is_plain = term.op == "symbol" or self.variable not in term.symbols
            return differentiate(term, self.variable) if is_plain else derivative_of(term, self.variable)
        term = elementary(term)
        through = (differentiate(term, name) * self._next(name) for name in moving)
        return sum(through, ZERO) + differentiate(term, self.variable)

    def _derivative(self, body: Term, name: str) -> Term:
        if name != self.variable and any(
            name in self._values[own].symbols for own in body.symbols & self._values.keys()
        ):
            self._jets.setdefault(name, (name, 0))
        if not set(self._moving_in(body)) - {name} and (name not in self._jets or self.variable not in body.symbols):
            if body.symbols and name not in body.symbols:
                raise NotStatable(f"nothing says how its letters vary with {name}")
            return derivative_of(body, name)
        if name != self.variable:
            self._jets.setdefault(name, (name, 0))
        return self.slope(body) / self.slope(symbol(name))

    def differentiated(self, left: Term, right: Term) -> tuple[Term, Term]:
        """An equation up to a constant of integration holds just if its derivative does."""
        first = next(iter(self.primitives(left - right)), None)
        factor = parts[0] if first and (parts := linear_parts(left - right, symbol(first))) else ONE
        if self.variable not in factor.symbols and not self._moving_in(factor):
            factor = ONE
        return self.slope(left / factor), self.slope(right / factor)


def _atomic_functions(nodes: list[Term], tied: frozenset[str]) -> frozenset[str]:
    applications = [node for node in nodes if node.op == "apply"]
    general = {node.name for node in applications if not all(map(_is_plain_place, node.args))} - tied
    for outer in nodes:
        if outer.op not in (*LIMITING, "diff", "partial", "at", "primitive"):
            continue
        letter = outer.args[1].name if outer.op == "primitive" else outer.name
        for node in (node for node in outer.args[0].walk() if node.op == "apply" and letter in node.symbols):
            if len(node.args) != 1 and node is not outer.args[0]:
                raise NotStatable("an unknown function of several variables is differentiated or integrated")
            if outer.op in (*LIMITING, "at") or node.args != (symbol(letter),):
                general.add(node.name)
    general -= {node.name for node in applications if len(node.args) != 1}
    return frozenset(node.name for node in applications) - general


def _is_plain_place(place: Term) -> bool:
    """Whether two such places that look different are different."""
    if place.op == "add" and len(place.args) == 2 and place.args[1].rational:
        place = place.args[0]
    return place.op == "symbol" or place.rational is not None


def _variable_and_moving(nodes: list[Term], atomic: frozenset[str], hint: str) -> tuple[str, set[str]]:
    above: set[str] = set()
    below: set[str] = set()
    either: set[str] = set()
    for node in nodes:
        operand = node.args[-1 if node.op == "primitive" else 0] if node.args else node
        if node.op in ("diff", "prime"):
            below |= {node.name} - {""}
            above |= {operand.name} - {node.name} if operand.op == "symbol" else set()
        elif node.op in ("differential", "primitive"):
            own = operand.symbols if operand.op == "symbol" else {likeliest_variable(operand.symbols)} - {""}
            either |= own
        elif node.op == "apply" and node.order and node.name in atomic and node.args[0].op == "symbol":
            below.add(node.args[0].name)
    others = {node.name for node in nodes if node.op == "symbol" and node.name in ("x", "t", "theta")}
    primed = {name for node in nodes if node.op == "prime" for name in node.symbols}
    choices = (
        below - above,
        either - above,
        {hint} - above - {""},
        others - above,
        primed - above,
        {"x", "t", "s"} - above,
    )
    variable = likeliest_variable(next(filter(None, choices), {"?"}))
    return variable, (above | either | (below if above else set())) - {variable}
