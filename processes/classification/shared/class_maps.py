"""A raster of classes as an input: one of our items, or a plain raster."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from isolume.core.classification.likelihood import MAX_CLASSES
from isolume.core.errors import NoValidPixelsError, WrongQuantityError
from isolume.core.quality import Quality, has_flag
from isolume.core.radiometry.quantity import Quantity
from isolume.core.statistics.histogram import has_levels
from isolume.processes.classification.shared.legends import Class, as_code, class_name, listed
from isolume.processes.runtime.context import Context
from isolume.stac.formats.rasters import RasterFile
from isolume.stac.scene import Scene
from isolume.stac.scene.block import is_fill
from isolume.stac.scene.grid import Grid, Window

NO_CLASS = -1


@dataclass(frozen=True)
class ClassMap:
    """One band, and the classes of its values. Any other value is no data."""

    scene: Scene
    classes: Sequence[Class]
    has_legend: bool

    def on_grid(self, grid: Grid) -> "ClassMap":
        return replace(self, scene=self.scene.on_grid(grid, "nearest"))

    def read(self, window: Window) -> np.ndarray:
        """For each pixel, the int16 index of its class, or NO_CLASS."""
        block = self.scene.read(window)
        stored, values = block.stored[0], np.array([each.value for each in self.classes])
        if has_levels(stored.dtype):
            table = np.full(256**stored.itemsize, NO_CLASS, np.int16)
            table[values] = np.arange(values.size)
            found = table.take(stored.view(f"u{stored.itemsize}"))
        else:
            order = np.argsort(values).astype(np.int16)
            found = order.take(np.searchsorted(values[order], stored), mode="clip")
            found[values.take(found) != stored] = NO_CLASS
        found[has_flag(block.source_flags, Quality.FILL | Quality.MASKED)] = NO_CLASS
        return found


def class_band(scene: Scene, asset: str | None = None) -> Scene | None:
    """The band that holds the classes, or None if this is an image."""
    if asset:
        return scene.select([asset])
    known = [name for name in ("classes", "change") if name in scene.bands]
    is_map = known or (len(scene.bands) == 1 and scene.quantity in (Quantity.DN, Quantity.MAP))
    return scene.select((known or scene.names)[:1]) if is_map else None


def open_class_map(context: Context, scene: Scene, asset: str | None = None) -> ClassMap:
    """Names and colours come from the file. If it has none, one pass finds which values it holds."""
    name = scene.metadata.name
    if (chosen := class_band(scene, asset)) is None:
        raise WrongQuantityError(f"{name} is an image (bands {listed(scene.names)}), not a map of classes.")
    if legend := _legend(context, chosen):
        return ClassMap(chosen, legend, True)
    band = chosen.bands[chosen.names[0]]

    def distinct(window: Window) -> np.ndarray:
        stored = chosen.read(window).stored[0]
        stored = stored[~is_fill(stored, band)]
        return np.flatnonzero(np.bincount(stored)) if stored.dtype in (np.uint8, np.uint16) else np.unique(stored)

    values = np.empty(0)
    for found in context.map_blocks(chosen.grid, distinct, f"Reading the classes of {name}"):
        values = np.union1d(values, found)
        if values.size > MAX_CLASSES or np.any(values % 1) or np.any(np.abs(values) > 2**31):
            raise WrongQuantityError(
                f"{name} is not a map of classes: it holds fractions, huge numbers, or over {MAX_CLASSES} values."
            )
    if not values.size:
        raise NoValidPixelsError(f"{name} has no valid pixels: all are nodata.")
    return ClassMap(chosen, [Class(str(value), value) for value in values.astype(int).tolist()], False)


def _legend(context: Context, scene: Scene) -> list[Class]:
    band = scene.bands[scene.names[0]]
    item = context.find_item(scene.item_id) or {}
    if entries := item.get("assets", {}).get(band.name, {}).get("classification:classes"):
        return [Class(each.get("title", each["name"]), each["value"], each.get("color_hint")) for each in entries]
    if not band.file or not has_levels(band.dtype):
        return []
    # One of our maps, given as its file.
    tags: dict[str, Any] = RasterFile(band.file, context.access).rasterio_dataset.tags(1)
    named = {as_code(key.removeprefix("CLASS_")): text for key, text in tags.items() if key.startswith("CLASS_")}
    limits = np.iinfo(band.dtype)
    values = sorted(value for value in named if value is not None and limits.min <= value <= limits.max)
    return [Class(class_name(named[value]), value) for value in values if value not in band.nodata]
