"""Rounding, which makes 8-bit data lie on a lattice whose rows and diagonals look like perfect lines."""

import numpy as np


def rounding_step(values: np.ndarray) -> float:
    """The usual gap between neighbouring distinct values; next to nothing for data that were not rounded."""
    gaps = np.diff(np.unique(values[:: max(1, values.size // 20_000)]).astype(float))
    return float(np.median(gaps)) if gaps.size else 0.0


def dither(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each value moved to a random place in the interval that it was rounded from."""
    return values + rounding_step(values) * (rng.random(values.size) - 0.5)
