"""What `fit` and `lifetable` share: their flags, and the reading of a number in one."""

from pathlib import Path
from typing import Annotated

import typer

from numeric.printed import DecimalMark, read_number

TableFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="CSV, TSV, aligned text, a Markdown table or xlsx.", readable=False)
]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="The decimal mark, to settle 1,234.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Plot = Annotated[Path | None, typer.Option(metavar="IMAGE", help="Draw the curves in a .png, .svg or .pdf file.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Let --plot replace an existing file.")]

_MARKS: dict[str, DecimalMark] = {"point": ".", ".": ".", "comma": ",", ",": ","}


def decimal_mark(text: str | None) -> DecimalMark | None:
    if text is not None and text.lower() not in _MARKS:
        raise ValueError(f"--decimal takes point or comma, not '{text}'")
    return None if text is None else _MARKS[text.lower()]


def option_number(text: str, option: str) -> float:
    number = None if "," in text else read_number(text)  # a comma could be a decimal mark, a grouping or a list
    if number is None or abs(number.value) > 10**100:
        raise ValueError(f"{option} needs one number, written like 1234.5 or 1.2e6, not '{text}'")
    return float(number)
