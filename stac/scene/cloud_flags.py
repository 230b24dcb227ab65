"""Where a scene's cloud flags came from, and which way its shadows fall."""

import math

import numpy as np
import pyproj

from isolume.core.clouds.spectral import BANDS, BRIGHT_BLUE, flag_cloud_and_snow
from isolume.core.errors import InputError
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.calibration import to_reflectance_if_known
from isolume.stac.scene.grid import WGS84, Window, apply_affine, project

OWN_TESTS = "spectral tests for thick cloud and snow"
"""The `cloud_mask` of what release 0.1.0 flagged by itself."""
PHYSICAL_TESTS = "physical tests for cloud, shadow and snow"
NETWORK = "the network of ukis-csmask"
USUAL_PIXEL_M = 30.0
"""The size that pixels are taken to have if the scene is not georeferenced."""
_METHODS = {OWN_TESTS: "spectral", PHYSICAL_TESTS: "physical", NETWORK: "network"}
_MAX_UNKNOWN_VIEW_DEG = 10.0
_STEP_M = 100.0


def method_of(scene: Scene) -> str | None:
    """How the scene's flags were made: `product`, `physical`, `network` or `spectral`; None if it has none."""
    source = scene.metadata.cloud_mask
    return None if source is None else _METHODS.get(source, "product")


def shadow_path(scene: Scene) -> tuple[float, float] | None:
    """How many pixels down and across a shadow lies from its cloud for each metre of height, if that is known.

    The shadow falls away from the sun, and a sensor that looks sideways sees the cloud displaced away from itself.
    """
    grid, metadata = scene.grid, scene.metadata
    if grid.crs is None or metadata.sun_azimuth is None or (metadata.sun_elevation or 0) <= 0:
        return None
    if metadata.view_azimuth is None and (metadata.view_zenith or 0) > _MAX_UNKNOWN_VIEW_DEG:
        return None

    def away_from(azimuth: float, zenith: float) -> np.ndarray:
        lon, lat, _ = pyproj.Geod(ellps="WGS84").fwd(*grid.centre_lonlat(), azimuth + 180, _STEP_M)
        cols, rows = apply_affine(~grid.transform, *project(WGS84, grid.crs, np.array([lon]), np.array([lat])))
        return (
            np.array([rows[0] - grid.height / 2, cols[0] - grid.width / 2]) * math.tan(math.radians(zenith)) / _STEP_M
        )

    path = away_from(metadata.sun_azimuth, 90 - (metadata.sun_elevation or 0))
    if metadata.view_azimuth is not None and metadata.view_zenith:
        path -= away_from(metadata.view_azimuth, metadata.view_zenith)
    return (float(path[0]), float(path[1])) if np.isfinite(path).all() else None


def screen_clouds(scene: Scene) -> Scene:
    """Flag thick cloud and snow pixel by pixel, if nothing has yet and the scene has six calibrated bands.

    The virtual items of release 0.1.0 get their flags from this whenever they are read, so it must not change.
    """
    if scene.metadata.cloud_mask is not None:
        return scene
    try:
        reflectance = to_reflectance_if_known(scene.select(BANDS))
    except InputError:  # a band is missing, or it is night
        return scene
    if not reflectance.quantity.is_reflectance:
        return scene
    return scene.flag(_flags, needs=reflectance).with_metadata(cloud_mask=OWN_TESTS)


def _flags(window: Window, block: Block) -> np.ndarray:
    flags = np.zeros(window.shape, np.uint8)
    bright = block["blue"] > BRIGHT_BLUE  # spares decoding the other bands everywhere else
    if bright.any():
        flags[bright] = flag_cloud_and_snow(dict(zip(BANDS, block.take(bright).values, strict=True)))
    return flags
