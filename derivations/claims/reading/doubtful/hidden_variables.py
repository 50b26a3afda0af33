"""Symbols whose spelling hides a variable: the dy and dt of dy/dt, and the l_x under an integral over x."""

import re
from functools import partial

from derivations.claims.reading.doubtful.draft import Draft
from derivations.notation.doubts import Doubts, Weight
from derivations.notation.names import is_letter, split_name
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import BINDERS, ONE, Term, apply, derivative_of, number, symbol

_D = symbol("d")


def with_derivatives_weighed(draft: Draft, doubts: Doubts) -> Draft:
    """In plain notation dy/dt is a quotient. If dy and dt stand nowhere else, a derivative was meant."""
    differentials = {name for name in draft.loose_symbols if re.match(r"d[^\W_]", name)}
    if not differentials:
        return draft
    advice = "Write diff(y, t) or y'(t) for a derivative, or list the names under `symbols`"
    derived = draft.transform(partial(_as_derivative, differentials))
    used = differentials - derived.symbols
    quotients = [node for node in draft.nodes if _as_derivative(differentials, node) != node]
    if quotients and all(node.args[1].symbols <= used for node in quotients):
        question = f"is {plain(quotients[0])} a quotient of symbols, or a derivative?"
        return derived if doubts.takes_other(question, advice, Weight.STRONG) else draft
    varying = sorted(name for name in differentials if name[1:] in draft.names)
    operators = [node for node in draft.nodes if node.op == "div" and _is_operator(node, varying)]
    if operators:
        doubts.cannot_state(f"is {plain(operators[0])} a quotient of symbols, or an operator?", advice, Weight.STRONG)
    elif len(varying) > 1:
        doubts.cannot_state(f"are {' and '.join(varying)} symbols, or differentials?", advice)
    return draft


def _is_operator(quotient: Term, differentials: list[str]) -> bool:
    top, bottom = quotient.args
    last = top.args[-1] if top.op in ("mul", "neg") else top
    return last.symbols == {"d"} and _power(bottom)[0].name in differentials


def _power(term: Term) -> tuple[Term, int]:
    if term.op == "pow" and term.args[1].rational in range(2, 10):
        return term.args[0], int(term.args[1].rational or 1)
    return term, 1


def _as_derivative(differentials: set[str], node: Term) -> Term:
    """The derivative that dy/dt, m*dv/dt, d(x^2)/dx, d2y/dx2 or d^2*y/dx^2 may stand for. Else the node itself."""
    if node.op != "div":
        return node
    top, (bottom, times) = node.args[0], _power(node.args[1])
    if bottom.op != "symbol" or bottom.name not in differentials:
        return node
    variable = bottom.name[1:]
    factor, last = top.args if top.op == "mul" else (ONE, top)
    factor, last = (-factor, last.args[0]) if last.op == "neg" else (factor, last)
    spelt = re.fullmatch(r"d([2-9]?)([^\W\d_]\w*)", last.name) if last.op == "symbol" else None
    if spelt and spelt[1] and times == 1 and variable.endswith(spelt[1]):
        variable, times = variable[:-1], int(spelt[1])
    if spelt and last.name in differentials and int(spelt[1] or 1) == times and is_letter(spelt[2]):
        body = symbol(spelt[2])
    elif last.op == "apply" and last.name == "d" and len(last.args) == 1 and times == 1:
        body = last.args[0]
    elif times > 1 and factor == _D ** number(times):
        factor, body = ONE, last
    else:
        return node
    return factor * derivative_of(body, variable, times) if is_letter(variable) else node


def with_curves_weighed(draft: Draft, doubts: Doubts) -> Draft:
    """Where givens state both x and y by t, as x = cos(t) and y = sin(t) do, dy/dx is the slope of their curve."""
    equations = [given.sides for given in draft.givens if given.ops == ("=",) and given.sides[0].op == "symbol"]
    stated_by = {left.name: right.symbols for left, right in equations if left.name not in right.symbols}
    for node in [node for node in draft.nodes if node.op == "diff" and node.args[0].op == "symbol"]:
        y, x = node.args[0].name, node.name
        shared = stated_by.get(x, frozenset()) & stated_by.get(y, frozenset())
        parameters = shared & {"t", "theta", "phi", "u", "s"} or shared
        if x == y or len(parameters) != 1 or x in stated_by[y]:
            continue
        (t,) = parameters
        if doubts.takes_other(
            f"is {plain(node)} taken with {t} fixed, or along the curve that {t} runs through?",
            f"Write diff({y}, {t})/diff({x}, {t}) for the slope of the curve",
            Weight.STRONG,
        ):
            draft = draft.transform(partial(_along_curve, x, t))
    return draft


def _along_curve(x: str, t: str, node: Term) -> Term:
    if node.op != "diff" or node.name != x or node.args[1] != symbol(x):
        return node
    return derivative_of(node.args[0], t, 1) / derivative_of(symbol(x), t, 1)


def with_subscripts_weighed(draft: Draft, doubts: Doubts) -> Draft:
    """A name such as l_x is one constant, though under an operator on x it was likely meant to vary."""
    for node in [node for node in draft.nodes if node.op in BINDERS]:
        body, variable = node.args[0], node.name
        for name in sorted(name for name in body.symbols if name.endswith(f"_{variable}")):
            stem = split_name(name)[0]
            if name in draft.declared or name != f"{stem}_{variable}" or stem in draft.symbols:
                continue
            if any(formula.sides[0] == symbol(name) for formula in (*draft.definitions, *draft.givens)):
                continue
            if doubts.takes_other(
                f"is {name} one number, or a function of {variable}?",
                f"Write {stem}({variable}) for a function, or list {name} under `symbols`",
                Weight.FAINT if variable in body.symbols else Weight.STRONG,
            ):
                draft = draft.transform(partial(_as_value, stem))
    return draft


def _as_value(function: str, node: Term) -> Term:
    stem, subscript = split_name(node.name)
    if node.op != "symbol" or stem != function or not (subscript.isdigit() or (subscript and is_letter(subscript))):
        return node
    return apply(stem, number(int(subscript)) if subscript.isdigit() else symbol(subscript))
