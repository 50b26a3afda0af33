"""A closed form along the approach to a point, followed much further than any ordinary sample could.

Arb's exponents have no bound, so a term can be computed at 2^(2^j). These places are the rungs of a *tower*. On
them log(x)^1000/x^0.01 has long turned down, and log(log(log(x))) still rises by equal steps.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from flint import arb, ctx, fmpq

from derivations.evaluate.values.precision import sharpened
from derivations.evaluate.values.scope import Compiler, Scope, Values
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import linear_parts
from derivations.notation.terms import BINDERS, ONE, Term, infinity_sign, number, symbol
from numeric.balls import Real, ball
from numeric.errors import NoValue, Undefined, Unsettled

# It tends to infinity: the size of the variable, or the reciprocal of its offset from a finite point.
DISTANCE = "distance#"
TOWER, HIGH_TOWER = (64, 128, 256, 512, 1024), (1024, 2048, 4096, 8192, 16384)
_LOGARITHMS = frozenset(name for name, entry in FUNCTIONS.items() if entry.is_logarithmic)
_QUICK_ANYWHERE = frozenset(name for name, entry in FUNCTIONS.items() if entry.is_quick_anywhere)


@lru_cache(maxsize=2_000)
def in_distance(body: Term, name: str, point: Term, side: int) -> Term:
    """The body in terms of `DISTANCE`. A linear part such as 1 - x at 1 is rewritten, so that nothing cancels in it."""
    if sign := infinity_sign(point):
        return body.substitute({name: number(sign) * symbol(DISTANCE)})
    offset = number(side) / symbol(DISTANCE)

    @cache
    def moved(node: Term) -> Term:
        if name not in node.symbols or node.op in BINDERS:
            return node.substitute({name: point + offset})
        if node.op in ("add", "symbol") and (parts := linear_parts(node, symbol(name))):
            return Term("add", (node.substitute({name: point}), parts[0] * offset))
        return node.with_args(*map(moved, node.args))

    return moved(body)


@lru_cache(maxsize=2_000)
def is_quick_anywhere(term: Term, name: str) -> bool:
    """Whether it is a closed form that costs no more at a vast value of the symbol than at an ordinary one."""
    calls = (node.name for node in term.walk() if node.op == "call" and name in node.symbols)
    return not term.has("apply", "integral", "sum", "product", "limit") and _QUICK_ANYWHERE.issuperset(calls)


@lru_cache(maxsize=2_000)
def has_logarithm(term: Term, name: str) -> bool:
    return any(node.op == "call" and node.name in _LOGARITHMS and name in node.symbols for node in term.walk())


def may_turn_late(term: Term, name: str) -> bool:
    """Whether a faint power may overtake a logarithm, which leads it over all ordinary samples."""
    powers = (node.args for node in term.walk() if node.op == "pow" and name in node.args[0].symbols)
    return has_logarithm(term, name) and any(
        (value := exponent.rational) is None or value.denominator > 4 or (abs(value) > 3 and has_logarithm(base, name))
        for base, exponent in powers
    )


def is_alternation(node: Term) -> bool:
    return node.op == "pow" and node.args[0] == -ONE


@dataclass(frozen=True)
class Approach:
    """`term` is a closed form in `DISTANCE` and the symbols of `values`."""

    term: Term
    compiled: Compiler
    scope: Scope
    values: Values

    def of(self, term: Term) -> "Approach":
        return replace(self, term=term)

    def __call__(self, distance: Real) -> Real:
        """At the working precision."""
        return self.compiled(self.term)(self.scope, self.values | {DISTANCE: distance})

    def at(self, distance: fmpq) -> Real:
        """With as much precision as cancellation calls for."""
        with ctx.workprec(ctx.prec + 2 * distance.height_bits()):
            return sharpened(self, distance, digits=self.scope.digits, most_bits=8 * ctx.prec)

    def tower(self, rungs: Sequence[int] = TOWER) -> list[arb]:
        """The values at 2^(2^j) for each j. Nothing is done about cancellation there, so they may be wide."""
        if not is_quick_anywhere(self.term, DISTANCE):
            raise Unsettled("a function cannot be followed far enough")
        function = self.compiled(self.term).of(DISTANCE, self.scope, self.values)
        with ctx.workprec(ctx.prec + rungs[-1] + 20):
            return [ball(function(arb((1, 2**rung)))) for rung in reversed(rungs)][::-1]

    def require_lasting_growth(self) -> None:
        """For growth that the tower could not confirm. If a power may yet end it, it must be as fast as a power."""
        if may_turn_late(self.term, DISTANCE):
            first, second, third = (abs(ball(self.at(fmpq(2**exponent)))).log() for exponent in (128, 256, 512))
            if not third - second > (second - first) * 1.5:
                raise Unsettled("a faint power may yet overtake a logarithm")

    def is_undefined_far_out(self) -> bool:
        """Whether the outermost operation is undefined at the furthest place where its arguments have values."""

        def value(term: Term, exponent: int | None) -> object:
            part = self.of(term)
            return part.tower(TOWER[-1:]) if exponent is None else part.at(2**exponent + fmpq(2, 17))

        for exponent in (None, 2560, 160, 40, 12, 6):
            with suppress(NoValue):
                for argument in self.term.args:
                    value(argument, exponent)
                try:
                    value(self.term, exponent)
                except Undefined:
                    return True
                return False
        return False
