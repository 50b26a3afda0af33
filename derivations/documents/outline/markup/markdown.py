"""Reading Markdown, MyST, Quarto and bookdown into events. markdown-it finds the blocks."""

import re
from collections.abc import Sequence
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from derivations.documents.outline import names
from derivations.documents.outline.events import Break, CellEnd, Close, Item, Open, Rule, Words
from derivations.documents.outline.markup.masking import STAND_IN, Masked, Mathematics
from derivations.documents.outline.passages import Comment
from derivations.documents.outline.tables import record_table
from derivations.documents.outline.tex.scanner import Scanner

_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(?=[ \t]*(?:#.*\n\s*)*[\w-]+:)((?:.*\n)*?)(?:---|\.\.\.)[ \t]*$", re.M)
_HEADER_DEFINITION = re.compile(r"\\(?:(?:re)?newcommand|DeclareMathOperator|def)\b.*\}")
_HEADER_MACRO = re.compile(r"""\s+['"]?(\\[A-Za-z]+)['"]?: *['"]?(.*?)['"]?\s*""")
_LOWER_WORD = re.compile(r"[a-z]{2,}\b(?!\))")
_LONG_ITEM = 400


@cache
def _parser() -> MarkdownIt:
    return MarkdownIt("commonmark", {"html": False}).enable("table").disable("reference")


def read_markdown(text: str, lines: Sequence[int], scanner: Scanner) -> None:
    """`lines` has the line in the file of each line of the text."""
    if header := _FRONT_MATTER.match(text):
        for row, line in zip(header[0].split("\n"), lines, strict=False):
            if definition := _HEADER_DEFINITION.search(row):
                scanner.read_definitions(definition[0], [line])
            elif macro := _HEADER_MACRO.fullmatch(row):
                count = max(re.findall(r"#([1-9])", macro[2]), default="0")
                scanner.read_definitions(rf"\newcommand{macro[1]}[{count}]{{{macro[2]}}}", [line])
        text = "\n" * header[0].count("\n") + text[header.end() :]
    masked = Masked(text, lines, scanner.tex.file(0))
    _Walker(masked, scanner).blocks(SyntaxTreeNode(_parser().parse(masked.text)).children)


class _Walker:
    def __init__(self, masked: Masked, scanner: Scanner) -> None:
        self.masked, self.scanner, self.recorder = masked, scanner, scanner.recorder
        self.line = masked.lines[0]
        self.first_in_line = set(re.findall(f"(?m)^[ \t>]*{STAND_IN.pattern}", masked.text))
        self.rows = masked.text.split("\n")

    def blocks(self, nodes: Sequence[SyntaxTreeNode]) -> None:
        for node, following in zip(nodes, [*nodes[1:], None], strict=False):
            if node.map:
                self.line = self.masked.lines[min(node.map[0], len(self.masked.lines) - 1)]
            self._block(node, following)

    def _block(self, node: SyntaxTreeNode, following: SyntaxTreeNode | None) -> None:
        recorder, start = self.recorder, len(self.recorder.events)
        if node.type == "inline":
            self._inline(node)
        elif node.type in ("code_block", "fence"):
            # A formula that is only indented too far is still meant as one.
            self._text(node.content if STAND_IN.search(node.content) else "")
            recorder.add(Break())
        elif node.type == "hr":
            recorder.add(Rule())
        elif node.type.endswith("_list"):
            self._list(node, following)
        else:
            self.blocks(node.children)
            if node.type == "heading" and not self._is_display(node):
                recorder.heading(int(node.tag[1]), start)
            elif node.type == "table":
                record_table(recorder, start, self.scanner.tex.file(0), self.line)
            elif node.type in ("td", "th"):
                recorder.add(CellEnd(ends_row=following is None))
            elif node.type in ("paragraph", "heading") and not self._continues_sentence(following):
                recorder.add(Break())

    def _continues_sentence(self, node: SyntaxTreeNode | None) -> bool:
        is_paragraph = node is not None and node.type == "paragraph"
        return bool(node and is_paragraph and (self._is_display(node) or _LOWER_WORD.match(node.children[0].content)))

    def _is_flush(self, node: SyntaxTreeNode) -> bool:
        """Whether the lines of a list go on at the margin, as those of numbered paragraphs do."""
        rows = self.rows[slice(*node.map)] if node.map else []
        return any(row[:1].strip() and not row[0].isdecimal() for row in rows)

    def _is_display(self, node: SyntaxTreeNode | None) -> bool:
        """Whether a paragraph begins with a display, which belongs to the sentence before it."""
        content = node.children[0].content if node and node.children and node.children[0].type == "inline" else ""
        found = STAND_IN.match(content)
        return bool(found and self._is_displayed(found[1]))

    def _is_displayed(self, number: str) -> bool:
        piece = self.masked.pieces[int(number)] if int(number) < len(self.masked.pieces) else None
        return isinstance(piece, Mathematics) and piece.is_display

    def _list(self, node: SyntaxTreeNode, following: SyntaxTreeNode | None) -> None:
        """A lone number is that of a paragraph. Short bullets are a part of the text around them."""
        items, recorder = node.children, self.recorder
        is_ordered = node.type == "ordered_list"
        content = ["".join(inner.content for inner in item.walk() if inner.type == "inline") for item in items]
        is_long = any(
            len(text) > _LONG_ITEM or any(map(self._is_displayed, STAND_IN.findall(text))) for text in content
        )
        first = int(node.attrs.get("start", 1))
        is_paragraphs = len(items) == 1 or first > 1 or self._is_display(following) or self._is_flush(node)
        is_open_ended = is_ordered and is_paragraphs
        is_list = not is_open_ended and (is_ordered or (is_long and len(items) > 1))
        if is_list:
            recorder.add(Open("list"))
        for number, item in enumerate(items, first):
            # Markdown renumbers "1. 1. 1.", but an old text that leaves out numbers means those that it prints.
            label = f"{max(number, int(item.info))}." if is_ordered else ""
            recorder.add(Item(label) if is_list else Break())
            if is_open_ended:
                recorder.words(f"{label} ", self.line)
            self.blocks(item.children)
        if is_list:
            recorder.add(Close("list"))

    def _inline(self, node: SyntaxTreeNode) -> None:
        for child in node.children:
            if child.type in ("text", "text_special"):
                self._text(child.content)
            elif child.type in ("softbreak", "hardbreak"):
                self.recorder.words(" ", self.line)
                self.recorder.pause()
            else:
                self._inline(child)
                self.recorder.words(names.END_OF_GROUP, self.line)

    def _text(self, text: str) -> None:
        for index, part in enumerate(STAND_IN.split(text)):
            if index % 2 == 0 or int(part) >= len(self.masked.pieces):
                self.recorder.words(re.sub(r"</?[A-Za-z][^<>]*>|\{[#.-][^{}]*\}|\n", " ", part), self.line)
                continue
            piece = self.masked.pieces[int(part)]
            if isinstance(piece, Mathematics) and piece.is_definition:
                self.scanner.read_definitions(piece.text, piece.lines)
            elif isinstance(piece, Mathematics):
                self.scanner.read_formula(piece.text, piece.lines, is_display=piece.is_display)
            elif isinstance(piece, Comment):
                self.recorder.comment(piece, is_alone=part in self.first_in_line)
            elif isinstance(piece, Words):
                self.recorder.cite(piece.cites[0], piece.line)
            else:
                self.recorder.add(piece)
