"""Landsat's three layouts of quality bits, as our flags."""

from collections.abc import Callable

import numpy as np

from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.sensors import Sensor

_HIGH = 3


def _confidence(qa: np.ndarray, lowest_bit: int) -> np.ndarray:
    return (qa >> lowest_bit) & 3


def decode_collection_2(qa: np.ndarray) -> np.ndarray:
    """QA_PIXEL: bit 1 dilated cloud, 2 cirrus, 3 cloud, 4 shadow, 5 snow."""
    qa = qa.astype(np.uint16, copy=False)
    return (
        flag_where(qa & 0b1110 != 0, Quality.CLOUD)
        | flag_where(qa & 0b10000 != 0, Quality.SHADOW)
        | flag_where(qa & 0b100000 != 0, Quality.SNOW)
    )


def decode_collection_1(qa: np.ndarray) -> np.ndarray:
    """BQA: bit 4 cloud; confidences of shadow at 7, snow at 9 and cirrus at 11."""
    qa = qa.astype(np.uint16, copy=False)
    return (
        flag_where((qa & 0b10000 != 0) | (_confidence(qa, 11) == _HIGH), Quality.CLOUD)
        | flag_where(_confidence(qa, 7) == _HIGH, Quality.SHADOW)
        | flag_where(_confidence(qa, 9) == _HIGH, Quality.SNOW)
    )


def decode_pre_collection(qa: np.ndarray) -> np.ndarray:
    """OLI's first BQA: confidences of snow at bit 10, cirrus at 12 and cloud at 14."""
    qa = qa.astype(np.uint16, copy=False)
    cloud = (_confidence(qa, 14) == _HIGH) | (_confidence(qa, 12) == _HIGH)
    return flag_where(cloud, Quality.CLOUD) | flag_where(_confidence(qa, 10) == _HIGH, Quality.SNOW)


def saturation_decoder(sensor: Sensor) -> Callable[[np.ndarray], np.ndarray]:
    """QA_RADSAT: bit n − 1 is band n. Only the reflective bands count."""
    bits = sum(1 << int(band.number) - 1 for band in sensor.bands if band.default)
    return lambda qa: flag_where(qa.astype(np.uint16, copy=False) & bits != 0, Quality.SATURATED)
