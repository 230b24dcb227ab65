"""Draws the plots of a report, as described by `isolume.processes.framework.plots`."""

import io
import threading
from collections.abc import Mapping
from datetime import datetime
from typing import Any

import numpy as np

type Plot = Mapping[str, Any]

# Okabe and Ito's colours, which colour-blind readers can tell apart; shapes and dashes differ too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS, _DASHES = "os^Dv<>", ("-", "--", "-.", ":")
_STYLE: Any = {
    "text.parse_math": False,  # a $ in a class name is a dollar
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "font.family": "sans-serif",
}
_MAX_BARS = 30
_drawing = threading.Lock()  # the style is global


def draw(plot: Plot) -> bytes:
    """An SVG."""
    import matplotlib
    from matplotlib.figure import Figure

    with _drawing, matplotlib.rc_context(_STYLE):
        rows = min(len(plot.get("names") or plot.get("rows") or ()), _MAX_BARS)
        figure = Figure(figsize=(4.6, max(3.1, 1.2 + 0.22 * rows)), layout="constrained")
        axes = figure.subplots()
        axes.set(xlabel=plot.get("x_label", ""), ylabel=plot.get("y_label", ""))
        _KINDS[plot["kind"]](axes, plot)
        if 0 < len(axes.get_legend_handles_labels()[0]) <= 12:
            axes.legend(fontsize=8)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None, "Type": None, "Format": None})
    return buffer.getvalue()


def _short(name: Any) -> str:
    text = "".join(character for character in str(name) if character.isprintable())
    return text if len(text) <= 32 else f"{text[:31]}…"


def _lines(axes: Any, plot: Plot) -> None:
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    x = np.array(limits["xlim"])
    for index, (name, line) in enumerate(plot["lines"].items()):
        if None not in line.values():
            colour = _COLOURS[(index + 1) % 7]
            axes.plot(x, line["gain"] * x + line["offset"], _DASHES[index % 4], color=colour, label=_short(name))
    axes.set(**limits)


def _histogram(axes: Any, plot: Plot) -> None:
    axes.stairs(plot["counts"], plot["edges"], fill=True, color="#9ECAE1")
    axes.set(ylabel="pixels", yscale="symlog")
    axes.set_yticks(ticks := 10 ** np.arange(len(str(int(max(plot["counts"]))))), [f"{tick:,}" for tick in ticks])
    for index, (name, value) in enumerate(plot["marks"].items()):
        axes.axvline(value, color=_COLOURS[(index + 1) % 7], linestyle=_DASHES[index % 4], label=f"{name}: {value:.5g}")


def _density(axes: Any, plot: Plot) -> None:
    axes.imshow(np.sqrt(plot["counts"]), origin="lower", extent=plot["extent"], aspect="auto", cmap="Blues")
    _lines(axes, plot)


def _points(axes: Any, plot: Plot) -> None:
    for index, (name, points) in enumerate(plot["groups"].items()):
        if points:
            x, y = np.array(points, float).T
            size = 30 if len(x) < 50 else 6
            axes.scatter(x, y, size, _COLOURS[2 * index % 7], marker=_MARKERS[index % 7], label=_short(name))
    _lines(axes, plot)


def _series(axes: Any, plot: Plot) -> None:
    try:
        times: list[Any] = [datetime.fromisoformat(text).replace(tzinfo=None) for text in plot["times"]]
    except (TypeError, ValueError):
        times = list(range(len(plot["times"])))
        axes.set_xlabel("scene")
    order = np.argsort(times)
    for index, (name, values) in enumerate(plot["series"].items()):
        style = {"color": _COLOURS[index % 7], "marker": _MARKERS[index % 7], "markersize": 3, "linewidth": 1}
        axes.plot(np.array(times)[order], np.array(values, float)[order], label=_short(name), **style)
    axes.tick_params("x", labelrotation=30)


def _bars(axes: Any, plot: Plot) -> None:
    values = np.nan_to_num(np.array(plot["values"], float))
    shown = np.sort(np.argsort(-np.abs(values), kind="stable")[:_MAX_BARS])
    colours = [f"#{plot['colours'][index]}" for index in shown] if plot.get("colours") else _COLOURS[0]
    bars = axes.barh(range(len(shown)), values[shown], color=colours, edgecolor="#555555", linewidth=0.4)
    axes.set_yticks(range(len(shown)), [_short(plot["names"][index]) for index in shown])
    axes.bar_label(bars, [f"{value:.4g}" for value in values[shown]], padding=2)
    axes.set_ylabel(f"the largest {len(shown)} of {len(values)}" if len(shown) < len(values) else "")
    axes.invert_yaxis()
    axes.margins(x=0.15)


def _matrix(axes: Any, plot: Plot) -> None:
    values = np.nan_to_num(np.array(plot["values"], float))
    axes.imshow(values, cmap="Blues", aspect="auto", vmin=0)
    if max(values.shape) <= _MAX_BARS:
        axes.set_xticks(range(values.shape[1]), map(_short, plot["columns"]), rotation=30, ha="right")
        axes.set_yticks(range(values.shape[0]), map(_short, plot["rows"]))
    if max(values.shape) <= 10:
        for (row, col), value in np.ndenumerate(values):
            text = f"{value:,.0f}" if value.is_integer() else f"{value:.3g}"
            axes.text(col, row, text, ha="center", va="center", color="white" if value > values.max() / 2 else "black")


_KINDS = {
    "histogram": _histogram,
    "density": _density,
    "points": _points,
    "series": _series,
    "bars": _bars,
    "matrix": _matrix,
}
