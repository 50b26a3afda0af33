"""What carries limits in LaTeX: integrals, sums, products, limits, and the bar or bracket of an evaluation."""

import re

from derivations.errors import located
from derivations.notation.latex.latex_cursor import CLOSING, SIDE_ENDS
from derivations.notation.latex.latex_letters import at_lone_argument
from derivations.notation.latex.latex_names import variable_name
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.latex.latex_reach import OPERATORS, with_further_terms
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import INFINITY, ONE, Term, infinity_sign

_ONE_SIDED = {r"\downarrow": 1, r"\searrow": 1, r"\uparrow": -1, r"\nearrow": -1}
_AFTER_DIFFERENTIAL = ("", "d", "+", "-", "*", "/", "_", ",", r"\int", *SIDE_ENDS, *CLOSING.values())


def operator(reader: Reader) -> Term:
    sign = reader.take()
    kind, scripts = OPERATORS[sign.text], _scripts(reader)
    if kind == "integral" and len(scripts) == 2:
        return _integral(reader, reader.whole(scripts["_"]), reader.whole(scripts["^"]))
    if kind == "limit" and list(scripts) == ["_"]:
        return _limit(reader, scripts["_"])
    if kind in ("sum", "product") and list(scripts) == ["_"] and ">=" in (mark.text for mark in scripts["_"]):
        return _indexed(reader, kind, *_assignment(reader, scripts["_"], ">="), INFINITY)
    if kind in ("sum", "product") and len(scripts) == 2:
        return _indexed(reader, kind, *_assignment(reader, scripts["_"], "="), reader.whole(scripts["^"]))
    raise located(f"this {kind} needs its limits", reader.text, sign.position)


def has_two_limits(reader: Reader) -> bool:
    start = reader.index
    count = len(_scripts(reader))
    reader.index = start
    return count == 2


def evaluated(reader: Reader, body: Term) -> Term:
    """The body at one place, as after |_{x = 0}, or its change between two, as after ]_0^1."""
    position = reader.peek().position
    scripts = _scripts(reader)
    names, places = set(), {}
    for mark, tokens in scripts.items():
        if any(token.text == "=" for token in tokens):
            name, tokens = _assignment(reader, tokens, "=")
            names.add(name)
        places[mark] = reader.whole(tokens)
    if not names and len(scripts) == 2:
        names = set(body.symbols & reader.letters.integrated or body.symbols - {"e", "pi"})
    if len(names) != 1 or "_" not in places:
        raise located("name the variable of this evaluation, as in |_{x = 0}", reader.text, position)
    name = names.pop()
    values = {mark: Term("limit" if infinity_sign(at) else "at", (body, at), name) for mark, at in places.items()}
    return Term("add", (values["^"], Term("neg", (values["_"],)))) if "^" in values else values["_"]


def _scripts(reader: Reader) -> dict[str, list[Token]]:
    scripts: dict[str, list[Token]] = {}
    while reader.peek().text in ("_", "^") and reader.peek().text not in scripts:
        mark = reader.take().text
        scripts[mark] = reader.take_argument()
    return scripts


def _assignment(reader: Reader, tokens: list[Token], sign: str) -> tuple[str, list[Token]]:
    r"""The two parts of k = 1 or x \to 0."""
    part = reader.part(tokens)
    name = variable_name(part)
    part.expect(sign)
    return name, tokens[part.index :]


def _limit(reader: Reader, below: list[Token]) -> Term:
    arrow = next((mark.text for mark in below if mark.text in _ONE_SIDED), r"\to")
    name, place = _assignment(reader, below, arrow)
    # The side is written 0^+, 0+, +0 or a + 0.
    ending = re.search(r"[\^_]?(\{[+-]\}|[+-])$|[+-]0$", "".join(mark.text for mark in place))
    side = _ONE_SIDED.get(arrow, 0)
    if ending and not side:
        side, place = 1 if "+" in ending[0] else -1, place[: -len(ending[0])] or place[1:]
    point = reader.whole(place)
    side = 0 if infinity_sign(point) and not ending else side
    is_index = point == INFINITY and name in "nk"
    reader.shared.indices.append(name if is_index else "")
    body = with_further_terms(reader, reader.product(), "limit", name)
    reader.shared.indices.pop()
    return Term("limit", (body, point), name, side)


def _indexed(reader: Reader, kind: str, name: str, first: list[Token], last: Term) -> Term:
    reader.shared.indices.append(name)
    is_bracketed = reader.peek().text in CLOSING
    start, body = reader.index, reader.product()
    body = body if is_bracketed else with_further_terms(reader, body, kind, name)
    reader.shared.indices.pop()
    bounds = (reader.whole(first), last)
    # In \prod a_k \prod b_k the second product is no part of the first.
    if kind == "product" and body.op in ("mul", "div") and body.args[1].op in ("sum", "product"):
        is_one_bracket = is_bracketed and len(list(reader.part(reader.tokens[start : reader.index]).outermost())) == 1
        if name not in body.args[1].symbols and not is_one_bracket:
            return Term(body.op, (Term(kind, (body.args[0], *bounds), name), body.args[1]))
    return Term(kind, (body, *bounds), name)


def _integral(reader: Reader, low: Term, high: Term) -> Term:
    place, in_fraction = _find_differential(reader)
    tokens = reader.tokens
    tail = reader.part(tokens[place + 1 :])
    name = variable_name(tail)
    if tail.peek().text == "^" or at_lone_argument(tail):
        raise tail.error("an integral is taken by a plain variable, as in dx")
    reader.letters.integrated.add(name)
    after = place + 1 + tail.index
    before = place - (tokens[place - 1].text == "*")
    if in_fraction or place == reader.index:
        is_alone = tokens[place - 1].text in ("{", "-") and tail.peek().text == "}"
        # The differential is cut out, and leaves a 1 where it was the whole numerator.
        filler = [Token("digit", "1", tokens[place].position)] if is_alone else []
        reader.tokens = [*tokens[:before], *filler, *tokens[after:]]
        body = reader.product() if in_fraction or reader.at_factor() else ONE
    else:
        body = reader.whole(tokens[reader.index : before])
        reader.index = after
    return Term("integral", (body, low, high), name)


def _find_differential(reader: Reader) -> tuple[int, bool]:
    """Where this integral's dx stands, and whether that is in a numerator."""
    found: list[tuple[bool, int, bool]] = []
    inner_integrals = 0
    for ahead, in_fraction in _places_for_differential(reader):
        token = reader.peek(ahead)
        inner_integrals += token.text == r"\int"
        if token.text != "d" or reader.peek(ahead + 1).kind != "letter" or reader.peek(ahead - 1).text in ("_", "^"):
            continue
        # A bare d may be a parameter. The differential is set apart, or nothing is multiplied onto it.
        is_marked = token.font == "upright" or (token.gap and not reader.peek(ahead + 1).gap)
        if is_marked or not ahead or reader.peek(ahead + 2).text in _AFTER_DIFFERENTIAL:
            if inner_integrals:
                inner_integrals -= 1
                continue
            found.append((not is_marked, reader.index + ahead, in_fraction))
            if is_marked:
                break
    if not found:
        raise reader.error("this integral has no differential, such as dx")
    return min(found)[1:]


def _places_for_differential(reader: Reader) -> list[tuple[int, bool]]:
    """How far ahead the tokens stand up to the next relation, with those in the numerators of ordinary fractions."""
    places = []
    for ahead in reader.outermost():
        if reader.peek(ahead).text in SIDE_ENDS:
            break
        places.append((ahead, False))
        if (reader.peek(ahead).text, reader.peek(ahead + 1).text) == (r"\frac", "{"):
            above = reader.enclosed(ahead + 1)
            below = [reader.peek(ahead + len(above) + offset) for offset in (4, 5)]
            if above and (below[0].text, below[1].kind) != ("d", "letter"):
                places += [(ahead + 2 + inner, True) for inner in reader.part(above).outermost()]
    return places
