"""Thick cloud and snow from one date's top-of-atmosphere reflectance."""

from collections.abc import Mapping

import numpy as np

from isolume.core.quality import Quality, flag_where

BANDS = ("blue", "green", "red", "nir", "swir16", "swir22")
BRIGHT_BLUE = 0.25


def flag_cloud_and_snow(toa: Mapping[str, np.ndarray]) -> np.ndarray:
    """Quality flags from the potential-cloud and snow tests of Fmask (Zhu and Woodcock 2012).

    With no thermal test to reject bright ground, a cloud must also be bright in blue. So thin cloud,
    cloud edges and shadows are missed, and a white roof may be taken for cloud.
    """
    flags = np.zeros(toa["blue"].shape, np.uint8)
    bright = toa["blue"] > BRIGHT_BLUE
    blue, green, red, nir, swir16, swir22 = (toa[name][bright] for name in BANDS)
    with np.errstate(divide="ignore", invalid="ignore"):
        snow_index = (green - swir16) / (green + swir16)
        visible = (blue + green + red) / 3
        whiteness = (abs(blue - visible) + abs(green - visible) + abs(red - visible)) / visible
    snow = (snow_index > 0.4) & (nir > 0.11) & (swir16 < 0.2)
    hazy = blue - 0.5 * red > 0.08
    cloud = ~snow & hazy & (swir22 > 0.03) & (whiteness < 0.7) & (nir > 0.75 * swir16)
    flags[bright] = flag_where(cloud, Quality.CLOUD) | flag_where(snow, Quality.SNOW)
    return flags
