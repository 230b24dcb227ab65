"""Both dates as reflectance under one atmosphere, exactly or roughly, so that a change can be named."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.change.detector import Detector
from isolume.core.linear import Linear

ROLES = {
    "green": ("green", "red", "blue"),
    "red": ("red", "green"),
    "nir": ("nir", "nir08", "nir09"),
    "swir16": ("swir16",),
    "swir22": ("swir22",),
}
"""The bands that can play each role, the best first."""
_BRIGHT_LAND = {"blue": 0.10, "green": 0.13, "red": 0.16, "swir16": 0.32, "swir22": 0.24}
_BRIGHT_NIR = 0.36
"""The reflectance that about 5% of a mixed landscape exceeds."""
_CLEAR_AIR = {"blue": 0.06, "green": 0.035, "red": 0.02}
"""About what air without haze adds to the reflectance."""
_DARK_QUANTILE, _BRIGHT_QUANTILE = 0.01, 0.95
_MIN_CORRELATION = 0.6
_MIN_LAND_INFRARED, _MIN_LAND_SHARE = 0.15, 0.25
MAX_STABLE_SHIFT = 0.12
"""Haze and the sun's angle move the infrared index of unchanged ground by less than this."""


@dataclass(frozen=True)
class Spectra:
    """The way from two dates' bands to the reflectance of each role, such as `nir`, on one scale.

    Attributes
    ----------
    roles : tuple of str
        The roles of `ROLES` that a band plays.
    bands : tuple of int
        The position of the band that plays each.
    scales : tuple of Linear
        From the values to reflectance: one for each role on the earlier date, and then on the later.
    is_normalized : bool
        Whether the dates were brought together by the lines of unchanged ground. If those are too uncertain,
        reflectance is taken as it stands, and other values are matched by their dark and bright ground.
    stable_shift : float
        How far the burn ratio of the land taken as unchanged fell. The atmosphere barely touches the infrared, so a
        large shift means that this land has itself changed. It is 0 if reflectance or the bands are lacking.
    """

    roles: tuple[str, ...]
    bands: tuple[int, ...]
    scales: tuple[Linear, ...]
    is_normalized: bool
    stable_shift: float = 0.0

    def planes[T](self, both: Sequence[T]) -> list[T]:
        """Pick from `both`, which has an entry for each band of the earlier date and then of the later, by role."""
        return [both[first + band] for first in (0, len(both) // 2) for band in self.bands]

    def by_role(self, values: np.ndarray) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
        """Split `values`, the scaled planes as (2 × roles, pixels), into each date's bands. Negatives become 0."""
        np.maximum(values, 0, out=values)
        before, after = (dict(zip(self.roles, date, strict=True)) for date in np.vsplit(values, 2))
        return before, after


def find_roles(names: Sequence[str]) -> dict[str, int]:
    """Choose the band that plays each role in naming a change.

    Parameters
    ----------
    names : sequence of str
        The bands' common names: `blue`, `green`, `red`, `nir`, `swir16`, `swir22` and so on.

    Returns
    -------
    dict of str to int
        The position of the band for each role that has one. One visible band may stand in for another.
    """
    found = {role: [names.index(name) for name in choices if name in names] for role, choices in ROLES.items()}
    return {role: bands[0] for role, bands in found.items() if bands}


def fit_spectra(
    before: np.ndarray,
    after: np.ndarray,
    names: Sequence[str],
    detector: Detector,
    *,
    reflectance_scale: float | None = None,
) -> Spectra:
    """Bring both dates to the clearer one, and to reflectance.

    Values that are not reflectance are stretched so that each band's bright ground has the reflectance of bright
    land, and its darkest ground little or none. That is rough, but it is the same on both dates.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same clear pixels on two dates.
    names : sequence of str
        The bands' common names.
    detector : Detector
        The model of unchanged ground, fitted to these bands.
    reflectance_scale : float, optional
        What takes both dates' values to reflectance from 0 to 1, such as 1 or 0.0001, if that is known.

    Returns
    -------
    Spectra
        The result does not depend on the order of the dates.
    """
    roles = find_roles(names)
    bands = list(roles.values())
    if not bands:
        return Spectra((), (), (), False)
    dates = [before[bands], after[bands]]
    dark, bright = np.array([np.quantile(x, [_DARK_QUANTILE, _BRIGHT_QUANTILE], axis=1) for x in dates]).swapaxes(0, 1)
    lit = detector.is_lit(np.vstack([before, after]))
    land = np.array([np.quantile(x[:, lit], _BRIGHT_QUANTILE, axis=1) for x in dates]) if lit.any() else bright
    infrared = [band for role, band in roles.items() if role not in _CLEAR_AIR]
    trusted = detector.is_anchored and bool((detector.correlations[infrared] >= _MIN_CORRELATION).all())
    shift = _stable_shift(before, after, roles, detector, reflectance_scale) if reflectance_scale else 0.0
    trusted &= abs(shift) <= MAX_STABLE_SHIFT
    # Haze raises the darkest ground towards the brightest.
    haziness = np.clip(dark / np.maximum(bright, 1e-12), 0, 1)
    clearer = int(haziness[1].sum() < haziness[0].sum())

    scales: list[list[Linear]] = [[], []]
    for index, band in enumerate(bands):
        line = detector.lines[band]
        if trusted:
            to_clearer = [line.inverse(), Linear()] if clearer else [Linear(), line]
        elif reflectance_scale:
            to_clearer = [Linear(), Linear()]
        else:
            to_clearer = [_stretch(float(dark[date, index]), float(land[date, index]), 1.0) for date in (0, 1)]
        low = min(to_clearer[date](float(dark[date, index])) for date in (0, 1))
        if reflectance_scale:
            scale = Linear(
                reflectance_scale, -float(np.clip(0.8 * low * reflectance_scale, 0, _CLEAR_AIR.get(names[band], 0)))
            )
        else:
            high = [to_clearer[date](float(bright[date, index])) for date in (0, 1)]
            scale = _stretch(low, (high[0] + high[1]) / 2, _BRIGHT_LAND.get(names[band], _BRIGHT_NIR))
        for date in (0, 1):
            scales[date].append(to_clearer[date].then(scale))
    return Spectra(tuple(roles), tuple(bands), (*scales[0], *scales[1]), trusted, shift)


def land_shifts(before: np.ndarray, after: np.ndarray, roles: dict[str, int], scale: float | None) -> np.ndarray:
    """Return each pixel's fall of the burn ratio as the values stand, or NaN for water and where it cannot be told."""
    shifts, shortwave = np.full(before.shape[1], np.nan), roles.get("swir22", roles.get("swir16"))
    if scale and "nir" in roles and shortwave is not None:
        nir, swir = (np.array([before[band], after[band]]) * scale for band in (roles["nir"], shortwave))
        land = (nir + swir).min(axis=0) > _MIN_LAND_INFRARED
        first, second = (nir - swir)[:, land] / (nir + swir)[:, land]
        shifts[land] = first - second
    return shifts


def _stable_shift(
    before: np.ndarray, after: np.ndarray, roles: dict[str, int], detector: Detector, reflectance_scale: float
) -> float:
    stable = detector.magnitude([*before, *after]) <= detector.threshold
    shifts = land_shifts(before, after, roles, reflectance_scale)[stable]
    land = np.isfinite(shifts)
    return float(np.median(shifts[land])) if land.sum() > _MIN_LAND_SHARE * land.size else 0.0


def _zero(dark: float, bright: float) -> float:
    """The value of black. The nearer the darkest ground is to the brightest, the less likely it is to be black."""
    share = float(np.clip(dark / bright, 0, 0.99)) if bright > 0 else 0.0
    return dark - (bright - dark) * share**2 / (1 - share**2)


def _stretch(dark: float, bright: float, reflectance: float) -> Linear:
    zero = _zero(dark, bright)
    gain = reflectance / max(bright - zero, 1e-12)
    return Linear(gain, -gain * zero)
