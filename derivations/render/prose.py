"""The formulas within the engine's own sentences, such as the reason for a step."""

import re
from collections.abc import Sequence

from derivations.notation.names import is_letter
from derivations.render.statements import Spelling, latex_of

_SIGNS = ("=", "+", "-", "<", ">", "<=", ">=", "!=", "~=")
_PUNCTUATION = ",.;:"
_LONGEST_FORMULA = 600


def with_formulas(sentence: str, spelling: Spelling) -> list[tuple[str, str]]:
    """The sentence in parts, each as its text and, if it reads as a formula, its LaTeX. Parts keep their spaces."""
    words = sentence.split()
    parts: list[tuple[str, str]] = []
    run: list[str] = []
    for place, word in enumerate(words):
        space = " " if place + 1 < len(words) else ""
        if not run and not _is_mathematics(words, place):
            parts.append((word + space, ""))
            continue
        run.append(word)
        text = " ".join(run)
        goes_on = text.count("(") > text.count(")") or (
            word[-1] not in _PUNCTUATION and _is_mathematics(words, place + 1)
        )
        if not (space and goes_on):
            bare = text.rstrip(_PUNCTUATION)
            parts += [
                (bare, latex_of(bare, spelling) if len(bare) <= _LONGEST_FORMULA else ""),
                (text[len(bare) :] + space, ""),
            ]
            run = []
    return parts


def _is_mathematics(words: Sequence[str], place: int) -> bool:
    if place >= len(words):
        return False
    word = words[place].rstrip(_PUNCTUATION)
    if word == "is":  # as in "which is <= 0"
        return False
    if any(other in _SIGNS for other in words[max(0, place - 1) : place + 2]):
        return True
    return (word != "a" and is_letter(word)) or bool(re.search(r"^-?[\d.]+$|[/*^]|\w\(|'($|\()", word))
