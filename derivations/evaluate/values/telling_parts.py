"""The parts of a term at whose zeros and turning points its large values may lie."""

from functools import lru_cache

from derivations.evaluate.values.approaches import is_alternation, is_quick_anywhere
from derivations.notation.terms import BINDERS, ONE, Term

_MOST_PARTS = 16


def envelope(term: Term, name: str) -> Term:
    """The term with its signs and its sines at their largest, and without the steps of a floor."""

    def levelled(node: Term) -> Term:
        if name not in node.symbols:
            return node
        if is_alternation(node) or (node.op == "call" and node.name in ("sin", "cos", "tan")):
            return ONE
        return node.args[0] if node.op == "call" and node.name == "floor" else node

    return term.transform(levelled)


@lru_cache(maxsize=2_000)
def telling_parts(term: Term, name: str, *, with_single_uses: bool) -> tuple[Term, ...]:
    """The whole, each sum in it, and each summand on its own, since one may hide the far peak of another.

    A part that uses the variable once turns only where a sum in it vanishes. `with_single_uses` keeps such a sum even
    if it is linear.
    """
    whole = envelope(term, name)
    nodes = [whole]
    for node in nodes:
        nodes += [arg for arg in node.args if name in arg.symbols and node.op not in BINDERS]
    summands = {whole, *(arg for node in nodes if node.op == "add" for arg in node.args)}

    def is_telling(node: Term) -> bool:
        uses = sum(inner.op == "symbol" and inner.name == name for inner in node.walk())
        if node.op == "add":
            return (
                uses > 1 or with_single_uses or any(arg.has("call", "pow") for arg in node.args if name in arg.symbols)
            )
        return uses > 1 and node in summands

    found = (node for node in dict.fromkeys(nodes) if is_quick_anywhere(node, name) and is_telling(node))
    return tuple(found)[:_MOST_PARTS]
