"""Workers that are killed when a task overruns its time or memory. They need neither fork nor signals."""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from derivations import size_limits
from derivations.errors import StartError
from derivations.running.greeting import GREETING, cause_of_exit

_SECONDS_TO_START = 120
_LINES_KEPT = 200
SECONDS_BETWEEN_LOOKS = 0.1
# A worker whose caches have grown to this size is replaced between tasks.
_RETIRING_MEGABYTES = 420


@dataclass(frozen=True)
class Task:
    """A function, by its module and name so that the parent need not import it.

    It may report values on its way: as a generator, or through a callback `so_far` if it `reports_progress`.
    """

    home: str
    name: str
    args: tuple[object, ...]
    seconds: float
    reports_progress: bool = False


@dataclass(frozen=True)
class Answer:
    """`trouble` says why the task did not finish, and `value` is then the last that it reported, or None."""

    value: Any = None
    trouble: str = ""
    is_refusal: bool = False
    seconds: float = 0.0


def _cannot_start(cause: str) -> StartError:
    return StartError(f"a worker process cannot start: {cause}")


class Worker:
    def __init__(self) -> None:
        if not sys.executable:
            raise _cannot_start("Python does not know where its interpreter is (sys.executable is empty)")
        self._scratch = tempfile.TemporaryDirectory(prefix="rederive-", ignore_cleanup_errors=True)
        # The worker imports what the parent would, but never a module from the user's folder.
        paths = [path for path in sys.path if path and os.path.abspath(path) != os.getcwd()]
        home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        settings = {
            "PYTHONPATH": os.pathsep.join([*paths, home]),
            "PYTHONHASHSEED": "0",
            "HYPOTHESIS_STORAGE_DIRECTORY": self._scratch.name,
        }
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "derivations.running.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env={**os.environ, **settings, "OPENBLAS_NUM_THREADS": "1"},
            )
        except OSError as error:
            self._scratch.cleanup()
            raise _cannot_start(f"the interpreter {sys.executable} cannot be run ({error.strerror})") from None
        self._messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._printed: deque[bytes] = deque(maxlen=_LINES_KEPT)
        self._has_greeted = False
        self._start_is_over = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as channel, suppress(EOFError, OSError, pickle.UnpicklingError):
            while (line := channel.readline()) and not line.endswith(GREETING):
                self._printed.append(line)
            self._has_greeted = bool(line)
            self._start_is_over.set()
            while True:
                self._messages.put(pickle.load(channel))
        self._start_is_over.set()
        self._messages.put(("ended", "the worker process ended unexpectedly; run the claim again"))

    def wait_until_loaded(self) -> None:
        """Raises `StartError` as soon as the process ends without a greeting."""
        if not self._start_is_over.wait(_SECONDS_TO_START):
            raise _cannot_start(f"it was still importing its modules after {_SECONDS_TO_START:g} s")
        if not self._has_greeted:
            with suppress(subprocess.TimeoutExpired):  # its output closes a moment before it has a status
                self.process.wait(_SECONDS_TO_START)
            self.kill()
            printed = b"".join(self._printed).decode(errors="replace")
            raise _cannot_start(cause_of_exit(self.process.returncode, printed))

    def run(self, task: Task, on_report: Callable[[Any], None]) -> Answer:
        assert self.process.stdin
        with suppress(OSError, ValueError):  # a dead worker shows in its messages
            self.process.stdin.write(pickle.dumps((task.home, task.name, task.args, task.reports_progress)))
            self.process.stdin.flush()
        so_far, started, allowed = None, time.monotonic(), float(_SECONDS_TO_START)
        looked = started
        while True:
            try:
                kind, value = self._messages.get(timeout=SECONDS_BETWEEN_LOOKS)
            except Empty:
                kind, value = "silent", None
            if kind == "started":
                started, allowed = time.monotonic(), task.seconds
            elif kind == "so far":
                so_far = value
                on_report(value)
            elif kind == "done":
                return Answer(value)
            elif kind == "broken":
                raise StartError(f"a worker process cannot load a module: {value}")
            elif value:
                if kind == "ended":
                    self.kill()
                return Answer(so_far, value, kind == "refused", time.monotonic() - started)
            # A task that keeps reporting is held to its limits too.
            if (now := time.monotonic()) - looked >= SECONDS_BETWEEN_LOOKS:
                looked = now
                if trouble := self._overrun(now - started > allowed, task):
                    self.kill()
                    return Answer(so_far, trouble, seconds=now - started)

    def _overrun(self, is_late: bool, task: Task) -> str:
        if self.megabytes > size_limits.MEMORY_MEGABYTES:
            return f"it needed more than {size_limits.MEMORY_MEGABYTES:,} MB of memory; try smaller numbers or powers"
        return f"the time ran out after {task.seconds:g} s; raise --timeout" if is_late else ""

    @property
    def megabytes(self) -> float:
        try:
            # On Windows a virtual environment's python is a launcher, and its child does the work.
            own = psutil.Process(self.process.pid)
            return (
                sum(member.memory_info().rss for member in [own, *(own.children() if os.name == "nt" else ())]) / 2**20
            )
        except psutil.Error:
            return 0

    @property
    def is_alive(self) -> bool:
        return self.process.poll() is None

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            assert self.process.stdin
            self.process.stdin.close()
        self._scratch.cleanup()


# Idle workers are kept for later calls, since starting one takes longer than most claims.
_idle: list[Worker] = []


@atexit.register
def close() -> None:
    while _idle:
        _idle.pop().kill()


def warm_up() -> None:
    """Start a worker now, so that it loads while the caller reads its input."""
    if not _idle:
        with suppress(StartError):  # it comes up again when a worker is needed
            _idle.append(Worker())


class Crew:
    """The workers of one run."""

    def __init__(self) -> None:
        self.busy: set[Worker] = set()
        self.is_dismissed = False
        self.failure: StartError | None = None
        self.lock = threading.Lock()

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        with self.lock:
            if self.is_dismissed:
                raise KeyboardInterrupt
            if self.failure:
                raise self.failure
            worker = None
            with suppress(IndexError):
                while not (worker := _idle.pop()).is_alive:
                    worker.kill()
            worker = worker if worker and worker.is_alive else Worker()
            self.busy.add(worker)
        worker.wait_until_loaded()
        yield worker
        if worker.megabytes > _RETIRING_MEGABYTES:
            worker.kill()
        with self.lock:
            self.busy.discard(worker)
            if worker.is_alive:
                _idle.append(worker)

    def run(self, task: Task, on_report: Callable[[Any], None]) -> Answer:
        try:
            with self.worker() as worker:
                return worker.run(task, on_report)
        except StartError as failure:
            self.failure = failure
            raise

    def dismiss(self) -> None:
        with self.lock:
            self.is_dismissed = True
            for worker in self.busy:
                worker.kill()
