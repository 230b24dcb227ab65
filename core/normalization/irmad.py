"""Relative normalization on the pixels that IR-MAD finds unchanged (after Canty and Nielsen 2008)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from isolume.core.change.detector import fit_detector
from isolume.core.change.mad import PIXELS_PER_BAND, MadModel, fit_irmad, redundant_bands
from isolume.core.change.sample import usable_bands
from isolume.core.errors import AssumptionError, InputError
from isolume.core.normalization.checks import BandFit
from isolume.core.normalization.ridge import Ridge, fit_ridges, near_ridges, on_ridges
from isolume.core.statistics.lines import band_lines

_MODEL_PIXELS = 30_000
_COLLAPSED = 0.4
_MIN_STABLE_SHARE, _MAX_STABLE_SHARE, _MAX_CHANGE_ON_CRESTS = 0.05, 0.8, 0.3


@dataclass(frozen=True)
class InvariantPixels:
    """The rule by which IR-MAD takes a pixel as unchanged.

    Attributes
    ----------
    model : MadModel
        The fit, with the reference as its first date.
    bands : list of int
        The positions of the bands in that fit.
    limit : float
        The χ² under which a pixel is invariant.
    ridges : sequence of Ridge
        Each band's crest of the joint density, on which the pixel must also lie. Empty for the textbook method.
    """

    model: MadModel
    bands: list[int]
    limit: float
    ridges: Sequence[Ridge]

    def select(self, values: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Return which pixels are invariant in `values` and the reference `target`. The first axis is the band."""
        chosen = self.model.chi_square(target[self.bands], values[self.bands]) < self.limit
        # MAD allows any linear mixture of the bands, which thin cloud can satisfy; a gain is for one band.
        return chosen & on_ridges(self.ridges, values, target) if self.ridges else chosen


def fit_irmad_lines(
    values: np.ndarray,
    target: np.ndarray,
    *,
    no_change_probability: float = 0.5,
    names: Sequence[str] | None = None,
    textbook_start: bool = False,
) -> tuple[list[BandFit], InvariantPixels]:
    """Fit each band's line from one date to a reference, on the pixels that IR-MAD finds unchanged in all bands.

    It follows Canty and Nielsen (2008), but for its start. Cloud or widespread change can capture a fit that starts
    from all pixels, so it starts from those near the crest of each band's joint density. A flood or another widespread
    change can make a crest of its own, so they are checked against the ground that `fit_detector` finds unchanged.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        The same clear pixels on the date to normalize and on the reference, each in any unit.
    no_change_probability : float
        Pixels whose probability of no change is above this are invariant. Between 0 and 1.
    names : sequence of str, optional
        The bands' common names.
    textbook_start : bool
        Start from all pixels alike and use no crests, as the paper does.

    Returns
    -------
    fits : list of BandFit
        For each band, the line from `values` to `target`, with the invariant pixels that it was fitted to.
    rule : InvariantPixels
        The rule that chose those, to apply to other pixels.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> target = rng.normal(100, 20, (3, 5000))
    >>> values = (target - 10) / 2 + rng.normal(0, 0.2, target.shape)
    >>> values[:, :2500] = rng.normal(15, 3, (3, 2500))  # half is flooded
    >>> line = fit_irmad_lines(values, target)[0][0].map
    >>> round(line.gain, 2), round(line.offset)
    (2.0, 10)
    """
    x, y, enough = values, target, PIXELS_PER_BAND * len(values)
    start = np.arange(x.shape[1])
    ridges: list[Ridge] = []
    if not textbook_start:
        ridges, stable = _stable_ridges(x, y, names)
        near = np.flatnonzero(near_ridges(ridges, x, y) & stable)
        start = near if near.size >= enough else start
    start = start[:: -(-start.size // _MODEL_PIXELS)]
    redundant = {*redundant_bands(x[:, start]), *redundant_bands(y[:, start])}
    used = [band for band in range(len(x)) if band not in redundant]
    if not used:
        raise AssumptionError(
            "the scene or its reference is constant: the range of values is too narrow to fit a line. Use a larger "
            "area, or correct each scene with dos3."
        )

    def rule_from(pixels: np.ndarray, max_iterations: int) -> InvariantPixels:
        labels = [names[band] for band in used] if names else None
        model = fit_irmad(y[used][:, pixels], x[used][:, pixels], names=labels, max_iterations=max_iterations)
        return InvariantPixels(model, used, float(special.chdtri(len(used), no_change_probability)), ridges)

    rule = rule_from(start, 100)
    invariant = rule.select(x, y)
    crest = start[on_ridges(ridges, x[:, start], y[:, start])] if ridges else start[:0]
    if crest.size >= enough and (
        invariant.sum() < 2 or (y[:, invariant].std(axis=1) < _COLLAPSED * y[:, crest].std(axis=1)).any()
    ):
        # Reweighting has shrunk onto the quietest cover, such as a lake, which cannot fix a gain.
        rule = rule_from(crest, 1)
        invariant = rule.select(x, y)
    x, y = x.compress(invariant, axis=1), y.compress(invariant, axis=1)
    return [BandFit(line, a.size, (a, b)) for line, a, b in zip(band_lines(x, y), x, y, strict=True)], rule


def _stable_ridges(x: np.ndarray, y: np.ndarray, names: Sequence[str] | None) -> tuple[list[Ridge], np.ndarray]:
    """The crests, and the pixels that they were sought on: all, unless those crests run through changed ground."""
    ridges, everything = fit_ridges(x, y), np.ones(x.shape[1], bool)
    try:
        bands = usable_bands(x, y)
        detector = fit_detector(x[bands], y[bands], [names[band] for band in bands] if names else None)
    except InputError:
        return ridges, everything
    both = np.vstack([x[bands], y[bands]])
    stable = detector.is_lit(both)
    if stable.mean() > _MAX_STABLE_SHARE and detector.is_anchored:
        unchanged, on = detector.magnitude(list(both)) <= detector.threshold, on_ridges(ridges, x, y)
        if (on & ~unchanged).sum() > _MAX_CHANGE_ON_CRESTS * on.sum():
            stable = unchanged
    if _MIN_STABLE_SHARE < stable.mean() < _MAX_STABLE_SHARE:
        return fit_ridges(x[:, stable], y[:, stable]), stable
    return ridges, everything
