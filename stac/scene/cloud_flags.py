"""Cloud flags for a scene that came without any."""

import numpy as np

from isolume.core.clouds.spectral import BANDS, BRIGHT_BLUE, flag_cloud_and_snow
from isolume.core.errors import InputError
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.calibration import to_reflectance_if_known
from isolume.stac.scene.grid import Window

OWN_TESTS = "spectral tests for thick cloud and snow"


def screen_clouds(scene: Scene) -> Scene:
    """Flag thick cloud and snow, if nothing has yet and the scene has six calibrated bands."""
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
