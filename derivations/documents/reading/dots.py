"""What the dots in a sum or a product stand for: a general term, or the remainder of a power series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import islice, pairwise, product

from derivations.documents.reading import patterns
from derivations.documents.reading.book_parser import added, negative, times
from derivations.documents.reading.book_terms import DOTS
from derivations.documents.reading.book_writer import written
from derivations.notation.terms import INFINITY, ONE, ZERO, Term, fresh_name, number, symbol

_MOST_COMPLETIONS = 6
_LARGEST_TERM = 600
_MOST_SKIPPED = 3


@dataclass(frozen=True)
class Completion:
    """A formula with its dots written out. Only one that `is_sure`, the sole ordinary meaning, may accuse."""

    left: Term
    right: Term
    is_sure: bool
    note: str


@dataclass(frozen=True)
class _Way:
    term: Term
    is_sure: bool = True
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Series:
    """The printed terms of a power series, with their degrees in `variable`, or in its reciprocal if `sign` is -1."""

    terms: tuple[Term, ...]
    degrees: tuple[Fraction, ...]
    variable: str
    sign: int

    def up_to(self, degree: Fraction) -> list[Term]:
        return [term for term, own in zip(self.terms, self.degrees, strict=True) if own <= degree]

    def remainder(self, degree: Fraction) -> Term:
        step = min([Fraction(1), *(after - before for before, after in pairwise(self.degrees))])
        power = symbol(self.variable) ** number(degree + step)
        return Term("order", (power if self.sign > 0 else ONE / power,))


def without_dots(left: Term, right: Term) -> list[Completion]:
    """The ways to write the formula without dots, the likeliest first."""
    if left.size + right.size > _LARGEST_TERM:
        return []
    taken = left.symbols | right.symbols
    index = next((name for name in "kji" if name not in taken), None) or fresh_name("k", taken)
    found = list(_as_power_series(left, right))
    for one, other in islice(product(_ways(left, index), _ways(right, index)), _MOST_COMPLETIONS):
        note = ", ".join(dict.fromkeys(one.notes + other.notes))
        found.append(Completion(one.term, other.term, one.is_sure and other.is_sure, note))
    if (matched := _term_by_term(left, right)) is not None:
        found.append(matched)
    return found[:_MOST_COMPLETIONS]


def _as_power_series(left: Term, right: Term) -> Iterator[Completion]:
    if left.has("dots") and right.has("dots"):
        for one, other in product(_series(left), _series(right)):
            if (one.variable, one.sign) == (other.variable, other.sign):
                degree = min(one.degrees[-1], other.degrees[-1])
                remainder = min(one, other, key=lambda series: series.degrees[-1]).remainder(degree)
                sides = added(*one.up_to(degree) or [ZERO]), added(*other.up_to(degree), remainder)
                yield Completion(*sides, True, f"with both series cut at {written(remainder)}")
        return
    dotted, closed = (left, right) if left.has("dots") else (right, left)
    candidates = _series(dotted)
    candidates = [series for series in candidates if series.variable in closed.symbols] or candidates
    for series in candidates[:3]:
        remainder = series.remainder(series.degrees[-1])
        side = added(*series.terms, remainder)
        # 1 + rt + … may go on in powers of either letter. Of (1 + 1/n)^n, the terms left out are not small.
        is_sure = len(series.terms) > min(2, len(candidates)) and not _is_in_exponent_and_base(closed, series.variable)
        sides = (side, right) if dotted == left else (left, side)
        yield Completion(*sides, is_sure, f"with the dots as {written(remainder)}")


def _is_in_exponent_and_base(term: Term, name: str) -> bool:
    return any(node.op == "pow" and all(name in arg.symbols for arg in node.args) for node in term.walk())


def _series(side: Term) -> list[_Series]:
    """The side as a series in each letter whose powers rise from term to term, or else fall below zero."""
    terms = _opened(side)
    if not terms:
        return []
    found = []
    for sign, name in product((1, -1), sorted(side.symbols, key=lambda name: (name not in "hxtz", name))):
        degrees = [sign * degree for term in terms if (degree := _degree(term, name)) is not None]
        if len(degrees) == len(terms) and degrees[-1] > 0 and all(a < b for a, b in pairwise(degrees)):
            found.append(_Series(tuple(terms), tuple(degrees), name, sign))
    return found


def _opened(term: Term) -> list[Term]:
    """The printed terms of a sum that ends in dots, with a factor before its bracket multiplied in."""
    places = [place for place, arg in enumerate(term.args) if arg.has("dots")]
    if len(places) != 1:
        # A general term between two rows of dots adds nothing to the first terms.
        is_general = term.op == "add" and len(places) == 2 and term.args[-3::2] == (DOTS, DOTS)
        return _opened(added(*term.args[:-2])) if is_general else []
    place = places[0]
    if term.op == "add" and place == len(term.args) - 1:
        rest = [] if term.args[-1] == DOTS else _opened(term.args[-1])
        return [*term.args[:-1], *rest] if rest or term.args[-1] == DOTS else []
    if term.op in ("mul", "neg") or (term.op == "div" and place == 0):
        return [term.with_args(*term.args[:place], part, *term.args[place + 1 :]) for part in _opened(term.args[place])]
    return []


def _degree(term: Term, name: str) -> Fraction | None:
    """p, if the term is a constant times the letter to the power p."""
    if name not in term.symbols:
        return None if term.has("differential", "prime") else Fraction(0)
    if term.op == "symbol":
        return Fraction(1)
    degrees = [_degree(arg, name) for arg in term.args]
    match term.op, degrees:
        case "neg", [degree]:
            return degree
        case (("mul" | "div"), [Fraction() as first, Fraction() as second]):
            return first + second if term.op == "mul" else first - second
        case "pow", [Fraction() as degree, _] if term.args[1].rational is not None:
            return degree * term.args[1].rational
        case "call", [Fraction() as degree] if term.name == "sqrt":
            return degree / 2
        case "add", [degree, *_] if len(set(degrees)) == 1:
            return degree
    return None


def _ways(term: Term, index: str) -> list[_Way]:
    if not term.has("dots"):
        return [_Way(term)]
    parts = list(term.args) if term.op == "add" else _factors(term)
    if DOTS in parts:
        return [] if term == DOTS else _completed("sum" if term.op == "add" else "product", parts, index)
    choices = islice(product(*(_ways(arg, index) for arg in term.args)), _MOST_COMPLETIONS)
    return [
        _Way(
            term.with_args(*(way.term for way in ways)),
            all(way.is_sure for way in ways),
            tuple(note for way in ways for note in way.notes),
        )
        for ways in choices
    ]


def _factors(term: Term) -> list[Term]:
    if term.op != "mul":
        return [term]
    first = term.args[0]
    return [*([negative(ONE), first.args[0]] if first.op == "neg" else _factors(first)), term.args[1]]


def _completed(kind: str, parts: list[Term], index: str) -> list[_Way]:
    """The first dots are written out. Terms before the pattern and after its last term stay as they are."""
    place = parts.index(DOTS)
    head, tail = parts[:place], parts[place + 1 :]
    if not head or any(term.has("dots") for term in (*head, *tail[:1])):
        return []
    for skipped in range(min(_MOST_SKIPPED + 1, max(1, len(head) - 1))):
        if found := _fitted(kind, head[skipped:], tail, index):
            break
    # One first term shows little, unless it is a_1.
    is_sure = len(found) == 1 and bool(tail) and (len(head) > 1 or head[0].has("apply"))
    ways = []
    for whole, rest in found:
        terms = [*head[:skipped], whole, *rest]
        joined = added(*terms) if kind == "sum" else reduce(times, terms)
        notes = (f"with the dots as {written(whole)}",)
        ways += [_Way(way.term, is_sure and way.is_sure, notes + way.notes) for way in _ways(joined, index)]
    return ways[:_MOST_COMPLETIONS]


def _fitted(kind: str, head: Sequence[Term], tail: Sequence[Term], index: str) -> list[tuple[Term, Sequence[Term]]]:
    """Each different sum or product that fits, with the terms that follow it."""
    is_endless = not tail or list(tail[1:]) == [DOTS]
    if not tail and len(head) < 3 and not (len(head) == 2 and all(term.has("apply") for term in head)):
        return []
    found: list[tuple[Term, Sequence[Term]]] = []
    seen: list[tuple[float, ...]] = []
    for pattern in patterns.fitting(head, tail[0] if tail else None, index):
        last = patterns.last_position(pattern, tail[0], len(head)) if tail else INFINITY
        if last is None:
            continue
        length = patterns.values(ONE if is_endless else last - number(pattern.first))
        marks = (*length, *pattern.values(number(pattern.first + len(head))))
        if not any(patterns.are_close(marks, other) for other in seen):
            seen.append(marks)
            whole = Term(kind, (pattern.term, number(pattern.first), INFINITY if is_endless else last), index)
            found.append((whole, () if is_endless else tail[1:]))
    return found


def _term_by_term(left: Term, right: Term) -> Completion | None:
    """Two sums with their dots in the same places, whose printed terms agree one by one."""
    if not (left.op == right.op == "add" and len(left.args) == len(right.args) and DOTS in left.args):
        return None
    pairs = [pair for pair in zip(left.args, right.args, strict=True) if pair != (DOTS, DOTS)]
    if not pairs or not all(patterns.are_close(patterns.values(one), patterns.values(other)) for one, other in pairs):
        return None
    sides = [added(*terms) for terms in zip(*pairs, strict=True)]
    is_free = not any(side.has("dots") for side in sides)
    return Completion(sides[0], sides[1], False, "with the printed terms matched one by one") if is_free else None
