"""Quality layers that a user points out: as `mask`, or by a name in the `band_names` of `ingest`."""

from collections.abc import Callable, Mapping
from functools import cache, partial

import numpy as np

from isolume.core.errors import InvalidParameterError
from isolume.core.quality import Quality
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import Sensor, find_sensor
from isolume.processes.loading.opener import Opener
from isolume.stac.readers.clues.quality import Decoder, find_decoder, holds_codes, is_plain_mask, quality_kinds
from isolume.stac.readers.stacks.side_layers import uncertain_layout
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block, is_fill
from isolume.stac.scene.grid import Window
from isolume.stac.scene.labels import parse_label
from isolume.stac.scene.probe import probe


def quality_flags(context: Opener, raster: Scene, scene: Scene) -> Callable[[Window], np.ndarray] | None:
    """The flags of a raster on the scene's grid, if it is a quality layer or an image that has one."""
    name = raster.metadata.name
    kinds = quality_kinds([band.label for band in raster.bands.values()], name)
    is_image = len(raster.bands) > 1 and raster.metadata.cloud_mask and raster.quantity is not Quantity.MAP
    if not all(kinds) and not is_image:
        return None
    if len(kinds) == 1 and is_plain_mask(str(kinds[0]), name, _sample(raster)):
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
    each = zip(scene.names, quality_kinds(scene.names, ""), strict=True)
    kinds = {name: kind for name, kind in each if kind and not parse_label(name).rest}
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
