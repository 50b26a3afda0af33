"""A closed form that follows a differential equation or a recurrence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from derivations.claims.results import Result
from derivations.documents.asides import Asides
from derivations.documents.knowledge import Knowledge
from derivations.documents.shapes import Definition, as_definition, orders
from derivations.documents.trials import Judge, Trial
from derivations.notation.formulas import Formula
from derivations.notation.plain.plain_writer import plain_formula
from derivations.notation.terms import ZERO, apply, symbol


@dataclass(frozen=True)
class Solving:
    """`is_decisive` means that a refutation can only be a fault of the closed form or of its equation."""

    trial: Trial
    is_decisive: bool


def as_closed_form(formula: Formula, knowledge: Knowledge) -> Definition | None:
    """N = K/2 is none, since it does not vary."""
    found = as_definition(formula)
    if not found or found.name not in knowledge.laws or len(found.parameters) > 1:
        return None
    variable = found.parameters[0] if found.parameters else knowledge.variables.get(found.name, "t")
    reached = knowledge.reach([found.body], through_laws=False)
    if variable not in reached or knowledge.without_closed_form(reached) or found.name in reached:
        return None
    return replace(found, parameters=(variable,))


def try_solution(
    form: Definition, companions: Sequence[Definition], knowledge: Knowledge, asides: Asides, judge: Judge
) -> Solving:
    """`companions` are the closed forms of the same display, which may solve a system together."""
    unsolved, solved = _unsolved(form, knowledge), knowledge.copy()
    for definition in (*companions, form):
        solved.define(definition)
    law = knowledge.laws[form.name]
    if _is_particular(form, unsolved):
        trial = Trial(form.formula, unsolved, judge)
        if trial.holds or trial.is_refuted:
            _trace_slip(_excused(trial, asides), form, solved, knowledge, asides)
            return Solving(trial, True)
    is_coupled = bool(solved.without_closed_form(solved.reach(law.sides)))
    trial = _excused(Trial(law, solved, judge), asides)
    _trace_slip(trial, form, solved, knowledge, asides)
    return Solving(trial, not is_coupled)


def _excused(trial: Trial, asides: Asides) -> Trial:
    trial.with_signs()
    trial.with_asides(asides)
    return trial


def _trace_slip(trial: Trial, form: Definition, solved: Knowledge, knowledge: Knowledge, asides: Asides) -> None:
    """A closed form that satisfies an earlier wrong formula of its function only carries that slip on."""
    for slip in reversed(asides.slips[-3:]):
        is_related = form.name in knowledge.reach(slip.formula.sides, through_laws=False)
        if trial.is_refuted and is_related and (other := Trial(slip.formula, solved, trial.judge)).holds:
            trial.inherit(other.result, slip)


def lacks_a_parameter(form: Definition, knowledge: Knowledge) -> bool:
    """Whether its equation has a symbol that the closed form has not, as is so for a special case."""
    unsolved = replace(_unsolved(form, knowledge), points={})
    return bool(unsolved.free(form.formula.sides[0]) - unsolved.free(form.body))


def _unsolved(form: Definition, knowledge: Knowledge) -> Knowledge:
    unsolved = knowledge.copy()
    unsolved.definitions.pop(form.name, None)
    return unsolved


def _is_particular(form: Definition, unsolved: Knowledge) -> bool:
    """Whether the initial values fix one solution, and the closed form is meant to be that one."""
    head = form.formula.sides[0]
    governed = unsolved.without_closed_form(unsolved.reach([head]))
    starts = unsolved.free(*(point.sides[1] for point in unsolved.points_of(form.name)))
    return all(map(unsolved.is_started, governed)) and starts <= unsolved.free(form.body) <= unsolved.free(head)


def refutation(form: Definition, trial: Trial, knowledge: Knowledge) -> Result:
    """The failure, with repairs of the closed form and never of its equation.

    To find them where no initial value is given, the form is compared with the solution that starts where it seems to.
    """
    if trial.formula == form.formula:
        return trial.repaired
    unsolved = _unsolved(form, knowledge)
    (variable,), own = form.parameters, knowledge.free(form.body)
    start = symbol(f"{variable}0") if f"{variable}0" in own else ZERO
    value = symbol(f"{form.name}0") if f"{form.name}0" in own else form.body.substitute({variable: start})
    if orders(knowledge.laws[form.name]).get(form.name) == 1:
        point = apply(form.name, start)
        unsolved.forget(form.name)
        unsolved.govern(form.name, knowledge.laws[form.name])
        unsolved.points[point] = Formula((point, value), ("=",))
        direct = Trial(form.formula, unsolved, trial.judge)
        if direct.repairs():
            note = f"it does not satisfy its equation; the repair takes {plain_formula(unsolved.points[point])}"
            return replace(direct.repaired, claim=replace(direct.repaired.claim, note=note))
    note = f"{plain_formula(knowledge.completed(form.formula))} does not satisfy this equation"
    return replace(trial.result, claim=replace(trial.result.claim, note=note))
