"""Statements that are made in words, as in "a and b are positive" or "the derivative of A is B".

An expression counts as the subject only where a clause starts with it: "the square of x is positive" says nothing of x.
"""

import re
from dataclasses import replace

from derivations.documents.statements import vocabulary
from derivations.documents.statements.chains import Side
from derivations.documents.statements.formulas import Formula
from derivations.documents.statements.sentences import Sentence
from derivations.documents.statements.units import is_figure, is_name

_PROPERTIES = {
    r"non-?negative|positive or zero|zero or positive|not negative": [(">=", "0")],
    r"non-?zero|not zero|not equal to zero|different from zero|non nul(?:le)?s?": [("!=", "0")],
    r"positi(?:ve|f)s?|positive?n?|greater than zero": [(">", "0")],
    r"n[ée]gati(?:ve|f)s?|negative?n?|less than zero": [("<", "0")],
    r"integers?|integral(?= values?\b|\s*[,.;]| and)|whole numbers?|(?:nombres? )?entiers?|ganze Zahl(?:en)?": [
        ("in", "Z")
    ],
    r"natural numbers?": [("in", "Z"), (">=", "1")],
}
_PROPERTY = "|".join(_PROPERTIES)
_FILLER = r"an?|any|both|all|also|each|two|three|fixed|given|arbitrary|real|strictly|always|une?|des|deux|eine?"
_NOUN = r"numbers?|constants?|quantit(?:y|ies)|values?|reals?|parameters?|nombres?|Zahl(?:en)?"
_DESCRIPTION = rf"(?:(?:{_FILLER}) )*(?:{_PROPERTY})(?: (?:and )?(?:{_PROPERTY}|real))*(?: (?:{_NOUN}))?"
_VERB = r"(?:is|are|be|being|to be|denotes?|est|sont|soit|étant|ist|sind|sei)"
_CLAUSE_END = (
    r"(?=\s*(?:$|[.;:)\]]|,(?! (?:or|positive|negative)\b)|(?:and|then|we|the|it|when|if|for|as|so|but|such|since|"
    r"provided|prove|show|that|et|alors|on|und)\b))"
)
_DESCRIBED = re.compile(rf" ?(?:{_VERB} )?(?P<description>{_DESCRIPTION})\b{_CLAUSE_END}")
_DESCRIBING = re.compile(
    rf"\b(?:[Ff]or|[Pp]our|[Gg]iven) (?:(?:every|tout) )?(?P<description>{_DESCRIPTION})(?: of)? $"
)
_COMPARISONS = {
    r"(?:is |are |be |being )?equal to|equals|est égale? à|ist gleich": "=",
    r"is (?:approximately|(?:very )?nearly|about|roughly)(?: equal to)?|vaut environ": "~=",
    r"(?:is|be|being) not equal to": "!=",
    r"(?:is|be|being) (?:greater|larger) than": ">",
    r"(?:is|be|being) (?:less|smaller) than": "<",
    r"is (?:at least|not less than|greater than or equal to)": ">=",
    r"is (?:at most|not greater than|less than or equal to)": "<=",
    r"(?:tends|converges) to(?: the limit)?|approaches|tend vers": "->",
}
_COMPARISON = re.compile(" ?(?:" + "|".join(f"({words})" for words in _COMPARISONS) + ") ?")
_IN_WORDS = re.compile(rf"(zero|unity|infinity)\b{_CLAUSE_END}")
_VALUES = {"zero": "0", "unity": "1", "infinity": r"\infty"}
_CLAUSE_START = re.compile(
    r"(?:^|[,;:(\[\v]|\b(?:if|when(?:ever)?|where|that|then|so|hence|thus|therefore|since|because|as|let|suppose|"
    r"supposing|assume|assuming|provided|but|now|here|and|put|putting|make|making|si|où|que|soit|lorsque|wenn|wobei))"
    r"\s*$",
    re.IGNORECASE,
)
_DERIVATIVE = re.compile(r"\b[Tt]he (?:derivative|differential coefficient) of $")
_VALUE_OF = re.compile(r"\b[Tt]he value of $")
_BY = re.compile(r",? ?with (?:respect|regard) to ")
_ENDS = re.compile(_CLAUSE_END)
_MOST_SUBJECTS = 12


def add_said(sentence: Sentence) -> None:
    """Each such statement takes the place of its subject, and its words are taken out of the sentence."""
    for place, formula in enumerate(sentence.formulas):
        if formula.is_bare and formula.first.text:
            _ = (
                _derivative(sentence, place)
                or _value(sentence, place)
                or _compared(sentence, place)
                or _described(sentence, place)
            )


def _say(formula: Formula, subjects: list[Side], predicates: list[tuple[str, str]]) -> None:
    formula.chains = [
        (side, Side(text, side.line, sign, side.command)) for side in subjects for sign, text in predicates
    ]
    formula.is_said = True


def _starts_clause(sentence: Sentence, place: int) -> bool:
    words = sentence.words[place]
    is_in_list = place and sentence.formulas[place - 1].is_bare and vocabulary.LISTING.fullmatch(words)
    return bool(_CLAUSE_START.search(words[-40:])) and not is_in_list


def _object(sentence: Sentence, place: int) -> Formula | None:
    """The expression at this place, if a clause ends with it."""
    if place >= len(sentence.formulas) or not sentence.formulas[place].is_bare:
        return None
    formula, after = sentence.formulas[place], sentence.words[place + 1]
    is_next_bare = place + 1 < len(sentence.formulas) and sentence.formulas[place + 1].is_bare
    is_listed = is_next_bare and vocabulary.LISTING.fullmatch(after) and not sentence.words[place + 2].strip(" .,")
    return formula if (formula.first.unit or _ENDS.match(after)) and not is_listed else None


def _take(sentence: Sentence, place: int, end: int, subject: Side, relation: str) -> None:
    formula = sentence.formulas[place]
    formula.chains = [(subject, replace(sentence.formulas[end].first, relation=relation))]
    formula.is_said = True
    for later in range(place + 1, end + 1):
        sentence.formulas[later].chains, sentence.words[later] = [], ""


def _compared(sentence: Sentence, place: int) -> bool:
    formula, words = sentence.formulas[place], sentence.words[place + 1]
    verb = _COMPARISON.match(words)
    if not verb or not _starts_clause(sentence, place):
        return False
    relation = list(_COMPARISONS.values())[(verb.lastindex or 1) - 1]
    if value := _IN_WORDS.match(words, verb.end()):
        _say(formula, [formula.first], [(relation, _VALUES[value[1]])])
        sentence.words[place + 1] = words[value.end() :]
    elif verb.end() == len(words) and _object(sentence, place + 1):
        _take(sentence, place, place + 1, formula.first, relation)
    return formula.is_said


def _derivative(sentence: Sentence, place: int) -> bool:
    opening = _DERIVATIVE.search(sentence.words[place][-40:])
    if not opening:
        return False
    subject, end = sentence.formulas[place].first, place + 1
    letters = set(re.findall(r"[a-df-zA-Z]|\\theta", re.sub(r"\\(?!theta)[A-Za-z]+", " ", subject.text)))
    variable = "x" if "x" in letters and not letters & set("tuvyz") else letters.pop() if len(letters) == 1 else ""
    if _BY.fullmatch(sentence.words[end]) and end < len(sentence.formulas) and sentence.formulas[end].is_bare:
        variable, end = sentence.formulas[end].first.text, end + 1
    elif is_name(subject.text):
        return False
    words = sentence.words[place][: -len(opening[0])]
    if not is_name(variable) or sentence.words[end].strip(" ,") != "is" or not _object(sentence, end):
        return False
    if not _CLAUSE_START.search(words[-40:]):
        return False
    sentence.words[place] = words
    _take(sentence, place, end, replace(subject, text=rf"\frac{{d}}{{d{variable}}}\left({subject.text}\right)"), "=")
    return True


def _value(sentence: Sentence, place: int) -> bool:
    words = sentence.words[place]
    opening = _VALUE_OF.search(words, max(0, len(words) - 20))
    if not opening or sentence.words[place + 1].strip() != "is" or not _object(sentence, place + 1):
        return False
    if _CLAUSE_START.search(words[: opening.start()][-40:]):
        sentence.words[place] = words[: opening.start()]
        _take(sentence, place, place + 1, sentence.formulas[place].first, "=")
    return sentence.formulas[place].is_said


def _described(sentence: Sentence, place: int) -> bool:
    words, formulas = sentence.words, sentence.formulas
    start = end = place
    if found := _DESCRIBED.match(words[place + 1]):
        is_plural = not re.match(r" ?(?:is|est|ist)\b", found[0])
        while is_plural and start > max(0, place - _MOST_SUBJECTS) and _are_listed(sentence, start - 1):
            start -= 1
        is_subject = _starts_clause(sentence, start) or vocabulary.FOR.search(words[start][-20:])
        if not is_subject or is_figure(formulas[place].first.text):
            return False
        words[place + 1] = words[place + 1][found.end() :]
        if not re.match(r" ?(?:is|are|be|est|sont|ist|sind)\b", found[0]):  # "x being positive" is a clause.
            words[start] += " where " if re.search(r"[,(]\s*$", words[start][-4:]) else ""
    elif (found := _DESCRIBING.search(words[place][-80:])) and is_name(formulas[place].first.text):
        while end + 1 < len(formulas) and _are_listed(sentence, end) and "and" in words[end + 1]:
            end += 1
        words[place] = words[place][: -len(found[0])] + "for "
    else:
        return False
    predicates, rest = [], found["description"]
    for pattern, meaning in _PROPERTIES.items():
        rest, count = re.subn(rf"\b(?:{pattern})\b", "", rest + " ,")
        predicates += meaning if count else []
    subjects = [formula.first for formula in formulas[start : end + 1]]
    for later in range(start + 1, end + 1):
        formulas[later].chains, words[later] = [], ""
    _say(formulas[start], subjects, predicates)
    return True


def _are_listed(sentence: Sentence, place: int) -> bool:
    pair = sentence.formulas[place : place + 2]
    is_joined = bool(sentence.words[place + 1].strip() and vocabulary.LISTING.fullmatch(sentence.words[place + 1]))
    return is_joined and all(formula.is_bare and is_name(formula.first.text) for formula in pair)
