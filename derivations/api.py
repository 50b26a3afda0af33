"""The three verbs. Each runs the engine in worker processes, so the limits on time and memory hold here too."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from derivations.claims.options import Options
from derivations.claims.reading.from_python import Statement, Statements, as_claim
from derivations.claims.results import Result
from derivations.errors import InputError
from derivations.files.sources import load
from derivations.models.derivation import Derivation
from derivations.running.check_tasks import check_claims, check_sources
from derivations.running.derive_tasks import derivations
from derivations.running.report import Report


def check(
    states: Statement,
    given: Statements = (),
    *,
    define: Statements = (),
    symbols: str | Iterable[str] = (),
    variable: object = None,
    unit: object = None,
    examples: int = Options.examples,
    digits: int = Options.digits,
    seed: int = Options.seed,
    timeout: float = Options.timeout,
) -> Result:
    """The verdict on one statement: text, a sympy relation or a `Claim`. The result is true only if it is proved.

    A formula that cannot be read gives the verdict `invalid`. `InputError` is for a wrong option, a wrong type, or a
    sympy object that says something that the notation cannot.

    >>> check("(x^2 - 1)/(x - 1) = x + 1").conditions
    ('x - 1 != 0',)
    """
    claim = as_claim(states, given, define, symbols, variable=variable, unit=unit)
    return check_claims([claim], Options(examples, digits, seed, timeout))[0]


def verify(
    *targets: str | os.PathLike[str],
    examples: int = Options.examples,
    digits: int = Options.digits,
    seed: int = Options.seed,
    timeout: float = Options.timeout,
    jobs: int | None = None,
    preamble: str | os.PathLike[str] | None = None,
) -> Report:
    """Check works, files or folders; with none, the five works. A file that cannot be read is listed in `errors`.

    `preamble` is a file with the macros of the documents, such as the main file of a chapter's book.
    """
    for target in targets:
        if not isinstance(target, str | os.PathLike):
            raise InputError(
                f"a target is a work's name or a path, not {type(target).__name__}; pass several one by one"
            )
    if not isinstance(preamble, str | os.PathLike | None):
        raise InputError(f"preamble is a path, not {type(preamble).__name__}")
    sources = load(targets, None if preamble is None else Path(preamble))
    return check_sources(sources, Options(examples, digits, seed, timeout), jobs=jobs)


def derive(
    target: Statement,
    given: Statements = (),
    *,
    variable: object = None,
    examples: int = Options.examples,
    digits: int = Options.digits,
    seed: int = Options.seed,
    timeout: float = Options.timeout,
) -> Derivation:
    """A built-in derivation by its name, or the closed form of a first-order equation. Raises `InputError`.

    >>> derive("y'(t) = r*y(t)", given="y(0) = 3").closed_form
    'y(t) = 3*exp(r*t)'
    """
    claim = as_claim(target, given, variable=variable, can_declare=False)
    options = Options(examples, digits, seed, timeout)
    found = derivations([claim.states], options, given=claim.given, variable=claim.variable, symbols=claim.symbols)[0]
    # A closed form is for the floats as they are, so their other readings do not bear on it.
    unwritten = replace(claim.unwritten, floats=())
    if not found.steps or not (unwritten.narrower or unwritten.wider or unwritten.signs):
        return found
    results = check_claims([replace(step.result.claim, unwritten=unwritten) for step in found.steps], options)
    steps = (replace(step, result=result) for step, result in zip(found.steps, results, strict=True))
    return replace(found, steps=tuple(steps))
