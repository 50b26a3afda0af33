"""The formula of a comment such as `% rederive: given a > 0`."""

from derivations.documents.outline.passages import Comment
from derivations.errors import InputError
from derivations.notation.formulas import Formula
from derivations.notation.latex.latex_reader import Letters, is_latex, read_latex
from derivations.notation.names import split_name
from derivations.notation.plain.plain_reader import read_plain
from derivations.notation.terms import PI, E, Term, apply, number, symbol


def given_formulas(comment: Comment) -> list[Formula]:
    """Its links, in the terms of a book. Raises `InputError`."""
    text, found = comment.argument, []
    for chain in read_latex(text, Letters()) if is_latex(text) else read_plain(text):
        if not chain.ops or chain.is_extremum:
            raise InputError("it needs a relation such as = or <")
        chain = chain.map(lambda side: side.substitute({"e": E, "pi": PI}).transform(_as_in_a_book))
        found += [Formula(chain.sides[place : place + 2], (op,)) for place, op in enumerate(chain.ops)]
    return found


def _as_in_a_book(node: Term) -> Term:
    if node.op == "apply" and not node.args:
        term = symbol(node.name)
        for _ in range(node.order):
            term = Term("prime", (term,))
        return term
    stem, subscript = split_name(node.name) if node.op == "symbol" else ("", "")
    return apply(f"{stem}_", number(int(subscript))) if subscript.isdigit() else node
