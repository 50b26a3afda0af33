"""The abbreviations under `define`, which are written out as text would be."""

from collections.abc import Callable, Mapping

from derivations.errors import InputError
from derivations.notation.domains import may_lack_a_value
from derivations.notation.formulas import Formula
from derivations.notation.reading import within_limits
from derivations.notation.terms import ZERO, Term, symbol

# For each defined name, its parameters and its body.
Macros = Mapping[str, tuple[tuple[str, ...], Term]]


def macros_of(definitions: list[Formula]) -> Macros:
    macros: dict[str, tuple[tuple[str, ...], Term]] = {}
    for definition in definitions:
        head = definition.sides[0]
        is_head = head.op in ("symbol", "apply") and not head.order and all(arg.op == "symbol" for arg in head.args)
        if head.op == "constant":
            raise InputError(f"define: {head.name} is a constant; list it under `symbols` to use it as a name")
        if definition.ops != ("=",) or not is_head or len(set(head.args)) < len(head.args):
            raise InputError("define: write each definition as `c = a*m` or `H(u) = u*(1 - u)`")
        parameters = tuple(arg.name for arg in head.args)
        body = expand(definition.sides[1], {name: macro for name, macro in macros.items() if name not in parameters})
        used_so_far = (
            term.symbols - set(names) | term.functions for names, term in (*macros.values(), (parameters, body))
        )
        if head.name in macros or any(head.name in names for names in used_so_far):
            raise InputError(f"define: {head.name} is defined twice, or is used before its definition")
        macros[head.name] = (parameters, body)
    return macros


def expand(term: Term, macros: Macros, done: dict[Term, Term] | None = None) -> Term:
    """Write out the defined names as text would be, so that a bound variable reaches into a definition.

    `done` keeps the parts that were written out with these macros.
    """

    def expanded(node: Term) -> Term:
        if node.op == "at":
            return within_limits(_filled(node.args[0], {node.name: node.args[1]}))
        if node.op not in ("symbol", "apply") or node.name not in macros:
            return node
        parameters, body = macros[node.name]
        if len(parameters) != len(node.args) or (node.order and len(parameters) != 1):
            raise InputError(f"{node.name} is defined with {len(parameters)} argument(s), and used in another way")
        for _ in range(node.order):
            body = Term("diff", (body, symbol(parameters[0])), parameters[0])
        return within_limits(_filled(body, dict(zip(parameters, node.args, strict=True))))

    return within_limits(_changed(term, expanded, frozenset(), {} if done is None else done))


def _filled(body: Term, values: dict[str, Term]) -> Term:
    """A value must exist even if the body does not use it."""
    dropped = [value for name, value in values.items() if name not in body.symbols and may_lack_a_value(value)]
    filled = body.substitute(values)
    return Term("add", (filled, *(Term("mul", (ZERO, value)) for value in dropped))) if dropped else filled


def outside_bindings(term: Term, change: Callable[[Term], Term]) -> Term:
    """Like `Term.transform`, but it leaves alone the variable of an integral, a sum, a product or a limit."""
    return _changed(term, change, frozenset(), {})


def _changed(term: Term, change: Callable[[Term], Term], bound: frozenset[str], done: dict[Term, Term]) -> Term:
    if term.op == "symbol" and term.name in bound:
        return term
    if not bound and term in done:
        return done[term]
    inner = bound | {term.name} if term.op in ("integral", "sum", "product", "limit") else bound
    args = [_changed(arg, change, bound if place else inner, done) for place, arg in enumerate(term.args)]
    found = change(term.with_args(*args))
    if not bound:
        done[term] = found
    return found
