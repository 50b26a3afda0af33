"""Keeping count of what was really compared."""

from collections import Counter
from dataclasses import dataclass, field

from derivations.crosscheck.comparing.compare import confirmed, first_look
from derivations.crosscheck.comparing.extremes import is_doubtful
from derivations.crosscheck.comparing.outcomes import Outcome, Status
from derivations.evaluate.givens.plan import Plan, Point
from derivations.notation.terms import Term

_Key = tuple[tuple[str, Term], ...]


@dataclass
class Evidence:
    """Everything that the numbers have shown so far. Each distinct point is evaluated once.

    Once `is_searching`, the points may be extreme. `suspect` is one of them whose failure cannot be trusted.
    """

    plan: Plan
    digits: int
    outcomes: dict[_Key, Outcome] = field(default_factory=dict)
    failure: tuple[Point, Outcome] | None = None
    is_searching: bool = False
    suspect: Point | None = None
    _first_looks: dict[_Key, Outcome] = field(default_factory=dict)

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
            if outcome.status is Status.FAILS and not self.failure:
                self.failure = (point, outcome)
            self.outcomes[key] = outcome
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
        return "the time ran out"
