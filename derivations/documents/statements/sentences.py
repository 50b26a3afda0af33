"""Parts the words and formulas of a passage into sentences."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from derivations.documents.statements.formulas import Formula
from derivations.documents.statements.vocabulary import SECOND_UNIT, TERM

_SHORTENED = r"i\.\s?e|e\.\s?g|[Ee]qn?s?|cf|viz|Figs?|Arts?|Exs?|Ch|No|pp?|vs|resp|Mr|Dr|Prof"
_END = re.compile(rf"\b(?:{_SHORTENED})\.|(?P<end>[.!?][)\]”\"']*(?:\s+|$)|\n[ \t]*\n\s*)")
_CAPITAL = re.compile(r"[\s(\[]*[A-ZÀ-Ý][a-zà-ÿ]*\b")
_ABBREVIATION = re.compile(r"(?:etc|&c|ft|in|sec|lbs?|sq|cub?|log|sin|cos|tan|approx)$")


@dataclass
class Sentence:
    """`words` has one entry before each formula, and one after the last. `parts` are the nested ones that follow it."""

    words: list[str] = field(default_factory=lambda: [""])
    formulas: list[Formula] = field(default_factory=list)
    starts_paragraph: bool = False
    parts: list[int] = field(default_factory=list)

    @property
    def text(self) -> str:
        return f" {TERM} ".join(self.words)

    @property
    def has_words(self) -> bool:
        return any(re.search(r"[^\W\d_]{2}", words) for words in self.words)

    def chains(self) -> Iterator[tuple[str, Formula, str]]:
        """Each chain or bare display with the words since the one before, and those up to the one after."""
        runs, found = [[self.words[0]]], []
        for formula, words in zip(self.formulas, self.words[1:], strict=True):
            if formula.is_chain or (formula.is_bare and formula.layout.stands_alone):
                found.append(formula)
                runs.append([words])
            else:
                runs[-1] += [f" {TERM} " * formula.is_bare, words]
        texts = [re.sub(r"[^\S\v]+", " ", "".join(run)) for run in runs]
        return zip(texts, found, texts[1:], strict=False)


def sentences(flow: Iterable[str | Formula | int]) -> list[Sentence]:
    """A number in the flow is the place of a nested passage, which ends the sentence before it."""
    found = [Sentence(starts_paragraph=True)]
    waiting: list[str] = []
    for item in (*flow, None):
        if isinstance(item, str):
            waiting.append(item)
            continue
        _add_words(found, "".join(waiting), item if isinstance(item, Formula) else None)
        waiting = []
        if isinstance(item, Formula):
            found[-1].formulas.append(item)
            found[-1].words.append("")
        elif item is not None:
            found[-1].parts.append(item)
            found.append(Sentence(starts_paragraph=True))
    return found


def _add_words(found: list[Sentence], words: str, following: Formula | None) -> None:
    last = found[-1].formulas[-1] if found[-1].formulas else None
    is_after_display = bool(last and last.span.is_display and (not following or following.part != last.part))
    if is_after_display and _CAPITAL.match(words):
        found.append(Sentence())
    start = 0
    for end in _END.finditer(words):
        if end["end"] and _ends_sentence(words, end, following, is_after_display):
            found[-1].words[-1] += words[start : end.start() + 1]
            found.append(Sentence(starts_paragraph=end[0].count("\n") > 1))
            start = end.end()
    found[-1].words[-1] += words[start:]
    for sentence in found[-2:]:
        sentence.words[-1] = re.sub(r"[^\S\v]+", " ", sentence.words[-1])


def _ends_sentence(words: str, end: re.Match[str], following: Formula | None, is_after_display: bool) -> bool:
    is_last = end.end() == len(words)
    if end[0].startswith("\n"):  # Markdown sets every display between blank lines.
        is_beside_display = (is_last and following and following.span.is_display) or (
            is_after_display and not words[: end.start()].strip(" ,;")
        )
        return not is_beside_display and not words[end.end() : end.end() + 1].islower()
    if (quantity := SECOND_UNIT.match(words)) and end.end() < quantity.end():
        return False
    if is_last:
        return end[0].count("\n") > 1 or not _ABBREVIATION.search(words[max(0, end.start() - 6) : end.start()])
    return not words[end.end()].islower()
