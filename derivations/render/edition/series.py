"""One `[[figure.series]]` of an edition file, as points: a column, curves fitted to one, or a claim's formula."""

import math
from dataclasses import dataclass

import numpy as np

from derivations.claims.reading.written import read_claim
from derivations.errors import InputError, unknown
from derivations.files.source import Source
from derivations.files.toml_file import Entry
from derivations.models.numpy_functions import NumpyFunction
from derivations.notation.plain.plain_reader import plain_name
from derivations.notation.terms import Term
from derivations.render.statements import read_formulas
from derivations.tables.table import PrintedTable
from numeric.growth.curves import Floats, Logistic
from numeric.growth.fitting import fit_logistic
from numeric.growth.historical import REGRESSIONS, THREE_POINTS, historical_estimates

_LEAST_SQUARES = "least squares"
_METHODS = (_LEAST_SQUARES, THREE_POINTS, *REGRESSIONS)
_SHARED_KEYS = ("label", "y", "first", "last")
_POINTS = 600
_TRANSIENT, _KEPT = 600, 200


@dataclass(frozen=True)
class Series:
    """`style` is line, points or orbit. `cells` are the table's id, the column's heading and each point's row."""

    label: str
    x: Floats
    y: Floats
    style: str = "line"
    panel: str = ""
    marks_extrema: bool = False
    cells: tuple[str, str, tuple[str, ...]] | None = None
    claim: str = ""


def number(value: object, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"`{key}` must be a number")
    return float(value)


def read_series(entry: Entry, source: Source, span: tuple[float, float] | None) -> list[Series]:
    """`span` is the figure's range of x. Raises `InputError`."""
    first = number(entry.values["first"], "first") if "first" in entry.values else -math.inf
    last = number(entry.values["last"], "last") if "last" in entry.values else math.inf
    if "claim" in entry.values:
        if span is None:
            raise InputError("a figure that draws a formula needs `x_range`")
        return _of_claim(entry, source, np.linspace(max(first, span[0]), min(last, span[1]), _POINTS))
    if "column" not in entry.values:
        raise InputError("a series needs a `column` or a `claim`")
    column = _column(entry, source, first, last)
    return _fitted(entry, column, span) if "methods" in entry.values else [column]


def table_named(source: Source, name: str) -> PrintedTable:
    tables = {table.id: table for table in source.tables}
    if name not in tables:
        raise unknown("table", name, tables)
    return tables[name]


def _column(entry: Entry, source: Source, first: float, last: float) -> Series:
    entry.allow((*_SHARED_KEYS, "column", "methods", "points", "extrema"))
    if "." not in entry.text("column"):
        raise InputError('write `column` as "TABLE.COLUMN"')
    table_name, _, name = entry.text("column").rpartition(".")
    table = table_named(source, table_name)
    columns = {column.name: column for column in table.columns}
    if name not in columns:
        raise unknown("column", name, columns)
    points = sorted(
        (float(position), float(cell.number.value), row.text)
        for position, row, cell in zip(table.positions, table.index.cells, columns[name].cells, strict=True)
        if cell.number and first <= position <= last
    )
    if not points:
        raise InputError(f"{entry.text('column')} has no number to draw")
    x, y, rows = zip(*points, strict=True)
    style = "points" if _flag(entry, "points") else "line"
    cells = table.id, columns[name].heading, rows
    label = entry.text("label") or columns[name].heading
    return Series(label, np.array(x), np.array(y), style, entry.text("y"), _flag(entry, "extrema"), cells)


def _flag(entry: Entry, key: str) -> bool:
    if not isinstance(value := entry.values.get(key, False), bool):
        raise InputError(f"`{key}` must be true or false")
    return value


def _fitted(entry: Entry, column: Series, span: tuple[float, float] | None) -> list[Series]:
    """A method that gives no curve gives a series with no points, whose label says so."""
    start, end = span or (column.x[0], column.x[-1])
    x = np.linspace(start, end, _POINTS)
    try:
        fits = {found.method: found for found in historical_estimates(column.x, column.y)}
        found = []
        for method in entry.texts("methods"):
            if method not in _METHODS:
                raise unknown("method", method, _METHODS)
            fit = fit_logistic(column.x, column.y) if method == _LEAST_SQUARES else fits[method]
            label = f"{method[0].upper()}{method[1:]} {entry.text('label')}".strip()
            if fit.K is None or fit.r is None or fit.t_mid is None:
                found.append(Series(f"{label}: no curve", x[:0], x[:0], panel=column.panel))
            else:
                ceiling = f"{fit.K:,.0f}" if fit.K >= 1000 else f"{fit.K:.4g}"
                curve = Logistic(fit.K, fit.r, fit.t_mid)
                found.append(Series(f"{label}: ceiling {ceiling}", x, curve(x), panel=column.panel))
    except ValueError as error:
        raise InputError(str(error)) from None
    return found


def _of_claim(entry: Entry, source: Source, x: Floats) -> list[Series]:
    entry.allow((*_SHARED_KEYS, "claim", "formula", "variable", "values", "iterate"))
    claims = {claim.id: claim for claim in source.claims}
    if (name := entry.text("claim")) not in claims:
        raise unknown("claim", name, claims)
    written = read_claim(claims[name])
    term = written.statement.sides[-1]
    if text := entry.text("formula"):
        formula, *more = read_formulas(entry.formulas("formula")[0] if "$" in text else text)
        if formula.ops or more:
            raise InputError("`formula` is one expression, with no relation")
        own = {*claims[name].symbols, *written.macros}
        term = formula.sides[0].substitute({letter: Term("constant", name=letter) for letter in {"e", "pi"} - own})
    term = written.expand(term)
    if term.functions or term.has("sum", "product", "limit", "order"):
        raise InputError(f"{name}: a formula with an unknown function, a sum, a limit or a remainder cannot be drawn")
    if not entry.text("variable"):
        raise InputError("a series that draws a formula needs `variable`, the letter along the x axis")
    function, found = NumpyFunction(term, plain_name(entry.text("variable"))), []
    iterated = plain_name(entry.text("iterate"))
    for label, values in _members(entry):
        with np.errstate(all="ignore"):
            points = _orbits(function, x, iterated, values) if iterated else (x, function(x, **values) + 0 * x)
        if not np.isfinite(points[1]).any():
            raise InputError(f"{name}: the formula has no value in `x_range`")
        found.append(Series(label, *points, "orbit" if iterated else "line", entry.text("y"), claim=name))
    return found


def _members(entry: Entry) -> list[tuple[str, dict[str, float]]]:
    """The label and the values of each curve. One name may have a list of values, which makes a family."""
    given = entry.values.get("values", {})
    if not isinstance(given, dict) or sum(isinstance(value, list) for value in given.values()) > 1:
        raise InputError("write `values` as { a = 1, b = [1, 2] }, with at most one list")
    label = entry.text("label")
    fixed = {plain_name(name): number(value, name) for name, value in given.items() if not isinstance(value, list)}
    varied = next((name for name in given if isinstance(given[name], list)), None)
    if varied is None:
        return [(label, fixed)]
    values = [number(value, varied) for value in given[varied]]
    return [
        (f"{label} {varied} = {value:g}".strip().replace("= -", "= −"), fixed | {plain_name(varied): value})
        for value in values
    ]


def _orbits(step: NumpyFunction, x: Floats, name: str, values: dict[str, float]) -> tuple[Floats, Floats]:
    """For each x, the values that `name` visits in the long run."""
    if name not in values:
        raise InputError(f"`values` needs a first value for {name}")
    visited = [np.full_like(x, values[name])]
    for _ in range(_TRANSIENT + _KEPT):
        visited.append(step(x, **{**values, name: visited[-1]}))
    return np.tile(x, _KEPT), np.concatenate(visited[-_KEPT:])
