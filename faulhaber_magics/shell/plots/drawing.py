"""Pictures as PNG. It never touches pyplot, so the user's figures and backend stay as they are."""

from __future__ import annotations

import io
import math
import warnings
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from faulhaber_magics.shell.plots.pictures import Graph, HeatMap, Picture

INCHES = (6.4, 4.0)
_DOTS_AN_INCH = 150
_MOST_LABELS = 12
_MOST_SEPARATE_COLOURS = 12
_WORDS_STAY_WORDS: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.titlesize": "medium",
}


def png(picture: Picture) -> bytes:
    with rc_context(_WORDS_STAY_WORDS), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A missing glyph is no reason to print a warning.
        figure = Figure(figsize=INCHES, layout="constrained")
        axes = figure.add_subplot(title=picture.title)
        if isinstance(picture, Graph):
            _graph(axes, picture)
        else:
            _heat_map(axes, picture)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=_DOTS_AN_INCH)
    return image.getvalue()


def _graph(axes: Axes, graph: Graph) -> None:
    for series in graph.series:
        if series.style == "bars":
            axes.bar(series.xs, series.ys, width=0.6, color="0.75", label=series.label)
        elif series.style == "dots":
            axes.plot(series.xs, series.ys, "o", markersize=4, label=series.label)
        else:
            axes.plot(series.xs, series.ys, label=series.label)
    if all(series.style != "curve" for series in graph.series):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel(graph.x_label)
    axes.set_axisbelow(True)
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    if 1 < len(graph.series) <= _MOST_LABELS:
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def _heat_map(axes: Axes, heat: HeatMap) -> None:
    values = {value for row in heat.cells for value in row if not math.isnan(value)} or {0.0}
    low, high = min(0.0, *values), max(1.0, *values)
    colours = colormaps["RdBu" if low < 0 else "Blues"]
    if low < 0:
        high = max(high, -low)
        low = -high
    is_whole = all(value.is_integer() for value in values)
    if is_whole and high - low < _MOST_SEPARATE_COLOURS:
        colours, low, high = colours.resampled(int(high - low) + 1), low - 0.5, high + 0.5
    top, left = heat.rows.first - 0.5, heat.columns.first - 0.5
    image = axes.imshow(
        heat.cells,
        cmap=colours.with_extremes(bad="0.6"),
        vmin=low,
        vmax=high,
        extent=(left, left + len(heat.cells[0]), top + len(heat.cells), top),
        interpolation="nearest",
        aspect="equal" if 1 / 3 < len(heat.cells) / len(heat.cells[0]) < 3 else "auto",
    )
    axes.set(xlabel=heat.columns.label, ylabel=heat.rows.label)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    label = "±log₁₀(1 + |value|)" if heat.logarithmic else ""
    axes.figure.colorbar(image, ax=axes, label=label, ticks=MaxNLocator(integer=is_whole))
