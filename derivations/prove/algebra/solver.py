"""Signs by Z3's real arithmetic. Only an answer of "unsatisfiable" is ever relied on."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Literal

from derivations.prove.algebra.angles import pi
from derivations.prove.algebra.axioms import axioms, comparison, defined, is_manageable
from derivations.prove.algebra.entry_facts import facts_of
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.polynomials import degrees, monomials
from derivations.prove.algebra.ratios import Fact, Ratio
from derivations.prove.algebra.scripts import Script

Model = dict[str, Fraction]
# How many facts in a row may link a generator to the question.
_FARTHEST = 4


@dataclass(frozen=True)
class Doubt:
    """The scripts that Z3 did not find unsatisfiable, and the symbol that each of their letters stands for."""

    scripts: Sequence[Script]
    symbols: dict[str, str]

    def model(self) -> Model:
        """A point worth testing, which may be empty."""
        values = next(filter(None, (script.solution() for script in reversed(self.scripts) if script.thorough)), {})
        return {self.symbols[letter]: value for letter, value in values.items() if letter in self.symbols}


def contradict(field: Field, facts: Sequence[Fact], denial: Fact | None, *, thorough: bool) -> Literal[True] | Doubt:
    """True if the facts and the denial cannot all hold."""
    tried = []
    for script in _scripts(field, facts, denial, thorough=thorough):
        if script.is_unsatisfiable():
            return True
        tried.append(script)
    return Doubt(tried, {f"g{item.index}": item.term.name for item in field.generators if item.kind == "symbol"})


def _scripts(field: Field, facts: Sequence[Fact], denial: Fact | None, *, thorough: bool) -> Iterator[Script]:
    """The same question with ever more of what is known."""
    if denial and not is_manageable(denial[1]):
        return
    facts = [fact for fact in facts if is_manageable(fact[1])]
    reach = [_needs(field, value.generators) for _, value in facts]
    near = _needs(field, denial[1].generators) if denial else set().union(*reach)
    if denial and not thorough and _has_a_free_part(field, denial[1], reach):
        return
    far = set(near)
    for _, linked in product(range(_FARTHEST), reach):
        far |= linked if linked & far else set()
    has_functions = any(field.generators[index].kind not in ("symbol", "root", "abs", "pi") for index in far)
    for full in (False, True) if thorough and has_functions else (False,):
        for relevant in (near,) if near == far else (near, far):
            used = [fact for fact, needed in zip(facts, reach, strict=True) if needed <= relevant]
            assertions = [_assertion(field, *fact) for fact in ([*used, denial] if denial else used)]
            assertions += axioms(field, relevant, full=full)
            yield Script(_text(relevant, assertions), thorough)
    if thorough and (integers := [f"(is_int g{index})" for index in sorted(far) if field.generators[index].is_integer]):
        yield Script(_text(far, integers + assertions), thorough=False, whole=True)


def _text(indices: set[int], assertions: list[str]) -> str:
    """An axiom may mention a generator beyond those asked about, as a sine's does its cosine. That one is left free."""
    mentioned = map(int, set(re.findall(r"g(\d+)", " ".join(assertions))))
    declarations = [f"(declare-const g{index} Real)" for index in sorted(indices.union(mentioned))]
    return "\n".join(declarations + [f"(assert {assertion})" for assertion in assertions])


def _has_a_free_part(field: Field, value: Ratio, reach: list[set[int]]) -> bool:
    """Whether a generator of which nothing is known can give the value any sign. Then Z3 need not be asked."""
    for index in value.generators.difference(*reach):
        is_plain = (
            field.generators[index].kind in ("symbol", "apply", "integral") and not field.generators[index].is_integer
        )
        if is_plain and degrees(value.above).get(index, 0) % 2 and index not in field.needs(value.generators - {index}):
            return True
    return False


def _needs(field: Field, indices: Iterable[int]) -> set[int]:
    found = field.needs(indices)
    for facts in filter(None, [facts_of(field.generators[index]) for index in found]):
        found |= field.needs(index for value in facts.values for index in field.reduce(value).generators)
    for index in list(found):
        if field.generators[index].kind == "cos":
            found.add(index + 1)
        if field.generators[index].kind in ("cos", "asin", "atan"):
            found |= pi(field).generators
    return field.needs(found)


def _assertion(field: Field, op: str, value: Ratio) -> str:
    if op in ("<", ">") and value.below.is_one():
        # A positive integer is at least 1.
        scale = Ratio(math.lcm(*(coefficient.denominator for coefficient, _ in monomials(value.above))))
        if field.is_integer(value * scale):
            return comparison(f"{op}=", value * scale - Ratio(1 if op == ">" else -1))
    return f"(and {defined(value)} {comparison(op, value)})"
