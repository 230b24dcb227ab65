"""The `mask` input, and other ground that the user marks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import shapely

from isolume.core.errors import InvalidParameterError, NoOverlapError
from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import Sensor, find_sensor
from isolume.processes.loading.opener import Opener
from isolume.stac.formats.vectors import Features, is_vector, rasterize, read_features
from isolume.stac.readers.clues.quality import Decoder, find_decoder, holds_codes, quality_kinds
from isolume.stac.readers.stacks.side_layers import uncertain_layout
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block, is_fill
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.labels import parse_label
from isolume.stac.scene.probe import probe
from isolume.stac.scene.selection import list_bands

_FLAGS = {str(flag.name).lower().replace("_", "-"): flag for flag in Quality if flag is not Quality.MASKED}


def flags_named(mask: Any) -> Quality | None:
    """The flags that `mask` lists, as in `cloud, shadow` or `none`; None if it names ground instead."""
    if not isinstance(mask, str | list):
        return None
    listed = [mask] if isinstance(mask, str) else mask
    words = {word.strip().lower().replace("_", "-") for text in listed for word in text.split(",")} - {""}
    unknown = words - {*_FLAGS, "none"}
    if isinstance(mask, str) and (unknown == words or any(set(word) & set("./") for word in unknown)):
        return None
    if unknown:
        raise InvalidParameterError(f"{min(unknown)[:60]!r} is not a flag; the flags are {', '.join(_FLAGS)}")
    return Quality(sum(_FLAGS.get(word, 0) for word in words))


def apply_mask(context: Opener, scene: Scene, mask: Any, *, is_only_scene: bool = False) -> Scene:
    """The scene with `mask` kept out of its statistics.

    A quality layer hides its cloud, shadow and snow. They become the scene's own flags only with `is_only_scene`,
    since among several scenes nothing says whose layer it is.
    """
    if (named := flags_named(mask)) is not None:
        return replace(scene, excluded=named)
    if is_vector(mask, context.job.access):
        regions = open_regions(context, mask, scene.grid, "mask")
    else:
        raster = context.open_raster(mask, "mask")
        if (flags := _quality_flags(context, raster, scene)) is not None:
            kept = np.uint8(255 if is_only_scene else 0)
            return scene.flag(lambda w, _: (found := flags(w)) & kept | flag_where(found != 0, Quality.MASKED))
        regions = _raster_regions(raster, scene.grid)
    if regions.shapes is not None and not touches(regions.shapes, scene.grid):
        raise NoOverlapError(f"no polygon lies on {scene.metadata.name}, which is {scene.grid.place()}.")
    return scene.flag(lambda window, _: flag_where(regions.labels(window) > 0, Quality.MASKED))


@dataclass(frozen=True)
class Regions:
    """Ground that the user marked, with features or with a raster that is not 0 there."""

    labels: Callable[[Window], np.ndarray]
    """For a window: 0 outside the regions; inside them, the number of the feature, or True for a raster."""
    shapes: list[Any] | None = None
    """The features in the pixels of the grid, or None for a raster."""


def open_regions(context: Opener, reference: Any, grid: Grid, input_name: str) -> Regions:
    """Place the user's polygons, points or mask raster on `grid`."""
    if is_vector(reference, context.job.access):
        shapes = open_features(context, reference).in_pixels(grid)
        return Regions(lambda window: rasterize(shapes, window), shapes)
    return _raster_regions(context.open_raster(reference, input_name), grid)


def _raster_regions(raster: Scene, grid: Grid) -> Regions:
    if len(raster.bands) > 1 and raster.quantity is not Quantity.MAP:
        raise InvalidParameterError(
            f"{raster.metadata.name} has {len(raster.bands)} bands ({list_bands(raster.bands)[:300]}), and is no known "
            "quality layer, so it is not clear which pixels are meant. Give a raster of one band that is not 0 there."
        )
    grid.overlap(raster.grid)
    placed = raster.select(raster.names[:1]).on_grid(grid, "nearest")
    return Regions(lambda window: np.abs(placed.read(window).values[0]) > 0)


def _quality_flags(context: Opener, raster: Scene, scene: Scene) -> Callable[[Window], np.ndarray] | None:
    """The flags of a raster on the scene's grid, if it is a quality layer or an image that has one."""
    name = raster.metadata.name
    kinds = quality_kinds([band.label for band in raster.bands.values()], name)
    is_image = len(raster.bands) > 1 and raster.metadata.cloud_mask and raster.quantity is not Quantity.MAP
    if not all(kinds) and not is_image:
        return None
    scene.grid.overlap(raster.grid)
    if not all(kinds):
        placed = raster.on_grid(scene.grid, "nearest")
        return lambda window: placed.source(window, [])[1] & np.uint8(~Quality.FILL & 0xFF)
    sensor = find_sensor(scene.metadata.platform, scene.metadata.instrument)
    context_name = f"{name} {scene.metadata.name}"
    decoders = _decoders(context, raster, dict(zip(raster.names, kinds, strict=True)), context_name, sensor)
    if not decoders:
        raise InvalidParameterError(
            f"{name} is a quality layer that cannot be read unless the scene's sensor is known."
        )
    placed = raster.select(list(decoders)).on_grid(scene.grid, "nearest")
    return lambda window: _decoded(decoders, placed.read(window))


def with_quality_bands(context: Opener, scene: Scene, sensor: Sensor | None) -> Scene:
    """The scene with each band that is named as a quality layer turned into flags."""
    kinds = {name: label.quality for name in scene.names if (label := parse_label(name)).quality and not label.rest}
    if not kinds or len(kinds) == len(scene.bands):
        return scene
    decoders = _decoders(context, scene, kinds, scene.metadata.name, sensor)
    flagged = scene.flag(lambda _, block: _decoded(decoders, block), needs=scene.select(list(decoders)))
    if found := [name for name, decoder in decoders.items() if decoder.finds_cloud]:
        flagged = flagged.with_metadata(cloud_mask=f"the quality layer {found[0]}")
    return flagged.select([name for name in scene.names if name not in decoders])


def _decoders(
    context: Opener, raster: Scene, kinds: Mapping[str, str | None], name: str, sensor: Sensor | None
) -> dict[str, Decoder]:
    found = {}
    for key, kind in kinds.items():
        band = raster.bands[key]
        sample = cache(partial(_sample, raster.select([key])))
        if band.dtype.startswith("float") and not holds_codes(str(kind), sample()):
            raise InvalidParameterError(
                f"the numbers of the quality layer {raster.metadata.name} were scaled or averaged."
            )
        if decoder := find_decoder(str(kind), sample, band.nodata, name, sensor):
            context.note(*([] if decoder.is_certain else [uncertain_layout("Fmask", raster.metadata.name, decoder)]))
            found[key] = decoder
    return found


def _sample(layer: Scene) -> np.ndarray:
    return probe(layer.grid, lambda window: layer.source(window, layer.names)[0], list(layer.bands.values()))[0]


def _decoded(decoders: Mapping[str, Decoder], block: Block) -> np.ndarray:
    flags = np.zeros(block.source_flags.shape, np.uint8)
    for decoder, stored, band in zip(decoders.values(), block.stored, block.bands, strict=True):
        flags |= decoder.decode(np.where(is_fill(stored, band), 0, stored))
    return flags


def touches(shapes: list[Any], grid: Grid) -> bool:
    return bool(shapely.intersects(shapes, shapely.box(0, 0, grid.width, grid.height)).any())


def open_features(context: Opener, reference: Any) -> Features:
    features = read_features(reference, context.job.access)
    context.note(*features.notices)
    return features
