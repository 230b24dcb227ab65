"""Radiometric rectification (Hall et al. 1991): a line through the means of a dark and a bright control set."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import MissingBandError
from isolume.core.indices.tasseled_cap import TM_DN
from isolume.core.linear import Linear
from isolume.core.normalization.checks import BandFit

type Plane = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""A function from a date's values, with the bands first, to their Tasseled Cap brightness and greenness."""


@dataclass(frozen=True)
class ControlSets:
    """The limits of one date's dark and bright control sets, at the unvegetated ends of the Tasseled Cap plane.

    Attributes
    ----------
    dark_brightness : float
        The dark set is at most this bright.
    bright_brightness : float
        The bright set is at least this bright.
    bright_greenness : float
        The bright set is at most this green.
    """

    dark_brightness: float
    bright_brightness: float
    bright_greenness: float

    @classmethod
    def find(cls, brightness: np.ndarray, greenness: np.ndarray, share: float) -> "ControlSets":
        """Give each set `share` of the pixels, from their `brightness` and `greenness`.

        The dark set is the darkest pixels, and the bright set is the brightest of the less green half. Greenness does
        not count at the dark end, where the plane narrows to a point and water is greener than bare soil.
        """
        green = float(np.median(greenness))
        bright = np.quantile(brightness[greenness <= green], 1 - 2 * share)
        return cls(float(np.quantile(brightness, share)), float(bright), green)

    def select(self, brightness: np.ndarray, greenness: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return masks of the dark set and the bright set, from the pixels' `brightness` and `greenness`."""
        return (
            brightness <= self.dark_brightness,
            (brightness >= self.bright_brightness) & (greenness <= self.bright_greenness),
        )


def rectification(dark: float, bright: float, reference_dark: float, reference_bright: float) -> Linear:
    """Return the line that takes the means of a date's two sets to the reference's. Its gain is 0 if they are equal."""
    gain = (reference_bright - reference_dark) / (bright - dark) if bright != dark else 0.0
    return Linear(gain, reference_dark - gain * dark)


def _tm_plane(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if len(values) != len(TM_DN.bands):
        raise MissingBandError(f"the Tasseled Cap needs {', '.join(TM_DN.bands)}, and there are {len(values)} bands.")
    return TM_DN.component("brightness", values), TM_DN.component("greenness", values)


def fit_hall(
    values: np.ndarray, target: np.ndarray, *, set_share: float = 0.01, planes: tuple[Plane, Plane] | None = None
) -> tuple[list[BandFit], tuple[ControlSets, ControlSets]]:
    """Fit each band by radiometric rectification: a line through the means of a dark and a bright control set.

    Each date has its own sets, so they need not be the same ground. Unflagged cloud ends up in the bright set.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        A date and its reference, at pixels that are clear on both.
    set_share : float, optional
        The share of the pixels in each set.
    planes : tuple of two callables, optional
        For the date and for the reference, a function from (bands, pixels) to brightness and greenness. By default the
        bands are TM's six reflective ones, from blue to swir22.

    Returns
    -------
    fits : list of BandFit
        The line of each band, with the four means in its `details`.
    sets : tuple of two ControlSets
        The limits of the sets on the date and on the reference.

    References
    ----------
    Hall et al. (1991).
    """
    found, means, sizes = [], [], []
    for date, plane in zip((values, target), planes or (_tm_plane, _tm_plane), strict=True):
        found.append(ControlSets.find(*plane(date), set_share))
        for members in found[-1].select(*plane(date)):
            means.append(date[:, members].mean(axis=1, dtype=float))
            sizes.append(int(members.sum()))
    keys = ("dark", "bright", "reference_dark", "reference_bright")
    rows = [dict(zip(keys, row, strict=True)) for row in np.column_stack(means).tolist()]
    return [BandFit(rectification(**row), min(sizes), None, row) for row in rows], (found[0], found[1])
