"""A term as one rational function of generators. The result equals the term wherever the term is defined."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from derivations import clock
from derivations.functions.catalogue import FUNCTIONS
from derivations.notation.calculus import NoDerivative, always, derivative_value
from derivations.notation.domains import LIMITING
from derivations.notation.entry_formulas import formula_at, general_call
from derivations.notation.terms import Term, apply
from derivations.prove.algebra import angles, entry_facts, exponentials, special
from derivations.prove.algebra.binders import binder
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.ratios import Ratio, Stuck

_HALF = Fraction(1, 2)


def normal(field: Field, term: Term) -> Ratio:
    if (value := field.normal_forms.get(term)) is not None:
        return field.reduce(value) if field.replacements else value
    if not term.symbols and term.rational is not None:
        return Ratio(term.rational)
    clock.tick()
    value = field.normal_forms[term] = field.reduce(_convert(field, term))
    return value


def _convert(field: Field, term: Term) -> Ratio:
    match term.op:
        case "symbol":
            return _atom(field, term, None)
        case "constant" if term.name != "oo":
            return angles.pi(field) if term.name == "pi" else exponentials.exponential(field, Ratio(1))
        case "integral" | "sum" | "product" | "limit":
            return binder(field, partial(normal, field), term)
        case "diff" if term.args[0].has(*LIMITING) and not field.knowledge.is_differentiable(term):
            return field.generator("opaque", (), lambda: term, label=term).ratio
        case "diff":
            try:
                return normal(field, derivative_value(term, always))
            except NoDerivative as what:
                raise Stuck(f"a derivative of a {what}") from None
    return _operate(field, term, [normal(field, arg) for arg in term.args])


def _formula(field: Field, name: str, formula: Term, args: Sequence[Ratio]) -> Ratio:
    """A formula of a function's entry, with these values for its parameters."""
    if not formula.symbols:
        return normal(field, formula)
    if formula.op == "symbol":
        return field.reduce(args[FUNCTIONS[name].parameters.index(formula.name)])
    return field.reduce(_operate(field, formula, [_formula(field, name, arg, args) for arg in formula.args], False))


def _operate(field: Field, term: Term, args: list[Ratio], is_written: bool = True) -> Ratio:
    """Unless the term `is_written`, its own arguments are in the parameters of an entry, and only `args` count."""
    args = [field.reduce(arg) for arg in args] if field.replacements else args
    match term.op:
        case "add":
            return sum(args[1:], args[0])
        case "neg":
            return -args[0]
        case "mul":
            return args[0] * args[1]
        case "div":
            return args[0] / args[1]
        case "pow":
            return special.power(field, *args)
        case "apply":
            return _atom(field, term, args[0])
        case "call":
            return _call(field, term if is_written else term.with_args(*map(field.term, args)), args)
    raise Stuck(f"{term.name or term.op} is not a number")


def _atom(field: Field, atom: Term, argument: Ratio | None) -> Ratio:
    if (value := field.knowledge.rewritten(atom, argument)) is not None:
        return value
    if argument is not None:
        label = atom.name, atom.order
        return field.generator("apply", (argument,), lambda place: apply(atom.name, place, atom.order), label).ratio
    item = field.generator("symbol", (), lambda: atom, atom.name)
    item.is_integer = atom.name in field.knowledge.integers
    return item.ratio


def _call(field: Field, node: Term, args: list[Ratio]) -> Ratio:
    name, x = node.name, args[0]
    match name:
        case "exp":
            return exponentials.exponential(field, x)
        case "log":
            return exponentials.logarithm(field, x)
        case "sqrt":
            return exponentials.rational_power(field, x, _HALF)
        case "abs":
            return exponentials.absolute(field, x)
        case "sin" | "cos" | "tan":
            cosine, sine = angles.turn(field, x)
            return sine if name == "sin" else cosine if name == "cos" else sine / cosine
        case "asin" | "atan":
            return angles.inverse_angle(field, name, x)
        case "gamma" | "rgamma":
            return special.reciprocal_gamma(field, x) ** (-1 if name == "gamma" else 1)
        case "floor":
            return special.floor(field, x)
        case "sign":
            return special.sign(field, x)
        case "binomial":
            return special.binomial(field, *args)
    convert = partial(_formula, field, name)
    if formula := FUNCTIONS[name].closed_form or FUNCTIONS[name].definition:
        return convert(formula_at(formula, general_call(name)), args)
    return entry_facts.value_of(field, node, args, convert, partial(normal, field))
