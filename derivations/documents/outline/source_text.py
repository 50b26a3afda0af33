"""The text of one file of a document."""

from pathlib import Path

from derivations import size_limits
from derivations.documents.outline.passages import Gap
from derivations.errors import InputError
from numeric.decoding import GARBLED, UnreadableFile, decode, first_garbled_line, read_bytes


def source_text(path: Path, most_bytes: int = size_limits.CLAIM_FILE_BYTES) -> tuple[str, list[Gap]]:
    """The text, and a notice if its letters were misread."""
    try:
        content = read_bytes(path)
        if len(content) > most_bytes:
            raise InputError(f"{path}: a document may have at most {most_bytes:,} bytes")
        text = decode(content, path)
    except UnreadableFile as error:
        raise InputError(str(error)) from None
    line = first_garbled_line(content)
    return text, [Gap(path.name, GARBLED, str(path), line)] if line else []
