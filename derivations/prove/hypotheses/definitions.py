"""Laws of the form f(t) = formula. Where they hold for every t, they are written out before any method starts."""

from dataclasses import replace

from derivations.notation.domains import may_lack_a_value
from derivations.notation.formulas import Relation
from derivations.notation.terms import BINDERS, ZERO, Term, fresh_name, symbol
from derivations.prove.hypotheses.laws import HERE, at


def is_definition(law: Relation) -> bool:
    head = law.left
    is_head = head.op == "apply" and not head.order and head.args == (HERE,)
    return law.op == "=" and is_head and head.name not in law.right.functions


def unfolded(relation: Relation, definition: Relation) -> Relation:
    def unfold(node: Term) -> Term:
        if node.op != "apply" or node.name != definition.left.name:
            return node
        value = definition.right
        for _ in range(node.order):
            value = Term("diff", (value, HERE), HERE.name)
        # An argument must exist even if the formula does not use it.
        is_dropped = HERE.name not in value.symbols and may_lack_a_value(node.args[0])
        return Term("add", (value, Term("mul", (ZERO, *node.args)))) if is_dropped else at(value, node.args[0])

    def renamed(node: Term) -> Term:
        """A bound variable must not capture a parameter of the definition."""
        if node.op not in BINDERS or node.name not in definition.right.symbols - {HERE.name}:
            return node
        name = fresh_name(node.name, {part.name for part in (*relation.walk(), *definition.walk())})
        return replace(node, name=name, args=(node.args[0].substitute({node.name: symbol(name)}), *node.args[1:]))

    return relation.map(lambda side: side.transform(renamed).transform(unfold))
