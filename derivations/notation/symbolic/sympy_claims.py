"""The parts of one claim, of which some are sympy objects, as text that says the same.

They are read together, since a name must mean one thing in all of them, and the givens bear on the sums.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy
from sympy.core.function import UndefinedFunction

from derivations import size_limits
from derivations.errors import InputError
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.formulas import MIRRORED, Formula
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex
from derivations.notation.plain.plain_reader import plain_name, read_plain
from derivations.notation.plain.plain_writer import plain, plain_formula
from derivations.notation.reading import bounded_nesting, is_known_function, within_limits
from derivations.notation.symbolic.sympy_assumptions import givens_of, runs_over_integers, unwritten_of, whole
from derivations.notation.symbolic.sympy_names import Names
from derivations.notation.symbolic.sympy_reader import Reader
from derivations.notation.symbolic.sympy_refusals import refusal
from derivations.notation.symbolic.sympy_relations import formulas_of
from derivations.notation.symbolic.sympy_sums import bounds_in, with_reversed_limits
from derivations.notation.symbolic.sympy_writer import CONSTANTS, Expression
from derivations.notation.terms import ZERO, Term, call, symbol
from derivations.notation.unwritten import Unwritten

_CONSTANT_NAMES = frozenset(constant.name for constant in CONSTANTS)
# Text, which is passed on as it is, or what was read from a sympy object.
_Part = str | Formula


@dataclass(frozen=True)
class Texts:
    """`names` spells the names that were passed. `own` are all the names that the claim must declare."""

    states: str
    given: list[str]
    define: list[str]
    names: list[str]
    own: list[str]
    unwritten: Unwritten


def as_texts(
    states: Expression,
    given: Sequence[Expression],
    define: Sequence[Expression],
    names: Sequence[Expression],
    *,
    can_declare: bool = True,
) -> Texts:
    """Each item is text or a sympy object. Without `can_declare`, a known function keeps its name to itself."""
    with bounded_nesting():
        return _Translation([states, *given, *define, *names]).texts(states, given, define, names, can_declare)


class _Translation:
    def __init__(self, items: list[Expression]) -> None:
        self.written = [item for item in items if isinstance(item, str)]
        self.objects = [item for item in items if isinstance(item, sympy.Basic)]
        for value in (value for item in self.objects for value in item.atoms(sympy.Rational)):
            if max(abs(value.p), value.q) >= 10**size_limits.NUMBER_DIGITS:
                raise InputError(f"a number has more than {size_limits.NUMBER_DIGITS:,} digits")
        self.name_of = Names(self.objects, self.written)
        self.read = Reader(self.name_of)

    def texts(
        self,
        states: Expression,
        given: Sequence[Expression],
        define: Sequence[Expression],
        names: Sequence[Expression],
        can_declare: bool,
    ) -> Texts:
        statement, definitions = self._single(states), [self._single(item) for item in define]
        # sympy answers `a > 0` with true for a positive symbol. That given returns with the symbol's assumptions.
        if isinstance(states, str) and re.search(r"[^\W\d]", states) and any(item is sympy.true for item in given):
            raise InputError("sympy has already reduced a given to True, so it says nothing here; write it as text")
        givens = [part for item in given if item is not sympy.true for part in self._parts(item)]
        spelt = [self._name(item) for item in names]
        formulas = [part for part in (statement, *givens, *definitions) if isinstance(part, Formula)]
        assumed = list(self._assumptions(formulas, spelt))
        self._refuse_derivatives_of_symbols(formulas)
        own = self._own_names([*formulas, *assumed], spelt, can_declare)
        known = [*assumed, *(formula for part in givens for formula in _as_formulas(part))]
        # A definition's parameter is not the symbol of which the givens speak.
        defined = [_text(part, assumed if _has_parameters(part) else known) for part in definitions]
        turned = [link for part in givens for link in _with_known_functions_on_the_right(part)]
        texts = [_text(part, known) for part in (statement, *assumed, *turned)]
        unwritten = Unwritten(floats=tuple(self.read.rounded.values()))
        used = _free_symbols(formulas, spelt)
        for name, owner in sorted(self.name_of.owners.items()):
            if name in used or isinstance(owner, UndefinedFunction):
                unwritten = unwritten.beside(unwritten_of(owner, name))
        return Texts(texts[0], texts[1:], defined, spelt, own, unwritten)

    def _parts(self, item: Expression) -> Sequence[_Part]:
        if isinstance(item, str):
            return [item]
        return [formula.map(within_limits) for formula in formulas_of(item, self.read)]

    def _single(self, item: Expression) -> _Part:
        parts = self._parts(item)
        if len(parts) != 1:
            raise refusal(item, f"one relation is needed here, and this makes {len(parts)}; pass each on its own")
        return parts[0]

    def _name(self, item: Expression) -> str:
        if isinstance(item, str):
            return item
        if type(item) not in (sympy.Symbol, sympy.Dummy, UndefinedFunction):
            raise refusal(item, "a name is needed here: text, a Symbol or a Function")
        return self.name_of(item)

    def _assumptions(self, formulas: list[Formula], spelt: list[str]) -> Iterator[Formula]:
        free = _free_symbols(formulas, spelt)
        for name, owner in sorted(self.name_of.owners.items()):
            if name in free and not isinstance(owner, UndefinedFunction):
                yield from givens_of(owner, symbol(name))
        kinds = (sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit)
        for binder in sympy.ordered({binder for item in self.objects for binder in item.atoms(*kinds)}):
            for letter in binder.args[1:2] if isinstance(binder, sympy.Limit) else binder.variables:
                if runs_over_integers(letter, binder):
                    yield whole(self.read(letter))

    def _refuse_derivatives_of_symbols(self, formulas: list[Formula]) -> None:
        """sympy takes Derivative(y, x) for 0, and the notation takes y for a function, unless an equation gives it."""
        equations = [*formulas, *(formula for text in self.written for formula in _as_formulas(text))]
        explicit = {formula.sides[0] for formula in equations if formula.ops == ("=",)}
        for node in (node for formula in formulas for node in formula.walk() if node.op == "diff"):
            body = node.args[0]
            if body.op == "symbol" and body.name != node.name and body not in explicit:
                raise InputError(
                    f"{plain(node)}: a Symbol does not vary with {node.name} in sympy; "
                    f"use Function('{body.name}')({node.name})"
                )

    def _own_names(self, formulas: list[Formula], spelt: list[str], can_declare: bool) -> list[str]:
        """Once declared, a name no longer means its constant or its known function anywhere in the claim."""
        nodes = {node for formula in formulas for node in formula.walk()}
        hidden = {node.name for node in nodes if node.op in ("constant", "call")}
        own = []
        for name in dict.fromkeys([*map(plain_name, spelt), *self.name_of.owners]):
            is_function = isinstance(self.name_of.owners.get(name), UndefinedFunction)
            if is_known_function(name) and not is_function and name in self.name_of.owners:
                # A symbol gamma can stand beside the gamma function, as long as it is not declared.
                own += [] if name in hidden or any(name in text for text in self.written) else [name]
                continue
            is_reserved = is_known_function(name) or (is_function and name in _CONSTANT_NAMES)
            if name in hidden or (is_reserved and not can_declare) or (is_function and not _can_be_applied(name)):
                raise InputError(f"{name} already means a constant, a function or an operator here; rename yours")
            own.append(name)
        return own


def _free_symbols(formulas: list[Formula], spelt: list[str]) -> set[str]:
    return set(spelt).union(*(side.symbols for formula in formulas for side in formula.sides))


def _can_be_applied(name: str) -> bool:
    """Whether name(x) is read as a function of just that name, unlike ln(x), sum(x) or O(x)."""
    with suppress(InputError):
        node: Term = read_plain(f"{name}(x)")[0].sides[0]
        return node.name == name
    return False


def _with_known_functions_on_the_right(given: _Part) -> Sequence[_Part]:
    """On the left of a given, a name that is not reserved would introduce a function of the claim's own."""

    def introduces(side: Term) -> bool:
        return any(node.op == "call" and not FUNCTIONS[node.name].is_reserved for node in side.walk())

    if isinstance(given, str) or not introduces(given.sides[0]):
        return [given]
    if given.ops == ("in",):
        given = Formula((given.sides[0], call("floor", given.sides[0])), ("=",))
    return [
        Formula((ZERO, left - right) if introduces(right) else (right, left), (MIRRORED[op],))
        for op, left, right in zip(given.ops, given.sides, given.sides[1:], strict=False)
    ]


def _has_parameters(definition: _Part) -> bool:
    return isinstance(definition, Formula) and bool(definition.sides[0].args)


def _as_formulas(part: _Part) -> Sequence[Formula]:
    """Text that cannot be read is reported when the claim is."""
    if isinstance(part, Formula):
        return [part]
    with suppress(InputError):
        return read_latex(part, Letters()) if is_latex(part) else read_plain(part)
    return []


def _text(part: _Part, givens: list[Formula]) -> str:
    if isinstance(part, str):
        return part
    bounds = bounds_in(givens)
    return plain_formula(part.map(lambda side: with_reversed_limits(side, bounds)))
