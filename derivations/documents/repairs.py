"""Which repairs tell of a slip. Some edit mends almost any equation, and that is no evidence."""

import math

from derivations.claims.results import Result
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.terms import ONE, ZERO, Term


def telling_repairs(result: Result) -> list[Formula]:
    """The repairs, without those that would mend any equation by wiping out a part: 0*x, x^0, x - x."""
    before = _wiped_parts(read_plain(result.claim.states)[0])
    repairs = (read_plain(repair.states)[0] for repair in result.repairs)
    return [repair for repair in repairs if _wiped_parts(repair) <= before]


def _wiped_parts(formula: Formula) -> int:
    return sum(
        (node.op in ("mul", "pow") and ZERO in node.args)
        or (node.op == "pow" and node.args[0] == ONE)
        or (node.op == "div" and node.args[0] in (ZERO, node.args[1]))
        or (node.op == "add" and any(-arg in node.args for arg in node.args))
        for node in formula.walk()
    )


def is_reordering(one: Term, other: Term) -> bool:
    """Whether two terms differ only in the order of their sums and products, and in where a minus sign stands."""
    return _sign_and_factors(one) == _sign_and_factors(other)


def _sign_and_factors(term: Term) -> tuple[int, list[int]]:
    """Each factor is known by a hash, so that the factors can be sorted."""
    parts = [_sign_and_factors(arg) for arg in term.args if term.op != "add" or arg != ZERO]
    if term.op in ("neg", "mul"):
        sign = math.prod(sign for sign, _ in parts) * (-1 if term.op == "neg" else 1)
        return sign, sorted(factor for _, factors in parts for factor in factors)
    if term.op == "div":
        (sign, factors), divisor = parts
        return sign, sorted([*factors, hash(str(divisor))])
    return 1, [hash((term.op, term.name, term.order, str(sorted(parts) if term.op == "add" else parts)))]
