"""Turning a top-of-atmosphere scene into surface reflectance, once the atmosphere is known."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from isolume.core.atmosphere.transfer import Transfer
from isolume.core.radiometry.quantity import Quantity
from isolume.core.statistics.histogram import has_levels
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.block import decode
from isolume.stac.scene.grid import Window
from isolume.stac.scene.metadata import Band
from isolume.stac.writing.layer import band_layer

_NEGATIVE = -0.005
_MANY_NEGATIVES = 0.05
_GLANCE = 256
_SIXTHS = (1, 3, 5)


def with_bands(scene: Scene, names: Sequence[str]) -> Scene:
    """Return the scene with the named bands added, even if the `bands` input left them out.

    An estimate of the haze should not depend on which bands are written.
    """
    return scene.select([*scene.names, *(name for name in names if name in scene.spare_bands)])


def under_uniform_sky(toa: Scene, transfers: Mapping[str, Transfer]) -> Scene:
    """Surface reflectance, by a look-up table wherever the stored numbers have few levels."""
    layers = {name: band_layer(band, Quantity.SURFACE_REFLECTANCE) for name, band in toa.bands.items()}
    terms = {name: _single_precision(transfers[name]) for name in toa.names}

    def convert(stored: np.ndarray, band: Band) -> np.ndarray:
        return layers[band.name].encode(terms[band.name].to_surface(decode(stored, band)))

    tables = {}
    for name, band in toa.bands.items():
        if has_levels(band.dtype):
            size = np.dtype(band.dtype).itemsize
            tables[name] = convert(np.arange(256**size, dtype=f"u{size}").view(band.dtype), band)

    def source(window: Window, names: Sequence[str]) -> Pixels:
        block = toa.select(names).read(window)
        return [
            tables[band.name].take(stored.view(f"u{stored.itemsize}"), mode="wrap")
            if band.name in tables and stored.dtype == band.dtype
            else convert(stored, band)
            for stored, band in zip(block.stored, block.bands, strict=True)
        ], block.flags

    bands = {
        name: replace(
            toa.bands[name], dtype=x.dtype, scale=x.scale, nodata=(x.nodata or 0,), saturation=None, file=None
        )
        for name, x in layers.items()
    }
    return replace(toa, bands=bands, spare_bands={}, source=source).with_metadata(quantity=Quantity.SURFACE_REFLECTANCE)


def under_varying_sky(toa: Scene, transfers: Mapping[str, Transfer], index: Callable[[Window], np.ndarray]) -> Scene:
    """Surface reflectance where each term is an array, and `index(window)` picks each pixel's entry."""
    terms = [_single_precision(transfers[name]) for name in toa.names]

    def compute(window: Window) -> Pixels:
        block, picked = toa.read(window), index(window)
        values = []
        for name, sky in zip(toa.names, terms, strict=True):
            each = (sky.path_reflectance, sky.transmittance, sky.spherical_albedo)
            values.append(Transfer(*(term.take(picked, mode="clip") for term in each)).to_surface(block[name]))
        return values, block.flags

    return toa.derive(compute, Quantity.SURFACE_REFLECTANCE)


def _single_precision(transfer: Transfer) -> Transfer:
    terms = (transfer.path_reflectance, transfer.transmittance, transfer.spherical_albedo)
    return Transfer(*(np.asarray(term, np.float32) for term in terms))


def warn_of_negatives(context: Context, surface: Scene, advice: str) -> None:
    """Warn if much of a result is negative. It looks at nine windows, which spares a pass over the scene."""
    grid = surface.grid
    height, width = (min(_GLANCE, math.ceil(side / 3)) for side in (grid.height, grid.width))
    corners = [(grid.height * i // 6 - height // 2, grid.width * j // 6 - width // 2) for i in _SIXTHS for j in _SIXTHS]
    blocks = (surface.read(Window(row, col, height, width)) for row, col in corners)
    values = np.concatenate([block.values[:, block.usable] for block in blocks], axis=1)
    counts = dict(zip(surface.names, np.count_nonzero(values < _NEGATIVE, axis=1), strict=True))
    if overdone := [name for name, count in counts.items() if count > _MANY_NEGATIVES * values.shape[1]]:
        context.warn(
            "many-negatives",
            f"Over {_MANY_NEGATIVES:.0%} of the pixels come out negative in {', '.join(overdone)}, so too much haze "
            f"was taken off. {advice}",
        )
