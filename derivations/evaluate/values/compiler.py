"""Elementary terms to Python closures over exact rationals and balls. A part that occurs twice is computed once."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from flint import arb, ctx, fmpq

from derivations import work
from derivations.evaluate.values import numeric_derivatives, numeric_integrals, numeric_sums, sampled_limits
from derivations.evaluate.values.known_values import known_function
from derivations.evaluate.values.scope import Compiled, Known, Scope, Values
from derivations.evaluate.values.thresholds import require_clear_of_thresholds
from derivations.notation.calculus import NoDerivative, derivative_value, elementary, never
from derivations.notation.terms import BINDERS, Term
from numeric import balls
from numeric.balls import Real, exact, tamed
from numeric.errors import Diverges, Undefined, Unsettled

_Part = Callable[[Scope, Values, Known], Real]
_PART_WORK = 0.25
_BINDERS = {
    "integral": numeric_integrals.integral,
    "limit": sampled_limits.limit,
    "sum": numeric_sums.series,
    "product": numeric_sums.series,
}


def evaluate(term: Term, values: Values, digits: int = 30) -> Real:
    """The value of a term without unknown functions."""
    if term.rational is not None:
        return exact(term.rational)
    with balls.working_digits(digits + 35):
        return _part(elementary(term))(Scope(digits), values, {})


def value_at(term: Term, values: Values) -> Real:
    """The value of a closed form, at the precision in force."""
    return _part(elementary(term))(Scope(ctx.dps), values, {})


class _Compiled:
    def __init__(self, term: Term) -> None:
        self._term, self._whole, self._cost = term, _part(term), _Cost(term)

    def __call__(self, scope: Scope, values: Values, known: Known | None = None) -> Real:
        work.spend(self._cost[ctx.prec])
        return self._whole(scope, values, {} if known is None else known)

    def of(self, name: str, scope: Scope, values: Values, known: Known | None = None) -> Callable[[Real], Real]:
        whole, fixed, local = self._whole, _fixed_parts(self._term, name), dict(values)

        def among(found: Known) -> Known:
            return {part: found[part] for part in fixed if part in found}

        constants, cost = {ctx.prec: among(known)} if known else {}, self._cost

        def function(argument: Real) -> Real:
            local[name], bits = argument, ctx.prec
            work.spend(cost[bits])
            kept = constants.get(bits)
            found = kept.copy() if kept else {}
            value = whole(scope, local, found)
            if kept is None:
                constants[bits] = among(found)
            return value

        return function


class _Cost(dict[int, float]):
    """The work of one evaluation, by the precision in bits. That of a function grows faster than that of a product."""

    def __init__(self, term: Term) -> None:
        parts, pending = {term}, [term]
        while pending:
            new = set(pending.pop().args) - parts
            parts |= new
            pending += new
        self._size = max(min(term.size, 300), len(parts))  # a part that repeats is looked up, not computed
        self._calls = sum(part.op == "call" for part in parts)

    def __missing__(self, bits: int) -> float:
        length = bits / 1500
        self[bits] = _PART_WORK * ((5 + self._size) * (1 + length**1.5) + 10 * self._calls * length**2)
        return self[bits]


@lru_cache(maxsize=5_000)
def compiled(term: Term) -> Compiled:
    return _Compiled(term)


@lru_cache(maxsize=2_000)
def _fixed_parts(term: Term, name: str) -> tuple[int, ...]:
    return tuple(part.serial for part in parts_without(term, name))


def parts_without(term: Term, name: str) -> Iterator[Term]:
    """The largest parts of a term that are free of a symbol, and outside any binder that holds it."""
    if name not in term.symbols:
        yield term
    elif term.op not in BINDERS:
        for arg in term.args:
            yield from parts_without(arg, name)


@lru_cache(maxsize=20_000)
def _part(term: Term) -> _Part:
    name, order, key = term.name, term.order, term.serial
    if term.rational is not None:
        value = exact(term.rational)
        return lambda scope, values, known: value
    match term.op:
        case "symbol":
            return lambda scope, values, known: values[name]
        case "constant":
            return lambda scope, values, known: _constant(name)
        case "diff":
            return _derivative(term)
        case "integral" | "sum" | "product" | "limit":
            return _once(key, lambda scope, values, known: _bound(term, scope, values))
        case "apply":
            argument = _part(term.args[0])
            return _once(key, lambda scope, values, known: scope.function(name, order, argument(scope, values, known)))
        case "add":
            return _sum(key, [_part(arg) for arg in term.args])
        case "neg":
            inner = _part(term.args[0])
            return lambda scope, values, known: -inner(scope, values, known)
        case "call" if len(term.args) == 1:
            function, argument = known_function(name, value_at), _part(term.args[0])
            return _once(key, lambda scope, values, known: function(argument(scope, values, known)))
        case "call":
            function, parts = known_function(name, value_at), list(map(_part, term.args))
            return _once(key, lambda scope, values, known: function(*(part(scope, values, known) for part in parts)))
        case "pow" if term.args[1].rational in range(2, 10):
            return _small_power(key, _part(term.args[0]), int(term.args[1].rational or 0))
    operation = {"mul": balls.multiply, "div": balls.divide, "pow": balls.power}[term.op]
    return _binary(key, operation, *map(_part, term.args))


def _bound(term: Term, scope: Scope, values: Values) -> Real:
    """A limit rests on samples alone, and so does the divergence of an integral or a sum."""
    if term.op == "limit":
        require_clear_of_thresholds(term, compiled, scope, values, seems_to_diverge=False)
    try:
        return _BINDERS[term.op](term, compiled, scope, values)
    except Diverges:
        require_clear_of_thresholds(term, compiled, scope, values, seems_to_diverge=True)
        raise


def _once(key: int, compute: _Part) -> _Part:
    def part(scope: Scope, values: Values, known: Known) -> Real:
        if (value := known.get(key)) is None:
            value = known[key] = compute(scope, values, known)
        return value

    return part


# The next two are `_once` written out, since they make up most of any term.
def _binary(key: int, operation: Callable[[Real, Real], Real], left: _Part, right: _Part) -> _Part:
    def part(scope: Scope, values: Values, known: Known) -> Real:
        if (value := known.get(key)) is None:
            value = known[key] = operation(left(scope, values, known), right(scope, values, known))
        return value

    return part


def _sum(key: int, terms: list[_Part]) -> _Part:
    first, *rest = terms

    def part(scope: Scope, values: Values, known: Known) -> Real:
        if (value := known.get(key)) is None:
            value = first(scope, values, known)
            for term in rest:
                value = value + term(scope, values, known)
            value = known[key] = value if type(value) is arb else tamed(value)
        return value

    return part


def _small_power(key: int, base: _Part, exponent: int) -> _Part:
    def power(scope: Scope, values: Values, known: Known) -> Real:
        x = base(scope, values, known)
        if type(x) is arb and (value := x**exponent).rel_accuracy_bits() > 30:  # the usual case, quickly
            return value
        return balls.power(x, fmpq(exponent))

    return _once(key, power)


def _constant(name: str) -> Real:
    if name == "oo":
        raise Undefined("oo is not a number")
    return arb.pi() if name == "pi" else arb.const_e()


def _derivative(term: Term) -> _Part:
    original, place = _part(term.args[0].substitute({term.name: term.args[1]})), _part(term.args[1])

    def part(scope: Scope, values: Values, known: Known) -> Real:
        place(scope, values, known)  # it must exist even if the body does not use it
        original(scope, values, known)  # 1/x is the derivative of log(x) only where log(x) exists
        try:
            formula = derivative_value(term, never)
        except NoDerivative as what:
            raise Unsettled(f"a derivative of a {what} cannot be computed") from None
        if formula == term:
            return numeric_derivatives.derivative(term, compiled, scope, values)
        return _part(formula)(scope, values, known)

    return _once(term.serial, part)
