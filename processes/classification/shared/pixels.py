"""The values of labelled pixels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import NoValidPixelsError
from isolume.core.evaluation.sampling import first_of_each_stratum
from isolume.core.statistics.sampling import scramble
from isolume.processes.classification.shared.features import Stack
from isolume.processes.classification.shared.labels import Labels
from isolume.processes.classification.shared.legends import listed
from isolume.processes.runtime.context import Context
from isolume.stac.scene.grid import Window

_MAX_VALUES = 8_000_000
_MAX_OF_A_CLASS = 100_000


@dataclass(frozen=True)
class LabelledPixels:
    """`values` is (features, pixels); the rest have one entry for each pixel."""

    values: np.ndarray
    labels: np.ndarray
    sites: np.ndarray
    rows: np.ndarray
    cols: np.ndarray

    def take(self, index: np.ndarray) -> "LabelledPixels":
        return LabelledPixels(*(array[..., index] for array in vars(self).values()))


def _joined(parts: Sequence[LabelledPixels]) -> LabelledPixels:
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return LabelledPixels(*(np.concatenate(arrays, axis=-1) for arrays in columns))


def _thinned(pixels: LabelledPixels, most: int) -> LabelledPixels:
    """At most `most` of each class. They are chosen by place, so thinning block by block gives the same."""
    counts = np.bincount(pixels.labels)
    if not counts.size or counts.max() <= most:
        return pixels
    keys = scramble(pixels.rows, pixels.cols)
    return pixels.take(first_of_each_stratum(pixels.labels, keys, np.full(counts.size, most)))


def labelled_pixels(context: Context, stack: Stack, labels: Labels) -> LabelledPixels:
    """The usable ones, in row order. A very large class is sampled."""
    most = max(min(_MAX_OF_A_CLASS, _MAX_VALUES // (len(labels.classes) * (len(stack.names) + 6))), 1000)
    find, features = labels.find, len(stack.names)

    def pick(window: Window) -> tuple[LabelledPixels, np.ndarray]:
        places, indices, sites = find(window)
        values, usable = (
            stack.take(window, places) if places.size else (np.empty((features, 0), np.float32), places > 0)
        )
        rows, cols = np.divmod(places.astype(np.int32), window.width)
        found = LabelledPixels(values, indices, sites, rows + window.row, cols + window.col).take(
            np.flatnonzero(usable)
        )
        return _thinned(found, most), np.unique(found.sites)

    parts: list[LabelledPixels] = []
    seen: set[int] = set()
    for part, sites in context.map_windows(labels.windows, pick, "Reading the training data"):
        parts.append(part)
        if labels.sites:
            seen.update(sites.tolist())
        if sum(each.labels.size for each in parts) > 1.5 * most * len(labels.classes):
            parts = [_thinned(_joined(parts), most)]
    if not any(part.labels.size for part in parts):
        raise NoValidPixelsError(
            f"no label lies on a usable pixel of {stack.title}: all are on nodata, cloud, shadow, snow or `mask`.",
            "training",
        )
    warn_of_empty_sites(context, labels, seen, "training")
    pixels = _thinned(_joined(parts), most)
    return pixels.take(np.lexsort((pixels.sites, pixels.cols, pixels.rows)))


def warn_of_empty_sites(context: Context, labels: Labels, seen: set[int], input_name: str) -> None:
    if empty := [title for site, title in (labels.sites or {}).items() if site not in seen]:
        context.warn(
            "features-without-pixels",
            f"In `{input_name}`, features {listed(empty)} hold no usable pixel: they lie on nodata, cloud, shadow, "
            "snow or `mask`, or hold no pixel's centre. They were left out.",
        )
