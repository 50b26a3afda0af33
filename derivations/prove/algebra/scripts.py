"""Running scripts in SMT-LIB through Z3, which is loaded by the first one.

Z3 counts its own steps, so its limits give the same answer on a slow machine as on a fast one. The count does depend
on what its context has seen before, and a new context costs more than most questions. So the shared one gets only a
small part of the steps, and is never asked for a point.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from derivations import clock

_STEPS = {False: 150_000, True: 3_000_000}
# The last stop, for the rare run in which a single step swells, as one on algebraic numbers can.
_SECONDS = 10.0
_SHARED_STEPS = 30_000
_LONG = 12_000
# Over the integers, Z3's newer arithmetic counts few of its nonlinear steps. A longer script gets the older one.
_SHORT, _OLDER_ARITHMETIC = 2_500, 2


class _Interrupted(Exception):
    """Z3 ran out of time and not of steps, so its answer must not be kept."""


@dataclass(frozen=True)
class Script:
    """`whole` says that it asks for integers."""

    text: str
    thorough: bool
    whole: bool = False

    @property
    def steps(self) -> int:
        """Each step costs more on a long script, so that gets fewer."""
        return _STEPS[self.thorough] // (10 if len(self.text) > _LONG else 1)

    def is_unsatisfiable(self) -> bool:
        clock.tick()
        with suppress(_Interrupted):
            return _answer(self) == "unsat"
        return False

    def solution(self) -> dict[str, Fraction]:
        """Empty if none is found."""
        with suppress(_Interrupted):
            if _answer(self) == "sat":
                answer, solver = _run(self, _new_tactic(), self.steps)
                return _values(solver.model()) if answer == "sat" else {}
        return {}


def _values(model: Any) -> dict[str, Fraction]:
    import z3

    found = {}
    for declaration in model.decls():
        with suppress(AttributeError, ValueError):
            value = model[declaration]
            found[declaration.name()] = (value.approx(30) if z3.is_algebraic_value(value) else value).as_fraction()
    return found


def _new_tactic() -> Any:
    """In a new context. It is qfnra-nlsat without the step `factor`, which corrupts the heap if a limit ends it."""
    import z3

    context = z3.Context()
    simplify = z3.With(z3.Tactic("simplify", context), elim_and=True, blast_distinct=True)
    steps = (simplify, "propagate-values", "solve-eqs", "elim-uncnstr", "solve-eqs", simplify, "tseitin-cnf", simplify)
    return z3.Then(*steps, "nlsat", ctx=context)


_shared_tactic = cache(_new_tactic)


@lru_cache(maxsize=2048)
def _answer(script: Script) -> str:
    answer, _ = _run(script, _shared_tactic(), _SHARED_STEPS)
    return answer if answer != "unknown" else _run(script, _new_tactic(), script.steps)[0]


def _run(script: Script, tactic: Any, steps: int) -> tuple[str, Any]:
    import z3

    solver = z3.SimpleSolver(ctx=tactic.ctx) if script.whole else tactic.solver()
    solver.set("rlimit", steps, "timeout", max(1, math.ceil(1000 * min(_SECONDS, clock.remaining()))))
    if script.whole and len(script.text) > _SHORT:
        solver.set("arith.solver", _OLDER_ARITHMETIC)
    solver.from_string(script.text)
    before = _steps_so_far(solver)
    answer = str(solver.check())
    if answer == "unknown":
        _shared_tactic.cache_clear()  # nothing is built on what an interrupted run left behind
        if solver.reason_unknown() in ("timeout", "canceled") and _steps_so_far(solver) - before < steps:
            clock.note_fall()
            raise _Interrupted
    return answer, solver


def _steps_so_far(solver: Any) -> int:
    """In the solver's context."""
    return int(getattr(solver.statistics(), "rlimit_count", 0))
