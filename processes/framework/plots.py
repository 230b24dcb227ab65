"""Small descriptions of plots, for the `plots` list of a report. The pages draw them.

Each has a `kind`, a `title`, and axis labels that include the unit.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from isolume.core.linear import Linear
from isolume.core.statistics.histogram import Histogram

type Plot = dict[str, Any]

_BINS = 64
_CELLS = 32


def histogram_plot(title: str, x_label: str, histogram: Histogram, marks: Mapping[str, float]) -> Plot:
    """Counts between `edges`, with a labelled vertical line at each mark."""
    low = min(histogram.values[0], *marks.values())
    high = max(histogram.quantile(0.995), *marks.values())
    # Whole steps of the data in each bin, or else the bars would alternate in height.
    step = max(float(np.min(np.diff(histogram.values), initial=max(high - low, 1.0))), (high - low) / 65536)
    width = step * max(1, np.ceil((high - low + step) / step / _BINS))
    edges = low - step / 2 + width * np.arange(int((high - low) / width) + 2)
    counts, _ = np.histogram(histogram.values, edges, weights=histogram.counts)
    return {
        "kind": "histogram",
        "title": title,
        "x_label": x_label,
        "edges": _short(edges),
        "counts": counts,
        "marks": marks,
    }


def density_plot(
    title: str, labels: tuple[str, str], x: np.ndarray, y: np.ndarray, lines: Mapping[str, Linear]
) -> Plot:
    """The density of many points (`counts[row of y][column of x]`), with labelled lines over it."""
    ranges = [np.percentile(values, [0.2, 99.8]) for values in (y, x)]
    counts, y_edges, x_edges = np.histogram2d(y, x, _CELLS, ranges)
    extent = _short([x_edges[0], x_edges[-1], y_edges[0], y_edges[-1]])
    return _plot("density", title, labels, extent=extent, counts=counts.astype(int), lines=lines)


def points_plot(
    title: str,
    labels: tuple[str, str],
    groups: Mapping[str, Sequence[tuple[float, float]]],
    lines: Mapping[str, Linear],
) -> Plot:
    """A few (x, y) points in labelled groups, with labelled lines."""
    return _plot("points", title, labels, groups=groups, lines=lines)


def series_plot(title: str, y_label: str, times: Sequence[str], series: Mapping[str, Sequence[float]]) -> Plot:
    """Labelled lines over time. `times` are ISO dates, or names where dates are unknown."""
    return _plot("series", title, ("", y_label), times=times, series=series)


def bars_plot(title: str, value_label: str, values: Mapping[str, float], colours: Sequence[str] = ()) -> Plot:
    """One labelled bar for each value, optionally in its own colour (RRGGBB)."""
    return _plot("bars", title, (value_label, ""), names=list(values), values=list(values.values()), colours=colours)


def matrix_plot(title: str, labels: tuple[str, str], columns: Sequence[str], rows: Sequence[str], values: Any) -> Plot:
    """A table of numbers, such as a confusion matrix. `labels` name the columns, and then the rows."""
    return _plot("matrix", title, labels, columns=columns, rows=rows, values=values)


def _plot(kind: str, title: str, labels: tuple[str, str], **data: Any) -> Plot:
    return {"kind": kind, "title": title, "x_label": labels[0], "y_label": labels[1], **data}


def _short(values: Any) -> list[float]:
    return [float(f"{value:.6g}") for value in values]
