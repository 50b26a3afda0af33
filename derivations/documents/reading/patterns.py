"""The general term of a sum or product of which only some terms are printed.

Candidates come from the last term, from what differs between two terms, and from the two progressions. One is kept
only if it gives every printed term, which is tested in floating point at two places. A pattern is a way of reading,
and proves nothing: the formula that it completes is judged like any other.
"""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product

from derivations.notation.terms import ONE, TWO, Term, call, number, symbol

_WHOLE_LETTERS = "nmrkpqsNjl"
_MOST_USES = 4
_LONGEST_SEARCH = 120
_TABLES = {
    symbol("n") ** TWO: {Fraction(n * n): number(n) for n in range(1, 30)},
    call("factorial", symbol("n")): {Fraction(math.factorial(n)): number(n) for n in range(1, 15)},
}


@dataclass(frozen=True)
class Pattern:
    """`term` holds the letter `index`, which is `first` in the first printed term."""

    term: Term
    index: str
    first: int

    def values(self, position: Term) -> tuple[float, ...]:
        return values(self.term.substitute({self.index: position}))

    def gives(self, position: Term, printed: Term) -> bool:
        return are_close(self.values(position), values(printed))


def values(term: Term) -> tuple[float, ...]:
    """The term at two places, or nan. An unknown function is some fixed function, different for each name."""
    try:
        return _value(term, 0), _value(term, 1)
    except (ArithmeticError, ValueError):
        return math.nan, math.nan


def are_close(first: Sequence[float], second: Sequence[float]) -> bool:
    return all(math.isfinite(a) and math.isclose(a, b, rel_tol=1e-10) for a, b in zip(first, second, strict=True))


def _value(term: Term, place: int) -> float:
    args = [_value(arg, place) for arg in term.args]
    seed = zlib.crc32(f"{term.op}{term.name}{term.order}{place}".encode()) / 2**32
    match term.op, term.name:
        case "number", digits:
            return float(digits)
        case "constant", "e" | "pi":
            return math.e if term.name == "e" else math.pi
        case "symbol", name if len(name) == 1 and name in _WHOLE_LETTERS:
            rank = _WHOLE_LETTERS.index(name)
            return (37, 23, 11, 13, 17, 7, 5, 29, 19, 9)[rank] + place * (3 + 2 * (rank < 2))
        case "add", _:
            return math.fsum(args)
        case "neg", _:
            return -args[0]
        case "mul", _:
            return args[0] * args[1]
        case "div", _:
            return args[0] / args[1]
        case "pow", _:
            return math.pow(*args)
        case "call", "factorial":
            return math.gamma(args[0] + 1)
        case "call", "binomial":
            return math.gamma(args[0] + 1) / math.gamma(args[1] + 1) / math.gamma(args[0] - args[1] + 1)
        case "call", "sqrt" | "exp" | "log" | "sin" | "cos":
            return float(getattr(math, term.name)(args[0]))
    return 1.3 + 0.4 * math.sin(7 * seed + sum((rank + seed) * arg for rank, arg in enumerate(args, 1)))


def fitting(head: Sequence[Term], general: Term | None, index: str) -> list[Pattern]:
    """The patterns that give all these first terms, the likeliest first. `general` is a later term in letters."""
    candidates = [*(_from_general(general, index) if general else ()), *_from_first_terms(head, index)]
    return [
        pattern
        for pattern in dict.fromkeys(candidates)
        if all(pattern.gives(number(position), term) for position, term in enumerate(head, pattern.first))
    ]


def last_position(pattern: Pattern, last: Term, printed: int) -> Term | None:
    """The value of the index in the last term: n, n - 1, 2n, n - m or a plain number."""
    letters = [symbol(name) for name in sorted((last.symbols | pattern.term.symbols) & set(_WHOLE_LETTERS))]
    letters = [letter for letter in letters if letter.name != pattern.index]
    stems = [*letters, *(TWO * letter for letter in letters), *(a - b for a in letters for b in letters if a != b)]
    positions = [stem + number(shift) for stem in stems for shift in (0, -1, 1, -2, 2, -3, -4)]
    start = pattern.first + printed
    if last.symbols <= pattern.term.symbols:
        here, following = (pattern.values(number(start + step))[0] for step in (0, 1))
        steps = (values(last)[0] - here) / (following - here) if following != here else 0
        reached = [round(steps)] if 0 < steps < 1e9 else []
        positions += [number(start + step) for step in (*reached, *range(_LONGEST_SEARCH))]
    found = (position for position in positions if pattern.gives(position, last))
    # A term that comes again, as in 1 + 1 + … + 1, does not show where the sum ends.
    return next((at for at in found if not any(pattern.gives(at + step, last) for step in (ONE, TWO))), None)


def _from_general(general: Term, index: str) -> Iterator[Pattern]:
    """Some uses of a letter count the terms, and the others stay, as in n/(n + n)."""
    for name in sorted(general.symbols & set(_WHOLE_LETTERS)):
        uses = sum(node == symbol(name) for node in general.walk())
        choices = product((True, False), repeat=uses) if uses <= _MOST_USES else [(True,) * uses]
        for choice in filter(any, choices):
            term = _with_uses_replaced(general, symbol(name), symbol(index), iter(choice))
            yield from (Pattern(term, index, first) for first in (1, 0, 2, 3))


def _with_uses_replaced(term: Term, old: Term, new: Term, choice: Iterator[bool]) -> Term:
    if term == old:
        return new if next(choice) else old
    return term.with_args(*(_with_uses_replaced(arg, old, new, choice) for arg in term.args))


def _from_first_terms(head: Sequence[Term], index: str) -> Iterator[Pattern]:
    if len(head) < 2:
        return
    position = symbol(index)
    progressions = [Pattern(term, index, 0) for term in _progressions(head[0], head[1], position, 0)]
    yield from progressions if all(term.rational is not None for term in head) else ()
    sizes = [_unsigned(term) for term in head]
    is_first_negative, is_second_negative = (size != term for size, term in zip(sizes[:2], head[:2], strict=True))
    sign = Term("pow", (-ONE, position)) if is_first_negative != is_second_negative else ONE
    shapes = islice(_generalised(sizes[-2], sizes[-1], position, len(head) - 2), 40)
    for size in (*shapes, *_progressions(sizes[0], sizes[1], position, 0)):
        yield Pattern(-(sign * size) if is_first_negative else sign * size, index, 0)
    yield from progressions


def _unsigned(term: Term) -> Term:
    if term.op in ("mul", "div"):
        return term.with_args(_unsigned(term.args[0]), term.args[1])
    return term.args[0] if term.op == "neg" else term


def _generalised(first: Term, second: Term, index: Term, position: int) -> Iterator[Term]:
    """The terms that are `first` at this position and `second` at the next, by a rule for each part that differs."""
    if first == second:
        yield first
        return
    if second.op == "pow" and first == second.args[0]:
        first = Term("pow", (first, ONE))
    elif second.op == "mul" and first == second.args[1]:
        first = Term("mul", (ONE, first))
    if first.args and (first.op, first.name, len(first.args)) == (second.op, second.name, len(second.args)):
        parts = [
            list(islice(_generalised(*pair, index, position), 6)) for pair in zip(first.args, second.args, strict=True)
        ]
        yield from (second.with_args(*args) for args in product(*parts))
    elif first.rational is not None and second.rational is not None:
        yield from _counting(first.rational, second.rational, index, position)
    else:
        yield from _progressions(first, second, index, position)


def _counting(first: Fraction, second: Fraction, index: Term, position: int) -> Iterator[Term]:
    """Two numbers in an arithmetic progression or a geometric one, or the squares or factorials of such."""
    yield from _progressions(number(first), number(second), index, position)
    for rule, roots in _TABLES.items():
        if first in roots and second in roots:
            yield rule.substitute({"n": next(_progressions(roots[first], roots[second], index, position))})


def _progressions(first: Term, second: Term, index: Term, position: int) -> Iterator[Term]:
    step, steps = _tidied(second - first), index - number(position)
    if first.rational is not None and step.rational is not None:
        yield step * index + number(first.rational - position * step.rational)
    else:
        yield first + step * steps
    if first.rational != 0:
        yield first * _tidied(second / first) ** steps


def _tidied(term: Term) -> Term:
    """A small rational, or a part of the term, where that has the same value."""
    found = values(term)
    if not all(map(math.isfinite, found)):
        return term
    simple = [number(Fraction(found[0]).limit_denominator(10_000))] if abs(found[0]) < 1e9 else []
    parts = sorted(islice(term.walk(), 60), key=lambda part: part.size)
    return next((part for part in (*simple, *parts) if are_close(values(part), found)), term)
