"""A figure as SVG. Curves differ in their dashes as well as in their colour."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D

from derivations.render.edition.plans import Figure
from derivations.render.edition.series import Series
from derivations.render.plain_text import printable
from derivations.tables.results import Misprint
from numeric.growth.curves import Floats
from numeric.printed import read_number

_INK = "#1f2328"
_COLOURS = ("#0b5394", "#c2410c", "#00795c", "#8e3b8e", "#8a6d00", "#2b8cbe", "#555555", "#b0306a")
_DASHES = ((), (5, 2), (1, 1.5), (6, 1.5, 1, 1.5), (2.5, 1.5), (10, 2), (5, 1.5, 1, 1.5, 1, 1.5), (2, 4))
_STYLE: Any = {
    "font.size": 11,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "path",
    "svg.hashsalt": "rederive",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
}
# A misprint is marked where it would move a point by this share of the column's range.
_VISIBLE = 0.01


@dataclass(frozen=True)
class Drawing:
    """`mended` counts the cells that are drawn at their suggested value. `remarks` say in words what is marked."""

    svg: bytes
    width: int
    height: int
    mended: int
    remarks: tuple[str, ...]


def draw(figure: Figure, misprints: Sequence[Misprint]) -> Drawing:
    panels = list(dict.fromkeys(series.panel or figure.y for series in figure.series))
    labels = [series.label for series in figure.series if series.label]
    columns = _legend_columns(labels)
    size = 6.0, 2.0 + 1.7 * len(panels) + 0.24 * math.ceil(len(labels) / columns)
    strokes = cycle(zip(_COLOURS, _DASHES, strict=True))
    mended, remarks, keys = 0, [], {}
    with matplotlib.rc_context(_STYLE):
        canvas = Canvas(figsize=size, layout="constrained")
        stack = dict(zip(panels, canvas.subplots(len(panels), sharex=True, squeeze=False)[:, 0], strict=True))
        for series in figure.series:
            axes, y = stack[series.panel or figure.y], _mended(series, misprints)
            keys[series.label] = _plot(axes, series, y, next(strokes) if series.style == "line" else None)
            if series.cells:
                mended += int(np.sum(y != series.y))
                if (far := np.abs(y - series.y) > _VISIBLE * np.ptp(y)).any():
                    (keys["As misprinted"],) = axes.plot(series.x[far], series.y[far], "x", color="#b42318")
            if series.marks_extrema:
                remarks.append(f"{series.label}: {', '.join(_mark_extrema(axes, series.x, y)) or 'no extremum'}.")
        for label, axes in stack.items():
            axes.set(ylabel=printable(label), xlim=figure.x_range)
            axes.grid(color="#e8e6e1", linewidth=0.6)
            axes.set_axisbelow(True)
            if np.abs(axes.get_ylim()).max() >= 10_000:
                axes.yaxis.set_major_formatter("{x:,.12g}")
        stack[panels[0]].set(ylim=figure.y_range)
        stack[panels[-1]].set(xlabel=printable(figure.x))
        keys.pop("", None)
        if keys:
            names = list(map(printable, keys))
            place: Any = "outside lower center"
            canvas.legend(keys.values(), names, loc=place, ncols=columns, frameon=False, fontsize=9.5, columnspacing=1)
        image = io.BytesIO()
        canvas.savefig(image, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return Drawing(image.getvalue(), round(100 * size[0]), round(100 * size[1]), mended, tuple(remarks))


def _legend_columns(labels: Sequence[str]) -> int:
    longest = max(map(len, labels), default=0)
    if longest <= 14:
        return 3
    return 2 if longest <= 32 else 1


def _mended(series: Series, misprints: Sequence[Misprint]) -> Floats:
    y = series.y.copy()
    if series.cells:
        table, column, rows = series.cells
        for misprint in misprints:
            is_here = (misprint.table, misprint.column) == (table, column) and misprint.row in rows
            if is_here and misprint.cause is None and (suggested := read_number(misprint.suggested)):
                y[rows.index(misprint.row)] = float(suggested.value)
    return y


def _plot(axes: Axes, series: Series, y: Floats, stroke: tuple[str, tuple[float, ...]] | None) -> Line2D:
    """Returns what stands for the series in the legend."""
    if stroke:
        return axes.plot(series.x, y, color=stroke[0], linestyle=(0, stroke[1]) if stroke[1] else "-")[0]
    if series.style == "points":
        return axes.plot(series.x, y, "o", color=_INK, markersize=3.5, zorder=3)[0]
    axes.plot(series.x, y, ".", color=_INK, markersize=1.0, markeredgewidth=0, alpha=0.7, rasterized=True)
    return Line2D([], [], color=_INK, marker=".", markersize=3, linestyle="")


def _mark_extrema(axes: Axes, x: Floats, y: Floats) -> list[str]:
    found = []
    slopes = np.sign(np.diff(y))
    for place in np.flatnonzero(slopes[:-1] * slopes[1:] < 0) + 1:
        is_peak = slopes[place] < 0
        found.append(f"{'maximum' if is_peak else 'minimum'} at {x[place]:g}")
        axes.plot(x[place], y[place], "^" if is_peak else "v", color=_INK, markersize=6)
        axes.annotate(
            f"{found[-1][:3]}. at {x[place]:g}",
            (x[place], y[place]),
            xytext=(0, 7 if is_peak else -16),
            textcoords="offset points",
            ha="center",
            fontsize=10,
        )
    axes.margins(y=0.2)
    return found
