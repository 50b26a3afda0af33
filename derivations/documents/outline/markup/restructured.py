"""reStructuredText, rewritten line by line as MyST.

docutils keeps no line for a role, and rejects the directives and options of Sphinx.
"""

import re
from collections.abc import Iterator, Sequence
from textwrap import dedent

Row = tuple[str, int]

_EXPLICIT = re.compile(
    r"\.\.(?: +(?:(?P<name>[\w:-]+?) ?::(?: +(?P<argument>.*))?|(?P<note>\[[^\]]+\] )?(?P<text>.*)))?"
)
_ADORNMENT = re.compile(r"([!-/:-@\[-`{-~])\1{2,}")
_ROLE = re.compile(r"``.+?``|(?P<role>:[\w:-]{1,30}:)?`(?P<content>[^`]+)`(?P<after>:math:|_{0,2})")


def as_myst(text: str) -> tuple[str, list[int]]:
    """The text, and the line in the file of each of its lines."""
    if re.search(r"^\.\. +default-role:: +math", text, re.MULTILINE) or "`:math:" in text:
        is_default = "default-role:: math" in text

        def role(found: re.Match[str]) -> str:
            is_math = found["after"] == ":math:" or (is_default and found["content"] and not found["after"])
            return f":math:`{found['content']}`" if is_math and not found["role"] else found[0]

        text = _ROLE.sub(role, text)
    source = [(row.expandtabs().rstrip(), line) for line, row in enumerate(text.split("\n"), 1)]
    rows = list(_rewritten(source, [])) or [("", 1)]
    return "\n".join(row for row, _ in rows), [line for _, line in rows]


def _indent(row: str) -> int:
    return len(row) - len(row.lstrip())


def _end_of_block(rows: Sequence[Row], start: int, indent: int) -> int:
    while start < len(rows) and (not rows[start][0] or _indent(rows[start][0]) > indent):
        start += 1
    return start


def _rewritten(rows: Sequence[Row], styles: list[str]) -> Iterator[Row]:
    """`styles` are the underlines met so far, which give the levels of headings."""
    index = 0
    while index < len(rows):
        row, line = rows[index]
        above = rows[index - 1][0] if index else ""
        below = rows[index + 1][0] if index + 1 < len(rows) else ""
        index += 1
        if explicit := _EXPLICIT.fullmatch(row.strip()):
            end = _end_of_block(rows, index, _indent(row))
            block = dedent("\n".join(inner for inner, _ in rows[index:end])).split("\n")
            body = list(zip(block, (number for _, number in rows[index:end]), strict=False))
            for text, number in _explicit(explicit, line, body, styles):
                yield " " * _indent(row) + text, number
            yield "", rows[end - 1][1]
            index = end
        elif row and not _ADORNMENT.fullmatch(row) and _ADORNMENT.fullmatch(below):
            style = below[0] + above[:1] * (above == below)
            styles += [style] * (style not in styles)
            yield f"{'#' * min(6, styles.index(style) + 1)} {row.strip()}", line
            index += 1
        elif _ADORNMENT.fullmatch(row):
            yield "" if below or above else "***", line
        elif row.lstrip().startswith(">>>"):
            while index < len(rows) and rows[index][0]:
                index += 1
        else:
            yield re.sub(r"^(\s*)#\.", r"\g<1>1.", row), line
            if row.endswith("::") and not below:
                index = _end_of_block(rows, index, _indent(row) + 2 * bool(re.match(r"\s*[-*] ", row)))
                yield "", line


def _explicit(start: re.Match[str], line: int, body: Sequence[Row], styles: list[str]) -> Iterator[Row]:
    """A directive, a footnote or a comment."""
    name, argument, last = start["name"], start["argument"] or "", body[-1][1] if body else line
    if name == "math":
        options = [row for row in body if re.match(r":[\w-]+:", row[0])]
        yield from [("```{math}", line), *options, (argument, line)]
        yield from (row for row in body if row not in options)
        yield "```", last
    elif name and not re.match("code|sourcecode|literal|raw|toctree|plot|doctest|ipython|jupyter|test", name):
        is_text = name in ("note", "warning", "tip", "important", "hint", "caution", "attention")
        yield f":::{{{name}}} {'' if is_text else argument}", line
        yield from _rewritten([(argument, line), *body] if is_text and argument else body, styles)
        yield ":::", last
    elif start["note"]:
        yield from [(":::{footnote}", line), *_rewritten([(start["text"], line), *body], styles), (":::", last)]
    elif (start["text"] or "").lower().startswith("rederive"):
        yield f"<!-- {start['text']} -->", line
