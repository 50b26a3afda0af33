"""A derivation in progress. sympy finds each equation, and the engine judges it like any claim."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from derivations.claims.claim import Claim
from derivations.claims.meaning.problem import Problem, pose
from derivations.claims.options import Options
from derivations.claims.reading.written import read_claim
from derivations.claims.results import Result
from derivations.engine.judge import judge
from derivations.models.catalogue import Model
from derivations.models.derivation import Derivation, Step
from derivations.notation.calculus import differentiate, without_diff
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.plain.plain_writer import plain, plain_formula
from derivations.notation.terms import ONE, Term, apply, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.setting import setting
from derivations.prove.values.guesses import positive_symbols
from derivations.solve import elimination
from derivations.solve.first_order import Solution, solutions
from derivations.solve.tidying import arranged_as_written

UNKNOWN = symbol("_y")


class NoClosedForm(Exception):
    """A step could not be found, or none that was found holds."""


def _term(text: str) -> Term:
    return read_plain(text)[0].sides[0]


@lru_cache(maxsize=256)
def _judged(claim: Claim, options: Options) -> Result:
    """Many derivations begin with the same steps."""
    return judge(claim, options, repair=False)


def _equal(left: Term, right: Term) -> Formula:
    return Formula((left, right), ("=",))


@dataclass(frozen=True)
class Working:
    """Each method adds a step. `last` is the latest equation, and `found` has all that gave a value."""

    options: Options
    given: tuple[str, ...] = ()
    variable: str = "t"
    steps: tuple[Step, ...] = ()
    last: Formula | None = None
    found: tuple[Formula, ...] = ()
    # With a point, the steps speak of that value of the variable only.
    point: str = ""
    symbols: tuple[str, ...] = ()

    def start(self, model: Model) -> Working:
        return replace(self, given=model.given, variable=model.variable)

    def assume(self, *givens: str) -> Working:
        return replace(self, given=(*self.given, *givens))

    def at_point(self, name: str, *givens: str) -> Working:
        return replace(self.assume(*givens), point=name)

    def define(self, definition: str, *, keep: str = "", why: str) -> Working:
        """Introduce a function, and find its differential equation."""
        head = _term(definition)
        wanted = plain(replace(head, order=1))
        return self.assume(definition).express(wanted, keep=f"{plain(head)} {keep}", why=f"with {definition}, {why}")

    def express(self, target: str, *, keep: str = "", why: str) -> Working:
        """Find the target by eliminating every function but those to keep, which are separated by spaces."""
        wanted, kept = _term(target), [_term(text) for text in keep.split()]
        values = (
            value
            for zeros in self._sets_of_equations()
            # A root that is 0 or one bare symbol is more often a stray factor than the answer.
            for value in sorted(
                elimination.expressed(wanted, zeros, kept, self.point or self.variable), key=lambda term: not term.args
            )
        )
        return self._first_true((_equal(wanted, value) for value in values), why)

    def _sets_of_equations(self) -> Iterator[list[Term]]:
        """Terms that vanish. Elimination goes astray among too many, so the smaller sets come first."""
        problem, name = self.problem, self.variable
        laws = [without_diff(law.difference) for law in problem.laws if law.op == "="]
        found = [left - right for left, right in (formula.sides for formula in self.found)]
        laws += [differentiate(law, name) for law in laws if not any(node.order for node in law.walk())]
        if not self.point:
            yield laws + found
            return
        local = [zero for zero in found if name not in zero.symbols]
        facts = [
            without_diff(fact.difference) for fact in problem.facts if fact.op == "=" and self.point in fact.symbols
        ]
        for zeros in (laws + local, [*laws, *(differentiate(law, name) for law in laws), *facts], found):
            yield [zero.substitute({name: symbol(self.point)}) for zero in zeros]

    def solve(self, *, why: str = "") -> Working:
        """Solve the latest equation, which is of the first order, from its initial value."""
        for solution in self.solutions():
            reason = why or f"solve this {solution.kind} equation, from {self._start_text}"
            with suppress(NoClosedForm):
                return self._first_true([_equal(self._unknown, solution.value)], reason)
        raise NoClosedForm(f"no solution of {plain_formula(self._equation)} was found that holds")

    def solutions(self) -> Iterator[Solution]:
        anchor, start = self.initial_value
        positive = positive_symbols(self._context, self._slope + start) - {self.variable}
        return solutions(self._slope, self.variable, UNKNOWN.name, anchor, start, positive)

    def take(self, equation: Formula) -> Working:
        """Go on from a differential equation among the givens."""
        return replace(self, last=equation)

    def separate(self, name: str) -> Working:
        """Divide an autonomous equation by its right side, split that into simple fractions, and integrate."""
        head = apply(name, self._here)
        law = next(law for law in self.problem.laws if law.left == replace(head, order=1))
        work = self.take(_equal(law.left, law.right))
        anchor, start = work.initial_value
        fractions = elimination.partial_fractions(ONE / work._slope, UNKNOWN.name)
        primitive = elimination.logarithmic_primitive(fractions, UNKNOWN.name, start)
        fractions, primitive = (
            arranged_as_written(term.substitute({UNKNOWN.name: head}), self.variable) for term in (fractions, primitive)
        )
        split = _equal(fractions * law.left, ONE)
        integrated = _equal(primitive, self._here - anchor)
        work = work._first_true([split], "separate the variables, in partial fractions")
        return work._first_true([integrated], f"integrate from {plain(anchor)}")

    def fix(self, *equations: str, why: str) -> Working:
        """Give values to some symbols."""
        values = {_term(text).name: read_plain(text)[0].sides[1] for text in equations}
        value = elimination.evaluated(self._equation.sides[1].substitute(values), self.variable)
        return self.assume(*equations)._first_true([_equal(self._equation.sides[0], value)], why)

    def hold_constant(self, name: str, *, why: str) -> Working:
        """Make a free function a constant of the same name."""

        def as_symbol(node: Term) -> Term:
            return symbol(name) if node.op == "apply" and node.name == name else node

        def constant(formula: Formula) -> Formula:
            return formula.map(lambda side: side.transform(as_symbol))

        given = tuple(plain_formula(constant(read_plain(text)[0])) for text in self.given)
        left, right = constant(self._equation).sides
        work = replace(self, given=given, found=())
        return work._first_true([_equal(left, elimination.evaluated(right, self.variable))], why)

    def zero(self, name: str, *, why: str) -> Working:
        """Where the latest closed form vanishes. The solution itself does not reach that point."""
        value = self._equation.sides[1].substitute({self.variable: symbol(name)})
        bounds = tuple(text for text in self.given if not read_plain(text)[0].sides[0].functions)
        work = replace(self, given=(*bounds, f"{plain(value)} = 0"), point=name)
        places = elimination.expressed(symbol(name), [value], (), name)
        return replace(work._first_true((_equal(symbol(name), place) for place in places), why), given=self.given)

    def remark(self, states: str, *, given: tuple[str, ...] = (), why: str) -> Working:
        """Check a statement on the result. It is no part of the closed form."""
        claim = self.assume(*given)._claim(states)
        return replace(self, steps=(*self.steps, Step(why, _judged(claim, self.options))))

    def finished(self, derivation: Derivation) -> Derivation:
        return replace(derivation, steps=self.steps, _formula=self.last, _variable=self.point or self.variable)

    def _first_true(self, formulas: Iterable[Formula], why: str) -> Working:
        for formula in formulas:
            result = _judged(self._claim(plain_formula(formula)), self.options)
            if result.passes():
                gives_slope = any(node.op == "apply" and node.order for node in formula.sides[0].walk())
                found = self.found if gives_slope and not self.point else (*self.found, formula)
                return replace(self, steps=(*self.steps, Step(why, result)), last=formula, found=found)
        raise NoClosedForm(f"no equation was found that holds ({why})")

    def _claim(self, states: str) -> Claim:
        return Claim(states, given=self.given, symbols=self.symbols, variable=self.variable)

    @cached_property
    def problem(self) -> Problem:
        return pose(read_claim(self._claim("0 = 0")))

    @property
    def _context(self) -> Context:
        return setting(self.problem)[0]

    @property
    def _here(self) -> Term:
        return symbol(self.variable)

    @property
    def _equation(self) -> Formula:
        assert self.last
        return self.last

    @property
    def _unknown(self) -> Term:
        return replace(self._equation.sides[0], order=0)

    @property
    def _slope(self) -> Term:
        return self._equation.sides[1].transform(lambda node: UNKNOWN if node == self._unknown else node)

    @cached_property
    def initial_value(self) -> tuple[Term, Term]:
        """The first point at which a given fixes a function, and the unknown's value there."""
        anchor = next(
            node.args[0] for fact in reversed(self.problem.facts) for node in fact.walk() if node.op == "apply"
        )
        claim = self._claim(f"{self._unknown.name}({plain(anchor)}) = 0")
        context, (goal,) = setting(pose(read_claim(claim)))
        return anchor, context.simplified(goal.left)

    @property
    def _start_text(self) -> str:
        anchor, start = self.initial_value
        return f"{self._unknown.name}({plain(anchor)}) = {plain(start)}"
