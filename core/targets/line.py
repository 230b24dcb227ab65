"""The empirical line, and the dark object that anchors its historical form (Clark and Pellikka, section 2.3)."""

from collections.abc import Mapping

import numpy as np

from isolume.core.arrays import as_numbers
from isolume.core.atmosphere.dos import DARK_REFLECTANCE
from isolume.core.errors import AssumptionError, InvalidParameterError
from isolume.core.linear import Linear

BRIGHTEST_LINEAR = 0.7
"""Above this reflectance, radiance is no longer linear in it."""
MIN_CONTRAST, GOOD_CONTRAST = 0.02, 0.1
"""Differences in reflectance between the ends of a line: below which it cannot be drawn, and is doubtful."""
_DARK_SHARE, _MIN_DARK = 0.0002, 5


def fit_target_line(
    seen: np.ndarray, reflectance: np.ndarray, *, dark: float | None = None, name: str = "this band"
) -> Linear:
    """Fit one band's empirical line to field targets, and refuse a line that cannot be right.

    With `dark` this is the historical empirical line method (HELM), which needs only one bright target.

    Parameters
    ----------
    seen : array_like, shape (targets,)
        The mean value of each target in the image, in any unit.
    reflectance : array_like, shape (targets,)
        The reflectance of each target in the field.
    dark : float, optional
        The value of the image's dark object, from `darkest_values`. The line then passes through it at 1%.
    name : str, optional
        What to call the band in an error.

    Returns
    -------
    Linear
        From the image's values to surface reflectance. Call it on the band.

    Raises
    ------
    AssumptionError
        If the ends of the line differ by under 0.02 in reflectance, or the line does not rise.

    References
    ----------
    Clark and Pellikka, section 2.3.

    Examples
    --------
    >>> line = fit_target_line([140], [0.41], dark=40)
    >>> line(np.array([40, 90])).round(3)
    array([0.01, 0.21])
    """
    seen, field = as_numbers(np.atleast_1d(seen)), as_numbers(np.atleast_1d(reflectance))
    if not seen.size or seen.shape != field.shape or not np.isfinite(seen + field).all():
        raise InvalidParameterError(f"give one value in the image and one reflectance for each target in {name}.")
    contrast = np.ptp(field if dark is None else [*field, DARK_REFLECTANCE])
    if contrast < MIN_CONTRAST:
        raise AssumptionError(
            f"the ends of the line differ by only {contrast:.3f} in {name}. Add a brighter target, check "
            "reflectance_unit, or leave the band out with `bands`."
        )
    line = empirical_line(seen, field) if dark is None else anchored_line(seen, field, dark, DARK_REFLECTANCE)
    if line.gain <= 0:
        raise AssumptionError(
            f"in {name} the brighter target is not brighter in the scene. Check the targets' places, values and units."
        )
    return line


def empirical_line(seen: np.ndarray, reflectance: np.ndarray) -> Linear:
    """Return the least-squares line from `seen` to the field `reflectance`. Its gain is 0 if all look alike."""
    return anchored_line(seen, reflectance, float(seen.mean()), float(reflectance.mean()))


def anchored_line(seen: np.ndarray, reflectance: np.ndarray, anchor_seen: float, anchor_reflectance: float) -> Linear:
    """Return the least-squares line from `seen` to `reflectance` that passes through the anchor."""
    across = seen - anchor_seen
    gain = float(across @ (reflectance - anchor_reflectance) / (across @ across)) if across.any() else 0.0
    return Linear(gain, anchor_reflectance - gain * anchor_seen)


def darkest_values(bands: Mapping[str, np.ndarray]) -> dict[str, float]:
    """Find the dark object of each band for the historical empirical line.

    It is the median of the darkest 0.02% of the pixels, and of at least 5. Bands named `green` and `red` use the same
    pixels, as the paper asks.

    Parameters
    ----------
    bands : mapping of str to ndarray
        Each band by name, in any one shape and unit, with NaN for cloud shadow and no data.

    Returns
    -------
    dict of str to float
        The dark value of each band. [unit of the bands]

    References
    ----------
    Clark and Pellikka, section 2.3.
    """
    known = np.logical_and.reduce([np.isfinite(band) for band in bands.values()])
    bands = {name: band[known] for name, band in bands.items()}
    order = dict(bands)
    if "green" in bands and "red" in bands:
        order["green"] = order["red"] = np.sum([bands[n] / (bands[n].std() or 1) for n in ("green", "red")], axis=0)
    darkest = {}
    for name, values in bands.items():
        count = min(max(_MIN_DARK, round(_DARK_SHARE * values.size)), values.size)
        darkest[name] = float(np.median(values[order[name] <= np.partition(order[name], count - 1)[count - 1]]))
    return darkest
