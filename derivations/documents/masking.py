"""Taking code and comments out of a text. A comment that speaks to us leaves a mark where it stood."""

import re

from derivations.documents.macros import blanked
from derivations.errors import InputError

# A command and its argument. The argument is in hexadecimal, so that its dollar signs start no formula.
MARK = re.compile(r"\x02(\w+) ([0-9a-f]*)\x03")
_COMMANDS = ("given", "reset", "check", "skip", "assume")
_ADDRESSED = re.compile(r"(?:%+|<!--)\s*rederive\s*:\s*(\S*?):?(?:\s+(.*?))?\s*(?:-->)?", re.DOTALL | re.IGNORECASE)
_LATEX = re.compile(
    r"\\begin\{(?P<code>verbatim\*?|Verbatim|lstlisting|minted|comment|tikzpicture|thebibliography)\}"
    r".*?(?:\\end\{(?P=code)\}|\Z)|\\verb\*?(?P<end>[^\w\s])[^\n]*?(?P=end)|\\iffalse\b(?:(?!\\iffalse).)*?\\fi\b"
    r"|\\(?:url|href)\{[^{}\n]*\}|\\end\{document\}.*|(?P<kept>\\.)|%[^\n]*",
    re.DOTALL,
)
# A fence or a comment that is never closed is taken for text, so that it cannot hide the rest of the file.
_MARKDOWN = re.compile(
    r"^[ \t>]*(?P<fence>`{3,}|~{3,})(?P<language>[^`\n]*)\n(?P<body>.{0,100000}?)^[ \t>]*(?P=fence)[`~]*[ \t]*$"
    r"|\$`(?P<inline>[^`\n]+)`\$|(?P<kept>\\.)|(?P<ticks>`+)[^`\n]+(?P=ticks)|<!--(?:(?!<!--).)*?-->"
    r"|%+[ \t]*rederive[ \t]*:[^\n]*|^(?:[ \t]*>)+(?=[ \t]|$)",
    re.DOTALL | re.MULTILINE,
)


def read_mark(mark: str) -> tuple[str, str]:
    """The command and its argument."""
    command, encoded = mark[1:-1].split(" ")
    return command, bytes.fromhex(encoded).decode()


def masked(text: str, file: str, *, is_markdown: bool) -> str:
    def replacement(match: re.Match[str]) -> str:
        if match["kept"]:
            return match[0]
        if is_markdown and match["inline"]:
            return f"${match['inline']}$"
        if is_markdown and (match["language"] or "").strip(" {}") == "math":
            return f"$$\n{masked(match['body'], file, is_markdown=True)}$$"
        comment = _ADDRESSED.fullmatch(match[0])
        if not comment:
            return blanked(match[0])
        command, argument = comment[1].lower(), comment[2] or ""
        if command not in _COMMANDS or (command == "given" and not argument):
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"{file}:{line}: after `rederive:` comes given FORMULA, reset, check, skip or assume")
        return f"\x02{command} {argument.encode().hex()}\x03{blanked(match[0])}"

    return (_MARKDOWN if is_markdown else _LATEX).sub(replacement, text)
