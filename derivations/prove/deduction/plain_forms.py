"""Normal forms that rest on no hypotheses, and so may be used under any."""

from derivations.notation.formulas import SIGNS
from derivations.notation.terms import Term
from derivations.prove.algebra.field import Field
from derivations.prove.algebra.normal_form import normal
from derivations.prove.algebra.ratios import Ratio
from derivations.prove.algebra.sign_table import SignTable


def collected(term: Term) -> Term:
    """An equal term with like parts collected. It is defined wherever this one is."""
    field = _Ignorance().field
    return field.term(normal(field, term))


class _Ignorance:
    """The `Knowledge` of a field of which nothing is assumed. It knows such signs as that of x^2 + 1."""

    names: frozenset[str] = frozenset()
    integers: frozenset[str] = frozenset()

    def __init__(self) -> None:
        self.field = Field(self)
        self._table = SignTable(self.field)

    def shows(self, op: str, value: Ratio) -> bool:
        return self._table.of(self.field.reduce(value)) <= SIGNS[op]

    def rewritten(self, atom: Term, argument: Ratio | None) -> None:
        return None

    def is_defined(self, term: Term) -> bool:
        return False

    def is_differentiable(self, node: Term) -> bool:
        return False

    def summand(self, node: Term) -> Term:
        return node.args[0]

    def continuous_body(self, integral: Term) -> None:
        return None
