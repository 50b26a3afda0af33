"""A claim file as TOML, with the line of each entry and a check of each value's type."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from derivations import size_limits
from derivations.errors import InputError, unknown
from numeric.decoding import UnreadableFile, read_text

FORMAT = 1
_STRING_OR_COMMENT = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*'''
# In a TOML string between double quotes, \frac is a form feed and "rac".
_ESCAPED = {"\f": "f", "\b": "b", "\t": "t", "\r": "r", "\n": "n"}
_LOST_COMMAND = re.compile(r"[\f\b]|\t(?=an|heta|au|imes|o\b|ext|frac|ilde)|\r(?=ho|ight)|\n(?=u\b|eq?\b|onumber)")
# For a line that is not TOML, by the first pattern that it matches.
_ADVICE = {
    r"^\s*```": "remove the lines with ``` around the text",
    r"'\$[^$]*'[^$]*\$'": "put LaTeX that has a prime between three single quotes",
    r"\\": "put LaTeX between single quotes",
    r"[“”‘’«»]": "use straight quotation marks",
    r"^\s*\w+\s*=\s*[^\s\"'\[{]": "put the value between quotation marks",
}


@dataclass(frozen=True)
class Entry:
    """One TOML table. Its getters raise `InputError` with the key and the cause."""

    values: Mapping[str, Any]
    line: int | None = None

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                raise unknown("key", key, keys)

    def text(self, key: str) -> str:
        value = self.values.get(key, "")
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise InputError(f"`{key}` must be text in quotation marks")
        return str(value)

    def texts(self, key: str) -> tuple[str, ...]:
        value = self.values.get(key, [])
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, str) for item in items):
            raise InputError(f"`{key}` must be a list of texts in quotation marks")
        return tuple(items)

    def formulas(self, key: str) -> tuple[str, ...]:
        for text in self.texts(key):
            if "$" in text and (lost := _LOST_COMMAND.search(text)):
                raise InputError(
                    f"`{key}`: TOML read \\{_ESCAPED[lost[0]]} as a control character; put LaTeX between single quotes"
                )
        return self.texts(key)

    def named(self, key: str) -> dict[str, "Entry"]:
        value = self.values.get(key, {})
        if not isinstance(value, Mapping) or not all(isinstance(item, Mapping) for item in value.values()):
            raise InputError(f"write each {key} under a heading of its own, as [{key}.NAME]")
        return {name: Entry(item) for name, item in value.items()}


class TomlFile:
    def __init__(self, path: Path) -> None:
        """Raises `InputError`, with the path in the message."""
        self.path = path
        try:
            if path.is_file() and path.stat().st_size > size_limits.CLAIM_FILE_BYTES:
                raise InputError(f"{path}: a claim file may have at most {size_limits.CLAIM_FILE_BYTES:,} bytes")
            # Text pasted from a web page may have no-break spaces around a key.
            self._text = re.sub(r"(?m)^[^\n=\"'#]*=\s*", lambda key: key[0].replace("\xa0", " "), read_text(path))
            self.top = Entry(tomllib.loads(self._text))
        except UnreadableFile as error:
            raise InputError(str(error)) from None
        except RecursionError:
            raise InputError(f"{path}: its brackets are nested too deeply") from None
        except InputError:
            raise
        except ValueError as error:
            raise InputError(self._explained(str(error))) from None
        version = self.top.values.get("format", FORMAT)
        if version != FORMAT:
            raise InputError(
                f"{path}: it has format {version!r}, and this release reads format {FORMAT}; upgrade rederive"
            )

    def _explained(self, message: str) -> str:
        place = re.search(r" \(at line (\d+), column (\d+)\)", message)
        if not place:
            return f"{self.path}: not valid TOML: {message}"
        line = self._text.split("\n")[int(place[1]) - 1]
        hint = next((f"; {advice}" for pattern, advice in _ADVICE.items() if re.search(pattern, line)), "")
        cause = message[: place.start()] + hint
        return f"{self.path}:{place[1]}:{place[2]}: not valid TOML: {cause}\n  {line.strip()[:100]}"

    def entries(self, key: str) -> list[Entry]:
        """The tables under [[key]], each with the line of its heading."""
        value = self.top.values.get(key, [])
        if not isinstance(value, list) or not all(isinstance(item, Mapping) for item in value):
            raise InputError(f"start each {key} with [[{key}]], in double brackets")
        lines: list[int | None] = list(self._headings(key))
        return list(map(Entry, value, lines if len(lines) == len(value) else [None] * len(value)))

    def _headings(self, key: str) -> Iterator[int]:
        pattern = rf"{_STRING_OR_COMMENT}|(?P<heading>^[ \t]*\[\[[ \t]*{key}[ \t]*\]\])"
        line, position = 1, 0
        for match in re.finditer(pattern, self._text, re.MULTILINE | re.DOTALL):
            if match["heading"]:
                line, position = line + self._text.count("\n", position, match.start()), match.start()
                yield line
