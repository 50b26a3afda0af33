"""The tasks of one run, to which more may be added while it runs.

One thread for each job takes the most urgent task and waits for its worker. Every callback runs in the caller's thread,
so it needs no lock, and an interrupt reaches the caller wherever the workers are.
"""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from queue import Empty, PriorityQueue, SimpleQueue
from typing import Any

from derivations.running.pool import SECONDS_BETWEEN_LOOKS, Answer, Crew, Task


@dataclass(frozen=True, order=True)
class _Turn:
    rank: int
    arrival: int
    work: Callable[[], None] | None = field(compare=False)


class Agenda:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._crew = Crew()
        self._waiting: PriorityQueue[_Turn] = PriorityQueue()
        self._callbacks: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._arrivals = count()
        self._unanswered = 0

    def add(
        self,
        task: Task,
        on_answer: Callable[[Answer], None],
        on_report: Callable[[Any], None] | None = None,
        *,
        rank: int = 0,
    ) -> None:
        """Tasks of a lower `rank`, from 0, start first. Those of one rank start in the order of their arrival."""

        def report(value: object) -> None:
            if on_report:
                self._callbacks.put(partial(on_report, value))

        def answer(found: Answer) -> None:
            self._unanswered -= 1
            on_answer(found)

        def work() -> None:
            self._callbacks.put(partial(answer, self._crew.run(task, report)))

        self._unanswered += 1
        self._waiting.put(_Turn(rank, next(self._arrivals), work))

    def finish(self) -> None:
        """Returns when every task is answered. An interruption or a `StartError` kills every busy worker."""
        threads: list[threading.Thread] = []
        try:
            while self._unanswered:
                while len(threads) < min(self._jobs, self._unanswered):
                    threads.append(threading.Thread(target=self._serve, daemon=True))
                    threads[-1].start()
                # In short spells, since Python misses an interrupt that comes just as a wait without end begins.
                with suppress(Empty):
                    self._callbacks.get(timeout=SECONDS_BETWEEN_LOOKS)()
        finally:
            for _ in threads:
                self._waiting.put(_Turn(-1, 0, None))
            self._crew.dismiss()

    def _serve(self) -> None:
        try:
            while work := self._waiting.get().work:
                work()
        except BaseException as error:
            self._callbacks.put(partial(_throw, error))


def _throw(error: BaseException) -> None:
    raise error


def run_tasks(tasks: Sequence[Task], jobs: int) -> list[Answer]:
    """The answers in the order of the tasks."""
    agenda, answers = Agenda(jobs), [Answer()] * len(tasks)
    for place, task in enumerate(tasks):
        agenda.add(task, partial(answers.__setitem__, place))
    agenda.finish()
    return answers
