"""What a link may rest on, the narrowest first: nothing, the equation before it, its passage, the standing model."""

from collections.abc import Iterable, Iterator, Sequence

from derivations.documents.support.premises import REACH_OF_A_MODEL, Position, Premise, Role, Scope
from derivations.documents.support.questions import Support
from derivations.documents.support.shapes import differentiated, has_derivative, is_closed, names_in
from derivations.notation.formulas import Formula
from derivations.notation.terms import Term

_NEAREST_EQUATIONS, _OLDER_FORMS = 4, 3
# An equation that is no law is given up after so many formulas.
_REACH_OF_AN_EQUATION = 12


def supports(
    formula: Formula, scope: Scope, here: Position, cites: Sequence[str], beside: Sequence[Premise]
) -> Iterator[Support]:
    """`beside` are the formulas later in the same display, with which it may solve a system."""
    seen: set[tuple[object, ...]] = set()
    for support in _rungs(formula, scope, here, cites, beside):
        key = frozenset(support.premises), support.targets, support.is_implicit
        if key not in seen:
            seen.add(key)
            yield support


def _rungs(
    formula: Formula, scope: Scope, here: Position, cites: Sequence[str], beside: Sequence[Premise]
) -> Iterator[Support]:
    yield Support()
    wanted = names_in(formula.sides)
    sound = [premise for premise in scope.premises if not premise.is_slip and premise.role is not Role.BOUND]
    formulas = [premise for premise in sound if premise.role is Role.DEFINITION or _is_start(premise)]
    values = [premise for premise in sound if premise.role is Role.VALUE and _is_live(premise, here)]
    named = [premise for premise in sound if premise in formulas or premise in values]
    reached = wanted | _names(_needed(formulas, wanted))
    equations = [item for item in sound if item.role is Role.EQUATION and _is_near(item, here) and item.names & reached]
    nearest = equations[:_NEAREST_EQUATIONS]

    def with_needed(chosen: Sequence[Premise], pool: list[Premise]) -> Support:
        return Support((*chosen, *_needed(pool, wanted | _names(chosen), besides=chosen)))

    if any(side.has("either_sign") or is_closed(side) for side in formula.sides):
        yield from _as_solution(formula, [item for item in nearest if not item.evolving], sound, formulas)
    yield from (
        Support((premise,)) for premise in sound[:1] if premise.names & wanted and premise in (*named, *nearest)
    )
    yield with_needed((), formulas)
    yield from (
        Support((premise,)) for premise in _needed(formulas, wanted)[:_OLDER_FORMS] if _defines(premise, wanted)
    )
    for equation in nearest:
        yield Support((equation,))
        yield with_needed((equation,), formulas)
    yield from _as_solution(formula, [*nearest, *(item for item in equations if item.evolving)], sound, formulas)
    yield from _as_solution(formula, nearest, sound, [*beside, *formulas]) if beside else ()
    if cited := [premise for premise in sound if premise.label and premise.label in cites]:
        yield with_needed(cited, formulas)
    yield with_needed((), named)
    yield from (with_needed((equation,), named) for equation in nearest[:2])
    for count in (2, 3):
        yield with_needed(equations[:count], formulas)
    yield with_needed(equations[:2], named)
    # A name may have a value and a formula, or two formulas. The older one then says something of the other letters.
    older = [item for item in named if item.names & reached and item not in with_needed((), named).premises]
    for premise in older[:_OLDER_FORMS]:
        yield with_needed((premise,), named)
        yield Support((*with_needed((), named).premises, *with_needed((premise,), formulas).premises))
    yield from (with_needed((value,), formulas) for value in values[:_OLDER_FORMS] if value.names & reached)
    slips = [premise for premise in scope.premises if premise.is_slip and premise.names & reached][:2]
    for slip in slips:
        yield with_needed((slip,), formulas)
        yield with_needed((slip,), named)
        yield Support((slip, *(item for item in formulas if item.subject == slip.subject)))
    yield from _as_solution(formula, slips, sound, formulas)


def _names(premises: Iterable[Premise]) -> frozenset[str]:
    return frozenset().union(*(premise.names for premise in premises))


def _is_start(premise: Premise) -> bool:
    """A value such as y(0) or E[X] belongs to its function, and does not pass as x = 3 does."""
    return premise.role is Role.VALUE and isinstance(premise.subject, Term) and not premise.subject.name.endswith("_")


def _is_live(value: Premise, here: Position) -> bool:
    return value.is_given or (value.position.section == here.section and here.paragraph - value.position.paragraph < 6)


def _is_near(equation: Premise, here: Position) -> bool:
    """An example brings its own equations, so a law from before it is soon given up too."""
    is_law = equation.evolving and equation.position.example == here.example
    is_model = is_law and not any(side.has("differential") for side in equation.formula.sides)
    reach = REACH_OF_A_MODEL if is_model else _REACH_OF_AN_EQUATION
    return equation.is_given or here.group - equation.position.group <= reach


def _defines(premise: Premise, wanted: frozenset[str]) -> bool:
    return premise.definition is not None and premise.definition[0].name in wanted


def _needed(pool: list[Premise], wanted: frozenset[str], besides: Sequence[Premise] = ()) -> list[Premise]:
    """The newest definition of each name that is wanted, or that those definitions use."""
    subjects = {premise.subject for premise in besides}
    found: set[Premise] = set()
    while more := next((item for item in pool if item.subject not in subjects and _defines(item, wanted)), None):
        found.add(more)
        subjects.add(more.subject)
        wanted |= more.names - set(more.parameters)
    return [premise for premise in pool if premise in found]


def _as_solution(
    formula: Formula, equations: list[Premise], sound: list[Premise], formulas: list[Premise]
) -> Iterator[Support]:
    """A root satisfies its equation, and a closed form its law and, unless it has a constant of its own, its start."""
    if formula.ops != ("=",):
        return
    own, wanted = Premise(formula), names_in(formula.sides)
    laws = [premise for premise in sound if premise.evolving and premise.definition]
    for equation in list(dict.fromkeys([*equations, *laws]))[: _NEAREST_EQUATIONS + 1]:
        pool = [premise for premise in formulas if not premise.evolving and not _is_start(premise)]
        needed = tuple(_needed(pool, wanted | equation.names, besides=(equation,)))
        if any(premise.subject in equation.evolving for premise in equation.rests_on if not premise.evolving):
            continue  # it was worked out from a formula, and was never there to be solved
        if equation.evolving:
            lowest = frozenset().union(*map(differentiated, formula.sides))
            is_solved = bool((equation.evolving - lowest) & (wanted | _names(needed)))
            is_solved = is_solved and (own.subject in equation.evolving or _has_variable(formula, equation, needed))
            if not is_solved and not (own.evolving and _is_of_second_order(equation)):
                continue
        elif own.subject not in equation.names or any(map(has_derivative, formula.sides)):
            continue
        starts = _starts(own, equation, sound)
        yield Support((), (equation, *starts))
        yield Support(tuple(item for item in needed if item.subject != own.subject), (equation, *starts))
        if (
            equation.evolving
            and own.definition
            and any(_defines(item, frozenset({own.definition[0].name})) for item in needed)
        ):
            yield Support(needed, (equation,), is_implicit=True)


def _has_variable(formula: Formula, law: Premise, needed: Sequence[Premise]) -> bool:
    """Without it, an equation in the unknown is a condition such as that of an equilibrium, and no solution."""
    letters = names_in(formula.sides) | _names(item for item in needed if _defines(item, names_in(formula.sides)))
    variables = {node.name for node in law.formula.walk() if node.op == "diff"} or {"x", "t"}
    is_curve = len(law.evolving) == 2 and law.evolving <= letters
    return is_curve or bool(letters & variables - law.evolving) or any(map(has_derivative, formula.sides))


def _is_of_second_order(law: Premise) -> bool:
    nodes = (node for node in law.formula.walk() if node.op in ("diff", "prime", "apply"))
    return any(node.order > 1 or (node.op != "apply" and has_derivative(node.args[0])) for node in nodes)


def _starts(solution: Premise, law: Premise, sound: list[Premise]) -> list[Premise]:
    if not law.evolving or solution.role is not Role.DEFINITION:
        return []
    starts = [
        premise
        for premise in sound
        if (head := premise.formula.sides[0]).op == "apply" and head.name == solution.subject and not head.symbols
        if abs(premise.position.paragraph - law.position.paragraph) <= 1
        and premise.position.passage == law.position.passage
    ]
    has_constant = solution.names - _names((law, *starts)) - {"x", "t"}
    return [] if has_constant else starts
