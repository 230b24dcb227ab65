"""Applying a classifier to a scene, and what the report of a class map always says."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from isolume.core.classification.likelihood import REJECTED, MaxLikelihood
from isolume.processes.classification.shared.features import NO_DATA_INDEX, Stack
from isolume.processes.classification.shared.legends import UNCLASSIFIED, Class, class_layer, with_unclassified
from isolume.processes.classification.shared.reports import (
    areas_plot,
    attach_csv,
    class_areas,
    confusion_plot,
    matrix_csv,
    rows_csv,
)
from isolume.processes.classification.shared.training import Trained
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Arrays, Product, Written
from isolume.stac.items.build import timestamp
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Window
from isolume.stac.writing.layer import QUALITY, Layer

_FAR = 1e-4
"""A pixel fits no class if less than this share of its class lies farther out."""
_MOSTLY_FAR = 0.35
_PROBES_ACROSS, _PROBE_PX = 5, 64


def map_legend(trained: Trained) -> list[Class]:
    legend = trained.saved.legend
    return with_unclassified(legend) if np.isfinite(trained.classifier.limit) else legend


def by_index(values: Sequence[Any], layer: Layer) -> np.ndarray:
    """A look-up table from what `Stack.classify` gives to a layer's values. Rejected pixels take the last."""
    table = np.full(256, values[-1], layer.dtype)
    table[: len(values)], table[NO_DATA_INDEX] = values, layer.nodata
    return table


def time_span(scenes: Sequence[Scene]) -> dict[str, str]:
    """The item's properties for a map of several dates."""
    times = sorted(scene.metadata.datetime for scene in scenes if scene.metadata.datetime)
    return {"start_datetime": timestamp(times[0]), "end_datetime": timestamp(times[-1])} if len(times) > 1 else {}


def write_classes(
    context: Context,
    stack: Stack,
    classifier: Callable[[np.ndarray], np.ndarray],
    legend: Sequence[Class],
    parents: Sequence[Scene] = (),
    grouping: tuple[Sequence[Class], Sequence[int | None]] | None = None,
) -> Written:
    """The `classes` and `quality` assets.

    With `grouping` (classes, and the value that each of `legend` takes among them), `legend` goes to `clusters`.
    """
    own = class_layer(legend, *(("clusters", "Clusters") if grouping else ()))
    tables = [(own, by_index([each.value for each in legend], own))]
    if grouping:
        tables.insert(0, (layer := class_layer(grouping[0]), by_index(grouping[1], layer)))

    def compute(window: Window) -> Arrays:
        indices, flags = stack.classify(window, classifier)
        return {layer.key: table.take(indices) for layer, table in tables} | {QUALITY.key: flags}

    layers, span = [*(layer for layer, _ in tables), QUALITY], time_span(stack.scenes)
    return context.write(
        Product(stack.grid, stack.map_metadata, layers, compute, [*stack.scenes, *parents], properties=span)
    )


def check_fit(context: Context, trained: Trained) -> float | None:
    """The share of the scene that is far from the class that it was given, from a few windows. Warns if it is large."""
    stack, strict = trained.stack, MaxLikelihood.of(trained.saved.signatures, threshold=_FAR)

    def starts(size: int) -> list[int]:
        if size <= _PROBES_ACROSS * _PROBE_PX:
            return list(range(0, size, _PROBE_PX))
        return [int((index + 0.5) * size / _PROBES_ACROSS) - _PROBE_PX // 2 for index in range(_PROBES_ACROSS)]

    def count(window: Window) -> np.ndarray:
        indices = stack.classify(window, strict)[0]
        return np.array([np.sum(indices == REJECTED), np.sum(indices != NO_DATA_INDEX)])

    grid = stack.grid
    probes = (Window(row, col, _PROBE_PX, _PROBE_PX) for row in starts(grid.height) for col in starts(grid.width))
    windows = [grid.window.intersection(probe) or probe for probe in probes]
    far, seen = np.sum(list(context.map_windows(windows, count, "Checking the fit")), axis=0)
    if far > _MOSTLY_FAR * seen:
        context.warn(
            "poor-fit",
            f"About {far / seen:.0%} of {stack.title} resembles none of the classes. Either a kind of ground has no "
            "class, or the signatures come from another radiometric scale or season. Add training data, correct "
            "the scenes, or set `threshold` to leave such pixels unclassified.",
        )
    return float(far / seen) if seen else None


def describe_classes(context: Context, written: Written, legend: Sequence[Class]) -> dict[str, Any]:
    """Areas by class, also as the `areas` asset."""
    classes = class_areas(written, legend)
    attach_csv(context, written, "areas", "Area by class", rows_csv(classes))
    return {"classes": classes, "units": {"area_km2": "km²", "share": "1"}, "plots": [areas_plot(classes, legend)]}


def describe_supervised(context: Context, written: Written, trained: Trained) -> dict[str, Any]:
    """Areas, and the accuracy on the training data that were kept back, also as the `confusion` asset."""
    report = describe_classes(context, written, map_legend(trained)) | trained.report
    for each in trained.saved.signatures:
        report["classes"][each.name]["training_pixels"] = each.pixels
    if (rejected := report["classes"].get(UNCLASSIFIED, {}).get("share", 0)) > 0.5:
        context.warn(
            "much-unclassified",
            f"{rejected:.0%} of the map is unclassified, so the areas of the classes are too small. Lower `threshold`, "
            "add training data, or bring the scene to the signatures' scale.",
        )
    summary = f"Mapped {len(trained.saved.classes)} classes in {trained.stack.title}."
    if tested := report.get("accuracy"):
        table = matrix_csv("map \\ reference", tested["labels"], tested["confusion_matrix"])
        attach_csv(context, written, "confusion", "Confusion matrix of the training data kept back", table)
        report["plots"].append(confusion_plot(tested, "Confusion on the training data kept back"))
        summary += (
            f" Accuracy on training data kept back: {tested['overall_accuracy']:.1%} (kappa {tested['kappa']:.3f})."
        )
    return {"summary": summary, "features": trained.stack.names, **report}
