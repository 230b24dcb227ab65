"""Rounding, which makes 8-bit data lie on a lattice whose rows and diagonals look like perfect lines."""

import numpy as np


def rounding_step(values: np.ndarray, sample_size: int = 20_000) -> float:
    """Measure the step that values were rounded to, which is the median gap between neighbouring distinct values.

    Parameters
    ----------
    values : ndarray, shape (pixels,)
        One band.
    sample_size : int, optional
        About this many of the values are looked at.

    Returns
    -------
    float
        The step. It is next to nothing for values that were not rounded, and 0 for a constant. [unit of the values]
    """
    gaps = np.diff(np.unique(values[:: max(1, values.size // sample_size)]).astype(float))
    return float(np.median(gaps)) if gaps.size else 0.0


def dither(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Move each value to a random place in the interval that it was rounded from.

    Rounded data lie on a lattice, whose rows and diagonals would pass for perfect lines in a robust fit.

    Parameters
    ----------
    values : ndarray, shape (pixels,)
        One band.
    rng : numpy.random.Generator
        The source of the random places.

    Returns
    -------
    ndarray, shape (pixels,)
        The moved values.
    """
    return values + rounding_step(values) * (rng.random(values.size) - 0.5)


def rounding_variance(values: np.ndarray) -> np.ndarray:
    """Compute the variance that rounding adds to each band, which is its `rounding_step` squared over 12.

    Parameters
    ----------
    values : ndarray, shape (bands, pixels)
        The bands.

    Returns
    -------
    ndarray, shape (bands,)
        The variance, and at least 10⁻¹⁰ of the band's own. [unit of the values, squared]
    """
    steps = [rounding_step(row, 50_000) for row in values]
    return np.maximum(np.square(steps) / 12, 1e-10 * values.var(axis=1, dtype=float))
