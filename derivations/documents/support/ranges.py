"""The sign or the range that an author left unsaid: the fewest plain conditions that keep every failing point out."""

from collections.abc import Iterator, Sequence

from derivations.documents.support.expansion import SIGN
from derivations.documents.support.points import Fit, Probe, Sample
from derivations.documents.support.shapes import is_counter
from derivations.notation.formulas import Formula
from derivations.notation.terms import ONE, ZERO, Term, call, symbol

_MOST_CONDITIONS, _MOST_FLIPS = 6, 6


def positive(term: Term) -> Formula:
    return Formula((term, ZERO), (">",))


def surveyed(probe: Probe) -> list[Sample]:
    """Points of every size, and one that holds with each letter in turn made negative."""
    samples = probe.first(4 if probe.is_costly else 9)
    if base := next((sample for sample in samples if sample.holds), None):
        drawn = {name: base.values[name] for name in probe.free}
        for name in sorted(probe.free - {SIGN})[:_MOST_FLIPS]:
            samples += filter(None, [probe.at(drawn | {name: -drawn[name]})])
    return samples


def unsaid_range(probe: Probe, samples: Sequence[Sample], said: Sequence[Formula]) -> tuple[Formula, ...] | None:
    """None if no such conditions are found. Bounds that were `said` somewhere before are preferred."""
    good, bad = ([sample for sample in samples if sample.holds is holds] for holds in (True, False))
    if any(sample.fit is Fit.ROUNDED for sample in bad):
        return None
    candidates = list(dict.fromkeys([*said, *_candidates(probe)])) if bad else []
    chosen: list[Formula] = []
    while bad and len(chosen) < _MOST_CONDITIONS:
        options = []
        for rank, candidate in enumerate(candidates):
            kept, left = ([item for item in items if probe.meets(candidate, item.values)] for items in (good, bad))
            if len(left) < len(bad) and len(kept) >= min(len(good), 1 if probe.is_costly else 2):
                options.append((len(left), rank, kept, left))
        if not options:
            return None
        # A sign is the likeliest thing to go unsaid, so the first that helps is taken, unless one settles all.
        _, rank, good, bad = min(options, key=lambda option: (bool(option[0]), option[1]))
        chosen.append(candidates[rank])
    return None if bad else tuple(chosen)


def _candidates(probe: Probe) -> Iterator[Formula]:
    goal = probe.question.goals[0]
    letters = [symbol(name) for name in sorted(probe.question.symbols - {SIGN})]
    yield from map(positive, letters)
    if goal.ops[0] not in ("=", "~="):
        return
    nodes = [node for node in goal.walk() if node.symbols <= probe.question.symbols]
    has_waves = any(node.op == "call" and node.name in ("sin", "cos", "tan", "cot") for node in goal.walk())
    yield from (Formula((letter,), ("in",)) for letter in letters if is_counter(letter.name) and has_waves)
    if probe.is_costly or any(node.op == "call" and node.name[0] == "a" for node in nodes):
        yield from (Formula((call("abs", letter), ONE), ("<",)) for letter in letters)
        yield from (Formula((letter, ONE), (">",)) for letter in letters)
        pairs = ((a, b) for a in letters for b in letters if a != b and len(letters) < 5)
        yield from (Formula(pair, (">",)) for pair in pairs)
    has_root = any(node.op == "call" and node.name in ("sqrt", "abs") for node in goal.walk())
    has_root |= any(node.op == "pow" and node.args[1].op != "number" for node in goal.walk())
    # A root or a modulus hides the sign of a sum or a wave.
    parts = [node for node in nodes if node.op in ("add", "call") and node.symbols and node.size < 12 and has_root]
    for part in list(dict.fromkeys(parts))[:12]:
        if not part.functions and not part.has("diff", "order"):
            yield from (positive(part), Formula((part, ZERO), ("<",)))
