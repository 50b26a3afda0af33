"""How many terms of a sum an operator takes: those after a sum sign, a limit or d/dx, and those before a bar."""

from collections.abc import Sequence

from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_cursor import SIDE_ENDS
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import BINDERS, Term

OPERATORS = {r"\int": "integral", r"\sum": "sum", r"\prod": "product", r"\lim": "limit"}


def with_further_terms(reader: Reader, body: Term, operator: str, variable: str) -> Term:
    """An operator takes one term. In the other reading it takes the next ones too, up to another operator."""
    terms = [body]
    while marks := _next_term(reader):
        if not reader.doubts.takes_other(
            f"does the {operator} of {plain(body)} end there, or take the terms that follow?",
            "Put brackets around all that it applies to",
            Weight.FAIR if variable in marks and operator != "derivative" else Weight.FAINT,
        ):
            break
        terms.append(Term("neg", (reader.product(),)) if reader.take().text == "-" else reader.product())
    return Term("add", tuple(terms)) if terms[1:] else body


def _next_term(reader: Reader) -> list[str]:
    """The texts of the tokens of the next term of this sum. Empty if there is none, or it has an operator."""
    if reader.peek().text not in ("+", "-"):
        return []
    ends = ("+", "-", ",", "", *SIDE_ENDS)
    places = list(reader.outermost())
    stop = next((ahead for ahead in places[1:] if reader.peek(ahead).text in ends), None)
    if stop is None:
        stop = places[-1] + 1 + (len(reader.enclosed(places[-1])) if reader.at_bracket(places[-1]) else 0)
    marks = [reader.peek(ahead).text for ahead in range(1, stop)]
    return [] if {*OPERATORS, "d", r"\partial"} & set(marks) else marks


def terms_before_bar(reader: Reader, earlier: Sequence[Term], last: Term) -> int:
    """How many of the `earlier` terms of a sum are evaluated by the bar that follows its `last` term.

    A term that holds the bar's variable would be left with it outside, so the bar reaches back to the first such.
    """
    start = max((place + 1 for place, term in enumerate(earlier) if term.has(*BINDERS - {"diff"})), default=0)
    candidates = earlier[start:]
    variables = (last.symbols - {"e", "pi"}) or frozenset().union(*(term.symbols for term in candidates))
    variables = variables & reader.letters.integrated or variables
    if (reader.peek(2).text, reader.peek(4).text) == ("{", "="):
        variables = frozenset({reader.peek(3).text})
    reach = next((len(candidates) - place for place, term in enumerate(candidates) if term.symbols & variables), 0)
    advice = "Put square brackets around all that is evaluated"
    for other, extent in ((len(candidates), "the whole sum"), (0, "that term alone")):
        question = f"does the bar after {plain(last)} take {reach + 1} of the terms, or {extent}?"
        if other != reach and reader.doubts.takes_other(question, advice, Weight.FAINT):
            return other
    return reach
