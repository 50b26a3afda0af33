"""The lines for what the algebra decides at one stroke: an identity, a sign, or a contradiction.

The normal form does everything at once. Here the same work is shown in the order in which a person would do it: the
substitutions, the derivatives and sums, the identity that remains, the rules for its functions, and the result.
"""

from collections.abc import Iterator, Sequence

from derivations.notation.formulas import MIRRORED, SIGNS, Relation
from derivations.notation.terms import BINDERS, ZERO, Term, number, symbol
from derivations.prove.algebra.ratios import Ratio
from derivations.prove.deduction.context import Context
from derivations.prove.deduction.rewriting import Substitution
from derivations.prove.hypotheses.laws import Rule
from derivations.prove.writing.grounds import Grounds, Tracer
from derivations.prove.writing.term_text import is_short, listed, shown, stated

_MOST_SUBSTITUTIONS, _MOST_RULES = 8, 4
# A larger term is shown only as it comes out, and not also as it went in.
_LARGEST_REPEATED = 50


class _Working:
    """One relation on its way to the normal form. `remaining` is what the substitutions leave of it."""

    def __init__(self, grounds: Grounds, context: Context, goal: Relation) -> None:
        self.grounds, self.context, self.tracer = grounds, context, Tracer(context)
        self.tracer.normal(goal.difference)
        self._made = dict(self.tracer.rewriter.made)
        self._worked_out: dict[Term, Term] = {}
        self.remaining = goal.map(self._worked)

    def value(self, term: Term) -> Term:
        """In the shorter of its two forms."""
        field, value = self.tracer.field, self.tracer.normal(term)
        if value.rational is not None:
            return number(value.rational)
        return min(field.factored_term(value), field.term(value), key=lambda form: form.size)

    def _is_unchanged(self, node: Term) -> bool:
        item = self.tracer.field.single(self.tracer.normal(node))
        return item is not None and item.term.op == node.op and (node.op in BINDERS or item.term.name == node.name)

    def _worked(self, term: Term) -> Term:
        if term.op not in (*BINDERS, "symbol", "apply"):
            return term.with_args(*map(self._worked, term.args))
        if term.op in BINDERS and self._is_unchanged(term) and not self._made:
            return term
        value = self.value(term)
        if term.op in BINDERS and shown(value) != shown(term):
            self._worked_out[term] = value
        return value

    def substitutions(self) -> Iterator[str]:
        # What stands at a bound variable shows in the value of its integral or sum.
        made = [(unknown, *found) for unknown, found in self._made.items() if _is_public(unknown, found[0])]
        plain = []
        for unknown, value, origin in made[:_MOST_SUBSTITUTIONS]:
            equation, source = f"{shown(unknown)} = {shown(value)}", origin.source
            given = self.grounds.given(self.context, source)
            if isinstance(origin, Rule) and unknown.order > origin.order:
                yield f"put {equation}, from the derivative of {given}"
            elif given == equation or (
                source.left == unknown
                and (not given or shown(source.right) == shown(value))
                and isinstance(origin, Substitution)
            ):
                plain.append(equation)
            else:
                yield f"put {equation}, from {given or stated(source)}"
        if plain:
            yield f"put {listed(plain)}"
        if more := len(made[_MOST_SUBSTITUTIONS:]):
            yield f"put {more} more value{'s' * (more > 1)} likewise"

    def evaluations(self) -> Iterator[str]:
        for node, value in list(self._worked_out.items())[:_MOST_SUBSTITUTIONS]:
            if is_short(node, value):
                yield f"{'differentiate' if node.op == 'diff' else 'rewrite'}: {shown(node)} = {shown(value)}"

    def rules(self) -> Iterator[str]:
        """What the laws of exponents, logarithms, angles and the like make of the functions that remain."""
        sides = self.remaining.left, self.remaining.right
        nodes = dict.fromkeys(node for side in sides for node in _functions(side))
        # A single function that is a whole side is worked out in the last line.
        found = [
            f"{shown(node)} = {shown(value)}"
            for node in nodes
            if (len(nodes) > 1 or node not in sides) and not self._is_plain(node)
            if is_short(node, value := self.value(node)) and shown(node) != shown(value)
        ]
        if found:
            yield f"use {listed(found[:_MOST_RULES])}{', and so on' * (len(found) > _MOST_RULES)}"

    def _is_plain(self, node: Term) -> bool:
        """Whether it is one generator, or one over it. Nobody needs to be told that exp(-x) = 1/exp(x)."""
        value = self.tracer.normal(node)
        items = (self.tracer.field.single(form) for form in ((value, value**-1) if value else ()))
        return any(item and (item.term.name == node.name or item.term.op == "pow") for item in items)

    def conditions(self) -> Iterator[str]:
        """The signs that those rules needed."""
        context = self.context
        signs = ((sign.op, context.reader.normal(sign.left)) for sign in self.tracer.signs)
        reasons = (fact for sign in signs for fact in self.grounds.reasons(context, sign).facts)
        if facts := [fact for fact in reasons if _is_public(fact.difference)]:
            yield f"that is allowed, since {listed(map(stated, facts))}"


def _is_public(*terms: Term) -> bool:
    return not any(name.startswith("_") for term in terms for name in term.symbols)


def _functions(term: Term) -> Iterator[Term]:
    """The outermost ones."""
    if term.op == "call" or (term.op == "pow" and (term.args[1].rational is None or term.args[1].rational % 1)):
        yield term
    elif term.op not in BINDERS:
        yield from (node for arg in term.args for node in _functions(arg))


def identity_steps(context: Context, goal: Relation, grounds: Grounds) -> Iterator[str]:
    working = _Working(grounds, context, goal)
    yield from (*working.substitutions(), *working.evaluations())
    left, right = working.remaining.left, working.remaining.right
    if shown(left) == shown(right) and is_short(left):
        yield f"both sides are {'then ' * (working.remaining != goal)}{shown(left)}"
        return
    if working.remaining != goal and is_short(left, right):
        yield f"it remains to show {shown(left)} = {shown(right)}"
    if rules := list(working.rules()):
        yield from (*rules, *working.conditions())
    yield _common_value(working, left, right)


def _common_value(working: _Working, left: Term, right: Term) -> str:
    value = working.tracer.normal(right)
    if not value:
        side = left if left.rational is None else right
        while side.op in ("neg", "mul", "div"):
            side = next((arg for arg in side.args if not working.tracer.normal(arg)), ZERO)
        terms = [working.value(term) for term in side.args] if side.op == "add" else []
        if terms and is_short(*terms):
            part = "the terms" if side in (left, right) else f"the terms of the factor {shown(side)}"
            return f"{part} come to {listed(map(shown, terms))}, whose sum is 0"
    how = (
        "worked out" if value.rational is not None else "multiplied out" if value.below.is_one() else "in lowest terms"
    )
    if is_short(form := working.value(right)):
        return f"{how}, both sides come to {shown(form)}"
    letters = listed(shown(working.tracer.field.generators[index].term) for index in sorted(value.generators))
    return (
        f"{how}, both sides are the same {'polynomial' if value.below.is_one() else 'rational function'} in {letters}"
    )


def value_steps(context: Context, name: str, term: Term, grounds: Grounds, known: Term | None = None) -> Iterator[str]:
    """What a term comes to. The caller may have shown that it equals a form that is `known`."""
    working = _Working(grounds, context, Relation("=", term, ZERO))
    yield from working.substitutions()
    value = working.value(term)
    forms = [
        shown(form) for form in (term, value) if form.size <= _LARGEST_REPEATED or (form == value and is_short(form))
    ]
    yield " = ".join(dict.fromkeys((name, *forms, shown(value if known is None else known))))


def combination_steps(context: Context, goal: Relation, equations: Sequence[Ratio], grounds: Grounds) -> Iterator[str]:
    working = _Working(grounds, context, goal)
    yield from (*working.substitutions(), *working.evaluations())
    facts = (fact for equation in equations for fact in grounds.reasons(context, ("=", equation)).facts)
    yield f"the difference of the sides is {shown(working.value(goal.difference))}"
    yield f"its numerator leaves no remainder when reduced by {listed(map(stated, facts))}, so it is 0"


def sign_steps(context: Context, goal: Relation, grounds: Grounds, *, thorough: bool) -> Iterator[str]:
    if goal in context.hypotheses.stated:
        yield f"{stated(goal)} is {'given' if grounds.given(context, goal) else 'known by now'}"
        return
    if goal.op not in SIGNS:
        yield _condition(context, goal)
        return
    if goal.op[0] == "<" and goal.right != ZERO:
        goal = Relation(MIRRORED[goal.op], goal.right, goal.left)
    working = _Working(grounds, context, goal)
    yield from (*working.substitutions(), *working.evaluations())
    value = context.reader.normal(goal.difference)
    form, written = context.field.factored_term(value), working.remaining.difference
    if not is_short(form):
        subject = shown(written) if is_short(written) else "the difference of the sides"
    elif written.size > _LARGEST_REPEATED:
        subject = f"the difference of the sides is {shown(form)}, which"
    else:
        subject = shown(written) + f" = {shown(form)}, which" * (shown(form) != shown(written))
    reasons = grounds.reasons(context, (goal.op, value), thorough=thorough)
    facts = listed(map(stated, reasons.facts))
    if value.rational is not None:
        why = ""
    elif not reasons.is_read_off:
        generators = (context.field.generators[index] for index in sorted(value.generators))
        functions = listed(
            shown(item.term) for item in generators if item.kind not in ("symbol", "apply", "integral", "sum", "opaque")
        )
        known = ", with ".join(filter(None, (facts, functions and f"what is known of {functions}")))
        why = f": by real arithmetic (Z3), the opposite {f'contradicts {known}' if known else 'has no solution'}"
    elif facts:
        why = f", since {facts}"
    else:
        why = " by the sign of each part" if form.symbols or form.functions else " by ball arithmetic"
    yield f"{subject} is {goal.op} 0{why}"


def _condition(context: Context, goal: Relation) -> str:
    if goal.op != "in":
        return f"{stated(goal)}, by the signs of its parts"
    value = context.simplified(goal.left)
    names = listed(shown(symbol(name)) for name in sorted(value.symbols))
    subject = shown(goal.left) + f" = {shown(value)}, which" * (value != goal.left)
    return f"{subject} is {f'a polynomial that is whole for whole {names}' if names else 'an integer'}"


def contradiction_steps(context: Context, grounds: Grounds) -> Iterator[str]:
    facts = grounds.reasons(context, None).facts
    yield f"this case cannot occur, since nothing satisfies {listed(map(stated, facts))}"
