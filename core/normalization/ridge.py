"""The ridge method of Song et al. 2001: the line along the crest of two dates' joint density.

Song drew it by eye. Here, of many lines through two pixels, the one with the most pixels close to it is taken, and
then refitted to those. Distances are |y − line(x)| / √gain, which treats both dates alike and gives no advantage
to a flat or upright line, such as cloud on one date makes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from isolume.core.linear import Linear
from isolume.core.statistics.lines import band_lines, reduced_major_axis, trimmed_deviation
from isolume.core.statistics.quantization import dither

_TRIALS = 200
_TRIAL_PIXELS = 3000
_FITTED_PIXELS = 30_000
_SHARPENED_PIXELS = 10_000
_MIN_BANDS_TO_SHARPEN = 3
_KEPT = 0.975
_CREST_SHARE = 0.25
"""The share of the pixels whose spread measures the crest's width: so much ground, at least, must be stable."""
_HALF_WIDTH_SIGMAS = 2.5
_ROUNDS = 12
_SIGMAS_A_MEDIAN = 1.4826


@dataclass(frozen=True)
class Ridge:
    """The crest of two dates' joint density in one band.

    Attributes
    ----------
    line : Linear
        The line along the crest, from the date to the reference.
    half_width : float
        How far the crest reaches on either side, which is 2.5 standard deviations. [unit of the reference]
    """

    line: Linear
    half_width: float

    def holds(self, values: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Return a mask of the pixels on the crest, from the date's `values` and the reference's `target`."""
        return np.abs(target - self.line(values)) <= self.half_width


def fit_ridges(values: np.ndarray, target: np.ndarray) -> list[Ridge]:
    """Find the crest of each band's joint density between two dates.

    Each crest is first found in its own band. The bands then refine each other, because stable ground is on the crest
    in all of them.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        A date and its reference, at pixels that are clear on both.

    Returns
    -------
    list of Ridge
        The ridge of each band. Its gain is not positive if the band is constant, or falls as the reference rises.

    References
    ----------
    Song et al. (2001), who drew the ridge by eye.
    """
    # The random numbers run over the bands, so the data decide their order, and not the file that they came in.
    order = np.lexsort((target.std(axis=1, dtype=float), target.mean(axis=1, dtype=float)))
    ridges = _fit_in_order(values[order], target[order])
    return [ridges[place] for place in np.argsort(order)]


def _fit_in_order(values: np.ndarray, target: np.ndarray) -> list[Ridge]:
    rng = np.random.default_rng(0)
    chosen = rng.permutation(values.shape[1])[:_FITTED_PIXELS]
    exact = [date.take(chosen, axis=1).astype(float) for date in (values, target)]
    x, y = (np.array([dither(band, rng) for band in date]) for date in exact)
    ridges = [_find(a, b, rng) for a, b in zip(x, y, strict=True)]
    rising = [band for band, ridge in enumerate(ridges) if ridge.line.gain > 0]
    if not rising:
        return ridges
    x, y, exact = x[rising], y[rising], [date[rising] for date in exact]
    found = [ridges[band] for band in rising]
    if len(found) >= _MIN_BANDS_TO_SHARPEN:
        found = _sharpen(found, x[:, :_SHARPENED_PIXELS], y[:, :_SHARPENED_PIXELS])
    for _ in range(3):
        found = _refit(found, x, y, exact)
    return [found[rising.index(band)] if band in rising else ridge for band, ridge in enumerate(ridges)]


def _distances(ridges: Sequence[Ridge], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """χ², with one degree of freedom a band, for pixels on the crests."""
    total = np.zeros(x.shape[1:], x.dtype)
    for ridge, a, b in zip(ridges, x, y, strict=True):
        if ridge.half_width > 0:  # a constant band has none
            total += np.square((b - ridge.line(a)) * (_HALF_WIDTH_SIGMAS / ridge.half_width))
    return total


def _around(lines: Sequence[Linear], x: np.ndarray, y: np.ndarray, share: float) -> list[Ridge]:
    """Ridges as wide as these pixels imply, if they are the innermost `share` of those on the crests."""
    sigmas = [np.std(b - line(a)) + 1e-5 * b.std() + 1e-12 for line, a, b in zip(lines, x, y, strict=True)]
    factor = _HALF_WIDTH_SIGMAS / trimmed_deviation(len(x), share)
    return [Ridge(line, float(factor * sigma)) for line, sigma in zip(lines, sigmas, strict=True)]


def _refit(ridges: list[Ridge], x: np.ndarray, y: np.ndarray, exact: Sequence[np.ndarray]) -> list[Ridge]:
    on = on_ridges(ridges, x, y)
    lines = band_lines(*(date.compress(on, axis=1) for date in exact))
    if on.sum() < 10 or min(line.gain for line in lines) <= 0:
        return ridges
    return _around(lines, x.compress(on, axis=1), y.compress(on, axis=1), _KEPT)


def _sharpen(ridges: list[Ridge], x: np.ndarray, y: np.ndarray) -> list[Ridge]:
    """Move to the pixels nearest the crests of all bands. Thin cloud blurs a crest in one band, but not in all."""
    sharp, core = ridges, max(10, int(_CREST_SHARE * x.shape[1]))
    for _ in range(_ROUNDS):
        on = np.argsort(_distances(sharp, x, y))[:core]
        a, b = x.take(on, axis=1), y.take(on, axis=1)
        lines = list(map(reduced_major_axis, a, b))
        if min(line.gain for line in lines) <= 0:
            return ridges
        sharp = _around(lines, a, b, _CREST_SHARE)
    # If that led into a lake, through which any line runs, the first lines keep more pixels at the same width.
    each = zip(ridges, sharp, strict=True)
    rivals = [Ridge(old.line, new.half_width * math.sqrt(old.line.gain / new.line.gain)) for old, new in each]
    limit = special.chdtri(len(x), 1 - _KEPT)
    losses = [np.minimum(_distances(choice, x, y), limit).sum() for choice in (sharp, rivals)]
    return sharp if losses[0] < losses[1] else ridges


def on_ridges(ridges: Sequence[Ridge], values: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Find the pixels that lie on the crests of all bands taken together, which are the ridge method's PIFs.

    Parameters
    ----------
    ridges : sequence of Ridge
        The ridge of each band.
    values, target : ndarray, shape (bands, ...)
        A date and its reference.

    Returns
    -------
    ndarray of bool, shape (...)
        The pixels. They include about 97.5% of the unchanged ground.
    """
    return _distances(ridges, values, target) < special.chdtri(len(ridges), 1 - _KEPT)


def near_ridges(ridges: Sequence[Ridge], values: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The pixels that are not far off their ridge, by twice its half width, in half of the bands or more."""
    far = np.zeros(values.shape[1:], np.uint16)
    for ridge, x, y in zip(ridges, values, target, strict=True):
        far += ~(np.abs(y - ridge.line(x)) <= 2 * ridge.half_width)
    return far < len(ridges) / 2


def _find(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> Ridge:
    whole = reduced_major_axis(x, y)
    first, second = rng.integers(x.size, size=(2, 4 * _TRIALS))
    run, rise = x[first] - x[second], y[first] - y[second]
    rising = np.flatnonzero(run * rise > 0)[:_TRIALS]
    if rising.size < _TRIALS / 4:  # a band is constant, or the dates fall against each other
        return Ridge(whole, _HALF_WIDTH_SIGMAS * float(np.std(y - whole(x))))
    gains = (rise[rising] / run[rising])[:, None]
    across = (y[:_TRIAL_PIXELS] - y[first[rising], None] - gains * (x[:_TRIAL_PIXELS] - x[first[rising], None])) ** 2
    across /= gains
    # The narrowest crest gives the scale. It cannot give the line too: any line through a large lake is as narrow.
    crest = int(_CREST_SHARE * across.shape[1])
    reach = 6 * np.sqrt(np.partition(across, crest, axis=1)[:, crest].min()) + 1e-7 * np.sqrt(x.std() * y.std())
    best = np.argmin(np.minimum(across, reach**2).sum(axis=1))
    gain, through = float(gains[best, 0]), first[rising[best]]
    ridge = Ridge(Linear(gain, float(y[through] - gain * x[through])), float(reach * np.sqrt(gain)))
    for _ in range(_ROUNDS):
        on = ridge.holds(x, y)
        a, b = x[on], y[on]
        if a.size < 3 or (line := reduced_major_axis(a, b)).gain <= 0:
            break
        sigma = _SIGMAS_A_MEDIAN * np.median(np.abs(b - line(a)))
        ridge = Ridge(line, float(max(_HALF_WIDTH_SIGMAS * sigma, 1e-5 * b.std())))
    return ridge
