"""Rounding, which makes 8-bit data lie on a lattice whose rows and diagonals look like perfect lines."""

import numpy as np


def rounding_step(values: np.ndarray, sample_size: int = 20_000) -> float:
    """The usual gap between neighbouring distinct values; next to nothing for data that were not rounded."""
    gaps = np.diff(np.unique(values[:: max(1, values.size // sample_size)]).astype(float))
    return float(np.median(gaps)) if gaps.size else 0.0


def dither(values: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each value moved to a random place in the interval that it was rounded from."""
    return values + rounding_step(values) * (rng.random(values.size) - 0.5)


def rounding_variance(values: np.ndarray) -> np.ndarray:
    """The variance that quantization adds to each band: step²/12, with the step read from the data."""
    steps = [rounding_step(row, 50_000) for row in values]
    return np.maximum(np.square(steps) / 12, 1e-10 * values.var(axis=1, dtype=float))
