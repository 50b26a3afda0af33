"""A `[fit.NAME]` of a claim file: the least-squares logistic curve through a column of a table."""

from collections.abc import Sequence
from fractions import Fraction

from derivations.errors import InputError
from derivations.files.toml_file import Entry
from numeric import fit_logistic

_PARAMETERS = ("K", "r", "t_mid")


def estimates(entry: Entry, cells: Sequence[tuple[Fraction, str]]) -> tuple[tuple[str, float], ...]:
    """K, r, t_mid and sse. Raises `ValueError`."""
    entry.allow(("column", "first", "last", "through", "note", *_PARAMETERS))
    first = _number(entry.values.get("first", "-inf"), "first")
    last = _number(entry.values.get("last", "inf"), "last")
    points = [(float(time), float(text)) for time, text in cells if first <= time <= last]
    through = entry.values.get("through")
    if through is not None and (not isinstance(through, list) or len(through) != 2):
        raise InputError("`through` is a time and a value, as in through = [1815, 3.627]")
    point = (_number(through[0], "through"), _number(through[1], "through")) if through else None
    held = {name: _number(entry.values[name], name) for name in _PARAMETERS if name in entry.values}
    fit = fit_logistic([time for time, _ in points], [value for _, value in points], through=point, **held)
    if not fit.identifiable:
        raise InputError(f"the data do not fix the curve: {fit.warnings[0]}")
    return tuple((name, float(getattr(fit, name))) for name in (*_PARAMETERS, "sse"))


def _number(value: object, key: str) -> float:
    try:
        return float(str(value))
    except ValueError:
        raise InputError(f"`{key}` must be a number") from None
