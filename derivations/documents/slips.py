"""Whether an equation that fails is a slip, or was never meant to hold everywhere.

x^2 - 5x + 6 = 0 is false as an identity, and so is a second definition of f. Calling either an error would be a false
alarm. So a failure counts only where the form of the equation, a repair or the author's words speak for an identity.
"""

from collections.abc import Callable, Set

from derivations.documents.asides import Asides
from derivations.documents.knowledge import Knowledge
from derivations.documents.links import Link
from derivations.documents.repairs import is_reordering
from derivations.documents.shapes import as_definition, has_calculus, is_figure, names, orders
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term, number, symbol

_LARGE = number(10**12)


class Failure:
    """A formula that was refuted. `repairs` is called only when needed, since that search is the slowest part."""

    def __init__(
        self, link: Link, formula: Formula, knowledge: Knowledge, repairs: Callable[[], list[Formula]]
    ) -> None:
        self.link, self.formula, self.knowledge, self.repairs = link, formula, knowledge, repairs
        self.cues = link.cues
        self.left, self.right = formula.sides
        self.on_left, self.on_right = knowledge.free(self.left), knowledge.free(self.right)
        self.is_inequality = formula.ops not in (("=",), ("~=",))
        self.uses_definition = bool(names(*formula.sides) & knowledge.definitions.keys())
        self.has_figure = any(map(is_figure, formula.sides))
        self.is_worked_out = bool(link.place) or has_calculus(formula)
        self.is_asserted = not self.cues.supposes or (self.is_worked_out and not self.has_figure)
        self.restated = _restated(link, formula, knowledge)

    def is_slip(self, seen: Set[str], asides: Asides) -> bool:
        """`seen` are the names that the document had used before this formula."""
        free = self.on_left | self.on_right
        if self._is_excused() or self._may_reuse_a_letter(asides) or self._varies_a_constant():
            return False
        if not free:
            is_contradiction = self.left.op == self.right.op == "number" and self.cues.concludes and not self.link.place
            return (not self.restated or self.cues.concludes) and not is_contradiction
        if self._has_the_form_of_a_condition():
            return False
        if introduced := (self.on_left ^ self.on_right) & names(self.left, self.right) - seen:
            return self.is_asserted and self._has_repair_that_keeps(introduced)
        if self.knowledge.arbitrary_functions(self.left, self.right):
            return self._is_slip_about_any_function()
        if self.restated:
            return self._is_slip_in_restating(self.restated)
        if self.on_left == self.on_right:
            return self.is_asserted and self._is_slip_between_like_sides()
        return self._is_slip_between_unlike_sides()

    def _is_excused(self) -> bool:
        """By a remark that was not understood, by complex numbers, as a congruence or as a definition."""
        return (
            self.link.statement.is_hedged
            or "i" in self.on_left | self.on_right
            or (self.link.side.relation == r"\equiv" and self.cues.supposes)
            or (self.cues.defines and (bool(self.restated) or not has_calculus(self.formula)))
        )

    def _may_reuse_a_letter(self, asides: Asides) -> bool:
        """A defined letter that has just stood in a condition may now be an unknown of that condition."""
        definitions = self.knowledge.definitions
        letters = {name for name in names(self.left, self.right) & set(definitions) if not definitions[name].parameters}
        near = (aside for aside in asides.conditions if asides.is_near(aside) and not aside.is_inline)
        return not self.is_worked_out and any(letters & names(*aside.formula.sides) for aside in near)

    def _varies_a_constant(self) -> bool:
        """After v = sqrt(G/r), an equation in dv/dt is about another v."""
        definitions = self.knowledge.definitions
        return any(
            node.name not in self.knowledge.reach([definitions[node.args[0].name].body])
            for node in self.formula.walk()
            if node.op == "diff" and node.args[0].op == "symbol" and node.args[0].name in definitions
        )

    def _has_the_form_of_a_condition(self) -> bool:
        """An inequality between unlike sides, u(0) = u(1), f(x) = g(x), or what the text goes on to solve."""
        if self.is_inequality:
            return self.on_left != self.on_right and not has_calculus(self.formula)
        if self.left.op == self.right.op == "apply":
            if self.left.name == self.right.name and all(map(is_figure, self.left.args)):
                return True
            if self.left.name != self.right.name and self.cues.has_words and not self.cues.concludes:
                return True
        is_solved = bool(self.link.statement.solved_for & (self.on_left | self.on_right))
        return is_solved and not self.is_worked_out and not self.uses_definition

    def _has_repair_that_keeps(self, kept: Set[str]) -> bool:
        return any(kept <= self.knowledge.free(*repair.sides) for repair in self.repairs())

    def _is_slip_about_any_function(self) -> bool:
        """Most such equations, like f(x + y) = f(x) + f(y), say which functions are meant."""
        knowledge = self.knowledge
        is_balanced = knowledge.arbitrary_functions(self.left) == knowledge.arbitrary_functions(self.right)
        is_plain_value = "apply" in (self.left.op, self.right.op)
        is_derived = (self.uses_definition and not self.restated) or (self.is_worked_out and not is_plain_value)
        return is_balanced and is_derived and self.is_asserted and bool(self.repairs())

    def _is_slip_in_restating(self, earlier: Formula) -> bool:
        cues, is_law = self.cues, bool(orders(earlier))
        is_alike = self.on_left == self.on_right
        if is_law and not (is_alike and names(self.left, self.right) <= names(*earlier.sides)):
            return False
        if cues.concludes and is_alike and not cues.supposes:
            return True
        if cues.supposes and not (cues.concludes and is_alike):
            return False
        # A repair that only copies the old formula shows a variant of it, such as a second example.
        old = self.knowledge.completed(earlier).sides[1]
        repairs = self.repairs()
        return bool(repairs) and not any(is_reordering(repair.sides[1], old) for repair in repairs)

    def _is_slip_between_like_sides(self) -> bool:
        knowledge, differentiated = self.knowledge, orders(self.formula).keys()
        if self.is_worked_out or differentiated & knowledge.definitions.keys():
            return True
        if self.cues.names_identity or not self.cues.has_words:
            return True
        if self.is_inequality and not self._is_bounded():
            # It may lack a range such as n >= 5, and almost any edit that weakens an inequality mends it.
            return any(repair.sides == self.formula.sides for repair in self.repairs())
        # "We get" comes before an equation to solve just as often, so the words need some support.
        is_supported = self.uses_definition or differentiated or self.is_inequality or _grow_alike(self.formula)
        return bool((self.cues.concludes and is_supported) or self.repairs())

    def _is_bounded(self) -> bool:
        bounds = [bound for bound in self.knowledge.bounds if bound.ops != ("in",)]
        return self.on_left <= names(*(side for bound in bounds for side in bound.sides))

    def _is_slip_between_unlike_sides(self) -> bool:
        left, right = self.left, self.right
        is_limit = left.op == "limit" and self.on_right <= self.on_left and not is_figure(right)
        is_initial_value = left.op == "apply" and right == symbol(f"{left.name}0") and right.name in self.on_left
        if (is_limit or is_initial_value) and not self.cues.supposes:
            return True
        is_solved_for = left.op == "symbol" and self.cues.concludes and not is_figure(right)
        kept = self.on_left | self.on_right if self.has_figure else set()
        return (self.is_asserted or is_solved_for) and self._has_repair_that_keeps(kept)


def _grow_alike(formula: Formula) -> bool:
    """A rewriting with a slip, such as (a + b)^2 = a^2 + b^2, keeps its leading terms. 4x + 20 = 2(x + 20) does not."""
    symbols = sorted(names(*formula.sides))
    ordinary = {name: number(count) for count, name in enumerate(symbols, 2)}
    for name in symbols:
        left, right = (side.substitute(ordinary | {name: _LARGE}).rational for side in formula.sides)
        if left is None or right is None or abs(left - right) > abs(left) / 1000:
            return False
    return True


def _restated(link: Link, formula: Formula, knowledge: Knowledge) -> Formula | None:
    """The definition or the law that has the same left side."""
    if link.place or formula.ops != ("=",):
        return None
    definition = as_definition(formula)
    if definition and definition.name in knowledge.definitions:
        return knowledge.definitions[definition.name].formula
    left = knowledge.completed(formula).sides[0]
    return next((law for law in knowledge.laws.values() if _is_same_derivative(knowledge.completed(law), left)), None)


def _is_same_derivative(law: Formula, left: Term) -> bool:
    own, other = (orders(Formula((side,), ())) for side in (law.sides[0], left))
    return law.sides[0] == left or (bool(own) and own == other and left.op in ("diff", "apply"))
