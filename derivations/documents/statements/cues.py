"""What the words of a sentence say of each of its formulas. Of "if … then" and the like, the later word decides."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from derivations.documents.statements import vocabulary
from derivations.documents.statements.chains import Cues
from derivations.documents.statements.formulas import Formula
from derivations.documents.statements.pieces import IMPLIES
from derivations.documents.statements.sentences import Sentence
from derivations.documents.statements.units import is_figure, is_name

_HYPOTHESIS = re.compile(r"(?:^|[,;:]|\b(?:and|but|so|thus|hence|now|then|for))\W*(?:if|when|for|at|si|pour)\s*$", re.I)
_CLAUSE_END = re.compile(r"\s*[.;]|[\s,]*(?:or|(?:and |but )?(?:when|if|as|for|where|according|so|hence|which))\b")
_WORD = re.compile(r"[^\W\d_]{2}")


def denies(sentence: Sentence) -> bool:
    text = sentence.text
    return bool(vocabulary.DENYING.search(text) or (text.rstrip().endswith("?") and vocabulary.QUESTION.match(text)))


def is_denied_by(following: Sentence) -> bool:
    """As by "But this is false." or "No."."""
    opening = following.words[0]
    return bool(vocabulary.REFUSING.match(opening) or (vocabulary.REFERRING.match(opening) and denies(following)))


def names_another_arithmetic(sentence: Sentence) -> bool:
    bare = (formula.first.text for formula in sentence.formulas if formula.is_bare)
    return bool(vocabulary.OTHER_ARITHMETIC.search(sentence.text)) or any(map(vocabulary.RESIDUES.match, bare))


def instruction(sentence: Sentence) -> str | None:
    """The task that a sentence sets. It is empty for a task that has no name here, and None if it sets none."""
    text = sentence.text
    verb = vocabulary.INSTRUCTION.search(text)
    if not verb:
        return None
    if re.search(r"\b(?:twice|second|third|partial\w*|successive|times)\b", text):
        return "prove" if vocabulary.TASKS["prove"].match(text, verb.end()) else ""
    return next((task for task, words in vocabulary.TASKS.items() if words.match(text, verb.end())), "")


def add_cues(sentence: Sentence, lead: str, outer: Cues) -> None:
    """`lead` is the sentence before, if it had no formula. `outer` has the task, and a denial from outside."""
    whole = replace(
        outer,
        denies=outer.denies or denies(sentence),
        approximates=bool(vocabulary.APPROXIMATING.search(sentence.text)),
    )
    last: Formula | None = None
    # The x of "when x = 1, y = 2; x = 3, y = 4" is supposed each time.
    hypothesis: Formula | None = None
    is_solving = False
    found = list(sentence.chains())
    consequences = set(_consequences(found))
    for before, formula, after in found:
        if not last and not _WORD.search(before) and formula.span.is_display:
            before = lead
            whole = replace(whole, approximates=whole.approximates or bool(vocabulary.APPROXIMATING.search(lead)))
        is_solving |= bool(vocabulary.SOLVING.search(before))
        if hypothesis and before.strip() == ";" and formula.first.text == hypothesis.first.text:
            cues = hypothesis.cues
        elif last and vocabulary.LISTING.fullmatch(before):
            cues = _inherited(last, before, formula, is_consequence=formula in consequences)
        elif last and vocabulary.ALTERNATIVE.fullmatch(before):
            is_step = not (last.cues.supposes and last.is_condition and formula.is_condition)
            cues = replace(last.cues, defines=False, concludes=is_step, has_words=True)
        else:
            cues = _own(before, formula, whole)
        is_premise = after.lstrip(" ,;").startswith(IMPLIES) and not cues.concludes
        is_solved = bool(vocabulary.SOLVED.match(after))
        if is_solving or is_premise or is_solved:
            cues = replace(cues, supposes=True, is_solved=is_solved)
        formula.cues, last = cues, formula
        if _WORD.search(before):
            hypothesis = formula if cues.supposes else None
    for (_, formula, words), (_, value, _) in pairwise(found):
        is_value = is_name(value.first.text) and is_figure(value.last.text) and value.last.relation == "="
        if is_value and vocabulary.CONCLUDING.search(words):
            formula.cues = replace(formula.cues, is_solved=True)
    named = replace(whole, has_words=sentence.has_words)
    for formula in sentence.formulas:
        if formula.is_bare and not formula.layout.stands_alone:
            formula.cues = named


def _consequences(found: list[tuple[str, Formula, str]]) -> Iterator[Formula]:
    """In "if A, B, C and D." no word starts the consequence, so that the last comma must."""
    is_hypothesis, start = False, None
    for before, formula, after in found:
        if not vocabulary.LISTING.fullmatch(before):
            is_hypothesis, start = bool(_HYPOTHESIS.search(before[-30:])), None
        elif is_hypothesis and before.strip() == ",":
            start = formula
        unit = vocabulary.UNIT.match(after)
        if start and _CLAUSE_END.match(after, unit.end() if unit else 0):
            yield start
            is_hypothesis, start = False, None


def _own(words: str, formula: Formula, whole: Cues) -> Cues:
    if words.rstrip().endswith(IMPLIES):
        return replace(whole, concludes=True, has_words=True)
    defining, supposing, concluding = (
        max((match.end() for match in pattern.finditer(words)), default=0)
        for pattern in (vocabulary.DEFINING, vocabulary.SUPPOSING, vocabulary.CONCLUDING)
    )
    if formula.is_condition and vocabulary.FOR.search(words[-20:]):
        supposing = len(words)
    elif vocabulary.CLOSED_CONDITION.search(words[-200:]):
        concluding = len(words)
    return replace(
        whole,
        defines=defining > concluding,
        supposes=supposing > concluding,
        concludes=concluding >= max(defining, supposing, 1),
        is_parallel=bool(vocabulary.PARALLEL.search(words)),
        names_identity=bool(vocabulary.IDENTITY.search(words)),
        has_words=bool(_WORD.search(words)),
    )


def _inherited(last: Formula, words: str, formula: Formula, *, is_consequence: bool) -> Cues:
    """A list shares its cues. But what follows "if x = 1," or "put u = 1/N," without "and" is the consequence."""
    cues = last.cues
    is_set_off = formula.span.is_display and not last.span.is_display
    if not _WORD.search(words) and (is_consequence or is_set_off) and (cues.defines or cues.supposes):
        return replace(cues, defines=False, supposes=False, concludes=True)
    is_next_display = formula.span is not last.span and formula.span.is_display and not _WORD.search(words)
    return replace(cues, defines=False) if is_next_display else cues
