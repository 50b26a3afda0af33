"""Deriving a closed form in a worker."""

from collections.abc import Sequence

from derivations.claims.options import Options
from derivations.errors import InputError, unknown
from derivations.models.derivation import Derivation
from derivations.models.named import SCRIPTS
from derivations.running.agenda import run_tasks
from derivations.running.pool import Task

# The time-out is for one claim, and a derivation has several.
_CLAIMS_IN_A_DERIVATION = 4


def derivations(
    targets: Sequence[str],
    options: Options,
    *,
    given: Sequence[str] = (),
    variable: str | None = None,
    symbols: tuple[str, ...] = (),
    jobs: int = 1,
) -> list[Derivation]:
    """Each target is the name of a built-in derivation or a first-order equation. Raises `InputError`."""
    found = []
    answers = run_tasks([_task(target, tuple(given), variable, symbols, options) for target in targets], jobs)
    for target, answer in zip(targets, answers, strict=True):
        if answer.is_refusal:
            raise InputError(answer.trouble)
        found.append(Derivation(target, reason=answer.trouble) if answer.trouble else answer.value)
    return found


def _task(
    target: str, given: tuple[str, ...], variable: str | None, symbols: tuple[str, ...], options: Options
) -> Task:
    seconds = options.timeout * _CLAIMS_IN_A_DERIVATION
    if "=" in target:
        return Task(
            "derivations.models.deriving",
            "derive_equation",
            (target, given, variable, options, seconds / 2, symbols),
            seconds,
        )
    if target not in SCRIPTS:
        raise InputError(f"{unknown('derivation', target, SCRIPTS)} (an equation needs an = sign)")
    if given or variable:
        raise InputError(f"{target} is a built-in derivation, which takes no givens and no variable")
    return Task("derivations.models.deriving", "derive_named", (target, options), seconds)
