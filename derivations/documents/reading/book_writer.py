"""A book's term as text for people, in the style of plain notation."""

from derivations.documents.reading.book_letters import HOLE
from derivations.notation.plain.plain_writer import plain
from derivations.notation.terms import Term, symbol


def written(term: Term) -> str:
    return plain(term.transform(_spelt_out)).replace("+ ±", "±").replace("- ±", "∓").replace("-±", "∓")


def _spelt_out(node: Term) -> Term:
    """Each node that plain notation lacks becomes a symbol that is named by its text."""
    match node.op, node.args:
        case "dots", _:
            return symbol("…")
        case "differential", [of]:
            return symbol(f"d{of.name}" if of.op == "symbol" and of.name.isalnum() else f"d({plain(of)})")
        case "primitive", [integrand, by]:
            return symbol(f"integral({plain(integrand)}, {plain(by)})")
        case "partial", [of, by]:
            return symbol(f"partial({plain(of)}, {plain(by)})")
        case "prime", [of]:
            return symbol(f"diff({plain(of)}, {node.name})" if node.name else f"{_enclosed(of)}'")
        case "either_sign", [of]:
            text = f"({plain(of)})" if of.op == "add" else plain(of)
            return symbol(f"± {text}")
        case "degrees", [angle]:
            return symbol(f"{_enclosed(angle)}°")
        case "apply", _:
            return _application(node)
        case (("pow" | "mul" | "div"), _):
            return node.with_args(*(symbol(f"({arg.name})") if arg.name[:1] == "±" else arg for arg in node.args))
    return node


def _enclosed(term: Term) -> str:
    return f"({plain(term)})" if term.op in ("add", "neg", "mul", "div", "pow") else plain(term)


def _application(node: Term) -> Term:
    args = [plain(arg) for arg in node.args]
    if 0 < (holes := node.name.count(HOLE)) <= len(args):
        pieces = node.name.removesuffix("_").replace("\\mid", "|").split(HOLE)
        text = "".join(piece + arg for piece, arg in zip(pieces, [*args[:holes], ""], strict=True))
        return symbol(text + "".join(f"_{arg}" for arg in args[holes:]))
    if node.name.endswith("_") and len(args) == 1 and not node.args[0].args and args[0].isalnum():
        name = node.name[:-1] if args[0].isdigit() and node.name[:-1].isalpha() else node.name
        return symbol(name + args[0] + "'" * node.order)
    return node
