"""What a passage has said so far, and for how long that holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from derivations.documents.support.shapes import (
    DERIVATIVES,
    differentiated,
    has_derivative,
    is_closed,
    is_name,
    names,
    names_in,
)
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term

# Older ones are forgotten, which keeps the time in proportion to the text.
_MOST_PREMISES = 80
# For how many formulas the differential equation of a paper is kept in mind.
REACH_OF_A_MODEL = 60
# On the right, as in x^2 + y^2 = C, such a letter is the level of a curve, and no name for the left side.
CONSTANTS = frozenset({"C", "c", "K", "k", "D", "C_", "c_"})


class Role(Enum):
    # A name stands for a formula: y = x^2, f(x) = x^2.
    DEFINITION = auto()
    # A name stands for a number, mostly for a short while: x = 3, y(0) = 1.
    VALUE = auto()
    EQUATION = auto()
    BOUND = auto()


@dataclass(frozen=True)
class Position:
    """Where a formula stands. Each number counts through the document.

    `passage` is the innermost one. `example` is the outermost that ends what it assumes, and 0 in the running text.
    """

    line: int = 0
    group: int = 0
    sentence: int = 0
    paragraph: int = 0
    passage: int = 0
    example: int = 0
    section: int = 0


@dataclass(frozen=True, eq=False)
class Premise:
    """A relation that later links may use.

    `rests_on` are the premises from which it was confirmed, and it ends with them. One that `is_slip` was accused, and
    serves only to show that a later link carries the slip on. One that `is_given` comes from a comment. One that
    `is_hedged` may have been misread, and accuses nothing.
    """

    formula: Formula
    position: Position = Position()
    label: str = ""
    rests_on: frozenset[Premise] = frozenset()
    is_slip: bool = False
    is_given: bool = False
    may_define: bool = True
    is_hedged: bool = False

    @cached_property
    def definition(self) -> tuple[Term, Term] | None:
        """The name that it defines, and the body."""
        if self.formula.ops not in (("=",), ("~=",)) or not self.may_define:
            return None
        left, right = self.formula.sides
        for head, body in ((left, right), (right, left)):
            is_own = head in body.walk() or (head.name in names(body) and (head.op == "symbol" or has_derivative(body)))
            is_level = head is right and (has_derivative(body) or (head.name in CONSTANTS and not is_closed(body)))
            if is_name(head) and not is_own and not has_derivative(head) and not is_level:
                return head, body
        return None

    @cached_property
    def role(self) -> Role:
        if self.formula.ops not in (("=",), ("~=",)):
            return Role.BOUND
        if not self.definition:
            return Role.EQUATION
        return Role.VALUE if is_closed(self.definition[1]) else Role.DEFINITION

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """Those of a function that it defines. With none, the head stands for itself alone, as y(0) and E[X] do."""
        if not self.definition:
            return ()
        head, body = self.definition
        own = tuple(arg.name for arg in head.args if arg.op == "symbol")
        is_general = len(set(own)) == len(head.args) and body.symbols & set(own) and head.name not in body.functions
        return own if is_general else ()

    @cached_property
    def subject(self) -> Term | str | None:
        """What it defines. y and y(x) are one subject."""
        if not self.definition:
            return None
        head = self.definition[0]
        return head.name if head.op == "symbol" or self.parameters else head

    @cached_property
    def names(self) -> frozenset[str]:
        return names_in(self.formula.sides)

    @cached_property
    def evolving(self) -> frozenset[str]:
        """The unknowns, if it is a differential equation or a recurrence."""
        if self.role is Role.BOUND:
            return frozenset()
        if self.definition and (head := self.definition[0]).symbols and head.name in self.definition[1].functions:
            return frozenset({head.name})
        return frozenset() if self.definition else frozenset().union(*map(differentiated, self.formula.sides))


@dataclass
class Scope:
    """The premises in force, the newest first."""

    premises: list[Premise] = field(default_factory=list)

    def copy(self) -> Scope:
        return Scope(self.premises.copy())

    def add(self, premise: Premise) -> None:
        self.premises.insert(0, premise)
        if len(self.premises) > _MOST_PREMISES:
            self.premises.remove(next(old for old in reversed(self.premises) if not old.is_given or old is premise))

    def having(self, *roles: Role) -> list[Premise]:
        return [premise for premise in self.premises if premise.role in roles]

    def end(self, is_over: Callable[[Premise], bool]) -> None:
        """End some premises, and all that were confirmed from them."""
        ended: set[Premise] = set()
        for premise in reversed(self.premises):
            if is_over(premise) or not ended.isdisjoint(premise.rests_on):
                ended.add(premise)
        self.premises = [premise for premise in self.premises if premise not in ended]

    def assume(self, new: Premise) -> None:
        """Add a premise that did not follow from the others, and end what it replaces."""
        earlier = [old for old in self.premises if old.position.group != new.position.group]
        replaced = set(_replaced_by(new, earlier))
        self.end(replaced.__contains__)
        self.add(new)

    def forget(self, name: Term) -> None:
        """The name has a new meaning that could not be read."""
        self.end(lambda old: old.subject in (name, name.name) or name.name in old.evolving)

    def leave_section(self) -> None:
        """Only the standing model serves a later section: its definitions, its laws, their starts and its bounds."""
        unknowns = frozenset().union(*(premise.evolving for premise in self.premises))
        self.premises = [
            premise
            for premise in self.premises
            if premise.role in (Role.DEFINITION, Role.BOUND)
            or premise.is_given
            or premise.evolving
            or (isinstance(premise.subject, Term) and premise.subject.name in unknowns)
        ]

    @property
    def functions(self) -> frozenset[str]:
        return frozenset(str(premise.subject) for premise in self.premises if premise.parameters)


def _replaced_by(new: Premise, earlier: list[Premise]) -> Iterable[Premise]:
    if new.role is Role.VALUE:
        return (old for old in earlier if old.subject == new.subject and old.role is Role.VALUE)
    if new.evolving:
        return (old for old in earlier if _gives_way_to_law(old, new))
    if new.role is not Role.DEFINITION:
        return ()
    was_defined = any(old.subject == new.subject and old.role is Role.DEFINITION for old in earlier)
    return (
        old
        for old in earlier
        if old.subject == new.subject
        or new.subject in old.evolving
        or (was_defined and new.subject in old.names and old.role is not Role.BOUND and not old.is_given)
    )


def _gives_way_to_law(old: Premise, law: Premise) -> bool:
    """A condition such as dy/dx = 0 leaves the formula of y in force. A new differential equation does not."""
    is_condition = any(map(is_closed, law.formula.sides)) and any(
        side.op in ("diff", "prime", "apply") for side in law.formula.sides
    )
    if is_condition:
        return False
    if isinstance(old.subject, Term) and not old.evolving:
        return old.subject.name in law.evolving and old.position.paragraph != law.position.paragraph
    subjects = {side.args[0].name for side in law.formula.sides[:1] if side.op in DERIVATIVES} or law.evolving
    own = {side.args[0].name for side in old.formula.sides[:1] if side.op in DERIVATIVES} or old.evolving
    return old.subject in subjects or (bool(own) and own <= subjects and not old.is_given)
