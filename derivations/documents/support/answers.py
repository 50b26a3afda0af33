"""An answer that is a bare expression, made into an equation with what its exercise asks for."""

from dataclasses import replace

from derivations.documents.reading.chain_reader import readings
from derivations.documents.reading.conventions import Conventions
from derivations.documents.statements.chains import Group, Side, Statement, Text
from derivations.documents.support.shapes import has_operation, is_closed, is_name, likeliest_variable
from derivations.notation.names import GREEK
from derivations.notation.terms import Term


def _statements(passage: Text) -> list[Statement]:
    return [statement for part in passage.parts if isinstance(part, Group) for statement in part.statements]


def with_its_question(answer: Text, exercise: Text, conventions: Conventions) -> Text:
    """Only where the exercise has one formula and the answer has one, so that they surely belong together."""
    answers = _statements(answer)
    if len(answers) != 1 or len(answers[0].sides) != 1:
        return answer
    # A lone letter in the exercise only names the variable.
    posed = [item for item in _statements(exercise) if len(item.sides) > 1 or len(item.sides[0].text) > 2]
    if len(posed) != 1 or not (asked := _asked(posed[0], answers[0], conventions)):
        return answer
    side = replace(answers[0].sides[0], relation="=")
    cues = replace(answers[0].cues, task=posed[0].cues.task)
    equation = replace(answers[0], sides=(Side(asked, side.line), side), cues=cues, is_said=not cues.task)
    parts = (replace(part, statements=(equation,)) if isinstance(part, Group) else part for part in answer.parts)
    return replace(answer, parts=tuple(parts))


def _asked(posed: Statement, answer: Statement, conventions: Conventions) -> str:
    """In LaTeX. Empty if the words do not say."""
    sides, (result,) = (readings([side.text for side in item.sides], conventions)[0].sides for item in (posed, answer))
    terms = [side for side in sides if isinstance(side, Term)]
    if len(terms) < len(sides) or len(terms) > 2 or not isinstance(result, Term) or posed.is_hedged:
        return ""
    task, text = posed.cues.task, posed.sides[-1].text
    letters = frozenset().union(*(term.symbols for term in (terms if task == "solve" else terms[-1:])))
    name = likeliest_variable(letters)
    variable = f"\\{name} " if name in GREEK else name
    if task == "solve":
        return variable if len(terms) == 2 and len(letters) == 1 and is_closed(result) else ""
    if len(terms) == 2 and not (is_name(terms[0]) and posed.sides[1].relation == "="):
        return ""
    if has_operation(terms[-1]) or task not in ("differentiate", "integrate"):
        return text if len(terms) == 1 else ""
    if not name:
        return ""
    return (
        rf"\frac{{d}}{{d{variable}}} \left({text}\right)"
        if task == "differentiate"
        else rf"\int \left({text}\right) \, d{variable}"
    )
