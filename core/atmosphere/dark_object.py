"""Finding the dark object in a band's histogram."""

from dataclasses import dataclass

import numpy as np

from isolume.core.errors import AssumptionError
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
    """The dark value of a band, in the unit of its histogram, and the rule that found it."""

    value: float
    source: str


def default_dark_count(imaged_pixels: int) -> int:
    """Song's 1,000 pixels of a whole scene, in proportion for a smaller area."""
    return int(np.clip(round(PAPER_COUNT * imaged_pixels / WHOLE_SCENE_PIXELS), MIN_PIXELS, PAPER_COUNT))


def dark_object_by_count(histogram: Histogram, count: int) -> DarkObject:
    """The lowest value whose own count reaches `count` (Song et al. 2001, after eq. 7)."""
    reached = np.flatnonzero(histogram.counts >= count)
    if not reached.size:
        raise AssumptionError(
            f"no value occurs in {count} pixels (the commonest has {histogram.counts.max()}). "
            "Lower dark_count, or leave it out to have it scaled to the scene.",
            "dark_count",
        )
    return DarkObject(float(histogram.values[reached[0]]), f"lowest value with {count} pixels")


def find_dark_object(histogram: Histogram, imaged_pixels: int, reflectance_per_unit: float) -> DarkObject:
    """Song's rule, for any area and bit depth.

    Deeper data spread the same pixels over more levels, so their levels are pooled over one 8-bit step.
    In a small subset the dark tail can be too thin for any level to reach the count; there the dark
    object is never brighter than the darkest 0.1% of the pixels.
    """
    count = default_dark_count(imaged_pixels)
    found = _lowest_common(histogram, count, EIGHT_BIT_STEP / reflectance_per_unit)
    darkest = max(2 * count, round(DARKEST_SHARE * histogram.total))
    ceiling = histogram.quantile(min(darkest / histogram.total, 0.5))
    if found is None or (count < PAPER_COUNT and found.value > ceiling):
        return DarkObject(ceiling, f"brightest of the darkest {darkest} pixels")
    return found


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
