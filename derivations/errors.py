"""The errors that users see."""

import difflib
from collections.abc import Collection


class InputError(ValueError):
    """Input that cannot be used. The message gives the place and the cause."""


class StartError(RuntimeError):
    """A worker process cannot load, so nothing can be checked. The fault lies in the installation, not in the input."""


def located(cause: str, text: str, position: int) -> InputError:
    """An error that shows the text around `position`, with a caret under it."""
    start = max(0, position - 50)
    excerpt = "".join(letter if letter.isprintable() else " " for letter in text[start : position + 40])
    return InputError(f"column {position + 1}: {cause}\n  {excerpt}\n  {' ' * (position - start)}^")


def unknown(kind: str, name: str, known: Collection[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest that is."""
    if nearest := difflib.get_close_matches(name, list(known), 1):
        return InputError(f"unknown {kind} {name}; did you mean {nearest[0]}?")
    return InputError(f"unknown {kind} {name}; there {'are' if len(known) != 1 else 'is'} {', '.join(known) or 'none'}")
