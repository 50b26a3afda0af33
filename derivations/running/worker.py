"""A worker process. It reads tasks from standard input and writes messages to standard output, both pickled."""

import gc
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Generator
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

from derivations.errors import InputError
from derivations.running.greeting import GREETING, cause_in

# Terms are nested at most 200 deep, but each level takes several frames, and derivatives nest deeper.
_FRAMES = 8_000
_STACK_BYTES = 128 * 2**20


def _load(channel: BinaryIO) -> None:
    """Import the engine and greet the parent, or end the process with a traceback for the parent to read."""
    gc.set_threshold(100_000, 20, 50)  # at its defaults the collector spends a tenth of a run on the caches
    try:
        import_module("derivations.engine.judge")
    except BaseException:
        os.write(2, f"\n{traceback.format_exc()}".encode(errors="replace"))
        os._exit(1)
    gc.freeze()
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    channel.write(GREETING)
    channel.flush()


def _failure(error: BaseException) -> tuple[str, str]:
    """A module that is imported on first use may be as broken as one that is imported at the start."""
    frames = traceback.extract_tb(error.__traceback__)
    is_in_import = isinstance(error, ImportError) or any(frame.name == "<module>" for frame in frames)
    if is_in_import and not isinstance(error, MemoryError | RecursionError):
        return "broken", cause_in("".join(traceback.format_exception(error)))
    fault = f"{type(error).__name__}: {str(error)[:200]}, in {frames[-1].name}"
    return "failed", f"internal error ({fault}); please report it"


def _serve(tasks: SimpleQueue[Any], channel: BinaryIO) -> None:
    def send(kind: str, value: object) -> None:
        channel.write(pickle.dumps((kind, value)))
        channel.flush()

    _load(channel)
    while True:
        home, name, args, reports_progress = tasks.get()
        try:
            function = getattr(import_module(home), name)
            send("started", None)
            value = function(*args, **({"so_far": lambda value: send("so far", value)} if reports_progress else {}))
            if isinstance(value, Generator):
                for item in value:
                    send("so far", item)
                value = None
            send("done", value)
        except InputError as error:
            send("refused", str(error))
        except BaseException as error:  # a fault of ours must cost one task, not the run
            send(*_failure(error))
        gc.collect(1)  # what the task left behind, while it is still young and quick to find


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel = os.fdopen(os.dup(1), "wb")
    sys.setrecursionlimit(_FRAMES)
    sys.set_int_max_str_digits(0)
    threading.stack_size(_STACK_BYTES)
    tasks: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_serve, args=(tasks, channel), daemon=True).start()
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # the parent is gone, so even a task in progress ends here


if __name__ == "__main__":
    main()
