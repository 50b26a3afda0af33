"""Replacing integrals, sums and limits by their values, each found and checked by its own module."""

from contextlib import suppress

from derivations.notation.domains import LIMITING, domain
from derivations.notation.formulas import Relation
from derivations.notation.terms import ONE, ZERO, Term, infinity_sign, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import Path, counting, meets
from derivations.prove.values.integral_values import integral_value
from derivations.prove.values.limit_values import limit_value
from derivations.prove.values.solution_values import solution_limit
from derivations.prove.values.sum_values import sum_value
from derivations.prove.writing.proofs import Proof, Prove
from derivations.prove.writing.term_text import shown, stated


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if not goal.has("integral", "sum") or goal.op == "O":
        return None
    evaluation = Evaluation(prove)
    changed = goal.map(lambda side: evaluation.wherever_possible(context, side))
    proof = prove(context, changed) if changed != goal else None
    return proof and Proof(evaluation.method, (*evaluation.steps, f"it remains to show {stated(changed)}", proof))


class Evaluation:
    """Keeps a step for each value found. `method` names the kind of the last one."""

    def __init__(self, prove: Prove) -> None:
        self.prove = prove
        self.steps: list[str] = []
        self.method = ""

    def wherever_possible(self, context: Context, term: Term) -> Term:
        if term.op not in LIMITING:
            parts = term.args if term.op == "diff" else (self.wherever_possible(context, arg) for arg in term.args)
            return term.with_args(*parts)
        with suppress(Stuck):
            if not term.functions and not infinity_sign(value := self.value(context, term)):
                return value
        return term

    def value(self, context: Context, node: Term) -> Term:
        """A closed form that is defined and equals the node, or an infinity. Raises `Stuck`."""
        if node.op not in ("integral", "sum", "limit"):
            raise Stuck(f"no method evaluates a {node.op}")
        limits = (limit if infinity_sign(limit) else self.finite(context, limit) for limit in node.args[1:])
        plain_node = node.with_args(self._body(context, node), *limits)
        if node.op == "limit":
            value, how = (solution_limit if node.functions else limit_value)(context, plain_node, self.prove)
        else:
            value, how = (integral_value if node.op == "integral" else sum_value)(context, plain_node, self.prove)
        if not infinity_sign(value) and not context.is_defined(value):
            raise Stuck("the value may be undefined")
        self.steps.append(f"{shown(node)} = {shown(value)}, {how}")
        self.method = f"{node.op}s"
        return value

    def finite(self, context: Context, term: Term) -> Term:
        """The term with a value for each integral, sum and limit. Raises `Stuck` if a part may diverge."""
        if not term.has(*LIMITING):
            if context.laws.may_diverge(term) and not context.is_defined(term):
                raise Stuck("a definition may diverge")
            return term
        if term.op == "diff":
            raise Stuck("a derivative of an integral, a sum or a limit")
        if term.op not in LIMITING:
            return term.with_args(*(self.finite(context, arg) for arg in term.args))
        if infinity_sign(value := self.value(context, term)):
            raise Stuck("a part diverges")
        return value

    def _body(self, context: Context, node: Term) -> Term:
        """The body with its own integrals, sums and limits evaluated, for every value that the variable takes."""
        body = node.args[0]
        # A value that does not move with the variable may cancel, or be multiplied by 0.
        for part in body.walk():
            if part.op == "apply" and node.name not in part.symbols and part.symbols <= node.symbols:
                self.finite(context, part)
        if not body.has(*LIMITING):
            return body
        if node.op == "integral":
            path = Path(context, body, node.name, *node.args[1:])
            point, insides = path.point, [inside for _, inside in path.insides]
        elif node.op == "sum":
            point, inside = counting(context, node)
            insides = [inside]
        else:
            point, inside = approaching(context, node)
            insides = [inside]
        body = body.substitute({node.name: point})
        # A value equals its part only where that is defined, and must not hide a stretch where it is not.
        if node.op == "integral" and not all(meets(inside, _plain_domain(body)) for inside in insides):
            raise Stuck("the integrand may be undefined")
        forms = {self.finite(inside, body) for inside in insides}
        if len(forms) != 1 or node.name in (form := forms.pop()).symbols:
            raise Stuck("the inner value depends on the direction")
        return form.substitute({point.name: symbol(node.name)})


def _plain_domain(term: Term) -> list[Relation]:
    return [condition for condition in domain(term) if not condition.has(*LIMITING)]


def approaching(context: Context, node: Term) -> tuple[Term, Context]:
    """A new symbol for the variable of a limit, near enough to its point."""
    point, target = context.fresh(node), node.args[1]
    if far := infinity_sign(target):
        facts = [Relation(">" if far > 0 else "<", point, ONE if far > 0 else -ONE)]
    else:
        facts = [Relation({1: ">", 0: "!=", -1: "<"}[node.order], point, target)]
    # Only the body's own domain counts. A sum inside an empty one asks nothing of its limits.
    if far and (whole := Relation("in", point, ZERO)) in domain(node.args[0].substitute({node.name: point})):
        facts.append(whole)
    return point, context.assuming(facts, names=[point.name])
