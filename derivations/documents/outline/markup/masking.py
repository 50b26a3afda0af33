"""Taking formulas, code, comments and directives out of Markdown, before its blocks are parsed.

A Markdown parser would find lists and emphasis inside a formula, and keeps no line for what stands within a paragraph.
So each piece is put aside with its lines, and a numbered stand-in takes its place.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from derivations import size_limits
from derivations.documents.outline import names
from derivations.documents.outline.events import Close, Open, Words, addressed
from derivations.documents.outline.passages import Comment, Gap, Kind
from derivations.documents.outline.tex.vocabulary import DISPLAYS, INNER

STAND_IN = re.compile("\ue000(\\d+)\ue001")
_ENVIRONMENTS = "|".join(map(re.escape, sorted(DISPLAYS | INNER)))
_DEFINITION = r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def|let)(?![A-Za-z])"
_START = re.compile(
    r"^(?P<indent>[ \t>]{0,40})(?P<fence>`{3,}(?=[^`\n]*$)|~{3,}|:{3,})(?P<info>[^\n]*)"
    rf"|^[ \t]*(?P<definition>{_DEFINITION})|(?P<comment><!--)|%+(?P<remark>[ \t]*rederive[ \t]*:[^\n]*)"
    r"|^(?P<remark_line>% [^\n]*)"
    r"|(?:\{math\}|:math:)`(?P<role>[^`]{1,2000})`|\$`(?P<quoted>[^`\n]+)`\$"
    r"|(?:(?:\{eq\}|:eq(?:ref)?:)`|\\@ref\(|\\(?:eq)?ref\{|(?<!\w)@(?=eq-))(?P<cite>[\w:+'-]+(?:\.\w+)*)[`)}]?"
    r"|(?P<ticks>(?<!`)`+(?!`))|<(?P<html>script|style|pre|code)\b"
    rf"|\\begin\{{(?P<environment>{_ENVIRONMENTS})\}}|\\(?P<side>begin|end)\{{(?P<passage>\w+)\}}"
    r"|(?P<opening>\$\$?|\\\\?[\[(])|\\.",
    re.MULTILINE,
)
# As in pandoc, so that "$5 and $6" is no formula. With spaces inside the dollars, it must look like mathematics.
_INLINE = re.compile(r"((?:\\(?:text|mbox)\{[^{}]{0,200}\}|[^$\n\\]|\\.|\n(?![ \t]*\n)){1,2000}+)\$(?!\d)")
_MATHEMATICAL = re.compile(r"[=<>\\^_]")
_LABEL = re.compile(r"\s{0,40}(?:\{#(eq-[\w:.-]+)[^{}\n]*\}|:eqlabel:`([^`\n]+)`)|[ \t]*\(([\w:.-]+)\)[ \t]*$", re.M)
_OPTIONS = re.compile(r"(?:[ \t]*:[\w-]+:.*\n)+|[ \t]*---\n(?:.*\n){0,20}?[ \t]*---\n")
_CONTAINERS = frozenset(
    "admonition attention caution danger error important seealso tip warning margin sidebar topic dropdown toggle "  # noqa: SIM905
    "div card tab-set tab-item grid grid-item epigraph only container table block block2 definition latex".split()
)
_CODE = re.compile("code|literal|raw|mermaid|toctree|plot|doctest|ipython|jupyter|testcode|testsetup")


@dataclass(frozen=True)
class Mathematics:
    text: str
    lines: Sequence[int]
    is_display: bool = False
    is_definition: bool = False


Piece = Mathematics | Open | Close | Words | Comment | Gap


class Masked:
    """`text` holds a stand-in for each of `pieces`. `lines` has the line in the file of each line of `text`."""

    def __init__(self, source: str, lines: Sequence[int], file: str) -> None:
        self.pieces: list[Piece] = []
        self.lines = list(lines[:1])
        self._source = re.sub("[\ue000\ue001\x00-\x08\x0e-\x1f]", " ", source)
        self._source_lines, self._file = lines, file
        self._breaks = [found.start() for found in re.finditer("\n", source)]
        self._parts: list[str] = []
        self._fences: list[tuple[str, str]] = []
        self._missing: set[str] = set()
        position = 0
        while start := _START.search(self._source, position):
            self._keep(position, start.start())
            position = self._take(start) or self._keep(start.start(), start.end())
        self._keep(position, len(source))
        self.text = "".join(self._parts)

    def _lines(self, start: int, end: int) -> Sequence[int]:
        return self._source_lines[bisect_left(self._breaks, start) : bisect_left(self._breaks, end) + 1]

    def _keep(self, start: int, end: int) -> int:
        self._parts.append(self._source[start:end])
        self.lines += self._lines(start, end)[1:]
        return end

    def _put(self, piece: Piece) -> None:
        self._parts.append(f"\ue000{len(self.pieces)}\ue001")
        self.pieces.append(piece)

    def _put_apart(self, piece: Piece, indent: str) -> None:
        """As a paragraph of its own."""
        self._parts.append(f"{indent}\n{indent}")
        self._put(piece)
        self._parts.append(f"\n{indent}")
        self.lines += self.lines[-1:] * 2

    def _search(self, pattern: str, start: int) -> re.Match[str] | None:
        """What was missing from one place on is not looked for again."""
        found = None if pattern in self._missing else re.compile(pattern, re.MULTILINE).search(self._source, start)
        if not found:
            self._missing.add(pattern)
        return found

    def _take(self, start: re.Match[str]) -> int:
        """Put aside what starts here, and say where the text goes on. 0 if it is plain text after all."""
        line = self._lines(start.start(), start.start())[0]
        if start["fence"]:
            return self._fence(start)
        if start["opening"] or start["environment"]:
            return self._delimited(start)
        if start["definition"]:
            return self._definition(start.start())
        if start["role"] or start["quoted"]:
            self._mathematics(*start.span("role" if start["role"] else "quoted"))
        elif start["cite"]:
            self._put(Words("(ref)", line, (start["cite"],)))
        elif start["passage"] and (name := names.of_command(start["passage"])):
            self._put(Open(start["passage"], name) if start["side"] == "begin" else Close(start["passage"]))
        elif start["remark"] or start["remark_line"]:
            self._comment(start["remark"] or start["remark_line"][1:], line)
        elif start["comment"] and (end := self._search("-->|<!--", start.end())) and end[0] == "-->":
            self._comment(self._source[start.end() : end.start()], line)
            return end.end()
        elif start["html"] and (end := self._search(f"</{start['html']}>", start.end())):
            return end.end()
        elif start["ticks"]:
            code = re.compile(rf"[^\n]{{1,2000}}?(?<!`){start['ticks']}(?!`)").match(self._source, start.end())
            return code.end() if code else 0
        else:
            return 0
        return start.end()

    def _comment(self, text: str, line: int) -> None:
        if comment := addressed(text, self._file, line):
            self._put(comment)

    def _definition(self, start: int) -> int:
        """It lasts to the first end of a line outside braces."""
        depth = 0
        for mark in re.compile(r"\\.|[{}\n]|\Z").finditer(self._source, start, start + 2000):
            depth += (mark[0] == "{") - (mark[0] == "}")
            if mark[0] in ("\n", "") and depth <= 0:
                self._put(
                    Mathematics(self._source[start : mark.start()], self._lines(start, mark.start()), False, True)
                )
                return mark.start()
        return 0

    def _mathematics(self, start: int, end: int, *, is_display: bool = False, label: str = "") -> None:
        text = self._source[start:end]
        first_line = self._source[max(0, self._source.rfind("\n", max(0, start - 2000), start) + 1) : start][:200]
        if first_line.lstrip().startswith(">") or (not first_line and text.lstrip().startswith(">")):
            text = re.sub(r"(?m)^(?:[ \t]*>)+", "", text)
        text = re.sub(r"\(\\?#(eq:[\w:./-]+)\)", r"\\label{\1}", text)
        text = re.sub(r"<!--(.*?)-->", r"%\1", text).replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
        if not is_display:
            text = re.sub(r"(?<=\d)%", r"\\%", text)
        if label:
            text = re.sub(r"\S", lambda first: rf"\label{{{label}}} {first[0]}", text, count=1)
        self._put(Mathematics(text, self._lines(start, end), is_display))

    def _delimited(self, start: re.Match[str]) -> int:
        source, opening = self._source, start[0]
        if opening == "$":
            found = _INLINE.match(source, start.end())
            if not found or (found[1] != found[1].strip() and not _is_padded_formula(found[1])):
                return 0
            self._mathematics(*found.span(1))
            return found.end()
        closing = opening.replace("begin", "end").replace("[", "]").replace("(", ")")
        limit = start.end() + 2 * size_limits.FORMULA_LENGTH
        ends = re.compile(
            rf"(?P<end>{re.escape(closing)})|(?P<blank>\n[ \t]*\n\s*)|(?P<again>{re.escape(opening)})|\\."
        )
        end = next((end for end in ends.finditer(source, start.end(), limit) if self._stops(start, end, closing)), None)
        is_display = not opening.endswith("(")
        if not end or not end["end"]:
            if opening == "$$" or start["environment"]:
                text = source[start.start() : start.start() + 60].partition("\n")[0]
                self._put(Gap(text, "this display is never closed", self._file, self._lines(*start.span())[0]))
                return start.end()
            return 0
        if opening.endswith("[") and not _MATHEMATICAL.search(source, start.end(), end.start()):
            return 0
        label = _LABEL.match(source, end.end()) if is_display else None
        extent = (start.start(), end.end()) if start["environment"] else (start.end(), end.start())
        self._mathematics(*extent, is_display=is_display, label=label[1] or label[2] or label[3] if label else "")
        return label.end() if label else end.end()

    def _stops(self, start: re.Match[str], end: re.Match[str], closing: str) -> bool:
        """A blank line ends a display, unless it stands at its start or its end, or within an environment."""
        if not end["blank"]:
            return bool(end["end"] or end["again"])
        before = self._source[start.start() : end.start()]
        is_inside = before.count(r"\begin") > before.count(r"\end") or before.strip() == start[0] != "$$"
        is_padding = before.strip() == "$$" and _MATHEMATICAL.search(self._source[end.end() :][:80].partition("\n")[0])
        return not (is_inside or is_padding or self._source.startswith(closing, end.end()))

    def _fence(self, start: re.Match[str]) -> int:
        fence, info, indent = start["fence"], start["info"].strip(), start["indent"]
        opened = self._fences[-1][0] if self._fences else ""
        if not info.strip(":") and opened[:1] == fence[0] and (len(fence) >= len(opened) or fence[0] == ":"):
            self._put_apart(Close(self._fences.pop()[1]), indent)
            return start.end()
        directive = re.match(r"\{?\s*[.#=]?([\w:-]*)", info)
        word = directive[1].lower() if directive else ""
        options = _OPTIONS.match(self._source, start.end() + 1) if info.startswith("{") else None
        found = re.search(r"(?:label|name): *(\S+)", options[0]) if options else None
        label, body = found[1] if found else "", options.end() - 1 if options else start.end()
        is_named = names.of_command(word.removesuffix("-start")) or word in _CONTAINERS or word.startswith("prf:")
        if word != "math" and (not _CODE.match(word) if fence[0] == ":" else info.startswith("{") and is_named):
            self._container(start, word, label)
            return body
        end = self._search(rf"^[ \t>]*{fence}{fence[0]}*[ \t]*$", start.end())
        if not end:
            # It is taken for text, so that it cannot hide the rest of the file.
            return start.end()
        self._parts.append(indent)
        if word == "math":
            first = start.start("info") + start["info"].find("}") + 1 if info.partition("}")[2].strip() else body
            blocks = list(re.compile(r"(?:.*\S.*\n?)+").finditer(self._source, first, max(body, end.start())))
            is_one = r"\begin" in self._source[first : end.start()] or first < body
            for span in [(body if first == body else first, end.start())] if is_one else [b.span() for b in blocks]:
                self._mathematics(*span, is_display=True, label=label)
                label = ""
        return end.end()

    def _container(self, start: re.Match[str], word: str, label: str) -> None:
        info = start["info"].strip()
        title = info.partition("}")[2].strip()
        classes = [word, *re.findall(r"[.#]([A-Za-z]+)", info.partition("}")[0])]
        is_plain = word in ("note", "figure") or word.startswith("callout")
        name = next(filter(None, map(names.of_command, classes)), None) if not is_plain else None
        name = name or names.of_heading(title)
        if name and name.kind == Kind.ANSWER and word.startswith("solution"):
            label, title = title, ""
        key = word.removesuffix("-start").removesuffix("-end") or "div"
        if not word.endswith("-end"):
            self._put_apart(Open(key, name and replace(name, text=title), label), start["indent"])
        self._fences.append((start["fence"], "" if word.endswith("-start") else key))


def _is_padded_formula(text: str) -> bool:
    words = re.sub(r"\\(?:text\w*|mbox|mathrm|operatorname)\{[^{}]*\}|\\[A-Za-z]+", "", text)
    is_price = text[0].isdecimal() and re.search(r"[A-Za-z]{3}", words)
    is_mathematical = _MATHEMATICAL.search(text) or len(text.strip()) == 1
    return bool(is_mathematical and not is_price and not re.search(r"[A-Za-z]{3,} [A-Za-z]{2,}", words))
