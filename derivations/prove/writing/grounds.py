"""Which hypotheses an answer rests on.

The question is put again to a new reader, which notes each replacement that it makes and each sign that it needs.
For a sign, the facts are dropped one by one while it still follows. Where that takes too much work some idle facts
stay, so the list may be too long but is still true.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from derivations.notation.calculus import NoDerivative
from derivations.notation.domains import LIMITING
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import ZERO, Term, symbol
from derivations.prove import effort
from derivations.prove.algebra.ratios import Fact, Ratio, Stuck
from derivations.prove.algebra.sign_table import SignTable
from derivations.prove.deduction import trail
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.known_signs import KnownSigns
from derivations.prove.deduction.readers import Reader
from derivations.prove.deduction.rewriting import Substitution
from derivations.prove.hypotheses.laws import Rule, at
from derivations.prove.writing.sources import Sources

_QUESTIONS_FOR_A_SIGN, _STEPS_FOR_A_QUESTION = 10, 200
# The operations whose algebra may use that a symbol is an integer, as that of (-1)^n and of sin(n*pi) does.
_OF_INTEGERS = ("pow", "call", "sum", "product")


@dataclass(frozen=True)
class Reasons:
    """The facts that a sign follows from. It `is_read_off` if the sign of each factor and term is enough."""

    facts: tuple[Relation, ...]
    is_read_off: bool


class Tracer(Reader):
    """A reader that leaves questions of sign to the context. `signs` has those that were answered yes."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, context.substitutions)
        self.context = context
        self.signs: dict[Relation, bool] = {}
        self.stated: dict[Relation, None] = {}

    def holds(self, relation: Relation, *, thorough: bool = False) -> bool:
        if relation in self.hypotheses.stated:
            self.stated[relation] = None
        elif relation.op == "in":
            self.stated |= dict.fromkeys(_whole(self.context, relation.symbols))
        return super().holds(relation, thorough=thorough)

    def _has_sign(self, op: str, value: Ratio, *, thorough: bool) -> bool:
        relation = Relation(op, self.field.term(value), ZERO)
        if answer := self.context.reader.holds(relation, thorough=thorough):
            self.signs.setdefault(relation, thorough)
        return answer


class Grounds:
    """`cited` gathers the hypotheses that one proof has used so far."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.cited: set[Relation] = set()
        self._tracers: dict[Context, Tracer] = {}
        self._seen: set[object] = set()

    def given(self, context: Context, relation: Relation) -> str:
        """The given that a relation comes from, as it was written. Empty if the proof has added the relation."""
        instance = _law_of(context, relation)
        if given := self._sources.given(instance or relation):
            return plain_formula(given)
        givens = (self._sources.given(law) for law in _laws_behind(context, relation) if not instance)
        return " or ".join(f"the derivative of {plain_formula(given)}" for given in givens if given)

    def account_for(self, questions: Iterable[trail.Question]) -> None:
        pending = list(questions)
        while pending:
            question = pending.pop()
            if question not in self._seen:
                self._seen.add(question)
                with effort.allowed(_STEPS_FOR_A_QUESTION), trail.kept() as further, suppress(Stuck, NoDerivative):
                    self._ask_again(question)
                    pending += further
                    continue
                self._cite_all(question.context)

    def _cite_all(self, context: object) -> None:
        """For an answer that could not be traced."""
        assert isinstance(context, Context)
        laws = context.laws
        self.cited.update(context.facts, laws.ranges, laws.others, (rule.source for rule in laws.rules))

    def _ask_again(self, question: trail.Question) -> None:
        context, about, thorough = question
        assert isinstance(context, Context)
        if isinstance(about, Relation) and (about in context.hypotheses.stated or _is_law(context, about)):
            self._cite(context, about)
            return
        if about is None or isinstance(about, tuple):
            self._cite_for(context, about, thorough)
            return
        term = about if isinstance(about, Term) else about.difference
        self.cited.update(_whole(context, _where_wholeness_counts(term)) if context.integers else ())
        if isinstance(about, Term) and not context.substitutions and _is_rational(term):
            return
        if (tracer := self._tracers.get(context)) is None:
            tracer = self._tracers[context] = Tracer(context)
        if isinstance(about, Term):
            tracer.normal(about)
        else:
            tracer.holds(about, thorough=thorough)
        self._gather(tracer)

    def _gather(self, tracer: Tracer) -> None:
        context = tracer.context
        for relation in tracer.stated:
            self._cite(context, relation)
        for unknown, (_, origin) in tracer.rewriter.made.items():
            self._cite_solved(context, unknown, origin)
        for relation, thorough in tracer.signs.items():
            self._cite_for(context, (relation.op, context.reader.normal(relation.left)), thorough)
        for noted in (tracer.stated, tracer.rewriter.made, tracer.signs):
            noted.clear()

    def _cite_solved(self, context: Context, unknown: Term, origin: Rule | Substitution) -> None:
        """Solving an equation used the equations solved before it, and a divisor that is not zero."""
        self._cite(context, origin.source)
        source, divisor = origin.source.difference, origin.divisor
        if isinstance(origin, Rule):
            source, divisor = at(source, unknown.args[0]), at(divisor, unknown.args[0])
        if not isinstance(origin, Rule) or not (origin.span or origin.source.right == origin.value):
            trail.note(trail.Question(context, source))
        if unknown in divisor.walk():
            # Its sign was found before the unknown had this value, and can no longer be asked without a circle.
            self.cited.update(fact for fact in context.facts if fact.op != "=" and unknown in fact.walk())
        if divisor.rational is None:
            trail.note(trail.Question(context, Relation("!=", divisor, ZERO)))

    def _cite(self, context: Context, relation: Relation) -> None:
        laws = _laws_behind(context, relation)
        self.cited.update((relation, *laws))
        if laws or _is_law(context, relation):
            self.cited.update(context.laws.ranges)

    def reasons(self, context: Context, sign: Fact | None, *, thorough: bool = False) -> Reasons:
        """Why a sign holds, or with None why the facts contradict each other. Those facts are then cited."""
        return self._cited(context, sign, _fewest(context, sign, thorough, lambda _: False))

    def _cite_for(self, context: Context, sign: Fact | None, thorough: bool) -> None:
        """For a sign that no line shows. It is much quicker to ask only which further givens it needs."""

        def is_granted(fact: Relation) -> bool:
            is_local = fact in context.hypotheses.stated and fact.op != "=" and not self._sources.given(fact)
            return is_local or fact in self.cited

        if (context, sign) not in self._seen:
            self._cited(context, sign, _fewest(context, sign, thorough, is_granted))

    def _cited(self, context: Context, sign: Fact | None, found: Reasons) -> Reasons:
        self._seen.add((context, sign))
        for relation in found.facts:
            self._cite(context, relation)
            trail.note(trail.Question(context, relation.difference))
        if not found.is_read_off and context.integers:
            terms = [fact.difference for fact in found.facts] + ([context.field.term(sign[1])] if sign else [])
            self.cited.update(_whole(context, frozenset().union(*(term.symbols for term in terms))))
        return found


def _is_rational(term: Term) -> bool:
    """Then its normal form asks nothing of the hypotheses."""
    exponents = (node.args[1].rational for node in term.walk() if node.op == "pow")
    is_plain = not term.has("call", "apply", *LIMITING)
    return is_plain and all(exponent is not None and not exponent % 1 for exponent in exponents)


def _whole(context: Context, names: frozenset[str]) -> list[Relation]:
    return [Relation("in", symbol(name), ZERO) for name in sorted(names & context.integers)]


def _where_wholeness_counts(term: Term) -> frozenset[str]:
    parts = (node.args[1] if node.op == "pow" else node for node in term.walk() if node.op in _OF_INTEGERS)
    return frozenset().union(*(part.symbols for part in parts if part.name not in ("exp", "log", "sqrt")))


def _is_law(context: Context, relation: Relation) -> bool:
    return relation in context.laws.others or any(rule.source == relation for rule in context.laws.rules)


def _law_of(context: Context, relation: Relation) -> Relation | None:
    """The law of which a relation is an instance at a live point."""
    for law, point in product(context.laws.others, context.points):
        if law.op == relation.op and at(law.left, point) == relation.left and at(law.right, point) == relation.right:
            return law
    return None


def _laws_behind(context: Context, relation: Relation) -> list[Relation]:
    """A hypothesis that is neither a fact, a law nor an instance of one is the derivative of an equation."""
    if relation in context.hypotheses.stated or _is_law(context, relation):
        return []
    if law := _law_of(context, relation):
        return [law]
    return [law for law in context.laws.others if law.op == "=" and relation.functions <= law.functions]


def _fewest(context: Context, sign: Fact | None, thorough: bool, is_granted: Callable[[Relation], bool]) -> Reasons:
    """The facts that are needed beside the granted ones."""
    field, known = context.field, context.reader.signs
    sources = dict(zip(known.facts, known.sources, strict=True))
    sign = sign and (sign[0], field.reduce(sign[1]))

    def is_read_off(facts: list[Fact]) -> bool:
        table = SignTable(field)
        table.learn(facts + facts)
        if sign is None:
            return any(not table.of(value) & SIGNS[op] for op, value in facts)
        return table.of(sign[1]) <= SIGNS[sign[0]]

    def is_deduced(facts: list[Fact]) -> bool:
        fewer = KnownSigns(field, [], 1)
        for fact in facts:
            fewer.learn(fact, sources[fact])
        fewer.table.learn(facts)
        if sign is None:
            effort.spend(1)
        return fewer.clash() if sign is None else fewer.shows(*sign, thorough=thorough)

    if sign and is_read_off([]):
        return Reasons((), is_read_off=True)
    reach = {fact: field.needs(fact[1].generators) for fact in sources}
    wanted = field.needs(sign[1].generators) if sign else set[int]().union(*reach.values())
    near = [fact for fact in sources if reach[fact] <= wanted]
    while more := set().union(*(linked for linked in reach.values() if linked & wanted)) - wanted:
        wanted |= more
    granted = [fact for fact in sources if reach[fact] <= wanted and is_granted(sources[fact])]
    kept = [fact for fact in sources if reach[fact] <= wanted and fact not in granted]
    near = [fact for fact in near if fact in kept]
    if granted and is_read_off(granted):
        return Reasons((), is_read_off=True)
    follows = is_read_off if is_read_off(granted + kept) else is_deduced
    with effort.allowed(_QUESTIONS_FOR_A_SIGN):
        for fewer in ([], near) if granted and follows is is_deduced else (near,):
            if len(fewer) < len(kept) and follows(granted + fewer):
                kept = fewer
        for fact in reversed(kept):  # the longest come last
            if follows(granted + (rest := [other for other in kept if other is not fact])):
                kept = rest
    return Reasons(tuple(sources[fact] for fact in kept), follows is is_read_off)
