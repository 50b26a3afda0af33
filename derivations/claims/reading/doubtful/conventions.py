"""Where schools differ: angles may be in degrees, and log may be to the base 10."""

import re

from derivations.claims.reading.doubtful.draft import Draft
from derivations.notation.doubts import Doubts, Weight
from derivations.notation.terms import PI, Term, number

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_ARCS = tuple(f"a{name}" for name in _CIRCULAR)
_DEGREE = PI / number(180)
_LOG = re.compile(r"(?<![\w\\])log(?=\s*\()|\\log(?![A-Za-z]|\s*_)")


def with_degrees_weighed(draft: Draft, doubts: Doubts) -> Draft:
    """Degrees come into question where an angle is a figure such as 30, and pi stands nowhere."""
    circular, arcs = draft.calls(*_CIRCULAR), draft.calls(*_ARCS)
    if not (circular or arcs) or PI in draft.nodes:
        return draft
    angles = [call.args[0] for call in circular] + [side for given in draft.givens for side in given.sides]
    angles += [formula.sides[-1] for formula in draft.definitions] + list(draft.statement.sides if arcs else ())
    parts = [part for angle in angles for part in (angle.args if angle.op == "add" else (angle,))]
    sizes = [abs(part.rational) for part in parts if part.rational is not None]
    is_figure = draft.statement.ops == ("~=",) and any(call.args[0].rational for call in circular)
    if not is_figure and not any(5 < size <= 720 and (draft.is_equation or size % 15 == 0) for size in sizes):
        return draft
    advice = "Write 30*pi/180 for 30 degrees"
    if not doubts.takes_other("are the angles in radians, or in degrees?", advice, Weight.FAINT):
        return draft
    return draft.transform(_in_degrees)


def _in_degrees(node: Term) -> Term:
    if node.op != "call":
        return node
    if node.name in _CIRCULAR:
        return node.with_args(node.args[0] * _DEGREE)
    return node / _DEGREE if node.name in _ARCS else node


def takes_common_logarithm(draft: Draft, texts: list[str], doubts: Doubts) -> bool:
    """The base 10 comes into question where `log` meets a power of ten, or is worked out to a printed figure."""
    logarithms = draft.calls("log")
    if not logarithms or not draft.is_equation or not any(map(_LOG.search, texts)):
        return False
    has_ten = any(node.op == "number" and re.fullmatch(r"10+|0\.0*1", node.name) for node in draft.nodes)
    is_figure = draft.statement.ops == ("~=",) and not all(call.symbols or call.functions for call in logarithms)
    question, advice = "is log the natural logarithm, or that to the base 10?", "Write ln or log10"
    return (has_ten or is_figure) and doubts.takes_other(question, advice, Weight.FAINT)


def with_common_logarithm(text: str) -> str:
    """The text is changed, since a term does not tell log from ln."""
    return _LOG.sub(lambda word: word[0] + ("10" if word[0] == "log" else "_{10}"), text)
