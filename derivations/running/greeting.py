"""How a worker says that it has loaded, and what its last words mean if it never does.

Until the greeting, a worker's output is whatever Python and the imported modules print. After it come only messages.
"""

import re
import signal

GREETING = b"rederive: the worker has loaded\n"
# One frame of a traceback, with the indented lines that quote its source.
_FRAME = re.compile(r'^  File "(.+)", line (\d+).*\n(?:    .*\n)*', re.MULTILINE)
_LONGEST_CAUSE = 400


def cause_in(output: str) -> str:
    """The exception and its place, if the output ends in a traceback. Otherwise nothing."""
    frames = list(_FRAME.finditer(output))
    if not frames:
        return ""
    place = next((frame for frame in reversed(frames) if not frame[1].startswith("<frozen")), frames[-1])
    exception = " ".join(output[frames[-1].end() :].split())[:_LONGEST_CAUSE]
    return f"{exception} ({place[1]}, line {place[2]})"


def cause_of_exit(status: int, output: str) -> str:
    if cause := cause_in(output):
        return cause
    names = {-number: number.name for number in signal.Signals}
    ending = f"it was killed by {names[status]}" if status in names else f"it exited with status {status}"
    last_words = " ".join(output.split())[-_LONGEST_CAUSE:]
    return f"{ending}, after printing: {last_words}" if last_words else ending
