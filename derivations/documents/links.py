"""From a statement in LaTeX to its links, each a relation between two terms or a reason why it is not read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from derivations.claims.meaning.relations import last_digit
from derivations.documents.document import Cues, Side, Statement
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, read_latex, survey
from derivations.notation.terms import ZERO, Term, derivative_of, number, symbol

_DEFINING = (":=", "=:", r"\coloneqq", r"\eqqcolon", r"\triangleq")
_SETS = re.compile(r"\\mathbb\s*\{?\s*([NRZ])\s*\}?(.*)")
_COUNTING = re.compile(r"(\d+)\s*,(?:\s*\d+\s*,)*\s*\\[lc]?dots")
_INDEFINITE = re.compile(r"\\int(?![A-Za-z]|\s*(\\limits)?\s*[_^])")
# 0,784 and 2,5071 can only be decimals. 1,000 has two readings.
_DECIMAL_COMMA = re.compile(r"(?<![\d,.])(0(?=,\d\d)|\d+(?=,\d{4})),(?=\d+(?![\d,]))")


@dataclass(frozen=True)
class Link:
    """`place` counts the links before it in its chain. `formula` is None where `fault` says why."""

    statement: Statement
    place: int
    text: str
    side: Side
    formula: Formula | None = None
    fault: str = ""

    @property
    def cues(self) -> Cues:
        """The words before a chain speak of its first link."""
        if self.side.relation in _DEFINING:
            return Cues(defines=True)
        return Cues(concludes=True) if self.place else self.statement.cues


def links(statement: Statement, letters: Letters) -> list[Link]:
    sides = statement.sides
    if statement.fault or len(sides) == 1:
        return [Link(statement, 0, statement.text, sides[0], fault=statement.fault or "it states no relation")]
    found = []
    for place, (left, right) in enumerate(pairwise(sides), 1 if statement.continues else 0):
        link = Link(statement, place, f"{left.text} {right.relation} {right.text}".strip(), right)
        try:
            found += [replace(link, formula=formula) for formula in _formulas(left, right, letters)]
        except InputError as error:
            found.append(replace(link, fault=re.sub(r"^column \d+: ", "", str(error).partition("\n")[0])))
    return found


def survey_statement(statement: Statement, letters: Letters) -> None:
    """Note the functions and sequences of a statement. A letter with a derivative stops being a sequence."""
    own = Letters(functions=set(letters.functions))
    try:
        survey(f"${statement.text}$", own)
    except InputError:
        for side in statement.sides[1:]:
            with suppress(InputError):
                survey(f"${side.text}$", own)
    letters.functions |= own.functions
    letters.bare |= own.bare
    letters.integrated |= own.integrated
    letters.sequences = letters.sequences - own.bare | own.sequences
    element = re.fullmatch(r"\\?([A-Za-z]+)_\{?([nk])\}?", statement.sides[0].text)
    if element and len(statement.sides) > 1:
        with suppress(InputError):
            if element[2] in read_side(statement.sides[1].text, letters).symbols:
                letters.sequences.add(element[1])


def split_chain(chain: Formula) -> list[Formula]:
    return [Formula(chain.sides[place : place + 2], (op,)) for place, op in enumerate(chain.ops)]


def read_side(text: str, letters: Letters) -> Term:
    return read_latex(f"${text}$", letters)[0].sides[0]


def _formulas(left: Side, right: Side, letters: Letters) -> Iterator[Formula]:
    if not left.text or not right.text:
        raise InputError("a side is missing")
    if r"\begin" in left.text + right.text:
        raise InputError("cases and matrices are not known")
    numbers, counting = _SETS.fullmatch(right.text), _COUNTING.match(right.text)
    if right.relation == r"\in" or counting:
        for name in left.text.split(","):
            if numbers or counting:
                yield from _number_set(read_side(name, letters), numbers, int(counting[1]) if counting else 1)
            else:
                (chain,) = read_latex(rf"${name} \in {right.text}$", letters)
                yield from split_chain(chain)
        return
    if right.relation in (r"\to", r"\rightarrow", r"\longrightarrow"):
        raise InputError(r"an arrow is not checked; write the limit with \lim")
    if _INDEFINITE.match(left.text) and right.relation == "=":
        yield _antiderivative(left.text, right.text, letters)
        return
    texts = [_DECIMAL_COMMA.sub(r"\1.", side.text) for side in (left, right)]
    if "," in texts[1] and right.relation != "=" and re.fullmatch(r"[\\\w{}\s]+(,\s*\\?[A-Za-z][\w{}]*\s*)+", texts[1]):
        for name in texts[1].split(","):  # the middle of 0 < a, b < 1
            yield from read_latex(f"${texts[0]} {right.relation} {name}$", letters)
        return
    for formula in read_latex(f"${texts[0]} {right.relation} {texts[1]}$", letters):
        if len(formula.ops) != 1:
            raise InputError("its brackets do not match")
        if formula.ops == ("~=",) and all(last_digit(side) is None for side in formula.sides):
            raise InputError("an approximation with no stated error cannot be checked")
        yield formula


def _number_set(member: Term, numbers: re.Match[str] | None, first: int) -> Iterator[Formula]:
    """The natural numbers start at 1 here, since that asks least of the author."""
    kind, marks = (numbers[1], re.sub(r"[\s{}]", "", numbers[2])) if numbers else ("N", "")
    if marks not in ("", "_+", "^+", "_>0", "^*", "_0", r"_\ge0", r"_\geq0", "_+^*", "^*_+"):
        raise InputError("only sets of numbers are known")
    if kind != "R":
        yield Formula((member,), ("in",))
    if kind == "N":
        yield Formula((member, number(0 if marks == "_0" else first)), (">=",))
    elif marks == "^*":
        yield Formula((member, ZERO), ("!=",))
    elif marks:
        yield Formula((member, ZERO), (">=" if "ge" in marks else ">",))


def _antiderivative(integral: str, primitive: str, letters: Letters) -> Formula:
    """An integral without limits is checked by differentiating the other side."""
    left, right = read_side(integral.replace(r"\int", r"\int_0^1", 1), letters), read_side(primitive, letters)
    if left.op != "integral" or left.name not in right.symbols:
        raise InputError("an integral without limits is only checked against a function of its variable")
    if right.op == "add" and right.args[-1] in (symbol("C"), symbol("c")):
        right = Term("add", right.args[:-1]) if len(right.args) > 2 else right.args[0]
    return Formula((derivative_of(right, left.name), left.args[0]), ("=",))
