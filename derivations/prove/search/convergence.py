"""That its integrals, sums and limits converge is part of a claim, so it is shown before anything cancels."""

from collections.abc import Iterator, Sequence

from derivations.notation.domains import LIMITING
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import BINDERS, Term, infinity_sign
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.rewriting import Position
from derivations.prove.hypotheses.laws import at
from derivations.prove.methods import invariants
from derivations.prove.methods.evaluation import Evaluation
from derivations.prove.writing.proofs import Proof, Prove, Step
from derivations.prove.writing.term_text import stated


def converging(context: Context, goal: Relation, givens: Sequence[Relation], prove: Prove) -> Proof | None:
    """Prove a goal, after evaluating each part that is not proper and does not stand in a given."""
    if goal.op == "O":
        return prove(context, goal)
    finite = (fact for fact in givens if not infinity_sign(fact.left) and not infinity_sign(fact.right))
    given = {node for fact in finite for side in (fact.left, fact.right) for node in _outermost(context, side)}
    goal = goal.map(lambda side: _written_out(context, side, given))
    evaluation = Evaluation(prove)
    goal = goal.map(lambda side: _with_places(context, side, given, evaluation))
    parts = [node for side in (goal.left, goal.right) for node in _outermost(context, side)]
    # A given says that a derivative exists, but not that it may be taken under the integral sign.
    nodes = [node for node in parts if (node not in given or node.op == "diff") and node.op != "apply"]
    context.cite(*(fact for fact in givens if any(node in parts for node in _outermost(context, fact.difference))))
    steps: tuple[Step, ...] = ()
    if nodes := [node for node in nodes if not _is_proper(context, node)]:
        context, steps = invariants.strengthened(context, goal)
    values = {node: evaluation.value(context, node) for node in nodes if not _is_proper(context, node)}

    def settled(term: Term, *, is_side: bool = False) -> Term:
        if term in values and infinity_sign(values[term]) and not is_side:
            raise Stuck("a part diverges")
        return values.get(term) or (term if term.op in BINDERS else term.with_args(*map(settled, term.args)))

    is_about_divergence = infinity_sign(goal.left) or infinity_sign(goal.right)
    goal = goal.map(lambda side: settled(side, is_side=bool(is_about_divergence)))
    if is_about_divergence:
        gap = infinity_sign(goal.left) - infinity_sign(goal.right)
        proof = (
            Proof("limits", (f"so the statement reads {stated(goal)}",))
            if (gap > 0) - (gap < 0) in SIGNS.get(goal.op, ())
            else None
        )
    else:
        proof = prove(context, goal)
        evaluation.steps += [f"it remains to show {stated(goal)}"] * bool(evaluation.steps and goal.left != goal.right)
    return proof and Proof(evaluation.method or proof.method, (*steps, *evaluation.steps, proof))


def _outermost(context: Context, term: Term) -> Iterator[Term]:
    """The parts that may diverge, without those under a binder."""
    if context.laws.may_diverge(term):
        if term.op in (*BINDERS, "apply"):
            yield term
        if term.op not in BINDERS:
            yield from (node for arg in term.args for node in _outermost(context, arg))


def _written_out(context: Context, term: Term, given: set[Term]) -> Term:
    """A definition does not promise that its integral converges, so a value in doubt is replaced by its formula."""
    if term.op in BINDERS or term in given or not context.laws.may_diverge(term):
        return term
    term = term.with_args(*(_written_out(context, arg, given) for arg in term.args))
    rule = context.laws.rule(term.name) if term.op == "apply" else None
    if not rule or rule.order or rule.span or not context.laws.may_diverge(rule.value):
        return term
    # The definition is itself a given at the running variable, which is the first point.
    if (not term.order and term.args == context.points[:1]) or context.is_defined(term):
        return term
    if term.order or context.position(term.args[0]) is not Position.INSIDE:
        raise Stuck("a definition may diverge")
    context.cite(rule.source)
    return _written_out(context, at(rule.value, term.args[0]), given)


def _with_places(context: Context, term: Term, given: set[Term], evaluation: Evaluation) -> Term:
    """A derivative may not depend on the place where it is taken, which must exist even so."""
    if not term.has("diff") or not context.laws.may_diverge(term) or term.op in LIMITING or term in given:
        return term
    if term.op != "diff":
        return term.with_args(*(_with_places(context, arg, given, evaluation) for arg in term.args))
    body, place = term.args
    is_sure = place in given or not context.laws.may_diverge(place) or context.is_defined(place)
    return term if is_sure else term.with_args(body, evaluation.finite(context, place))


def _is_proper(context: Context, node: Term) -> bool:
    is_plain = not any(context.laws.may_diverge(arg) or infinity_sign(arg) for arg in node.args)
    if node.op in ("sum", "product") and is_plain:
        return True
    return context.is_differentiable(node) if node.op == "diff" else context.is_defined(node)
