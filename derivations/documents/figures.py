"""Formulas that work out a figure, and the rounding that authors leave unsaid."""

import re
from dataclasses import replace
from fractions import Fraction

from derivations.claims.meaning.relations import last_digit
from derivations.claims.results import Result
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_reader import read_plain

# A figure with one or two digits, such as 0.05 or 1.5, is usually exact.
_COARSEST_ROUNDING = Fraction(1, 100)


def as_rounded(formula: Formula) -> Formula:
    """Authors write = before a rounded decimal."""
    left, right = formula.sides[0], formula.sides[-1]
    is_decimal = last_digit(right) is not None and any("." in node.name for node in right.walk())
    if formula.ops == ("=",) and is_decimal and left.rational != right.rational:
        return replace(formula, ops=("~=",))
    return formula


def coarse_unit(statement: Formula) -> str | None:
    """In "about 1400" the zeros are no digits."""
    figure = statement.sides[-1]
    zeros = re.search(r"(?<=[1-9])0+$", figure.name) if figure.op == "number" and last_digit(figure) == 1 else None
    return f"1{zeros[0]}" if zeros and statement.ops == ("~=",) else None


def is_rounding(result: Result) -> bool:
    """Whether the sides differ by no more than the rounded decimals among the inputs explain."""
    claim, witness = result.claim, result.witness
    (statement,) = read_plain(claim.states)
    sides = statement.sides[:1] if statement.ops == ("~=",) else statement.sides
    terms = [*sides, *(side for text in (*claim.given, *claim.define) for side in read_plain(text)[0].sides)]
    decimals = [node for term in terms for node in term.walk() if node.op == "number" and "." in node.name]
    shares = [(last_digit(node) or 0) / node.rational for node in decimals if node.rational]
    allowed = sum(share for share in shares if share <= _COARSEST_ROUNDING)
    if not allowed or not witness:
        return False
    try:
        left, right = (float(text.replace("−", "-")) for text in (witness.left, witness.right))
    except ValueError:
        return True
    return abs(left - right) <= allowed * max(abs(left), abs(right))
