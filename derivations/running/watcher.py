"""What a run tells while it lasts."""

from collections.abc import Callable
from dataclasses import dataclass

from derivations.claims.about import Unchecked
from derivations.claims.results import Result


@dataclass
class Watcher:
    """`on_progress` is told the units done and the units in all. A unit is a claim, a link or a source's tables.

    `on_result` and `on_malformed` are told of a document's links as they are settled. A result has no `id` yet.
    """

    on_progress: Callable[[int, int], None] = lambda done, total: None
    on_result: Callable[[Result], None] = lambda result: None
    on_malformed: Callable[[Unchecked], None] = lambda item: None
    done: int = 0
    total: int = 0

    def count(self, *, done: int = 0, more: int = 0) -> None:
        self.done += done
        self.total += more
        self.on_progress(self.done, max(self.done, self.total))
