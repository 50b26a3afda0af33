"""From a chain to its links, each a relation between two sides in every ordinary reading."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from derivations.claims.reading.doubtful.imaginary_unit import in_parts
from derivations.documents.findings import Place
from derivations.documents.reading.book_terms import Reading, Unread
from derivations.documents.reading.dots import without_dots
from derivations.documents.statements.chains import Cues, Group, Side, Statement
from derivations.documents.support.shapes import has_operation, is_closed, is_counter
from derivations.notation.formulas import SIGNS, Formula
from derivations.notation.terms import Term, infinity_sign, symbol

_KNOWN = (*SIGNS, ":=", "~=", "->", "in")
_COMMAND = re.compile(r"\\[A-Za-z]+")


@dataclass(frozen=True)
class Version:
    """One reading of a link. One that is not `is_sure` is a guess, which may confirm the link but not accuse it."""

    formula: Formula
    note: str = ""
    is_sure: bool = True
    bounds: tuple[Formula, ...] = ()
    is_as_printed: bool = True
    # Only a near miss of the likeliest reading shows a slip.
    is_likeliest: bool = True
    # The sums and products that stand for dots. No printer's slip can lie inside them.
    unprinted: frozenset[Term] = frozenset()


@dataclass(frozen=True)
class Approach:
    """What "as n -> oo" says. `side` is 1 from above, -1 from below, and else 0."""

    variable: str
    point: Term
    side: int = 0


@dataclass(frozen=True)
class Link:
    """`rank` counts the links before it in its chain. Without `versions`, `fault` says why.

    In a chain that `has_primitive`, two sides may differ by a constant of integration.
    """

    place: Place
    statement: Statement
    before: Side
    side: Side
    rank: int
    versions: tuple[Version, ...] = ()
    fault: Unread | None = None
    has_primitive: bool = False
    # It is an answer, or what a theorem states.
    is_result: bool = False
    # A clause such as "if m > 0" stands beside it.
    has_condition: bool = False

    @property
    def formula(self) -> Formula:
        return self.versions[0].formula

    @property
    def is_equation(self) -> bool:
        return self.formula.ops[0] in ("=", "~=")

    @property
    def cues(self) -> Cues:
        """The words before a chain speak of its first link."""
        cues = self.statement.cues
        if self.side.relation == ":=":
            return Cues(defines=True)
        return replace(cues, defines=False, supposes=False, concludes=True) if self.rank else cues

    @property
    def is_loose(self) -> bool:
        """Whether even a whole number in it may be rounded."""
        return self.statement.cues.approximates or self.side.relation == "~=" or bool(self.side.unit)


def approach_of(statement: Statement, reading: Reading) -> Approach | None:
    match statement.sides, reading.sides:
        case (_, Side(relation="->", text=text)), (Term(op="symbol", name=name), Term() as point):
            sign = text.replace(" ", "")[:2]
            return Approach(name, point, {"+0": 1, "-0": -1}.get(sign, 0))
    return None


def links(group: Group, statement: Statement, readings: Sequence[Reading], approach: Approach | None) -> list[Link]:
    found: list[Link] = []
    for index, side in enumerate(statement.sides[1:]):
        before = statement.sides[index]
        printed = f"{before.text} {side.relation} {side.text}".strip()
        place = Place(group.file, side.line, group.where, side.label, printed)
        link = Link(place, statement, before, side, index + statement.continues)
        pairs = [(reading.sides[index], reading.sides[index + 1], reading.note) for reading in readings]
        so_far = readings[0].sides[: index + 2]
        has_primitive = any(isinstance(term, Term) and term.has("primitive") for term in so_far)
        versions = _versions(side.relation, pairs, approach)
        if _names_points(f"{before.text} {side.text}"):
            versions = Unread("a figure: its capitals name segments or angles")
        if isinstance(versions, Unread):
            found.append(replace(link, fault=versions))
        else:
            found.append(replace(link, versions=versions, has_primitive=has_primitive and side.relation == "="))
    return found


def _names_points(text: str) -> bool:
    """In AB/AC = DB/DC all letters are capitals in twos or threes, and these share their ends. They are no products."""
    runs = set(re.findall("[A-Za-z]+", _COMMAND.sub(" ", text)))
    letters = "".join(runs)
    return letters.isupper() and all(len(run) in (2, 3) for run in runs) and len(set(letters)) < len(letters)


def _versions(
    relation: str, pairs: list[tuple[Term | Unread, Term | Unread, str]], approach: Approach | None
) -> tuple[Version, ...] | Unread:
    if relation == "in" and isinstance(member := pairs[0][0], Term):
        return (Version(Formula((member,), ("in",))),)
    read = [(left, right, note) for left, right, note in pairs if isinstance(left, Term) and isinstance(right, Term)]
    if not read:
        faults = [side for side in pairs[0][:2] if isinstance(side, Unread)]
        return max(faults, key=lambda fault: (fault.is_malformed, fault is faults[-1]))
    if relation not in _KNOWN:
        return Unread(f"no exact relation: {relation}")
    if relation == "->" and not approach:
        return Unread("an arrow: the variable of its limit is not named beside it")
    found: dict[Formula, Version] = {}
    for left, right, note in read:
        for version in _completed(_related(relation, left, right, approach, note)):
            found.setdefault(version.formula, replace(version, is_likeliest=(left, right) == read[0][:2]))
    for version in list(found.values()):
        found |= {other.formula: other for other in _with_imaginary_unit(version)}
    return tuple(found.values()) or Unread("dots: they leave terms unsaid")


def _related(relation: str, left: Term, right: Term, approach: Approach | None, note: str) -> Version:
    if left.op == "apply" and left.symbols and not left.order and relation == "=":
        right = _with_own_values_named(right, left.name)
    if relation == "->" and approach:
        left = Term("limit", (left, approach.point), approach.variable, approach.side)
    limits = (node for side in (left, right) for node in side.walk() if node.op == "limit")
    counters = {node.name for node in limits if is_counter(node.name) and infinity_sign(node.args[1])}
    wholes = tuple(Formula((symbol(name),), ("in",)) for name in sorted(counters))
    return Version(Formula((left, right), ("=" if relation in (":=", "->") else relation,)), note, bounds=wholes)


def _with_own_values_named(body: Term, function: str) -> Term:
    """In a formula for A(t), the A(0) is a constant like A_0, and makes no recurrence of it."""
    is_recurrence = any(node.op == "apply" and node.name == function and node.symbols for node in body.walk())
    if is_recurrence or function.endswith("_"):
        return body

    def named(node: Term) -> Term:
        is_own = (node.op, node.name, node.order) == ("apply", function, 0)
        return Term("apply", node.args, f"{function}_") if is_own else node

    return body.transform(named)


def _completed(version: Version) -> Iterator[Version]:
    formula = version.formula
    if not any(side.has("dots") for side in formula.sides):
        yield version
        return
    for completion in without_dots(*formula.sides):
        sides, note = (completion.left, completion.right), "; ".join(filter(None, (version.note, completion.note)))
        if formula.ops == ("=",) or not any(side.has("order") for side in sides):
            sums = frozenset(node for side in sides for node in side.walk() if node.op in ("sum", "product"))
            completed = replace(formula, sides=sides)
            yield Version(completed, note, completion.is_sure, version.bounds, unprinted=sums - set(formula.walk()))


def _with_imaginary_unit(version: Version) -> Iterator[Version]:
    formula = version.formula
    has_unit = any("i" in side.symbols for side in formula.sides)
    is_plain = not any(map(has_operation, formula.sides)) and not all(map(is_closed, formula.sides))
    if has_unit and is_plain and formula.ops == ("=",) and (parted := in_parts(formula, "i")):
        yield Version(
            parted, "with i as the imaginary unit, and the other letters real", is_as_printed=False, is_likeliest=False
        )
