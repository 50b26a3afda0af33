"""The last stop inside a worker, where no budget of `work` has ended a task. The parent kills one that overruns it.

Our own loops look at the clock. Code that does not, such as sympy's `integrate`, is interrupted by a watchdog thread.
Unlike a signal, that works on every system and in every thread.
"""

import ctypes
import math
import sys
import threading
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

# A loop that looks at the clock stops in a tidy state, so it gets the first chance.
_GRACE_SECONDS = 0.1
_deadlines: dict[int, float] = {}
_changing = threading.Lock()
_falls: Counter[int] = Counter()


class OutOfTime(BaseException):
    """Not an `Exception`, so that no library's `except Exception` swallows it."""


def remaining() -> float:
    return _deadlines.get(threading.get_ident(), math.inf) - time.monotonic()


def note_fall() -> None:
    """Record that the clock ended a computation, whose result a quicker machine might have had."""
    _falls[threading.get_ident()] += 1


def falls() -> int:
    """How often that has happened in this thread."""
    return _falls[threading.get_ident()]


def tick() -> None:
    if remaining() < 0:
        raise OutOfTime


@contextmanager
def allowed(seconds: float) -> Iterator[None]:
    """Run a block until its time is up, then go on after it. An outer limit still ends the outer block."""
    _start_watchdog()
    thread = threading.get_ident()
    outer = _deadlines.get(thread, math.inf)
    deadline, is_cut_short = min(outer, time.monotonic() + seconds), False
    try:
        try:
            _deadlines[thread] = deadline
            yield
        finally:
            with _changing:  # an interruption that was already sent arrives here, and is caught below
                _deadlines[thread] = outer
    except OutOfTime:
        _deadlines[thread], is_cut_short = outer, True
    except Exception as error:
        # Inside a call through ctypes, an interruption comes out as another error.
        if time.monotonic() < deadline and OutOfTime.__name__ not in str(error):
            raise
        is_cut_short = True
    if is_cut_short:
        note_fall()
        tick()


def _is_delicate(thread: int) -> bool:
    """An interrupted import would leave a library half loaded for good, and a weak reference would swallow it."""
    frame = sys._current_frames().get(thread)
    names = (part.f_globals.get("__name__") for part, _ in traceback.walk_stack(frame)) if frame else ()
    return any(name in ("importlib._bootstrap", "weakref") for name in names)


@cache
def _start_watchdog() -> None:
    def watch() -> None:
        while True:
            time.sleep(_GRACE_SECONDS)
            with _changing:
                for thread, deadline in list(_deadlines.items()):
                    if time.monotonic() > deadline + _GRACE_SECONDS and not _is_delicate(thread):
                        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(OutOfTime))

    threading.Thread(target=watch, daemon=True).start()
