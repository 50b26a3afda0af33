"""Guaranteed bounds on the terms that a context fixes.

Only operations with a guaranteed bound are listed here, and anything else raises `NotFixed`. A law is used under the
same rules as everywhere in the prover: at a live point, and within its range.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from flint import fmpq

from derivations import clock
from derivations.evaluate.values.compiler import compiled
from derivations.evaluate.values.rigorous_integrals import enclose_integral
from derivations.evaluate.values.scope import Scope, Values
from derivations.evaluate.values.tapes import enclose, slope_tape
from derivations.notation.calculus import solve_linear
from derivations.notation.domains import LIMITING, domain
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import ZERO, Term, apply, infinity_sign, number, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path
from derivations.prove.hypotheses.laws import HERE, Rule, at
from numeric.balls import Real, as_integer, fraction, possible_signs, tamed
from numeric.errors import NoValue, Unsettled

_MOST_STEPS, _MOST_TERMS, _ODE_DIGITS = 5_000, 2_000_000, 30


class NotFixed(Stuck):
    """The context does not fix the term, or no bound on it can be guaranteed."""


class Enclosures:
    """Use it inside `working_digits`. `solved` says which symbols were found from the equations together."""

    def __init__(self, context: Context, digits: int, *, may_integrate: bool = True) -> None:
        self._context, self._scope, self._may_integrate = context, Scope(digits), may_integrate
        self._equations = [fact for fact in context.facts if fact.op == "="]
        self._known: dict[Term, Real] = {}
        self._pending: set[Term] = set()
        self.solved: list[str] = []

    def of(self, term: Term) -> Real:
        if term not in self._known:
            if term in self._pending or infinity_sign(term):
                raise NotFixed("a term is fixed only through itself, or is infinite")
            clock.tick()
            self._pending.add(term)
            try:
                self._known[term] = self._bounded(term)
            finally:
                self._pending.remove(term)
        return self._known[term]

    def _values(self, term: Term) -> Values:
        return {name: self.of(symbol(name)) for name in sorted(term.symbols)}

    def _bounded(self, term: Term) -> Real:
        if term.op == "symbol":
            return self._symbol(term)
        if not term.has("apply", *LIMITING):
            return compiled(term)(self._scope, self._values(term))
        match term.op:
            case "apply":
                return self._function(term)
            case "sum" | "product":
                return self._finite(term)
            case "integral" if not term.args[0].has("apply", "diff", *LIMITING):
                values, ends = self._values(term), list(map(self.of, term.args[1:]))
                in_doubt = not self._has_real_roots(term)
                try:
                    return enclose_integral(term, compiled, self._scope, values, ends, off_the_cuts=in_doubt)
                except Unsettled:
                    raise NotFixed("Arb cannot bound this integral") from None
            case "add" | "neg" | "mul" | "div" | "pow" | "call":
                values = {f"_{place}": self.of(arg) for place, arg in enumerate(term.args)}
                return compiled(term.with_args(*map(symbol, values)))(self._scope, values)
        raise NotFixed(f"a {term.op} has no guaranteed bound")

    def _has_real_roots(self, integral: Term) -> bool:
        """Whether no root in the integrand has a negative argument between the limits."""
        body, low, high = integral.args
        conditions = [item for item in domain(body) if item.op in (">=", "power") and integral.name in item.symbols]
        if not conditions:
            return True
        with suppress(Stuck):
            path = Path(self._context, body, integral.name, low, high)
            inner = [condition.map(path.inner) for condition in conditions]
            return all(inside.holds(item, thorough=True) for _, inside in path.insides for item in inner)
        return False

    def _finite(self, node: Term) -> Real:
        body, (low, high) = node.args[0], (as_integer(self.of(limit)) for limit in node.args[1:])
        is_plain = not body.has("apply", *LIMITING)
        if high - low > (_MOST_TERMS if is_plain else _MOST_STEPS):
            raise NotFixed("a sum has too many terms")
        if is_plain:
            values = self._values(node.with_args(body, ZERO, ZERO))
            term_at = compiled(body).of(node.name, self._scope, values)
            terms = (term_at(fmpq(k)) for k in range(low, high + 1))
        else:
            terms = (self.of(body.substitute({node.name: number(k)})) for k in range(low, high + 1))
        total: Real = fmpq(node.op == "product")
        for value in terms:
            total = tamed(total + value if node.op == "sum" else total * value)
        return total

    def _symbol(self, unknown: Term) -> Real:
        """From an equation that is linear in it. Its slope is a ball that must not hold 0, so there is one solution."""
        for fact in sorted(self._equations, key=lambda fact: fact.left != unknown):
            if unknown.name in fact.symbols and (value := solve_linear(fact.left, fact.right, unknown)) is not None:
                with suppress(NotFixed, NoValue):
                    return self._by(fact, value)
        if (value := self._context.simplified(unknown)).symbols:
            raise NotFixed(f"nothing fixes {unknown.name}")
        self.solved.append(f"the equations give {unknown.name} = {plain(value)}")
        return self.of(value)

    def _by(self, fact: Relation, value: Term) -> Real:
        found = self.of(value)
        self._context.cite(fact)
        return found

    @cached_property
    def _stated(self) -> dict[Term, list[Relation]]:
        """The givens of the form f(c) = value, by their left side with its argument worked out."""
        found: dict[Term, list[Relation]] = {}
        for fact in (fact for fact in self._equations if fact.left.op == "apply"):
            with suppress(NotFixed, NoValue):
                if not fact.left.args[0].functions:
                    found.setdefault(self._at_number(fact.left), []).append(fact)
        return found

    def _at_number(self, node: Term) -> Term:
        place = self.of(node.args[0])
        return node.with_args(number(fraction(place))) if isinstance(place, fmpq) else node

    def _function(self, node: Term) -> Real:
        if (exact := self._at_number(node)) != node:
            return self.of(exact)
        for fact in self._stated.get(node, ()):
            with suppress(NotFixed):
                return self._by(fact, fact.right)
        rule, point = self._context.laws.rule(node.name), node.args[0]
        if not rule or node.order > rule.order or not self._is_live(point):
            raise NotFixed(f"nothing fixes {plain(node)}")
        self._context.cite(rule.source)
        if node.order < rule.order:
            if not self._may_integrate:
                raise NotFixed("an integration gives no exact value")
            return self._integrated(node, rule)
        if rule.span:
            self._iterate_up_to(node)
        base = self._at_number(apply("", point - number(rule.shift))).args[0]
        if not all(map(self._holds, self._context.laws.range_at(base))):
            raise NotFixed("a point lies outside the range of the laws")
        return self.of(at(rule.value, base))

    def _iterate_up_to(self, node: Term) -> None:
        """From the first given value, so that no chain of calls grows long."""
        index, given = node.args[0].rational, [stated.args[0].rational for stated in self._stated]
        first = min((place for place in given if place is not None), default=None)
        if index is None or first is None or not 0 <= index - first <= _MOST_STEPS:
            raise NotFixed("a recurrence does not lead here from a given value")
        if node.with_args(number(index - 1)) not in self._known:
            for steps in range(int(index - first) - 1, 20, -20):
                with suppress(NotFixed):
                    self.of(node.with_args(number(index - steps)))

    def _holds(self, condition: Relation) -> bool:
        if condition.op == "in":
            return isinstance(value := self.of(condition.left), fmpq) and value.q == 1
        if condition.op in SIGNS and not condition.symbols:
            return possible_signs(self.of(condition.left) - self.of(condition.right)) <= SIGNS[condition.op]
        return self._context.holds(condition)

    def _is_live(self, point: Term) -> bool:
        """The laws hold on an interval, so a point between two live ones is live."""
        if self._context.laws.hold_everywhere or point in self._context.points:
            return True
        sides: set[bool] = set()
        for other in (other for other in self._context.points if not other.functions):
            with suppress(NotFixed, NoValue):
                gap = self.of(point) - self.of(other)
                sides |= {is_above for is_above, is_so in ((True, gap >= 0), (False, gap <= 0)) if is_so}
        return len(sides) == 2

    def _integrated(self, node: Term, rule: Rule) -> Real:
        """Validated integration shows that the solution exists up to the point, and is the only one."""
        slopes, target = self._system(rule), node.args[0]
        for start in dict.fromkeys(stated.args[0] for stated in self._stated if stated.args != node.args):
            ends = [apply(name, end, order) for name, order in slopes for end in (start, target)]
            with suppress(NotFixed):
                if not all(apply(name, start, order) in self._stated for name, order in slopes):
                    continue
                state = [self.of(apply(name, start, order)) for name, order in slopes]
                # An interval that holds both ends holds the path, and at an open end a solution might have a pole.
                if self._is_live(start) and all(self._context.holds(Relation("continuous", end, ZERO)) for end in ends):
                    tape = slope_tape(list(slopes.values()), list(slopes), HERE.name, self.of)
                    digits = min(self._scope.digits, _ODE_DIGITS)
                    with suppress(Unsettled):
                        found = enclose(tape, self.of(start), state, self.of(target), digits=digits)
                        return found[list(slopes).index((node.name, node.order))]
        raise NotFixed("the solution cannot be enclosed")

    def _system(self, first: Rule) -> dict[tuple[str, int], Term]:
        """The equations that a function depends on, as a system of the first order."""
        laws = self._context.laws
        slopes: dict[tuple[str, int], Term] = {}
        pending = [first]
        while pending:
            if not laws.is_interval:
                raise NotFixed("the equations may not hold all the way")
            rule = pending.pop()
            self._context.cite(rule.source)
            slopes |= {(rule.name, order): apply(rule.name, HERE, order + 1) for order in range(rule.order - 1)}
            slopes[rule.name, rule.order - 1] = value = self._written_out(rule.value, len(laws.rules))
            read = (laws.rule(node.name) for node in _varying(value))
            pending += {other for other in read if other and (other.name, 0) not in slopes} - set(pending)
        return slopes

    def _written_out(self, term: Term, depth: int) -> Term:
        """With each function that a rule gives at once replaced by its formula."""

        def replaced(node: Term) -> Term:
            if node.op != "apply" or HERE.name not in node.symbols:
                return node
            rule = self._context.laws.rule(node.name)
            if not rule or rule.span or node.args != (HERE,) or node.order > rule.order or depth < 0:
                raise NotFixed("an equation has a part that nothing fixes")
            if node.order < rule.order:
                return node
            self._context.cite(rule.source)
            return self._written_out(rule.value, depth - 1)

        return term.transform(replaced)


def _varying(term: Term) -> Iterator[Term]:
    return (node for node in term.walk() if node.op == "apply" and HERE.name in node.symbols)
