"""A second fit for reflectance, where the first has taken a burn or its regrowth for unchanged ground.

A fit between the dates cannot tell which of two alike parts of a scene has changed, and it prefers the larger.
Reflectance can: haze and the sun's angle barely move the burn ratio, so unchanged land has a dNBR near 0.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isolume.core.change.detector import Detector, fit_detector
from isolume.core.change.sample import thinned
from isolume.core.change.spectra import find_roles, land_shifts
from isolume.core.errors import AssumptionError

_WIDTH = 0.04
"""Most unchanged land lies within this of its usual dNBR."""
_STEPS = 4
_MAX_IMBALANCE = 0.3
_MIN_SHARE = 0.1


def anchor_detector(
    before: np.ndarray, after: np.ndarray, names: Sequence[str], detector: Detector, reflectance_scale: float | None
) -> Detector:
    """Fit the detector again if much of the land that it takes as unchanged has moved one way in the burn ratio.

    The usual dNBR of unchanged land is the mode that lies nearest to 0. Noise scatters to both sides of it alike, so
    a surplus on one side is change, and the second fit leaves out that side. The rule is this project's own, and
    does not depend on the order of the dates.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The sample that the detector was fitted to.
    names : sequence of str
        The bands' common names. `nir` and a shortwave infrared band are needed.
    detector : Detector
        From `fit_detector`.
    reflectance_scale : float or None
        What takes both dates' values to reflectance from 0 to 1, such as 1 or 0.0001, or None if that is not known.

    Returns
    -------
    Detector
        The second fit, or `detector` itself if there is no need or no ground for one.
    """
    before, after = thinned(before), thinned(after)
    shifts = land_shifts(before, after, find_roles(names), reflectance_scale)
    land = np.isfinite(shifts)
    if not land.any():
        return detector
    for _ in range(_STEPS):
        near = np.abs(shifts) < _WIDTH
        if not near.any():
            return detector
        shifts -= np.median(shifts[near])
    stable = land & (detector.magnitude([*before, *after]) <= detector.threshold)
    if not stable.any() or near.sum() < _MIN_SHARE * land.sum():
        return detector
    imbalance = (shifts[stable] > _WIDTH).mean() - (shifts[stable] < -_WIDTH).mean()
    if abs(imbalance) <= _MAX_IMBALANCE:
        return detector
    kept = ~land | (np.sign(imbalance) * shifts < _WIDTH)
    try:
        second = fit_detector(before[:, kept], after[:, kept], names, same_scale=True)
    except AssumptionError:  # too few pixels are left, or a band is constant in them
        return detector
    # Which values may be clipped, and which ground has darkened, is known only from the whole sample.
    return replace(second, limits=detector.limits, darkening=detector.darkening) if second.is_anchored else detector
