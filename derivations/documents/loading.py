"""Reading a LaTeX or Markdown file into passages, in the order of the text."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from derivations import size_limits
from derivations.documents import prose
from derivations.documents.displays import statements
from derivations.documents.document import Document, Passage, Side, Statement
from derivations.documents.macros import Macros, argument
from derivations.documents.masking import MARK, masked, read_mark
from derivations.errors import InputError
from numeric.decoding import GARBLED, UnreadableFile, decode, first_garbled_line, read_bytes

_LATEX_SUFFIXES = (".tex", ".ltx", ".latex")
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".qmd", ".rmd")
_MOST_FILES = 500
_ENVIRONMENTS = r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|dmath)\*?"
_BLANK_LINE = r"\n[ \t]*\n"
_EVENT = re.compile(
    rf"\\begin\s*\{{(?P<environment>{_ENVIRONMENTS})\}}(?:(?<=at\}})\{{\d+\}}|(?<=at\*\}})\{{\d+\}})?"
    rf"|(?P<display>\$\$|\\\[)|(?P<inline>\$|\\\()|(?P<mark>{MARK.pattern})|(?P<paragraph>{_BLANK_LINE})"
    r"|(?P<heading>\\(?:chapter|(?:sub)*section)\b\*?(?:\[[^\]\n]*\])?|^\#{1,6}[ \t])|\\.",
    re.MULTILINE,
)
_CLOSING = {"$$": r"\$\$", r"\[": r"\\\]", "$": r"\$", r"\(": r"\\\)"}
# As in pandoc, so that "$5 and $6" is no formula.
_MARKDOWN_INLINE = re.compile(r"(?<![\w$])\$(?=\S)(?:[^$\n\\]|\\.|\n(?![ \t]*\n)){1,500}(?<=\S)\$(?!\d)")
_INPUT = re.compile(r"\\(?P<kind>input|include|subfile|usepackage)\s*\{(?P<name>[^{}\n]+)\}")


def is_document(path: Path) -> bool:
    return path.suffix.lower() in (*_LATEX_SUFFIXES, *_MARKDOWN_SUFFIXES)


def read_document(path: Path) -> Document:
    """Raises `InputError`, with the path in the message."""
    scanner = _Scanner(path)
    scanner.read(path, ())
    if not any(passage.statements for passage in scanner.passages):
        raise InputError(rf"{path}: no formula was found; displays go between $$…$$ or \[…\], or in equation or align")
    return Document(tuple(scanner.passages))


class _Scanner:
    def __init__(self, main: Path) -> None:
        self.folder = main.parent
        self.is_markdown = main.suffix.lower() in _MARKDOWN_SUFFIXES
        self.macros = Macros()
        self.passages: list[Passage] = []
        self.files_read = 0
        self.place = Passage((), str(main), 1)
        # The words since the last display, with a mark for each inline formula, and a comment that waits for a formula.
        self.words = self.command = ""
        self.display: int | None = None
        self.chain: Statement | None = None
        self.is_sentence_over = False
        self.last_line = ("", 0)

    def read(self, path: Path, parents: tuple[Path, ...]) -> None:
        self.files_read += 1
        text, position, line = self._text(path), 0, 1
        for found in [*(() if self.is_markdown else _INPUT.finditer(text)), None]:
            part = text[position : found.start() if found else len(text)]
            self.place = replace(self.place, file=str(path), line=line)
            self._scan(self.macros.expand(part))
            if found:
                self._include(found, (*parents, path.resolve()))
                position, line = found.end(), line + part.count("\n") + found[0].count("\n")

    def _text(self, path: Path) -> str:
        """Without code and comments."""
        if path.is_file() and path.stat().st_size > size_limits.CLAIM_FILE_BYTES:
            raise InputError(f"{path}: a document may have at most {size_limits.CLAIM_FILE_BYTES:,} bytes")
        try:
            content = read_bytes(path)
            text = decode(content, path)
        except UnreadableFile as error:
            raise InputError(str(error)) from None
        if line := first_garbled_line(content):
            self.passages.append(_unreadable(Passage((), str(path), line), path.name, GARBLED))
        return masked(text, str(path), is_markdown=self.is_markdown)

    def _include(self, command: re.Match[str], parents: tuple[Path, ...]) -> None:
        name, is_package = command["name"].strip(), command["kind"] == "usepackage"
        path = self.folder / (f"{name}.sty" if is_package else f"{name.removesuffix('.tex')}.tex")
        is_there = len(name) < 200 and path.is_file() and path.resolve().is_relative_to(self.folder.resolve())
        if is_package:
            if is_there:
                self.macros.expand(self._text(path))
        elif is_there and path.resolve() not in parents and self.files_read < _MOST_FILES and len(parents) < 20:
            self.read(path, parents)
        else:
            cause = "it is included too often" if is_there else "it is not in the document's folder"
            self.passages.append(_unreadable(self.place, command[0], f"this file was not read, since {cause}"))

    def _scan(self, text: str) -> None:
        position = 0
        while event := _EVENT.search(text, position):
            self._pass(text[position : event.start()])
            position = self._event(text, event)
            self.place = replace(self.place, line=self.place.line + text.count("\n", event.start(), position))
        self._pass(text[position:])

    def _pass(self, words: str) -> None:
        self.words = (self.words + words)[-2_000:]
        self.place = replace(self.place, line=self.place.line + words.count("\n"))

    def _event(self, text: str, event: re.Match[str]) -> int:
        """Handle what starts here, and say where the text goes on."""
        if event["environment"] or event["display"] or event["inline"]:
            return self._formula(text, event)
        if event["mark"]:
            start_of_line = text.rfind("\n", 0, event.start()) + 1
            self._comment(event[0], is_trailing=bool(text[start_of_line : event.start()].strip()))
        elif event["heading"]:
            title, end = _title(text, event)
            self.place = replace(self.place, section=" ".join(title.split())[:60], paragraph=self.place.paragraph + 1)
            self.words, self.display, self.chain = "", None, None
            return end
        elif event["paragraph"]:
            if re.search(r"[.!?]\s*$", self.words):
                self.place = replace(self.place, paragraph=self.place.paragraph + 1)
            self.words += " "
            return event.end() - 1
        else:
            self.words += event[0]
        return event.end()

    def _comment(self, mark: str, *, is_trailing: bool) -> None:
        command, given = read_mark(mark)
        if command in ("given", "reset"):
            self.passages.append(replace(self.place, command=command, argument=given))
            self.display = None
        elif is_trailing and self.passages and self.last_line == (self.place.file, self.place.line):
            last = self.passages[-1]
            self.passages[-1] = replace(last, statements=_commanded(last.statements, command))
        else:
            self.command = command

    def _formula(self, text: str, event: re.Match[str]) -> int:
        if self.is_markdown and event[0] == "$" and not _MARKDOWN_INLINE.match(text, event.start()):
            return event.end()
        closing = _CLOSING.get(event[0]) or rf"\\end\s*\{{{re.escape(event['environment'])}\}}"
        inner = r"\\(?:text|mbox)\s*\{[^{}]*\}|" if event[0] == "$" else ""
        ends = re.compile(rf"(?P<end>{closing})|{inner}(?P<blank>{_BLANK_LINE}(?![\s]*{closing}))|\\.")
        stops = ends.finditer(text, event.end(), event.end() + 2 * size_limits.FORMULA_LENGTH)
        stop = next((stop for stop in stops if stop["end"] or (stop["blank"] and not event["environment"])), None)
        if not stop or not stop["end"]:
            if not event["inline"]:
                opening = text[event.start() : event.start() + 60].partition("\n")[0]
                self.passages.append(_unreadable(self.place, opening, "this display is never closed"))
            return event.end()
        body = text[event.end() : stop.start()]
        if self.is_markdown:
            body = re.sub(r"(?<!\\)%.*", "", body)
        if event["inline"]:
            self._inline(body)
        elif not (self.is_markdown and event[0] == r"\[" and not re.search(r"[=<>\\]", body)):
            self._display(body)
        self.last_line = (self.place.file, self.place.line + body.count("\n"))
        return stop.end()

    def _inline(self, body: str) -> None:
        found = statements(body, self.place.line, prose.cues(self.words))
        self._add([replace(statement, is_inline=True) for statement in found if len(statement.sides) > 1])
        if re.search(r"\\(approx|ll|gg|sim|to)\b", body):
            self.words += " approximately "
        self.words += prose.FORMULA if any(len(statement.sides) > 1 for statement in found) else "·"

    def _display(self, body: str) -> None:
        for mark in MARK.finditer(body):
            if mark[1] in ("given", "reset"):
                self._comment(mark[0], is_trailing=False)
        is_next = not re.search(r"\w", self.words) and self.chain
        cues = prose.cues(self.words)
        if self.chain and is_next and not self.is_sentence_over:
            cues = replace(self.chain.cues, defines=False)
        found = statements(body, self.place.line, cues, self.chain)
        self._add(_commanded(found, self.command))
        if found:
            self.command, self.chain = "", found[-1]
            self.is_sentence_over = bool(re.search(r"(?<!\\right)\.\s*(\\label\{[^{}]*\}\s*)?$", body))
            self.words, self.display = "", len(self.passages) - 1

    def _add(self, found: Sequence[Statement]) -> None:
        is_clause = prose.explains(self.words) and (not self.is_sentence_over or self.words.split()[0] == "Here")
        if self.display == len(self.passages) - 1 and is_clause and self.passages[-1].file == self.place.file:
            self.passages[-1] = replace(self.passages[-1], statements=(*self.passages[-1].statements, *found))
        elif found:
            self.passages.append(replace(self.place, statements=tuple(found)))


def _unreadable(place: Passage, text: str, fault: str) -> Passage:
    return replace(place, statements=(Statement((Side(text, place.line),), fault=fault),))


def _title(text: str, heading: re.Match[str]) -> tuple[str, int]:
    """A heading's title, and where the text goes on."""
    start = heading.end()
    if not heading[0].startswith("#"):
        return argument(text, start) or ("", start)
    title = text[start : start + 200].partition("\n")[0]
    return title, start + len(title)


def _commanded(found: Sequence[Statement], command: str) -> tuple[Statement, ...]:
    return tuple(
        replace(statement, sides=tuple(replace(side, command=side.command or command) for side in statement.sides))
        for statement in found
    )
