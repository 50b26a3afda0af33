"""Moving each proof into its theorem, and each answer into its exercise.

A wrong pair would accuse a right answer. So a pair is made only where one follows the other directly, or where a label
or a number fits one exercise and one answer, and no other.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from derivations.documents.outline.drafts import Draft
from derivations.documents.outline.events import Words
from derivations.documents.outline.passages import Kind, Span

_TASKS = (Kind.EXAMPLE, Kind.EXERCISE)


def pair(document: Draft) -> None:
    moved: set[Draft] = set()
    tasks: dict[str, list[Draft]] = defaultdict(list)
    answers: dict[str, list[Draft]] = defaultdict(list)
    for draft in _within(document):
        if (key := _key(draft)) and draft.kind in (*_TASKS, Kind.ANSWER):
            (answers if draft.kind == Kind.ANSWER else tasks)[key].append(draft)
    for key, found in answers.items():
        asked = tasks[key] or [task for kind in _TASKS for task in tasks[f"{kind}{key}"]]
        if len(found) == len(asked) == 1 and _fits(asked[0], found[0]):
            _answer(asked[0], found[0], moved)
    _remove(moved, list(_within(document)))
    for draft in _within(document):
        _pair_neighbours(draft)


def _remove(moved: set[Draft], parents: Sequence[Draft]) -> None:
    for parent in parents:
        parent.parts = [part for part in parent.parts if not (isinstance(part, Draft) and part in moved)]


def _fits(task: Draft, answer: Draft) -> bool:
    """Whether they stand apart, and the answer has no item that the task lacks."""
    asked, answered = ({child.number for child in draft.children if child.number} for draft in (task, answer))
    is_apart = answer not in _within(task) and task not in _within(answer)
    return is_apart and (not asked or answered <= asked)


def _within(draft: Draft) -> Iterator[Draft]:
    yield draft
    for child in draft.children:
        yield from _within(child)


def _key(draft: Draft) -> str:
    name = draft.name
    if draft.label or not name or not name.number:
        return draft.label
    noun = name.subject or (name.kind if name.kind in _TASKS else "")
    return f"{noun} {name.number}" if noun or name.is_plural else ""


def _members(draft: Draft) -> dict[str, Draft]:
    """By their numbers. None at all if a number comes twice."""
    members = [child for child in draft.children if child.number]
    numbered = {member.number: member for member in members}
    return numbered if len(numbered) == len(members) else {}


def _answer(task: Draft, answer: Draft, moved: set[Draft]) -> None:
    """Give the task a copy of the answer, item by item if both have the same items, and note the original as moved."""
    questions, replies = _members(task), _members(answer)
    numbers = [int(number) for number in replies if number.isdecimal()]
    if numbers != sorted(numbers):
        # They run on into the answers to another set.
        return
    has_own_formulas = any(isinstance(part, Span) for part in answer.parts)
    if replies and replies.keys() <= questions.keys() and (answer.is_set or not has_own_formulas):
        for number, reply in replies.items():
            _answer(questions[number], reply, moved)
    elif not task.is_set and not answer.is_set and answer not in moved:
        task.parts.append(Draft(Kind.ANSWER, answer.title, parts=answer.parts))
        moved.add(answer)


def _pair_neighbours(parent: Draft) -> None:
    moved: set[Draft] = set()
    last: Draft | None = None
    for part in parent.parts:
        if not isinstance(part, Draft):
            last = last if isinstance(part, Words) else None
        elif last and _is_proof_of(last, part):
            last.parts.append(part)
            moved.add(part)
            last = None
        elif last and _is_answer_to(last, part):
            _answer(last, part, moved)
            _remove(moved, list(_within(part)))
        elif part.kind != Kind.ASIDE:
            last = part
    _remove(moved, [parent])


def _is_proof_of(theorem: Draft, proof: Draft) -> bool:
    return (theorem.kind, proof.kind) == (Kind.THEOREM, Kind.PROOF) and _may_refer(proof, theorem)


def _is_answer_to(task: Draft, answer: Draft) -> bool:
    is_pair = task.kind in _TASKS and answer.kind == Kind.ANSWER and not answer.is_member
    return is_pair and _may_refer(answer, task) and not (answer.label and answer.label != task.label)


def _may_refer(later: Draft, earlier: Draft) -> bool:
    """Whether its title names nothing else."""
    return not later.name or not (later.name.subject or later.name.is_plural) or later.name.number == earlier.number
