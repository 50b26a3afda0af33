"""Keeping count of what was really compared."""

from collections import Counter
from dataclasses import dataclass, field

from derivations.crosscheck.comparing.compare import confirmed, first_look
from derivations.crosscheck.comparing.extremes import is_doubtful
from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.crosscheck.comparing.recheck import fault_of_witness
from derivations.evaluate.givens.plan import Plan, Point
from derivations.notation.terms import Term

_Key = tuple[tuple[str, Term], ...]


@dataclass
class Evidence:
    """Everything that the numbers have shown so far. Each distinct point is evaluated once.

    Once `is_searching`, the points may be extreme. `suspect` is one of them whose failure cannot be trusted.
    `untried` is a special case of the givens in which no point could be tried.
    """

    plan: Plan
    digits: int
    outcomes: dict[_Key, Outcome] = field(default_factory=dict)
    is_searching: bool = False
    suspect: Point | None = None
    untried: str = ""
    _failure: tuple[Point, Outcome] | None = None
    _first_looks: dict[_Key, Outcome] = field(default_factory=dict)

    @property
    def failure(self) -> tuple[Point, Outcome] | None:
        """A witness that has been rechecked."""
        return self._failure

    def accuse(self, point: Point, outcome: Outcome) -> Outcome:
        """The only way to a `failure`. A point that the recheck does not confirm counts as unsettled."""
        if fault := fault_of_witness(self.plan, point, outcome, self.digits):
            doubt = f"a point where it seemed to fail was not confirmed, since {fault}"
            outcome = Outcome(Status.UNSETTLED, reason=fault, doubt=doubt)
        else:
            self._failure = self._failure or (point, outcome)
        self.outcomes[tuple(point.items())] = outcome
        return outcome

    def seems_to_fail(self, point: Point) -> bool:
        """Only `test` confirms a failure, which is slow at an awkward point."""
        return self._first_look(point).status is Status.FAILS

    def _first_look(self, point: Point) -> Outcome:
        key = tuple(point.items())
        if key not in self._first_looks:
            self._first_looks[key] = first_look(self.plan, point, self.digits)
        return self._first_looks[key]

    def test(self, point: Point) -> Outcome:
        key = tuple(point.items())
        if key not in self.outcomes:
            outcome = confirmed(self.plan, point, self.digits, self._first_look(point))
            if outcome.status is Status.FAILS and self.is_searching and is_doubtful(self.plan, point, outcome):
                self.suspect = self.suspect or point
                outcome = Outcome(Status.UNSETTLED, reason="the parameters are too extreme")
            self.outcomes[key] = self.accuse(point, outcome) if outcome.status is Status.FAILS else outcome
        return self.outcomes[key]

    def having(self, status: Status) -> list[tuple[Point, Outcome]]:
        return [(dict(key), outcome) for key, outcome in self.outcomes.items() if outcome.status is status]

    @property
    def agreed(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes.values() if outcome.status is Status.HOLDS]

    @property
    def obstacle(self) -> str:
        """The commonest reason why a point gave no comparison."""
        for statuses in ((Status.UNSETTLED, Status.TIED), (Status.UNDEFINED,)):
            if reasons := Counter(item.reason for item in self.outcomes.values() if item.status in statuses):
                return reasons.most_common(1)[0][0]
        return "the work allowed ran out"
