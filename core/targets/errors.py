"""How far reflectance is from a reference."""

from dataclasses import dataclass

import numpy as np

ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE = 0.005, 0.05


@dataclass(frozen=True)
class ReflectanceError:
    """How far reflectance is from a reference. The figures obey rmse² = bias² + precision².

    Attributes
    ----------
    count : int
        The number of values compared.
    bias : float
        The mean of the result less the reference. [reflectance]
    precision : float
        The standard deviation of that difference. [reflectance]
    rmse : float
        The root of its mean square. [reflectance]
    share_within : float
        The share of the differences that are within 0.005 + 5% of the reference.
    """

    count: int
    bias: float
    precision: float
    rmse: float
    share_within: float


def reflectance_error(result: np.ndarray, reference: np.ndarray) -> ReflectanceError:
    """Compare corrected reflectance with a reference, such as field measurements.

    Parameters
    ----------
    result, reference : ndarray
        Reflectance at the same places, in one shape and with no NaN.

    Returns
    -------
    ReflectanceError
        The bias, precision and RMSE.

    Examples
    --------
    >>> error = reflectance_error(np.array([0.11, 0.33]), np.array([0.1, 0.3]))
    >>> round(error.bias, 3), round(error.precision, 3)
    (0.02, 0.01)
    """
    difference = result.astype(float) - reference
    within = np.abs(difference) <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * np.abs(reference) + 1e-7
    bias, precision = float(difference.mean()), float(difference.std())
    return ReflectanceError(difference.size, bias, precision, float(np.hypot(bias, precision)), float(within.mean()))
