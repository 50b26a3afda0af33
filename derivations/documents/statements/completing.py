"""Completes each chain from its neighbours: a missing first side, a list of names or values, a set, a unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from derivations.documents.statements import vocabulary
from derivations.documents.statements.chains import Side
from derivations.documents.statements.formulas import Chain, Formula
from derivations.documents.statements.sentences import Sentence
from derivations.documents.statements.units import is_figure, is_name, with_words_after

_SET = re.compile(r"\\(?:mathbb|mathbf|Bbb)\s*\{?\s*([NRZ])\s*\}?(.*)|([ℕℝℤ])(.*)")
_SET_BOUNDS = {"": "", "+": ">", ">0": ">", "+*": ">", "*+": ">", "*": "!=", "0": ">=", r"\ge0": ">=", r"\geq0": ">="}
_INTERVAL = re.compile(r"([][(])([^,;]+)[,;]([^,;]+)([][)])")
_SIZES = re.compile(r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])|\\[,; ]")
_OPEN_END = re.compile(r"(?<![_^])(?:[-+×·]|\\(?:times|cdot|pm))$")
_GOING_ON = re.compile(r"[+×·]|\\(?:times|cdot)(?![a-z])")
_PREPOSITION = re.compile(r"\b(?:of|by|to|in|with|and|from|de|von)\s*$")
_MOST_BETWEEN = 300
_LONGEST_VALUE = 16
_ORDERS = ("<", "<=", ">", ">=")


def join_spans(sentence: Sentence) -> None:
    """A side may run on from one span into the next, as in "$a = b +$ $c$", or end in the words after it."""
    last: Formula | None = None
    for words, formula, after in zip(sentence.words, sentence.formulas, sentence.words[1:], strict=False):
        if last and last.part != formula.part and not words.strip() and _runs_on(last, formula):
            text = (
                last.last.text.removesuffix(formula.first.text[:1]) if _OPEN_END.search(last.last.text[-9:]) else None
            )
            last.end_with(replace(last.last, text=f"{text or last.last.text} {formula.first.text}".strip()))
            last.chains[-1] += formula.chains.pop()[1:]
        else:
            last = formula
        last.end_with(with_words_after(last.last, after))
        last.is_hedged |= bool(vocabulary.SECOND_UNIT.match(after))


def return_brackets(sentence: Sentence) -> None:
    """Give a bracket back to the prose where it stands just inside a span, as in "(for $x = 1)$"."""
    text = sentence.text
    for opening, closing in ("()", "[]"):
        excess = text.count(opening) - text.count(closing)
        for place, formula in enumerate(sentence.formulas if excess else ()):
            if not formula.chains:
                continue
            first, last = formula.first, formula.last
            if excess > 0 and last.text.endswith(closing) and last.text.count(closing) > last.text.count(opening):
                formula.end_with(replace(last, text=last.text[:-1]))
                sentence.words[place + 1] = closing + sentence.words[place + 1]
            elif (
                excess < 0 and first.text.startswith(opening) and first.text.count(opening) > first.text.count(closing)
            ):
                formula.chains[0] = (replace(first, text=first.text[1:]), *formula.chains[0][1:])
                sentence.words[place] += opening


def _runs_on(last: Formula, formula: Formula) -> bool:
    end, start = last.last.text, formula.first.text
    if not start:
        return last.is_bare
    is_subtracted = start.startswith("-") and formula.is_bare and last.is_chain
    return not end or is_subtracted or bool(_OPEN_END.search(end[-9:]) or _GOING_ON.match(start))


@dataclass
class Thread:
    """What a chain may continue: the `last` formula, or else the last `display`, with the `words` since that."""

    last: Formula | None = None
    display: Formula | None = None
    words: str = ""


def fill_ends(sentence: Sentence, thread: Thread) -> None:
    """Give each chain that starts or ends with a relation its missing side."""
    for words, formula, after in zip(sentence.words, sentence.formulas, sentence.words[1:], strict=False):
        thread.words = thread.words[-_MOST_BETWEEN:] + words
        if formula.is_chain and not formula.first.text:
            _fill_start(formula, words, thread)
        if formula.is_chain and not formula.last.text:
            formula.end_with(replace(formula.last, text=_worded(re.split(r"[,;:.]", after)[0].split()[:6])))
        if formula.chains:
            formula.chains[0] = tuple(
                side if side.text else replace(side, text=_worded([])) for side in formula.chains[0]
            )
            # In "3 ft = 36 in" the figures alone are not equal.
            formula.is_hedged |= len({side.unit.rstrip(".s") for side in formula.chains[0] if side.unit}) > 1
            formula.is_object = formula.is_bare and bool(_PREPOSITION.search(words[-12:]))
            thread.last = formula
        if formula.chains and formula.layout.stands_alone:
            thread.display, thread.words = formula, ""
    thread.words += sentence.words[-1]
    if not vocabulary.JOINING.fullmatch(sentence.words[-1]):
        thread.last = None


def _fill_start(formula: Formula, words: str, thread: Thread) -> None:
    earlier = thread.last if thread.last and _goes_on(thread.last, words, formula) else None
    is_going_on = vocabulary.GOING_ON.search(words[-40:]) and len(thread.words) < _MOST_BETWEEN
    # A row that is aligned under the one before goes on with it, whatever the words between.
    is_aligned = formula.span.text.lstrip().startswith("&") and thread.display and thread.display.part != formula.part
    if is_aligned:
        earlier = thread.display
    elif not earlier and is_going_on and formula.span.is_display:
        earlier = thread.display
        formula.is_hedged |= bool(vocabulary.CHANGING.search(thread.words))
    if earlier and earlier.chains:
        first = replace(earlier.last, relation="")
        formula.continues = earlier.is_chain
        formula.is_hedged |= earlier.is_hedged
    else:
        first = replace(formula.first, text=_worded(re.split(r"[,;:]", words.rstrip(" ,;:"))[-1].split()[-6:]))
    formula.chains[0] = (first, *formula.chains[0][1:])


def _goes_on(last: Formula, words: str, formula: Formula) -> bool:
    """In "$a = b$ if $x > 0$, and $= c$ otherwise" the formula before is not the subject, and neither is an object."""
    is_condition = last.is_chain and not last.span.is_display and is_name(last.first.text) and len(last.chains[0]) == 2
    is_condition &= bool(re.search(r"\w", words)) and (formula.span.is_display or last.last.relation != "=")
    is_condition |= bool(re.search(r"\b(?:and|or)\s*$", words)) and not formula.span.is_display
    return bool(vocabulary.JOINING.fullmatch(words)) and not last.is_object and not is_condition


def _worded(words: list[str]) -> str:
    name = re.sub(r"[^\w ]", "", " ".join(words)).strip()
    return rf"\text{{{name or '?'}}}"


def spread_lists(sentence: Sentence) -> None:
    """Make one statement for each name in "a, b > 0", and for each value in "x = 1, 2 or 3"."""
    for place, formula in enumerate(sentence.formulas):
        if formula.is_chain:
            _take_values(sentence, place)
            _take_names(sentence, place)


def _take_names(sentence: Sentence, place: int) -> None:
    formula = sentence.formulas[place]
    chain = formula.chains[0]
    while place and sentence.words[place].strip() == "," and is_name(chain[0].text):
        other = sentence.formulas[place - 1]
        if other.part != formula.part or not other.chains or not is_name(other.last.text):
            return
        if other.is_bare and chain[1].relation != "=":
            formula.chains.insert(0, (other.first, *chain[1:]))
        elif _is_lower_end(other.chains[0], chain):
            lower, name = other.chains[0]
            names = [name.text, *(own[0].text for own in formula.chains)]
            formula.chains = [(lower, replace(name, text=text), chain[1]) for text in names]
        else:
            formula.is_hedged |= other.is_bare
            return
        other.chains, sentence.words[place] = [], ""
        place -= 1


def _is_lower_end(before: Chain, chain: Chain) -> bool:
    """As "0 < a" is in "0 < a, b < 1"."""
    if len(before) != 2 or len(chain) != 2 or not is_figure(before[0].text):
        return False
    return before[1].relation in _ORDERS and before[1].relation[0] == chain[1].relation[0]


def _take_values(sentence: Sentence, place: int) -> None:
    formula = sentence.formulas[place]
    *start, value = formula.chains[0]
    is_named = len(start) == 1 and is_name(start[0].text)
    values = []
    for later in range(place + 1, len(sentence.formulas)):
        other, words, after = sentence.formulas[later], sentence.words[later], sentence.words[later + 1]
        is_alternative = bool(vocabulary.ALTERNATIVE.fullmatch(words))
        is_listed = is_named and bool(words.strip(" ;")) and bool(vocabulary.LISTING.fullmatch(words))
        if not other.is_bare or value.relation not in ("=", "!=") or not (is_alternative or is_listed):
            break
        is_value = is_figure(other.first.text) or other.first.text == r"\dots" or (is_alternative and is_named)
        is_subject = re.match(r"\s*[^\W\d]", after) and not vocabulary.ALTERNATIVE.fullmatch(after)
        if other.part != formula.part and (not is_value or (is_subject and not _is_joined(after))):
            formula.is_hedged |= is_alternative and is_figure(other.first.text) and is_figure(value.text)
            break
        is_long = len(other.first.text) > _LONGEST_VALUE
        if not is_value and not is_alternative and (is_long or _starts_names(sentence, later)):
            break
        values.append(replace(value, text=other.first.text, unit=other.first.unit))
        other.chains, sentence.words[later] = [], ""
    if any(r"\dots" in side.text for side in values):
        formula.chains = list(_counted(start[0], [value, *values])) or formula.chains
        formula.is_hedged |= formula.chains[0][1].relation != "in"
    elif values:
        formula.chains += [(start[-1 if is_named else 0], side) for side in values]
        formula.is_hedged |= not is_named


def _is_joined(words: str) -> bool:
    return bool(vocabulary.UNIT.match(words) or re.match(r"\s*(?:and|then|we|when|if|respectively)\b", words))


def _starts_names(sentence: Sentence, place: int) -> bool:
    """Whether a list of names starts here and a relation ends it, as after the first comma of "x = 1, a, b > 0"."""
    for formula, words in zip(
        sentence.formulas[place : place + 9], sentence.words[place + 1 : place + 10], strict=True
    ):
        if not formula.chains or not is_name(formula.first.text):
            return False
        if formula.is_chain or words.strip() != ",":
            return formula.is_chain
    return False


def _counted(name: Side, values: list[Side]) -> Iterator[Chain]:
    """The bounds that "n = 1, 2, …, m" states."""
    first, second, last = values[0], values[1].text, values[-1]
    if not re.fullmatch(r"-?\d{1,9}", first.text) or first.relation != "=":
        return
    is_counting = second in (r"\dots", str(int(first.text) + 1))
    if is_counting or second.startswith(r"\pm"):
        yield name, replace(first, relation="in", text="Z")
    if is_counting:
        yield name, replace(first, relation=">=")
    if is_counting and r"\dots" not in last.text:
        yield name, replace(last, relation="<=")


def spell_out(sentence: Sentence) -> None:
    r"""Turn sets into bounds, and \equiv into =, unless there is a modulus or it joins two numbers."""
    texts = [sentence.text, *(side.text for formula in sentence.formulas for chain in formula.chains for side in chain)]
    has_modulus = any(vocabulary.MODULUS.search(text) for text in texts)
    for formula in sentence.formulas:
        formula.chains = [found for chain in formula.chains for found in _members(chain)]
        if not has_modulus:
            formula.chains = [
                tuple(replace(side, relation="=") if side.relation == r"\equiv" else side for side in chain)
                if not all(is_figure(side.text) for side in chain)
                else chain
                for chain in formula.chains
            ]


def _members(chain: Chain) -> list[Chain]:
    if len(chain) != 2 or chain[1].relation != r"\in":
        return [chain]
    member, among = chain
    if re.fullmatch(r"\\(?:mathbb|mathbf|Bbb)\s*\{?R\}?|ℝ", among.text):
        return []
    return [(member, replace(among, relation=sign, text=text)) for sign, text in _bounds(among.text)] or [chain]


def _bounds(text: str) -> Iterator[tuple[str, str]]:
    """The natural numbers start at 1 here, since that asks least of the author."""
    if numbers := _SET.fullmatch(text):
        kind = numbers[1] or "NRZ"["ℕℝℤ".index(numbers[3])]
        sign = _SET_BOUNDS.get(re.sub(r"[\s{}^_]", "", numbers[2] or numbers[4] or ""))
        if sign is not None and kind != "R":
            yield "in", "Z"
        if sign is not None and kind == "N":
            yield ">=", "0" if sign == ">=" else "1"
        elif sign:
            yield sign, "0"
    elif (interval := _INTERVAL.fullmatch(_SIZES.sub("", text).strip())) and r"\cup" not in text:
        if r"\infty" not in interval[2]:
            yield ">=" if interval[1] == "[" else ">", interval[2].strip()
        if r"\infty" not in interval[3]:
            yield "<=" if interval[4] == "]" else "<", interval[3].strip()
