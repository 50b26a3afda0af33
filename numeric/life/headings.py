"""Tell from its heading what a column of a life table holds."""

import re
import unicodedata
from typing import Literal

from numeric.tabular import Column, Table

Role = Literal[
    "age",
    "survivors",
    "probabilities",
    "rates",
    "deaths",
    "population",
    "nax",
    "dx",
    "Lx",
    "Tx",
    "ex",
]
Unit = Literal["deaths", "rate", "probability", "share", "percent"]

_SYMBOL = re.compile(r"n?([almqdte])x?n?|n?([almqdte])nx")
_SYMBOLS: dict[str, Role] = {
    "l": "survivors",
    "q": "probabilities",
    "m": "rates",
    "a": "nax",
    "d": "dx",
    "t": "Tx",
    "e": "ex",
}
_NAMES: dict[Role, str] = {
    "age": r"x|(exact|start|lower)?ages?(group|grp|interval|class|band|range|start|last|birthday)*x?|alter|edad",
    "survivors": r"survivors?(hip)?|surviving|alive|living|lives|sur?vivants?|vivan[ts]+|uberlebende",
    "probabilities": r"(death|mortality)?prob(ability|abilities)?(dying|death)?|quotients?",
    "rates": r"(central|agespecific)?(death|mortality)?rates?|hazard|taux",
    "deaths": r"deaths?(count|observed|registered)?|dying|died|dead|deces|morts|sterbefalle",
    "population": r"(mid|midyear|average|mean|resident)?(population|pop|popn)(size|count|risk)?|exposures?|n?[nk]x",
    "Lx": r"personyears(lived)?",
    "ex": r"(life)?expectancy|expectationlife",
}
_PER = re.compile(r"(?:\bper|\bpour|/|×|\*) ?(10{2,6}|10{0,2}(?:[ ,.']000)+)(?!\d)|^(10{3,6})(?= ?[*×]? ?n?[qm])")
_FILLER = re.compile(
    r"\b((between|at|to) (exact )?ages? x.*|(in )?years?(?! lived)|yrs|all|causes?|total|number|no|of|at|the|persons)\b"
)
_CAUSE_UNITS: dict[Unit, str] = {
    "percent": r"%|\b(percent(age)?|per cent|pct)\b",
    "share": r"\b(share|fraction|proportion)\b",
    "rate": r"\b(n?mx|rates?)\b",
    "probability": r"\b(n?qx|prob|probability)\b",
    "deaths": r"\b(n?dx|deaths?)\b",
}


def recognise(table: Table) -> dict[Role, list[Column]]:
    """The columns that answer to each role. More than one is a doubt for the caller to settle."""
    found: dict[Role, list[Column]] = {}
    for column in table.columns:
        roles = (_role(heading) for heading in (column.name, *column.other_headings))
        if role := next(filter(None, roles), None):
            found.setdefault(role, []).append(column)

    # Capitals tell Lx from lx and Ex, the exposure, from ex, unless a spreadsheet or a typist has changed them.
    living = found.get("survivors", [])
    capital = [column for column in living if re.fullmatch(r"n?L[\W_]?[xX]?\W?", column.name)]
    capital = capital[1:] if len(capital) == len(living) else capital
    if capital:
        found["survivors"] = [column for column in living if column not in capital]
        found["Lx"] = capital
    elif len(living) == 1 and _is_person_years(living[0]) and {"probabilities", "rates", "population"} & {*found}:
        found["Lx"] = found.pop("survivors")
    if [column.name for role in ("dx", "ex") for column in found.get(role, [])] == ["Dx", "Ex"]:
        found.setdefault("population", found.pop("ex"))
    return {role: columns for role, columns in found.items() if columns}


def scale_of(column: Column) -> float | None:
    """1000 for a heading such as `rate per 1,000` or `1000qx`."""
    heading = _all_headings(column)
    if match := _PER.search(heading):
        return float(re.sub(r"\D", "", match[0]))
    if "‰" in heading:
        return 1000
    return 100 if "%" in heading else None


def cause_unit(column: Column) -> Unit | None:
    """What a cause's heading says of its figures, as in `mx_cancer` or `smallpox share`."""
    heading = _all_headings(column)
    return next((unit for unit, pattern in _CAUSE_UNITS.items() if re.search(pattern, heading)), None)


def is_in_percent(column: Column) -> bool:
    """Whether the cells themselves carry the sign, as a spreadsheet saves them."""
    texts = [cell.text for cell in column.cells if not cell.is_missing and cell.text != "0"]
    return bool(texts) and all(text.endswith("%") for text in texts)


def _all_headings(column: Column) -> str:
    sign = "%" if is_in_percent(column) else ""
    return " ".join((column.name, *column.other_headings, sign)).casefold().replace("_", " ")


def _is_person_years(column: Column) -> bool:
    """A lone `Lx`, unless it starts from a round number as survivors do."""
    first = column.cells[0].number
    return bool(re.fullmatch(r"L\W?x\W?", column.name)) and not (first and re.fullmatch("10*", str(first.value)))


def _role(heading: str) -> Role | None:
    plain = "".join(c for c in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(c))
    plain = _PER.sub(" ", plain.replace("_", " ").casefold())
    # A symbol may stand beside its explanation, as in "Number surviving (lx)" or "lx - number left alive".
    beside = re.fullmatch(r".*[(\[ ](n?[almqdte]x)[)\]]?|(n?[almqdte]x) ?(?:[-:=] ).*", plain.strip())
    symbol = _letters(plain)
    if beside and not _SYMBOL.fullmatch(symbol) and (beside[2] or plain.rstrip()[-1] in ")]"):
        symbol = beside[1] or beside[2]
    if (match := _SYMBOL.fullmatch(symbol)) and ("x" in symbol or symbol in ("l", "q")):
        letter = match[1] or match[2]
        return "Lx" if letter == "l" and symbol.startswith("n") else _SYMBOLS[letter]
    words = _letters(_FILLER.sub(" ", re.sub(r"person.years|mid.year", lambda match: _letters(match[0]), plain)))
    return next((role for role, pattern in _NAMES.items() if re.fullmatch(pattern, words)), None)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
