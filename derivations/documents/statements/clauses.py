"""Finds the formulas that qualify others, and hedges those beside a remark that is not understood."""

import re
from collections.abc import Sequence
from dataclasses import replace

from derivations.documents.statements import vocabulary
from derivations.documents.statements.formulas import Formula
from derivations.documents.statements.pieces import INTERTEXT
from derivations.documents.statements.sentences import Sentence
from derivations.documents.statements.units import is_figure, is_name

_CONSEQUENCE = re.compile(r"[\s,]*(?:then|we|it|alors|on|so ist|dann)\b")
_NEW_CLAUSE = re.compile(r"[;:\v]|\b(?:then|hence|thus|therefore|so that|we)\b")
_REMARK_END = re.compile(r"\)|, (?!and|or|but|¤)")
_OPERATION_OF = re.compile(r"\b(?:(?:square|cube) root|square|cube|logarithm|half|reciprocal|(?:co)?sine)\s+of\s*$")
_NEGATED = re.compile(r"\b(?:unless|except|not|neither|nor|sauf|außer)\b(?: \w+){0,2}\s*$", re.IGNORECASE)
# A clause qualifies at most this many of the formulas that are listed before it.
_MOST_HOSTS = 40


def attach_clauses(sentence: Sentence, before_it: Sequence[Formula]) -> list[Formula]:
    """`before_it` are the displays that ended the sentence before. Gives those that end this one."""
    hosts = list(before_it) if re.match(r"\s*(?:Here|Where)\b", sentence.words[0]) else []
    kind, is_doubtful = "", False
    last: Formula | None = None
    found = list(sentence.chains())
    for place, (before, formula, after) in enumerate(found):
        has_next = place + 1 < len(found)
        kind = _kind(before, formula, after if has_next else "", kind, hosts, last) if hosts else ""
        if kind and _CONSEQUENCE.match(after) and kind == "condition" and not hosts[-1].cues.supposes:
            kind = ""
        is_alternative = bool(vocabulary.ALTERNATIVE.fullmatch(before))
        if is_alternative and last and last.hosts and formula.is_condition:
            # Of "if a < 0 or a = 0" the first is the clause. Both at once would contradict each other.
            formula.is_hedged = True
        elif kind:
            _attach(formula, hosts, kind)
        else:
            is_listed = bool(last and hosts and (is_alternative or vocabulary.LISTING.fullmatch(before)))
            if is_listed and last and last.hosts:
                formula.cues, is_listed = replace(hosts[-1].cues), False
            is_listed = is_listed and hosts[-1].cues.supposes == formula.cues.supposes
            hosts = [*hosts[-_MOST_HOSTS:], formula] if is_listed else [formula]
            is_more = last and last.cues.supposes and before.lstrip(" ,").startswith("and ")
            is_doubtful |= _has_open_condition(f"if {before}" if is_more else before)
            formula.is_hedged |= is_doubtful or _is_partial(before, formula, after)
        is_next_clause = has_next and found[place + 1][1].is_chain and _introduces_clause(after)
        is_value_next = has_next and found[place + 1][1].is_condition
        if not is_next_clause and _restricts(after, formula.layout.has_words_after, is_value_next):
            for host in hosts:
                host.is_hedged = True
        last = formula
    return hosts if hosts and hosts[-1].span.is_display and not sentence.words[-1].strip(" .\n") else []


def _introduces_clause(words: str) -> bool:
    return bool(vocabulary.CLAUSE.fullmatch(words))


def _kind(before: str, formula: Formula, after: str, kind: str, hosts: list[Formula], last: Formula | None) -> str:
    """What sort of clause a formula is, if it is one. `kind` is that of the formula before it."""
    if not formula.is_chain or INTERTEXT in before:
        return ""
    is_beside = last is not None and last.part == formula.part
    if opening := vocabulary.CLAUSE.fullmatch(before):
        found = opening.lastgroup or ""
        if found == "explanation":
            return found if last or formula.is_condition or is_name(formula.first.text) else ""
        is_apart = ";" in before or (formula.layout.starts_row and is_beside) or not last
        is_leading = last and last.cues.supposes != hosts[-1].cues.supposes and not last.hosts
        return "" if is_apart or is_leading or (found != "condition" and not formula.is_condition) else found
    if re.fullmatch(r"[\s,.;]*[(\[]\s*", before):
        return "range" if is_beside or formula.is_condition else ""
    if kind and vocabulary.LISTING.fullmatch(before):
        following = vocabulary.CLAUSE.fullmatch(after)
        has_own = following and following.lastgroup == kind != "explanation"
        is_new = formula.layout.starts_row and last and (formula.part != last.part or not last.layout.starts_row)
        is_new = is_new and (kind != "explanation" or is_beside)
        is_fitting = kind == "explanation" or formula.is_condition
        return kind if is_fitting and not has_own and not is_new and ";" not in before else ""
    if vocabulary.EXPLAINING.match(before) or kind == "explanation":
        is_going_on = not _NEW_CLAUSE.search(before.lstrip("; ")) and not vocabulary.CONCLUDING.search(before)
        is_going_on &= formula.is_condition or is_name(formula.first.text)
        return "explanation" if is_going_on and not formula.cues.supposes and not formula.span.is_display else ""
    is_bound = formula.is_condition and formula.chains[0][1].relation not in ("=", ":=", "~=")
    is_host = hosts[-1].is_chain and (
        hosts[-1].last.relation in ("=", ":=", "~=", "->") or _is_plain_bound(formula, hosts[-1])
    )
    return (
        "range"
        if is_beside and is_bound and is_host and not before.strip(" ,;") and not formula.layout.starts_row
        else ""
    )


def _is_plain_bound(formula: Formula, host: Formula) -> bool:
    """Whether one inequality only bounds a letter of a longer one."""
    is_plain = all(is_name(side.text.strip("|")) or is_figure(side.text) for side in formula.chains[0])
    return is_plain and not host.is_condition


def _attach(clause: Formula, hosts: list[Formula], kind: str) -> None:
    clause.hosts = hosts
    if kind != "reason":
        is_defining = kind == "explanation"
        clause.cues = replace(clause.cues, defines=is_defining, supposes=not is_defining, concludes=False)


def _restricts(words: str, is_inside: bool, is_value_next: bool) -> bool:
    """Whether the words after a formula narrow it, as "if n is odd" does. `is_inside` means inside its span."""
    words = words.partition(INTERTEXT)[0]
    if unit := vocabulary.UNIT.match(words):
        words = words[unit.end() :].lstrip(".")
    remark = _NEW_CLAUSE.split(words.lstrip("; "))[0]
    opening = vocabulary.RESTRICTING.match(words)
    if opening and opening["always"]:
        # "…, and if" and "…; if" start something new.
        return not re.match(r"\s*;|[\s,]*(?:and|but|or) (?:if|when)", words)
    if is_value_next and re.fullmatch(r"[\s,(]*(?:for|at|on|in) [^,;:]*", words):  # "at the point x = 0"
        return True
    is_bracketed = words.lstrip(" ,").startswith("(")
    return bool(
        (opening or is_inside or is_bracketed)
        and vocabulary.QUALIFYING.search(_REMARK_END.split(remark.lstrip(" ,"))[0])
    )


def _has_open_condition(words: str) -> bool:
    """Whether the words before a formula hold a condition that is no formula, as in "if n is odd, then"."""
    for opening in vocabulary.CONDITIONAL.finditer(words):
        condition = re.split(r"[,;:]|\bthen\b|\bwe\b", words[opening.end() : opening.end() + 160])[0]
        if vocabulary.QUALIFYING.search(re.sub(r"such that|\b(?:small|large|put|taken)\b", "", condition)):
            return True
    return False


def _is_partial(before: str, formula: Formula, after: str) -> bool:
    """Whether the words beside a formula are part of its sides, as in "half of 6 = 3", or negate it."""
    if not formula.is_chain:
        return False
    first = formula.first.text
    is_object = bool(re.search(r"\b(?:of|by|de|von)\s*$", before[-8:])) and not formula.span.is_display
    is_object &= is_figure(first) or (not is_name(first) and not formula.cues.supposes)
    is_object |= bool(_OPERATION_OF.search(before[-40:]))
    is_coefficient = bool(re.search(rf"(?:\d|{vocabulary.TERM}) ?$", before[-3:])) and not formula.span.is_display
    is_cut = vocabulary.ARITHMETIC_BEFORE.search(before[-30:]) or vocabulary.ARITHMETIC_AFTER.match(after)
    return bool(is_object or is_coefficient or is_cut or _NEGATED.search(before[-40:]))
