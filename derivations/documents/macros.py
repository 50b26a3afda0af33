r"""Simple macros, from \newcommand, \def, \let and \DeclareMathOperator. Expanding them keeps every line in place."""

import re
from dataclasses import dataclass

# White space that is no blank line. It stands where text was taken out, so that a paragraph does not seem to end.
FILLER = "\r"
_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)", re.DOTALL)
_NAME = r"\*?\s*\{?\s*(?P<name>\\[A-Za-z]+)\s*\}?\s*"
_DEFINITION = re.compile(
    rf"\\(?P<kind>(?:new|renew|provide)command|DeclareMathOperator|DeclarePairedDelimiter|[ge]?def|let)(?![A-Za-z]){_NAME}"
    r"(?:\[(?P<count>\d)\]\s*(?:\[(?P<default>[^\]]*)\])?|(?P<parameters>(?:#\d)+)|=)?"
)
_OPTION = re.compile(r"\s*\[([^\]]*)\]")
_NEXT = re.compile(r"\s*(\\[A-Za-z]+|\\.|\S)", re.DOTALL)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_LONGEST_ARGUMENT = 20_000
_MOST_NESTED = 20
_MOST_GROWTH = 5_000_000


@dataclass(frozen=True)
class _Macro:
    body: str
    count: int = 0
    default: str | None = None


# What common packages define, and wrappers that leave a formula as it is.
_USUAL = {
    r"\dd": _Macro(r"\mathrm{d}"),
    r"\abs": _Macro(r"\left|#1\right|", 1),
    r"\ensuremath": _Macro("#1", 1),
    r"\textcolor": _Macro("{#2}", 2),
    r"\lefteqn": _Macro("#1", 1),
    r"\xspace": _Macro(""),
    r"\mathop": _Macro("#1", 1),
}


def argument(text: str, start: int) -> tuple[str, int] | None:
    """What TeX takes as the next argument, and where the text goes on. None if it is missing or never closed."""
    first = _NEXT.match(text, start)
    if not first or first[1] != "{":
        return (first[1], first.end()) if first and first[1] != "}" else None
    depth = 0
    for brace in _BRACE.finditer(text, first.start(1), start + _LONGEST_ARGUMENT):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return text[first.end() : brace.start()], brace.end()
    return None


def blanked(text: str) -> str:
    """Nothing but the line breaks of `text`."""
    return FILLER + f"\n{FILLER}" * text.count("\n")


class Macros:
    def __init__(self) -> None:
        self._known = dict(_USUAL)
        self._growth = 0

    def expand(self, text: str, active: tuple[str, ...] = ()) -> str:
        """Take in the definitions and write out the uses. A macro that calls itself is left, as an unknown command."""
        parts, position = [], 0
        while command := _COMMAND.search(text, position):
            parts.append(text[position : command.start()])
            if end := self._define(text, command.start()):
                parts.append(blanked(text[command.start() : end]))
            elif use := self._use(text, command, active):
                written, end = use
                parts.append(written + f"\n{FILLER}" * text.count("\n", command.start(), end))
            else:
                parts.append(command[0])
            position = end or command.end()
        return _joined([*parts, text[position:]])

    def _define(self, text: str, start: int) -> int:
        head = _DEFINITION.match(text, start)
        found = head and argument(text, head.end())
        if not head or not found:
            return 0
        body, end = " ".join(found[0].split()), found[1]
        macro = _Macro(body, int(head["count"] or len(head["parameters"] or "") // 2), head["default"])
        if head["kind"] == "DeclareMathOperator":
            macro = _Macro(rf"\operatorname{{{body}}}")
        elif head["kind"] == "DeclarePairedDelimiter" and (closing := argument(text, end)):
            macro, end = _Macro(rf"\left{body} #1\right{closing[0]}", 1), closing[1]
        self._known[head["name"]] = macro
        return end

    def _use(self, text: str, command: re.Match[str], active: tuple[str, ...]) -> tuple[str, int] | None:
        macro, end = self._known.get(command[0]), command.end()
        if not macro or command[0] in active or len(active) > _MOST_NESTED or self._growth > _MOST_GROWTH:
            return None
        if macro.count and text.startswith("*", end):
            end += 1
        values = []
        if macro.default is not None:
            option = _OPTION.match(text, end)
            values, end = ([option[1]], option.end()) if option else ([macro.default], end)
        while len(values) < macro.count:
            if not (found := argument(text, end)):
                return None
            values.append(self.expand(found[0], (*active, "")))
            end = found[1]
        self._growth += 10 + len(macro.body) + macro.body.count("#") * max(map(len, values), default=0)
        if self._growth > _MOST_GROWTH:
            return None
        body = self.expand(macro.body, (*active, command[0]))
        padded = [value.replace("\n", " ") for value in values] + [""] * 9
        parts = re.split(r"#([1-9])", body)
        return _joined([padded[int(part) - 1] if place % 2 else part for place, part in enumerate(parts)]), end


def _joined(parts: list[str]) -> str:
    r"""With a space after \alpha where an x follows, since TeX keeps them apart."""
    joined: list[str] = []
    for part in filter(None, parts):
        if joined and part[0].isalpha() and re.search(r"\\[A-Za-z]+$", joined[-1][-40:]):
            joined.append(" ")
        joined.append(part)
    return "".join(joined)
