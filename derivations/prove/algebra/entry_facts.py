"""What the catalogue says of a function that the algebra treats as a letter: its values, its inverse and its facts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary, WeakSet

from derivations.evaluate.values.compiler import evaluate
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.entry_formulas import conditions_at, fact_at, formula_at, general_call
from derivations.notation.formulas import MIRRORED, SIGNS, Relation
from derivations.notation.terms import BINDERS, Term, call
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.ratios import Fact, Ratio, Stuck
from numeric.balls import ball, exact
from numeric.errors import NoValue

# The normal form of a formula of an entry, given the values of the entry's parameters.
Convert = Callable[[Term, Sequence[Ratio]], Ratio]
_MOST_CANDIDATES = 24


class Implication(NamedTuple):
    conditions: tuple[Fact, ...]
    conclusion: Fact


class Facts(NamedTuple):
    """The `implications` hold wherever the `domain` does. That is None if it cannot be stated as comparisons."""

    domain: tuple[Fact, ...] | None
    implications: tuple[Implication, ...] = ()

    @property
    def values(self) -> list[Ratio]:
        parts = [fact for conditions, conclusion in self.implications for fact in (*conditions, conclusion)]
        return [value for _, value in (*(self.domain or ()), *parts)]


_facts: WeakKeyDictionary[Generator, Facts] = WeakKeyDictionary()
_stating: WeakSet[Field] = WeakSet()


def facts_of(item: Generator) -> Facts | None:
    return _facts.get(item)


def value_of(
    field: Field, node: Term, args: Sequence[Ratio], convert: Convert, normal: Callable[[Term], Ratio]
) -> Ratio:
    """The value of a call, wherever it is defined. `args` are the normal forms of its arguments."""
    entry, general, x = FUNCTIONS[node.name], general_call(node.name), args[0]
    if entry.parity and x and x.above.leading_coefficient() < 0:
        return value_of(field, call(node.name, -node.args[0]), [-x], convert, normal) * Ratio(entry.parity)
    for point, value in entry.values.items():
        if not field.reduce(convert(formula_at(point, general), args) - x):
            return convert(formula_at(value, general), args)
    if entry.inverse and not field.matching(node.name, x):
        for candidate in _preimages(node.name, node.args[0], field.term(x)):
            with suppress(Stuck):
                if _is_value(field, general, x, found := normal(candidate), convert):
                    return found
    item = field.generator(node.name, tuple(args), lambda *inner: call(node.name, *inner))
    # A fact may bring in the function at another argument. That one gets no facts, or there would be no end.
    if item not in _facts and field not in _stating:
        _stating.add(field)
        try:
            _facts[item] = _instances(general, args, convert)
        finally:
            _stating.remove(field)
    return item.ratio


def _is_value(field: Field, general: Term, x: Ratio, candidate: Ratio, convert: Convert) -> bool:
    """If x is the inverse at a point of the image, that point is the function's value."""
    entry = FUNCTIONS[general.name]
    if field.reduce(convert(formula_at(entry.inverse, general), [candidate]) - x):
        return False
    image = conditions_at(entry.image, general)
    return all(field.knowledge.shows(bound.op, convert(bound.difference, [candidate])) for bound in image)


@lru_cache(maxsize=1024)
def _preimages(name: str, written: Term, reduced: Term) -> list[Term]:
    """Parts of an argument at which the inverse seems to give that argument. A numeric trial keeps them few."""
    found = []
    for argument in dict.fromkeys((written, reduced)):
        parts = [] if argument.has(*BINDERS) else list(dict.fromkeys(argument.walk()))[:_MOST_CANDIDATES]
        for candidate in (signed for part in parts for signed in (part, -part)):
            if _seems_zero(formula_at(FUNCTIONS[name].inverse, call(name, candidate)) - argument):
                found.append(candidate)
    return found


def _seems_zero(term: Term) -> bool:
    # Any function will do for an unknown one.
    term = term.transform(lambda node: call("atan", node.args[0]) if node.op == "apply" else node)
    for scale in (Fraction(3, 7), Fraction(17, 7), Fraction(-3, 7)):
        values = {name: exact(scale * Fraction(11, 11 + place)) for place, name in enumerate(sorted(term.symbols))}
        with suppress(NoValue):
            return 0 in ball(evaluate(term, dict(values), 5))
    return False


def _instances(general: Term, args: Sequence[Ratio], convert: Convert) -> Facts:
    def stated(relations: Iterable[Relation]) -> tuple[Fact, ...]:
        relations = list(relations)
        if any(relation.op not in SIGNS for relation in relations):
            raise Stuck("a condition is no comparison")
        return tuple((relation.op, convert(relation.difference, args)) for relation in relations)

    try:
        domain = stated(conditions_at(FUNCTIONS[general.name].domain, general))
    except Stuck:
        return Facts(None)
    implications = []
    for conditions, conclusion in statements(general.name):
        with suppress(Stuck):
            implications.append(Implication(stated(conditions), stated([conclusion])[0]))
    return Facts(domain, tuple(implications))


@cache
def statements(name: str) -> list[tuple[list[Relation], Relation]]:
    """All that an entry implies of one value of its function, as conditions and a conclusion in its parameters."""
    return list(_statements(general_call(name)))


def _statements(general: Term) -> Iterator[tuple[list[Relation], Relation]]:
    entry, x = FUNCTIONS[general.name], general.args[0]
    yield from (fact_at(text, general) for text in entry.facts)
    yield from (([], bound) for bound in conditions_at(entry.image, call(general.name, general)))
    if entry.inverse:
        yield [], Relation("=", formula_at(entry.inverse, call(general.name, general)), x)
    for point, value in entry.values.items():
        for op in "=<>" if entry.direction else "=":
            result = Relation(op if entry.direction > 0 else MIRRORED[op], general, formula_at(value, general))
            yield [Relation(op, x, formula_at(point, general))], result
