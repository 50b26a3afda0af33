r"""The commands that define: \def, \let, \newcommand and their kin, and counters."""

import re
from collections.abc import Sequence

from derivations.documents.outline.tex import vocabulary
from derivations.documents.outline.tex.expander import Action, Expander
from derivations.documents.outline.tex.macros import Macro, Parameter, signature
from derivations.documents.outline.tex.tokens import BARRIER, Token, at, is_word_command, pieces_of, text_of

_SPECIFIER = re.compile(r"([A-Za-z])(?:\{([^{}]*)\})?")
_NUMERALS = {"c": 100, "xc": 90, "l": 50, "xl": 40, "x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1}


def _texts(tokens: Sequence[Token]) -> tuple[str, ...]:
    return tuple(text for text, _ in tokens)


def _defined_name(tex: Expander) -> str:
    found = [text for text, _ in tex.stream.argument() if text != " "]
    if found[:2] == [r"\csname"]:
        return "\\" + (text_of(tex.expanded(tex.stream.until(r"\endcsname") or [])) or "relax")
    return found[0] if found else " "


def _def(tex: Expander, token: Token) -> None:
    name = _defined_name(tex)
    pattern = tex.stream.until("{")
    body = tex.stream.until("}") if pattern is not None else None
    if pattern is None or body is None:
        return
    if token[0] in (r"\edef", r"\xdef"):
        body = tex.expanded(body)
    parameters: list[Parameter] = []
    for before, text in zip((name, *_texts(pattern)), _texts(pattern), strict=False):
        if text[0] == "#":
            parameters.append(Parameter("m"))
        elif text != " " or not is_word_command(before):
            last = parameters.pop() if parameters else Parameter("l")
            pieces = tuple(text) if text[0].isalnum() else (text,)
            parameters.append(Parameter("l" if last.kind == "l" else "u", (*last.texts, *pieces)))
    tex.define(name, Macro(_texts(body), tuple(parameters)), is_global=token[0] in (r"\gdef", r"\xdef"))


def _let(tex: Expander, _: Token) -> None:
    name = _defined_name(tex)
    tex.stream.accept("=")
    tex.stream.skip_spaces()
    other = tex.stream.single()[0]
    if other != BARRIER:
        tex.define(name, tex.meanings.get(other, other))


def _parameters(tex: Expander, command: str) -> tuple[Parameter, ...]:
    if "Document" in command:
        found = _SPECIFIER.findall(text_of(tex.stream.argument()))
        return tuple(
            Parameter("o", pieces_of(default)) if letter == "O" else signature(letter if letter in "sog" else "m")[0]
            for letter, default in found
            if letter != "b"
        )
    count, default = text_of(tex.stream.optional() or []), tex.stream.optional()
    parameters = signature("m" * int(count) if re.fullmatch("[0-9]", count) else "")
    return parameters if default is None else (Parameter("o", _texts(default)), *parameters[1:])


def _command(tex: Expander, token: Token) -> None:
    tex.stream.accept("*")
    name = _defined_name(tex)
    parameters = _parameters(tex, token[0])
    macro = Macro(_texts(tex.stream.argument()), parameters)
    if "provide" not in token[0].lower() or tex.meanings.get(name) == tex.built_in.get(name):
        tex.define(name, macro)


def _environment(tex: Expander, token: Token) -> None:
    tex.stream.accept("*")
    name = tex.name()
    parameters = _parameters(tex, token[0])
    opening, closing = _texts(tex.stream.argument()), _texts(tex.stream.argument())
    if name not in vocabulary.STANDARD_ENVIRONMENTS:
        tex.define(f"\\{name}", Macro(opening, parameters))
        tex.define(f"\\end{name}", Macro(closing))


def _collecting_environment(tex: Expander, token: Token) -> None:
    r"""\NewEnviron has one body, in which \BODY stands for the content."""
    name = tex.name()
    parameters = _parameters(tex, token[0])
    body = _texts(tex.stream.argument())
    middle = body.index(r"\BODY") if r"\BODY" in body else 0
    is_balanced = body[:middle].count("{") == body[:middle].count("}") and r"\BODY" in body
    tex.define(f"\\{name}", Macro(body[:middle] if is_balanced else (), parameters))
    tex.define(f"\\end{name}", Macro(body[middle + 1 :] if is_balanced else ()))


def _theorem(tex: Expander, _: Token) -> None:
    tex.stream.accept("*")
    tex.stream.optional()
    name = tex.name()
    tex.stream.optional()
    tex.theorems[name] = tex.name()
    tex.stream.optional()


def _operator(tex: Expander, _: Token) -> None:
    tex.stream.accept("*")
    name = _defined_name(tex)
    tex.define(name, Macro((r"\operatorname", "{", *_texts(tex.stream.argument()), "}")))


def _delimiter(tex: Expander, _: Token) -> None:
    name = _defined_name(tex)
    left, right = _texts(tex.stream.argument()), _texts(tex.stream.argument())
    tex.define(name, Macro((r"\left", *left, " ", "#3", r"\right", *right), signature("som")))


def _character(tex: Expander, token: Token) -> None:
    code, body = tex.name(), _texts(tex.stream.argument())
    is_hexadecimal = "Unicode" in token[0]
    if re.fullmatch("[0-9A-Fa-f]{2,4}" if is_hexadecimal else "[0-9]{3}", code):
        tex.define(chr(int(code, 16 if is_hexadecimal else 10)), Macro(body))
    elif len(code) == 1:
        tex.define(code, Macro(body))


def _switch(tex: Expander, token: Token) -> None:
    name = _defined_name(tex)[3:] if token[0] == r"\newif" else tex.name()
    tex.define(f"\\if{name}", r"\iffalse", is_global=True)
    for value in ("true", "false"):
        tex.define(f"\\{name}{value}", Macro((r"\let", f"\\if{name}", f"\\if{value}")), is_global=True)


def _set_switch(tex: Expander, token: Token) -> None:
    name = tex.name()
    value = tex.name().lower() if token[0].startswith(r"\set") else token[0]
    tex.define(f"\\if{name}", r"\iftrue" if value.endswith("true") else r"\iffalse")


def _length(tex: Expander, _: Token) -> None:
    tex.define(_defined_name(tex), r"\parindent", is_global=True)


def _global(tex: Expander, _: Token) -> None:
    tex.is_global = tex.stream.peek() in (*ACTIONS, r"\expandafter") or tex.stream.peek().endswith(("true", "false"))


def _count(tex: Expander, token: Token) -> None:
    name = tex.name()
    if token[0] == r"\newcounter":
        tex.stream.optional()
        tex.define(f"\\the{name}", Macro((r"\arabic", "{", *pieces_of(name), "}")), is_global=True)
        return
    amount = "1" if "step" in token[0] else tex.name()
    start = 0 if token[0] == r"\setcounter" else tex.counters.get(name, 0)
    tex.counters[name] = start + (int(amount) if re.fullmatch("-?[0-9]{1,9}", amount) else 0)


def _show_counter(tex: Expander, token: Token) -> None:
    value = tex.counters.get(tex.name(), 0)
    text = str(value)
    if token[0].lower() == r"\alph" and 0 < value <= 26:
        text = chr(ord("a") + value - 1)
    elif token[0].lower() == r"\roman" and 0 < value < 400:
        text = ""
        for numeral, worth in _NUMERALS.items():
            text, value = text + numeral * (value // worth), value % worth
    tex.stream.push(at(token[1], text.upper() if token[0][1].isupper() else text))


_BY_NAMES: dict[str, Action] = {
    "def gdef edef xdef": _def,
    "let": _let,
    "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd NewDocumentCommand "
    "RenewDocumentCommand DeclareDocumentCommand ProvideDocumentCommand": _command,
    "newenvironment renewenvironment NewDocumentEnvironment RenewDocumentEnvironment": _environment,
    "NewEnviron RenewEnviron": _collecting_environment,
    "newtheorem newmdtheoremenv newtcbtheorem": _theorem,
    "DeclareMathOperator": _operator,
    "DeclarePairedDelimiter": _delimiter,
    "DeclareInputText DeclareInputMath DeclareUnicodeCharacter newunicodechar": _character,
    "newif newboolean provideboolean newbool newtoggle": _switch,
    "setboolean setbool settoggle booltrue boolfalse toggletrue togglefalse": _set_switch,
    "newlength newdimen newskip": _length,
    "global": _global,
    "newcounter setcounter addtocounter stepcounter refstepcounter": _count,
    "arabic value roman Roman alph Alph": _show_counter,
}
ACTIONS = {f"\\{name}": action for group, action in _BY_NAMES.items() for name in group.split()}
