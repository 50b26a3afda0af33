"""The habits of notation that hold throughout a document, found from its formulas and its words.

A convention chiefly decides which reading of a formula comes first. It adds a reading only where that would be far
fetched in another book, as the floor is for square brackets.
"""

import re
from collections import Counter
from dataclasses import dataclass

from derivations.documents.outline.passages import Outline, Passage, Prose, Span

_EPSILON = r"(?:\\(?:var)?epsilon|[εϵ])"
_RAISED = r"(?:·|\\cdot ?|\{\\cdot\})"
_FUNCTION_LETTER = r"(?<![A-Za-z\\])([fF])|\\(?:var)?(phi|psi|chi)(?![A-Za-z])"


@dataclass(frozen=True)
class Conventions:
    # 1.3.5 is a product, and 2·718 or 2,718 is a decimal.
    has_stop_products: bool = False
    has_raised_points: bool = False
    has_decimal_commas: bool = False
    # [x] is the whole part of x.
    has_floor_brackets: bool = False
    has_epsilon_base: bool = False
    # A bare log is more often to base 10 than natural.
    has_common_logs: bool = False
    has_degrees: bool = False
    has_imaginary_unit: bool = False
    # δx is one quantity.
    has_small_increments: bool = False
    has_eccentricity: bool = False
    # The letters that take an argument without brackets, as in φx.
    open_functions: frozenset[str] = frozenset()


def survey(outline: Outline) -> Conventions:
    prose, mathematics = _texts(outline)
    whole = f"{prose} {mathematics}"

    def count(pattern: str, text: str = mathematics) -> int:
        return len(re.findall(pattern, text))

    epsilon_powers = count(rf"{_EPSILON}\s*\^\s*(?!\{{?\s*\d\s*\}}|\d)|\\log_\{{?{_EPSILON}")
    names_epsilon = count(rf"{_EPSILON}[^.$]{{0,20}}\$[^.$]{{0,40}}\bbase\b", prose)
    common_logs = count(r"(?i)common log|mantissa|table of log|logarithmic tables", prose) + count(r"colog")
    calculus = count(r"\\int|\\lim|frac\{d")
    return Conventions(
        has_stop_products=count(r"\d\.\d+\.\d|[a-z)]\s?\.\s?(?:d[a-z]|\\(?:sin|cos|frac))|\d \. \d") > 0,
        has_raised_points=count(rf"(?:(?<![\d.}}_^])0|[=(+-]\s*){_RAISED}\d\d", whole) > 0,
        has_decimal_commas=count(r"(?<![\d,(\[{])0,\d|\d\{,\}(?:\d\d?|\d{4,})(?!\d)") > count(r"\d\.\d"),
        has_floor_brackets=count(r"(?i)(?:greatest|largest) integer|(?:integral|integer|whole) part", prose) > 0
        and count(r"\[[a-z]\]") > 0,
        has_epsilon_base=bool(names_epsilon) or epsilon_powers > count(r"(?<![A-Za-z])e\s*\^"),
        has_common_logs=common_logs * 10 > calculus,
        has_degrees=count(r"°|\^\s*\{?\\circ|\\degree") > count(r"\\pi"),
        has_imaginary_unit=count(r"(?i)imaginary|complex (?:number|variable|root|plane)", prose) > 0
        or count(r"\\sqrt\{-1\}|(?<![A-Za-z_])i\^\{?2\}?\s*=\s*-\s*1") > 0,
        has_small_increments=count(r"\\delta [a-z]\s*(?:\}\{|/)\s*\\delta|([a-z])\s*\+\s*\\delta \1") > 0,
        has_eccentricity=count(r"(?i)e[cx]centricit", prose) > 0,
        open_functions=_open_functions(mathematics),
    )


def _open_functions(mathematics: str) -> frozenset[str]:
    bracketed, open_uses = (
        Counter(map("".join, re.findall(rf"(?:{_FUNCTION_LETTER})'*\s*{after}", mathematics)))
        for after in (r"\(", r"[axyz](?![a-z])")
    )
    return frozenset(name for name, uses in open_uses.items() if bracketed[name] and uses * 4 > bracketed[name] + 8)


def _texts(outline: Outline) -> tuple[str, str]:
    """The words, with each short formula in its place, and all the formulas."""
    prose, mathematics, pending = [], [], [outline]
    while pending:
        for part in pending.pop().parts:
            if isinstance(part, Passage):
                pending.append(part)
            elif isinstance(part, Prose):
                prose.append(part.text)
            elif isinstance(part, Span):
                mathematics.append(part.text)
                prose.append(f"${part.text}$" if len(part.text) < 30 else "$")
    return " ".join(" ".join(prose).split()), " $ ".join(mathematics)
