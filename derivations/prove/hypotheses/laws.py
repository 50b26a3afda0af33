"""The givens that hold along the running variable.

They hold together on one interval, within the variable's range. That interval contains every point at which the
claim uses one of their functions. Nothing is known of any other point, since a solution may have ended before it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from derivations.claims.closure import closure
from derivations.notation.calculus import differentiate, linear_parts, without_diff
from derivations.notation.domains import LIMITING, domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, ZERO, Term, infinity_sign, symbol

# The running variable inside the laws. No formula can contain this name.
HERE = symbol("_t")


def at(term: Term, point: Term) -> Term:
    return term.substitute({HERE.name: point})


@dataclass(frozen=True)
class Rule:
    """The law `source`, solved for one function: its derivative of this `order` at HERE + `shift` equals `value`.

    A recurrence reaches `span` steps back from there. Solving it divided by `divisor`.
    """

    name: str
    order: int
    value: Term
    source: Relation
    shift: int = 0
    span: int = 0
    divisor: Term = ONE


@dataclass(frozen=True)
class Laws:
    """`others` are the laws that are not rules, and the conditions under which the laws are defined.

    `is_interval` says that the ranges are plain bounds with room between them, so that a law can be differentiated
    and carried to an open end.
    """

    functions: frozenset[str] = frozenset()
    ranges: tuple[Relation, ...] = ()
    rules: tuple[Rule, ...] = ()
    others: tuple[Relation, ...] = ()
    # The given equations among the others.
    unsolved: tuple[Relation, ...] = ()
    # The given inequalities among the others.
    bounds: tuple[Relation, ...] = ()
    is_discrete: bool = False
    is_interval: bool = False
    # How often an equation that is no rule is differentiated.
    derivatives: int = 1
    # The function values that the claim writes out. Even at an open end of the range, a function is continuous there.
    written: tuple[Term, ...] = ()
    # The sums and products of the claim that may be empty. What they use is live only for their own indices.
    doubtful_sums: tuple[Term, ...] = ()
    # The laws f(t) = formula that have been written out, in that order. Nothing mentions their functions any more.
    definitions: tuple[Relation, ...] = ()

    def __hash__(self) -> int:
        return self._digest

    @cached_property
    def _digest(self) -> int:
        return hash((self.ranges, self.rules, self.others))

    @cached_property
    def symbols(self) -> frozenset[str]:
        """The parameters."""
        parts = [law.difference for law in (*self.ranges, *self.others)] + [rule.value for rule in self.rules]
        return frozenset().union(*(part.symbols for part in parts)) - {HERE.name}

    @cached_property
    def hold_everywhere(self) -> bool:
        """A recurrence has no interval of existence. Without derivatives it holds on its whole range."""
        has_derivatives = any(rule.order for rule in self.rules) or any(
            n.order or n.op == "diff" for law in self.others for n in law.walk()
        )
        return not has_derivatives and (self.is_discrete or any(rule.span for rule in self.rules))

    def range_at(self, point: Term) -> list[Relation]:
        """What a point must satisfy to lie in the range."""
        bounds = [bound.map(lambda side: at(side, point)) for bound in self.ranges]
        return [*bounds, Relation("in", point, ZERO)] if self.is_discrete else bounds

    def rule(self, name: str) -> Rule | None:
        return next((rule for rule in self.rules if rule.name == name), None)

    def bounds_reaching(self, name: str) -> list[Relation]:
        """The given inequalities on a function, or on one whose rule depends on it."""
        reached = closure({name}, ((rule.value.functions, {rule.name}) for rule in self.rules))
        return [law for law in self.bounds if law.functions & reached]

    def may_diverge(self, term: Term) -> bool:
        """Whether a term holds an integral, a sum or a limit, as written or behind a definition."""
        return term.has(*LIMITING) or not term.functions.isdisjoint(self._defined_by_limits)

    @cached_property
    def _defined_by_limits(self) -> frozenset[str]:
        definitions = [rule for rule in self.rules if not rule.order and not rule.span]
        direct = (rule.name for rule in definitions if rule.value.has(*LIMITING))
        return closure(direct, ((rule.value.functions, {rule.name}) for rule in definitions))

    def implicit_parts(self, name: str) -> Iterator[Term | None]:
        """What must be smooth for a function to be, where equations that could not be solved bind it.

        That is each equation, and one over its slope in the function (the implicit function theorem). None means
        that nothing would do.
        """
        unknown = symbol("_i")
        for law in self.unsolved:
            if name not in law.functions:
                # The equation may bind it through the rule for another function.
                if law.functions and any(name in rule.value.functions for rule in self.rules):
                    yield None
                continue
            equation = without_diff(law.difference)
            own = [node for node in equation.walk() if node.op == "apply" and node.name == name]
            top = max(own, key=lambda node: node.order)
            is_elsewhere = any(node.args != (HERE,) for node in own)
            if is_elsewhere or equation.has("diff") or self._is_coupled(name, law, equation):
                yield None
                continue
            lettered = equation.transform(lambda node, top=top: unknown if node == top else node)  # type: ignore[misc]
            yield equation + Term("div", (ONE, differentiate(lettered, unknown.name).substitute({unknown.name: top})))

    def _is_coupled(self, name: str, law: Relation, equation: Term) -> bool:
        """Whether another function in the equation is not free. Then its slope in one function does not decide."""
        for node in (node for node in equation.walk() if node.op == "apply" and node.name != name):
            if rule := self.rule(node.name):
                if node.order >= rule.order and rule.value.functions:
                    return True
            elif any(other is not law and node.name in other.functions for other in self.unsolved):
                return True
        return False

    def arguments(self, term: Term, has_terms: Callable[[Term], bool] = lambda _: True) -> list[Term]:
        """The points at which a term uses the laws' functions. An integral or a sum uses those at its two limits.

        An empty sum or product uses none, so whoever takes the points to be live must say which ones `has_terms`.
        """
        return list(dict.fromkeys(self._arguments(term, has_terms)))

    def _arguments(self, term: Term, has_terms: Callable[[Term], bool]) -> Iterator[Term]:
        if not term.functions & self.functions:
            return
        if term.op in (*LIMITING, "diff"):
            body, *limits = term.args
            is_empty = term.op in ("sum", "product") and not has_terms(term)
            for point in () if is_empty else self._arguments(body, has_terms):
                if term.op in ("sum", "product") and any(condition.symbols for condition in domain(point)):
                    continue  # an empty sum is defined even where this point is not
                if term.name not in point.symbols:
                    yield point
                elif term.op == "diff" or (term.op != "limit" and linear_parts(point, symbol(term.name))):
                    yield from (point.substitute({term.name: end}) for end in limits if not infinity_sign(end))
            yield from (point for limit in limits for point in self._arguments(limit, has_terms))
            return
        if term.op == "apply" and term.name in self.functions:
            yield term.args[0]
        yield from (point for arg in term.args for point in self._arguments(arg, has_terms))
