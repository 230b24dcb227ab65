"""Field spectra: their units, and what a band would see of them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from isolume.core.atmosphere.response import Response
from isolume.core.errors import InvalidParameterError

ReflectanceUnit = Literal["fraction", "percent"]

_MIN_COVER = 0.95
_WIDEST_GAP_UM = 0.11
_NOISY_UM = ((0.0, 0.4), (1.34, 1.46), (1.78, 1.98), (2.4, np.inf))
"""Where little sunlight reaches the ground, and a field spectrometer gives noise."""
_PLAUSIBLE = (-0.05, 1.5)


@dataclass(frozen=True)
class Spectrum:
    """The reflectance spectrum of a field target.

    Attributes
    ----------
    wavelengths_um : ndarray, shape (readings,)
        The wavelengths, in rising order. [µm]
    reflectance : ndarray, shape (readings,)
        The reflectance at each, as a fraction.
    """

    wavelengths_um: np.ndarray
    reflectance: np.ndarray

    def seen_by(self, response: Response) -> float | None:
        """Return the mean reflectance weighted by a band's `response`, or None if under 95% of it is covered."""
        at, weights = response.wavelengths_um, np.array(response.weights)
        after = np.clip(np.searchsorted(self.wavelengths_um, at), 1, self.wavelengths_um.size - 1)
        start, end = self.wavelengths_um[after - 1], self.wavelengths_um[after]
        covered = (at >= start - 1e-9) & (at <= end + 1e-9) & (end - start <= self._widest_gap())
        if weights[covered].sum() < _MIN_COVER * weights.sum():
            return None
        values = np.interp(at[covered], self.wavelengths_um, self.reflectance)
        return float(np.average(values, weights=weights[covered]))

    def _widest_gap(self) -> float:
        """A hole in a fine spectrum is not bridged, but a spectrum that is coarse throughout is."""
        return max(_WIDEST_GAP_UM, 5 * float(np.median(np.diff(self.wavelengths_um))))


def make_spectrum(wavelengths: np.ndarray, values: np.ndarray, unit: ReflectanceUnit | None, what: str) -> Spectrum:
    """Make a spectrum from a spectrometer's readings. Values that no ground has, such as −9999, are dropped.

    Parameters
    ----------
    wavelengths : ndarray, shape (readings,)
        The wavelengths, in any order. [nm or µm]
    values : ndarray, shape (readings,)
        The reflectance at each. [fraction or percent]
    unit : {"fraction", "percent"} or None
        The unit of the values. With None, values up to 1 are fractions and values over 2 are percent.
    what : str
        What to call the spectrum in an error.

    Returns
    -------
    Spectrum
        The readings in µm and as fractions.

    Raises
    ------
    InvalidParameterError
        If there are fewer than two readings, or a unit is ambiguous or impossible.

    Examples
    --------
    >>> make_spectrum(np.array([900, 400]), np.array([45, 5]), None, "sand")
    Spectrum(wavelengths_um=array([0.4, 0.9]), reflectance=array([0.05, 0.45]))
    """
    known = np.isfinite(wavelengths) & (np.abs(values) < 1e6) & (values > -900)
    wavelengths, first = np.unique(wavelengths[known], return_index=True)
    values = values[known][first]
    if wavelengths.size < 2:
        raise InvalidParameterError(f"{what} has fewer than two readings.")
    if 150 <= wavelengths[0] < 2600:
        wavelengths = wavelengths / 1000
    elif not (0.15 <= wavelengths[0] < 2.6 and wavelengths[-1] < 150):
        raise InvalidParameterError(
            f"the wavelengths of {what} run from {wavelengths[0]:g} to {wavelengths[-1]:g}, which is neither nm nor µm "
            "of sunlight. Put the wavelength in the first column."
        )
    quiet = ~np.any([(wavelengths > low) & (wavelengths < high) for low, high in _NOISY_UM], axis=0)
    telling = values[quiet] if quiet.any() else values
    scale = unit_scale(float(np.percentile(telling, 98, method="higher")), unit, what)
    values = values * scale
    kept = (values > _PLAUSIBLE[0]) & (values < _PLAUSIBLE[1])
    if kept.sum() < 2:
        raise InvalidParameterError(f"{what} holds no reflectance: its values are negative.")
    return Spectrum(wavelengths[kept], values[kept])


def unit_scale(highest: float, unit: ReflectanceUnit | None, what: str) -> float:
    """Return the factor that turns values into fractions, from their `unit` or else from the `highest` of them."""
    if unit is None and 1 < highest <= 2:
        raise InvalidParameterError(
            f"the unit of {what} is ambiguous: a reflectance of {highest:g} may be a fraction or a percent. "
            "Give reflectance_unit=fraction or percent."
        )
    scale = 0.01 if unit == "percent" or (unit is None and highest > 1) else 1.0
    if highest * scale > _PLAUSIBLE[1]:
        meant = f"as a {unit}" if unit else "as a fraction or a percent"
        raise InvalidParameterError(
            f"{what} reaches {highest:g}, which is no reflectance {meant}. Give 0 to 1, or 0 to 100 as percent."
        )
    return scale
