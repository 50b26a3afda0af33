"""The series of a term in SMALL, as SMALL falls to 0. An expansion that succeeds also shows the term defined there."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import NoDerivative, always, derivative_value, differentiate, elementary
from derivations.notation.entry_formulas import formula_at
from derivations.notation.formulas import Relation
from derivations.notation.terms import BINDERS, ONE, PI, TWO, ZERO, Term, apply, call, infinity_sign, number, symbol
from derivations.prove.algebra import angles, exponentials, special
from derivations.prove.algebra.polynomials import leading_part
from derivations.prove.algebra.ratios import Ratio, Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import meets
from derivations.prove.hypotheses.regularity import Level, regularity_at
from derivations.prove.values.series import Arithmetic, Series, TooShort

SMALL, LOGARITHM = symbol("_e"), symbol("_l")
_BOUNDED, _FLAT = Series({}, Fraction(0)), Series({})
_START = Fraction(0)


class NotReal(Stuck):
    """The term is undefined for every small enough value."""


def near(term: Term, name: str, target: Term, side: int) -> Term:
    """The term with its variable next to a target, which may be infinite."""
    if far := infinity_sign(target):
        return term.substitute({name: number(far) / SMALL})
    return term.substitute({name: target + (SMALL if side > 0 else -SMALL)})


def _with_fractions_cancelled(term: Term) -> Term:
    """Only rational parts are simplified. Any other could lose its domain, or a part that diverges."""
    if SMALL.name not in term.symbols:
        return term
    exponents = (node.args[1].rational for node in term.walk() if node.op == "pow")
    if term.has("call", "apply", *BINDERS) or any(exponent is None or exponent % 1 for exponent in exponents):
        return term.with_args(*map(_with_fractions_cancelled, term.args))
    return Context([]).simplified(term)


class Expansion(Arithmetic):
    def __init__(self, context: Context, depth: int) -> None:
        super().__init__(context.field, depth)
        self.context = context
        self.logarithm = context.normal(LOGARITHM)
        self._has_equations = any(op == "=" for op, _ in context.known)
        self._found: dict[Term, Series] = {}

    def of(self, term: Term) -> Series:
        if term not in self._found:
            series = self._expanded(term)
            while self._has_equations and series.terms and self.context.shows("=", series.terms[min(series.terms)]):
                series = Series(dict(list(series.terms.items())[1:]), series.order)
            self._found[term] = series
        return self._found[term]

    def in_logarithms(self, value: Ratio) -> dict[int, Ratio]:
        """A coefficient as a polynomial in the logarithm."""
        (index,), found, rest = self.logarithm.generators, {}, value.above
        while not rest.is_zero():
            degree, lead, rest = leading_part(rest, index)
            found[degree] = Ratio(lead, value.below)
        return found

    def sign(self, series: Series) -> int:
        """The sign for all small enough values."""
        if series.terms:
            degree, lead = max(self.in_logarithms(series.terms[min(series.terms)]).items())
            for op, sign in ((">", 1), ("<", -1)):
                if self.context.shows(op, lead, thorough=True):
                    return -sign if degree % 2 else sign
        raise (Stuck if series.terms else TooShort)("the sign of a series is not known")

    def _expanded(self, term: Term) -> Series:
        if SMALL.name not in term.symbols:
            if self.context.laws.may_diverge(term) and not self.context.is_defined(term):
                raise Stuck("a constant part may diverge")
            return self.monomial(self.context.normal(term))
        args = term.args
        match term.op:
            case "symbol":
                return self.monomial(Ratio(1), 1)
            case "add":
                return self.add(*map(self.of, args))
            case "neg":
                return self.scale(self.of(args[0]), Ratio(-1))
            case "mul":
                return self.multiply(self.of(args[0]), self.of(args[1]))
            case "div":
                return self.multiply(self.of(args[0]), self._whole_power(self.of(args[1]), -1))
            case "pow":
                return self._power(*args)
            case "diff":
                if self.context.laws.may_diverge(term):
                    # The derivative may drop a part that diverges, or the place where it is taken.
                    self.of(args[0].substitute({term.name: args[1]}))
                    self.of(args[1])
                if (value := derivative_value(term)) == term:
                    self._require_smooth(term)
                    value = derivative_value(term, always)
                return self.of(value)
            case "call":
                return self._call(term)
            case "apply":
                return self._unknown(term)
            case "integral":
                return self._integral(term)
            case "sum" if (count := (args[2] - args[1]).rational) is not None and count < 500:
                indices = (args[1] + number(step) for step in range(int(count) + 1))
                return self.add(_FLAT, *(self.of(args[0].substitute({term.name: index})) for index in indices))
            case "sum":
                return self._integral(term)
        raise Stuck(f"no series for a {term.op}")

    def _factored(self, series: Series) -> tuple[Fraction, Ratio, Series]:
        """(v, c, u) with series = c*SMALL^v*(1 + u) and c not zero."""
        if not series.terms:
            raise TooShort("a leading term is not known")
        power = min(series.terms)
        lead = series.terms[power]
        if lead.generators & self.logarithm.generators or not self.context.shows("!=", lead, thorough=True):
            raise Stuck("a leading coefficient may be zero")
        return power, lead, self.scale(series.part(lambda other: other > power), Ratio(1) / lead, -power)

    def _binomial(self, small: Series, exponent: Ratio) -> Series:
        return self.compose(
            lambda k: math.prod(((exponent - Ratio(j)) / Ratio(j + 1) for j in range(k)), start=Ratio(1)), small
        )

    def _whole_power(self, base: Series, exponent: int) -> Series:
        if exponent < 0:
            power, lead, small = self._factored(base)
            return self.scale(self._binomial(small, Ratio(exponent)), lead**exponent, power * exponent)
        if exponent <= 1:
            return base if exponent else self.monomial(Ratio(1))
        half = self._whole_power(base, exponent // 2)
        return self.multiply(self.multiply(half, half), self._whole_power(base, exponent % 2))

    def _positive(self, series: Series) -> tuple[Fraction, Ratio, Series]:
        if self.sign(series) < 0:
            raise NotReal("a root or a logarithm of a negative number")
        return self._factored(series)

    def _power(self, base: Term, exponent: Term) -> Series:
        for constant in (part for part in (base, exponent) if SMALL.name not in part.symbols):
            self.of(constant)  # which shows that it converges
        if SMALL.name not in exponent.symbols and (value := self.context.normal(exponent).rational) is not None:
            if value.denominator == 1:
                return self._whole_power(self.of(base), int(value))
            power, lead, small = self._positive(self.of(base))
            return self.scale(
                self._binomial(small, Ratio(value)), special.power(self.field, lead, Ratio(value)), power * value
            )
        if SMALL.name not in base.symbols and not self.context.holds(Relation(">", base, ZERO)):
            growth = self.of(exponent)
            if growth.valuation < 0 and self.sign(growth) > 0 and self.context.holds(Relation("<=", base**TWO, ONE)):
                return _FLAT if self.context.holds(Relation("<", base**TWO, ONE)) else _BOUNDED
        if self.sign(self.of(base)) < 0:
            raise Stuck("a power of a negative number")
        return self._exponential(self.of(exponent * call("log", base)))

    def _centred(self, series: Series) -> tuple[Ratio, Series]:
        """The finite limit, and the rest."""
        centre = series.terms.get(_START, Ratio(0))
        if series.valuation < 0 or series.order <= 0 or centre.generators & self.logarithm.generators:
            raise (TooShort if series.order <= 0 else Stuck)("an argument has no finite limit")
        return centre, series.part(lambda power: power > 0)

    def _exponential(self, series: Series) -> Series:
        if series.terms and series.valuation < 0:
            if self.sign(series) < 0:
                return _FLAT
            raise Stuck("an exponential grows faster than every power")
        power = self.in_logarithms(series.terms.get(_START, Ratio(0))).get(1, Ratio(0)).rational
        if power is None:
            raise Stuck("a power with an unknown exponent")
        centre, small = self._centred(self.add(series, self.monomial(-self.logarithm * Ratio(power))))
        unit = self.compose(lambda k: Ratio(Fraction(1, math.factorial(k))), small)
        return self.scale(unit, exponentials.exponential(self.field, centre), power)

    def _call(self, node: Term) -> Series:
        name, entry = node.name, FUNCTIONS[node.name]
        place, *others = (place for place, arg in enumerate(node.args) if SMALL.name in arg.symbols)
        if others:
            raise Stuck("a function varies in two of its arguments")
        argument = node.args[place]
        series = self.of(argument)
        is_large = bool(series.terms) and series.valuation < 0
        match name:
            case "exp":
                return self._exponential(series)
            case "log":
                power, lead, small = self._positive(series)
                start = exponentials.logarithm(self.field, lead) + self.logarithm * Ratio(power)
                return self.compose(lambda k: Ratio(Fraction((-1) ** (k + 1), k)) if k else start, small)
            case "sqrt":
                return self._power(argument, ONE / TWO)
            case "abs" | "sign":
                return self.scale(series if name == "abs" else self.of(ONE), Ratio(self.sign(series)))
            case "sin" | "cos":
                if (
                    is_large
                    or series.order <= 0
                    or self.logarithm.generators & series.terms.get(_START, Ratio(0)).generators
                ):
                    return _BOUNDED
                centre, small = self._centred(series)
                cosine, sine = angles.turn(self.field, centre)
                cycle = (sine, cosine, -sine, -cosine)
                return self.compose(lambda k: cycle[(k + (name == "cos")) % 4] / Ratio(math.factorial(k)), small)
            case "atan" if is_large:
                return self.of(number(self.sign(series)) * PI / TWO - call("atan", ONE / argument))
            case "floor" if is_large:
                return self.add(series, _BOUNDED)
        if is_large and entry.has_flat_tails:
            return self.of(formula_at(entry.limits["oo" if self.sign(series) > 0 else "-oo"], node))
        if entry.closed_form:
            return self.of(formula_at(entry.closed_form, node))
        return self._smooth(lambda point: node.with_args(*node.args[:place], point, *node.args[place + 1 :]), series)

    @cached_property
    def _shorter(self) -> "Expansion":
        return Expansion(self.context, self.depth - 1)

    def _smooth(self, function: Callable[[Term], Term], argument: Series) -> Series:
        centre, small = self._centred(argument)
        local = function(self.field.term(centre) + SMALL)
        self._require_smooth(local)
        start = self.context.normal(function(self.field.term(centre)))
        if local.name == "floor":
            return self.monomial(start)
        if not centre and (formula := FUNCTIONS[local.name].series):
            general = formula_at(formula, local)
            return self.compose(lambda k: self._coefficient(general, k) if k else start, small)
        taylor = self._from_slope(local, start)
        result = self.compose(lambda k: taylor.terms.get(Fraction(k), Ratio(0)), small)
        return self.series(result.terms, min(result.order, taylor.order * small.valuation))

    def _coefficient(self, general: Term, k: int) -> Ratio:
        return self.context.normal(elementary(general.substitute({"_k": number(k)})))

    def _from_slope(self, local: Term, start: Ratio) -> Series:
        """The series of a known function that is smooth at the point, from that of its derivative."""
        try:
            slope = differentiate(local, SMALL.name)
        except NoDerivative:
            return self.series({_START: start}, Fraction(1))
        if all(part.op != "call" or part.name in ("exp", "sqrt") for part in slope.walk()):
            return self.integrate(self.of(slope), start)
        # The derivative may hold the function again, so each round asks for one term less.
        if self.depth <= 1:
            return self.series({_START: start}, Fraction(1))
        return self.integrate(self._shorter.of(slope), start)

    def _require_smooth(self, term: Term) -> None:
        context = self.context
        places = (
            point.substitute({SMALL.name: ZERO})
            for point in context.laws.arguments(term)
            if SMALL.name in point.symbols
        )
        if not all(map(context.is_live, places)):
            raise Stuck("a solution may not reach the point")
        if not meets(context, regularity_at(term, SMALL.name, ZERO, Level.SMOOTH, context.laws)):
            raise Stuck("a part may not be smooth at the point")

    def _unknown(self, term: Term) -> Series:
        centre, small = self._centred(self.of(term.args[0]))
        point = self.field.term(centre)
        self._require_smooth(term.with_args(point + SMALL))
        return self.compose(
            lambda k: self.context.normal(apply(term.name, point, term.order + k)) / Ratio(math.factorial(k)), small
        )

    def _integral(self, node: Term) -> Series:
        if any(part.op == "div" and part.args[1] == SMALL for part in node.walk()):
            # 1/(1/SMALL) must cancel before SMALL can be 0.
            node = _with_fractions_cancelled(node)
        body, low, high = node.args
        if node.op == "integral" and SMALL.name in body.symbols and SMALL.name in (high - low).symbols:
            # On the unit interval, a quotient such as s/SMALL cancels.
            unit = body.substitute({node.name: low + (high - low) * symbol(node.name)})
            if node.name not in (high - low).symbols | low.symbols:
                return self.of((high - low) * _with_fractions_cancelled(node.with_args(unit, ZERO, ONE)))
        self._require_smooth(node)
        start = self.context.normal(node.substitute({SMALL.name: ZERO}))
        if self.depth <= 1:
            return self.series({_START: start}, Fraction(1))
        return self.integrate(self._shorter.of(differentiate(node, SMALL.name)), start)
