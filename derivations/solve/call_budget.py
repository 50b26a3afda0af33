"""A budget of work for code that counts none itself, such as sympy's `integrate`.

The work is the number of Python functions called, which a busy machine does not change. Python reports each call to
a trace function, and ours ends the computation once the calls are spent. sympy's dense polynomials have long loops
that call nothing, so there the lines count too.
"""

import sys
from collections.abc import Callable
from inspect import CO_GENERATOR
from traceback import walk_stack
from types import FrameType
from typing import Any, TypeVar

Value = TypeVar("Value")
# If it cannot stop at once, it looks again after so many calls.
_REPRIEVE = 1_000
_LOOPING_MODULES, _SHARE_OF_A_LINE = ("sympy.polys.densearith", "sympy.polys.densebasic"), 0.5


class _Spent(BaseException):
    """Not an `Exception`, so that no library's `except Exception` swallows it."""


def within_calls(calls: int, compute: Callable[[], Value]) -> Value | None:
    """The result, or None if it needs more calls than these."""

    left = float(calls)

    def count(frame: FrameType, event: str, _argument: object) -> Callable[..., Any] | None:
        nonlocal left
        left -= 1 if event == "call" else _SHARE_OF_A_LINE
        if left < 0:
            if _can_stop(frame):
                raise _Spent
            left = _REPRIEVE
        return count if event != "call" or frame.f_globals.get("__name__") in _LOOPING_MODULES else None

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
