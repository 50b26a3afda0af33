"""Induction on an integer, upwards from a lower bound.

The statement at the start, and at each next value, must be defined as well as true. The givens on the integer are
not assumed for the values on the way.
"""

from collections.abc import Iterator

from derivations.notation.calculus import without_diff
from derivations.notation.domains import relation_domain
from derivations.notation.formulas import SIGNS, Relation
from derivations.notation.terms import ONE, ZERO, Term, number, symbol
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.paths import meets
from derivations.prove.methods.darboux import vanishing_factors
from derivations.prove.writing.proofs import Proof, Prove, Step, Under
from derivations.prove.writing.term_text import listed, shown, stated


def prove(context: Context, goal: Relation, prove: Prove) -> Proof | None:
    if goal.op not in SIGNS:
        return None
    statements = [goal.map(without_diff)]
    if goal.op == "=" and goal.functions:
        # With its denominators cleared, the statement is defined on the way too.
        statements[:0] = (
            Relation("=", factor, ZERO) for factor in vanishing_factors(context, context.normal(goal.difference))[:1]
        )
    for name in sorted(context.integers & goal.symbols):
        for start in list(_starts(context, name))[:2]:
            for statement in statements:
                if steps := _induct(context, statement, name, start, prove):
                    context.cite(Relation("in", symbol(name), ZERO))
                    is_restated = statement.difference != without_diff(goal.difference)
                    reason = (
                        f"it is enough that {stated(statement)}, since that is a factor of the difference of the sides"
                    )
                    heading = f"by induction on {name}, from {shown(start)} upwards"
                    return Proof("induction", (*[reason] * is_restated, heading, *steps))
    return None


def _starts(context: Context, name: str) -> Iterator[Term]:
    bounds = [
        right for fact in context.facts for left, op, right in fact.readings() if left == symbol(name) and op[0] == ">"
    ]
    options = [*(bound + ONE for bound in bounds), *bounds, *context.points, ONE, ZERO]
    for start in dict.fromkeys(number(term.rational) if term.rational is not None else term for term in options):
        if (
            name not in start.symbols
            and context.holds(Relation("in", start, ZERO))
            and context.holds(Relation(">=", symbol(name), start))
        ):
            yield start


def _induct(context: Context, statement: Relation, name: str, start: Term, prove: Prove) -> list[Step] | None:
    def at(value: Term) -> Relation:
        return statement.map(lambda side: side.substitute({name: value}))

    def shown_at(inner: Context, value: Term) -> Proof | None:
        converges = not context.laws.may_diverge(statement.difference) or inner.is_defined(at(value).difference)
        return prove(inner, at(value)) if converges and meets(inner, relation_domain(at(value))) else None

    laws = context.laws
    is_live = laws.hold_everywhere
    # A recurrence that reaches two steps back needs the statement at two values.
    span = max([1, *(rule.span for rule in laws.rules if rule.name in statement.functions)])
    firsts = [context.simplified(start + number(step)) for step in range(span)]
    bases = [shown_at(context.assuming(points=firsts if is_live else ()), first) for first in firsts]
    if not all(bases):
        return None
    k = context.fresh(statement.difference, stem="k")
    *earlier, last = (k + number(step) for step in range(span + 1))
    facts = [Relation("in", k, ZERO), Relation(">=", k, start), Relation("<=", last, symbol(name))]
    facts += [fact for value in earlier for fact in (*relation_domain(at(value)), at(value))]
    points = [point for value in (*earlier, last) for point in (value, *laws.arguments(at(value).difference))]
    step = shown_at(context.assuming(facts, points=points if is_live else ()), last)
    if not step:
        return None
    return [
        *(
            Under(f"base, {name} = {shown(first)}, to show {stated(at(first))}", base)
            for first, base in zip(firsts, bases, strict=True)
            if base
        ),
        f"hypothesis: {listed(stated(at(value)) for value in earlier)}, for an integer {k.name} >= {shown(start)}",
        Under(f"step, to show {stated(at(last))}", step),
    ]
