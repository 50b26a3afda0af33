"""Open a user's file as text, however their editor or spreadsheet saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

MAX_FILE_BYTES = 20_000_000
GARBLED = "the text is neither UTF-8 nor Western European, so its letters were misread; save the file as UTF-8"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# A word of Chinese, Greek or Russian in a legacy code page. Western words have no four accented letters in a row.
_FOREIGN_WORD = re.compile(rb"([\x80-\xff])(?!\1)[\x80-\xff]{3,}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_LINE_END = re.compile("\r\r\n|\r\n|[\r\x85\u2028\u2029]")


class UnreadableFile(ValueError):
    """A file cannot be used. The message names the file, the place in it where there is one, and the cause."""

    def __init__(self, path: Path | str, cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path = path
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        place = "" if self.line is None else f", line {self.line}"
        return f"{self.path}{place}: {self.cause}"


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ended by a line feed."""
    return decode(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    """The content of a file of at most `MAX_FILE_BYTES`."""
    try:
        if path.is_dir():
            raise UnreadableFile(path, "this is a folder; name a file inside it")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to ask for
    except FileNotFoundError:
        raise UnreadableFile(path, "no such file") from None
    except OSError as error:
        raise UnreadableFile(path, f"cannot be opened ({error.strerror})") from None
    if len(content) > MAX_FILE_BYTES:
        raise UnreadableFile(path, f"larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB")
    return content


def decode(content: bytes, path: Path) -> str:
    """Bytes as text. `path` serves only to name the file in an error."""
    encoding = _encoding(content)
    with suppress(UnicodeDecodeError):
        text = _from_utf8(content) if encoding == "utf-8" else content.decode(encoding)
        # Joined files carry a mark in the middle, and DOS programs end a file with Ctrl-Z.
        text = _LINE_END.sub("\n", text.replace("\ufeff", "").removesuffix("\x1a"))
        if not _CONTROL_CHARACTER.search(text):
            return text
    raise UnreadableFile(path, "not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8 text")


def first_garbled_line(content: bytes) -> int | None:
    """Where `decode` first misreads a file that is in some other code page. A file does not tell which it is."""
    word = _FOREIGN_WORD.search(content) if _encoding(content) == "cp1252" else None
    return len(content[: word.end()].splitlines()) if word else None


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in its digits, spaces and line ends, each of which has one zero byte.
    zeros_first, zeros_second = content[0::2].count(0), content[1::2].count(0)
    if zeros_second > 4 * zeros_first:
        return "utf-16-le"
    if zeros_first > 4 * zeros_second:
        return "utf-16-be"
    well_formed = content.decode("utf-8", "ignore")
    strays = len(content) - len(well_formed.encode())
    beyond_ascii = len(well_formed) - len(well_formed.encode("ascii", "ignore"))
    return "utf-8" if strays <= beyond_ascii else "cp1252"


def _from_utf8(content: bytes) -> str:
    """A byte that is not UTF-8 was pasted in from Windows-1252."""
    text = content.decode("utf-8", "surrogateescape")
    return _STRAY_BYTE.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)
