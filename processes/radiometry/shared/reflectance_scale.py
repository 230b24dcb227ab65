"""The scale of a raster that a user declares to be reflectance, with no scale of its own."""

from dataclasses import replace

import numpy as np

from isolume.core.errors import InvalidParameterError
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.loading.opener import Opener
from isolume.stac.readers.clues.scale import INFERRED, ReflectanceEncoding, Spread, sentinel_2_offset
from isolume.stac.scene import Scene
from isolume.stac.scene.block import decode
from isolume.stac.scene.fill import is_fill_code
from isolume.stac.scene.metadata import Inference
from isolume.stac.scene.probe import probe

_MAX_PLAUSIBLE_REFLECTANCE = 2.0


def with_reflectance_scale(context: Opener, scene: Scene) -> Scene:
    """The scene on the usual scale that its values fit, if they are too large to be reflectance as they stand."""
    bands = list(scene.bands.values())
    stored = probe(scene.grid, lambda window: scene.source(window, scene.names)[0], bands)
    values = {
        band.name: decode(numbers[(numbers != 0) & ~is_fill_code(numbers)], band)
        for numbers, band in zip(stored, bands, strict=True)
    }
    spread = Spread.of({name: numbers[~np.isnan(numbers)] for name, numbers in values.items()})
    if spread is None or spread.high <= _MAX_PLAUSIBLE_REFLECTANCE:
        return scene
    is_surface = scene.quantity is Quantity.SURFACE_REFLECTANCE
    storage = spread.storage(may_be_collection_2=is_surface and scene.metadata.instrument != "msi")
    if storage is None or any(band.scale.offset or band.radiance for band in bands):
        raise InvalidParameterError(
            f"{scene.metadata.name} cannot be reflectance as it stands: {spread}. Say how it is stored: scale=0.0001 "
            "for reflectance × 10000, scale=0.01 for percent, or scale=0.0000275 offset=-0.2 for Landsat Collection 2.",
            "scale",
        )
    context.warn(
        "scale-inferred",
        f"{scene.metadata.name} states no scale, and {spread}, so it was taken as reflectance {storage.title}. "
        "If that is wrong, give scale and offset.",
    )
    is_sentinel_2 = scene.metadata.instrument == "msi" and storage is ReflectanceEncoding.TEN_THOUSAND
    if is_sentinel_2 and sentinel_2_offset(values, None)[0] != 0:
        context.warn(
            "offset-unknown",
            f"{scene.metadata.name} has no dark pixels, so its numbers may still hold the 1000 that ESA adds from "
            "baseline 04.00. No offset was applied. If reflectance is 0.1 too high, give scale=0.0001 offset=-0.1.",
        )
    source = f"{INFERRED}: {scene.quantity.label} {storage.title}"
    fill = (0.0,) if storage is ReflectanceEncoding.COLLECTION_2 else ()
    scaled = {
        band.name: replace(
            band,
            scale=band.scale.then(storage.value),
            nodata=band.nodata or fill,
            sources={**band.sources, "scale": source},
        )
        for band in bands
    }
    inference = Inference("quantity", f"{scene.quantity.label} {storage.title}", str(spread))
    return replace(scene, bands=scaled).with_metadata(inferences=(*scene.metadata.inferences, inference))
