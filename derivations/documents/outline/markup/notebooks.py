"""The Markdown cells of a Jupyter notebook, with the lines of its JSON file."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from derivations.errors import InputError

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(?P<key>\s*:)?')


@dataclass(frozen=True)
class Cell:
    number: int
    text: str
    lines: list[int]


def markdown_cells(text: str, path: Path) -> Iterator[Cell]:
    try:
        json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}:{error.lineno}: this is not a notebook, since its JSON is broken: {error.msg}"
        ) from None
    except ValueError as error:
        raise InputError(f"{path}: this is not a notebook: {error}") from None
    notebook = json.loads(_with_lines(text))
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list):
        raise InputError(f"{path}: this notebook has no list of cells; save it in format 4")
    for number, cell in enumerate(cells, 1):
        if isinstance(cell, dict) and str(cell.get("cell_type")).endswith(":markdown"):
            source = cell.get("source")
            yield _cell(
                number, [row for row in (source if isinstance(source, list) else [source]) if isinstance(row, str)]
            )


def _with_lines(text: str) -> str:
    """The same JSON, where each string that is no key begins with its line and a colon."""
    position, line = 0, 1

    def numbered(string: re.Match[str]) -> str:
        nonlocal position, line
        line += text.count("\n", position, string.start())
        position = string.start()
        return string[0] if string["key"] else f'"{line}:{string[0][1:]}'

    return _STRING.sub(numbered, text)


def _cell(number: int, strings: list[str]) -> Cell:
    texts: list[str] = []
    lines: list[int] = []
    for string in strings:
        line, _, content = string.partition(":")
        content = re.sub("[\ud800-\udfff]", " ", re.sub("\r\n?", "\n", content))
        if content:
            if not texts or texts[-1].endswith("\n"):
                lines[-1:] = [int(line)]
            lines += [int(line)] * content.count("\n")
            texts.append(content)
    return Cell(number, "".join(texts), lines or [1])
