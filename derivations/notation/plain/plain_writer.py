"""Formulas to plain notation. Reading the text back gives the same tree."""

from derivations.notation.formulas import Formula, Relation
from derivations.notation.reading import as_written
from derivations.notation.terms import Term, symbol

_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)
_LEVELS = {"add": _SUM, "mul": _PRODUCT, "div": _PRODUCT, "neg": _SIGNED, "pow": _POWER}


def plain(term: Term, level: int = _SUM) -> str:
    text = _unbracketed(term)
    return f"({text})" if _LEVELS.get(term.op, _ATOM) < level else text


def _unbracketed(term: Term) -> str:
    args = term.args
    match term.op:
        case "number" | "symbol" | "constant":
            return term.name
        case "add":
            rest = (
                f" - {plain(arg.args[0], _PRODUCT)}" if arg.op == "neg" else f" + {plain(arg, _PRODUCT)}"
                for arg in args[1:]
            )
            return plain(args[0], _PRODUCT) + "".join(rest)
        case "neg":
            return f"-{plain(args[0], _POWER)}"
        case "mul" | "div":
            return f"{plain(args[0], _PRODUCT)}{'*' if term.op == 'mul' else '/'}{plain(args[1], _POWER)}"
        case "pow":
            return f"{plain(args[0], _ATOM)}^{plain(args[1], _ATOM)}"
        case "call":
            name, args = as_written(term)
            return f"{name}({', '.join(map(plain, args))})"
        case "apply" | "order":
            head = (term.name or "O") + "'" * term.order
            return f"{head}({', '.join(map(plain, args))})" if args else head
        case "diff":
            text = f"diff({plain(args[0])}, {term.name})"
            return text if args[1] == symbol(term.name) else f"at({text}, {term.name}, {plain(args[1])})"
    side = ("", "+", "-")[term.order]
    return f"{term.op}({', '.join([plain(args[0]), term.name, *map(plain, args[1:])])}{side})"


def plain_formula(formula: Formula) -> str:
    sides = [plain(side) for side in formula.sides]
    if formula.ops == ("in",):
        return f"{sides[0]} in Z"
    if formula.is_extremum:
        return " ".join([sides[0], "has", formula.ops[0], *sides[3:], "at", sides[1], "=", sides[2]])
    return sides[0] + "".join(f" {op} {side}" for op, side in zip(formula.ops, sides[1:], strict=True))


def plain_relation(relation: Relation) -> str:
    if relation.op == "in":
        return f"{plain(relation.left)} in Z"
    if relation.op == "O":
        return f"{plain(relation.left)} = {plain(relation.right)} + O(…)"
    return f"{plain(relation.left)} {relation.op} {plain(relation.right)}"
