"""The formulas that are taken as given: bounds, definitions, equations of new functions, and conditions."""

from derivations.documents.asides import Asides
from derivations.documents.findings import Findings
from derivations.documents.knowledge import Knowledge
from derivations.documents.links import Link
from derivations.documents.shapes import (
    CONSTANTS,
    Definition,
    as_definition,
    as_point,
    defined_by,
    has_calculus,
    is_figure,
    names,
    orders,
)
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term


class Assumptions:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.knowledge = Knowledge()
        self.asides = Asides()
        # The names of all formulas so far, and the passage and line where each law, value and definition stands.
        self.seen: set[str] = set()
        self.law_places: dict[str, int] = {}
        self._section_start = 0
        self._point_places: dict[Term, int] = {}
        self._lines: dict[str | Formula, int] = {}

    def start_section(self, passage: int) -> None:
        """A letter that nothing ties down is free for a new use."""
        knowledge, self._section_start = self.knowledge, passage
        formulas = [*knowledge.laws.values(), *knowledge.points.values(), *knowledge.bounds]
        formulas += [definition.formula for definition in knowledge.definitions.values()]
        self.seen &= names(*(side for formula in formulas for side in formula.sides))
        knowledge.variables = {name: value for name, value in knowledge.variables.items() if name in self.seen}

    def governed_in_section(self) -> list[str]:
        return [name for name in self.knowledge.laws if self.law_places.get(name, -1) >= self._section_start]

    def is_bound(self, link: Link) -> bool:
        """A display such as 0 < b < 1 or |x| < 1, or any inequality in the running text."""
        formula = link.formula
        if not formula or formula.ops in (("=",), ("~=",)) or is_figure(Term("add", formula.sides)):
            return False
        if link.statement.is_inline or link.side.command in ("given", "assume") or formula.ops in (("in",), ("!=",)):
            return True
        for side, other in (formula.sides, formula.sides[::-1]):
            lone = side.args[0] if side.name == "abs" else side
            is_free = lone.op == "symbol" and not self.knowledge.is_determined(lone.name)
            if is_free and lone.name not in self.knowledge.reach([other]):
                return True
        return False

    def introduces(self, link: Link, formula: Formula) -> bool:
        """Assume a formula if it says something of a name that nothing has determined yet."""
        if self.is_bound(link):
            self._bound(link, formula)
        elif formula.ops not in (("=",), ("~=",)):
            return False
        elif definition := self.fresh_definition(link, formula):
            if self._is_special_case(link, definition):
                self._condition(link, formula)
            else:
                self.define(link, definition)
        elif formula.ops != ("=",):
            return False
        elif (point := as_point(formula)) and self._is_open(point):
            self._start(link, point, formula)
        elif (name := self._subject(formula)) and not link.place and not has_calculus(formula):
            if any(other in self.knowledge.definitions for other in orders(formula)):
                return False
            self._govern(link, name, formula)
        else:
            return False
        return True

    def _is_special_case(self, link: Link, definition: Definition) -> bool:
        """As in "when s = K", where both letters are known."""
        is_supposed = link.cues.only_supposes and not link.cues.defines and not link.side.command
        return is_supposed and not is_figure(definition.body) and names(*definition.formula.sides) <= self.seen

    def fresh_definition(self, link: Link, formula: Formula) -> Definition | None:
        """Read from the left, as in K = r/a, or else from the right, as in r/a =: K."""
        left, right = formula.sides
        if (forward := defined_by(left, right)) and self._is_fresh(forward, formula):
            return forward
        backward = defined_by(right, left)
        if not backward or not self._is_fresh(backward, formula) or orders(formula) or as_point(formula):
            return None
        is_naming = link.side.relation in ("=:", r"\eqqcolon") or left.rational is not None
        return backward if is_naming or backward.name not in self.seen | CONSTANTS else None

    def _is_fresh(self, definition: Definition, formula: Formula) -> bool:
        name, body = definition.name, definition.body
        is_free = not self.knowledge.is_determined(name) and name not in self.knowledge.reach([body])
        return is_free and (formula.ops == ("=",) or is_figure(body))

    def suppose(self, link: Link, formula: Formula) -> None:
        """Take a formula of the running text or of a comment, whatever came before."""
        if self.introduces(link, formula):
            return
        definition = as_definition(formula)
        is_new_function = definition and definition.parameters and not link.cues.concludes
        if link.side.command and not definition and not orders(formula):
            self._bound(link, formula)
        elif formula.ops == ("=",) and (point := as_point(formula)) and point not in self.knowledge.points:
            self._start(link, point, formula)
            self.asides.conditions.append(self.asides.here(formula, link.side.line))
        elif link.side.command or link.cues.defines or is_new_function:
            self.reconsider(link, formula)
        else:
            self._condition(link, formula)
            if definition:
                self.asides.replaced.append(self.asides.here(formula, link.side.line))

    def reconsider(self, link: Link, formula: Formula) -> None:
        """An equation that does not follow and is no slip gives a name a new meaning, or is a condition."""
        knowledge, is_first = self.knowledge, formula.ops == ("=",) and not link.place
        definition, name = as_definition(formula), next(iter(orders(formula)), "")
        is_meant = link.cues.defines or bool(link.side.command)
        is_special = knowledge.free(formula.sides[-1]) < knowledge.free(formula.sides[0]) and not is_meant
        if is_first and definition and knowledge.is_determined(definition.name) and not is_special:
            if definition.name not in knowledge.laws or is_meant or definition.parameters:
                knowledge.laws.pop(definition.name, None)
                self.define(link, definition)
                return
        elif is_first and name and not has_calculus(formula) and (not is_special or _is_repeated(name, formula)):
            free = next((other for other in orders(formula) if not knowledge.is_determined(other)), None)
            if free or name in knowledge.laws or is_meant or name in names(formula.sides[1]):
                self._govern(link, free or name, formula)
                return
        self._condition(link, formula)

    def define(self, link: Link, definition: Definition, *, quietly: bool = False) -> None:
        name, line = definition.name, link.side.line
        reason = f"defines {name}"
        if old := self.knowledge.definitions.get(name):
            old_line = self._lines.get(name, line)
            self.asides.replaced.append(self.asides.here(old.formula, old_line))
            reason += f" anew, after line {old_line}"
        if is_figure(definition.body) and not definition.parameters and not has_calculus(definition.formula):
            self.knowledge.definitions.pop(name, None)
            self.asides.values[name] = self.asides.here(definition.formula, line)
            reason = f"a value of {name}"
            if link.side.command == "given":
                self.knowledge.define(definition)
        else:
            self.asides.values.pop(name, None)
            self.knowledge.define(definition)
        self._lines[name] = line
        if not quietly:
            self.findings.assume(link, reason)

    def solve(self, form: Definition, link: Link) -> None:
        """Let a closed form stand for its function. But u = 1/N keeps that meaning."""
        old = self.knowledge.definitions.get(form.name)
        if old and self.knowledge.reach([old.body], through_laws=False) & set(self.knowledge.laws):
            self.asides.replaced.append(self.asides.here(form.formula, link.side.line))
            self.asides.conditions.append(self.asides.here(form.formula, link.side.line))
            return
        self.asides.conditions += [
            self.asides.here(value, self._lines.get(value, link.side.line))
            for value in self.knowledge.points_of(form.name)
        ]
        self.define(link, form, quietly=True)

    def derive(self, formula: Formula) -> None:
        """With u = 1/N, an equation that was derived for u alone is the one that a closed form of u must satisfy."""
        knowledge, name = self.knowledge, next(iter(orders(formula)), "")
        if name in knowledge.definitions and not (names(*formula.sides) - {name}) & set(knowledge.laws):
            inner = knowledge.reach([knowledge.definitions[name].body], through_laws=False)
            if inner & set(knowledge.laws):
                knowledge.laws[name], self.law_places[name] = formula, self.asides.passage

    def _bound(self, link: Link, formula: Formula) -> None:
        replaced = self.knowledge.bound(formula)
        self.asides.replaced += [self.asides.here(old, self._lines[old]) for old in replaced]
        self._lines[formula] = link.side.line
        if self.knowledge.reach(formula.sides) & set(self.knowledge.variables):
            self.asides.conditions.append(self.asides.here(formula, link.side.line))
        self.findings.assume(link, "a given" if formula.ops == ("=",) else "a bound")

    def _is_open(self, point: Term) -> bool:
        """Whether a function can still be given a value here."""
        knowledge = self.knowledge
        return point.name not in knowledge.definitions and (
            point in knowledge.points or not knowledge.is_started(point.name)
        )

    def _start(self, link: Link, point: Term, formula: Formula) -> None:
        self.knowledge.points[point], self._point_places[point] = formula, self.asides.passage
        self._lines[formula] = link.side.line
        self.findings.assume(link, f"a value of {point.name}")

    def _subject(self, formula: Formula) -> str | None:
        """The function that an equation could govern."""
        return next((name for name in orders(formula) if not self.knowledge.is_determined(name)), None)

    def _govern(self, link: Link, name: str, formula: Formula) -> None:
        knowledge, old = self.knowledge, self.knowledge.laws.get(name)
        if old:
            self.asides.replaced.append(self.asides.here(old, self._lines.get(old, link.side.line)))
        if definition := knowledge.definitions.get(name):
            self.asides.replaced.append(self.asides.here(definition.formula, self._lines.get(name, link.side.line)))
        if old or definition:
            stale = [p for p in knowledge.points if p.name == name and self._point_places[p] < self.asides.passage - 1]
            knowledge.points = {point: value for point, value in knowledge.points.items() if point not in stale}
        knowledge.govern(name, formula)
        if name in knowledge.sequences:
            self._take_first_terms(name)
        self.law_places[name], self._lines[formula] = self.asides.passage, link.side.line
        self.findings.assume(link, f"{'a new' if old else 'the'} equation of {name}")

    def _take_first_terms(self, sequence: str) -> None:
        """An earlier u0 = 1 was a value of a symbol, and now starts the sequence u."""
        for name in [name for name in self.asides.values if name[:-1] == sequence]:
            start = self.knowledge.completed(self.asides.values.pop(name).formula)
            self.knowledge.points[start.sides[0]] = start
            self._point_places[start.sides[0]] = self.asides.passage

    def _condition(self, link: Link, formula: Formula) -> None:
        self.asides.conditions.append(self.asides.here(formula, link.side.line, is_inline=link.statement.is_inline))
        new = sorted((names(formula.sides[0]) ^ names(formula.sides[-1])) - self.seen - CONSTANTS)
        if link.statement.is_inline:
            self.findings.assume(link, "stands in the running text")
        elif "i" in names(*formula.sides):
            self.findings.leave(link, "i may be the imaginary unit, and only real numbers are known")
        elif new:
            self.findings.assume(link, f"introduces {', '.join(new)}")
        elif link.cues.supposes or link.cues.defines:
            self.findings.assume(link, "a condition")
        else:
            self.findings.leave(link, "does not follow from what came before, and may be a condition")


def _is_repeated(name: str, formula: Formula) -> bool:
    """y'' + y = 0 governs y, and y' = 0 asks where it is level."""
    return sum(node.name == name and node.op in ("symbol", "apply") for node in formula.walk()) > 1
