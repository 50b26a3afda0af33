"""What a name, a heading or the first words of a paragraph tell of the passage that they begin."""

import re
from dataclasses import dataclass

from derivations.documents.outline.passages import Kind

# White space that stands where a group or an emphasis ends, and may end a run-in heading as a full stop does.
END_OF_GROUP = "\x1f"

_WORDS = {
    Kind.ANSWER: "answer solution réponse lösung",
    Kind.PROOF: "proof demonstration démonstration beweis",
    Kind.EXAMPLE: "example illustration exemple beispiel",
    Kind.EXERCISE: "exercise problem question activity exercice problème aufgabe",
    Kind.THEOREM: "theorem lemma corollary corollaries proposition conjecture théorème satz",
    Kind.ASIDE: "remark footnote caption scholium hint remarque",
}
_SHORT_WORDS = {
    Kind.ANSWER: "ans sol soln",
    Kind.PROOF: "pf prf",
    Kind.EXAMPLE: "ex eg exa exm exmp",
    Kind.EXERCISE: "exer exr exc prob",
    Kind.THEOREM: "thm theo lem cor prop prp cnj claim result",
    Kind.ASIDE: "rem rmk note aside figure marginpar",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_SHORT_KINDS = {word: kind for kind, words in _SHORT_WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(_KINDS))
_NUMBER = r"(?:[A-Z]\.)?\d{1,4}(?:[.-]\d{1,3})*[a-z]?\b|(?-i:[IVXLC]+|[ivxl]+|[A-Z])\b"
_BLANK = r"\s*"
_LONGEST_OPENING = 160
_NAMED = re.compile(
    rf"{_BLANK}(?:(?:further|miscellaneous|worked|additional|more|numerical|another|general|review|oral)\s+)?"
    rf"(?P<word>(?:{_WORD.pattern}|case)s?\b|(?:exs?|ans|sol|cor|prop|prob|thm)\.)"
    rf"(?:\s+(?:to|of|for)\s+(?:the\s+)?(?P<subject>{_WORD.pattern})s?\b)?"
    rf"(?:\.?{_BLANK}(?:No\.\s*)?\(?(?P<number>{_NUMBER})\)?)?"
    rf"(?:{_BLANK}(?:\([^()]{{0,80}}\){_BLANK})?(?:[.:—–](?!\d)|--|$)"
    rf"|(?:(?<=[.)\d])(?=\s)| *{END_OF_GROUP})(?!{_BLANK}(?-i:[a-z,\d])))",
    re.IGNORECASE,
)
_COLLECTION = re.compile(r"(?:[\w-]+\s+){0,2}?(examples|exercises|problems)\b|(answers)\b", re.IGNORECASE)
_NUMBERED = re.compile(
    rf"{_BLANK}(?:\({_BLANK}(?P<bracketed>\d{{1,3}}|[a-z]|[ivx]{{2,5}}){_BLANK}\)|(?P<half>\d{{1,3}}|[a-h])\)"
    rf"|(?:§\s*|Art\.\s*)?(?P<dotted>\d{{1,3}}){END_OF_GROUP}*\.(?!\d))(?P<rest>{_BLANK}\.?{_BLANK})"
)
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv", "xvi"]


@dataclass(frozen=True)
class Name:
    """`is_plural` marks a set, such as "Exercises III". `subject` is what an answer or a proof says it is of."""

    kind: Kind
    is_plural: bool = False
    number: str = ""
    subject: Kind | None = None
    text: str = ""


@dataclass(frozen=True)
class Number:
    """The number of an item. `style` is the way that the first of its list is printed, such as "(a)" or "1."."""

    style: str
    text: str

    def follows(self, earlier: str) -> bool:
        if earlier.isdecimal():
            return self.text == str(int(earlier) + 1)
        is_next_letter = len(earlier) == len(self.text) == 1 and ord(self.text) == ord(earlier) + 1
        return is_next_letter or (earlier in _ROMAN[:-1] and self.text == _ROMAN[_ROMAN.index(earlier) + 1])

    @property
    def is_first(self) -> bool:
        return self.text in ("1", "a", "i")


def of_command(name: str) -> Name | None:
    """For an environment, a macro, a directive or a class, such as `thm`, `Examples` or `prf:lemma`."""
    name = name.lower().strip("\\*").removeprefix("prf:").removeprefix("my")
    if words := _WORD.findall(name):
        kind = min((_KINDS[word] for word in words), key=list(_WORDS).index)
        return Name(kind, name.endswith("s"))
    if found := _SHORT_KINDS.get(name) or _SHORT_KINDS.get(name.removesuffix("s")):
        return Name(found, name not in _SHORT_KINDS)
    return Name(Kind.ANSWER) if re.fullmatch(r"(?:ex|prob|q)\w{0,2}(?:soln?|ans)", name) else None


def is_full_word(name: str) -> bool:
    return name.lower().lstrip("\\").removesuffix("s") in _KINDS


def of_opening(words: str) -> Name | None:
    """For the first words of a paragraph: "Example 3." begins a passage, and "Example 3 shows" does not."""
    found = _NAMED.match(words, 0, _LONGEST_OPENING)
    if not found or not found[0].lstrip()[0].isupper():
        return None
    word = found["word"].lower().rstrip(".")
    name = Name(Kind.ITEM) if word == "case" else of_command(word)
    if not name or (word.startswith("case") and not found["number"]):
        return None
    subject = _KINDS.get((found["subject"] or "").lower())
    return Name(name.kind, name.is_plural, found["number"] or "", subject, plain(found[0]))


def of_heading(title: str) -> Name | None:
    title = re.sub(r"^[\d.\s]+", "", title)
    if name := of_opening(title):
        return name
    found = _COLLECTION.match(title)
    return of_command(found[1] or found[2]) if found else None


def number_of(words: str) -> tuple[Number, str] | None:
    """The number that the words begin with, and the words after it."""
    found = _NUMBERED.match(words, 0, _LONGEST_OPENING)
    if not found:
        return None
    text = found["bracketed"] or found["half"] or found["dotted"]
    first = "1" if text.isdecimal() else "i" if text in _ROMAN else "a"
    style = f"({first})" if found["bracketed"] else f"{first})" if found["half"] else "1."
    return Number(style, text), words[found.end() :]


def plain(words: str) -> str:
    return " ".join(words.replace(END_OF_GROUP, "").split())
