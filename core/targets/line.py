"""The empirical line, and the dark object that anchors its historical form (Clark and Pellikka, section 2.3)."""

from collections.abc import Mapping

import numpy as np

from isolume.core.linear import Linear

BRIGHTEST_LINEAR = 0.7
"""Above this reflectance, radiance is no longer linear in it."""
MIN_CONTRAST, GOOD_CONTRAST = 0.02, 0.1
"""Differences in reflectance between the ends of a line: below which it cannot be drawn, and is doubtful."""
_DARK_SHARE, _MIN_DARK = 0.0002, 5


def empirical_line(seen: np.ndarray, reflectance: np.ndarray) -> Linear:
    """Least squares of the field reflectance on what the sensor saw. The gain is 0 if it saw all alike."""
    return anchored_line(seen, reflectance, float(seen.mean()), float(reflectance.mean()))


def anchored_line(seen: np.ndarray, reflectance: np.ndarray, anchor_seen: float, anchor_reflectance: float) -> Linear:
    """The least-squares line that passes through one point."""
    across = seen - anchor_seen
    gain = float(across @ (reflectance - anchor_reflectance) / (across @ across)) if across.any() else 0.0
    return Linear(gain, anchor_reflectance - gain * anchor_seen)


def darkest_values(bands: Mapping[str, np.ndarray]) -> dict[str, float]:
    """Each band's median over its darkest 0.02% of pixels. Green and red share theirs, as the paper asks."""
    order = dict(bands)
    if "green" in bands and "red" in bands:
        order["green"] = order["red"] = np.sum([bands[n] / (bands[n].std() or 1) for n in ("green", "red")], axis=0)
    darkest = {}
    for name, values in bands.items():
        count = min(max(_MIN_DARK, round(_DARK_SHARE * values.size)), values.size)
        darkest[name] = float(np.median(values[order[name] <= np.partition(order[name], count - 1)[count - 1]]))
    return darkest
