"""What the algebra may assume of the inside of an integral, a sum or a derivative.

That is found along a path, whose context reads the facts, and those may hold the same integral. So the path starts
from an examiner: a context with the same hypotheses that looks only into less deeply nested integrals and sums. To
it, any other is a letter. The depth falls each time, so the examination ends.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from derivations.notation.domains import LIMITING
from derivations.notation.terms import Term, symbol
from derivations.prove.algebra.ratios import Stuck
from derivations.prove.deduction.paths import Path, Scope, counting, meets
from derivations.prove.deduction.trail import Findings
from derivations.prove.hypotheses.hypothesis_sets import Hypotheses
from derivations.prove.hypotheses.regularity import Level, Throughout, regularity_at


class Bodies:
    """Looks into what is nested at most `depth` deep. `examiner` gives the context for a smaller depth.

    `wider` answers for fewer hypotheses. It is asked first, since what it finds holds here too.
    """

    def __init__(
        self, hypotheses: Hypotheses, depth: float, examiner: Callable[[float], Scope], wider: Bodies | None
    ) -> None:
        self._hypotheses, self._depth, self._examiner, self._wider = hypotheses, depth, examiner, wider
        self._found: Findings[Term, Term | None] = Findings()

    def of(self, node: Term) -> Term | None:
        """A body that may stand for the node's own, or None.

        That of an integral is continuous between the limits and at both. That of a derivative may be differentiated
        under its integral signs. That of a sum equals the written one at each index.
        """
        return self._found.of(node, self._find)

    def _find(self, node: Term) -> Term | None:
        is_older = self._wider and node.symbols <= self._wider._hypotheses.names and node.op != "sum"
        return (self._wider.of(node) if self._wider and is_older else None) or self._examined(node)

    def meet(self, condition: Throughout) -> bool:
        context = self._examiner_of(condition.node)
        return context is not None and meets(context, [condition])

    def _examined(self, node: Term) -> Term | None:
        body, laws = node.args[0], self._hypotheses.laws
        may_simplify = node.op != "sum" or body.has("sum", "product") or any(map(laws.rule, body.functions))
        if not may_simplify or not (context := self._examiner_of(node)):
            return None
        with suppress(Stuck):
            if node.op == "diff":
                conditions = regularity_at(body, node.name, node.args[1], Level.DIFFERENTIABLE, laws)
                return body if meets(context, conditions) else None
            return _summand(context, node) if node.op == "sum" else _integrand(context, node)
        return None

    def _examiner_of(self, node: Term) -> Scope | None:
        if (depth := _nesting(node)) > self._depth:
            return None
        if node.functions:
            depth += max((_nesting(rule.value) for rule in self._hypotheses.laws.rules), default=0)
        return self._examiner(min(depth, self._depth) - 1)


def _nesting(term: Term) -> int:
    return (term.op in LIMITING) + max(map(_nesting, term.args)) if term.has(*LIMITING) else 0


def _integrand(context: Scope, integral: Term) -> Term | None:
    body, low, high = integral.args
    path = Path(context, body, integral.name, low, high)
    if not path.is_regular(body):
        return None
    simpler = path.simplified(body)
    return simpler if path.is_regular(simpler) else body


def _summand(context: Scope, node: Term) -> Term | None:
    index, inside = counting(context, node)
    simpler = inside.simplified(node.args[0].substitute({node.name: index}))
    return None if node.name in simpler.symbols else simpler.substitute({index.name: symbol(node.name)})
