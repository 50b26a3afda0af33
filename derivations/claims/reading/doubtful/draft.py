"""A claim's formulas while their names are being resolved."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from derivations.notation.formulas import Formula
from derivations.notation.terms import BINDERS, Term


@dataclass(frozen=True)
class Draft:
    """`declared` holds the names under `symbols`, the running variable and the columns of tables."""

    definitions: tuple[Formula, ...]
    givens: tuple[Formula, ...]
    statement: Formula
    declared: frozenset[str]
    # The symbols and functions that stand in a formula in LaTeX.
    in_latex: frozenset[str]

    @property
    def formulas(self) -> tuple[Formula, ...]:
        return (*self.definitions, *self.givens, self.statement)

    @cached_property
    def nodes(self) -> tuple[Term, ...]:
        return tuple(dict.fromkeys(node for formula in self.formulas for node in formula.walk()))

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset().union(*(side.symbols for formula in self.formulas for side in formula.sides))

    @cached_property
    def names(self) -> frozenset[str]:
        """The symbols, free or bound, and the unknown functions."""
        return frozenset(node.name for node in self.nodes if node.op in ("symbol", "apply", *BINDERS))

    @property
    def is_equation(self) -> bool:
        return set(self.statement.ops) <= {"=", "~="}

    @cached_property
    def loose_symbols(self) -> frozenset[str]:
        """The free symbols that the claim does not make its own, by declaring, defining, varying or bounding them."""
        own = {node.name for node in self.nodes if node.op in ("apply", *BINDERS)}
        own |= {node.args[0].name for node in self.nodes if node.op == "diff" and node.args[0].op == "symbol"}
        own |= {name for formula in self.definitions for name in formula.sides[0].symbols}
        return self.symbols - self.declared - own - set(self._bounded())

    @cached_property
    def loose_functions(self) -> frozenset[str]:
        """The unknown functions of the statement, of which nothing else in the claim speaks."""
        spoken_of = (side.functions for formula in (*self.definitions, *self.givens) for side in formula.sides)
        return (
            frozenset().union(*(side.functions for side in self.statement.sides)).difference(self.declared, *spoken_of)
        )

    def _bounded(self) -> Iterator[str]:
        """Pi > 0 and Pi = p*q speak of Pi, whereas 0 < x < Pi speaks of x."""
        for given in self.givens:
            if given.ops[0] == "=" and given.sides[0].op == "symbol":
                yield given.sides[0].name
            for link in pairwise(given.sides) if given.sides[1:] else [given.sides]:
                names = frozenset().union(*(side.symbols for side in link))
                if len(names) == 1 and not any(side.functions or side.has(*BINDERS) for side in link):
                    yield from names

    def map(self, change: Callable[[Term], Term]) -> "Draft":
        """Change each side of each formula."""
        return replace(
            self,
            definitions=tuple(formula.map(change) for formula in self.definitions),
            givens=tuple(formula.map(change) for formula in self.givens),
            statement=self.statement.map(change),
        )

    def transform(self, change: Callable[[Term], Term]) -> "Draft":
        """Change each node, leaves first."""
        return self.map(lambda side: side.transform(change))

    def substitute(self, name: str, value: Term) -> "Draft":
        return self.map(lambda side: side.substitute({name: value}))

    def calls(self, *names: str) -> list[Term]:
        return [node for node in self.nodes if node.op == "call" and node.name in names]
