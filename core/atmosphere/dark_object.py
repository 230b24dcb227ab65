"""Finding the dark object in a band's histogram."""

from dataclasses import dataclass

import numpy as np

from isolume.core.arrays import as_numbers
from isolume.core.atmosphere.dos import DosModel, dos1
from isolume.core.atmosphere.lighting import Lighting
from isolume.core.errors import AssumptionError, NoValidPixelsError
from isolume.core.statistics.histogram import Histogram

PAPER_COUNT = 1000
WHOLE_SCENE_PIXELS = 30_000_000
"""A little under the imaged area of any whole TM scene, so that each gets exactly the paper's count."""
MIN_PIXELS = 5
DARKEST_SHARE = 0.001
EIGHT_BIT_STEP = 0.002
"""About one DN of TM, in reflectance."""


@dataclass(frozen=True)
class DarkObject:
    """The dark object of one band.

    Attributes
    ----------
    value : float
        Its value. [unit of the histogram]
    source : str
        The rule that found it, in words for a report.
    """

    value: float
    source: str


def default_dark_count(imaged_pixels: int) -> int:
    """Return Song's count of 1,000 pixels for a whole scene, or its share for fewer `imaged_pixels`."""
    return int(np.clip(round(PAPER_COUNT * imaged_pixels / WHOLE_SCENE_PIXELS), MIN_PIXELS, PAPER_COUNT))


def dark_object_by_count(histogram: Histogram, count: int) -> DarkObject:
    """Find the dark object by Song's rule: the lowest value that a given number of pixels have.

    The rule suits whole 8-bit scenes. For a subset or for deeper data, use `find_dark_object`.

    Parameters
    ----------
    histogram : Histogram
        The band's clear pixels.
    count : int
        How many pixels must have that very value. The paper uses 1,000. [pixel]

    Returns
    -------
    DarkObject
        The value, in the unit of the histogram.

    Raises
    ------
    AssumptionError
        If no value is that common.

    References
    ----------
    Song et al. (2001), after eq. 7.
    """
    reached = np.flatnonzero(histogram.counts >= count)
    if not reached.size:
        raise AssumptionError(
            f"no value occurs in {count} pixels (the commonest has {histogram.counts.max()}). "
            "Lower dark_count, or leave it out to have it scaled to the scene.",
            "dark_count",
        )
    return DarkObject(float(histogram.values[reached[0]]), f"lowest value with {count} pixels")


def find_dark_object(histogram: Histogram, imaged_pixels: int, reflectance_per_unit: float) -> DarkObject:
    """Find a band's dark object, for an image of any area and bit depth.

    On a whole 8-bit scene this is Song's rule. The count shrinks with the area. Deeper data spread the same pixels over
    more levels, so their levels are pooled over one 8-bit step. In a small subset the dark tail can be too thin for any
    level to reach the count, so there the dark object is never brighter than the darkest 0.1% of the pixels.

    Parameters
    ----------
    histogram : Histogram
        The band's clear pixels, in any unit.
    imaged_pixels : int
        How many pixels of the image hold data, clear or not.
    reflectance_per_unit : float
        The top-of-atmosphere reflectance of one unit of the histogram, such as 0.002 for a DN of TM.

    Returns
    -------
    DarkObject
        The value, in the unit of the histogram.

    References
    ----------
    Song et al. (2001), after eq. 7.

    Examples
    --------
    >>> dn = np.repeat([3, 52, 90], [1, 200, 5000])  # a bad detector, a lake, and fields
    >>> find_dark_object(Histogram.of(dn), dn.size, 0.002).value
    52.0
    """
    count = default_dark_count(imaged_pixels)
    found = _lowest_common(histogram, count, EIGHT_BIT_STEP / reflectance_per_unit)
    darkest = max(2 * count, round(DARKEST_SHARE * histogram.total))
    ceiling = histogram.quantile(min(darkest / histogram.total, 0.5))
    if found is None or (count < PAPER_COUNT and found.value > ceiling):
        return DarkObject(ceiling, f"brightest of the darkest {darkest} pixels")
    return found


def subtract_dark_object(
    radiance: np.ndarray, light: Lighting, model: DosModel = dos1, *, usable: np.ndarray | None = None
) -> np.ndarray:
    """Convert one band from radiance to surface reflectance, by finding its dark object and subtracting the haze.

    The band must hold something really dark, such as clear water or deep shadow. `excess_haze` tests that over several
    bands.

    Parameters
    ----------
    radiance : array_like
        One band in any shape, with NaN for no data. [W m⁻² sr⁻¹ µm⁻¹]
    light : Lighting
        How the band is lit and seen.
    model : callable, optional
        One of `dos1` to `dos4`, `clark_dos`, `cost1` and `cost2`.
    usable : ndarray of bool, optional
        The pixels that may be the dark object, in the shape of `radiance`. Leave out cloud shadow and bad detectors.

    Returns
    -------
    ndarray
        Surface reflectance, in the shape of `radiance`.

    Raises
    ------
    NoValidPixelsError
        If no pixel is usable.

    References
    ----------
    Song et al. (2001), eqs. 6 and 7.

    Examples
    --------
    >>> radiance = np.repeat([40.0, 90.0], 500)  # a lake, and fields
    >>> subtract_dark_object(radiance, Lighting(1880, 0.485, 35))[[0, -1]].round(3)
    array([0.01 , 0.112])
    """
    radiance = as_numbers(np.atleast_1d(radiance))
    histogram = Histogram.of(radiance if usable is None else radiance[np.asarray(usable, bool)])
    if not histogram.total:
        raise NoValidPixelsError("no pixel is usable, so there is no dark object.", "radiance")
    dark = find_dark_object(histogram, int(np.isfinite(radiance).sum()), 1 / float(np.nanmean(light.white_radiance)))
    return model(dark.value, light).to_reflectance(light)(radiance)


def _lowest_common(histogram: Histogram, count: int, step: float) -> DarkObject | None:
    values, counts = histogram.values, histogram.counts
    if values.size <= 256 and np.all(np.diff(values) > step / 4):  # 8-bit data, however it is stored
        return dark_object_by_count(histogram, count) if counts.max() >= count else None
    cumulative = np.concatenate([[0], np.cumsum(counts)])
    ends = np.searchsorted(values, values + step)
    reached = np.flatnonzero(cumulative[ends] - cumulative[:-1] >= count)
    if not reached.size:
        return None
    pooled = slice(reached[0], ends[reached[0]])
    source = f"median of the lowest {EIGHT_BIT_STEP} of reflectance with {count} pixels"
    return DarkObject(Histogram(values[pooled], counts[pooled]).quantile(0.5), source)
