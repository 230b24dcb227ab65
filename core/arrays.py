"""Lets one formula serve a single number and a whole image."""

from typing import Any

import numpy as np

type Numbers = Any
"""A float, or an array of floats. Arrays that meet in one formula must broadcast against each other."""


def as_numbers(values: Any) -> Numbers:
    """Return a Python float for a single number, and a floating-point array for anything longer. Masked values are NaN.

    A numpy scalar would not do for the first: multiplied into a float32 image, it doubles the image's size.
    """
    array = np.asanyarray(values)
    if array.ndim == 0:
        return float(array)
    return np.ma.filled(array if array.dtype.kind == "f" else array.astype(float), np.nan)


def as_float32(image: Any) -> np.ndarray:
    """Return an image as a float32 array, with NaN where it is a masked array's masked value."""
    return np.ma.filled(np.ma.asarray(image, np.float32), np.nan)


def cos_zenith(zenith_deg: Numbers) -> Numbers:
    """Return the cosine of a zenith angle in degrees. It is NaN from 90° on, where no direct light arrives."""
    zenith = as_numbers(zenith_deg)
    return as_numbers(np.where(np.abs(zenith) < 90, np.cos(np.radians(zenith)), np.nan))
