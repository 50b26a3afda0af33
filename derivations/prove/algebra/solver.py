"""Signs by Z3's real arithmetic. Only an answer of "unsatisfiable" is ever relied on."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import Any

from derivations import clock
from derivations.prove.algebra.angles import pi
from derivations.prove.algebra.axioms import axioms, comparison, defined, is_manageable
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.polynomials import degrees, monomials
from derivations.prove.algebra.ratios import Fact, Ratio

Model = dict[str, Fraction]
# Z3 counts its own steps, so these limits give the same answer on a slow machine as on a fast one.
_STEPS = {False: 150_000, True: 3_000_000}
_SECONDS = {False: 0.5, True: 3.0}


@cache
def _session() -> Any:
    import z3

    return z3.Context()


def forget() -> None:
    """Start afresh, so that an answer does not depend on which claims came before."""
    _session.cache_clear()


def contradict(field: Field, facts: Sequence[Fact], denial: Fact | None, *, thorough: bool) -> bool | Model:
    """True if the facts and the denial cannot all hold. Otherwise a point worth testing, which may be empty."""
    if denial and not is_manageable(denial[1]):
        return {}
    facts = [fact for fact in facts if is_manageable(fact[1])]
    reach = [_needs(field, value.generators) for _, value in facts]
    near = _needs(field, denial[1].generators) if denial else set().union(*reach)
    if denial and not thorough and _has_a_free_part(field, denial[1], reach):
        return {}
    far = set(near)
    for linked in reach * 4:
        far |= linked if linked & far else set()
    has_functions = any(field.generators[index].kind not in ("symbol", "root", "abs", "pi") for index in far)
    attempts = [(near, False), (far, False), *[(near, True), (far, True)] * (thorough and has_functions)]
    model: Model = {}
    for place, (relevant, full) in enumerate(attempts):
        if (relevant, full) not in attempts[:place]:
            used = [fact for fact, needed in zip(facts, reach, strict=True) if needed <= relevant]
            assertions = [_assertion(field, *fact) for fact in [*used, *([denial] if denial else [])]]
            assertions += axioms(field, relevant, full=full)
            outcome = _check(field, relevant, assertions, thorough=thorough, whole=False)
            if outcome is True:
                return True
            model = outcome or model
    if thorough and any(field.generators[index].is_integer for index in far):
        return _check(field, far, assertions, thorough=False, whole=True) or model
    return model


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


def _check(field: Field, relevant: set[int], assertions: list[str], *, thorough: bool, whole: bool) -> bool | Model:
    import z3  # slow to load, and a plain identity never gets here

    clock.tick()
    lines = [f"(declare-const g{index} Real)" for index in sorted(relevant)]
    lines += [
        f"(assert (is_int g{index}))" for index in sorted(relevant) if whole and field.generators[index].is_integer
    ]
    lines += [f"(assert {assertion})" for assertion in assertions]
    solver = z3.SimpleSolver(ctx=_session()) if whole else z3.Tactic("qfnra-nlsat", _session()).solver()
    solver.set("rlimit", _STEPS[thorough])
    solver.set("timeout", max(1, int(1000 * min(_SECONDS[thorough], clock.remaining()))))
    solver.from_string("\n".join(lines))
    answer = solver.check()
    if answer == z3.unsat:
        return True
    model: Model = {}
    if answer == z3.sat and thorough:
        values = solver.model()
        for declaration in values.decls():
            with suppress(AttributeError, ValueError, IndexError):
                item, value = field.generators[int(declaration.name()[1:])], values[declaration]
                if item.kind == "symbol":
                    model[item.term.name] = (value.approx(30) if z3.is_algebraic_value(value) else value).as_fraction()
    return model
