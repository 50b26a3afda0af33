"""Holding a verdict on the text against what the caller's sympy objects say beyond it (`Unwritten`).

A narrower assumption, such as prime: the text claims more, so its proof stands unless no value is left. Special cases
are judged in which the symbols have values that satisfy the assumption. One that holds shows that a value is left,
and only one that fails refutes.

A wider one, such as complex: a real witness refutes. A proof stands only where `continuation` extends it.

A function's sign: a law is checked where the claim uses the function. A strict sign can be continued from there.
A weak one may not, since g(x) = x on [0, 1] has a slope at 0 that no nonnegative function has.

A rounded float: the verdict must be the same for each number that it may stand for.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

from derivations.claims.claim import Claim, Verdict
from derivations.claims.meaning.problem import Problem
from derivations.claims.results import Result
from derivations.claims.running_variable import applications
from derivations.engine.continuation import extends_beyond_reals
from derivations.notation.plain.plain_writer import plain
from derivations.notation.unwritten import Unwritten

Judge = Callable[[Claim], Result]
_HOLDING = (Verdict.PROVED, Verdict.SUPPORTED)
_MOST_CASES = 16


def has_extras(claim: Claim) -> bool:
    return replace(claim.unwritten, is_literal=False) != Unwritten()


def held_against_extras(result: Result, problem: Problem, judge: Judge) -> Result:
    for weighed in (_with_signs, _with_narrower, _with_wider, _with_floats):
        if result.verdict is not Verdict.UNDECIDED:
            result = weighed(result, problem, judge)
    return result


def _undecided(result: Result, reason: str) -> Result:
    return Result(result.claim, Verdict.UNDECIDED, reason=reason, reading=result.reading, latex=result.latex)


def _with_signs(result: Result, problem: Problem, judge: Judge) -> Result:
    claim = result.claim
    if result.verdict is not Verdict.REFUTED:
        return result
    signs, nodes = dict(claim.unwritten.signs), {node for node in problem.walk() if node.op == "apply"}
    if problem.ranges or problem.range.is_whole:
        free = {node for item in problem.givens + problem.goals for node in applications(item.difference)}
        if hidden := sorted({node.name for node in nodes - free} & signs.keys()):
            return _undecided(result, f"it fails, but perhaps only where {hidden[0]} lacks its assumed sign")
    varied = {node.name for node in nodes if node.order}
    varied = varied.union(*(node.functions for node in problem.walk() if node.op in ("diff", "limit")))
    has_series = any(goal.remainder for goal in problem.goals)
    strict = {name: op[0] for name, op in signs.items() if op in (">=", "<=") and (name in varied or has_series)}
    if not strict:
        return result
    case = judge(replace(claim, unwritten=replace(claim.unwritten, signs=tuple((signs | strict).items()))))
    if case.verdict is Verdict.REFUTED:
        return replace(case, claim=claim)
    return _undecided(result, f"it fails, but perhaps only if {min(strict)} loses its assumed sign beside a zero")


def _with_narrower(result: Result, problem: Problem, judge: Judge) -> Result:
    narrower = result.claim.unwritten.narrower
    if not narrower or result.verdict is Verdict.INVALID:
        return result
    unused = " and ".join(map(str, narrower))
    running = {problem.variable, *(goal.remainder.variable for goal in problem.goals if goal.remainder)}
    if any(item.name in running for item in narrower):
        return _undecided(result, f"a variable that runs takes every value of its range, which {unused} forbids")
    has_value = False
    for case in map(judge, islice(_special_cases(result, problem), _MOST_CASES)):
        if case.verdict is Verdict.REFUTED:
            return replace(case, claim=result.claim)
        has_value |= case.verdict in _HOLDING
        if has_value and result.verdict is Verdict.PROVED:
            return result
    if result.verdict is Verdict.REFUTED:
        return _undecided(result, f"no proof can use {unused}; without that it fails, and with it no failure was found")
    return result if has_value else _undecided(result, f"no point was found where the givens hold with {unused}")


def _special_cases(result: Result, problem: Problem) -> Iterator[Claim]:
    """A function is made a constant."""
    from derivations.notation.symbolic.sympy_assumptions import admitted_values
    from derivations.notation.symbolic.sympy_reader import from_sympy

    claim, narrower = result.claim, result.claim.unwritten.narrower
    functions = {item.name for item in narrower if item.is_function}
    signs = tuple(sign for sign in claim.unwritten.signs if sign[0] not in functions)
    plainer = replace(claim.unwritten, narrower=(), wider=(), floats=(), signs=signs)
    choices = [admitted_values(item, _telling_values(item.name, result, problem)) for item in narrower]
    width = max(2, int(1000 ** (1 / len(choices))))
    for places in sorted(islice(product(*(range(len(values[:width])) for values in choices)), 1000), key=sum):
        chosen = zip(narrower, choices, places, strict=True)
        values = {item.name: plain(from_sympy(values[place])) for item, values, place in chosen}
        given = [f"{name} = {value}" for name, value in values.items() if name not in functions]
        define = [f"{name}({name}_at) = {value}" for name, value in values.items() if name in functions]
        yield replace(claim, given=(*claim.given, *given), define=(*define, *claim.define), unwritten=plainer)


def _telling_values(name: str, result: Result, problem: Problem) -> list[Fraction]:
    """Its value in the witness, and the numbers that it is compared with."""
    found = []
    with suppress(KeyError, ValueError):
        found.append(Fraction(dict(result.witness.point if result.witness else ())[name]))
    sides = (
        side for item in problem.givens + problem.goals if name in item.symbols for side in (item.left, item.right)
    )
    return found + [side.rational for side in sides if side.rational][:6]


def _with_wider(result: Result, problem: Problem, _: Judge) -> Result:
    wider = result.claim.unwritten.wider
    if not wider or result.verdict is Verdict.REFUTED:
        return result
    names, unused = {item.name for item in wider}, " and ".join(map(str, wider))
    if result.verdict is Verdict.INVALID:
        return _undecided(result, f"{unused} admits more than real values, among which {result.reason}")
    if extends_beyond_reals(problem, names):
        return result
    return _undecided(result, f"it is {result.verdict} for real values, but {unused} admits others; use real=True")


def _with_floats(result: Result, _: Problem, judge: Judge) -> Result:
    claim, floats = result.claim, result.claim.unwritten.floats
    for reading in dict.fromkeys(tuple((row[0], row[place]) for row in floats) for place in (1, 2) if floats):
        other = judge(_with_numbers(claim, dict(reading)))
        if result.verdict in _HOLDING and other.verdict in _HOLDING:
            result = result if other.verdict is Verdict.PROVED else replace(other, claim=claim, latex=result.latex)
        elif other.verdict is not result.verdict:
            changes = " and ".join(f"{new} for {old}" for old, new in reading)
            reason = f"a Float is rounded: it is {result.verdict}, but {other.verdict} with {changes}; use Rational"
            return _undecided(result, reason)
    return result


def _with_numbers(claim: Claim, numbers: dict[str, str]) -> Claim:
    def changed(text: str) -> str:
        return re.sub(r"(?<![\w.])[\d.]+(e-?\d+)?", lambda found: numbers.get(found[0], found[0]), text)

    given, define = tuple(map(changed, claim.given)), tuple(map(changed, claim.define))
    unwritten = replace(claim.unwritten, floats=())
    return replace(claim, states=changed(claim.states), given=given, define=define, unwritten=unwritten)
