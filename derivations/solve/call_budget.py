"""A budget of work for code that counts none itself, such as sympy's `integrate`.

The work is the number of Python functions called, which a busy machine does not change. Python reports each call to
a trace function, and ours ends the computation once the calls are spent.
"""

import sys
from collections.abc import Callable
from inspect import CO_GENERATOR
from traceback import walk_stack
from types import FrameType
from typing import TypeVar

Value = TypeVar("Value")
# If it cannot stop at once, it looks again after so many calls.
_REPRIEVE = 1_000


class _Spent(BaseException):
    """Not an `Exception`, so that no library's `except Exception` swallows it."""


def within_calls(calls: int, compute: Callable[[], Value]) -> Value | None:
    """The result, or None if it needs more calls than these."""

    def count(frame: FrameType, _event: str, _argument: object) -> None:
        nonlocal calls
        calls -= 1
        if calls < 0:
            if _can_stop(frame):
                raise _Spent
            calls = _REPRIEVE

    outer = sys.gettrace()
    try:
        sys.settrace(count)
        return compute()
    except _Spent:
        return None
    finally:
        sys.settrace(outer)


def _can_stop(frame: FrameType) -> bool:
    """Not inside an import, which would stay half done, nor in a finalizer or a generator, which may swallow it."""
    if frame.f_code.co_flags & CO_GENERATOR:
        return False
    return not any(
        part.f_globals.get("__name__") in ("importlib._bootstrap", "weakref") or part.f_code.co_name == "__del__"
        for part, _ in walk_stack(frame)
    )
