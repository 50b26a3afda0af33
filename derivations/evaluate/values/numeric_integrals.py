"""The value of an integral term."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise
from typing import Any

import mpmath
from flint import arb, ctx, fmpq

from derivations.evaluate.values.precision import is_closed_form, sharpened
from derivations.evaluate.values.quick_integrands import unchecked
from derivations.evaluate.values.rigorous_integrals import enclose_integral
from derivations.evaluate.values.scope import Care, Compiler, Scope, Values
from derivations.evaluate.values.slow_ends import with_slow_ends
from derivations.evaluate.values.telling_parts import telling_parts
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import solve_linear
from derivations.notation.entry_formulas import conditions_at
from derivations.notation.formulas import SIGNS
from derivations.notation.terms import PI, ZERO, Term, call, infinity_sign, symbol
from numeric import quadrature
from numeric.balls import Real, ball, from_mpf, to_mpf, widen
from numeric.errors import NoValue, Undefined, Unsettled
from numeric.landmarks import landmarks
from numeric.roots import roots
from numeric.sequences import Unbounded

_LATTICE = 1024  # a far peak is placed to this fraction of a unit


def integral(term: Term, compiled: Compiler, scope: Scope, values: Values) -> Real:
    body, *bounds = term.args
    finite = [compiled(bound)(scope, values) for bound in bounds if not infinity_sign(bound)]
    scope.integrated = True
    if len(finite) == 2 and finite[0] == finite[1]:
        return fmpq(0)
    if scope.care is Care.THOROUGH and len(finite) == 2 and is_closed_form(body):
        with suppress(Unsettled):
            return enclose_integral(term, compiled, scope, values, finite)
    scope.rigorous = False
    if body.functions and len(finite) == 2:
        with suppress(Unsettled):
            return scope.running_integral(term, finite[0], finite[1], values)
    ends = [
        mpmath.inf * sign if (sign := infinity_sign(bound)) else to_mpf(finite[-place])
        for place, bound in enumerate(bounds)
    ]
    if ends[0] == ends[1]:
        return arb(0, 1) * arb(10) ** -scope.digits
    low, high = sorted(ends)
    quick = unchecked(body, term.name, lambda part: compiled(part)(scope, values))
    integrand = _Integrand(compiled(body).of(term.name, scope, values), quick, scope, is_cheap=is_closed_form(body))
    points = [low, *_break_points(term, compiled, scope, values, low, high), high]
    sign = 1 if ends[0] < ends[1] else -1
    ordinary = partial(
        quadrature.integrate, integrand, digits=scope.digits, oscillates=oscillates(term), look_far=is_closed_form(body)
    )
    try:
        total = with_slow_ends(term, points, ordinary, compiled, scope, values)
    except Unbounded as growth:
        raise Unbounded(sign * growth.sign) from None
    return sign * widen(total, integrand.blur * (ball(finite[1] - finite[0]) if len(finite) == 2 else 1000))


def oscillates(binder: Term) -> bool:
    """Whether its body has a sine or a cosine of its variable."""
    waves = (node for node in binder.args[0].walk() if node.op == "call" and node.name in ("sin", "cos"))
    return any(binder.name in wave.symbols for wave in waves)


class _Integrand:
    """`blur` is the largest error that precision could not remove."""

    def __init__(
        self, body: Callable[[Real], Real], quick: Callable[[arb], arb] | None, scope: Scope, *, is_cheap: bool
    ) -> None:
        digits, self._spend, self._quick = scope.digits, scope.spend_node, quick
        self._at = partial(sharpened, body, digits=digits, most_bits=ctx.prec * (4 if is_cheap else 1))
        self._bits, self._tiny = digits * 3.33, arb(10) ** -digits
        self.blur = arb(0)

    def __call__(self, x: arb) -> arb:
        self._spend()
        if self._quick and (height := self._quick(x)).rel_accuracy_bits() > self._bits + 10:
            return height
        try:
            value = self._at(x)
        except Undefined:
            # A single undefined point does not matter to an integral.
            with ctx.workprec(2 * ctx.prec):
                nudge = self._tiny**2 * 1e-20
                beside = (x + (abs(x) + nudge) * nudge).mid()
            value = self._at(beside)
        if not isinstance(value, arb):
            return arb(value)
        if value.rel_accuracy_bits() < self._bits:
            self.blur = self.blur.max(value.rad().min(abs(value.mid()) * 1000 + self._tiny)).upper()
            return arb(0) if 0 in value else value.mid()
        return value


def _suspects(body: Term, variable: str) -> Iterator[Term]:
    """Parts at whose zeros the integrand may have a kink, a pole or a peak."""
    for node in body.walk():
        if node.op == "pow" and node.args[0].name in ("sin", "cos") and node.args[1].rational in range(2, 100):
            continue  # smooth, and a few of its many zeros would only make the tail start far out
        parts = [node.args[node.op == "div"]] if node.op in ("div", "pow") else []
        if node.op == "call" and node.name == "floor":
            parts = [call("sin", PI * node.args[0])]
        elif node.op == "call":
            entry = FUNCTIONS[node.name]
            edges = conditions_at((*entry.domain, *entry.continuous, *entry.smooth), node)
            parts = [edge.difference for edge in edges if edge.op in SIGNS]
        # The zeros of an unknown function are costly to find, and are sought only for a kink or a jump.
        for part in parts:
            if not part.functions or (node.op == "call" and not FUNCTIONS[node.name].domain):
                yield from (factor for factor in _factors(part) if variable in factor.symbols)


def _factors(term: Term) -> list[Term]:
    if term.op in ("mul", "div", "neg", "pow"):
        return [factor for arg in term.args[: 2 if term.op == "mul" else 1] for factor in _factors(arg)]
    return [] if term.name == "exp" else [term]


def _break_points(term: Term, compiled: Compiler, scope: Scope, values: Values, low: Any, high: Any) -> list[Any]:
    found = []
    for part in dict.fromkeys(_suspects(term.args[0], term.name)):
        # A part from inside another integral or sum may hold its variable, which has no value here.
        if part.has("integral", "sum", "limit") or not part.symbols <= {term.name, *values}:
            continue
        function = compiled(part).of(term.name, scope, values)
        with suppress(NoValue):
            if solution := solve_linear(part, ZERO, symbol(term.name)):
                found.append(to_mpf(compiled(solution)(scope, values)))
                continue
            if (
                mpmath.isfinite(high - low)
                and not part.functions
                and 0 not in ball(function(from_mpf(low).union(from_mpf(high))))
            ):
                continue
        zeros = roots(function, _grid(low, high), digits=scope.digits + 25)
        found += [to_mpf(zero) for zero, _ in islice(zeros, 100 if mpmath.isfinite(high - low) else 4)]
    found += _far_peaks(term, compiled, scope, values, low, high)
    if not mpmath.isfinite(high - low):
        found += _stepping_stones(sorted(x for x in (low, *found, high) if low <= x <= high and mpmath.isfinite(x)))
    points = [low]
    for point in sorted(found):
        gap = abs(point) * mpmath.mpf(10) ** -scope.digits
        if points[-1] + gap < point < high - gap:
            points.append(point)
    return points[1:]


def _far_peaks(term: Term, compiled: Compiler, scope: Scope, values: Values, low: Any, high: Any) -> Iterator[Any]:
    """The landmarks on the way to infinity that quadrature might pass by: the narrow ones, and the remote ones."""
    start = next((end for end in (low, high) if mpmath.isfinite(end)), mpmath.mpf(0))
    for sign in (sign for sign, end in ((-1, low), (1, high)) if mpmath.isinf(end)):
        step = fmpq(sign, _LATTICE)
        for part in telling_parts(term.args[0], term.name, with_single_uses=False):
            function = compiled(part).of(term.name, scope, values)

            def at(count: int, function: Callable[[Real], Real] = function, step: fmpq = step) -> Real:
                return function(from_mpf(start) + count * step)

            for place in landmarks(at, [_LATTICE * 16**power for power in range(33)]):
                with suppress(NoValue):
                    there, beside = abs(ball(at(place))), abs(ball(at(place * 9 // 8)))
                    is_remote = place > _LATTICE * 1e6 and not oscillates(term)
                    if is_remote or there > beside * 2 or there < beside / 2:
                        yield start + to_mpf(place * step)


def _stepping_stones(points: list[Any]) -> Iterator[Any]:
    """Places that part a vast stretch, at either end of which the whole integral may lie."""
    for low, high in pairwise(points):
        for power in range(1, 20 if high - low > 1e9 else 0):
            if (step := mpmath.mpf(1000) ** power) < (high - low) / 4:
                yield from (low + step, high - step)


def _grid(low: Any, high: Any) -> list[Real]:
    if mpmath.isfinite(high - low):
        return [from_mpf(low + (high - low) * share) for share in (1e-9, *(k / 97 for k in range(1, 97)), 1 - 1e-9)]
    centre = next((end for end in (low, high) if mpmath.isfinite(end)), mpmath.mpf(0))
    points = sorted(centre + sign * mpmath.mpf(1.5) ** k for k in range(-20, 36) for sign in (-1, 1))
    return [from_mpf(point) for point in points if low < point < high]
