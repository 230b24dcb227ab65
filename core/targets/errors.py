"""How far reflectance is from a reference."""

from dataclasses import dataclass

import numpy as np

ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE = 0.005, 0.05


@dataclass(frozen=True)
class ReflectanceError:
    """In reflectance. rmse² = bias² + precision²."""

    count: int
    bias: float
    """The mean of result − reference."""
    precision: float
    """The standard deviation of that difference."""
    rmse: float
    share_within: float
    """The share of differences within 0.005 + 5% of the reference."""


def reflectance_error(result: np.ndarray, reference: np.ndarray) -> ReflectanceError:
    difference = result.astype(float) - reference
    within = np.abs(difference) <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * np.abs(reference) + 1e-7
    bias, precision = float(difference.mean()), float(difference.std())
    return ReflectanceError(difference.size, bias, precision, float(np.hypot(bias, precision)), float(within.mean()))
