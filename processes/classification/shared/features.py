"""The features that a classifier sees: the bands and indices of one or more dates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from isolume.core.errors import LimitExceededError, WrongQuantityError, naming_input
from isolume.core.quality import Quality, has_flag
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.indices.spectral import index_scene
from isolume.processes.loading.alignment import align
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Metadata

MAX_FEATURES = 128
NO_DATA_INDEX = 254
"""Among the class indices of a window."""
_PIXELS_AT_ONCE = 65536
_VALUES_AT_ONCE = 16 << 20


@dataclass(frozen=True)
class Stack:
    """Features are named by band or index, with `@1`, `@2` … for the date if there are several."""

    scenes: Sequence[Scene]
    indices: Sequence[str]
    parts: Sequence[Scene]
    every_name: Sequence[str]
    chosen: Sequence[int]

    @property
    def grid(self) -> Grid:
        return self.scenes[0].grid

    @property
    def names(self) -> list[str]:
        return [self.every_name[index] for index in self.chosen]

    @property
    def title(self) -> str:
        return " and ".join(scene.metadata.name for scene in self.scenes[:3])

    @property
    def map_metadata(self) -> Metadata:
        return Metadata(self.title, Quantity.MAP, datetime=self.scenes[-1].metadata.datetime)

    def select(self, names: Sequence[str]) -> "Stack":
        return replace(self, chosen=[self.every_name.index(name) for name in names])

    def _values(self, blocks: Sequence[Block]) -> np.ndarray:
        values = blocks[0].values if len(blocks) == 1 else np.concatenate([block.values for block in blocks])
        return values if list(self.chosen) == list(range(len(values))) else values[list(self.chosen)]

    def take(self, window: Window, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(features, pixels) at these flat places of a window, and which may enter statistics."""
        at = np.divmod(places, window.width)
        blocks = [part.read(window).take(*at) for part in self.parts]
        return self._values(blocks), np.logical_and.reduce([block.usable for block in blocks])

    def classify(self, window: Window, classifier: Callable[[np.ndarray], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Class indices and quality flags. What is kept out of statistics is NO_DATA, except for saturation."""
        labels, flags = np.full(window.shape, NO_DATA_INDEX, np.uint8), np.zeros(window.shape, np.uint8)
        hidden = (self.scenes[0].excluded & ~Quality.SATURATED) | Quality.FILL
        side = max(window.shape) if len(self.every_name) * labels.size <= _VALUES_AT_ONCE else 512
        for piece in window.split(side):
            blocks = [part.read(piece) for part in self.parts]
            own_labels, own_flags = labels[piece.within(window)], flags[piece.within(window)]
            for block in blocks:
                own_flags |= block.flags
            blank = has_flag(own_flags, hidden)
            step = max(1, _PIXELS_AT_ONCE // piece.width)
            for rows in (slice(top, top + step) for top in range(0, piece.height, step)):
                if not blank[rows].all():
                    values = self._values([block.take(rows) for block in blocks])
                    own_labels[rows] = classifier(values.reshape(len(values), -1)).reshape(values.shape[1:])
            own_labels[blank] = NO_DATA_INDEX
        return labels, flags


def stack_of(context: Context, scenes: Sequence[Scene], indices: Sequence[str] | None = None) -> Stack:
    """`scenes` must be on one grid."""
    indices = list(dict.fromkeys(name.lower() for name in indices or ()))
    parts, names = [], []
    for date, scene in enumerate(scenes, 1):
        if {"classes", "change"} & set(scene.bands):
            raise WrongQuantityError(f"{scene.metadata.name} is a map of classes already, not an image.")
        with naming_input("indices"):
            missing = [name for name in indices if name not in scene.bands]
            own = [scene, _without_gaps(index_scene(context, scene, missing))] if missing else [scene]
        parts += own
        names += [name if len(scenes) == 1 else f"{name}@{date}" for part in own for name in part.names]
    if len(names) > MAX_FEATURES:
        raise LimitExceededError(f"that makes {len(names)} features, and the limit is {MAX_FEATURES}.", "bands")
    return Stack(scenes, indices, parts, names, range(len(names)))


def _without_gaps(indices: Scene) -> Scene:
    """A ratio is undefined where a band is negative, as over corrected water. It counts as 0, or the pixel is lost."""

    def compute(window: Window) -> Pixels:
        block = indices.read(window)
        return [np.where(np.isfinite(band), band, np.float32(0)) for band in block.stored], block.source_flags

    return indices.derive(compute, indices.quantity)


def open_dates(context: Context, first: Any, further: Sequence[Any] | None) -> list[Scene]:
    """`scene` and any further `scenes`, with the bands and the area that all have."""
    references = context.scene_references([first], "scene") + (context.scene_references(further) if further else [])
    scenes = [context.open_scene(each, "scenes" if index else "scene") for index, each in enumerate(references)]
    return align(context, scenes) if len(scenes) > 1 else scenes
