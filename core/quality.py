"""The bit flags that travel with every pixel."""

from enum import IntFlag

import numpy as np


class Quality(IntFlag):
    """Why a pixel cannot be trusted, as bit flags. The values are stored in `quality` assets and never change."""

    FILL = 1
    """There is no data in at least one band."""
    SATURATED = 2
    """At least one band is at the top of the sensor's range."""
    CLOUD = 4
    """Cloud or thick cirrus hides the ground."""
    SHADOW = 8
    """The ground lies in the shadow of a cloud."""
    TERRAIN_SHADOW = 16
    """The ground faces away from the sun, or other terrain hides the sun."""
    GRAZING_LIGHT = 32
    """The sun meets the ground at too shallow an angle for a correction."""
    SNOW = 64
    """Snow or ice covers the ground."""
    MASKED = 128
    """Left out by the user's `mask`, for one job only; never stored."""


EVERY_FLAG = Quality(255)


def flag_where(condition: np.ndarray, flag: Quality) -> np.ndarray:
    """Make an array of flags from a mask. Join several such arrays with the bitwise or.

    Parameters
    ----------
    condition : ndarray of bool
        The pixels to flag, in any shape.
    flag : Quality
        The flag to set.

    Returns
    -------
    ndarray of uint8
        The flag where the condition holds and 0 elsewhere, in the same shape.

    Examples
    --------
    >>> flag_where(np.array([True, False]), Quality.CLOUD)
    array([4, 0], dtype=uint8)
    """
    return np.asarray(condition, bool).view(np.uint8) * np.uint8(flag)


def has_flag(flags: np.ndarray, wanted: Quality) -> np.ndarray:
    """Find the pixels that have any of some flags.

    Parameters
    ----------
    flags : ndarray of uint8
        The flags of each pixel, in any shape.
    wanted : Quality
        One flag, or several joined with the bitwise or.

    Returns
    -------
    ndarray of bool
        Where at least one of them is set, in the same shape.
    """
    return (flags & np.uint8(wanted)) != 0
