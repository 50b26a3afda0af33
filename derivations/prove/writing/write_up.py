"""A finished proof as lines of text, headed by the givens that it uses."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from derivations.notation.calculus import NoDerivative
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_writer import plain_formula
from derivations.prove import effort
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction import trail
from derivations.prove.writing.grounds import Grounds
from derivations.prove.writing.proofs import Lemma, Proof, Step, Under
from derivations.prove.writing.sources import Sources

MOST_LINES, LONGEST_LINE = 60, 600
_STEPS_FOR_A_PART = 200
_Line = tuple[int, str]


@dataclass(frozen=True)
class WrittenProof:
    method: str
    steps: tuple[str, ...] = ()


def written_up(proof: Proof, sources: Sources) -> WrittenProof:
    grounds = Grounds(sources)
    lines = _lines(proof, grounds, 0)
    givens, meanings = sources.used(grounds.cited)
    opening = [*_rows("givens used", givens), *_rows("written out", meanings)]
    lines = _shortened([(0, row) for row in opening] + lines)
    return WrittenProof(proof.method, tuple(_clipped("  " * depth + text) for depth, text in lines))


def _lines(step: Step, grounds: Grounds, depth: int) -> list[_Line]:
    if isinstance(step, str):
        return [(depth, step)]
    if isinstance(step, Under):
        below = _lines(step.step, grounds, depth + 1)
        return [(depth, step.heading + ":" * bool(below)), *below]
    if isinstance(step, Lemma):
        return _lines(step.step, grounds, depth) if step.relation in grounds.cited else []
    if isinstance(step, Proof):
        grounds.account_for(step.questions)
        # From the end, since a lemma is shown only if what follows has used it.
        parts = [_lines(part, grounds, depth) for part in reversed(step.steps)]
        return [line for part in reversed(parts) for line in part]
    texts = ["by the algebra, whose working is too long to show"]
    with effort.allowed(_STEPS_FOR_A_PART), suppress(Stuck, NoDerivative, RecursionError):
        with trail.kept() as questions:
            texts = list(step(grounds))
        grounds.account_for(questions)
    return [(depth, text) for text in texts]


def _rows(title: str, formulas: list[Formula]) -> Iterator[str]:
    row: list[str] = []
    for text in map(plain_formula, formulas):
        if row and sum(map(len, row)) + len(text) > LONGEST_LINE // 2:
            yield f"{title}: {'; '.join(row)}"
            row = []
        row.append(text)
    if row:
        yield f"{title}: {'; '.join(row)}"


def _shortened(lines: list[_Line]) -> list[_Line]:
    """The innermost detail goes first, so that the outline of a long proof stays."""
    deepest = max((depth for depth, _ in lines), default=0)
    while len(lines) > MOST_LINES and deepest:
        shorter: list[_Line] = []
        for is_deep, group in groupby(lines, key=lambda line: line[0] >= deepest):
            if is_deep and shorter:
                shorter[-1] = shorter[-1][0], shorter[-1][1].removesuffix(":") + " (details left out)"
            else:
                shorter += group
        lines, deepest = shorter, deepest - 1
    if len(lines) > MOST_LINES:
        lines = [*lines[: MOST_LINES - 2], (0, f"({len(lines) - MOST_LINES + 1} lines left out)"), lines[-1]]
    return lines


def _clipped(text: str) -> str:
    half = LONGEST_LINE // 2 - 2
    return text if len(text) <= LONGEST_LINE else f"{text[:half]} … {text[-half:]}"
