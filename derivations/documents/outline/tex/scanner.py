"""Reading expanded LaTeX into events: words, formulas, headings, lists and tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from string import ascii_lowercase

from derivations.documents.outline import names
from derivations.documents.outline.events import Break, CellEnd, Close, Heading, Item, Lead, Open, Recorder, Rule
from derivations.documents.outline.passages import Comment, Gap, Kind
from derivations.documents.outline.tables import record_table
from derivations.documents.outline.tex import inclusion, mathematics, own_passages, spans, vocabulary
from derivations.documents.outline.tex.commands import new_expander
from derivations.documents.outline.tex.mathematics import INLINE_CLOSINGS, NO_CLOSING, FormulaReader, environment_of
from derivations.documents.outline.tex.tokens import COMMENT, LINES, MARK, PAR, Token, at, text_of

# Where a display goes on after text between its rows. Its closing follows.
_RESUME = f"{MARK}resume "
_PAUSES = frozenset(
    f"\\{name}"
    for name in "quad qquad hfil hfill newline noindent smallskip medskip bigskip newpage clearpage".split()  # noqa: SIM905
)
_BLOCKS = ("center", "quote", "quotation", "minipage", "flushleft", "multicols")
_COLUMNS = re.compile(r" *\(\d\)")
_EMPHASES = frozenset((r"\textbf", r"\textit", r"\textsc", r"\emph", r"\bf", r"\it", r"\sc"))
_LIKE_DEFINITIONS = re.compile("defin|assum|notation|axiom|hypothes|convention|postulat|model", re.IGNORECASE)


class Scanner:
    def __init__(self, path: Path, recorder: Recorder) -> None:
        self.tex = new_expander()
        self.tex.files.append((path, None))
        self.tex.folders.append(path.parent)
        self.recorder = recorder
        self._formulas = FormulaReader(self.tex)
        self._has_begun = False
        # Where each open heading and table starts among the events, and the labels of each open list.
        self._headings: list[int] = []
        self._tables: list[tuple[int, frozenset[int]]] = []
        self._lists: list[Iterator[str]] = []

    def read_file(self) -> None:
        with self.tex.within(inclusion.opened(self.tex, self.tex.files[0][0])):
            self._scan()

    def read_formula(self, text: str, lines: Sequence[int], *, is_display: bool) -> None:
        """A formula that another format has found, without its delimiters."""
        with self.tex.within(self.tex.source(text, lines, self.tex.file(0))):
            self._formula(("", lines[0]), NO_CLOSING, is_display=is_display, last_place=lines[-1])
            self._scan()

    def read_definitions(self, text: str, lines: Sequence[int]) -> None:
        self.tex.expanded(self.tex.source(text, lines, self.tex.file(0)))

    def _scan(self) -> None:
        tex, words = self.tex, self.recorder.words
        while token := tex.next():
            if tex.gaps:
                self._report_gaps()
            if token[0][0] in "\\${}~&\x01":
                self._special(token)
            else:
                words(token[0], token[1] % LINES)
        self._report_gaps()

    def _report_gaps(self) -> None:
        for gap in self.tex.gaps:
            self.recorder.add(gap)
        self.tex.gaps.clear()

    def _special(self, token: Token) -> None:
        (text, place), recorder, stream = token, self.recorder, self.tex.stream
        if text == "\\\\":
            mathematics.pass_row_space(self.tex)
        if text in ("{", "}"):
            recorder.words(names.END_OF_GROUP * (text == "}"), place % LINES)
        elif text == "$" and stream.stack[-1][0] == "$":
            stream.stack.pop()
            self._formula(("$$", place), "$$", is_display=True)
        elif text in INLINE_CLOSINGS:
            self._formula(token, INLINE_CLOSINGS[text], is_display=False)
        elif text == r"\[":
            self._formula(token, r"\]", is_display=True)
        elif text in vocabulary.SYMBOLS:
            recorder.words(vocabulary.SYMBOLS[text], place % LINES)
        elif text == PAR:
            recorder.add(Break())
        elif text[0] == MARK:
            self._mark(token)
        elif text.startswith(r"\begin{"):
            self._begin(token)
        elif text.startswith(r"\end{"):
            self._end(token)
        elif text in ("&", "\\\\") and self._tables:
            recorder.add(CellEnd(ends_row=text != "&"))
        elif text in _PAUSES or text in _EMPHASES or text == "\\\\":
            recorder.words(" " * (text not in _EMPHASES), place % LINES)
            recorder.pause()
        else:
            self._command(token)

    def _command(self, token: Token) -> None:
        (text, place), tex, stream = token, self.tex, self.tex.stream
        if text in vocabulary.HEADINGS and (text != r"\part" or not self._lists):
            stream.accept("*")
            stream.optional()
            stream.push(own_passages.heading(vocabulary.HEADINGS[text], stream.argument(), place))
        elif text in (r"\item", r"\part", r"\task"):
            self._item()
        elif text in vocabulary.CITATIONS:
            stream.accept("*")
            for label in tex.name().split(","):
                self.recorder.cite(label.strip(), place % LINES)
        elif text == r"\label":
            stream.argument()
        elif text in (r"\rule", r"\hrule"):
            if (text == r"\hrule" or mathematics.is_visible_rule(tex)) and self.recorder.is_between_paragraphs:
                self.recorder.add(Rule())
        elif (name := names.of_command(text)) and (names.is_full_word(text) or stream.peek() == "{"):
            self._undefined_passage(token, name)

    def _undefined_passage(self, token: Token, name: names.Name) -> None:
        r"""A command such as \footnote or \example, whose definition we do not have."""
        stream = self.tex.stream
        stream.optional()
        groups: list[list[Token]] = []
        while not (groups and name.kind == Kind.ASIDE) and (group := stream.optional("{", "}")) is not None:
            groups.append(group)
        if len(groups) > 1 and re.fullmatch(r"[\w:.-]*", text_of(groups[0])):
            groups.pop(0)
        content = [inner for group in groups for inner in (*group, *at(token[1], PAR) * (name.kind != Kind.ASIDE))]
        if name.kind == Kind.ASIDE or any(map(own_passages.is_body, groups)):
            stream.push(own_passages.passage(token[0], content, token[1]))
        elif names.is_full_word(token[0]):
            stream.push([(own_passages.LEAD + token[0], token[1]), *content])
        else:
            stream.push(content)

    def _item(self) -> None:
        label = self.tex.stream.optional()
        if label is None:
            self.recorder.add(Item(next(self._lists[-1], "") if self._lists else ""))
        elif label and own_passages.is_body(label):
            self.recorder.add(Item())
            self.tex.stream.push([*label, (" ", label[-1][1])])
        else:
            self.recorder.add(Item(re.sub(r"\\[A-Za-z]+|[{}]", "", _spaced(self.tex.expanded(label or []))).strip()))

    def _mark(self, token: Token) -> None:
        recorder = self.recorder
        mark, _, subject = token[0].partition(" ")
        match f"{mark} ":
            case own_passages.OPEN if name := self._name_of(subject):
                recorder.add(Open(subject, name))
            case own_passages.CLOSE if self._name_of(subject):
                recorder.add(Close(subject))
            case own_passages.LEAD if name := names.of_command(subject):
                recorder.add(Lead(name))
            case own_passages.HEADING:
                self._headings.append(len(recorder.events))
            case own_passages.END_OF_HEADING if self._headings:
                start = self._headings.pop()
                if not any(isinstance(event, Heading) for event in recorder.events[start:]):
                    recorder.heading(int(subject), start)
            case _ if token[0].startswith(COMMENT):
                recorder.comment(spans.comment_of(token, self.tex.file(token[1])))
            case _ if token[0].startswith(_RESUME):
                self._formula((r"\intertext", token[1]), subject, is_display=True)

    def _name_of(self, environment: str) -> names.Name | None:
        title = self.tex.theorems.get(environment)
        if title is None:
            return names.of_command(environment)
        found = names.of_command(title) or names.of_command(environment)
        return None if _LIKE_DEFINITIONS.search(title) else found or names.Name(Kind.THEOREM)

    def _begin(self, token: Token) -> None:
        environment, recorder = environment_of(token[0]), self.recorder
        argument = mathematics.environment_arguments(self.tex, token)
        if environment in vocabulary.DISPLAYS:
            self._formula(token, rf"\end{{{environment}}}", is_display=True)
        elif environment in vocabulary.TABULARS:
            self._tables.append((len(recorder.events), spans.columns_of(argument)[1]))
        elif environment in vocabulary.LISTS:
            if environment == "tasks":
                self.tex.stream.take(_COLUMNS)
            self._lists.append(self._labels(environment, argument))
            recorder.add(Open(environment))
        elif environment == "document" and not self._has_begun:
            self._has_begun, self._headings, self._tables, self._lists = True, [], [], []
            recorder.section = ""
            kept = [event for event in recorder.cut(0) if isinstance(event, Comment | Gap)]
            recorder.events.extend(kept)
        elif name := self._name_of(environment):
            title = self.tex.stream.optional() if environment != "figure" else None
            if title and names.of_command(environment) == names.Name(Kind.PROOF) and r"\ref" in text_of(title):
                name = replace(name, subject=Kind.THEOREM, number="?")
            self.tex.stream.push([*title, (PAR, token[1])] if title else [])
            recorder.add(Open(environment, name))
        elif environment in _BLOCKS:
            recorder.add(Break(is_silent=True))

    def _labels(self, environment: str, options: str) -> Iterator[str]:
        """None where the numbers are not sure."""
        is_lettered = environment in ("tasks", "parts") or re.search(r"\\alph|\ba[.)]", options)
        if re.search(r"[rR]oman|\bi[.)]", options) or not (is_lettered or "enum" in environment):
            return iter(())
        if is_lettered or self._lists:
            return iter(()) if re.search("resume|start", options) else (f"({letter})" for letter in ascii_lowercase)
        if "resume" not in options:
            start = re.search(r"start *= *([0-9]{1,4})", options)
            self.tex.counters["enumi"] = int(start[1]) - 1 if start else 0
        return self._numbers()

    def _numbers(self) -> Iterator[str]:
        while True:
            self.tex.counters["enumi"] = self.tex.counters.get("enumi", 0) + 1
            yield f"{self.tex.counters['enumi']}."

    def _end(self, token: Token) -> None:
        environment = environment_of(token[0])
        if environment in vocabulary.TABULARS and self._tables:
            start, joints = self._tables.pop()
            record_table(self.recorder, start, self.tex.file(token[1]), token[1] % LINES, joints)
        elif environment in vocabulary.LISTS or self._name_of(environment):
            if environment in vocabulary.LISTS and self._lists:
                self._lists.pop()
            self.recorder.add(Close(environment))
        elif environment in _BLOCKS:
            self.recorder.add(Break(is_silent=True))

    def _formula(self, opening: Token, closing: str, *, is_display: bool, last_place: int = 0) -> None:
        tex, file = self.tex, self.tex.file(opening[1])
        formula = self._formulas.read(closing, is_display=is_display)
        if formula.ending is None:
            text = f"{opening[0]}{text_of(formula.tokens)}"[:60]
            tex.gap(text, f"this {'display' if is_display else 'formula'} is never closed", opening[1])
            return
        is_cut = formula.ending[0].endswith("intertext")
        ending = (file, (last_place or formula.ending[1]) % LINES)
        # A display whose rows are all in an included file has its lines there.
        file = next((tex.file(place) for text, place in formula.tokens if text != " "), file)
        for found in spans.contents(formula.tokens, file, is_display=is_display):
            if isinstance(found, Comment):
                self.recorder.add(found)
            else:
                self.recorder.formula(found, ending, ends_display=not is_cut)
        if is_cut:
            place = formula.ending[1]
            tex.stream.push([(" ", place), *tex.stream.argument(), (" ", place), (_RESUME + closing, place)])
            self.recorder.add(Break(is_silent=True))
        tex.stream.push(self._formulas.notes)
        self._formulas.notes = []


def _spaced(tokens: Sequence[Token]) -> str:
    return "".join(f"{text}{{}}" if text[0] == "\\" else text for text, _ in tokens if text[0] != MARK)
