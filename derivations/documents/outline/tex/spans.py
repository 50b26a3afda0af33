"""From the tokens of a formula to its span, and to the tables of figures that stand in it."""

import re
from collections.abc import Iterator, Sequence

from derivations.documents.outline.events import STANDING_COMMANDS
from derivations.documents.outline.passages import Comment, Span, Table
from derivations.documents.outline.tables import table_of
from derivations.documents.outline.tex.tokens import COMMENT, LINES, Token, is_word_command, text_of

_ARRAY = r"\begin{array}"
_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}"}
_SIZES = re.compile(r"\\(?:left|[bB]igg?l?|[!, ])| ")
_DEGREE = re.compile(r"\{\{\}\^(?:\\circ|\{\\circ\})\}|\{\}\^(?:\\circ(?![A-Za-z])|\{\\circ\})")
_BLANK_INDEX = re.compile(r"(?<=\\sqrt)\[(?:\\[ ,;!]| )*\]")
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_COLUMN = re.compile(rf"[@!<>]{_GROUP}|([A-Za-z.])(?:{_GROUP})*")
_BEFORE_MATRIX = re.compile(r"(?:[=(\[|]|\\[lr]?[vV]ert|= *\\left *\\\{)$")


def comment_of(token: Token, file: str) -> Comment:
    command, argument = token[0].removeprefix(COMMENT).split(" ", 1)
    return Comment(command, argument.strip(), file, token[1] % LINES)


def columns_of(specification: str) -> tuple[int, frozenset[int]]:
    """The number of columns of a table, and those that a decimal point follows."""
    repeated = re.sub(rf"\*\{{?(\d\d?)\}}?({_GROUP})", lambda found: found[2][1:-1] * int(found[1]), specification)
    count, joints = 0, set()
    for column in _COLUMN.finditer(repeated):
        count += bool(column[1])
        if re.fullmatch(r"@\{\$?(?:\.|·|\\cdot)\$?\}", column[0]) and count:
            joints.add(count - 1)
    return count, frozenset(joints)


def contents(tokens: Sequence[Token], file: str, *, is_display: bool) -> Iterator[Span | Table | Comment]:
    commands = _commands(tokens)
    for token in tokens:
        if token[0].startswith(COMMENT) and (comment := comment_of(token, file)).command in STANDING_COMMANDS:
            yield comment
    tokens = _with_radicands([token for token in tokens if not token[0].startswith(COMMENT)])
    rest: list[Token] = []
    tables = []
    position = 0
    while position < len(tokens):
        is_array = tokens[position][0].startswith(_ARRAY) and not _BEFORE_MATRIX.search(text_of(rest[-8:]))
        rows, end = _rows(tokens, position) if is_array else ([], position + 1)
        cells = [[_span(cell, file, commands, place) for cell, place in row] for row in rows]
        if cells and (table := table_of(cells, columns_of(tokens[position][0][len(_ARRAY) + 1 : -1])[1])):
            tables.append(table)
        else:
            rest += tokens[position:end]
        position = end
    span = _span(rest, file, commands, 0, is_display=is_display)
    # What is left around a table is its brace or its caption, unless it states something.
    if span.text and (not tables or re.search("[=<>]", span.text)):
        yield span
    yield from tables


def _commands(tokens: Sequence[Token]) -> dict[int, str]:
    """A comment applies to the line that it ends, or else to the next line."""
    commands, waiting, last_place = {}, "", 0
    for token in tokens:
        if token[0].startswith(COMMENT):
            command = comment_of(token, "").command
            if command not in STANDING_COMMANDS and token[1] == last_place:
                commands[token[1] % LINES] = command
            elif command not in STANDING_COMMANDS:
                waiting = command
        elif token[0] != " ":
            last_place = token[1]
            if waiting:
                commands[token[1] % LINES], waiting = waiting, ""
    return commands


def _rows(tokens: Sequence[Token], start: int) -> tuple[list[list[tuple[list[Token], int]]], int]:
    """The cells of the array that starts here, each with the place where it starts, and where the array ends."""
    rows: list[list[tuple[list[Token], int]]] = [[([], tokens[start][1])]]
    depth = 0
    for index in range(start + 1, len(tokens)):
        text, place = tokens[index]
        depth += (text == "{" or text.startswith(r"\begin{")) - (text == "}" or text.startswith(r"\end{"))
        if depth < 0:
            return rows, index + 1
        if not depth and text == "&":
            rows[-1].append(([], place))
        elif not depth and text == "\\\\":
            rows.append([([], place)])
        else:
            rows[-1][-1][0].append(tokens[index])
    return [], len(tokens)


def _with_radicands(tokens: list[Token]) -> list[Token]:
    """A root sign without a bar, before a bracket, takes that bracket."""
    texts = [text for text, _ in tokens]
    if r"\sqrt" not in texts:
        return tokens
    for start in [index for index, text in enumerate(texts) if text == r"\sqrt"]:
        index = start + 1
        if texts[index : index + 1] == ["["] and "]" in texts[index : index + 12]:
            index = texts.index("]", index) + 1
        if texts[index : index + 2] == ["{", "}"] and (end := _end_of_bracket(texts, index + 2)):
            tokens.insert(end, tokens.pop(index + 1))
            texts.insert(end, texts.pop(index + 1))
    return tokens


def _end_of_bracket(texts: Sequence[str], start: int) -> int:
    ahead = texts[start : start + 400]
    first = next((text for text in ahead if not _SIZES.fullmatch(text)), "")
    depth = 0
    for index, text in enumerate(ahead if first in _BRACKETS else (), start):
        depth += (text == first) - (text == _BRACKETS[first])
        if not depth and text == _BRACKETS[first]:
            return index
    return 0


def _span(
    tokens: Sequence[Token], file: str, commands: dict[int, str], place: int, *, is_display: bool = False
) -> Span:
    end = len(tokens)
    while end and tokens[end - 1][0] in (" ", "\\\\"):
        end -= 1
    rows: list[list[str]] = []
    lines: list[int] = []
    previous = " "
    for text, where in tokens[:end]:
        if text != " " and (not lines or where % LINES != lines[-1]):
            rows.append([])
            lines.append(where % LINES)
        elif text == " " == previous:
            continue
        elif text[0].isalpha() and is_word_command(previous):
            rows[-1].append(" ")
        if text.startswith(_ARRAY):
            text = f"{_ARRAY}{{{'c' * columns_of(text[len(_ARRAY) + 1 : -1])[0]}}}"
        rows[-1].append(previous := text)
    written = "\n".join(re.sub(r"(?<!\\) $", "", "".join(row)) for row in rows)
    written = _DEGREE.sub(r"^{\\circ}", _BLANK_INDEX.sub("", written))
    if not re.sub(r"\\\\|\\q?quad|[\s&]", "", written):
        return Span("", file, (place % LINES,))
    own = tuple((line, commands[line]) for line in dict.fromkeys(lines) if line in commands)
    return Span(written, file, tuple(lines), is_display, own)
