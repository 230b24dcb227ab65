"""Tables and plots of classes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from isolume.core.errors import NoValidPixelsError
from isolume.core.evaluation.accuracy import sample_accuracy
from isolume.processes.classification.shared.legends import Class
from isolume.processes.framework.declaration import Output
from isolume.processes.framework.plots import Plot, bars_plot, matrix_plot
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Written
from isolume.stac.formats.tables import to_csv

TABLE = Output("table", "Table", "The main table of the report, as CSV.", {"type": "string"}, "text/csv")

type Rows = Mapping[str, Mapping[str, Any]]
"""A table: for each class, its columns."""


def rows_csv(rows: Rows, first: str = "class") -> str:
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    return to_csv([first, *columns], ([name, *map(row.get, columns)] for name, row in rows.items()))


def matrix_csv(corner: str, names: Sequence[str], matrix: Iterable[Iterable[Any]]) -> str:
    return to_csv([corner, *names], ([name, *row] for name, row in zip(names, matrix, strict=True)))


def attach_csv(context: Context, written: Written, key: str, title: str, text: str, file_name: str = "") -> None:
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    data = text.encode("ascii" if text.isascii() else "utf-8-sig")
    context.attach(written, key, file_name or f"{key}.csv", "text/csv", title).write_bytes(data)


def describe_accuracy(names: Sequence[str], matrix: np.ndarray) -> dict[str, Any]:
    """Shares of the sample. Rows of the matrix are the map's classes, and columns the reference's."""
    found = sample_accuracy(matrix)
    classes = {
        name: {
            "users_accuracy": found.users[index],
            "producers_accuracy": found.producers[index],
            "f1": found.f1[index],
            "reference_samples": matrix[:, index].sum(),
        }
        for index, name in enumerate(names)
    }
    return {
        "overall_accuracy": found.overall,
        "kappa": found.kappa,
        "samples": matrix.sum(),
        "labels": list(names),
        "confusion_matrix": matrix,
        "classes": classes,
    }


def confusion_plot(described: Mapping[str, Any], title: str = "Confusion matrix") -> Plot:
    names = described["labels"]
    return matrix_plot(title, ("Reference", "Map"), names, names, described["confusion_matrix"])


def class_areas(written: Written, legend: Sequence[Class], key: str = "classes") -> dict[str, dict[str, Any]]:
    """The value, pixels, area and share of each class of a written map."""
    pixels, areas = written.pixels[key], written.areas_km2.get(key)
    sizes = pixels if areas is None else areas
    total = sum(sizes[each.value] for each in legend)
    return {
        each.name: {
            "value": each.value,
            "pixels": pixels[each.value],
            "area_km2": None if areas is None else areas[each.value],
            "share": sizes[each.value] / total,
        }
        for each in legend
    }


def areas_plot(rows: Rows, legend: Sequence[Class]) -> Plot:
    column, label = ("pixels", "Pixels") if rows[legend[0].name]["area_km2"] is None else ("area_km2", "Area (km²)")
    values = {each.name: rows[each.name][column] for each in legend}
    return bars_plot("Area by class", label, values, [str(each.colour) for each in legend])


def change_figures(written: Written) -> dict[str, Any]:
    """How much of the `change` asset is change."""
    pixels, areas = written.pixels["change"][:2], written.areas_km2.get("change")
    if not pixels.any():
        raise NoValidPixelsError(
            "no pixel has a class on both dates. Lower `threshold`, or bring the scenes to the signatures' scale."
        )
    share = pixels[1] / pixels.sum() if areas is None else areas[1] / areas[:2].sum()
    extent = f"{pixels[1]:,} pixels" if areas is None else f"{areas[1]:,.2f} km²"
    return {
        "summary": f"{extent} changed: {share:.1%} of what is classified on both dates.",
        "changed_area_km2": None if areas is None else areas[1],
        "compared_area_km2": None if areas is None else areas[:2].sum(),
        "changed_pixels": pixels[1],
        "compared_pixels": pixels.sum(),
        "changed_share": share,
    }
