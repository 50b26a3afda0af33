r"""An expander that knows LaTeX: groups, environments, layout, and the commands of the other modules.

It gives `\begin{name}` and `\end{name}` as single tokens, and marks for the document's own environments.
"""

import re
from functools import cache
from itertools import repeat

from derivations.documents.outline.tex import conditionals, definitions, inclusion, vocabulary
from derivations.documents.outline.tex.expander import Action, Expander, Meaning
from derivations.documents.outline.tex.macros import Macro, signature
from derivations.documents.outline.tex.own_passages import CLOSE, OPEN
from derivations.documents.outline.tex.tokens import BARRIER, Token, at, pieces_of, text_of

_BOX_SIZE = re.compile(r" *(?:to|spread)\b[^{}]*")


def new_expander() -> Expander:
    return Expander(_ACTIONS, _standard_meanings())


@cache
def _standard_meanings() -> dict[str, Meaning]:
    meanings: dict[str, Meaning] = {}
    for letters, names in vocabulary.VANISHING.items():
        meanings |= {f"\\{name}": Macro((), signature(letters)) for name in names.split()}
    for wrapper, table in ((r"\layout@wrapper", vocabulary.WRAPPERS), (vocabulary.BOX, vocabulary.BOXES)):
        for letters, names in table.items():
            macro = Macro((wrapper, "{", f"#{len(letters)}", "}"), signature(letters))
            meanings |= {f"\\{name}": macro for name in names.split()}
    tex = Expander(_ACTIONS, meanings)
    tex.expanded(tex.source(vocabulary.PACKAGES, repeat(0)))
    return tex.meanings


def _group(tex: Expander, token: Token) -> Token | None:
    if token[0] in ("{", r"\begingroup"):
        tex.begin_group()
    else:
        tex.end_group()
    return token if len(token[0]) == 1 else None


def _own_display(tex: Expander, name: str) -> bool:
    """Whether the environment ends as a display does, and begins through internals that we cannot follow."""
    opening, closing = tex.meanings.get(f"\\{name}"), tex.meanings.get(f"\\end{name}")
    if not isinstance(opening, Macro) or not isinstance(closing, Macro) or not opening.uses_internals:
        return False
    is_named_so = re.search("align|gather|eqnarray|equation|multline", name, re.IGNORECASE)
    return bool(is_named_so) or any(text.removeprefix(r"\end") in vocabulary.DISPLAYS for text in closing.body)


def _begin(tex: Expander, token: Token) -> Token | None:
    name, place = tex.name(), token[1]
    if name in vocabulary.UNREAD:
        _pass_over(tex, name, place)
        return None
    if name != "document":
        tex.begin_group()
    opening = tex.meanings.get(f"\\{name}")
    is_own = opening is not None and (f"\\end{name}" in tex.meanings or f"\\{name}" not in tex.built_in)
    if name in vocabulary.STANDARD_ENVIRONMENTS or not is_own:
        return rf"\begin{{{name}}}", place
    if isinstance(opening, Macro) and _own_display(tex, name):
        opening.arguments(tex.stream, place)
        return r"\begin{align}", place
    tex.environments.append(name)
    if isinstance(opening, Macro):
        tex.call(token, opening)
    else:
        tex.stream.push(at(place, f"\\{name}"))
    return OPEN + name, place


def _end(tex: Expander, token: Token) -> Token | None:
    name, place = tex.name(), token[1]
    if name == "document":
        inclusion.end_of_file(tex, token)
    elif tex.environments[-1:] == [name] or name in tex.environments[-20:]:
        while tex.environments.pop() != name:
            pass
        closing = [f"\\end{name}"] if f"\\end{name}" in tex.meanings else []
        tex.stream.push(at(place, *closing, r"\endgroup", CLOSE + name))
    elif name not in vocabulary.UNREAD:
        tex.end_group()
        return (r"\end{align}" if _own_display(tex, name) else rf"\end{{{name}}}"), place
    return None


def _pass_over(tex: Expander, name: str, place: int) -> None:
    """Skip to the end of the environment, or of the document's own one that began it."""
    stack = tex.stream.stack
    for index in range(len(stack) - 1, -1, -1):
        if stack[index][0] == BARRIER:
            break
        if stack[index][0] == r"\end":
            ahead = text_of(reversed(stack[max(0, index - 8) : index]))
            if any(ahead.startswith(f"{{{ending}}}") for ending in (name, *tex.environments[-1:])):
                del stack[index + 1 :]
                return
    tex.stream.searched += len(stack) - index
    tex.gap(rf"\begin{{{name}}}", "this environment is never closed", place)


def _bare_environment(_: Expander, token: Token) -> Token:
    r"""\align and \endalign, as a document's own environment calls them."""
    name = token[0][1:]
    return (rf"\end{{{name[3:]}}}" if name.startswith("end") else rf"\begin{{{name}}}"), token[1]


def _csname(tex: Expander, token: Token) -> None:
    name = text_of(tex.expanded(tex.stream.until(r"\endcsname") or []))
    tex.stream.push(at(token[1], f"\\{name}" if name else r"\relax"))


def _expandafter(tex: Expander, _: Token) -> None:
    first = _noexpand(tex, _)
    second = _noexpand(tex, _)
    if second:
        is_expandable = isinstance(tex.meanings.get(second[0]), Macro) or second[0] in _EXPANDABLE
        found = tex.step(second) if is_expandable else second
        tex.stream.push([found] if found else [])
    tex.stream.push([first] if first else [])


def _noexpand(tex: Expander, _: Token) -> Token | None:
    tex.stream.skip_spaces()
    found = tex.stream.single()
    return None if found[0] == BARRIER else found


def _wrapper(tex: Expander, token: Token) -> Token | None:
    """In a formula the reader decides whether the content needs braces."""
    if tex.is_math:
        return token
    tex.stream.push(tex.stream.argument())
    return None


def _ensuremath(tex: Expander, token: Token) -> Token | None:
    if tex.is_math:
        return r"\layout@wrapper", token[1]
    content = tex.stream.argument()
    tex.stream.push([(r"\begin{math}", token[1]), *content, (r"\end{math}", content[-1][1] if content else token[1])])
    return None


def _number(tex: Expander, token: Token) -> None:
    tex.stream.optional()
    text = re.sub(r"[eE]\+?(-?\d+)$", r"\\times 10^{\1}", tex.name().replace(" ", "")).removeprefix(r"\times ")
    tex.stream.push(at(token[1], r"\ensuremath", "{", *pieces_of(re.sub(r"^(-?\d+),(\d+)", r"\1.\2", text)), "}"))


def _space(tex: Expander, token: Token) -> Token | None:
    r"""A wide space parts two formulas as \quad does."""
    if token[0] in (r"\hspace", r"\mspace"):
        tex.stream.accept("*")
        length = text_of(tex.stream.argument())
    else:
        length = tex.stream.take(vocabulary.GLUE)
    found = re.match(r" *(\d*\.?\d+) *([a-z]{2})", length)
    points = {"em": 10, "ex": 4.3, "cm": 28, "mm": 2.8, "in": 72, "pc": 12, "mu": 0.55}
    is_wide = float(found[1]) * points.get(found[2], 1) >= 7 if found else "-" not in length
    return (r"\quad" if is_wide else " "), token[1]


def _assignment(tex: Expander, token: Token) -> None:
    if token[0] == r"\vskip" or tex.stream.peek()[0] in "=-.0123456789":
        tex.stream.take(vocabulary.GLUE)


def _advance(tex: Expander, _: Token) -> None:
    tex.stream.take(re.compile(r" *\\[A-Za-z@]+ *(?:by)?"))
    tex.stream.take(vocabulary.GLUE)


def _box_register(tex: Expander, _: Token) -> None:
    tex.stream.take(re.compile(r" *(?:\d+|\\[A-Za-z@]+) *=?"))


def _hbox(tex: Expander, token: Token) -> Token:
    return (vocabulary.BOX if tex.stream.take(_BOX_SIZE) else token[0]), token[1]


def _anchor(tex: Expander, _: Token) -> None:
    """The label of a page is none of a formula."""
    if tex.stream.accept(r"\label"):
        tex.stream.argument()


def _multicolumn(tex: Expander, token: Token) -> None:
    width, _, content = tex.name(), tex.stream.argument(), tex.stream.argument()
    tex.stream.push([*content, *at(token[1], "&") * (int(width) - 1 if re.fullmatch("[0-9]{1,2}", width) else 0)])


_EXPANDABLE = frozenset((r"\csname", r"\expandafter", *conditionals.ACTIONS))
_BARE = vocabulary.DISPLAYS | {"array", "tabular", "list", "trivlist", "itemize", "enumerate", "aligned"}
_ACTIONS: dict[str, Action] = {
    **definitions.ACTIONS,
    **conditionals.ACTIONS,
    **inclusion.ACTIONS,
    **dict.fromkeys(("{", "}", r"\begingroup", r"\endgroup"), _group),
    **{f"\\{end}{name}": _bare_environment for name in _BARE for end in ("", "end")},
    **dict.fromkeys((r"\hspace", r"\mspace", *vocabulary.SKIPS), _space),
    **dict.fromkeys(vocabulary.REGISTERS, _assignment),
    **dict.fromkeys((r"\setbox", r"\unvbox", r"\unhbox"), _box_register),
    r"\advance": _advance,
    r"\begin": _begin,
    r"\end": _end,
    r"\csname": _csname,
    r"\expandafter": _expandafter,
    r"\noexpand": _noexpand,
    r"\string": _noexpand,
    r"\layout@wrapper": _wrapper,
    r"\ensuremath": _ensuremath,
    r"\num": _number,
    r"\hbox": _hbox,
    r"\phantomsection": _anchor,
    r"\multicolumn": _multicolumn,
}
