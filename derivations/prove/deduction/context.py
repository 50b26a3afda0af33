"""A set of hypotheses, and the quick questions that can be put to it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from derivations.notation.formulas import OPPOSITE, SIGNS, Relation
from derivations.notation.terms import ZERO, Term, fresh_name, symbol
from derivations.prove import effort
from derivations.prove.algebra.field import Field, Generator
from derivations.prove.algebra.float_points import Witnesses
from derivations.prove.algebra.normal_form import normal
from derivations.prove.algebra.ratios import Fact, Ratio, Stuck
from derivations.prove.algebra.sign_table import SignTable, holds_as_long_constant
from derivations.prove.algebra.solver import Doubt, Model, contradict
from derivations.prove.deduction.equations import implied_equations, linear_unknowns
from derivations.prove.deduction.paths import Path, counting, meets
from derivations.prove.deduction.rewriting import Rewriter
from derivations.prove.hypotheses.laws import Laws
from derivations.prove.hypotheses.regularity import Level, regularity, regularity_at

_MOST_HINTS = 12


class Context:
    """`facts` hold and are defined. `points` are live: they lie in the interval on which the `laws` hold.

    `names` are the symbols in use.
    """

    def __init__(
        self,
        facts: Iterable[Relation],
        laws: Laws | None = None,
        points: Iterable[Term] = (),
        names: Iterable[str] = (),
    ) -> None:
        # The answers so far, without and with thoroughness.
        self._answers = {False: dict.fromkeys(facts, True)}
        self.facts = tuple(self._answers[False])
        self._answers[True] = self._answers[False].copy()
        self.laws = laws or Laws()
        self.points = tuple(dict.fromkeys(points))
        self.names = frozenset(names).union(
            *(fact.symbols for fact in self.facts), *(point.symbols for point in self.points)
        )
        self.integers = frozenset(f.left.name for f in self.facts if f.op == "in" and f.left.op == "symbol")
        # The hypotheses that this context grew from.
        self.origin = self.facts, self.laws, self.points
        self._doubts: list[Doubt] = []
        self.rewriter = Rewriter(self)
        self._solved: set[Relation] = set()
        self._is_prepared = self._is_preparing = False
        # The integrals and derivatives that were found regular, with the body to use for each.
        self._bodies: dict[Term, Term] = {}
        self._children: dict[object, Context] = {}
        self._lawless: dict[tuple[Relation, ...], Context] = {}
        self._examining: list[Term] = []
        self._start_afresh()

    def assuming(
        self,
        facts: Iterable[Relation] = (),
        *,
        points: Iterable[Term] = (),
        names: Iterable[str] = (),
        laws: Laws | None = None,
    ) -> Context:
        """A context with more hypotheses. New `laws` must imply the present ones."""
        key = tuple(facts), tuple(points), frozenset(names), laws
        is_known = all(fact in self.facts for fact in key[0]) and all(point in self.points for point in key[1])
        if is_known and key[2] <= self.names and not laws:
            return self
        if key not in self._children:
            effort.spend(2 if self.laws.functions else 1)
            child = Context((*self.facts, *key[0]), laws or self.laws, (*self.points, *key[1]), self.names | key[2])
            child.origin, child._doubts, child._examining = self.origin, self._doubts, self._examining
            child._solved, child._bodies, child._lawless = set(self._solved), dict(self._bodies), self._lawless
            child.rewriter.inherit(self.rewriter)
            if self._examining and any(fact.has("integral", "sum") for fact in child.facts):
                return child  # it will pass over those facts, so it must not serve again
            self._children[key] = child
        return self._children[key]

    def fresh(self, *terms: Term, stem: str = "s") -> Term:
        taken = self.names | {node.name for term in terms for node in term.walk()}
        return symbol(fresh_name(stem, taken) if stem in taken else stem)

    @cached_property
    def without_laws(self) -> Context:
        facts = tuple(fact for fact in self.facts if not fact.functions)
        if facts not in self._lawless:
            self._lawless[facts] = Context(facts, names=self.names)
        return self._lawless[facts]

    @property
    def field(self) -> Field:
        self._prepare()
        return self._field

    def normal(self, term: Term) -> Ratio:
        return normal(self.field, term)

    def simplified(self, term: Term) -> Term:
        return self.field.term(self.normal(term))

    @property
    def known(self) -> list[Fact]:
        self._prepare()
        self._load()
        field = self._field
        return [(op, field.reduce(value)) for op, value in self._known] if field.replacements else self._known.copy()

    @property
    def signs(self) -> SignTable:
        self._prepare()
        self._load()
        return self._signs

    def holds(self, relation: Relation, *, thorough: bool = False) -> bool:
        """Whether the relation certainly holds wherever its sides are defined."""
        if (answer := self._answers[thorough].get(relation)) is None:
            try:
                answer = self._decide(relation, thorough)
            except Stuck:
                answer = False
            if not answer and not self._is_settled:
                return False  # more facts are still to be read
            self._answers[thorough][relation] = answer
        return answer

    def _decide(self, relation: Relation, thorough: bool) -> bool:
        left, right = relation.left, relation.right

        def compares(term: Term, op: str) -> bool:
            return self.holds(Relation(op, term, ZERO), thorough=thorough)

        match relation.op:
            case "in":
                return self.field.is_integer_valued(self.normal(left))
            case "power":
                is_real = compares(left, ">=") or compares(right, "in")
                return compares(left, ">") or (is_real and (compares(right, ">=") or compares(left, "!=")))
            case "continuous":
                return self.rewriter.is_continuous(left)
            case "gamma":
                return compares(left, ">") or (self.normal(left).rational or 0) % 1 != 0
        return relation.op in SIGNS and self.shows(relation.op, self.normal(relation.difference), thorough=thorough)

    def shows(self, op: str, value: Ratio, *, thorough: bool = False) -> bool:
        if (constant := value.rational) is not None:
            return (constant > 0) - (constant < 0) in SIGNS[op]
        table, value = self.signs, self._field.reduce(value)
        signs = table.of(value)
        if signs <= SIGNS[op] or not signs & SIGNS[op]:
            return signs <= SIGNS[op]
        key = (op, table.undecided_part(value), thorough, len(self._known))
        if key not in self._shown:
            effort.spend(2 if self.laws.functions else 1)
            self._shown[key] = self._excludes((OPPOSITE[op], key[1]), thorough=thorough)
        return self._shown[key]

    @cached_property
    def is_contradictory(self) -> bool:
        if any(not self.signs.of(value) & SIGNS[op] for op, value in self.known):
            return True
        return bool(self.known) and self._excludes(None, thorough=False)

    def _excludes(self, denial: Fact | None, *, thorough: bool) -> bool:
        known = self.known
        if len(self._witnesses.facts) != len(known):
            self._witnesses: Witnesses = Witnesses(self._field, known)
        if self._witnesses.allow(denial):
            return False
        outcome = contradict(self._field, known, denial, thorough=thorough)
        if thorough and outcome is not True:
            self._doubts.append(outcome)
        return outcome is True

    @property
    def hints(self) -> list[Model]:
        """The first points at which Z3 could not rule out a failure, here or in a context grown from this one."""
        return list(islice(filter(None, map(Doubt.model, self._doubts[: 2 * _MOST_HINTS])), _MOST_HINTS))

    def is_live(self, point: Term) -> bool:
        return self.laws.hold_everywhere or self.live_point(point) is not None

    def live_point(self, term: Term) -> Term | None:
        """The one of the `points` that a term equals."""
        if term in self.points:
            return term
        return next((point for point in self.points if not self.normal(term - point)), None)

    def is_defined(self, term: Term) -> bool:
        return meets(self, regularity(term, frozenset(), Level.CONTINUOUS, self.laws))

    def rewritten(self, atom: Term, argument: Ratio | None) -> Ratio | None:
        return self.rewriter.value_of(atom, argument)

    def is_differentiable(self, node: Term) -> bool:
        if node not in self._bodies:
            with self._examination(node):
                if meets(self, regularity_at(node.args[0], node.name, node.args[1], Level.DIFFERENTIABLE, self.laws)):
                    self._bodies[node] = node.args[0]
        return node in self._bodies

    def continuous_body(self, integral: Term) -> Term | None:
        if integral not in self._bodies:
            body, low, high = integral.args
            with self._examination(integral), suppress(Stuck):
                path = Path(self, body, integral.name, low, high)
                if path.is_regular(body):
                    simpler = path.simplified(body)
                    self._bodies[integral] = simpler if path.is_regular(simpler) else body
        return self._bodies.get(integral)

    def summand(self, node: Term) -> Term:
        body = node.args[0]
        may_simplify = body.has("sum", "product") or any(map(self.laws.rule, body.functions))
        if self._examining or not may_simplify:
            return body
        with self._examination(node), suppress(Stuck):
            index, inside = counting(self, node)
            simpler = inside.simplified(body.substitute({node.name: index}))
            return body if node.name in simpler.symbols else simpler.substitute({index.name: symbol(node.name)})
        return body

    @contextmanager
    def _examination(self, node: Term) -> Iterator[None]:
        """A path has a context of its own, whose facts would send us along the same path again."""
        if self._examining and (not self._is_settled or node in self._examining):
            raise Stuck("an integral is needed to examine an integral")
        self._prepare()
        self._load()
        self._examining.append(node)
        try:
            yield
        finally:
            self._examining.pop()

    def _start_afresh(self) -> None:
        self._field = Field(self)
        self._signs = SignTable(self._field)
        self._known: list[Fact] = []
        self._witnesses = Witnesses(self._field, ())
        self._shown: dict[tuple[str, Ratio, bool, int], bool] = {}
        self._is_loaded = self._is_loading = False

    @property
    def _is_settled(self) -> bool:
        return not self._is_preparing and not self._is_loading

    @cached_property
    def _hypotheses(self) -> list[Relation]:
        found = dict.fromkeys((*self.facts, *self.rewriter.instances()))
        # A true relation between constants tells nothing.
        telling = (fact for fact in found if fact.op in SIGNS and not holds_as_long_constant(fact))
        return sorted(telling, key=lambda fact: fact.difference.size)

    def _load(self) -> None:
        """Read the facts. A second reading lets each one use the signs that the later ones give."""
        if self._is_loaded:
            return
        self._is_loaded = self._is_loading = True
        try:
            for _ in range(2):
                doubts = len(self._field.unknown_signs) + self._field.replacements + self.rewriter.refusals
                for fact in self._hypotheses:
                    with suppress(Stuck):
                        entry = fact.op, self.normal(fact.difference)
                        if entry not in self._known and (entry[1] or 0 not in SIGNS[fact.op]):
                            self._known.append(entry)
                            self._signs.learn([entry])
                self._signs.learn(self.known)
                if doubts == len(self._field.unknown_signs) + self._field.replacements + self.rewriter.refusals:
                    break
                self._field.normal_forms.clear()
                self._field.unknown_signs.clear()
        finally:
            self._is_loading = False

    def _prepare(self) -> None:
        """Solve each equation for one unknown. That renews the field, so it comes before any other use."""
        if self._is_prepared:
            return
        self._is_prepared = self._is_preparing = True
        for fact in self._hypotheses:
            if fact.op == "=" and fact not in self._solved:
                with suppress(Stuck):
                    self._solve(fact)
        for fact in self.rewriter.differentiated_instances():
            # Where y^2 = x cannot be solved for y', y may have no derivative. Such an equation is left out.
            with suppress(Stuck):
                if not fact.functions:
                    self._hypotheses.append(fact)
                    self._start_afresh()
                if fact not in self._solved:
                    self._solve(fact, kinds=("apply",) if fact.functions else ("symbol",))
        self._is_preparing = False

    def _solve(self, fact: Relation, kinds: tuple[str, ...] = ("symbol", "apply")) -> None:
        def preference(option: tuple[Generator, Ratio, Ratio]) -> tuple[object, ...]:
            item, coefficient, _ = option
            is_a_point = any(item.term.name in point.symbols for point in self.points)
            is_left = replace(item.term, args=()) == replace(fact.left, args=())
            return not is_left, is_a_point, item.is_integer, coefficient.rational is None, -item.term.order

        equation = self.normal(fact.difference)
        for option in implied_equations(self, equation) if equation else ():
            for item, coefficient, value in sorted(linear_unknowns(self._field, option), key=preference):
                if item.kind in kinds and self.shows("!=", coefficient):
                    self.rewriter.values.append((item.term, self._field.term(value)))
                    self._solved.add(fact)
                    self._start_afresh()
                    return
