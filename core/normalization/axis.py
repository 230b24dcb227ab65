"""Pseudo-invariant features (PIFs) as the pixels near an axis through the dates of one band.

With two dates this is the strip of Du et al. 2002; with more, the cylinder of Paolini et al. 2006 (MDPS).
Arrays are (dates, pixels).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.linear import Linear
from isolume.core.statistics.quantization import rounding_step

_MIN_INSIDE = 30
_MAX_DOUBLINGS = 6
_FOLLOWS_WITHIN = 0.003


@dataclass(frozen=True)
class Axis:
    """A straight line through the space in which each date of one band is a dimension.

    Attributes
    ----------
    centre : ndarray, shape (dates,)
        A point on it.
    direction : ndarray, shape (dates,)
        Its direction, as a unit vector.
    """

    centre: np.ndarray
    direction: np.ndarray

    def distances(self, values: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """Return the distance from the axis of each pixel of `values` (dates, pixels).

        These are eqs. 11 to 15 of Paolini et al. (2006), with the axis through the centre and not the origin.
        """
        # Date by date, since a matrix product rounds differently for different lengths and blocks must not show.
        centred = [date.astype(float) - middle for date, middle in zip(values, self.centre, strict=True)]
        along = sum(date * part for date, part in zip(centred, self.direction, strict=True))
        return np.sqrt(sum(np.square(date - part * along) for date, part in zip(centred, self.direction, strict=True)))


@dataclass(frozen=True)
class Cylinder:
    """The pixels near an axis, which MDPS and Du's method take as pseudo-invariant features.

    Attributes
    ----------
    axis : Axis
        The axis.
    radius : float
        The greatest distance from it. [unit of the values]
    """

    axis: Axis
    radius: float

    def holds(self, values: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """Return a mask of the pixels of `values` (dates, pixels) that lie inside."""
        return self.axis.distances(values) <= self.radius

    def strip(self) -> tuple[float, float, float]:
        """Return a, b and c of a quick test: every pixel inside has a·first date + b·second date + c within ±radius."""
        (x, y), (dx, dy) = self.axis.centre[:2].tolist(), self.axis.direction[:2].tolist()
        length = math.hypot(dx, dy)
        a, b = (dy / length, -dx / length) if length else (1.0, 0.0)
        return a, b, -a * x - b * y


def major_axis(values: np.ndarray) -> Axis:
    """Return the first principal component of `values` (dates, pixels). Changed pixels pull on it too."""
    direction = np.linalg.eigh(np.cov(values))[1][:, -1]
    return Axis(values.mean(axis=1, dtype=float), direction * (1 if direction.sum() >= 0 else -1))


def axis_of_lines(lines: Sequence[Linear], level: float) -> Axis:
    """The axis on which lines from each date to one scale all give the same value. It is centred on `level`."""
    back = [line.inverse() for line in lines]
    direction = np.array([line.gain for line in back])
    return Axis(np.array([line(level) for line in back]), direction / np.linalg.norm(direction))


def fit_cylinder(values: np.ndarray, axis: Axis, share: float) -> Cylinder:
    """The thinnest cylinder that holds `share` of the pixels.

    In rounded data, one thinner than the rounding may hold just a few combinations of values, whose slope is
    an accident. It is then widened until its pixels spread along the axis.
    """
    distances, step = axis.distances(values), max(map(rounding_step, values))
    ordered, wanted = np.sort(distances), max(_MIN_INSIDE, math.ceil(share * distances.size))
    length = np.subtract(*np.percentile(axis.direction @ values, [84, 16])) / 2
    for doubling in range(_MAX_DOUBLINGS + 1):
        radius = float(ordered[min(wanted << doubling, ordered.size) - 1]) + 1e-9 * float(np.abs(axis.centre).max())
        spread = values[:, distances <= radius].std(axis=1, dtype=float)
        expected = np.abs(axis.direction) * np.linalg.norm(spread)
        follows = np.allclose(spread, expected, rtol=_FOLLOWS_WITHIN, atol=0)
        if radius > step / 2 or (follows and np.linalg.norm(spread) > length / 2):
            break
    return Cylinder(axis, radius)
