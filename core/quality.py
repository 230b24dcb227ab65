"""The bit flags that travel with every pixel."""

from enum import IntFlag

import numpy as np


class Quality(IntFlag):
    """Why a pixel cannot be trusted. The values are stored in `quality` assets and never change."""

    FILL = 1
    SATURATED = 2
    CLOUD = 4
    SHADOW = 8
    TERRAIN_SHADOW = 16
    GRAZING_LIGHT = 32
    SNOW = 64
    MASKED = 128
    """Left out by the user's `mask`, for one job only; never stored."""


EVERY_FLAG = Quality(255)


def flag_where(condition: np.ndarray, flag: Quality) -> np.ndarray:
    """`flag` as uint8 where `condition` holds, and 0 elsewhere."""
    return condition.view(np.uint8) * np.uint8(flag)


def has_flag(flags: np.ndarray, wanted: Quality) -> np.ndarray:
    """Where any of the `wanted` flags is set."""
    return (flags & np.uint8(wanted)) != 0
