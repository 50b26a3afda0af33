"""Whether a letter is a number, a function or a sequence: y(t + 1) against y(m - y), and u_{n+1} against V_{max}."""

import re

from derivations.errors import located
from derivations.notation.doubts import Weight
from derivations.notation.latex.latex_names import Marked, marked_letter
from derivations.notation.latex.latex_parser import Reader
from derivations.notation.latex.latex_tokens import Token
from derivations.notation.terms import INFINITY, Term, symbol

DIFFERENTIAL = r"a differential can only be read in a derivative or an integral; for a product write d \cdot x"
_WITHOUT_BACKSLASH = re.compile(r"(arc)?(sin|cos|tan)h?|exp|log|ln(?=[\s(\\])|sqrt")
_SPELT_CONSTANT = re.compile(r"pi|inf(inity|ty)?")
_CONSTANT_LETTERS = {*"abckmnr"}


def lettered(reader: Reader) -> Term:
    start = reader.index
    _refuse_other_notations(reader)
    if constant := _spelt_constant(reader):
        return constant
    letter = marked_letter(reader)
    if _is_element(reader, letter):
        if at_lone_argument(reader) and not reader.peek().gap:
            reader.doubts.cannot_state(
                f"is {letter.stem} a sequence times a bracket, or a family of functions?",
                r"Put \cdot before a factor; an unknown function has only one argument",
            )
        term = Term("apply", (reader.whole(letter.subscript),), letter.stem, letter.order)
    elif letter.label is None:
        raise located("this subscript cannot be read as part of a name", reader.text, letter.subscript[0].position)
    else:
        term = _power_of_function(reader, letter) or _named(reader, letter, start)
    return Term("pow", (term, reader.whole(letter.power))) if letter.power else term


def _spelt_constant(reader: Reader) -> Term | None:
    """The constant whose backslash may have been forgotten."""
    word = _SPELT_CONSTANT.match(reader.spelling(8))
    if not word:
        return None
    command = r"\pi" if word[0] == "pi" else r"\infty"
    question, advice = f"is {word[0]} a product of letters, or {command}?", f"Write {command} with its backslash"
    if not reader.doubts.takes_other(question, advice, Weight.FAIR):
        return None
    reader.index += len(word[0])
    return symbol("pi") if word[0] == "pi" else INFINITY


def mark_bare(reader: Reader, name: str) -> None:
    for names in (reader.letters.functions, reader.letters.bare, reader.shared.bare_here):
        names.add(name)


def at_lone_argument(reader: Reader) -> bool:
    """Whether a bracket follows that holds one name or one number. Nobody brackets such a factor."""
    lone = r"a(_([a1]|\\infty|\{[a1/]+\})|\^(\*|\{\*\}))?|[1.]+|\\infty"
    return reader.peek().text == "(" and bool(re.fullmatch(lone, _shape(reader.enclosed())))


def _shape(tokens: list[Token]) -> str:
    return "".join({"digit": "1", "letter": "a"}.get(mark.kind, mark.text) for mark in tokens)


def _refuse_other_notations(reader: Reader) -> None:
    token, following = reader.peek(), reader.peek(1)
    if word := _WITHOUT_BACKSLASH.match(reader.spelling(8)):
        raise reader.error(rf"write \{word[0]} with its backslash, or put spaces between the letters of a product")
    if token.text == "o" and following.text == "(":
        raise reader.error("o(…) is not known; state the next order with O(…)")
    if token.text == "i" and token.font == "upright":
        raise reader.error("the imaginary unit is not known, since symbols are real")
    if following.text == "[" and not following.gap and (token.text == "E" or token.font == "upright"):
        raise reader.error(rf"{token.text}[…] looks like an operator; for a product put \cdot before the bracket")
    if token.text == "d" and following.kind == "letter":
        if token.font == "upright" or (token.gap and not following.gap and reader.index):
            raise reader.error(DIFFERENTIAL)
        reader.shared.differentials.append(token.position)


def _is_element(reader: Reader, letter: Marked) -> bool:
    marks = [mark for mark in letter.subscript if mark.text not in ("{", "}")]
    shape = _shape(marks)
    is_word = any(mark.font == "upright" or mark.kind == "function" for mark in marks) or re.fullmatch("aaa+", shape)
    if not marks or (is_word and letter.label) or shape in ("+", "-", r"\infty"):
        return False
    if re.fullmatch("[A-MO-SU-Z]", letter.label or "") and letter.label not in reader.shared.indices:
        return False
    is_shifted = letter.label is None and any(mark.text in ("+", "-") for mark in marks)
    if is_shifted or any(mark.text in reader.shared.indices for mark in marks):
        reader.letters.sequences.add(letter.stem)
    if letter.stem in reader.letters.sequences and (shape == "aa" or "," in shape) and marks[0].text != "Delta":
        raise located("a sequence can have only one index", reader.text, marks[0].position)
    return letter.stem in reader.letters.sequences


def _power_of_function(reader: Reader, letter: Marked) -> Term | None:
    """y^2(t)."""
    start = reader.index
    if letter.name == "e" or not reader.accept("^"):
        return None
    power = reader.take_argument()
    is_called = reader.peek().text == "(" and not reader.peek().gap
    is_function = letter.name in (reader.letters.functions - reader.letters.bare) | {"f"}
    is_lone = at_lone_argument(reader) and (letter.name in reader.letters.functions or reader.peek(1).kind == "letter")
    if not is_called or not (is_function or is_lone):
        reader.index = start
        return None
    exponent = reader.whole(power)
    if exponent.op == "neg":
        raise reader.error(f"an inverse function or a reciprocal? Write 1/{letter.name}(…) for the reciprocal")
    reader.letters.functions.add(letter.name)
    return Term("pow", (Term("apply", reader.bracketed(), letter.name, letter.order), exponent))


def _named(reader: Reader, letter: Marked, start: int) -> Term:
    name = letter.name
    if reader.peek().text == "(" and _is_application(reader, letter, start):
        reader.letters.functions.add(name)
        return Term("apply", reader.bracketed(), name, letter.order)
    if reader.peek().text != "(" or reader.peek().gap:
        reader.letters.unbracketed.add(name)
    elif not letter.order and _is_only_applied(reader, name):
        return Term("apply", reader.bracketed(), name)
    if not letter.order:
        return symbol(name)
    mark_bare(reader, name)
    return Term("apply", (), name, letter.order)


def _is_application(reader: Reader, letter: Marked, start: int) -> bool:
    name, letters, inside = letter.name, reader.letters, reader.enclosed()
    is_known = name in letters.functions or bool(letter.order)
    after = reader.peek(len(inside) + 2).text
    held = _bare_names(reader, inside)
    if name in held:
        return False
    if at_lone_argument(reader):
        is_number = inside[0].kind != "letter"
        is_factor = reader.peek().gap or (is_number and (name in ("e", "pi") or after == "^"))
        return is_known or not is_factor
    if any(mark.text == "," for mark in inside) and not any(mark.text in ("(", r"\{") for mark in inside):
        return True
    if reader.peek().gap or (name in letters.bare and held & letters.bare):
        return False
    shape = _shape(inside)
    if name in reader.shared.bare_here:
        return bool(re.fullmatch(r"a[+-][a1.]+", shape)) and inside[0].text in ("t", "x")
    if name in letters.bare and not letter.order and re.match(r"1[+-]", shape) and not held & {"t", "x"}:
        return False
    if is_known:
        return True
    uses = [
        following.text for mark, following in zip(reader.tokens, reader.tokens[1:], strict=False) if mark.text == name
    ]
    is_only_applied = set(uses) == {"("} and reader.tokens[-1].text != name
    is_recurrence = start == 0 and after == "=" and re.fullmatch(r"a[+-]1+", shape) and len(uses) > 1
    return is_only_applied and (name == "f" or bool(is_recurrence and name in "uvwyzg"))


def _is_only_applied(reader: Reader, name: str) -> bool:
    """Whether a letter that nothing else shows to be a function is one, as y is in y(t + 1) + y(t - 1).

    It may be if a bracket follows it throughout the claim, and either the brackets differ or a special function
    has that letter.
    """
    brackets = reader.letters.brackets.setdefault(name, set())
    brackets.add("".join(mark.text for mark in reader.enclosed()))
    is_special = name == "zeta" or (re.fullmatch(r"psi|Phi|W|J\d", name) and any(map(_is_one_term, brackets)))
    is_settled = name in {"e", "pi", *reader.letters.unbracketed, *reader.letters.functions}
    if is_settled or (len(brackets) < 2 and not is_special):
        return False
    is_likely = bool(is_special) or _look_like_arguments(name, brackets)
    ways = ["a factor", "a function"][:: -1 if is_likely else 1]
    return is_likely != reader.doubts.takes_other(
        f"is {name} before a bracket {ways[0]}, or {ways[1]}?",
        rf"Write {name} \cdot (…) for a product, or use plain notation for a function",
        Weight.FAINT,
    )


def _look_like_arguments(name: str, brackets: set[str]) -> bool:
    """A factor needs no bracket around 2t, and is seldom put to t + 1 and t - 1 alone. But 1 + r is a usual factor."""
    if any(re.match(r"1[+-]", bracket) for bracket in brackets):
        return False
    has_one_term = any(map(_is_one_term, brackets))
    shifted = {v for v in "tnx" if all(re.fullmatch(rf"-?\d*{v}([+-]\w+)?", bracket) for bracket in brackets)}
    if name in _CONSTANT_LETTERS:
        return has_one_term and bool(shifted - {"x"})
    return has_one_term or bool(shifted)


def _is_one_term(bracket: str) -> bool:
    return not re.search(r".[+-]", bracket)


def _bare_names(reader: Reader, tokens: list[Token]) -> set[str]:
    """The names that stand among the tokens without an argument."""
    names = set()
    cursor = reader.part(tokens)
    while cursor.peek().kind != "end":
        if cursor.peek().kind != "letter":
            cursor.take()
        elif not (letter := marked_letter(cursor)).order and cursor.peek().text != "(":
            names.add(letter.name)
    return names
