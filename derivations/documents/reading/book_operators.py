"""What carries limits: integrals, sums, products, limits, and the bar or bracket of an evaluation."""

import re

from derivations.documents.reading.book_parser import BRACKETS, SIGNS, BookParser, added, negative, over, spelt, times
from derivations.documents.reading.book_terms import either_sign, primitive
from derivations.documents.reading.book_tokens import Unreadable
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_reach import OPERATORS
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import INFINITY, ONE, Term, derivative_of, fresh_name, infinity_sign, symbol

Scripts = dict[str, list[Token]]
_ARROWS = {r"\to": 0, "=": 0, r"\doteq": 0, r"\downarrow": 1, r"\searrow": 1, r"\uparrow": -1, r"\nearrow": -1}
_INDICES = ("n", "k", "r", "i", "j", "m", "nu", "s", "p", "l", "mu")
_VARIABLES = ("x", "t", "theta", "u", "y", "z", "r", "s", "v", "phi")


def operator(reader: BookParser) -> Term:
    kind = OPERATORS[reader.take().text]
    scripts = reader.scripts()
    if kind == "integral":
        return _integral(reader, scripts)
    return _limit(reader, scripts) if kind == "limit" else _indexed(reader, kind, scripts)


def with_sign(sign: str, term: Term) -> Term:
    term = either_sign(term) if sign in (r"\pm", r"\mp") else term
    return negative(term) if sign in ("-", r"\mp") else term


def with_further_terms(reader: BookParser, body: Term, kind: str, variable: str, *, is_bound: bool = True) -> Term:
    """An operator takes one term. It may take the next ones too, and likely does if they hold its own variable."""
    terms = [body]
    while reader.peek().text in SIGNS and not reader.in_integrand:
        marks, depth = [], 0
        for ahead in range(1, len(reader.tokens) - reader.index):
            text = reader.peek(ahead).text
            depth += (text in (*BRACKETS, "{")) - (text in (")", "]", r"\}", "}"))
            if depth < 0 or (not depth and text in SIGNS):
                break
            marks.append(text)
        if not marks or {*OPERATORS, "d", r"\partial", "D"} & set(marks):
            break
        notes = f"with a {kind} of the terms that follow too", f"with a {kind} of the first term only"
        if not reader.either(
            is_bound and variable in marks, *notes, Weight.FAIR if variable in marks else Weight.FAINT
        ):
            break
        terms.append(with_sign(reader.take().text, reader.product()))
    return added(*terms)


def _places(reader: BookParser, scripts: Scripts) -> tuple[str, dict[str, Term]]:
    """The variable, if a limit names it as in x = 0, and the limits."""
    names, places = set(), {}
    for mark, tokens in scripts.items():
        if len(tokens) > 2 and tokens[0].kind == "letter" and tokens[1].text in ("=", r"\to"):
            names.add(tokens[0].text)
            tokens = tokens[2:]
        places[mark] = reader.whole(tokens)
    if len(names) > 1:
        raise Unreadable("limits: they name two variables")
    return "".join(names), places


def _body(reader: BookParser, kind: str, name: str) -> Term:
    is_bracketed = reader.peek().text in BRACKETS
    reader.shared.indices.append(name)

    def is_over(_: Term) -> bool:
        if reader.in_integrand and reader.at_differential():
            return True
        if kind != "product" or not (reader.at_factor() or reader.peek().text in ("*", "×", "/")):
            return False
        is_next = r"\prod" in (reader.peek().text, reader.peek(1).text)
        return is_next or reader.perhaps("with a product sign that takes one factor")

    body = reader.product(until=is_over)
    if not is_bracketed or kind == "limit":
        body = with_further_terms(reader, body, kind, name, is_bound=not is_bracketed)
    reader.shared.indices.pop()
    return body


def _limit(reader: BookParser, scripts: Scripts) -> Term:
    if not scripts:
        # Where n is the only letter, it can only grow without end.
        body = _body(reader, "limit", "n")
        if body.symbols != {"n"}:
            raise Unreadable("limit: its variable is not named")
        return Term("limit", (body, INFINITY), "n")
    below = scripts.get("_", [])
    if len(below) < 3 or below[0].kind != "letter" or below[1].text not in _ARROWS or "^" in scripts:
        if len(below) < 4 or below[0].text not in ("Delta", "delta") or below[2].text not in _ARROWS:
            raise Unreadable("limit: its variable is not named")
        below = [Token("letter", f"{below[0].text} {below[1].text}", 0), *below[2:]]
    name, side, place = below[0].text, _ARROWS[below[1].text], below[2:]
    # The side is written 0^+, 0+, +0 or a + 0.
    if ending := re.search(r"[\^_]?(\{[+-]\}|[+-])$|[+-]0$", spelt(place)):
        side, place = 1 if "+" in ending[0] else -1, place[: -len(ending[0])] or place[1:]
    point = reader.whole(place)
    return Term("limit", (_body(reader, "limit", name), point), name, 0 if infinity_sign(point) else side)


def _indexed(reader: BookParser, kind: str, scripts: Scripts) -> Term:
    below = scripts.get("_", [])
    if len(scripts) == 1 and len(below) > 2 and below[1].text == ">=":
        name, places = below[0].text, {"_": reader.whole(below[2:]), "^": INFINITY}
    elif len(scripts) == 2:
        name, places = _places(reader, scripts)
    else:
        raise Unreadable(f"{kind} without limits: its range is not printed")
    if not name and places["_"].op == "symbol" and places["_"].name in _INDICES[:5]:
        raise Unreadable(f"{kind} without limits: its first index is not printed")
    body = _body(reader, kind, name)
    if not name:
        free = body.symbols - places["_"].symbols - places["^"].symbols
        likely = [index for index in _INDICES if index in free] or [i for i in _INDICES if i in body.symbols]
        if not likely:
            raise Unreadable(f"{kind} without limits: its index is not named")
        name = next((other for other in likely[1:] if reader.perhaps(f"with {other} as the index")), likely[0])
    return Term(kind, (body, places["_"], places["^"]), name)


def _integral(reader: BookParser, scripts: Scripts) -> Term:
    named, places = _places(reader, scripts)
    if len(places) == 1:
        [(mark, place)] = places.items()
        if place.rational is not None and (
            mark == "^" or not re.search(r"\\int _ [^^]*\\int _", reader.chain.spelling)
        ):
            missing = "lower" if mark == "^" else "upper"
            raise Unreadable(f"missing limit: an integral has no {missing} limit", is_malformed=True)
        if mark == "_" or place.op != "symbol":
            raise Unreadable("integral: over a region or a path")
    body, by = _integrand(reader)
    if len(places) == 1:
        end = places["^"]
        if by.op != "symbol" or (by != end and end.name in body.symbols):
            raise Unreadable("integral: with an upper limit alone")
        return primitive(body.substitute({by.name: end}), end)
    if not places:
        return primitive(body, by)
    if named and by != symbol(named):
        body, by = times(body, derivative_of(by, named)), symbol(named)
    if by.op == "prime" or (by.op == "apply" and by.name.endswith("_")):
        old, by = by, symbol(fresh_name("t", body.symbols))
        body = body.transform(lambda node: by if node == old else node)
    if by.op != "symbol":
        raise Unreadable("integral: its limits belong to no plain variable")
    return Term("integral", (body, places["_"], places["^"]), by.name)


def _integrand(reader: BookParser) -> tuple[Term, Term]:
    """All up to the differential. If that comes first or in a numerator, the rest of its product too."""

    def is_closed(term: Term) -> bool:
        if reader.peek().text == "/":
            return False
        if term.op == "mul" and term.args[1].op == "differential":
            return True
        return _without_differential(term) is not None and reader.at_differential()

    was_inside, reader.in_integrand = reader.in_integrand, True
    terms: list[Term] = []
    sign = "+"
    while not (parts := _without_differential(last := reader.product(until=is_closed))):
        terms.append(with_sign(sign, last))
        sign = reader.take().text
        if sign not in SIGNS or last.has("differential") or reader.peek().text == r"\int":
            raise Unreadable("integral: it has no single differential")
    reader.in_integrand = was_inside
    return added(*terms, with_sign(sign, parts[0])), parts[1]


def _without_differential(term: Term) -> tuple[Term, Term] | None:
    """f and x, if the term is f dx."""
    if term.op == "differential":
        return ONE, term.args[0]
    if term.op == "add":
        found = [parts for arg in term.args if (parts := _without_differential(arg))]
        is_common = len(found) == len(term.args) and len({by for _, by in found}) == 1
        return (added(*(body for body, _ in found)), found[0][1]) if is_common else None
    if term.op not in ("mul", "div", "neg", "either_sign") or not term.has("differential"):
        return None
    if parts := _without_differential(term.args[0]):
        if term.op == "mul" and parts[0] == ONE:
            return term.args[1], parts[1]
        is_ratio = term.op == "div" and term.args[1].has("differential")
        return None if is_ratio else (term.with_args(parts[0], *term.args[1:]), parts[1])
    if term.op == "mul" and (parts := _without_differential(term.args[1])):
        if parts[0].op == "div" and parts[0].args[0] == ONE:
            return over(term.args[0], parts[0].args[1]), parts[1]
        return term.args[0] if parts[0] == ONE else times(term.args[0], parts[0]), parts[1]
    return None


def evaluation_variable(reader: BookParser, body: Term, scripts: Scripts) -> str:
    name, places = _places(reader, scripts)
    if name and "_" in places:
        return name
    if len(places) == 2:
        free = body.symbols - places["_"].symbols - places["^"].symbols
        integrated = body.symbols & reader.chain.differentials
        usual = free & set(_VARIABLES)
        for candidates in (integrated, free, usual & {"x"}, usual, body.symbols):
            if len(candidates) == 1 and (integrated or not reader.chain.differentials):
                return min(candidates)
    raise Unreadable("evaluation: its variable is not named")


def evaluated(reader: BookParser, body: Term, scripts: Scripts) -> Term:
    """The body at one place, or its change between two."""
    name = evaluation_variable(reader, body, scripts)
    places = _places(reader, scripts)[1]
    values = {mark: Term("limit" if infinity_sign(at) else "at", (body, at), name) for mark, at in places.items()}
    return added(values["^"], negative(values["_"])) if "^" in values else values["_"]
