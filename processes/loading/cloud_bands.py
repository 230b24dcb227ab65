"""The bands of a scene that show cloud, as reflectance by common name."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from isolume.core.clouds.network import NETWORK_BANDS
from isolume.core.clouds.pixel_tests import USED_BANDS, PixelTests, brightness_temperature, examine_pixels
from isolume.core.errors import MissingBandError, MissingMetadataError, NoValidPixelsError, WrongQuantityError
from isolume.core.linear import Linear
from isolume.core.quality import Quality, has_flag
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.loading.opener import Opener
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.calibration import refuse_night, toa_map
from isolume.stac.scene.grid import Window

_STAND_INS = {"nir": ("nir", "nir08", "nir09")}
_THERMAL = ("lwir", "lwir11", "lwir_high")
_PROBE_PX, _PROBES = 128, 4
# Haze alone makes blue brighter than this at the top of the atmosphere.
_MIN_TOA_BLUE = 0.05
_MAX_REFLECTANCE, _MAX_DARK_RED = 1.7, 0.3


@dataclass(frozen=True)
class CloudBands:
    """A scene whose bands read as reflectance, but for a thermal one, which reads as radiance."""

    scene: Scene
    names: Mapping[str, str]
    """The scene's own name of each reflective band, by its common name."""
    thermal: str | None
    at_surface: bool

    def only(self, wanted: tuple[str, ...], *, thermal: bool = False) -> "CloudBands":
        """Only the `wanted` reflective bands, and the thermal one if that is asked for."""
        names = {common: own for common, own in self.names.items() if common in wanted}
        kept = self.thermal if thermal else None
        return CloudBands(self.scene.select([*names.values(), *filter(None, [kept])]), names, kept, self.at_surface)

    def reflectance(self, block: Block) -> dict[str, np.ndarray]:
        """The reflective bands of a block of `scene`, with NaN for no data."""
        fill = has_flag(block.source_flags, Quality.FILL)
        found = {common: block[own] for common, own in self.names.items()}
        return {name: np.where(fill, np.float32("nan"), x) for name, x in found.items()} if fill.any() else found

    def examine(self, block: Block) -> PixelTests:
        """The tests of single pixels on a block of `scene`."""
        stored, bands = dict(zip(self.scene.names, block.stored, strict=True)), self.scene.bands
        saturated = {
            common: stored[own] >= top
            for common, own in self.names.items()
            if (top := bands[own].saturation) is not None
        }
        # Where the flags only say that some band saturated, it was the first to do so.
        saturated = saturated or {"blue": has_flag(block.source_flags, Quality.SATURATED)}
        kelvin = None
        if self.thermal:
            kelvin = brightness_temperature(block[self.thermal], bands[self.thermal].wavelength_um or 11.0)
        return examine_pixels(
            self.reflectance(block), at_surface=self.at_surface, saturated=saturated, temperature_k=kelvin
        )


def known_cloud_bands(scene: Scene) -> CloudBands:
    """The bands as the metadata describe them. An `InputError` says why they cannot show cloud."""
    refuse_night(scene)
    if scene.quantity in (Quantity.MAP, Quantity.INDEX, Quantity.RANK):
        raise WrongQuantityError(f"{scene.metadata.name} is {scene.quantity.label}, and not an image of reflectance.")
    names, known = _common_names(scene), {**scene.bands, **scene.spare_bands}
    bands = {}
    for common, own in names.items():
        try:
            scale = Linear() if scene.quantity.is_reflectance else toa_map(scene, known[own])
        except MissingMetadataError:
            if common != "cirrus":
                raise
        else:
            bands[own] = replace(known[own], scale=known[own].scale.then(scale))
    thermal = next((name for name in _THERMAL if name in known and known[name].radiance), None)
    if thermal and (radiance := known[thermal].radiance):
        bands[thermal] = replace(known[thermal], scale=known[thermal].scale.then(radiance))
    found = CloudBands(
        replace(scene, bands=bands, spare_bands={}),
        {common: own for common, own in names.items() if own in bands},
        thermal,
        scene.quantity is Quantity.SURFACE_REFLECTANCE,
    )
    if scene.metadata.quantity_assumed and not scene.metadata.corrections and "blue" in found.names:
        blue = _probe(found.only(("blue",)))["blue"]
        return replace(found, at_surface=bool(blue.size and np.percentile(blue, 1) < _MIN_TOA_BLUE))
    return found


def assumed_cloud_bands(context: Opener, scene: Scene) -> CloudBands:
    """As `known_cloud_bands`, but a bare raster is taken for what it looks like, with a warning."""
    name = scene.metadata.name
    if all(re.fullmatch(r"b\d+", band) for band in scene.bands) and len(scene.bands) in (4, 6):
        scene = scene.rename(NETWORK_BANDS[: len(scene.bands)])
        context.warn(
            "bands-assumed",
            f"To find cloud, the bands of {name} were taken as {', '.join(scene.names)}. If they are not, give "
            "band_names to `ingest`.",
        )
    if scene.quantity is not Quantity.DN or any(band.radiance for band in scene.bands.values()):
        return known_cloud_bands(scene)
    scene = scene.select(list(_common_names(scene).values())).with_metadata(quantity=Quantity.TOA_REFLECTANCE)
    found = _probe(known_cloud_bands(scene))
    if not found["nir"].size:
        raise NoValidPixelsError(f"{name} has no calibration, and too few valid pixels to tell what its values are.")
    bright, dark = np.percentile(found["nir"], 99), np.percentile(found["red"], 1)
    scale = 1.0 if bright <= _MAX_REFLECTANCE else 1e-4
    # Eight bits never reach 0.1 in this way, and the darkest DN of Landsat 8 would be 0.5.
    if scale != 1 and not (0.1 < bright * scale <= _MAX_REFLECTANCE and dark * scale < _MAX_DARK_RED):
        raise MissingMetadataError(
            f"finding cloud in one scene takes reflectance, and {name} has no calibration. Give platform, datetime, "
            "sun_elevation, radiance_gain and radiance_bias to `ingest`, or quantity and scale if it is reflectance. "
            "`detect-change` finds cloud without them, by comparing two dates."
        )
    scene = scene.rescale(dict.fromkeys(scene.names, Linear(scale)), Quantity.TOA_REFLECTANCE)
    context.warn(
        "quantity-assumed",
        f"{name} does not say what its values are. To find cloud, they were taken as reflectance"
        f"{'' if scale == 1 else ' × 10000, with no offset'}. If that is wrong, so is the mask: give quantity, scale "
        "and offset to `ingest`.",
    )
    return known_cloud_bands(scene.with_metadata(quantity_assumed=True))


def _common_names(scene: Scene) -> dict[str, str]:
    known = {**scene.bands, **scene.spare_bands}
    choices = {name: [own for own in _STAND_INS.get(name, (name,)) if own in known] for name in USED_BANDS}
    if missing := [name for name in ("green", "red", "nir") if not choices[name]]:
        raise MissingBandError(
            f"finding cloud takes the bands green, red and nir, and {scene.metadata.name} has no {missing[0]}: it has "
            f"{', '.join(known)}. If they have other names, give band_names to `ingest`."
        )
    return {name: own[0] for name, own in choices.items() if own}


def _probe(bands: CloudBands) -> dict[str, np.ndarray]:
    """The values that hold data in some windows spread evenly over the scene."""
    grid = bands.scene.grid
    rows, cols = (
        np.unique(np.linspace(0, max(size - _PROBE_PX, 0), _PROBES).astype(int)).tolist() for size in grid.window.shape
    )
    parts = [bands.reflectance(bands.scene.read(Window(r, c, _PROBE_PX, _PROBE_PX))) for r in rows for c in cols]
    values = np.array([np.concatenate([part[name].ravel() for part in parts]) for name in bands.names])
    values = values[:, np.isfinite(values).all(axis=0) & values.any(axis=0)]
    return dict(zip(bands.names, values, strict=True))
