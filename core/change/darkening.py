"""Ground that is black on one date and ordinary on the other, as flooded land is in the infrared.

A difference cannot show a flood among crops: fields differ between two dates by about as much as water differs from
land. A ratio can, since water reflects a small fraction of what any field does. Each date is measured against its own
bright ground, so that no fit between the dates is needed. Black ground is also uniform, which makes it look like
perfectly stable ground to IR-MAD, so it is kept out of that fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

INFRARED = ("nir", "nir08", "nir09", "swir16", "swir22")
_FACTOR = 2.8
"""Ground has darkened if it has lost this factor of brightness."""
_BLACK = 0.1
"""Added to both brightnesses, so that the noise of two dark values does not make a large ratio."""
_DARK_QUANTILE, _BRIGHT_QUANTILE = 0.01, 0.95
_MIN_SHARE, _MAX_SHARE = 0.01, 0.97
_MIN_RANK, _MIN_IMBALANCE = 0.1, 3.0
_USUAL_QUANTILE, _MAX_OVER_USUAL, _MAX_OVER_OTHER, _OTHER_UNIT = 0.4, 2.0, 1.25, 5.0
_MOSTLY_BLACK, _MIN_LEVEL = 0.4, 0.8


@dataclass(frozen=True)
class Darkening:
    """A measure of how much darker a pixel is on one date than on the other.

    Attributes
    ----------
    weights : ndarray, shape (2, 2 × bands)
        With `offsets`, they take both dates' stacked bands to each date's brightness: 0 for black and 1 for the
        date's bright ground.
    offsets : ndarray, shape (2, 1)
        Added after the weights.
    sign : int
        1 if the ground is black on the later date, and −1 if on the earlier.
    """

    weights: np.ndarray
    offsets: np.ndarray
    sign: int = 1

    def brightness(self, values: np.ndarray) -> np.ndarray:
        """Return each date's brightness from 0 to 1, (2, pixels), for `values` of shape (2 × bands, pixels)."""
        return np.clip(self.weights @ values + self.offsets, 0, 1)

    def strength(self, values: np.ndarray) -> np.ndarray:
        """Return the logarithm of the ratio of brightness, scaled so that a factor of 2.8 is 1.

        `values` has the shape (2 × bands, pixels), the earlier date first. The result is 0 for a pixel that moved in
        the other direction.
        """
        return np.maximum(_fall(*self.brightness(values)[:: self.sign]), 0)


def fit_darkening(before: np.ndarray, after: np.ndarray, names: Sequence[str] | None = None) -> Darkening | None:
    """Find out whether at least 1% of the ground is black on one date only, and return the measure of it if so.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same clear pixels on two dates, in any unit.
    names : sequence of str, optional
        The bands' common names. If they include the near infrared, the infrared bands are used. Otherwise the bands
        in which most ground has darkened are, and 0 must stand for black.

    Returns
    -------
    Darkening or None
        None if no such ground was found; if it is the darkest ground on both dates, as a lake under haze is; or if
        much ground moved the other way too, as it does through noise or a shift between the images.
    """
    dates = (before, after)
    dark, bright = np.array([np.quantile(x, [_DARK_QUANTILE, _BRIGHT_QUANTILE], axis=1) for x in dates]).swapaxes(0, 1)
    lit = (bright > np.maximum(dark, 0)).all(axis=0)
    if not lit.any():
        return None
    bright[:, ~lit] = 1
    brightest = bright
    if np.abs(np.log(bright[0] / bright[1]))[lit].min() < np.log(_OTHER_UNIT):
        # Cloud or snow must not pass for a date's bright ground, beside which all of its land would look black.
        usual = np.array([np.quantile(x, _USUAL_QUANTILE, axis=1) for x in dates])
        bright = np.minimum(bright, np.maximum(_MAX_OVER_USUAL * usual, _MAX_OVER_OTHER * bright[::-1]))
    bands = [band for band, name in enumerate(names or ()) if name in INFRARED and lit[band]]
    zero = np.zeros_like(dark)
    if not any(names[band].startswith("nir") for band in bands if names):
        bands = _bands_that_darken(before, after, bright, lit)
    elif len(bands) > 1:
        # The darkest ground counts as black if it is far below the bright ground, and not at all if it is close to it.
        zero = dark * np.clip(2 - 3 * dark / bright, 0, 1) * (bright == brightest)
    if not bands:
        return None

    both = np.vstack(dates)
    middle = np.median(_measure(bands, zero, bright).brightness(both), axis=1)
    for date in (0, 1):
        if middle[date] < _MOSTLY_BLACK < middle[1 - date]:
            # So little land is left that even the bright ground may be wet. The band that fell least gives the gain.
            gain = min(1, (bright[date] / bright[1 - date])[lit].max())
            bright[date] = np.maximum(bright[date], _MIN_LEVEL * gain * bright[1 - date])
    measure = _measure(bands, zero, bright)
    brightness = measure.brightness(both)
    sign = next((sign for sign in (1, -1) if _has_darkened(*brightness[::sign])), None)
    return None if sign is None else Darkening(measure.weights, measure.offsets, sign)


def _fall(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.log((first + np.float32(_BLACK)) / (second + np.float32(_BLACK))) / np.float32(np.log(_FACTOR))


def _bands_that_darken(before: np.ndarray, after: np.ndarray, bright: np.ndarray, lit: np.ndarray) -> list[int]:
    """Ground must darken against each date's own bright ground and in the values as they stand.

    Otherwise forest beside new, bright clearings would seem to have darkened.
    """
    darkened = np.ones(before.shape, bool)
    for levels in (bright, [bright.max(axis=0)] * 2):
        first, second = (np.maximum(x / level[:, None], 0) for x, level in zip((before, after), levels, strict=True))
        darkened &= np.abs(_fall(first, second)) > 1
    shares = darkened.mean(axis=1) * lit
    return np.flatnonzero(shares >= max(_MIN_SHARE, shares.max() / 2)).tolist()


def _measure(bands: list[int], zero: np.ndarray, bright: np.ndarray) -> Darkening:
    gains = np.zeros_like(bright)
    gains[:, bands] = 1 / (bright - zero)[:, bands] / len(bands)
    weights = np.array([np.append(gains[0], 0 * gains[1]), np.append(0 * gains[0], gains[1])], np.float32)
    return Darkening(weights, -(gains * zero).sum(axis=1, keepdims=True).astype(np.float32))


def _has_darkened(brighter: np.ndarray, darker: np.ndarray) -> bool:
    fall = _fall(brighter, darker)
    found = fall > 1
    if not max(_MIN_SHARE, _MIN_IMBALANCE * (fall < -1).mean()) <= found.mean() < _MAX_SHARE:
        return False
    return bool((brighter[~found] < np.median(brighter[found])).mean() > _MIN_RANK)
