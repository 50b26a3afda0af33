r"""The commands that choose: \ifx and its kin with \else and \fi, \ifthenelse, and those that look at the next token.

A test that depends on the typesetting, such as a width, counts as false.
"""

import operator
import re
from collections.abc import Sequence

from derivations.documents.outline.tex.expander import Action, Expander
from derivations.documents.outline.tex.macros import NO_VALUE, Macro
from derivations.documents.outline.tex.tokens import BARRIER, Token, at, is_word_command, pieces_of, text_of
from derivations.documents.outline.tex.vocabulary import GLUE

_COMPARISON = re.compile(r" *(-?[0-9]{1,9}) *([<=>]) *(-?[0-9]{1,9}) *")
_RELATIONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_RELATION = re.compile(" *[<=>]")
_OPERAND = re.compile(r" *(?:-?[0-9]+|\\(?:value|arabic)\{\w+\}|\\[A-Za-z@]+)")
_OF_TYPESETTING = ("ifdim", "ifvmode", "ifhmode", "ifinner", "ifvoid", "ifodd", "ifeof", "ifxetex", "ifluatex")


def _is_conditional(tex: Expander, text: str) -> bool:
    meaning = tex.meanings.get(text, text)
    if isinstance(meaning, Macro) or not meaning.startswith(r"\if"):
        return False
    return tex.actions[meaning] is _if if meaning in tex.actions else meaning != r"\iff"


def _skip(tex: Expander, *ends: str) -> str:
    """Pass over a branch, and say what ended it. One that never ends is not passed over, so that it hides nothing."""
    stack, depth = tex.stream.stack, 0
    for index in range(len(stack) - 1, -1, -1):
        text = stack[index][0]
        if text == BARRIER:
            break
        if not depth and text in ends:
            del stack[index:]
            return text
        if text == r"\fi":
            depth -= 1
        elif text.startswith(r"\if") and _is_conditional(tex, text):
            # An unknown one may be about to be declared, or take its branches as arguments.
            is_declared = index + 1 < len(stack) and stack[index + 1][0] == r"\newif"
            depth += not is_declared and (text in tex.meanings or stack[index - 1][0] != "{")
    tex.stream.searched += len(stack) - index
    return ""


def _operand(tex: Expander, *, is_expanded: bool) -> str:
    if is_expanded:
        tex.stream.skip_spaces()
        if found := tex.next():
            tex.stream.push([found])
    text = tex.stream.single()[0]
    if is_word_command(text):
        tex.stream.skip_spaces()
    return text


def _number(tex: Expander, place: int) -> str:
    return text_of(tex.expanded(at(place, *pieces_of(tex.stream.take(_OPERAND)))))


def _compared(tex: Expander, text: str) -> bool:
    found = _COMPARISON.fullmatch(text)
    tex.has_guessed |= not found
    return bool(found and _RELATIONS[found[2]](int(found[1]), int(found[3])))


def _holds(tex: Expander, token: Token) -> bool:
    match token[0][3:]:
        case "true" | "false" as value:
            return value == "true"
        case "mmode":
            return tex.is_math
        case "x":
            tex.stream.skip_spaces()
            first, second = (_operand(tex, is_expanded=False) for _ in range(2))
            if {first, second} & {r"\undefined", r"\@undefined", r"\relax"}:
                return all(text[0] == "\\" and tex.meanings.get(text, Macro()) == Macro() for text in (first, second))
            return tex.meanings.get(first, first) == tex.meanings.get(second, second)
        case "" | "cat" as test:
            first, second = (_operand(tex, is_expanded=True) for _ in range(2))
            is_alike = first[0] == second[0] == "\\" or (test == "cat" and first.isalpha() and second.isalpha())
            return first == second or is_alike
        case "defined":
            tex.stream.skip_spaces()
            return _operand(tex, is_expanded=False) in tex.meanings
        case "csname":
            return "\\" + text_of(tex.expanded(tex.stream.until(r"\endcsname") or [])) in tex.meanings
        case "num":
            return _compared(tex, _number(tex, token[1]) + tex.stream.take(_RELATION) + _number(tex, token[1]))
        case "dim":
            for pattern in (GLUE, _RELATION, GLUE):
                tex.stream.take(pattern)
    tex.has_guessed = True
    return False


def _if(tex: Expander, token: Token) -> None:
    if token[0] == r"\ifcase":
        number = _number(tex, token[1])
        tex.has_guessed |= not number.isdecimal()
        for _ in range(int(number[:3]) if number.isdecimal() else 0):
            if _skip(tex, r"\or", r"\else", r"\fi") != r"\or":
                break
    elif not _holds(tex, token):
        _skip(tex, r"\else", r"\fi")


def _unless(tex: Expander, _: Token) -> None:
    tex.stream.skip_spaces()
    text, place = tex.stream.single()
    if _holds(tex, (str(tex.meanings.get(text, text)), place)):
        _skip(tex, r"\else", r"\fi")


def _else(tex: Expander, token: Token) -> None:
    if token[0] != r"\fi":
        _skip(tex, r"\fi")


def _choose(tex: Expander, holds: bool, branches: str = "TF") -> None:
    found = {branch: tex.stream.argument() for branch in branches}
    tex.stream.push(found.get("T" if holds else "F", []))


def _test(tex: Expander, tokens: Sequence[Token]) -> bool:
    r"""The test of \ifthenelse, which is worked from left to right."""
    with tex.within(tokens):
        return _chain(tex)


def _chain(tex: Expander) -> bool:
    value = _term(tex)
    while (joint := tex.stream.peek()).lower() in (r"\and", r"\or"):
        tex.stream.accept(joint)
        other = _term(tex)
        value = value and other if joint.lower() == r"\and" else value or other
    return value


def _term(tex: Expander) -> bool:
    stream = tex.stream
    if stream.accept(r"\not") or stream.accept(r"\NOT"):
        return not _term(tex)
    if stream.accept(r"\equal"):
        return tex.name() == tex.name()
    if stream.accept(r"\boolean"):
        name = tex.name()
        return name == "true" or tex.meanings.get(f"\\if{name}") == r"\iftrue"
    if stream.accept(r"\isempty"):
        return not text_of(stream.argument())
    if stream.accept(r"\isundefined"):
        return text_of(stream.argument()) not in tex.meanings
    if (inner := stream.optional(r"\(", r"\)") or stream.optional("{", "}")) is not None:
        return _test(tex, inner)
    return _compared(tex, text_of(iter(tex.next, None)))


def _with_branches(tex: Expander, token: Token) -> None:
    stream, name = tex.stream, token[0][1:]
    if name == "ifthenelse":
        _choose(tex, _test(tex, stream.argument()))
    elif name in ("ifblank", "ifstrempty"):
        _choose(tex, not text_of(stream.argument()))
    elif name == "ifstrequal":
        _choose(tex, tex.name() == tex.name())
    elif name in ("iftoggle", "ifbool"):
        _choose(tex, tex.meanings.get(f"\\if{tex.name()}") == r"\iftrue")
    elif name in ("ifdef", "ifundef"):
        _choose(tex, (text_of(stream.argument()) in tex.meanings) == (name == "ifdef"))
    elif name == "@ifundefined":
        _choose(tex, f"\\{tex.name()}" not in tex.meanings)
    else:
        text = text_of(stream.argument())
        holds = text == r"\BooleanTrue" if "Boolean" in name else (text == NO_VALUE) == ("NoValue" in name)
        _choose(tex, holds, name[len(name.rstrip("TF")) :])


def _look_ahead(tex: Expander, token: Token) -> None:
    wanted = "*" if token[0] == r"\@ifstar" else text_of(tex.stream.argument())
    yes, no = tex.stream.argument(), tex.stream.argument()
    following = tex.stream.peek()
    is_there = following == wanted or tex.meanings.get(wanted) == following or following[0] == wanted
    if is_there and token[0] == r"\@ifstar":
        tex.stream.accept("*")
    tex.stream.push(yes if is_there else no)


_BY_NAMES: dict[str, Action] = {
    " ".join(("if ifx ifcat ifnum ifcase iftrue iffalse ifmmode ifdefined ifcsname", *_OF_TYPESETTING)): _if,
    "unless": _unless,
    "else or fi": _else,
    "ifthenelse ifblank ifstrempty ifstrequal iftoggle ifbool ifdef ifundef @ifundefined": _with_branches,
    " ".join(f"If{test}{end}" for test in ("Boolean", "Value", "NoValue") for end in ("TF", "T", "F")): _with_branches,
    "@ifnextchar new@ifnextchar @ifstar": _look_ahead,
}
ACTIONS = {f"\\{name}": action for group, action in _BY_NAMES.items() for name in group.split()}
