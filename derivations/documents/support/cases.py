"""From a trial to the claims that the engine judges, in plain notation."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from derivations.claims.claim import Claim
from derivations.documents.findings import Attempt, Case, Mending, Place
from derivations.documents.reading.book_writer import written
from derivations.documents.support.distance import is_passing
from derivations.documents.support.expansion import SIGN
from derivations.documents.support.near_misses import Accusation
from derivations.documents.support.premises import Premise, Role
from derivations.documents.support.ranges import positive
from derivations.documents.support.trials import Trial
from derivations.notation.calculus import elementary, without_diff
from derivations.notation.formulas import Formula
from derivations.notation.names import ARITY, SYNONYMS, canonical_name
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import BINDERS, ONE, Term, fresh_name, symbol

_RESERVED = {*ARITY, *SYNONYMS, *BINDERS, "e", "pi", "oo", "O", "Z", "in", "has", "at"} - {"gamma"}
_WIDTH = 60


def confirming(place: Place, trial: Trial) -> Case:
    used = trial.support.used
    slip = next((premise for premise in used if premise.is_slip), None)
    remark = f"it carries on the slip of line {slip.position.line}" if slip else ""
    return Case(place, _attempts(trial), rests_on=_grounds(trial), remark=remark, reading=_read_as(trial))


def accusing(place: Place, accusation: Accusation) -> Case:
    trial = accusation.trial
    mendings = (Mending(miss.edit.text, _shown(miss.edit.formula), _attempts(miss.trial)) for miss in accusation.misses)
    signs = _signs_of_a_point(trial)
    return Case(
        place,
        (_attempt(trial, signs, is_unsaid=False),),
        is_suspect=True,
        mendings=tuple(mendings),
        rests_on=_grounds(trial),
        needs_mending=accusation.needs_repair,
        reading=_read_as(trial),
    )


def demanded(place: Place, trial: Trial) -> Case:
    """A comment asks for the check, whatever comes of it."""
    return Case(place, (_attempt(trial, ()),), rests_on=_grounds(trial), is_demanded=True)


def _shown(formula: Formula) -> str:
    return f" {formula.ops[0]} ".join(map(written, formula.sides)) + (" in Z" if formula.ops == ("in",) else "")


def _read_as(trial: Trial) -> str:
    return _shown(trial.version.formula)


def _cited(premise: Premise) -> str:
    text = _shown(premise.formula)
    return f"{text if len(text) < _WIDTH else text[:_WIDTH] + '…'} (line {premise.position.line})"


def _grounds(trial: Trial) -> tuple[str, ...]:
    support, formula = trial.support, trial.version.formula
    is_differentiated = trial.up_to_constant or any(side.has("primitive") for side in formula.sides)
    parts = (
        support.targets and f"as a solution of {' and '.join(map(_cited, support.targets))}",
        support.premises and f"from {' and '.join(map(_cited, support.premises))}",
        is_differentiated and "by differentiating both sides",
        trial.version.note,
    )
    return tuple(part for part in parts if isinstance(part, str) and part)


def _signs_of_a_point(trial: Trial) -> list[Formula]:
    """So that the witness is an ordinary point."""
    values = trial.failing.values
    return [positive(symbol(name)) for name in sorted(trial.probe.free - {SIGN}) if values[name] > 0]


def _attempts(trial: Trial) -> tuple[Attempt, ...]:
    """The points may have missed where it fails. So it gets the earlier bounds, then positive letters, then small."""
    conditions, probe = list(trial.conditions or ()), trial.probe
    good = [sample for sample in trial.samples if sample.holds]
    ladder = [conditions]
    letters = [symbol(name) for name in sorted(probe.question.symbols - {SIGN})]
    below_one = [Formula((letter, ONE), ("<",)) for letter in letters if letter.name not in probe.whole]
    for more in (
        (trial.said, list(map(positive, letters)), below_one) if probe.question.goals[0].ops[0] in ("=", "~=") else ()
    ):
        kept = [bound for bound in more if good and probe.meets(bound, good[0].values) and bound not in ladder[-1]]
        ladder += [[*ladder[-1], *kept]] if kept else []
    return tuple(_attempt(trial, bounds) for bounds in ladder)


def _attempt(trial: Trial, conditions: Sequence[Formula], *, is_unsaid: bool = True) -> Attempt:
    probe = trial.probe
    equations = probe.solved.equations
    wholes = [Formula((symbol(name),), ("in",)) for name in sorted(probe.whole)]
    givens = list(dict.fromkeys([*wholes, *trial.version.bounds, *equations, *probe.question.bounds, *conditions]))
    goals = [replace(goal, ops=("=",)) if goal.ops == ("~=",) else goal for goal in probe.question.goals]
    goals = [probe.as_figure(goal, trial.is_figure or not is_unsaid) for goal in goals]
    if equations:  # a letter that an equation ties cannot be differentiated by
        goals, givens = ([item.map(_evaluated) for item in items] for items in (goals, givens))
    is_plain = not equations and SIGN not in probe.question.symbols
    definitions = list(_definitions(probe.question.abbreviations if is_plain else (), goals))
    bodies = {definition.sides[1]: definition.sides[0] for definition in definitions}
    goals = [goal.map(lambda side: _abbreviated(side, bodies)) for goal in goals]
    spelling = _Spelling([*goals, *givens, *definitions])
    define = tuple(spelling.text(definition, {}) for definition in definitions)
    signs = [{SIGN: sign} for sign in (ONE, -ONE)] if SIGN in probe.question.symbols else [{}]
    claims = [
        Claim(
            spelling.text(goal, sign),
            given=tuple(spelling.text(given, sign) for given in givens),
            define=define,
            symbols=spelling.symbols,
        )
        for goal in goals
        for sign in signs
    ]
    special = (item for item in trial.support.premises if item.role is Role.VALUE or is_passing(item))
    values = [_shown(item.formula) for item in special if not probe.is_constant or is_passing(item)]
    unsaid = [spelling.text(bound, {}) for bound in conditions] if is_unsaid else []
    return Attempt(tuple(claims), (*unsaid, *values))


def _definitions(abbreviations: Iterable[tuple[str, Term]], goals: list[Formula]) -> Iterator[Formula]:
    """A claim reads better with the author's letters, where their formulas still stand in it whole."""
    nodes = {node for goal in goals for node in goal.walk()}
    taken = {node.name for node in nodes}
    for name, body in abbreviations:
        if body.size > 2 and body.symbols and body in nodes and name not in taken and not body.has("order"):
            yield Formula((symbol(name), body), ("=",))


def _abbreviated(term: Term, letters: dict[Term, Term]) -> Term:
    return letters.get(term) or term.with_args(*(_abbreviated(arg, letters) for arg in term.args))


def _evaluated(term: Term) -> Term:
    return without_diff(elementary(term)) if term.has("diff") else term


class _Spelling:
    """A name that plain notation can read for each name of the book."""

    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._names: dict[tuple[bool, str], str] = {}
        for node in (node for formula in formulas for node in formula.walk()):
            if node.op in ("symbol", "apply", *BINDERS) and (node.op == "apply", node.name) not in self._names:
                self._names[node.op == "apply", node.name] = self._spelt(node.name)

    def _spelt(self, name: str) -> str:
        text = re.sub(r"[^A-Za-z0-9]+", "_", name.replace("'", "p").replace("+", "_plus_").replace(" - ", "_minus_"))
        text = canonical_name(text.strip("_")[:30].rstrip("_"))
        text = text if text[:1].isalpha() else f"q{text}"
        taken = {*self._names.values(), *_RESERVED}
        return fresh_name(f"{text}_v", taken) if text in taken else text

    @property
    def symbols(self) -> tuple[str, ...]:
        """Declared names are taken as they are, so that the engine has no doubt of its own about them."""
        return tuple(name for (_, own), name in self._names.items() if own != SIGN)

    def text(self, formula: Formula, values: dict[str, Term]) -> str:
        def renamed(node: Term) -> Term:
            name = (
                self._names.get((node.op == "apply", node.name)) if node.op in ("symbol", "apply", *BINDERS) else None
            )
            return Term(node.op, node.args, name, node.order) if name else node

        return plain_formula(formula.map(lambda side: side.substitute(values).transform(renamed)))
