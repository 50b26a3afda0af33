"""Build a life table from the table in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from numeric.decoding import UnreadableFile
from numeric.life.age_groups import by_rising_age, select_rows
from numeric.life.causes import cause_share
from numeric.life.columns import Columns
from numeric.life.headings import Role, Unit
from numeric.life.observations import by_age, share_of_deaths
from numeric.life.result import ImpossibleData, LifeTable, Method
from numeric.life.tables import life_table
from numeric.tabular import Table
from numeric.vectors import Floats

_ROUNDING = 1e-3  # of the survivors at the first age
_DISAGREEMENT = 0.15  # years; a life expectancy printed to one decimal is within a third of this


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `rederive lifetable`. `named` holds the columns that the user chose, by role."""

    named: Mapping[Role, str] = field(default_factory=dict)
    where: tuple[tuple[str, str], ...] = ()
    per: float | None = None
    ignore_nax: bool = False
    last_expectancy: float | None = None
    causes: tuple[str, ...] = ()
    cause_unit: Unit | None = None
    bernoulli: tuple[float, float] | None = None
    method: Method = "duvillard"
    graduate: bool = False


def life_table_from(table: Table, request: Request) -> LifeTable:
    """Its conventions begin with how the file was read. Impossible data raise `UnreadableFile`, with their line."""
    if len(table.rows) < 2:
        raise UnreadableFile(table.path, "a life table needs at least two ages, running down the page")
    columns = Columns(select_rows(table, request.where), request.named, request.causes, request.per)
    needed = columns.require(columns.source())
    rows, groups = by_rising_age(columns.table, columns.require("age"), needed)
    if len(groups) < 2:
        raise UnreadableFile(table.path, "a life table needs at least two ages, and fewer are left")
    try:
        return _compute(replace(columns, table=rows), np.array([group.start for group in groups]), request)
    except ImpossibleData as error:
        line = next(group.cell.line for group in groups if group.start == error.age)
        raise UnreadableFile(table.path, error.cause, line) from None
    except UnreadableFile:
        raise
    except ValueError as error:
        raise UnreadableFile(table.path, str(error)) from None


def _compute(columns: Columns, ages: Floats, request: Request) -> LifeTable:
    conventions, warnings = [], list(columns.table.warnings)
    source = columns.source()
    inputs: dict[Role, Floats] = {}
    read = [f"ages from {columns.require('age').label}"]
    roles: tuple[Role, ...] = ("deaths", "population") if source == "population" else (source,)
    for role in roles:
        column = columns.require(role)
        scale = columns.scale(column) if role in ("rates", "probabilities") else 1
        inputs[role] = columns.numbers(column) / scale
        read.append(f"{role} from {column.label}" + (f" (per {scale:,.10g})" if scale != 1 else ""))
    nax = None if request.ignore_nax else _nax(columns, ages, read, warnings)
    if source not in ("rates", "population") and request.last_expectancy is None:
        nax = _with_open_group(columns, ages, nax, read)
    conventions.append(f"Read {', '.join(read)}.")
    if names := [column.name for column in columns.passed_over]:
        conventions.append(f"Not used, as they may describe another table in the file: {', '.join(names)}.")

    def compute(share: Floats | None, *, graduate: bool) -> LifeTable:
        return life_table(
            ages,
            survivors=inputs.get("survivors"),
            probabilities=inputs.get("probabilities"),
            rates=inputs.get("rates"),
            deaths=inputs.get("deaths"),
            population=inputs.get("population"),
            nax=nax,
            last_expectancy=request.last_expectancy,
            remove_share=share,
            bernoulli=request.bernoulli,
            method=request.method,
            graduate=graduate,
        )

    result = compute(None, graduate=False)  # a fault of the table itself is named before any that it causes
    if request.causes:
        total = np.zeros_like(ages)
        for name in request.causes:
            share, convention, doubts = cause_share(columns, columns.table.column(name), ages, request.cause_unit)
            total += share
            conventions.append(convention)
            warnings += doubts
        share = share_of_deaths(ages, 100 * total, np.full_like(ages, 100), unit="%")
        result = compute(share, graduate=request.graduate)
    warnings += _disagreement(columns, result)
    return replace(result, conventions=(*conventions, *result.conventions), warnings=(*result.warnings, *warnings))


def _nax(columns: Columns, ages: Floats, read: list[str], warnings: list[str]) -> Floats | None:
    widths = np.diff(ages)
    if column := columns.get("nax"):
        nax = columns.numbers(column)
        read.append(f"nax from {column.label}")
        wide = nax[:-1][(widths >= 4) & ~np.isnan(nax[:-1])]
        if len(wide) > 1 and (wide < 1).all():
            warnings.append(f"{column.label} stays below 1 in wide groups, and was read as a fraction of each group")
            return np.append(nax[:-1] * widths, np.nan)
        return nax
    lived, survivors = columns.get("Lx"), columns.get("survivors")
    if lived is None or survivors is None:
        return None
    living = by_age(columns.numbers(survivors), "survivors", ages)
    deaths = -np.diff(living)
    by_the_dying = columns.numbers(lived)[:-1] - widths * living[1:]
    slack = _ROUNDING * living[0] * widths
    if not ((by_the_dying >= -slack) & (by_the_dying <= widths * deaths + slack)).all():
        warnings.append(f"{lived.label} does not fit the survivors as their person-years, and gave no nax")
        return None
    nax = np.divide(by_the_dying, deaths, out=widths / 2, where=deaths > 0)
    read.append(f"nax from the person-years in {lived.label}")
    return np.append(np.clip(nax, 0, widths), np.nan)  # rounding can push it out where few die


def _with_open_group(columns: Columns, ages: Floats, nax: Floats | None, read: list[str]) -> Floats | None:
    """Put in the last nax the best figure that the file has for life expectancy at its last age."""

    def last(role: Role) -> float:
        column = columns.get(role)
        if column is None or column.cells[-1].number is None:
            return np.nan
        value = columns.table.number(column.cells[-1], column) / (columns.scale(column) if role == "rates" else 1)
        return value if value > 0 else np.nan

    nax = np.full_like(ages, np.nan) if nax is None else nax.copy()
    # Where the last probability is below 1, the table was cut short, and that row's nax and Lx cover one group only.
    probabilities = columns.get("probabilities")
    is_cut = probabilities is not None and last("probabilities") < columns.scale(probabilities)
    living = last("survivors")
    candidates: list[tuple[Role, float]] = [
        ("Tx", last("Tx") / living if living >= 100 else np.nan),  # more digits than ex, unless few are left
        ("ex", last("ex")),
        ("Tx", last("Tx") / living),
    ]
    if not is_cut:
        candidates += [
            ("nax", nax[-1]),
            ("rates", 1 / last("rates")),
            ("population", last("population") / last("deaths")),
            ("Lx", last("Lx") / living),
        ]
    role, nax[-1] = next((candidate for candidate in candidates if candidate[1] > 0), ("nax", np.nan))
    if role != "nax":
        read.append(f"the open group from {columns.require(role).label}")
    return nax


def _disagreement(columns: Columns, result: LifeTable) -> list[str]:
    column = columns.get("ex")
    if column is None or column.cells[0].number is None:
        return []
    if abs(columns.table.number(column.cells[0], column) - result.life_expectancy) < _DISAGREEMENT:
        return []
    return [f"{column.label} has {column.cells[0].text} at the first age, not {result.life_expectancy:.2f}"]
